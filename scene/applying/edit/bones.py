"""Selected joints and bones of armatures in Edit Mode."""

import math

import numpy as np
from bpy.types import Object

from ....core.errors import AnyAxisError
from ...data import arrays
from ...data.arrays import Array
from ...data.selection import selected_joints
from ..geometry.points import images, in_space_of
from ..journal import Journal
from ..options import Options


def move(objects: list[Object], motions: Array, options: Options, journal: Journal) -> bool:
    """Transform the selected heads and tails. A bone that moves whole takes its roll along."""
    return any([_move(obj, motions[0], journal) for obj in objects])  # noqa: C419  Each must run.


def _move(obj: Object, motion: Array, journal: Journal) -> bool:
    armature, bones = obj.data, obj.data.edit_bones
    heads, tails = selected_joints(armature)
    if not (heads | tails).any():
        return False
    change = in_space_of(arrays.to_array(obj.matrix_world), motion, obj.name)
    old = {end: arrays.read(bones, end, 3) for end in ("head", "tail")}
    new = {end: points.copy() for end, points in old.items()}
    for end, rows in (("head", heads), ("tail", tails)):
        new[end][rows] = images(change, old[end][rows], obj.name)
    short = np.linalg.norm(new["tail"] - new["head"], axis=1) <= 2e-6 * np.maximum(
        1, np.abs(new["head"]).max(axis=1) / 8
    )
    for rows, cause in (
        (arrays.read(bones, "lock", dtype=bool), "is locked. Unlock it"),
        (short, "would have no length, and Blender would delete it. Leave it out of the selection"),
    ):
        for row in np.flatnonzero(rows & (heads | tails)).tolist():
            raise AnyAxisError(f'Bone "{bones[row].name}" of "{obj.name}" {cause}')

    whole = [(bone, bone.roll, change[:3, :3] @ bone.z_axis) for bone, moves in zip(bones, heads & tails) if moves]
    for end in old:
        journal.write(armature, lambda: armature.edit_bones, end, old[end], new[end])
    rolls = arrays.read(bones, "roll")
    journal.write(armature, lambda: armature.edit_bones, "roll", rolls, rolls)
    mirror, armature.use_mirror_x = armature.use_mirror_x, False
    try:
        for bone, roll, up in whole:
            bone.align_roll((up / (np.linalg.norm(up) or 1)).tolist())
            bone.roll += math.tau * round((roll - bone.roll) / math.tau)
    finally:
        armature.use_mirror_x = mirror
    return True
