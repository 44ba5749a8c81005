"""Read F-Curves as the core's curves, and write those back through the journal."""

from typing import Any

import bpy
import numpy as np
from bpy.types import FCurve

from ....core.carrying.curves import ELASTIC, Curve
from ...data import arrays
from ..journal import Journal

_POINTS = ("handle_left", "co", "handle_right")
_TRAITS: dict[str, type] = {
    **dict.fromkeys(("interpolation", "easing", "handle_left_type", "handle_right_type", "type"), np.int32),
    **dict.fromkeys(("back", "amplitude", "period"), np.float32),
}
_CYCLES = ("mode_before", "mode_after", "cycles_before", "cycles_after")


def is_in_effect(fcurve: FCurve) -> bool:
    return not fcurve.mute and len(fcurve.keyframe_points) > 0


def only_repeats(fcurve: FCurve) -> bool:
    """Whether it has no modifier but Cycles. Any other would not go along into another curve."""
    return all(each.type == "CYCLES" and not each.use_restricted_range for each in fcurve.modifiers)


def read(fcurve: FCurve, *, whole: bool) -> Curve:
    """A curve that is only to be scaled need not be read `whole`."""
    keys = fcurve.keyframe_points
    points = np.array([arrays.read(keys, name, 2) for name in _POINTS], np.float64)
    if not whole:
        is_elastic = ELASTIC in arrays.read(keys, "interpolation", dtype=np.int32)
        return Curve(points, {"amplitude": arrays.read(keys, "amplitude")} if is_elastic else {})
    traits = {name: arrays.read(keys, name, dtype=kind) for name, kind in _TRAITS.items()}
    cycles = tuple(getattr(each, name) for each in fcurve.modifiers if each.type == "CYCLES" for name in _CYCLES)
    return Curve(points, traits, fcurve.extrapolation == "LINEAR", cycles)


def rewrite(fcurve: FCurve, old: Curve, new: Curve, journal: Journal) -> None:
    journal.undo_with(lambda: _store(fcurve, old))
    _store(fcurve, new)


def scale_noise(fcurve: FCurve, factor: float, journal: Journal) -> None:
    """Noise that is added to a curve is as large as its strength."""
    for modifier in fcurve.modifiers:
        if isinstance(modifier, bpy.types.FModifierNoise) and modifier.blend_type != "MULTIPLY":
            journal.set(modifier, "strength", modifier.strength * factor)


def add(curves: Any, sibling: FCurve, index: int, new: Curve, journal: Journal) -> None:
    """Add the curve for another index of a property, in the same group."""
    fcurve = curves.new(sibling.data_path, index=index)
    journal.undo_with(lambda: curves.remove(fcurve))
    if sibling.group:
        fcurve.group = sibling.group
    _store(fcurve, new)


def _store(fcurve: FCurve, curve: Curve) -> None:
    if "interpolation" in curve.traits:  # It was read whole. These two have Blender move the handles, so they go first.
        fcurve.extrapolation = "LINEAR" if curve.extends else "CONSTANT"
        _repeat(fcurve, curve.cycles)
    keys = fcurve.keyframe_points
    if len(keys) != len(curve.frames):
        keys.clear()
        keys.add(len(curve.frames))
    for name, values in curve.traits.items():
        arrays.write(keys, name, values.astype(_TRAITS[name]))
    for name, points in zip(_POINTS, curve.points):
        arrays.write(keys, name, points)


def _repeat(fcurve: FCurve, cycles: tuple[object, ...]) -> None:
    modifier = next((each for each in fcurve.modifiers if each.type == "CYCLES"), None)
    if modifier and not cycles:
        fcurve.modifiers.remove(modifier)
    for name, value in zip(_CYCLES, cycles):
        modifier = modifier or fcurve.modifiers.new("CYCLES")
        setattr(modifier, name, value)
