"""Which vertices and edges each triangle of a mesh has."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..values import Mask, Rows

_BLOCK = 1 << 15
_NEXT = [1, 2, 0]


def blocks(count: int) -> Iterator[slice]:
    """So many rows, in pieces. On millions of rows, fresh memory for each step costs more than the step."""
    return (slice(start, min(start + _BLOCK, count)) for start in range(0, count, _BLOCK))


@dataclass(frozen=True, eq=False)
class Wiring:
    """The first `real_count` edges are the mesh's own. The others are the diagonals that cut faces into triangles."""

    triangles: Rows
    sides: Rows
    """The three edges of each triangle, each from one corner to the next."""
    edges: Rows
    real_count: int

    @staticmethod
    def of_lines(edges: Rows) -> "Wiring":
        """Edges without a face."""
        return Wiring(np.empty((0, 3), np.int32), np.empty((0, 3), np.int32), edges, len(edges))

    @staticmethod
    def of_faces(*, corners: Rows, faces: Rows, corner_vertices: Rows, corner_edges: Rows, edges: Rows) -> "Wiring":
        """From the three `corners` and the face of each triangle. The edge of a corner leads to the next of its face."""
        triangles, sides = np.empty((2, *corners.shape), np.int32)
        every_edge, count = np.empty((len(edges) + sides.size, 2), np.int32), len(edges)
        every_edge[:count] = edges
        # Two edges at one vertex differ in the sum of their ends.
        sums = edges[:, 0] + edges[:, 1]
        # A diagonal lies between two triangles of one face, so no face is cut in two.
        cuts = np.unique(np.searchsorted(faces, faces[::_BLOCK]))
        for start, end in itertools.pairwise([*cuts, len(faces)]):
            own, at = corner_vertices.take(corners[start:end]), corner_edges.take(corners[start:end])
            following = own[:, _NEXT]
            across = np.flatnonzero(sums.take(at) != own + following)
            ends = np.stack([own.take(across), following.take(across)], axis=1)
            firsts, diagonal_of = _alike(ends)
            at.put(across, count + diagonal_of)
            triangles[start:end], sides[start:end] = own, at
            every_edge[count : count + len(firsts)] = ends.take(firsts, axis=0)
            count += len(firsts)
        return Wiring(triangles, sides, every_edge[:count], len(edges))

    def beside(self) -> Rows:
        """The first and last triangle at each edge, or -1. One that has collapsed is beside nothing."""
        has_no_length = self.edges[:, 0] == self.edges[:, 1]
        may_collapse = has_no_length.any()
        first, last = both = np.full((2, len(self.edges)), -1, np.int32)
        for rows in blocks(len(self.triangles)):
            sides, owners = self.sides[rows], np.arange(rows.start, rows.stop, dtype=np.int32)
            if may_collapse:
                is_whole = ~has_no_length[sides].any(axis=1)
                sides, owners = sides[is_whole], owners[is_whole]
            sides, owners = sides.ravel().astype(np.intp), np.repeat(owners, 3)
            earlier = first.take(sides)
            first[sides[::-1]], last[sides] = np.where(earlier < 0, owners, earlier)[::-1], owners
        return both.T

    def flipped(self) -> "Wiring":
        """With each triangle facing the other way."""
        return Wiring(self.triangles[:, [2, 1, 0]], self.sides[:, [1, 0, 2]], self.edges, self.real_count)

    def among(self, is_kept: Mask) -> "Wiring":
        """What is left when only some vertices are kept."""
        is_whole, has_ends = is_kept[self.triangles].all(axis=1), is_kept[self.edges].all(axis=1)
        vertex_of, edge_of = _renumbered(is_kept), _renumbered(has_ends)
        return Wiring(
            triangles=vertex_of[self.triangles[is_whole]],
            sides=edge_of[self.sides[is_whole]],
            edges=vertex_of[self.edges[has_ends]],
            real_count=np.count_nonzero(has_ends[: self.real_count]),
        )

    def welded(self, vertex_of: Rows) -> "Wiring":
        """With each vertex replaced by another. Edges that then have the same ends become the first of them."""
        has_grown = np.bincount(vertex_of, minlength=len(vertex_of)) > 1
        edges = vertex_of[self.edges]
        suspects = np.flatnonzero(has_grown[edges[:, 0]] | has_grown[edges[:, 1]])
        firsts, group_of = _alike(edges[suspects])
        is_kept = np.ones(len(edges), bool)
        is_kept[suspects] = False
        is_kept[suspects[firsts]] = True
        edge_of = _renumbered(is_kept)
        edge_of[suspects] = edge_of[suspects[firsts]][group_of]
        return Wiring(
            triangles=vertex_of[self.triangles],
            sides=edge_of[self.sides],
            edges=edges.compress(is_kept, axis=0),
            real_count=np.count_nonzero(is_kept[: self.real_count]),
        )


def _renumbered(is_kept: Mask) -> Rows:
    return np.cumsum(is_kept, dtype=np.int32) - 1


def _alike(edges: Rows) -> tuple[Rows, Rows]:
    """For edges that have the same ends: the first of each group, and the group of each edge."""
    keys = np.minimum(*edges.T).astype(np.int64) << 32 | np.maximum(*edges.T)
    _, firsts, group_of = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, group_of
