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
        choices = layout.grid_flow(row_major=True, columns=3, even_columns=True, align=True)
        choices.prop(settings, "operation", expand=True)
        page = settings.page(settings.operation)
        if settings.operation == "APPLY_MATRIX":
            draw_matrix_page(layout, context, settings.apply_matrix)
        else:
            fields.draw_values(fields.split(layout.column()), page)
        apply_button(layout, context, settings.operation, "Apply")


class ANY_AXIS_PT_copies(Subpanel):
    bl_label = "Copies and Symmetry"

    def draw(self, context: Context) -> None:
        settings = settings_of(context.scene)
        fields.draw_copies(fields.split(self.layout), settings, settings.page(settings.operation), context)
        column = self.layout.column(align=True)
        if settings.operation == "REFLECT" and context.mode in ("OBJECT", "EDIT_MESH"):
            column.operator("any_axis.pick", text="Find Mirror Plane", icon="VIEWZOOM").fit = "SYMMETRY"
            if context.mode == "OBJECT":
                column.operator("any_axis.make_mirror", icon="MOD_MIRROR")
            else:
                column.operator("any_axis.symmetrize", text="Symmetrize", icon="MOD_MIRROR")
        elif context.mode == "OBJECT":
            column.operator("any_axis.replicate", icon="DUPLICATE")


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
        row.operator_menu_enum("any_axis.matrix_copy", "format", text="Copy", icon="COPYDOWN")
        row.operator("any_axis.matrix_save", text="Save...", icon="EXPORT")
        if settings_of(context.scene).shown != "APPLY_MATRIX":
            column.operator("any_axis.matrix_append", icon="ADD")
            options = fields.split(self.layout.column())
            for name in ("up", "unit_scale"):
                options.prop(settings_of(context.scene).apply_matrix, name)


class ANY_AXIS_PT_hinge(Subpanel):
    bl_label = "Animate Hinge"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return settings_of(context.scene).operation == "ROTATE" and context.mode == "OBJECT"

    def draw(self, context: Context) -> None:
        fields.draw_values(fields.split(self.layout.column()), settings_of(context.scene).hinge)
        apply_button(self.layout, context, "HINGE", "Animate")


CLASSES = (
    ANY_AXIS_PT_transform,
    ANY_AXIS_PT_steps,
    ANY_AXIS_PT_copies,
    ANY_AXIS_PT_options,
    ANY_AXIS_PT_output,
    ANY_AXIS_PT_hinge,
)
