"""Recognize the face that a triangle is part of: the plainest surface that explains the most of the mesh round it.

CAD programs and Blender's primitives put each vertex on the true surface, to float32. That is far stronger evidence
than any angle between facets, so exact fits are sought first. A looser fit says its doubt.
"""

import math

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh.flood_fill import Border, Budget, border_of
from ..mesh.topology import Topology
from ..primitives import circles
from ..primitives.revolution import WALLS
from ..values import Array, Indices, normalized
from .facets import Facet, facet_at
from .feature import Feature, Kind
from .profiles import profile_around
from .regions import Region
from .seeds import smooth_neighborhood
from .segmentation import better_torus, exact_regions, loose_region, torus_around
from .thresholds import THRESHOLDS

FREE_FORM = "This surface is no plane, cylinder, cone, sphere or torus, so the plane of one facet is taken"
LOOSE = "This surface is only roughly round, so its axis is doubtful"
SLIGHT = "Too little of this surface is curved to fix its axis, so the axis is doubtful"
NARROW = "This face is so narrow that rounding tilts it, so its plane is doubtful"
RIVALED = "Two round surfaces with different axes fit here, so the axis is doubtful"


def is_planar_face(mesh: Topology, facet: Facet) -> bool:
    """Whether a facet is a plane without any search: no neighbor as wide continues it, or it is large and ragged."""
    if facet.is_curved:
        return False
    is_alone = not (_peers(mesh, facet)[1] >= 1 / THRESHOLDS.like_width).any()
    return is_alone or (len(facet.triangles) > THRESHOLDS.large_region and _has_many_corners(facet.border))


def recognize(mesh: Topology, facet: Facet, budget: Budget) -> tuple[Feature, Indices]:
    """The feature that a facet belongs to, and the indices of its triangles. This may take long.

    It tries exact surfaces, a plane between faces, a torus from farther off and a loose fit, and ends with the plane of
    the facet.
    """
    step = facet.step
    if regions := exact_regions(mesh, step, budget):
        if _may_be_a_piece(regions[0]) and (ring := torus_around(mesh, step, regions[0].triangles, budget)):
            regions = [ring]
        elif _may_be_a_piece(regions[0]) and not regions[0].is_ample and (whole := _profile(mesh, facet, budget)):
            return whole
        return _round(regions[0], _doubt_about(*regions)), regions[0].triangles
    if not facet.is_curved and (_has_many_corners(facet.border) or _is_between_faces(mesh, facet, budget)):
        return flat(mesh, facet), facet.triangles
    if ring := torus_around(mesh, step, step, budget):
        return _round(ring, _doubt_about(ring)), ring.triangles
    return _modeled(mesh, facet, budget) or (flat(mesh, facet, FREE_FORM), facet.triangles)


def _modeled(mesh: Topology, facet: Facet, budget: Budget) -> tuple[Feature, Indices] | None:
    """With the mesh's own noise: a plain shape that is all but exact, or any profile, or a plain one in doubt."""
    loose = loose_region(mesh, facet.step, budget)
    if loose and _is_all_but_exact(loose):
        return _round(loose, ""), loose.triangles
    return _profile(mesh, facet, budget) or ((_round(loose, LOOSE), loose.triangles) if loose else None)


def _profile(mesh: Topology, facet: Facet, budget: Budget) -> tuple[Feature, Indices] | None:
    if (profile := profile_around(mesh, int(facet.step[0]), budget)) is None:
        return None
    wall, lines = profile.wall, border_of(mesh, profile.triangles).lines
    return Feature("WALL", wall.center, wall.axis, lines, wall.radius, wall.residual), profile.triangles


def _peers(mesh: Topology, facet: Facet) -> tuple[Indices, Array]:
    """The triangles (k,) across a facet's gently bent boundary edges, and their widths (k,) relative to its own."""
    border = facet.border
    gentle = np.flatnonzero(mesh.dihedral_angles(border.edges) <= THRESHOLDS.gentle_angle)
    gentle = gentle[np.argsort(-border.lengths[gentle], kind="stable")[:50]]
    lines, lengths = border.lines[gentle], border.lengths[gentle] + tolerances.TINY
    inward = cross(mesh.triangle_normals(facet.triangles[:1])[0], lines[:, 1] - lines[:, 0]) / lengths[:, None]
    own_widths = np.ptp(border.lines[:, 0] @ inward.T, axis=0) if len(gentle) else lengths
    widths = 2 * mesh.triangle_normals(border.beyond[gentle])[1] / lengths
    return border.beyond[gentle], widths / (own_widths + tolerances.TINY)


