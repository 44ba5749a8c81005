"""Apply Anyway, for a change that keys cannot hold: a key on each frame, and how near that comes between frames."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import bpy
import numpy as np
from bpy.types import FCurve

from ....core.carrying import curves
from ....core.carrying.channels import AXIS_ANGLE, EULER_ORDERS, LOCATION, QUATERNION, Channels
from ....core.values import Array
from ...data.access import Thing
from ...data.batches import properties
from ...data.clips import Clip
from . import keys
from .remapping import Edit

_SHARES = np.array([0, 1 / 6, 1 / 3, 1 / 2, 2 / 3, 5 / 6, 0.998])
"""Where each frame is sampled. Every other one fixes the new curve, and the rest measure it."""


@dataclass(frozen=True, eq=False)
class Resampled:
    edit: Edit
    error: float
    """The largest difference of a value between frames; infinite where no key can hold what the curves do."""


def resampled(
    thing: Thing, clip: Clip, shown: Channels, rule: Callable[[Channels], Array], target: str, sources: Collection[str]
) -> Resampled | None:
    """New curves for the channel `target`; None if the clip keys none of the channels `sources` that it depends on.

    `rule` gives the new values (n, 10) of n frames. What the clip does not key is as in `shown`.
    """
    columns = {name: own for mode in (AXIS_ANGLE, QUATERNION, *EULER_ORDERS) for name, own in properties(mode)}
    every = {
        columns[name].start + index: fcurve
        for name in sources
        for index, fcurve in clip.curves.get(thing.path_from_id(name), {}).items()
    }
    read = {column: each for column, each in every.items() if not keys.is_muted(each)} or every
    if not read or clip.blend != "REPLACE":
        return None
    cycles = _common_cycles(read)
    frames = _frames(read.values(), is_bounded=cycles is not None)
    times = np.r_[(frames[:-1, None] + np.diff(frames)[:, None] * _SHARES).ravel(), frames[-1] - _end_gap(cycles)]
    sampled = shown[np.zeros(len(times), int)]
    for column, fcurve in read.items():
        sampled.values[:, column] = [fcurve.evaluate(time) for time in times]
    is_muted = all(map(keys.is_muted, read.values()))
    fits = [curves.fitted(frames, _SHARES, values) for values in rule(sampled)[:, columns[target]].T]
    new: list[curves.Curve | float] = [replace(curve, cycles=cycles or (), is_muted=is_muted) for curve, _ in fits]
    group = clip.curves.get(path := thing.path_from_id(target), {})
    old = [keys.read(group[at], whole=True) if at in group else 0.0 for at in range(len(new))]
    error = math.hypot(*(error for _, error in fits)) if cycles is not None and len(read) == len(every) else np.inf
    return Resampled(Edit(clip, path, old, new, None, thing.id_data.name_full.encode()), error)


def _end_gap(cycles: tuple[object, ...] | None) -> float:
    """A curve that repeats may start over on its last frame, so that one is read just before."""
    return 1e-4 if cycles else 0


def _frames(fcurves: Collection[FCurve], *, is_bounded: bool) -> Array:
    """Each key and each whole frame between; and for curves that go on in their own way, the scene's frames too."""
    scene = bpy.context.scene
    keyed = [key.co.x for fcurve in fcurves for key in fcurve.keyframe_points]
    keyed += [] if is_bounded and keyed else [scene.frame_start, scene.frame_end]
    frames = np.unique(np.r_[keyed, np.arange(math.ceil(min(keyed)), max(keyed))])
    return frames[np.r_[np.diff(frames) >= curves.SAME_FRAME, True]]


def _common_cycles(read: dict[int, FCurve]) -> tuple[object, ...] | None:
    """How the result repeats beyond the keys: empty if it holds still, and None if no Cycles modifier says it."""
    if not all(fcurve.keyframe_points and keys.only_repeats(fcurve) for fcurve in read.values()):
        return None
    found = {column: keys.read(fcurve, whole=True) for column, fcurve in read.items()}
    moving = {column: curve for column, curve in found.items() if not curve.is_flat}
    if any(curve.extends for curve in moving.values()):
        return None
    if not any(curve.cycles for curve in moving.values()):
        return ()
    # A curve that ends where it began repeats alike with and without an offset. Only a location can add one up.
    drifting = {column: curve for column, curve in moving.items() if curve.points[1, 0, 1] != curve.points[1, -1, 1]}
    if any("REPEAT_OFFSET" in curve.cycles and column >= LOCATION.stop for column, curve in drifting.items()):
        return None
    periods = {tuple("REPEAT" if each == "REPEAT_OFFSET" else each for each in one.cycles) for one in moving.values()}
    spans = {(curve.frames[0], curve.frames[-1]) for curve in moving.values()}
    whole = (min(curve.frames[0] for curve in found.values()), max(curve.frames[-1] for curve in found.values()))
    kinds = {curve.cycles for curve in drifting.values()} or periods
    return kinds.pop() if len(periods) == len(kinds) == 1 and spans == {whole} else None
