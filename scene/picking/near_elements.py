"""What one object in its place offers to the mouse."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import matrices
from ...core.recognition.feature import Feature, Kind
from ...core.values import Array, Points, Rows
from .pick_cone import Cone
from .pick_scene import Prop

_MOST_RIMS = 4
_FEW = 50
"""Up to so many triangles or edges, sorting out those far from the ray costs more than it saves."""


@dataclass(frozen=True)
class Look:
    """How the viewport shows things, and what is wanted of it."""

    kinds: tuple[Kind, ...] = ()
    """The features that can be taken."""
    see_through: bool = False
    fronts_only: bool = False
    is_click: bool = False
    """A click reads all that is under it, and its answer owes nothing to what was hovered before."""


class Part:
    """The elements of one prop that are near the ray."""

    def __init__(self, prop: Prop, cone: Cone, look: Look, *, is_pierced: bool) -> None:
        self.prop, self.features, self._look = prop, prop.model.features, look
        self._scale = matrices.even_scale(prop.place)
        self.cone = cone.seen_from(prop.place, self._scale)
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
        if len(rows) <= _FEW:
            return rows
        corners = self.features.mesh.points[elements[rows]]
        spans = np.abs(corners[:, 1:] - corners[:, :1]).sum(axis=2).max(axis=1, initial=0)
        return rows[self.cone.measure(corners[:, 0], spans)[0] <= 1]

    def depth_along(self, line: Cone) -> float:
        """Where another line of sight first meets a face."""
        hit = self.prop.model.hit(line.seen_from(self.prop.place, self._scale), fronts_only=self._look.fronts_only)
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

    @cached_property
    def snap_points(self) -> list[tuple[Points, str]]:
        """Points in world space, and what they are."""
        model, mesh = self.prop.model, self.features.mesh
        loose = model.loose_points
        if len(loose):
            loose = loose[self.cone.measure(mesh.points[loose])[0] <= 1]
        vertices = mesh.points[np.union1d(mesh.edges[self.edges], loose)]
        found = [(self.to_world(vertices), model.noun), (self.lines.mean(axis=1), "Edge Midpoint")]
        if self.hit is not None:
            found.append((self.to_world(model.face_center(self.hit))[None], "Face Center"))
        return found + [(self.to_world(rim.origin)[None], "Rim Center") for rim in self._rims() if rim.kind == "RIM"]

    def _rims(self) -> Iterator[Feature]:
        """The features of edges that may bend round a center near the mouse."""
        centers, edges = self.features.bend_centers
        if not len(centers):
            return
        gaps = self.cone.measure(centers)[0]
        near = np.flatnonzero(gaps <= 1)
        near = near[np.argsort(gaps[near], kind="stable")]
        for _ in range(_MOST_RIMS):
            if not len(near):
                break
            yield (found := self.features.at_edge(edges[near[0]], recall=not self._look.is_click))
            near = near[1:][np.linalg.norm(centers[near[1:]] - found.origin, axis=1) > found.radius / 100]
