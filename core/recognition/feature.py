"""What one click on a model finds."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .. import matrices
from ..values import Array, Matrix4, Vector3, normalized

Kind = Literal["EDGE", "RIM", "FLAT", "WALL", "SPHERE", "TORUS"]
ROUND_KINDS: tuple[Kind, ...] = ("RIM", "WALL", "SPHERE", "TORUS")
ALL_KINDS: tuple[Kind, ...] = ("EDGE", "FLAT", *ROUND_KINDS)


@dataclass(frozen=True, eq=False)
class Cone:
    """How a round wall tapers."""

    apex: Vector3
    opening: Vector3
    """The direction along its axis in which it widens."""
    slope: float
    """How much its radius grows in one unit of length."""
    least_radius: float
    most_radius: float
    is_hollow: bool
    """Whether it is a hole, such as a countersink."""

    def center_at(self, radius: float) -> Vector3:
        """The point of its axis where it has a radius."""
        return self.apex + radius / self.slope * self.opening

    def placed(self, similarity: Matrix4) -> "Cone":
        scale = matrices.even_scale(similarity)
        return replace(
            self,
            apex=matrices.mapped(similarity, self.apex),
            opening=normalized(similarity[:3, :3] @ self.opening),
            least_radius=self.least_radius * scale,
            most_radius=self.most_radius * scale,
        )


@dataclass(frozen=True, eq=False)
class Feature:
    """A part of a model, and the axis or plane that it gives."""

    kind: Kind
    origin: Vector3
    direction: Vector3
    lines: Array
    """Its outline, (n, 2, 3). An EDGE has one line, from end to end."""
    radius: float = 0.0
    residual: float = 0.0
    doubt: str = ""
    """Why it may not be what was meant."""
    cone: Cone | None = None
    """For a WALL that tapers."""

    def placed(self, similarity: Matrix4) -> "Feature":
        """The same feature after a matrix that keeps shapes."""
        scale = matrices.even_scale(similarity)
        origin, lines = matrices.mapped(similarity, self.origin), matrices.mapped(similarity, self.lines)
        direction = normalized(similarity[:3, :3] @ self.direction)
        if self.kind not in ("RIM", "FLAT") and direction[np.abs(direction).argmax()] < 0:  # These have no outside.
            direction, lines = 0.0 - direction, lines[:, ::-1]
        cone = self.cone.placed(similarity) if self.cone else None
        return Feature(
            self.kind, origin, direction, lines, self.radius * scale, self.residual * scale, self.doubt, cone
        )
