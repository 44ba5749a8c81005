"""Click one feature or two, read what they measure, and type what they should."""

import enum
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from bpy.types import Context, Event, Scene

from ...core.description import decimal
from ...core.errors import AnyAxisError
from ...core.placement.measure import Opening, Span, opening_between, span_between
from ...core.values import Vector3
from ...scene.applying.jointing.reaching import JointedPart, Posed, in_words
from ...scene.data import units
from ...scene.picking.hover import Hover
from ...scene.picking.selected import is_selected
from .. import through_joints
from ..marks import Angle, Dot, Label, Mark, Path, Tint
from .features import FeatureClicks, Pair, click_of
from .gesture import State, pressed
from .status import Hint
from .typed import Quantity


class Dimension(enum.StrEnum):
    LENGTH = "Length"
    DIAMETER = "Diameter"
    DISTANCE = "Distance"
    ANGLE = "Angle"


@dataclass(frozen=True, eq=False)
class Reading:
    """One measured value, and where it is drawn."""

    dimension: Dimension
    value: float
    figure: Span | Opening | Vector3

    def quantity(self, scene: Scene) -> Quantity:
        return Quantity.angle(scene) if self.dimension is Dimension.ANGLE else Quantity.length(scene)

    def text(self, scene: Scene) -> str:
        quantity = self.quantity(scene)
        number = self.value / quantity.size
        return decimal(number, 3 if quantity.symbol == "°" else units.places_for(number)) + quantity.symbol

    def marks(self, scene: Scene) -> list[Mark]:
        text = self.text(scene)
        if isinstance(self.figure, Opening):
            return [Angle(self.figure, text)]
        if isinstance(self.figure, Span):
            ends = self.figure.ends
            return [Path(ends, Tint.RESULT), *(Dot(end, Tint.RESULT) for end in ends), Label(text, ends.mean(axis=0))]
        sign = "\N{LATIN CAPITAL LETTER O WITH STROKE} " if self.dimension is Dimension.DIAMETER else ""
        return [Label(sign + text, self.figure)]


@dataclass(frozen=True, eq=False)
class Wanted:
    """The value that was typed for what was clicked."""

    pair: Pair
    dimension: Dimension
    value: float
    detaches: bool = False


def readings(first: Hover, second: Hover | None = None) -> list[Reading]:
    """The size of one feature, or the distance and the angle of two. The likeliest to be typed comes first."""
    one = click_of(first)
    if second is None:
        if one.length:
            return [Reading(Dimension.LENGTH, one.length, first.position)]
        return [Reading(Dimension.DIAMETER, one.diameter, first.position)] if one.diameter else []
    span, opening = span_between(one, click_of(second)), opening_between(one, click_of(second))
    found = [Reading(Dimension.DISTANCE, span.value, span)] if span and (span.value or not opening) else []
    return found + ([Reading(Dimension.ANGLE, opening.value, opening)] if opening else [])


