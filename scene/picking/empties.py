"""The lines that Empties are drawn with. A click on an arm gives that arm as an axis, and elsewhere the Empty's Z."""

import math
from collections.abc import Iterable

import numpy as np
from bpy.types import Object

from ...core import matrices
from ...core.recognition.feature import Feature
from ...core.values import Array, Vector3, normalized
from ..data import arrays
from .hover import EMPTY_AXES, Hover, HoverKind
from .pick_cone import PickCone

_Z = 2
_ARMS = np.stack([np.zeros((3, 3)), np.eye(3)], axis=1)
_ANGLES = np.linspace(0, math.tau, 33)
_RING = np.stack([np.cos(_ANGLES), 0 * _ANGLES, np.sin(_ANGLES)], axis=1)
_CIRCLE = np.stack([_RING[:-1], _RING[1:]], axis=1)
_EDGES_ALONG_X = np.array([[(-1, y, z), (1, y, z)] for y in (-1, 1) for z in (-1, 1)])
_WIRES: dict[str, Array] = {
    "PLAIN_AXES": np.stack([-np.eye(3), np.eye(3)], axis=1),
    "ARROWS": _ARMS,
    "SINGLE_ARROW": _ARMS[_Z:],
    "CIRCLE": _CIRCLE,
    "CUBE": np.concatenate([np.roll(_EDGES_ALONG_X, turn, axis=2) for turn in range(3)]),
    "SPHERE": np.concatenate([np.roll(_CIRCLE, turn, axis=2) for turn in range(3)]),
    "CONE": np.concatenate([_CIRCLE, [(corner, (0, 2, 0)) for corner in _RING[:-1:4]]]),
}
"""By `empty_display_type`, at size 1."""


def gives_axis(obj: Object | None) -> bool:
    """Whether it is an Empty that stands for nothing but its own place."""
    return obj is not None and obj.type == "EMPTY" and obj.instance_type == "NONE"


def axis_of(empty: Object, index: int = _Z) -> Hover | None:
    """One of its axes, as a feature; None if it is scaled to 0 along that."""
    world = arrays.to_array(empty.matrix_world)
    if not world[:3, index].any():
        return None
    arm = matrices.mapped(world, _ARMS[index : index + 1] * empty.empty_display_size)
    feature = Feature("EDGE", world[:3, 3], normalized(world[:3, index]), arm)
    return Hover(feature.origin, list(EMPTY_AXES)[index], empty, feature)


def as_point(hover: Hover) -> Hover:
    """The origin of the Empty, in place of its axis."""
    return Hover(hover.position, HoverKind.EMPTY, hover.owner)


class Wires:
    """Those of some Empties, in world space."""

    def __init__(self, empties: Iterable[Object]) -> None:
        parts = [np.empty((0, 2, 3))]
        self._axes: list[tuple[Object, int]] = []
        for empty in empties:
            wires = _WIRES.get(empty.empty_display_type, parts[0])
            parts.append(matrices.mapped(arrays.to_array(empty.matrix_world), wires * empty.empty_display_size))
            has_arms = empty.empty_display_type in ("PLAIN_AXES", "ARROWS")
            self._axes += [(empty, row if has_arms else _Z) for row in range(len(wires))]
        self._lines = np.concatenate(parts)

    def nearest(self, cone: PickCone, reach: float) -> tuple[Hover, Vector3] | None:
        """The axis of the wire within a share of the snapping distance, and the wire's point that is nearest."""
        if not self._axes:
            return None
        gaps, points = cone.measure_lines(self._lines)
        row = int(np.where(cone.shows(points), gaps, np.inf).argmin())
        hover = axis_of(*self._axes[row]) if gaps[row] <= reach else None
        return (hover, points[row]) if hover else None
