"""What a viewport shows, as boxes for a broad phase. An object's mesh is read when the mouse first reaches its box."""

from collections.abc import Collection, Container
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, SpaceView3D
from mathutils import Vector

from ...core import matrices
from ...core.values import Array, Matrix4, Points
from ..data import arrays, compat
from ..data.access import curve_of
from ..data.progress import Progress
from ..data.selection import spline_points
from . import empties, instances
from .hover import HoverKind
from .instances import Instance
from .mesh_features import split_world
from .pick_cone import PickCone
from .pick_mesh import PickMesh

_MOST_ORIGINS, _SLOW_VERTICES = 4, 50_000
_PIXEL = 0.1
"""As a share of the snapping distance, about one pixel: a margin for rounding."""
_SEEN_THROUGH = ("WIRE", "BOUNDS")


@dataclass(frozen=True, eq=False)
class PickInstance:
    """A pick mesh with the similarity that places it, and the object that shows it."""

    model: PickMesh
    place: Matrix4
    owner: Object

    @property
    def is_solid(self) -> bool:
        """Whether it hides what is behind it."""
        return self.owner.display_type not in _SEEN_THROUGH


class PickScene:
    """Making one costs nothing. It holds Blender's objects, so it must not outlive an undo or a deletion."""

    def __init__(
        self,
        viewport: SpaceView3D | None,
        ignored: Container[Object] = (),
        limit: float = np.inf,
        *,
        without_selected: bool = False,
    ) -> None:
        """Meshes of more than `limit` vertices are left out; and if asked, what is selected in Edit Mode."""
        self._without_selected = without_selected
        self._viewport, self._ignored, self._limit = viewport, ignored, limit
        self._models: dict[tuple[object, bytes], PickMesh] = {}
        self._loaded: dict[int, PickInstance | None] = {}
        self._unread: dict[int, Object] = {}

    def is_visible(self, obj: Object) -> bool:
        return obj not in self._ignored and obj.visible_get(viewport=self._viewport)

    @cached_property
    def _objects(self) -> Any:
        return bpy.context.view_layer.objects

    @cached_property
    def _instances(self) -> list[Instance]:
        return instances.few()

    def for_click(self, cone: PickCone) -> "PickScene":
        """The same, with nothing left out that this cone may meet."""
        whole = PickScene(self._viewport, self._ignored, without_selected=self._without_selected)
        whole._models, whole._instances = self._models, self._instances
        if instances.is_crowded():
            whole._instances = instances.near(cone)
            if not instances.is_crowded():  # They proved to be few, so from now on they light up too.
                self._instances, self._loaded, self._unread = whole._instances, {}, {}
                vars(self).pop("_bounds", None)
        return whole

    @cached_property
    def _bounds(self) -> tuple[Array, Points, Points]:
        """The world matrices of all objects, then of all instances; and the centers and half sizes of their boxes."""
        count = len(self._objects)
        worlds = arrays.read(self._objects, "matrix_world", 16, count=count).reshape(-1, 4, 4).transpose(0, 2, 1)
        boxes = arrays.read(self._objects, "bound_box", 24, count=count).reshape(-1, 8, 3)[:, [0, 6]]
        if self._instances:
            places, others = [each.world for each in self._instances], [each.box for each in self._instances]
            worlds, boxes = np.concatenate([worlds, arrays.to_array(places)]), np.concatenate([boxes, others])
        worlds = worlds.astype(np.float64)
        centers = np.einsum("nij,nj->ni", worlds[:, :3, :3], boxes.mean(axis=1)) + worlds[:, :3, 3]
        return worlds, centers, np.einsum("nij,nj->ni", np.abs(worlds[:, :3, :3]), (boxes[:, 1] - boxes[:, 0]) / 2)

    def reached(self, cone: PickCone) -> dict[int, float]:
        """The rows whose boxes the cone meets, the nearest first, and the depth at which it meets each."""
        _, centers, halves = self._bounds
        rows = np.flatnonzero(cone.measure(centers, halves @ np.ones(3))[0] <= 1)
        enters, leaves = cone.through_boxes(centers[rows], halves[rows])
        met = np.flatnonzero(enters <= leaves)
        return {int(rows[at]): enters[at] for at in met[np.argsort(enters[met])]}

    def met(self, cone: PickCone, rows: Collection[int]) -> set[int]:
        """Those of some rows whose boxes a cone meets."""
        chosen = np.fromiter(rows, int)
        enters, leaves = cone.through_boxes(*(each[chosen] for each in self._bounds[1:]))
        return set(chosen[enters <= leaves].tolist())

    def pierced(self, cone: PickCone, rows: Collection[int]) -> set[int]:
        """Those whose boxes the ray itself meets. No other can be hit, or hide anything from it."""
        return self.met(cone.narrowed(_PIXEL), rows)

    def instance(self, row: int) -> PickInstance | None:
        """What is in a row; None if it is hidden, or has nothing to point at."""
        if row not in self._loaded:
            with Progress(patience=0.1) as progress:
                self._loaded[row] = self._load(row, progress)
        return self._loaded[row]

    def _load(self, row: int, progress: Progress) -> PickInstance | None:
        worlds, depsgraph = self._bounds[0], compat.depsgraph()
        place, distortion = split_world(worlds[row])
        at = row - (len(worlds) - len(self._instances))
        owner = self._objects[row] if at < 0 else self._instances[at].owner
        if not self.is_visible(owner) or (at < 0 and owner.type == "EMPTY"):
            return None
        if at < 0:
            shown = owner.evaluated_get(depsgraph)
            source, found = shown.data.as_pointer() if owner.type == "MESH" else owner, iter([shown])
        else:
            source, found = self._instances[at].key, instances.shown_as(self._instances[at].key)
        key = (source, distortion.tobytes())
        if key not in self._models and (shown := next(found, None)):
            size = len(getattr(shown.data, "vertices", ()))
            if size > self._limit:
                if at < 0 and owner.display_type not in _SEEN_THROUGH:
                    self._unread[row] = owner
                return None
            if size > _SLOW_VERTICES:
                progress.show(0)
            self._models[key] = PickMesh(shown, distortion, without_selected=self._without_selected)
        model = self._models.get(key)
        return PickInstance(model, place, owner) if model and model.recognizer else None

    def depth_on_unread(self, row: int, cone: PickCone) -> float:
        """Where the ray meets a mesh that was left out for its size, by Blender's own tree; infinity if it does not."""
        obj = self._unread.get(row)
        if obj is None or obj.mode == "EDIT" or not (world := obj.matrix_world).determinant():
            return np.inf
        start = cone.origin + cone.through_boxes(*(each[[row]] for each in self._bounds[1:]))[0][0] * cone.direction
        inverse = world.inverted()
        is_hit, place, *_ = obj.ray_cast(
            inverse @ Vector(start.tolist()), inverse.to_3x3() @ Vector(cone.direction.tolist())
        )
        return float((arrays.to_array(world @ place) - cone.origin) @ cone.direction) if is_hit else np.inf

    def marks(self, cone: PickCone) -> list[tuple[Array, HoverKind, Object | None]]:
        """The origins, control points and 3D cursor that are within the cone: where, what, and on which object."""
        count = len(self._bounds[0]) - len(self._instances)
        origins = self._bounds[0][:count, :3, 3]
        gaps = cone.measure(origins)[0]
        near = np.flatnonzero(gaps <= 1)
        objects = [(origins[row], self._objects[int(row)]) for row in near[np.argsort(gaps[near])][:_MOST_ORIGINS]]
        found: list[tuple[Array, HoverKind, Object | None]] = [
            (origin, HoverKind.EMPTY if obj.type == "EMPTY" else HoverKind.ORIGIN, obj)
            for origin, obj in objects
            if self.is_visible(obj)
        ]
        points, owners = self._control_points
        found += [
            (points[row], HoverKind.CONTROL_POINT, owners[row]) for row in np.flatnonzero(cone.measure(points)[0] <= 1)
        ]
        cursor = arrays.to_array(bpy.context.scene.cursor.location)
        return [*found, (cursor, HoverKind.CURSOR, None)] if cone.measure(cursor[None])[0][0] <= 1 else found

    @cached_property
    def wires(self) -> empties.Wires:
        return empties.Wires(obj for obj in self._objects if empties.gives_axis(obj) and self.is_visible(obj))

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
