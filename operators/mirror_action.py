"""Mirror Action."""

from bpy.props import BoolProperty
from bpy.types import Context

from ..scene.applying.animation.mirrored_action import check_action, mirror_action
from ..scene.applying.animation.partners import own_plane
from ..scene.applying.journal import Journal
from ..scene.settings import parameters, references
from ..scene.settings.references import Picked
from . import fields, own_reference
from .base import Applying
from .gestures.axis import Chosen, Offer, PickAxis
from .gestures.gesture import Questions
from .reporting import HIDDEN, allowed


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_mirror_action(parameters.Parameters, Applying):
    """Give the active rig a new action in which the right does what the left did. The first action is kept"""

    bl_idname = "any_axis.mirror_action"
    bl_label = "Mirror Action"
    needs = "PLANE"
    uses_own_plane: BoolProperty(description="Internal: the stored reference is passed over", **HIDDEN)

    @classmethod
    def poll(cls, context: Context) -> bool:
        rig = context.view_layer.objects.active
        is_ready = context.mode in ("OBJECT", "POSE") and rig and rig.pose
        return allowed(cls, "" if is_ready else "Works on the active armature, in Object Mode and Pose Mode")

    def draw(self, context: Context) -> None:
        if own_reference.is_given_in(self):
            fields.draw_axis(self.layout, self)

    def take_from_panel(self, context: Context) -> None:
        """Where it cannot ask, it does not take a plane that an earlier job has left."""
        self.uses_own_plane = self.from_interface

    def ask(self, context: Context) -> Questions:
        if own_reference.is_given_in(self):
            return
        rig = context.view_layer.objects.active
        check_action(rig)
        own = Picked(own_plane(rig), "PLANE", "the rig's own plane")
        chosen: Chosen = yield PickAxis("PLANE", [Offer(own.reference, own.label, own), *self.offers(context)])
        self.uses_own_plane = chosen.picked is own
        if not self.uses_own_plane:
            self.keep_pick(context, chosen.picked)

    def apply(self, context: Context, journal: Journal) -> None:
        takes_stored = references.stored_in(context.scene).is_set and not self.uses_own_plane
        has_plane = takes_stored or own_reference.is_given_in(self)
        plane = own_reference.resolve(self, context).reference if has_plane else None
        mirror_action(context.view_layer.objects.active, plane, journal)
        journal.note("It is mirrored through " + ("the reference" if plane else "the rig's own plane"))


CLASSES = (ANY_AXIS_OT_mirror_action,)
