"""The triangles, edges and snap points of one placed mesh that are near the pick ray."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import matrices
from ...core.mesh.triangles import side_lengths
from ...core.recognition.feature import Feature, Kind
from ...core.recognition.thresholds import THRESHOLDS
from ...core.values import Array, Indices, Mask, Points
from .hover import HoverKind
from .pick_cone import PickCone
from .pick_scene import PickInstance

_MOST_RIMS = 4
_HEAD_ON = 0.9
"""Cosine. A view within some 25° of a hole's axis looks into it."""
_FEW_ELEMENTS = 50
"""Up to so many triangles or edges, sorting out those far from the ray costs more than it saves."""


@dataclass(frozen=True)
class PickOptions:
    """How the viewport shows things, and which features are wanted."""

    kinds: tuple[Kind, ...] = ()
    """The features that can be taken."""
    see_through: bool = False
    fronts_only: bool = False
    wholes: bool = False
    """Whether the center of a face, an edge or a rim stands for that feature. Origins are then not offered."""
    lands: bool = False
    """Whether a point of the flat face under the mouse is only a spot on that face."""
    empties: bool = False
    """Whether an Empty stands for an axis, rather than for a point."""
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
    def vertices(self) -> Points:
        """Those near the ray, in world space."""
        loose, mesh = self.instance.model.loose_points, self.recognizer.mesh
        if len(loose):
            loose = loose[self.cone.measure(mesh.points[loose])[0] <= 1]
        return self.to_world(mesh.points[np.union1d(mesh.edges[self.edges], loose)])

    @cached_property
    def centered(self) -> list[tuple[Feature, HoverKind]]:
        """The whole features whose centers are near the mouse, in world space, and what each center is called."""
        found = [(each, HoverKind.EDGE_MIDPOINT) for each in self._straight_edges()]
        found += [(each, HoverKind.RIM_CENTER) for each in self._rims() if each.kind == "RIM"]
        if self.hit is not None and (face := self.recognizer.plain_face_at(self.hit)):
            found.append((face, HoverKind.FACE_CENTER))
        near = [(each, kind) for each, kind in found if self.cone.measure(each.origin[None])[0][0] <= 1]
        rims = [each for each, _ in near if each.kind == "RIM"]
        near = [(each, kind) for each, kind in near if not any(self.is_mouth_of(rim, each) for rim in rims)]
        return [(each.placed(self.instance.place), kind) for each, kind in near]

    def is_mouth_of(self, rim: Feature, other: Feature) -> bool:
        """Whether the ray looks into a hole through a rim, and another feature is the far rim or the bottom of that."""
        if other.kind != "FLAT" and abs(other.radius - rim.radius) > THRESHOLDS.like_axis * rim.radius:
            return False
        way = other.origin - rim.origin
        aside = np.linalg.norm(matrices.cross(way, rim.direction))
        is_head_on = abs(self.cone.direction @ rim.direction) > _HEAD_ON
        is_behind = way @ self.cone.direction > THRESHOLDS.like_radius * rim.radius
        return bool(is_head_on and is_behind and aside < THRESHOLDS.like_axis * rim.radius)

    def mouth_before(self, feature: Feature, edges: Indices) -> Feature:
        """A feature; or the rim through which it is seen, if one of some edges is part of that."""
        if feature.kind != "RIM":
            return feature
        mesh = self.recognizer.mesh
        nearest = edges[self.cone.measure(mesh.points[mesh.edges[edges]].mean(axis=1))[1].argmin()]
        rim = self.recognizer.at_edge(nearest, recall=not self._options.is_click)
        return rim if rim.kind == "RIM" and self.is_mouth_of(rim, feature) else feature

    def _straight_edges(self) -> Iterator[Feature]:
        """Those of the sharp edges nearest to the mouse."""
        mesh = self.recognizer.mesh
        gaps = self.cone.measure_lines(mesh.points[mesh.edges[self.edges]])[0]
        near = self.edges[np.argsort(gaps)[: np.count_nonzero(gaps <= 1)]]
        for edge in near[self.recognizer.are_sharp(near)][:_MOST_RIMS].tolist() if len(near) else ():
            if (found := self.recognizer.at_edge(edge, recall=True)).kind == "EDGE":
                yield found

    def shown_flat_edges(self, rows: Indices, gaps: Array) -> Mask:
        """Which of its `edges` in some rows lie between coplanar faces in Edit Mode, and are close to the mouse.

        `gaps` are their distances from it in the world. They take only a narrow strip, so that the face can be hit.
        """
        mesh, edges = self.recognizer.mesh, self.edges[rows]
        if self.instance.owner.mode != "EDIT" or self.hit is None:
            return np.zeros(len(rows), bool)
        hit = np.array([self.hit])
        width = 2 * mesh.triangle_normals(hit)[1][0] / side_lengths(mesh.corners(hit)).max()
        return (mesh.dihedral_angles(edges) < THRESHOLDS.straight_angle) & (gaps <= width * self._scale / 8)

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
            # Of rims about one center, the mouse is in the smallest.
            mesh = self.recognizer.mesh
            radii = np.linalg.norm(centers[near] - mesh.points[mesh.edges[edges[near], 0]], axis=1)
            is_concentric = np.linalg.norm(centers[near] - centers[near[0]], axis=1) <= radii[0] / 100
            edge = edges[near[np.where(is_concentric, radii, np.inf).argmin()]]
            yield (found := self.recognizer.at_edge(edge, recall=not self._options.is_click))
            near = near[1:][np.linalg.norm(centers[near[1:]] - found.origin, axis=1) > found.radius / 100]
