"""The Transform panel: the operation, its values and Apply."""

from bpy.types import Context

from ...operators import fields
from ...scene.settings.store import settings_of
from .matrix_panel import draw_matrix_page
from .steps_panel import ANY_AXIS_PT_steps
from .widgets import Sidebar, Subpanel, apply_button


class ANY_AXIS_PT_transform(Sidebar):
    bl_label = "Transform"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        choices = layout.grid_flow(row_major=True, columns=4, even_columns=True, align=True)
        choices.prop(settings, "operation", expand=True)
        page = settings.page(settings.operation)
        if settings.operation == "APPLY_MATRIX":
            draw_matrix_page(layout, context, settings.apply_matrix)
        else:
            fields.draw_values(fields.split(layout.column()), page)
        if settings.operation == "PROJECT":
            layout.operator("any_axis.project", text="Click an Edge or a Lamp", icon="EYEDROPPER").asks_rays = True
        fields.draw_copies(fields.split(layout.column()), settings, page, context)
        apply_button(layout, context, settings.operation, "Apply")
        if settings.operation == "REFLECT" and context.mode in ("OBJECT", "EDIT_MESH"):
            column = layout.column(align=True)
            column.operator("any_axis.pick", text="Find Mirror Plane", icon="VIEWZOOM").fit = "SYMMETRY"
            if context.mode == "EDIT_MESH":
                column.operator("any_axis.symmetrize", text="Symmetrize", icon="MOD_MIRROR")
        elif settings.operation == "PROJECT" and context.mode in ("OBJECT", "EDIT_MESH"):
            layout.operator("any_axis.cut", icon="MOD_BOOLEAN")


class ANY_AXIS_PT_options(Subpanel):
    bl_label = "Options"

    def draw(self, context: Context) -> None:
        settings = settings_of(context.scene)
        fields.draw_options(fields.split(self.layout), settings, settings.page(settings.operation), context)


class ANY_AXIS_PT_output(Subpanel):
    bl_label = "Copy Matrix"

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        row = column.row(align=True)
        row.menu("ANY_AXIS_MT_matrix_formats", text="Copy", icon="COPYDOWN")
        row.operator("any_axis.matrix_save", text="Save...", icon="EXPORT")
        if settings_of(context.scene).shown != "APPLY_MATRIX":
            column.operator("any_axis.matrix_append", icon="ADD")
            options = fields.split(self.layout.column())
            for name in ("up", "unit_scale"):
                options.prop(settings_of(context.scene).apply_matrix, name)


CLASSES = (
    ANY_AXIS_PT_transform,
    ANY_AXIS_PT_steps,
    ANY_AXIS_PT_options,
    ANY_AXIS_PT_output,
)
