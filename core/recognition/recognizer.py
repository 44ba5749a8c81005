"""Feature recognition on one mesh, with a cache so that the mouse can pass over it quickly."""

import math
from functools import cached_property

import numpy as np

from .. import tolerances
from ..mesh import chunks, flood_fill
from ..mesh.flood_fill import Budget, OverBudgetError
from ..mesh.topology import Topology
from ..primitives.circles import circumcenters
from ..values import Indices, Mask, Points
from . import faces, planes
from .facets import Facet, facet_at
from .feature import Feature
from .rims import edge_at
from .thresholds import THRESHOLDS

_UNSOUGHT = "A click will seek the axis of this surface, and may find only the plane of one facet"
_MOST_FOR_CENTERS = 100_000


class Recognizer:
    """Each answer depends on the mesh and the edge or triangle alone.

    With `recall`, a cached feature that contains it will do, and a search is held to the budget of a hover.
    """

    def __init__(self, mesh: Topology) -> None:
        self.mesh = mesh
        self._found: list[Feature] = []
        self._of_edge = np.full(len(mesh.edges), -1, np.int32)
        self._of_triangle = np.full(len(mesh.triangles), -1, np.int32)
        self._is_left_to_clicks = np.zeros(len(mesh.triangles), bool)

    def at_edge(self, edge: int, *, recall: bool = False) -> Feature:
        """The rim that an edge is part of, or else its whole straight run."""
        if not recall or self._of_edge[edge] < 0:
            self._remember(self._of_edge, *edge_at(self.mesh, edge))
        return self._found[self._of_edge[edge]]

    def at_triangle(self, triangle: int, *, recall: bool = False) -> Feature:
        """The flat or round face that a triangle is part of."""
        if not recall or self._of_triangle[triangle] < 0:
            facet = facet_at(self.mesh, triangle)
            if planes.is_planar_face(self.mesh, facet):
                self._remember(self._of_triangle, planes.flat(self.mesh, facet), facet.triangles)
            elif not recall:
                self._remember(self._of_triangle, *faces.recognize(self.mesh, facet, Budget()))
            elif self._is_left_to_clicks[triangle] or not self._recognize_within_budget(facet):
                return planes.flat(self.mesh, facet, _UNSOUGHT)
        return self._found[self._of_triangle[triangle]]

    def plain_face_at(self, triangle: int) -> Feature | None:
        """The flat face that a triangle is part of, if that is known, or takes no search."""
        if self._of_triangle[triangle] < 0 and planes.is_planar_face(self.mesh, facet := facet_at(self.mesh, triangle)):
            self._remember(self._of_triangle, planes.flat(self.mesh, facet), facet.triangles)
        found = self._found[self._of_triangle[triangle]] if self._of_triangle[triangle] >= 0 else None
        return found if found and found.kind == "FLAT" and not found.doubt else None

    def _recognize_within_budget(self, facet: Facet) -> bool:
        """Cache the face of a facet, and say whether the search finished. A vain one is not repeated nearby."""
        try:
            feature, members = faces.recognize(self.mesh, facet, Budget(THRESHOLDS.hover_budget))
        except OverBudgetError:
            self._leave_to_clicks(facet)
            return False
        if feature.doubt == faces.FREE_FORM:
            self._leave_to_clicks(facet)
        self._remember(self._of_triangle, feature, members)
        return True

    def _leave_to_clicks(self, facet: Facet) -> None:
        """Mark the sheet of like triangles round a facet. A small one may well hold other faces."""
        (normal,), (area,), _ = self.mesh.triangle_normals(seed := facet.triangles[:1])

        def is_alike(triangles: Indices) -> Mask:
            normals, areas, _ = self.mesh.triangle_normals(triangles)
            return (
                (areas < THRESHOLDS.sheet_area_ratio * area)
                & (area < THRESHOLDS.sheet_area_ratio * areas)
                & (normals @ normal > math.cos(THRESHOLDS.gentle_angle))
            )

        sheet = flood_fill.fill(self.mesh, seed, is_alike, THRESHOLDS.largest_sheet)
        self._is_left_to_clicks[sheet if len(sheet) >= THRESHOLDS.smallest_sheet else facet.triangles] = True

    def are_sharp(self, edges: Indices) -> Mask:
        """Which of some edges the mouse finds, rather than the faces beside them."""
        return (
            self.mesh.dihedral_angles(edges) >= THRESHOLDS.sharp_angle
            if self._is_sharp is None
            else self._is_sharp[edges]
        )

    @cached_property
    def _is_sharp(self) -> Mask | None:
        """For all edges, unless they are too many."""
        mesh = self.mesh
        if len(mesh.edges) > 10 * _MOST_FOR_CENTERS:
            return None
        found = mesh.is_real.copy()
        found[found] = mesh.dihedral_angles(np.flatnonzero(found)) >= THRESHOLDS.sharp_angle
        return found

    def _remember(self, owners: Indices, feature: Feature, members: Indices) -> None:
        """The first member was asked for. The others keep what they have, which may be a flat on a shaft."""
        for rows in chunks.each(len(members)):
            owners[members[rows][owners[members[rows]] < 0]] = len(self._found)
        owners[members[0]] = len(self._found)
        self._found.append(feature)

    @cached_property
    def rim_center_candidates(self) -> tuple[Points, Indices]:
        """The circumcenters (k, 3) of pairs of sharp edges that meet gently, and one edge (k,) of each pair."""
        mesh = self.mesh
        sharp = np.empty(0, int) if self._is_sharp is None else np.flatnonzero(self._is_sharp)[:_MOST_FOR_CENTERS]
        hubs, edges, others = meetings(mesh, sharp)
        a, b = (mesh.points[mesh.edges[each].sum(axis=1) - hubs] - mesh.points[hubs] for each in (edges, others))
        cosines = -(a * b).sum(axis=1) / (np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1) + tolerances.TINY)
        is_gentle = (cosines > math.cos(THRESHOLDS.gentle_angle)) & (cosines < math.cos(THRESHOLDS.straight_angle))
        return mesh.points[hubs[is_gentle]] + circumcenters(a[is_gentle], b[is_gentle]), edges[is_gentle]


def meetings(mesh: Topology, edges: Indices) -> tuple[Indices, Indices, Indices]:
    """The vertices at which two of some edges meet, and those two. Up to four edges at a vertex are all paired."""
    ends = mesh.edges[edges].ravel()
    order = np.argsort(ends, kind="stable")
    hubs, edges = ends[order], edges[order // 2]
    firsts = [np.flatnonzero(hubs[apart:] == hubs[:-apart]) for apart in (1, 2, 3)]
    first, second = np.concatenate(firsts), np.concatenate([rows + apart for apart, rows in enumerate(firsts, 1)])
    return hubs[first], edges[first], edges[second]
