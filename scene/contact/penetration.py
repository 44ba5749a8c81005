"""Whether two bodies run into each other, and how deep.

The depth at a point that lies in both is the sum of its distances to their surfaces. No shorter move parts them. For a
ball or a block that is pressed into a face, the greatest such sum is just how far it is pressed in. It is sought by
climbing from seeds: the wedges where triangles cross, and each shape's probes.
"""

from dataclasses import dataclass, replace

import numpy as np
from mathutils import Vector

from ...core import matrices, tolerances
from ...core.matrices import dot
from ...core.mesh.box_tree import boxes_meet
from ...core.mesh.sampling import TriangleSoup
from ...core.placement.triangle_pairs import crossing_middles
from ...core.values import Array, Indices, Vector3
from ..data.evaluated import scattered
from .bodies import Body, tree_of

TOUCHING = 1e-4
"""Of the smaller body's size. Files round places and angles to five or six digits, so less than this only touches."""
_SEEDS = 24
"""So many of the crossings that reach deepest are tried, and as many of the rest."""
_CLIMBS = 3
_STEPS = 12
_SHARES = (0.998, 0.5, 0.15)
"""Where a climb looks, along its way out of the overlap."""


@dataclass(frozen=True, eq=False)
class Overlap:
    point: Vector3
    """Where it is deepest."""
    depth: float


def overlap(first: Body, second: Body) -> Overlap | None:
    """None if they at most touch, if only the facets of a round fit cross, or if one is the other's room."""
    if not boxes_meet(first.box, second.box):
        return None
    small, large = sorted((first, second), key=lambda body: len(body.shape.triangles))
    # In the coordinates of the larger mesh its tree serves as it is, and float32 is enough however far out they stand.
    pair = small.moved(large.inverse), replace(large, pose=np.eye(4))
    crossed = _crossed(*pair)
    if crossed is None or not (found := _Search(*pair, crossed).deepest()):
        return None
    for at, (room, guest) in enumerate((pair, pair[::-1])):
        if room.shape.is_room_for(guest.shape):
            walls = _Search(replace(room, side=-1), guest, crossed[:, ::-1] if at else crossed).deepest()
            if walls is None:
                return None
            found = min(found, walls, key=lambda each: each.depth)
    return Overlap(matrices.mapped(large.pose, found.point), found.depth)


def _crossed(small: Body, large: Body) -> Indices | None:
    """The pairs (n, 2) of triangles that cross. None if a side of the large body's box already parts the two."""
    points, triangles = matrices.mapped(small.pose, small.shape.points), small.shape.triangles
    limits = large.shape.halves - _least_depth(small, large)
    sides = np.c_[points > limits, points < -limits] @ (1 << np.arange(6))
    if np.bitwise_and.reduce(sides):
        return None
    sides = sides[triangles]
    rows = np.flatnonzero(sides[:, 0] & sides[:, 1] & sides[:, 2] == 0)
    near = TriangleSoup(points, triangles[rows]).compact()
    pairs = np.array(tree_of(near.points, near.triangles).overlap(large.shape.tree) if len(rows) else [], int)
    pairs = pairs.reshape(-1, 2)
    pairs = pairs[np.lexsort(pairs.T)]  # Blender's threads give them in any order.
    return np.c_[rows[pairs[:, 0]], pairs[:, 1]]


def _least_depth(first: Body, second: Body) -> float:
    return TOUCHING * min(first.shape.size, second.shape.size) + first.rounding + second.rounding


@dataclass(frozen=True, eq=False)
class _Spot:
    """A point that lies behind the nearest face of each body."""

    point: Vector
    depth: float
    excess: float
    """The depth, less what the facets there account for."""
    inward: tuple[Vector, ...]
    """The way from the surface of each body that has an inside."""
    solids: tuple[Body, ...]
    """Those bodies."""


