"""The operators that transform the selection."""

from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy.types import Context

from ..core.errors import AnyAxisError
from ..core.operations import from_matrix
from ..core.text.reader import file_bytes
from ..core.text.writer import write_matrix
from ..core.transform import Transform
from ..scene.applying.journal import Journal
from ..scene.data import arrays
from ..scene.data.compat import PATH_OPTIONS
from ..scene.settings import parameters, references
from ..scene.settings.matrix_page import read_document
from ..scene.settings.parameters import FRESH, Inputs, Shared, with_properties
from ..scene.settings.store import settings_of
from . import own_reference
from .base import Applying
from .gestures import measures
from .gestures.clicking import ReferenceClicks
from .gestures.dragging import Draggable
from .gestures.modal import Gesture
from .own_reference import OwnReference
from .reporting import HIDDEN, is_given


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


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_align(parameters.Align, Applying):
    """Move the selection so that the reference lands on the target"""

    bl_idname = "any_axis.align"
    bl_label = "Align to Target"

    target_origin: FloatVectorProperty(
        name="Target Origin",
        description="Where the origin lands, in place of the stored target",
        subtype="TRANSLATION",
        **FRESH,
    )
    target_direction: FloatVectorProperty(
        name="Target Direction",
        description="Where the direction points afterwards, in place of the stored target",
        subtype="XYZ",
        default=(0, 0, 1),
        **FRESH,
    )
    target_side: FloatVectorProperty(
        name="Target Side", description="Where X points afterwards; zero for the shortest turn", **HIDDEN
    )
    target_length: FloatProperty(description="Internal: the length of the target's segment", **HIDDEN)

    def next_gesture(self, context: Context, last: Gesture | None) -> Gesture | None:
        has_target = (
            is_given(self, "target_origin", "target_direction") or references.stored_in(context.scene, "TARGET").is_set
        )
        return super().next_gesture(context, last) or (None if has_target else ReferenceClicks(self, "LINE", "TARGET"))

    def transform(self: Any, context: Context, journal: Journal) -> Transform:
        source = own_reference.resolve(self, context)
        if not is_given(self, "target_origin", "target_direction"):
            arrays.update()
            target = references.stored_target(context.scene)
            own_reference.keep(self, references.landing(source, target), "target_")
            self.pinned = target.empty.name_full if target.empty else ""
        elif not is_given(self, "target_direction"):
            self.target_direction = self.direction  # A target that is only a point turns nothing.
        return self.build(Inputs(source.reference, own_reference.kept(self, "target_")))


@with_properties(Shared)
class ANY_AXIS_OT_apply_matrix(parameters.Matrix, Applying):
    """Apply a 4x4 matrix to the selection, in world space"""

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
        return transform


CLASSES = (
    ANY_AXIS_OT_rotate,
    ANY_AXIS_OT_reflect,
    ANY_AXIS_OT_translate,
    ANY_AXIS_OT_scale,
    ANY_AXIS_OT_shear,
    ANY_AXIS_OT_align,
    ANY_AXIS_OT_apply_matrix,
)
