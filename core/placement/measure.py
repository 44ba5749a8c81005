"""The distance and the angle between two features, and the transform that gives either another value."""

import math
from dataclasses import dataclass

import numpy as np

from .. import operations, tolerances
from ..errors import AnyAxisError
from ..matrices import cross
from ..transform import Transform
from ..values import Points, Vector3, normalized
from .datums import Circle, Datum, Line, Plane, Point, axis_of, checked, origin_of, projector
from .seating import Click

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


@dataclass(frozen=True, eq=False)
class Span:
    """A distance, from the first feature to the second."""

    ends: Points
    """(2, 3)."""
    outward: Vector3 | None
    """The way in which the first must go for it to grow; None if they touch, and any would do."""

    @property
    def value(self) -> float:
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    def made(self, distance: float) -> Transform:
        """The move of the first feature that gives this distance."""
        if distance < 0:
            raise AnyAxisError("A distance cannot be negative. Type 0 or more")
        if self.outward is None:
            raise AnyAxisError("The two meet, so there is no way that leads apart. Move one of them a little first")
        return operations.translation(self.outward * (distance - self.value))


@dataclass(frozen=True, eq=False)
class Opening:
    """An angle at a pivot, from the second feature's arm to the first's, counterclockwise about `axis`."""

    pivot: Vector3
    axis: Vector3
    arm: Vector3
    """The second feature's, of unit length."""
    value: float

    def made(self, angle: float, pivot: Vector3 | None = None) -> Transform:
        """The turn of the first feature that gives this angle."""
        return operations.rotation(self.pivot if pivot is None else pivot, self.axis, angle - self.value)


def _datums(first: Click, second: Click) -> tuple[Datum, Datum]:
    """Beside a plane, a rim counts by its own plane. A flat face is measured from where it was clicked."""
    has_plane = isinstance(first.datum, Plane) or isinstance(second.datum, Plane)
    one, other = (
        Plane(each.spot, each.datum.normal) if has_plane and isinstance(each.datum, Plane | Circle) else each.datum
        for each in (first, second)
    )
    return one, other


def span_between(first: Click, second: Click) -> Span | None:
    """None for a plane and what crosses it."""
    ends = nearest_points(*_datums(first, second))
    if ends is None:
        ends = nearest_points(first.datum, second.datum)
    if ends is None:
        return None
    if np.linalg.norm(ends[0] - ends[1]) > tolerances.COMPOSED * np.abs([*ends, first.spot, second.spot]).max():
        return Span(ends, normalized(ends[0] - ends[1]))
    sides = [
        sign * axis_of(each.datum)
        for each, sign in ((second, 1), (first, -1))
        if isinstance(each.datum, Plane | Circle)
    ]
    return Span(ends[[0, 0]], sides[0] if sides else None)


def opening_between(first: Click, second: Click) -> Opening | None:
    """None for a point, and for what is parallel. Two planes open toward their spots, so up to 180°."""
    one, other = _datums(first, second)
    if isinstance(one, Point) or isinstance(other, Point) or (measure(one, other).angle or 0) <= PARALLEL_SINE:
        return None
    if isinstance(one, Plane) and isinstance(other, Plane):
        along = normalized(cross(one.normal, other.normal))
        heights = (one.normal @ one.origin, other.normal @ other.origin, along @ one.origin)
        pivot = np.linalg.solve([one.normal, other.normal, along], heights)
        arms = [_toward(cross(along, each.normal), each.origin - pivot) for each in (one, other)]
    elif isinstance(one, Plane) or isinstance(other, Plane):
        plane, line = (one, other) if isinstance(one, Plane) else (other, one)
        normal, direction = axis_of(plane), axis_of(line)
        pivot = origin_of(line) + direction * ((origin_of(plane) - origin_of(line)) @ normal) / (direction @ normal)
        rising = _toward(direction, origin_of(line) - pivot)
        flat = rising - (rising @ normal) * normal
        if np.linalg.norm(flat) <= PARALLEL_SINE:  # Upright, it leans toward where the plane was clicked.
            flat = origin_of(plane) - pivot
            flat = flat if flat.any() else cross(normal, np.eye(3)[np.abs(normal).argmin()])
        arms = [normalized(flat), rising][:: 1 if plane is one else -1]
    else:
        ends = nearest_points(*(Line(origin_of(each), axis_of(each)) for each in (one, other)))
        assert ends is not None
        pivot, arms = ends[0], [_toward(axis_of(each), origin_of(each) - end) for each, end in zip((one, other), ends)]
    normal = cross(arms[1], arms[0])
    return Opening(pivot, normalized(normal), arms[1], math.atan2(np.linalg.norm(normal), arms[0] @ arms[1]))


def _toward(direction: Vector3, offset: Vector3) -> Vector3:
    return direction * math.copysign(1, direction @ offset)


def resting_edge(points: Points, plane: Datum, axis: Vector3) -> Vector3 | None:
    """A point of the line along `axis` on which some points rest on a plane, as a lid on its hinge; None if none."""
    if not isinstance(plane, Plane) or not len(points):
        return None
    noise = tolerances.EVALUATED * np.abs(points).max()
    touching = points[np.abs((points - plane.origin) @ plane.normal) <= noise]
    return touching[0] if len(touching) and np.ptp(touching @ cross(axis, plane.normal)) <= 2 * noise else None


def resized(size: float, wanted: float, center: Vector3, lowest: float) -> Transform:
    """The even scale about a center that makes a size as wanted. A part whose `lowest` z is 0 stays on the floor."""
    if not wanted > 0 or not size > 0:
        raise AnyAxisError("A size must be more than 0")
    is_standing = abs(lowest) <= tolerances.EVALUATED * max(np.abs(center).max(), size)
    return operations.scaling(wanted / size, center * (1, 1, not is_standing))
