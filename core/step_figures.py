"""The geometry of what is drawn while the steps play: the triangle that gives an angle, and a point's path."""

from dataclasses import dataclass

import numpy as np

from . import tolerances
from .solution import Quantity, quantities
from .transform import Step, Transform
from .values import Array, Points, Values, Vector3

_PIECES, _PIECES_A_RADIAN, _MOST_PIECES = 8, 12, 400


@dataclass(frozen=True)
class Triangle:
    """The right triangle that gives the angle of step 2 or 3, where the unit direction is as that step begins."""

    corners: Points
    """The origin, the right angle on Z, and the end of the hypotenuse."""
    sides: tuple[Quantity, Quantity, Quantity]
    """From each corner to the next."""
    angle: Quantity
    tip: Vector3
    """The unit direction. In step 2 the hypotenuse is its shadow on the YZ plane."""


def triangle(step: Step) -> Triangle | None:
    """None for any other step, and where the angle is a whole number of quarter turns, so that there is no triangle."""
    if step.posed is None or step.name not in ("Rx(α)", "Ry(-β)"):
        return None
    *_, cosines, shadow, alpha, beta = quantities(step.posed)
    sides = [Quantity(name, "", value) for name, value in zip(("cx", "cy", "cz"), np.asarray(cosines.value))]
    cx, cy, cz, d = (float(each.value) for each in (*sides, shadow))
    if step.name == "Rx(α)":
        corners = np.array([(0, 0, 0), (0, 0, cz), (0, cy, cz)])
        found = Triangle(corners, (sides[2], sides[1], shadow), alpha, np.array([cx, cy, cz]))
    else:
        corners = np.array([(0, 0, 0), (0, 0, d), (cx, 0, d)])
        found = Triangle(corners, (shadow, sides[0], Quantity("", "", 1.0)), beta, corners[2])
    return found if min(abs(float(side.value)) for side in found.sides) > tolerances.THIN else None


def paths(transform: Transform, point: Values) -> list[Array]:
    """For each step, the lines (n, 2, 3) along which it takes the point. None goes through infinity."""
    current, lines = np.append(point, 1.0), []
    for step in transform.steps:
        pieces = min(_PIECES + int(_PIECES_A_RADIAN * abs(step.turn[1] if step.turn else 0)), _MOST_PIECES)
        places = np.array([step.partial(fraction) for fraction in np.linspace(0, 1, pieces + 1)]) @ current
        ends = np.stack([places[:-1], places[1:]], axis=1)
        ends = ends[ends[:, :, 3].prod(axis=1) > tolerances.DOUBLE]
        lines.append(ends[..., :3] / ends[..., 3:])
        current = places[-1]
    return lines
