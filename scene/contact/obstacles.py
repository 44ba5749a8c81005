"""Every visible mesh and instance, as a box. Its triangles are read only once a path can reach that box."""

import itertools
from collections.abc import Collection, Iterator
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
from bpy.types import Context, Mesh, Object, SpaceView3D

from ...core.mesh.sampling import TriangleSoup
from ...core.values import Array, Indices, Matrix4, Points
from ..data import arrays, compat
from ..data.access import mesh_of
from ..data.soups import edited_soups

_CUTTERS = ("WIRE", "BOUNDS")


def _stack(columns: Array) -> Array:
    return columns.reshape(-1, 4, 4).transpose(0, 2, 1)


class Obstacles:
    """Rows are the view layer's objects, and then the instances of meshes. A curve or a text shows as one of those."""

    def __init__(self, context: Context) -> None:
        self._viewport = context.space_data if isinstance(context.space_data, SpaceView3D) else None
        self._depsgraph, objects = compat.depsgraph(), context.view_layer.objects
        self._objects: list[Object] = list(objects)
        self._soups: dict[object, TriangleSoup] = {}
        count = len(self._objects)
        boxes = arrays.read(objects, "bound_box", 24, count=count).reshape(-1, 8, 3)[:, [0, 6]]
        worlds = _stack(arrays.read(objects, "matrix_world", 16, count=count))
        self._positions, self._meshes, more_boxes, more_worlds = self._instances()
        self._boxes, self._worlds = (
            np.concatenate([boxes, more_boxes]),
            np.concatenate([worlds, more_worlds], dtype=float),
        )
        self._owners: dict[int, Object] = dict(enumerate(self._objects))
        self.centers, self.axes = self._cuboids(slice(None))
        """The center (n, 3) and the half axes (n, 3, 3) of each row's box, in the world."""

    def _cuboids(self, rows: Indices | slice) -> tuple[Points, Array]:
        boxes, worlds = self._boxes[rows], self._worlds[rows]
        centers = np.einsum("nij,nj->ni", worlds[:, :3, :3], boxes.mean(axis=1)) + worlds[:, :3, 3]
        return centers, worlds[:, :3, :3] * ((boxes[:, 1] - boxes[:, 0]) / 2)[:, None]

    def _instances(self) -> tuple[Indices, list[Mesh], Array, Array]:
        """Where each stands in Blender's list, its mesh, its box and its matrix."""
        listed: Any = self._depsgraph.object_instances
        found = list(map(attrgetter("is_instance", "object.data"), listed)) if self._may_instance() else []
        positions = [at for at, (is_instance, data) in enumerate(found) if is_instance and type(data) is Mesh]
        if not positions:
            return np.empty(0, int), [], np.empty((0, 2, 3)), np.empty((0, 4, 4))
        meshes = [found[at][1] for at in positions]
        _, firsts, kinds = np.unique(np.fromiter(map(id, meshes), np.int64), return_index=True, return_inverse=True)
        boxes = np.array([_box(self._soup(meshes[first]).points) for first in firsts.tolist()])
        worlds = _stack(arrays.read(listed, "matrix_world", 16, count=len(found))[positions])
        return np.array(positions), meshes, boxes[kinds], worlds

    def _may_instance(self) -> bool:
        """Listing costs as much as the scene has objects, even where there is no instance."""
        return any(obj.type != "MESH" or obj.is_instancer or obj.modifiers for obj in self._objects)

    def _soup(self, mesh: Mesh) -> TriangleSoup:
        if (key := mesh.as_pointer()) not in self._soups:
            self._soups[key] = TriangleSoup(arrays.positions(mesh), arrays.triangles(mesh))
        return self._soups[key]

    def owners(self, rows: Indices) -> list[Object]:
        """The object that shows each row."""
        if fresh := sorted(set(rows.tolist()) - self._owners.keys()):
            positions = self._positions[np.array(fresh) - len(self._objects)]
            wanted = np.bincount(positions).astype(bool).tolist()
            shown: Iterator[Any] = itertools.compress(self._depsgraph.object_instances, wanted)
            self._owners |= {row: each.parent.original for each, row in zip(shown, fresh)}
        return [self._owners[row] for row in rows.tolist()]

    @cached_property
    def _own_rows(self) -> dict[Object, int]:
        return {obj: row for row, obj in enumerate(self._objects)}

    @cached_property
    def _instance_rows(self) -> dict[Object, list[int]]:
        rows, found = np.arange(len(self._objects), len(self._worlds)), dict[Object, list[int]]()
        for row, owner in zip(rows.tolist(), self.owners(rows)):
            found.setdefault(owner, []).append(row)
        return found

    def rows_of(self, objects: Collection[Object]) -> Indices:
        """Those that these objects show."""
        found = [self._own_rows[obj] for obj in objects if obj in self._own_rows]
        for obj in (each for each in objects if each.type != "MESH" or each.is_instancer or each.modifiers):
            found += self._instance_rows.get(obj, ())
        return np.array(found, int)

    def shift(self, objects: Collection[Object], matrix: Matrix4) -> None:
        """Take objects as if they had moved."""
        rows = self.rows_of(objects)
        self._worlds[rows] = matrix @ self._worlds[rows]
        self.centers[rows], self.axes[rows] = self._cuboids(rows)

    def soups(self, rows: Indices) -> list[TriangleSoup]:
        """The triangles of each row in the world, facing outward; none for what is hidden, or only cuts others."""
        return [self._placed(row, owner) for row, owner in zip(rows.tolist(), self.owners(rows))]

    def _placed(self, row: int, owner: Object) -> TriangleSoup:
        is_instance, shown = row >= len(self._objects), owner.evaluated_get(self._depsgraph)
        is_cutter = owner.hide_render and owner.display_type in _CUTTERS
        is_replaced = owner.instance_type in ("VERTS", "FACES") and not owner.show_instancer_for_viewport
        if (
            is_cutter
            or not owner.visible_get(viewport=self._viewport)
            or (not is_instance and (owner.type != "MESH" or is_replaced))
        ):
            return TriangleSoup.joined([])
        if owner.mode == "EDIT" and not is_instance:
            return edited_soups(owner)[1]
        soup = self._soup(self._meshes[row - len(self._objects)] if is_instance else mesh_of(shown))
        return soup.placed(self._worlds[row])


def _box(points: Points) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else np.zeros((2, 3))
