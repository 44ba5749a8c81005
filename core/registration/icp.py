"""Bring probes onto a surface by iterated closest points. The mirror plane and the fit of two surfaces both do."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self, TypeVar

import numpy as np

from .. import tolerances
from ..values import Array, Indices, Points

NeighborSearch = Callable[[Points, int], Indices]
"""For each of some points, the rows of that many nearest neighbors."""
NeighborIndex = Callable[[Points], NeighborSearch]


class Motion(Protocol):
    """A map of space with a few free numbers."""

    def jacobian(self, probes: Points) -> Array:
        """How the image of each probe moves with each number, (n, k, 3)."""

    def stepped(self, step: Array) -> Self:
        """After a change of the numbers."""


Moving = TypeVar("Moving", bound=Motion)


@dataclass(frozen=True, eq=False)
class Correspondences:
    """From the image of each probe to the surface, the surface's normal there, and how much the match counts."""

    gaps: Points
    normals: Points
    weights: Array
    sliding: float = 0.0
    """How much a gap along the surface counts. Mostly it only shows that the two sides were sampled differently."""

    def weighed(self, vectors: Array) -> Array:
        """Vectors (n, k, 3), with their part along the surface shortened."""
        normals = self.normals[:, None]
        return self.sliding * vectors + (1 - self.sliding) * (vectors * normals).sum(axis=2, keepdims=True) * normals

    @cached_property
    def residuals(self) -> Array:
        return np.linalg.norm(self.weighed(self.gaps[:, None])[:, 0], axis=1)

    def normal_equations(self, jacobian: Array) -> tuple[Array, Array]:
        """The normal equations for a step of the motion that has these slopes."""
        rows = self.weighed(jacobian) * np.sqrt(self.weights)[:, None, None]
        rows = rows.transpose(0, 2, 1).reshape(-1, jacobian.shape[1])
        gaps = self.weighed(self.gaps[:, None])[:, 0] * np.sqrt(self.weights)[:, None]
        return rows.T @ rows, rows.T @ gaps.ravel()


def icp_point_to_plane(
    motion: Moving,
    probes: Points,
    match: Callable[[Moving], Correspondences],
    steps: int,
    free: float = tolerances.DOUBLE,
) -> Moving:
    """Gauss-Newton, for probes of about unit size. It takes no step along a direction that is `free`, or freer."""
    for _ in range(steps):
        step = np.linalg.lstsq(*match(motion).normal_equations(motion.jacobian(probes)), rcond=free)[0]
        motion = motion.stepped(step)
        if np.abs(step).max() < tolerances.EVALUATED:
            break
    return motion
