"""A slide along Z and a turn about it, with what first contact needs of each. `t` is a length, or radians.

A box has two coordinates that the motion keeps, and the one that it advances: x, y and z; or radius, z and bearing.
"""

import math

import numpy as np

from .. import tolerances
from ..matrices import cross, dot
from ..mesh.triangles import area_vectors, unit_normals
from ..values import Array, Mask, Points

_CHORD_SPAN = math.radians(50)
"""A facet that spans more about the axis is a flat: round things have eight sides or more."""
_LEAST_FACETS = 6
"""Fewer triangles at one radius are a face that happens to be symmetric."""
_LEAST_BALL_FACETS = 40
_BALL_SAMPLES = 100
_ROUNDNESS = 2e-4
"""Of a ball's radius: how far its vertices may be off."""


def _extents(values: Array) -> tuple[Array, Array]:
    """The least and the greatest along the second axis, which is short."""
    columns = values.swapaxes(0, 1)
    return np.minimum.reduce(list(columns)), np.maximum.reduce(list(columns))


class Slide:
    period = np.inf

    def moved(self, points: Points, t: Array) -> Points:
        return points + t[:, None] * (0, 0, 1)

    def turned(self, vectors: Points, t: Array) -> Points:
        return vectors

    def speed(self, points: Points) -> float:
        """How far the fastest of some points goes while t grows by 1."""
        return 1.0

    def weights(self, boxes: Array) -> Array:
        return np.ones(3)

    def boxes(self, corners: Array) -> Array:
        """The boxes (n, 6) of triangles (n, 3, 3)."""
        return np.concatenate(_extents(corners), axis=1)

    def boxes_around(self, centers: Points, halves: Points) -> Array:
        """Boxes (n, 6) that hold upright cuboids."""
        return np.c_[centers - halves, centers + halves]

    def earliest(self, moving: Array, fixed: Array) -> Array:
        """The first t at which boxes (..., 6) may meet; infinite if they never do."""
        meets = _share_a_track(moving, fixed) & (fixed[..., 5] >= moving[..., 2])
        return np.where(meets, np.maximum(fixed[..., 2] - moving[..., 5], 0), np.inf)

    def point_on_plane(self, points: Points, normals: Points, origins: Points) -> Array:
        """The times (1, ...) at which moving points are in fixed planes."""
        return (dot(normals, origins - points) / normals[..., 2])[None]

    def plane_on_point(self, normals: Points, origins: Points, points: Points) -> Array:
        return -self.point_on_plane(points, normals, origins)

    def line_on_line(self, starts: Points, spans: Points, others: Points, other_spans: Points) -> Array:
        """The times (1, ...) at which moving lines are coplanar with fixed ones."""
        return self.point_on_plane(starts, cross(spans, other_spans), others)

    def idle(self, corners: Array, noise: float) -> Mask:
        """Which triangles move within their own surface. On a closed solid, these never meet anything first."""
        sides = corners[:, [1, 2, 0], :2] - corners[:, :, :2]
        area = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
        normals = area_vectors(corners)
        return (area <= noise / 4 * np.sqrt(_extents(dot(sides, sides))[1])) & (area**2 <= 1e-6 * dot(normals, normals))


