"""Lengths in the scene's units."""

import bpy
from bpy.types import Scene

from ..core.description import decimal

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


def length(scene: Scene, value: float) -> str:
    """A length in Blender units, spelled as the scene's own fields would spell it."""
    units = scene.unit_settings
    if units.system == "NONE":
        return decimal(value)
    meters = value * units.scale_length
    if units.length_unit not in _UNITS:
        return str(bpy.utils.units.to_string(units.system, "LENGTH", meters, precision=5))
    size, symbol = _UNITS[units.length_unit]
    return f"{decimal(meters / size)}\N{NO-BREAK SPACE}{symbol}"
