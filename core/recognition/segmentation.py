"""Seed, fit and grow: the round region that a clicked facet lies in. Exact fits come first, then a loose one."""

import itertools
import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..primitives import revolution
from ..primitives.circles import places_of_normals
from ..primitives.flats import across
from ..primitives.revolution import UNKNOWNS, WALLS, RevolvedSurface, SurfaceKind
from ..values import Indices, Points, normalized
from . import bands
from .regions import Region, grow_region
from .seeds import SeedPatches, smooth_neighborhood
from .thresholds import THRESHOLDS

_ACROSS = np.array([(1, 0), (0.7, 0.7), (0, 1), (-0.7, 0.7)])


class _SeedFit:
    """Fits surfaces to the points of one seed patch, from the axes that its normals and corners suggest."""

    def __init__(self, mesh: Topology, triangles: Indices, points: Points) -> None:
        self._points, self._noise = points, mesh.noise
        self.flatness = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[-1] / math.sqrt(len(points))
        """How far a plane misses."""
        self._corners, self._normals = mesh.corners(triangles), mesh.triangle_normals(triangles)[0]

    @cached_property
    def _places(self) -> Points:
        return places_of_normals(self._corners)

    @cached_property
    def _axes(self) -> list[revolution.Line]:
        """Long, twisted triangles have poor normals, so two of them go by the corners alone."""
        longest_side = max(self._corners[0] - self._corners[0, [1, 2, 0]], key=np.linalg.norm)
        directions = (revolution.axis_of_quadric(self._points), normalized(longest_side))
        by_corners = [(revolution.center_across(self._points, each, drafts=True), each) for each in directions]
        return revolution.axes_from_normals(self._places, self._normals) + by_corners

    def fits(self, shapes: Iterable[SurfaceKind]) -> list[RevolvedSurface]:
        """The best surface of each shape that there are points enough for; none, if the patch is flat."""
        is_curved = self.flatness > self._noise
        return [self._fit(shape) for shape in shapes if is_curved and len(self._points) >= UNKNOWNS[shape] + 2]

    def _fit(self, shape: SurfaceKind) -> RevolvedSurface:
        if shape == "SPHERE":
            return revolution.sphere_through(self._points)
        best, second, *_ = sorted(
            (revolution.fit_about_axis(shape, *axis, self._points) for axis in self._axes), key=_residual
        )
        if best.residual < self.flatness:
            best = self._bettered(best, best)
        if shape == "TORUS" and second.residual < THRESHOLDS.promising_residual * self.flatness:
            best = self._bettered(best, second)
        if shape == "TORUS" and best.residual < 2 * self._noise:
            # A short piece of a thin ring is nearly a barrel about its own tube, so axes across that are tried.
            for direction in _ACROSS @ across(best.axis):
                axis = revolution.axis_along(normalized(direction), self._places, self._normals)
                best = self._bettered(best, revolution.fit_about_axis(shape, *axis, self._points))
        return best

    def _bettered(self, best: RevolvedSurface, start: RevolvedSurface) -> RevolvedSurface:
        enough = THRESHOLDS.converged_residual * self._noise
        return (
            best
            if best.residual <= enough
            else min(best, revolution.gauss_newton(start, self._points, enough), key=_residual)
        )


def _residual(surface: RevolvedSurface) -> float:
    return surface.residual


def exact_regions(
    mesh: Topology, facet: Indices, budget: Budget, patience: int = 99, *, by_bands: bool = True
) -> list[Region]:
    """The well-supported exact regions of the first seeds that give any: the largest first, then the plainest.

    `patience` is how many ways to spread are tried.
    """
    regions: list[Region] = []
    discs = []
    around = SeedPatches(mesh, int(facet[0]), budget)
    for turn, patches in enumerate(itertools.islice(around.by_direction(), patience)):
        for patch in patches:
            _add_regions(regions, mesh, facet, patch, mesh.vertices_of(patch), UNKNOWNS, budget)
        discs += patches[-1:]
        if by_bands and not turn and not regions:
            regions = _lathe_regions(mesh, facet, around, budget)
        if any(each.is_ample for each in regions):
            break
    if not regions:
        for patch in (*discs[:2], smooth_neighborhood(mesh, int(facet[0]), THRESHOLDS.loose_patches[1], budget)):
            if len(creases := _creases(mesh, patch)) > UNKNOWNS["CONE"]:
                _add_regions(regions, mesh, facet, patch, creases, WALLS, budget)
    return sorted(regions, key=lambda each: (-len(each.vertices), list(UNKNOWNS).index(each.surface.shape)))


