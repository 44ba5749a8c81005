"""Grow an edge or a triangle to the straight edge, round rim, flat region or round wall that it is part of."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import matrices, tolerances
from ..matrices import cross
from ..values import Array, Mask, Matrix4, Points, Rows, Vector3, normalized
from . import rounds
from .topology import Topology

SHARP = math.radians(20)
"""From this bend on, the mouse finds an edge. Below it, it finds the surface."""
_STRAIGHT = math.radians(0.05)
_GENTLE = math.radians(50)
"""Round things bend by less than this at each step, so they have eight sides or more."""
_ROUND = 3e-3
"""How far from a circle its points may be, by its radius. A Bézier circle is within this."""
_EVEN = 0.2
"""How much the curvature of a rim may vary from step to step."""
_UNEVEN_STEPS = 4
"""Neighboring steps of a rim differ in length by less than this factor."""
_LEAST_STEPS = 4
"""Any three points lie on a circle, and so do a trapezoid's four."""
_PATCH_VERTICES, _PATCH_FACETS = 10, 16
_MOST_FOR_CENTERS = 100_000
_PIECE = 4096
"""So many triangles stay in the processor's cache while they are measured."""


@dataclass(frozen=True, eq=False)
class Feature:
    """A part of a model, and the axis or plane that it gives."""

    kind: str
    """EDGE, RIM, FLAT or WALL."""
    origin: Vector3
    direction: Vector3
    lines: Array
    """Its outline, (n, 2, 3). An EDGE has one line, from end to end."""
    radius: float = 0.0
    residual: float = 0.0

    def placed(self, similarity: Matrix4) -> "Feature":
        """The same feature after a matrix that keeps shapes."""
        scale = matrices.even_scale(similarity)
        origin, lines = matrices.mapped(similarity, self.origin), matrices.mapped(similarity, self.lines)
        direction = normalized(similarity[:3, :3] @ self.direction)
        if self.kind in ("EDGE", "WALL") and direction[np.abs(direction).argmax()] < 0:  # These have no outside.
            direction, lines = 0.0 - direction, lines[:, ::-1]
        return Feature(self.kind, origin, direction, lines, self.radius * scale, self.residual * scale)


