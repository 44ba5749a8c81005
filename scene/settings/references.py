"""The stored axis or plane, and what it stands for at this moment."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, cast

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

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.posed import Posed
from ...core.reference import Reference
from ...core.values import Array, Mask, Matrix4, Points, Vector3
from ..data import arrays, selection
from . import following
from .parameters import SHOWN, Parameters, begin_preview
from .typed_reference import TYPED_SOURCES, TypedReference

Slot = Literal["REFERENCE", "TARGET"]
Role = Literal["OTHER", "FACE", "FREE_TURN", "FREE_SLIDE"]
"""What a picked reference is, where a later operator goes by that: one flat face, or the freedom that a mate left."""
WORLD = Reference.of((0, 0, 0), (0, 0, 1))
_reference = lru_cache(maxsize=8)(Reference.of)
"""For tuples. Each panel and each viewport resolves the reference on every redraw."""


@dataclass(frozen=True)
class Picked:
    """A reference that was found from points, and what the panel tells about it."""

    reference: Reference
    shape: Literal["POINT", "LINE", "PLANE", "CIRCLE", "OTHER"]
    label: str
    ends: Array | None = None
    radius: float = 0.0
    residual: float = 0.0
    winding: int = 0
    """For three clicked points: 1 if they go counterclockwise about the direction, else -1."""
    carrier: Object | None = None
    """The object that it was picked on, if that was one."""
    warning: str = ""
    role: Role = "OTHER"
    axis: str = ""
    """X, Y or Z, if it is that axis of the carrier."""

    @staticmethod
    def of_object(obj: Object, axis: str) -> "Picked":
        return Picked(_of_object(obj, axis).reference, "OTHER", f'{axis} of "{obj.name}"', carrier=obj, axis=axis)


@dataclass(frozen=True)
class Resolved:
    """A reference for use now, and what operations need to know of where it came from."""

    reference: Reference
    empty: Object | None = None
    is_point: bool = False
    winding: int = 0


def _remember_name(stored: "AnyAxisReference", context: Context) -> None:
    stored.object_name = stored.object.name if stored.object else ""
    if stored.object:
        begin_preview(stored, context)


def _switch_following(stored: "AnyAxisReference", _context: Context) -> None:
    """Switched off, the reference stays where it is now."""
    if not stored.follow:
        with suppress(AnyAxisError):
            stored.settle()
    stored.was_following = stored.follow


class AnyAxisReference(TypedReference, PropertyGroup):
    source: EnumProperty(
        name="From",
        description="Where the axis or plane comes from",
        items=[
            ("PICKED", "Picked Points", "Use the points that were picked last", "VERTEXSEL", 0),
            ("OBJECT", "Object", "Follow an object's origin and one of its axes", "EMPTY_AXIS", 1),
            ("CURSOR", "3D Cursor", "Follow the 3D cursor and one of its axes", "PIVOT_CURSOR", 2),
            ("WORLD", "World", "Use one of the world's axes, or the plane across it", "WORLD", 3),
            *TYPED_SOURCES,
        ],
        **SHOWN,
    )
    flip: BoolProperty(name="Flip", description="Reverse the direction", **SHOWN)
    axis: EnumProperty(
        name="Axis",
        items=[
            ("X", "X", "Use the X axis, and the YZ plane", 0),
            ("Y", "Y", "Use the Y axis, and the ZX plane", 1),
            ("Z", "Z", "Use the Z axis, and the XY plane", 2),
        ],
        default="Z",
        **SHOWN,
    )
    anchor: EnumProperty(
        name="Origin",
        items=[
            ("FIRST", "First Point", "Put the origin at the first point", 1),
            ("MIDDLE", "Midpoint", "Put the origin halfway, so that a reflection swaps the two points", 0),
            ("LAST", "Last Point", "Put the origin at the last point", 2),
        ],
        default="MIDDLE",
        **SHOWN,
    )
    object: PointerProperty(name="Object", description="The object to follow", type=Object, update=_remember_name)
    object_name: StringProperty()

    shape: EnumProperty(
        items=[
            (name, name.title(), "", number)
            for name, number in {"NONE": 0, "POINT": 1, "LINE": 2, "PLANE": 3, "CIRCLE": 4, "OTHER": 5}.items()
        ]
    )
    label: StringProperty()
    role: EnumProperty(
        items=[
            (name, name.title(), "", number)
            for name, number in {"OTHER": 0, "FACE": 1, "FREE_TURN": 2, "FREE_SLIDE": 3}.items()
        ]
    )
    origin: FloatVectorProperty()
    direction: FloatVectorProperty(default=(0, 0, 1))
    side: FloatVectorProperty()
    edge: FloatVectorProperty()
    first: FloatVectorProperty()
    last: FloatVectorProperty()
    length: FloatProperty()
    radius: FloatProperty()
    residual: FloatProperty()
    winding: IntProperty()

    follow: BoolProperty(
        name="Follow",
        description="Keep the reference on the object that it was picked on, wherever that goes",
        update=_switch_following,
        options=set(),
    )
    was_following: BoolProperty()
    carrier: PointerProperty(type=Object)
    carrier_world: FloatVectorProperty(size=16)
    witnesses: FloatVectorProperty(size=3 * following.WITNESSES)
    witnessed: IntProperty()

    @property
    def is_set(self) -> bool:
        """Whether anything has been picked or chosen."""
        return bool(self.source != "PICKED" or self.shape != "NONE")

    def store(self, picked: Picked, *, follow: bool = False) -> None:
        """Keep what was picked."""
        if picked.axis:
            self.use_object(picked.carrier, picked.axis)
            return
        self.clear()
        for name in ("shape", "label", "role", "radius", "residual", "winding", "carrier"):
            setattr(self, name, getattr(picked, name))
        self._put(picked.reference, np.array([picked.reference.origin] * 2) if picked.ends is None else picked.ends)
        self.follow = follow and picked.carrier is not None

    def _put(self, found: Reference, ends: Points) -> None:
        self.origin, self.direction, self.length = found.origin, found.direction, found.length
        self.side, self.edge = ((0, 0, 0) if each is None else each for each in (found.side, found.edge))
        self.first, self.last = ends
        if self.carrier:
            self.carrier_world = following.world_matrix(self.carrier).ravel()
            points, self.witnessed = following.witnesses(self.carrier)
            self.witnesses = points.ravel()

    def clear(self) -> None:
        """Forget what was picked or chosen."""
        self.source, self.shape, self.flip, self.object, self.carrier = "PICKED", "NONE", False, None, None
        self.follow = False

    def use_object(self, obj: Object, axis: str) -> None:
        """Take an axis of an object, wherever it goes."""
        self.source, self.flip = "OBJECT", False
        self.object, self.axis = obj, axis

    @property
    def title(self) -> str:
        """What it is, in a few words."""
        if self.source == "PICKED":
            return str(self.label)
        if self.source == "OBJECT":
            return f'{self.axis} of "{self.object_name if self.object is None else self.object.name}"'
        if self.source in ("CURSOR", "WORLD"):
            return f"{self.axis} of the {'3D cursor' if self.source == 'CURSOR' else 'world'}"
        return next(label.capitalize() for name, label, *_ in TYPED_SOURCES if name == self.source) + ", as typed"

    def settle(self) -> None:
        """Store a following reference as it is now, so that only later changes to its part count."""
        if self._carried() is not None:
            self.radius = self.current_radius()
            self._put(*self.picked())

    def current_radius(self) -> float:
        """That of a picked circle, as its part is scaled now."""
        motion = self._carried()
        return self.radius if motion is None else self.radius * _growth_across(motion, arrays.to_array(self.direction))

    def selected_part(self) -> Mask | None:
        """Before an edit: which ends of a picked line are selected, or whether a picked circle is; else None."""
        part = self.carrier
        if not (self.was_following and part and part.mode == "EDIT" and self.source == "PICKED"):
            return None
        self.settle()
        if self.shape == "LINE":
            found = selection.are_selected(part, self.picked()[1])
        elif self.shape == "CIRCLE":
            found = np.full(2, selection.holds_ring(part, self.picked()[0], self.radius))
        return found if self.shape in ("LINE", "CIRCLE") and found.any() else None

    def take_edit(self, selected: Mask, matrix: Matrix4) -> None:
        """Follow an affine edit of what `selected_part` found, which the rest of the part does not tell of."""
        found, ends = _reference(self.origin[:], self.direction[:]), arrays.to_array([self.first, self.last])
        ends[selected] = matrices.mapped(matrix, ends[selected])
        if self.shape == "CIRCLE":
            self.radius *= _growth_across(matrix, found.direction)
            self._put(found.mapped(matrix, as_plane=False), ends)
        else:
            self._put(Reference.of(ends.mean(axis=0), ends[1] - ends[0], length=math.dist(*ends)), ends)

    def _carried(self) -> Matrix4 | None:
        """The motion of the part since the pick; None if the reference does not follow, or the part has not moved."""
        if not (self.was_following and self.carrier and self.source == "PICKED"):
            return None
        then, old = arrays.to_array(self.carrier_world).reshape(4, 4), arrays.to_array(self.witnesses).reshape(-1, 3)
        change = following.change_between(old, following.witnesses(self.carrier, self.witnessed)[0])
        now = following.world_matrix(self.carrier) @ change
        return None if np.array_equal(now, then) or matrices.is_flat(then) else now @ matrices.inverted_placements(then)

    def picked(self) -> tuple[Reference, Points]:
        """The picked reference, and its first and last point, where they are now."""
        found = _reference(self.origin[:], self.direction[:], self.side[:], self.length, self.edge[:])
        ends, motion = arrays.to_array([self.first, self.last]), self._carried()
        if motion is None:
            return found, ends
        if matrices.is_flat(motion):
            raise AnyAxisError(f'"{self.carrier.name}" is scaled flat, so the reference cannot follow it. Pick again')
        return found.mapped(motion, as_plane=self.shape == "PLANE"), matrices.mapped(motion, ends)

    def resolve(self) -> Resolved | None:
        """The reference as it is now; None if nothing has been picked."""
        if not self.is_set:
            return None
        if self.source == "PICKED":
            reference, ends = self.picked()
            if self.anchor != "MIDDLE":
                reference = replace(reference, origin=ends[0 if self.anchor == "FIRST" else 1])
            found = Resolved(reference, is_point=self.shape == "POINT", winding=self.winding)
        elif posed := self.typed(self.source):
            found = Resolved(posed.reference())
        elif self.source == "OBJECT":
            found = _of_object(self._living_object(), self.axis)
        elif self.source == "CURSOR":
            found = Resolved(_along(arrays.to_array(cast(Scene, self.id_data).cursor.matrix), self.axis))
        else:
            found = Resolved(_reference((0, 0, 0), tuple(float(axis == self.axis) for axis in "XYZ")))
        return replace(found, reference=found.reference.flipped()) if self.flip else found

    def posed(self) -> Posed | None:
        """What was typed, if the reference is."""
        posed = self.typed(self.source)
        return posed and replace(posed, is_flipped=self.flip)

    def release_deleted(self) -> None:
        """Let go of objects that have been deleted. A picked reference stays where its part last was."""
        if self.object and _is_deleted(self.object):
            name = self.object.name
            self.object = None
            self.object_name = name
        if self.carrier and _is_deleted(self.carrier):
            self.follow = False
            self.carrier = None

    def _living_object(self) -> Object:
        obj = self.object
        if obj and not _is_deleted(obj):
            return obj
        if name := obj.name if obj else self.object_name:
            raise AnyAxisError(f'"{name}" was deleted. Pick another reference')
        raise AnyAxisError("Choose the object that gives the axis")


def stored_in(scene: Scene, slot: Slot = "REFERENCE") -> AnyAxisReference:
    """A scene's REFERENCE or its TARGET."""
    return cast(AnyAxisReference, scene.path_resolve(f"any_axis.{slot.lower()}"))


