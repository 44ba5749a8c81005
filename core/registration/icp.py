"""Point-to-plane ICP (iterative closest point), for any motion that gives its Jacobian."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self, TypeVar

import numpy as np

from .. import tolerances
from ..values import Array, Indices, Mask, Points

NeighborSearch = Callable[[Points, int], Indices]
"""For each of some points, the rows of that many nearest neighbors."""
NeighborIndex = Callable[[Points], NeighborSearch]


class Motion(Protocol):
    """A map of space with k parameters."""

    def jacobian(self, probes: Points) -> Array:
        """The Jacobian (n, k, 3) of each probe's image by each parameter."""

    def stepped(self, step: Array) -> Self:
        """The motion after a step (k,) of its parameters."""


Moving = TypeVar("Moving", bound=Motion)


@dataclass(frozen=True, eq=False)
class Correspondences:
    """For n probes: the `gaps` (n, 3) from their images to the surface, its `normals` there, and `weights` (n,)."""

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

    def within(self, distance: float) -> Mask:
        """Which probes have a match that is nearer than this."""
        return (self.weights > 0) & (self.residuals < distance)

    def normal_equations(self, jacobian: Array) -> tuple[Array, Array]:
        """`JᵀWJ` (k, k) and `JᵀWr` (k,) of the point-to-plane residuals r, for a Jacobian (n, k, 3)."""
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
    """The motion after up to `steps` rounds of matching and one Gauss-Newton step, as in Chen and Medioni's ICP.

    Probes are of about unit size. No step is taken along an eigenvector below the share `free` of the largest
    eigenvalue.
    """
    for _ in range(steps):
        step = np.linalg.lstsq(*match(motion).normal_equations(motion.jacobian(probes)), rcond=free)[0]
        motion = motion.stepped(step)
        if np.abs(step).max() < tolerances.EVALUATED:
            break
    return motion
