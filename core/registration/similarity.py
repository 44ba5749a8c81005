"""A similarity transform as a motion for ICP: a rotation, a translation and perhaps an even scale."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import rotations
from ..matrices import affine, cross, even_scale, mapped
from ..values import Array, Matrix4, Points

FREEDOMS = 7
"""Three turns about the origin, three moves, and the growth."""


@dataclass(frozen=True, eq=False)
class Similarity:
    """It may change only along the rows of `free` (k, 7), which are combinations of the seven parameters."""

    matrix: Matrix4
    free: Array

    @staticmethod
    def allowed(*, scale: bool, upright: bool) -> Array:
        return np.eye(FREEDOMS)[[not upright, not upright, True, True, True, True, scale]]

    def moved(self, points: Points) -> Points:
        return mapped(self.matrix, points)

    def turned(self, normals: Points) -> Points:
        return normals @ self.matrix[:3, :3].T / even_scale(self.matrix)

    def jacobian(self, probes: Points) -> Array:
        """The Jacobian (n, k, 3). Rotation and scale are about the image of the probes' origin."""
        arms, axes = (probes @ self.matrix[:3, :3].T)[:, None], np.eye(3)[None]
        return self.free @ np.concatenate([cross(axes, arms), axes.repeat(len(probes), axis=0), arms], axis=1)

    def stepped(self, step: Array) -> "Similarity":
        turn, move, growth = np.split(step @ self.free, [3, 6])
        linear = rotations.from_axis_angle(np.r_[np.linalg.norm(turn), turn][None])[0] * math.exp(
            np.clip(growth[0], -0.2, 0.2)
        )
        return replace(self, matrix=affine(linear @ self.matrix[:3, :3], self.matrix[:3, 3] + move))

    def gap_to(self, other: "Similarity", probes: Points) -> float:
        """The root mean square distance between where the two put some points."""
        return float(np.sqrt(((self.moved(probes) - other.moved(probes)) ** 2).sum(axis=1).mean()))
