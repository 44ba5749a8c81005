"""The broad phase of first contact: pairs of boxes from two trees, soonest first."""

from collections.abc import Callable, Iterator

import numpy as np

from ..mesh.box_tree import BoxTree
from ..values import Array, Indices
from .motions import Motion

_FIRST_BATCH = 256
"""Small, because an early contact prunes the rest."""
_BATCH = 6000


def box_pairs(
    motion: Motion, moving: Array, fixed: Array, horizon: Callable[[], float]
) -> Iterator[tuple[Indices, Indices, Array]]:
    """Batches of pairs that may meet before the horizon, and from when on. The horizon may come nearer meanwhile."""
    if not len(moving) or not len(fixed):
        return
    around = np.r_[fixed[:, :3].min(axis=0), fixed[:, 3:].max(axis=0)]
    rows = np.flatnonzero(motion.earliest(moving, around) < horizon())
    if not len(rows):
        return
    weights = motion.weights(moving)
    trees = BoxTree(moving[rows], weights), BoxTree(fixed, weights)
    stack = [([len(tree.levels) - 1 for tree in trees], np.zeros((2, 1), int), np.zeros(1))]
    while stack:
        levels, nodes, times = stack.pop()
        is_in_time = times < horizon()
        if not is_in_time.any():
            continue
        nodes = nodes[:, is_in_time]
        if not any(levels):
            yield rows[trees[0].order[nodes[0]]], trees[1].order[nodes[1]], times[is_in_time]
            continue
        side = max((at for at in (0, 1) if levels[at]), key=lambda at: trees[at].sizes[levels[at]])
        children, parents = trees[side].children(levels[side], nodes[side])
        levels = [level - (at == side) for at, level in enumerate(levels)]
        nodes = nodes[:, parents]
        nodes[side] = children
        times = motion.earliest(
            *(tree.levels[level].take(each, axis=0) for tree, level, each in zip(trees, levels, nodes))
        )
        order = np.flatnonzero(times < horizon())
        order = order[np.argsort(times[order])]
        first = _FIRST_BATCH if horizon() >= motion.period else _BATCH
        batches = np.split(order, range(first, len(order), _BATCH))
        stack += [(levels, nodes[:, batch], times[batch]) for batch in reversed(batches)]
