"""Closest-point correspondences on a sampled surface, with normals by PCA and rejection at its boundary."""

from typing import NamedTuple

import numpy as np

from ..mesh.sampling import Samples, plane_normals
from ..values import Array, Indices, Points
from .icp import Correspondences, NeighborIndex

_NEIGHBORS = 12
_BOUNDARY_SHARE = 0.7
"""A probe that is farther to the side of a patch than this share of its radius lies beyond the surface's rim."""


class Neighborhoods(NamedTuple):
    """For n samples: normals (n, 3), centroids (n, 3), radii (n,), and root mean square distances (n,) from a plane."""

    normals: Points
    middles: Points
    radii: Array
    roughness: Array


class SampledSurface:
    """The neighborhood of a sample is computed only when a probe first lands on it."""

    def __init__(self, samples: Samples, index: NeighborIndex) -> None:
        self.points, self._given = samples.points, samples.normals
        self._search, count = index(self.points), len(self.points)
        self._known = np.zeros(count, bool)
        self._neighborhoods = Neighborhoods(
            np.zeros((count, 3)), np.zeros((count, 3)), np.zeros(count), np.zeros(count)
        )

    def neighborhoods(self, rows: Indices) -> Neighborhoods:
        fresh = np.unique(rows[~self._known[rows]])
        if len(fresh):
            for column, values in zip(self._neighborhoods, self._measured(fresh)):
                column[fresh] = values
            self._known[fresh] = True
        return Neighborhoods(*(column[rows] for column in self._neighborhoods))

    def _measured(self, rows: Indices) -> Neighborhoods:
        neighbors = self.points[self._search(self.points[rows], min(_NEIGHBORS, len(self.points)))]
        middles, is_given = neighbors.mean(axis=1), np.linalg.norm(self._given[rows], axis=1) > 0
        normals = np.where(is_given[:, None], self._given[rows], plane_normals(neighbors))
        offsets = neighbors - middles[:, None]
        roughness = np.sqrt((np.einsum("nki,ni->nk", offsets, normals) ** 2).mean(axis=1))
        return Neighborhoods(
            normals, middles, np.linalg.norm(offsets, axis=2).max(axis=1), np.where(is_given, 0, roughness)
        )

    def roughness_at(self, places: Points) -> Array:
        return self.neighborhoods(self._search(places, 1)[:, 0]).roughness

    def correspondences(self, places: Points) -> Correspondences:
        """The nearest sample to each of n places. A place beyond the boundary gets the weight 0."""
        rows = self._search(places, 1)[:, 0]
        neighborhoods = self.neighborhoods(rows)
        offsets = places - neighborhoods.middles
        heights = (offsets * neighborhoods.normals).sum(axis=1)
        aside = np.linalg.norm(offsets - heights[:, None] * neighborhoods.normals, axis=1)
        # From afar, the normal's own noise puts a place to the side.
        is_over = aside <= _BOUNDARY_SHARE * neighborhoods.radii + 0.2 * np.abs(heights)
        return Correspondences(self.points[rows] - places, neighborhoods.normals, 1.0 * is_over)
