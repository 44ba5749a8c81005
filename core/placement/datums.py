"""The ideal geometry that mates and measures refer to: points, lines, planes and circles."""

from dataclasses import dataclass

import numpy as np

from ..errors import AnyAxisError
from ..matrices import mapped
from ..values import Array, Matrix4, Vector3, number, unit, vector


def _freeze(datum: object, **values: Vector3) -> None:
    for name, value in values.items():
        value.flags.writeable = False
        object.__setattr__(datum, name, value)


@dataclass(frozen=True, eq=False)
class Point:
    position: Vector3

    def __post_init__(self) -> None:
        _freeze(self, position=vector(self.position, "position"))


@dataclass(frozen=True, eq=False)
class Line:
    """It has no sign: the opposite direction gives the same line."""

    origin: Vector3
    direction: Vector3

    def __post_init__(self) -> None:
        _freeze(self, origin=vector(self.origin, "origin"), direction=unit(self.direction, "direction"))


@dataclass(frozen=True, eq=False)
class Plane:
    """Its normal points out of the material."""

    origin: Vector3
    normal: Vector3

    def __post_init__(self) -> None:
        _freeze(self, origin=vector(self.origin, "origin"), normal=unit(self.normal, "normal"))


@dataclass(frozen=True, eq=False)
class Circle:
    """A rim about `origin`. Its normal points out of the material."""

    origin: Vector3
    normal: Vector3
    radius: float

    def __post_init__(self) -> None:
        _freeze(self, origin=vector(self.origin, "origin"), normal=unit(self.normal, "normal"))
        object.__setattr__(self, "radius", number(self.radius, "radius"))
        if self.radius <= 0:
            raise AnyAxisError(f"The radius must be positive, got {self.radius}")


Datum = Point | Line | Plane | Circle


def checked(value: object, what: str) -> Datum:
    if not isinstance(value, Datum):
        raise AnyAxisError(f"Expected a Point, Line, Plane or Circle for the {what}, got {type(value).__name__}")
    return value


def origin_of(datum: Datum) -> Vector3:
    return datum.position if isinstance(datum, Point) else datum.origin


def axis_of(datum: Datum) -> Vector3:
    """A line's direction, or the normal; +Z for a point, which has none."""
    if isinstance(datum, Point):
        return np.eye(3)[2]
    return datum.direction if isinstance(datum, Line) else datum.normal


def projector(datum: Datum) -> Array:
    """The matrix (3, 3) that keeps the part of an offset which leads away from it. A circle counts by its center."""
    along = np.outer(axis_of(datum), axis_of(datum))
    return along if isinstance(datum, Plane) else np.eye(3) - along * isinstance(datum, Line)


def moved(datum: Datum, rigid: Matrix4) -> Datum:
    """The same after a rigid matrix."""
    origin, axis = mapped(rigid, origin_of(datum)), rigid[:3, :3] @ axis_of(datum)
    if isinstance(datum, Circle):
        return Circle(origin, axis, datum.radius)
    return Point(origin) if isinstance(datum, Point) else type(datum)(origin, axis)
