"""The shapes of the overlay, each about the Z axis and of about unit size."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.values import Array
from .pen import Pen

Color = Sequence[float]


def path(points: Array) -> Array:
    """The lines from each point to the next."""
    return np.stack([points[:-1], points[1:]], axis=1)


def _fan(center: Array, rim: Array) -> Array:
    return np.stack([np.broadcast_to(center, rim[1:].shape), rim[:-1], rim[1:]], axis=1)


def _round(angles: Array) -> Array:
    return np.stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))], axis=1)


_Z = np.array([0.0, 0, 1])
_RING = _round(np.linspace(0, math.tau, 21))
_DISC = _fan(np.zeros(3), _RING)
_CONE = np.concatenate([_fan(np.zeros(3), 0.055 * _RING - 0.2 * _Z), 0.055 * _DISC - 0.2 * _Z])
_SQUARE = np.array([(1.0, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0), (1, 1, 0)])
_MAX_TURNS = 4


def dot(pen: Pen, point: Array, color: Color, pixels: float = 3.5) -> None:
    pen.surface(_DISC, pen.facing(point, pixels), color)


def ring(pen: Pen, point: Array, color: Color, pixels: float = 8) -> None:
    pen.lines(path(_RING), pen.facing(point, pixels), color, width=2)


def arrow(pen: Pen, place: Array, color: Color) -> None:
    """The direction, from a dot at the origin."""
    pen.lines(np.array([(0 * _Z, 1.1 * _Z)]), place, color, width=2.5)
    pen.surface(_CONE + 1.25 * _Z, place, color)
    dot(pen, place[:3, 3], color)


def long_line(pen: Pen, place: Array, color: Color, alpha: float = 0.55) -> None:
    pen.lines(np.array([(-20 * _Z, 20 * _Z)]), place, color, alpha)


def plane(pen: Pen, place: Array, color: Color) -> None:
    pen.surface(_fan(np.zeros(3), 1.2 * _SQUARE), place, color, 0.2, cut=True)
    pen.lines(path(1.2 * _SQUARE), place, color, 0.8)


def short_axes(pen: Pen, place: Array, colors: Sequence[Color]) -> None:
    """X, Y and perhaps Z, one for each color."""
    for direction, color in zip(np.eye(3), colors):
        pen.lines(np.array([(0 * direction, 0.7 * direction)]), place, color, width=2)


def arc(pen: Pen, place: Array, color: Color, start: float, angle: float) -> None:
    """The sector that an angle sweeps, with an arrowhead for its sense. Past a full turn it spirals outward."""
    sense, size = math.copysign(1, angle), abs(angle)
    if size < 1e-3:
        return
    size -= math.tau * max(math.ceil(size / math.tau) - _MAX_TURNS, 0)
    swept = np.linspace(0, size, int(size * 10) + 2)
    rim = _round(start + sense * swept) * (0.8 + 0.015 * swept * (size > math.tau + 1e-3))[:, None]
    pen.surface(_fan(np.zeros(3), rim), place, color, 0.14)
    pen.lines(np.array([(0 * _Z, rim[0]), (0 * _Z, rim[-1])]), place, color, 0.5)
    pen.lines(path(rim), place, color, width=2)
    end = start + sense * (size - min(size / 2, 0.12))
    outward, onward = _round(np.array([end, end + sense * math.pi / 2]))
    pen.surface(min(size / 0.3, 1) * _CONE @ np.array([outward, _Z, onward]) + rim[-1], place, color)
