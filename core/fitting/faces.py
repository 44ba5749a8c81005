"""Recognize the face that a triangle is part of: the plainest surface that explains the most of the mesh round it.

CAD programs and Blender's primitives put each vertex on the true surface, to float32. That is far stronger evidence
than any angle between facets, so exact fits are sought first. A looser fit says its doubt.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Mask, Points, Rows, normalized
from . import revolved, rounds
from .flats import across
from .found import Feature, Kind
from .patches import Patches, smooth_surroundings
from .regions import COARSEST, Region, explained_by
from .revolved import UNKNOWNS, Revolved, Shape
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
_PROMISING = 0.3
"""A start is refined if it misses by less than this share of what a plane misses by."""
_LOOSE_PATCHES = (40, 300, 2500)
_ROUGHEST = 0.04
"""A scan that misses by more than this share of the radius is not round."""
_FADING = 0.3
"""Along this share of its border or more, the mesh only just leaves a surface that is not its own."""
_LARGE = 400
"""A facet of more triangles is a plane, whatever lies beside it."""


def face_at(mesh: Topology, triangle: int) -> tuple[Feature, Rows]:
    """The feature, and the triangles that it is made of."""
    facet = _facet(mesh, triangle)
    border = mesh.border(facet)
    peers, widths = _peers(mesh, triangle, border)
    if len(facet) > _LARGE or not (widths >= 1 / _ALIKE).any():
        return _flat(mesh, triangle, border), facet
    if regions := _exact_regions(mesh, facet):
        best, *others = regions
        is_rivaled = any(len(each.vertices) >= len(best.vertices) and _differ(best, each) for each in others)
        is_off = best.surface.residual > mesh.noise / 10 and best.smooth_share[0] > 0.5 and not best.is_rough()
        return _round(best, RIVALED if is_rivaled else LOOSE if is_off else ""), best.triangles
    alike = peers[(widths >= 1 / _ALIKE) & (widths <= _ALIKE)]
    if _has_many_corners(border) or _is_between_faces(mesh, facet, alike):
        return _flat(mesh, triangle, border), facet
    if loose := _loose_region(mesh, facet):
        return _round(loose, "" if _is_all_but_exact(loose) else LOOSE), loose.triangles
    return _flat(mesh, triangle, border, FREE_FORM), facet


def _facet(mesh: Topology, triangle: int) -> Rows:
    """The triangles that are joined to one within its plane."""
    seed = np.array([triangle])
    (normal,), _, (doubt,) = mesh.facets(seed)
    corner = mesh.points[mesh.triangles[triangle, 0]]

    def is_level(triangles: Rows, _crossed: Rows) -> Mask:
        normals, _, doubts = mesh.facets(triangles)
        return np.linalg.norm(normals - normal, axis=1) <= STRAIGHT + min(doubt, 40 * STRAIGHT) + doubts

    facet = mesh.grown(seed, is_level, _LARGE)
    if len(facet) >= _LARGE:  # Heights are far cheaper than normals, so they go as far as they can.
        is_in_plane = np.abs(mesh.points @ normal - corner @ normal) <= mesh.noise
        first, second, third = is_in_plane[mesh.triangles].T
        is_inside = first & second & third
        facet = mesh.grown(mesh.grown(facet, lambda triangles, _: is_inside[triangles]), is_level)
    return facet


def _peers(mesh: Topology, triangle: int, border: Border) -> tuple[Rows, Array]:
    """The triangles that go on gently from a facet, and how many times as wide as it each is."""
    gentle = np.flatnonzero(mesh.bends(border.edges) <= GENTLE)
    gentle = gentle[np.argsort(-border.lengths[gentle], kind="stable")[:50]]
    lines, lengths = border.lines[gentle], border.lengths[gentle] + tolerances.TINY
    inward = cross(mesh.facets(np.array([triangle]))[0], lines[:, 1] - lines[:, 0]) / lengths[:, None]
    own_widths = np.ptp(border.lines[:, 0] @ inward.T, axis=0) if len(gentle) else lengths
    widths = 2 * mesh.facets(border.beyond[gentle])[1] / lengths
    return border.beyond[gentle], widths / (own_widths + tolerances.TINY)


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
    return is_quad and any(_exact_regions(mesh, _facet(mesh, int(each)), patience=3) for each in smooth[:2])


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


def _fits(mesh: Topology, patch: Rows, points: Points, shapes: tuple[Shape, ...]) -> Iterator[Revolved]:
    """For each shape, the best surface that is found through some points of a patch."""
    flatness = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[-1] / math.sqrt(len(points))
    if flatness <= mesh.noise:
        return
    corners, normals = mesh.corners(patch), mesh.facets(patch)[0]
    places = _circumcenters(corners)
    lines = revolved.axes_from_normals(places, normals)
    # Long, twisted triangles have poor normals, but their corners are as good as any.
    sides = corners[0] - corners[0, [1, 2, 0]]
    for direction in (revolved.axis_of_quadric(points), normalized(max(sides, key=np.linalg.norm))):
        lines.append((revolved.center_across(points, direction, drafts=True), direction))
    for shape in shapes:
        if len(points) < UNKNOWNS[shape] + 2:
            continue
        if shape == "SPHERE":
            yield revolved.sphere_through(points)
            continue
        starts = sorted((revolved.about(shape, *line, points) for line in lines), key=lambda start: start.residual)
        best = starts[0]
        for start in starts[: 2 if shape == "TORUS" else 1]:
            if best.residual > mesh.noise / 50 and start.residual < _PROMISING * flatness * (3 if start is best else 1):
                best = min(best, revolved.refined(start, points, mesh.noise / 50), key=lambda each: each.residual)
        if shape == "TORUS" and mesh.noise / 50 < best.residual < 2 * mesh.noise:
            # A short piece of a thin ring is nearly a barrel about its own tube, so axes across that are tried.
            for each in np.array([(1, 0), (0.7, 0.7), (0, 1), (-0.7, 0.7)]) @ across(best.axis):
                start = revolved.about(shape, *revolved.axis_along(normalized(each), places, normals), points)
                best = min(best, revolved.refined(start, points, mesh.noise / 50), key=lambda each: each.residual)
        yield best


def _circumcenters(corners: Array) -> Points:
    """There the normal of a facet meets the axis exactly, if two of its corners are on one ring."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normals = cross(a, b)
    toward = cross((a * a).sum(axis=1, keepdims=True) * b - (b * b).sum(axis=1, keepdims=True) * a, normals)
    toward /= 2 * (normals * normals).sum(axis=1, keepdims=True) + tolerances.TINY
    is_sliver = np.linalg.norm(toward, axis=1) > 3 * np.linalg.norm(np.c_[a, b], axis=1)
    return np.where(is_sliver[:, None], corners.mean(axis=1), corners[:, 0] + toward)


