"""Edit bones: joints, roll, envelopes and the shape of bendy bones."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from bpy.types import Armature, Object

from ....core import matrices, tolerances
from ....core.errors import AnyAxisError
from ....core.values import Array, Mask, Matrix4
from ...data import arrays
from ...data.access import armature_of
from ..check import causes
from ..journal import Journal, counted
from .mapping import images

CURVE_OFFSETS = tuple(f"bbone_curve{end}{axis}" for end in ("in", "out") for axis in "xz")
BONE_LENGTHS = ("envelope_distance", "bbone_x", "bbone_z", *CURVE_OFFSETS)
HANDED = ("bbone_curveinx", "bbone_curveoutx", "bbone_rollin", "bbone_rollout")
"""A mirrored bone keeps its Y and its Z, so these change their sign."""
_SHORTEST = 2e-6
"""On leaving Edit Mode, Blender deletes a bone of up to half this length."""


def transform(obj: Object, heads: Mask, tails: Mask, change: Matrix4, journal: Journal) -> None:
    """Transform these heads and tails. A bone that moves whole takes the rest along."""
    armature = armature_of(obj)
    bones, whole = armature.edit_bones, heads & tails
    old = {end: arrays.read(bones, end, 3) for end in ("head", "tail")}
    new = {end: points.copy() for end, points in old.items()}
    for end, rows in (("head", heads), ("tail", tails)):
        new[end][rows] = images(change, old[end][rows], obj.name)
    least = np.maximum(_SHORTEST, 2 * tolerances.EPSILON * np.abs(new["head"]).max(axis=1))
    short = np.linalg.norm(new["tail"] - new["head"], axis=1) <= least
    _refuse(obj, arrays.read(bones, "lock", dtype=bool) & (heads | tails), "is locked. Unlock it")
    _refuse(
        obj, short & (heads | tails), "would have no length, and Blender would delete it. Leave it out of the selection"
    )

    journal.allow(causes.keyed_bones(obj, {bone.name for bone, moves in zip(bones, heads | tails) if moves}, change))

    def scale(name: str, factors: Array) -> None:
        values = arrays.read(bones, name)
        journal.write(armature, bones, name, values, values * factors + 0.0)

    ups = [
        (bone, bone.roll, change[:3, :3] @ arrays.to_array(bone.z_axis)) for bone, moves in zip(bones, whole) if moves
    ]
    for end in old:
        journal.write(armature, bones, end, old[end], new[end])
    scale("roll", np.ones(len(bones)))  # Only so that the journal has the old ones.
    with unmirrored(armature):
        for bone, roll, up in ups:
            bone.align_roll((up / (np.linalg.norm(up) or 1)).tolist())
            bone.roll += math.tau * round((roll - bone.roll) / math.tau)

    if not matrices.is_isometry(change) and (factor := matrices.even_scale(change)) > tolerances.THIN:
        for name, rows in {"head_radius": heads, "tail_radius": tails, **dict.fromkeys(BONE_LENGTHS, whole)}.items():
            scale(name, np.where(rows, factor, 1))
    if not matrices.is_similarity(change) and armature.display_type == "ENVELOPE":
        journal.warn("The envelopes of {} stay round, so they follow only in volume", obj.name)
    if matrices.mirrors(change):
        for name in HANDED:
            scale(name, np.where(whole, -1, 1))


def _refuse(obj: Object, offenders: Mask, cause: str) -> None:
    if offenders.any():
        name = armature_of(obj).edit_bones[int(offenders.argmax())].name
        raise AnyAxisError(counted(f'Bone "{name}" of "{obj.name}" {cause}', int(offenders.sum())))


@contextmanager
def unmirrored(armature: Armature) -> Iterator[None]:
    """Suspend X-Mirror, which also mirrors what Python writes."""
    mirror, armature.use_mirror_x = armature.use_mirror_x, False
    try:
        yield
    finally:
        armature.use_mirror_x = mirror
