"""Any profile about an axis, such as a modeled vase or a beveled rim. Every normal of such a surface meets its axis."""

import math

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh.topology import Topology
from ..primitives.circles import places_of_normals
from ..primitives.flats import across
from ..primitives.revolution import Line, RevolvedSurface, axes_from_normals
from ..values import Array, Indices, Points
from .regions import AngularSamples, Region
from .thresholds import THRESHOLDS


def profile_region(mesh: Topology, triangles: Indices) -> Region | None:
    """A sheet as one region, if it goes all round an axis that its normals fix. Its radius is that of the first."""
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
    _, distances, away = RevolvedSurface("PROFILE", through, axis, 0.0).cylindrical(corners)
    bearings = away @ across(axis).T @ (1, 1j)
    steps = np.abs(np.angle(bearings / (bearings[:, [1, 2, 0]] + tolerances.TINY))).max(axis=1)
    is_aside = distances.min(axis=1) > distances.max() / 5
    if (
        not AngularSamples(np.angle(bearings).ravel()).is_closed
        or steps[is_aside].max(initial=0) > THRESHOLDS.coarsest_step
    ):
        return None
    radius = float(distances[0].mean())
    return Region(
        mesh, RevolvedSurface("PROFILE", through, axis, radius, residual=float(error * radius)), triangles, np.inf
    )


def _misses(line: Line, places: Points, normals: Points) -> Array:
    """The sine of the angle by which each normal leaves the plane through the line."""
    round_about = cross(line[1], places - line[0])
    return (round_about * normals).sum(axis=1) / (np.linalg.norm(round_about, axis=1) + tolerances.TINY)
