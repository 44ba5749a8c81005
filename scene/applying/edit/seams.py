"""Close the seams between parts of an edited mesh."""

from collections import defaultdict

import bmesh
import numpy as np
from bmesh.types import BMFace, BMVert
from bpy.types import Object

from ....core import tolerances
from ...data import arrays
from ...data.neighbors import tree_of
from ...data.selection import edit_mesh, to_world


def weld(obj: Object, parts: list[list[BMVert]], distance: float) -> None:
    """Merge where equally long lists of vertices meet each other, never within one. The earlier vertex stays."""
    bm, merged = edit_mesh(obj), _merges(obj, parts, distance)
    buried = _buried(merged)
    rims = {edge for face in buried for edge in face.edges}
    bmesh.ops.delete(bm, geom=[*buried], context="FACES_ONLY")
    bmesh.ops.weld_verts(bm, targetmap=merged)  # type: ignore[arg-type]
    bmesh.ops.delete(bm, geom=[edge for edge in rims if edge.is_valid and edge.is_wire], context="EDGES")
    for vert in merged.values():
        if vert.is_valid:
            vert.select = True
    bm.select_flush(True)


def _merges(obj: Object, parts: list[list[BMVert]], distance: float) -> dict[BMVert, BMVert]:
    verts, size = [vert for part in parts for vert in part], len(parts[0])
    points = to_world(obj, arrays.stacked(vert.co for vert in verts))
    distance = max(distance, tolerances.STORED * np.abs(points).max())
    points -= points.mean(axis=0)
    tree, kept = tree_of(points), list(range(len(verts)))
    taken: set[tuple[int, int]] = set()  # A kept vertex, and a part that has been merged into it.
    for row, point in enumerate(points[size:].tolist(), size):
        part = row // size
        near = [
            (other % size != row % size, gap, kept[other])  # Of several in one place, its own original comes first.
            for _, other, gap in tree.find_range(point, distance)
            if other // size < part and (kept[other], part) not in taken
        ]
        if near:
            kept[row] = min(near)[2]
            taken.add((kept[row], part))
    return {verts[row]: verts[other] for row, other in enumerate(kept) if other != row}


def _buried(merged: dict[BMVert, BMVert]) -> list[BMFace]:
    """The faces that would lie back to back with another."""
    seam = {*merged, *merged.values()}
    places = defaultdict(list)
    for face in {face for vert in seam for face in vert.link_faces}:
        if seam.issuperset(face.verts):
            face.normal_update()
            places[frozenset(merged.get(vert, vert) for vert in face.verts)].append(face)
    return [
        face for faces in places.values() for face in faces if any(face.normal.dot(each.normal) < 0 for each in faces)
    ]
