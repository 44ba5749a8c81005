"""What the mouse is on: a point to snap to, or a feature that gives an axis or a plane by itself."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from bpy.types import Object

from ...core import matrices
from ...core.fitting import features
from ...core.fitting.found import ROUND_KINDS, Feature, Kind
from ...core.values import Array, Points, Rows, Vector3
from .cones import Cone
from .fits import feature_name
from .scenery import Prop, Scenery

_MOST_PROPS, _MOST_POINTS = 8, 200
_TRIES = 4
"""How many hidden candidates are passed over before giving up."""
_EDGE_REACH = 0.6
"""The share of the snapping distance within which an edge is found."""
_ROOM = 1 / 8
"""Where a feature competes, a point on an edge takes at most this share of the edge's length on each side."""
_HANDICAPS = {
    "Edge Midpoint": 0.2,
    "Face Center": 0.2,
    "Rim Center": 0.1,
    "Control Point": -0.1,
    "Origin": 1,
    "3D Cursor": 1.1,
}
"""Added to a point's distance from the mouse: corners win over what is beside them, and geometry over origins."""
_OPPOSITE = math.cos(math.radians(172))
_FAINT = 0.4
"""The share of the snapping distance within which an origin or the cursor wins over a feature."""


@dataclass(frozen=True, eq=False)
class Hover:
    """A point and what it is; or a feature in world space, and its origin."""

    position: Vector3
    kind: str
    owner: Object | None = None
    feature: Feature | None = None

    @property
    def doubt(self) -> str:
        return self.feature.doubt if self.feature else ""


@dataclass(frozen=True)
class Look:
    """How the viewport shows things, and what is wanted of it."""

    kinds: tuple[Kind, ...] = ()
    """The features that can be taken."""
    see_through: bool = False
    fronts_only: bool = False
    is_click: bool = False
    """A click reads all that is under it, and its answer owes nothing to what was hovered before."""


def under_mouse(scenery: Scenery, cone: Cone, look: Look) -> Hover | None:
    """The point to snap to, if the mouse is near one. Otherwise the feature under it, if it is wanted."""
    sight = _Sight(scenery.for_click(cone) if look.is_click else scenery, cone, look)
    point, found = sight.point(), sight.feature() if look.kinds else None
    if found is None or found[0].feature.kind not in look.kinds:
        return point
    return point if point and _wins(point, *found, cone) else found[0]


def _wins(point: Hover, rival: Hover, step: float, cone: Cone) -> bool:
    """Whether a point is preferred to a feature, whose edge nearest to the mouse is `step` long."""
    gaps, depths = cone.measure(point.position[None])
    kind = rival.feature.kind
    if point.kind in ("Origin", "3D Cursor"):
        return bool(gaps[0] <= _FAINT)
    if point.kind in ("Empty", "Rim Center", "Control Point", "Joint") or point.owner != rival.owner:
        return True
    if point.kind != "Vertex" and kind in ROUND_KINDS:
        return False
    if kind == "EDGE" and point.kind == "Vertex" and _is_at_an_end(point.position, rival.feature.lines[0], step):
        return True
    return bool(gaps[0] * cone.reach(depths[0]) <= _ROOM * step)


def _is_at_an_end(vertex: Vector3, line: Array, step: float) -> bool:
    """Whether a vertex is a corner of a straight edge or lies beside it, rather than along its way."""
    first, last = line - vertex
    lengths = np.linalg.norm([first, last], axis=1)
    is_along = first @ last <= _OPPOSITE * lengths.prod()
    return bool(not is_along or lengths.min() < step / 2)


class _Part:
    """The elements of one prop that are near the ray."""

    def __init__(self, prop: Prop, cone: Cone, look: Look, *, is_pierced: bool) -> None:
        self.prop, self.features, self._look = prop, prop.model.features, look
        self.cone, self._scale = cone.seen_from(prop.place), matrices.even_scale(prop.place)
        hit = prop.model.hit(self.cone, fronts_only=look.fronts_only) if is_pierced else None
        depth, self.hit = hit or (np.inf, None)
        self.depth = depth * self._scale
        """Where the ray first meets a face."""
        near = self.cone
        if self.hit is not None and prop.is_solid and not look.see_through:
            near = near.ending_at(depth + 2 * near.reach(depth))
        self.triangles = self._within(prop.model.triangles_near(near, depth), self.features.mesh.triangles)

    def _within(self, rows: Rows, elements: Rows) -> Rows:
        """Those of some triangles or edges that may reach into the cone."""
        if not len(rows):
            return rows
        corners = self.features.mesh.points[elements[rows]]
        spans = np.abs(corners[:, 1:] - corners[:, :1]).sum(axis=2).max(axis=1, initial=0)
        return rows[self.cone.measure(corners[:, 0], spans)[0] <= 1]

    def depth_along(self, line: Cone) -> float:
        """Where another line of sight first meets a face."""
        hit = self.prop.model.hit(line.seen_from(self.prop.place), fronts_only=self._look.fronts_only)
        return hit[0] * self._scale if hit else np.inf

    def to_world(self, points: Points) -> Points:
        return matrices.mapped(self.prop.place, points)

    @cached_property
    def edges(self) -> Rows:
        mesh = self.features.mesh
        found = np.union1d(mesh.sides[self.triangles], self._within(self.prop.model.loose_edges, mesh.edges))
        return found[mesh.is_real[found] & (mesh.edges[found, 0] != mesh.edges[found, 1])]

    @cached_property
    def lines(self) -> Array:
        mesh = self.features.mesh
        return self.to_world(mesh.points[mesh.edges[self.edges]])

    def snap_points(self) -> Iterator[tuple[Points, str]]:
        model, mesh = self.prop.model, self.features.mesh
        loose = model.loose_points[self.cone.measure(mesh.points[model.loose_points])[0] <= 1]
        yield self.to_world(mesh.points[np.union1d(mesh.edges[self.edges], loose)]), model.noun
        yield self.lines.mean(axis=1), "Edge Midpoint"
        if self.hit is not None:
            yield self.to_world(model.face_center(self.hit))[None], "Face Center"
        centers, edges = self.features.bend_centers
        if not len(centers):
            return
        gaps = self.cone.measure(centers)[0]
        near = np.flatnonzero(gaps <= 1)
        rims: list[Feature] = []
        near = near[np.argsort(gaps[near], kind="stable")]
        for _ in range(_TRIES):
            if not len(near):
                break
            rims.append(found := self.features.at_edge(edges[near[0]], recall=not self._look.is_click))
            near = near[1:][np.linalg.norm(centers[near[1:]] - found.origin, axis=1) > found.radius / 100]
        yield self.to_world(np.array([each.origin for each in rims if each.kind == "RIM"]).reshape(-1, 3)), "Rim Center"


