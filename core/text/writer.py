"""Spell a matrix for other programs, so that it reads back bit for bit."""

import re
from collections.abc import Callable

from ..errors import AnyAxisError
from ..transform import Transform, formula
from ..values import Array
from .candidates import looks_transposed

_LATEX_SYMBOLS = {"α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "θ": r"\theta", "⁻¹": "^{-1}"}


def _number(value: float) -> str:
    return repr(float(value))


def _rows(matrix: Array, between: str, spell: Callable[[float], str] = _number) -> list[str]:
    return [between.join(map(spell, row)) for row in matrix]


def _latex_number(value: float) -> str:
    digits, _, exponent = _number(value).partition("e")
    return digits.removesuffix(".0") + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def _latex_symbols(names: str) -> str:
    names = re.sub(r"(?<=[RT])([xyz]+)", r"_{\1}", names)
    return re.sub("|".join(_LATEX_SYMBOLS), lambda match: _LATEX_SYMBOLS[match[0]], names)


def _latex_equation(symbols: str, matrix: Array) -> str:
    body = " \\\\\n".join("  " + row for row in _rows(matrix, " & ", _latex_number))
    return f"\\[ {_latex_symbols(symbols)} = \\begin{{bmatrix}}\n{body}\n\\end{{bmatrix}} \\]\n"


def _latex(transform: Transform) -> str:
    """The product first, so that it is the matrix that is read back; then each step."""
    if len(transform.steps) < 2:
        return _latex_equation("M", transform.matrix)
    parts = ["% Needs amsmath. Column vectors: the rightmost factor acts first.\n"]
    parts.append(_latex_equation(f"M = {formula(transform)}", transform.matrix))
    for count, step in enumerate(transform.steps, 1):
        parts.append(f"Step {count}: {step.title}.\n" + _latex_equation(step.name, step.matrix))
    return "\n".join(parts)


def _gltf(transform: Transform) -> str:
    """A bare "matrix" that looks as if it were by rows would be asked about when read, so it says its layout."""
    extras = ', "extras": {"layout": "columns"}' if looks_transposed(transform.matrix) else ""
    return '{"matrix": [' + ", ".join(_rows(transform.matrix.T, ", ")) + "]" + extras + "}"


_WRITERS: dict[str, Callable[[Transform], str]] = {
    "BLENDER": lambda t: "Matrix((\n" + "".join(f"    ({row}),\n" for row in _rows(t.matrix, ", ")) + "))",
    "ROWS": lambda t: "\n".join(_rows(t.matrix, " ")) + "\n",
    "LINE": lambda t: " ".join(_rows(t.matrix, " ")),
    "NUMPY": lambda t: "np.array([\n" + "".join(f"    [{row}],\n" for row in _rows(t.matrix, ", ")) + "])",
    "GLTF": _gltf,
    "LATEX": _latex,
}


def write_matrix(transform: Transform, format: str = "BLENDER") -> str:
    """The matrix at full precision as BLENDER, ROWS, LINE, NUMPY or GLTF, or its derivation as LATEX."""
    if not isinstance(transform, Transform):
        raise AnyAxisError(f"Expected a Transform, got {type(transform).__name__}. See from_matrix")
    if format not in _WRITERS:
        raise AnyAxisError(f"Expected one of {', '.join(_WRITERS)} for the format, got {format!r}")
    return _WRITERS[format](transform)
