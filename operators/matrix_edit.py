"""Fill and change the matrix of the Matrix page."""

import numpy as np
from bpy.props import BoolProperty, EnumProperty
from bpy.types import Context

from ..core import matrices
from ..core.description import describe
from ..core.errors import AnyAxisError
from ..scene.data import arrays
from ..scene.data.selection import selected_objects
from ..scene.settings.matrix_page import AnyAxisMatrix
from ..scene.settings.parameters import FRESH
from ..scene.settings.references import Picked
from ..scene.settings.store import OPERATIONS, settings_of
from .reporting import Reporting, allowed


class OnPage(Reporting):
    """A button of the Matrix page. Its options are in the page itself, not in Adjust Last Operation."""

    bl_options = {"UNDO"}

    def page(self, context: Context) -> AnyAxisMatrix:
        return settings_of(context.scene).apply_matrix

    def show_page(self, context: Context) -> None:
        settings_of(context.scene).operation = "APPLY_MATRIX"


class ANY_AXIS_OT_matrix_edit(OnPage):
    """Change the matrix"""

    bl_idname = "any_axis.matrix_edit"
    bl_label = "Edit Matrix"

    action: EnumProperty(
        name="Action",
        items=[
            ("IDENTITY", "Identity", "Start again from the matrix that changes nothing", 0),
            ("TRANSPOSE", "Transpose", "Swap the rows and the columns", 1),
            ("INVERT", "Invert", "Replace the matrix by the one that undoes it", 2),
        ],
        **FRESH,
    )

    def run(self, context: Context) -> None:
        page = self.page(context)
        if self.action == "IDENTITY":
            page.replace(np.eye(4))
        else:
            page.store(page.usable().T if self.action == "TRANSPOSE" else page.effective().inverse().matrix)


class ANY_AXIS_OT_matrix_layout(OnPage):
    """Settle how an ambiguous matrix is read"""

    bl_idname = "any_axis.matrix_layout"
    bl_label = "Choose Layout"
    bl_options = {"UNDO", "INTERNAL"}

    reading: EnumProperty(
        name="Read By",
        items=[
            ("COLUMNS", "Columns", "Read the numbers column by column: the translation comes last", 0),
            ("ROWS", "Rows", "Read the numbers row by row", 1),
        ],
        **FRESH,
    )

    def run(self, context: Context) -> None:
        page = self.page(context)
        if self.reading not in page.layouts:
            raise AnyAxisError("The matrix has no such reading to choose")
        page.text, page.problem = page.layouts[self.reading], ""


class ANY_AXIS_OT_matrix_settle(OnPage):
    """Settle a doubt about how the matrix was read"""

    bl_idname = "any_axis.matrix_settle"
    bl_label = "Settle Doubt"
    bl_options = {"UNDO", "INTERNAL"}

    other: BoolProperty(name="Other Reading", description="Take the other reading, rather than keep this one", **FRESH)

    def run(self, context: Context) -> None:
        page = self.page(context)
        if self.other and not (page.chosen and page.chosen.other):
            raise AnyAxisError("The matrix has no other reading")
        page.text, page.doubt = page.chosen.other if self.other else page.text, ""


class ANY_AXIS_OT_matrix_conventions(OnPage):
    """Set Space, Up and Unit Scale as the matrix's format has them"""

    bl_idname = "any_axis.matrix_conventions"
    bl_label = "Use Its Conventions"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: Context) -> None:
        page = self.page(context)
        for name, value in page.offered().items():
            setattr(page, name, value)


class ANY_AXIS_OT_matrix_append(OnPage):
    """Multiply an operation onto the Matrix page's matrix, to apply a chain as one"""

    bl_idname = "any_axis.matrix_append"
    bl_label = "Append to Matrix"

    operation: EnumProperty(
        name="Operation",
        description="Whose values to append; if not given, those of the operation that is previewed",
        items=[*OPERATIONS[:-1], ("ALIGN", "Align to Target", "Align to the target", 100)],
        **FRESH,
    )

    def run(self, context: Context) -> list[str]:
        settings, page = settings_of(context.scene), self.page(context)
        operation = self.operation if self.properties.is_property_set("operation") else settings.shown
        if operation == "APPLY_MATRIX":
            raise AnyAxisError("Choose the operation to append to the matrix")
        arrays.update()
        page.store(page.from_blender((settings.transform(context, operation) @ page.in_blender()).matrix))
        return ["Appended to the Matrix page"]


class ANY_AXIS_OT_matrix_from_object(OnPage):
    """Take the active object's world matrix"""

    bl_idname = "any_axis.matrix_from_object"
    bl_label = "Matrix from Active Object"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if context.view_layer.objects.active else "Needs an active object")

    def run(self, context: Context) -> None:
        arrays.update()
        page = self.page(context)
        page.replace(page.from_blender(arrays.to_array(context.view_layer.objects.active.matrix_world)))
        self.show_page(context)


class ANY_AXIS_OT_matrix_between_objects(OnPage):
    """Take the matrix that carries the other selected object onto the active one"""

    bl_idname = "any_axis.matrix_between_objects"
    bl_label = "Matrix from Two Objects"

    @classmethod
    def poll(cls, context: Context) -> bool:
        objects = selected_objects(context)
        ready = len(objects) == 2 and context.view_layer.objects.active in objects
        return allowed(cls, "" if ready else "Select the object that moves, then the one that it should land on")

    def run(self, context: Context) -> list[str]:
        arrays.update()
        goal = context.view_layer.objects.active
        start = next(obj for obj in selected_objects(context) if obj != goal)
        if matrices.is_flat(world := arrays.to_array(start.matrix_world)):
            raise AnyAxisError(
                f'"{start.name}" is scaled flat, so no matrix starts from it. Give it a scale other than 0'
            )
        page = self.page(context)
        page.replace(page.from_blender(arrays.to_array(goal.matrix_world) @ matrices.inverted_placements(world)))
        page.space = "WORLD"
        self.show_page(context)
        return [f'The matrix takes "{start.name}" to "{goal.name}"']


class ANY_AXIS_OT_matrix_as_reference(OnPage):
    """Take the axis that the matrix rotates about, or the plane that it reflects through"""

    bl_idname = "any_axis.matrix_as_reference"
    bl_label = "Use as Reference"

    def run(self, context: Context) -> list[str]:
        reference = describe(self.page(context).in_world(context)).reference
        if reference is None:
            raise AnyAxisError("This matrix has no axis or plane: it does not rotate, reflect or move")
        arrays.check_range(reference.origin, "The reference")
        settings_of(context.scene).reference.store(Picked(reference, "OTHER", "From the matrix"))
        return ["Reference: from the matrix"]


CLASSES = (
    ANY_AXIS_OT_matrix_edit,
    ANY_AXIS_OT_matrix_layout,
    ANY_AXIS_OT_matrix_settle,
    ANY_AXIS_OT_matrix_conventions,
    ANY_AXIS_OT_matrix_append,
    ANY_AXIS_OT_matrix_from_object,
    ANY_AXIS_OT_matrix_between_objects,
    ANY_AXIS_OT_matrix_as_reference,
)
