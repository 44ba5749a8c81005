"""An object's own channels under a new frame: its basis B becomes `B K`, on every frame of every clip."""

from dataclasses import dataclass, field, replace

import numpy as np
from bpy.types import FCurve, Object

from ....core import matrices, rotations, tolerances
from ....core.carrying.channels import LOCATION, SCALE, Channels
from ....core.carrying.remaps import Remap, turning
from ....core.values import Array, Matrix4
from ...data import arrays, links
from ...data.batches import Batch, properties
from ...data.clips import Clip
from ...data.layers import is_layered
from ...data.players import is_object_channel
from ...data.properties import value_at
from .. import channel_writes
from ..animation import keys, resampling
from ..animation.remapping import Edit, Remaps
from ..journal import Miss

_SHEARED_FRAME = (
    "location, rotation and scale cannot hold its new frame, as it or its parent is scaled unevenly",
    "Bake that scale first, on single-user data",
)
_TURNING = "its keys turn or scale it about its old origin and axes"
_TURNING_WAY_OUT = "Leave the keyed channels as they are, or parent it to an Empty"


@dataclass(frozen=True, eq=False)
class Reframed:
    """What the channels of one object take."""

    values: dict[str, Array]
    """What shows now."""
    remaps: Remaps
    own: dict[Clip, Remaps] = field(default_factory=dict)
    """For the clips that hold it still in another pose."""
    edits: list[Edit] = field(default_factory=list)
    """Keys on each frame, where no remap serves."""
    misses: list[Miss] = field(default_factory=list)


def channels_of(obj: Object) -> Channels:
    return Batch([obj]).channels([0])


def varying(obj: Object, clips: list[Clip]) -> set[str]:
    """The object's own channels that a driver sets, or that any of these clips ever gives another value."""
    found = {curve.data_path for curve in links.drivers(obj)}
    for clip in clips:
        for path in filter(_is_own, clip.curves):
            shown = value_at(obj, path)
            levels = [(_level(each), shown[index]) for index, each in clip.curves[path].items() if index < len(shown)]
            if clip.blend != "REPLACE" or not all(_is_same(level, value) for level, value in levels):
                found.add(path)
    return set(filter(_is_own, found))


def pivots(clips: list[Clip]) -> bool:
    """Whether the object's own rotation or scale changes within any of these clips."""
    paths = ((clip, path) for clip in clips for path in clip.curves if _is_own(path) and "location" not in path)
    return any(np.isnan(_level(fcurve)) for clip, path in paths for fcurve in clip.curves[path].values())


def _is_own(path: str) -> bool:
    return is_object_channel(path) and path != "rotation_mode"


def _is_same(values: Array | float, value: float) -> bool:
    return bool(np.all(np.abs(values - value) <= tolerances.COMPOSED * max(abs(value), 1)))


def _level(fcurve: FCurve) -> float:
    """The one value that a curve holds; NaN if it has several."""
    if not fcurve.keyframe_points or any(each.type not in keys.TIMING_MODIFIERS for each in fcurve.modifiers):
        return np.nan
    values = keys.read(fcurve, whole=False).points[:, :, 1]
    return values[1, 0] if _is_same(values, values[1, 0]) else np.nan


def reframed(obj: Object, change: Matrix4, new: Channels | None, clips: list[Clip]) -> Reframed:
    """For the change K. `new` are the channels that are asked for on this frame, if any are."""
    old, misses = channels_of(obj), []
    if new is None:
        new, is_exact = _times(old, change)
        misses += [] if is_exact else [Miss(obj.name, *_SHEARED_FRAME)]
    channel_writes.check_held(Batch([obj]), np.zeros(1, int), old, new)
    remaps, moving = _shifts(old, new), varying(obj, clips)
    found = Reframed({path: each(value_at(obj, path)) for path, each in remaps.items()}, remaps, misses=misses)
    rotation = properties(old.modes[0])[1][0]
    if not moving & {rotation, "scale", f"delta_{rotation}", "delta_scale"}:
        return found
    if (own := _of_still_clips(obj, old, new, change, clips)) is not None:
        return replace(found, own=own)
    return _of_moving_clips(obj, old, new, change, clips, moving, found)


def _times(channels: Channels, change: Matrix4) -> tuple[Channels, bool]:
    """The nearest channels that make `B K`, and whether they really do."""
    basis = channels.matrices()
    new, (is_exact,) = channels.moved(basis @ change @ matrices.inverted_placements(basis), np.zeros(1))
    return new, bool(is_exact)


def _shifts(old: Channels, new: Channels) -> Remaps:
    """Remaps that take one pose to another. They serve while rotation and scale hold still."""
    remaps: Remaps = {}
    for name, columns in properties(old.modes[0]):
        for path, before, after in ((name, old.values, new.values), (f"delta_{name}", old.deltas, new.deltas)):
            if path == name or (before != after)[0, columns].any():
                pair = before[0, columns], after[0, columns]
                remaps[path] = Remap.scaling(pair[1] / pair[0]) if name == "scale" else Remap.taking(*pair)
    return remaps


