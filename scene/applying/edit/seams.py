"""Close the seams between parts of an edited mesh."""

from collections import defaultdict

import bmesh
import bpy
import numpy as np
from bmesh.types import BMFace, BMVert
from bpy.types import Object
from mathutils.bvhtree import BVHTree

from ....core import tolerances
from ...data import arrays, units
from ...data.neighbors import tree_of
from ...data.selection import edit_mesh, to_world
from ..journal import Journal

_CRACK = 0.01
"""A gap narrower than this share of the edge beside it looks closed, and is not."""


def weld(obj: Object, parts: list[list[BMVert]], distance: float, journal: Journal) -> None:
    """Merge where equally long lists of vertices meet each other, never within one. The earlier vertex stays."""
    bm, merged = edit_mesh(obj), _merges(obj, parts, distance)
    parts_at: dict[BMVert, set[int]] = defaultdict(set)
    for number, part in enumerate(parts):
        for vert in part:
            parts_at[merged.get(vert, vert)].add(number)
    walls = _inner_walls(_back_to_back(merged))
    rims = {edge for face in walls for edge in face.edges}
    bmesh.ops.delete(bm, geom=[*walls], context="FACES_ONLY")
    bmesh.ops.weld_verts(bm, targetmap=merged)  # type: ignore[arg-type]
    bmesh.ops.delete(bm, geom=[edge for edge in rims if edge.is_valid and edge.is_wire], context="EDGES")
    for vert in merged.values():
        if vert.is_valid:
            vert.select = True
    bm.select_flush(True)
    if len(parts_at) == len(parts[0]):
        journal.note("The copies lie on {} itself, so Weld has merged them into it", obj.name)
    if (width := _widest_crack(obj, parts_at)) is not None:
        cause = "its sides lie too far apart, or have different vertices"
        journal.warn(
            f"Weld left a crack in {{}}, up to {units.length(bpy.context.scene, width)} wide: {cause}", obj.name
        )


def _merges(obj: Object, parts: list[list[BMVert]], distance: float) -> dict[BMVert, BMVert]:
    """For each vertex that goes, the one that stays. The best pairs choose first, so none takes another's partner."""
    verts, size = [vert for part in parts for vert in part], len(parts[0])
    points = to_world(obj, arrays.stacked(vert.co for vert in verts))
    distance = max(distance, tolerances.STORED * np.abs(points).max())
    points -= points.mean(axis=0)
    tree, kept = tree_of(points), list(range(len(verts)))
    for start in range(size, len(verts), size):
        pairs = [
            (other % size != row % size, gap, row, kept[other])  # A vertex's own original comes before a nearer one.
            for row, point in enumerate(points[start : start + size].tolist(), start)
            for _, other, gap in tree.find_range(point, distance)
            if other < start
        ]
        taken = set()
        for _, _, row, partner in sorted(pairs):
            if kept[row] == row and partner not in taken:
                kept[row] = partner
                taken.add(partner)
    return {verts[row]: verts[other] for row, other in enumerate(kept) if other != row}


def _back_to_back(merged: dict[BMVert, BMVert]) -> set[BMFace]:
    """The faces that would lie on another that faces the other way."""
    seam = {*merged, *merged.values()}
    places = defaultdict(list)
    for face in {face for vert in seam for face in vert.link_faces}:
        if seam.issuperset(face.verts):
            face.normal_update()
            places[frozenset(merged.get(vert, vert) for vert in face.verts)].append(face)
    return {
        face for faces in places.values() for face in faces if any(face.normal.dot(each.normal) < 0 for each in faces)
    }


def _inner_walls(faces: set[BMFace]) -> list[BMFace]:
    """Those of the faces that only close off what stays. A sheet with a free edge is itself what shows."""
    walls, unseen = [], set(faces)
    while unseen:
        part = [unseen.pop()]
        for face in part:
            beside = {other for edge in face.edges if edge.is_manifold for other in edge.link_faces} & unseen
            part += beside
            unseen -= beside
        edges = {edge for face in part for edge in face.edges}
        is_held = any(other not in faces for edge in edges for other in edge.link_faces)
        if is_held and not any(edge.is_boundary for edge in edges):
            walls += part
    return walls


def _widest_crack(obj: Object, parts_at: dict[BMVert, set[int]]) -> float | None:
    """The widest gap between an open edge and an open vertex of another part that all but touch; None if none do."""
    verts = [vert for vert in parts_at if vert.is_valid and vert.is_boundary]
    row_of = {vert: row for row, vert in enumerate(verts)}
    touching = {edge for vert in verts for edge in vert.link_edges}
    edges = [edge for edge in touching if edge.is_boundary and all(end in row_of for end in edge.verts)]
    lines = [[row_of[end] for end in edge.verts] for edge in edges]
    if not lines:
        return None
    points = to_world(obj, arrays.stacked(vert.co for vert in verts))
    points -= points.mean(axis=0)
    reaches = _CRACK * np.linalg.norm(np.diff(points[lines], axis=1), axis=2).ravel()
    parts_along = [
        set.intersection(*(parts_at[vert] for vert in edge.link_faces[0].verts if vert in parts_at)) for edge in edges
    ]
    tree = BVHTree.FromPolygons(points.tolist(), [(first, last, last) for first, last in lines])
    furthest = float(reaches.max())
    gaps = [
        gap
        for vert, point in zip(verts, points.tolist())
        for _, _, line, gap in tree.find_nearest_range(point, furthest)
        if gap <= reaches[line] and parts_at[vert].isdisjoint(parts_along[line])
    ]
    return max(gaps, default=None)
