"""What the mouse is on: a point to snap to, or a feature that gives an axis or a plane by itself."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from bpy.types import Object

from ...core import tolerances
from ...core.mesh.triangles import side_lengths
from ...core.recognition.feature import ROUND_KINDS, Feature
from ...core.recognition.thresholds import THRESHOLDS
from ...core.values import Array, Points, Vector3
from . import empties
from .hover import Hover, HoverKind
from .near_elements import NearElements, PickOptions
from .pick_cone import PickCone
from .pick_scene import PickScene

_MOST_INSTANCES, _MOST_SNAP_POINTS = 8, 200
_FIRST_SHARE = 1 / 8
"""Among many objects, those within this share of the snapping distance are read first."""
_MOST_BENDS = 30
_TRIES = 4
"""How many hidden candidates are passed over before giving up."""
_EDGE_REACH = 0.6
"""The share of the snapping distance within which an edge is found."""
_ROOM = 1 / 8
"""Where a feature competes, a point on an edge takes at most this share of the edge's length on each side."""
_CORNER_ROOM = 1 / 3
"""A corner takes at most this share of a straight edge."""
_HANDICAPS = {
    HoverKind.EDGE_MIDPOINT: 0.2,
    HoverKind.FACE_CENTER: 0.2,
    HoverKind.RIM_CENTER: 0.1,
    HoverKind.CONTROL_POINT: -0.1,
    HoverKind.ORIGIN: 1,
    HoverKind.CURSOR: 1.1,
}
"""Added to a point's distance from the mouse: corners win over what is beside them, and geometry over origins."""
_FAINT = 0.4
"""The share of the snapping distance within which an origin, the cursor or a center wins over a feature."""


def under_mouse(pick_scene: PickScene, cone: PickCone, options: PickOptions) -> Hover | None:
    """The point to snap to, if the mouse is near one. Otherwise the feature under it, if it is wanted."""
    query = _PickQuery(pick_scene.for_click(cone) if options.is_click else pick_scene, cone, options)
    point, found = query.point(), query.feature() if options.kinds else None
    if options.empties and (axis := query.empty_axis(point)):
        return axis
    if found and found[0].feature.kind in options.kinds and not (point and _wins(point, *found, cone, options)):
        point = query.point(only_centers=True) if point and not point.centered else None  # A vertex may hide one.
        if not (point and _wins(point, *found, cone, options)):
            return found[0]
    if (
        point
        and options.lands
        and point.kind != HoverKind.RIM_CENTER
        and (face := query.face())
        and _lies_on(point, face[0])
    ):
        return replace(face[0], spot=point.position)
    return _whole(point) if point and point.centered and options.wholes else point


def rim_for_center(hover: Hover | None) -> Hover | None:
    """Where one click should give an axis, the middle of a hole counts as its rim."""
    return _whole(hover) if hover and hover.kind == HoverKind.RIM_CENTER else hover


def _whole(center: Hover) -> Hover:
    return Hover(center.position, HoverKind[center.centered.kind], center.owner, center.centered, center.position)


def on_floor(cone: PickCone) -> Hover | None:
    """Where the ray meets the plane z = 0, as a flat face."""
    depth = -cone.origin[2] / cone.direction[2] if abs(cone.direction[2]) > tolerances.THIN else np.nan
    if not cone.span()[0] <= depth <= cone.span()[1]:
        return None
    spot = (cone.origin + depth * cone.direction) * (1, 1, 0)
    return Hover(spot, HoverKind.FLOOR, None, Feature("FLAT", spot, np.eye(3)[2], np.empty((0, 2, 3))), spot)


def _lies_on(point: Hover, face: Hover) -> bool:
    height = (point.position - face.position) @ face.feature.direction
    return face.feature.kind == "FLAT" and bool(abs(height) <= tolerances.EVALUATED * np.abs(face.feature.lines).max())


def _wins(point: Hover, rival: Hover, step: float, cone: PickCone, options: PickOptions) -> bool:
    """Whether a point is preferred to a feature, whose edge nearest to the mouse is `step` long.

    A vertex within a sure feature shows only in Edit Mode. Elsewhere it means nothing, and only a corner counts.
    """
    gaps, depths = cone.measure(point.position[None])
    feature, away = rival.feature, gaps[0] * cone.reach(depths[0])
    if point.kind in (HoverKind.ORIGIN, HoverKind.CURSOR):
        return bool(gaps[0] <= _FAINT)
    if point.kind in (HoverKind.EMPTY, HoverKind.RIM_CENTER, HoverKind.CONTROL_POINT, HoverKind.JOINT):
        return True
    if point.owner != rival.owner:
        return feature.kind not in ROUND_KINDS or point.owner.type != "MESH" or not options.wholes
    if point.centered:
        is_near = (
            gaps[0] <= (1 if options.lands else _FAINT)
            and away <= _ROOM * np.ptp(point.centered.lines, axis=(0, 1)).max()
        )
        return feature.kind not in ROUND_KINDS and bool(is_near)
    if feature.kind == "EDGE":
        from_end = np.linalg.norm(feature.lines[0] - point.position, axis=1).min()
        if from_end <= step * tolerances.THIN:
            return bool(away <= _CORNER_ROOM * np.linalg.norm(np.subtract(*feature.lines[0])))
    return (point.owner.mode == "EDIT" or bool(feature.doubt)) and bool(away <= _ROOM * step)