class Features:
    """The features of one mesh, each found when it is first asked for."""

    def __init__(self, mesh: Topology) -> None:
        self.mesh = mesh
        self._found: list[Feature] = []
        self._of_edge, self._of_triangle = np.full(len(mesh.edges), -1), np.full(len(mesh.triangles), -1)

    def at_edge(self, edge: int) -> Feature:
        """The rim that an edge is part of, or else its whole straight run."""
        if self._of_edge[edge] < 0:
            first, second = self.mesh.edges[edge]
            edges = [edge]
            last = self._run(first, second, edges)
            ends = self._run(last, first, edges), last
            line = self.mesh.points[list(ends)]
            straight = Feature("EDGE", line.mean(axis=0), normalized(line[1] - line[0]), line[None])
            self._remember(self._of_edge, *(self._rim(*ends, edges) or (straight, edges)))
        return self._found[self._of_edge[edge]]

    def at_triangle(self, triangle: int) -> Feature:
        """The round wall that a triangle is part of, or else its flat region."""
        if self._of_triangle[triangle] < 0:
            facet = self._facet(triangle)
            self._remember(self._of_triangle, *(self._wall(facet) or (self._flat(facet), facet)))
        return self._found[self._of_triangle[triangle]]

    def _remember(self, owners: Rows, feature: Feature, members: Rows | list[int]) -> None:
        owners[members] = len(self._found)
        self._found.append(feature)

    def _run(self, start: int, end: int, edges: list[int]) -> int:
        """Go on straight from `start` past `end` as far as there are edges, which are added; return the last vertex."""
        points = self.mesh.points
        while True:
            near, others = self.mesh.edges_at(end)
            span, steps = points[end] - points[start], points[others] - points[end]
            length, lengths = np.linalg.norm(span), np.linalg.norm(steps, axis=1)
            aside = np.linalg.norm(cross(steps, span), axis=1) / length
            ahead = np.flatnonzero(
                (steps @ span > 0) & (aside <= _STRAIGHT * lengths + self.mesh.noise * (1 + lengths / length))
            )
            if not len(ahead):
                return end
            edges.append(near[ahead[0]])
            end = others[ahead[0]]

    def _turns(self, start: int, end: int, bend: Vector3 | None = None) -> list[tuple[int, Vector3, list[int]]]:
        """The runs that turn gently from `start`-`end`, with about that `bend` if one is given.

        For each: its last vertex, its bend (the binormal times the curvature), and its edges.
        """
        points, found = self.mesh.points, []
        near, others = self.mesh.edges_at(end)
        span, steps = points[end] - points[start], points[others] - points[end]
        length = np.linalg.norm(span)
        gentle = steps @ span > math.cos(_GENTLE) * length * np.linalg.norm(steps, axis=1)
        for edge, other in zip(near[gentle], others[gentle]):
            edges = [edge]
            last = self._run(end, other, edges)
            step = points[last] - points[end]
            own = 2 * cross(span, step) / (length * np.linalg.norm(step) * np.linalg.norm(span + step))
            is_even = bend is None or np.linalg.norm(own - bend) < _EVEN * np.linalg.norm(bend)
            if is_even and own.any() and 1 / _UNEVEN_STEPS < np.linalg.norm(step) / length < _UNEVEN_STEPS:
                found.append((last, own, edges))
        return found

    def _rim(self, first: int, second: int, run: list[int]) -> tuple[Feature, list[int]] | None:
        bends = [bend for _, bend, _ in self._turns(first, second)] + [
            -bend for _, bend, _ in self._turns(second, first)
        ]
        for bend in bends:
            path, edges, seen = [first, second], list(run), {second}
            for sense in (1, -1):
                while path[0] != path[-1] and (turns := self._turns(path[-2], path[-1], sense * bend)):
                    last, _, more = turns[0]
                    if last in seen:
                        break
                    seen.add(last)
                    path.append(last)
                    edges += more
                path.reverse()
            if len(path) > _LEAST_STEPS and (rim := self._circle(path, edges, normalized(bend))):
                return rim, edges
        return None

    def _circle(self, path: list[int], edges: list[int], binormal: Vector3) -> Feature | None:
        points = self.mesh.points[list(dict.fromkeys(path))]
        middle = points.mean(axis=0)
        axis = np.linalg.svd(points - middle, full_matrices=False)[2][2]
        circle = rounds.refined(rounds.guessed(points - middle, axis), points - middle, tilts=False)
        residual = math.hypot(circle.residual, ((points - middle) @ axis).std())
        if residual > _ROUND * circle.radius:
            return None
        faces = self.mesh.beside[edges[0]]
        normals = self.mesh.facets(faces[faces >= 0])[0] @ axis
        outward = max(normals, key=abs, default=0.0)  # Of the face that the rim bounds.
        sense = outward if abs(outward) > _EVEN else axis[np.abs(binormal).argmax()]
        lines = self.mesh.points[self.mesh.edges[edges]]
        return Feature(
            "RIM", middle + circle.center, axis * np.sign(sense) + 0.0, lines, float(circle.radius), residual
        )

    def _facet(self, triangle: int) -> Rows:
        """The triangles that are joined to one within its plane."""
        seed = np.array([triangle])
        normal, _, doubt = self.mesh.facets(seed)

        def is_level(triangles: Rows, _crossed: Rows) -> Mask:
            normals, _, doubts = self.mesh.facets(triangles)
            return np.linalg.norm(normals - normal, axis=1) <= _STRAIGHT + min(doubt[0], SHARP / 10) + doubts

        return self.mesh.grown(seed, is_level)

    def _flat(self, facet: Rows) -> Feature:
        mesh, moment, normal, area = self.mesh, np.zeros(3), np.zeros(3), 0.0
        for piece in np.array_split(facet, len(facet) // _PIECE + 1):
            normals, areas, _ = mesh.facets(piece)
            moment += np.tensordot(areas, mesh.corners(piece), 1).mean(axis=0)
            normal += areas @ normals
            area += areas.sum()
        return Feature(
            "FLAT",
            moment / area,
            normalized(normal) if normal.any() else np.eye(3)[2],
            mesh.points[mesh.edges[mesh.border(facet)]],
        )

    def _wall(self, facet: Rows) -> tuple[Feature, Rows] | None:
        mesh, facets = self.mesh, self._patch(facet)
        if not facets:
            return None
        patch = np.concatenate(facets)
        points = mesh.points[np.unique(mesh.triangles[patch])]
        middle = points.mean(axis=0)
        normals = mesh.facets(np.array([each[0] for each in facets]))[0]
        axis = np.linalg.svd(normals - normals.mean(axis=0))[2][2]  # A wall's normals all lean alike from its axis.
        wall = rounds.guessed(points - middle, axis, drafts=True)
        size = np.ptp(points, axis=0).max()
        if wall.residual < size * _ROUND:
            wall = rounds.refined(wall, points - middle, drafts=True)
        slack = 4 * mesh.noise + _ROUND / 30 * min(size, abs(wall.radius))
        if wall.residual > slack / 2:
            return None

        def is_on_it(triangles: Rows, crossed: Rows) -> Mask:
            misses = np.abs(wall.misses(mesh.corners(triangles) - middle)).max(axis=1, initial=0)
            return (misses <= slack + _ROUND * abs(wall.radius)) & (mesh.bends(crossed) <= _GENTLE)

        triangles = mesh.grown(patch, is_on_it)
        points = mesh.points[np.unique(mesh.triangles[triangles])] - middle
        wall = rounds.refined(wall, points[:: len(points) // 2000 + 1], drafts=True)
        heights = wall.measure(points)[0]
        level = (heights.min() + heights.max()) / 2
        lines = mesh.points[mesh.edges[mesh.border(triangles)]]
        radius = float(wall.radius + wall.draft * level)
        return Feature(
            "WALL", middle + wall.center + level * wall.axis, wall.axis, lines, radius, wall.residual
        ), triangles

    def _patch(self, facet: Rows) -> list[Rows]:
        """Enough facets round one to fit a cone to, joined where they bend least for the length of their edge."""
        mesh, facets = self.mesh, [facet]
        while len(facets) < _PATCH_FACETS:
            patch = np.concatenate(facets)
            if len(facets) >= _LEAST_STEPS and len(np.unique(mesh.triangles[patch])) >= _PATCH_VERTICES:
                return facets
            edges = mesh.border(patch)
            bends = mesh.bends(edges)
            edges, bends = edges[bends <= _GENTLE], bends[bends <= _GENTLE]
            if not len(edges):
                break
            lengths = np.linalg.norm(np.subtract(*mesh.points[mesh.edges[edges].T]), axis=1)
            pair = mesh.beside[edges[(bends / np.sqrt(lengths + mesh.noise)).argmin()]]
            facets.append(self._facet(pair[~np.isin(pair, patch)][0]))
        return []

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
        gentle = (cosines > math.cos(_GENTLE)) & (cosines < math.cos(_STRAIGHT))
        toward = cross(squares[0] * b - squares[1] * a, normals)[gentle] / (
            2 * (normals[gentle] ** 2).sum(axis=1, keepdims=True)
        )
        return mesh.points[hubs[pairs[gentle, 0]]] + toward, edges[pairs[gentle, 0]]
