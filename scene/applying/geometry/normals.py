"""Carry custom normals that are stored relative to their faces. Those stored as vectors are plain attributes."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from bpy.types import Mesh, Object

from ....core import matrices, tolerances
from ....core.values import Matrices, Points, Rows
from ...data import arrays, compat
from ...data.access import mesh_of
from ...data.selection import outside_edit_mode
from ..journal import Journal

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
            normals = _read(mesh)
            mesh.attributes.new(AS_VECTORS, "FLOAT_VECTOR", "CORNER")
            arrays.set_values(mesh, AS_VECTORS, normals)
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
    """The normals of a mesh before it is changed, and what they should become.

    `change_of` gives each vertex its index in `changes`, or -1 if it stays. The normals of a face follow if all its
    vertices move. An edited mesh must have been updated from Edit Mode.
    """

    def __init__(self, mesh: Mesh, changes: Matrices, change_of: Rows) -> None:
        self._mesh = mesh
        vertices, faces, starts = _corners(mesh)
        order = _order(vertices, faces)
        change_of = (np.minimum.reduceat(change_of[vertices], starts) if len(starts) else starts)[faces]
        self._moved, self._new = change_of >= 0, _read(mesh)[order]
        points = arrays.read(mesh.vertices, "co", 3)[vertices[order]]
        by_change = np.argsort(change_of, kind="stable")
        bounds = np.searchsorted(change_of[by_change], np.arange(len(changes) + 1))
        for change, start, end in zip(changes, bounds, bounds[1:]):
            rows = by_change[start:end]
            self._new[rows] = matrices.mapped_normals(change, points[rows], self._new[rows])

    def store(self, journal: Journal) -> None:
        """Write the new normals, in Object Mode, once the points have moved and the faces are reversed."""
        before = _read(self._mesh)
        normals = before.copy()
        normals[_order(*_corners(self._mesh)[:2])[self._moved]] = self._new[self._moved]
        journal.undo_with(lambda: _write(self._mesh, before))
        _write(self._mesh, normals)


def _corners(mesh: Mesh) -> tuple[Rows, Rows, Rows]:
    """The vertex and the face of each corner, and the first corner of each face."""
    vertices = arrays.read(mesh.loops, "vertex_index", dtype=np.int32)
    starts = arrays.read(mesh.polygons, "loop_start", dtype=np.int32)
    return vertices, np.repeat(np.arange(len(starts), dtype=np.int64), np.diff(starts, append=len(vertices))), starts


def _order(vertices: Rows, faces: Rows) -> Rows:
    """The corners in an order that reversing a face does not change."""
    return np.argsort(faces << 32 | vertices, kind="stable")


def _read(mesh: Mesh) -> Points:
    return arrays.read(mesh.corner_normals, "vector", 3)


def _write(mesh: Mesh, normals: Points) -> None:
    collecting = gc.isenabled()
    gc.disable()  # Blender reads lists fastest, and the collector would pass over the million of them again and again.
    try:
        mesh.normals_split_custom_set(normals.tolist())
    finally:
        if collecting:
            gc.enable()
    mesh.update_tag()