def _of_still_clips(
    obj: Object, old: Channels, new: Channels, change: Matrix4, clips: list[Clip]
) -> dict[Clip, Remaps] | None:
    """Remaps for each clip, if each holds its own rotation and scale and none are blended, as with takes of a rig."""
    keying = [clip for clip in clips if any(map(_is_own, clip.curves))]
    if not keying or is_layered(obj) or any(_is_own(curve.data_path) for curve in links.drivers(obj)):
        return None
    found, columns = {}, dict(properties(old.modes[0]))
    for clip in keying:
        held = old[np.zeros(1, int)]
        is_keyed = np.zeros(10, bool)
        for path in filter(_is_own, clip.curves):
            for index, fcurve in clip.curves[path].items() if path in columns else ():
                is_keyed[columns[path].start + index] = True
                if path != "location":
                    held.values[0, columns[path].start + index] = _level(fcurve)
        is_plain = clip.blend == "REPLACE" and not any(path.startswith("delta_") for path in clip.curves)
        if not is_plain or np.isnan(held.values).any() or not held.values[0, SCALE].all():
            return None
        wanted = held.matrices() @ change
        start = replace(held, deltas=new.deltas)
        goal, (is_exact,) = start.moved(wanted @ matrices.inverted_placements(start.matrices()), np.zeros(1))
        if not is_exact or not np.allclose(goal.values[0, ~is_keyed], new.values[0, ~is_keyed], 0, tolerances.SHEAR):
            return None
        found[clip] = {path: each for path, each in _shifts(held, goal).items() if path in columns}
    return found


def _of_moving_clips(
    obj: Object, old: Channels, new: Channels, change: Matrix4, clips: list[Clip], moving: set[str], still: Reframed
) -> Reframed:
    """Keys that turn or scale can take some changes of axes. For all else, they are replaced by one on each frame."""
    mode, remaps = int(old.modes[0]), dict(still.remaps)
    rotation = properties(mode)[1][0]
    old_scale, new_scale = (each.values[0, SCALE] * each.deltas[0, SCALE] for each in (old, new))
    left = new.delta_turns()[0].T @ old.delta_turns()[0]
    right = rotations.nearest_rotation(old_scale[:, None] * change[:3, :3] / new_scale)  # From R S K = R' S'.
    targets = []
    if np.abs(change[:3, 3]).max() > tolerances.COMPOSED * max(np.abs(old.values[0, LOCATION]).max(), 1):
        targets.append("location")
    if rotation in moving:
        outer, inner = turning(mode, left, "LEFT"), turning(mode, right, "RIGHT")
        if outer and inner:
            remaps[rotation] = Remap(outer.matrix @ inner.matrix, outer(inner.offset))
        else:
            targets.append(rotation)
    is_skewed = "scale" in moving and not np.allclose(right, np.eye(3), 0, tolerances.COMPOSED)
    is_hopeless = is_skewed and not all(_scales_evenly(clip, old.values[0, SCALE]) for clip in clips)
    is_hopeless |= any(
        path.startswith("delta_") and (targets or path in remaps) for path in moving - {"delta_location"}
    )
    is_hopeless |= bool(moving.intersection(curve.data_path for curve in links.drivers(obj))) and bool(targets)
    if not (targets or is_hopeless):
        return replace(still, remaps=remaps)

    def rule(sampled: Channels) -> Array:
        values = sampled.turned(left, right)
        values[:, LOCATION] = (sampled.matrices() @ change)[:, :3, 3] - new.deltas[:, LOCATION]
        return values

    sources, size = {"location": ("location", rotation, "scale"), rotation: (rotation,)}, max(obj.dimensions[:]) or 1.0
    edits, distance = [], np.inf if is_hopeless or is_layered(obj) else 0.0
    for target in targets:
        del remaps[target]
        for clip in clips:
            if keyed := resampling.resampled(obj, clip, old, rule, target, sources[target]):
                edits.append(keyed.edit)
                distance = max(distance, keyed.error * (1 if target == "location" else size))
    cause = f"{_TURNING}; only a key on each frame comes near" if edits else _TURNING
    miss = Miss(obj.name, cause, _TURNING_WAY_OUT, distance)
    return replace(still, remaps=remaps, edits=edits, misses=[*still.misses, miss])


def _scales_evenly(clip: Clip, shown: Array) -> bool:
    """Whether the clip's scale is a multiple of the one that shows, at its keys and between them."""
    group = clip.curves.get("scale", {})
    frames = np.unique([key for each in group.values() for key in arrays.read(each.keyframe_points, "co", 2)[:, 0]])
    times = np.r_[frames, frames[:-1] + np.diff(frames) / 3]
    shown = shown if clip.blend == "REPLACE" else np.ones(3)
    ratios = np.array(
        [[group[at].evaluate(time) / shown[at] if at in group else 1 for time in times] for at in range(3)]
    )
    return bool(np.allclose(ratios, ratios[0], tolerances.EVALUATED, tolerances.COMPOSED))
