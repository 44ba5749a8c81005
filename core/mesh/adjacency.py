"""Triangle-edge adjacency as index arrays: which vertices and edges each triangle has."""

import itertools
from dataclasses import dataclass

import numpy as np

from ..values import Indices, Mask
from . import chunks


@dataclass(frozen=True, eq=False)
class Adjacency:
    """`triangles` (t, 3) and `edges` (e, 2) hold vertex indices, and `sides` (t, 3) edge indices.

    The first `real_count` edges are the mesh's own. The others are the diagonals that triangulation adds.
    """

    triangles: Indices
    sides: Indices
    """The three edges of each triangle, each from one corner to the next."""
    edges: Indices
    real_count: int

    @staticmethod
    def of_lines(edges: Indices) -> "Adjacency":
        """Edges without a face."""
        return Adjacency(np.empty((0, 3), np.int32), np.empty((0, 3), np.int32), edges, len(edges))

    @staticmethod
    def of_faces(
        *, corners: Indices, faces: Indices, corner_vertices: Indices, corner_edges: Indices, edges: Indices
    ) -> "Adjacency":
        """From the three `corners` and the face of each triangle. A corner's edge leads to the next of its face.

        To save memory, `corners` is written over.
        """
        triangles, sides = corners, np.empty_like(corners)
        every_edge, count = np.empty((len(edges) + sides.size, 2), np.int32), len(edges)
        every_edge[:count] = edges
        sums = edges[:, 0] + edges[:, 1]  # Two edges at one vertex differ in the sum of their ends.
        cuts = np.unique(np.searchsorted(faces, faces[:: chunks.CHUNK_SIZE]))  # No face is cut in two.
        for start, end in itertools.pairwise([*cuts, len(faces)]):
            rows = corners[start:end].ravel().astype(np.intp)
            tails, own = corner_vertices[rows], corner_edges[rows]
            heads = np.roll(tails, -1)
            heads[2::3] = tails[0::3]
            across = np.flatnonzero(chunks.at(sums, own) != tails + heads)
            firsts, diagonal_of = _paired(tails[across], heads[across])
            own[across], diagonals = count + diagonal_of, across[firsts]
            every_edge[count : count + len(diagonals)].T[:] = tails[diagonals], heads[diagonals]
            triangles[start:end], sides[start:end] = tails.reshape(-1, 3), own.reshape(-1, 3)
            count += len(diagonals)
        return Adjacency(triangles, sides, every_edge[:count], len(edges))

    @property
    def real_edges(self) -> Indices:
        return self.edges[: self.real_count]

    def edge_triangles(self) -> Indices:
        """The first and last triangle at each edge, (e, 2), or -1. A degenerate triangle is at no edge."""
        sides, owners = self.sides, np.arange(len(self.sides), dtype=np.int32)
        if (has_no_length := self.edges[:, 0] == self.edges[:, 1]).any():
            is_whole = ~chunks.at(has_no_length, sides).any(axis=1)
            sides, owners = sides[is_whole], owners[is_whole]
        first, last = both = np.full((2, len(self.edges)), -1, np.int32)
        forward = list(chunks.each(len(sides)))
        for rows in forward:
            last[sides[rows].ravel().astype(np.intp)] = np.repeat(owners[rows], 3)
        for rows in reversed(forward):
            first[sides[rows].ravel()[::-1].astype(np.intp)] = np.repeat(owners[rows][::-1], 3)
        return both.T

    def flipped(self) -> "Adjacency":
        """With each triangle facing the other way."""
        return Adjacency(self.triangles[:, [2, 1, 0]], self.sides[:, [1, 0, 2]], self.edges, self.real_count)

    def among(self, is_kept: Mask) -> "Adjacency":
        """What is left when only some vertices are kept."""
        is_whole, has_ends = (np.logical_and.reduce(is_kept[each.T]) for each in (self.triangles, self.edges))
        vertex_of, edge_of = _renumbered(is_kept), _renumbered(has_ends)
        return Adjacency(
            triangles=vertex_of[self.triangles[is_whole]],
            sides=edge_of[self.sides[is_whole]],
            edges=vertex_of[self.edges[has_ends]],
            real_count=int(has_ends[: self.real_count].sum()),
        )

    def welded(self, vertex_of: Indices) -> "Adjacency":
        """With each vertex replaced by another. Edges that then have the same ends become the first of them."""
        has_grown = np.bincount(vertex_of, minlength=len(vertex_of)) > 1
        edges = vertex_of[self.edges]
        suspects = np.flatnonzero(has_grown[edges[:, 0]] | has_grown[edges[:, 1]])
        firsts, group_of = _alike(*edges[suspects].T)
        is_kept = np.ones(len(edges), bool)
        is_kept[suspects] = False
        is_kept[suspects[firsts]] = True
        edge_of = _renumbered(is_kept)
        edge_of[suspects] = edge_of[suspects[firsts]][group_of]
        return Adjacency(
            triangles=vertex_of[self.triangles],
            sides=edge_of[self.sides],
            edges=edges.compress(is_kept, axis=0),
            real_count=int(is_kept[: self.real_count].sum()),
        )


def _renumbered(is_kept: Mask) -> Indices:
    return np.cumsum(is_kept, dtype=np.int32) - 1


def _paired(tails: Indices, heads: Indices) -> tuple[Indices, Indices]:
    """`_alike` for the sides along diagonals. Where no face has over four corners, they come in pairs already."""
    if np.array_equal(tails[0::2], heads[1::2]) and np.array_equal(heads[0::2], tails[1::2]):
        return np.arange(0, len(tails), 2), np.arange(len(tails)) >> 1
    return _alike(tails, heads)


def _alike(tails: Indices, heads: Indices) -> tuple[Indices, Indices]:
    """For edges that have the same ends: the first of each group, and the group of each edge."""
    keys = np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)
    _, firsts, group_of = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, group_of
