"""The shapes of the overlay, each about the Z axis and of about unit size."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ...core.matrices import affine, turn
from ...core.values import Array, Values
from .pen import Pen, Shape, Stroke, behind_objects

Color: TypeAlias = Any
"""A theme color, or three numbers."""


def path(points: Values) -> Shape:
    """The lines from each point to the next."""
    corners = np.array(points)
    return Shape(np.stack([corners[:-1], corners[1:]], axis=1))


def _fan(center: Array, rim: Array) -> Array:
    triangles = np.empty((len(rim) - 1, 3, 3))
    triangles[:, 0], triangles[:, 1], triangles[:, 2] = center, rim[:-1], rim[1:]
    return triangles


def _round(angles: Array) -> Array:
    return np.array([np.cos(angles), np.sin(angles), 0 * angles]).T


_O, _Z = np.zeros(3), np.array([0.0, 0, 1])
_CIRCLE = _round(np.linspace(0, math.tau, 21))
_CONE = np.concatenate([_fan(apex, 0.055 * _CIRCLE - 0.2 * _Z) for apex in (_O, -0.2 * _Z)])
_SQUARE = 1.2 * np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0), (1, 1, 0)])
_DISC, _RING = Stroke(Shape(_fan(_O, _CIRCLE))), Stroke(path(_CIRCLE), width=2)
_ARROW = (Stroke(path([_O, 1.1 * _Z]), width=2.5), Stroke(Shape(_CONE + 1.25 * _Z)))
_PANE, _BORDER = Stroke(Shape(_fan(_O, _SQUARE)), 0.2), Stroke(path(_SQUARE), 0.8)
_AXES = [Stroke(path([_O, 0.7 * direction]), width=2) for direction in np.eye(3)]
_LONG_LINE = path([-20 * _Z, 20 * _Z])
_MAX_TURNS = 4
SIZE = 90
"""Pixels of the interface for a figure's unit of length."""


def sized(pen: Pen, frame: Array, pixels: float = SIZE) -> Array:
    """The place of a figure in a frame, at a constant size on the screen."""
    axes = frame[:3, :3] / math.hypot(*frame[:3, 0])
    return affine(axes * pixels * pen.pixel_at(frame[:3, 3]), frame[:3, 3])


def bearing(frame: Array, point: Array | None) -> float:
    """The angle about a frame's Z from its X to a point, if there is one."""
    x, y = (1, 0) if point is None else (point - frame[:3, 3]) @ frame[:3, :2]
    return math.atan2(y, x)


def reference(pen: Pen, frame: Array, color: Color, is_plane: bool, start: float = 0, angle: float = 0) -> None:
    """An axis or a plane with its arrow, and the sector of an angle."""
    place = sized(pen, frame)
    if is_plane:
        plane(pen, place, color)
    else:
        long_line(pen, place, color)
    arc(pen, place, color, start, angle)
    arrow(pen, place, color)


def dot(pen: Pen, point: Array, color: Color) -> None:
    pen.draw(pen.facing(point, 3.5), color, _DISC)


def ring(pen: Pen, point: Array, color: Color) -> None:
    pen.draw(pen.facing(point, 8), color, _RING)


def arrow(pen: Pen, place: Array, color: Color) -> None:
    """The direction, from a dot at the origin."""
    pen.draw(place, color, *_ARROW)
    dot(pen, place[:3, 3], color)


def long_line(pen: Pen, place: Array, color: Color, alpha: float = 0.55) -> None:
    pen.draw(place, color, Stroke(_LONG_LINE, alpha))


def plane(pen: Pen, place: Array, color: Color) -> None:
    lifted = place.copy()
    lifted[:3, 3] += pen.facing(place[:3, 3], 2)[:3, 2]  # Or it would flicker on the face that it was picked from.
    with behind_objects():  # So that one sees where it cuts them.
        pen.draw(lifted, color, _PANE)
    pen.draw(place, color, _BORDER)


def short_axes(pen: Pen, place: Array, colors: Sequence[Color]) -> None:
    """X, Y and perhaps Z, one for each color."""
    for axis, color in zip(_AXES, colors):
        pen.draw(place, color, axis)


def arc(pen: Pen, place: Array, color: Color, start: float, angle: float) -> None:
    """The sector that an angle sweeps, with an arrowhead for its sense."""
    if 1e-3 < abs(angle) < math.inf:
        sense = np.diag([1, math.copysign(1, angle), 1, 1])
        pen.draw(place @ turn(2, math.cos(start), math.sin(start)) @ sense, color, *_sector(abs(angle)))


@lru_cache(maxsize=2)
def _sector(angle: float) -> tuple[Stroke, ...]:
    """From X toward Y. Past a full turn it spirals outward."""
    if angle > _MAX_TURNS * math.tau:
        angle = angle % math.tau + (_MAX_TURNS - 1) * math.tau
    count = int(angle * 10) + 1
    swept = np.arange(count + 1) * (angle / count)
    rim = _round(swept) * (0.8 + 0.015 * swept * (angle > math.tau + 1e-3))[:, None]
    end = angle - min(angle / 2, 0.12)
    cos, sin = math.cos(end), math.sin(end)
    head = _CONE @ (min(angle / 0.3, 1) * np.array([(cos, sin, 0), (0, 0, 1), (-sin, cos, 0)])) + rim[-1]
    return Stroke(Shape(_fan(_O, rim)), 0.18), Stroke(path(rim), width=2), Stroke(Shape(head))
