"""Mirror Action."""

from bpy.types import Context

from ..scene.applying.animation.mirrored_action import mirror_action
from ..scene.applying.journal import Journal
from ..scene.settings import parameters, references
from . import fields, own_reference
from .base import Applying
from .reporting import allowed, is_given


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_mirror_action(parameters.Parameters, Applying):
    """Give the active rig a new action in which the right does what the left did. The first action is kept"""

    bl_idname = "any_axis.mirror_action"
    bl_label = "Mirror Action"
    needs = None

    @classmethod
    def poll(cls, context: Context) -> bool:
        rig = context.view_layer.objects.active
        is_ready = context.mode in ("OBJECT", "POSE") and rig and rig.pose
        return allowed(cls, "" if is_ready else "Works on the active armature, in Object Mode and Pose Mode")

    def draw(self, context: Context) -> None:
        if own_reference.is_given_in(self):
            fields.draw_axis(self.layout, self)

    def apply(self, context: Context, journal: Journal) -> None:
        has_plane = is_given(self, "origin", "direction") or references.stored_in(context.scene).is_set
        plane = own_reference.resolve(self, context).reference if has_plane else None
        mirror_action(context.view_layer.objects.active, plane, journal)
        journal.note("It is mirrored through " + ("the reference" if plane else "the rig's own plane"))


CLASSES = (ANY_AXIS_OT_mirror_action,)
