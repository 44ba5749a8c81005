"""Whether a facet is a flat face of its own, rather than one step of a curve; and its plane."""

import math

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh.flood_fill import Border, Budget
from ..mesh.topology import Topology
from ..values import Array, Indices, normalized
from .facets import Facet, facet_at
from .feature import Feature
from .patches import smooth_neighborhood
from .segmentation import Noise, find_regions
from .thresholds import THRESHOLDS

NARROW = "This face is so narrow that rounding tilts it, so its plane is doubtful"


def is_planar_face(mesh: Topology, facet: Facet) -> bool:
    """Whether a facet is a plane without any search: no neighbor continues it, or it is large and ragged."""
    if facet.is_curved:
        return False
    is_alone = not (_peers(mesh, facet)[1] >= 1 / THRESHOLDS.like_width).any()
    return is_alone or (len(facet.triangles) > THRESHOLDS.large_region and _has_many_corners(facet.border))


def is_between_faces(mesh: Topology, facet: Facet, budget: Budget) -> bool:
    """Whether a facet that is on no exact surface is a plane: beside it are chamfers, or a curve that ends at it."""
    if facet.is_curved or _has_many_corners(facet.border):
        return not facet.is_curved
    own, (peers, widths) = facet.triangles, _peers(mesh, facet)
    normal, normals = mesh.triangle_normals(own[:1])[0][0], mesh.triangle_normals(peers)[0]
    is_alike = (widths >= 1 / THRESHOLDS.like_width) & (widths <= THRESHOLDS.like_width)
    smooth = peers[is_alike & (normals @ normal >= math.cos(THRESHOLDS.coarsest_step))]
    if len(smooth) <= (1 if len(own) > 2 else 0):  # The last step of a curve has one such neighbor too, but is a quad.
        return True
    near = smooth_neighborhood(mesh, int(own[0]), len(own) + THRESHOLDS.chamfer_neighborhood, budget)
    normals = mesh.triangle_normals(near)[0]
    distinct = np.unique(normals[normals @ normal >= math.cos(THRESHOLDS.gentle_angle)].round(3), axis=0)
    if len(distinct) <= THRESHOLDS.chamfer_normals:
        return True
    return len(own) > 1 and all(_ends_at(mesh, peer, facet, budget) for peer in smooth[:3].tolist())


def _ends_at(mesh: Topology, peer: int, facet: Facet, budget: Budget) -> bool:
    """Whether a neighbor is on an exact surface, and the facet does not lean from that as its next step would."""
    regions = find_regions(mesh, facet_at(mesh, peer, budget).step, Noise.ROUNDING, budget, THRESHOLDS.neighbor_rounds)
    if not regions:
        return False
    between = facet.border.lines[facet.border.beyond == peer][0].mean(axis=0)
    tangent = regions[0].surface.normals(between)
    own, other = np.linalg.norm(cross(mesh.triangle_normals(np.array([facet.triangles[0], peer]))[0], tangent), axis=1)
    return bool(own < other / THRESHOLDS.same_step or own > other * THRESHOLDS.same_step)


def _peers(mesh: Topology, facet: Facet) -> tuple[Indices, Array]:
    """The triangles (k,) across a facet's gently bent boundary edges, and their widths (k,) relative to its own.

    The slivers of one curved face differ at will, so a lone one that hardly bends is taken to be as wide as any.
    """
    border = facet.border
    bends = mesh.dihedral_angles(border.edges)
    gentle = np.flatnonzero(bends <= THRESHOLDS.gentle_angle)
    gentle = gentle[np.argsort(-border.lengths[gentle], kind="stable")[:50]]
    doubled_area = 2 * mesh.triangle_normals(facet.triangles[:1])[1][0]
    is_sliver = len(facet.triangles) == 1 and border.lengths.max() ** 2 > THRESHOLDS.like_width * doubled_area
    if is_sliver and bends.min() < THRESHOLDS.fine_step / 2:
        return border.beyond[gentle], np.ones(len(gentle))
    lines, lengths = border.lines[gentle], border.lengths[gentle] + tolerances.TINY
    inward = cross(mesh.triangle_normals(facet.triangles[:1])[0], lines[:, 1] - lines[:, 0]) / lengths[:, None]
    own_widths = np.ptp(border.lines[:, 0] @ inward.T, axis=0) if len(gentle) else lengths
    widths = 2 * mesh.triangle_normals(border.beyond[gentle])[1] / lengths
    return border.beyond[gentle], widths / (own_widths + tolerances.TINY)


def _has_many_corners(border: Border) -> bool:
    """The facets of a curved face are triangles and quads, however they are cut up. A slight arc is one side."""
    directions = (border.lines[:, 1] - border.lines[:, 0]) / (border.lengths[:, None] + tolerances.TINY)
    return len(np.unique(directions.round(1) + 0.0, axis=0)) > THRESHOLDS.most_corners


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
