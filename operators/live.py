"""Live copies: what the Live box does to an operator, and the operator behind their handles."""

from typing import Any, cast

from bpy.props import BoolProperty, FloatProperty, IntProperty
from bpy.types import Context, UILayout

from ..core.errors import AnyAxisError
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.live import modifiers
from ..scene.applying.options import MAX_COPIES
from ..scene.contact.travel import Mover
from ..scene.data import live_copies
from ..scene.data.live_copies import LiveCopies
from ..scene.data.selection import selected_objects
from ..scene.settings import live_mending, parameters, references
from ..scene.settings.parameters import FRESH
from ..scene.settings.store import settings_of
from . import fields, own_reference, sidebar, sight
from .base import Applying, Transforming
from .gestures import amounts
from .gestures.drag import Drag, Dragged
from .gestures.gesture import Questions
from .reporting import HIDDEN, allowed, is_given


class MayBeLive(Transforming):
    """One that has the `Live` property."""

    def take_from_panel(self, context: Context) -> None:
        """The tool's header shows the box only beside a count."""
        super().take_from_panel(context)
        if context.mode == "OBJECT" and self.uses_shown and (self.shared.copies or not self.by_handle):
            sidebar.take(self, context, ["live"])

    def apply(self, context: Context, journal: Journal) -> None:
        is_mirror = isinstance(self, parameters.Reflect)
        if not (cast(parameters.Live, self).live and (self.shared.copies or is_mirror)):
            super().apply(context, journal)
            return
        if context.mode != "OBJECT":
            raise AnyAxisError("Live copies are a modifier of a whole object. Switch to Object Mode, or turn Live off")
        request = self.request(context, journal)
        axis = own_reference.kept(self)
        objects = entrance.without_pinned(selected_objects(context), request.options.pinned)[0]
        if self.from_interface:
            sidebar.show_afterwards(self, context, journal)
        if is_mirror:
            modifiers.add_mirrors(objects, axis, journal)
        else:
            pattern = cast(parameters.Rotate | parameters.Translate, self).pattern(axis)
            pattern = pattern.inverse() if self.shared.invert else pattern
            modifiers.add_copies(objects, pattern, request.transform.matrix, request.options, journal)
        if self.spends_copies:
            journal.set(settings_of(context.scene), "copies", 0)
            journal.set(settings_of(context.scene), "live", False)


def in_hand(context: Context) -> LiveCopies | None:
    """The live copies that the tool shows: the selected part's, unless an axis is picked or the part has a joint."""
    part = context.view_layer.objects.active
    if context.mode != "OBJECT" or not (part and part.select_get()) or references.stored_in(context.scene).is_set:
        return None
    return None if sight.joint_in_hand(context) else LiveCopies.of(part)


def draw_inputs(layout: UILayout, context: Context, copies: LiveCopies) -> None:
    """The modifier's fields that no handle sets."""
    for name in ("copies", "fill", "weld"):
        layout.prop(settings_of(context.scene).live_inputs, name)
    if (count := len(copies.with_partners(context.view_layer.objects))) > 1:
        layout.label(text=f"For {count:,} objects that repeat together")


class _Spread(amounts.Turn):
    """The copies do not move as one body, so no contact stops them."""

    label, is_rigid = "Angle", False


class _Spacing(amounts.Slide):
    label, is_rigid = "Distance", False


class ANY_AXIS_OT_set_copies(Applying):
    """Set the count, the angle or the distance of the active object's live copies"""

    bl_idname = "any_axis.set_copies"
    bl_label = "Set Live Copies"
    needs = None

    copies: IntProperty(
        name="Copies", description="How many copies there are beside the original", min=0, max=MAX_COPIES, **FRESH
    )
    angle: FloatProperty(name="Angle", description="How far the copies turn", subtype="ANGLE", step=100, **FRESH)
    distance: FloatProperty(
        name="Distance", description="How far the copies move, along the axis or the row", subtype="DISTANCE", **FRESH
    )
    slides: BoolProperty(description="Internal: the drag sets the distance, not the angle", **HIDDEN)

    @classmethod
    def poll(cls, context: Context) -> bool:
        has_any = context.mode == "OBJECT" and LiveCopies.of(context.view_layer.objects.active)
        return allowed(cls, "" if has_any else "Select an object that has live copies, in Object Mode")

    def take_from_panel(self, context: Context) -> None:
        """Its values are the modifier's."""

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        for name in ("copies", "angle", "distance"):
            layout.prop(self, name)

    def ask(self, context: Context) -> Questions:
        if is_given(self, "copies", "angle", "distance"):
            return
        live = LiveCopies.of(context.view_layer.objects.active)
        slides = self.slides or live.is_row
        name = "distance" if slides else "angle"

        def trial(tried: Dragged, journal: Journal | None) -> Transform:
            setattr(self, name, tried.value)
            if journal:
                self._write(context, live, journal)
            return Transform()

        dragged: Dragged = yield Drag(
            context,
            _Spacing if slides else _Spread,
            references.Resolved(live.track() if slides else live.axis()),
            trial,
            lambda now: Mover.of_selection(now, None),
            by_handle=self.by_handle,
            start=getattr(live, name),
        )
        setattr(self, name, dragged.value)

    def apply(self, context: Context, journal: Journal) -> None:
        live = LiveCopies.of(context.view_layer.objects.active)
        self._write(context, live, journal)
        # For Adjust Last Operation.
        self.copies = live_copies.value(live.modifier, "Copies")
        self.angle = live.angle
        if not is_given(self, "distance"):
            self.distance = live.distance

    def _write(self, context: Context, live: LiveCopies, journal: Journal) -> None:
        for each in live.with_partners(context.view_layer.objects):
            wanted: dict[str, tuple[str, Any]] = {
                "copies": ("Copies", self.copies),
                "angle": ("Angle", self.angle),
                "distance": each.input_for(self.distance),
            }
            for own, (name, value) in wanted.items():
                if is_given(self, own):
                    modifiers.set_input(each.modifier, name, value, journal)
            if each is not live:
                journal.note("Also changed the live copies of {}", each.modifier.id_data.name)


CLASSES = (ANY_AXIS_OT_set_copies,)
HANDLERS = live_mending.HANDLERS
