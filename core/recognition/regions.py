"""Region growing: the inlier triangles of one surface of revolution, and tests of how well they support it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import tolerances
from ..mesh import flood_fill
from ..mesh.flood_fill import Border, Budget
from ..mesh.topology import Topology
from ..primitives.flats import across
from ..primitives.revolution import UNKNOWNS, WALLS, RevolvedSurface, best_cone, gauss_newton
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
    def cone(self) -> RevolvedSurface:
        """The cone that fits a wall best."""
        return best_cone(self.surface, self.sample)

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
    def is_ample(self) -> bool:
        """Whether it has so many more vertices than unknowns that it cannot have fitted by chance."""
        return len(self.vertices) >= 2 * UNKNOWNS[self.surface.shape] + 4

    def is_slice(self) -> bool:
        """Whether it is one band among others like it, as between two rings of a bent tube."""
        if self.enclosed > THRESHOLDS.single_band or self.sweep.is_closed or self.surface.shape == "SPHERE":
            return False
        border, mesh = self.border, self.mesh
        own, beyond = (np.sort(side_lengths(mesh.corners(each))) for each in (border.within, border.beyond))
        is_alike = (np.abs(beyond - own) <= own / 5).all(axis=1) & (
            mesh.dihedral_angles(border.edges) <= THRESHOLDS.coarsest_step
        )
        return bool(is_alike.mean() > THRESHOLDS.slice_border)

    def is_well_supported(self, facet: Indices) -> bool:
        """Whether the clicked facet is one of many like it. Else the surface passes through its corners by chance."""
        surface = self.surface
        if len(self.vertices) < UNKNOWNS[surface.shape] + THRESHOLDS.spare_points:
            return False
        clicked = self.mesh.points[self.mesh.vertices_of(facet)]
        if np.abs(surface.residuals(clicked)).max() > self.inlier_tolerance and not self._has_like_of(facet):
            return False
        if surface.shape in ("SPHERE", "TORUS") and (
            len(facet) > THRESHOLDS.most_in_a_facet or not self._is_doubly_curved()
        ):
            return False
        is_no_flat = (
            len(facet) == 1 and len(self.sweep.steps) >= THRESHOLDS.few_levels
        )  # A flat has four corners or more.
        if surface.shape == "SPHERE" or is_no_flat:
            return True
        _, distances, away = surface.cylindrical(clicked)
        if not self.sweep.admits_step(_widest_angle(away[distances > distances.max() / 100])):
            return False
        if surface.shape == "TORUS":
            rises = self._rises(clicked)
            return AngularSamples(self._rises(self.points)).admits_step(
                _widest_angle(np.c_[np.cos(rises), np.sin(rises)])
            )
        return True

    def _has_like_of(self, facet: Indices) -> bool:
        """Whether a facet with corners off the surface is cut from one like the others, and no plane beside them."""
        others = np.setdiff1d(self.triangles, facet)
        if self.surface.shape not in WALLS:
            return True
        outward = self.surface.residuals(self.mesh.corners(facet)) * np.sign(math.cos(self.surface.lean))
        is_chord = outward.max() <= self.inlier_tolerance
        return is_chord and bool(
            _are_rotated_copies(self.mesh, self.surface, facet[:1], others, self.inlier_tolerance).any()
        )

    def _rises(self, points: Points) -> Array:
        """The angles round the tube of a torus."""
        normals, away = self.surface.normals(points), self.surface.cylindrical(points)[2]
        return np.arctan2(normals @ self.surface.axis, (normals * away).sum(axis=1))

    def _is_doubly_curved(self) -> bool:
        """Any two rings lie on a sphere, so a vertex must be enclosed; and the clicked facet is not far the largest."""
        if self.enclosed < THRESHOLDS.doubly_curved:
            return False
        corners = self.mesh.corners(self.triangles[: THRESHOLDS.most_fitted])
        longest = side_lengths(corners).max(axis=1)
        spread = _widest_angle(self.surface.normals(corners[0]))
        return spread <= THRESHOLDS.fine_step or (
            spread <= THRESHOLDS.gentle_angle and longest[0] <= THRESHOLDS.uneven_step * np.quantile(longest, 0.75)
        )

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
        return (
            step <= THRESHOLDS.fine_step
            or step <= THRESHOLDS.uneven_step * min(weighed, 2 * usual)
            or step <= THRESHOLDS.even_steps * np.quantile(self.steps, 0.8)
        )


def side_lengths(corners: Array) -> Array:
    return np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2)


def _widest_angle(directions: Array) -> float:
    return math.acos(max(min((directions @ directions.T).min(initial=1), 1), -1))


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


def _are_rotated_copies(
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
            is_on_it |= _are_rotated_copies(mesh, surface, seeds[:1], triangles, inlier_tolerance)
        if surface.shape != "SPHERE":  # Three corners on one ring are part of the plane beside it.
            is_on_it &= np.maximum(np.ptp(heights, axis=0), np.ptp(distances, axis=0)) > inlier_tolerance
        agreement = outside * np.einsum("ni,ni->n", surface.normals(np.einsum("nci->ni", corners) / 3), normals)
        return is_on_it & (agreement >= np.cos(np.minimum(THRESHOLDS.coarsest_step + doubts, np.pi)))

    return flood_fill.fill(mesh, seeds, belongs, budget=budget) if belongs(seeds[:1])[0] else seeds[:1]
