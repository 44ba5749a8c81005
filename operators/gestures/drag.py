"""Set an amount with the mouse or the keyboard, as Blender's G, R and S do, and show the result."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import bpy
from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.transform import Transform
from ...core.values import Points
from ...scene.applying import entrance
from ...scene.applying.journal import Journal
from ...scene.contact.travel import Mover
from ...scene.data.hierarchy import Hierarchy
from ...scene.data.selection import selected_objects
from ...scene.picking.hover import Hover
from ...scene.picking.outline import outline
from ...scene.settings.references import Resolved
from ...scene.settings.store import settings_of
from .. import sight
from ..marks import Axis, Dot, Ghost, JointDial, Label, Mark, Ring, Tint, lit
from .amounts import Amount, Turn
from .gesture import ENTER, Gesture, State, pressed
from .pointer import Pointer
from .status import Hint
from .stops import Limit, LimitConstraints, contacts, held_by
from .typed import Count, Typed

_STEADY_PIXELS = 8
"""After Ctrl is let go, what it snapped to holds until the mouse has moved this far."""


@dataclass(frozen=True)
class Dragged:
    value: float
    copies: int = 0
    fills: bool = False
    """Whether the copies share the value."""
    picks_again: bool = False
    """Whether another axis was asked for instead."""


Trial = Callable[[Dragged, Journal | None], Transform]
"""Gives the transform of an amount. With a journal it applies that too, to be taken back."""


class Drag(Gesture[Dragged]):
    cursor = "SCROLL_XY"
    follows_mouse = False

    def __init__(
        self,
        context: Context,
        amount: type[Amount],
        axis: Resolved,
        trial: Trial,
        mover: Callable[[Context], Mover],
        *,
        by_handle: bool,
        copies: int = 0,
        fills: bool = False,
        typed: str = "",
        start: float | None = None,
        limits: Sequence[Limit] = (),
    ) -> None:
        """`mover` gives what moves, for Stop at Contact. With a `start`, the value is a joint's, and begins there."""
        super().__init__()
        self._kind = amount
        self._trial = trial
        self._mover = mover
        self.axis = axis.reference
        self._pinned = axis.empty.name_full if axis.empty else ""
        self._by_handle = self.keeps_handles = by_handle
        self._given = Dragged(0, copies, fills)
        self._is_heavy = not entrance.is_light(context)
        self._count: Count | None = None
        self._constraints = LimitConstraints(context) if amount.is_rigid and not self.needs_ghost else None
        self._journal = Journal(tentative=True, force=bool(self._constraints))
        self.value = self._dragged = self.rest = amount.rest if start is None else start
        self._is_absolute = start is not None
        self._typed = Typed(typed)
        self._limits = list(limits)
        self._ctrl_at: tuple[int, int] | None = None
        self.transform = Transform()
        self.hover: Hover | None = None
        self.stop: Limit | None = None
        """What holds it back now."""

    def start(self, context: Context, event: Event) -> State:
        self._view = sight.view_under(context, event)
        self._amount = self._kind(self.axis, self._view, event, self._by_handle)
        self._follow(context, event)
        return State.RUNNING

    def handle(self, context: Context, event: Event) -> Dragged | State:
        key, is_typing = pressed(event), bool(self._typed.text)
        if key == "P" and not is_typing and not self._is_absolute:
            return Dragged(self.rest, picks_again=True)
        is_readable = not is_typing or self._typed.value(self._amount.quantity(context)) is not None
        if self._confirms(event):
            return self._now() if is_readable else State.RUNNING
        if self._count:  # The amount stays as it was, snapped too.
            self._count = self._count if not key or self._count.take(event) else None
        elif key == "X" and is_readable and self._may_copy:
            self._count = Count()
        elif event.type == "MOUSEMOVE":
            self._dragged += self._amount.advance(event) * (0.1 if event.shift else 1)
        elif key == "C" and not is_typing and self._kind.is_rigid:
            settings_of(context.scene).stop_at_contact ^= True
        elif key:
            self._typed.takes(event)
        if not event.type.startswith(("INBETWEEN", "TIMER")):
            self._follow(context, event)
        return State.RUNNING

    def _confirms(self, event: Event) -> bool:
        if self._by_handle and (event.type, event.value) == ("LEFTMOUSE", "RELEASE"):
            return not self._count or bool(self._count.digits)
        return pressed(event) in ("LEFTMOUSE", *ENTER) or (pressed(event) == "SPACE" and not self._typed.text)

    def _now(self) -> Dragged:
        count = self._count or self._given
        return Dragged(self.value, count.copies, count.fills)

    @property
    def _may_copy(self) -> bool:
        return not self._is_absolute and bpy.context.mode in ("OBJECT", "EDIT_MESH", "EDIT_ARMATURE")

    @property
    def copies(self) -> int:
        return (self._count or self._given).copies

    @property
    def needs_ghost(self) -> bool:
        return self._is_heavy or self.copies > 0

    @property
    def turns(self) -> bool:
        return issubclass(self._kind, Turn)

    @property
    def angle(self) -> float:
        """How far it has turned."""
        return self.value - self.rest if self.turns else 0.0

    def take_back(self) -> None:
        self._journal.roll_back()

    def marks(self, context: Context) -> list[Mark]:
        marks: list[Mark] = [Ghost(self.transform, self.copies, pinned=self._pinned)] if self.needs_ghost else []
        has_dial = self._is_absolute and sight.joint_in_hand(context)
        marks.append(JointDial() if has_dial else Axis(self.axis, angle=self.angle))
        if self.stop and (point := self.stop.point) is not None:
            marks += [Dot(point, Tint.TROUBLE), Ring(point, Tint.TROUBLE), Label(self.stop.words, point)]
        return [*marks, *lit(self.hover, Tint.FIRST)]

    def hints(self, context: Context) -> list[Hint]:
        copies = [("EVENT_X", "Copies")] if self._may_copy else []
        if self._typed.text and not self._count:
            return [("EVENT_RETURN", "Confirm"), ("EVENT_ESC", "Cancel"), *copies, ("NONE", "Such as 360/7 or 5mm")]
        hints = [("MOUSE_LMB", "Confirm"), ("MOUSE_RMB", "Cancel (Esc)")]
        if self._count:
            fill = [("EVENT_F", "Fill")] if self._kind.is_rigid else []
            return [*hints, *fill, ("NONE", "Type how many copies")]
        hints += [("EVENT_CTRL", "Snap"), ("EVENT_SHIFT", "Precision")]
        if not self._is_absolute:
            hints.append(("EVENT_P", "Pick Again"))
        if self._kind.is_rigid:
            hints.append(("EVENT_C", "Stop at Contact"))
        return [*hints, *copies, ("NONE", "Or type a value")]

    @cached_property
    def _selection(self) -> Points:
        return outline(bpy.context, None).reshape(-1, 3)

    @cached_property
    def _pointer(self) -> Pointer:
        moving = Hierarchy().with_descendants(selected_objects(bpy.context)) if bpy.context.mode == "OBJECT" else []
        return Pointer(set(moving))

    @cached_property
    def _contacts(self) -> tuple[list[Limit], str]:
        """Found once, from where the drag began."""
        return contacts(lambda: self._mover(bpy.context), self.axis, self.rest, turns=self.turns)

    def _keeps_snap(self, event: Event) -> bool:
        """Ctrl must be let go in order to type a count. That alone changes nothing."""
        mouse = (event.mouse_x, event.mouse_y)
        if event.ctrl:
            self._ctrl_at = mouse
        elif self._ctrl_at and math.dist(mouse, self._ctrl_at) > _STEADY_PIXELS:
            self._ctrl_at = None
        return not event.ctrl and self._ctrl_at is not None

    def _wanted(self, context: Context, event: Event) -> float:
        """Typed; or with snapping, that of the point under the mouse or a round one; or as dragged."""
        if self._count or (self._keeps_snap(event) and not self._typed.text):
            return self.value
        self.hover = None
        if self._typed.text:  # What cannot be read changes nothing.
            self._ctrl_at = None
            typed = self._typed.value(self._amount.quantity(context))
            return self.rest if typed is None else typed
        if context.scene.tool_settings.use_snap == event.ctrl:
            return self._dragged
        if hover := self._pointer.at(context, event, self._kind.snaps_to):
            with suppress(AnyAxisError):  # Such as a point on the axis.
                value = self._amount.onto(hover.position if hover.spot is None else hover.spot, self._selection)
                self.hover = hover
                return value + self.rest - self._kind.rest
        in_steps = event.ctrl or "INCREMENT" in context.scene.tool_settings.snap_elements
        step = self._amount.increment(context, event.shift) if in_steps else 0
        return round(self._dragged / step) * step if step else self._dragged

    def _follow(self, context: Context, event: Event) -> None:
        self._journal.roll_back()
        touches = self._kind.is_rigid and not self.copies and settings_of(context.scene).stop_at_contact
        limits, remark = self._contacts if touches else ([], "")
        wanted, last = self._wanted(context, event), self.value
        self.stop = held_by([*self._limits, *limits], wanted)
        self.value = self.stop.value if self.stop else wanted
        try:
            self._try()
            if self._constraints and not self.copies and not self._constraints.allow(self.transform.matrix):
                self._stop_at_constraint(last)
        except AnyAxisError as error:
            self._journal.roll_back()
            remark = str(error)
        self._journal.end()
        quantity = self._amount.quantity(context)
        amount = self._typed.shown(quantity) if self._typed.text else quantity.spelled(self.value)
        state = self.stop.words if self.stop else "Stop at Contact" if touches else ""
        count = self._count.shown() if self._count else f"Copies: {self.copies}" if self.copies else ""
        self.header = "   ".join(filter(None, (f"{self._amount.label}: {amount}", count, state, remark)))

    def _try(self) -> None:
        self.transform = self._trial(self._now(), None if self.needs_ghost else self._journal)

    def _stop_at_constraint(self, last: float) -> None:
        """Keep how far a Limit constraint let it go. If that is no value of this drag, stay at the last one."""
        wanted = self.value
        reached, words = self._constraints.reached(self.transform.matrix, self.axis, last - self.rest, turns=self.turns)
        for value in (self.rest + reached, last):
            if min(last, wanted) <= value <= max(last, wanted):
                self._journal.roll_back()
                self.value = value
                self.stop = Limit(value, wanted > last, words)
                self._try()
                if self._constraints.allow(self.transform.matrix):
                    if value != last:
                        self._limits.append(self.stop)
                    return