class _Sight:
    """One query."""

    def __init__(self, scenery: Scenery, cone: Cone, look: Look) -> None:
        self._scenery, self._cone, self._look = scenery, cone, look
        self._by_row: dict[int, _Part] = {}
        depth, left_out, reached = np.inf, [], scenery.reached(cone)
        pierced = scenery.pierced(cone, reached)
        for row, entry in reached.items():
            if entry > depth:
                break
            if not (prop := scenery.prop(row)):
                left_out.append(row)
                continue
            part = self._by_row[row] = _Part(prop, cone, look, is_pierced=row in pierced)
            if part.hit is not None and prop.is_solid and not look.see_through:
                depth = min(depth, part.depth + 2 * cone.reach(part.depth))  # What lies well behind is not even read.
            if look.see_through and len(self._by_row) == _MOST_PROPS:
                break
        self._parts = list(self._by_row.values())
        if self._parts and not look.see_through:
            cover = min((scenery.depth_on_unread(row, cone) for row in left_out), default=np.inf)
            self._cone = cone.ending_at(cover + cone.reach(cover)) if cover < np.inf else cone

    def _is_seen(self, point: Vector3, kind: str, owner: Object | None) -> bool:
        if self._look.see_through or kind in ("Empty", "3D Cursor") or (owner and owner.show_in_front):
            return True
        line = self._cone.through(point)
        depth = (point - line.origin) @ line.direction
        is_inside = kind in ("Origin", "Control Point")
        in_line = (self._by_row[row] for row in self._scenery.pierced(line, self._by_row))
        covers = (part for part in in_line if part.prop.is_solid and not (is_inside and part.prop.owner == owner))
        return all(part.depth_along(line) >= depth - line.reach(depth) / 3 for part in covers)

    def _first_seen(self, points: Points, gaps: Array, kinds: list[str], owners: list[Object | None]) -> int | None:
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

    def point(self) -> Hover | None:
        """The snap point nearest to the mouse that nothing hides."""
        groups = [(points, kind, part.prop.owner) for part in self._parts for points, kind in part.snap_points()]
        groups += [(point[None], kind, owner) for point, kind, owner in self._scenery.marks(self._cone)]
        if not groups:
            return None
        points = np.concatenate([each[0] for each in groups])
        gaps = self._cone.measure(points)[0]
        near = np.flatnonzero((gaps <= 1) & self._cone.shows(points))
        near = near[np.argsort(gaps[near])[:_MOST_POINTS]]
        chosen = [
            groups[at] for at in np.repeat(np.arange(len(groups)), [len(each[0]) for each in groups])[near].tolist()
        ]
        kinds, owners = [each[1] for each in chosen], [each[2] for each in chosen]
        at = self._first_seen(points[near], gaps[near] + [_HANDICAPS.get(kind, 0) for kind in kinds], kinds, owners)
        return None if at is None else Hover(points[near[at]], kinds[at], owners[at])

    def feature(self) -> tuple[Hover, float] | None:
        """The feature at a sharp edge near the mouse, or else under it; and the length of the edge nearest to it."""
        if not self._parts:
            return None
        recall = not self._look.is_click
        lines = np.concatenate([part.lines for part in self._parts])
        gaps, nearest = self._cone.measure_lines(lines)
        sharp: list[tuple[int, _Part, int]] = []
        start = 0
        for part in self._parts:
            near = np.flatnonzero(gaps[start : start + len(part.edges)] <= _EDGE_REACH)
            if len(near):
                near = near[part.features.mesh.bends(part.edges[near]) >= features.SHARP]
                sharp += [(start + at, part, part.edges[at]) for at in near.tolist()]
            start += len(part.edges)
        rows, owners = [each[0] for each in sharp], [each[1].prop.owner for each in sharp]
        at = self._first_seen(nearest[rows], gaps[rows], ["Edge"] * len(rows), [*owners])
        if at is not None:
            row, part, edge = sharp[at]
            return _hover(part, part.features.at_edge(edge, recall=recall)), float(
                np.linalg.norm(lines[row, 1] - lines[row, 0])
            )
        part = min(self._parts, key=lambda part: (part.hit is None, not part.prop.is_solid, part.depth))
        if part.hit is None or part.depth > self._cone.span()[1]:
            return None
        corners = part.to_world(part.features.mesh.corners(np.array([part.hit]))[0])
        step = np.linalg.norm(corners - corners[[1, 2, 0]], axis=1).min()
        return _hover(part, part.features.at_triangle(part.hit, recall=recall)), float(step)


def _hover(part: _Part, feature: Feature) -> Hover:
    placed = feature.placed(part.prop.place)
    return Hover(placed.origin, feature_name(placed), part.prop.owner, placed)
