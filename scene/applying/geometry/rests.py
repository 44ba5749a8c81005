"""The rest pose of a whole armature, in Object Mode."""

import bpy
from bpy.types import Armature, Object

from ....core import matrices
from ....core.values import Matrices, Matrix4, normalized
from ...data import arrays
from ...data.access import armature_of
from ...data.selection import select_only
from ...data.side_names import set_names
from ..journal import Journal
from .bones import BONE_LENGTHS, HANDED, unmirrored


def bake(users: list[Object], change: Matrix4, journal: Journal) -> dict[str, Matrix4]:
    """Transform the armature of some objects. Give, for each bone, the change in its own coordinates.

    No transform gives the bones back bit for bit. So until all checks have passed, a copy stands in.
    """
    armature = armature_of(users[0])
    stand_in = armature.copy()
    journal.undo_with(lambda: bpy.data.armatures.remove(stand_in))
    _transform(stand_in, change)
    for obj in users:
        journal.set(obj, "data", stand_in)

    def finish() -> None:
        _transform(armature, change)
        set_names(dict(zip(armature.bones, stand_in.bones.keys())))  # The sides may have been flipped meanwhile.
        for obj in users:
            obj.data = armature
        bpy.data.armatures.remove(stand_in)

    journal.finish_with(finish)
    own = matrices.inverted_placements(_rests(stand_in)) @ change @ _rests(armature)
    return {bone.name: each for bone, each in zip(armature.bones, own)}


def _rests(armature: Armature) -> Matrices:
    return arrays.read(armature.bones, "matrix_local", 16).astype(float).reshape(-1, 4, 4).transpose(0, 2, 1)


def _transform(armature: Armature, change: Matrix4) -> None:
    """Which lengths Blender scales differs between its versions, so all are set here."""
    lengths = {name: arrays.read(armature.bones, name) for name in ("head_radius", "tail_radius", *BONE_LENGTHS)}
    if matrices.mirrors(change):
        _mirror(armature, change)
    else:
        armature.transform(arrays.to_matrix(change))
    for name, values in lengths.items():
        arrays.write(armature.bones, name, values * matrices.even_scale(change))
    for name in HANDED if matrices.mirrors(change) else ():
        arrays.write(armature.bones, name, -arrays.read(armature.bones, name))
    armature.update_tag()


def _mirror(armature: Armature, change: Matrix4) -> None:
    """Each bone keeps its Y and its Z. Only Edit Mode can set a roll, so an object is made to enter that."""
    context, holder = bpy.context, bpy.data.objects.new("Any Axis", armature)
    selected, active = list(context.view_layer.objects.selected), context.view_layer.objects.active
    ups = dict(zip(armature.bones.keys(), _rests(armature)[:, :3, 2] @ change[:3, :3].T))
    try:
        context.scene.collection.objects.link(holder)
        select_only([holder], holder)
        bpy.ops.object.mode_set(mode="EDIT")
        with unmirrored(armature):
            for end in ("head", "tail"):
                arrays.write(
                    armature.edit_bones, end, matrices.mapped(change, arrays.read(armature.edit_bones, end, 3))
                )
            for bone in armature.edit_bones:
                bone.align_roll(normalized(ups[bone.name]).tolist())
        bpy.ops.object.mode_set(mode="OBJECT")
    finally:
        bpy.data.objects.remove(holder)
        select_only(selected, active)
