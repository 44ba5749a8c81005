"""Selected bones in Pose Mode."""

from typing import Any

import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.channels import LOCATION
from ....core.errors import AnyAxisError
from ...data import arrays
from ...data.arrays import Array
from ...data.channels import Batch
from ...data.selection import selected_bones
from .. import channels
from ..check import landing
from ..geometry.points import in_space_of
from ..journal import Journal
from ..options import Options


def move(objects: list[Object], motions: Array, options: Options, journal: Journal) -> bool:
    """Move and turn the selected bones, parents before their children."""
    if not matrices.is_rigid(motions[0]):
        raise AnyAxisError(
            "Pose bones can only be moved and rotated. Mirror, scale or shear the armature in Object or Edit Mode"
        )
    rigs = [_Rig(obj, bones, motions[0]) for obj in objects if (bones := selected_bones(obj))]
    for rig in rigs:
        rig.place(journal)
    for rig in rigs:
        for row in rig.strays():
            raise landing.overridden(rig.bones[row])
    return bool(rigs)


class _Rig:
    def __init__(self, obj: Object, bones: list[Any], motion: Array) -> None:
        self.obj, self.bones = obj, bones
        rows = np.array([obj.pose.bones.find(bone.name) for bone in bones])
        self.batch = Batch(obj.pose.bones, bones, lambda _count: rows)
        world = arrays.to_array(obj.matrix_world)
        self.change = in_space_of(world, motion, obj.name)
        if not matrices.is_rigid(self.change):
            raise AnyAxisError(f'"{obj.name}" is scaled unevenly, so its bones would need shear. Apply its scale')
        self.before = self.batch.matrices("matrix")
        self.reach = (
            np.abs(self.before[:, :3, 3]).max() + np.abs(self.change[:3, 3]).max() + max(bone.length for bone in bones)
        )

    def strays(self) -> Array:
        arrays.update()
        actual = self.batch.matrices("matrix")
        return np.flatnonzero(landing.strays(actual, self.change[None], self.before, lambda _: (1, 4e-6 * self.reach)))

    def place(self, journal: Journal) -> None:
        depths = np.array([len(bone.parent_recursive) for bone in self.bones])
        done = -1
        while len(pending := [row for row in self.strays() if depths[row] > done]):
            done = depths[pending].min()
            self._place(np.array([row for row in pending if depths[row] == done]), journal)

    def _place(self, rows: Array, journal: Journal) -> None:
        old = self.batch.channels(rows.tolist())[rows]
        wanted = [
            self.obj.convert_space(
                pose_bone=self.bones[row],
                matrix=arrays.to_matrix(self.change @ self.before[row]),
                from_space="POSE",
                to_space="LOCAL",
            )
            for row in rows
        ]
        local = arrays.to_array(wanted) @ matrices.inverted_placements(old.matrices())
        new, exact = old.moved(local, np.zeros(len(rows)))
        still = np.abs(new.values - old.values)[:, LOCATION] <= 2e-6 * self.reach
        new.values[:, LOCATION][still] = old.values[:, LOCATION][still]
        for at, row in enumerate(rows):
            bone = self.bones[row]
            if not exact[at]:
                raise AnyAxisError(
                    f'Bone "{bone.name}" would need shear, as it or its parent is scaled unevenly. Clear that scale'
                )
            if bone.bone.use_connect and not still[at].all():
                raise AnyAxisError(
                    f'Bone "{bone.name}" is connected to its parent, so its head cannot move. '
                    "Use an axis through its head, or select its parent too"
                )
        channels.check_held(self.batch, rows, old, new)
        channels.put(self.batch, rows, old, new, journal)
