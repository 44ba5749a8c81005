"""Grow an edge to the round rim or the straight edge that it is part of."""

import math

import numpy as np

from ..matrices import cross
from ..mesh.topology import Topology
from ..primitives import circles
from ..values import Indices, Vector3, normalized
from .feature import Feature
from .thresholds import THRESHOLDS


def edge_at(mesh: Topology, edge: int) -> tuple[Feature, Indices]:
    """The rim that an edge is part of, or else its whole straight run; and the edges of that."""
    first, second = mesh.edges[edge]
    run = [edge]
    last = _run(mesh, first, second, run)
    first = _run(mesh, last, first, run)
    line = mesh.points[[first, last]]
    straight = Feature("EDGE", line.mean(axis=0), normalized(line[1] - line[0]), line[None])
    feature, edges = _rim(mesh, first, last, run) or (straight, run)
    return feature, np.array(edges)


def _run(mesh: Topology, start: int, end: int, edges: list[int]) -> int:
    """Go on straight from `start` past `end` as far as there are edges, which are added; return the last vertex."""
    points = mesh.points
    while True:
        near, others = mesh.edges_at(end)
        span, steps = points[end] - points[start], points[others] - points[end]
        length, lengths = np.linalg.norm(span), np.linalg.norm(steps, axis=1)
        aside = np.linalg.norm(cross(steps, span), axis=1) / length
        ahead = np.flatnonzero(
            (steps @ span > 0) & (aside <= THRESHOLDS.straight_angle * lengths + mesh.noise * (1 + lengths / length))
        )
        if not len(ahead):
            return end
        edges.append(near[ahead[0]])
        end = others[ahead[0]]


def _turns(mesh: Topology, start: int, end: int, bend: Vector3 | None = None) -> list[tuple[int, Vector3, list[int]]]:
    """The straight runs that continue `start`-`end` with a gentle turn, of about that `bend` if one is given.

    For each: its last vertex, its discrete curvature binormal (3,), and its edges.
    """
    points, found = mesh.points, []
    near, others = mesh.edges_at(end)
    span, steps = points[end] - points[start], points[others] - points[end]
    length = np.linalg.norm(span)
    gentle = steps @ span > math.cos(THRESHOLDS.gentle_angle) * length * np.linalg.norm(steps, axis=1)
    for edge, other in zip(near[gentle], others[gentle]):
        edges = [edge]
        last = _run(mesh, end, other, edges)
        step = points[last] - points[end]
        own = 2 * cross(span, step) / (length * np.linalg.norm(step) * np.linalg.norm(span + step))
        is_even = bend is None or np.linalg.norm(own - bend) < THRESHOLDS.rim_curvature * np.linalg.norm(bend)
        if (
            is_even
            and own.any()
            and 1 / THRESHOLDS.rim_step_ratio < np.linalg.norm(step) / length < THRESHOLDS.rim_step_ratio
        ):
            found.append((last, own, edges))
    return found


def _rim(mesh: Topology, first: int, second: int, run: list[int]) -> tuple[Feature, list[int]] | None:
    bends = [bend for _, bend, _ in _turns(mesh, first, second)] + [-bend for _, bend, _ in _turns(mesh, second, first)]
    for bend in bends:
        path, edges, seen = [first, second], list(run), {second}
        for sense in (1, -1):
            while path[0] != path[-1] and (turns := _turns(mesh, path[-2], path[-1], sense * bend)):
                last, _, more = turns[0]
                if last in seen:
                    break
                seen.add(last)
                path.append(last)
                edges += more
            path.reverse()
        if len(path) > THRESHOLDS.least_rim_steps and (rim := _circle(mesh, path, edges, normalized(bend))):
            return rim, edges
    return None


def _circle(mesh: Topology, path: list[int], edges: list[int], binormal: Vector3) -> Feature | None:
    points = mesh.points[list(dict.fromkeys(path))]
    axis = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][2]
    circle = circles.circle_across(points, axis)
    if circle.residual > circles.ROUNDNESS * circle.radius:
        return None
    faces = mesh.edge_triangles[edges[0]]
    normals = mesh.triangle_normals(faces[faces >= 0])[0] @ axis
    outward = max(normals, key=abs, default=0.0)  # Of the face that the rim bounds.
    sense = outward if abs(outward) > THRESHOLDS.rim_facing else axis[np.abs(binormal).argmax()]
    lines = mesh.points[mesh.edges[edges]]
    return Feature("RIM", circle.origin, axis * np.sign(sense) + 0.0, lines, circle.radius, circle.residual)
