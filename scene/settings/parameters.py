"""Each operation's parameters, declared once for its operator, its panel page and the preview."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty
from bpy.types import Context

from ...core import construction, operations
from ...core.errors import AnyAxisError
from ...core.matrices import exact_angle
from ...core.placement.pitch import slope
from ...core.projection import projection
from ...core.reference import Reference
from ...core.text.conventions import Up
from ...core.text.rounding import unrounded
from ...core.transform import Transform
from ...core.values import Array
from ..applying.live.modifiers import Pattern
from ..applying.options import MAX_COPIES, WELD_DISTANCE, Options

_Class = TypeVar("_Class", bound=type)


def begin_preview(owner: Any, _context: Context) -> None:
    """A value of the sidebar has changed, so the ghost shows again."""
    settings = owner.id_data.any_axis
    if settings.is_preview_ended:
        settings.is_preview_ended = False


SHOWN: dict[str, Any] = {"options": set(), "update": begin_preview}
"""For a value of the sidebar that the ghost depends on."""
FRESH: dict[str, Any] = {"options": {"SKIP_SAVE"}}
"""An operator must not remember a value from its last call: a script would depend on what ran before."""


@dataclass(frozen=True)
class Inputs:
    """What an operation needs beside its own parameters."""

    reference: Reference
    target: Reference | None = None
    copies: int = 0


class Parameters:
    """The base of every set of parameters. Its annotations become Blender properties."""

    may_be_live = False
    """Whether a modifier can make its copies."""

    def shows(self, name: str) -> bool:
        """Whether one of its values applies, as the others are set."""
        return True

    def uses_origin(self) -> bool:
        """Whether the result depends on the reference's origin."""
        return True

    def uses_direction(self) -> bool:
        """Whether it depends on the reference's direction, so that one must have been picked."""
        return True

    def build(self, inputs: Inputs) -> Transform:
        """The transform that these values stand for."""
        raise NotImplementedError


def names_of(declaration: type) -> list[str]:
    """The properties that the classes of this module declare for a class."""
    bases = [base for base in reversed(declaration.__mro__) if base.__module__ == __name__]
    return [name for base in bases for name in inspect.get_annotations(base)]


def with_properties(*declarations: type) -> Callable[[_Class], _Class]:
    """Give a class the properties that others declare, without deriving it from them."""

    def extended(cls: _Class) -> _Class:
        for declaration in (base for each in declarations for base in reversed(each.__mro__)):
            cls.__annotations__ = inspect.get_annotations(cls) | inspect.get_annotations(declaration)
        return cls

    return extended


def previewed(page: type) -> None:
    """Have the values that a page of the sidebar shares with an operator bring the ghost back.

    The operator's own must have no callback: a button that sets one would have the window redrawn for ever.
    """
    bases = [base for base in reversed(page.__mro__) if base.__module__ == __name__]
    declared = {name: each for base in bases for name, each in inspect.get_annotations(base).items()}
    watched = {name: each.function(**each.keywords | {"update": begin_preview}) for name, each in declared.items()}
    page.__annotations__ = watched | inspect.get_annotations(page)


class Placing:
    """How objects take a matrix."""

    method: EnumProperty(
        name="Method",
        description="Where the matrix goes, in Object Mode",
        items=[
            ("AUTO", "Auto", "Use Object where that is exact, else Data where it affects nothing else, else Parent", 0),
            ("OBJECT", "Object", "Change location, rotation and scale, and refuse what they cannot hold", 1),
            ("DATA", "Data", "Change the geometry, with its shape keys and normals", 2),
            ("PARENT", "Parent", "Change the parent inverse or add a helper Empty, carrying any animation along", 3),
        ],
        **FRESH,
    )
    animation: EnumProperty(
        name="Animation",
        description="On which frames the transform is made",
        items=[
            ("CURRENT", "Current Frame", "Transform the selection as it is on this frame", 0),
            ("WHOLE", "Whole", "Make the same change on every frame, relative to the parent", 1),
        ],
        **FRESH,
    )


