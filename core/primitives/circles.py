"""Least-squares circles, cylinders and cones: an algebraic (Kåsa) start, then Gauss-Newton on true distances."""

import math
from dataclasses import replace

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh.sampling import plane_normals
from ..mesh.topology import SKEW
from ..values import Array, Points, Values, Vector3, point_list, positive
from .flats import Fit, PrincipalAxes, hemisphere
from .revolution import (
    RevolvedSurface,
    SurfaceKind,
    axis_of_quadric,
    best_cone,
    center_across,
    fit_about_axis,
    gauss_newton,
)

ROUNDNESS = 3e-3
"""How far from a circle its points may be, by its radius. A Bézier circle is within this."""
_WALL_SAMPLES, _DIRECTIONS, _WALL_STARTS = 400, 200, 4
_TRIPLES = 20
"""Of so many triples of points, some lie on one ring, and give its axis exactly."""
_LEAST_FOR_A_WALL = 8
_STEEPEST = 4.0
"""A cone that widens faster than this, about 76°, cannot be told from a disc unless it fits far better than a plane."""
_WALL_ADVANTAGE = 3.0
"""A wall must fit this many times better than a circle does. Noise alone gives it a factor of √2."""
_SIGNIFICANT = 25.0
"""Draft must explain this many variances, five standard deviations, to count."""
_MOST_FITTED_AXIS_ERROR = math.radians(2)
_LOOSEST = 0.08
"""Points that miss by more than this share of the radius are not round. A box's faces miss by 0.1."""


def fit_circle(values: Values) -> Fit:
    """The circle nearest to three or more points; for the wall of a hole, the axis of its cylinder or cone."""
    cloud = PrincipalAxes.of(values, "circle", 2)
    size = cloud.spreads[0]
    points = cloud.offsets / size
    # An STL file repeats a vertex for each of its faces, which would make the tip of a cone outweigh its rim.
    points = points[np.sort(np.unique(points @ SKEW, return_index=True)[1])]
    rounding = tolerances.STORED * (np.abs(cloud.center).max() / size + 1)
    found, rim = _circle_or_wall(points, rounding), _without_hubs(points, cloud.axes)
    if len(rim) < len(points) and found.residual > rounding:
        found = min(found, _circle_or_wall(rim, rounding), key=lambda fit: fit.residual)
    axis = positive(found.direction)
    return Fit(
        cloud.center + found.origin * size, axis, found.residual * size, found.radius * size, found.axis_standard_error
    )


def circle_across(points: Points, axis: Vector3) -> Fit:
    """The circle nearest to some points, in the plane across a direction through their centroid."""
    middle = points.mean(axis=0)
    heights = (points - middle) @ axis
    flat = points - middle - np.outer(heights, axis)
    circle = gauss_newton(fit_about_axis("CYLINDER", center_across(flat, axis), axis, flat), flat)
    return Fit(middle + circle.center, axis, math.hypot(circle.residual, heights.std()), float(circle.radius))


def _circle_or_wall(points: Points, rounding: float) -> Fit:
    cloud = PrincipalAxes.of(points, "circle", 2)
    circle = circle_across(points, cloud.axes[2])
    circle = replace(
        circle, axis_standard_error=max(cloud.spreads[2], rounding) / cloud.spreads[1] / math.sqrt(len(points))
    )
    if cloud.dimensions < 3 or len(points) < _LEAST_FOR_A_WALL:
        return circle
    wall, is_rivaled = _best_wall(cloud, rounding)
    if _WALL_ADVANTAGE * wall.residual >= circle.residual:
        return circle
    level = -wall.center @ wall.axis  # The center is put level with the centroid.
    radius, axis_standard_error = (
        wall.radius - level * math.tan(wall.lean),
        wall.axis_standard_error(cloud.offsets, max(wall.residual, rounding)),
    )
    return Fit(
        cloud.center + wall.center + level * wall.axis,
        wall.axis,
        wall.residual,
        float(radius),
        np.inf if is_rivaled else axis_standard_error,
    )