def _may_be_a_piece(region: Region) -> bool:
    """Whether a region is small and open, and the mesh continues smoothly along a good part of its boundary."""
    is_open = region.surface.shape != "SPHERE" and not region.sweep.is_closed
    return (
        is_open and len(region.triangles) < THRESHOLDS.large_region and region.smooth_share[0] > THRESHOLDS.scrap_border
    )


def _has_many_corners(border: Border) -> bool:
    """The facets of a curved face are triangles and quads, however they are cut up. A slight arc is one side."""
    directions = (border.lines[:, 1] - border.lines[:, 0]) / (border.lengths[:, None] + tolerances.TINY)
    return len(np.unique(directions.round(1) + 0.0, axis=0)) > THRESHOLDS.most_corners


def _is_between_faces(mesh: Topology, facet: Facet, budget: Budget) -> bool:
    """Whether a facet is a plane of its own: what goes on from it is a chamfer, one more plane, or an exact face."""
    own, (peers, widths) = facet.triangles, _peers(mesh, facet)
    normal, normals = mesh.triangle_normals(own[:1])[0][0], mesh.triangle_normals(peers)[0]
    is_smooth = (
        (widths >= 1 / THRESHOLDS.like_width)
        & (widths <= THRESHOLDS.like_width)
        & (normals @ normal >= math.cos(THRESHOLDS.coarsest_step))
    )
    smooth, widths, normals = peers[is_smooth], widths[is_smooth], normals[is_smooth]
    is_quad, is_fine = len(own) > 1, (normals @ normal > math.cos(THRESHOLDS.finest_step)).any()
    if not len(smooth) or (is_quad and not is_fine and len(np.unique(normals.round(3), axis=0)) == 1):
        return True
    surroundings = mesh.triangle_normals(
        smooth_neighborhood(mesh, int(own[0]), len(own) + THRESHOLDS.chamfer_neighborhood, budget)
    )[0]
    if (
        len(np.unique(surroundings[surroundings @ normal >= math.cos(THRESHOLDS.gentle_angle)].round(3), axis=0))
        <= THRESHOLDS.chamfer_normals
    ):
        return True
    return is_quad and any(_is_on_an_exact_face(mesh, peer, width, budget) for peer, width in zip(smooth[:2], widths))


def _is_on_an_exact_face(mesh: Topology, peer: int, width: float, budget: Budget) -> bool:
    """One as wide as the facet is likely on the same free-form face, so it gets a short search."""
    patience = 3 if 1 / THRESHOLDS.same_width < width < THRESHOLDS.same_width else 99
    # Any band of a turned part is exact by itself, so one beside the facet shows nothing.
    return bool(exact_regions(mesh, facet_at(mesh, int(peer), budget).step, budget, patience=patience, by_bands=False))


def flat(mesh: Topology, facet: Facet, doubt: str = "") -> Feature:
    """The plane of a facet, at its area centroid. Newell's method gives the normal from the boundary alone."""
    hub, border = mesh.points[mesh.triangles[facet.triangles[0], 0]], facet.border
    spokes = border.lines - hub
    vectors = cross(spokes[:, 0], spokes[:, 1])
    total = vectors.sum(axis=0)
    if not total.any():
        return Feature("FLAT", hub, np.eye(3)[2], border.lines, doubt="This face has no area, so it gives no plane")
    normal = normalized(total)
    areas = vectors @ normal
    if mesh.noise / THRESHOLDS.storage_roundings > THRESHOLDS.most_axis_error * areas.sum() / border.lengths.sum():
        doubt = doubt or NARROW
    return Feature("FLAT", hub + areas @ spokes.sum(axis=1) / (3 * areas.sum()), normal, border.lines, doubt=doubt)


def _doubt_about(best: Region, *others: Region) -> str:
    """Why the best region may not be the true face; empty if nothing speaks against it."""
    if any(len(each.vertices) >= len(best.vertices) and _differ(best, each) for each in others):
        return RIVALED
    if _is_chance_fit(best) or _may_be_another_ring(best):
        return SLIGHT
    return LOOSE if _misses_steadily(best) else ""


