"""`Scene.any_axis`: what a .blend file stores. Names and enum numbers here must never change."""

from typing import cast

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, PointerProperty, StringProperty
from bpy.types import Context, PropertyGroup, Scene

from ...core.errors import AnyAxisError
from ...core.transform import Transform
from . import parameters, references
from .live_inputs import AnyAxisLiveInputs
from .matrix_page import AnyAxisFoundMatrix, AnyAxisMatrix
from .references import AnyAxisReference
from .steps import AnyAxisSteps

OPERATIONS = [
    ("ROTATE", "Rotate", "Rotate about the axis", 0),
    ("REFLECT", "Reflect", "Reflect through the plane", 1),
    ("TRANSLATE", "Move", "Move along the world's or the reference's axes", 2),
    ("SCALE", "Scale", "Scale about the reference's origin", 3),
    ("SHEAR", "Shear", "Shear about the reference's origin", 4),
    ("PROJECT", "Project", "Project onto the plane: flatten, or cast a shadow", 6),
    ("APPLY_MATRIX", "Matrix", "Apply any 4x4 matrix", 5),
]
"""Each identifier, in lower case, is the name of the operator and of its page in the settings."""


class AnyAxisRotate(parameters.Rotate, PropertyGroup):
    pass


class AnyAxisReflect(parameters.Reflect, PropertyGroup):
    pass


class AnyAxisTranslate(parameters.Translate, PropertyGroup):
    pass


class AnyAxisShear(parameters.Shear, PropertyGroup):
    pass


class AnyAxisProject(parameters.Project, PropertyGroup):
    pass


class AnyAxisAlign(parameters.Align, PropertyGroup):
    pass


class AnyAxisAlignPoints(parameters.AlignPoints, PropertyGroup):
    pass


class AnyAxisAlignSurfaces(parameters.AlignSurfaces, PropertyGroup):
    pass


class AnyAxisHinge(parameters.Hinge, PropertyGroup):
    pass


class AnyAxisBake(parameters.Bake, PropertyGroup):
    pass


def _segment_length(page: "AnyAxisScale") -> float:
    segment = references.segment(cast(Scene, page.id_data))
    if page.axes == "REFERENCE":
        return float(np.linalg.norm(segment) * abs(page.factors[2]))
    return float(np.linalg.norm(segment * page.factors))


def _set_segment_length(page: "AnyAxisScale", length: float) -> None:
    if picked := np.linalg.norm(references.segment(cast(Scene, page.id_data))):
        factor = length / picked
        page.factors = (*page.factors[:2], factor) if page.axes == "REFERENCE" else (factor,) * 3


class AnyAxisScale(parameters.Scale, PropertyGroup):
    length: FloatProperty(
        name="Length",
        description="Set the scale from the length that the picked segment should have: evenly in world axes, "
        "along the segment alone in the reference's",
        subtype="DISTANCE",
        min=0,
        precision=4,
        get=_segment_length,
        set=_set_segment_length,
        options=set(),
    )


def _preview_operation(settings: "AnyAxisSettings", _context: Context) -> None:
    settings.previewed = "OPERATION"