class Turn:
    period = math.tau

    def moved(self, points: Points, t: Array) -> Points:
        cos, sin, (x, y, z) = np.cos(t), np.sin(t), points.T
        return np.stack([cos * x - sin * y, sin * x + cos * y, z], axis=1)

    turned = moved

    def speed(self, points: Points) -> float:
        return float(np.hypot(points[..., 0], points[..., 1]).max()) + tolerances.TINY

    def weights(self, boxes: Array) -> Array:
        return np.array([1, 1, boxes[:, 3].mean()])

    def boxes(self, corners: Array) -> Array:
        flat = corners[:, :, 0] + 1j * corners[:, :, 1]
        sides = flat[:, [1, 2, 0]] - flat
        products = np.conj(flat) * sides
        shares = np.clip(-products.real / (np.abs(sides) ** 2 + tolerances.TINY), 0, 1)
        nearest, (least, most) = _extents(np.abs(flat + shares * sides))[0], _extents(products.imag)
        is_around = (least > 0) | (most < 0) | (nearest <= tolerances.DOUBLE * np.abs(flat).max(initial=0))
        before, after = _extents(np.angle(flat * np.conj(flat[:, :1])))
        start = np.where(is_around, -np.pi, np.angle(flat[:, 0]) + before)
        low, high = _extents(corners[:, :, 2])
        end = start + np.where(is_around, math.tau, after - before)
        return np.stack([nearest * ~is_around, low, start, _extents(np.abs(flat))[1], high, end], axis=1)

    def boxes_around(self, centers: Points, halves: Points) -> Array:
        away, reach = np.hypot(centers[:, 0], centers[:, 1]), np.hypot(halves[:, 0], halves[:, 1])
        bearing = np.arctan2(centers[:, 1], centers[:, 0])
        spread = np.where(reach < away, np.arcsin(np.minimum(reach / (away + tolerances.TINY), 1)), np.pi)
        low, high = centers[:, 2] - halves[:, 2], centers[:, 2] + halves[:, 2]
        return np.stack([away - reach, low, bearing - spread, away + reach, high, bearing + spread], axis=1)

    def earliest(self, moving: Array, fixed: Array) -> Array:
        ahead = (fixed[..., 2] - moving[..., 5]) % math.tau
        widths = moving[..., 5] - moving[..., 2] + fixed[..., 5] - fixed[..., 2]
        return np.where(_share_a_track(moving, fixed), np.where(ahead + widths >= math.tau, 0, ahead), np.inf)

    def point_on_plane(self, points: Points, normals: Points, origins: Points) -> Array:
        """The times (2, ...)."""
        return _roots(*_sinusoid(normals, points), -dot(normals, origins))

    def plane_on_point(self, normals: Points, origins: Points, points: Points) -> Array:
        return _roots(*_sinusoid(points, normals), -dot(normals, origins))

    def line_on_line(self, starts: Points, spans: Points, others: Points, other_spans: Points) -> Array:
        """By Plücker's coordinates: each direction times the other's moment, and both turn with the moving line."""
        first, second = _sinusoid(cross(others, other_spans), spans), _sinusoid(other_spans, cross(starts, spans))
        return _roots(first[0] + second[0], first[1] + second[1], first[2], second[2])

    def idle(self, corners: Array, noise: float) -> Mask:
        """The facets of walls and balls that are round about the axis. Their ideal surface moves within itself."""
        flat, heights = corners[:, :, 0] + 1j * corners[:, :, 1], corners[:, :, 2]
        radii, chords = np.abs(flat), np.abs(flat[:, [1, 2, 0]] - flat)
        slack = 2 * noise + tolerances.THIN * chords
        is_even = np.abs(radii[:, [1, 2, 0]] - radii) <= slack
        is_chord = is_even & (np.abs(heights[:, [1, 2, 0]] - heights) <= slack) & (chords > 20 * noise)
        low, high = _extents(heights)
        rows = np.flatnonzero((is_chord.any(axis=1) | is_even.all(axis=1)) & (high - low > 4 * noise))
        turns = np.angle(flat[rows] * np.conj(flat[rows, radii[rows].argmax(axis=1), None]))
        rows = rows[np.ptp(turns * (radii[rows] > 4 * noise), axis=1) <= _CHORD_SPAN]
        rings = np.log(radii[rows, is_chord[rows].argmax(axis=1)] + tolerances.TINY)
        ordered, near = np.sort(rings), 2 * tolerances.THIN
        counts = np.searchsorted(ordered, rings + near) - np.searchsorted(ordered, rings - near)
        found = _on_balls(corners)
        found[rows[counts >= _LEAST_FACETS]] = True
        return found


Motion = Slide | Turn


def _share_a_track(moving: Array, fixed: Array) -> Mask:
    first = (moving[..., 0] <= fixed[..., 3]) & (fixed[..., 0] <= moving[..., 3])
    return first & (moving[..., 1] <= fixed[..., 4]) & (fixed[..., 1] <= moving[..., 4])


def _on_balls(corners: Array) -> Mask:
    """The facets of spheres whose centers are on the axis, wherever their own poles are."""
    found = np.zeros(len(corners), bool)
    if len(corners) < _LEAST_BALL_FACETS:
        return found
    sample = corners[:: len(corners) // _BALL_SAMPLES + 1]
    # On a sphere about (0, 0, c), |p|² = 2 c z + r² - c²: a straight line through a facet's three corners.
    heights, squares = sample[:, :, 2], dot(sample, sample)
    rises = heights - heights.mean(axis=1, keepdims=True)
    centers = dot(rises, squares) / (2 * dot(rises, rises) + tolerances.TINY)
    centers = np.where(dot(rises, rises) > tolerances.DOUBLE * squares[:, 0], centers, 0)
    radii = np.linalg.norm(sample[:, 0] - np.outer(centers, (0, 0, 1)), axis=1)
    fits = _on_ball(sample[None], centers[:, None], radii[:, None])
    while (counts := fits.sum(axis=1)).max() >= _LEAST_FACETS:
        best = counts.argmax()
        is_on = _on_ball(corners, centers[best], radii[best])
        if is_on.sum() >= _LEAST_BALL_FACETS:
            found |= is_on
        fits &= ~fits[best]
    return found


def _on_ball(corners: Array, center: Array, radius: Array) -> Mask:
    """Which triangles (..., 3, 3) are small, have their corners on a sphere, and lie along it."""
    rays = corners - center[..., None, None] * (0, 0, 1)
    is_on = (np.abs(np.sqrt(dot(rays, rays)) - radius[..., None]) < _ROUNDNESS * radius[..., None]).all(axis=-1)
    rays, radius = rays[is_on], np.broadcast_to(radius, is_on.shape)[is_on]
    is_on[is_on] = np.abs(dot(unit_normals(rays), rays[:, 0])) > math.cos(_CHORD_SPAN / 2) * radius
    return is_on


def _sinusoid(fixed: Points, turning: Points) -> tuple[Array, Array, Array]:
    """A, B and C of `fixed · R(t) turning = A cos t + B sin t + C`."""
    (x, y, z), (u, v, w) = np.moveaxis(fixed, -1, 0), np.moveaxis(turning, -1, 0)
    return x * u + y * v, y * u - x * v, z * w


def _roots(a: Array, b: Array, c: Array, more: Array) -> Array:
    """Both t in [0, 2π) with `a cos t + b sin t + c + more = 0`; NaN where there is none."""
    middle, half = np.arctan2(b, a), np.arccos(-(c + more) / np.hypot(a, b))
    return np.stack([middle - half, middle + half]) % math.tau