def _lathe_regions(mesh: Topology, facet: Indices, around: SeedPatches, budget: Budget) -> list[Region]:
    """The clicked band of a turned part; and the ball or the torus that it may make with the bands beside it."""
    regions: list[Region] = []
    for row in around.rows_of_quads():
        _add_regions(regions, mesh, facet, row, mesh.vertices_of(row), WALLS, budget)
    regions = [each for each in regions if bands.is_band(each)][:1]
    for patch in bands.with_next_bands(regions[0], budget) if regions else ():
        vertices = mesh.vertices_of(patch)
        _add_regions(
            regions,
            mesh,
            facet,
            patch,
            vertices[:: len(vertices) // THRESHOLDS.most_seed_points + 1],
            ("SPHERE", "TORUS"),
            budget,
        )
    return regions


def torus_around(mesh: Topology, facet: Indices, known: Indices, budget: Budget) -> Region | None:
    """A toroidal region that is seeded farther off and reaches far beyond the `known` triangles; or None.

    A small piece of a finely cut torus is a cylinder, a cone or another torus, to within rounding.
    """
    near = smooth_neighborhood(mesh, int(facet[0]), len(known) + THRESHOLDS.torus_reach, budget)
    others = near[~np.isin(near, known)]
    for start in others[:: len(others) // THRESHOLDS.torus_starts + 1].tolist():
        rings: list[Region] = []
        disc = next(SeedPatches(mesh, start, budget).by_direction())[-1]
        _add_regions(rings, mesh, facet, disc, mesh.vertices_of(disc), ("TORUS",), budget)
        if (
            rings
            and len(rings[0].triangles) > THRESHOLDS.torus_advantage * len(known)
            and np.isin(known, rings[0].triangles).all()
        ):
            return rings[0]
    return None


def better_torus(region: Region) -> RevolvedSurface | None:
    """A torus that fits a whole region clearly better than the surface does that was grown from a patch of it."""
    rings = _SeedFit(region.mesh, region.triangles[: THRESHOLDS.most_seed_points], region.sample).fits(("TORUS",))
    return next((each for each in rings if THRESHOLDS.shape_advantage * each.residual < region.surface.residual), None)


def _add_regions(
    regions: list[Region],
    mesh: Topology,
    facet: Indices,
    patch: Indices,
    vertices: Indices,
    shapes: Iterable[SurfaceKind],
    budget: Budget,
) -> None:
    """Fit each shape to a seed, grow the exact fits, and append the regions that are new and end clearly."""
    for surface in _SeedFit(mesh, patch, mesh.points[vertices]).fits(shapes):
        is_known = any(_covers(each, vertices, surface.shape) for each in regions)
        if (
            surface.residual <= mesh.noise * THRESHOLDS.exact_residual
            and not is_known
            and (region := _clear_region(mesh, surface, facet, budget))
        ):
            regions.append(_with_true_taper(region, budget))


def _with_true_taper(region: Region, budget: Budget) -> Region:
    """A short arc of a cone passes for a cylinder, or for another cone, whose axis is far from its own."""
    wall, mesh = region.surface, region.mesh
    if wall.shape not in WALLS or wall.residual <= THRESHOLDS.converged_residual * mesh.noise:
        return region
    cone = region.cone
    if (
        THRESHOLDS.cone_advantage * cone.residual > wall.residual
        or cone.tilt_against(wall) <= THRESHOLDS.straight_angle
    ):
        return region
    least, most = THRESHOLDS.inlier_ranges[0]
    return grow_region(mesh, cone, int(region.triangles[0]), least * mesh.noise, most * mesh.noise, budget)


def _clear_region(mesh: Topology, surface: RevolvedSurface, facet: Indices, budget: Budget) -> Region | None:
    """The region of an exact fit, if it has a clear boundary. On a free-form face it fades out instead."""
    for least, most in THRESHOLDS.inlier_ranges:
        region = grow_region(mesh, surface, int(facet[0]), least * mesh.noise, most * mesh.noise, budget)
        if not region.is_well_supported(facet) or region.is_slice():
            return None
        is_mostly_exact = (
            np.median(np.abs(region.surface.residuals(region.sample))) <= mesh.noise * THRESHOLDS.exact_residual
        )
        if is_mostly_exact and region.smooth_share[1] < THRESHOLDS.fading_border:
            return region
    return None


def _creases(mesh: Topology, patch: Indices) -> Indices:
    """The vertices of the edges at which a patch bends. A Boolean cut adds none that is off the true wall."""
    edges, counts = np.unique(mesh.sides[patch], return_counts=True)
    inner = edges[counts == 2]
    return np.unique(mesh.edges[inner[mesh.dihedral_angles(inner) > THRESHOLDS.straight_angle]])


def _covers(region: Region, vertices: Indices, shape: SurfaceKind) -> bool:
    """Whether fitting a shape to these vertices would only find a region again: a cylinder is a cone, and so on."""
    own = region.surface.shape
    is_special_case = own == shape or shape == "TORUS" or (own, shape) == ("CYLINDER", "CONE")
    return is_special_case and bool(np.isin(vertices, region.vertices).all())


def loose_region(mesh: Topology, facet: Indices, budget: Budget) -> Region | None:
    """A wall or a ball that was modeled, scanned or saved with few digits. Noisier ones need larger patches."""
    triangle, tried = int(facet[0]), 0
    for size in THRESHOLDS.loose_patches:
        triangles = smooth_neighborhood(mesh, triangle, size, budget)
        if len(triangles) == tried:
            break
        tried, points = len(triangles), mesh.points[mesh.vertices_of(triangles)]
        if surface := _plainest(_SeedFit(mesh, triangles, points[:: len(points) // THRESHOLDS.most_seed_points + 1])):
            region = grow_region(mesh, surface, triangle, mesh.noise, 4 * surface.residual + mesh.noise, budget)
            if region.is_well_supported(facet) and _is_wide(region):
                return region
    return None


def _plainest(patch: _SeedFit) -> RevolvedSurface | None:
    """The plainest surface that fits about as well as any, if that is round, and far better than a plane."""
    fits = patch.fits(("CYLINDER", "CONE", "SPHERE"))
    surface = next(
        (each for each in fits if each.residual <= THRESHOLDS.shape_advantage * min(map(_residual, fits))), None
    )
    return (
        surface
        if surface
        and surface.residual
        <= min(THRESHOLDS.roughest_scan * abs(surface.radius), patch.flatness / THRESHOLDS.plane_advantage)
        else None
    )


def _is_wide(region: Region) -> bool:
    """Whether a region spans enough to tell a circle: a quarter turn under noise, and else a whole one."""
    normals = region.surface.normals(region.sample)
    if region.surface.shape == "SPHERE":
        span = 2 * math.acos(max((normals @ normals.T).min(), -1)) * 1.05
    else:
        span = region.sweep.span
    return span >= math.tau or (span >= THRESHOLDS.noisy_arc and region.is_rough())
