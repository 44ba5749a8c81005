"""Set an operator's amount with the mouse or the keyboard, as Blender's G, R and S do, and show the result."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import bpy
from bpy.props import BoolProperty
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
from .. import own_reference
from ..reporting import HIDDEN
from . import modal
from .measures import Measure, Turn
from .modal import State
from .pointer import Pointer

_DIGITS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
_CHARACTERS = (
    {name: str(digit) for digit, name in enumerate(_DIGITS)}
    | {f"NUMPAD_{digit}": str(digit) for digit in range(10)}
    | {"PERIOD": ".", "COMMA": ".", "NUMPAD_PERIOD": ".", "MINUS": "-", "NUMPAD_MINUS": "-"}
)
_HINTS = [
    ("MOUSE_LMB", "Confirm"),
    ("MOUSE_RMB", "Cancel (Esc)"),
    ("EVENT_CTRL", "Snap"),
    ("EVENT_SHIFT", "Precision"),
    ("EVENT_P", "Pick Again"),
    ("NONE", "Or type a value"),
]


def _typed(text: str, event: Event) -> str:
    """The typed number after one more key. As in Blender, minus changes the sign wherever it is pressed."""
    if event.type == "BACK_SPACE":
        return text[:-1]
    character = event.ascii if event.ascii and event.ascii in "0123456789.-" else _CHARACTERS.get(event.type, "")
    if character == "-":
        return text[1:] if text.startswith("-") else "-" + text
    return text if (character == "." and "." in text) or len(text) > 20 else text + character


class Draggable:
    by_handle: BoolProperty(description="Internal: started by a handle, so that releasing it confirms", **HIDDEN)


class Drag(modal.Gesture):
    """Ends with the amount in the operator's properties, or with the wish to pick again."""

    cursor = "SCROLL_XY"

    def __init__(self, operator: Any, context: Context, measure: type[Measure]) -> None:
        self._operator, self._journal, self._kind = operator, Journal(tentative=True), measure
        self.axis = own_reference.resolve(operator, context).reference
        self.needs_ghost, self.pinned = not entrance.is_light(context), operator.pinned
        self.value = self._dragged = measure.rest
        self.transform, self.picks_again, self._text = Transform(), False, ""
        self.hover: Hover | None = None

    def start(self, context: Context, event: Event) -> None:
        self._measure = self._kind(self.axis, modal.view_under(context, event), event, self._operator.by_handle)
        self._follow(context, event)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        released = self._operator.by_handle and (event.type, event.value) == ("LEFTMOUSE", "RELEASE")
        self.picks_again = pressed == "P"
        if released or pressed in ("LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE", "P"):
            return State.DONE
        if event.type == "MOUSEMOVE":
            self._dragged += self._measure.advance(event) * (0.1 if event.shift else 1)
        elif pressed:
            self._text = _typed(self._text, event)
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
        if self._text:
            return float(self._text if self._text.strip("-.") else self._measure.rest) * self._measure.unit(context)[0]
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
        self.value, (size, symbol) = self._amount(context, event), self._measure.unit(context)
        self._measure.assign(self._operator, self.value)
        amount = f"[{self._text}|]" if self._text else f"{self.value / size:.{2 if symbol == '°' else 4}f}"
        header = f"{self._measure.label}: {amount}{symbol}"
        try:
            self.transform = self._operator.transform(context, self._journal)
            if not self.needs_ghost:
                self._operator.apply(context, self._journal)
        except AnyAxisError as error:
            self._journal.roll_back()
            header += f"   {error}"
        self._journal.end()
        modal.show(context, header, _HINTS)
