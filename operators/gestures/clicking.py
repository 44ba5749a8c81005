"""Collect snapped points, or one feature, from clicks in the viewport."""

from dataclasses import replace
from typing import Literal

import numpy as np
from bpy.types import Context, Event, Operator

from ...core.errors import AnyAxisError
from ...core.primitives.flats import Fit
from ...core.recognition.feature import ALL_KINDS, ROUND_KINDS, Feature, Kind
from ...scene.data.access import exists
from ...scene.picking import fits
from ...scene.picking.point_sets import PointSet
from ...scene.picking.pointing import Hover
from ...scene.settings.references import Picked, Slot, stored_in
from . import modal, sight
from .modal import State
from .pointer import Pointer

NAVIGATION = (
    "MIDDLEMOUSE",
    "RIGHTMOUSE",
    "WHEEL",
    "TRACKPAD",
    "MOUSEROTATE",
    "MOUSESMARTZOOM",
    "NDOF_",
    "NUMPAD_",
    "HOME",
    "TIMER",
)

Asked = Literal["LINE", "PLANE", "CIRCLE"]


class Clicks(modal.Gesture):
    """Asks for points until it has `wanted` of them. A subclass says what for, in `prompt` and `use`."""

    wanted: float = 2
    for_target = False
    keeps = False
    """Whether Enter, before any click, keeps what is stored."""
    warning = ""
    """The doubt about what was picked."""

    def __init__(self, operator: Operator) -> None:
        self.operator, self._pointer = operator, self.new_pointer()
        self.clicked: list[Hover] = []
        self.hover: Hover | None = None
        self._seen_through: tuple[int, int] | None = None

    def new_pointer(self) -> Pointer:
        return Pointer()

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        return self._pointer.at(context, event, self.kinds(), is_click=is_click)

    def prompt(self, context: Context) -> str:
        """What the next click is for."""
        raise NotImplementedError

    def use(self, context: Context) -> None:
        """Do what the clicks were for. After an error, the last one is asked for again."""
        raise NotImplementedError

    @property
    def own_hints(self) -> list[modal.Hint]:
        return [("EVENT_RETURN", "Finish Early")] if self.clicked else []

    def kinds(self) -> tuple[Kind, ...]:
        """The features that one click can take now."""
        return ()

    @property
    def points(self) -> PointSet:
        owners = {each.owner for each in self.clicked}
        positions = np.array([each.position for each in self.clicked]).reshape(-1, 3)
        return PointSet(positions, clicked=True, carrier=owners.pop() if len(owners) == 1 else None)

    def start(self, context: Context, event: Event) -> None:
        self.show(context)

    def scene_changed(self) -> None:
        """Read the scene anew. A point that was clicked stays, even if its object has gone."""
        self._pointer, self.hover = self.new_pointer(), None
        self.clicked = [each if exists(each.owner) else replace(each, owner=None) for each in self.clicked]

    def is_canceled_by(self, context: Context, event: Event) -> bool:
        """The right button is Blender's where it navigates, selects or opens a button's menu."""
        is_blenders = event.alt or sight.selects_with_right(context) or sight.is_on_interface(context, event)
        return modal.pressed(event) == "ESC" or (modal.pressed(event) == "RIGHTMOUSE" and not is_blenders)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        if pressed in ("RET", "NUMPAD_ENTER") and (self.clicked or self.keeps):
            return self._finish(context)
        is_shading = event.type == "Z" and (event.alt or event.shift) and not (event.ctrl or event.oskey)
        if event.type.startswith(NAVIGATION) or (event.alt and event.type == "LEFTMOUSE") or is_shading:
            return State.PASSED
        is_through = event.type == "LEFTMOUSE" and self._seen_through == (event.mouse_x, event.mouse_y)
        if "MOUSE" in event.type and not is_through and sight.is_on_interface(context, event):
            self.hover = self._seen_through = None
            self.show(context)
            return State.PASSED
        if pressed == "LEFTMOUSE":
            return self.click(context, event)
        if event.type == "MOUSEMOVE":
            self.hover = self.under_mouse(context, event)
        elif pressed == "BACK_SPACE":
            del self.clicked[-1:]
        if pressed or event.type == "MOUSEMOVE":  # Or letting go of a key would wipe what it was told.
            self.show(context)
        return State.RUNNING

    def see_through(self, context: Context, event: Event) -> None:
        """Blender has handed a mouse move on to the scene: the mouse is over an empty part of a bar."""
        self._seen_through, self.hover = (event.mouse_x, event.mouse_y), self.under_mouse(context, event)
        self.show(context)

    def click(self, context: Context, event: Event) -> State:
        """Take what is under the mouse."""
        if not self.finds(context, event):
            what = "an edge, a face or a point" if self.kinds() else "a vertex or another point"
            self.operator.report({"WARNING"}, f"Nothing to pick there. Point at {what}")
            self.show(context, f"Nothing to pick there. Point at {what}")
            return State.RUNNING
        return self.take(context, event)

    def finds(self, context: Context, event: Event) -> bool:
        """Whether there is anything to take under the mouse."""
        self.hover = self.under_mouse(context, event, is_click=True)
        return self.hover is not None

    def take(self, context: Context, event: Event) -> State:
        """Take what was found."""
        self.clicked.append(self.hover)
        if self.has_enough(event):
            return self._finish(context)
        self.show(context)
        return State.RUNNING

    def has_enough(self, event: Event) -> bool:
        """Whether this click was the last one."""
        return self.clicked[-1].feature is not None or len(self.clicked) == self.wanted

    def show(self, context: Context, trouble: str = "") -> None:
        hints = [
            ("MOUSE_LMB", "Pick"),
            ("BACK", "Take Back (Backspace)"),
            *([("EVENT_RETURN", "Keep")] if self.keeps and not self.clicked else []),
            *self.own_hints,
            ("MOUSE_MMB", "Navigate"),
            ("EVENT_ESC", "Cancel") if sight.selects_with_right(context) else ("MOUSE_RMB", "Cancel (Esc)"),
        ]
        self.header = trouble or (self.hover and self.hover.doubt) or self.prompt(context) + self.finding(context)
        modal.show(context, self.header, hints)

    def finding(self, context: Context) -> str:
        """What the header says of the thing under the mouse."""
        return f": {self.hover.kind}" if self.hover else ""

    def _finish(self, context: Context) -> State:
        try:
            self.use(context)
        except AnyAxisError as error:
            self.operator.report({"WARNING"}, str(error))
            if self.clicked and (len(self.clicked) == self.wanted or self.clicked[0].feature):
                self.clicked.pop()
            self.show(context, str(error))
            return State.RUNNING
        if self.warning:
            self.operator.report({"WARNING"}, self.warning)
        return State.DONE