class Shared(Placing):
    """The options of every operation."""

    invert: BoolProperty(name="Invert", description="Apply the inverse transform", **FRESH)
    copies: IntProperty(
        name="Copies",
        description=f"Keep the selection and add this many copies, each transformed once more (at most {MAX_COPIES:,})",
        min=0,
        soft_max=100,
        **FRESH,
    )
    linked: BoolProperty(name="Linked", description="Let copied objects share the data of their originals", **FRESH)
    weld: BoolProperty(name="Weld", description="Merge the seams between the original and its copies", **FRESH)
    weld_distance: FloatProperty(
        name="Distance",
        description="How near vertices must be for Weld to merge them",
        subtype="DISTANCE",
        default=WELD_DISTANCE,
        min=0,
        precision=5,
        **FRESH,
    )
    shape_keys: EnumProperty(
        name="Shape Keys",
        description="Which shape keys follow, in mesh Edit Mode",
        items=[
            ("AUTO", "Auto", "Transform all shape keys if the basis is active, else only the active one", 0),
            ("ACTIVE", "Active", "Transform the active shape key, as Blender's own tools do", 1),
            ("ALL", "All", "Transform the selected vertices in all shape keys", 2),
        ],
        **FRESH,
    )


def options_of(shared: Shared) -> Options:
    """The values of an operator or of the sidebar, as one."""
    return Options(
        method=shared.method,
        copies=shared.copies,
        linked=shared.linked,
        animation=shared.animation,
        shape_keys=shared.shape_keys,
        weld_distance=shared.weld_distance if shared.weld and shared.copies else None,
    )


def _angle() -> Any:
    return FloatProperty(
        name="Angle",
        description="How far to turn, counterclockwise when the axis points at you",
        subtype="ANGLE",
        default=math.pi / 2,
        step=100,
        **FRESH,
    )


class Live:
    live: BoolProperty(
        name="Live", description="Make the copies a modifier, so that they can be changed at any time", **FRESH
    )


class Rotate(Parameters):
    may_be_live = True

    angle: _angle()
    slide: FloatProperty(
        name="Slide", description="How far to move along the axis, as a screw does", subtype="DISTANCE", **FRESH
    )
    fill: BoolProperty(
        name="Fill Angle",
        description="Spread the copies over the angle and the slide, instead of stepping by them",
        **FRESH,
    )

    def pattern(self, axis: Reference) -> Pattern:
        """The same values, for live copies."""
        return Pattern(axis=axis, fill=self.fill, angle=self.angle, slide=self.slide)

    def share(self, copies: int) -> float:
        """The part of the angle and the slide that lies between neighboring copies."""
        if not (self.fill and copies and math.isfinite(self.angle)):
            return 1.0
        return 1 / copies if self.slide else construction.fill_step(self.angle, copies)

    def build(self, inputs: Inputs) -> Transform:
        axis, share = inputs.reference, self.share(inputs.copies)
        return operations.rotation(axis.origin, axis.direction, exact_angle(self.angle) * share, self.slide * share)


class Hinge(Parameters):
    angle: _angle()
    frame_start: IntProperty(name="Frame Start", description="The frame at which the swing starts", default=1, **FRESH)
    frame_end: IntProperty(name="End", description="The frame at which the swing ends", default=24, **FRESH)

    def build(self, inputs: Inputs) -> Transform:
        return operations.rotation(inputs.reference.origin, inputs.reference.direction, self.angle)


class Reflect(Parameters):
    may_be_live = True

    flip_names: BoolProperty(
        name="Flip Names",
        description="Swap left and right in the names of objects, bones and vertex groups, and in what they follow",
        **FRESH,
    )

    def build(self, inputs: Inputs) -> Transform:
        return operations.reflection(inputs.reference.origin, inputs.reference.direction)


