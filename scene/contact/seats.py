"""How a part sits at one end of its hole or pin, and the motion that makes a copy sit so at another."""

import math
from dataclasses import dataclass

import numpy as np
from mathutils import Vector

from ...core import matrices, operations, tolerances
from ...core.matrices import cross, dot
from ...core.mesh.sampling import Samples
from ...core.primitives.flats import across
from ...core.recognition.bores import Bore
from ...core.values import Array, Mask, Matrix4, Points, Vector3
from ..data.evaluated import scattered
from .bodies import Body

_TRIED_PROBES, _PROBES, _SPOKES = 200, 24, 12
_PLAY = 0.05
"""In radii of the hole. Faces that are nearer than this bear on each other, but for their facets."""
_FACETS = 0.03
"""In radii. So far can the facets of a cone lie from it."""
_MOST_SETTLING = 4.0
"""In radii. A chamfer, a fillet or a shallow pocket may lie between the end of a wall and the seat."""
_LEAST_FIRST_SHARE, _LEAST_SHARE = 0.1, 0.25
"""Of the probes, so many must bear: for the part to count as seated, and for a copy to sit as the part does."""
_LEAST_FACING = 0.1
"""Cosine. A face that is steeper than this runs along the axis, and bears nothing."""


@dataclass(frozen=True, eq=False)
class Side:
    """A bore, approached along its axis from one side."""

    bore: Bore
    outward: Vector3

    def end(self, *, is_near: bool) -> Vector3:
        """The end of its wall on that side, or on the other."""
        return self.bore.ends[int(bool(self.outward @ self.bore.direction > 0) == is_near)]


@dataclass(frozen=True, eq=False)
class _Bearing:
    """Points on a face of the part that rests on the host, or is `gap` from it, in the direction `toward`."""

    probes: Points
    toward: Vector3
    gap: float
    doubt: float
    """How much of a gap facets and rounding can account for."""


