"""Recognize the face that a triangle is part of: the plainest surface that explains the most of the mesh round it.

CAD programs and Blender's primitives put each vertex on the true surface, to float32. That is far stronger evidence
than any angle between facets, so exact fits are sought first. A looser fit says its doubt.
"""

import math

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Mask, Rows, Vector3, normalized
from . import blocks, rounds
from .found import Feature, Kind
from .patches import smooth_surroundings
from .regions import COARSEST, Region
from .seeking import exact_regions, loose_region, ring_around
from .topology import GENTLE, STRAIGHT, Border, Topology

FREE_FORM = "This surface is no plane, cylinder, cone, sphere or torus, so the plane of one facet is taken"
LOOSE = "This surface is only roughly round, so its axis is doubtful"
SLIGHT = "Too little of this surface is curved to fix its axis, so the axis is doubtful"
NARROW = "This face is so narrow that rounding tilts it, so its plane is doubtful"
RIVALED = "Two round surfaces with different axes fit here, so the axis is doubtful"

_MOST_PLAY = math.radians(0.25)
"""An axis that noise may tilt by more than this is in doubt."""
_ROUNDINGS = 32
"""A mesh's noise allows for this many times the rounding of one stored coordinate."""
_MOST_CORNERS = 7
_ALIKE = 4.0
"""The facets of one curved face differ in width by less than this factor."""
_LARGE = 400
"""A facet of more triangles is a plane, whatever lies beside it."""
_VAST = 5000
"""From so many triangles on, a facet is sought in the whole mesh at once."""


def face_at(mesh: Topology, triangle: int) -> tuple[Feature, Rows]:
    """The feature, and the triangles that it is made of."""
    facet, border = _facet(mesh, triangle)
    peers, widths = _peers(mesh, triangle, border)
    if len(facet) > _LARGE or not (widths >= 1 / _ALIKE).any():
        return _flat(mesh, triangle, border), facet
    if regions := exact_regions(mesh, facet):
        if _may_be_a_piece(regions[0]) and (ring := ring_around(mesh, facet, regions[0].triangles)):
            regions = [ring]
        return _round(regions[0], _doubt_about(*regions)), regions[0].triangles
    alike = peers[(widths >= 1 / _ALIKE) & (widths <= _ALIKE)]
    if _has_many_corners(border) or _is_between_faces(mesh, facet, alike):
        return _flat(mesh, triangle, border), facet
    if ring := ring_around(mesh, facet, facet):
        return _round(ring, _doubt_about(ring)), ring.triangles
    if loose := loose_region(mesh, facet):
        return _round(loose, "" if _is_all_but_exact(loose) else LOOSE), loose.triangles
    return _flat(mesh, triangle, border, FREE_FORM), facet


def _facet(mesh: Topology, triangle: int) -> tuple[Rows, Border]:
    """The triangles that are joined to one within its plane, and their border."""
    seed = np.array([triangle])
    (normal,), _, (doubt,) = mesh.facets(seed)

    def is_level(triangles: Rows) -> Mask:
        normals, _, doubts = mesh.facets(triangles)
        return np.linalg.norm(normals - normal, axis=1) <= STRAIGHT + min(doubt, 40 * STRAIGHT) + doubts

    facet = mesh.reached(seed, is_level, _VAST)
    if len(facet) >= _VAST:  # Heights are far cheaper than normals, so they go as far as they can.
        is_allowed = _are_at_one_height(mesh, normal)
        is_allowed[facet] = True
        facet = mesh.joined(triangle, is_allowed)
        border = mesh.border(facet)
        if not (is_level(border.beyond) & (border.beyond != border.within)).any():
            return facet, border
        facet = mesh.reached(facet, is_level)
    return facet, mesh.border(facet)


def _are_at_one_height(mesh: Topology, normal: Vector3) -> Mask:
    """For each triangle, whether its corners are equally far along a normal."""
    heights, found = mesh.points @ normal, np.empty(len(mesh.triangles), bool)
    for rows in blocks.each(len(found)):
        first, second, third = blocks.at(heights, mesh.triangles[rows]).T
        found[rows] = np.abs(second - first) + np.abs(third - first) <= mesh.noise
    return found


def _peers(mesh: Topology, triangle: int, border: Border) -> tuple[Rows, Array]:
    """The triangles that go on gently from a facet, and how many times as wide as it each is."""
    gentle = np.flatnonzero(mesh.bends(border.edges) <= GENTLE)
    gentle = gentle[np.argsort(-border.lengths[gentle], kind="stable")[:50]]
    lines, lengths = border.lines[gentle], border.lengths[gentle] + tolerances.TINY
    inward = cross(mesh.facets(np.array([triangle]))[0], lines[:, 1] - lines[:, 0]) / lengths[:, None]
    own_widths = np.ptp(border.lines[:, 0] @ inward.T, axis=0) if len(gentle) else lengths
    widths = 2 * mesh.facets(border.beyond[gentle])[1] / lengths
    return border.beyond[gentle], widths / (own_widths + tolerances.TINY)


