"""Region growing: the inlier triangles of one surface of revolution, and what can be measured of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import tolerances
from ..mesh import flood_fill
from ..mesh.flood_fill import Border, Budget
from ..mesh.topology import Topology
from ..primitives.flats import across
from ..primitives.revolution import UNKNOWNS, WALLS, RevolvedSurface, gauss_newton
from ..values import Array, Indices, Mask, Points
from .thresholds import THRESHOLDS


@dataclass(frozen=True, eq=False)
class Region:
    """Triangles whose vertices lie within `inlier_tolerance` of a surface. The first is the clicked one."""

    mesh: Topology
    surface: RevolvedSurface
    triangles: Indices
    inlier_tolerance: float

    @cached_property
    def vertices(self) -> Indices:
        """The indices of its inlier vertices. A Boolean cut leaves others, in the middle of facets."""
        every = self.mesh.vertices_of(self.triangles)
        return every[np.abs(self.surface.residuals(self.mesh.points[every])) <= self.inlier_tolerance]

    @cached_property
    def points(self) -> Points:
        return self.mesh.points[self.vertices]

    @cached_property
    def sample(self) -> Points:
        """Enough of the points to fit to."""
        return self.points[np.random.default_rng(0).permutation(len(self.points))[: THRESHOLDS.most_fitted]]

    @cached_property
    def border(self) -> Border:
        return flood_fill.border_of(self.mesh, self.triangles)

    @cached_property
    def sweep(self) -> "AngularSamples":
        """The angles about the axis at which there are vertices."""
        _, distances, away = self.surface.cylindrical(self.points)
        x, y = (away[distances > distances.max() / 100] @ across(self.surface.axis).T).T  # A tip has no angle.
        return AngularSamples(np.arctan2(y, x))

    @cached_property
    def enclosed(self) -> float:
        """The share of its vertices that are interior. One band has none, but for a few by chance."""
        return len(np.setdiff1d(self.vertices, self.border.ends)) / len(self.vertices)

    @property
    def residual(self) -> float:
        """That of its surface, but no less than rounding leaves, so that two exact fits are equally good."""
        return max(self.surface.residual, THRESHOLDS.converged_residual * self.mesh.noise)

    @property
    def is_ample(self) -> bool:
        """Whether it has so many more vertices than unknowns that it cannot have fitted by chance."""
        return len(self.vertices) >= 2 * UNKNOWNS[self.surface.shape] + 4

    @property
    def may_be_a_piece(self) -> bool:
        """Whether the mesh goes on smoothly from a small, open region; or from one band, by others of its width."""
        if self.surface.shape == "SPHERE" or self.smooth_share[0] <= THRESHOLDS.scrap_border:
            return False
        if not self.sweep.is_closed:
            return len(self.triangles) < THRESHOLDS.large_region
        own, beyond = (self.mesh.triangle_normals(each)[1] for each in (self.border.within, self.border.beyond))
        is_alike = (beyond * THRESHOLDS.like_width > own) & (own * THRESHOLDS.like_width > beyond)
        return self.enclosed <= THRESHOLDS.single_band and bool(is_alike.mean() > THRESHOLDS.scrap_border)

    @cached_property
    def smooth_share(self) -> tuple[float, float]:
        """Two shares of the boundary's length: where the mesh continues smoothly, and where it also stays near."""
        border = self.border
        is_smooth = self.mesh.dihedral_angles(border.edges) <= THRESHOLDS.coarsest_step
        residuals = np.abs(self.surface.residuals(self.mesh.corners(border.beyond))).max(axis=1)
        is_near = (residuals > self.inlier_tolerance) & (
            residuals <= THRESHOLDS.border_contrast * self.inlier_tolerance
        )
        total = border.lengths.sum() + tolerances.TINY
        return border.lengths[is_smooth].sum() / total, border.lengths[is_smooth & is_near].sum() / total

    def is_rough(self) -> bool:
        """Whether the residuals are white noise, which differs from vertex to vertex, rather than another shape."""
        residuals = self.surface.residuals(self.mesh.corners(self.triangles[: THRESHOLDS.most_fitted]))
        return bool((residuals - residuals[:, [1, 2, 0]]).std() > THRESHOLDS.white_noise * residuals.std())


