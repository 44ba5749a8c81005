"""An amount that is typed during a gesture."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from bpy.types import Event, Scene

from ...core.errors import AnyAxisError
from ...core.placement.pitch import slope
from ...core.text import amounts
from ...scene.applying.options import MAX_COPIES
from ...scene.data import units

_BEGINNINGS = "0123456789.-=("
"""The keys that begin a typed value. After one of them, every key is text."""


@dataclass(frozen=True)
class Quantity:
    """What a typed 1 stands for, its symbol, and the value of 1 in each unit that may be typed."""

    size: float
    symbol: str
    named: Mapping[str, float]

    @staticmethod
    def length(scene: Scene) -> "Quantity":
        return Quantity(
            *units.unit(scene), {name: each / units.meters(scene) for name, each in amounts.LENGTHS.items()}
        )

    @staticmethod
    def angle(scene: Scene) -> "Quantity":
        in_radians = scene.unit_settings.system_rotation == "RADIANS"
        return Quantity(1.0, "", amounts.ANGLES) if in_radians else Quantity(math.pi / 180, "°", amounts.ANGLES)

    def spelled(self, value: float) -> str:
        """With trailing zeros, so that a header does not jump."""
        number = value / self.size
        return f"{number:.{2 if self.symbol == '°' else units.places_for(number)}f}{self.symbol}"

    def read(self, text: str) -> float:
        return amounts.read_amount(text, {name: each / self.size for name, each in self.named.items()}) * self.size


class _Slope(Quantity):
    """A shear's factor, which may be typed as an angle with its unit."""

    def read(self, text: str) -> float:
        try:
            return super().read(text)
        except AnyAxisError:
            return slope(amounts.read_amount(text, amounts.ANGLES))


FACTOR = Quantity(1.0, "", amounts.FACTORS)
SLOPE = _Slope(1.0, "", amounts.FACTORS)


class Typed:
    """The text so far."""

    def __init__(self, text: str = "") -> None:
        self.text = text

    def takes(self, event: Event) -> bool:
        """Add a key to the text, and say whether it was one for that."""
        character = event.unicode.replace(",", ".")
        if event.value != "PRESS":
            return False
        if event.type == "BACK_SPACE" and self.text:
            self.text = "" if event.ctrl else self.text[:-1]
            return True
        if character and character.isprintable() and not event.ctrl and (self.text or character in _BEGINNINGS):
            self.text = amounts.with_character(self.text, character)
            return True
        return False

    def value(self, quantity: Quantity) -> float | None:
        """None if there is no text, or it cannot be read."""
        try:
            return quantity.read(self.text) if self.text else None
        except AnyAxisError:
            return None

    def shown(self, quantity: Quantity) -> str:
        """The text and its value, as Blender's header shows them."""
        try:
            return f"[{self.text}|] = {quantity.spelled(quantity.read(self.text))}"
        except AnyAxisError as error:
            return f"[{self.text}|] = Invalid. {error}"


class Count:
    """How many copies a drag leaves, as typed after X. With `fills`, they share its distance or angle."""

    def __init__(self) -> None:
        self.digits = ""
        self.fills = False

    @property
    def copies(self) -> int:
        return int(self.digits or 0)

    def take(self, event: Event) -> bool:
        """Add a key, and say whether the count goes on: Backspace ends an empty one."""
        if event.type == "BACK_SPACE":
            had_any, self.digits = bool(self.digits), self.digits[:-1]
            return had_any
        if event.type == "F" or event.unicode == "/":
            self.fills = not self.fills
        elif event.unicode.isdecimal() and int(self.digits + event.unicode) <= MAX_COPIES:
            self.digits += event.unicode
        return True

    def shown(self) -> str:
        return f"Copies: [{self.digits}|], " + ("sharing it" if self.fills else "each as far again")
