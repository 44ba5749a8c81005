"""The operators that transform the selection."""

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty
from bpy.types import Context

from ..core.errors import AnyAxisError
from ..core.operations import from_matrix
from ..core.text import conventions
from ..core.text.reader import file_bytes
from ..core.text.writer import write_matrix
from ..core.transform import Transform
from ..scene.applying.journal import Journal
from ..scene.data.compat import PATH_OPTIONS
from ..scene.settings import parameters
from ..scene.settings.matrix_page import read_document
from ..scene.settings.parameters import FRESH, Shared, with_properties
from ..scene.settings.store import settings_of
from .base import Applying
from .gestures import measures
from .gestures.dragging import Draggable
from .own_reference import OwnReference
from .reporting import is_given


@with_properties(Shared, OwnReference, Draggable)
class ANY_AXIS_OT_rotate(parameters.Rotate, Applying):
    """Rotate the selection about the picked axis"""

    bl_idname = "any_axis.rotate"
    bl_label = "Rotate About Axis"
    measure = measures.Turn

    def wants_drag(self, context: Context, *, picked: bool) -> bool:
        return not is_given(self, "angle")


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_reflect(parameters.Reflect, Applying):
    """Mirror the selection through the picked plane"""

    bl_idname = "any_axis.reflect"
    bl_label = "Reflect Through Plane"
    shape = "PLANE"


@with_properties(Shared, OwnReference, Draggable)
class ANY_AXIS_OT_translate(parameters.Translate, Applying):
    """Move the selection along the world's or the reference's axes"""

    bl_idname = "any_axis.translate"
    bl_label = "Move Along Axis"
    measure = measures.Slide


@with_properties(Shared, OwnReference, Draggable)
class ANY_AXIS_OT_scale(parameters.Scale, Applying):
    """Scale the selection about the reference's origin"""

    bl_idname = "any_axis.scale"
    bl_label = "Scale About Point"
    measure = measures.Stretch


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_shear(parameters.Shear, Applying):
    """Shear the selection about the reference's origin"""

    bl_idname = "any_axis.shear"
    bl_label = "Shear About Point"


@with_properties(Shared)
class ANY_AXIS_OT_apply_matrix(parameters.Matrix, Applying):
    """Apply a 4x4 matrix to the selection"""

    bl_idname = "any_axis.apply_matrix"
    bl_label = "Apply Matrix"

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

    def transform(self, context: Context, journal: Journal) -> Transform:
        if self.text and self.filepath:
            raise AnyAxisError("Give either a text or a filepath, not both")
        if not is_given(self, "text", "filepath"):
            self.text = write_matrix(from_matrix(settings_of(context.scene).apply_matrix.usable()))
        source = file_bytes(bpy.path.abspath(self.filepath)) if self.filepath else self.text
        reading = read_document(source, journal).read(self.index, self.layout)
        transform, notes = self.settled(reading.matrix)
        for note in (*reading.notes, *notes):
            journal.note(note)
        if reading.format and reading.format.conventions and not is_given(self, "space", "up", "unit_scale"):
            journal.note(f"{reading.format.conventions}: see Space, Up and Unit Scale")
        return conventions.imported(transform, *parameters.conventions_of(self))


CLASSES = (
    ANY_AXIS_OT_rotate,
    ANY_AXIS_OT_reflect,
    ANY_AXIS_OT_translate,
    ANY_AXIS_OT_scale,
    ANY_AXIS_OT_shear,
    ANY_AXIS_OT_apply_matrix,
)
