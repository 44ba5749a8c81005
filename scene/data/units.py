"""Lengths in the scene's units."""

import math

import numpy as np
from bpy.types import Scene

from ...core.description import decimal

_UNITS = {
    "KILOMETERS": (1e3, "km"),
    "METERS": (1.0, "m"),
    "CENTIMETERS": (1e-2, "cm"),
    "MILLIMETERS": (1e-3, "mm"),
    "MICROMETERS": (1e-6, "µm"),
    "MILES": (1609.344, "mi"),
    "FEET": (0.3048, "ft"),
    "INCHES": (0.0254, "in"),
    "THOU": (2.54e-5, "thou"),
}


def unit(scene: Scene) -> tuple[float, str]:
    """The scene's unit of length in Blender units, and what follows a number in it."""
    units = scene.unit_settings
    if units.system == "NONE":
        return 1.0, ""
    meters, symbol = _UNITS.get(units.length_unit) or _UNITS["METERS" if units.system == "METRIC" else "FEET"]
    return meters / units.scale_length, f"\N{NO-BREAK SPACE}{symbol}"


def _fine_unit(scene: Scene, value: float) -> tuple[float, str]:
    """As `unit`; but millimeters for a length that would have too many zeros in meters."""
    size, symbol = unit(scene)
    return (size / 1000, symbol + "m") if symbol.strip() == "m" and abs(value) < size / 100 else (size, symbol)


def meters(scene: Scene) -> float:
    """How long a Blender unit is."""
    return 1.0 if scene.unit_settings.system == "NONE" else scene.unit_settings.scale_length


def places_for(number: float) -> int:
    """How many decimals show five digits of a number: at least four, and at most eight."""
    return min(max(4 - math.floor(math.log10(abs(number))), 4), 8) if 1e-8 < abs(number) < math.inf else 4


def depth(scene: Scene, value: float) -> str:
    """How deep one part is in another, with no more digits than the search can vouch for."""
    size, symbol = _fine_unit(scene, value)
    return np.format_float_positional(value / size, 2, fractional=False, trim="-") + symbol


def length(scene: Scene, value: float) -> str:
    """A length in Blender units, spelled in the scene's."""
    size, symbol = unit(scene)
    return decimal(value / size) + symbol