def _creases(mesh: Topology, patch: Rows) -> Rows:
    """The vertices of the edges at which a patch bends. A Boolean cut adds none that is off the true wall."""
    edges, counts = np.unique(mesh.sides[patch], return_counts=True)
    inner = edges[counts == 2]
    return np.unique(mesh.edges[inner[mesh.bends(inner) > STRAIGHT]])


def _exact_regions(mesh: Topology, facet: Rows, patience: int = 99) -> list[Region]:
    """The convincing regions of the first patches that have any: the largest first, and then the plainest."""
    regions: list[Region] = []
    triangle = int(facet[0])

    def consider(patch: Rows, vertices: Rows, shapes: tuple[Shape, ...]) -> None:
        for surface in _fits(mesh, patch, mesh.points[vertices], shapes):
            is_known = any(_covers(each, vertices, surface.shape) for each in regions)
            if surface.residual <= mesh.noise / 2 and not is_known:
                regions.extend(itertools.islice(_clear_regions(mesh, surface, facet), 1))

    largest = []
    for patches in itertools.islice(Patches(mesh, triangle).rounds(), patience):
        for patch in patches:
            consider(patch, np.unique(mesh.triangles[patch]), tuple(UNKNOWNS))
        largest += patches[-1:]
        if any(len(each.vertices) >= 2 * UNKNOWNS[each.surface.shape] + 4 for each in regions):
            break
    if not regions:
        for patch in (*largest[:2], smooth_surroundings(mesh, triangle, _LOOSE_PATCHES[1])):
            if len(creases := _creases(mesh, patch)) > UNKNOWNS["CONE"]:
                consider(patch, creases, ("CYLINDER", "CONE"))
    return sorted(regions, key=lambda each: (-len(each.vertices), list(UNKNOWNS).index(each.surface.shape)))


