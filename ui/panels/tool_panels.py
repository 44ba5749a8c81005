"""The closed panels of Align to Target and Animate Hinge."""

from bpy.types import Context

from ...operators import fields
from ...scene.data import units
from ...scene.settings import last_fit
from ...scene.settings.store import settings_of
from .reference_panel import draw_details, draw_picking
from .widgets import Closed, apply_button, paragraph, readout


class ANY_AXIS_PT_align(Closed):
    bl_label = "Align to Target"

    def draw(self, context: Context) -> None:
        draw_picking(self.layout, context, "TARGET")
        draw_details(self.layout, context, settings_of(context.scene).target)
        self.layout.operator_menu_enum("any_axis.pick", "fit", text="Fit Target to Selection").slot = "TARGET"
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).align)
        apply_button(self.layout, context, "ALIGN", "Align")


class ANY_AXIS_PT_align_points(Closed):
    bl_label = "By Pairs of Points"
    bl_parent_id = "ANY_AXIS_PT_align"

    def draw(self, context: Context) -> None:
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).align_points)
        self.layout.operator("any_axis.align_points", text="Click Pairs", icon="EYEDROPPER")
        history = context.window_manager.operators
        if history and history[-1].bl_idname == "ANY_AXIS_OT_align_points":
            fields.offer_surfaces(self.layout, history[-1].properties)


class ANY_AXIS_PT_align_surfaces(Closed):
    bl_label = "By Surfaces"
    bl_parent_id = "ANY_AXIS_PT_align"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        fields.draw_values(fields.split(layout.column()), settings.align_surfaces)
        layout.operator("any_axis.align_surfaces")
        if fit := last_fit.current():
            readout(
                layout.box(),
                [("Residual", units.length(context.scene, fit.residual)), ("Overlap", f"{fit.overlap:.0%}")],
            )
            for doubt in fit.doubts:
                paragraph(layout, context, doubt, "ERROR")
            fields.split(layout.column()).prop(settings, "show_distances")
            layout.operator("any_axis.matrix_copy", icon="COPYDOWN").of_fit = True


class ANY_AXIS_PT_hinge(Closed):
    bl_label = "Animate Hinge"

    def draw(self, context: Context) -> None:
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).hinge)
        apply_button(self.layout, context, "HINGE", "Animate")


CLASSES = (
    ANY_AXIS_PT_align,
    ANY_AXIS_PT_align_points,
    ANY_AXIS_PT_align_surfaces,
    ANY_AXIS_PT_hinge,
)
