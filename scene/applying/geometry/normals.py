"""Carry a mesh's custom normals through a transform, in both of Blender's storages."""

import bpy
import numpy as np
from bpy.types import Mesh

from ....core import matrices
from ...data import arrays
from ...data.arrays import Array
from ...data.compat import normal_vectors
from ..journal import Journal


def need_care(mesh: Mesh, motions: Array) -> bool:
    """Whether there are custom normals that would not follow `motions` by themselves.

    Encoded normals are relative to their faces, so they survive whatever keeps shapes and handedness.
    """
    if normal_vectors(mesh):
        return True
    return mesh.has_custom_normals and any(not matrices.is_similarity(m) or matrices.mirrors(m) for m in motions)


class CustomNormals:
    """The normals of a mesh before it is changed, and what they should become.

    `motion_of` gives each vertex its index in `motions`, or -1 if it stays. The normals of a face
    follow if all its vertices move.
    """

    def __init__(self, mesh: Mesh, motions: Array, motion_of: Array | None = None) -> None:
        self._mesh = mesh
        readable = mesh.copy() if mesh.is_editmode else mesh  # An edited mesh shows no attribute values.
        try:
            self._plan(readable, motions, np.zeros(len(mesh.vertices), int) if motion_of is None else motion_of)
        finally:
            if readable != mesh:
                bpy.data.meshes.remove(readable)

    def _plan(self, mesh: Mesh, motions: Array, motion_of: Array) -> None:
        points, order = arrays.positions(mesh), _order(mesh)
        if _domain(mesh) != "POINT":
            corners, faces = _corners(mesh)
            starts = arrays.read(mesh.polygons, "loop_start", dtype=np.int32)
            motion_of = np.minimum.reduceat(motion_of[corners], starts) if len(starts) else starts
            if _domain(mesh) == "FACE":
                points = arrays.read(mesh.polygons, "center", 3)
            else:
                points, motion_of = points[corners[order]], motion_of[faces]
        self._moved, self._new = motion_of >= 0, _read(mesh)[order]
        by_motion = np.argsort(motion_of, kind="stable")
        bounds = np.searchsorted(motion_of[by_motion], np.arange(len(motions) + 1))
        for motion, start, end in zip(motions, bounds, bounds[1:]):
            rows = by_motion[start:end]
            self._new[rows] = matrices.mapped_normals(motion, points[rows], self._new[rows])

    def store(self, journal: Journal) -> None:
        """Write the new normals, in Object Mode, once the points have moved and the faces are reversed."""
        normals = _read(self._mesh)
        before = normals.copy()
        normals[_order(self._mesh)[self._moved]] = self._new[self._moved]
        journal.undo_with(lambda: _write(self._mesh, before))
        _write(self._mesh, normals)


def _domain(mesh: Mesh) -> str:
    return attribute.domain if (attribute := normal_vectors(mesh)) else "CORNER"


def _corners(mesh: Mesh) -> tuple[Array, Array]:
    """The vertex and the face of each corner."""
    sizes = arrays.read(mesh.polygons, "loop_total", dtype=np.int32)
    return arrays.read(mesh.loops, "vertex_index", dtype=np.int32), np.repeat(np.arange(len(sizes)), sizes)


def _order(mesh: Mesh) -> Array:
    """The normals' indices, in an order that reversing a face does not change."""
    return np.lexsort(_corners(mesh)) if _domain(mesh) == "CORNER" else np.arange(len(normal_vectors(mesh).data))


def _read(mesh: Mesh) -> Array:
    attribute = normal_vectors(mesh)
    return arrays.read(attribute.data if attribute else mesh.corner_normals, "vector", 3)


def _write(mesh: Mesh, normals: Array) -> None:
    if attribute := normal_vectors(mesh):
        arrays.write(attribute.data, "vector", normals)
    else:
        mesh.normals_split_custom_set(normals.tolist())
    mesh.update_tag()
