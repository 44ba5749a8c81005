"""How the triangles and edges of a mesh hang together, once vertices in one place count as one."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Mask, Points, Rows

_SIDES = np.array([(0, 1), (1, 2), (2, 0)])


class Topology:
    """Files such as STL and glTF repeat a vertex for each face, or at each sharp edge. Here those are joined again.

    `edges` are the mesh's own; the diagonals that triangulation adds to its faces are known, but not `is_real`.
    """

    def __init__(self, points: Points, triangles: Rows, edges: Rows) -> None:
        order = np.lexsort(points.T)
        fresh = np.r_[True, (np.diff(points[order], axis=0) != 0).any(axis=1)]
        self.vertex_of = np.empty(len(points), np.int64)
        """For each given point, its row in `points`."""
        self.vertex_of[order] = np.cumsum(fresh) - 1
        self.points: Points = points[order[fresh]].astype(np.float64)
        self.triangles = self.vertex_of[triangles]
        self.noise = tolerances.COMPOSED * float(np.abs(self.points).max())

        ends = np.concatenate([self.triangles[:, _SIDES].reshape(-1, 2), self.vertex_of[edges]])
        self._keys, rows = np.unique(self._key(*ends.T), return_inverse=True)
        self.edges = np.stack(np.divmod(self._keys, len(self.points)), axis=1)
        self.sides = rows[: 3 * len(triangles)].reshape(-1, 3)
        """The three edges of each triangle."""
        self.is_real = np.zeros(len(self.edges), bool)
        self.is_real[rows[3 * len(triangles) :]] = True

        self.beside = np.full((len(self.edges), 2), -1)
        """The two triangles at each edge; the same one twice at a border, and -1 at a loose edge."""
        owners = np.repeat(np.arange(len(triangles)), 3)
        self.beside[self.sides.ravel()[::-1], 0], self.beside[self.sides.ravel(), 1] = owners[::-1], owners

    def _key(self, first: Rows, second: Rows) -> Rows:
        return np.minimum(first, second) * len(self.points) + np.maximum(first, second)

    def edge_between(self, first: int, second: int) -> int:
        """The edge that joins two of the given points."""
        return int(np.searchsorted(self._keys, self._key(self.vertex_of[first], self.vertex_of[second])))

    def corners(self, triangles: Rows) -> Array:
        """The three points of some triangles, (n, 3, 3)."""
        return self.points.take(self.triangles.take(triangles, axis=0), axis=0)

    def facets(self, triangles: Rows) -> tuple[Points, Array, Array]:
        """The unit normals of some triangles, their areas, and the angles by which rounding may tilt them."""
        first, second, third = self.corners(triangles).swapaxes(0, 1)
        sides = (second - first, third - second, first - third)
        normals = cross(sides[0], sides[1])
        twice = np.sqrt(np.einsum("ni,ni->n", normals, normals) + tolerances.TINY)
        longest = np.sqrt(np.max([np.einsum("ni,ni->n", side, side) for side in sides], axis=0))
        return normals / twice[:, None], twice / 2, self.noise * longest / twice

    def bends(self, edges: Rows) -> Array:
        """The angle between the faces at each edge, beyond rounding; π at a border or a loose edge."""
        first, second = self.beside[edges].T
        found, inner = np.full(len(edges), np.pi), first != second
        (one, _, doubt), (other, _, other_doubt) = self.facets(first[inner]), self.facets(second[inner])
        angles = 2 * np.arcsin(np.minimum(np.linalg.norm(one - other, axis=1) / 2, 1))
        found[inner] = np.where(angles > doubt + other_doubt, angles, 0)
        return found

    @cached_property
    def _fans(self) -> tuple[Rows, Rows]:
        real = np.flatnonzero(self.is_real)
        ends = self.edges[real].ravel()
        starts = np.r_[0, np.cumsum(np.bincount(ends, minlength=len(self.points)))]
        return starts, real[np.argsort(ends, kind="stable") // 2]

    def edges_at(self, vertex: int) -> tuple[Rows, Rows]:
        """The real edges that meet at a vertex, and their other ends."""
        starts, edges = self._fans
        found = edges[starts[vertex] : starts[vertex + 1]]
        return found, self.edges[found].sum(axis=1) - vertex

    def grown(self, seeds: Rows, accepts: Callable[[Rows, Rows], Mask]) -> Rows:
        """The triangles that can be reached from some. `accepts` gets triangles, and the edges crossed to them."""
        inside = np.zeros(len(self.triangles), bool)
        inside[seeds] = True
        fronts = [seeds]
        while len(fronts[-1]):
            crossed = np.repeat(self.sides.take(fronts[-1], axis=0), 2)
            reached = self.beside.take(crossed[::2], axis=0).ravel()
            fresh = ~inside[reached]
            reached = reached[fresh]
            fronts.append(np.unique(reached[accepts(reached, crossed[fresh])]))
            inside[fronts[-1]] = True
        return np.concatenate(fronts)

    def border(self, triangles: Rows) -> Rows:
        """The edges round some triangles."""
        if len(triangles) > len(self.triangles) // 50:  # Counting over the whole mesh is then quicker than sorting.
            return np.flatnonzero(np.bincount(self.sides.take(triangles, axis=0).ravel()) == 1)
        edges, counts = np.unique(self.sides[triangles], return_counts=True)
        return edges[counts == 1]
