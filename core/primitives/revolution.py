"""Cylinders, cones, spheres and tori: the surfaces whose profile about an axis is a line or a circle."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Indices, Points, Vector3
from .flats import across

SurfaceKind = Literal["CYLINDER", "CONE", "SPHERE", "TORUS", "PROFILE"]
"""Of any other PROFILE only the axis is known. Its points are not fitted, but its normals."""
Line = tuple[Vector3, Vector3]
"""A point and a direction."""
UNKNOWNS: dict[SurfaceKind, int] = {"CYLINDER": 5, "CONE": 6, "SPHERE": 4, "TORUS": 7, "PROFILE": 4}
"""How many numbers fix each shape, with the plainest shape first."""
WALLS: tuple[SurfaceKind, ...] = ("CYLINDER", "CONE")

_ONES = np.ones(3)
_ITERATIONS, _HALVINGS, _LEAPS = 25, 4, 4
_STALLED, _PATIENCE = 0.9, 3
"""Where points lie on a surface, each step cuts the residual by far more than this."""


@dataclass(frozen=True, eq=False)
class RevolvedSurface:
    """Its profile passes `center` at the distance `radius`. There its normal rises by `lean`, and it curves by `bend`.

    A sphere has neither lean nor bend, and any axis.
    """

    shape: SurfaceKind
    center: Vector3
    axis: Vector3
    radius: float
    lean: float = 0.0
    bend: float = 0.0
    residual: float = np.inf

    def axial(self, points: Array) -> tuple[Array, Array]:
        """The height along the axis and the distance from it, each (...,), of points (..., 3)."""
        return self._offsets(points)[:2]

    def cylindrical(self, points: Array) -> tuple[Array, Array, Array]:
        """The same, and the unit direction away from the axis."""
        heights, distances, outward = self._offsets(points)
        return heights, distances, outward / (distances[..., None] + tolerances.TINY)

    def _offsets(self, points: Array) -> tuple[Array, Array, Array]:
        outward = points - self.center
        heights = outward @ self.axis
        outward -= heights[..., None] * self.axis
        return heights, np.sqrt((outward * outward) @ _ONES), outward

    def profile(self, heights: Array, distances: Array) -> tuple[Array, Array, Array]:
        """The signed distances from the profile, and its unit normal there: outward, and along the axis."""
        if self.shape == "SPHERE":
            lengths = np.hypot(heights, distances) + tolerances.TINY
            return lengths - self.radius, distances / lengths, heights / lengths
        cos, sin, beyond = math.cos(self.lean), math.sin(self.lean), distances - self.radius
        power = cos * beyond + sin * heights + self.bend / 2 * (beyond * beyond + heights * heights)
        outward, upward = cos + self.bend * beyond, sin + self.bend * heights
        lengths = np.hypot(outward, upward) + tolerances.TINY
        return 2 * power / (1 + lengths), outward / lengths, upward / lengths

    def residuals(self, points: Array) -> Array:
        """The signed distances (...,) of points (..., 3) from it."""
        return self.profile(*self.axial(points))[0]

    def normals(self, points: Array) -> Array:
        """Its unit normals near some points."""
        heights, distances, away = self.cylindrical(points)
        _, outward, upward = self.profile(heights, distances)
        return outward[..., None] * away + upward[..., None] * self.axis

    def _tip(self, distances: Array) -> Indices:
        """The row of the one point that is the tip of a cone, if there is such a point."""
        rows = np.flatnonzero(distances < distances.max() / 20)
        return rows if self.shape == "CONE" and len(rows) == 1 else rows[:0]

    def jacobian(self, points: Points) -> tuple[Array, Array]:
        """The Jacobian (n, k) of the residuals, and those (n,).

        Its columns are for two shifts and two tilts of the axis, the radius, lean and bend, as far as the shape has
        them. One ring and an apex hardly fix a cone, so two more rows hold an apex on the axis.
        """
        (heights, distances, away), sideways = self.cylindrical(points), across(self.axis)
        residuals, outward, upward = self.profile(heights, distances)
        away, beyond = away @ sideways.T, distances - self.radius
        columns = np.empty((len(points), 7))
        columns[:, 0:2] = -outward[:, None] * away
        columns[:, 2:4] = (upward * distances - outward * heights)[:, None] * away
        columns[:, 4] = -outward
        columns[:, 5] = math.cos(self.lean) * heights - math.sin(self.lean) * beyond
        columns[:, 6] = (beyond * beyond + heights * heights) / 2
        for row in self._tip(distances):
            columns = np.r_[columns, -np.c_[np.eye(2), heights[row] * np.eye(2), np.zeros((2, 3))]]
            residuals = np.r_[residuals, distances[row] * away[row]]
        return columns[:, : UNKNOWNS[self.shape]], residuals

    def gauss_newton_step(self, points: Points) -> Array:
        """The parameter step (k,) that minimizes the linearized residuals."""
        return -np.linalg.lstsq(*self.jacobian(points), rcond=tolerances.DOUBLE)[0]

    def stepped(self, step: Array) -> "RevolvedSurface":
        """The surface after a step (k,) of the parameters that `jacobian` lists."""
        sideways, (radius, lean, bend) = across(self.axis), [*step[4:].tolist(), 0.0, 0.0][:3]
        axis = self.axis + step[2:4] @ sideways
        center, axis = self.center + step[:2] @ sideways, axis / math.sqrt(axis @ axis)
        return RevolvedSurface(self.shape, center, axis, self.radius + radius, self.lean + lean, self.bend + bend)

    def scored(self, points: Points) -> "RevolvedSurface":
        """The same surface, with `residual` set to the root mean square distance of some points."""
        heights, distances = self.axial(points)
        residuals, tip = self.profile(heights, distances)[0], distances[self._tip(distances)]
        return replace(self, residual=math.sqrt((residuals @ residuals + tip @ tip) / len(residuals)))

    def tilt_against(self, other: "RevolvedSurface") -> float:
        """The sine of the angle between their axes."""
        return float(np.linalg.norm(cross(self.axis, other.axis)))

    def axis_standard_error(self, points: Points, noise: float) -> float:
        """The standard error of the axis, in radians, if each point has the deviation `noise`.

        It comes from the covariance `(JᵀJ)⁻¹`. For a sphere it is that of the center, as seen from its surface.
        """
        if self.shape == "SPHERE":
            jacobian, tilts = np.c_[self.normals(points), np.ones(len(points))] * self.radius, slice(0, 3)
        else:
            jacobian, tilts = self.jacobian(points)[0], slice(2, 4)
        sizes = np.linalg.norm(jacobian, axis=0) + tolerances.TINY
        _, strengths, directions = np.linalg.svd(jacobian / sizes, full_matrices=False)
        spreads = directions / (strengths[:, None] + tolerances.SINGULAR) / sizes
        return noise * float(np.linalg.norm(spreads[:, tilts]))


def gauss_newton(surface: RevolvedSurface, points: Points, enough: float = 0.0) -> RevolvedSurface:
    """The surface after damped Gauss-Newton on the true distances, once that stalls or the residual is `enough`."""
    if surface.shape == "SPHERE":
        return sphere_through(points)
    surface, stalls = surface.scored(points), 0
    for _ in range(_ITERATIONS):
        if surface.residual <= enough or stalls == _PATIENCE:
            break
        step = surface.gauss_newton_step(points)
        trials = (surface.stepped(step / 3**halvings).scored(points) for halvings in range(_HALVINGS))
        better = next((trial for trial in trials if trial.residual < surface.residual), None)
        if better is None:
            break
        stalls += better.residual > _STALLED * surface.residual
        surface = better
    return surface


def best_cone(wall: RevolvedSurface, points: Points) -> RevolvedSurface:
    """The best cone near a cylinder or a cone.

    A short arc of one fits many, whose axes tilt as their profiles lean. Small steps stall among those, so whole
    steps of the axis are taken, and the profile is fitted anew after each.
    """
    best = cone = replace(wall, shape="CONE").scored(points)
    for _ in range(_LEAPS):
        leap = cone.stepped(cone.gauss_newton_step(points))
        cone = fit_about_axis("CONE", leap.center, leap.axis, points)
        best = min(best, cone, key=lambda each: each.residual)
    return best


def sphere_through(points: Points) -> RevolvedSurface:
    """The algebraic fit `|p|² = 2 c · p + d`."""
    middle = points.mean(axis=0)
    offsets = points - middle
    center = np.linalg.lstsq(2 * offsets, (offsets**2).sum(axis=1), rcond=None)[0]
    radius = float(np.linalg.norm(offsets - center, axis=1).mean())
    return RevolvedSurface("SPHERE", middle + center, np.eye(3)[2], radius).scored(points)


def center_across(points: Points, axis: Vector3, *, drafts: bool = False) -> Vector3:
    """The algebraic fit about one direction: `x² + y² = 2 a x + 2 b y + c`, and with draft `+ d h + e h²`."""
    middle, sideways = points.mean(axis=0), across(axis)
    flat, heights = (points - middle) @ sideways.T, (points - middle) @ axis
    terms = np.c_[2 * flat, heights[:, None] ** np.arange(3 if drafts else 1)]
    return middle + np.linalg.lstsq(terms, (flat**2).sum(axis=1), rcond=None)[0][:2] @ sideways


def fit_about_axis(shape: SurfaceKind, through: Vector3, axis: Vector3, points: Points) -> RevolvedSurface:
    """The best surface of a shape about a given line."""
    level = through + ((points.mean(axis=0) - through) @ axis) * axis
    heights, distances = RevolvedSurface(shape, level, axis, 0.0).axial(points)
    radius = float(distances.mean())
    if shape == "CYLINDER":
        return RevolvedSurface(shape, level, axis, radius).scored(points)
    profile = np.stack([distances - radius, heights], axis=1)
    tangent, normal = np.linalg.eigh(profile.T @ profile)[1].T[::-1]
    if shape == "CONE":
        return RevolvedSurface(shape, level, axis, radius, math.atan2(normal[1], normal[0])).scored(points)
    # The circle `w + bend / 2 (u² + w²) = a u + b`, with u along the points and w across them.
    terms = np.c_[-(profile**2).sum(axis=1) / 2, profile @ tangent, np.ones(len(points))]
    bend, slope, offset = np.linalg.lstsq(terms, profile @ normal, rcond=None)[0]
    crossing = 2 * offset / (1 + math.sqrt(max(1 + 2 * bend * offset, 0))) * normal
    gradient = normal + bend * crossing - slope * tangent
    lean, bend = math.atan2(gradient[1], gradient[0]), bend / (math.hypot(*gradient) + tolerances.TINY)
    return RevolvedSurface(shape, level + crossing[1] * axis, axis, radius + crossing[0], lean, bend).scored(points)


def axes_from_normals(places: Points, normals: Points) -> list[Line]:
    """Three candidate axes, each a point and a direction. Every normal of a surface of revolution meets its axis.

    One direction comes from the Gauss map, a circle for a cone. Two come from the linear line complex that fits the
    normals best, after Pottmann and Randrup.
    """
    middle = places.mean(axis=0)
    moments = cross(places - middle, normals)
    unexplained = moments - normals @ np.linalg.lstsq(normals, moments, rcond=tolerances.SOLVED)[0]
    directions = [_thinnest(normals - normals.mean(axis=0))[0], *_thinnest(unexplained)[:2]]
    return [axis_along(each, places, normals) for each in directions]


def axis_along(direction: Vector3, places: Points, normals: Points) -> Line:
    """The line in a direction that comes nearest to meeting all these normals."""
    middle = places.mean(axis=0)
    moments = cross(places - middle, normals) @ direction
    return middle + np.linalg.lstsq(cross(direction, normals), -moments, rcond=tolerances.FLAT)[0], direction


def axis_of_quadric(points: Points) -> Vector3:
    """The odd axis of the quadric through ten points or more. For a cylinder or a cone it needs no normals."""
    offsets = points - points.mean(axis=0)
    x, y, z = (offsets / np.abs(offsets).max()).T
    terms = np.stack([x * x, y * y, z * z, 2 * y * z, 2 * x * z, 2 * x * y, x, y, z, np.ones(len(x))], axis=1)
    a, b, c, d, e, f = _thinnest(terms)[0][:6]
    (low, middle, high), axes = np.linalg.eigh([[a, f, e], [f, b, d], [e, d, c]])
    return axes[:, 0 if middle - low > high - middle else 2]


def _thinnest(rows: Array) -> Array:
    """The right singular vectors of some rows, as rows, the one of the smallest singular value first."""
    return np.linalg.svd(np.linalg.qr(rows, mode="r"))[2][::-1]
