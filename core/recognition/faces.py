"""Recognize the face that a triangle is part of: the plainest surface that explains the most of the mesh round it.

CAD programs and Blender's primitives put each vertex on the true surface, to float32. That is far stronger evidence
than any angle between facets, so the search runs with rounding as the noise first, and then with the mesh's own.
"""

import math

from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..values import Indices
from .doubts import doubt_about
from .facets import Facet
from .feature import Cone, Feature, Kind
from .planes import flat, is_between_faces
from .regions import Region
from .segmentation import Noise, find_regions
from .thresholds import THRESHOLDS

FREE_FORM = "This surface is no plane, cylinder, cone, sphere or torus, so the plane of one facet is taken"


def recognize(mesh: Topology, facet: Facet, budget: Budget) -> tuple[Feature, Indices]:
    """The feature that a facet belongs to, and the indices of its triangles. This may take long."""
    exact = find_regions(mesh, facet.step, Noise.ROUNDING, budget)
    if not exact and is_between_faces(mesh, facet, budget):
        return flat(mesh, facet), facet.triangles
    answers = [(region, doubt_about(region, exact)) for region in exact[:1]]
    if not exact or (exact[0].may_be_a_piece and not exact[0].is_ample):
        # A few vertices of a modeled shape are exact by symmetry. So a sure fit under noise outranks them.
        loose = find_regions(mesh, facet.step, Noise.OWN, budget)
        loose.sort(key=lambda region: region.surface.shape == "PROFILE")  # A plain shape tells more than its axis.
        judged = [(region, doubt_about(region, loose)) for region in loose]
        answers = [each for each in judged if not each[1]] + answers + judged
    if not answers:
        return flat(mesh, facet, FREE_FORM), facet.triangles
    return _round(*answers[0]), answers[0][0].triangles


def _round(region: Region, doubt: str) -> Feature:
    surface, lines = region.surface, region.border.lines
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
    return Feature(kind, origin, surface.axis, lines, abs(float(radius)), surface.residual, doubt, _cone(region))


def _cone(region: Region) -> Cone | None:
    surface = region.surface
    rate = -math.tan(surface.lean)
    if surface.shape != "CONE" or abs(rate) < math.tan(THRESHOLDS.least_taper):
        return None
    radii = surface.axial(region.points)[1]
    own = region.triangles[:1]
    outward = surface.cylindrical(region.mesh.corners(own).mean(axis=1))[2][0]
    return Cone(
        apex=surface.center - surface.radius / rate * surface.axis,
        opening=math.copysign(1, rate) * surface.axis,
        slope=abs(rate),
        least_radius=float(radii.min()),
        most_radius=float(radii.max()),
        is_hollow=bool(region.mesh.triangle_normals(own)[0][0] @ outward < 0),
    )
