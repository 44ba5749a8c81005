"""Ghosts of what an operator is about to do, which the user may change before pressing Enter."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from bpy.types import Context, Event, Object, Operator
from bpy_extras import view3d_utils

from ...core.errors import AnyAxisError
from ...core.values import Matrices, Points, Vector3
from ...scene.picking.pointing import Hover
from . import modal, sight
from .clicking import NAVIGATION, ReferenceClicks
from .modal import State
from .pointer import Pointer

_REACH = 60
"""Pixels."""


class HoleClick(ReferenceClicks):
    """A round feature, seen through the part that fills it."""

    def __init__(self, operator: Operator, parts: Collection[Object]) -> None:
        self._parts = set(parts)
        super().__init__(operator, "CIRCLE", "REFERENCE")

    def new_pointer(self) -> Pointer:
        return Pointer(self._parts)

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        found = self._pointer.at(context, event, self.kinds(), wholes=True, is_click=is_click)
        return found if found and found.feature else None

    def prompt(self, context: Context) -> str:
        return "Click the hole or the pin that the part sits in"


class Proposal(modal.Gesture):
    """The view can be turned meanwhile."""

    cursor = "DEFAULT"

    def start(self, context: Context, event: Event) -> None:
        self.show(context)

    def show(self, context: Context) -> None:
        raise NotImplementedError

    def take(self, context: Context, event: Event) -> State:
        """Any other press."""
        raise NotImplementedError

    def handle(self, context: Context, event: Event) -> State:
        if modal.pressed(event) in ("RET", "NUMPAD_ENTER", "SPACE"):
            return State.DONE
        is_mouse = "MOUSE" in event.type
        if event.type.startswith(NAVIGATION) or (is_mouse and (event.alt or sight.is_on_navigation(context, event))):
            return State.PASSED
        if not modal.pressed(event):
            return State.RUNNING
        state = self.take(context, event)
        self.show(context)
        return state


class Places(Proposal):
    """A ghost of the selection at each of some places. A click on one leaves it out, or takes it again."""

    def __init__(self, motions: Matrices, seats: Points, middle: Vector3) -> None:
        self.motions, self.seats, self.is_taken = motions, seats, np.ones(len(seats), bool)
        self._spots = np.concatenate([seats, motions[:, :3, :3] @ middle + motions[:, :3, 3]])

    def show(self, context: Context) -> None:
        self.header = (
            f"{self.is_taken.sum():,} of {len(self.seats):,} copies. Click one to leave it out, or press Enter"
        )
        hints = [("EVENT_RETURN", "Make Copies"), ("MOUSE_LMB", "Leave Out"), ("MOUSE_RMB", "Cancel (Esc)")]
        modal.show(context, self.header, hints)

    def take(self, context: Context, event: Event) -> State:
        if event.type == "LEFTMOUSE":
            view = modal.view_under(context, event)
            shown = [
                view3d_utils.location_3d_to_region_2d(view, view.data, spot, default=(np.inf, np.inf))[:]
                for spot in self._spots.tolist()
            ]
            far = np.linalg.norm(np.subtract(shown, (event.mouse_x - view.x, event.mouse_y - view.y)), axis=1)
            self.is_taken[far.argmin() % len(self.seats)] ^= far.min() < _REACH * context.preferences.system.ui_scale
        return State.RUNNING


class Modes(Proposal):
    """A ghost of each part, moved as the operator's `mode` says. Keys change that, and a click confirms."""

    _KEYS = ("L", "M", "H", "G", "C")

    def __init__(self, operator: Any, offsets: Callable[[], dict[Object, Vector3]]) -> None:
        self._operator, self._offsets = operator, offsets
        self._modes = operator.properties.bl_rna.properties["mode"].enum_items
        self.offsets: dict[str, Vector3] = {}
        """By the parts' names."""

    @property
    def mode(self) -> str:
        return str(self._operator.mode)

    def show(self, context: Context) -> None:
        try:
            self.offsets = {part.name_full: offset for part, offset in self._offsets().items()}
            self.header = f"Arrange: {self._modes[self.mode].name}. Click, or press Enter"
        except AnyAxisError as error:
            self.offsets, self.header = {}, str(error)
        hints = [(f"EVENT_{key}", mode.name) for key, mode in zip(self._KEYS, self._modes)]
        modal.show(context, self.header, [("MOUSE_LMB", "Confirm"), *hints, ("MOUSE_RMB", "Cancel (Esc)")])

    def take(self, context: Context, event: Event) -> State:
        if event.type in self._KEYS:
            self._operator.mode = self._modes[self._KEYS.index(event.type)].identifier
        return State.DONE if event.type == "LEFTMOUSE" else State.RUNNING
