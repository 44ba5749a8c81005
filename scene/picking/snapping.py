"""Find the vertex, edge midpoint, face center or Empty under the mouse.

Everything is copied into numbers once. A query then narrows down by bounding spheres, from objects to
runs of neighboring points to the points themselves, with no Python loop over any of them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Context

from ...core.values import Array, normalized
from ..data import arrays
from ..data.progress import Progress

KINDS = ("Vertex", "Edge Midpoint", "Face Center", "Empty")
_EMPTY = KINDS.index("Empty")
_BUDGET = 40_000
"""The most spheres or points that one stage of a query looks at."""


@dataclass(frozen=True)
class Cone:
    """What lies within the snapping distance of the mouse: `radius + spread * depth` around a ray."""

    origin: Array
    direction: Array
    radius: float
    spread: float

    def reach(self, depth: Any) -> Any:
        """The snapping distance at a depth."""
        return self.radius + self.spread * depth

    def measure(self, centers: Array, radii: Any = 0.0) -> tuple[Array, Array]:
        """How far spheres are from the ray, where 1 is the snapping distance; and their depths."""
        offsets = centers - self.origin
        depths = offsets @ self.direction
        offsets -= depths[:, None] * self.direction
        gaps = np.sqrt(np.einsum("ni,ni->n", offsets, offsets)) - radii
        reach = self.reach(depths + radii)
        return np.divide(gaps, reach, out=np.full(len(gaps), np.inf), where=reach > 0), depths


@dataclass(frozen=True)
class Snap:
    position: Array
    kind: str


class SnapIndex:
    """The points of everything that is visible in a viewport."""

    def __init__(self, context: Context, viewport: Any = None) -> None:
        shapes, known = [_runs(np.zeros((1, 3), np.float32), np.array([_EMPTY], np.int8))], {}
        shape_of, worlds = [], []
        with Progress() as progress:
            for instance in progress.each(
                context.evaluated_depsgraph_get().object_instances, len(context.view_layer.objects)
            ):
                obj = instance.object
                owner = (instance.parent if instance.is_instance else obj).original
                if (
                    obj.type not in ("MESH", "EMPTY")
                    or not instance.show_self
                    or not owner.visible_get(viewport=viewport)
                ):
                    continue
                key = obj.data.as_pointer() if obj.type == "MESH" else None
                if key and key not in known:
                    with arrays.shown_mesh(obj) as mesh:
                        points, kinds = _mesh_points(mesh, editing=owner.mode == "EDIT")
                    known[key] = len(shapes) if len(points) else -1
                    shapes += [_runs(points, kinds)] if len(points) else []
                if (shape := known[key] if key else 0) >= 0:
                    shape_of.append(shape)
                    worlds.append(instance.matrix_world.copy())
        self._points, self._kinds, self._run_sizes, low, high = (np.concatenate(part) for part in zip(*shapes))
        self._run_starts = np.cumsum(self._run_sizes) - self._run_sizes
        self._run_centers, self._run_radii = _spheres(low, high)
        counts = np.array([len(shape[2]) for shape in shapes])
        starts = np.cumsum(counts) - counts
        centers, radii = _spheres(np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts))
        rows = np.array(shape_of, int)
        self._worlds = arrays.to_array(worlds).reshape(-1, 4, 4)[:, :3]
        self._scales = np.linalg.norm(self._worlds[:, :, :3], ord=2, axis=(1, 2)) if worlds else np.zeros(0)
        self._first_runs, self._run_counts = starts[rows], counts[rows]
        self._centers, self._radii = (self._placed(np.arange(len(rows)), centers[rows]), radii[rows] * self._scales)
        self._warm_up(context)

    def _warm_up(self, context: Context) -> None:
        """Have Blender build the search trees of heavy meshes now, rather than under the moving mouse."""
        with Progress() as progress:
            for center in progress.each(self._centers[self._run_counts > 200][:20].tolist()):
                context.scene.ray_cast(context.evaluated_depsgraph_get(), center, (0, 0, 1))

    def nearest(self, context: Context, cone: Cone, *, see_through: bool = False) -> Snap | None:
        """The point nearest to the ray that nothing hides."""
        gaps, depths = cone.measure(self._centers, self._radii)
        front = (depths - 1.1 * self._radii).min(initial=0)
        owners = _nearest_first(gaps, self._run_counts)
        owners, runs = _expand(owners, self._first_runs[owners], self._run_counts[owners])
        gaps = cone.measure(
            self._placed(owners, self._run_centers[runs]), self._run_radii[runs] * self._scales[owners]
        )[0]
        near = _nearest_first(gaps, self._run_sizes[runs])
        owners, rows = _expand(owners[near], self._run_starts[runs[near]], self._run_sizes[runs[near]])
        positions, kinds = self._placed(owners, self._points[rows]), self._kinds[rows]
        gaps, depths = cone.measure(positions)
        near = np.flatnonzero(gaps <= 1)
        # Corners win over midpoints beside them, and of two in line the nearer one wins.
        behind = (depths[near] - depths[near].min(initial=np.inf)) / (np.ptp(depths[near]) + 1e-30 if len(near) else 1)
        near = near[np.argsort(gaps[near] + 0.2 * (kinds[near] % 3 > 0) + 0.05 * behind)]
        # A ray cast passes over every object, so a crowded scene can afford only one.
        for casts_left in range(0 if see_through else 3 if len(self._worlds) < 2000 else 1, 0, -1):
            if not len(near) or kinds[near[0]] == _EMPTY:
                break
            depth = depths[near[0]]
            cover = _cover(context, cone, positions[near[0]], depth if cone.spread else depth - front)
            if cover is None:
                break
            margin = cover / 2 if casts_left > 1 else min(cover / 2, 2 * cone.reach(depth - cover))
            near = near[(depths[near] < depth - cover + margin) | (kinds[near] == _EMPTY)]
        return Snap(positions[near[0]], KINDS[kinds[near[0]]]) if len(near) else None

    def _placed(self, owners: Array, points: Array) -> Array:
        worlds = self._worlds[owners]
        return np.einsum("nij,nj->ni", worlds[:, :, :3], points.astype(np.float64)) + worlds[:, :, 3]


def _cover(context: Context, cone: Cone, point: Array, distance: float) -> float | None:
    """How far in front of a point the surface is that one sees there, from `distance` away; None if it is the point."""
    sight = normalized(point - cone.origin) if cone.spread else cone.direction
    length = distance - cone.reach(distance) / 3
    hit, place, _, _, obj, _ = context.scene.ray_cast(
        context.evaluated_depsgraph_get(), (point - sight * distance).tolist(), sight.tolist(), distance=max(length, 0)
    )
    view: Any = context.space_data if getattr(context.space_data, "local_view", None) else None
    hides = hit and obj.display_type not in ("WIRE", "BOUNDS") and (view is None or obj.original.local_view_get(view))
    return float(np.linalg.norm(arrays.to_array(place) - point)) if hides else None


def _nearest_first(gaps: Array, sizes: Array) -> Array:
    """The spheres within reach, as many of the nearest as the budget allows."""
    near = np.flatnonzero(gaps <= 1)
    near = near[np.argsort(gaps[near])]
    return near[np.cumsum(sizes[near]) - sizes[near] < _BUDGET]


def _expand(owners: Array, starts: Array, counts: Array) -> tuple[Array, Array]:
    """Every index of the given ranges, each with the owner of its range."""
    return np.repeat(owners, counts), np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def _spheres(low: Array, high: Array) -> tuple[Array, Array]:
    return (low + high) / 2, np.linalg.norm(high - low, axis=1) / 2


def _mesh_points(mesh: Any, *, editing: bool) -> tuple[Array, Array]:
    vertices = arrays.positions(mesh)
    edges = arrays.edges(mesh)
    parts = [vertices, (vertices[edges[:, 0]] + vertices[edges[:, 1]]) / 2, np.empty((0, 3), np.float32)]
    if len(mesh.polygons):
        corners = vertices[arrays.read(mesh.attributes[".corner_vert"].data, "value", dtype=np.int32)]
        starts = arrays.read(mesh.polygons, "loop_start", dtype=np.int32)
        parts[2] = np.add.reduceat(corners, starts) / np.diff(starts, append=len(corners))[:, None].astype(np.float32)
    for kind, name in enumerate((".hide_vert", ".hide_edge", ".hide_poly") if editing else ()):
        if hidden := mesh.attributes.get(name):
            parts[kind] = parts[kind][~arrays.read(hidden.data, "value", dtype=bool)]
    return np.concatenate(parts), np.repeat(np.arange(3, dtype=np.int8), [len(part) for part in parts])


def _runs(points: Array, kinds: Array) -> tuple[Array, Array, Array, Array, Array]:
    """The points and kinds sorted into runs of neighbors; and each run's size and box."""
    size = max(256, int(len(points) ** 0.5 / 2))
    if len(points) > size:
        cells = np.zeros(len(points), np.uint16)
        for column in points.T:
            low = column.min()
            steps = ((column - low) * (31.99 / ((column.max() - low) or 1))).astype(np.uint8)
            # Interleaving the bits of the three steps keeps consecutive cells close together.
            cells = cells << 1 | np.array([int(f"{step:b}", 8) for step in range(32)], np.uint16)[steps]
        order = np.argsort(cells, kind="stable")
        points, kinds = points[order], kinds[order]
    starts = np.arange(0, len(points), size)
    return (
        points,
        kinds,
        np.diff(starts, append=len(points)),
        np.minimum.reduceat(points, starts),
        np.maximum.reduceat(points, starts),
    )
