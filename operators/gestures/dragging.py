"""Rotate by following the mouse, as Blender's R does."""

import math
from typing import Any

from bpy.types import Context, Event
from bpy_extras import view3d_utils

from ...core.errors import AnyAxisError
from ...scene.applying import entrance
from ...scene.applying.journal import Journal
from .. import own_reference
from . import modal
from .modal import State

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
    ("NONE", "Or type an angle"),
]


def _typed(text: str, event: Event) -> str:
    """The typed number after one more key. As in Blender, minus changes the sign wherever it is pressed."""
    if event.type == "BACK_SPACE":
        return text[:-1]
    character = event.ascii if event.ascii and event.ascii in "0123456789.-" else _CHARACTERS.get(event.type, "")
    if character == "-":
        return text[1:] if text.startswith("-") else "-" + text
    return text if (character == "." and "." in text) or len(text) > 20 else text + character


class Drag(modal.Gesture):
    """Sets an operator's angle from the mouse or the keyboard, and shows the result."""

    cursor = "SCROLL_XY"

    def __init__(self, operator: Any, context: Context) -> None:
        self._operator, self._journal = operator, Journal(tentative=True)
        self.axis, self.angle = own_reference.resolve(operator, context).reference, 0.0
        self.needs_ghost, self.pinned = not entrance.is_light(context), operator.pinned

    def start(self, context: Context, event: Event) -> None:
        view, origin = modal.view_under(context, event), self.axis.origin.tolist()
        center = view3d_utils.location_3d_to_region_2d(
            view, view.data, origin, default=(view.width / 2, view.height / 2)
        )
        self._center = (view.x + center[0], view.y + center[1])
        away = view3d_utils.region_2d_to_vector_3d(view, view.data, center[:]).dot(self.axis.direction.tolist()) > 0
        self._sense, self._bearing, self._swept, self._text = (-1 if away else 1, self._bearing_of(event), 0.0, "")
        self._follow(context, event)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        if pressed in ("LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"):
            return State.DONE
        if event.type == "MOUSEMOVE":
            turned = math.remainder(self._bearing_of(event) - self._bearing, math.tau)
            self._bearing += turned
            self._swept += self._sense * turned * (0.1 if event.shift else 1)
        elif pressed:
            self._text = _typed(self._text, event)
        if not event.type.startswith(("INBETWEEN", "TIMER")):
            self._follow(context, event)
        return State.RUNNING

    def take_back(self) -> None:
        self._journal.roll_back()

    def _bearing_of(self, event: Event) -> float:
        return math.atan2(event.mouse_y - self._center[1], event.mouse_x - self._center[0])

    def _follow(self, context: Context, event: Event) -> None:
        tools, radians = context.scene.tool_settings, context.scene.unit_settings.system_rotation == "RADIANS"
        unit, symbol = (1.0, "") if radians else (math.pi / 180, "°")
        step = tools.snap_angle_increment_3d_precision if event.shift else tools.snap_angle_increment_3d
        if self._text:
            self.angle = float(self._text if self._text.strip("-.") else 0) * unit
        else:
            self.angle = round(self._swept / step) * step if event.ctrl and step else self._swept
        self._operator.angle = self.angle
        header = f"Rotation: [{self._text}|]{symbol}" if self._text else f"Rotation: {self.angle / unit:.2f}{symbol}"
        if not self.needs_ghost:
            self._journal.roll_back()
            try:
                self._operator.apply(context, self._journal)
            except AnyAxisError as error:
                self._journal.roll_back()
                header += f"   {error}"
            self._journal.end()
        modal.show(context, header, _HINTS)
