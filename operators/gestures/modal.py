"""The one gesture that may be under way: what the overlay draws of it, and how it is cut short."""

import enum
from contextlib import suppress
from typing import Any

import bpy
from bpy.types import Context, Event, Operator, Region

from ...scene.data.handlers import Handler

Hint = tuple[str, str]
"""An icon of a key or a mouse button, and what it does."""


class State(enum.Enum):
    """How a gesture stands after an event."""

    RUNNING = enum.auto()
    PASSED = enum.auto()
    """Running, and Blender is to handle the event."""
    DONE = enum.auto()
    CANCELED = enum.auto()


class Gesture:
    """A pick or a drag, which an operator owns. What the overlay reads of it is numbers: undo frees Blender's data."""

    cursor: Any = "CROSSHAIR"
    place: tuple[int, int, str]
    header = ""

    def start(self, context: Context, event: Event) -> None:
        """Show itself for the first time."""

    def handle(self, context: Context, event: Event) -> State:
        """Take one event, which does not cancel it."""
        raise NotImplementedError

    def is_canceled_by(self, context: Context, event: Event) -> bool:
        return pressed(event) in ("ESC", "RIGHTMOUSE")

    def scene_changed(self) -> None:
        """Blender has evaluated a change, which a script or a timer may have made."""

    def take_back(self) -> None:
        """Undo whatever it did to the scene in order to show it."""

    def is_over(self, context: Context) -> bool:
        """Whether it was cut short, or its viewport, scene or mode is gone."""
        return current is not self or not in_viewport(context) or self.place != _place(context)


current: Gesture | None = None


def has_window(context: Context) -> bool:
    """Whether there is a user to ask."""
    return not bpy.app.background and context.window is not None


def in_viewport(context: Context) -> bool:
    """Whether there is a 3D Viewport, and a mouse to use in it."""
    return has_window(context) and context.area is not None and context.area.type == "VIEW_3D"


def pressed(event: Event) -> str:
    """The key or button that went down; empty for any other event."""
    return event.type if event.value == "PRESS" else ""


def _place(context: Context) -> tuple[int, int, str]:
    return context.area.as_pointer(), context.scene.session_uid, context.mode


def view_under(context: Context, event: Event) -> Region:
    """The viewport's main region; in Quad View, the one with the mouse in it."""
    views = [region for region in context.area.regions if region.type == "WINDOW"]
    return next((region for region in views if contains(region, event)), views[-1])


def contains(region: Region, event: Event) -> bool:
    """Whether the mouse is over a region."""
    return 0 <= event.mouse_x - region.x < region.width and 0 <= event.mouse_y - region.y < region.height


def begin(gesture: Gesture, operator: Operator | None, context: Context, event: Event) -> set[Any]:
    """Start a gesture, in place of any other. An operator that is not modal yet is given, to become so."""
    global current
    end()
    current, gesture.place = gesture, _place(context)
    context.window.cursor_modal_set(gesture.cursor)
    if operator:
        context.window_manager.modal_handler_add(operator)
    gesture.start(context, event)
    return {"RUNNING_MODAL"}


def step(gesture: Gesture, context: Context, event: Event) -> set[Any]:
    """Hand an event to a gesture. Return what its operator's `modal` should; nothing once the gesture is done."""
    if gesture.is_over(context) or gesture.is_canceled_by(context, event):
        end(gesture)
        return {"CANCELLED"}
    state = gesture.handle(context, event)
    if state in (State.DONE, State.CANCELED):
        end(gesture)
        return set() if state is State.DONE else {"CANCELLED"}
    return {"PASS_THROUGH" if state is State.PASSED else "RUNNING_MODAL"}


def show(context: Context, header: str, hints: list[Hint]) -> None:
    """Say what is going on in the viewport's header, and what the keys do in the status bar."""

    def draw(bar: Any, _context: Context) -> None:
        for icon, text in hints:
            bar.layout.label(text=text, icon=icon)

    context.area.header_text_set(header)
    context.workspace.status_text_set(draw)
    context.area.tag_redraw()


def end(gesture: Gesture | None = None) -> None:
    """End this gesture, or whichever is under way, and undo what it showed."""
    global current
    if current is None or (gesture is not None and gesture is not current):
        return
    ended, current = current, None
    with suppress(ReferenceError):  # A script has deleted what was being dragged.
        ended.take_back()
    tidy(ended.place[0])


def tidy(area_pointer: int) -> None:
    """Give back the cursor, the status bar and the header of an area."""
    for window in bpy.context.window_manager.windows:
        window.cursor_modal_restore()
        with bpy.context.temp_override(window=window):
            window.workspace.status_text_set(None)
        for area in window.screen.areas:
            if area.as_pointer() == area_pointer:
                area.header_text_set(None)
                area.tag_redraw()


def _interrupt(*_: object) -> None:
    end()


def _tell_of_change(*_: object) -> None:
    if current:
        current.scene_changed()


HANDLERS = (
    Handler(_interrupt, "undo_pre", "redo_pre", "load_pre", "save_pre"),
    Handler(_tell_of_change, "depsgraph_update_post"),
)
