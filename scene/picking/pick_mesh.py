"""One geometry with its BVH tree: ray casts, and the triangles near the pick ray."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from bpy.types import Object
from mathutils.bvhtree import BVHTree

from ...core import tolerances
from ...core.matrices import cross, dot
from ...core.mesh.adjacency import Adjacency
from ...core.values import Array, Indices, Matrix4, Points, Vector3
from ..data import arrays, compat, evaluated
from ..data.selection import edit_mesh
from .hover import HoverKind
from .mesh_features import adjacency_of, recognizer_for
from .pick_cone import PickCone

_NO_ADJACENCY, _NO_FACES = Adjacency.of_lines(np.empty((0, 2), np.int32)), np.empty(0, np.int32)
_LIGHT_MESH = 1500
"""Up to so many triangles, looking at all is quicker than asking the tree."""
_HEAVY_TREE = 20_000
"""From so many triangles on, Blender builds the tree from its own data where it can."""
_ENOUGH = 60
"""Of a dense mesh, so many faces nearest to the ray hold all that could be snapped to."""
_MARCH_STEPS, _GATHERINGS, _LAYERS = 200, 6, 16


class PickMesh:
    """Its coordinates are the object's own, after a `distortion`. Edges and points without a face are `loose`."""

    def __init__(self, shown: Object, distortion: Matrix4, *, without_selected: bool = False) -> None:
        points, adjacency, self._faces, self.point_kind = _read(shown, without_selected)
        is_sound = len(points) and np.isfinite(points).all()
        self.recognizer = recognizer_for(points, adjacency, distortion) if is_sound else None
        if self.recognizer is None:
            return
        mesh = self.recognizer.mesh
        self.loose_edges = np.flatnonzero((mesh.edge_triangles[:, 0] < 0) & mesh.is_real)
        self.loose_points = mesh.lone_vertices()
        low, high = np.array([(column.min(), column.max()) for column in mesh.points.T]).T
        self._box = (low + high)[None] / 2, (high - low)[None] / 2

        is_as_stored = shown.type == "MESH" and (distortion == np.eye(4)).all()
        self._tree_has_faces = is_as_stored and len(mesh.triangles) >= _HEAVY_TREE and _is_whole(shown, len(points))
        if self._tree_has_faces:
            self._tree = BVHTree.FromObject(shown.original, compat.depsgraph())
        else:
            self._tree = BVHTree.FromPolygons(_tuples(mesh.points), _tuples(mesh.triangles), all_triangles=True)

    def _triangles_of(self, faces: Iterable[int]) -> Indices:
        wanted = np.array(sorted(faces), self._faces.dtype)
        firsts, lasts = np.searchsorted(self._faces, wanted), np.searchsorted(self._faces, wanted + 1)
        counts = lasts - firsts
        return np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())

    def _span(self, cone: PickCone) -> tuple[float, float]:
        """Rays start at the box, since the tree is float32 and the eye may be far off."""
        (start,), (end,) = cone.through_boxes(*self._box)
        return start, end

    def hit(self, cone: PickCone, *, fronts_only: bool = False) -> tuple[float, int] | None:
        """The depth at which the ray first meets a face that is not clipped, and the triangle there."""
        depth, end = self._span(cone)
        for _ in range(_LAYERS):
            start = cone.origin + depth * cone.direction
            place, _, index, distance = self._tree.ray_cast(start.tolist(), cone.direction.tolist())
            if place is None or depth + distance > end:
                break
            triangle = self._triangle_at(index, np.array(place)) if self._tree_has_faces else index
            if (
                not fronts_only
                or self.recognizer.mesh.triangle_normals(np.array([triangle]))[0][0] @ cone.direction < 0
            ):
                return depth + distance, triangle
            depth += distance + 4 * self.recognizer.mesh.noise
        return None

    def nearest_triangle(self, point: Vector3) -> tuple[float, int]:
        """The distance from a point to the nearest face, and the triangle there. It is infinite if there is none."""
        place, _, index, distance = self._tree.find_nearest(point.tolist())
        if place is None:
            return np.inf, -1
        return distance, self._triangle_at(index, np.array(place)) if self._tree_has_faces else index

    def nearest_sharp_edge(self, point: Vector3) -> tuple[float, int]:
        """The same for the edges that the mouse finds."""
        mesh = self.recognizer.mesh
        edges = np.flatnonzero(mesh.is_real & (mesh.edges[:, 0] != mesh.edges[:, 1]))
        edges = edges[self.recognizer.are_sharp(edges)]
        if not len(edges):
            return np.inf, -1
        starts, ends = (mesh.points[mesh.edges[edges]] - point).swapaxes(0, 1)
        spans = ends - starts
        shares = np.clip(-dot(starts, spans) / (dot(spans, spans) + tolerances.TINY), 0, 1)
        distances = np.linalg.norm(starts + shares[:, None] * spans, axis=1)
        # Where a facet's edge on a coarse wall ends at a rim, it gives way to that, as it does under the mouse.
        tied = np.flatnonzero(distances <= distances.min() + mesh.noise)
        row = tied[mesh.dihedral_angles(edges[tied]).argmax()]
        return float(distances[row]), int(edges[row])

    def _triangle_at(self, face: int, place: Vector3) -> int:
        """That of a face which a point is most clearly inside."""
        triangles, mesh = self._triangles_of([face]), self.recognizer.mesh
        spokes = mesh.corners(triangles) - place
        turns = (cross(spokes, spokes[:, [1, 2, 0]]) * mesh.triangle_normals(triangles)[0][:, None]).sum(axis=2)
        return int(triangles[turns.min(axis=1).argmax()])

    def triangles_near(self, cone: PickCone, hit: float) -> Indices:
        """Those that may be within the cone; and for certain those round the depth of a `hit`."""
        count = len(self.recognizer.mesh.triangles)
        if count <= _LIGHT_MESH:
            return np.arange(count)
        depths = list(itertools.islice(self._close_passes(cone), _GATHERINGS))
        if hit < np.inf:
            depths = [hit, *(depth for depth in depths if abs(depth - hit) > cone.reach(hit))]
        found = {index for depth in depths for index in self._gathered(cone, depth)}
        return self._triangles_of(found) if self._tree_has_faces else np.array(sorted(found), int)

    def _close_passes(self, cone: PickCone) -> Iterator[float]:
        """Walk along the ray, each step as far as nothing is near; give the depths at which something is."""
        depth, end = self._span(cone)
        for _ in range(_MARCH_STEPS):
            if depth > end:
                return
            distance, reach = (
                self._tree.find_nearest((cone.origin + depth * cone.direction).tolist())[3],
                cone.reach(depth),
            )
            if distance is None:
                return
            if distance <= 1.2 * reach:
                yield depth
            depth += max((distance - reach) / (1 + cone.spread), reach)

    def _gathered(self, cone: PickCone, depth: float) -> list[int]:
        place, widest = (cone.origin + depth * cone.direction).tolist(), 1.5 * cone.reach(depth)
        nearest, found = self._tree.find_nearest(place)[3], []
        for share in (1 / 256, 1 / 64, 1 / 16, 1 / 4, 1):
            found = self._tree.find_nearest_range(place, nearest + max(widest - nearest, 0) * share)
            if len(found) >= _ENOUGH:
                break
        return [each[2] for each in found]


