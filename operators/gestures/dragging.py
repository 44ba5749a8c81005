"""Set an operator's amount with the mouse or the keyboard, as Blender's G, R and S do, and show the result."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Protocol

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
from ...scene.picking.outline import outline
from ...scene.picking.pointing import Hover
from ...scene.settings.references import Resolved
from ...scene.settings.store import settings_of
from . import modal
from .measures import Measure, Turn
from .modal import State
from .pointer import Pointer
from .stops import Limit, LimitConstraints, contacts, held_by
from .typed import Count, Typed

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

    def mover(self, context: Context) -> Mover:
        """What it moves, for Stop at Contact."""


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
        start: float | None = None,
        limits: Sequence[Limit] = (),
    ) -> None:
        """With a `start`, the value is an absolute one that begins there."""
        self._operator, self._kind, self._by_handle, self._copies = operator, measure, by_handle, copies
        self.axis, self.pinned = axis.reference, axis.empty.name_full if axis.empty else ""
        self._is_heavy, self._fills = not entrance.is_light(context), bool(getattr(operator, "fill", False))
        self._count: Count | None = None
        self._constraints = LimitConstraints(context) if measure.is_rigid and not self.needs_ghost else None
        self._journal = Journal(tentative=True, force=bool(self._constraints))
        self.value = self._dragged = self.rest = measure.rest if start is None else start
        self.is_absolute = start is not None
        self.transform, self.picks_again, self._typed = Transform(), False, Typed()
        self.hover: Hover | None = None
        self.stop: Limit | None = None
        """What holds it back now."""
        self._limits = list(limits)

    def start(self, context: Context, event: Event) -> None:
        self._measure = self._kind(self.axis, modal.view_under(context, event), event, self._by_handle)
        self._follow(context, event)

    def handle(self, context: Context, event: Event) -> State:
        pressed, is_typing = modal.pressed(event), bool(self._typed.text)
        released = self._by_handle and (event.type, event.value) == ("LEFTMOUSE", "RELEASE")
        released &= not self._count or bool(self._count.digits)
        self.picks_again = pressed == "P" and not is_typing
        confirms = released or pressed in ("LEFTMOUSE", "RET", "NUMPAD_ENTER") or (pressed == "SPACE" and not is_typing)
        is_readable = not is_typing or self._typed.value(self._measure.quantity(context)) is not None
        if self.picks_again or (confirms and is_readable):
            return State.DONE
        if self._count:  # The amount stays as it was, snapped too.
            self._count = self._count if not pressed or self._count.take(event) else None
        elif pressed == "X" and is_readable and self._may_copy:
            self._count = Count(fills=self._fills)
        elif event.type == "MOUSEMOVE":
            self._dragged += self._measure.advance(event) * (0.1 if event.shift else 1)
        elif pressed == "C" and not is_typing and self._kind.is_rigid:
            settings_of(context.scene).stop_at_contact ^= True
        elif pressed and not confirms:
            self._typed.takes(event)
        if not event.type.startswith(("INBETWEEN", "TIMER")):
            self._follow(context, event)
        return State.RUNNING

    @property
    def _may_copy(self) -> bool:
        return not self.is_absolute and bpy.context.mode in ("OBJECT", "EDIT_MESH", "EDIT_ARMATURE")

    @property
    def copies(self) -> int:
        return self._count.copies if self._count else self._copies

    @property
    def needs_ghost(self) -> bool:
        return self._is_heavy or self.copies > 0

    @property
    def turns(self) -> bool:
        return issubclass(self._kind, Turn)

    @property
    def angle(self) -> float:
        """What the overlay's arc shows."""
        return self.value - self.rest if self.turns else 0.0

    def take_back(self) -> None:
        self._journal.roll_back()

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
        return contacts(partial(self._operator.mover, bpy.context), self.axis, self.rest, turns=self.turns)

    def _amount(self, context: Context, event: Event) -> float:
        """Typed; or with snapping, that of the point under the mouse or a round one; or as dragged."""
        if self._count:
            return self.value
        self.hover = None
        if self._typed.text:  # What cannot be read changes nothing.
            typed = self._typed.value(self._measure.quantity(context))
            return self.rest if typed is None else typed
        if context.scene.tool_settings.use_snap == event.ctrl:
            return self._dragged
        if hover := self._pointer.at(context, event, self._kind.snaps_to):
            with suppress(AnyAxisError):  # Such as a point on the axis.
                value, self.hover = (
                    self._measure.onto(hover.position if hover.spot is None else hover.spot, self._selection),
                    hover,
                )
                return value + self.rest - self._kind.rest
        in_steps = event.ctrl or "INCREMENT" in context.scene.tool_settings.snap_elements
        step = self._measure.increment(context, event.shift) if in_steps else 0
        return round(self._dragged / step) * step if step else self._dragged

    def _follow(self, context: Context, event: Event) -> None:
        self._journal.roll_back()
        touches = self._kind.is_rigid and not self.copies and settings_of(context.scene).stop_at_contact
        limits, remark = self._contacts if touches else ([], "")
        wanted, last = self._amount(context, event), self.value
        self.stop = held_by([*self._limits, *limits], wanted)
        self.value = self.stop.value if self.stop else wanted
        try:
            self._try(context)
            if self._constraints and not self.copies and not self._constraints.allow(self.transform.matrix):
                self._stop_at_constraint(context, last)
        except AnyAxisError as error:
            self._journal.roll_back()
            remark = str(error)
        self._journal.end()
        quantity = self._measure.quantity(context)
        amount = self._typed.shown(quantity) if self._typed.text else quantity.spelled(self.value)
        state = self.stop.words if self.stop else "Stop at Contact" * touches
        count = self._count.shown() if self._count else ""
        self.header = "   ".join(filter(None, (f"{self._measure.label}: {amount}", count, state, remark)))
        modal.show(context, self.header, self._hints())

    def _hints(self) -> list[modal.Hint]:
        if self._count:
            return [*_HINTS[:2], *[("EVENT_F", "Fill")] * self._kind.is_rigid, ("NONE", "Type how many copies")]
        copies = [("EVENT_X", "Copies")] * self._may_copy
        if self._typed.text:
            return [*_TYPING_HINTS[:-1], *copies, _TYPING_HINTS[-1]]
        return [*_HINTS[:-1], *[("EVENT_C", "Stop at Contact")] * self._kind.is_rigid, *copies, _HINTS[-1]]

    def _try(self, context: Context) -> None:
        values = self._measure.values(self.value) | {"copies": self.copies}
        if self._kind.is_rigid:
            values["fill"] = self._count.fills if self._count else self._fills
        self.transform = self._operator.try_out(context, values, self._journal, shows=not self.needs_ghost)

    def _stop_at_constraint(self, context: Context, last: float) -> None:
        """Keep how far a Limit constraint let it go. If that is no value of this drag, stay at the last one."""
        wanted = self.value
        reached, words = self._constraints.reached(self.transform.matrix, self.axis, last - self.rest, turns=self.turns)
        for value in (self.rest + reached, last):
            if min(last, wanted) <= value <= max(last, wanted):
                self._journal.roll_back()
                self.value, self.stop = value, Limit(value, wanted > last, words)
                self._try(context)
                if self._constraints.allow(self.transform.matrix):
                    self._limits += [self.stop] * (value != last)
                    return