class ReferenceClicks(Clicks):
    """Stores the reference or the target, from one click on a feature or from two or three on points."""

    def __init__(self, operator: Operator, shape: Asked, slot: Slot, *, keeps: bool = False) -> None:
        super().__init__(operator)
        self.shape, self._slot, self.keeps = shape, slot, keeps
        self.wanted, self.for_target = 2 if shape == "LINE" else 3, slot == "TARGET"

    def kinds(self) -> tuple[Kind, ...]:
        if self.clicked:
            return ("FLAT",) if self.clicked[0].feature else ()
        return ROUND_KINDS if self.shape == "CIRCLE" else ALL_KINDS

    def has_enough(self, event: Event) -> bool:
        """After a flat face that is clicked with Shift, the opposite wall is asked for."""
        feature = self.clicked[0].feature
        waits = event.shift and len(self.clicked) == 1 and feature is not None and feature.kind == "FLAT"
        return not waits and (feature is not None or super().has_enough(event))

    def extend(self, context: Context) -> None:
        """Take the flat face that is stored as the first of two walls."""
        stored = stored_in(context.scene, self._slot)
        if stored.source == "PICKED" and stored.shape == "PLANE" and stored.label == fits.FLAT_REGION:
            plane = stored.picked()[0]
            wall = Feature("FLAT", plane.origin, plane.direction, np.empty((0, 2, 3)))
            self.clicked = [Hover(plane.origin, stored.label, stored.carrier, wall)]

    def prompt(self, context: Context) -> str:
        if self.kinds() == ("FLAT",):
            return "Click the opposite wall, for the plane between them"
        what = {"LINE": "axis", "PLANE": "plane", "CIRCLE": "circle"}[self.shape]
        what = f"the target {what}" if self.for_target else f"the {what}"
        if self.clicked:
            return f"{('Second', 'Third')[len(self.clicked) - 1]} point of {what}"
        parts = "a rim or a round wall" if self.shape == "CIRCLE" else "an edge, a rim or a face"
        if self.keeps:
            return f"Press Enter to keep {what} that is shown, or click {parts}"
        return f"Click {parts}, or the first point of {what}"

    def use(self, context: Context) -> None:
        if not self.clicked:
            return
        picked = self._picked()
        stored_in(context.scene, self._slot).store(picked, follow=True)
        self.warning = picked.warning

    def _picked(self) -> Picked:
        first, last = self.clicked[0], self.clicked[-1]
        if first.feature and first is not last:
            if not last.feature:
                raise AnyAxisError("That is a point. Click within the opposite wall")
            walls = [Fit(each.origin, each.direction, 0.0) for each in (first.feature, last.feature)]
            return replace(
                fits.between_walls(walls[0], walls[1], self.points.carrier), warning=first.doubt or last.doubt
            )
        if last.feature:
            return fits.from_feature(last.feature, last.owner)
        return fits.from_points(self.points, self.shape if len(self.clicked) == self.wanted else "AUTO")
