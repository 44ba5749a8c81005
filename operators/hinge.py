"""Animate Hinge."""

from bpy.types import Context

from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.objects.hinging import add_hinge
from ..scene.data.selection import selected_objects
from ..scene.settings import parameters
from . import own_reference
from .base import OnObjects


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_hinge(parameters.Hinge, OnObjects):
    """Parent the selection to an Empty on the axis and key its angle, so that every frame is on the true arc"""

    bl_idname = "any_axis.hinge"
    bl_label = "Animate Hinge"

    def apply(self, context: Context, journal: Journal) -> None:
        axis = own_reference.resolve(self, context).reference
        objects, _ = entrance.without_pinned(selected_objects(context), own_reference.pinned_by(self))
        add_hinge(objects, axis, self.angle, (self.frame_start, self.frame_end), journal)


CLASSES = (ANY_AXIS_OT_hinge,)
