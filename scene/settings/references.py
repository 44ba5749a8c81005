"""The stored axis or plane, and what it stands for at this moment."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

import numpy as np
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Context, Object, PropertyGroup, Scene

from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.values import Array
from ..data import arrays
from ..data.hierarchy import has_plain_parent
from .parameters import Parameters

WORLD = Reference.of((0, 0, 0), (0, 0, 1))
_reference = lru_cache(maxsize=8)(Reference.of)
"""For tuples. Each panel and each viewport resolves the reference on every redraw."""


@dataclass(frozen=True)
class Picked:
    """A reference that was found from points, and what the panel tells about it."""

    reference: Reference
    shape: str
    label: str
    ends: Array | None = None
    radius: float = 0.0
    residual: float = 0.0
    winding: int = 0
    """For three clicked points: 1 if they go counterclockwise about the direction, else -1."""


@dataclass(frozen=True)
class Resolved:
    """A reference for use now, and what operations need to know of where it came from."""

    reference: Reference
    empty: Object | None = None
    is_point: bool = False
    winding: int = 0


def _remember_name(stored: "AnyAxisReference", _context: Context) -> None:
    stored.object_name = stored.object.name if stored.object else ""


class AnyAxisReference(PropertyGroup):
    source: EnumProperty(
        name="From",
        description="Where the axis or plane comes from",
        items=[
            ("PICKED", "Picked Points", "Use the points that were picked last", "VERTEXSEL", 0),
            ("OBJECT", "Object", "Follow an object's origin and one of its axes", "EMPTY_AXIS", 1),
            ("CURSOR", "3D Cursor", "Follow the 3D cursor and one of its axes", "PIVOT_CURSOR", 2),
            ("WORLD", "World", "Use one of the world's axes, or the plane across it", "WORLD", 3),
            ("TYPED", "Typed Values", "Type an origin and a direction", "SMALL_CAPS", 4),
        ],
        options=set(),
    )
    flip: BoolProperty(name="Flip", description="Reverse the direction", options=set())
    axis: EnumProperty(
        name="Axis",
        items=[
            ("X", "X", "Use the X axis, and the YZ plane", 0),
            ("Y", "Y", "Use the Y axis, and the ZX plane", 1),
            ("Z", "Z", "Use the Z axis, and the XY plane", 2),
        ],
        default="Z",
        options=set(),
    )
    anchor: EnumProperty(
        name="Origin",
        items=[
            ("FIRST", "First Point", "Put the origin at the first point", 1),
            ("MIDDLE", "Midpoint", "Put the origin halfway, so that a reflection swaps the two points", 0),
            ("LAST", "Last Point", "Put the origin at the last point", 2),
        ],
        default="MIDDLE",
        options=set(),
    )
    object: PointerProperty(name="Object", description="The object to follow", type=Object, update=_remember_name)
    object_name: StringProperty()
    typed_origin: FloatVectorProperty(
        name="Origin", description="A point on the axis or plane", subtype="TRANSLATION", options=set()
    )
    typed_direction: FloatVectorProperty(
        name="Direction",
        description="The axis's direction, which is the plane's normal",
        subtype="XYZ",
        default=(0, 0, 1),
        options=set(),
    )

    shape: EnumProperty(
        items=[
            (name, name.title(), "", number)
            for name, number in {"NONE": 0, "POINT": 1, "LINE": 2, "PLANE": 3, "CIRCLE": 4, "OTHER": 5}.items()
        ]
    )
    label: StringProperty()
    origin: FloatVectorProperty()
    direction: FloatVectorProperty(default=(0, 0, 1))
    side: FloatVectorProperty()
    first: FloatVectorProperty()
    last: FloatVectorProperty()
    length: FloatProperty()
    radius: FloatProperty()
    residual: FloatProperty()
    winding: IntProperty()

    @property
    def is_set(self) -> bool:
        """Whether anything has been picked or chosen."""
        return bool(self.source != "PICKED" or self.shape != "NONE")

    def store(self, picked: Picked) -> None:
        """Keep a reference that was found from points."""
        found = picked.reference
        self.source, self.flip, self.object = "PICKED", False, None
        self.origin, self.direction, self.length = found.origin, found.direction, found.length
        self.side = (0, 0, 0) if found.side is None else found.side
        self.first, self.last = (found.origin, found.origin) if picked.ends is None else picked.ends
        for name in ("shape", "label", "radius", "residual", "winding"):
            setattr(self, name, getattr(picked, name))

    def follow(self, obj: Object) -> None:
        """Take the axis from an object, wherever it goes."""
        self.source, self.flip, self.object = "OBJECT", False, obj

    def resolve(self) -> Resolved | None:
        """The reference as it is now; None if nothing has been picked."""
        if not self.is_set:
            return None
        if self.source == "PICKED":
            origin = {"FIRST": self.first, "MIDDLE": self.origin, "LAST": self.last}[self.anchor]
            reference = _reference(origin[:], self.direction[:], self.side[:], self.length)
            found = Resolved(reference, is_point=self.shape == "POINT", winding=self.winding)
        elif self.source == "TYPED":
            found = Resolved(typed(self.typed_origin, self.typed_direction))
        elif self.source == "OBJECT":
            found = _of_object(self._living_object(), self.axis)
        elif self.source == "CURSOR":
            found = Resolved(_along(cast(Scene, self.id_data).cursor.matrix, self.axis))
        else:
            found = Resolved(_reference((0, 0, 0), tuple(float(axis == self.axis) for axis in "XYZ")))
        return replace(found, reference=found.reference.flipped()) if self.flip else found

    def release_deleted(self) -> None:
        """Forget an object that has been deleted, all but its name."""
        if self.object and _is_deleted(self.object):
            name = self.object.name
            self.object = None
            self.object_name = name

    def _living_object(self) -> Object:
        obj = self.object
        if obj and not _is_deleted(obj):
            return obj
        if name := obj.name if obj else self.object_name:
            raise AnyAxisError(f'"{name}" was deleted. Pick another reference')
        raise AnyAxisError("Choose the object that gives the axis")


def stored_in(scene: Scene, slot: str = "REFERENCE") -> AnyAxisReference:
    """A scene's REFERENCE or its TARGET."""
    return cast(AnyAxisReference, scene.path_resolve(f"any_axis.{slot.lower()}"))


