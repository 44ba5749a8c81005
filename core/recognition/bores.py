"""All round holes and pins of a mesh at once, found by the sharp rims at which their walls end."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..mesh.components import connected_components
from ..mesh.topology import Topology
from ..primitives.circles import ROUNDNESS
from ..reference import Reference
from ..values import Array, Indices, Mask, Points, Vector3
from .recognizer import meetings
from .thresholds import THRESHOLDS

_LIKE = 0.01
"""Radii that differ by less than this share are the same. So are axes that are less than five times that apart."""
_WALL, _FLAT = 0.1, 0.95
"""Of a face's normal, at most this much is along the axis if it is a wall, and at least this much if it is flat."""
_LEAST_SIDES, _LONGEST_CHAMFER = 8, 1.5


@dataclass(frozen=True, eq=False)
class End:
    """One end of a round wall."""

    center: Vector3
    direction: Vector3
    """Along the axis, away from the wall."""
    radius: float
    is_hole: bool
    is_open: bool
    """A hole's mouth or a pin's tip, rather than the bottom of one or the foot of the other."""
    seat: Vector3
    """The center; or beyond a chamfer, that of the face there."""
    is_recessed: bool
    """Whether a wider wall goes on beyond it, as in a counterbore."""

    def is_on(self, origin: Vector3, direction: Vector3) -> bool:
        """Whether a line is its axis."""
        return bool(_are_on(self.center, self.direction, origin, direction, self.radius))


@dataclass(frozen=True, eq=False)
class Bore:
    """A round wall, by the end that is of interest."""

    end: End
    depth: float


def _are_on(centers: Array, axes: Array, origin: Vector3, direction: Vector3, radius: float) -> Mask:
    aside = np.linalg.norm(cross(centers - origin, direction), axis=-1)
    return (aside < 5 * _LIKE * radius) & (np.abs(axes @ direction) > 1 - _LIKE / 10)


def _loops(mesh: Topology) -> tuple[Indices, Indices, Mask]:
    """The sharp edges that go on gently for long enough to be a rim, sorted by their run; and where each run starts.

    Also which vertices are its corners. A Boolean leaves others on the chords, and those are not on the circle.
    """
    real = np.flatnonzero(mesh.is_real & (mesh.edge_triangles[:, 0] != mesh.edge_triangles[:, 1]))
    sharp = real[mesh.dihedral_angles(real) >= THRESHOLDS.sharp_angle]
    hubs, first, second = meetings(mesh, sharp)
    a, b = (mesh.points[mesh.edges[each].sum(axis=1) - hubs] - mesh.points[hubs] for each in (first, second))
    lengths = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
    is_gentle = -(a * b).sum(axis=1) > math.cos(THRESHOLDS.gentle_angle) * lengths
    aside = np.linalg.norm(cross(a, b), axis=1) - mesh.noise * np.linalg.norm(a - b, axis=1)
    is_corner = np.zeros(len(mesh.points), bool)
    is_corner[hubs[is_gentle & (aside > THRESHOLDS.straight_angle * lengths)]] = True
    runs = connected_components(len(mesh.edges), np.minimum(first, second), np.maximum(first, second), is_gentle)[sharp]
    is_long = np.bincount(runs, is_corner[mesh.edges[sharp]].mean(axis=1), minlength=1)[runs] >= _LEAST_SIDES
    order = np.argsort(runs[is_long], kind="stable")
    return sharp[is_long][order], np.flatnonzero(np.diff(runs[is_long][order], prepend=-1)), is_corner


def _rims(mesh: Topology, edges: Indices, starts: Indices, is_corner: Mask) -> tuple[Points, Points, Array, Indices]:
    """The center, the axis, the radius and one edge of each whole circle of sharp edges, by an algebraic fit."""
    counts = np.diff(starts, append=len(edges))
    rows, lines = np.repeat(np.arange(len(starts)), counts), mesh.points[mesh.edges[edges]]
    weights = is_corner[mesh.edges[edges]].astype(float)

    def mean(values: Array) -> Array:
        sums: Array = np.add.reduceat(np.einsum("nk,nk...->n...", weights, values), starts)
        return (sums.T / np.bincount(rows, weights.sum(axis=1))).T

    middles = mean(lines)
    spokes = lines - middles[rows, None]
    scatter = mean(spokes[..., :, None] * spokes[..., None, :])
    sizes, vectors = np.linalg.eigh(scatter)
    moments = np.einsum("nij,ni->nj", vectors, mean(spokes * (spokes**2).sum(axis=2, keepdims=True)))
    shifts = np.einsum("nij,nj->ni", vectors[..., 1:], moments[:, 1:] / (2 * sizes[:, 1:] + tolerances.TINY))
    reaches = np.linalg.norm(spokes - shifts[rows, None], axis=2)
    radii = mean(reaches)
    misses = np.sqrt(mean((reaches - radii[rows, None]) ** 2) + np.abs(sizes[:, 0]))
    lengths = np.bincount(rows, np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1))
    is_circle = (misses < ROUNDNESS * radii) & (np.abs(lengths - math.tau * radii) < 0.04 * math.tau * radii)
    return (middles + shifts)[is_circle], vectors[is_circle, :, 0], radii[is_circle], edges[starts][is_circle]


