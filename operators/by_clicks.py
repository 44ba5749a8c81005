"""The base of the operators whose clicks choose the part."""

from typing import Any

from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Object

from ..core.errors import AnyAxisError
from ..core.transform import Transform
from ..scene.applying import edit, entrance
from ..scene.applying.journal import Journal
from ..scene.data import arrays
from ..scene.data.selection import select_part
from .base import Applying, Asking
from .gestures import modal
from .gestures.features import FeatureClicks
from .gestures.modal import Gesture
from .reporting import HIDDEN, allowed
from .stored_clicks import Pair


class ByClicks(Applying):
    """Its gesture leaves what was clicked in `clicks`. The clicks choose the part, so it needs no selection."""

    clicks: StringProperty(description="Internal: what was clicked", **HIDDEN)
    at_once: BoolProperty(description="Internal: started by the tool, whose click is the first one", **HIDDEN)

    asking = Asking(shape=None)
    gesture_class: type[FeatureClicks]
    _first: FeatureClicks | None = None

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if context.mode in ("OBJECT", *edit.MODES) else entrance.why_not(context))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if modal.in_viewport(context) and not self.clicks:
            self._first = self.gesture_class(self, context, by_tool=self.at_once)
            if self.at_once and not self._first.finds(context, event):  # It is Blender's then, to deselect.
                return {"CANCELLED", "PASS_THROUGH"}
        return super().invoke(context, event)

    def next_gesture(self, context: Context, last: Gesture | None) -> Gesture | None:
        return None if last else self._first

    def take_part(self, context: Context, pair: Pair, journal: Journal, beside: Object | None = None) -> None:
        """Select the part, as the click did: Adjust Last Operation starts from before that."""
        if context.mode == "OBJECT":
            part: Object | None = context.view_layer.objects.get(pair.part)
            if part is None:
                raise AnyAxisError("The part that was clicked has gone. Click it again")
            select_part(context, part, beside)
        if pair.doubt:
            journal.warn(pair.doubt)
        arrays.update()

    def move(self, context: Context, transform: Transform, journal: Journal, **more: Any) -> None:
        entrance.apply_to_selection(context, transform, self.placing_options(**more), journal)
