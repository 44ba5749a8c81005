"""The one grammar of a number, and its value."""

import decimal
import math
import re

import numpy as np

from ..errors import AnyAxisError
from ..values import Array

_DIGITS, _POWER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)", r"[-+]?[0-9]++"
UNSIGNED = rf"{_DIGITS}(?:[eE]{_POWER})?"
_WITH_COMMA = rf"(?<![0-9.],)[-+]?[0-9]++,[0-9]++(?:[eE]{_POWER})?(?!,[-+.0-9])"
NUMBER = rf"(?:{_WITH_COMMA}|[-+]?(?:{_DIGITS}(?:[eEdD]{_POWER})?[fFdDlL]?|(?i:nan|inf(?:inity)?)))"
"""As programs print one: also with a decimal comma, Fortran's exponent or C's suffix."""


def numbers(entries: list[tuple[str, int]], factor: str = "") -> Array:
    """The values of numbers as they were spelled, each given with its line."""
    if commas := [(text, line) for text, line in entries if "," in text]:
        thousands = all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text) for text, _ in commas)
        if thousands or any("." in text for text, _ in entries):
            text, line = commas[0]
            raise AnyAxisError(
                f"On line {line}, the comma in {text:.30} may mark decimals, thousands or two numbers. "
                "Write decimal points, and no thousands separators"
            )
    return np.array([value_of(text, line, factor) for text, line in entries])


def value_of(text: str, line: int, factor: str = "") -> float:
    spelled = text.lower().replace(",", ".")
    if "n" not in spelled:
        spelled = spelled.rstrip("fdl").replace("d", "e")
    try:
        value = float(spelled)
    except ValueError:
        value = math.nan
    if factor and value and math.isfinite(value):  # In decimal, so that 0.0036 times 100 is 0.36 to the last bit.
        exact = decimal.Context(prec=60, traps=[])
        value = float(exact.multiply(exact.create_decimal(spelled), exact.create_decimal(factor)))
    if not math.isfinite(value):
        raise AnyAxisError(f"{f'Line {line}' if line else 'The matrix'} holds {text:.30}, which is not a finite number")
    return value