class Seat:
    """The part in its own bore. A head bears on its seat, and a nut on the far face, so there may be two bearings."""

    def __init__(self, host: Body, bores: list[Bore], part: Samples) -> None:
        """`bores` are the stretches of the part's own hole or pin."""
        self._host, self._radius = host, bores[0].radius
        origin, axis = bores[0].origin, bores[0].direction
        widths = np.linalg.norm(cross(part.points - origin, axis), axis=1)
        is_wide = widths > (1 + _PLAY) * self._radius
        found = filter(None, (self._bearing(part, is_wide, toward) for toward in (-axis, axis)))
        bearings = sorted(found, key=lambda each: abs(each.gap))
        self._bearings = bearings[:1] + [each for each in bearings[1:] if abs(each.gap) < _PLAY * self._radius]

        focus = (bearings[0].probes if bearings else part.points).mean(axis=0)
        bore, end = min(
            ((bore, end) for bore in bores for end in bore.ends), key=lambda each: math.dist(each[1], focus)
        )
        outward = -bearings[0].toward if bearings else axis * math.copysign(1, (end - bore.ends.mean(axis=0)) @ axis)
        self.side = Side(bore, outward)
        self._is_near = bool((end - bore.ends.mean(axis=0)) @ outward > 0)
        """Which end of its wall the part keeps its distance from. On a pin that may be the foot."""
        self._is_closed = self._is_closed_at(self.side)

        outside = part.points[is_wide] if is_wide.any() else part.points
        outside = outside[:_TRIED_PROBES]
        distances = self._distances(outside)
        near = np.flatnonzero(distances < self._radius)[:_PROBES]
        self._feelers, self._felt = outside[near], distances[near]
        self._width = float(widths.max())
        widest = part.points[widths >= 0.9 * self._width].mean(axis=0)
        self._waist = origin + ((widest - origin) @ axis) * axis
        self._pocket = self._pocket_wall(self._waist, outward)

    def motion_to(self, side: Side) -> Matrix4 | None:
        """By the least turn, and then along the axis until the copy bears as the part does. None if it cannot."""
        start, goal = (each.end(is_near=self._is_near) for each in (self.side, side))
        turn = _least_turn(self.side.outward, side.outward)
        motion = matrices.affine(turn, goal - turn @ start)
        for count, bearing in enumerate(self._bearings):
            toward = turn @ bearing.toward
            gap = self._resting(self._gaps(matrices.mapped(motion, bearing.probes), toward), _LEAST_SHARE)
            most = (_PLAY if count else _MOST_SETTLING) * self._radius
            if gap is None or abs(gap - bearing.gap) > most:
                return None
            if not count and abs(gap - bearing.gap) > bearing.doubt:
                motion[:3, 3] += (gap - bearing.gap) * toward
        return motion

    def twisted(self, motion: Matrix4) -> Matrix4 | None:
        """The same, turned to face the wall of its pocket as the part does: a nut in its trap. None without one."""
        waist, outward = matrices.mapped(motion, self._waist), motion[:3, :3] @ self.side.outward
        if self._pocket is None or (wall := self._pocket_wall(waist, outward)) is None:
            return None
        own = motion[:3, :3] @ self._pocket
        return operations.rotation(waist, outward, math.atan2(cross(own, wall) @ outward, own @ wall)).matrix @ motion

    def mismatch(self, motion: Matrix4) -> float:
        """Where the part is near the host, how much nearer or farther a copy is: on average, and in radii."""
        if not len(self._feelers):
            return 0.0
        distances = np.minimum(self._distances(matrices.mapped(motion, self._feelers)), self._radius)
        return float(np.abs(distances - self._felt).mean()) / self._radius

    def ends_alike(self, side: Side) -> bool:
        """Whether a mouth stands for a mouth, the foot of a pin for a foot, and so on."""
        return self._is_closed_at(side) == self._is_closed

    def _is_closed_at(self, side: Side) -> bool:
        beyond = side.end(is_near=self._is_near) + (0.75 if self._is_near else -0.75) * self._radius * side.outward
        return self._host.contains(Vector(beyond.tolist()))

    def _bearing(self, part: Samples, is_wide: Mask, toward: Vector3) -> _Bearing | None:
        facing = part.normals @ toward
        rows = np.flatnonzero(is_wide & (facing > _LEAST_FACING))[:_TRIED_PROBES]
        gaps = self._gaps(part.points[rows], toward)
        gap = self._resting(gaps[np.isfinite(gaps)], _LEAST_FIRST_SHARE)
        if gap is None or abs(gap) > max(np.ptp(part.points @ toward), self._radius):
            return None
        rows = rows[np.abs(gaps - gap) <= _PLAY * self._radius]
        rows = rows[scattered(len(rows), _PROBES)]
        slope = math.tan(math.acos(min(np.median(facing[rows]), 1)))
        return _Bearing(part.points[rows], toward, gap, _FACETS * self._radius * slope + 4 * self._host.rounding)

    def _resting(self, gaps: Array, share: float) -> float | None:
        """The least gap that a share of some probes have, within the play."""
        ordered = np.sort(gaps[np.isfinite(gaps)])
        counts = np.searchsorted(ordered, ordered + _PLAY * self._radius, "right") - np.arange(len(ordered))
        firsts = np.flatnonzero(counts >= share * len(gaps))
        return float(ordered[firsts[0] + counts[firsts[0]] // 2]) if len(firsts) else None

    def _gaps(self, points: Points, toward: Vector3) -> Array:
        """How far each point can go before it meets the host. From inside, it is how far it must go back."""
        lift = 2 * _PLAY * self._radius
        starts = points - lift * toward
        gaps, normals = self._cast(starts, np.tile(toward, (len(points), 1)))
        is_inside = normals @ toward > 0
        gaps[is_inside] = -self._cast(starts[is_inside], np.tile(-toward, (is_inside.sum(), 1)))[0]
        return gaps - lift

    def _pocket_wall(self, center: Vector3, axis: Vector3) -> Vector3 | None:
        """The normal of the host's nearest wall round a point of an axis, if one is close to the part."""
        turns = np.arange(_SPOKES) * math.tau / _SPOKES
        spokes = np.c_[np.cos(turns), np.sin(turns)] @ across(axis)
        distances, normals = self._cast(np.tile(center, (_SPOKES, 1)), spokes)
        row = distances.argmin()
        return normals[row] - (normals[row] @ axis) * axis if distances[row] < 1.5 * self._width else None

    def _cast(self, starts: Points, directions: Points) -> tuple[Array, Points]:
        """How far rays go before they meet the host, and its normals there. For a miss they are infinite and zero."""
        host, cast = self._host, self._host.shape.tree.ray_cast
        rays = zip(matrices.mapped(host.inverse, starts).tolist(), (directions @ host.pose[:3, :3]).tolist())
        hits = [cast(start, direction) for start, direction in rays]
        is_hit = np.array([hit[2] is not None for hit in hits], bool)
        distances, normals = np.full(len(hits), np.inf), np.zeros((len(hits), 3))
        distances[is_hit] = [hit[3] for hit in hits if hit[2] is not None]
        normals[is_hit] = host.normals(np.array([hit[2] for hit in hits if hit[2] is not None], int))
        return distances, normals

    def _distances(self, points: Points) -> Array:
        nearest = self._host.shape.tree.find_nearest
        return np.array([nearest(point)[3] for point in matrices.mapped(self._host.inverse, points).tolist()])


def _least_turn(start: Vector3, goal: Vector3) -> Array:
    """The rotation (3, 3) from one direction to another. Holes that are parallel but for rounding count as parallel."""
    normal, cosine = cross(start, goal), float(dot(start, goal))
    sine = math.hypot(*normal)
    if sine < tolerances.SOLVED:
        if cosine > 0:
            return np.eye(3)
        normal, sine = across(start)[0], 0.0
    return operations.rotation(np.zeros(3), normal, math.atan2(sine, cosine)).linear
