"""What the concave edges of a solid tell: how far its facets stand into round holes, and whether it is a room."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import dot
from ..values import Array, Vector3
from .solids import Solid

_SMOOTH = math.radians(50)
"""Faces that meet at less are facets of one surface: round things have eight sides or more."""
_MARGIN = 1.25
"""Facets are not all of one width."""
_SPACIOUS = 27
"""A room has so many times the volume of the box around what stands in it."""
HEADROOM = 2.0
"""In meters. What is smaller than this some way is no room, unless its faces look inward."""


def _concave_bends(solid: Solid) -> tuple[Array, Array]:
    """The angle (t, 3) between the faces at each side; and the same where the side is concave, else zero."""
    beyond = np.where(solid.beyond < 0, np.arange(len(solid.beyond))[:, None], solid.beyond // 3)
    others = solid.normals.take(beyond, axis=0)
    bends = np.arccos(np.clip(dot(others, solid.normals[:, None]), -1, 1))
    corners = solid.points.take(solid.triangles, axis=0)
    is_concave = dot(others, corners[:, [2, 0, 1]] - corners) > 0
    return bends, np.where(is_concave & (solid.areas[:, None] > 0), bends, 0)


def sagittas(solid: Solid) -> Array:
    """How far each triangle (t,) may stand out of the hollow surface that it is a facet of.

    A chord of width w whose neighbors bend by θ lies w tan(θ/4) / 2 from its arc. Convex facets lie inside their
    surface, so they get none.
    """
    bends, concave = _concave_bends(solid)
    corners = solid.points.take(solid.triangles, axis=0)
    sides = corners[:, [1, 2, 0]] - corners
    widths = 2 * solid.areas[:, None] / (np.sqrt(dot(sides, sides)) + tolerances.TINY)
    widths = np.minimum(widths, widths.ravel()[solid.beyond])  # A large flat beside a fillet is no facet of it.
    own = (widths * np.tan(concave / 4) / 2 * (concave < _SMOOTH)).sum(axis=1)
    neighbors = own[solid.beyond // 3] * ((bends < _SMOOTH) & (solid.beyond >= 0))
    return _MARGIN * np.maximum(own, neighbors.max(axis=1))


@dataclass(frozen=True)
class Room:
    """A shell that things may stand in: a sky dome, or a room made from a cube. Nothing else tells it from a block."""

    volume: float
    faces_inward: bool

    @staticmethod
    def of(solid: Solid, meter: float) -> "Room | None":
        """It is one if its faces look inward; or if a person could stand in it, and it has no hole or pocket."""
        if solid.volume < 0:
            return Room(-solid.volume, faces_inward=True)
        corners = solid.points[solid.triangles[solid.areas.argmax()]]
        thickness = np.ptp((solid.points - corners[0]) @ solid.normals[solid.areas.argmax()])
        if min(thickness, *np.ptp(solid.points, axis=0)) < HEADROOM * meter * (1 - tolerances.THIN):
            return None
        turning = _concave_bends(solid)[1].sum() / 2  # Once round a hole is a whole turn.
        return Room(solid.volume, faces_inward=False) if turning < 0.95 * math.tau else None

    def has_space_for(self, size: Vector3) -> bool:
        """For a box of these dimensions."""
        return bool(self.volume > (1 + tolerances.THIN if self.faces_inward else _SPACIOUS) * size.prod())
