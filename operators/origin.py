"""Set Origin, and Bake Transform."""

from typing import get_args

from bpy.types import Context, Object

from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.reframing import goals
from ..scene.applying.reframing.mirrored_rigs import warn_of_negative_skins
from ..scene.applying.reframing.writing import reframe
from ..scene.data import arrays
from ..scene.data.selection import selected_objects
from ..scene.settings import parameters
from . import own_reference
from .base import OnObjects


def _active_first(context: Context) -> list[Object]:
    """Of objects that share their data, the first one decides."""
    arrays.update()
    return sorted(selected_objects(context), key=lambda obj: obj != context.view_layer.objects.active)


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_set_origin(parameters.Parameters, OnObjects):
    """Put the origin and the axes of the selected objects on the picked axis or plane, and leave all as it looks"""

    bl_idname = "any_axis.set_origin"
    bl_label = "Set Origin to Axis"

    def apply(self, context: Context, journal: Journal) -> None:
        reference = own_reference.resolve(self, context).reference
        objects = entrance.without_pinned(_active_first(context), own_reference.pinned_by(self))[0]
        reframe(goals.onto(objects, reference), journal)


class ANY_AXIS_OT_bake_transform(parameters.Bake, OnObjects):
    """Clear the transform into the data, the bones and their keys, and leave all as it looks on every frame"""

    bl_idname = "any_axis.bake_transform"
    bl_label = "Bake Transform"
    needs = None

    def apply(self, context: Context, journal: Journal) -> None:
        parts = [part for part in get_args(goals.Part) if getattr(self, part, False)]
        objects = _active_first(context)
        reframe(goals.cleared(objects, parts) if parts else {}, journal)
        warn_of_negative_skins(objects, journal)


CLASSES = (ANY_AXIS_OT_set_origin, ANY_AXIS_OT_bake_transform)
