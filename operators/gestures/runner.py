"""The one runner. It takes an operator's gestures in turn, hands them events, and sends their answers back."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from bpy.types import Context, Event, Operator

from ...scene.data.handlers import Handler
from .. import marks, sight
from . import status
from .gesture import Gesture, Questions, State, place_of

_RESULTS = {
    State.RUNNING: {"RUNNING_MODAL"},
    State.PASSED: {"PASS_THROUGH"},
    State.CANCELED: {"CANCELLED"},
    State.DECLINED: {"CANCELLED", "PASS_THROUGH"},
}


class Runner:
    """`begin` and `step` return what `invoke` and `modal` should; or nothing, once every question is answered."""

    def __init__(self, operator: Operator, questions: Questions) -> None:
        self._operator = operator
        self._questions = questions
        self._gesture: Gesture[Any] | None = None
        self.was_cut_short = False
        """Whether undo, a new file or the like has ended it, rather than the user."""

    def begin(self, context: Context, event: Event) -> set[Any]:
        result = self._go_on(context, event, None)
        if "RUNNING_MODAL" in result:
            context.window_manager.modal_handler_add(self._operator)
        return result

    def step(self, context: Context, event: Event) -> set[Any]:
        gesture = self._gesture
        self.was_cut_short = not sight.in_viewport(context) or gesture.is_over(context)
        if self.was_cut_short:
            return self._go_on(context, event, State.CANCELED)
        with _viewport_for(gesture, context, event):
            outcome = State.CANCELED if gesture.is_canceled_by(context, event) else gesture.handle(context, event)
        return self._go_on(context, event, outcome)

    def end(self) -> None:
        """End the gesture, and undo what it showed."""
        if self._gesture is not None and marks.gesture.value is self._gesture:
            marks.gesture.clear()

    def _go_on(self, context: Context, event: Event, outcome: object) -> set[Any]:
        """While the outcome is an answer, give it to the operator and start the next gesture."""
        self._report()
        while not isinstance(outcome, State):
            self.end()
            try:
                self._gesture = self._questions.send(outcome)
            except StopIteration:
                return set()
            outcome = self._start(context, event)
            self._report()
        if outcome in (State.CANCELED, State.DECLINED):
            self.end()
        elif not event.type.startswith(("INBETWEEN", "TIMER")):
            with _viewport_for(self._gesture, context, event):
                status.show(context, self._gesture.header, self._gesture.hints(context))
        return _RESULTS[outcome]

    def _start(self, context: Context, event: Event) -> object:
        marks.gesture.clear()
        gesture = marks.gesture.value = self._gesture
        gesture.place = place_of(context)
        context.window.cursor_modal_set(gesture.cursor)
        with _viewport_for(gesture, context, event):
            return gesture.start(context, event)

    def _report(self) -> None:
        while self._gesture is not None and self._gesture.reports:
            level, message = self._gesture.reports.pop(0)
            self._operator.report({level}, message)


def _viewport_for(gesture: Gesture[Any], context: Context, event: Event) -> AbstractContextManager[Any]:
    """Blender hands a modal operator the viewport that it began in, wherever the mouse is."""
    area = sight.viewport_under(context, event)
    if area is None or area == context.area or not gesture.follows_mouse:
        return nullcontext()
    return context.temp_override(area=area, region=next(each for each in area.regions if each.type == "WINDOW"))


def current() -> Gesture[Any] | None:
    """The gesture that is under way."""
    return marks.gesture.value if isinstance(marks.gesture.value, Gesture) else None


def _tell_of_change(*_: object) -> None:
    if gesture := current():
        gesture.scene_changed()


def _interrupt(*_: object) -> None:
    marks.gesture.clear()


HANDLERS = (Handler(_interrupt, "save_pre"), Handler(_tell_of_change, "depsgraph_update_post"))
