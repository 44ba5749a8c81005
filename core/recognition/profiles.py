"""Any profile about an axis, such as a modeled vase or a beveled rim. Every normal of such a surface meets its axis."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh import flood_fill
from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..primitives.circles import places_of_normals
from ..primitives.flats import across
from ..primitives.revolution import Line, RevolvedSurface, axes_from_normals
from ..values import Array, Indices, Mask, Points
from .regions import AngularSamples, side_lengths
from .thresholds import THRESHOLDS


@dataclass(frozen=True, eq=False)
class Profile:
    wall: RevolvedSurface
    """The cylinder about its axis through the clicked triangle, centered on the region."""
    triangles: Indices


def profile_around(mesh: Topology, triangle: int, budget: Budget) -> Profile | None:
    """The smooth sheet of like triangles round one, if it goes all round an axis that its normals fix."""
    triangles = _sheet(mesh, triangle, budget)
    if not THRESHOLDS.loose_patches[0] <= len(triangles) < THRESHOLDS.largest_profile:
        return None
    corners, (normals, areas, _) = mesh.corners(triangles), mesh.triangle_normals(triangles)
    places = places_of_normals(corners)
    lines = axes_from_normals(places, normals)
    misses = [_misses(line, places, normals) for line in lines]
    errors = np.sqrt(np.average(np.square(misses), axis=1, weights=areas))
    (through, axis), error = lines[errors.argmin()], errors.min()
    # On a ball, an axis across this one does as well.
    rivals = [_misses((places.mean(axis=0), each), places, normals) for each in across(axis)]
    is_fixed = np.sqrt(np.average(np.square(rivals), axis=1, weights=areas)).min() > THRESHOLDS.plane_advantage * error
    if error > THRESHOLDS.profile_miss or not is_fixed or abs(normals[0] @ axis) > math.cos(THRESHOLDS.finest_step):
        return None
    heights, distances, away = RevolvedSurface("CYLINDER", through, axis, 0.0).cylindrical(corners)
    bearings = away @ across(axis).T @ (1, 1j)
    steps = np.abs(np.angle(bearings / (bearings[:, [1, 2, 0]] + tolerances.TINY))).max(axis=1)
    is_aside = distances.min(axis=1) > distances.max() / 5
    if (
        not AngularSamples(np.angle(bearings).ravel()).is_closed
        or steps[is_aside].max(initial=0) > THRESHOLDS.coarsest_step
    ):
        return None
    center, radius = through + (heights.min() + heights.max()) / 2 * axis, float(distances[0].mean())
    return Profile(RevolvedSurface("CYLINDER", center, axis, radius, residual=float(error * radius)), triangles)


def _sheet(mesh: Topology, triangle: int, budget: Budget) -> Indices:
    longest = THRESHOLDS.like_width * side_lengths(mesh.corners(np.array([triangle]))).max()

    def is_alike(triangles: Indices, crossed: Indices) -> Mask:
        is_small = side_lengths(mesh.corners(triangles)).max(axis=1) <= longest
        return is_small & (mesh.dihedral_angles(crossed) <= THRESHOLDS.gentle_angle)

    return flood_fill.breadth_first(mesh, np.array([triangle]), is_alike, THRESHOLDS.largest_profile, budget)


def _misses(line: Line, places: Points, normals: Points) -> Array:
    """The sine of the angle by which each normal leaves the plane through the line."""
    round_about = cross(line[1], places - line[0])
    return (round_about * normals).sum(axis=1) / (np.linalg.norm(round_about, axis=1) + tolerances.TINY)
