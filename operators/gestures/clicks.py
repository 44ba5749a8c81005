"""The base of the gestures that collect snapped points or features from clicks in the viewport."""

from dataclasses import replace

import numpy as np
from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.recognition.feature import Kind
from ...scene.data.access import exists
from ...scene.picking.hover import Hover
from ...scene.picking.point_sets import PointSet
from .. import sight
from ..marks import Dot, Mark, Path, Tint, lit
from .gesture import ENTER, Answer, Gesture, State, pressed
from .pointer import Pointer
from .status import Hint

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


class Clicks(Gesture[Answer]):
    """Asks for points until it has `wanted` of them. A subclass says what for, in `prompt` and `answer`."""

    wanted: float = 2
    tint = Tint.FIRST

    def __init__(self) -> None:
        super().__init__()
        self.clicked: list[Hover] = []
        self.hover: Hover | None = None
        self._pointer = self.new_pointer()
        self._seen_through: tuple[int, int] | None = None

    def prompt(self, context: Context) -> str:
        """What the next click is for."""
        raise NotImplementedError

    def answer(self, context: Context) -> Answer:
        """What the clicks stand for. After an error, the last one is asked for again."""
        raise NotImplementedError

    def new_pointer(self) -> Pointer:
        return Pointer()

    def kinds(self) -> tuple[Kind, ...]:
        """The features that one click can take now."""
        return ()

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        return self._pointer.at(context, event, self.kinds(), is_click=is_click)

    def own_hints(self, context: Context) -> list[Hint]:
        return []

    def hints(self, context: Context) -> list[Hint]:
        hints = [("MOUSE_LMB", "Pick")]
        if self.clicked:
            hints.append(("BACK", "Take Back (Backspace)"))
        cancel = ("EVENT_ESC", "Cancel") if sight.selects_with_right(context) else ("MOUSE_RMB", "Cancel (Esc)")
        return [*hints, *self.own_hints(context), ("MOUSE_MMB", "Navigate"), cancel]

    def marks(self, context: Context) -> list[Mark]:
        """The points so far, the lines between them, and what the next click would take."""
        points = [each.position for each in (*self.clicked, self.hover) if each and not each.feature]
        marks: list[Mark] = [Dot(point, self.tint) for point in points]
        if len(points) > 1:
            marks.append(Path(np.array([*points, points[0]] if len(points) > 2 else points), self.tint))
        for hover in (*(each for each in self.clicked if each.feature), self.hover):
            marks += lit(hover, self.tint)
        return marks

    @property
    def points(self) -> PointSet:
        owners = {each.owner for each in self.clicked}
        positions = np.array([each.position for each in self.clicked]).reshape(-1, 3)
        return PointSet(positions, clicked=True, carrier=owners.pop() if len(owners) == 1 else None)

    def start(self, context: Context, event: Event) -> Answer | State:
        self.show(context)
        return State.RUNNING

    def scene_changed(self) -> None:
        """Read the scene anew. A point that was clicked stays, even if its object has gone."""
        self._pointer = self.new_pointer()
        self.hover = None
        self.clicked = [each if exists(each.owner) else replace(each, owner=None) for each in self.clicked]

    def is_canceled_by(self, context: Context, event: Event) -> bool:
        """The right button is Blender's where it navigates, selects or opens a button's menu."""
        is_blenders = event.alt or sight.selects_with_right(context) or sight.is_on_interface(context, event)
        return pressed(event) == "ESC" or (pressed(event) == "RIGHTMOUSE" and not is_blenders)

    def handle(self, context: Context, event: Event) -> Answer | State:
        key = pressed(event)
        if key in ENTER:
            return self.confirm(context, event)
        is_shading = event.type == "Z" and (event.alt or event.shift) and not (event.ctrl or event.oskey)
        if event.type.startswith(NAVIGATION) or (event.alt and event.type == "LEFTMOUSE") or is_shading:
            return State.PASSED
        is_through = event.type == "LEFTMOUSE" and self._seen_through == (event.mouse_x, event.mouse_y)
        if "MOUSE" in event.type and not is_through and sight.is_on_interface(context, event):
            self.hover = self._seen_through = None
            self.show(context)
            return State.PASSED
        if key == "LEFTMOUSE":
            return self.click(context, event)
        if event.type == "MOUSEMOVE":
            self.hover = self.under_mouse(context, event)
        elif key == "BACK_SPACE":
            del self.clicked[-1:]
        if key or event.type == "MOUSEMOVE":  # Or letting go of a key would wipe what it was told.
            self.show(context)
        return State.RUNNING

    def confirm(self, context: Context, event: Event) -> Answer | State:
        """What Enter does."""
        return self.finish(context) if self.clicked else State.RUNNING

    def see_through(self, context: Context, event: Event) -> None:
        """Blender has handed a mouse move on to the scene: the mouse is over an empty part of a bar."""
        self._seen_through = (event.mouse_x, event.mouse_y)
        self.hover = self.under_mouse(context, event)
        self.show(context)

    def click(self, context: Context, event: Event) -> Answer | State:
        """Take what is under the mouse."""
        if not self.finds(context, event):
            what = "an edge, a face or a point" if self.kinds() else "a vertex or another point"
            return self.complain(context, f"Nothing to pick there. Point at {what}")
        return self.take(context, event)

    def finds(self, context: Context, event: Event) -> bool:
        """Whether there is anything to take under the mouse."""
        self.hover = self.under_mouse(context, event, is_click=True)
        return self.hover is not None

    def take(self, context: Context, event: Event) -> Answer | State:
        """Take what was found."""
        self.clicked.append(self.hover)
        if self.has_enough(event):
            return self.finish(context)
        self.show(context)
        return State.RUNNING

    def has_enough(self, event: Event) -> bool:
        """Whether this click was the last one."""
        return len(self.clicked) == self.wanted

    def show(self, context: Context, trouble: str = "") -> None:
        """Bring the header up to date."""
        self.header = trouble or (self.hover and self.hover.doubt) or self.prompt(context) + self.finding(context)

    def finding(self, context: Context) -> str:
        """What the header says of the thing under the mouse."""
        return f": {self.hover.kind}" if self.hover else ""

    def complain(self, context: Context, message: str) -> State:
        """Say what is wrong, and go on."""
        self.reports.append(("WARNING", message))
        self.show(context, message)
        return State.RUNNING

    def finish(self, context: Context) -> Answer | State:
        try:
            return self.answer(context)
        except AnyAxisError as error:
            if self.clicked and (len(self.clicked) == self.wanted or self.clicked[0].feature):
                self.clicked.pop()
            return self.complain(context, str(error))
