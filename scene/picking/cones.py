"""What lies near the ray under the mouse, found in numpy without a loop over the points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import matrices, tolerances
from ...core.matrices import cross
from ...core.values import Array, Matrix4, Points, Rows, Vector3

_RUN = 128
_BUDGET = 2500
"""The most elements of one mesh that a query looks at."""
_SPREAD_BITS = np.array([int(f"{step:b}", 8) for step in range(256)], np.uint32)
"""Each bit of a byte, with two zeros put before it."""


@dataclass(frozen=True)
class Cone:
    """What lies within the snapping distance of the mouse: `radius + spread * depth` around a ray."""

    origin: Vector3
    direction: Vector3
    radius: float
    spread: float

    def reach(self, depth: Any) -> Any:
        """The snapping distance at a depth."""
        return self.radius + self.spread * depth

    def measure(self, centers: Points, radii: Any = 0.0) -> tuple[Array, Array]:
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

    def seen_from(self, similarity: Matrix4) -> "Cone":
        """The cone in the coordinates of something that this matrix places."""
        inverse, scale = matrices.inverted_placements(similarity), matrices.even_scale(similarity)
        return Cone(
            matrices.mapped(inverse, self.origin),
            inverse[:3, :3] @ self.direction * scale,
            self.radius / scale,
            self.spread,
        )

    def through(self, point: Vector3) -> "Cone":
        """The line of sight to a point."""
        offset = point - self.origin
        if self.spread:
            return Cone(self.origin, offset / np.linalg.norm(offset), self.radius, self.spread)
        return Cone(point - (offset @ self.direction) * self.direction, self.direction, self.radius, 0.0)

    def depths_on(self, corners: Array) -> Array:
        """At which depth the ray meets each triangle (n, 3, 3); infinity where it does not."""
        first, second, offsets = (
            corners[:, 1] - corners[:, 0],
            corners[:, 2] - corners[:, 0],
            self.origin - corners[:, 0],
        )
        beside, above = cross(self.direction, second), cross(offsets, first)
        with np.errstate(all="ignore"):
            scale = 1 / np.einsum("ni,ni->n", first, beside)
            u, v = np.einsum("ni,ni->n", offsets, beside) * scale, above @ self.direction * scale
            depths = np.einsum("ni,ni->n", second, above) * scale
            inside = (np.minimum(u, v) >= -tolerances.FLAT) & (u + v <= 1 + tolerances.FLAT) & (self.reach(depths) > 0)
        return np.where(inside, depths, np.inf)


class Runs:
    """Elements of three corners each, sorted into runs of neighbors that have one bounding sphere."""

    def __init__(self, points: Points, elements: Rows) -> None:
        self._order = np.arange(len(elements))
        if len(elements) <= _RUN:
            return
        low = points.min(axis=0)
        steps = ((points - low) * (255.99 / (np.ptp(points, axis=0).max() or 1))).astype(np.uint8)
        # Interleaving the bits of the three steps keeps consecutive cells close together.
        cells = _SPREAD_BITS[steps[:, 0]] << 2 | _SPREAD_BITS[steps[:, 1]] << 1 | _SPREAD_BITS[steps[:, 2]]
        self._order = np.argsort(cells[elements[:, 0]], kind="stable")
        corners, starts = (
            points.astype(np.float32)[elements[self._order].ravel()],
            np.arange(0, 3 * len(elements), 3 * _RUN),
        )
        low, high = np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)
        self._centers, self._radii = (low + high).astype(float) / 2, np.linalg.norm(high - low, axis=1) / 2

    def near(self, cone: Cone) -> Rows:
        """The elements that may be within the cone."""
        if len(self._order) <= _RUN:
            return self._order
        gaps = cone.measure(self._centers, self._radii)[0]
        runs = np.flatnonzero(gaps <= 1)
        runs = runs[np.argsort(gaps[runs])[: _BUDGET // _RUN]]
        rows = (runs[:, None] * _RUN + np.arange(_RUN)).ravel()
        return self._order[rows[rows < len(self._order)]]
