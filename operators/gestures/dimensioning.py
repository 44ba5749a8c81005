"""Click one feature or two, read what they measure, and type what they should."""

from dataclasses import dataclass
from typing import Any, Literal

from bpy.types import Context, Event, Scene

from ...core.description import decimal
from ...core.errors import AnyAxisError
from ...core.placement.measure import Opening, Span, opening_between, span_between
from ...scene.picking.pointing import Hover
from ...scene.picking.selected import is_selected
from .. import stored_clicks
from . import modal
from .features import FeatureClicks, click_of
from .modal import State
from .typed import Quantity

Name = Literal["Length", "Diameter", "Distance", "Angle"]


@dataclass(frozen=True, eq=False)
class Reading:
    """One measured value, and the geometry that the overlay draws for it."""

    name: Name
    value: float
    figure: Span | Opening | None = None

    def quantity(self, scene: Scene) -> Quantity:
        return Quantity.angle(scene) if self.name == "Angle" else Quantity.length(scene)

    def text(self, scene: Scene) -> str:
        quantity = self.quantity(scene)
        return decimal(self.value / quantity.size, 2 if quantity.symbol == "°" else 4) + quantity.symbol


def readings(first: Hover, second: Hover | None = None) -> list[Reading]:
    """The size of one feature, or the distance and the angle of two. The likeliest to be typed comes first."""
    one = click_of(first)
    if second is None:
        return (
            [Reading("Length", one.length)] if one.length else [Reading("Diameter", one.diameter)] * bool(one.diameter)
        )
    span, opening = span_between(one, click_of(second)), opening_between(one, click_of(second))
    found = [Reading("Distance", span.value, span)] if span and (span.value or not opening) else []
    return found + ([Reading("Angle", opening.value, opening)] if opening else [])


class MeasureClicks(FeatureClicks):
    """Stays while it shows a dimension. A typed value ends it, with the clicks in the operator's properties."""

    operator: Any
    _choice = 0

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

    @property
    def own_hints(self) -> list[modal.Hint]:
        other = [("EVENT_TAB", "Distance or Angle")] if len(self.readings) > 1 else []
        return [*other, ("EVENT_CTRL", "C Copy"), ("NONE", "Or type a value, and Enter")] if self.readings else []

    def prompt(self, context: Context) -> str:
        scene, found = context.scene, self.readings
        parts = [
            f"{each.name}: "
            + (
                self.typed.shown(each.quantity(scene))
                if self.typed.text and at == self._choice % len(found)
                else each.text(scene)
            )
            for at, each in enumerate(found)
        ]
        asked = ("Click a feature", "Click a second feature, or the floor", "Click to measure anew")[len(self.clicked)]
        return "   ".join(parts if self.typed.text else [*parts, asked])

    def finding(self, context: Context) -> str:
        return "" if self.typed.text else super().finding(context)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        if pressed == "C" and (event.ctrl or event.oskey) and (chosen := self.chosen):
            context.window_manager.clipboard = text = chosen.text(context.scene).replace("\N{NO-BREAK SPACE}", " ")
            self.operator.report({"INFO"}, f"Copied {text}")
        elif pressed == "TAB":
            self._choice += 1
        else:
            return super().handle(context, event)
        self.show(context)
        return State.RUNNING

    def take(self, context: Context, event: Event) -> State:
        self.clicked = [*self.clicked[: len(self.clicked) % 2], self.hover]
        self.typed.text, self._choice = "", 0
        self.show(context, self.hover.doubt)
        return State.RUNNING

    def confirm(self, context: Context, event: Event) -> State:
        if not self.typed.text:
            return State.CANCELED
        try:
            self.use(context)
        except AnyAxisError as error:
            self.operator.report({"WARNING"}, str(error))
            self.show(context, str(error))
            return State.RUNNING
        return State.DONE

    def use(self, context: Context) -> None:
        if (chosen := self.chosen) is None:
            raise AnyAxisError("That has no size of its own. Click a second feature")
        value = chosen.quantity(context.scene).read(self.typed.text)
        first, *others = self.clicked if context.mode == "OBJECT" else self._selected_first()
        setattr(self.operator, "angle" if chosen.name == "Angle" else "length", value)
        self.operator.clicks = stored_clicks.Pair(
            click_of(first),
            click_of(others[0]) if others else None,
            first.owner.name if first.owner else "",
            [each.owner.name for each in others if each.owner],
            next((each.doubt for each in self.clicked if each.doubt), ""),
        ).as_text()

    def _selected_first(self) -> list[Hover]:
        """In Edit Mode the value comes true only if the selection holds all of one feature, and none of the other."""
        states = [is_selected(each) for each in self.clicked]
        if states in ([True], [True, False], [False, True]):
            return self.clicked if states[0] else self.clicked[::-1]
        what = "all of it" if len(states) == 1 else "all of one of them, and nothing of the other"
        raise AnyAxisError(f"In Edit Mode the selection moves. Select {what}")
