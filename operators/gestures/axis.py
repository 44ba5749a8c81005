"""Ask for an axis or a plane: a click on a feature or an Empty, clicks on points, or Enter for what is offered."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.primitives.flats import Fit
from ...core.recognition.feature import ALL_KINDS, ROUND_KINDS, Kind
from ...core.reference import Reference
from ...scene.data.hierarchy import Hierarchy
from ...scene.data.selection import selected_objects
from ...scene.picking import empties, fits
from ...scene.picking.hover import EMPTY_AXES, Hover
from ...scene.settings.references import Picked, Slot, stored_in
from .. import sight
from ..marks import Axis, Caption, Mark, Tint
from .clicks import Clicks
from .gesture import State, pressed
from .status import Hint
from .typed import Typed

Shape = Literal["LINE", "PLANE", "CIRCLE"]
_NOUNS = {"LINE": "axis", "PLANE": "plane", "CIRCLE": "circle"}


@dataclass(frozen=True, eq=False)
class Offer:
    """An axis that is drawn, and that Enter takes."""

    reference: Reference
    title: str
    picked: Picked | None = None
    """What to store; None if it is what is stored."""


@dataclass(frozen=True, eq=False)
class Chosen:
    picked: Picked | None
    """None if what is stored was taken."""
    typed: str = ""
    """The key that took an offer, and begins the value."""


def offers(context: Context, slot: Slot = "REFERENCE") -> list[Offer]:
    """The last axis and the active Empty. The Empty comes first if it was selected to go with other objects."""
    stored, active = stored_in(context.scene, slot), context.view_layer.objects.active
    found = []
    with suppress(AnyAxisError):
        if last := stored.resolve():
            found.append(Offer(last.reference, f"the last one ({stored.title})"))
    is_last = bool(found) and stored.source == "OBJECT" and stored.object == active
    if slot == "REFERENCE" and empties.gives_axis(active) and not is_last:
        with suppress(AnyAxisError):
            picked = Picked.of_object(active, "Z")
            leads = fits.leading_empty(context) and active not in _parents_of_selection(context)
            found.insert(0 if leads else 1, Offer(picked.reference, f"the active Empty ({picked.label})", picked))
    return found


def _parents_of_selection(context: Context) -> set[object]:
    """An Empty that was selected along with what hangs from it is meant to move."""
    objects = selected_objects(context)
    tops = Hierarchy().topmost(objects)
    return set(tops) if len(tops) < len(objects) else set()


class PickAxis(Clicks[Chosen]):
    """With `before_value`, a digit takes the offer too."""

    def __init__(
        self, shape: Shape, offered: Sequence[Offer] = (), *, before_value: bool = False, is_target: bool = False
    ) -> None:
        super().__init__()
        self.shape = shape
        self.wanted = 2 if shape == "LINE" else 3
        self.tint = Tint.SECOND if is_target else Tint.FIRST
        self._noun = ("target " if is_target else "") + _NOUNS[shape]
        self._offers = list(offered)
        self._before_value = before_value

    @property
    def offer(self) -> Offer | None:
        """It stands until the first click."""
        return self._offers[0] if self._offers and not self.clicked else None

    def kinds(self) -> tuple[Kind, ...]:
        if self.clicked:
            return ("FLAT",) if self.clicked[0].feature else ()
        return ROUND_KINDS if self.shape == "CIRCLE" else ALL_KINDS

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        """With Shift, an Empty is only the first point."""
        gives_axes = not self.clicked and self.shape != "CIRCLE"
        found = self._pointer.at(context, event, self.kinds(), empties=gives_axes, is_click=is_click)
        return empties.as_point(found) if found and found.kind in EMPTY_AXES and event.shift else found

    def handle(self, context: Context, event: Event) -> Chosen | State:
        if self.offer and self._before_value and (typed := Typed()).takes(event):
            return Chosen(self.offer.picked, typed.text)
        if self.offer and pressed(event) == "TAB":
            self._offers.append(self._offers.pop(0))
        return super().handle(context, event)

    def confirm(self, context: Context, event: Event) -> Chosen | State:
        return Chosen(self.offer.picked) if self.offer else super().confirm(context, event)

    def has_enough(self, event: Event) -> bool:
        """After a flat face that is clicked with Shift, the opposite wall is asked for."""
        feature = self.clicked[0].feature
        if feature is None:
            return super().has_enough(event)
        return not (event.shift and len(self.clicked) == 1 and feature.kind == "FLAT")

    def own_hints(self, context: Context) -> list[Hint]:
        if self.clicked:
            return [("EVENT_RETURN", "Finish Early")]
        hints = [("EVENT_RETURN", "Take What Is Shown")] if self.offer else []
        if len(self._offers) > 1:
            hints.append(("EVENT_TAB", "Show the Other"))
        return hints

    def prompt(self, context: Context) -> str:
        if self.kinds() == ("FLAT",):
            return "Click the opposite wall, for the plane between them"
        if self.clicked:
            return f"{('Second', 'Third')[len(self.clicked) - 1]} point of the {self._noun}"
        if self.shape == "CIRCLE":
            return "Click a rim, a round wall or three points"
        vertices = "two vertices" if self.shape == "LINE" else "three vertices"
        return f"For the {self._noun}, click {vertices}, an Empty, an edge, a hole or a face"

    def _offer_in_words(self, context: Context) -> str:
        offer = self.offer
        keys = "Enter or a typed value" if self._before_value else "Enter"
        words = f"{keys} takes {offer.title}"
        if not sight.is_in_view(context, offer.reference.origin):
            words += ", which is off screen"
        return words + (f". Tab shows {self._offers[1].title}" if len(self._offers) > 1 else "")

    def marks(self, context: Context) -> list[Mark]:
        marks = super().marks(context)
        if self.offer:
            marks.insert(0, Axis(self.offer.reference, is_plane=self.shape == "PLANE", tint=Tint.RESULT))
            marks.append(Caption(self._offer_in_words(context)))
        return marks

    def answer(self, context: Context) -> Chosen:
        picked = self._picked()
        if picked.warning:
            self.reports.append(("WARNING", picked.warning))
        return Chosen(picked)

    def _picked(self) -> Picked:
        first, last = self.clicked[0], self.clicked[-1]
        if first.feature and first is not last:
            if not last.feature:
                raise AnyAxisError("That is a point. Click within the opposite wall")
            walls = [Fit(each.origin, each.direction, 0.0) for each in (first.feature, last.feature)]
            between = fits.between_walls(walls[0], walls[1], self.points.carrier)
            return replace(between, warning=first.doubt or last.doubt)
        if last.feature:
            return fits.from_hover(last)
        if len(self.clicked) == 1 and empties.gives_axis(last.owner):
            return Picked.of_object(last.owner, "Z")
        return fits.from_points(self.points, self.shape if len(self.clicked) == self.wanted else "AUTO")
