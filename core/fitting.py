"""Least-squares lines, planes and circles through points."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from . import tolerances
from .errors import AnyAxisError
from .values import Array, Values, normalized, point_list


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted shape. The direction is a line's own, and the normal of a plane or a circle."""

    origin: Array
    direction: Array
    residual: float
    """The root mean square distance of the points from the shape."""
    radius: float = 0.0

    def facing(self, hint: Array) -> Fit:
        """The same fit, with the direction on the side of `hint`."""
        return replace(self, direction=0.0 - self.direction) if self.direction @ hint < 0 else self


@dataclass(frozen=True, eq=False)
class _Cloud:
    """Points about their centroid, with their principal axes as rows, the longest first."""

    center: Array
    offsets: Array
    axes: Array
    spreads: Array
    dimensions: int

    @staticmethod
    def of(values: Values, shape: str, needs: int) -> _Cloud:
        points = point_list(values).reshape(-1, 3)
        if len(points) <= needs:
            raise AnyAxisError(f"A {shape} needs at least {needs + 1} points, got {len(points)}")
        center = points.mean(axis=0)
        offsets = points - center
        _, sizes, axes = np.linalg.svd(np.linalg.qr(offsets, mode="r"))
        spreads = np.append(sizes, 0.0)[:3] / np.sqrt(len(points))
        # Stored coordinates are float32: a spread within their rounding is no spread.
        noise = tolerances.EPSILON * (np.abs(axes) @ np.abs(points).max(axis=0) / 2 + 4 * spreads[0])
        dimensions = int(np.cumprod(spreads > noise).sum())
        if dimensions < needs:
            cause = "lie on one line" if dimensions else "are all in one place"
            raise AnyAxisError(f"The points {cause}, so they give no {shape}. Select points that are apart")
        axes *= np.sign(axes[np.arange(3), np.abs(axes).argmax(axis=1)])[:, None]
        return _Cloud(center, offsets, axes + 0.0, spreads, dimensions)


def are_collinear(points: Values) -> bool:
    """Whether two or more points lie on one line, as far as float32 can tell."""
    return _Cloud.of(points, "line", 1).dimensions == 1


def fit_line(points: Values) -> Fit:
    """The line nearest to two or more points, through their centroid."""
    cloud = _Cloud.of(points, "line", 1)
    return Fit(cloud.center, cloud.axes[0], float(np.hypot(*cloud.spreads[1:])))


def fit_plane(points: Values) -> Fit:
    """The plane nearest to three or more points, through their centroid."""
    cloud = _Cloud.of(points, "plane", 2)
    return Fit(cloud.center, cloud.axes[2], float(cloud.spreads[2]))


def fit_circle(points: Values) -> Fit:
    """The circle nearest to three or more points; for the wall of a hole, the axis of its cylinder."""
    cloud = _Cloud.of(points, "circle", 2)
    size = cloud.spreads[0]
    offsets = cloud.offsets / size
    center, axis, radius, misses = _round(offsets, cloud.axes[2], tilt=False)
    residual = np.hypot(misses, cloud.spreads[2] / size)
    if cloud.dimensions == 3 and len(offsets) >= 8:
        # A cylinder explains depth that a circle cannot, but it must not win by bending to noise.
        sample = offsets[:: len(offsets) // 2000 + 1]
        start = min((_round(sample, guess, tilt=True) for guess in cloud.axes), key=lambda found: found[3])
        wall = _round(offsets, start[1], tilt=True)
        if wall[3] < residual / 8 and cloud.spreads[2] / size > 0.02 * wall[2]:
            center, axis, radius, residual = wall
    return Fit(cloud.center + center * size, axis, float(residual * size), float(radius * size))


def _round(points: Array, axis: Array, *, tilt: bool) -> tuple[Array, Array, float, float]:
    """Center, axis, radius and radial residual: an algebraic fit, refined by Gauss-Newton."""
    across = _across(axis)
    flat = points @ across.T
    solution = np.linalg.lstsq(np.c_[2 * flat, np.ones(len(flat))], (flat**2).sum(axis=1), rcond=None)[0]
    center = solution[:2] @ across
    best = (center, axis, 0.0, np.inf)
    for _ in range(50):
        across = _across(axis)
        flat = (points - center) @ across.T
        distances = np.maximum(np.linalg.norm(flat, axis=1), 1e-300)
        if not distances.std() < best[3]:
            break
        best = (center, axis, distances.mean(), distances.std())
        outward = flat / distances[:, None]
        leaning = outward * ((points - center) @ axis)[:, None] * tilt
        step = np.linalg.lstsq(np.c_[outward, leaning, np.ones(len(flat))], distances, rcond=None)[0]
        axis = normalized(axis + step[2:4] @ across)
        center = center + step[:2] @ across
        center -= axis * (center @ axis)
    return best


def _across(axis: Array) -> Array:
    return np.linalg.svd(axis[None])[2][1:]
