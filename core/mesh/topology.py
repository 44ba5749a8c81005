"""A welded triangle mesh with its adjacency, normals and dihedral angles."""

from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Indices, Points
from . import chunks, welding
from .adjacency import Adjacency

SKEW = np.array([1, np.e, np.pi**2])
"""Along this direction, different points all but never coincide."""


class Topology:
    """Files such as STL and glTF repeat a vertex for each face, or at each sharp edge. Here those are joined again.

    Among the `edges`, the diagonals that triangulation adds to the faces are not `is_real`.
    """

    def __init__(self, points: Points, adjacency: Adjacency) -> None:
        self.points: Points = points.astype(np.float64)
        self.vertex_of = np.arange(len(points), dtype=np.int32)
        """For each given point, the row in `points` that stands for it."""
        self.noise = tolerances.COMPOSED * float(max(points.max(), -points.min()))
        """How far rounding, and the gaps that were closed, may have moved a point."""
        self._link(adjacency)
        self._weld_coincident()
        self._weld_gaps()

    def _link(self, adjacency: Adjacency) -> None:
        self._adjacency, self.triangles, self.sides, self.edges = (
            adjacency,
            adjacency.triangles,
            adjacency.sides,
            adjacency.edges,
        )
        self.is_real = np.zeros(len(self.edges), bool)
        self.is_real[: adjacency.real_count] = True
        self.edge_triangles = adjacency.edge_triangles()
        """The first and last triangle at each edge: the same one twice at a border, and -1 at a loose edge."""

    def _open_edges(self) -> Indices:
        """The ends of the edges that have one triangle or none."""
        ends = self.edges.compress(self.edge_triangles[:, 0] == self.edge_triangles[:, 1], axis=0)
        return ends[ends[:, 0] != ends[:, 1]]

    def _weld_coincident(self) -> None:
        """Only where the mesh is open, or an edge has no length, can a vertex have a twin that matters."""
        places, real, ends = self.points @ SKEW, self._adjacency.real_edges, [self._open_edges()]
        for rows in chunks.each(len(real)):
            first, second = chunks.at(places, real[rows]).T
            ends.append(real[rows].compress(first == second, axis=0))
        suspects = np.unique(np.concatenate(ends))
        if len(suspects):
            self._replace(suspects, suspects[welding.coincident(self.points[suspects])])

    def _weld_gaps(self) -> None:
        ends = self._open_edges()
        if not len(ends):
            return
        suspects, lengths = np.unique(ends), np.linalg.norm(np.subtract(*self.points[ends.T]), axis=1)
        representatives, middles = welding.nearly_coincident(
            self.points[suspects], np.quantile(lengths, 0.05) + tolerances.DOUBLE
        )
        # Twice the usual move covers the largest, and a few tiny edges that collapsed do not count.
        self.noise += 2 * float(np.median(np.linalg.norm(middles - self.points[suspects], axis=1)))
        self.points[suspects] = middles
        self._replace(suspects, suspects[representatives])

    def _replace(self, vertices: Indices, representatives: Indices) -> None:
        if (vertices != representatives).any():
            table = np.arange(len(self.points), dtype=np.int32)
            table[vertices] = representatives
            self.vertex_of = table[self.vertex_of]
            self._link(self._adjacency.welded(table))

    def lone_vertices(self) -> Indices:
        """The indices of the vertices that have no edge and were not welded away."""
        is_lone, real = self.vertex_of == np.arange(len(self.points), dtype=np.int32), self._adjacency.real_edges
        for rows in chunks.each(len(real)):
            is_lone[real[rows].astype(np.intp)] = False
        return np.flatnonzero(is_lone)

    def edge_between(self, first: int, second: int) -> int:
        """The edge that joins two of the given points."""
        edges, others = self.edges_at(self.vertex_of[first])
        return int(edges[others == self.vertex_of[second]][0])

    def neighbors(self, triangles: Indices) -> Indices:
        """The triangle beyond each side of n triangles, (n, 3). At a boundary it is the triangle itself."""
        own, sides = triangles[:, None], self.sides.take(triangles, axis=0)
        first, last = (chunks.at(column, sides) for column in self.edge_triangles.T)
        return np.where(first == own, last, np.where(first < 0, own, first))

    def vertices_of(self, triangles: Indices) -> Indices:
        """The vertices of some triangles, each once and in order."""
        corners = self.triangles.take(triangles, axis=0).ravel()
        return np.unique(corners) if len(corners) < len(self.points) / 10 else np.flatnonzero(np.bincount(corners))

    def corners(self, triangles: Indices) -> Array:
        """The three points of some triangles, (n, 3, 3)."""
        return self.points.take(self.triangles.take(triangles, axis=0), axis=0)

    def triangle_normals(self, triangles: Indices) -> tuple[Points, Array, Array]:
        """The unit normals (n, 3), the areas (n,), and the angles (n,) in radians by which rounding may tilt each."""
        first, second, third = self.corners(triangles).swapaxes(0, 1)
        sides = (second - first, third - second, first - third)
        normals = cross(sides[0], sides[1])
        twice = np.sqrt(np.einsum("ni,ni->n", normals, normals) + tolerances.TINY)
        longest = np.sqrt(np.max([np.einsum("ni,ni->n", side, side) for side in sides], axis=0))
        return normals / twice[:, None], twice / 2, self.noise * longest / twice

    def dihedral_angles(self, edges: Indices) -> Array:
        """The angles (n,) in radians between the normals at some edges; 0 within rounding, and π at a boundary."""
        first, second = self.edge_triangles[edges].T
        found, inner = np.full(len(edges), np.pi), first != second
        (one, _, doubt), (other, _, other_doubt) = (
            self.triangle_normals(first[inner]),
            self.triangle_normals(second[inner]),
        )
        angles = 2 * np.arcsin(np.minimum(np.linalg.norm(one - other, axis=1) / 2, 1))
        found[inner] = np.where(angles > doubt + other_doubt, angles, 0)
        return found

    @cached_property
    def _fans(self) -> tuple[Indices, Indices]:
        real = np.flatnonzero(self.is_real)
        ends = self.edges[real].ravel()
        starts = np.r_[0, np.cumsum(np.bincount(ends, minlength=len(self.points)))]
        return starts, real[np.argsort(ends, kind="stable") // 2]

    def edges_at(self, vertex: int) -> tuple[Indices, Indices]:
        """The real edges that meet at a vertex, and their other ends."""
        starts, edges = self._fans
        found = edges[starts[vertex] : starts[vertex + 1]]
        return found, self.edges[found].sum(axis=1) - vertex
