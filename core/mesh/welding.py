"""Vertex welding: which points coincide, exactly or within a small cell."""

import numpy as np

from ..values import Indices, Points

_CELL = 2e-4
"""Vertices that share a cube of this size are one. Gaps of a quarter of it are closed for certain."""
_SHIFTS = (0.0, 0.25, 0.5, 0.75)
"""Each axis can part a small cluster in one of these grids at most, so the fourth has it whole."""


def _groups(keys: Points) -> tuple[Indices, Indices]:
    """For equal rows: the first of each group, and the group of each row."""
    order = np.lexsort(keys.T)
    is_first = np.r_[True, (np.diff(keys[order], axis=0) != 0).any(axis=1)]
    group_of = np.empty(len(keys), np.int64)
    group_of[order] = np.cumsum(is_first) - 1
    return order[is_first], group_of


def coincident(points: Points) -> Indices:
    """For each of n points, the index (n,) of the first that is exactly in its place."""
    firsts, group_of = _groups(points)
    return firsts[group_of]


def nearly_coincident(points: Points, short_edge: float) -> tuple[Indices, Points]:
    """For each of n points, the index (n,) that represents its cluster, and the centroid (n, 3) of that.

    Clusters come from four shifted grids whose cells are under a quarter of `short_edge`.
    """
    cell = min(_CELL, short_edge / 4)
    representatives, middles = np.arange(len(points)), points
    for shift in _SHIFTS:
        firsts, group_of = _groups(np.floor(middles / cell + shift))
        sums = np.stack([np.bincount(group_of, column) for column in points.T], axis=1)
        representatives, middles = firsts[group_of], (sums / np.bincount(group_of)[:, None])[group_of]
    return representatives, middles