def wall_ends(mesh: Topology) -> list[End]:
    """Every rim that has a round wall on one side."""
    loops, starts, is_corner = _loops(mesh)
    if not len(loops):
        return []
    centers, axes, radii, edges = _rims(mesh, loops, starts, is_corner)
    triangles = mesh.edge_triangles[edges]
    normals = mesh.triangle_normals(triangles.ravel())[0].reshape(-1, 2, 3)
    on_rim = mesh.points[mesh.edges[edges]].mean(axis=1)
    away = mesh.corners(triangles.ravel()).mean(axis=1).reshape(-1, 2, 3) - on_rim[:, None]
    slopes, found = np.abs(np.einsum("nki,ni->nk", normals, axes)), []
    for row in np.flatnonzero((slopes.min(axis=1) < _WALL) & (slopes.max(axis=1) > _WALL)).tolist():
        wall, center, radius = int(slopes[row].argmin()), centers[row], float(radii[row])
        direction = -axes[row] * np.sign(away[row, wall] @ axes[row])
        heights = (centers - center) @ direction
        is_beyond = _are_on(centers, axes, center, direction, radius) & (heights > _LIKE * radius)
        height = heights[is_beyond].min(initial=np.inf)
        is_chamfered = slopes[row].max() < _FLAT and height < _LONGEST_CHAMFER * radius
        height = height if is_chamfered else 0.0
        found.append(
            End(
                center,
                direction,
                radius,
                is_hole=bool(normals[row, wall] @ (on_rim[row] - center) < 0),
                is_open=bool(normals[row, 1 - wall] @ direction > 0),
                seat=center + height * direction,
                is_recessed=bool((is_beyond & (heights > height + _LIKE * radius) & (radii > 1.1 * radius)).any()),
            )
        )
    return found


def end_at(ends: list[End], axis: Reference, radius: float, head: Vector3) -> End | None:
    """The end that a picked rim or wall stands for. Of a wall's two, that is the one nearer to the part's `head`."""
    coaxial = [end for end in ends if end.is_on(axis.origin, axis.direction)]
    chosen = [end for end in coaxial if abs(end.radius - radius) < _LIKE * radius] or coaxial
    far = [min(math.dist(end.center, axis.origin), math.dist(end.seat, axis.origin)) for end in chosen]
    nearest = [end for end, each in zip(chosen, far) if each < min(far) + 5 * _LIKE * end.radius]
    return min(nearest, key=lambda end: (not end.is_open, math.dist(end.seat, head)), default=None)


def like_bores(ends: list[End], first: End, middle: Vector3) -> list[Bore]:
    """Each other bore of the kind and radius of `first`, by the end that is most like that.

    That is the one in a counterbore if the first is; else that which faces the same way; else that which faces toward
    or away from the `middle` of the part as the first does.
    """
    ends = [end for end in ends if end.is_hole == first.is_hole and abs(end.radius / first.radius - 1) < _LIKE]
    centers, directions = np.array([(end.center, end.direction) for end in ends]).swapaxes(0, 1)

    def likeness(end: End) -> tuple[bool, float, float]:
        outward = np.sign((end.center - middle) @ end.direction) * ((first.center - middle) @ first.direction)
        return first.is_recessed and end.is_recessed, round(float(end.direction @ first.direction), 1), outward

    found, seen = [], set()
    for row, end in enumerate(ends):
        depths = (end.center - centers) @ end.direction
        is_behind = _are_on(centers, directions, end.center, end.direction, end.radius) & (depths > 0)
        behind = np.flatnonzero(is_behind & (directions @ end.direction < 0))
        other = int(behind[depths[behind].argmin()]) if len(behind) else row
        pair, depth = (end, ends[other]), float(depths[other]) or end.radius
        fitting = [each for each in pair if each.is_open == first.is_open]
        if fitting and first not in pair and row not in seen:
            found.append(Bore(max(fitting, key=likeness), depth))
        seen.add(other)
    return found
