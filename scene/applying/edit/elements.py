"""The selected elements of everything but meshes, in Edit Mode. Each function says whether anything was selected."""

from typing import Any

from bpy.types import Object

from ....core.errors import AnyAxisError
from ....core.values import Matrix4
from ...data import arrays
from ...data.access import armature_of, lattice_of
from ...data.point_geometry import edited_geometries
from ...data.selection import selected_joints, selected_strokes
from ..geometry import attributes, bones, shape_keys, splines
from ..geometry.mapping import images, in_space_of
from ..journal import Journal


def _change(obj: Object, motion: Matrix4) -> Matrix4:
    return in_space_of(arrays.to_array(obj.matrix_world), motion, obj.name)


def move_splines(obj: Object, motion: Matrix4, journal: Journal) -> bool:
    shape_keys.check_unlocked(obj, every=False)
    return bool(splines.transform(obj, _change(obj, motion), journal, selected=True))


def move_lattice(obj: Object, motion: Matrix4, journal: Journal) -> bool:
    shape_keys.check_unlocked(obj, every=False)
    lattice = lattice_of(obj)
    rows, old = arrays.read(lattice.points, "select", dtype=bool), arrays.read(lattice.points, "co_deform", 3)
    new = old.copy()
    new[rows] = images(_change(obj, motion), old[rows], obj.name)
    journal.write(lattice, lattice.points, "co_deform", old, new)
    return bool(rows.any())


def move_bones(obj: Object, motion: Matrix4, journal: Journal) -> bool:
    heads, tails = selected_joints(armature_of(obj))
    if (heads | tails).any():
        bones.transform(obj, heads, tails, _change(obj, motion), journal)
    return bool((heads | tails).any())


def move_point_geometries(obj: Object, motion: Matrix4, journal: Journal) -> bool:
    moved = False
    for part in edited_geometries(obj):
        chosen = part.selected()
        if any(rows.any() for rows in chosen.values()):
            attributes.transform(part, in_space_of(part.world, motion, obj.name), chosen, journal)
            moved = True
    return moved


def move_old_strokes(obj: Any, motion: Matrix4, journal: Journal) -> bool:
    """Grease Pencil before 4.3, whose points are not attributes yet."""
    found = selected_strokes(obj)
    for layer, points, rows in found:
        if layer.parent:
            raise AnyAxisError(f'The layer "{layer.info}" of "{obj.name}" has a parent of its own. Clear it')
        old = arrays.read(points, "co", 3)
        new, world = old.copy(), arrays.to_array(obj.matrix_world @ layer.matrix_layer)
        new[rows] = images(in_space_of(world, motion, obj.name), old[rows], obj.name)
        journal.write(obj.data, points, "co", old, new)
    return bool(found)
