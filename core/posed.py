"""An axis, a plane or a point as a problem states it, and the steps that carry it to the origin and back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from . import tolerances
from .errors import AnyAxisError
from .matrices import cross
from .reference import Reference, to_origin
from .transform import Transform
from .values import Array, Values, number, vector

Triple: TypeAlias = tuple[float, ...]


def triple(values: Values, what: str) -> Triple:
    """Three finite numbers that can be hashed."""
    return tuple(vector(values, what).tolist())


@dataclass(frozen=True)
class Posed:
    """The numbers that were given, which a worked solution begins with. One point alone has no direction."""

    points: tuple[Triple, ...] = ()
    direction: Triple | None = None
    constant: float | None = None
    """The d of `ax + by + cz + d = 0`, where the direction is (a, b, c) and no point is given."""
    side: Triple | None = None
    is_flipped: bool = False

    @staticmethod
    def at(origin: Values, direction: Values = None, side: Values = None) -> Posed:
        """By a point, and perhaps a direction."""
        return Posed(
            (triple(origin, "origin"),),
            None if direction is None else triple(direction, "direction"),
            side=None if side is None else triple(side, "side"),
        )

    @staticmethod
    def line(start: Values, end: Values) -> Posed:
        """The axis from one point to another."""
        points = (triple(start, "first point"), triple(end, "second point"))
        if points[0] == points[1]:
            raise AnyAxisError("The two points are the same, so they give no direction. Change one of them")
        return Posed(points)

    @staticmethod
    def plane(first: Values, second: Values, third: Values) -> Posed:
        """The plane through three points, which go counterclockwise about its normal."""
        points = (triple(first, "first point"), triple(second, "second point"), triple(third, "third point"))
        sides = np.subtract(points[1:], points[0])
        noise = tolerances.EPSILON * np.abs(points).max() * np.abs(sides).max()
        if np.abs(cross(*sides)).max() <= noise:
            raise AnyAxisError("The three points lie on one line, so they give no plane. Move one off that line")
        return Posed(points)

    @staticmethod
    def equation(a: float, b: float, c: float, d: float) -> Posed:
        """The plane `ax + by + cz + d = 0`. Its origin is its point nearest to the world's."""
        normal = triple((a, b, c), "coefficients")
        if not any(normal):
            raise AnyAxisError("With a, b and c all 0, the equation gives no plane. Change one of them")
        return Posed(direction=normal, constant=number(d, "constant"))

    def solved(self, read: Callable[[Values], Array] = np.array) -> tuple[Array, Array | None]:
        """The origin A and the vector V, in the kind of numbers that `read` makes of what was given."""
        points = read(self.points)
        span = None if self.direction is None else read(self.direction)
        if len(points) == 2:
            span = points[1] - points[0]
        elif len(points) == 3:
            span = cross(points[1] - points[0], points[2] - points[0])
        if span is None:
            return points[0], None
        origin = points[0] if self.constant is None else -span * read([self.constant]) / (span @ span)
        return origin, -span if self.is_flipped else span

    def reference(self) -> Reference:
        """The axis or plane. Its segment is V."""
        origin, span = self.solved()
        assert span is not None
        return Reference.of(origin + 0.0, span + 0.0, self.side, float(np.hypot.reduce(span)))


@lru_cache(maxsize=8)  # The preview asks on every redraw, while only the step in the middle changes.
def there_and_back(posed: Posed) -> tuple[Transform, Transform]:
    """`C`, which takes A to the origin and V onto Z, and its inverse. Their steps know what was posed."""
    origin, span = posed.solved()
    steps = [to_origin(origin)] if span is None else posed.reference().onto_z(own_x=True).steps
    there = Transform(replace(step, posed=posed) for step in steps)
    return there, there.inverse()


def restated(transform: Transform, restate: Callable[[Posed], Posed]) -> Transform:
    """The same steps, where those that carry an axis or a plane are made from another statement of it."""
    steps = []
    for step in transform.steps:
        there_then_back = there_and_back(restate(step.posed)) if step.posed else ()
        namesakes = (each for half in there_then_back for each in half.steps if each.name == step.name)
        steps.append(next(namesakes, step))
    return Transform(steps)
