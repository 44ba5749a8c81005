"""A facet: the coplanar triangles around one. It may be flat, or too finely curved to show a dihedral angle."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..mesh import chunks, flood_fill
from ..mesh.flood_fill import UNLIMITED, Border, Budget
from ..mesh.topology import Topology
from ..values import Array, Indices, Mask, Vector3
from .thresholds import THRESHOLDS

_VAST = 5000
"""From so many triangles on, a facet is sought in the whole mesh at once."""


@dataclass(frozen=True, eq=False)
class Facet:
    """Connected triangles that are coplanar within rounding. The first is the clicked one."""

    triangles: Indices
    border: Border
    is_curved: bool
    """Whether many such bends add up in it, as on a finely cut curved face."""
    step: Indices
    """Those of its triangles that make one step of that curve; all of them, if it is flat."""


def facet_at(mesh: Topology, triangle: int, budget: Budget = UNLIMITED) -> Facet:
    """The facet that a triangle is part of."""
    level = _CoplanarTest(mesh, triangle)
    triangles, border = level.extent(budget)
    is_curved = level.is_curved(triangles, border)
    step = flood_fill.fill(mesh, triangles[:1], level.are_exactly_level, budget=budget) if is_curved else triangles
    return Facet(triangles, border, is_curved, step)


class _CoplanarTest:
    """Tests triangles against the plane of one."""

    def __init__(self, mesh: Topology, triangle: int) -> None:
        self._mesh, self._triangle = mesh, triangle
        (self._normal,), _, (self._doubt,) = mesh.triangle_normals(np.array([triangle]))

    def _tilts(self, triangles: Indices) -> tuple[Array, Array]:
        """The tilts (n,) of some triangles against it, and how far rounding may have tilted them, in radians."""
        normals, _, doubts = self._mesh.triangle_normals(triangles)
        return np.linalg.norm(normals - self._normal, axis=1), min(
            self._doubt, THRESHOLDS.largest_seed_tilt * THRESHOLDS.straight_angle
        ) + doubts

    def _are_level(self, triangles: Indices) -> Mask:
        tilts, doubts = self._tilts(triangles)
        return tilts <= THRESHOLDS.straight_angle + doubts

    def are_exactly_level(self, triangles: Indices) -> Mask:
        tilts, doubts = self._tilts(triangles)
        return tilts <= THRESHOLDS.exact_tilt * doubts

    def extent(self, budget: Budget) -> tuple[Indices, Border]:
        """The connected coplanar triangles (k,), and their boundary."""
        mesh = self._mesh
        triangles = flood_fill.fill(mesh, np.array([self._triangle]), self._are_level, _VAST, budget=budget)
        if len(triangles) >= _VAST:  # Heights are far cheaper than normals, so they go as far as they can.
            is_allowed = _are_at_one_height(mesh, self._normal)
            is_allowed[triangles] = True
            triangles = flood_fill.component_of(mesh, self._triangle, is_allowed)
            border = flood_fill.border_of(mesh, triangles)
            if not (self._are_level(border.beyond) & (border.beyond != border.within)).any():
                return triangles, border
            triangles = flood_fill.fill(mesh, triangles, self._are_level, budget=budget)
        return triangles, flood_fill.border_of(mesh, triangles)

    def is_curved(self, triangles: Indices, border: Border) -> bool:
        """Whether a facet sags, or else is largely off the level and fades out.

        Noise does that to a plane too, but only here and there, and it does not bend steadily.
        """
        mesh, inside = self._mesh, _some(triangles)
        areas, beyond = mesh.triangle_normals(inside)[1], _some(border.beyond[border.beyond != border.within])
        if _sags(mesh, inside, areas):
            return True
        if areas[self.are_exactly_level(inside)].sum() >= areas.sum() * THRESHOLDS.coplanar_area:
            return False
        tilts, doubts = self._tilts(beyond)
        fading = np.count_nonzero(tilts <= THRESHOLDS.fading_tilt * (THRESHOLDS.straight_angle + doubts))
        is_a_scrap = fading > max(len(triangles) / 2, THRESHOLDS.fading_neighbors)
        return bool(is_a_scrap or (fading and _bends_steadily(mesh, inside, self._are_level)))


def _some(triangles: Indices) -> Indices:
    """A seeded random sample of some triangles, with the first one first."""
    if len(triangles) <= _VAST:
        return triangles
    return np.r_[triangles[0], np.random.default_rng(0).choice(triangles, _VAST)]


def _sags(mesh: Topology, triangles: Indices, areas: Array) -> bool:
    """Whether they lie in no one plane. Far from the origin, rounding tilts each too much to show that."""
    middles = mesh.corners(triangles).mean(axis=1)
    offsets = middles - np.average(middles, axis=0, weights=areas)
    thickness, _, length = np.sqrt(np.abs(np.linalg.eigvalsh(offsets.T * areas @ offsets / areas.sum())))
    return bool(thickness > mesh.noise / 2 + THRESHOLDS.straight_angle / 2 * length)


def _bends_steadily(mesh: Topology, triangles: Indices, belongs: Callable[[Indices], Mask]) -> bool:
    """Whether the normals are spatially correlated: neighbors differ less than any two do. Noise's are not."""
    own, others = np.repeat(triangles, 3), mesh.neighbors(triangles).ravel()
    is_inner = belongs(others) & (others != own)
    if not is_inner.any():
        return False
    bends = mesh.triangle_normals(own[is_inner])[0] - mesh.triangle_normals(others[is_inner])[0]
    return bool((bends**2).mean(axis=0).sum() < mesh.triangle_normals(triangles)[0].var(axis=0).sum())


def _are_at_one_height(mesh: Topology, normal: Vector3) -> Mask:
    """For each triangle, whether its corners are equally far along a normal."""
    heights, found = mesh.points @ normal, np.empty(len(mesh.triangles), bool)
    for rows in chunks.each(len(found)):
        first, second, third = chunks.at(heights, mesh.triangles[rows]).T
        found[rows] = np.abs(second - first) + np.abs(third - first) <= mesh.noise
    return found
