"""The Joint panel, which shows while the active part has one."""

import math

from bpy.types import Context

from ...operators import fields
from ...scene.data import joints
from . import coupling_rows
from .widgets import Sidebar


class ANY_AXIS_PT_joint(Sidebar):
    bl_label = "Joint"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return joints.active_joint(context) is not None

    def draw(self, context: Context) -> None:
        layout, joint = self.layout, joints.active_joint(context)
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


CLASSES = (ANY_AXIS_PT_joint,)