def _clear_regions(mesh: Topology, surface: Revolved, facet: Rows) -> Iterator[Region]:
    """What an exact fit explains, if that ends clearly. On a free-form face it fades out instead.

    CAD programs put the vertices of a face's edges less exactly than the others, so a wider slack is tried too.
    """
    for least, most in ((1 / 4, 2), (8, 8)):
        region = explained_by(mesh, surface, int(facet[0]), least * mesh.noise, most * mesh.noise)
        if not region.is_convincing(facet) or region.is_slice():
            return
        is_mostly_exact = np.median(np.abs(region.surface.misses(region.sample))) <= mesh.noise / 2
        if is_mostly_exact and region.smooth_share[1] < _FADING:
            yield region


def _covers(region: Region, vertices: Rows, shape: Shape) -> bool:
    """Whether fitting a shape to these vertices would only find a region again: a cylinder is a cone, and so on."""
    own = region.surface.shape
    is_special_case = own == shape or shape == "TORUS" or (own, shape) == ("CYLINDER", "CONE")
    return is_special_case and bool(np.isin(vertices, region.vertices).all())


def _differ(one: Region, other: Region) -> bool:
    """Whether they have different axes. A sphere has every axis through its center."""
    first, second = sorted((one.surface, other.surface), key=lambda each: each.shape == "SPHERE")
    gap = second.center - first.center
    gap = gap if first.shape == "SPHERE" else cross(gap, first.axis)
    is_tilted = second.shape != "SPHERE" and np.linalg.norm(cross(first.axis, second.axis)) > _MOST_PLAY
    return bool(is_tilted or np.linalg.norm(gap) > _MOST_PLAY * abs(first.radius))


def _loose_region(mesh: Topology, facet: Rows) -> Region | None:
    """A wall or a ball that was modeled, scanned or saved with few digits."""
    triangle, tried = int(facet[0]), 0
    for size in _LOOSE_PATCHES:
        patch = smooth_surroundings(mesh, triangle, size)
        if len(patch) == tried:
            break
        tried, points = len(patch), mesh.points[np.unique(mesh.triangles[patch])]
        fits = list(_fits(mesh, patch, points[:: len(points) // 400 + 1], ("CYLINDER", "CONE", "SPHERE")))
        least = min((each.residual for each in fits), default=0.0)
        flatness = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[-1] / math.sqrt(len(points))
        surface = next((each for each in fits if each.residual <= 1.3 * least), None)
        if surface and surface.residual <= min(_ROUGHEST * abs(surface.radius), flatness / 4):
            region = explained_by(mesh, surface, triangle, mesh.noise, 4 * surface.residual + mesh.noise)
            if region.is_convincing(facet) and _is_wide(region):
                return region
    return None


def _is_wide(region: Region) -> bool:
    """A short arc of any curve is nearly a circle. Under noise a quarter of a turn tells; else it takes a whole one."""
    normals = region.surface.normals(region.sample)
    if region.surface.shape == "SPHERE":
        span = 2 * math.acos(max((normals @ normals.T).min(), -1)) * 1.05
    else:
        span = region.sweep.span
    return span >= math.tau or (span >= math.tau / 4.5 and region.is_rough())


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
        heights, distances, _ = surface.cylindrical(region.points)
        level = (heights.min() + heights.max()) / 2
        radius = (distances[heights.argmin()] + distances[heights.argmax()]) / 2 if surface.lean else surface.radius
    origin = surface.center + level * surface.axis
    kind: Kind = "TORUS" if surface.shape == "TORUS" else "WALL"
    return Feature(kind, origin, surface.axis, lines, abs(float(radius)), surface.residual, doubt)
