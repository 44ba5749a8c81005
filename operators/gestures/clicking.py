"""Collect snapped points, or one feature, from clicks in the viewport."""

from dataclasses import replace

import numpy as np
from bpy.types import Context, Event, Operator

from ...core.errors import AnyAxisError
from ...scene.data.access import exists
from ...scene.picking import fits
from ...scene.picking.point_sets import PointSet
from ...scene.picking.pointing import Hover
from ...scene.settings.references import Picked, stored_in
from . import modal
from .modal import State
from .pointer import ALL_FEATURES, Pointer

_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEROTATE", "MOUSESMARTZOOM", "NDOF_", "NUMPAD_", "HOME", "TIMER")


class Clicks(modal.Gesture):
    """Asks for points until it has `wanted` of them. A subclass says what for, in `prompt` and `use`."""

    wanted: float = 2
    for_target = False
    finish_hints = [("EVENT_RETURN", "Finish Early")]

    def __init__(self, operator: Operator) -> None:
        self.operator, self._pointer = operator, Pointer()
        self.clicked: list[Hover] = []
        self.hover: Hover | None = None

    def prompt(self, context: Context) -> str:
        """What the next click is for."""
        raise NotImplementedError

    def use(self, context: Context) -> None:
        """Do what the clicks were for. After an error, the last one is asked for again."""
        raise NotImplementedError

    def kinds(self) -> tuple[str, ...]:
        """The features that one click can take now."""
        return ()

    @property
    def points(self) -> PointSet:
        owners = {each.owner for each in self.clicked}
        positions = np.array([each.position for each in self.clicked]).reshape(-1, 3)
        return PointSet(positions, clicked=True, carrier=owners.pop() if len(owners) == 1 else None)

    def start(self, context: Context, event: Event) -> None:
        self._show(context)

    def scene_changed(self) -> None:
        """Read the scene anew. A point that was clicked stays, even if its object has gone."""
        self._pointer, self.hover = Pointer(), None
        self.clicked = [each if exists(each.owner) else replace(each, owner=None) for each in self.clicked]

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        if pressed in ("RET", "NUMPAD_ENTER") and self.clicked:
            return self._finish(context)
        if event.type.startswith(_NAVIGATION) or (event.alt and event.type == "LEFTMOUSE"):
            return State.PASSED
        if pressed == "LEFTMOUSE":
            return self.click(context, event)
        if event.type == "MOUSEMOVE":
            self.hover = self._pointer.at(context, event, self.kinds())
        elif pressed == "BACK_SPACE":
            del self.clicked[-1:]
        self._show(context)
        return State.RUNNING

    def click(self, context: Context, event: Event) -> State:
        """Take what is under the mouse."""
        self.hover = self._pointer.at(context, event, self.kinds())
        if self.hover is None:
            what = "an edge, a face or a point" if self.kinds() else "a vertex or another point"
            self.operator.report({"WARNING"}, f"Nothing to pick there. Point at {what}")
            self._show(context, f"Nothing to pick there. Point at {what}")
            return State.RUNNING
        self.clicked.append(self.hover)
        if self.hover.feature or len(self.clicked) == self.wanted:
            return self._finish(context)
        self._show(context)
        return State.RUNNING

    def _show(self, context: Context, trouble: str = "") -> None:
        hints = [
            ("MOUSE_LMB", "Pick"),
            ("BACK", "Take Back (Backspace)"),
            *self.finish_hints,
            ("MOUSE_MMB", "Navigate"),
            ("MOUSE_RMB", "Cancel (Esc)"),
        ]
        found = f": {self.hover.kind}" if self.hover else ""
        modal.show(context, trouble or self.prompt(context) + found, hints)

    def _finish(self, context: Context) -> State:
        try:
            self.use(context)
        except AnyAxisError as error:
            self.operator.report({"WARNING"}, str(error))
            if len(self.clicked) == self.wanted:
                self.clicked.pop()
            self._show(context, str(error))
            return State.RUNNING
        return State.DONE


class ReferenceClicks(Clicks):
    """Stores the reference or the target, from one click on a feature or from two or three on points."""

    def __init__(self, operator: Operator, shape: str, slot: str) -> None:
        super().__init__(operator)
        self.shape, self._slot = shape, slot
        self.wanted, self.for_target = 2 if shape == "LINE" else 3, slot == "TARGET"

    def kinds(self) -> tuple[str, ...]:
        if self.clicked:
            return ()
        return ("RIM", "WALL") if self.shape == "CIRCLE" else ALL_FEATURES

    def prompt(self, context: Context) -> str:
        what = {"LINE": "axis", "PLANE": "plane", "CIRCLE": "circle"}[self.shape]
        what = f"the target {what}" if self.for_target else f"the {what}"
        if self.clicked:
            return f"{('Second', 'Third')[len(self.clicked) - 1]} point of {what}"
        parts = "a rim or a round wall" if self.shape == "CIRCLE" else "an edge, a rim or a face"
        return f"Click {parts}, or the first point of {what}"

    def use(self, context: Context) -> None:
        stored_in(context.scene, self._slot).store(self._picked(), follow=True)

    def _picked(self) -> Picked:
        last = self.clicked[-1]
        if last.feature:
            return fits.from_feature(last.feature, last.owner)
        return fits.from_points(self.points, self.shape if len(self.clicked) == self.wanted else "AUTO")
