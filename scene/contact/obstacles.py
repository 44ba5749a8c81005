"""Every visible mesh and instance, as a box. Its triangles are read only once a path can reach that box."""

import itertools
from collections.abc import Collection, Iterator
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
from bpy.types import Context, Mesh, Object

from ...core.mesh.sampling import TriangleSoup
from ...core.values import Array, Indices, Matrix4, Points
from ..data import arrays, compat
from ..data.access import mesh_of
from ..data.soups import edited_soups
from .visibility import Visibility

_NOTHING = TriangleSoup.joined([])


def _stack(columns: Array) -> Array:
    return columns.reshape(-1, 4, 4).transpose(0, 2, 1)


def may_instance(obj: Object) -> bool:
    """Whether it may show anything but a mesh of its own."""
    return obj.type != "MESH" or obj.is_instancer or bool(obj.modifiers)


class Obstacles:
    """Rows are the view layer's objects, and then the instances of meshes. A curve or a text shows as one of those."""

    def __init__(self, context: Context, *, whole_edits: bool = False) -> None:
        """Of a mesh in Edit Mode only the faces that are not selected count, unless it is to be whole."""
        self._whole_edits = whole_edits
        self.visibility = Visibility(context)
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
        self._sources = dict(self._owners)
        self.centers, self.axes = self._cuboids(slice(None))
        """The center (n, 3) and the half axes (n, 3, 3) of each row's box, in the world."""

    def _cuboids(self, rows: Indices | slice) -> tuple[Points, Array]:
        boxes, worlds = self._boxes[rows], self._worlds[rows]
        centers = np.einsum("nij,nj->ni", worlds[:, :3, :3], boxes.mean(axis=1)) + worlds[:, :3, 3]
        return centers, worlds[:, :3, :3] * ((boxes[:, 1] - boxes[:, 0]) / 2)[:, None]

    def boxes(self, axes: Array) -> Array:
        """The low and high ends (n, 6) of each row along three axes, which are the columns of a rotation."""
        centers, halves = self.centers @ axes, np.abs(axes.T @ self.axes).sum(axis=2)
        return np.nan_to_num(np.c_[centers - halves, centers + halves], posinf=0, neginf=0)

    def _instances(self) -> tuple[Indices, list[Mesh], Array, Array]:
        """Where each stands in Blender's list, its mesh, its box and its matrix."""
        listed: Any = self._depsgraph.object_instances
        # Listing costs as much as the scene has objects, even where there is no instance.
        found = (
            list(map(attrgetter("is_instance", "object.data"), listed)) if any(map(may_instance, self._objects)) else []
        )
        positions = [at for at, (is_instance, data) in enumerate(found) if is_instance and type(data) is Mesh]
        if not positions:
            return np.empty(0, int), [], np.empty((0, 2, 3)), np.empty((0, 4, 4))
        meshes = [found[at][1] for at in positions]
        _, firsts, kinds = np.unique(np.fromiter(map(id, meshes), np.int64), return_index=True, return_inverse=True)
        boxes = np.array([_box(self._soup(meshes[first]).points) for first in firsts.tolist()])
        worlds = _stack(arrays.read(listed, "matrix_world", 16, count=len(found))[positions])
        return np.array(positions), meshes, boxes[kinds], worlds

    def _soup(self, mesh: Mesh) -> TriangleSoup:
        if (key := mesh.as_pointer()) not in self._soups:
            self._soups[key] = TriangleSoup(arrays.positions(mesh), arrays.triangles(mesh))
        return self._soups[key]

    def owners(self, rows: Indices) -> list[Object]:
        """The object that shows each row."""
        if fresh := sorted({row for row in rows.tolist() if row not in self._owners}):
            positions = self._positions[np.array(fresh) - len(self._objects)]
            wanted = np.bincount(positions).astype(bool).tolist()
            shown: Iterator[Any] = itertools.compress(self._depsgraph.object_instances, wanted)
            for each, row in zip(shown, fresh):
                self._owners[row] = each.parent.original
                self._sources[row] = each.object.original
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
        for obj in filter(may_instance, objects):
            found += self._instance_rows.get(obj, ())
        return np.array(found, int)

    def shift(self, rows: Indices, matrix: Matrix4) -> None:
        """Take rows as if they had moved."""
        self._worlds[rows] = matrix @ self._worlds[rows]
        self.centers[rows], self.axes[rows] = self._cuboids(rows)

    def soups(self, rows: Indices) -> list[TriangleSoup]:
        """The triangles of each row in the world, facing outward; none for what is hidden, or only cuts others."""
        return [soup.placed(world) for soup, world in self.meshes(rows)]

    def meshes(self, rows: Indices) -> list[tuple[TriangleSoup, Matrix4]]:
        """The same in their own coordinates, each with its matrix. Rows that share a mesh share its soup."""
        return [self._mesh(row, owner) for row, owner in zip(rows.tolist(), self.owners(rows))]

    def _mesh(self, row: int, owner: Object) -> tuple[TriangleSoup, Matrix4]:
        source, world = self._sources[row], self._worlds[row]
        if not self.visibility.shows(owner) or not self.visibility.is_material(source):
            return _NOTHING, world
        if row >= len(self._objects):
            return self._soup(self._meshes[row - len(self._objects)]), world
        if owner.type != "MESH" or self._is_hidden_emitter(owner):
            return _NOTHING, world
        if owner.mode == "EDIT" and not self._whole_edits:
            return edited_soups(owner)[1], np.eye(4)
        shown = owner.evaluated_get(self._depsgraph)
        if not mesh_of(owner).is_editmode:
            return self._soup(mesh_of(shown)), world
        with arrays.shown_mesh(shown) as mesh:  # An edited mesh, or a linked twin of it, reads as empty.
            return TriangleSoup(arrays.positions(mesh), arrays.triangles(mesh)), world

    def _is_hidden_emitter(self, obj: Object) -> bool:
        if obj.show_instancer_for_viewport:
            return False
        return obj.is_instancer or bool(obj.particle_systems) or obj in self._instance_rows


def _box(points: Points) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else np.zeros((2, 3))
