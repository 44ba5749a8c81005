"""A bounding volume hierarchy as arrays: boxes in Morton order, four to a parent."""

import numpy as np

from ..values import Array, Indices, Mask

BRANCHES = 4
_BITS = 10


class BoxTree:
    """`levels[0]` holds the given boxes, reordered, and each later level the boxes around four of the one before."""

    def __init__(self, boxes: Array, weights: Array) -> None:
        """`boxes` is (n, 6): three low ends and three high ends. `weights` (3,) make their coordinates comparable."""
        self.order: Indices = np.argsort(_morton_codes((boxes[:, :3] + boxes[:, 3:]) * weights), kind="stable")
        self.levels = [boxes[self.order]]
        while len(below := self.levels[-1]) > 1:
            starts = np.arange(0, len(below), BRANCHES)
            self.levels.append(
                np.c_[np.minimum.reduceat(below[:, :3], starts), np.maximum.reduceat(below[:, 3:], starts)]
            )
        self.sizes = [float(((level[:, 3:] - level[:, :3]) @ weights).mean()) for level in self.levels]
        """The mean size of a box on each level."""

    def children(self, level: int, nodes: Indices) -> tuple[Indices, Indices]:
        """The children of some nodes, and for each the position of its parent among those."""
        found = (nodes[:, None] * BRANCHES + np.arange(BRANCHES)).ravel()
        kept = np.flatnonzero(found < len(self.levels[level - 1]))
        return found[kept], kept // BRANCHES

    def overlapping(self, boxes: Array) -> tuple[Indices, Indices]:
        """Each pair of one of `boxes` (m, 6) and one of the tree's own that meet, as two rows of indices."""
        asked, nodes = np.arange(len(boxes)), np.zeros(len(boxes), int)
        for level in reversed(range(len(self.levels))):
            meets = boxes_meet(boxes[asked], self.levels[level][nodes])
            asked, nodes = asked[meets], nodes[meets]
            if level:
                nodes, parents = self.children(level, nodes)
                asked = asked[parents]
        return asked, self.order[nodes]


def boxes_meet(first: Array, second: Array) -> Mask:
    """Which boxes (..., 6) share a point."""
    return np.logical_and.reduce((first[..., :3] <= second[..., 3:]) & (second[..., :3] <= first[..., 3:]), axis=-1)


def _morton_codes(points: Array) -> Array:
    """The bits of each point's three coordinates, interleaved."""
    offsets = points - points.min(axis=0)
    cells = (offsets * ((2**_BITS - 1) / (offsets.max() or 1))).astype(np.int64)
    for shift, mask in ((16, 0x30000FF), (8, 0x300F00F), (4, 0x30C30C3), (2, 0x9249249)):
        cells = (cells | cells << shift) & mask
    return cells @ (1, 2, 4)