class _Search:
    def __init__(self, first: Body, second: Body, crossed: Indices) -> None:
        self._bodies = first, second
        self._least = _least_depth(first, second)
        self._noise = tolerances.STORED * (first.shape.size + second.shape.size) / 2
        self._rows = crossed.T
        self._corners = [body.corners(rows) for body, rows in zip(self._bodies, self._rows)]
        self._normals = [body.normals(rows) for body, rows in zip(self._bodies, self._rows)]
        self._heights = np.array(
            [dot(self._corners[at] - self._corners[1 - at][:, :1], self._normals[1 - at][:, None]) for at in (0, 1)]
        )
        """Of the corners of each triangle over the plane of the other, (2, n, 3)."""

    def deepest(self) -> Overlap | None:
        first, second = self._bodies
        seeds = self._wedges()
        for body, other in ((first, second), (second, first)):
            if body.side > 0:
                seeds += map(Vector, other.holds_in_box(matrices.mapped(body.pose, body.shape.probes)).tolist())
        spots = list(filter(None, map(self._spot, seeds)))
        if spots and (middle := self._spot(sum((spot.point for spot in spots), Vector()) / len(spots))):
            spots.append(middle)  # A climb can stall on a ridge, beside the middle of a thick overlap.
        spots.sort(key=lambda spot: -spot.excess)
        starts = (spot for spot in spots if self._is_in_both(spot))
        tops = [self._climbed(spot) for _, spot in zip(range(_CLIMBS), starts)]
        found = [Overlap(np.array(top.point), top.depth) for top in tops if top.excess > self._least]
        return max(found + self._crossing_sheets(), key=lambda each: each.depth, default=None)

    def _middles(self, pairs: Indices) -> Array:
        return crossing_middles(*(each[pairs] for each in (*self._corners, *self._normals)))

    def _is_sheet(self) -> Array:
        """Which triangles (2, n) have no inside behind them."""
        return np.array([body.shape.solid.has_no_inside[rows] for body, rows in zip(self._bodies, self._rows)])

    def _wedges(self) -> list[Vector]:
        """From where two triangles cross, halfway along the bisector that leads behind both."""
        behind = np.where(self._is_sheet()[::-1], np.abs(self._heights).max(axis=2), -self._heights.min(axis=2))
        reach = behind.min(axis=0)
        pairs = np.flatnonzero(reach > self._least / 8)
        if not len(pairs):
            return []
        facets = sum(body.shape.facets.sagittas[rows[pairs]] for body, rows in zip(self._bodies, self._rows))
        pairs = pairs[np.argsort(4 * facets - reach[pairs], kind="stable")]
        pairs = np.r_[pairs[:_SEEDS], pairs[_SEEDS:][scattered(max(len(pairs) - _SEEDS, 0), _SEEDS)]]
        bisectors = -(self._normals[0][pairs] + self._normals[1][pairs])
        widths = np.linalg.norm(bisectors, axis=1, keepdims=True) + tolerances.TINY
        ways = bisectors / widths
        starts = self._middles(pairs) + ways * np.minimum(4 * self._noise / widths, 1e3 * self._noise)
        is_found = np.isfinite(starts).all(axis=1) & ways.any(axis=1)
        found = []
        for start, way in zip(map(Vector, starts[is_found].tolist()), map(Vector, ways[is_found].tolist())):
            if (length := min(body.run(start, way) for body in self._bodies)) < np.inf:
                found.append(start + way * (length / 2))
        return found

    def _crossing_sheets(self) -> list[Overlap]:
        """Where neither has an inside, the depth is how far one triangle sticks through the other."""
        through = np.minimum(self._heights.max(axis=2), -self._heights.min(axis=2)).min(axis=0)
        pairs = np.flatnonzero(self._is_sheet().all(axis=0) & (through > self._least))
        if not len(pairs):
            return []
        facets = sum(body.shape.facets.sagittas[rows[pairs]] for body, rows in zip(self._bodies, self._rows))
        pairs = pairs[through[pairs] > 4 * facets]
        deepest = pairs[np.argsort(through[pairs])[-1:]]
        return [Overlap(point, float(depth)) for point, depth in zip(self._middles(deepest), through[deepest])]

    def _spot(self, point: Vector) -> _Spot | None:
        """A point beside a sheet is taken onto it, where it is no deeper in the sheet than zero."""
        nearest = [body.nearest(point) for body in self._bodies]
        is_sheet = [body.shape.solid.has_no_inside[row] for body, (_, _, row) in zip(self._bodies, nearest)]
        solids = tuple(body for body, is_open in zip(self._bodies, is_sheet) if not is_open)
        if len(solids) == 1:
            point = nearest[is_sheet.index(True)][0]
            nearest = [solids[0].nearest(point)]
        if not solids or any(depth <= 0 for _, depth, _ in nearest):
            return None
        depth = sum(depth for _, depth, _ in nearest)
        if depth < self._least / 8:
            return None
        first, second = self._bodies
        facets = 0.0
        if depth < 2 * max(first.shape.greatest_sagitta, second.shape.greatest_sagitta):
            facets = max(first.play_for(second, point), second.play_for(first, point))
        inward = tuple((point - on_surface).normalized() for on_surface, _, _ in nearest)
        return _Spot(point, depth, depth - facets, inward, solids)

    def _is_in_both(self, spot: _Spot) -> bool:
        """The nearest face can mislead beside a sharp edge, so rays have the last word."""
        return all(body.contains(spot.point) for body in spot.solids)

    def _climbed(self, spot: _Spot) -> _Spot:
        """Away from either surface or from both, for as long as that leads deeper."""
        for _ in range(_STEPS):
            tried = []
            for way in (*spot.inward, sum(spot.inward, Vector()).normalized()):
                if way.length and (length := min(body.run(spot.point, way) for body in spot.solids)) < np.inf:
                    tried += [self._spot(spot.point + way * (share * length)) for share in _SHARES]
            better = [each for each in tried if each and each.excess > spot.excess + spot.depth / 500]
            best = next(filter(self._is_in_both, sorted(better, key=lambda each: -each.excess)), None)
            if best is None:
                break
            spot = best
        return spot
