"""Carry a mesh's custom normals through a transform, in both of Blender's storages."""

from typing import Any

import numpy as np
from bpy.types import Mesh

from ..core import matrices
from . import arrays
from .arrays import Array
from .journal import Journal


def _vectors(mesh: Mesh) -> Any:
    attribute = mesh.attributes.get("custom_normal")
    return attribute if attribute and attribute.data_type == "FLOAT_VECTOR" and mesh.has_custom_normals else None


def need_care(mesh: Mesh, motions: Array) -> bool:
    """Whether there are custom normals that would not follow `motions` by themselves.

    Encoded normals are relative to their faces, so they survive whatever keeps shapes and handedness.
    """
    if not mesh.has_custom_normals:
        return False
    return bool(_vectors(mesh)) or not all(matrices.is_similarity(m) and not matrices.mirrors(m) for m in motions)


class CustomNormals:
    """The normals of a mesh before it is changed, and what they should become.

    `motion_of` gives each vertex its index in `motions`, or -1 if it stays. The normals of a face
    follow if all its vertices move.
    """

    def __init__(self, mesh: Mesh, motions: Array, motion_of: Array | None = None) -> None:
        self._mesh, attribute = mesh, _vectors(mesh)
        self._domain = attribute.domain if attribute else "CORNER"
        points = arrays.positions(mesh)
        motion_of = np.zeros(len(points), int) if motion_of is None else motion_of
        if self._domain != "POINT":
            corners, faces = self._corners()
            starts = arrays.read(mesh.polygons, "loop_start", dtype=np.int32)
            motion_of = np.minimum.reduceat(motion_of[corners], starts) if len(starts) else starts
            if self._domain == "FACE":
                points = arrays.read(mesh.polygons, "center", 3)
            else:
                points, motion_of = points[corners[self._order()]], motion_of[faces]
        self._old = self._read()[self._order()]
        self._moved, self._new = motion_of >= 0, self._old.copy()
        by_motion = np.argsort(motion_of, kind="stable")
        bounds = np.searchsorted(motion_of[by_motion], np.arange(len(motions) + 1))
        for motion, start, end in zip(motions, bounds, bounds[1:]):
            rows = by_motion[start:end]
            self._new[rows] = matrices.mapped_normals(motion, points[rows], self._old[rows])

    def store(self, journal: Journal) -> None:
        """Write the new normals, once the points have moved and the faces are reversed."""
        order, normals = self._order(), self._read()
        before = normals.copy()
        normals[order[self._moved]] = self._new[self._moved]
        journal.undo_with(lambda: self._write(before))
        self._write(normals)

    def _corners(self) -> tuple[Array, Array]:
        sizes = arrays.read(self._mesh.polygons, "loop_total", dtype=np.int32)
        return arrays.read(self._mesh.loops, "vertex_index", dtype=np.int32), np.repeat(np.arange(len(sizes)), sizes)

    def _order(self) -> Array:
        """The normals' indices, in an order that reversing a face does not change."""
        return np.lexsort(self._corners()) if self._domain == "CORNER" else np.arange(len(_vectors(self._mesh).data))

    def _read(self) -> Array:
        attribute = _vectors(self._mesh)
        return arrays.read(attribute.data if attribute else self._mesh.corner_normals, "vector", 3)

    def _write(self, normals: Array) -> None:
        if attribute := _vectors(self._mesh):
            arrays.write(attribute.data, "vector", normals)
        else:
            self._mesh.normals_split_custom_set(normals.tolist())
        self._mesh.update_tag()
