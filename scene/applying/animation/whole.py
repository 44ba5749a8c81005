"""Whole Animation: the keys and the deltas that make the basis `L B` of `B` on every frame of every clip."""

from dataclasses import dataclass, replace

import numpy as np
from bpy.types import Object, PoseBone

from ....core import matrices, rotations, tolerances
from ....core.carrying.channels import AXIS_ANGLE, EULER_ORDERS, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from ....core.carrying.remaps import Remap, is_no_turn, turning
from ....core.values import Array, Matrix4
from ...data.access import object_of
from ...data.batches import driven, properties
from ...data.clips import Clip, ClipLibrary
from ...data.layers import is_layered
from ...data.properties import value_at
from ..journal import Miss
from . import remapping, resampling
from .action_writes import Carried, left_in_doubt
from .remapping import Remaps, Snag

REACHES_ALL = "Keys alone cannot hold this change to {}, so it also reaches the clips that do not play"


@dataclass(frozen=True, eq=False)
class Scope:
    """The clips that are to take a change."""

    library: ClipLibrary
    playing_only: bool = False

    def clips(self, obj: Object) -> list[Clip]:
        return [clip for clip in self.library.of(obj) if clip.is_playing or not self.playing_only]

    def keyed_paths(self, obj: Object) -> set[str]:
        return {path for clip in self.clips(obj) for path in clip.curves}

    def spared(self, obj: Object) -> list[Clip]:
        """Those that are to stay as they are."""
        return [clip for clip in self.library.of(obj) if self.playing_only and not clip.is_playing]

    def doubts(self, obj: Object, remaps: Remaps) -> list[tuple[str, str]]:
        return [] if self.playing_only else left_in_doubt(obj, self.library, remaps)


def of_object(obj: Object, old: Channels, local: Matrix4, scope: Scope) -> Carried | None:
    """For the channels of one object; None if they cannot hold it.

    The location's keys are mapped. A keyed rotation or scale keeps its keys, and its delta takes the change. A delta
    is the same in all clips, so where some are to be spared, the keys take it if they can.
    """
    mode, keyed, spared = int(old.modes[0]), scope.keyed_paths(obj), scope.spared(obj)
    if driven(obj, mode) or any(path.startswith("delta_") for path in keyed):
        return None
    if (found := _turned_and_scaled(old, local, keyed, prefers_keys=bool(spared))) is None:
        return None
    remaps, changes = found
    delta, linear = old.deltas[0, LOCATION], local[:3, :3]
    # A blend of strips commutes with a linear map, not with a shift. So under strips, the delta takes the shift.
    in_keys: tuple[Remap, dict[str, Array]] = (
        Remap.taking(np.zeros(3), matrices.mapped(local, delta) - delta, linear),
        {},
    )
    in_delta = (Remap.taking(np.zeros(3), np.zeros(3), linear), {"delta_location": matrices.mapped(local, delta)})
    for remap, shift in [in_delta] if "location" in keyed and is_layered(obj) and not spared else [in_keys, in_delta]:
        every = remaps | {"location": remap}
        remapped = remapping.remapped(obj, scope.clips(obj), every)
        if not remapped.snags:
            values = _shown(obj, every) | changes | shift
            unkeyed = {path: Remap.taking(value_at(obj, path), value) for path, value in changes.items()}
            warnings = scope.doubts(obj, every | _beyond_rounding(unkeyed)) + _leaks(obj, obj.name, values, spared)
            return Carried(obj, remapped.edits, values, warnings=warnings)
    return None


def _beyond_rounding(shifts: Remaps) -> Remaps:
    return {path: shift for path, shift in shifts.items() if np.abs(shift.offset).max() > tolerances.COMPOSED}


def _shown(obj: Object, remaps: Remaps) -> dict[str, Array]:
    return {path: remap(value_at(obj, path)) for path, remap in remaps.items()}


def _leaks(obj: Object, name: str, values: dict[str, Array], spared: list[Clip]) -> list[tuple[str, str]]:
    """A warning if a clip that is to be spared keys some of the changed channels, and takes the others as they show."""
    changed = {path for path, value in values.items() if spared and np.abs(value - value_at(obj, path)).max() > 0}
    touched = [clip for clip in spared if not clip.curves.keys().isdisjoint(values)]
    return [(REACHES_ALL, name)] if any(not changed <= clip.curves.keys() for clip in touched) else []


