"""What a lesson adds to the viewport: the given points, the triangle that gives an angle, and the path of a point."""

import numpy as np
from bpy.types import Context

from ...core import matrices, solution, step_figures
from ...core.solution import Quantity
from ...core.step_figures import Triangle
from ...core.transform import Transform, played
from ...core.values import Array
from ..panels.numbers import fitting
from ..panels.widgets import short
from . import figures, words
from .pen import Pen, Shape, Stroke
from .preview import Preview

_TRIANGLE_PIXELS, _CORNER = 260, 0.05
"""The length of the unit direction on the screen, and the side of the square that marks the right angle in that."""
_LETTERS_IN_A_LABEL = 30


def draw_lines(pen: Pen, context: Context, preview: Preview) -> None:
    theme = context.preferences.themes[0]
    colors = theme.user_interface
    path_color = theme.view_3d.split_normal  # Unlike any axis, the ghost, the reference and the triangle.
    for point in _given_points(preview):
        figures.dot(pen, point, colors.gizmo_primary)
    if triangle := _triangle(preview):
        _draw_triangle(pen, triangle, colors.gizmo_secondary)
    if preview.transform and preview.point:
        _draw_path(pen, preview.transform, preview, path_color)


def draw_words(pen: Pen, context: Context, preview: Preview) -> None:
    for letter, point in zip("ABC", _given_points(preview)):
        words.label(context, letter, point)
    if triangle := _triangle(preview):
        corners = matrices.mapped(_triangle_place(pen), triangle.corners)
        middles = (corners + np.roll(corners, -1, axis=0)) / 2
        for side, middle in zip(triangle.sides, middles):
            words.label(context, _in_words(side), middle, away_from=corners.mean(axis=0))
        words.label(context, _in_words(triangle.angle), corners[0], away_from=corners.mean(axis=0))
    if preview.transform and preview.point:
        _label_point(context, preview.transform, preview)


def _given_points(preview: Preview) -> Array:
    """A, B and perhaps C, where the steps have carried them."""
    posed = preview.transform.steps[0].posed if preview.transform else None
    if not posed or len(posed.points) < 2:
        return np.empty((0, 3))
    return matrices.mapped(played(preview.carrier(), preview.progress)[1], np.array(posed.points))


def _triangle(preview: Preview) -> Triangle | None:
    return step_figures.triangle(preview.current_step()) if preview.playing else None


def _triangle_place(pen: Pen) -> Array:
    return figures.sized(pen, np.eye(4), _TRIANGLE_PIXELS)


def _draw_triangle(pen: Pen, triangle: Triangle, color: figures.Color) -> None:
    origin, corner, end = triangle.corners
    legs = [leg / np.linalg.norm(leg) for leg in (origin - corner, end - corner)]
    size = min(_CORNER, *(abs(float(side.value)) / 3 for side in triangle.sides))
    square = corner + size * np.array([legs[0], legs[0] + legs[1], legs[1]])
    pen.draw(
        _triangle_place(pen),
        color,
        Stroke(Shape(triangle.corners[None]), 0.2),
        Stroke(figures.path([origin, corner, end, origin]), width=2.5),
        Stroke(figures.path(square)),
        Stroke(figures.path([origin, triangle.tip, end]), 0.5),
    )


def _in_words(quantity: Quantity) -> str:
    if quantity.unit:
        return f"{quantity.symbol} = {short(float(quantity.value))}{quantity.unit}"
    return f"{quantity.symbol} = {fitting(quantity.value, 10)}" if quantity.symbol else "1"


def _where_now(transform: Transform, preview: Preview) -> Array | None:
    image = played(transform, preview.progress)[1] @ (*preview.point, 1)
    return None if solution.is_at_infinity(image) else image[:3] / image[3]


def _draw_path(pen: Pen, transform: Transform, preview: Preview, color: figures.Color) -> None:
    """The steps that are still to come are faint. A dot marks where each of the others ends."""
    start, current = np.array(preview.point), played(transform, preview.progress)[0]
    figures.dot(pen, start, color)
    for index, lines in enumerate(step_figures.paths(transform, start)):
        if len(lines):
            stroke = Stroke(Shape(lines - start), 1 if index <= current else 0.3, 3 if index == current else 1.5)
            pen.draw(matrices.affine(offset=start), color, stroke)
            if index < current:
                figures.dot(pen, lines[-1, 1], color)
    if (now := _where_now(transform, preview)) is not None:
        figures.dot(pen, now, color)
        figures.ring(pen, now, color)


def _label_point(context: Context, transform: Transform, preview: Preview) -> None:
    """The point where it began; and where it is, with its coordinates once a step is complete."""
    start, now = np.array(preview.point), _where_now(transform, preview)
    has_room = _triangle(preview) is None  # Its labels matter more, and the panel has the coordinates too.
    if has_room and (now is None or not np.allclose(now, start)):
        words.label(context, "P", start)
    if now is None:
        return
    position = preview.progress * len(transform.steps)
    done = round(position)
    if abs(position - done) < 1e-4:
        solved = solution.cached(transform, [preview.point])
        place = (solved.steps[done - 1].points if done else solved.starts)[0, :3]
        name = "P'" if done == len(transform.steps) else f"P{done or ''}"
        words.label(context, f"{name} = {fitting(place, _LETTERS_IN_A_LABEL)}" if has_room else name, now)