def _misses_steadily(region: Region) -> bool:
    """Whether the residuals of a short or blended region are systematic, rather than rounding or noise."""
    if region.surface.residual <= 3 * region.mesh.noise / THRESHOLDS.storage_roundings:
        return False
    smooth, near = region.smooth_share
    is_a_sheet = region.surface.shape != "SPHERE" and region.enclosed > 0 and region.sweep.span < THRESHOLDS.short_arc
    if is_a_sheet and near > 0:  # On a few vertices any misses look like noise. But noise does not fade out.
        return True
    return (is_a_sheet or smooth > THRESHOLDS.blended_border) and not region.is_rough()


def _may_be_another_ring(region: Region) -> bool:
    """A scrap of a slender ring is nearly a wall or a barrel about its tube. A short wall that bulges may be one."""
    surface = region.surface
    if surface.shape == "SPHERE" or region.sweep.is_closed or not region.enclosed or not (ring := better_torus(region)):
        return False
    return ring.tilt_against(surface) > THRESHOLDS.most_axis_error or (
        surface.shape in WALLS and region.sweep.span < THRESHOLDS.short_arc
    )


def _is_chance_fit(region: Region) -> bool:
    """A few vertices in the midst of a smooth mesh lie on some wall by chance. A true wall of so few is one band."""
    is_wall = region.surface.shape in WALLS
    return (
        is_wall
        and not region.is_ample
        and region.enclosed > THRESHOLDS.single_band
        and region.smooth_share[0] > THRESHOLDS.surrounded_border
    )


def _differ(one: Region, other: Region) -> bool:
    """Whether they have different axes. A sphere has every axis through its center."""
    first, second = sorted((one.surface, other.surface), key=lambda each: each.shape == "SPHERE")
    gap = second.center - first.center
    gap = gap if first.shape == "SPHERE" else cross(gap, first.axis)
    is_tilted = second.shape != "SPHERE" and first.tilt_against(second) > THRESHOLDS.most_axis_error
    return bool(is_tilted or np.linalg.norm(gap) > THRESHOLDS.most_axis_error * abs(first.radius))


def _is_all_but_exact(region: Region) -> bool:
    """As round as a Bézier circle; and what is off is noise, or the region ends at sharp edges."""
    is_close = region.surface.residual <= circles.ROUNDNESS / 3 * abs(region.surface.radius)
    smooth, near = region.smooth_share
    return is_close and (smooth < THRESHOLDS.crisp_border or (near < THRESHOLDS.crisp_border and region.is_rough()))


def _axis_standard_error(region: Region) -> float:
    """In radians: the standard error of the axis, or for a wall its tilt once it may taper, whichever is larger."""
    surface = region.surface
    by_noise = surface.axis_standard_error(region.sample, max(surface.residual, region.mesh.noise / 8))
    return max(by_noise, region.cone.tilt_against(surface)) if surface.shape in WALLS else by_noise


def _round(region: Region, doubt: str) -> Feature:
    """The feature of a round region, in doubt if its axis is not well fixed."""
    surface, lines = region.surface, region.border.lines
    if not doubt and _axis_standard_error(region) > THRESHOLDS.most_axis_error:
        doubt = SLIGHT
    if surface.shape == "SPHERE":
        is_shallow = surface.radius > THRESHOLDS.shallow_cap * np.ptp(region.sample, axis=0).max()
        doubt = doubt or SLIGHT * bool(is_shallow and region.smooth_share[0] > THRESHOLDS.blended_border)
        return Feature("SPHERE", surface.center, surface.axis, lines, surface.radius, surface.residual, doubt)
    if surface.shape == "TORUS":
        level = -math.sin(surface.lean) / surface.bend
        radius = surface.radius - math.cos(surface.lean) / surface.bend
    else:
        heights, distances = surface.axial(region.points)
        level = (heights.min() + heights.max()) / 2
        radius = (distances[heights.argmin()] + distances[heights.argmax()]) / 2 if surface.lean else surface.radius
    origin = surface.center + level * surface.axis
    kind: Kind = "TORUS" if surface.shape == "TORUS" else "WALL"
    return Feature(kind, origin, surface.axis, lines, abs(float(radius)), surface.residual, doubt)
