"""The first contact of a body that slides along an axis, or turns about it, with triangles that stay.

Pairs of boxes from two trees are taken soonest first, and dropped once they cannot beat the best contact so far. The
body's faces are first moved inward by rounding's worth, so that surfaces which only graze never meet.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import mapped
from ..mesh.box_tree import BoxTree
from ..mesh.sampling import TriangleSoup
from ..mesh.solids import Solid, winding_number
from ..mesh.triangles import unit_normals
from ..reference import Reference
from ..values import Array, Indices, Mask, Points, Vector3
from .motions import Motion, Slide, Turn
from .triangle_pairs import Meeting, crossings, first_meeting

FLOOR = -1
"""Stands for the plane z = 0 among the owners of triangles."""
_FIRST_BATCH, _BATCH = 256, 6000
_MOST_BACKING = 200
"""In roundings. The true faces meet before the shrunken ones by no more, unless they all but graze."""
_ROOM = 3
"""What encloses the body, and is so many times its size every way, is a room: its walls count from inside."""


@dataclass(frozen=True, eq=False)
class Contact:
    value: float = np.inf
    """How far the body goes: a length, or radians. It is infinite if nothing is in the way."""
    point: Vector3 | None = None
    owner: int = FLOOR
    inside: set[int] = field(default_factory=set)
    """The owners that the body is inside of from the start."""

    def or_sooner(self, other: "Contact") -> "Contact":
        first = min(self, other, key=lambda each: each.value)
        return Contact(first.value, first.point, first.owner, self.inside | other.inside)


class Sweep:
    """One body on its way. All work is in the axis's own coordinates."""

    def __init__(self, body: Solid, axis: Reference, *, turns: bool) -> None:
        self.motion: Motion = Turn() if turns else Slide()
        self._body, self._frame = body, axis.frame
        self._points = self._inward(body.points)
        self._extent = np.array([self._points.min(axis=0), self._points.max(axis=0)])
        self._corners = self._points[body.triangles]
        boxes = self.motion.boxes(self._corners)
        self._box = np.r_[boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)]
        self._speed = self.motion.speed(self._points)
        self.allow_for(0.0)

    def allow_for(self, reach: float) -> None:
        """Take the rounding of coordinates as large as this, or as the body's own. Call it before any search."""
        reach = max(reach, float(np.abs(self._body.points).max()))
        self.noise = min(2 * tolerances.STORED * reach, tolerances.THIN * float(np.ptp(self._extent, axis=0).max()))
        self._tick = self.noise / self._speed  # The time in which no point goes farther than that.

    def _inward(self, points: Points) -> Points:
        return (points - self._frame[:3, 3]) @ self._frame[:3, :3]

    def earliest(self, centers: Points, axes: Array) -> Array:
        """The first time (n,) at which it may meet each of n cuboids, whose half `axes` (n, 3, 3) are columns."""
        halves = np.abs(self._frame[:3, :3].T @ axes).sum(axis=2) + self.noise
        return self.motion.earliest(self._box, self.motion.boxes_around(self._inward(centers), halves))

    def on_floor(self) -> Contact:
        """With the plane z = 0, from above."""
        heights = self._body.points[:, 2]
        if heights.min() < -self.noise:
            return Contact(inside={FLOOR})
        up, origin = self._frame[2, :3], self._inward(np.zeros(3))
        with np.errstate(all="ignore"):
            deep = self.motion.point_on_plane(self._points, up, origin - 2 * self.noise * up)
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
        shrunken, is_lifted = self._shrunken(fixed)
        boxes = self.motion.boxes(fixed)
        times = self.motion.earliest(self._box, boxes)
        is_counted = times < limit
        if isinstance(self.motion, Turn):
            is_counted[is_counted] = ~self.motion.idle(fixed[is_counted], self.noise)
        inside = self._enclosing(shrunken, fixed, owners, is_counted)
        crossed = self._crossed(shrunken, fixed, boxes, is_counted & (times == 0))
        for owner in np.unique(owners[crossed]).tolist():
            own = np.flatnonzero(owners == owner)
            is_counted[own] &= self._still_stops(fixed[own], fixed[crossed[owners[crossed] == owner]])
            inside.add(owner)
        rows, moving = np.flatnonzero(is_counted), np.flatnonzero(~self._is_idle)
        best, pair = None, (0, 0)
        horizon = [min(limit, self.motion.period)]
        for own, other, start in self._pairs(self.motion.boxes(shrunken[moving]), boxes[rows], horizon):
            if met := first_meeting(self.motion, shrunken[moving[own]], fixed[rows[other]], start, horizon[0]):
                best, pair = met, (moving[own[met.pair]], rows[other[met.pair]])
                horizon[0] = met.time - self._tick / 2
        if best is None:
            return Contact(inside=inside)
        time = self._true_time(best, self._corners[pair[0]], fixed[pair[1]], is_lifted)
        return Contact(time, mapped(self._frame, best.point), int(owners[pair[1]]), inside)

    def _true_time(self, met: Meeting, moving: Array, fixed: Array, is_lifted: bool) -> float:
        """When the two triangles meet as they really are. A flat sheet stays a rounding short, to keep its side."""
        window = min(_MOST_BACKING * self._tick, np.pi)
        before = self.motion.moved(moving, np.full(3, met.time - window))
        true = first_meeting(self.motion, before[None], fixed[None], np.zeros(1), window + self._tick)
        time = met.time - window + true.time if true else met.time - self._tick
        time -= self.noise / self.motion.speed(met.point) * (self._body.is_flat.any() and not is_lifted)
        return time if time > self._tick else 0.0

    @cached_property
    def _is_idle(self) -> Mask:
        """Which of the body's triangles are left out. The border of a sheet leads, so there none is."""
        is_idle = self.motion.idle(self._corners, self.noise)
        return is_idle & ~(self._body.is_open.any(axis=1) if isinstance(self.motion, Turn) else self._body.is_in_sheet)

    @cached_property
    def _offsets(self) -> Points:
        return self._body.inward(self._body.normals * ~self._body.is_flat[:, None]) @ self._frame[:3, :3]

    def _shrunken(self, fixed: Array) -> tuple[Array, bool]:
        """The body's triangles, moved inward; and whether a flat sheet, which has no inside, was lifted off another."""
        body, offsets, is_lifted = self._body, self._offsets.copy(), False
        for component in np.unique(body.component[body.is_flat])[:100].tolist():
            own = np.flatnonzero(body.component == component)
            normal = body.normals[own[np.abs(body.normals[own]).sum(axis=1).argmax()]] @ self._frame[:3, :3]
            is_level = (np.abs((fixed - self._points[component]) @ normal) <= self.noise / 2).all(axis=1)
            if side := np.sign(unit_normals(fixed[is_level]).sum(axis=0) @ normal):
                offsets[np.unique(body.triangles[own])] += side * normal
                is_lifted = True
        return (self._points + self.noise * offsets)[body.triangles], is_lifted

    def _enclosing(self, shrunken: Array, fixed: Array, owners: Indices, is_counted: Mask) -> set[int]:
        """The owners that hold the whole body, or that it holds. Unless they are rooms, they count no longer."""
        starts = np.flatnonzero(np.diff(owners, prepend=-1))
        flat, found = fixed.reshape(-1, 3), set()
        lows, highs = np.minimum.reduceat(flat, 3 * starts), np.maximum.reduceat(flat, 3 * starts)
        holds = ((lows <= self._extent[0] + self.noise) & (highs >= self._extent[1] - self.noise)).all(axis=1)
        is_held = ((lows > self._extent[0]) & (highs < self._extent[1])).all(axis=1)
        for at in np.flatnonzero(holds | is_held).tolist():
            own = slice(starts[at], starts[at + 1] if at + 1 < len(starts) else None)
            around, point = (
                (fixed[own], shrunken[0].mean(axis=0)) if holds[at] else (shrunken, fixed[own][0].mean(axis=0))
            )
            if abs(winding_number(around, point) - 1) < 0.01:
                found.add(int(owners[starts[at]]))
                is_counted[own] &= (highs[at] - lows[at] > _ROOM * np.ptp(self._extent, axis=0)).all()
        return found

    def _crossed(self, shrunken: Array, fixed: Array, boxes: Array, is_near: Mask) -> Indices:
        """The fixed triangles that the body crosses before it has moved."""
        rows, found = np.flatnonzero(is_near), [np.empty(0, int)]
        moving = shrunken[~self._is_idle] if isinstance(self.motion, Turn) else shrunken
        for own, other, _ in (
            self._pairs(self.motion.boxes(moving), boxes[rows], [tolerances.TINY]) if len(rows) else ()
        ):
            found.append(rows[other[crossings(moving[own], fixed[rows[other]])]])
        return np.unique(np.concatenate(found))

    def _still_stops(self, corners: Array, crossed: Array) -> Mask:
        """Of something that the body is sunk into, the triangles that rise from there and face it, as a wall does."""
        middles, found = corners.mean(axis=1), np.ones(len(corners), bool)
        for plane in crossed[:: len(crossed) // 20 + 1]:
            found &= ((corners - plane[0]) @ unit_normals(plane[None])[0]).max(axis=1) > 4 * self.noise
        ways = self.motion.moved(middles, np.full(len(middles), tolerances.THIN)) - middles
        return found & (np.einsum("ni,ni->n", unit_normals(corners), ways) < -0.01 * np.linalg.norm(ways, axis=1))

    def _pairs(self, moving: Array, fixed: Array, horizon: list[float]) -> Iterator[tuple[Indices, Indices, Array]]:
        """Batches of pairs of boxes that may meet before `horizon[0]`, which the caller lowers; and from when on."""
        if not len(moving) or not len(fixed):
            return
        around = np.r_[fixed[:, :3].min(axis=0), fixed[:, 3:].max(axis=0)]
        rows = np.flatnonzero(self.motion.earliest(moving, around) < horizon[0])
        if not len(rows):
            return
        weights = self.motion.weights(moving)
        trees = BoxTree(moving[rows], weights), BoxTree(fixed, weights)
        stack = [([len(tree.levels) - 1 for tree in trees], np.zeros((2, 1), int), np.zeros(1))]
        while stack:
            levels, nodes, times = stack.pop()
            nodes, times = nodes[:, times < horizon[0]], times[times < horizon[0]]
            if not len(times):
                continue
            if not any(levels):
                yield rows[trees[0].order[nodes[0]]], trees[1].order[nodes[1]], np.maximum(times - self._tick, 0)
                continue
            side = max((at for at in (0, 1) if levels[at]), key=lambda at: trees[at].sizes[levels[at]])
            children, parents = trees[side].children(levels[side], nodes[side])
            nodes, levels = nodes[:, parents], [level - (at == side) for at, level in enumerate(levels)]
            nodes[side] = children
            times = self.motion.earliest(
                *(tree.levels[level].take(each, axis=0) for tree, level, each in zip(trees, levels, nodes))
            )
            order = np.flatnonzero(times < horizon[0])
            order = order[np.argsort(times[order])]
            first = _FIRST_BATCH if horizon[0] >= self.motion.period else _BATCH  # An early contact prunes the rest.
            batches = np.split(order, range(first, len(order), _BATCH))
            stack += [(levels, nodes[:, batch], times[batch]) for batch in reversed(batches)]