def is_round(values: Values, fit: Fit) -> bool:
    """Whether a fit is near the points, clearly nearer than a line or a plane is, and held firmly by them."""
    cloud = PrincipalAxes.of(point_list(values), "circle", 2)
    heights = cloud.offsets @ fit.direction
    is_wall = heights.std() > _WALL_ADVANTAGE * fit.residual and cloud.spreads[2] < heights.std() / 2
    unbent = cloud.spreads[2] if is_wall else np.hypot(*cloud.spreads[1:])
    return bool(
        fit.residual <= _LOOSEST * fit.radius
        and fit.residual < 0.8 * unbent
        and fit.axis_standard_error <= _MOST_FITTED_AXIS_ERROR
    )


def _without_hubs(points: Points, axes: Array) -> Points:
    """The points without the center vertex of a triangle fan, which lies on the axis and not on the wall."""
    for axis in axes:
        distances = np.linalg.norm(cross(points, axis), axis=1)
        hubs = distances < _LOOSEST * np.median(distances)
        ring = distances[~hubs]
        if 0 < len(np.unique(points[hubs], axis=0)) <= 2 and len(ring) >= 5 and ring.min() > ring.max() / 3:
            return points[~hubs]
    return points


def _best_wall(cloud: PrincipalAxes, rounding: float) -> tuple[RevolvedSurface, bool]:
    """The cylinder or cone; and whether both fit exactly, about different axes.

    A narrow strip hides its axis from the principal axes, so starts are tried all over the hemisphere.
    """
    points = cloud.offsets
    sample = points[np.random.default_rng(0).permutation(len(points))[:_WALL_SAMPLES]]
    ring_normals = plane_normals(sample[: min(len(sample) // 3, _TRIPLES) * 3].reshape(-1, 3, 3))

    def start(shape: SurfaceKind, axis: Vector3) -> RevolvedSurface:
        return fit_about_axis(shape, center_across(sample, axis, drafts=shape == "CONE"), axis, sample)

    def is_no_disc(wall: RevolvedSurface) -> bool:
        return abs(math.tan(wall.lean)) < _STEEPEST or _WALL_ADVANTAGE**2 * wall.residual < cloud.spreads[2]

    def best(shape: SurfaceKind, *starts: RevolvedSurface) -> RevolvedSurface:
        tried = sorted(
            (start(shape, axis) for axis in (*hemisphere(_DIRECTIONS), *ring_normals)), key=lambda wall: wall.residual
        )
        likely = [start(shape, axis) for axis in (*cloud.axes, axis_of_quadric(sample))]
        walls = [gauss_newton(each, sample) for each in (*likely, *tried[:_WALL_STARTS], *starts)]
        return gauss_newton(min([*filter(is_no_disc, walls)] or walls, key=lambda wall: wall.residual), points)

    cylinder = best("CYLINDER")
    cone = best("CONE", best_cone(cylinder, sample))
    has_draft = (len(points) - 6) * (cylinder.residual**2 - cone.residual**2) > _SIGNIFICANT * cone.residual**2
    if cylinder.residual > rounding:
        return cone if has_draft else cylinder, False
    return cylinder, (has_draft or cone.residual < cylinder.residual / 2) and cone.tilt_against(cylinder) > ROUNDNESS


def circumcenters(a: Points, b: Points) -> Points:
    """The vectors (n, 3) from one corner of each triangle to its circumcenter. a and b are its sides from there."""
    normals = cross(a, b)
    toward = cross((a * a).sum(axis=1, keepdims=True) * b - (b * b).sum(axis=1, keepdims=True) * a, normals)
    return toward / (2 * (normals * normals).sum(axis=1, keepdims=True) + tolerances.TINY)


def places_of_normals(corners: Array) -> Points:
    """For triangles (n, 3, 3): where the normal meets the axis of revolution, if two corners are on one ring."""
    first, second, third = corners.swapaxes(0, 1)
    toward = circumcenters(second - first, third - first)
    is_sliver = np.linalg.norm(toward, axis=1) > 3 * np.linalg.norm(np.c_[second - first, third - first], axis=1)
    return np.where(is_sliver[:, None], corners.mean(axis=1), first + toward)