class AngularSamples:
    """The distinct angles among many, in radians: their sorted `steps`, their `span`, and whether they close."""

    def __init__(self, angles: Array) -> None:
        ordered = np.sort(angles)
        gaps = np.sort(np.diff(ordered, append=ordered[0] + math.tau))
        gaps = gaps[gaps > 4 * THRESHOLDS.straight_angle]
        self.is_closed = not len(gaps) or bool(gaps[-1] <= THRESHOLDS.gentle_angle)
        self.steps = gaps if self.is_closed else gaps[:-1]
        self.span = math.tau if self.is_closed else math.tau - gaps[-1]

    def admits_step(self, step: float) -> bool:
        """Whether they sample a curve on which a facet of this angle, in radians, is an ordinary step."""
        if not len(self.steps):
            return self.is_closed
        count, usual = len(self.steps) + 1, np.median(self.steps)
        if count < THRESHOLDS.least_levels or (step > THRESHOLDS.coarsest_step and not self.is_closed):
            return False
        if count < THRESHOLDS.few_levels:
            return bool(
                max(step, self.steps.max()) <= THRESHOLDS.even_steps * usual
                and (count > 5 or self.steps.min() * THRESHOLDS.even_steps >= usual)
            )
        # Two rims that are cut at different angles give twice the levels, so steps are weighed by their size.
        weighed = self.steps @ self.steps / self.steps.sum()
        return weighed <= THRESHOLDS.gentle_angle and (
            step <= THRESHOLDS.fine_step
            or step <= THRESHOLDS.uneven_step * min(weighed, 2 * usual)
            or step <= THRESHOLDS.even_steps * np.quantile(self.steps, 0.8)
        )


def grow_region(
    mesh: Topology, surface: RevolvedSurface, triangle: int, least: float, most: float, budget: Budget
) -> Region:
    """Region growing from a triangle: add inliers, refit by Gauss-Newton, and repeat until none is added.

    The inlier tolerance follows the residual, between the lengths `least` and `most`.
    """
    triangles = np.array([triangle])
    for refit in range(THRESHOLDS.refits):
        inlier_tolerance = min(max(THRESHOLDS.inlier_deviations * surface.residual, least), most)
        region = Region(mesh, surface, _grown(mesh, surface, triangles, inlier_tolerance, budget), inlier_tolerance)
        if (refit and len(region.triangles) == len(triangles)) or len(region.vertices) <= UNKNOWNS[surface.shape]:
            break
        surface, triangles = gauss_newton(surface, region.sample), region.triangles
    return region


def are_rotated_copies(
    mesh: Topology, surface: RevolvedSurface, own: Indices, triangles: Indices, inlier_tolerance: float
) -> Mask:
    """Which triangles (n,) lie in planes that a rotation about the axis makes of the plane of `own`."""
    both = np.concatenate([own, triangles])
    normals = mesh.triangle_normals(both)[0]
    offsets = ((mesh.points[mesh.triangles[both, 0]] - surface.center) * normals).sum(axis=1)
    stances = np.stack([offsets, offsets - surface.radius * (normals @ surface.axis)], axis=1)
    return np.abs(stances[1:] - stances[0]).max(axis=1) <= 4 * inlier_tolerance


def _grown(
    mesh: Topology, surface: RevolvedSurface, seeds: Indices, inlier_tolerance: float, budget: Budget
) -> Indices:
    """One flood fill: the connected triangles (k,) whose corners are inliers and whose normals agree."""
    own_normal = mesh.triangle_normals(seeds[:1])[0]
    outside = np.sign(surface.normals(mesh.corners(seeds[:1])[0]).sum(axis=0) @ own_normal[0])

    def belongs(triangles: Indices) -> Mask:
        corners, (normals, _, doubts) = mesh.corners(triangles), mesh.triangle_normals(triangles)
        heights, distances = (np.ascontiguousarray(each.T) for each in surface.axial(corners))
        is_on_it = np.abs(surface.profile(heights, distances)[0]).max(axis=0) <= inlier_tolerance
        if surface.shape in WALLS:  # What a Boolean cut leaves of a facet stands as the clicked one.
            is_on_it |= are_rotated_copies(mesh, surface, seeds[:1], triangles, inlier_tolerance)
        if surface.shape != "SPHERE":  # Three corners on one ring are part of the plane beside it.
            is_on_it &= np.maximum(np.ptp(heights, axis=0), np.ptp(distances, axis=0)) > inlier_tolerance
        agreement = outside * np.einsum("ni,ni->n", surface.normals(np.einsum("nci->ni", corners) / 3), normals)
        return is_on_it & (agreement >= np.cos(np.minimum(THRESHOLDS.coarsest_step + doubts, np.pi)))

    return flood_fill.fill(mesh, seeds, belongs, budget=budget) if belongs(seeds[:1])[0] else seeds[:1]
