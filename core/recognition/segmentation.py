"""The one search: seed, fit each shape, grow, drop degenerate regions, and choose."""

import itertools
from collections.abc import Iterator
from enum import Enum, auto

import numpy as np

from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..primitives.revolution import UNKNOWNS, RevolvedSurface
from ..values import Indices
from . import seeds
from .degeneracy import ends_clearly, is_degenerate, is_wide
from .profiles import profile_region
from .regions import Region, grow_region
from .seed_fits import SeedFit
from .seeds import Rounds, Seed
from .thresholds import THRESHOLDS


class Noise(Enum):
    """How far a vertex may be from its true surface."""

    ROUNDING = auto()
    """As CAD programs and Blender's primitives leave it."""
    OWN = auto()
    """As far as the best fit to a seed shows: on a mesh that was modeled, scanned or saved with few digits."""


def find_regions(mesh: Topology, facet: Indices, noise: Noise, budget: Budget, most_rounds: int = 99) -> list[Region]:
    """The regions that a facet's triangles may be part of, the best supported first.

    Each new best region gives seeds of its own. Once one is ample, only those are tried.
    """
    regions: list[Region] = []
    around = seeds.small_seeds if noise is Noise.ROUNDING else seeds.large_seeds
    rounds: Rounds = itertools.islice(around(mesh, int(facet[0]), budget), most_rounds)
    while (fresh := next(rounds, None)) is not None:
        best = regions[:1]
        for seed in fresh:
            for region in _grown_from(mesh, facet, seed, noise, regions, budget):
                regions.append(region)  # At once, so that the seed's next shape is not grown over it again.
        regions.sort(key=_rank)
        if regions[:1] != best and regions[0].surface.shape != "PROFILE":
            rounds = itertools.chain(seeds.seeds_beyond(regions[0], budget), () if regions[0].is_ample else rounds)
    return regions


def _grown_from(
    mesh: Topology, facet: Indices, seed: Seed, noise: Noise, known: list[Region], budget: Budget
) -> Iterator[Region]:
    """For each shape that fits a seed within the noise, its region, if that is new and not degenerate."""
    if seed.shapes == ("PROFILE",):
        yield from filter(None, [profile_region(mesh, seed.triangles)])
        return
    for surface in _within_noise(mesh, seed, noise):
        if any(_covers(each, seed, surface) for each in known):
            continue
        for least, most in _inlier_ranges(mesh, surface, noise):
            region = grow_region(mesh, surface, int(facet[0]), least, most, budget)
            if is_degenerate(region, facet):
                break
            if ends_clearly(region) if noise is Noise.ROUNDING else is_wide(region):
                yield region
                break


def _within_noise(mesh: Topology, seed: Seed, noise: Noise) -> list[RevolvedSurface]:
    fitter = SeedFit(mesh, seed)
    fits = fitter.fits(seed.shapes)
    if seed.start:
        return [each for each in fits if THRESHOLDS.shape_advantage * each.residual < seed.start.residual]
    if noise is Noise.ROUNDING:
        return [each for each in fits if each.residual <= THRESHOLDS.exact_residual * mesh.noise]
    own = min((THRESHOLDS.shape_advantage * each.residual for each in fits), default=0.0)
    most = min(own, fitter.flatness / THRESHOLDS.plane_advantage)
    return [each for each in fits if each.residual <= min(most, THRESHOLDS.roughest_scan * abs(each.radius))][:1]


def _inlier_ranges(mesh: Topology, surface: RevolvedSurface, noise: Noise) -> list[tuple[float, float]]:
    if noise is Noise.ROUNDING:
        return [(least * mesh.noise, most * mesh.noise) for least, most in THRESHOLDS.inlier_ranges]
    return [(mesh.noise, 4 * surface.residual + mesh.noise)]


def _covers(region: Region, seed: Seed, surface: RevolvedSurface) -> bool:
    """Whether a fit would only find a region again: a cylinder is a cone, and so on."""
    own, shape = region.surface.shape, surface.shape
    is_special_case = own == shape or (shape == "TORUS" and own != "PROFILE") or (own, shape) == ("CYLINDER", "CONE")
    return is_special_case and not seed.start and bool(np.isin(seed.vertices, region.vertices).all())


def _rank(region: Region) -> tuple[int, float]:
    """The most vertices win. Among equals the plainest shape does, unless another fits far better."""
    return -len(region.vertices), region.residual * THRESHOLDS.richer_advantage ** list(UNKNOWNS).index(
        region.surface.shape
    )
