"""Symmetrize the selected part of edited meshes through any plane: cut, mirror and weld."""

from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMVert
from bpy.types import Object

from ....core import operations, tolerances
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Array
from ...data import arrays
from ...data.access import mesh_of
from ...data.selection import edit_mesh, to_world
from ..check import editing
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
                f'Nothing of "{obj.name}" is on the side that is kept, where the arrow points. Flip the plane'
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
    bm, world = edit_mesh(obj), arrays.to_array(obj.matrix_world)
    normal = world[:3, :3].T @ plane.direction
    length = np.linalg.norm(normal)
    origin, normal, band = np.linalg.solve(world[:3, :3], plane.origin - world[:3, 3]), normal / length, band / length

    def heights(verts: list[BMVert]) -> Array:
        return (arrays.stacked(vert.co for vert in verts) - origin) @ normal

    chosen: list[Any] = [each for each in (*bm.verts, *bm.edges, *bm.faces) if each.select]
    place = {"plane_co": origin.tolist(), "plane_no": normal.tolist()}
    pieces: list[Any] = bmesh.ops.bisect_plane(bm, geom=chosen, dist=band, use_snap_center=True, **place)["geom"]
    verts = [each for each in pieces if isinstance(each, BMVert)]
    behind = {vert for vert, height in zip(verts, heights(verts)) if height < -band}
    gone = [each for each in pieces if not behind.isdisjoint(getattr(each, "verts", (each,)))]
    for each in gone:
        each.select = False
    bmesh.ops.delete(bm, geom=[each for each in gone if isinstance(each, bmesh.types.BMFace)], context="FACES")
    wires = [
        each for each in gone if each.is_valid and getattr(each, "is_wire", False) and not isinstance(each, BMVert)
    ]
    bmesh.ops.delete(bm, geom=wires, context="EDGES")
    bmesh.ops.delete(bm, geom=[vert for vert in behind if vert.is_valid and not vert.link_edges], context="VERTS")
    for each in set(pieces).difference(gone):
        if each.is_valid:
            each.select = True
    bm.select_flush(True)