class Project(Parameters):
    rays: EnumProperty(
        name="Rays",
        description="Which way the points go to the plane",
        items=[
            ("SQUARE", "Square", "Flatten: go straight to the plane", 0),
            ("ALONG", "Along", "Go along one direction, as sunlight does", 1),
            ("EYE", "Point", "Go along rays from one point, as the light of a lamp does", 2),
        ],
        **FRESH,
    )
    along: FloatVectorProperty(
        name="Along", description="The direction of the rays, either way", subtype="XYZ", default=(0, 0, 1), **FRESH
    )
    eye: FloatVectorProperty(
        name="Eye",
        description="The point that the rays come from, such as a lamp or a camera",
        subtype="TRANSLATION",
        default=(0, 0, 10),
        **FRESH,
    )

    def shows(self, name: str) -> bool:
        return name.upper() in ("RAYS", self.rays)

    def build(self, inputs: Inputs) -> Transform:
        along = self.along[:] if self.rays == "ALONG" else None
        eye = self.eye[:] if self.rays == "EYE" else None
        return projection(inputs.reference.origin, inputs.reference.direction, along, eye)


class _InAxes(Parameters):
    axes: EnumProperty(
        name="Axes",
        description="Which X, Y and Z the values refer to",
        items=[
            ("WORLD", "World", "Use the world's axes", 0),
            ("REFERENCE", "Reference", "Use the reference's axes, whose Z is its direction", 1),
        ],
        **FRESH,
    )

    def uses_direction(self) -> bool:
        return bool(self.axes == "REFERENCE")

    def _axes(self, reference: Reference) -> dict[str, Any]:
        return {"direction": reference.direction, "side": reference.side} if self.uses_direction() else {}


class Translate(_InAxes):
    may_be_live = True

    offset: FloatVectorProperty(
        name="Move", description="How far to move along each axis", subtype="TRANSLATION", **FRESH
    )
    fill: BoolProperty(name="Fill", description="Spread the copies over the move, instead of stepping by it", **FRESH)

    def pattern(self, axis: Reference) -> Pattern:
        """The same values, for live copies."""
        axes = axis if self.uses_direction() else Reference.of(axis.origin, (0, 0, 1))
        return Pattern(axis=axes, fill=self.fill, offset=self.offset[:], is_row=True)

    def uses_origin(self) -> bool:
        return False

    def build(self, inputs: Inputs) -> Transform:
        count = inputs.copies if self.fill and inputs.copies else 1
        return operations.translation(np.divide(self.offset[:], count), **self._axes(inputs.reference))


class Scale(_InAxes):
    factor: FloatProperty(name="Even", description="A factor for all three axes", default=1, precision=3, **FRESH)
    factors: FloatVectorProperty(
        name="Scale",
        description="The factor along each axis: negative mirrors, and 0 flattens",
        subtype="XYZ",
        default=(1, 1, 1),
        precision=3,
        **FRESH,
    )

    def build(self, inputs: Inputs) -> Transform:
        return operations.scaling(
            np.multiply(self.factors[:], self.factor), inputs.reference.origin, **self._axes(inputs.reference)
        )


SHEAR_TERMS = ("xy", "xz", "yx", "yz", "zx", "zy")


def _shear_term(term: str) -> Any:
    gains, of = term[0].upper(), term[1].upper()
    return FloatProperty(
        name=f"{gains} by {of}", description=f"How much of {of} is added to {gains}", precision=3, **FRESH
    )


class Shear(_InAxes):
    xy: _shear_term("xy")
    xz: _shear_term("xz")
    yx: _shear_term("yx")
    yz: _shear_term("yz")
    zx: _shear_term("zx")
    zy: _shear_term("zy")
    pitch: FloatProperty(
        name="Pitch",
        description="How steeply Y rises along X, as a roof does from its eave. It adds to Y by X",
        subtype="ANGLE",
        step=100,
        **FRESH,
    )

    def shows(self, name: str) -> bool:
        return name != "pitch" or self.uses_direction() or self.pitch != 0

    def build(self, inputs: Inputs) -> Transform:
        terms = {term: getattr(self, term) for term in SHEAR_TERMS}
        terms["yx"] += slope(self.pitch)
        return operations.shear(**terms, origin=inputs.reference.origin, **self._axes(inputs.reference))


