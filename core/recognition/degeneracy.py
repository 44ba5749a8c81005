"""Regions that lie on a surface by chance: any three rulings are on a cylinder, and any two rings on a sphere."""

import math

import numpy as np

from ..mesh.triangles import side_lengths
from ..primitives.revolution import UNKNOWNS, WALLS
from ..values import Array, Indices, Points
from .regions import AngularSamples, Region, are_rotated_copies
from .thresholds import THRESHOLDS


def is_degenerate(region: Region, facet: Indices) -> bool:
    """Whether a region is no evidence that the clicked facet is a step of its surface."""
    shape = region.surface.shape
    return (
        len(region.vertices) < UNKNOWNS[shape] + THRESHOLDS.spare_points
        or (shape in WALLS and not _holds(region, facet))
        or (shape not in WALLS and not _is_doubly_curved(region, facet))
        or (shape != "SPHERE" and (not _is_an_ordinary_step(region, facet) or _is_slice(region)))
        or (shape == "SPHERE" and not region.is_ample and _span(region) < THRESHOLDS.flattest_cap)
    )


def ends_clearly(region: Region) -> bool:
    """Whether the mesh leaves an exact surface at once. On a free-form face, a region fades out instead."""
    usual_miss = np.median(np.abs(region.surface.residuals(region.sample)))
    is_mostly_exact = usual_miss <= region.mesh.noise * THRESHOLDS.exact_residual
    return bool(is_mostly_exact and region.smooth_share[1] < THRESHOLDS.fading_border)


def is_wide(region: Region) -> bool:
    """Whether a loose fit spans enough to tell a circle: a quarter turn under noise, and else a whole one."""
    span = 2 * _span(region) * 1.05 if region.surface.shape == "SPHERE" else region.sweep.span
    return span >= math.tau or (span >= THRESHOLDS.noisy_arc and region.is_rough())


def _holds(wall: Region, facet: Indices) -> bool:
    """Whether a facet is on a wall, or else is cut from one like the others, as by a Boolean."""
    mesh, surface, tolerance = wall.mesh, wall.surface, wall.inlier_tolerance
    outward = surface.residuals(mesh.corners(facet)) * np.sign(math.cos(surface.lean))
    if outward.max() > tolerance:
        return False
    others = np.setdiff1d(wall.triangles, facet)
    return bool(outward.min() >= -tolerance or are_rotated_copies(mesh, surface, facet[:1], others, tolerance).any())


def _is_doubly_curved(region: Region, facet: Indices) -> bool:
    """Whether it encloses vertices, and neither the clicked facet nor the usual one is a flat that was cut into it."""
    if region.enclosed < THRESHOLDS.doubly_curved or len(facet) > THRESHOLDS.most_in_a_facet:
        return False
    triangles = region.triangles[: THRESHOLDS.most_fitted]
    corners, areas = region.mesh.corners(triangles), region.mesh.triangle_normals(triangles)[1]
    normals, longest = region.surface.normals(corners), side_lengths(corners).max(axis=1)
    spreads = np.arccos(np.clip((normals * normals[:, [1, 2, 0]]).sum(axis=2).min(axis=1), -1, 1))
    is_ordinary = spreads[0] <= THRESHOLDS.fine_step or longest[0] <= THRESHOLDS.uneven_step * np.quantile(
        longest, 0.75
    )
    usual = np.average(spreads, weights=areas) / math.sqrt(2)  # The diagonal of a quad spans more than its sides.
    return bool(is_ordinary and max(spreads[0], usual) <= THRESHOLDS.gentle_angle)


def _is_an_ordinary_step(region: Region, facet: Indices) -> bool:
    """Whether the facet spans an angle like the others do, about the axis and about the tube of a torus."""
    if len(facet) == 1 and len(region.sweep.steps) >= THRESHOLDS.few_levels:  # A flat has four corners or more.
        return True
    clicked = region.mesh.points[region.mesh.vertices_of(facet)]
    _, distances, away = region.surface.cylindrical(clicked)
    if not region.sweep.admits_step(_widest_angle(away[distances > distances.max() / 100])):
        return False
    if region.surface.shape != "TORUS":
        return True
    rises = _rises(region, clicked)
    return AngularSamples(_rises(region, region.points)).admits_step(_widest_angle(np.c_[np.cos(rises), np.sin(rises)]))


def _is_slice(region: Region) -> bool:
    """Whether it is a narrow strip among others like it: one band of a bent tube, or four rulings of an oval one."""
    is_narrow = region.enclosed <= THRESHOLDS.single_band or len(region.sweep.steps) < THRESHOLDS.least_levels
    if region.sweep.is_closed or not is_narrow:
        return False
    border, mesh = region.border, region.mesh
    own, beyond = (np.sort(side_lengths(mesh.corners(each))) for each in (border.within, border.beyond))
    is_smooth = mesh.dihedral_angles(border.edges) <= THRESHOLDS.coarsest_step
    return bool((is_smooth & (np.abs(beyond - own) <= own / 5).all(axis=1)).mean() > THRESHOLDS.slice_border)


def _rises(torus: Region, points: Points) -> Array:
    """The angles round the tube."""
    normals, away = torus.surface.normals(points), torus.surface.cylindrical(points)[2]
    return np.arctan2(normals @ torus.surface.axis, (normals * away).sum(axis=1))


def _span(ball: Region) -> float:
    """The widest angle between two of its normals."""
    return _widest_angle(ball.surface.normals(ball.sample))


def _widest_angle(directions: Array) -> float:
    return math.acos(max(min((directions @ directions.T).min(initial=1), 1), -1))
