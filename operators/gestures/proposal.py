"""The base of the gestures that show what an operator is about to do, which the user may change before Enter."""

from bpy.types import Context, Event

from .. import sight
from .clicks import NAVIGATION
from .gesture import ENTER, Answer, Gesture, State, pressed


class Proposal(Gesture[Answer]):
    """The view can be turned meanwhile."""

    cursor = "DEFAULT"

    def answer(self) -> Answer:
        raise NotImplementedError

    def take(self, context: Context, event: Event) -> Answer | State:
        """Any other press."""
        raise NotImplementedError

    def handle(self, context: Context, event: Event) -> Answer | State:
        if pressed(event) in (*ENTER, "SPACE"):
            return self.answer()
        is_mouse = "MOUSE" in event.type
        if event.type.startswith(NAVIGATION) or (is_mouse and (event.alt or sight.is_on_navigation(context, event))):
            return State.PASSED
        return self.take(context, event) if pressed(event) else State.RUNNING
