"""The first contact of a body that slides along an axis, or turns about it, with triangles that stay.

The body's faces are first moved inward by a thin skin, so that surfaces which only graze never meet. Against something
that it fits tightly, the skin is as thick as that fit. The vertex, edges or face that meet first are then put back, and
give the true time.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import dot, mapped
from ..mesh import faceting
from ..mesh.sampling import TriangleSoup
from ..mesh.solids import Solid, winding_number
from ..mesh.triangles import unit_normals
from ..reference import Reference
from ..values import Array, Indices, Mask, Points, Vector3
from .box_pairs import box_pairs
from .motions import Motion, Slide, Turn
from .triangle_pairs import Meeting, crossings, first_meeting, times_of

FLOOR = -1
"""Stands for the plane z = 0 among the owners of triangles."""
_FLUSH = 3e-5
"""The skin, as a share of the body's size. An axis that is written with five digits is off by a few millionths."""
_TIGHT = 0.01
"""The thickest skin, likewise. A body that is deeper in something starts inside it."""
_MOST_BACKING = 200
"""In skins. The true faces meet before the shrunken ones by no more, unless they all but graze."""


@dataclass(frozen=True, eq=False)
class Contact:
    value: float = np.inf
    """How far the body goes: a length, or radians. It is infinite if nothing is in the way."""
    point: Vector3 | None = None
    owner: int = FLOOR
    is_tight: bool = False
    """Whether the body fits that owner tightly from the start."""
    inside: set[int] = field(default_factory=set)
    """The owners that the body is inside of from the start."""

    def or_sooner(self, other: "Contact") -> "Contact":
        return replace(min(self, other, key=lambda each: each.value), inside=self.inside | other.inside)