class _PickQuery:
    """One query. Among many objects, those close to the ray are read first: what is found there cannot be beaten."""

    def __init__(self, pick_scene: PickScene, cone: PickCone, options: PickOptions) -> None:
        self._pick_scene, self._whole_cone, self._options = pick_scene, cone, options
        self._reached, self._marks = pick_scene.reached(cone), pick_scene.marks(cone)
        self._pierced = pick_scene.pierced(cone, self._reached)
        self._by_row: dict[int, NearElements] = {}
        self._read(1 if len(self._reached) <= _MOST_INSTANCES else _FIRST_SHARE)

    def _read(self, share: float) -> None:
        """Take in the objects within a share of the snapping distance."""
        pick_scene, cone, options = self._pick_scene, self._whole_cone, self._options
        near, depth, left_out, count = pick_scene.met(cone.narrowed(share), self._reached), np.inf, [], 0
        for row, entry in self._reached.items():
            if entry > depth or (options.see_through and count == _MOST_INSTANCES):
                break
            if row not in near:
                continue
            if not (instance := pick_scene.instance(row)):
                left_out.append(row)
                continue
            if row not in self._by_row:
                self._by_row[row] = NearElements(instance, cone, options, is_pierced=row in self._pierced)
            part, count = self._by_row[row], count + 1
            if part.hit is not None and instance.is_solid and not options.see_through:
                depth = min(depth, part.depth + 2 * cone.reach(part.depth))  # What lies well behind is not even read.
        self._share, self._parts, self._cone = share, list(self._by_row.values()), cone
        if self._parts and not options.see_through:
            cover = min((pick_scene.depth_on_unread(row, cone) for row in left_out), default=np.inf)
            self._cone = cone.ending_at(cover + cone.reach(cover)) if cover < np.inf else cone

    def _widenings(self, widest: float) -> Iterator[float]:
        """Read more and more, up to a share of the snapping distance. Give the gap within which nothing is missing."""
        while self._share < min(widest, 1):
            yield self._share
            self._read(min(2 * self._share, widest, 1))
        yield widest

    def _is_seen(self, point: Vector3, kind: HoverKind, owner: Object | None) -> bool:
        if self._options.see_through or kind in (HoverKind.EMPTY, HoverKind.CURSOR) or (owner and owner.show_in_front):
            return True
        line = self._cone.through(point)
        depth = (point - line.origin) @ line.direction
        is_inside = kind in (HoverKind.ORIGIN, HoverKind.CONTROL_POINT)
        in_line = (self._by_row[row] for row in self._pick_scene.pierced(line.ending_at(depth), self._by_row))
        covers = (
            part for part in in_line if part.instance.is_solid and not (is_inside and part.instance.owner == owner)
        )
        return all(part.depth_along(line) >= depth - line.reach(depth) / 3 for part in covers)

    def _first_seen(
        self, points: Points, gaps: Array, kinds: list[HoverKind], owners: list[Object | None]
    ) -> int | None:
        """Of two in line, the nearer one wins."""
        depths = self._cone.measure(points)[1]
        behind = (depths - depths.min(initial=np.inf)) / ((np.ptp(depths) if len(depths) else 0) or 1)
        order = np.argsort(gaps + 0.05 * behind)
        order = order[self._cone.shows(points[order])]
        for _ in range(_TRIES):
            if not len(order):
                break
            at = order[0]
            if self._is_seen(points[at], kinds[at], owners[at]):
                return int(at)
            order = order[1:]
            if len(order) > 4 * _TRIES:  # On a dense mesh, its neighbors are hidden too.
                order = order[np.linalg.norm(points[order] - points[at], axis=1) > 2 * self._cone.reach(depths[at])]
        return None

    def point(self, *, only_centers: bool = False) -> Hover | None:
        """The snap point nearest to the mouse that nothing hides."""
        return next(filter(None, (self._point_within(most, only_centers) for most in self._widenings(np.inf))), None)

    def _point_within(self, most: float, only_centers: bool) -> Hover | None:
        groups: list[tuple[Points, HoverKind, Object | None, Feature | None]] = []
        for part in self._parts:
            groups.append((part.vertices, part.instance.model.point_kind, part.instance.owner, None))
            groups += [(each.origin[None], kind, part.instance.owner, each) for each, kind in part.centered]
        marks = [
            each
            for each in self._marks
            if not self._options.wholes or each[1] not in (HoverKind.ORIGIN, HoverKind.CURSOR)
        ]
        groups += [(point[None], kind, owner, None) for point, kind, owner in marks]
        groups = [each for each in groups if each[3] or not only_centers]
        if not groups:
            return None
        points = np.concatenate([each[0] for each in groups])
        group_of = np.repeat(np.arange(len(groups)), [len(each[0]) for each in groups])
        gaps = self._cone.measure(points)[0]
        ranks = gaps + np.array([_HANDICAPS.get(each[1], 0) for each in groups])[group_of]
        near = np.flatnonzero((gaps <= 1) & (np.maximum(gaps, ranks) <= most) & self._cone.shows(points))
        near = near[np.argsort(gaps[near])[:_MOST_SNAP_POINTS]]
        chosen = [groups[at] for at in group_of[near].tolist()]
        kinds, owners = [each[1] for each in chosen], [each[2] for each in chosen]
        at = self._first_seen(points[near], ranks[near], kinds, owners)
        return None if at is None else Hover(points[near[at]], kinds[at], owners[at], centered=chosen[at][3])

    def empty_axis(self, point: Hover | None) -> Hover | None:
        """The Z of the Empty that is the snap point; or, away from any corner, the arm or wire that is seen."""
        if point and point.kind is HoverKind.EMPTY and empties.gives_axis(point.owner):
            return empties.axis_of(point.owner)
        found = self._pick_scene.wires.nearest(self._cone, _FAINT)
        is_on_corner = point is not None and self._cone.measure(point.position[None])[0][0] <= _FAINT
        return (
            found[0] if found and not is_on_corner and self._is_seen(found[1], found[0].kind, found[0].owner) else None
        )

    def feature(self) -> tuple[Hover, float] | None:
        """The feature at a sharp edge near the mouse, or else under it; and the length of the edge nearest to it."""
        return next(filter(None, map(self._edge_within, self._widenings(_EDGE_REACH))), None) or self.face()

    def _edge_within(self, most: float) -> tuple[Hover, float] | None:
        if not self._parts:
            return None
        lines = np.concatenate([part.lines for part in self._parts])
        gaps, nearest = self._cone.measure_lines(lines)
        sharp: list[tuple[int, NearElements, int]] = []
        start = 0
        for part in self._parts:
            near = np.flatnonzero(gaps[start : start + len(part.edges)] <= most)
            if len(near):
                away = gaps[start + near] * self._cone.reach(self._cone.measure(nearest[start + near])[1])
                near = near[part.recognizer.are_sharp(part.edges[near]) | part.shown_flat_edges(near, away)]
                sharp += [(start + at, part, part.edges[at]) for at in near.tolist()]
            start += len(part.edges)
        rows, owners = [each[0] for each in sharp], [each[1].instance.owner for each in sharp]
        # A facet's edge on a coarse wall gives way to the rim that it ends at.
        bends = np.array(
            [part.recognizer.mesh.dihedral_angles(np.array([edge]))[0] for _, part, edge in sharp[:_MOST_BENDS]]
        )
        ranks = gaps[rows] + _EDGE_REACH * np.pad(bends < THRESHOLDS.gentle_angle, (0, len(rows) - len(bends)))
        at = self._first_seen(nearest[rows], ranks, [HoverKind.EDGE] * len(rows), [*owners])
        if at is None:
            return None
        row, part, edge = sharp[at]
        step = np.linalg.norm(lines[row, 1] - lines[row, 0])
        feature = part.recognizer.at_edge(edge, recall=not self._options.is_click)
        rivals = np.array([each for _, other, each in sharp if other is part])
        found = _hover(part, part.mouth_before(feature, rivals))
        return replace(found, spot=nearest[row]) if found.feature.kind == "EDGE" else found, float(step)

    def face(self) -> tuple[Hover, float] | None:
        """The face under the mouse, and the shortest side of the triangle there."""
        part = min(
            self._parts, key=lambda part: (part.hit is None, not part.instance.is_solid, part.depth), default=None
        )
        if part is None or part.hit is None or part.depth > self._cone.span()[1]:
            return None
        corners = part.to_world(part.recognizer.mesh.corners(np.array([part.hit]))[0])
        step = side_lengths(corners[None]).min()
        found = _hover(part, part.recognizer.at_triangle(part.hit, recall=not self._options.is_click))
        return replace(found, spot=self._cone.origin + part.depth * self._cone.direction), float(step)


def _hover(part: NearElements, feature: Feature) -> Hover:
    placed = feature.placed(part.instance.place)
    return Hover(placed.origin, HoverKind[placed.kind], part.instance.owner, placed)
