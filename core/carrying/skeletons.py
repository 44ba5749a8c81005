"""A skeleton's plane of symmetry, and each bone's partner across it: by name, or else by where the bones are."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from .. import matrices, operations
from ..values import Array, Indices, Matrix4, Points
from .counterparts import cleaned

NEAR, EXACT = 0.02, 1e-4
"""Of the skeleton's size: how near a joint is to its partner's mirror image if it was placed by hand, or mirrored."""
_MOST = 0.75
"""A plane that this share of the joints agree with is a plane of symmetry."""
_TAIL_WEIGHT = 0.1
"""Importers make tails up, so those only choose among bones whose heads fit alike."""


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Bones at rest, each after its parent."""

    names: list[str]
    ends: Array
    """Heads and tails, (n, 2, 3)."""
    parents: Indices
    """-1 for a root."""

    @property
    def heads(self) -> Points:
        return self.ends[:, 0]

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.ends.reshape(-1, 3), axis=0).max())

    @cached_property
    def _family_sizes(self) -> list[int]:
        sizes = [1] * len(self.names)
        for row in np.flatnonzero(self.parents >= 0)[::-1]:
            sizes[self.parents[row]] += sizes[row]
        return sizes

    def difference(self, row: int, other: int) -> tuple[int, float]:
        """Tells apart bones on top of each other, as in IK and FK chains: by what hangs from them, then by name."""
        likeness = SequenceMatcher(None, self.names[row], self.names[other]).ratio()
        return abs(self._family_sizes[row] - self._family_sizes[other]), 1 - likeness


@dataclass(frozen=True, eq=False)
class Symmetry:
    skeleton: Skeleton
    partners: Indices
    """A bone in the middle, or one that has no partner, is its own."""
    mirror: Matrix4

    @property
    def is_paired(self) -> Array:
        return self.partners != np.arange(len(self.partners))

    @cached_property
    def gaps(self) -> Array:
        """How far each head's mirror image is from its partner's head, as a share of the skeleton's size."""
        heads = self.skeleton.heads
        return np.linalg.norm(matrices.mapped(self.mirror, heads) - heads[self.partners], axis=1) / self.skeleton.size


def symmetry_of(skeleton: Skeleton, by_name: Indices, suggested: Matrix4 | None = None) -> Symmetry:
    """`by_name` are the partners that names tell. If they tell none, a `suggested` mirror is tried first."""
    named = Symmetry(skeleton, by_name, np.eye(4))
    if named.is_paired.any():
        mirrors = [_refitted(named).mirror]
    else:
        # The normal of a plane of symmetry is a principal axis.
        centered = skeleton.heads - skeleton.heads.mean(axis=0)
        mirrors = _mirrors(skeleton.heads, np.linalg.eigh(centered.T @ centered)[1].T)
        mirrors = mirrors if suggested is None else [suggested, *mirrors]
    trials = [_paired_by_place(skeleton, by_name, mirror) for mirror in mirrors]
    fitting = [trial for trial in trials if np.mean(trial.gaps <= NEAR) >= _MOST] or trials[:1]
    # A flat skeleton is symmetric in its own plane too, but has no limbs across that one.
    found = max(fitting, key=lambda trial: (trial.is_paired & (skeleton.parents >= 0)).any())
    return _refitted(found) if found.is_paired.any() else found


def _mirrors(middles: Points, normals: Iterable[Array]) -> list[Matrix4]:
    """The planes to try, the plainest first: those of the axes, and then those through the middle of some points."""
    planes = [(np.zeros(3), axis) for axis in np.eye(3)]
    planes += [(np.median(middles @ normal) * normal, normal) for normal in (*np.eye(3), *normals)]
    return [cleaned(operations.reflection(*plane).matrix) for plane in planes]


def _refitted(rough: Symmetry) -> Symmetry:
    """With the plainest plane that fits the pairs and the bones in the middle as well as any other does."""
    skeleton, partners, is_paired = rough.skeleton, rough.partners, rough.is_paired
    spans = skeleton.heads - skeleton.heads[partners]
    if np.abs(spans).max() <= NEAR * skeleton.size:  # The two sides start from one joint.
        spans = skeleton.ends[:, 1] - skeleton.ends[partners, 1]
    normal = np.linalg.eigh(spans.T @ spans)[1][:, 2]
    middles = (skeleton.heads + skeleton.heads[partners]) / 2

    def merit(trial: Symmetry) -> tuple[bool, bool, int]:
        groups = [trial.gaps[is_paired], trial.gaps[~is_paired]]
        pairs, centers = (np.median(gaps) if len(gaps) else 0 for gaps in groups)
        return pairs <= NEAR, centers <= NEAR, int(pairs <= EXACT) + int(centers <= EXACT)

    across = [mirror for mirror in _mirrors(middles, [normal]) if normal @ mirror[:3, :3] @ normal < 0]
    return max((Symmetry(skeleton, partners, mirror) for mirror in across), key=merit)


def _paired_by_place(skeleton: Skeleton, by_name: Indices, mirror: Matrix4) -> Symmetry:
    """Pair the other bones too, from the roots down. The parents of partners are partners, or are one bone."""
    partners = by_name.copy()
    images = matrices.mapped(mirror, skeleton.ends.reshape(-1, 3)).reshape(-1, 2, 3)
    children = defaultdict(list)
    for row in np.flatnonzero(by_name == np.arange(len(by_name))).tolist():
        children[skeleton.parents[row]].append(row)
    taken: set[int] = set()
    for parent in sorted(children):
        rows = children[parent]
        others = rows if parent < 0 else children.get(partners[parent], [])
        gaps = np.linalg.norm(images[rows][:, None] - skeleton.ends[others], axis=3) / skeleton.size
        costs = np.round(gaps @ (1, _TAIL_WEIGHT) / EXACT)
        offers = [
            (costs[at, to], skeleton.difference(rows[at], others[to]), rows[at], others[to])
            for at, to in np.argwhere(gaps[:, :, 0] <= NEAR)
        ]
        for _, _, row, other in sorted(offers):
            if taken.isdisjoint((row, other)):
                partners[[row, other]] = other, row
                taken.update((row, other))
    return Symmetry(skeleton, partners, mirror)