class Align(Parameters):
    twist: FloatProperty(
        name="Twist", description="How far to turn about the target's direction", subtype="ANGLE", step=100, **FRESH
    )
    flip: BoolProperty(name="Flip", description="Land against the target's direction, as faces that meet do", **FRESH)
    match_length: BoolProperty(
        name="Match Length",
        description="Scale evenly, so that the reference's segment is as long as the target's",
        **FRESH,
    )
    square: BoolProperty(
        name="Square",
        description="Also line up the longest straight edges of two flat faces; for the world, its X",
        **FRESH,
    )
    in_place: BoolProperty(name="In Place", description="Only turn, about the reference's own origin", **FRESH)

    def build(self, inputs: Inputs) -> Transform:
        assert inputs.target is not None
        return self.mated(inputs.reference, inputs.target, self.flip)

    def mated(self, source: Reference, target: Reference, flip: bool) -> Transform:
        if self.match_length and not (source.length and target.length):
            raise AnyAxisError(
                "Match Length needs two segments. Pick two or three points for the reference and the target"
            )
        factor = target.length / source.length if self.match_length else 1.0
        target = target.flipped() if flip else target
        if self.in_place:
            target = replace(target, origin=source.origin)
        if self.square:
            source, target = construction.squared(source, target)
        return construction.alignment(source, target, exact_angle(self.twist), factor)


class AlignPoints(Parameters):
    scale: BoolProperty(name="Scale", description="Fit an even scale too", **FRESH)
    upright: BoolProperty(name="Upright", description="Turn about the world's Z only, so that it stays level", **FRESH)

    def uses_origin(self) -> bool:
        return False

    def uses_direction(self) -> bool:
        return False


class AlignSurfaces(AlignPoints):
    search: BoolProperty(name="Search", description="Start from any pose, rather than from where the part is", **FRESH)


def up_axis() -> Any:
    return EnumProperty(
        name="Up",
        description="Which axis is up where the matrix is written",
        items=[
            ("Z", "Z", "Use Blender's axes", 0),
            ("Y", "Y", "Use axes with Y up, as glTF has them", 1),
            ("X", "X", "Use axes with X up, as some COLLADA files have them", 2),
        ],
        **FRESH,
    )


def length_unit() -> Any:
    return FloatProperty(
        name="Unit Scale",
        description="The length in Blender of the matrix's unit: 0.001 for millimeters",
        default=1,
        min=0,
        precision=4,
        **FRESH,
    )


def conventions_of(owner: Any) -> tuple[Up, float]:
    """Its `up` and its `unit_scale`, as that was typed: 0.001 is not a float32."""
    return owner.up, float(str(np.float32(owner.unit_scale)))


class Matrix(Parameters):
    space: EnumProperty(
        name="Space",
        description="What the matrix refers to",
        items=[
            ("WORLD", "World", "Transform in the world's coordinates", 0),
            (
                "LOCAL",
                "Local",
                "Transform each object in its own coordinates, which are those of the file it came from",
                1,
            ),
            ("PLACEMENT", "Placement", "Make it each object's world matrix, as for a camera's pose", 2),
        ],
        **FRESH,
    )
    up: up_axis()
    unit_scale: length_unit()
    literal: BoolProperty(
        name="Take Literally",
        description="Apply the numbers as they are, even if they are a rotation that was rounded in print",
        **FRESH,
    )

    def uses_origin(self) -> bool:
        return False

    def uses_direction(self) -> bool:
        return False

    def settled(self, matrix: Array) -> tuple[Transform, list[str]]:
        """The transform that printed numbers stand for, and a note if that is not the numbers themselves."""
        if self.literal or not (repair := unrounded(matrix)):
            return operations.from_matrix(matrix), []
        note = f"Taken as an exact {repair[1]}; Take Literally turns this off"
        return operations.from_matrix(repair[0]), [note]


class Bake(Parameters):
    location: BoolProperty(name="Location", description="Clear the location into the data", default=True, **FRESH)
    rotation: BoolProperty(name="Rotation", description="Clear the rotation into the data", default=True, **FRESH)
    scale: BoolProperty(name="Scale", description="Clear the scale into the data", default=True, **FRESH)

    def uses_origin(self) -> bool:
        return False

    def uses_direction(self) -> bool:
        return False
