"""Animate Hinge."""

from bpy.types import Context, Operator

from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.objects.hinging import add_hinge
from ..scene.data.selection import selected_objects
from ..scene.settings import parameters
from . import fields
from .base import OnReference, allowed


class ANY_AXIS_OT_hinge(parameters.Hinge, parameters.Forcible, OnReference, Operator):
    """Parent the selection to an Empty on the axis and key its angle, so that every frame is on the true arc"""

    bl_idname = "any_axis.hinge"
    bl_label = "Animate Hinge"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context) if context.mode == "OBJECT" else "Works in Object Mode")

    def run(self, context: Context) -> list[str]:
        axis = self.resolve(context).reference
        objects, _ = entrance.without_pinned(selected_objects(context), self.pinned)
        with Journal(force=self.force) as journal:
            add_hinge(objects, axis, self.angle, (self.frame_start, self.frame_end), journal)
        for warning in journal.warnings:
            self.report({"WARNING"}, warning)
        return journal.notes

    def draw(self, context: Context) -> None:
        fields.draw_operator(self, context)


CLASSES = (ANY_AXIS_OT_hinge,)
