"""Clicks on whole features: the base of the Mate and the Measure gestures."""

from collections.abc import Sequence
from dataclasses import dataclass

from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.placement.constraints import Mate
from ...core.placement.datums import Point
from ...core.placement.seating import Click
from ...core.recognition.feature import ALL_KINDS, Kind
from ...core.values import Points
from ...scene.applying.journal import Journal
from ...scene.data import arrays
from ...scene.data.selection import select_part
from ...scene.picking.hover import Hover
from .. import answers, sight
from ..marks import Mark, Tint, lit
from .clicks import Clicks
from .gesture import Answer, State
from .typed import Typed


@answers.storable
@dataclass(frozen=True, eq=False)
class Pair:
    first: Click
    second: Click | None
    part: str
    """The name of the object that the first is on."""
    hosts: Sequence[str]
    """The names of the objects that the part is mated to, the earliest first. The second is on the last of them."""
    doubt: str = ""
    earlier: Sequence[Mate] = ()
    is_on_floor: bool = False
    slides: Points | None = None
    """The directions (k, 3) that a mere move keeps to; None for a mate."""

    def select(self, context: Context, journal: Journal, beside: str = "") -> None:
        """Select the part, as the click did: Adjust Last Operation starts from before that."""
        if context.mode == "OBJECT":
            objects = context.view_layer.objects
            if self.part not in objects:
                raise AnyAxisError("The part that was clicked has gone. Click it again")
            select_part(context, objects[self.part], objects.get(beside))
        if self.doubt:
            journal.warn(self.doubt)
        arrays.update()


@dataclass(frozen=True, eq=False)
class Walls(Hover):
    """A flat face, with the wall opposite it. They stand for the plane between them."""

    opposite: Hover | None = None

    @property
    def doubt(self) -> str:
        return super().doubt or self.opposite.doubt


def click_of(hover: Hover, *, at_spot: bool = True) -> Click:
    """What a hover stands for. Without `at_spot`, a flat face counts by its center."""
    if isinstance(hover, Walls):
        return Click.between(hover.feature, hover.opposite.feature)
    if hover.feature is None:
        return Click(Point(hover.position), hover.position)
    return Click.on(hover.feature, hover.spot if at_spot else None)


class FeatureClicks(Clicks[Answer]):
    """If a tool's click started it, that click is its first, and it ends with the tool."""

    def __init__(self, context: Context, *, by_tool: bool) -> None:
        super().__init__()
        self.typed = Typed()
        self._tool = sight.active_tool(context) if by_tool else ""

    def kinds(self) -> tuple[Kind, ...]:
        return ALL_KINDS

    def start(self, context: Context, event: Event) -> Answer | State:
        if self._tool and not self.clicked:
            return self.take(context, event) if self.finds(context, event) else State.DECLINED
        return super().start(context, event)

    def is_over(self, context: Context) -> bool:
        return super().is_over(context) or self._tool not in ("", sight.active_tool(context))

    def handle(self, context: Context, event: Event) -> Answer | State:
        """Once something is clicked, digits are a value, whichever keys they come from."""
        if self.clicked and self.typed.takes(event):
            self.show(context)
            return State.RUNNING
        return super().handle(context, event)

    def marks(self, context: Context) -> list[Mark]:
        clicked = [mark for each in self.clicked for mark in lit(each, Tint.FIRST, bare=True)]
        return [*clicked, *lit(self.hover, Tint.SECOND, bare=True)]
