"""Name the constraints and drivers of a mirrored rig that may be right in this pose, and wrong in another.

No comparison sees a pose that nobody has made yet, so what is known to follow is listed, and all else is named.
In each space, the mirror turns a bone's matrix P into `A P X`, where X reverses the bone's own X. A is the motion in
World Space, the change of the armature's data in Pose Space, and X itself in Local Space.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.values import Array, Matrix4
from ...data import arrays, links
from ..journal import Journal
from .handedness import RANGED
from .mending import Changes
from .readers import all_drivers, shown_name

_X = np.diag([-1.0, 1, 1, 1])
_UNKNOWN = np.full((4, 4), np.nan)
_OF_SCALE = ("COPY_SCALE", "LIMIT_SCALE", "MAINTAIN_VOLUME")
_WITHOUT_AXES = ("IK", "SPLINE_IK", "ARMATURE", "DAMPED_TRACK", "LOCKED_TRACK", "STRETCH_TO", "LIMIT_DISTANCE")
"""These use no axes but the owner's own, so they follow if their targets take the same mirror."""


def warn(rigs: list[Object], motions: Mapping[Object, Matrix4], changes: Changes, journal: Journal) -> None:
    """Of the rigs whose data takes a mirror, and of what was reflected with them by `motions`."""
    mirror = _Mirror(rigs, motions, changes)
    owners: list[Any] = [*(bone for rig in rigs for bone in rig.pose.bones), *motions]
    for owner in owners:
        for constraint in owner.constraints:
            if not mirror.is_followed_by(constraint, is_on_bone=not isinstance(owner, Object)):
                cause = "depends on axes or on a target that the mirror does not carry along"
                message = f'The constraint "{constraint.name}" of {{}} {cause}, so other poses may be off'
                journal.warn(message, owner.name)
    users: Any = bpy.data.user_map(subset=list(motions)) if motions else {}
    for user in sorted(set(motions).union(*users.values()), key=lambda user: user.name):
        if any(mirror.changes_input_of(curve.driver) for curve in all_drivers(user)):
            message = "A driver of {} reads a world position that the mirror changes, so other poses may be off"
            journal.warn(message, shown_name(user))


def _is_same(first: Array, second: Array) -> bool:
    return bool(np.allclose(first, second, rtol=tolerances.EVALUATED, atol=tolerances.EVALUATED))


def _are_all_on(constraint: Any, prefix: str) -> bool:
    return all(getattr(constraint, prefix + axis) for axis in "xyz")


@dataclass(frozen=True, eq=False)
class _Mirror:
    rigs: list[Object]
    motions: Mapping[Object, Matrix4]
    changes: Changes

    def _change_in(self, space: str, obj: Object, constraint: Any, *, is_bone: bool) -> Matrix4:
        """A, for an object or for its bones."""
        if space == "CUSTOM" and constraint.space_object:
            return _X if constraint.space_object in self.rigs and constraint.space_subtarget else _UNKNOWN
        if space in ("WORLD", "CUSTOM"):
            return self.motions.get(obj, np.eye(4))
        if not (is_bone and obj in self.rigs):
            return _UNKNOWN
        change = self.changes[obj, ""]
        return matrices.affine(change[:3, :3] / matrices.even_scale(change), change[:3, 3]) if space == "POSE" else _X

    def is_followed_by(self, constraint: Any, *, is_on_bone: bool) -> bool:
        """Whether a constraint is known to give the mirror image in every pose."""
        kind, obj = constraint.type, constraint.id_data
        targets = [getattr(part, name) for part, name in links.object_slots(constraint) if name != "space_object"]
        targets = [target for target in targets if target]
        if kind in _OF_SCALE or (is_on_bone and kind in RANGED):  # Ranges are mended, or refused.
            return True
        if not targets and kind not in ("PIVOT", *RANGED):  # It does nothing.
            return True
        spaces = ("WORLD", "WORLD") if kind == "CHILD_OF" else (constraint.owner_space, constraint.target_space)
        reads_bone = bool(getattr(constraint, "subtarget", "")) and constraint.target in self.rigs
        own = self._change_in(spaces[0], obj, constraint, is_bone=is_on_bone)
        read = [self._change_in(spaces[1], target, constraint, is_bone=reads_bone) for target in targets]
        if kind == "FLOOR":
            return self._keeps_floor(constraint, own, read[0], reads_bone=reads_bone)
        if not all(_is_same(own, each) for each in read):
            return False
        # Where A is X, each channel on its own keeps its value or changes its sign.
        is_by_channel = is_on_bone and _is_same(own[:, :3], _X[:, :3]) and (reads_bone or not targets)
        match kind:
            case "COPY_LOCATION":
                is_plain = not (constraint.use_offset or any(getattr(constraint, f"invert_{axis}") for axis in "xyz"))
                keeps_axes = _is_same(np.abs(own[:3, :3]), np.eye(3)) and (
                    is_plain or _is_same(own[:3, 3], np.zeros(3))
                )
                return keeps_axes or (is_plain and _are_all_on(constraint, "use_"))
            case "COPY_ROTATION":
                is_plain = not any(getattr(constraint, f"invert_{axis}") for axis in "xyz")
                return is_by_channel or (
                    is_plain and _are_all_on(constraint, "use_") and constraint.mix_mode == "REPLACE"
                )
            case "COPY_TRANSFORMS":
                return constraint.mix_mode == "REPLACE" or (is_by_channel and _is_same(own, _X))
            case "CHILD_OF":
                return _are_all_on(constraint, "use_location_") and _are_all_on(constraint, "use_rotation_")
            case "TRACK_TO":
                return constraint.use_target_z or _is_same(own[:, 2], _X[:, 2])
            case "PIVOT":
                is_even = constraint.rotation_range in ("ALWAYS_ACTIVE", "X", "NX") and not constraint.offset[0]
                return is_on_bone and is_even and _is_same(own, _X)
            case "SHRINKWRAP":
                return constraint.shrinkwrap_type != "PROJECT" and not constraint.use_track_normal
        return kind in _WITHOUT_AXES

    def _keeps_floor(self, constraint: Any, own: Matrix4, read: Matrix4, *, reads_bone: bool) -> bool:
        """The floor's side is taken as it is for Y and Z. On a bone, it is exchanged for X."""
        axis = "XYZ".index(constraint.floor_location[-1])
        if not constraint.use_rotation:
            return (
                _is_same(own[axis], read[axis]) and _is_same(own[axis, :3], _X[axis, :3]) and bool(axis or reads_bone)
            )
        if reads_bone:
            return _is_same(own, read)
        normal = arrays.to_array(constraint.target.matrix_world)[:3, axis]
        is_as_it_was = axis > 0 and (constraint.target, "") not in self.changes and not constraint.subtarget
        return is_as_it_was and _is_same(normal @ own[:3], normal @ read[:3])

    def changes_input_of(self, driver: Any) -> bool:
        """Whether a driver reads a world coordinate that changes, or a distance to something that stays."""
        for variable in driver.variables:
            motions = [self.motions.get(target.id, np.eye(4)) for target in variable.targets]
            target = variable.targets[0]
            if variable.type == "LOC_DIFF" and not _is_same(*motions):
                return True
            is_placed = variable.type == "TRANSFORMS" and target.transform_space == "WORLD_SPACE"
            if is_placed and target.transform_type.startswith("LOC"):
                axis = "XYZ".index(target.transform_type[-1])
                if not _is_same(motions[0][axis], np.eye(4)[axis]):
                    return True
        return False
