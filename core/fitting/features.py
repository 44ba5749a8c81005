"""The features of one mesh, remembered so that the mouse can pass over them quickly."""

import math
from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Points, Rows
from .faces import face_at
from .found import Feature
from .rims import edge_at
from .topology import GENTLE, STRAIGHT, Topology

SHARP = math.radians(20)
"""From this bend on, the mouse finds an edge. Below it, it finds the surface."""
_MOST_FOR_CENTERS = 100_000


class Features:
    """Each answer depends on the mesh and the edge or triangle alone.

    With `recall`, one that was found from another part of the same feature will do.
    """

    def __init__(self, mesh: Topology) -> None:
        self.mesh = mesh
        self._found: list[Feature] = []
        self._of_edge = np.full(len(mesh.edges), -1, np.int32)
        self._of_triangle = np.full(len(mesh.triangles), -1, np.int32)

    def at_edge(self, edge: int, *, recall: bool = False) -> Feature:
        """The rim that an edge is part of, or else its whole straight run."""
        if not recall or self._of_edge[edge] < 0:
            self._remember(self._of_edge, *edge_at(self.mesh, edge))
        return self._found[self._of_edge[edge]]

    def at_triangle(self, triangle: int, *, recall: bool = False) -> Feature:
        """The flat or round face that a triangle is part of."""
        if not recall or self._of_triangle[triangle] < 0:
            self._remember(self._of_triangle, *face_at(self.mesh, triangle))
        return self._found[self._of_triangle[triangle]]

    def _remember(self, owners: Rows, feature: Feature, members: Rows) -> None:
        """The first member was asked for. The others keep what they have, which may be a flat on a shaft."""
        owners[members[owners[members] < 0]] = owners[members[0]] = len(self._found)
        self._found.append(feature)

    @cached_property
    def bend_centers(self) -> tuple[Points, Rows]:
        """Where rims may have their centers: those of circles through sharp edges that meet gently; and the edges."""
        mesh = self.mesh
        edges = np.flatnonzero(mesh.is_real) if len(mesh.edges) <= 10 * _MOST_FOR_CENTERS else np.empty(0, int)
        edges = edges[mesh.bends(edges) >= SHARP][:_MOST_FOR_CENTERS]
        order = np.argsort(mesh.edges[edges].ravel(), kind="stable")
        hubs, others, edges = (
            mesh.edges[edges].ravel()[order],
            mesh.edges[edges][:, ::-1].ravel()[order],
            edges[order // 2],
        )
        pairs = np.concatenate(
            [np.c_[(at := np.flatnonzero(hubs[skip:] == hubs[:-skip])), at + skip] for skip in (1, 2, 3)]
        )
        a, b = (mesh.points[others[side]] - mesh.points[hubs[side]] for side in pairs.T)
        squares, normals = [(each**2).sum(axis=1, keepdims=True) for each in (a, b)], cross(a, b)
        cosines = -(a * b).sum(axis=1) / np.sqrt(squares[0] * squares[1] + tolerances.TINY)[:, 0]
        gentle = (cosines > math.cos(GENTLE)) & (cosines < math.cos(STRAIGHT))
        toward = cross(squares[0] * b - squares[1] * a, normals)[gentle] / (
            2 * (normals[gentle] ** 2).sum(axis=1, keepdims=True)
        )
        return mesh.points[hubs[pairs[gentle, 0]]] + toward, edges[pairs[gentle, 0]]