class PickDimension(FeatureClicks[Wanted]):
    """Stays while it shows a dimension. A typed value ends it."""

    _choice = 0
    _detaches = False
    _previewed: object = None
    _posed: Posed | None = None
    """What the typed value would do to a part that hangs from joints."""

    def _jointed(self, context: Context) -> JointedPart | None:
        if len(self.clicked) < 2 or not self.clicked[0].owner:
            return None
        first, second = self.clicked
        return through_joints.jointed_part(context, first.owner.name, [second.owner.name] if second.owner else [])

    def show(self, context: Context, trouble: str = "") -> None:
        chosen, last = self.chosen, self._previewed
        self._previewed = (self.typed.text, self._choice, self._detaches, len(self.clicked))
        if self._previewed != last:  # Solving anew at each move of the mouse would be felt.
            self._posed = None
            value = self.typed.value(chosen.quantity(context.scene)) if chosen else None
            if value is not None and not self._detaches and (jointed := self._jointed(context)):
                with suppress(AnyAxisError):  # Enter tells why.
                    is_angle = chosen.dimension is Dimension.ANGLE
                    first, second = map(click_of, self.clicked)
                    self._posed = jointed.dimensioned(first, second, value, is_angle=is_angle)
        super().show(context, trouble)

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        return self._pointer.at(
            context, event, self.kinds(), floor=len(self.clicked) == 1, wholes=True, is_click=is_click
        )

    @property
    def readings(self) -> list[Reading]:
        """Of what has been clicked."""
        return readings(*self.clicked) if self.clicked else []

    @property
    def chosen(self) -> Reading | None:
        """The one that a typed value is for."""
        found = self.readings
        return found[self._choice % len(found)] if found else None

    def own_hints(self, context: Context) -> list[Hint]:
        other = [("EVENT_TAB", "Distance or Angle")] if len(self.readings) > 1 else []
        if self._jointed(context):
            other.append(("EVENT_ALT", "D Detach"))
        return [*other, ("EVENT_CTRL", "C Copy"), ("NONE", "Or type a value, and Enter")] if self.readings else []

    def prompt(self, context: Context) -> str:
        scene, found = context.scene, self.readings
        parts = []
        for at, each in enumerate(found):
            is_typed = self.typed.text and at == self._choice % len(found)
            parts.append(
                f"{each.dimension}: {self.typed.shown(each.quantity(scene)) if is_typed else each.text(scene)}"
            )
        asked = ("Click a feature", "Click a second feature, or the floor", "Click to measure anew")[len(self.clicked)]
        if self._detaches:
            parts.append("Detaches the part")
        elif self._posed and (miss := self._posed.shortfalls[0]):
            parts.append(f"Out of reach by {in_words(miss)}")
        return "   ".join(parts if self.typed.text else [*parts, asked])

    def finding(self, context: Context) -> str:
        return "" if self.typed.text else super().finding(context)

    def marks(self, context: Context) -> list[Mark]:
        """Before the second click, the mouse stands in for it."""
        shown, hover = self.readings, self.hover
        if hover and not self.clicked:
            shown = readings(hover)
        elif hover and hover.owner and len(self.clicked) == 1 and not self.typed.text:
            is_other = not np.array_equal(hover.position, self.clicked[0].position)
            shown += readings(self.clicked[0], hover) if is_other else []
        ghosts = [through_joints.ghost_of(self._posed)] if self._posed else []
        return [*ghosts, *super().marks(context), *(mark for each in shown for mark in each.marks(context.scene))]

    def handle(self, context: Context, event: Event) -> Wanted | State:
        key = pressed(event)
        if key == "C" and (event.ctrl or event.oskey) and (chosen := self.chosen):
            context.window_manager.clipboard = text = chosen.text(context.scene).replace("\N{NO-BREAK SPACE}", " ")
            self.reports.append(("INFO", f"Copied {text}"))
        elif key == "D" and event.alt and self._jointed(context):
            self._detaches = not self._detaches
        elif key == "TAB":
            self._choice += 1
        else:
            return super().handle(context, event)
        self.show(context)
        return State.RUNNING

    def take(self, context: Context, event: Event) -> State:
        self.clicked = [*self.clicked[: len(self.clicked) % 2], self.hover]
        if context.mode == "OBJECT" and through_joints.is_jointed_below(self.hover.owner, self.clicked[0].owner):
            self.clicked.reverse()
        self.typed.text = ""
        self._choice = 0
        self._detaches = False
        self.show(context)
        return State.RUNNING

    def confirm(self, context: Context, event: Event) -> Wanted | State:
        if not self.typed.text:
            return State.CANCELED
        try:
            return self.answer(context)
        except AnyAxisError as error:
            return self.complain(context, str(error))

    def answer(self, context: Context) -> Wanted:
        if (chosen := self.chosen) is None:
            raise AnyAxisError("That has no size of its own. Click a second feature")
        value = chosen.quantity(context.scene).read(self.typed.text)
        first, *others = self.clicked if context.mode == "OBJECT" else self._selected_first()
        pair = Pair(
            click_of(first),
            click_of(others[0]) if others else None,
            first.owner.name if first.owner else "",
            [each.owner.name for each in others if each.owner],
            next((each.doubt for each in self.clicked if each.doubt), ""),
        )
        return Wanted(pair, chosen.dimension, value, self._detaches)

    def _selected_first(self) -> list[Hover]:
        """In Edit Mode the value comes true only if the selection holds all of one feature, and none of the other."""
        states = [is_selected(each) for each in self.clicked]
        if states in ([True], [True, False], [False, True]):
            return self.clicked if states[0] else self.clicked[::-1]
        what = "all of it" if len(states) == 1 else "all of one of them, and nothing of the other"
        raise AnyAxisError(f"In Edit Mode the selection moves. Select {what}")
