"""The closed panels of Align to Target and Animate Hinge."""

from bpy.types import Context

from ...operators import fields
from ...scene.settings.store import settings_of
from .reference_panel import draw_fitting, draw_picking
from .widgets import Closed, apply_button


class ANY_AXIS_PT_align(Closed):
    bl_label = "Align to Target"

    def draw(self, context: Context) -> None:
        draw_picking(self.layout, context, "TARGET")
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).align)
        apply_button(self.layout, context, "ALIGN", "Align")


class ANY_AXIS_PT_fit_target(Closed):
    bl_label = "Fit Target to Selection"
    bl_parent_id = "ANY_AXIS_PT_align"

    def draw(self, context: Context) -> None:
        draw_fitting(self.layout, "TARGET")


class ANY_AXIS_PT_align_points(Closed):
    bl_label = "By Pairs of Points"
    bl_parent_id = "ANY_AXIS_PT_align"

    def draw(self, context: Context) -> None:
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).align_points)
        self.layout.operator("any_axis.align_points", text="Click Pairs", icon="EYEDROPPER")


class ANY_AXIS_PT_hinge(Closed):
    bl_label = "Animate Hinge"

    def draw(self, context: Context) -> None:
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).hinge)
        apply_button(self.layout, context, "HINGE", "Animate")


CLASSES = (ANY_AXIS_PT_align, ANY_AXIS_PT_fit_target, ANY_AXIS_PT_align_points, ANY_AXIS_PT_hinge)
