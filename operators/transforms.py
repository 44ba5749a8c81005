"""The operators that transform the selection."""

from dataclasses import replace

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty
from bpy.types import Context

from ..core.errors import AnyAxisError
from ..core.operations import from_matrix
from ..core.text import conventions
from ..core.text.reader import file_bytes
from ..core.text.writer import write_matrix
from ..scene.applying.journal import Journal
from ..scene.data.compat import PATH_OPTIONS
from ..scene.settings import parameters
from ..scene.settings.matrix_page import read_document
from ..scene.settings.parameters import FRESH, Live, Shared, with_properties
from ..scene.settings.store import settings_of
from .base import Dragging, Request, Transforming
from .gestures import amounts
from .live import MayBeLive
from .own_reference import OwnReference
from .reporting import is_given


@with_properties(Shared, Live, OwnReference)
class ANY_AXIS_OT_rotate(parameters.Rotate, MayBeLive, Dragging):
    """Rotate the selection about the picked axis"""

    bl_idname = "any_axis.rotate"
    bl_label = "Rotate About Axis"
    amount = amounts.Turn


@with_properties(Shared, Live, OwnReference)
class ANY_AXIS_OT_reflect(parameters.Reflect, MayBeLive):
    """Mirror the selection through the picked plane"""

    bl_idname = "any_axis.reflect"
    bl_label = "Reflect Through Plane"
    needs = "PLANE"

    def request(self, context: Context, journal: Journal) -> Request:
        plain = super().request(context, journal)
        return replace(plain, options=replace(plain.options, flip_names=self.flip_names))


@with_properties(Shared, Live, OwnReference)
class ANY_AXIS_OT_translate(parameters.Translate, MayBeLive, Dragging):
    """Move the selection along the world's or the reference's axes"""

    bl_idname = "any_axis.translate"
    bl_label = "Move Along Axis"
    amount = amounts.Slide


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_scale(parameters.Scale, Dragging):
    """Scale the selection about the reference's origin"""

    bl_idname = "any_axis.scale"
    bl_label = "Scale About Point"
    amount = amounts.Stretch


@with_properties(Shared)
class ANY_AXIS_OT_apply_matrix(parameters.Matrix, Transforming):
    """Apply a 4x4 matrix to the selection"""

    bl_idname = "any_axis.apply_matrix"
    bl_label = "Apply Matrix"
    needs = None

    text: StringProperty(name="Text", description="The matrix, as another program printed it", **FRESH)
    filepath: StringProperty(
        name="File",
        description="A text file that holds the matrix",
        subtype="FILE_PATH",
        options=FRESH["options"] | PATH_OPTIONS,
    )
    layout: EnumProperty(
        name="Layout",
        description="How the text lists the entries",
        items=[
            ("AUTO", "Auto", "Go by the format, and refuse to guess where it is ambiguous", 0),
            ("ROWS", "Rows", "Read by rows: the translation ends each of the first three", 1),
            ("COLUMNS", "Columns", "Read by columns: the translation comes last", 2),
        ],
        **FRESH,
    )
    index: IntProperty(name="Index", description="Which of several matrices to use, from 0", soft_min=0, **FRESH)

    def request(self, context: Context, journal: Journal) -> Request:
        if self.text and self.filepath:
            raise AnyAxisError("Give either a text or a filepath, not both")
        if not is_given(self, "text", "filepath"):
            page = settings_of(context.scene).apply_matrix
            self.text = write_matrix(from_matrix(page.usable()))
            if page.doubt:
                journal.warn(page.doubt)
        source = file_bytes(bpy.path.abspath(self.filepath)) if self.filepath else self.text
        reading = read_document(source, journal).read(self.index, self.layout)
        transform, notes = self.settled(reading.matrix)
        for note in (*reading.notes, *notes):
            journal.note(note)
        for doubt in reading.doubts:
            journal.warn(doubt)
        if reading.format and reading.format.conventions and not is_given(self, "space", "up", "unit_scale"):
            journal.note(f"{reading.format.conventions}: see Space, Up and Unit Scale")
        plain = self.requested(conventions.imported(transform, *parameters.conventions_of(self)))
        return replace(plain, options=replace(plain.options, space=self.space, up=self.up))


CLASSES = (
    ANY_AXIS_OT_rotate,
    ANY_AXIS_OT_reflect,
    ANY_AXIS_OT_translate,
    ANY_AXIS_OT_scale,
    ANY_AXIS_OT_apply_matrix,
)
