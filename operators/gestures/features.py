"""Clicks on whole features: the base of the Mate and the Measure gestures."""

from bpy.types import Context, Event, Operator

from ...core.placement.datums import Point
from ...core.placement.seating import Click
from ...core.recognition.feature import ALL_KINDS, Kind
from ...scene.picking.pointing import Hover
from . import modal, sight
from .clicking import Clicks
from .modal import State
from .typed import Typed


def click_of(hover: Hover, *, at_spot: bool = True) -> Click:
    """What a hover stands for. Without `at_spot`, a flat face counts by its center."""
    if hover.feature is None:
        return Click(Point(hover.position), hover.position)
    return Click.on(hover.feature, hover.spot if at_spot else None)


class FeatureClicks(Clicks):
    """If a tool's click started it, that click is its first, and it ends with the tool."""

    def __init__(self, operator: Operator, context: Context, *, by_tool: bool) -> None:
        self.clicked: list[Hover] = []
        super().__init__(operator)
        self.typed, self._tool = Typed(), sight.active_tool(context) if by_tool else ""

    def kinds(self) -> tuple[Kind, ...]:
        return ALL_KINDS

    def start(self, context: Context, event: Event) -> None:
        if self.hover:
            self.take(context, event)
        else:
            self.show(context)

    def is_over(self, context: Context) -> bool:
        return super().is_over(context) or self._tool not in ("", sight.active_tool(context))

    def handle(self, context: Context, event: Event) -> State:
        """Once something is clicked, digits are a value; those of the numpad turn the view until one is begun."""
        is_view_key = event.type.startswith("NUMPAD_") and not self.typed.text
        if self.clicked and not is_view_key and self.typed.takes(event):
            self.show(context)
            return State.RUNNING
        if modal.pressed(event) in ("RET", "NUMPAD_ENTER"):
            return self.confirm(context, event)
        return super().handle(context, event)

    def confirm(self, context: Context, event: Event) -> State:
        """What Enter does."""
        raise NotImplementedError