class Sweep:
    """One body on its way. All work is in the axis's own coordinates."""

    def __init__(self, body: Solid, axis: Reference, *, turns: bool, meter: float) -> None:
        """`meter` is the length of one, which tells a room from a block."""
        self.motion: Motion = Turn() if turns else Slide()
        self._body, self._frame, self._meter = body, axis.frame, meter
        self._points = self._inward(body.points)
        self._extent = np.array([self._points.min(axis=0), self._points.max(axis=0)])
        self._size = float(np.ptp(self._extent, axis=0).max())
        self._corners = self._points[body.triangles]
        boxes = self.motion.boxes(self._corners)
        self._box = np.r_[boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)]
        self._speed = self.motion.speed(self._points)
        self._thickest = min(_TIGHT * self._size, body.thickness / 3)
        self.allow_for(0.0)

    def allow_for(self, reach: float) -> None:
        """Take the rounding of coordinates as large as this, or as the body's own. Call it before any search."""
        reach = max(reach, float(np.abs(self._body.points).max()))
        self.noise = min(2 * tolerances.STORED * reach, tolerances.THIN * self._size)
        self._tick = self.noise / self._speed  # The time in which no point goes farther than that.
        self._skin = max(self.noise, min(_FLUSH * self._size, self._thickest))

    def _inward(self, points: Points) -> Points:
        return (points - self._frame[:3, 3]) @ self._frame[:3, :3]

    def earliest(self, centers: Points, axes: Array) -> Array:
        """The first time (n,) at which it may meet each of n cuboids, whose half `axes` (n, 3, 3) are columns."""
        halves = np.abs(self._frame[:3, :3].T @ axes).sum(axis=2) + self.noise
        return self.motion.earliest(self._box, self.motion.boxes_around(self._inward(centers), halves))

    def on_floor(self) -> Contact:
        """With the plane z = 0, from above."""
        heights = self._body.points[:, 2]
        if heights.min() < -self._skin:
            return Contact(inside={FLOOR})
        up, origin = self._frame[2, :3], self._inward(np.zeros(3))
        with np.errstate(all="ignore"):
            deep = self.motion.point_on_plane(self._points, up, origin - 2 * self._skin * up)
            deep = np.where((deep >= 0) & (deep * self._speed < 1e12 * self.noise), deep, np.inf)
            root, row = np.unravel_index(deep.argmin(), deep.shape)
            if np.isinf(deep[root, row]):
                return Contact()
            time = float(self.motion.point_on_plane(self._points[row], up, origin)[root])
        time = time if 0 <= time <= deep[root, row] else 0.0
        return Contact(time, mapped(self._frame, self.motion.moved(self._points[[row]], np.array([time]))[0]))

    def first_contact(self, obstacles: TriangleSoup, owners: Indices, limit: float = np.inf) -> Contact:
        """With triangles that face outward, each of one of the `owners` (t,), which are in order; before `limit`."""
        fixed = self._inward(obstacles.points)[obstacles.triangles]
        offsets, is_lifted = self._lifted_offsets(fixed)
        boxes = self.motion.boxes(fixed)
        times = self.motion.earliest(self._box, boxes)
        is_counted = times <= limit
        if isinstance(self.motion, Turn):
            is_counted[is_counted] = ~self.motion.idle(fixed[is_counted], self.noise)

        near = np.flatnonzero(times == 0)
        crossed = near[self._crossed(self._shrunken(self._skin * offsets), fixed[near])]
        skins, inside = np.full(len(fixed), self._skin), set()
        for owner in np.unique(owners[crossed]).tolist():
            is_own, own_crossed = owners == owner, crossed[owners[crossed] == owner]
            if skin := self._skin_that_fits(offsets, fixed[own_crossed], fixed[near[is_own[near]]]):
                skins[is_own] = skin
            elif len(deep := self._deeply_crossed(offsets, fixed[own_crossed[is_counted[own_crossed]]])):
                is_counted[is_own] &= self._still_stops(fixed[is_own], deep)
                inside.add(owner)
        for owner, has_walls in self._enclosing(offsets, obstacles, fixed, owners, float(skins.max())).items():
            is_counted[owners == owner] &= has_walls
            inside.add(owner)

        found = Contact(inside=inside)
        for skin in np.unique(skins[is_counted]).tolist():
            rows = np.flatnonzero(is_counted & (skins == skin))
            if first := self._first_meeting(skin * offsets, fixed[rows], boxes[rows], min(limit, found.value)):
                met, own, other = first
                time = self._true_time(met, self._corners[own], fixed[rows[other]], skin, is_lifted)
                point, owner = mapped(self._frame, met.point), int(owners[rows[other]])
                found = found.or_sooner(Contact(time, point, owner, is_tight=skin > self._skin))
        return found

    def _first_meeting(
        self, offsets: Points, fixed: Array, boxes: Array, limit: float
    ) -> tuple[Meeting, int, int] | None:
        """Of the shrunken body, with its triangle and the fixed one. It is a little later than the true one."""
        rows = np.flatnonzero(~self._is_idle)
        moving = self._shrunken(offsets)[rows]
        end = min(limit + 2 * np.abs(offsets).max() / self._speed, self.motion.period)
        found = None

        def horizon() -> float:
            return found[0].time - self._tick / 2 if found else end

        for own, other, times in box_pairs(self.motion, self.motion.boxes(moving), boxes, horizon):
            start = np.maximum(times - self._tick, 0)
            if met := first_meeting(self.motion, moving[own], fixed[other], start, horizon()):
                found = met, int(rows[own[met.pair]]), int(other[met.pair])
        return found

    def _true_time(self, met: Meeting, moving: Array, fixed: Array, skin: float, is_lifted: bool) -> float:
        """When the same elements meet as they really are. A flat sheet stays a rounding short, to keep its side."""
        speed = self.motion.speed(met.point)
        delays = times_of(self.motion, met, self.motion.moved(moving, np.full(3, met.time)), fixed)
        delays = delays[(delays <= skin / speed) & (delays >= -_MOST_BACKING * skin / speed)]
        time = met.time + (float(delays.max()) if len(delays) else -skin / speed)
        if self._body.is_flat.any() and not is_lifted:
            time -= self.noise / speed
        return time if time > self._tick else 0.0

    @cached_property
    def _is_idle(self) -> Mask:
        """Which of the body's triangles are left out. The border of a sheet leads, so there none is."""
        is_idle = self.motion.idle(self._corners, self.noise)
        return is_idle & ~(self._body.is_open.any(axis=1) if isinstance(self.motion, Turn) else self._body.is_in_sheet)

    @cached_property
    def _offsets(self) -> Points:
        return self._body.inward(self._body.normals * ~self._body.is_flat[:, None]) @ self._frame[:3, :3]

    def _lifted_offsets(self, fixed: Array) -> tuple[Points, bool]:
        """Where a skin of 1 takes each vertex; and whether a flat sheet, which has no inside, is lifted off another."""
        body, offsets, is_lifted = self._body, self._offsets.copy(), False
        for component in np.unique(body.component[body.is_flat])[:100].tolist():
            own = np.flatnonzero(body.component == component)
            normal = body.normals[own[np.abs(body.normals[own]).sum(axis=1).argmax()]] @ self._frame[:3, :3]
            is_level = (np.abs((fixed - self._points[component]) @ normal) <= self.noise / 2).all(axis=1)
            if side := np.sign(unit_normals(fixed[is_level]).sum(axis=0) @ normal):
                offsets[np.unique(body.triangles[own])] += side * normal
                is_lifted = True
        return offsets, is_lifted

    def _shrunken(self, offsets: Points) -> Array:
        return (self._points + offsets).take(self._body.triangles, axis=0)

    @staticmethod
    def _crossed(moving: Array, fixed: Array) -> Mask:
        """Which fixed triangles are crossed before anything has moved."""
        found, still = np.zeros(len(fixed), bool), Slide()
        if len(fixed):
            for own, other, _ in box_pairs(still, still.boxes(moving), still.boxes(fixed), lambda: tolerances.TINY):
                found[other[crossings(moving[own], fixed[other])]] = True
        return found

    def _skin_that_fits(self, offsets: Points, crossed: Array, near: Array) -> float | None:
        """One that frees the body from an obstacle that it crosses, with some to spare; None if it is in too deep."""
        skin = self._skin
        while (skin := 2 * skin) < self._thickest:
            shrunken = self._shrunken(skin * offsets)
            crossed = crossed[self._crossed(shrunken, crossed)]
            if not len(crossed):
                crossed = near[self._crossed(shrunken, near)]
            if not len(crossed):
                return 1.25 * skin
        return None

    def _deeply_crossed(self, offsets: Points, crossed: Array) -> Array:
        """Of triangles that no skin frees it from, those that are not just a coarse hole round its own round wall."""
        if isinstance(self.motion, Slide):
            return crossed
        return crossed[self._crossed(self._shrunken(self._skin * offsets)[~self._is_idle], crossed)]

    def _enclosing(
        self, offsets: Points, obstacles: TriangleSoup, fixed: Array, owners: Indices, skin: float
    ) -> dict[int, bool]:
        """The owners that it holds or that hold it, rooms aside; and whether there is space to go as far as a wall."""
        starts = np.flatnonzero(np.diff(owners, prepend=-1))
        flat = fixed.reshape(-1, 3)
        lows, highs = np.minimum.reduceat(flat, 3 * starts), np.maximum.reduceat(flat, 3 * starts)
        holds = ((lows <= self._extent[0] + 2 * skin) & (highs >= self._extent[1] - 2 * skin)).all(axis=1)
        is_held = ((lows > self._extent[0]) & (highs < self._extent[1])).all(axis=1)
        found = {}
        for at in np.flatnonzero(holds | is_held).tolist():
            owner = int(owners[starts[at]])
            is_own, shrunken = owners == owner, self._shrunken(skin * offsets)
            outer, inner = (fixed[is_own], shrunken) if holds[at] else (shrunken, fixed[is_own])
            if abs(winding_number(outer, inner[0].mean(axis=0)) - 1) > 0.01:
                continue
            shell = Solid(TriangleSoup(obstacles.points, obstacles.triangles[is_own]).compact())
            if not faceting.is_room(shell, self._body, self._meter):
                found[owner] = faceting.has_space(shell, self._body)
        return found

    def _still_stops(self, corners: Array, crossed: Array) -> Mask:
        """Of something that the body is sunk into, the triangles that rise from there and face it, as a wall does."""
        middles, found = corners.mean(axis=1), np.ones(len(corners), bool)
        for plane in crossed[:: len(crossed) // 20 + 1]:
            found &= ((corners - plane[0]) @ unit_normals(plane[None])[0]).max(axis=1) > 4 * self.noise
        ways = self.motion.moved(middles, np.full(len(middles), tolerances.THIN)) - middles
        return found & (dot(unit_normals(corners), ways) < -0.01 * np.linalg.norm(ways, axis=1))
