"""Small sets of triangles around a click, of which one should lie in its face.

Where two faces meet at a tangent, nothing in the mesh marks their boundary. So several patches are offered: first the
likeliest, which keeps to triangles like the clicked one, and then patches that spread to one side only.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh import flood_fill
from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..values import Array, Indices, Mask
from .thresholds import THRESHOLDS

_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1))


def smooth_neighborhood(mesh: Topology, triangle: int, most: int, budget: Budget) -> Indices:
    """About `most` triangles (k,) that are reached from one without crossing a sharp edge, the nearest first."""

    def is_gentle(_triangles: Indices, crossed: Indices) -> Mask:
        return mesh.dihedral_angles(crossed) <= THRESHOLDS.gentle_angle

    return flood_fill.breadth_first(mesh, np.array([triangle]), is_gentle, most, budget)


class Patches:
    """The smooth neighborhood of one triangle, as a graph with costs for Dijkstra's search."""

    def __init__(self, mesh: Topology, triangle: int, budget: Budget) -> None:
        self._triangles = near = smooth_neighborhood(mesh, triangle, THRESHOLDS.seed_reach, budget)
        self._vertices = mesh.triangles[near].tolist()
        row_of = {each: row for row, each in enumerate(near.tolist())}
        self._neighbors = [[row_of.get(each, 0) for each in three] for three in mesh.neighbors(near).tolist()]

        corners, (normals, areas, _) = mesh.corners(near), mesh.triangle_normals(near)
        sides = corners[:, [1, 2, 0]] - corners
        lengths = np.linalg.norm(sides, axis=2) + tolerances.TINY
        longest = lengths.max(axis=1)
        bends = mesh.dihedral_angles(mesh.sides[near].ravel()).reshape(-1, 3)
        # A face is cut into strips, which meet along their long sides, and into triangles of about one size.
        self._along_strips = np.where(
            bends <= THRESHOLDS.gentle_angle, np.minimum(longest[:, None] / lengths, THRESHOLDS.wrong_side_cost), np.inf
        )
        self._evenly = np.where(bends <= THRESHOLDS.gentle_angle, 2.0, np.inf)
        self._diagonals = lengths.argmax(axis=1).tolist()
        self._unlike = np.abs(np.log(areas / areas[0])) + np.abs(np.log(longest / longest[0]))

        along = sides[0, lengths[0].argmax()] / longest[0]
        middles = corners.mean(axis=1) - corners[0].mean(axis=0)
        self._places = np.stack([middles @ cross(normals[0], along), middles @ along], axis=1)
        self._own_size = np.array([2 * areas[0] / longest[0], longest[0]])

    def by_direction(self) -> Iterator[list[Indices]]:
        """For each of ten ways to spread, up to two new patches of triangle indices: one along a strip, one round."""
        seen: set[frozenset[int]] = set()
        for side, strip in (
            ((0, 0), THRESHOLDS.strip),
            ((0, 0), THRESHOLDS.short_strip),
            *((side, THRESHOLDS.strip) for side in _SIDES),
        ):
            is_aside = (self._places * side < -self._own_size / 2).any(axis=1)
            entering, fresh = 2 * self._unlike + THRESHOLDS.wrong_side_cost * is_aside, []
            for crossing, size in ((self._along_strips, strip), (self._evenly, THRESHOLDS.disc)):
                rows = self._dijkstra(crossing, entering, size)
                if frozenset(rows) not in seen:
                    seen.add(frozenset(rows))
                    fresh.append(self._triangles[rows])
            yield fresh

    def rows_of_quads(self) -> Iterator[Indices]:
        """The triangle indices of the four rows of quads that start at the click. A diagonal is the longest side."""
        for row in dict.fromkeys((0, self._neighbors[0][self._diagonals[0]])):
            for side in {0, 1, 2} - {self._diagonals[row]}:
                yield self._triangles[self._row_from(row, side)]

    def _row_from(self, row: int, side: int) -> list[int]:
        """Enter the clicked quad by a side of one half, and leave each quad by the opposite one."""
        rows, entrance = [], self._ends(row, side)
        for _ in range(THRESHOLDS.row_of_quads):
            half = self._neighbors[row][self._diagonals[row]]
            rows += [row, half]
            way_out = next((each for each in range(3) if entrance.isdisjoint(self._ends(half, each))), None)
            if way_out is None or self._evenly[half, way_out] == np.inf:
                break
            row, entrance = self._neighbors[half][way_out], self._ends(half, way_out)
        return list(dict.fromkeys(rows))

    def _ends(self, row: int, side: int) -> set[int]:
        return {self._vertices[row][side], self._vertices[row][(side + 1) % 3]}

    def _dijkstra(self, crossing: Array, entering: Array, size: int) -> list[int]:
        """Dijkstra's search from the click, until the rows that are taken have `size` vertices."""
        queue, taken, vertices = [(0.0, 0)], dict[int, None](), set[int]()
        while queue and len(vertices) < size:
            cost, row = heapq.heappop(queue)
            if row in taken:
                continue
            taken[row] = None
            vertices.update(self._vertices[row])
            for other, edge_cost in zip(self._neighbors[row], crossing[row].tolist()):
                if other not in taken and edge_cost < np.inf:
                    heapq.heappush(queue, (cost + edge_cost + entering[other], other))
        return list(taken)
