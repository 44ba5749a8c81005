"""Matrices in and out: the clipboard, files and Text blocks."""

from pathlib import Path
from typing import Any, cast

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Menu, Operator

from ..core.errors import AnyAxisError
from ..core.text import conventions
from ..core.text.reader import file_bytes
from ..core.text.writer import write_matrix
from ..scene.data import arrays
from ..scene.data.compat import PATH_OPTIONS
from ..scene.data.progress import Progress
from ..scene.settings import last_fit, parameters
from ..scene.settings.parameters import FRESH
from ..scene.settings.store import settings_of
from . import fields
from .matrix_edit import OnPage
from .reporting import HIDDEN, Reporting, is_given

_FORMATS = [
    ("BLENDER", "Blender Matrix", "Write Matrix((...)), for Python and Copy Global Transform", 0),
    ("ROWS", "Plain Rows", "Write four lines of four numbers, for CloudCompare", 1),
    ("LINE", "One Line", "Write sixteen numbers by rows, for MeshLab", 2),
    ("NUMPY", "NumPy", "Write np.array([...])", 3),
    ("GLTF", "glTF", "Write a node's matrix, by columns", 4),
]
_FOR_SCRIPTS = ("LATEX", "LaTeX", "Write the product and every step at full precision", 5)
"""The interface offers the worked solution instead."""


class _Reading(OnPage):
    def source(self, context: Context) -> str | bytes:
        raise NotImplementedError

    def run(self, context: Context) -> list[str]:
        with Progress() as progress:
            notes = self.page(context).load(self.source(context), progress)
        self.show_page(context)
        if doubt := self.page(context).doubt:
            self.report({"WARNING"}, doubt)
        return [] if doubt else notes


class _WithFile:
    filepath: StringProperty(name="File Path", subtype="FILE_PATH", options=HIDDEN["options"] | PATH_OPTIONS)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        context.window_manager.fileselect_add(cast(Operator, self))
        return {"RUNNING_MODAL"}


class Saving(_WithFile):
    """For an operator that writes a text file."""

    check_existing: BoolProperty(description="Warn before overwriting a file", default=True, **HIDDEN)

    def save(self, text: str) -> list[str]:
        path = bpy.path.abspath(self.filepath)
        try:
            Path(path).write_text(text, encoding="utf-8")
        except OSError as error:
            raise AnyAxisError(f"Cannot write {path or 'a file without a name'}: {error.strerror}") from None
        return [f"Saved {path}"]


class ANY_AXIS_OT_matrix_paste(_Reading):
    """Read a matrix from the clipboard, as another program printed it"""

    bl_idname = "any_axis.matrix_paste"
    bl_label = "Paste Matrix"

    def source(self, context: Context) -> str:
        try:
            return context.window_manager.clipboard
        except UnicodeDecodeError:
            raise AnyAxisError("The clipboard holds no readable text. Copy the matrix again") from None


class ANY_AXIS_OT_matrix_open(_WithFile, _Reading):
    """Read a matrix from a text file"""

    bl_idname = "any_axis.matrix_open"
    bl_label = "Open Matrix"

    def source(self, context: Context) -> bytes:
        return file_bytes(bpy.path.abspath(self.filepath))


class ANY_AXIS_OT_matrix_from_text(_Reading):
    """Read a matrix from a Text block of this file"""

    bl_idname = "any_axis.matrix_from_text"
    bl_label = "Matrix from Text Block"

    text_block: StringProperty(name="Text", description="The name of the Text block", **FRESH)

    def source(self, context: Context) -> str:
        if self.text_block not in bpy.data.texts:
            raise AnyAxisError(f'There is no Text block called "{self.text_block}"')
        return bpy.data.texts[self.text_block].as_string()


class _Writing(Reporting):
    bl_options = set()

    format: EnumProperty(name="Format", items=[*_FORMATS, _FOR_SCRIPTS], **FRESH)
    up: parameters.up_axis()
    unit_scale: parameters.length_unit()
    of_fit: BoolProperty(description="Internal: write the last fit of surfaces instead", **HIDDEN)

    def spelled(self, context: Context) -> str:
        """In the axes and units that were given, or else in those of the Matrix page."""
        arrays.update()
        settings = settings_of(context.scene)
        page = settings.apply_matrix
        for name in ("up", "unit_scale"):
            if not is_given(self, name):
                setattr(self, name, getattr(page, name))
        wanted = parameters.conventions_of(self)
        is_as_given = settings.shown == "APPLY_MATRIX" and wanted == parameters.conventions_of(page)
        if self.of_fit and (fit := last_fit.current()):
            transform = conventions.exported(fit.transform, *wanted)
        elif self.of_fit:
            raise AnyAxisError("The objects have moved since they were fitted. Use Align Surfaces again")
        elif is_as_given:  # There and back would round.
            transform = page.effective().inverse() if settings.invert else page.effective()
        else:
            transform = conventions.exported(settings.transform(context, settings.shown), *wanted)
        return write_matrix(transform, self.format)


class ANY_AXIS_OT_matrix_copy(_Writing):
    """Copy the current operation's matrix at full precision"""

    bl_idname = "any_axis.matrix_copy"
    bl_label = "Copy Matrix"

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        is_chosen = properties.is_property_set("format")
        return next((words for name, _, words, _ in _FORMATS if is_chosen and name == properties.format), "")

    def run(self, context: Context) -> list[str]:
        context.window_manager.clipboard = self.spelled(context)
        return ["Copied the matrix"]


class ANY_AXIS_OT_matrix_save(Saving, _Writing):
    """Save the current operation's matrix at full precision"""

    bl_idname = "any_axis.matrix_save"
    bl_label = "Save Matrix"

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.filepath = self.filepath or "matrix.txt"
        return super().invoke(context, event)

    def draw(self, context: Context) -> None:
        formats = self.layout.column(align=True)
        formats.use_property_split = False
        for name, *_ in _FORMATS:
            formats.prop_enum(self, "format", name)
        layout = fields.split(self.layout.column())
        layout.prop(self, "up")
        layout.prop(self, "unit_scale")

    def run(self, context: Context) -> list[str]:
        return self.save(self.spelled(context))


class ANY_AXIS_MT_matrix_formats(Menu):
    """Copy the current operation's matrix at full precision"""

    bl_label = "Copy Matrix"

    def draw(self, context: Context) -> None:
        for name, label, *_ in _FORMATS:
            self.layout.operator("any_axis.matrix_copy", text=label).format = name


CLASSES = (
    ANY_AXIS_OT_matrix_paste,
    ANY_AXIS_OT_matrix_open,
    ANY_AXIS_OT_matrix_from_text,
    ANY_AXIS_OT_matrix_copy,
    ANY_AXIS_OT_matrix_save,
    ANY_AXIS_MT_matrix_formats,
)
