"""Symmetrize the selected part of edited meshes through any plane: cut, mirror and weld."""

import numpy as np
from bpy.types import Object

from ....core import operations, tolerances
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import arrays
from ...data.access import mesh_of
from ...data.selection import edit_mesh, to_world
from ..check import editing
from ..cutting.bisecting import Knife, bisect, remove_behind, selected_elements
from ..geometry import normals, shape_keys
from ..geometry.mapping import in_space_of
from ..journal import Journal
from ..options import WELD_DISTANCE, Options
from . import vertices


def symmetrize(objects: list[Object], plane: Reference, journal: Journal) -> None:
    """Keep the side that the plane's direction points to. A cut cannot be taken back, so every check comes first."""
    objects = [obj for obj in objects if mesh_of(obj).total_vert_sel]
    if not objects:
        raise AnyAxisError("Nothing is selected. Select what to symmetrize")
    mirror, bands = operations.reflection(plane.origin, plane.direction).matrix[None], {}
    vertices.check_copies(objects, 1)
    for obj in objects:
        if not shape_keys.edits_basis(obj):
            raise AnyAxisError(f'"{obj.name}" is cut by the shape that it shows. Make its basis the active shape key')
        shape_keys.check_unlocked(obj, every=True)
        arrays.check_range(in_space_of(arrays.to_array(obj.matrix_world), mirror, obj.name), obj.name)
        points = to_world(obj, arrays.stacked(vert.co for vert in vertices.selected(obj)))
        # What is this near the plane is put on it. There, a vertex and its image are both rounded, twice.
        rounding = 4 * tolerances.STORED * np.abs(points).max()
        bands[obj] = max(min(WELD_DISTANCE, WELD_DISTANCE * np.ptp(points, axis=0).max()), rounding)
        if ((points - plane.origin) @ plane.direction).max() <= bands[obj]:
            raise AnyAxisError(
                f'Nothing of "{obj.name}" is on the side that is kept. Flip the plane, or keep the other side'
            )
    with editing.in_place(objects, journal), normals.as_vectors(objects, journal):
        for obj in objects:
            _cut(obj, plane, bands[obj])
            # Any other vertex is over two bands from its image, and must not be merged with it.
            vertices.move({obj: mirror}, Options(copies=1, weld_distance=bands[obj]), journal)
    for obj in objects:
        if obj.modifiers:
            journal.note("The modifiers of {} are computed anew on the symmetric mesh", obj.name)


def _cut(obj: Object, plane: Reference, band: float) -> None:
    """Remove the selection behind the plane, and leave the rest of it selected."""
    bm = edit_mesh(obj)
    bisected = bisect(bm, selected_elements(bm), Knife.of(obj, plane, band), snap=True)
    for each in remove_behind(bm, bisected):
        each.select = True
    bm.select_flush(True)