def _tuples(rows: Array) -> list[Any]:
    """Millions of small lists would keep the garbage collector busy for seconds. It soon leaves tuples alone."""
    return list(zip(*rows.T.tolist()))


def _is_whole(shown: Object, point_count: int) -> bool:
    """Whether the object's own tree holds just the mesh that was read: it is no instance, and nothing is hidden."""
    own = shown.original.evaluated_get(compat.depsgraph())
    return own == shown and (shown.mode != "EDIT" or point_count == len(edit_mesh(shown.original).verts))


def _read(shown: Any, without_selected: bool) -> tuple[Points, Adjacency, Indices, HoverKind]:
    """Points, what joins them, the face of each triangle, and what a point is called."""
    if shown.type == "ARMATURE":
        editing = shown.mode == "EDIT"
        bones = shown.original.data.edit_bones if editing else shown.pose.bones
        ends = arrays.stacked(end for bone in bones if _is_shown(bone) for end in (bone.head, bone.tail))
        return ends, Adjacency.of_lines(np.arange(len(ends)).reshape(-1, 2)), _NO_FACES, HoverKind.JOINT
    if shown.type not in arrays.MESH_TYPES:
        points = np.zeros((1, 3)) if shown.type == "EMPTY" else evaluated.own_points(shown)
        return points, _NO_ADJACENCY, _NO_FACES, HoverKind.EMPTY if shown.type == "EMPTY" else HoverKind.POINT
    with arrays.shown_mesh(shown) as mesh:
        if mesh is None:
            return np.empty((0, 3)), _NO_ADJACENCY, _NO_FACES, HoverKind.VERTEX
        points, (adjacency, faces) = arrays.positions(mesh), adjacency_of(mesh, arrays.edges(mesh))
        flags: list[Any] = [mesh.attributes.get(name) for name in (".hide_vert", *[".select_vert"] * without_selected)]
        if shown.mode == "EDIT" and any(flags):
            is_kept = ~np.any([arrays.read(each.data, "value", dtype=bool) for each in flags if each], axis=0)
            points, faces, adjacency = (
                points[is_kept],
                faces[is_kept[adjacency.triangles].all(axis=1)],
                adjacency.among(is_kept),
            )
    return points, adjacency, faces, HoverKind.VERTEX


def _is_shown(bone: Any) -> bool:
    rest = getattr(bone, "bone", bone)
    hidden = getattr(bone, "hide", rest.hide)
    return not hidden and (not rest.collections or any(each.is_visible_effectively for each in rest.collections))
