"""Dimensions: the lines, arcs and words of what the Measure tool reads."""

import math

import numpy as np
from bpy.types import Context

from ...core import matrices
from ...core.placement.measure import Opening, Span
from ...core.reference import Reference
from ...core.values import Array
from ...operators.gestures.dimensioning import MeasureClicks, Reading, readings
from ...scene.picking.pointing import Hover
from . import figures
from .pen import Pen, Stroke, label

_ARC_PIXELS = 110


def shown(gesture: MeasureClicks | None, hover: Hover | None) -> list[tuple[Reading, Hover]]:
    """What is measured, each with the first feature that it is of. Before the second click, the mouse stands in."""
    clicked = gesture.clicked if gesture else []
    if len(clicked) == 2:
        return [(each, clicked[0]) for each in gesture.readings]
    found = [(each, one) for one in clicked or filter(None, [hover]) for each in readings(one)]
    is_other = clicked and hover and hover.owner and not np.array_equal(hover.position, clicked[0].position)
    return (
        found + [(each, clicked[0]) for each in readings(clicked[0], hover)]
        if is_other and not gesture.typed.text
        else found
    )


def _line(pen: Pen, ends: Array, color: figures.Color, alpha: float = 1.0, width: float = 2.0) -> None:
    pen.draw(matrices.affine(offset=ends[0]), color, Stroke(figures.path(ends - ends[0]), alpha, width))


def _arc_place(pen: Pen, opening: Opening) -> Array:
    frame = Reference.of(opening.pivot, opening.axis, opening.arm).frame
    return matrices.affine(frame[:3, :3] * _ARC_PIXELS * pen.pixel_at(opening.pivot), opening.pivot)


def draw_lines(pen: Pen, found: list[tuple[Reading, Hover]], color: figures.Color) -> None:
    for reading, _ in found:
        if isinstance(span := reading.figure, Span):
            _line(pen, span.ends, color)
            for end in span.ends:
                figures.dot(pen, end, color)
        elif isinstance(opening := reading.figure, Opening):
            place = _arc_place(pen, opening)
            tips = [(math.cos(opening.value), math.sin(opening.value), 0), (0, 0, 0), (1, 0, 0)]
            pen.draw(place, color, Stroke(figures.path(tips), width=2))
            figures.arc(pen, place, color, 0, opening.value)


def draw_words(context: Context, found: list[tuple[Reading, Hover]]) -> None:
    for reading, first in found:
        if isinstance(span := reading.figure, Span):
            place = span.ends.mean(axis=0)
        elif isinstance(opening := reading.figure, Opening):
            half = np.array([math.cos(opening.value / 2), math.sin(opening.value / 2), 0])
            place = matrices.mapped(_arc_place(Pen.of(context), opening), 0.85 * half)
        else:
            place = first.position
        label(
            context,
            "\N{LATIN CAPITAL LETTER O WITH STROKE} " * (reading.name == "Diameter") + reading.text(context.scene),
            place,
        )
