"""Selected control points of curves, surfaces and lattices in Edit Mode."""

from bpy.types import Object

from ....core.errors import AnyAxisError
from ...data import arrays
from ...data.arrays import Array
from ..geometry.points import images, in_space_of
from ..geometry.splines import move_splines
from ..journal import Journal
from ..options import Options


def move(objects: list[Object], motions: Array, options: Options, journal: Journal) -> bool:
    """Transform the selected points."""
    count = 0
    for obj in objects:
        if options.shape_keys == "ALL" and obj.data.shape_keys:
            raise AnyAxisError(
                f'"{obj.name}": only a mesh can carry all shape keys in Edit Mode. Set Shape Keys to Auto'
            )
        change = in_space_of(arrays.to_array(obj.matrix_world), motions[0], obj.name)
        count += (
            _move_lattice(obj, change, journal)
            if obj.type == "LATTICE"
            else move_splines(obj, change, journal, selected=True)
        )
    return bool(count)


def _move_lattice(obj: Object, change: Array, journal: Journal) -> int:
    rows, old = (arrays.read(obj.data.points, "select", dtype=bool), arrays.read(obj.data.points, "co_deform", 3))
    new = old.copy()
    new[rows] = images(change, old[rows], obj.name)
    journal.write(obj.data, lambda: obj.data.points, "co_deform", old, new)
    return int(rows.sum())
