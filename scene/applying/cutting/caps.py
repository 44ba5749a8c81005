"""Close the openings that a cut leaves, with faces that keep the holes in them open."""

import itertools
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMLoop, BMVert
from mathutils.geometry import delaunay_2d_cdt

from ....core.mesh.components import connected_components
from ....core.reference import Reference
from ....core.values import Array, Indices, Mask
from ...data import arrays
from ...data.neighbors import tree_of
from ..geometry.normals import AS_VECTORS
from .bisecting import Knife

_SAME_PLACE = 4
"""Two loose faces that share an edge are cut at points that are within this many bands of each other."""


@dataclass(eq=False)
class _Outline:
    """Connected edges round an opening, as rows of their two points. They run as the face that closes it would."""

    edges: Indices
    area: float
    """It is signed: an outline and a hole in it run opposite ways."""
    holes: list["_Outline"] = field(default_factory=list)


def close(bm: BMesh, seam: set[BMVert], knife: Knife) -> bool:
    """Fill the open edges among the vertices of a seam. Return whether all of them could be closed."""
    # A face without area leaves an edge without length, which no fill would meet.
    bmesh.ops.collapse(bm, edges=[edge for edge in _open_edges(seam) if edge.calc_length() <= knife.band])
    rim = [edge.link_loops[0] for edge in _open_edges(seam)]
    if not rim:
        return True
    bm.verts.index_update()
    verts = sorted({vert for loop in rim for vert in loop.edge.verts}, key=lambda vert: vert.index)
    row_of = {vert: row for row, vert in enumerate(verts)}
    points = arrays.stacked(vert.co for vert in verts) @ Reference.of(knife.origin, knife.normal).frame[:3, :3]
    points -= points.mean(axis=0)
    edges = np.array(sorted((row_of[loop.link_loop_next.vert], row_of[loop.vert]) for loop in rim))
    edges = _joined(edges, points, _SAME_PLACE * knife.band)

    outlines, is_closed = _outlines(edges, points[:, :2])
    corner_at = {row_of[corner.vert]: corner for loop in rim for corner in (loop, loop.link_loop_next)}
    for outline in _nested(outlines, points[:, :2], bm):
        polygons = _filling(outline, points[:, :2])
        is_closed &= bool(polygons)
        for polygon in polygons:
            _add_face(bm, [corner_at[row] for row in polygon])
    return is_closed


def _open_edges(seam: set[BMVert]) -> list[BMEdge]:
    touching = dict.fromkeys(edge for vert in seam if vert.is_valid for edge in vert.link_edges)
    return [edge for edge in touching if edge.is_boundary and seam.issuperset(edge.verts)]


def _joined(edges: Indices, points: Array, distance: float) -> Indices:
    """The edges, with loose ends that are in one place made one. An import has those at each sharp edge."""
    ends = np.flatnonzero(np.bincount(edges.ravel()) % 2)
    tree = tree_of(points[ends])
    near = [(row, ends[other]) for row in ends for _, other, _ in tree.find_range(points[row].tolist(), distance)]
    joined = _components(len(points), np.array(near, int).reshape(-1, 2))[edges]
    counts = Counter(map(tuple, joined.tolist()))
    # An edge that is there in both directions lies between two faces, and one of no length is its own reverse.
    return np.array([edge for edge in counts if counts[edge] > counts[edge[::-1]]], int).reshape(-1, 2)


def _components(count: int, pairs: Indices) -> Indices:
    return connected_components(count, pairs.min(axis=1), pairs.max(axis=1), pairs[:, 0] != pairs[:, 1])


def _outlines(edges: Indices, points: Array) -> tuple[list[_Outline], bool]:
    """The closed outlines, and whether there are no others."""
    labels = _components(len(points), edges)[edges[:, 0]]
    is_end = np.bincount(edges.ravel()) % 2 == 1
    groups = [edges[labels == label] for label in np.unique(labels)]
    closed = [_Outline(group, _area(points[group])) for group in groups if not is_end[group].any()]
    return closed, len(closed) == len(groups)


def _area(segments: Array) -> float:
    """The signed area within (n, 2, 2) segments, by the shoelace formula."""
    return float(np.linalg.det(segments).sum() / 2)


