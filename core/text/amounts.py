"""Read an amount as it is typed: `360/7`, `pi/2 rad`, `1m 5cm`. Nothing here runs the text."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from ..errors import AnyAxisError
from .numerals import UNSIGNED

LENGTHS = {
    **{"km": 1e3, "m": 1.0, "dm": 0.1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6},
    **{"mi": 1609.344, "yd": 0.9144, "ft": 0.3048, "'": 0.3048, "in": 0.0254, '"': 0.0254, "thou": 2.54e-5},
}
_SPELLED = {"km": "kilometer", "m": "meter", "dm": "decimeter", "cm": "centimeter", "mm": "millimeter"}
_SPELLED |= {"um": "micrometer", "mi": "mile", "yd": "yard"}
LENGTHS |= {name + plural: LENGTHS[symbol] for symbol, name in _SPELLED.items() for plural in ("", "s")}
LENGTHS |= {"foot": LENGTHS["ft"], "feet": LENGTHS["ft"], "inch": LENGTHS["in"], "inches": LENGTHS["in"]}
"""In meters."""
ANGLES = {
    **dict.fromkeys(("rad", "r", "radian", "radians"), 1.0),
    **dict.fromkeys(("deg", "d", "°", "degree", "degrees"), math.pi / 180),
    **{"'": math.pi / 180 / 60, '"': math.pi / 180 / 3600},
}
"""In radians."""
FACTORS = {"%": 0.01}

LONGEST, _DEEPEST = 200, 20
_CONSTANTS = {"pi": math.pi, "tau": math.tau}
_NUMBER = re.compile(UNSIGNED)
_TOKEN = re.compile(rf"{_NUMBER.pattern}|[a-zµ]+|\*\*|\S")
_BARE = re.compile(r"-?[0-9.]*")


def with_character(text: str, character: str) -> str:
    """The text after one more key. As in Blender, a minus flips a bare number wherever it is pressed."""
    if character == "-" and _BARE.fullmatch(text):
        return text[1:] if text.startswith("-") else "-" + text
    return (text + character)[: LONGEST + 1]


def read_amount(text: str, units: Mapping[str, float]) -> float:
    """The value of a text, where `units` gives the value of 1 in each unit. A number without one counts as it is.

    A unit holds for the whole product before it, so `1/2in` is half an inch.
    """
    if len(text) > LONGEST:
        raise AnyAxisError(f"It is longer than {LONGEST} characters")
    reader = _Reader(_TOKEN.findall(text.lower().strip().removeprefix("=")), units)
    try:
        value = reader.sum(0).value
    except ZeroDivisionError:
        raise AnyAxisError("It divides by zero") from None
    except OverflowError:
        value = math.inf
    if reader.next:
        raise reader.unexpected()
    if not abs(value) < 1e30:
        raise AnyAxisError("It is too large")
    return value


class _Amount(NamedTuple):
    value: float
    has_unit: bool = False


class _Reader:
    """One method for each level of precedence. Each takes the depth of the brackets that it is in."""

    def __init__(self, tokens: list[str], units: Mapping[str, float]) -> None:
        self._tokens, self._units = tokens[::-1], units

    @property
    def next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _takes(self, *tokens: str) -> str:
        return self._tokens.pop() if self.next in tokens else ""

    def unexpected(self) -> AnyAxisError:
        if self.next in (*LENGTHS, *ANGLES, *FACTORS) and self.next not in self._units:
            usual = " or ".join(name for name in ("m", "mm", "in", "deg", "rad", "%") if name in self._units)
            return AnyAxisError(
                f'"{self.next}" does not fit here. Type a plain number' + (usual and f", or use {usual}")
            )
        return AnyAxisError(f'"{self.next}" is not understood there' if self.next else "It is not complete")

    def sum(self, depth: int) -> _Amount:
        total = self._product(depth)
        while sign := self._takes("+", "-"):
            term = self._product(depth)
            total = _Amount(total.value + (term.value if sign == "+" else -term.value), total.has_unit or term.has_unit)
        return total

    def _product(self, depth: int) -> _Amount:
        total = self._measured(self._signed(depth))
        while operator := self._takes("*", "/"):
            factor = self._signed(depth)
            if factor.has_unit and (total.has_unit or operator == "/"):
                raise AnyAxisError("Its units do not make one amount")
            value = total.value * factor.value if operator == "*" else total.value / factor.value
            total = self._measured(_Amount(value, total.has_unit or factor.has_unit))
        return total

    def _measured(self, amount: _Amount) -> _Amount:
        """With the unit that follows, and with smaller ones after that, as in `5ft 3in` or `2ft 1/2in`."""
        if not (unit := self._takes(*self._units)):
            return amount
        if amount.has_unit:
            raise AnyAxisError("Its units do not make one amount")
        value = amount.value * self._units[unit]
        while _NUMBER.fullmatch(self.next):
            number = float(self._tokens.pop())
            if self.next == "/" and _NUMBER.fullmatch("".join(self._tokens[-2:-1])):
                self._takes("/")
                number /= float(self._tokens.pop())
            if not (unit := self._takes(*self._units)):
                raise AnyAxisError("Its last number needs a unit")
            value += math.copysign(number * self._units[unit], value)
        return _Amount(value, True)

    def _signed(self, depth: int) -> _Amount:
        if depth > _DEEPEST:
            raise AnyAxisError("It is nested too deeply")
        if sign := self._takes("+", "-"):
            amount = self._signed(depth + 1)
            return amount._replace(value=amount.value if sign == "+" else -amount.value)
        base = self._atom(depth)
        return _power(base, self._signed(depth + 1)) if self._takes("**", "^") else base

    def _atom(self, depth: int) -> _Amount:
        if _NUMBER.fullmatch(self.next):
            return _Amount(float(self._tokens.pop()))
        if name := self._takes(*_CONSTANTS):
            return _Amount(_CONSTANTS[name])
        is_root = self._takes("sqrt")
        if not self._takes("("):
            raise self.unexpected()
        inner = self.sum(depth + 1)
        if not self._takes(")"):
            raise self.unexpected()
        return _power(inner, _Amount(0.5)) if is_root else inner


def _power(base: _Amount, exponent: _Amount) -> _Amount:
    if base.has_unit or exponent.has_unit:
        raise AnyAxisError("Its units do not make one amount")
    try:
        return _Amount(math.pow(base.value, exponent.value))
    except ValueError:
        raise AnyAxisError("That power has no value") from None
