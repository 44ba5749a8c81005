"""Copies of the selected edit bones. Blender's own Duplicate gives them their parents and constraints."""

import math
from contextlib import ExitStack
from typing import Any

import bpy
import numpy as np
from bpy.types import EditBone, Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.values import Mask, Matrices, Matrix4
from ...data import arrays
from ...data.access import armature_of
from ...data.selection import outside_edit_mode, selected_joints
from ...data.side_names import flip_name
from .. import sides
from ..geometry import bones
from ..geometry.mapping import in_space_of
from ..journal import Journal
from ..options import MAX_COPIES, Options, check_amount

_FLAGS = ("select", "select_head", "select_tail")
_HANDED_LIMITS = {"LIMIT_ROTATION": "yz", "LIMIT_LOCATION": "x"}
"""A mirrored bone keeps its Y and its Z, so it turns the other way about those, and moves the other way along X."""


def add_copies(motions: dict[Object, Matrices], options: Options, journal: Journal) -> None:
    """Add a copy of the wholly selected bones for each matrix, and select the copies in their place."""
    chosen = {obj: np.logical_and(*selected_joints(armature_of(obj))) for obj in motions}
    count = sum(int(rows.sum()) for rows in chosen.values())
    if not count:
        raise AnyAxisError("No whole bone is selected. Select the bones to copy")
    check_amount(count * options.copies, MAX_COPIES, "bones")
    mirrored: list[tuple[Object, set[str]]] = []
    with ExitStack() as stack:
        for obj in motions:
            stack.enter_context(bones.unmirrored(armature_of(obj)))
            _remember(obj, journal)
        for step in journal.each(range(options.copies)):
            mirrors = bool(matrices.mirrors(next(iter(motions.values()))[step]))
            flips = options.flip_names and mirrors
            counts = {obj: _select(obj, rows) for obj, rows in chosen.items()}
            bpy.ops.armature.duplicate(do_flip_names=flips)
            for obj, first in counts.items():
                names = _place(obj, first, motions[obj][step], flips, journal)
                if mirrors:
                    mirrored.append((obj, names))
    if mirrored:
        journal.finish_with(lambda: _mirror_constraints(mirrored, options.flip_names, journal))
    for obj, rows in chosen.items():
        _select(obj, np.arange(len(armature_of(obj).edit_bones)) >= len(rows))


def _remember(obj: Object, journal: Journal) -> None:
    edit_bones = armature_of(obj).edit_bones
    count, flags = len(edit_bones), {flag: arrays.read(edit_bones, flag, dtype=bool) for flag in _FLAGS}

    def take_back() -> None:
        for bone in edit_bones[count:]:
            edit_bones.remove(bone)
        for flag, values in flags.items():
            arrays.write(edit_bones, flag, values)

    journal.undo_with(take_back)


def _select(obj: Object, rows: Mask) -> int:
    """Select just these of the first bones; return how many bones there are."""
    edit_bones = armature_of(obj).edit_bones
    for flag in _FLAGS:
        arrays.write(edit_bones, flag, np.pad(rows, (0, len(edit_bones) - len(rows))))
    return len(edit_bones)


def _place(obj: Object, first: int, motion: Matrix4, flips: bool, journal: Journal) -> set[str]:
    """Transform the bones from the `first` on, and return their names."""
    edit_bones = armature_of(obj).edit_bones
    rows, copies = np.arange(len(edit_bones)) >= first, edit_bones[first:]
    if not copies:
        return set()
    arrays.write(edit_bones, "lock", arrays.read(edit_bones, "lock", dtype=bool) & ~rows)
    bones.transform(obj, rows, rows, in_space_of(arrays.to_array(obj.matrix_world), motion, obj.name), journal)
    names = {bone.name for bone in copies}
    for bone in copies if flips else ():
        _flip_parent(bone, names, edit_bones)
    return names


def _mirror_constraints(mirrored: list[tuple[Object, set[str]]], flips: bool, journal: Journal) -> None:
    with outside_edit_mode():  # In Edit Mode, a change to a constraint makes Blender drop those of new bones.
        for obj, names in mirrored:
            for bone in (obj.pose.bones[name] for name in names):
                _mirror_limits(bone)
                for constraint in bone.constraints if flips else ():
                    sides.flip_targets(constraint, (), journal, kept_bones=names)


def _flip_parent(bone: EditBone, copies: set[str], edit_bones: Any) -> None:
    if bone.parent and bone.parent.name not in copies:
        other = edit_bones.get(flip_name(bone.parent.name))
        if other and other.name not in copies:
            bone.parent = other


def _mirror_limits(bone: Any) -> None:
    for axis in "yz":
        _reverse(bone, f"ik_min_{axis}", f"ik_max_{axis}")
    for constraint in bone.constraints:
        if constraint.type == "IK":
            constraint.pole_angle = math.remainder(math.pi - constraint.pole_angle, math.tau)
        for axis in _HANDED_LIMITS.get(constraint.type, "") if constraint.owner_space == "LOCAL" else "":
            _reverse(constraint, f"min_{axis}", f"max_{axis}")
            if constraint.type == "LIMIT_LOCATION":
                constraint.use_min_x, constraint.use_max_x = constraint.use_max_x, constraint.use_min_x


def _reverse(owner: Any, least: str, most: str) -> None:
    low, high = getattr(owner, least), getattr(owner, most)
    setattr(owner, least, -high)
    setattr(owner, most, -low)