def _is_deleted(obj: Object) -> bool:
    return not (obj.visible_get() or obj.users_collection)


def typed(origin: Any, direction: Any, side: Any = (0, 0, 0)) -> Reference:
    """A reference from typed values. Its segment is the direction, as long as it was given."""
    return _reference(origin[:], direction[:], side[:], math.hypot(*direction))


def _along(matrix: Any, axis: str) -> Reference:
    index = "XYZ".index(axis)
    return _reference(*(matrix.col[column][:3] for column in (3, index, (index + 1) % 3)))


def _of_object(obj: Object, axis: str) -> Resolved:
    world = _world_matrix(obj)
    if not any(world.col["XYZ".index(axis)]):
        raise AnyAxisError(f'"{obj.name}" is scaled to 0 along {axis}, so it has no such axis. Give it a scale')
    return Resolved(_along(world, axis), obj if obj.type == "EMPTY" else None)


def _world_matrix(obj: Object) -> Any:
    """Blender does not evaluate a disabled object: its `matrix_world` is stale, or the identity after loading."""
    if obj.visible_get() or (obj.hide_get() and not obj.hide_viewport):
        return obj.matrix_world
    if obj.constraints or obj.animation_data or (obj.parent and not has_plain_parent(obj)):
        raise AnyAxisError(f'"{obj.name}" is disabled in the viewport, so its position is unknown. Show it')
    return _world_matrix(obj.parent) @ obj.matrix_parent_inverse @ obj.matrix_basis if obj.parent else obj.matrix_basis


def current(context: Context) -> Resolved:
    """The stored reference, or else that of the active Empty."""
    stored, active = stored_in(context.scene), context.view_layer.objects.active
    if found := stored.resolve():
        return found
    if active and active.type == "EMPTY" and active.instance_type == "NONE":
        return _of_object(active, stored.axis)
    raise AnyAxisError("No axis or plane yet. Select two vertices, a face or an Empty, and pick it")


def wanted_by(values: Parameters, context: Context) -> Resolved:
    """The reference for an operation. One that needs no direction can do with the world's origin."""
    if values.uses_direction():
        return current(context)
    try:
        found = stored_in(context.scene).resolve() or Resolved(WORLD)
    except AnyAxisError:
        if values.uses_origin():
            raise
        return Resolved(WORLD)
    # Even an unused reference is kept, for Adjust Last Operation to switch to; but it pins no Empty.
    return found if values.uses_origin() else Resolved(found.reference)


def stored_target(scene: Scene) -> Resolved:
    """The second reference, which Align to Target needs."""
    if found := stored_in(scene, "TARGET").resolve():
        return found
    raise AnyAxisError("No target yet. Select where the reference should land, and pick it as the target")


def landing(source: Resolved, target: Resolved) -> Reference:
    """Where the source must go: a point is only moved to, and clicked points land in the order of the clicks."""
    if source.is_point or target.is_point:
        return replace(source.reference, origin=target.reference.origin, length=0.0)
    return target.reference.flipped() if source.winding * target.winding < 0 else target.reference


def segment(scene: Scene) -> Array:
    """The vector from the first picked point to the second; zero if no segment was picked."""
    stored = stored_in(scene)
    picked = stored.source == "PICKED" and stored.shape == "LINE"
    return arrays.to_array(stored.last) - arrays.to_array(stored.first) if picked else np.zeros(3)
