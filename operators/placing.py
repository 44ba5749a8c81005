"""Mate and Measure: the user clicks the goal, and the transform is found."""

from typing import Any

import numpy as np
from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Context, Event, Object

from ..core.errors import AnyAxisError
from ..core.matrices import exact_angle
from ..core.placement import dimensions
from ..core.placement.mates import Freedom
from ..core.placement.seating import Click, seated
from ..core.reference import Reference
from ..core.transform import Transform
from ..core.values import Points, Vector3
from ..scene.applying import edit, entrance
from ..scene.applying.journal import Journal
from ..scene.data import arrays, evaluated, units
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import select_only, select_part, selected_objects, whole_parts
from ..scene.picking.point_sets import selected_points
from ..scene.settings import mate_job, parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import fields
from .base import Applying, Asking
from .gestures import modal
from .gestures.dimensioning import MeasureClicks
from .gestures.features import FeatureClicks
from .gestures.mating import MateClicks
from .gestures.modal import Gesture
from .reporting import HIDDEN, Reporting, allowed, is_given
from .stored_clicks import Pair


class _ByClicks(Applying):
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


@with_properties(parameters.Placing)
class ANY_AXIS_OT_mate(_ByClicks):
    """Click a feature of a part, and then the feature or the spot on the floor that it goes on"""

    bl_idname = "any_axis.mate"
    bl_label = "Mate"
    gesture_class = MateClicks

    gap: FloatProperty(name="Gap", description="How far apart the two stay", subtype="DISTANCE", precision=4, **FRESH)
    twist: FloatProperty(
        name="Twist", description="How far to turn the part, where it is free to", subtype="ANGLE", step=100, **FRESH
    )
    flip: BoolProperty(name="Flip", description="Land the other way round", **FRESH)
    stamp: BoolProperty(description="Internal: a linked copy goes there, and the part stays", **HIDDEN)

    def draw(self, context: Context) -> None:
        fields.draw_placing(self, context, ("gap", "twist", "flip"))

    def apply(self, context: Context, journal: Journal) -> None:
        pair = Pair.of(self.clicks)
        self.take_part(context, pair, journal)
        seating = seated(
            pair.earlier, pair.first, pair.second, gap=self.gap, twist=exact_angle(self.twist), flip=self.flip
        )
        if self.stamp:
            self._copy(context, seating.transform, journal)
            return
        self.move(context, seating.transform, journal)
        if seating.shortfall:
            off = seating.shortfall.words(lambda each: units.length(context.scene, each))
            journal.warn(f"Within the freedom that was left, the two cannot meet: they are off by {off}")

        def keep() -> None:
            mate_job.remember(context, seating, frozenset(pair.hosts))
            _keep_last_freedom(context, seating.freedom, pair)

        journal.finish_with(keep)

    def _copy(self, context: Context, transform: Transform, journal: Journal) -> None:
        selected, active = selected_objects(context), context.view_layer.objects.active
        journal.undo_with(lambda: select_only(selected, active))
        select_only(whole_parts(context), active)
        self.move(context, transform, journal, copies=1, linked=True)
        select_only(selected, active)


def _keep_last_freedom(context: Context, freedom: Freedom, pair: Pair) -> None:
    """One freedom is an axis, so it becomes the reference. It lies on the first object that the part was mated to."""
    if len(freedom) != 1:
        return
    if freedom.turns:
        axis, label = Reference.of(freedom.turns[0].origin, freedom.turns[0].direction), references.FREE_TURN
    else:
        axis, label = Reference.of(pair.second.spot, freedom.slides[0]), references.FREE_SLIDE
    host = context.view_layer.objects.get(pair.hosts[0]) if pair.hosts else None
    references.stored_in(context.scene).store(references.Picked(axis, "OTHER", label, carrier=host), follow=True)


class ANY_AXIS_OT_end_mate(Reporting):
    """Let go of the part's mates, so that the next pair of clicks starts afresh"""

    bl_idname = "any_axis.end_mate"
    bl_label = "End Mate"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return mate_job.current(context) is not None

    def run(self, context: Context) -> None:
        mate_job.end()


@with_properties(parameters.Placing)
class ANY_AXIS_OT_measure(_ByClicks):
    """Click one feature or two to read a size, a distance or an angle, and type a value to make it true"""

    bl_idname = "any_axis.measure"
    bl_label = "Measure"
    gesture_class = MeasureClicks

    length: FloatProperty(
        name="Length", description="The size or the distance that is wanted", subtype="DISTANCE", precision=4, **FRESH
    )
    angle: FloatProperty(name="Angle", description="The angle that is wanted", subtype="ANGLE", step=100, **FRESH)

    def draw(self, context: Context) -> None:
        fields.draw_placing(self, context, ["angle" if is_given(self, "angle") else "length"])

    def apply(self, context: Context, journal: Journal) -> None:
        pair = Pair.of(self.clicks)
        host = context.view_layer.objects.get(pair.hosts[0]) if pair.hosts else None
        self.take_part(context, pair, journal, beside=host)
        is_within = context.mode == "OBJECT" and host in Hierarchy().with_descendants(selected_objects(context))
        if is_given(self, "angle"):
            if is_within:
                raise AnyAxisError(f'Both are on "{pair.part}", so no turn of it changes their angle. Use Edit Mode')
            transform = self._opened(context, pair.first, pair.second)
        elif pair.second is None:
            transform = self._resized(context, pair.first.length or pair.first.diameter, pair.first.spot)
        elif (span := dimensions.span_between(pair.first, pair.second)) is None:
            raise AnyAxisError("The two cross, so they have no distance")
        elif is_within:
            journal.note("Both are on {}, so it was scaled evenly", pair.part)
            transform = self._resized(context, span.value, span.ends.mean(axis=0))
        else:
            transform = span.made(self.length)
        self.move(context, transform, journal)

    def _resized(self, context: Context, size: float, center: Vector3) -> Transform:
        return dimensions.resized(size, self.length, center, _moving_points(context)[:, 2].min(initial=np.inf))

    def _opened(self, context: Context, first: Click, second: Click | None) -> Transform:
        """A part that rests on the other by one edge turns about that."""
        if second is None or (opening := dimensions.opening_between(first, second)) is None:
            raise AnyAxisError("The two are parallel, so there is no line to turn about")
        pivot = dimensions.resting_edge(_moving_points(context), second.datum, opening.axis)
        return opening.made(exact_angle(self.angle), pivot)


def _moving_points(context: Context) -> Points:
    if context.mode != "OBJECT":
        return selected_points(context).positions
    shown = [obj for obj in Hierarchy().with_descendants(selected_objects(context)) if obj.visible_get()]
    return np.concatenate([np.empty((0, 3)), *evaluated.world_points(shown).values()])


CLASSES = (ANY_AXIS_OT_mate, ANY_AXIS_OT_end_mate, ANY_AXIS_OT_measure)
