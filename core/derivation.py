"""The worked solution of a transform, as plain text, Markdown or LaTeX."""

import re
from typing import Any

import numpy as np

from . import exact, notation, solution
from .errors import AnyAxisError
from .posed import Posed
from .solution import Quantity, Solution, WorkedStep
from .transform import Transform, formula, middle_steps
from .values import Array, Values

_REASONS = {
    "T": "This moves $A$ to the origin, so its right column is $-A$.",
    "Rx(α)": "Seen along X, the direction is the hypotenuse $d$ of a right triangle with the sides $cy$ and $cz$. "
    "So $cos α = cz/d$ and $sin α = cy/d$, and the turn takes $(cx, cy, cz)$ to $(cx, 0, d)$.",
    "Ry(-β)": "Now the direction is the hypotenuse 1 of a right triangle with the sides $cx$ and $d$. "
    "So $cos β = d$ and $sin β = cx$, and the turn takes $(cx, 0, d)$ to $(0, 0, 1)$. "
    "It goes from X toward Z, which is clockwise about Y, so its angle is $-β$.",
    "Rz(-γ)": "The reference has an X of its own, which this takes onto the world's.",
    "Rz⁻¹": "This is the inverse of $Rz(-γ)$. The inverse of a rotation is its transpose.",
    "Ry⁻¹": "This is the inverse of $Ry(-β)$. The inverse of a rotation is its transpose.",
    "Rx⁻¹": "This is the inverse of $Rx(α)$, and so its transpose.",
    "T⁻¹": "This moves the origin back to $A$.",
}
"""For the steps that carry what was posed. In these and other sentences of this module, formulas stand between `$`."""
_EFFECTS = {
    "Reflect in XY": "In the XY plane, a mirror only changes the sign of $z$.",
    "Reflect in YZ": "In the YZ plane, a mirror only changes the sign of $x$.",
    "Reflect in ZX": "In the ZX plane, a mirror only changes the sign of $y$.",
    "Scale": "Each entry of the diagonal multiplies one coordinate.",
    "Shear": "Each entry off the diagonal adds a multiple of one coordinate to another.",
    "Shear the rays onto Z": "This leaves the XY plane where it is, and makes each ray parallel to Z.",
    "Add perspective from the eye": "$A$ is the foot of the eye, which is now on Z at a height $h$. "
    "The bottom row makes $w = 1 - z/h$, and dividing by that makes each ray parallel to Z.",
    "Flatten onto XY": "This sets $z$ to 0.",
}
"""For the steps in the middle, by their titles."""
_ALONG_X = "The direction lies along X, so $d = 0$. It is in the XZ plane already, and this step changes nothing."


class _Text:
    """A format. A side of an equation is a formula, a number, a vector, or a matrix of numbers or formulas."""

    def document(self, blocks: list[str]) -> str:
        return "\n\n".join(blocks) + "\n"

    def heading(self, words: str) -> str:
        return f"{words}\n{'-' * len(words)}"

    def sentence(self, template: str) -> str:
        return template.replace("$", "")

    def side(self, value: Any) -> str:
        if isinstance(value, str):
            return value.replace("√(", "sqrt(")  # Plain text has no bar to put over a formula.
        if np.ndim(value) < 2:
            return notation.spelled(value)
        columns = [[self.side(entry) for entry in column] for column in value.T]
        padded = [[entry.rjust(max(map(len, column))) for entry in column] for column in columns]
        return "\n".join(f"[ {'  '.join(row)} ]" for row in zip(*padded))

    def equation(self, sides: list[Any]) -> str:
        parts = [self.side(each).split("\n") for each in sides]
        height = max(map(len, parts))
        blocks = [part if len(part) == height else ["", part[0], "", ""] for part in parts]
        padded = [[line.ljust(max(map(len, block))) for line in block] for block in blocks]
        return "\n".join(("  " + " ".join(row)).rstrip() for row in zip(*padded))

    def equations(self, rows: list[list[Any]]) -> str:
        return "\n".join(map(self.equation, rows))


class _Markdown(_Text):
    def heading(self, words: str) -> str:
        return "### " + re.sub(r"[\\`*_{}\[\]<>#|$~&!]", r"\\\g<0>", " ".join(words.split()))

    def sentence(self, template: str) -> str:
        return re.sub(r"\$(.*?)\$", lambda match: f"${self.side(match[1]).strip()}$", template)

    def side(self, value: Any) -> str:
        if isinstance(value, str):
            return notation.latex_math(value)
        if np.ndim(value) < 2:
            return notation.spelled(value, latex=True)
        rows = " \\\\\n".join("  " + " & ".join(map(self.side, row)) for row in value)
        return f"\\begin{{bmatrix}}\n{rows}\n\\end{{bmatrix}}"

    def math(self, sides: list[Any]) -> str:
        return " ".join(map(self.side, sides))

    def equation(self, sides: list[Any]) -> str:
        return self.displayed(self.math(sides))

    def equations(self, rows: list[list[Any]]) -> str:
        lines = " \\\\\n".join(f"{self.side(first)} &{self.math(rest)}" for first, *rest in rows)
        return self.displayed(f"\\begin{{aligned}}\n{lines}\n\\end{{aligned}}")

    def displayed(self, math: str) -> str:
        return f"$$\n{math}\n$$"


