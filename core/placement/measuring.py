"""The least distance and the angle between two datums."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Points
from .datums import Circle, Datum, Line, Plane, Point, axis_of, checked, origin_of, projector

PARALLEL_SINE = tolerances.SOLVED / 2
"""Directions within this are parallel: about 0.005°, which float32 leaves of small faces far from the origin."""


@dataclass(frozen=True)
class Measurement:
    """Each is None where it means nothing."""

    distance: float | None
    angle: float | None
    """In radians, from 0 to π/2."""


def measure(first: Datum, second: Datum) -> Measurement:
    """The least distance and the angle between two datums. A circle counts by its center and its axis."""
    ends = nearest_points(checked(first, "first feature"), checked(second, "second feature"))
    return Measurement(None if ends is None else float(np.linalg.norm(ends[1] - ends[0])), _angle(first, second))


def _angle(first: Datum, second: Datum) -> float | None:
    if isinstance(first, Point) or isinstance(second, Point):
        return None
    sine, cosine = float(np.linalg.norm(cross(axis_of(first), axis_of(second)))), abs(axis_of(first) @ axis_of(second))
    is_mixed = isinstance(first, Plane) != isinstance(second, Plane)
    return math.atan2(cosine, sine) if is_mixed else math.atan2(sine, cosine)


def nearest_points(first: Datum, second: Datum) -> Points | None:
    """A point of each, (2, 3), that are as near as any; None for a plane and what crosses it."""
    order = [_dimension(each) for each in (first, second)]
    if order[0] > order[1]:
        ends = nearest_points(second, first)
        return None if ends is None else ends[::-1]
    start, angle = origin_of(first), _angle(first, second)
    if order[0] and angle is not None and angle > PARALLEL_SINE:
        if isinstance(second, Plane):
            return None
        directions = np.stack([axis_of(first), -axis_of(second)], axis=1)
        start = start + np.linalg.lstsq(directions, origin_of(second) - start, rcond=None)[0][0] * axis_of(first)
    return np.array([start, start + projector(second) @ (origin_of(second) - start)])


def _dimension(datum: Datum) -> int:
    return 0 if isinstance(datum, Point | Circle) else 1 if isinstance(datum, Line) else 2