class AnyAxisSettings(parameters.Shared, parameters.Live, PropertyGroup):
    reference: PointerProperty(type=AnyAxisReference)
    target: PointerProperty(type=AnyAxisReference)
    operation: EnumProperty(name="Operation", items=OPERATIONS, options=set(), update=_preview_operation)

    rotate: PointerProperty(type=AnyAxisRotate)
    reflect: PointerProperty(type=AnyAxisReflect)
    translate: PointerProperty(type=AnyAxisTranslate)
    scale: PointerProperty(type=AnyAxisScale)
    shear: PointerProperty(type=AnyAxisShear)
    project: PointerProperty(type=AnyAxisProject)
    apply_matrix: PointerProperty(type=AnyAxisMatrix)
    align: PointerProperty(type=AnyAxisAlign)
    align_points: PointerProperty(type=AnyAxisAlignPoints)
    align_surfaces: PointerProperty(type=AnyAxisAlignSurfaces)
    hinge: PointerProperty(type=AnyAxisHinge)
    bake_transform: PointerProperty(type=AnyAxisBake)
    steps: PointerProperty(type=AnyAxisSteps)
    live_inputs: PointerProperty(type=AnyAxisLiveInputs)

    tool_selection: StringProperty(description="Internal: a fingerprint of the selection that the tool made")
    stop_at_contact: BoolProperty(
        name="Stop at Contact", description="Stop a dragged turn or slide where it first meets something", options=set()
    )
    show_stretch: BoolProperty(
        name="Stretch", description="Show the handle that stretches along the axis", options=set()
    )
    show_shear: BoolProperty(name="Shear", description="Show the handles that lean the axis", options=set())
    show_overlay: BoolProperty(
        name="Overlay", description="Draw the axis or plane in the viewport", default=True, options=set()
    )
    show_preview: BoolProperty(
        name="Preview", description="Draw a ghost of the selection where it would land", default=True, options=set()
    )
    is_preview_ended: BoolProperty(
        name="Preview", description="Show the ghost, which the last operator has put away", options=set()
    )
    show_distances: BoolProperty(
        name="Show Distances", description="Color the part by its distance from the target", default=True, options=set()
    )
    previewed: EnumProperty(
        name="Preview",
        description="What the ghost, the steps and Copy Matrix show",
        items=[
            ("OPERATION", "Operation", "Show the operation of the Transform panel", 0),
            ("ALIGN", "Alignment", "Show Align to Target", 1),
            ("HINGE", "Hinge", "Show the end of the hinge's swing", 2),
        ],
        **parameters.SHOWN,
    )
    playback: FloatProperty(
        name="Playback",
        description="Carry the ghost and the axis through the steps",
        subtype="PERCENTAGE",
        min=0,
        max=100,
        default=100,
        precision=0,
        options=set(),
    )

    @property
    def shown(self) -> str:
        """The identifier of the operation that is previewed."""
        return str(self.operation if self.previewed == "OPERATION" else self.previewed)

    @property
    def shows_plane(self) -> bool:
        """Whether the previewed operation takes the reference as a plane."""
        return self.shown in ("REFLECT", "PROJECT")

    def end_preview(self) -> None:
        """Hide the ghost until a value is changed, or something is picked."""
        if not self.is_preview_ended:
            self.is_preview_ended = True
        if self.playback < 100:
            self.playback = 100

    def page(self, operation: str) -> parameters.Parameters:
        """The values of one operation."""
        return getattr(self, operation.lower())

    def inputs(self, context: Context, operation: str) -> parameters.Inputs:
        """The references that an operation would use now."""
        source = references.wanted_by(self.page(operation), context)
        target = references.landing(source, references.stored_target(context.scene)) if operation == "ALIGN" else None
        return parameters.Inputs(source.reference, target, 0 if operation == "HINGE" else self.copies)

    def transform(self, context: Context, operation: str) -> Transform:
        """What an operation's button would apply now."""
        transform = self.page(operation).build(self.inputs(context, operation))
        return transform.inverse() if self.inverts(operation) else transform

    def inverts(self, operation: str) -> bool:
        """Whether Invert is on, and holds for an operation."""
        return bool(self.invert and operation != "HINGE")

    def problem(self, context: Context, operation: str) -> str:
        """Why an operation has no transform now; empty if it has one."""
        try:
            self.transform(context, operation)
        except AnyAxisError as error:
            return str(error)
        return ""


def settings_of(scene: Scene) -> AnyAxisSettings:
    """`Scene.any_axis`, which Blender's own types cannot know of."""
    return scene.any_axis  # type: ignore[attr-defined]


_CLASSES = (
    AnyAxisReference,
    AnyAxisRotate,
    AnyAxisReflect,
    AnyAxisTranslate,
    AnyAxisScale,
    AnyAxisShear,
    AnyAxisProject,
    AnyAxisFoundMatrix,
    AnyAxisMatrix,
    AnyAxisAlign,
    AnyAxisAlignPoints,
    AnyAxisAlignSurfaces,
    AnyAxisHinge,
    AnyAxisBake,
    AnyAxisSteps,
    AnyAxisLiveInputs,
    AnyAxisSettings,
)
for _page in _CLASSES:
    parameters.previewed(_page)
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(_CLASSES)


def register() -> None:
    _register_classes()
    bpy.types.Scene.any_axis = PointerProperty(type=AnyAxisSettings)  # type: ignore[attr-defined]


def unregister() -> None:
    del bpy.types.Scene.any_axis  # type: ignore[attr-defined]
    _unregister_classes()