def _turned_and_scaled(
    old: Channels, local: Matrix4, keyed: set[str], *, prefers_keys: bool
) -> tuple[Remaps, dict[str, Array]] | None:
    """The remaps of an object's rotation and scale, and the new values of what has no keys."""
    mode, values, deltas, linear = int(old.modes[0]), old.values[0], old.deltas[0], local[:3, :3]
    rotation, columns = properties(mode)[1]
    remaps: Remaps = {}
    if rotation in keyed:
        if not matrices.is_similarity(local) or matrices.is_flat(local):
            return None
        growth = np.full(3, np.cbrt(matrices.determinant(linear)))
        turn, delta = linear / growth[0], old.delta_turns()[0]
        if prefers_keys and (remap := turning(mode, delta.T @ turn @ delta, "LEFT")):
            remaps[rotation], turn = remap, np.eye(3)
        changes = {} if is_no_turn(turn) else _turned_delta(mode, deltas[ROTATION], turn)
        if changes is None:
            return None
    else:
        unscaled = replace(old, values=np.c_[old.values[:, : SCALE.start], np.ones((1, 3))])
        moved, (is_exact,) = unscaled.moved(local[None], np.zeros(1))
        if not is_exact:
            return None
        growth, changes = moved.values[0, SCALE], {rotation: moved.values[0, columns]}
    if np.abs(growth - 1).max() > tolerances.STORED:
        if "scale" not in keyed:
            changes["scale"] = values[SCALE] * growth
        elif prefers_keys:
            remaps["scale"] = Remap.scaling(growth)
        else:
            changes["delta_scale"] = deltas[SCALE] * growth
    return remaps, changes


def _turned_delta(mode: int, delta: Array, turn: Array) -> dict[str, Array] | None:
    if mode == QUATERNION:
        turned = rotations.to_quaternion(turn @ rotations.from_quaternion(delta[None]), delta[None])
        return {"delta_rotation_quaternion": turned[0]}
    if mode == AXIS_ANGLE:  # Blender gives it no delta.
        return None
    order, angles = EULER_ORDERS[mode], delta[None, 1:]
    return {"delta_rotation_euler": rotations.to_euler(turn @ rotations.from_euler(angles, order), order, angles)[0]}


def of_bone(bone: PoseBone, old: Channels, new: Channels, turn: Array, linear: Array, scope: Scope) -> Carried:
    """For a bone whose channels become `new` on this frame. Its rotation takes a `turn`, and its location `linear`.

    What keys cannot hold is keyed on each frame, and is a miss.
    """
    obj, mode = object_of(bone), int(old.modes[0])
    clips = scope.clips(obj)
    values = {bone.path_from_id(name): new.values[0, columns] for name, columns in properties(mode)}
    location, rotation, _ = values
    shift = Remap.taking(old.values[0, LOCATION], new.values[0, LOCATION], linear)
    remaps, snags = {} if bone.bone.use_connect else {location: shift}, []
    if remap := turning(mode, turn, "LEFT"):
        remaps[rotation] = remap
    else:
        snags = [Snag(rotation, "", "", clip) for clip in clips if rotation in clip.curves]
    remapped = remapping.remapped(obj, clips, remaps)

    def rule(sampled: Channels) -> Array:
        found = sampled.turned(turn, np.eye(3))
        found[:, LOCATION] = sampled.values[:, LOCATION] @ shift.matrix.T + shift.offset
        return found

    edits, misses = remapped.edits, [snag.miss(bone.name) for snag in remapped.snags if not snag.clip]
    for snag in (each for each in snags + remapped.snags if each.clip):
        name = snag.path.rpartition(".")[2]
        keyed = resampling.resampled(bone, snag.clip, old, rule, name, [name])
        edits += [keyed.edit] if keyed else []
        reach = obj.matrix_world.median_scale * (1 if snag.path == location else bone.length)
        misses.append(_resampled_miss(bone, snag.clip, keyed.error * reach if keyed else np.inf))
    doubted = {rotation: Remap.scaling(np.zeros(1))} | remaps  # A turn that no remap holds changes a clip too.
    warnings = scope.doubts(obj, doubted) + _leaks(obj, bone.name, values, scope.spared(obj))
    return Carried(obj, edits, values, misses, warnings)


def _resampled_miss(bone: PoseBone, clip: Clip, distance: float) -> Miss:
    cause = "its keys cannot hold this turn between frames; only a key on each frame comes near"
    way_out = f'In "{clip.action.name}", key it as a quaternion, with automatic handles and no modifier but Cycles'
    return Miss(bone.name, cause, way_out, np.inf if is_layered(bone.id_data) else distance)
