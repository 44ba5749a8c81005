"""Type how one joint follows another, while a sector or a line on each shows which way they go."""

import math

import numpy as np
from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...scene.data.joints import Joint
from ..marks import Axis, Dot, Mark, Path, Tint
from .clicks import NAVIGATION
from .gesture import ENTER, Gesture, State, pressed
from .status import Hint
from .typed import FACTOR, Quantity, Typed

_SHOWN_TURN, _PARALLEL_COSINE = math.pi / 3, 0.9


class TypeRatio(Gesture[float]):
    """Between a hinge and a slide, what is typed is the travel in one turn."""

    cursor = "DEFAULT"

    def __init__(self, context: Context, follower: Joint, leader: Joint) -> None:
        super().__init__()
        self._axes = leader.axis(), follower.axis()
        self._turns = leader.turns, follower.turns
        self._is_mixed = leader.turns != follower.turns
        self._quantity = Quantity.length(context.scene) if self._is_mixed else FACTOR
        self._length = leader.empty.empty_display_size * leader.unit
        self._typed = Typed()

    def _ratio(self) -> float:
        """A minus means the opposite way, even where the two joints count about opposite directions."""
        value = self._quantity.read(self._typed.text or ("" if self._is_mixed else "1"))
        if not value:
            raise AnyAxisError("With 0, one of the two would never move")
        if self._is_mixed:
            value = value / math.tau if self._turns[0] else math.tau / value
        return -value if self._axes[0].direction @ self._axes[1].direction < -_PARALLEL_COSINE else value

    def start(self, context: Context, event: Event) -> State:
        name, example = ("Travel in one turn", "2mm") if self._is_mixed else ("Ratio", "-12/36")
        text = self._typed.shown(self._quantity) if self._typed.text else f"type it, such as {example}"
        self.header = f"{name}: {text}"
        return State.RUNNING

    def handle(self, context: Context, event: Event) -> float | State:
        if pressed(event) in ENTER:
            try:
                return self._ratio()
            except AnyAxisError as error:
                self.reports.append(("WARNING", str(error) if self._typed.text else "Type the travel in one turn"))
        elif not self._typed.takes(event) and event.type.startswith(NAVIGATION):
            return State.PASSED
        return self.start(context, event)

    def hints(self, context: Context) -> list[Hint]:
        return [("EVENT_RETURN", "Confirm"), ("EVENT_ESC", "Cancel"), ("NONE", "A minus makes it go the other way")]

    def marks(self, context: Context) -> list[Mark]:
        lead = _SHOWN_TURN if self._turns[0] else self._length
        try:
            changes = lead, lead * self._ratio()
        except AnyAxisError:
            changes = lead, 0
        marks: list[Mark] = []
        for axis, turns, change, tint in zip(self._axes, self._turns, changes, (Tint.SECOND, Tint.FIRST)):
            if turns:
                marks.append(Axis(axis, angle=change, tint=tint))
            else:
                end = axis.origin + change * axis.direction
                marks += [Path(np.array([axis.origin, end]), tint), Dot(end, tint)]
        return marks