def _nested(outlines: list[_Outline], points: Array, bm: BMesh) -> list[_Outline]:
    """The outer outlines, each with its holes.

    An outline in another is a hole, unless it runs the same way: then one solid is sunk into another. That can be
    told only where the faces agree on which side is outside.
    """
    outlines = sorted(outlines, key=lambda outline: -abs(outline.area))
    lows, highs = (np.array([end(points[each.edges], axis=(0, 1)) for each in outlines]) for end in (np.min, np.max))
    is_oriented = len(outlines) < 2 or all(edge.is_contiguous for edge in bm.edges if edge.is_manifold)
    outer: list[_Outline] = []
    for row, outline in enumerate(outlines):
        boxes = np.flatnonzero(((lows[:row] <= lows[row]) & (highs[:row] >= highs[row])).all(axis=1))
        own = points[outline.edges[:, 0]]
        around = [outlines[other] for other in boxes if _are_inside(own, points[outlines[other].edges]).all()]
        if around and around[-1] in outer and not (is_oriented and around[-1].area * outline.area > 0):
            around[-1].holes.append(outline)
        else:
            outer.append(outline)
    return outer


def _are_inside(places: Array, segments: Array) -> Mask:
    """For a few of the places, whether a ray along X crosses the segments an odd number of times."""
    x, y = places[:: len(places) // 32 + 1].T[:, :, None]
    (x0, y0), (x1, y1) = segments.transpose(1, 2, 0)
    is_ahead = ((x0 - x) * (y1 - y0) + (y - y0) * (x1 - x0)) * (y1 - y0) > 0
    return (((y0 > y) != (y1 > y)) & is_ahead).sum(axis=1) % 2 == 1


def _filling(outline: _Outline, points: Array) -> list[list[int]]:
    """The rows of the corners of faces that fill an outline; none if it crosses itself.

    Blender's own fill gives up on some slivers and wherever an outline touches itself, so this is a constrained
    Delaunay triangulation. Its arithmetic is exact. An outline with nothing in it gets one face.
    """
    edges = np.concatenate([each.edges for each in (outline, *outline.holes)])
    rows, constraints = np.unique(edges, return_inverse=True)
    sides = [(start, end) for start, end in constraints.reshape(-1, 2).tolist()]
    _, _, triangles, sources, _, _ = delaunay_2d_cdt(points[rows].tolist(), sides, [], 0, 0.0)
    if any(len(each) != 1 for each in sources):
        return []
    following = dict(edges.tolist())
    if not outline.holes and len(following) == len(edges) == len(rows):
        ring = [int(edges[0, 0])]
        while len(ring) < len(edges):
            ring.append(following[ring[-1]])
        return [ring]
    step = 1 if outline.area > 0 else -1
    corners = [[int(rows[sources[corner][0]]) for corner in triangle[::step]] for triangle in triangles]
    return _enclosed(corners, {frozenset(edge) for edge in edges.tolist()})


def _enclosed(triangles: list[list[int]], rim: set[frozenset[int]]) -> list[list[int]]:
    """The triangles that are an odd number of the rim's edges away from the outside; none if they miss an edge."""
    sides = [[frozenset(pair) for pair in itertools.combinations(triangle, 2)] for triangle in triangles]
    beside = defaultdict(list)
    for row, three in enumerate(sides):
        for side in three:
            beside[side].append(row)
    if not rim <= beside.keys():
        return []
    is_inside = {rows[0]: side in rim for side, rows in beside.items() if len(rows) == 1}
    reached = list(is_inside)
    for row in reached:
        for side in sides[row]:
            for other in beside[side]:
                if other not in is_inside:
                    is_inside[other] = is_inside[row] != (side in rim)
                    reached.append(other)
    return [triangle for row, triangle in enumerate(triangles) if is_inside[row]]


def _add_face(bm: BMesh, corners: list[BMLoop]) -> None:
    """A face at the corners of other faces, with their UVs and their commonest material. It is shaded flat."""
    verts = [corner.vert for corner in corners]
    if bm.faces.get(verts) is not None:
        return
    face = bm.faces.new(verts)
    face.material_index = statistics.mode(corner.face.material_index for corner in corners)
    face.normal_update()
    for loop, corner in zip(list(face.loops), corners):
        loop.copy_from(corner)
    for name, layer in bm.loops.layers.float_vector.items():
        if name in (AS_VECTORS, "custom_normal"):
            for loop in face.loops:
                loop[layer] = face.normal
