"""What a pose bone holds that changes its sign when the rig is mirrored. Each bone's own X is then reversed."""

import math
from typing import Any

import numpy as np
from bpy.types import PoseBone

from ....core.carrying.remaps import Remap
from ..animation.remapping import Remaps
from ..geometry.bones import HANDED
from ..journal import Journal, Miss

_MOVE, _TURN = (-1, 1, 1), (1, -1, -1)
_SIGNS = {
    **dict.fromkeys(("rotation_quaternion", "rotation_axis_angle"), (1, *_TURN)),
    **dict.fromkeys(("rotation_euler", "custom_shape_rotation_euler"), _TURN),
    **dict.fromkeys(("custom_shape_translation", "custom_shape_scale_xyz"), _MOVE),
    **dict.fromkeys(HANDED, (-1,)),
}
_REVERSED = {"LOCATION": "x", "ROTATION": "yz", "SCALE": ""}
_SUFFIXES = {"LOCATION": "", "ROTATION": "_rot", "SCALE": "_scale"}
_OPPOSITE = {"TRACK_X": "TRACK_NEGATIVE_X", "FLOOR_X": "FLOOR_NEGATIVE_X"}
_OPPOSITE |= {other: one for one, other in _OPPOSITE.items()}
RANGED = ("LIMIT_LOCATION", "LIMIT_ROTATION", "TRANSFORM", "ACTION")
_OWN_SPACES = ("LOCAL", "LOCAL_WITH_PARENT", "LOCAL_OWNER_ORIENT")


def is_reversed(channel: str) -> bool:
    """For a bone's channel as drivers and constraints name it, such as ROT_Y or LOCATION_X."""
    kind, _, axis = channel.partition("_")
    return any(name.startswith(kind) and axis.lower() in list(axes) for name, axes in _REVERSED.items())


def with_signs(bone: PoseBone, remaps: Remaps) -> Remaps:
    """Some remaps of a bone, and after them the mirror."""
    signs = {bone.path_from_id(name): Remap.scaling(np.array(each, float)) for name, each in _SIGNS.items()}
    constraints: list[Any] = list(bone.constraints)
    for each in constraints:
        if each.type == "IK" and each.pole_target:
            half_turn = math.copysign(math.pi, each.pole_angle)
            signs[each.path_from_id("pole_angle")] = Remap(-np.eye(1), np.array([half_turn]))
        elif each.type == "ACTION" and _reads_own_bone(each) and is_reversed(each.transform_channel):
            signs |= {each.path_from_id(end): Remap(-np.eye(1), np.zeros(1)) for end in ("min", "max")}
    both = {
        path: Remap(signs[path].matrix @ each.matrix, each.offset) for path, each in remaps.items() if path in signs
    }
    return remaps | signs | both


def _reads_own_bone(constraint: Any) -> bool:
    return bool(constraint.target == constraint.id_data and constraint.subtarget)


def mend_ranges(bone: PoseBone, journal: Journal) -> list[Miss]:
    """Exchange the ends of limits, and the axes that point along X. Give what cannot be mended."""
    for axis in _REVERSED["ROTATION"]:
        _reverse(bone, f"ik_min_{axis}", f"ik_max_{axis}", journal)
    misses = []
    constraints: list[Any] = list(bone.constraints)
    for each in constraints:
        if cause := _obstacle(each):
            cause = f'the constraint "{each.name}" of its bone "{bone.name}" {cause}'
            misses.append(Miss(bone.id_data.name, cause, "Change or delete that", np.inf, "cannot be mirrored"))
        elif each.type in ("LIMIT_LOCATION", "LIMIT_ROTATION"):
            for axis in _REVERSED[each.type.removeprefix("LIMIT_")]:
                _reverse(each, f"min_{axis}", f"max_{axis}", journal)
            if each.type == "LIMIT_LOCATION":
                _reverse(each, "use_min_x", "use_max_x", journal, sign=1)
        elif each.type == "TRANSFORM":
            _mend_transformation(each, journal)
        for name in ("track_axis", "floor_location"):
            if opposite := _OPPOSITE.get(getattr(each, name, "")):
                journal.set(each, name, opposite)
    return misses


def _obstacle(constraint: Any) -> str:
    reads = constraint.type in ("TRANSFORM", "ACTION") and not getattr(constraint, "use_eval_time", False)
    if reads and constraint.target and not _reads_own_bone(constraint):
        return "maps the motion of another object"
    spaces = [constraint.owner_space] * (constraint.type != "ACTION") + [constraint.target_space] * reads
    if constraint.type in RANGED and not set(spaces) <= set(_OWN_SPACES):
        return "has a range that is not in Local Space"
    return "has X as its up axis" if getattr(constraint, "up_axis", "") == "UP_X" else ""


def _reverse(owner: Any, low: str, high: str, journal: Journal, sign: int = -1) -> None:
    ends = {low: getattr(owner, high), high: getattr(owner, low)}
    for name, value in ends.items():
        journal.set(owner, name, value if sign > 0 else -value)


def _mend_transformation(constraint: Any, journal: Journal) -> None:
    read, written = _REVERSED[constraint.map_from], _SUFFIXES[constraint.map_to]
    for axis in read:
        suffix = _SUFFIXES[constraint.map_from]
        _reverse(constraint, f"from_min_{axis}{suffix}", f"from_max_{axis}{suffix}", journal)
    for axis in "xyz":
        ends = f"to_min_{axis}{written}", f"to_max_{axis}{written}"
        if getattr(constraint, f"map_to_{axis}_from").lower() in read:
            _reverse(constraint, *ends, journal, sign=1)
        for name in ends if axis in _REVERSED[constraint.map_to] else ():
            journal.set(constraint, name, -getattr(constraint, name))
