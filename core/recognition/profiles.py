"""Any profile about an axis, such as a modeled vase or a beveled rim. Every normal of such a surface meets its axis."""

import math

import numpy as np

from .. import tolerances
from ..matrices import cross, dot
from ..mesh.topology import Topology
from ..primitives.circles import places_of_normals
from ..primitives.flats import across
from ..primitives.revolution import Line, RevolvedSurface, axes_from_normals
from ..values import Indices
from .regions import AngularSamples, Region
from .thresholds import THRESHOLDS


class NormalLines:
    """The normals of some triangles, as lines; and the `axis` that they come nearest to meeting, with its `error`."""

    def __init__(self, mesh: Topology, triangles: Indices) -> None:
        self.corners = mesh.corners(triangles)
        self.directions, self._areas, _ = mesh.triangle_normals(triangles)
        self.places = places_of_normals(self.corners)
        self.axis = min(axes_from_normals(self.places, self.directions), key=self.miss)
        self.error = self.miss(self.axis)

    def miss(self, line: Line) -> float:
        """The root mean square sine of the angle by which a normal leaves the plane through a line."""
        round_about = cross(line[1], self.places - line[0])
        squares = dot(round_about, self.directions) ** 2 / (dot(round_about, round_about) + tolerances.TINY)
        return math.sqrt(np.average(squares, weights=self._areas))


def profile_region(mesh: Topology, triangles: Indices) -> Region | None:
    """A sheet as one region, if it goes all round an axis that its normals fix. Its radius is that of the first."""
    if len(triangles) < THRESHOLDS.loose_patches[0]:
        return None
    normals = NormalLines(mesh, triangles)
    (through, axis), error = normals.axis, normals.error
    if error > THRESHOLDS.profile_miss or abs(normals.directions[0] @ axis) > math.cos(THRESHOLDS.finest_step):
        return None
    # On a ball, an axis across this one does as well.
    middle = normals.places.mean(axis=0)
    if min(normals.miss((middle, each)) for each in across(axis)) <= THRESHOLDS.plane_advantage * error:
        return None
    _, distances, away = RevolvedSurface("PROFILE", through, axis, 0.0).cylindrical(normals.corners)
    bearings = away @ across(axis).T @ (1, 1j)
    steps = np.abs(np.angle(bearings / (bearings[:, [1, 2, 0]] + tolerances.TINY))).max(axis=1)
    is_aside = distances.min(axis=1) > distances.max() / 5
    if (
        not AngularSamples(np.angle(bearings).ravel()).is_closed
        or steps[is_aside].max(initial=0) > THRESHOLDS.coarsest_step
    ):
        return None
    radius = float(distances[0].mean())
    return Region(mesh, RevolvedSurface("PROFILE", through, axis, radius, residual=error * radius), triangles, np.inf)
