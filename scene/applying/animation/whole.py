"""Whole Animation: the keys and the deltas that make the basis `L B` of `B` on every frame."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from bpy.types import ID, Object, PoseBone

from ....core import matrices, rotations, tolerances
from ....core.carrying import curves
from ....core.carrying.channels import AXIS_ANGLE, EULER_ORDERS, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from ....core.carrying.remaps import Remap, is_no_turn, turning
from ....core.values import Array, Matrix4
from ...data import compat, players
from ...data.batches import driven, properties
from ..journal import Journal
from . import keys, remapping
from .remapping import Clip, Edit, Remaps


@dataclass(frozen=True, eq=False)
class Carried:
    """All that is written for one object or bone."""

    owner: ID
    clips: list[Clip]
    values: dict[str, Array]


def write(every: Sequence[Carried], journal: Journal) -> None:
    values: dict[ID, dict[str, Array]] = defaultdict(dict)
    for each in every:
        values[each.owner] |= each.values
    merged: dict[tuple[object, ...], Clip] = {}
    for clip in (clip for each in every for clip in each.clips):  # Several bones share one action.
        first = merged.get(key := (clip.action, clip.slot, *clip.players))
        merged[key] = (
            replace(clip, edits=first.edits + clip.edits, signature=first.signature + clip.signature) if first else clip
        )
    remapping.write(list(merged.values()), values, journal)


def _carried(owner: ID, remaps: Remaps, values: dict[str, Array]) -> Carried | None:
    clips = remapping.clips_for(owner, remaps)
    shown = {path: remap(remapping.value_at(owner, path)) for path, remap in remaps.items()}
    return None if clips is None else Carried(owner, clips, shown | values)


def of_object(obj: Object, old: Channels, local: Matrix4) -> Carried | None:
    """For the channels of one object; None if they cannot hold it.

    The location's keys are mapped. A keyed rotation or scale keeps its keys, and its delta takes the change.
    """
    mode, keyed = int(old.modes[0]), players.keyed_paths(obj, muted=True)
    rotation, columns = properties(mode)[1]
    if driven(obj, mode) or any(path.startswith("delta_") for path in keyed):
        return None
    values, deltas, linear = old.values[0], old.deltas[0], local[:3, :3]
    if rotation in keyed:
        if not matrices.is_similarity(local) or matrices.is_flat(local):
            return None
        growth = np.full(3, np.cbrt(matrices.determinant(linear)))
        changes = {} if is_no_turn(turn := linear / growth[0]) else _turned_delta(mode, deltas[ROTATION], turn)
        if changes is None:
            return None
    else:
        unscaled = replace(old, values=np.c_[old.values[:, : SCALE.start], np.ones((1, 3))])
        moved, (is_exact,) = unscaled.moved(local[None], np.zeros(1))
        if not is_exact:
            return None
        growth, changes = moved.values[0, SCALE], {rotation: moved.values[0, columns]}
    if np.abs(growth - 1).max() > tolerances.STORED:
        changes |= {"delta_scale": deltas[SCALE] * growth} if "scale" in keyed else {"scale": values[SCALE] * growth}

    delta = deltas[LOCATION]
    if "location" in keyed and players.is_layered(obj):  # A blend of strips commutes with a linear map, not a shift.
        changes["delta_location"] = matrices.mapped(local, delta)
        remap = Remap.taking(np.zeros(3), np.zeros(3), linear)
    else:
        remap = Remap.taking(np.zeros(3), matrices.mapped(local, delta) - delta, linear)
    return _carried(obj, {"location": remap}, changes)


def _turned_delta(mode: int, delta: Array, turn: Array) -> dict[str, Array] | None:
    if mode == QUATERNION:
        turned = rotations.to_quaternion(turn @ rotations.from_quaternion(delta[None]), delta[None])
        return {"delta_rotation_quaternion": turned[0]}
    if mode == AXIS_ANGLE:  # Blender gives it no delta.
        return None
    order, angles = EULER_ORDERS[mode], delta[None, 1:]
    return {"delta_rotation_euler": rotations.to_euler(turn @ rotations.from_euler(angles, order), order, angles)[0]}


def of_bone(bone: PoseBone, old: Channels, new: Channels, turn: Array, linear: Array) -> Carried | None:
    """For a bone whose channels become `new` on this frame. Its rotation takes a `turn`, and its location `linear`."""
    (_, columns), mode = properties(old.modes[0])[1], int(old.modes[0])
    location, rotation, scale = (bone.path_from_id(name) for name, _ in properties(mode))
    remaps, values = {}, {scale: new.values[0, SCALE]}
    if not bone.bone.use_connect:
        remaps[location] = Remap.taking(old.values[0, LOCATION], new.values[0, LOCATION], linear)
    if rotation not in players.keyed_paths(bone.id_data, muted=True):
        values[rotation] = new.values[0, columns]
    elif remap := turning(mode, turn, "LEFT"):
        remaps[rotation] = remap
    else:
        return None
    return _carried(bone.id_data, remaps, values)


def frame_by_frame(bone: PoseBone, old: Channels, new: Channels, turn: Array, linear: Array) -> Carried:
    """The same, with a key on each frame."""
    owner, clips = bone.id_data, []
    paths = {bone.path_from_id(name): columns for name, columns in properties(old.modes[0])[:2]}
    shift = new.values[0, LOCATION] - linear @ old.values[0, LOCATION]
    for player in players.players(owner, muted=True):
        found = {path: group for path, group in players.groups(compat.fcurves(player)).items() if path in paths}
        first, last = players.action_range(player)
        frames = np.arange(math.floor(first), math.ceil(last) + 1, dtype=float)
        shown = old[np.zeros(len(frames), int)]
        for path, group in found.items():
            for index, fcurve in group.items():
                shown.values[:, paths[path].start + index] = [fcurve.evaluate(frame) for frame in frames]
        values = _steadily_turned(shown, turn)
        values[:, LOCATION] = shown.values[:, LOCATION] @ linear.T + shift
        edits = [_keyed_on_each(path, group, frames, values[:, paths[path]]) for path, group in found.items()]
        clips.append(Clip(player.action, compat.slot_of(player), edits, [player], bone.name.encode()))
    return Carried(
        owner, [clip for clip in clips if clip.edits], {path: new.values[0, at] for path, at in paths.items()}
    )


def _steadily_turned(shown: Channels, turn: Array) -> Array:
    """Each frame's angles are those nearest to the frame before, so that no curve jumps."""
    values = shown.moved(np.tile(matrices.affine(turn), (len(shown.values), 1, 1)), np.zeros(1))[0].values
    if order := EULER_ORDERS.get(int(shown.modes[0])):
        for row, matrix in enumerate(rotations.from_euler(values[1:, 4:7], order)):
            values[row + 1, 4:7] = rotations.to_euler(matrix[None], order, values[row : row + 1, 4:7])[0]
    return values


def _keyed_on_each(path: str, group: players.Group, frames: Array, values: Array) -> Edit:
    old: list[curves.Curve | float] = [
        keys.read(group[at], whole=True) if at in group else 0.0 for at in range(values.shape[1])
    ]
    return Edit(path, old, [curves.through(frames, column) for column in values.T], np.zeros(len(old)))
