"""What the concave edges of a solid tell: how far its facets stand into round holes, and whether it is a room."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import dot
from ..values import Array
from .solids import Solid

_SMOOTH = math.radians(50)
"""Faces that meet at less are facets of one surface: round things have eight sides or more."""
_FLAT = math.radians(0.2)
_MARGIN = 1.25
"""Facets are not all of one width."""
_SPACIOUS = 16
"""A room has so many times the volume of the box around what stands in it."""
_HEADROOM = 2.0
"""In meters."""


def _concave_bends(solid: Solid) -> tuple[Array, Array]:
    """The angle (t, 3) between the faces at each side; and the same where the side is concave, else zero."""
    beyond = np.where(solid.beyond < 0, np.arange(len(solid.beyond))[:, None], solid.beyond // 3)
    others = solid.normals.take(beyond, axis=0)
    bends = np.arccos(np.clip(dot(others, solid.normals[:, None]), -1, 1))
    corners = solid.points.take(solid.triangles, axis=0)
    is_concave = dot(others, corners[:, [2, 0, 1]] - corners) > 0
    return bends, np.where(is_concave & (solid.areas[:, None] > 0), bends, 0)


@dataclass(frozen=True, eq=False)
class Facets:
    sagittas: Array
    """How far each triangle (t,) may stand out of the hollow surface that it is a facet of."""
    hollow_radii: Array
    """The radius of that surface, roughly; zero where there is none."""
    bulging_radii: Array
    """Likewise of a convex surface. Its facets lie inside it, so they have no sagitta."""

    @staticmethod
    def of(solid: Solid) -> "Facets":
        """A chord of width w whose neighbors bend by θ lies w tan(θ/4) / 2 from its arc."""
        bends, concave = _concave_bends(solid)
        is_smooth = (bends < _SMOOTH) & (solid.beyond >= 0)
        corners = solid.points.take(solid.triangles, axis=0)
        sides = corners[:, [1, 2, 0]] - corners
        widths = 2 * solid.areas[:, None] / (np.sqrt(dot(sides, sides)) + tolerances.TINY)
        widths = np.minimum(widths, widths.ravel()[solid.beyond])  # A large flat beside a fillet is no facet of it.
        sagittas = (widths * np.tan(concave / 4) / 2 * is_smooth).sum(axis=1)

        def spread(values: Array) -> Array:
            """One facet may be several triangles."""
            return np.maximum(values, (values[solid.beyond // 3] * is_smooth).max(axis=1))

        def radii(angles: Array) -> Array:
            is_bent = is_smooth & (angles > _FLAT)
            return spread(dot(widths, is_bent) / (dot(angles, is_bent) + tolerances.TINY))

        return Facets(_MARGIN * spread(sagittas), radii(concave), radii(bends - concave))


def has_space(shell: Solid, guest: Solid) -> bool:
    """Whether a shell is large enough for another solid to move about in."""
    return bool(abs(shell.volume) > _SPACIOUS * guest.dimensions.prod())


def is_room(shell: Solid, guest: Solid, meter: float) -> bool:
    """Whether a solid that is in a shell stands in it, as under a sky dome, and is not buried in it.

    It does if the faces look inward; or if a person could stand there too, and the shell has no hole or pocket.
    """
    if shell.volume < 0:
        return bool(-shell.volume > (1 + tolerances.THIN) * guest.dimensions.prod())
    if not has_space(shell, guest) or shell.dimensions.min() < (1 - tolerances.THIN) * _HEADROOM * meter:
        return False
    turning = _concave_bends(shell)[1].sum() / 2  # Each edge is two sides. Once round a hole is a whole turn.
    return bool(turning < 0.95 * math.tau)
