"""Closest-point correspondences on a sampled surface, with normals by PCA and rejection at its boundary."""

from typing import NamedTuple

import numpy as np

from ..mesh.sampling import Samples, plane_normals
from ..values import Array, Indices, Mask, Points
from .icp import Correspondences, NeighborIndex

_NEIGHBORS = 12
_BOUNDARY_SHARE = 0.7
"""A probe that is farther to the side of a patch than this share of its radius lies beyond the surface's rim."""
_SETTLED = 0.1
"""A probe that has moved by less than this share of its patch's radius keeps its sample."""
_OPPOSED = -0.3
"""The cosine below which two faces look opposite ways."""
_DEPTHS = (-0.02, 0.02, -0.08, 0.08)
"""Where the other side of a thin solid or of a gap is sought, in the part's size."""


class Neighborhoods(NamedTuple):
    """For n samples: normals (n, 3), centroids (n, 3), radii (n,), and root mean square distances (n,) from a plane."""

    normals: Points
    middles: Points
    radii: Array
    roughness: Array


class SampledSurface:
    """The neighborhood of a sample is computed only when a probe first lands on it."""

    def __init__(self, samples: Samples, index: NeighborIndex, *, is_scanned: bool = False) -> None:
        """The facets of a scan are as small as its noise, so they lean at random, and tell only which side is out."""
        self.points, self.facings, self._given = samples.points, samples.normals, samples.normals * (not is_scanned)
        self._search, count = index(self.points), len(self.points)
        self._known = np.zeros(count, bool)
        self._asked, self._answers = np.empty((0, 3)), np.empty(0, int)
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

    def _neighbors(self, rows: Indices) -> Indices:
        """The nearest samples of each. On a thin solid, those of the other side are passed over."""

        def are_opposed(own: Indices, others: Indices) -> Mask:
            return np.einsum("ni,nki->nk", self.facings[own], self.facings[others]) < _OPPOSED

        found = self._search(self.points[rows], min(_NEIGHBORS, len(self.points)))
        if self.facings[rows].any() and (is_thin := are_opposed(rows, found).any(axis=1)).any():
            more = self._search(self.points[rows[is_thin]], min(3 * _NEIGHBORS, len(self.points)))
            order = np.argsort(are_opposed(rows[is_thin], more), axis=1, kind="stable")
            found[is_thin] = np.take_along_axis(more, order[:, : found.shape[1]], axis=1)
        return found

    def _measured(self, rows: Indices) -> Neighborhoods:
        neighbors = self.points[self._neighbors(rows)]
        middles, is_given = neighbors.mean(axis=1), np.linalg.norm(self._given[rows], axis=1) > 0
        normals = np.where(is_given[:, None], self._given[rows], plane_normals(neighbors))
        offsets = neighbors - middles[:, None]
        roughness = np.sqrt((np.einsum("nki,ni->nk", offsets, normals) ** 2).mean(axis=1))
        return Neighborhoods(
            normals, middles, np.linalg.norm(offsets, axis=2).max(axis=1), np.where(is_given, 0, roughness)
        )

    def _nearest(self, places: Points) -> Indices:
        """The nearest sample of each. ICP asks for the same probes in each round, and they move less and less."""
        more = max(len(places) - len(self._asked), 0)
        self._asked = np.r_[self._asked, np.full((more, 3), np.inf)]
        self._answers = np.r_[self._answers, np.zeros(more, int)]
        asked, answers = self._asked[: len(places)], self._answers[: len(places)]
        has_moved = np.linalg.norm(places - asked, axis=1) > _SETTLED * self._neighborhoods.radii[answers]
        if has_moved.any():
            asked[has_moved], answers[has_moved] = places[has_moved], self._search(places[has_moved], 1)[:, 0]
        return answers.copy()

    def roughness_at(self, places: Points) -> Array:
        return self.neighborhoods(self._search(places, 1)[:, 0]).roughness

    def opposes(self, places: Points, facings: Points) -> Mask:
        """Whether the nearest sample faces the other way."""
        return (self.facings[self._search(places, 1)[:, 0]] * facings).sum(axis=1) < _OPPOSED

    def _facing(self, rows: Indices, facings: Points) -> Mask:
        """Exchange the samples that face the other way for the next ones behind or before them; give those left."""
        is_opposed = (self.facings[rows] * facings).sum(axis=1) < _OPPOSED
        for depth in _DEPTHS:
            if len(wrong := np.flatnonzero(is_opposed)):
                others = self._search(self.points[rows[wrong]] + depth * self.facings[rows[wrong]], 1)[:, 0]
                is_found = (self.facings[others] * facings[wrong]).sum(axis=1) > -_OPPOSED
                rows[wrong[is_found]], is_opposed[wrong[is_found]] = others[is_found], False
        return is_opposed

    def correspondences(
        self, places: Points, facings: Points | None = None, *, counts_rim: bool = False
    ) -> Correspondences:
        """The nearest sample to each of n places that faces as it does. Beyond the rim, the weight is 0 by default."""
        rows = self._nearest(places)
        is_opposed = False if facings is None else self._facing(rows, facings)
        neighborhoods = self.neighborhoods(rows)
        offsets = places - neighborhoods.middles
        heights = (offsets * neighborhoods.normals).sum(axis=1)
        aside = np.linalg.norm(offsets - heights[:, None] * neighborhoods.normals, axis=1)
        # From afar, the normal's own noise puts a place to the side.
        is_over = aside <= _BOUNDARY_SHARE * neighborhoods.radii + 0.2 * np.abs(heights)
        weights = np.where(is_opposed, 0.0, is_over | counts_rim)
        return Correspondences(self.points[rows] - places, neighborhoods.normals, weights)
