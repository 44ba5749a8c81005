"""Carry custom normals that are stored relative to their faces. Those stored as vectors are plain attributes."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from bpy.types import Mesh, Object

from ....core import matrices, tolerances
from ....core.values import Indices, Matrices, Points
from ...data import arrays, compat
from ...data.access import mesh_of
from ...data.selection import outside_edit_mode
from ..journal import Journal
from .mapping import CHUNK

AS_VECTORS = "any_axis_normal"


@contextmanager
def as_vectors(objects: list[Object], journal: Journal) -> Iterator[None]:
    """Keep such normals of edited meshes in a vector attribute meanwhile, which survives cutting and merging."""
    meshes = [
        mesh for mesh in map(mesh_of, objects) if compat.has_encoded_normals(mesh) and AS_VECTORS not in mesh.attributes
    ]
    if not meshes:
        yield
        return
    with outside_edit_mode():
        for mesh in meshes:
            to_vectors(mesh)
    mark = journal.mark()
    try:
        yield
        journal.finish()
    except BaseException:
        journal.roll_back(mark)  # Leaving Edit Mode frees what the journal would need for that.
        raise
    finally:
        with outside_edit_mode():
            for mesh in meshes:
                from_vectors(mesh)


def to_vectors(mesh: Mesh) -> None:
    """Copy the normals of a stored mesh into that attribute."""
    normals = _read(mesh)
    mesh.attributes.new(AS_VECTORS, "FLOAT_VECTOR", "CORNER")
    arrays.set_values(mesh, AS_VECTORS, normals)


def from_vectors(mesh: Mesh) -> None:
    """Make that attribute the custom normals again, and remove it."""
    normals = arrays.values(mesh.attributes[AS_VECTORS])
    mesh.attributes.remove(mesh.attributes[AS_VECTORS])
    _write(mesh, normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), tolerances.EPSILON))


def need_care(mesh: Mesh, changes: Matrices) -> bool:
    """Whether there are such normals, and a change does not keep shapes and handedness, as they rely on."""
    if AS_VECTORS in mesh.attributes:
        return False
    return compat.has_encoded_normals(mesh) and any(
        not matrices.is_similarity(m) or matrices.mirrors(m) for m in changes
    )


class EncodedNormals:
    """The normals of an object's mesh before it is changed, and what they should become.

    `change_of` gives each vertex its index in `changes`, or -1 if it stays. The normals of a face follow if all its
    vertices move. An edited mesh must have been updated from Edit Mode.
    """

    def __init__(self, obj: Object, changes: Matrices, change_of: Indices) -> None:
        self._mesh = mesh_of(obj)
        with arrays.shown_mesh(obj) as stored:
            (vertices, faces, starts), positions = _corners(stored), arrays.positions(stored)
            self._new = _read(stored)
        change_of = (np.minimum.reduceat(change_of[vertices], starts) if len(starts) else starts)[faces]
        self._moved, self._order = change_of >= 0, _order(vertices, faces)
        by_change = np.argsort(change_of, kind="stable")
        bounds = np.searchsorted(change_of[by_change], np.arange(len(changes) + 1))
        for change, start, end in zip(changes, bounds, bounds[1:]):
            for rows in np.array_split(by_change[start:end], (end - start) // CHUNK + 1):
                points, normals = positions.take(vertices[rows], axis=0), self._new.take(rows, axis=0)
                self._new[rows] = matrices.mapped_normals(change, points, normals.astype(np.float64))

    def store(self, journal: Journal) -> None:
        """Write the new normals, in Object Mode, once the points have moved and the faces are reversed."""
        before, old_rows = _read(self._mesh), np.empty_like(self._order)
        old_rows[_order(*_corners(self._mesh)[:2])] = self._order
        journal.undo_with(lambda: _write(self._mesh, before))
        _write(self._mesh, np.where(self._moved[old_rows, None], self._new.take(old_rows, axis=0), before))


def _corners(mesh: Mesh) -> tuple[Indices, Indices, Indices]:
    """The vertex and the face of each corner, and the first corner of each face."""
    vertices = arrays.corner_vertices(mesh)
    starts = arrays.read(mesh.polygons, "loop_start", dtype=np.int32)
    return vertices, np.repeat(np.arange(len(starts), dtype=np.int64), np.diff(starts, append=len(vertices))), starts


def _order(vertices: Indices, faces: Indices) -> Indices:
    """The corners in an order that reversing a face does not change."""
    return np.argsort(faces << 32 | vertices, kind="stable")


def _read(mesh: Mesh) -> Points:
    return arrays.read(mesh.corner_normals, "vector", 3)


def _write(mesh: Mesh, normals: Points) -> None:
    """Blender takes them as Python lists, which are slow to make. So the corners at a vertex share theirs."""
    vertices, of_vertices = arrays.corner_vertices(mesh), np.zeros((len(mesh.vertices), 3), normals.dtype)
    of_vertices[vertices] = normals
    creased = np.flatnonzero((of_vertices.take(vertices, axis=0) != normals).any(axis=1))
    with _uncollected():
        if len(creased):
            vertices[creased] = len(of_vertices) + np.arange(len(creased))
            lists = np.fromiter(np.concatenate([of_vertices, normals[creased]]).tolist(), object)
            mesh.normals_split_custom_set(lists[vertices].tolist())
        else:
            mesh.normals_split_custom_set_from_vertices(of_vertices.tolist())
    mesh.update_tag()


@contextmanager
def _uncollected() -> Iterator[None]:
    """Python's collector would pass over a million new lists again and again."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