class _Latex(_Markdown):
    _PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\usepackage{graphicx}
\usepackage[margin=2cm]{geometry}
\renewcommand{\arraystretch}{1.3}
\setlength{\parindent}{0pt}
\begin{document}"""
    _WIDEST = 110
    """An equation of more characters, as plain text, may not fit the page."""

    def document(self, blocks: list[str]) -> str:
        return super().document([self._PREAMBLE, *blocks, r"\end{document}"]).replace("\n\n\\[", "\n\\[")

    def heading(self, words: str) -> str:
        return rf"\subsection*{{{notation.latex_text(words)}}}"

    def equation(self, sides: list[Any]) -> str:
        if max(map(len, _Text().equation(sides).split("\n"))) <= self._WIDEST:
            return super().equation(sides)
        return self.displayed(rf"\resizebox{{\linewidth}}{{!}}{{${self.math(sides)}$}}")

    def displayed(self, math: str) -> str:
        return f"\\[\n{math}\n\\]"


_FORMATS = {"TEXT": _Text(), "MARKDOWN": _Markdown(), "LATEX": _Latex()}


def derivation(transform: Transform, points: Values = (), format: str = "TEXT") -> str:
    """The worked solution as TEXT, MARKDOWN or LATEX. It follows each of the points through the steps."""
    if not isinstance(transform, Transform):
        raise AnyAxisError(f"Expected a Transform, got {type(transform).__name__}. See from_matrix")
    if not isinstance(format, str) or format not in _FORMATS:
        raise AnyAxisError(f"Expected one of {', '.join(_FORMATS)} for the format, got {format!r}")
    style, solved = _FORMATS[format], Solution.of(transform, points)
    letters = _letters(solved)
    blocks = _problem(style, solved, letters)
    posed = None
    for count, worked in enumerate(solved.steps, 1):
        if worked.step.posed not in (None, posed):
            posed = worked.step.posed
            blocks += _given(style, posed)
        blocks += _step(style, worked, count, letters)
    return style.document(blocks + _product(style, solved, letters))


def displayed(transform: Transform) -> str:
    """The product in symbols and in numbers, as one formula of LaTeX."""
    symbols = " = ".join(["M", *_product_formulas(transform)[-1:]])
    math = _Markdown().math([symbols, *_equals(Solution.of(transform).product)])
    return f"$\\displaystyle {' '.join(math.split())}$"


def _letters(solved: Solution) -> list[str]:
    """Names for the points, which are not those of matrices."""
    count = len(solved.starts)
    free = [letter for letter in "PQUW" if letter not in (each.step.name for each in solved.steps)]
    return free[:count] if count <= len(free) else [f"P({number})" for number in range(1, count + 1)]


def _equals(value: Any, *, with_decimals: bool = False) -> list[Any]:
    """`= value`, or `≈ value` if it is rounded; and after roots, perhaps their decimals."""
    sides = ["=" if notation.has_exact_form(value) else "≈", value]
    return [*sides, "≈", notation.approximated(value)] if with_decimals and notation.has_roots(value) else sides


def _stated(quantity: Quantity) -> list[Any]:
    sides = [quantity.symbol, "=", quantity.formula] if quantity.formula else [quantity.symbol]
    if quantity.unit:
        assert not isinstance(quantity.value, np.ndarray)
        return [
            *sides,
            "=" if isinstance(quantity.value, exact.Surd) else "≈",
            notation.in_degrees(quantity.value) + "°",
        ]
    return sides + _equals(quantity.value, with_decimals=True)


def _task(transform: Transform) -> str:
    """What is to be found, and the plan."""
    middle = middle_steps(transform)
    if not middle or not (posed := transform.steps[0].posed):
        return "Find the matrix $M$."
    if posed.solved()[1] is None:
        return "Find the matrix $M$. Move $A$ to the origin, where the matrix is simple; then move it back."
    plane = "the plane through $A$ with the normal $V$"
    does = {"Txy": f" that reflects in {plane}", "Pz": f" that projects onto {plane}"}.get(middle[-1].name, "")
    if len(middle) == 1 and (angle := solution.angle_of(middle[0])):
        verb = "rotates back" if "-" in middle[0].name else "rotates"
        line = "the line through $A$ and $B$" if len(posed.points) == 2 else "the line through $A$ along $V$"
        does = f" that {verb} by ${' '.join(_stated(angle))}$ about {line}"
    plan = "Carry $A$ to the origin and $V$ onto Z, where the matrix is simple; then carry them back."
    return f"Find the matrix $M${does}. {plan}"


def _problem(style: _Text, solved: Solution, letters: list[str]) -> list[str]:
    blocks = [style.heading("The problem"), style.sentence(_task(solved.transform))]
    if letters:
        rows = [[letter, *_equals(start[:3])] for letter, start in zip(letters, solved.starts)]
        blocks += [
            style.sentence(f"Follow {'this point' if len(rows) == 1 else 'these points'}:"),
            style.equations(rows),
        ]
    return blocks


def _given(style: _Text, posed: Posed) -> list[str]:
    origin, span = solution.origin_and_span(posed)
    blocks = [style.heading("The point" if span is None else "The direction")]
    given = [Quantity(letter, "", exact.recognized_array(point)) for letter, point in zip("ABC", posed.points)]
    if posed.direction and posed.constant is not None:
        words = (
            "The plane is $ax + by + cz + k = 0$. Its normal is $(a, b, c)$, and $A$ is its point nearest the origin."
        )
        blocks.append(style.sentence(words))
        given = [
            Quantity("(a, b, c, k)", "", exact.recognized_array((*posed.direction, posed.constant))),
            Quantity("A", "-k (a, b, c)/(a² + b² + c²)", origin),
        ]
    return [*blocks, style.equations([_stated(each) for each in (*given, *solution.quantities(posed))])]


def _step(style: _Text, worked: WorkedStep, count: int, letters: list[str]) -> list[str]:
    step = worked.step
    blocks = [style.heading(f"Step {count}: {step.title}" if step.title else f"Step {count}")]
    if step.posed:
        is_along_x = step.name == "Rx(α)" and not step.posed.reference().d
        blocks.append(style.sentence(_ALONG_X if is_along_x else _REASONS[step.name]))
    elif step.title in _EFFECTS:
        blocks.append(style.sentence(_EFFECTS[step.title]))
    if (angle := solution.angle_of(step)) and angle.symbol in "γθ":
        blocks.append(style.sentence(f"The angle is ${' '.join(_stated(angle))}$."))
    pattern = _in_symbols(worked)
    blocks.append(style.equation([step.name, *([] if pattern is None else ["=", pattern]), *_equals(worked.matrix)]))
    if (worked.images[:, 3].astype(float) != 1).any():
        blocks.append(style.sentence("The bottom row changes $w$, so each point is divided by its $w$."))
        blocks.append(style.equations([["(x, y, z, w)", *_equals(image)] for image in worked.images]))
    return blocks + _points(style, [letter + notation.subscript(count) for letter in letters], worked.points)


def _in_symbols(worked: WorkedStep) -> Array | None:
    """The matrix of a turn, with its cosines and sines not yet worked out."""
    if not (worked.step.turn and (named := solution.named_angle(worked.step))):
        return None
    (letter, sign), (i, j) = named, solution.turned_axes(worked.step.turn[0])
    pattern = worked.matrix.copy()
    pattern[i, i] = pattern[j, j] = f"cos {letter}"
    pattern[j, i], pattern[i, j] = (f"sin {letter}", f"-sin {letter}")[::sign]
    return pattern


def _points(style: _Text, names: list[str], points: Array, *, with_decimals: bool = False) -> list[str]:
    return [
        style.sentence(f"${name}$ is at infinity, as its $w$ is 0.")
        if solution.is_at_infinity(point)
        else style.equation([name, *_equals(point[:3], with_decimals=with_decimals)])
        for name, point in zip(names, points)
    ]


def _product_formulas(transform: Transform) -> list[str]:
    """The product in symbols, if that says more than M: grouped, and then in full."""
    groups = solution.grouped(transform)
    return [each for each in (groups and groups[0], formula(transform)) if each and each != "M"]


def _product(style: _Text, solved: Solution, letters: list[str]) -> list[str]:
    blocks = [style.heading("The product")]
    if len(solved.steps) > 1:
        blocks.append(style.sentence(solution.READING_ORDER.replace(" M,", " $M$,")))
    rows = [["M", "=", each] for each in _product_formulas(solved.transform)]
    if groups := solution.grouped(solved.transform):
        rows.append(["C", "=", groups[1]])
    if rows:
        blocks.append(style.equations(rows))
    blocks.append(style.equation(["M", *_equals(solved.product)]))
    if notation.has_roots(solved.product):
        blocks.append(style.equation(["M", "≈", notation.approximated(solved.product)]))
    ends = solved.steps[-1].points if solved.steps else solved.starts
    return blocks + _points(style, [f"{letter}'" for letter in letters], ends, with_decimals=True)
