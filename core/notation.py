"""How exact numbers and formulas are spelled, as plain text and as LaTeX."""

import math
import re
from fractions import Fraction

import numpy as np

from .exact import Number, Surd
from .values import Array

_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_MOST_TERMS, _LARGEST = 5, 9999
"""Beyond these, an exact form tells a reader less than four decimals do."""


def has_exact_form(value: Number | Array) -> bool:
    """Whether a number, or each in an array, is written exactly."""
    return all(isinstance(each, Surd) and _exact_form(each, latex=False) for each in np.ravel(np.array(value)))


def has_roots(value: Number | Array) -> bool:
    """Whether it is written with a root, so that its decimals are worth giving too."""
    return any("√" in spelled(each) for each in np.ravel(np.array(value)))


def approximated(value: Number | Array) -> Number | Array:
    """With floats in place of all but whole numbers."""
    if isinstance(value, np.ndarray):
        return np.array([approximated(each) for each in value.ravel()], dtype=object).reshape(value.shape)
    return value if spelled(value).lstrip("-").isdigit() else float(value)


def spelled(value: Number | Array, *, latex: bool = False) -> str:
    """A number as `(1 + √3)/4`, or with four decimals where it has no short exact form; a vector as `(1, 1, 0)`."""
    if isinstance(value, np.ndarray):
        entries = ", ".join(spelled(each, latex=latex) for each in value)
        return rf"\left({entries}\right)" if r"\frac" in entries else f"({entries})"
    if isinstance(value, Surd) and (form := _exact_form(value, latex=latex)):
        return form
    if abs(float(value)) < 1e12:
        return f"{round(float(value), 4) + 0.0:.4f}"
    digits, exponent = f"{float(value):.4e}".split("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if latex else f"{digits}e{int(exponent)}"


def subscript(count: int) -> str:
    """A whole number in small digits."""
    return "".join(_SUBSCRIPTS[int(digit)] for digit in str(count))


def in_degrees(value: Number) -> str:
    """An angle without its unit. People write 22.5°, and not 45/2°."""
    return _short_decimal(float(value)) if isinstance(value, Surd) else spelled(value)


def _short_decimal(value: float) -> str:
    return f"{value:.4f}".rstrip("0").rstrip(".")


def _exact_form(value: Surd, *, latex: bool) -> str:
    """Over one denominator, and with a positive term first; empty if that is too long."""
    terms = value.terms or [(1, Fraction(0))]
    denominator = math.lcm(*(factor.denominator for _, factor in terms))
    is_rational = terms[-1][0] == 1
    if is_rational and 10_000 % denominator == 0 and not (1 < denominator < 10 and abs(float(value)) < 10):
        return _short_decimal(float(value)) if abs(float(value)) < 1e12 else ""
    whole = [(radicand, int(factor * denominator)) for radicand, factor in terms]
    if len(whole) > _MOST_TERMS or max(denominator, *(abs(each) for term in whole for each in term)) > _LARGEST:
        return ""
    sign = "-" if all(factor < 0 for _, factor in whole) else ""
    if sign:
        whole = [(radicand, -factor) for radicand, factor in whole]
    first = next(term for term in whole if term[1] > 0)
    numerator = _term(*first, latex=latex) + "".join(
        f" {'+' if term[1] > 0 else '-'} {_term(*term, latex=latex)}" for term in whole if term != first
    )
    if latex and denominator > 1:
        return rf"{sign}\frac{{{numerator}}}{{{denominator}}}"
    if len(whole) > 1 and (sign or denominator > 1):
        numerator = f"({numerator})"
    return sign + numerator + (f"/{denominator}" if denominator > 1 else "")


def _term(radicand: int, factor: int, *, latex: bool) -> str:
    if radicand == 1:
        return str(abs(factor))
    root = rf"\sqrt{{{radicand}}}" if latex else f"√{radicand}"
    return root if abs(factor) == 1 else f"{abs(factor)}{root}"


_LATEX_MATH = {
    **{"α": r"\alpha ", "β": r"\beta ", "γ": r"\gamma ", "θ": r"\theta ", "⁻¹": "{}^{-1}", "²": "^2"},
    **{"°": r"^\circ", "×": r"\times", "·": r"\cdot", "≈": r"\approx", "'": "'"},
    **{"cos": r"\cos", "sin": r"\sin", "atan2": r"\operatorname{atan2}"},
}
_LATEX_TEXT = {
    **{special: "\\" + special for special in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
}
_MATH_TOKEN = re.compile(
    r"√\((?P<radicand>[^()]*)\)|\b(?P<letter>[RTcP])(?P<index>[xyz]+)(?![A-Za-z0-9])|[₀-₉]+|cos|sin|atan2|⁻¹|.",
    re.DOTALL,
)


def latex_math(symbols: str) -> str:
    """A formula such as `Rx⁻¹ √(cy² + cz²)`. A step's name may be any text, so what is not known is escaped."""

    def translated(token: re.Match[str]) -> str:
        if token["radicand"] is not None:
            return rf"\sqrt{{{latex_math(token['radicand'])}}}"
        if token["letter"]:
            return f"{token['letter']}_{{{token['index']}}}"
        if token[0][0] in _SUBSCRIPTS:
            return f"_{{{''.join(str(_SUBSCRIPTS.index(digit)) for digit in token[0])}}}"
        if token[0] in _LATEX_MATH:
            return _LATEX_MATH[token[0]]
        return token[0] if re.fullmatch(r"[A-Za-z0-9 ()+,./=|-]", token[0]) else rf"\text{{{latex_text(token[0])}}}"

    return re.sub(r"(?<!\^\{-1\})\{\}\^", "^", _MATH_TOKEN.sub(translated, symbols))


def latex_text(words: str) -> str:
    """Words that pdfLaTeX prints as they are. A character that its fonts lack is given by its code point."""

    def escaped(character: str) -> str:
        if character in _LATEX_TEXT:
            return _LATEX_TEXT[character]
        if character.isspace():
            return " "
        if " " < character <= "~" or ("À" <= character <= "ÿ" and character not in "ÐÞðþ"):
            return character
        return f"${latex_math(character)}$" if character in "αβγθ°·" else f"U+{ord(character):04X}"

    return "".join(map(escaped, words))
