"""Area-weighted sampling of a triangle soup or a point cloud."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Indices, Matrix4, Points
from . import chunks

_VOXELS_ACROSS = 25
_STRAY_SHARE = 0.1
"""So many of a cloud's loneliest points may be strays, and are not preferred."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Points in a random order."""

    points: Points
    normals: Points
    """Those of their faces; zero for a point that has none."""


@dataclass(frozen=True, eq=False)
class TriangleSoup:
    """Points (n, 3), and triangles (t, 3) of their indices, with no adjacency. A point cloud has no triangles."""

    points: Points
    triangles: Indices

    @staticmethod
    def joined(parts: Sequence["TriangleSoup"]) -> "TriangleSoup":
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0, *(len(part.points) for part in parts)])
        return TriangleSoup(
            np.concatenate([np.empty((0, 3)), *(part.points for part in parts)]),
            np.concatenate([np.empty((0, 3), int), *(part.triangles + start for part, start in zip(parts, starts))]),
        )

    def placed(self, world: Matrix4) -> "TriangleSoup":
        """In float64 after an affine matrix. Under a mirror, the triangles still face outward."""
        points = self.points.astype(float) @ world[:3, :3].T + world[:3, 3]
        return TriangleSoup(points, self.triangles[:, ::-1] if np.linalg.det(world[:3, :3]) < 0 else self.triangles)

    def compact(self) -> "TriangleSoup":
        """Without the points that no triangle has."""
        is_used = np.bincount(self.triangles.ravel(), minlength=len(self.points)) > 0
        return TriangleSoup(self.points[is_used], (np.cumsum(is_used) - 1)[self.triangles])

    @cached_property
    def _areas(self) -> Array:
        """The doubled areas of the triangles, summed up to each."""
        pieces = (self.triangles[rows] for rows in chunks.each(len(self.triangles)))
        vectors = (_area_vectors(self.points.take(piece, axis=0)) for piece in pieces)
        return np.cumsum(np.concatenate([[0.0], *(np.sqrt(np.einsum("ni,ni->n", each, each)) for each in vectors)]))

    def sampled(self, count: int) -> Samples:
        """About `count` points, by stratified sampling over area. Loose points get their share of all points."""
        random, is_loose = np.random.default_rng(0), np.ones(len(self.points), bool)
        if self._areas[-1] > 0:
            is_loose[self.triangles] = False
        loose = np.flatnonzero(is_loose)
        share = round(count * len(loose) / max(len(self.points), 1))
        taken = _evenly(self.points[random.choice(loose, min(4 * share, len(loose)), replace=False)], random)[:share]
        if share == count or not len(self.points):
            return Samples(taken, np.zeros_like(taken))
        steps = (np.arange(count - share) + random.random(count - share)) / (count - share)
        corners = self.points[self.triangles[np.searchsorted(self._areas, steps * self._areas[-1], "right") - 1]]
        normals = _area_vectors(corners)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True) + tolerances.TINY
        points = np.einsum("nk,nki->ni", random.dirichlet((1, 1, 1), len(corners)), corners)
        order = random.permutation(len(points) + len(taken))
        return Samples(np.r_[points, taken][order], np.r_[normals, np.zeros_like(taken)][order])


def voxel_of(points: Points, size: float) -> Indices:
    """The number of the voxel that each point is in."""
    steps = np.floor(points / size).astype(np.int64)
    return np.unique(steps @ (1, 1 << 20, 1 << 40), return_inverse=True)[1]


def _evenly(points: Points, random: np.random.Generator) -> Points:
    """In a random order in which any first ones are spread evenly in space. A scan is far denser near the scanner."""
    size = float(np.linalg.norm(np.subtract(*np.quantile(points, (0.95, 0.05), axis=0)))) if len(points) else 0
    if not 0 < size < np.inf:
        return points
    voxels = voxel_of(points - points[0], size / _VOXELS_ACROSS)
    crowds = np.bincount(voxels)[voxels]
    crowds = np.maximum(crowds, np.quantile(crowds, _STRAY_SHARE))
    return points[np.argsort(random.random(len(points)) * crowds)]


def _area_vectors(corners: Array) -> Points:
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def plane_normals(patches: Array) -> Points:
    """The unit normals (n, 3) of the least-squares planes through n neighborhoods (n, k, 3), by PCA."""
    offsets = patches - patches.mean(axis=1, keepdims=True)
    return np.linalg.eigh(offsets.transpose(0, 2, 1) @ offsets)[1][:, :, 0]
