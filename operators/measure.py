"""Measure: read a size, a distance or an angle, and type what it should be."""

import numpy as np
from bpy.props import FloatProperty
from bpy.types import Context

from ..core.errors import AnyAxisError
from ..core.matrices import exact_angle
from ..core.placement import goals, measure
from ..core.placement.seating import Click
from ..core.transform import Transform
from ..core.values import Points, Vector3
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.data import evaluated
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import selected_objects
from ..scene.picking.point_sets import selected_points
from ..scene.settings import parameters
from ..scene.settings.parameters import FRESH, with_properties
from . import answers, fields, through_joints
from .base import ByClicks
from .gestures.features import Pair
from .gestures.gesture import Questions
from .gestures.measure import Dimension, PickDimension, Wanted
from .reporting import is_given

_LIKELIEST_FACTOR = 50
"""A size that changes by more than this was likely typed in another unit than the file has."""


@with_properties(parameters.Placing)
class ANY_AXIS_OT_measure(through_joints.Detaching, ByClicks):
    """Click one feature or two to read a size, a distance or an angle, and type a value to make it true"""

    bl_idname = "any_axis.measure"
    bl_label = "Measure"

    length: FloatProperty(
        name="Length", description="The size or the distance that is wanted", subtype="DISTANCE", precision=4, **FRESH
    )
    angle: FloatProperty(name="Angle", description="The angle that is wanted", subtype="ANGLE", step=100, **FRESH)

    def draw(self, context: Context) -> None:
        value = "angle" if is_given(self, "angle") else "length"
        fields.draw_placing(self, context, [value, *self.detach_field()])

    def ask(self, context: Context) -> Questions:
        if not self.clicks:
            wanted: Wanted = yield PickDimension(context, by_tool=self.at_once)
            self.clicks = answers.encoded(wanted.pair)
            self.detach |= wanted.detaches
            setattr(self, "angle" if wanted.dimension is Dimension.ANGLE else "length", wanted.value)

    def apply(self, context: Context, journal: Journal) -> None:
        pair = answers.decoded(self.clicks, Pair, "core.measure")
        host = context.view_layer.objects.get(pair.hosts[0]) if pair.hosts else None
        pair.select(context, journal, beside=host.name if host else "")
        if pair.second and (jointed := through_joints.jointed_part(context, pair.part, pair.hosts)):
            self.is_jointed = True
            if not self.detach:
                is_angle = is_given(self, "angle")
                value = exact_angle(self.angle) if is_angle else self.length
                through_joints.pose(jointed.dimensioned(pair.first, pair.second, value, is_angle=is_angle), journal)
                return
            through_joints.detach(jointed, journal)
        is_within = context.mode == "OBJECT" and host in Hierarchy().with_descendants(selected_objects(context))
        if is_given(self, "angle"):
            if is_within:
                raise AnyAxisError(f'Both are on "{pair.part}", so no turn of it changes their angle. Use Edit Mode')
            transform = self._opened(context, pair.first, pair.second)
        elif pair.second is None:
            transform = self._resized(context, pair.first.length or pair.first.diameter, pair.first.spot, journal)
        elif is_within:
            span = goals.span_of(pair.first, pair.second)
            journal.note("Both are on {}, so it was scaled evenly", pair.part)
            transform = self._resized(context, span.value, span.ends.mean(axis=0), journal)
        else:
            transform = goals.span_of(pair.first, pair.second).made(self.length)
        entrance.apply_to_selection(context, transform, self.placing_options(), journal)

    def _resized(self, context: Context, size: float, center: Vector3, journal: Journal) -> Transform:
        transform = measure.resized(size, self.length, center, _moving_points(context)[:, 2].min(initial=np.inf))
        factor = max(size / self.length, self.length / size)
        if factor > _LIKELIEST_FACTOR:
            journal.warn(
                f"The part is now {factor:,.0f} times {'smaller' if self.length < size else 'larger'}. If its file is "
                "in other units, undo and set Scene > Units > Unit Scale, which is 0.001 for millimeters"
            )
        return transform

    def _opened(self, context: Context, first: Click, second: Click | None) -> Transform:
        """A part that rests on the other by one edge turns about that."""
        opening = goals.opening_of(first, second)
        pivot = measure.resting_edge(_moving_points(context), second.datum, opening.axis)
        return opening.made(exact_angle(self.angle), pivot)


def _moving_points(context: Context) -> Points:
    if context.mode != "OBJECT":
        return selected_points(context).positions
    shown = [obj for obj in Hierarchy().with_descendants(selected_objects(context)) if obj.visible_get()]
    return np.concatenate([np.empty((0, 3)), *evaluated.world_points(shown).values()])


CLASSES = (ANY_AXIS_OT_measure,)
