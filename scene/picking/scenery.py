"""What a viewport shows, as numbers. An object's geometry is read only when the mouse first reaches its box."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, SpaceView3D

from ...core import matrices, tolerances
from ...core.values import Array, Matrix4, Points, Rows
from ..data import arrays, compat, evaluated
from ..data.access import curve_of
from ..data.progress import Progress
from ..data.selection import spline_points
from .cones import Cone, Runs
from .mesh_features import features_of, split_world

_MOST_ORIGINS, _SLOW_VERTICES = 4, 50_000
_NO_TRIANGLES, _NO_EDGES = np.empty((0, 3), int), np.empty((0, 2), int)
_INSTANCED_TYPES = ("MESH", "CURVES", "POINTCLOUD", "EMPTY")


class Model:
    """One piece of geometry, indexed. A loose edge or point counts as a triangle with repeated corners."""

    def __init__(self, shown: Object, distortion: Matrix4) -> None:
        points, triangles, edges, self._faces, self.noun = _read(shown)
        self.features = features_of(points, triangles, edges, distortion) if len(points) else None
        if self.features is None:
            return
        mesh = self.features.mesh
        loose = np.flatnonzero(mesh.beside[:, 0] < 0)
        is_lone = np.ones(len(mesh.points), bool)
        is_lone[mesh.edges.ravel()] = False
        lone = np.flatnonzero(is_lone)
        self.corners = np.concatenate([mesh.triangles, mesh.edges[loose][:, [0, 1, 1]], np.c_[lone, lone, lone]])
        self.sides = np.concatenate([mesh.sides, np.c_[loose, loose, loose], np.full((len(lone), 3), -1)])
        self.runs = Runs(mesh.points, self.corners)

    def face_center(self, triangle: int) -> Array:
        """The middle of the corners of the face that a triangle belongs to."""
        mesh, face = self.features.mesh, self._faces[triangle]
        first, last = np.searchsorted(self._faces, np.array([face, face + 1], self._faces.dtype))
        return mesh.points[np.unique(mesh.triangles[first:last])].mean(axis=0)


def _read(shown: Any) -> tuple[Points, Rows, Rows, Rows, str]:
    """Points, triangles, edges, the face of each triangle, and what a point is called."""
    if shown.type == "ARMATURE":
        editing = shown.mode == "EDIT"
        bones = shown.original.data.edit_bones if editing else shown.pose.bones
        ends = arrays.stacked(end for bone in bones if _is_shown(bone) for end in (bone.head, bone.tail))
        return ends, _NO_TRIANGLES, np.arange(len(ends)).reshape(-1, 2), np.empty(0, int), "Joint"
    if shown.type not in arrays.MESH_TYPES:
        points = np.zeros((1, 3)) if shown.type == "EMPTY" else evaluated.own_points(shown)
        return points, _NO_TRIANGLES, _NO_EDGES, np.empty(0, int), "Empty" if shown.type == "EMPTY" else "Point"
    with arrays.shown_mesh(shown) as mesh:
        if mesh is None:
            return np.empty((0, 3)), _NO_TRIANGLES, _NO_EDGES, np.empty(0, int), ""
        points, triangles, edges = arrays.positions(mesh), arrays.triangles(mesh), arrays.edges(mesh)
        faces = arrays.read(mesh.loop_triangle_polygons, "value", dtype=np.int32)
        hidden: Any = mesh.attributes.get(".hide_vert")
        if shown.mode == "EDIT" and hidden:
            kept = ~arrays.read(hidden.data, "value", dtype=bool)
            whole, rows = kept[triangles].all(axis=1), np.cumsum(kept) - 1
            points, triangles, faces = points[kept], rows[triangles[whole]], faces[whole]
            edges = rows[edges[kept[edges].all(axis=1)]]
    return points, triangles, edges, faces, "Vertex"


def _is_shown(bone: Any) -> bool:
    rest = getattr(bone, "bone", bone)
    hidden = getattr(bone, "hide", rest.hide)
    return not hidden and (not rest.collections or any(each.is_visible_effectively for each in rest.collections))


@dataclass(frozen=True, eq=False)
class Prop:
    """A model in its place."""

    model: Model
    place: Matrix4
    owner: Object

    @property
    def is_solid(self) -> bool:
        """Whether it hides what is behind it."""
        return self.owner.display_type not in ("WIRE", "BOUNDS")


class Scenery:
    """Making one costs nothing. It holds Blender's objects, so it must not outlive an undo or a deletion."""

    def __init__(self, viewport: SpaceView3D | None, ignored: Collection[Object] = (), limit: float = np.inf) -> None:
        """Meshes of more than `limit` vertices are left out."""
        self._viewport, self._ignored, self._limit = viewport, ignored, limit
        self._models: dict[tuple[object, bytes], Model] = {}
        self._props: dict[int, Prop | None] = {}

    def is_visible(self, obj: Object) -> bool:
        return obj not in self._ignored and obj.visible_get(viewport=self._viewport)

    @cached_property
    def _objects(self) -> Any:
        return bpy.context.view_layer.objects

    @cached_property
    def _instances(self) -> list[tuple[Object, int, Any, Array]]:
        """For each instance: its owner, a key for its geometry, its world matrix and its box."""
        found, boxes = [], {}
        for instance in compat.depsgraph().object_instances:
            if instance.is_instance and instance.object.type in _INSTANCED_TYPES:
                shown = instance.object
                key = shown.data.as_pointer() if shown.data else 0
                if key not in boxes:
                    boxes[key] = _box(arrays.positions(shown.data) if key else np.zeros((1, 3)))
                found.append((instance.parent.original, key, instance.matrix_world.copy(), boxes[key]))
        return found

    @cached_property
    def _bounds(self) -> tuple[Array, Points, Points]:
        """The world matrices of all objects, then of all instances; and the centers and half sizes of their boxes."""
        count = len(self._objects)
        worlds = arrays.read(self._objects, "matrix_world", 16, count=count).reshape(-1, 4, 4).transpose(0, 2, 1)
        boxes = arrays.read(self._objects, "bound_box", 24, count=count).reshape(-1, 8, 3)[:, [0, 6]]
        if self._instances:
            _, _, places, others = zip(*self._instances)
            worlds, boxes = np.concatenate([worlds, arrays.to_array(places)]), np.concatenate([boxes, others])
        worlds = worlds.astype(np.float64)
        centers = np.einsum("nij,nj->ni", worlds[:, :3, :3], boxes.mean(axis=1)) + worlds[:, :3, 3]
        return worlds, centers, np.einsum("nij,nj->ni", np.abs(worlds[:, :3, :3]), (boxes[:, 1] - boxes[:, 0]) / 2)

    def reached(self, cone: Cone) -> Iterator[tuple[float, int]]:
        """The rows whose boxes the cone meets, the nearest first, each after the depth at which it does."""
        _, centers, halves = self._bounds
        radii = np.linalg.norm(halves, axis=1)
        gaps, depths = cone.measure(centers, radii)
        rows = np.flatnonzero(gaps <= 1)
        halves = halves[rows] + cone.reach(depths[rows] + radii[rows])[:, None]
        slopes = np.where(np.abs(cone.direction) > tolerances.DOUBLE, cone.direction, tolerances.DOUBLE)
        middles, spans = (centers[rows] - cone.origin) / slopes, halves / np.abs(slopes)
        enters, leaves = (middles - spans).max(axis=1), (middles + spans).min(axis=1)
        met = np.flatnonzero(enters <= leaves)
        return ((enters[at], int(rows[at])) for at in met[np.argsort(enters[met])])

    def prop(self, row: int) -> Prop | None:
        """What is in a row; None if it is hidden, or has nothing to point at."""
        if row not in self._props:
            with Progress(patience=0.1) as progress:
                self._props[row] = self._load(row, progress)
        return self._props[row]

    def _load(self, row: int, progress: Progress) -> Prop | None:
        worlds, depsgraph = self._bounds[0], compat.depsgraph()
        place, distortion = split_world(worlds[row])
        at = row - (len(worlds) - len(self._instances))
        owner = self._objects[row] if at < 0 else self._instances[at][0]
        if not self.is_visible(owner) or (at < 0 and owner.type == "EMPTY"):
            return None
        if at < 0:
            shown = owner.evaluated_get(depsgraph)
            source, found = shown.data.as_pointer() if owner.type == "MESH" else owner, iter([shown])
        else:
            source, found = self._instances[at][1], _instanced(depsgraph, self._instances[at][1])
        key = (source, distortion.tobytes())
        if key not in self._models and (shown := next(found, None)):
            size = len(getattr(shown.data, "vertices", ()))
            if size > self._limit:
                return None
            if size > _SLOW_VERTICES:
                progress.show(0)
            self._models[key] = Model(shown, distortion)
        model = self._models.get(key)
        return Prop(model, place, owner) if model and model.features else None

    def marks(self, cone: Cone) -> list[tuple[Array, str, Object | None]]:
        """The origins, control points and 3D cursor that are within the cone: where, what, and on which object."""
        count = len(self._bounds[0]) - len(self._instances)
        origins = self._bounds[0][:count, :3, 3]
        gaps = cone.measure(origins)[0]
        near = np.flatnonzero(gaps <= 1)
        objects = [(origins[row], self._objects[int(row)]) for row in near[np.argsort(gaps[near])][:_MOST_ORIGINS]]
        found: list[tuple[Array, str, Object | None]] = [
            (origin, "Empty" if obj.type == "EMPTY" else "Origin", obj)
            for origin, obj in objects
            if self.is_visible(obj)
        ]
        points, owners = self._control_points
        found += [(points[row], "Control Point", owners[row]) for row in np.flatnonzero(cone.measure(points)[0] <= 1)]
        cursor = arrays.to_array(bpy.context.scene.cursor.location)
        return [*found, (cursor, "3D Cursor", None)] if cone.measure(cursor[None])[0][0] <= 1 else found

    @cached_property
    def _control_points(self) -> tuple[Points, list[Object]]:
        """Those of a NURBS curve lie outside its box."""
        parts, owners = [np.empty((0, 3))], []
        for obj in self._objects if bpy.data.curves else ():
            if obj.type in ("CURVE", "SURFACE") and self.is_visible(obj):
                for points, _, width in map(spline_points, curve_of(obj).splines):
                    parts.append(
                        matrices.mapped(arrays.to_array(obj.matrix_world), arrays.read(points, "co", width)[:, :3])
                    )
                    owners += [obj] * len(points)
        return np.concatenate(parts), owners


def _instanced(depsgraph: Depsgraph, key: object) -> Iterator[Object]:
    """An instance's object exists only while the iteration stands on it."""
    for instance in depsgraph.object_instances:
        if instance.is_instance and (instance.object.data.as_pointer() if instance.object.data else 0) == key:
            yield instance.object


def _box(points: Points) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else np.zeros((2, 3))
