"""Mate: the user clicks what goes on what, and the transform is found."""


from bpy.props import BoolProperty, FloatProperty
from bpy.types import Context

from ..core.matrices import exact_angle
from ..core.placement.mate import Freedom
from ..core.placement.seating import seated
from ..core.reference import Reference
from ..core.transform import Transform
from ..scene.applying.journal import Journal
from ..scene.data import units
from ..scene.data.selection import select_only, selected_objects, whole_parts
from ..scene.settings import mate_job, parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import fields
from .by_clicks import ByClicks
from .gestures.mating import MateClicks
from .reporting import HIDDEN, Reporting
from .stored_clicks import Pair


@with_properties(parameters.Placing)
class ANY_AXIS_OT_mate(ByClicks):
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


CLASSES = (ANY_AXIS_OT_mate, ANY_AXIS_OT_end_mate)
