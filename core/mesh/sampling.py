"""Area-weighted sampling of a triangle soup or a point cloud."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..values import Array, Indices, Matrix4, Points
from . import chunks
from .triangles import area_vectors, unit_normals

_VOXELS_ACROSS = 25
_BUCKETS = 1_000_003
"""A prime, for counting voxels by a hash. Far fewer are filled, so hardly two share a bucket."""
_ENOUGH = 5000
"""Shuffled points, for a quantile."""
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
        vectors = (area_vectors(self.points.take(piece, axis=0)) for piece in pieces)
        return np.cumsum(np.concatenate([[0.0], *(np.sqrt(np.einsum("ni,ni->n", each, each)) for each in vectors)]))

    def sampled(self, count: int) -> Samples:
        """About `count` points, by stratified sampling over area. Loose points get their share of all points."""
        random, is_loose = np.random.default_rng(0), np.ones(len(self.points), bool)
        if self._areas[-1] > 0:
            is_loose[self.triangles] = False
        loose = np.flatnonzero(is_loose)
        share = round(count * len(loose) / max(len(self.points), 1))
        some = self.points.take(random.choice(loose, min(4 * share, len(loose)), replace=False), axis=0)
        taken = _evenly(some, share, random)
        if share == count or not len(self.points):
            return Samples(taken, np.zeros_like(taken))
        steps = (np.arange(count - share) + random.random(count - share)) / (count - share)
        corners = self.points[self.triangles[np.searchsorted(self._areas, steps * self._areas[-1], "right") - 1]]
        normals = unit_normals(corners)
        points = np.einsum("nk,nki->ni", random.dirichlet((1, 1, 1), len(corners)), corners)
        order = random.permutation(len(points) + len(taken))
        return Samples(np.r_[points, taken][order], np.r_[normals, np.zeros_like(taken)][order])


def voxel_of(points: Points, size: float) -> Indices:
    """The number of the voxel that each point is in."""
    return np.unique(_voxel_keys(points, size), return_inverse=True)[1]


def _voxel_keys(points: Points, size: float) -> Indices:
    return np.floor(points / size).astype(np.int64) @ (1, 1 << 20, 1 << 40)


def _evenly(points: Points, count: int, random: np.random.Generator) -> Points:
    """So many of some shuffled points, of which any first ones are even in space. A scan is denser near the scanner."""
    few = points[:_ENOUGH]
    size = float(np.linalg.norm(np.subtract(*np.quantile(few, (0.95, 0.05), axis=0)))) if count else 0
    if not 0 < size < np.inf:
        return points[:count]
    voxels = _voxel_keys(points - points[0], size / _VOXELS_ACROSS) % _BUCKETS
    crowds = np.bincount(voxels)[voxels]
    turns = random.random(len(points)) * np.maximum(crowds, np.quantile(crowds[:_ENOUGH], _STRAY_SHARE))
    first = np.argpartition(turns, count - 1)[:count] if count < len(points) else np.arange(len(points))
    return points.take(first[np.argsort(turns[first])], axis=0)


def plane_normals(patches: Array) -> Points:
    """The unit normals (n, 3) of the least-squares planes through n neighborhoods (n, k, 3), by PCA."""
    offsets = patches - patches.mean(axis=1, keepdims=True)
    return np.linalg.eigh(offsets.transpose(0, 2, 1) @ offsets)[1][:, :, 0]
