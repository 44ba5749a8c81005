"""Read F-Curves as the core's curves, and write those back through the journal."""

from functools import partial
from typing import Any

import numpy as np
from bpy.types import FCurve

from ....core.carrying.curves import ELASTIC, Curve
from ....core.values import Array
from ...data import arrays
from ...data.players import Group
from ..journal import Journal

_POINTS = ("handle_left", "co", "handle_right")
_TRAITS: dict[str, type] = {
    **dict.fromkeys(("interpolation", "easing", "handle_left_type", "handle_right_type", "type"), np.int32),
    **dict.fromkeys(("back", "amplitude", "period"), np.float32),
}
_CYCLES = ("mode_before", "mode_after", "cycles_before", "cycles_after", "mute")
TIMING_MODIFIERS = ("CYCLES", "STEPPED", "SMOOTH")
"""These only pick or average a curve's own values, so they follow any affine map of those."""


def is_muted(fcurve: FCurve) -> bool:
    return fcurve.mute or bool(fcurve.group and fcurve.group.mute)


def only_repeats(fcurve: FCurve) -> bool:
    """Whether it has no modifier but Cycles. Any other would not go along into another curve."""
    return all(
        each.type == "CYCLES" and not (each.use_restricted_range or each.use_influence) for each in fcurve.modifiers
    )


def modifiers_follow(fcurve: FCurve, offset: float) -> bool:
    """Whether `map_modifiers` can mend all its modifiers, muted or not."""
    modifiers: list[Any] = list(fcurve.modifiers)
    return all(
        each.type in (*TIMING_MODIFIERS, "LIMITS")
        or (each.type == "NOISE" and not (offset and each.blend_type == "MULTIPLY"))
        for each in modifiers
    )


def read(fcurve: FCurve, *, whole: bool) -> Curve:
    """A curve that is only to be scaled need not be read `whole`."""
    keys = fcurve.keyframe_points
    points = np.array([arrays.read(keys, name, 2) for name in _POINTS], np.float64)
    if not whole:
        is_elastic = ELASTIC in arrays.read(keys, "interpolation", dtype=np.int32)
        return Curve(points, {"amplitude": arrays.read(keys, "amplitude")} if is_elastic else {})
    traits = {name: arrays.read(keys, name, dtype=kind) for name, kind in _TRAITS.items()}
    cycles = tuple(getattr(each, name) for each in fcurve.modifiers if each.type == "CYCLES" for name in _CYCLES)
    return Curve(points, traits, fcurve.extrapolation == "LINEAR", cycles, fcurve.auto_smoothing, fcurve.mute)


def read_group(group: Group, still: Array, *, whole: bool) -> list[Curve | float]:
    """The curves of one property. An axis without keys has its value in `still`."""
    return [
        read(group[at], whole=whole) if at in group and group[at].keyframe_points else float(value)
        for at, value in enumerate(still)
    ]


def rewrite(fcurve: FCurve, old: Curve, new: Curve, journal: Journal) -> None:
    journal.undo_with(lambda: store(fcurve, old))
    store(fcurve, new)


def map_modifiers(fcurve: FCurve, factor: float, offset: float, journal: Journal) -> None:
    """Have its modifiers follow a map of its values. Added noise is as large as its strength, and limits are values."""
    modifiers: list[Any] = list(fcurve.modifiers)
    for modifier in modifiers:
        if modifier.type == "NOISE" and modifier.blend_type != "MULTIPLY":
            journal.set(modifier, "strength", modifier.strength * factor)
        elif modifier.type == "LIMITS":
            ends = [(modifier.min_y, modifier.use_min_y), (modifier.max_y, modifier.use_max_y)]
            journal.undo_with(partial(_limit, modifier, ends))
            _limit(
                modifier, [(factor * value + offset, is_used) for value, is_used in ends][:: -1 if factor < 0 else 1]
            )


def _limit(modifier: Any, ends: list[tuple[float, bool]]) -> None:
    (modifier.min_y, modifier.use_min_y), (modifier.max_y, modifier.use_max_y) = ends


def mute_modifiers(fcurve: FCurve, journal: Journal) -> None:
    """For a curve whose new keys hold what its modifiers did."""
    for modifier in fcurve.modifiers:
        if modifier.type != "CYCLES":
            journal.set(modifier, "mute", True)


def add(curves: Any, path: str, index: int, new: Curve, sibling: FCurve, journal: Journal) -> None:
    """Add a curve, in the group of another. One that is there without keys is used."""
    if fcurve := curves.find(path, index=index):
        journal.undo_with(fcurve.keyframe_points.clear)
    else:
        fcurve = curves.new(path, index=index)
        journal.undo_with(lambda: curves.remove(fcurve))
        if sibling.group:
            fcurve.group = sibling.group
    store(fcurve, new)


def store(fcurve: FCurve, curve: Curve) -> None:
    if "interpolation" in curve.traits:  # It was read whole. These have Blender move the handles, so they go first.
        fcurve.extrapolation = "LINEAR" if curve.extends else "CONSTANT"
        fcurve.auto_smoothing, fcurve.mute = curve.smoothing, curve.is_muted  # type: ignore[assignment]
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
