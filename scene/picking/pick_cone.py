"""The ray under the mouse, with the snapping distance round it and the planes that clip the view."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from ...core import matrices, tolerances
from ...core.matrices import cross
from ...core.values import Array, Mask, Matrix4, Points, Vector3

_Depth = TypeVar("_Depth", float, Array)


@dataclass(frozen=True)
class PickCone:
    """What lies within the snapping distance of the mouse: `radius + spread * depth` around a ray."""

    origin: Vector3
    direction: Vector3
    radius: float
    spread: float
    bounds: Array = field(default_factory=lambda: np.empty((0, 4)))
    """The planes that clip the view, as rows (a, b, c, d). It shows the points where `a x + b y + c z + d ≥ 0`."""

    def shows(self, points: Points) -> Mask:
        """Which points are not clipped."""
        return (points @ self.bounds[:, :3].T + self.bounds[:, 3] >= 0).all(axis=1)

    def span(self) -> tuple[float, float]:
        """The depths between which the ray is not clipped."""
        heights, rates = self.bounds[:, :3] @ self.origin + self.bounds[:, 3], self.bounds[:, :3] @ self.direction
        crossings = -heights / np.where(rates == 0, tolerances.DOUBLE, rates)
        eye = 0.0 if self.spread else -np.inf
        return float(crossings[rates >= 0].max(initial=eye)), float(crossings[rates < 0].min(initial=np.inf))

    def ending_at(self, depth: float) -> "PickCone":
        """Clipped behind a depth as well."""
        return replace(self, bounds=np.vstack([self.bounds, [*-self.direction, self.origin @ self.direction + depth]]))

    def narrowed(self, share: float) -> "PickCone":
        """With a share of the snapping distance."""
        return replace(self, radius=self.radius * share, spread=self.spread * share)

    def through_boxes(self, centers: Points, halves: Points) -> tuple[Array, Array]:
        """The depths at which it enters and leaves upright boxes. Where it misses one, it leaves first."""
        farthest = (centers - self.origin) @ self.direction + np.linalg.norm(halves, axis=1)
        halves = halves + np.maximum(self.reach(farthest), 0)[:, None]
        slopes = np.where(np.abs(self.direction) > tolerances.DOUBLE, self.direction, tolerances.DOUBLE)
        middles, spans = (centers - self.origin) / slopes, halves / np.abs(slopes)
        start, end = self.span()
        return np.maximum((middles - spans).max(axis=1), start), np.minimum((middles + spans).min(axis=1), end)

    def reach(self, depth: _Depth) -> _Depth:
        """The snapping distance at a depth."""
        return self.radius + self.spread * depth

    def measure(self, centers: Points, radii: Array | float = 0.0) -> tuple[Array, Array]:
        """How far spheres are from the ray, where 1 is the snapping distance; and their depths."""
        offsets = centers - self.origin
        depths = offsets @ self.direction
        offsets -= depths[:, None] * self.direction
        gaps = np.sqrt(np.einsum("ni,ni->n", offsets, offsets)) - radii
        reach = self.reach(depths + radii)
        return np.divide(gaps, reach, out=np.full(len(gaps), np.inf), where=reach > 0), depths

    def measure_lines(self, lines: Array) -> tuple[Array, Points]:
        """The same for lines (n, 2, 3), and the point of each that is nearest to the ray."""
        starts, spans = (
            cross(lines[:, 0] - self.origin, self.direction),
            cross(lines[:, 1] - lines[:, 0], self.direction),
        )
        shares = -(starts * spans).sum(axis=1) / ((spans**2).sum(axis=1) + tolerances.TINY)
        nearest = lines[:, 0] + np.clip(shares, 0, 1)[:, None] * (lines[:, 1] - lines[:, 0])
        return self.measure(nearest)[0], nearest

    def seen_from(self, similarity: Matrix4, scale: float) -> "PickCone":
        """The cone in the coordinates of something that this matrix places, at this even scale."""
        inverse = np.linalg.inv(similarity)
        return PickCone(
            matrices.mapped(inverse, self.origin),
            inverse[:3, :3] @ self.direction * scale,
            self.radius / scale,
            self.spread,
            self.bounds @ similarity,
        )

    def through(self, point: Vector3) -> "PickCone":
        """The line of sight to a point."""
        offset = point - self.origin
        if self.spread:
            return replace(self, direction=offset / np.linalg.norm(offset))
        return replace(self, origin=point - (offset @ self.direction) * self.direction)
