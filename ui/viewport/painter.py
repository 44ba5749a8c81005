"""Draw marks: their lines in the scene, and then their words over it."""

import math
from collections.abc import Iterable
from functools import singledispatchmethod

import bpy
import numpy as np
from bpy.types import Context

from ...core import matrices
from ...core.reference import Reference
from ...core.values import Array
from ...operators import marks, sight
from ...operators.marks import Mark, Tint
from ...scene.data.evaluated import scattered
from ...scene.picking.solid_outline import moved_outline
from . import figures, ghost, joint_marks, words
from .pen import Pen, Shape, Stroke
from .preview import Preview

_MAX_OUTLINE, _ANGLE_PIXELS = 20_000, 110


class Painter:
    """For one redraw of one viewport."""

    def __init__(self, pen: Pen, context: Context) -> None:
        self._pen = pen
        self._context = context
        self._colors = bpy.context.preferences.themes[0].user_interface
        self._middle: Array | None = None
        """That of the selection, once its ghost is drawn. The sector of an angle begins there."""

    def draw_lines(self, shown: Iterable[Mark]) -> None:
        for mark in shown:
            self._lines(mark)

    def draw_words(self, shown: Iterable[Mark]) -> None:
        for mark in shown:
            self._words(mark)

    def _color(self, tint: Tint) -> figures.Color:
        return ghost.color(self._context) if tint is Tint.RESULT else getattr(self._colors, tint.value)

    @singledispatchmethod
    def _lines(self, mark: Mark) -> None:
        """Some marks are words alone."""

    @_lines.register
    def _dot(self, mark: marks.Dot) -> None:
        figures.dot(self._pen, mark.point, self._color(mark.tint))

    @_lines.register
    def _ring(self, mark: marks.Ring) -> None:
        figures.ring(self._pen, mark.point, self._color(mark.tint))

    @_lines.register
    def _path(self, mark: marks.Path) -> None:
        stroke = Stroke(figures.path(mark.points - mark.points[0]), width=mark.width)
        self._pen.draw(matrices.affine(offset=mark.points[0]), self._color(mark.tint), stroke)

    @_lines.register
    def _outline(self, mark: marks.Outline) -> None:
        pen, feature, color = self._pen, mark.feature, self._color(mark.tint)
        lines = feature.lines[scattered(len(feature.lines), _MAX_OUTLINE)] - feature.origin
        if len(lines):
            pen.draw(matrices.affine(offset=feature.origin), color, Stroke(Shape(lines), width=4))
        if mark.spot is not None:
            figures.dot(pen, mark.spot, color)
            return
        place = figures.sized(pen, Reference.of(feature.origin, feature.direction).frame)
        if feature.kind == "FLAT":
            figures.plane(pen, place @ np.diag([0.4, 0.4, 1, 1]), color)
        else:
            figures.long_line(pen, place, color)
        figures.arrow(pen, place @ np.diag([0.6, 0.6, 0.6, 1]), color)

    @_lines.register
    def _axis(self, mark: marks.Axis) -> None:
        frame = mark.reference.frame
        start = figures.bearing(frame, self._middle)
        figures.reference(self._pen, frame, self._color(mark.tint), mark.is_plane, start, mark.angle)

    def _angle_place(self, mark: marks.Angle) -> Array:
        opening = mark.opening
        frame = Reference.of(opening.pivot, opening.axis, opening.arm).frame
        return figures.sized(self._pen, frame, _ANGLE_PIXELS)

    @_lines.register
    def _angle(self, mark: marks.Angle) -> None:
        place, angle, color = self._angle_place(mark), mark.opening.value, self._color(Tint.RESULT)
        arms = figures.path([(math.cos(angle), math.sin(angle), 0), (0, 0, 0), (1, 0, 0)])
        self._pen.draw(place, color, Stroke(arms, width=2))
        figures.arc(self._pen, place, color, 0, angle)

    @_lines.register
    def _ghost(self, mark: marks.Ghost) -> None:
        pinned = self._context.scene.objects.get(mark.pinned) if mark.pinned else None
        preview = Preview("", pinned=pinned, transform=mark.transform, copies=mark.copies, places=mark.places)
        self._middle = ghost.draw(self._pen, self._context, preview, self._color(mark.tint))

    @_lines.register
    def _part_ghosts(self, mark: marks.PartGhosts) -> None:
        """They are made anew for each new mark, so a gesture keeps its mark until the motions change."""
        if found := ghost.current(self._context, mark, lambda: moved_outline(self._context, mark.motions)):
            ghost.draw_at(self._pen, found, np.eye(4)[None], self._color(mark.tint))

    @_lines.register
    def _joint_dial(self, mark: marks.JointDial) -> None:
        if joint := sight.joint_in_hand(self._context):
            joint_marks.draw_lines(self._pen, self._context, joint, self._colors)

    @singledispatchmethod
    def _words(self, mark: Mark) -> None:
        """Most marks have none."""

    @_words.register
    def _label(self, mark: marks.Label) -> None:
        words.label(self._context, mark.text, mark.point)

    @_words.register
    def _caption(self, mark: marks.Caption) -> None:
        words.caption(self._context, mark.text)

    @_words.register
    def _angle_label(self, mark: marks.Angle) -> None:
        half = mark.opening.value / 2
        place = matrices.mapped(self._angle_place(mark), 0.85 * np.array([math.cos(half), math.sin(half), 0]))
        words.label(self._context, mark.text, place)

    @_words.register
    def _joint_labels(self, mark: marks.JointDial) -> None:
        if joint := sight.joint_in_hand(self._context):
            joint_marks.draw_words(self._context, joint)
