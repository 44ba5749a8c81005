"""The bands of a lathed part. Whatever its profile, what lies between two of its rings is a cone about its axis."""

import math
from collections.abc import Iterator

import numpy as np

from ..mesh import flood_fill
from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..values import Array, Indices
from .regions import Region
from .thresholds import THRESHOLDS


def is_band(region: Region) -> bool:
    """Whether a wall goes all round, and ends in two level rings. A piece of a bent tube is cut aslant."""
    if not region.sweep.is_closed or not len(region.border.ends):
        return False
    along = _along_profile(region)
    return bool(
        np.minimum(along - along.min(), along.max() - along).max() <= THRESHOLDS.ring_height * region.inlier_tolerance
    )


def with_next_bands(band: Region, budget: Budget) -> Iterator[Indices]:
    """Three larger seed patches, as triangle indices: with one more band on each side, and with two on either."""
    mesh, rims, along = band.mesh, band.border.ends[:, 0], _along_profile(band)
    yield _widened(mesh, band.triangles, rims, budget)
    for rim in (rims[along < along.mean()], rims[along > along.mean()]):
        wider = _widened(mesh, band.triangles, rim, budget)
        yield _widened(mesh, wider, np.setdiff1d(mesh.triangles[wider], mesh.triangles[band.triangles]), budget)


def _along_profile(region: Region) -> Array:
    """The arc length (b,) along the profile at each boundary vertex of a wall."""
    surface = region.surface
    heights, distances = surface.axial(region.border.lines[:, 0])
    return heights * math.cos(surface.lean) - distances * math.sin(surface.lean)


def _widened(mesh: Topology, triangles: Indices, rim: Indices, budget: Budget) -> Indices:
    return flood_fill.fill(
        mesh, triangles, lambda others: np.isin(mesh.triangles[others], rim).sum(axis=1) > 0, budget=budget
    )
