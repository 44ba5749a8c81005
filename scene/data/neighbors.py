"""Nearest neighbors, by Blender's k-d tree."""

from collections.abc import Callable, Iterator

import numpy as np
from mathutils.kdtree import KDTree

from ...core.values import Indices, Points


def _one_by_one(points: Points) -> Iterator[tuple[float, ...]]:
    """A list for each point, all at once, would keep the garbage collector busy."""
    return zip(*points.T.tolist())


def tree_of(points: Points) -> KDTree:
    """The tree is float32, so give it points near the origin."""
    tree = KDTree(len(points))
    for row, point in enumerate(_one_by_one(points)):
        tree.insert(point, row)
    tree.balance()
    return tree


def search_in(points: Points) -> Callable[[Points, int], Indices]:
    """A function that gives, for each of some places, the rows of that many nearest points."""
    tree = tree_of(points)

    def search(places: Points, count: int) -> Indices:
        if count == 1:
            return np.array([tree.find(place)[1] for place in _one_by_one(places)])[:, None]
        return np.array([[found[1] for found in tree.find_n(place, count)] for place in _one_by_one(places)])

    return search
