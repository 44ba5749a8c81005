"""Set an operator's amount with the mouse or the keyboard, as Blender's G, R and S do, and show the result."""

from contextlib import suppress
from functools import cached_property
from typing import Protocol

import bpy
from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.transform import Transform
from ...core.values import Points
from ...scene.applying import entrance
from ...scene.applying.journal import Journal
from ...scene.data.hierarchy import Hierarchy
from ...scene.data.selection import selected_objects
from ...scene.picking.outline import outline
from ...scene.picking.pointing import Hover
from ...scene.settings.references import Resolved
from . import modal
from .measures import Measure, Turn
from .modal import State
from .pointer import Pointer
from .typed import Typed

_HINTS = [
    ("MOUSE_LMB", "Confirm"),
    ("MOUSE_RMB", "Cancel (Esc)"),
    ("EVENT_CTRL", "Snap"),
    ("EVENT_SHIFT", "Precision"),
    ("EVENT_P", "Pick Again"),
    ("NONE", "Or type a value"),
]
_TYPING_HINTS = [("EVENT_RETURN", "Confirm"), ("EVENT_ESC", "Cancel"), ("NONE", "Such as 360/7, pi/2 rad or 5mm")]


class Dragged(Protocol):
    """What a drag needs of its operator."""

    def try_out(self, context: Context, values: dict[str, object], journal: Journal, *, shows: bool) -> Transform:
        """Take these values, and give their transform. If it `shows`, apply that too."""


class Drag(modal.Gesture):
    """Ends with the amount in the operator's properties, or with the wish to pick again."""

    cursor = "SCROLL_XY"

    def __init__(
        self,
        operator: Dragged,
        context: Context,
        measure: type[Measure],
        axis: Resolved,
        *,
        copies: int,
        by_handle: bool,
    ) -> None:
        self._operator, self._journal, self._kind = operator, Journal(tentative=True), measure
        self.axis, self.pinned = axis.reference, axis.empty.name_full if axis.empty else ""
        self.needs_ghost, self.copies, self._by_handle = copies > 0 or not entrance.is_light(context), copies, by_handle
        self.value = self._dragged = measure.rest
        self.transform, self.picks_again, self._typed = Transform(), False, Typed()
        self.hover: Hover | None = None

    def start(self, context: Context, event: Event) -> None:
        self._measure = self._kind(self.axis, modal.view_under(context, event), event, self._by_handle)
        self._follow(context, event)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        released = self._by_handle and (event.type, event.value) == ("LEFTMOUSE", "RELEASE")
        self.picks_again = pressed == "P" and not self._typed.text
        confirms = (
            released or pressed in ("LEFTMOUSE", "RET", "NUMPAD_ENTER") or (pressed == "SPACE" and not self._typed.text)
        )
        is_readable = not self._typed.text or self._typed.value(self._measure.quantity(context)) is not None
        if self.picks_again or (confirms and is_readable):
            return State.DONE
        if event.type == "MOUSEMOVE":
            self._dragged += self._measure.advance(event) * (0.1 if event.shift else 1)
        elif pressed and not confirms:
            self._typed.takes(event)
        if not event.type.startswith(("INBETWEEN", "TIMER")):
            self._follow(context, event)
        return State.RUNNING

    @property
    def angle(self) -> float:
        """What the overlay's arc shows."""
        return self.value if self._kind is Turn else 0.0

    def take_back(self) -> None:
        self._journal.roll_back()

    @cached_property
    def _selection(self) -> Points:
        return outline(bpy.context, None).reshape(-1, 3)

    @cached_property
    def _pointer(self) -> Pointer:
        moving = Hierarchy().with_descendants(selected_objects(bpy.context)) if bpy.context.mode == "OBJECT" else []
        return Pointer(set(moving))

    def _amount(self, context: Context, event: Event) -> float:
        """Typed; or with snapping, that of the point under the mouse or a round one; or as dragged."""
        self.hover = None
        if self._typed.text:  # What cannot be read changes nothing.
            typed = self._typed.value(self._measure.quantity(context))
            return self._measure.rest if typed is None else typed
        if context.scene.tool_settings.use_snap == event.ctrl:
            return self._dragged
        if hover := self._pointer.at(context, event):
            with suppress(AnyAxisError):  # Such as a point on the axis.
                value, self.hover = self._measure.onto(hover.position, self._selection), hover
                return value
        in_steps = event.ctrl or "INCREMENT" in context.scene.tool_settings.snap_elements
        step = self._measure.increment(context, event.shift) if in_steps else 0
        return round(self._dragged / step) * step if step else self._dragged

    def _follow(self, context: Context, event: Event) -> None:
        self._journal.roll_back()
        self.value, quantity = self._amount(context, event), self._measure.quantity(context)
        amount = self._typed.shown(quantity) if self._typed.text else quantity.spelled(self.value)
        self.header = f"{self._measure.label}: {amount}"
        try:
            values = self._measure.values(self.value)
            self.transform = self._operator.try_out(context, values, self._journal, shows=not self.needs_ghost)
        except AnyAxisError as error:
            self._journal.roll_back()
            self.header += f"   {error}"
        self._journal.end()
        modal.show(context, self.header, _TYPING_HINTS if self._typed.text else _HINTS)
