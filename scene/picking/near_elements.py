"""The triangles, edges and snap points of one placed mesh that are near the pick ray."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import matrices
from ...core.recognition.feature import Feature, Kind
from ...core.values import Array, Indices, Points
from .pick_cone import PickCone
from .pick_scene import PickInstance

_MOST_RIMS = 4
_FEW_ELEMENTS = 50
"""Up to so many triangles or edges, sorting out those far from the ray costs more than it saves."""


@dataclass(frozen=True)
class PickOptions:
    """How the viewport shows things, and which features are wanted."""

    kinds: tuple[Kind, ...] = ()
    """The features that can be taken."""
    see_through: bool = False
    fronts_only: bool = False
    is_click: bool = False
    """A click reads all that is under it, and its answer owes nothing to what was hovered before."""


class NearElements:
    """Those of one instance, for one query."""

    def __init__(self, instance: PickInstance, cone: PickCone, options: PickOptions, *, is_pierced: bool) -> None:
        self.instance, self.recognizer, self._options = instance, instance.model.recognizer, options
        self._scale = matrices.even_scale(instance.place)
        self.cone = cone.seen_from(instance.place, self._scale)
        hit = instance.model.hit(self.cone, fronts_only=options.fronts_only) if is_pierced else None
        depth, self.hit = hit or (np.inf, None)
        self.depth = depth * self._scale
        """Where the ray first meets a face."""
        near = self.cone
        if self.hit is not None and instance.is_solid and not options.see_through:
            near = near.ending_at(depth + 2 * near.reach(depth))
        self.triangles = self._within(instance.model.triangles_near(near, depth), self.recognizer.mesh.triangles)

    def _within(self, rows: Indices, elements: Indices) -> Indices:
        """Those of some triangles or edges that may reach into the cone."""
        if len(rows) <= _FEW_ELEMENTS:
            return rows
        corners = self.recognizer.mesh.points[elements[rows]]
        spans = np.abs(corners[:, 1:] - corners[:, :1]).sum(axis=2).max(axis=1, initial=0)
        return rows[self.cone.measure(corners[:, 0], spans)[0] <= 1]

    def depth_along(self, line: PickCone) -> float:
        """Where another line of sight first meets a face."""
        hit = self.instance.model.hit(
            line.seen_from(self.instance.place, self._scale), fronts_only=self._options.fronts_only
        )
        return hit[0] * self._scale if hit else np.inf

    def to_world(self, points: Points) -> Points:
        return matrices.mapped(self.instance.place, points)

    @cached_property
    def edges(self) -> Indices:
        mesh = self.recognizer.mesh
        found = np.union1d(mesh.sides[self.triangles], self._within(self.instance.model.loose_edges, mesh.edges))
        return found[mesh.is_real[found] & (mesh.edges[found, 0] != mesh.edges[found, 1])]

    @cached_property
    def lines(self) -> Array:
        mesh = self.recognizer.mesh
        return self.to_world(mesh.points[mesh.edges[self.edges]])

    @cached_property
    def snap_points(self) -> list[tuple[Points, str]]:
        """Points in world space, and what they are."""
        model, mesh = self.instance.model, self.recognizer.mesh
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
        centers, edges = self.recognizer.rim_center_candidates
        if not len(centers):
            return
        gaps = self.cone.measure(centers)[0]
        near = np.flatnonzero(gaps <= 1)
        near = near[np.argsort(gaps[near], kind="stable")]
        for _ in range(_MOST_RIMS):
            if not len(near):
                break
            yield (found := self.recognizer.at_edge(edges[near[0]], recall=not self._options.is_click))
            near = near[1:][np.linalg.norm(centers[near[1:]] - found.origin, axis=1) > found.radius / 100]
