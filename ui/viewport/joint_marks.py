"""A joint's zero, its value and its limits, beside its dial or arrow."""

import math

import numpy as np
from bpy.types import Context, ThemeUserInterface

from ...core import matrices
from ...core.values import Array
from ...scene.applying.jointing.posing import in_words
from ...scene.data import arrays
from ...scene.data.joints import Joint
from ...scene.settings import preferences
from . import figures
from .pen import Pen, Stroke
from .words import label

_REACH = 1.35
"""Of a mark, in the dial's radii."""


def _limits(joint: Joint) -> list[float]:
    return [each for each in joint.limits if math.isfinite(each)]


def _place(pen: Pen, context: Context, joint: Joint) -> Array:
    """The dial's frame, as large as it is drawn. Its X is where the middle of the part would be at the value 0."""
    frame, part = joint.axis().frame, context.view_layer.objects.active
    middle = matrices.mapped(arrays.to_array(part.matrix_world), arrays.to_array(part.bound_box).mean(axis=0))
    x, y = (middle - frame[:3, 3]) @ frame[:3, :2]
    zero = math.atan2(y, x) - joint.value * joint.turns
    size = context.preferences.view.gizmo_size * preferences.handle_size() * pen.pixel_at(frame[:3, 3])
    return frame @ matrices.turn(2, math.cos(zero), math.sin(zero)) @ np.diag([size, size, size, 1])


def _ends(joint: Joint, place: Array, value: float) -> Array:
    """Of the line that marks a value, in the dial's frame."""
    if joint.turns:
        return np.outer((0, _REACH), (math.cos(value), math.sin(value), 0))
    height = (value - joint.value) / matrices.even_scale(place)
    return np.array([(-0.2, 0, height), (0.2, 0, height)])


def draw_lines(pen: Pen, context: Context, joint: Joint, colors: ThemeUserInterface) -> None:
    place = _place(pen, context, joint)
    figures.long_line(pen, place, colors.gizmo_primary)
    if joint.turns:
        figures.arc(pen, place, colors.gizmo_primary, 0, joint.value)
    for value, color in ((0.0, colors.gizmo_hi), *((limit, colors.axis_x) for limit in _limits(joint))):
        pen.draw(place, color, Stroke(figures.path(_ends(joint, place, value)), width=2))


def draw_words(context: Context, joint: Joint) -> None:
    place = _place(Pen.of(context), context, joint)
    label(context, in_words(joint, joint.value), place[:3, 3])
    for limit in _limits(joint):
        label(context, in_words(joint, limit), matrices.mapped(place, _ends(joint, place, limit)[1]))
