"""The previewed operation as Steps shows it: the matrix that Apply uses, in the steps that a textbook takes."""

from dataclasses import dataclass, replace

import numpy as np
from bpy.types import Context

from ...core import exact, matrices, operations, tolerances
from ...core.posed import Posed, restated
from ...core.reference import Reference
from ...core.transform import Transform, middle_steps
from .references import AnyAxisReference
from .store import settings_of


@dataclass(frozen=True)
class Lesson:
    """About a world axis or plane, the transform has one step."""

    transform: Transform
    in_short: Transform | None = None
    """The three steps that are enough for an axis or plane that is parallel to one of the world's."""


def current(context: Context) -> Lesson:
    """Raises what the operation's own button would."""
    settings = settings_of(context.scene)
    inputs = settings.inputs(context, settings.shown)
    lesson = _taught(settings.page(settings.shown).build(inputs), settings.reference, inputs.reference)
    if not settings.inverts(settings.shown):
        return lesson
    return Lesson(lesson.transform.inverse(), lesson.in_short and lesson.in_short.inverse())


def at_start(reference: Reference, transform: Transform) -> Reference:
    """The reference, with its origin at the point that step 1 moves to the world's."""
    posed = transform.steps[0].posed
    return replace(reference, origin=posed.solved()[0]) if posed else reference


def _taught(transform: Transform, stored: AnyAxisReference, reference: Reference) -> Lesson:
    if not (middle := middle_steps(transform)):
        return Lesson(transform)
    turn = middle[0].turn if len(middle) == 1 else None
    posed = _as_posed(stored, reference, is_axis=turn is not None)
    short = None
    if turn:
        short = operations.short_rotation(posed.reference(), turn[1], middle[0].matrix[2, 3])
    elif middle[0].name == operations.reflection_xy().steps[0].name:
        short = operations.short_reflection(posed.reference())
    if short and len(short.steps) == 1:
        return Lesson(short)

    def restate(built: Posed) -> Posed:
        if built.direction is None:
            return built
        if np.array_equal(built.points[0], reference.origin):
            return replace(posed, side=built.side)
        return Posed.at(built.points[0], posed.solved()[1], built.side)  # A projection starts at its eye's foot.

    transform = restated(transform, restate)
    if all(np.array_equal(step.matrix, np.eye(4)) for step in transform.steps if step.posed):
        return Lesson(Transform(middle))
    return Lesson(transform, short)


def _as_posed(stored: AnyAxisReference, reference: Reference, *, is_axis: bool) -> Posed:
    """The numbers that a reference came from. Any point of an axis will do, so a picked one starts at its first."""
    if typed := stored.posed():
        return typed
    origin, span = reference.origin, exact.in_whole_numbers(reference.direction)
    if stored.source == "PICKED" and stored.shape == "LINE":
        first, last = stored.picked()[1]
        starts_at_first = stored.anchor == "FIRST" or (is_axis and stored.anchor == "MIDDLE")
        origin = first if starts_at_first else origin
        # The ends of a short edge far from the origin are rounded too coarsely to give its direction.
        askew = np.linalg.norm(matrices.cross(last - first, reference.direction))
        if askew < tolerances.STORED * np.linalg.norm(last - first):
            if starts_at_first:
                return replace(Posed.line(first, last), is_flipped=stored.flip)
            span = first - last if stored.flip else last - first
    return Posed.at(origin, span)