def _may_be_a_piece(region: Region) -> bool:
    """Whether it is small and open, and the mesh goes on smoothly from it along a good part of its border."""
    is_open = region.surface.shape != "SPHERE" and not region.sweep.is_closed
    return is_open and len(region.triangles) < _LARGE and region.smooth_share[0] > 1 / 4


def _has_many_corners(border: Border) -> bool:
    """The facets of a curved face are triangles and quads, however they are cut up."""
    directions = (border.lines[:, 1] - border.lines[:, 0]) / (border.lengths[:, None] + tolerances.TINY)
    return len(np.unique(directions.round(2) + 0.0, axis=0)) > _MOST_CORNERS


def _is_between_faces(mesh: Topology, facet: Rows, peers: Rows) -> bool:
    """Whether a facet is a plane of its own: what goes on from it is a chamfer, one more plane, or an exact face."""
    normal = mesh.facets(facet[:1])[0][0]
    normals = mesh.facets(peers)[0]
    smooth = peers[normals @ normal >= math.cos(COARSEST)]
    is_quad = len(facet) > 1
    if len(np.unique(mesh.facets(smooth)[0].round(3), axis=0)) < (2 if is_quad else 1):
        return True
    surroundings = mesh.facets(smooth_surroundings(mesh, int(facet[0]), len(facet) + 40))[0]
    if len(np.unique(surroundings[surroundings @ normal >= math.cos(GENTLE)].round(3), axis=0)) <= 3:
        return True
    # Any band of a turned part is exact by itself, so one beside the facet shows nothing.
    beside = (exact_regions(mesh, _facet(mesh, int(each))[0], patience=3, by_bands=False) for each in smooth[:2])
    return is_quad and any(beside)


def _flat(mesh: Topology, triangle: int, border: Border, doubt: str = "") -> Feature:
    """The normal and the centroid come from a fan over the border, however many triangles are inside."""
    hub = mesh.points[mesh.triangles[triangle, 0]]
    spokes = border.lines - hub
    vectors = cross(spokes[:, 0], spokes[:, 1])
    total = vectors.sum(axis=0)
    if not total.any():
        return Feature("FLAT", hub, np.eye(3)[2], border.lines, doubt="This face has no area, so it gives no plane")
    normal = normalized(total)
    areas = vectors @ normal
    if mesh.noise / _ROUNDINGS > _MOST_PLAY * areas.sum() / border.lengths.sum():
        doubt = doubt or NARROW
    return Feature("FLAT", hub + areas @ spokes.sum(axis=1) / (3 * areas.sum()), normal, border.lines, doubt=doubt)


def _doubt_about(best: Region, *others: Region) -> str:
    if any(len(each.vertices) >= len(best.vertices) and _differ(best, each) for each in others):
        return RIVALED
    if _is_a_speck(best):
        return SLIGHT
    is_beyond_rounding = best.surface.residual > 3 * best.mesh.noise / _ROUNDINGS
    is_mostly_blended = best.smooth_share[0] > 0.5
    return LOOSE if is_beyond_rounding and is_mostly_blended and not best.is_rough() else ""


def _is_a_speck(region: Region) -> bool:
    """A few vertices in the midst of a smooth mesh lie on some wall by chance. A true wall of so few is one band."""
    is_wall = region.surface.shape in ("CYLINDER", "CONE")
    return is_wall and not region.is_ample and region.enclosed > 1 / 4 and region.smooth_share[0] > 0.9


def _differ(one: Region, other: Region) -> bool:
    """Whether they have different axes. A sphere has every axis through its center."""
    first, second = sorted((one.surface, other.surface), key=lambda each: each.shape == "SPHERE")
    gap = second.center - first.center
    gap = gap if first.shape == "SPHERE" else cross(gap, first.axis)
    is_tilted = second.shape != "SPHERE" and np.linalg.norm(cross(first.axis, second.axis)) > _MOST_PLAY
    return bool(is_tilted or np.linalg.norm(gap) > _MOST_PLAY * abs(first.radius))


def _is_all_but_exact(region: Region) -> bool:
    """As round as a Bézier circle; and what is off is noise, or the region ends at sharp edges."""
    is_close = region.surface.residual <= rounds.ROUND / 3 * abs(region.surface.radius)
    smooth, near = region.smooth_share
    return is_close and (smooth < 0.1 or (near < 0.1 and region.is_rough()))


def _round(region: Region, doubt: str) -> Feature:
    surface, lines = region.surface, region.border.lines
    if not doubt and surface.play(region.sample, max(surface.residual, region.mesh.noise / 8)) > _MOST_PLAY:
        doubt = SLIGHT
    if surface.shape == "SPHERE":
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
