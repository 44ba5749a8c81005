"""The Joint panel: the active part's joint, or the ways to give it one; and Animate Hinge."""

import math

from bpy.types import Context, UILayout

from ...operators import fields
from ...scene.data import joints
from ...scene.data.joints import Joint
from ...scene.settings.store import settings_of
from . import coupling_rows
from .widgets import Closed, apply_button, paragraph


class ANY_AXIS_PT_joint(Closed):
    bl_label = "Joint"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "OBJECT"

    def draw(self, context: Context) -> None:
        joint = joints.active_joint(context)
        if joint and not joint.is_lost:
            self._draw_joint(self.layout, joint)
            return
        if joint:
            words = "Applying or importing its transform lost this joint's axis or zero. Make the joint again"
            paragraph(self.layout, context, words, "ERROR", alert=True)
        row = self.layout.row(align=True)
        row.operator("any_axis.make_joint", icon="CON_PIVOT")
        row.operator("any_axis.make_joint", text="Attach", icon="LINKED").kind = "FIXED"

    @staticmethod
    def _draw_joint(layout: UILayout, joint: Joint) -> None:
        value = fields.split(layout.column())
        value.use_property_decorate = True
        value.prop(joint.empty, joint.path, index=2, text="Angle" if joint.turns else "Distance")
        coupling_rows.draw(layout, joint)
        column = layout.column(align=True)
        for stored, name, limit in zip(joints.LIMITS, ("minimum", "maximum"), joint.limits):
            if math.isfinite(limit) and joint.empty.get(stored) is not None:
                column.prop(joint.empty, f'["{stored}"]', text=name.title())
            else:
                setattr(column.operator("any_axis.limit_joint", text=f"Set {name.title()} Here"), name, joint.value)
        row = column.row(align=True)
        row.operator("any_axis.limit_joint", text="Limits from Contact").from_contact = True
        row.operator("any_axis.limit_joint", text="", icon="X").clear = True
        row = layout.row(align=True)
        row.operator("any_axis.zero_joint")
        row.operator("any_axis.remove_joint", text="Remove")


class ANY_AXIS_PT_animate_hinge(Closed):
    bl_label = "Animate Hinge"
    bl_parent_id = "ANY_AXIS_PT_joint"

    def draw(self, context: Context) -> None:
        settings, joint = settings_of(context.scene), joints.active_joint(context)
        fields.draw_values(fields.split(self.layout.column()), settings.hinge)
        if joint and joint.turns and not settings.reference.is_set:
            self.layout.operator("any_axis.hinge", text="Animate This Hinge")
        else:
            apply_button(self.layout, context, "HINGE", "Animate")


CLASSES = (ANY_AXIS_PT_joint, ANY_AXIS_PT_animate_hinge)