def _growth_across(matrix: Matrix4, axis: Vector3) -> float:
    """By how much an affine matrix scales lengths across an axis, on average."""
    return math.sqrt(np.linalg.norm(matrices.cofactors(matrix[:3, :3]) @ axis))


def _is_deleted(obj: Object) -> bool:
    return not (obj.visible_get() or obj.users_collection)


def typed(origin: Any, direction: Any, side: Any = (0, 0, 0)) -> Reference:
    """A reference from typed values. Its segment is the direction, as long as it was given."""
    return _reference(origin[:], direction[:], side[:], math.hypot(*direction))


def _along(matrix: Matrix4, axis: str) -> Reference:
    index = "XYZ".index(axis)
    return _reference(*(tuple(matrix[:3, column].tolist()) for column in (3, index, (index + 1) % 3)))


def _of_object(obj: Object, axis: str) -> Resolved:
    world = following.world_matrix(obj)
    if not world[:, "XYZ".index(axis)].any():
        raise AnyAxisError(f'"{obj.name}" is scaled to 0 along {axis}, so it has no such axis. Give it a scale')
    return Resolved(_along(world, axis), obj if obj.type == "EMPTY" else None)


def current(context: Context) -> Resolved:
    """The stored reference, or else that of the active Empty."""
    stored, active = stored_in(context.scene), context.view_layer.objects.active
    if found := stored.resolve():
        return found
    if active and active.type == "EMPTY" and active.instance_type == "NONE":
        return _of_object(active, stored.axis)
    raise AnyAxisError(
        "No axis or plane yet. Select two vertices, a face or an Empty and pick it, or click an edge or a face"
    )


def problem(context: Context) -> str:
    """Why there is no reference; empty if there is one."""
    try:
        current(context)
    except AnyAxisError as error:
        return str(error)
    return ""


def settle(scene: Scene) -> None:
    """Have the references take in a change to their parts' data, before a later edit can blur it."""
    for stored in (stored_in(scene), stored_in(scene, "TARGET")):
        with suppress(AnyAxisError):
            stored.settle()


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
    raise AnyAxisError("No target yet. Give target_origin, or pick where the reference should land as the target")


def landing(source: Resolved, target: Resolved) -> Reference:
    """Where the source must go: a point is only moved to, and clicked points land in the order of the clicks."""
    if source.is_point or target.is_point:
        return replace(source.reference, origin=target.reference.origin, length=0.0)
    return target.reference.flipped() if source.winding * target.winding < 0 else target.reference


def segment(scene: Scene) -> Vector3:
    """The vector from the first picked point to the second; zero if no segment was picked."""
    stored = stored_in(scene)
    if stored.source == "PICKED" and stored.shape == "LINE":
        with suppress(AnyAxisError):
            first, last = stored.picked()[1]
            return last - first
    return np.zeros(3)
