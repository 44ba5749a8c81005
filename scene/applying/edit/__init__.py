"""Apply a matrix to the selected parts of the objects in Edit Mode or Pose Mode."""

import bpy
from bpy.types import Context, Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.values import Matrices
from ...data.selection import edited_objects, is_wholly_selected
from ..check import causes, editing
from ..geometry import shape_keys
from ..journal import Journal
from ..options import Options
from ..spaces import motions_for
from . import bone_copies, elements, pose_bones, vertices

_MOVERS = {
    "EDIT_CURVE": elements.move_splines,
    "EDIT_SURFACE": elements.move_splines,
    "EDIT_LATTICE": elements.move_lattice,
    "EDIT_ARMATURE": elements.move_bones,
    "EDIT_CURVES": elements.move_point_geometries,
    "EDIT_POINTCLOUD": elements.move_point_geometries,
    "EDIT_POINT_CLOUD": elements.move_point_geometries,
    "EDIT_GREASE_PENCIL": elements.move_point_geometries,
    "EDIT_GPENCIL": elements.move_old_strokes,
}
MODES = ("EDIT_MESH", "POSE", *_MOVERS)


def move_selection(context: Context, motions: Matrices, options: Options, journal: Journal) -> None:
    """Transform, or copy, the selected elements."""
    objects = edited_objects(context)
    if context.mode != "EDIT_MESH":
        _check_without_mesh(objects, motions, options)
    each = dict(zip(objects, motions_for(objects, motions, options).swapaxes(0, 1)))
    if options.copies and context.mode == "EDIT_ARMATURE":
        bone_copies.add_copies(each, options, journal)
        return
    if options.flip_names and context.mode == "EDIT_ARMATURE":
        journal.finish_with(bpy.ops.armature.flip_names)
    whole = [obj for obj in objects if not options.copies and shape_keys.edits_basis(obj) and is_wholly_selected(obj)]
    placed = [] if context.mode == "POSE" else objects  # Bones make up for an armature that is carried.
    with editing.shown({obj: each[obj][0] for obj in whole}, journal), editing.in_place(placed, journal):
        if context.mode == "EDIT_MESH":
            moved = vertices.move(each, options, journal)
        elif context.mode == "POSE":
            moved = pose_bones.move({obj: each[obj][0] for obj in objects}, options, journal)
        else:
            moved = sum(_MOVERS[context.mode](obj, each[obj][0], journal) for obj in objects) > 0
        if not moved:
            raise AnyAxisError("Nothing is selected. Select what to transform")
    if context.mode != "POSE" and not options.copies:
        journal.allow([miss.with_way_out() for obj in objects for miss in causes.keyed_points(obj)])


def _check_without_mesh(objects: list[Object], motions: Matrices, options: Options) -> None:
    if options.copies and (objects[0].type, objects[0].mode) != ("ARMATURE", "EDIT"):
        raise AnyAxisError("Copies need Object Mode, or Edit Mode of a mesh or an armature. Set Copies to 0")
    if matrices.has_perspective(motions):
        raise AnyAxisError("Only meshes can take perspective. Convert the object to a mesh")
    keyed = [obj for obj in objects if shape_keys.blocks(obj.data)]
    if keyed and options.shape_keys == "ALL":
        raise AnyAxisError(
            f'"{keyed[0].name}": only a mesh can carry all shape keys in Edit Mode. Set Shape Keys to Auto'
        )
