"""What every gesture is: events go in, and in the end an answer comes out."""

import enum
from collections.abc import Generator
from contextlib import suppress
from types import GenericAlias
from typing import Any, Generic, TypeAlias, TypeVar

from bpy.types import Context, Event

from .. import marks
from . import status
from .status import Hint

Answer = TypeVar("Answer")
ENTER = ("RET", "NUMPAD_ENTER")


class State(enum.Enum):
    """How a gesture stands after an event that gave no answer."""

    RUNNING = enum.auto()
    PASSED = enum.auto()
    """Running, and Blender is to handle the event."""
    CANCELED = enum.auto()
    DECLINED = enum.auto()
    """Canceled, and Blender is to handle the event."""


class Gesture(Generic[Answer]):
    """A pick or a drag. It knows nothing of the operator that asks."""

    __class_getitem__: Any = classmethod(GenericAlias)
    """The cache in `typing` would hold on to this add-on, and keep the bpy wheel from shutting down."""

    cursor: Any = "CROSSHAIR"
    follows_mouse = True
    """Whether it works in whichever viewport the mouse is in, rather than in the one where it began."""
    keeps_handles = False
    header = ""
    place: tuple[int, str]
    """The scene and the mode that it began in."""

    def __init__(self) -> None:
        self.reports: list[tuple[Any, str]] = []
        """Levels and messages, which the runner takes out and reports."""

    def start(self, context: Context, event: Event) -> Answer | State:
        """Set the header for the first time. The event is the one that ended the last gesture, or began them all."""
        return State.RUNNING

    def handle(self, context: Context, event: Event) -> Answer | State:
        """Take one event, which does not cancel it."""
        raise NotImplementedError

    def hints(self, context: Context) -> list[Hint]:
        """What the keys do now."""
        return []

    def marks(self, context: Context) -> list[marks.Mark]:
        """What to draw now."""
        return []

    def is_canceled_by(self, context: Context, event: Event) -> bool:
        return pressed(event) in ("ESC", "RIGHTMOUSE")

    def scene_changed(self) -> None:
        """Blender has evaluated a change, which a script or a timer may have made."""

    def take_back(self) -> None:
        """Undo whatever it did to the scene in order to show it."""

    def is_over(self, context: Context) -> bool:
        """Whether it was cut short, or its scene or mode is gone."""
        return marks.gesture.value is not self or self.place != place_of(context)

    def end(self) -> None:
        with suppress(ReferenceError):  # A script has deleted what was being dragged.
            self.take_back()
        status.clear()


Questions: TypeAlias = Generator[Gesture[Any], Any, None]
"""An operator's gestures in their order. Each `yield` gives the answer of one."""


def place_of(context: Context) -> tuple[int, str]:
    return context.scene.session_uid, context.mode


def pressed(event: Event) -> str:
    """The key or button that went down; empty for any other event."""
    return event.type if event.value == "PRESS" else ""
