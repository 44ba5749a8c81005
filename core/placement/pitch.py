"""A shear by an angle; and the axes in which it pitches a roof: Z along the eave, X across, and Y up the wall."""

import math

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..matrices import cross
from ..mesh.sampling import TriangleSoup
from ..reference import Reference
from ..values import Points, Vector3, normalized

_UP = np.array([0.0, 0.0, 1.0])


def slope(angle: float) -> float:
    """The factor of a shear that tilts a line by an angle."""
    if not abs(angle) < math.pi / 2 - tolerances.EVALUATED:
        raise AnyAxisError("A shear tilts by less than 90°. Use a smaller angle")
    return math.tan(angle)


def is_level(direction: Vector3) -> bool:
    """Whether a unit direction is nearer to the horizontal than to the vertical."""
    return bool(direction[2] ** 2 < 0.5)


def upward(direction: Vector3) -> Vector3:
    """The steepest way up that is square to a level direction."""
    return normalized(cross(cross(direction, _UP), direction))


def eave_axes(eave: Reference, building: TriangleSoup, raised: Points) -> Reference:
    """The eave's line, with its X toward the points that are to be raised, and its Y upward.

    The steepest face at the eave says what is up, so that the walls of a tilted building stay in their planes.
    """
    up = upward(eave.direction)
    faces = _faces_at(eave, building)
    if len(faces):
        steepest = faces[np.abs(faces @ up).argmax()]
        rise = max(steepest, cross(eave.direction, steepest), key=lambda each: abs(each @ up))  # It may be a lone roof.
        up = rise * np.sign(rise @ up)
    across = cross(up, eave.direction)
    if ((raised - eave.origin) @ across).sum() < 0:
        return Reference.of(eave.origin, -eave.direction, -across, eave.length)
    return Reference.of(eave.origin, eave.direction, across, eave.length)


def _faces_at(line: Reference, soup: TriangleSoup) -> Points:
    """For each triangle that has a side on the line: the unit direction in which it leaves the line."""
    offsets = soup.points - line.origin
    offsets -= np.outer(offsets @ line.direction, line.direction)
    distances = np.linalg.norm(offsets, axis=1)
    is_on_line = distances <= tolerances.EVALUATED * np.abs(soup.points).max(initial=0)
    triangles = soup.triangles[is_on_line[soup.triangles].sum(axis=1) == 2]
    tips = triangles[~is_on_line[triangles]]
    return offsets[tips] / distances[tips, None]
