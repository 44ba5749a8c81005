"""Total least-squares lines and planes through points, by principal component analysis."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..matrices import cross
from ..mesh.topology import SKEW
from ..values import Array, Points, Values, Vector3, normalized, point_list

_ROUND_SIDES = 9
"""An outline of so many even sides or more is round."""
PARALLEL = math.cos(math.radians(12))
"""Walls within this cosine of each other count as parallel. Molded ones have a few degrees of draft each."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted shape. The direction is a line's own, and the normal of a plane or a circle."""

    origin: Array
    direction: Array
    residual: float
    """The root mean square distance of the points from the shape."""
    radius: float = 0.0
    axis_standard_error: float = 0.0
    """In radians, for the axis of a circle or a wall."""

    def facing(self, hint: Array) -> Fit:
        """The same fit, with the direction on the side of `hint`."""
        return replace(self, direction=0.0 - self.direction) if self.direction @ hint < 0 else self


@dataclass(frozen=True, eq=False)
class PrincipalAxes:
    """Points about their centroid, with their principal axes as rows, the longest first."""

    center: Array
    offsets: Array
    axes: Array
    spreads: Array
    dimensions: int

    @staticmethod
    def of(values: Values, shape: str, needs: int) -> PrincipalAxes:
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
        return PrincipalAxes(center, offsets, axes + 0.0, spreads, dimensions)


def are_collinear(points: Values) -> bool:
    """Whether two or more points lie on one line, as far as float32 can tell."""
    return PrincipalAxes.of(points, "line", 1).dimensions == 1


def fit_line(points: Values) -> Fit:
    """The line nearest to two or more points, through their centroid."""
    cloud = PrincipalAxes.of(points, "line", 1)
    return Fit(cloud.center, cloud.axes[0], float(np.hypot(*cloud.spreads[1:])))


def fit_plane(points: Values) -> Fit:
    """The plane nearest to three or more points, through their centroid."""
    cloud = PrincipalAxes.of(points, "plane", 2)
    return Fit(cloud.center, cloud.axes[2], float(cloud.spreads[2]))


def across(axis: Vector3) -> Points:
    """An orthonormal basis (2, 3) of the plane across a unit direction, right-handed with it."""
    first = normalized(cross(axis, np.eye(3)[np.abs(axis).argmin()]))
    return np.array([first, cross(axis, first)])


def hemisphere(count: int) -> Points:
    """`count` unit directions (count, 3) on a Fibonacci spiral over the upper hemisphere."""
    heights, turns = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.c_[np.sqrt(1 - heights**2)[:, None] * np.c_[np.cos(turns), np.sin(turns)], heights]


def between(first: Fit, second: Fit) -> Fit:
    """The plane halfway between two that are parallel, or drafted. It faces as the first does."""
    second = second.facing(first.direction)
    if first.direction @ second.direction < PARALLEL:
        raise AnyAxisError("The two faces are not parallel, so no plane lies between them. Take the opposite wall")
    both, middle = first.direction + second.direction, (first.origin + second.origin) / 2
    heights = (middle - first.origin) @ first.direction + (middle - second.origin) @ second.direction
    return Fit(middle - heights * both / (both @ both), normalized(both), max(first.residual, second.residual))


def longest_edge(lines: Array) -> Vector3 | None:
    """The direction of the longest straight run of an outline (n, 2, 3); None for one without corners, as a disc's."""
    spans = lines[:, 1] - lines[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    if not lengths.any():
        return None
    directions, starts = spans / (lengths[:, None] + tolerances.TINY), lines[:, 0] - lines[:, 0].mean(axis=0)
    directions *= np.sign(directions @ SKEW)[:, None]
    # Pieces of one line share their direction, and their moment about the middle.
    keys = np.c_[directions, cross(starts, directions) / np.abs(starts).max(initial=tolerances.TINY)].round(3) + 0.0
    line_of = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    runs = np.bincount(line_of, lengths)
    if runs.max() < lengths.sum() / _ROUND_SIDES and runs.max() < 1.5 * np.median(runs):
        return None
    return normalized(lengths[line_of == runs.argmax()] @ directions[line_of == runs.argmax()])
