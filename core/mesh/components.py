"""Connected components of a large graph, by hooking and pointer jumping."""

import numpy as np

from ..values import Indices, Mask
from . import chunks


def connected_components(count: int, earlier: Indices, later: Indices, is_link: Mask) -> Indices:
    """The lowest node of its component for each of `count` nodes, (count,).

    Edge i joins `earlier[i]` to `later[i]` where `is_link[i]`. In each round, every component that has a lower neighbor
    hooks onto one, and pointer jumping then flattens the trees.
    """
    found = np.arange(count, dtype=np.int32)
    while is_link.any():
        for rows in chunks.each(len(later)):
            found[later[rows][is_link[rows]]] = earlier[rows][is_link[rows]]
        for rows in chunks.each(count):
            while ((further := chunks.at(found, found[rows])) != found[rows]).any():
                found[rows] = further
        # The last link of a piece wins. If the order stayed the same, a comb could join just one tooth a round.
        apart = [_apart(found, earlier[rows], later[rows], is_link[rows]) for rows in chunks.each(len(later))]
        earlier, later = np.concatenate(apart, axis=1)[:, ::-1]
        is_link = np.ones(len(later), bool)
    return found


def _apart(found: Indices, earlier: Indices, later: Indices, is_link: Mask) -> Indices:
    """The roots (2, k) at both ends of the edges that still join two components, the lower first."""
    first, second = chunks.at(found, earlier), chunks.at(found, later)
    rows = np.flatnonzero(is_link & (first != second))
    first, second = first[rows], second[rows]
    return np.array([np.minimum(first, second), np.maximum(first, second)])
