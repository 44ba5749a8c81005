"""What a drag sets: an angle about the axis, a distance along it, a stretch, a shear or a pitch."""

import math

import bpy
import numpy as np
from bpy.types import Context, Event, Region
from bpy_extras import view3d_utils

from ...core import tolerances
from ...core.construction import swing_angle
from ...core.errors import AnyAxisError
from ...core.recognition.feature import Kind
from ...core.reference import Reference
from ...core.values import Array, Points, Vector3
from ...scene.data import units
from ...scene.picking.pick_cone import PickCone
from ..sight import LEAN_HEIGHT
from .pointer import cone_at
from .typed import FACTOR, SLOPE, Quantity

_EDGE_ON = 0.2
"""Below this sine of the angle between the line of sight and a plane or an axis, the mouse cannot be put onto it."""
_GRIP = math.radians(15)
"""A part of the selection within this angle of the mouse counts as grabbed."""


class Amount:
    """Turns the mouse into one number. `rest` is its value before the drag."""

    label, rest = "", 0.0
    is_rigid = False
    """Whether it is a plain turn or slide, which contact or a limit can stop."""
    snaps_to: tuple[Kind, ...] = ()
    """The features that it snaps to, beside points."""

    def __init__(self, axis: Reference, view: Region, event: Event, by_handle: bool) -> None:
        self.axis, self._view, self._by_handle = axis, view, by_handle
        self._first = cone_at(view, event, 1)
        self._facing = float(self._first.through(axis.origin).direction @ axis.direction)
        self._last = self.reading(event)

    def reading(self, event: Event) -> float:
        raise NotImplementedError

    def advance(self, event: Event) -> float:
        """How much the value has changed since the last event."""
        last, self._last = self._last, self.reading(event)
        return self._last - last

    def onto(self, point: Vector3, selection: Points) -> float:
        """The value that brings what was grabbed to a point."""
        raise NotImplementedError

    def increment(self, context: Context, fine: bool) -> float:
        return 0.01 if fine else 0.1

    def quantity(self, context: Context) -> Quantity:
        return FACTOR

    @classmethod
    def values(cls, value: float) -> dict[str, object]:
        """The operator's properties for a value."""
        raise NotImplementedError


def _angle_step(context: Context, fine: bool) -> float:
    tools = context.scene.tool_settings
    return tools.snap_angle_increment_3d_precision if fine else tools.snap_angle_increment_3d


class Turn(Amount):
    """A handle stays under the mouse. Without one, the mouse circles the axis on the screen, as with Blender's R."""

    label, is_rigid = "Rotation", True

    def _on_plane(self, ray: PickCone) -> Vector3:
        toward = self.axis.origin - ray.origin
        if abs(self._facing) < _EDGE_ON:
            return ray.origin + ray.direction * (toward @ ray.direction)
        return ray.origin + ray.direction * (toward @ self.axis.direction) / (
            (ray.direction @ self.axis.direction) or 1
        )

    def reading(self, event: Event) -> float:
        view = self._view
        if self._by_handle and abs(self._facing) >= _EDGE_ON:
            x, y, _ = (self._on_plane(cone_at(view, event, 1)) - self.axis.origin) @ self.axis.frame[:3, :3]
            return math.atan2(y, x)
        middle = (view.width / 2, view.height / 2)
        center = view3d_utils.location_3d_to_region_2d(view, view.data, self.axis.origin.tolist(), default=middle)
        bearing = math.atan2(event.mouse_y - view.y - center[1], event.mouse_x - view.x - center[0])
        return -bearing if self._facing > 0 else bearing

    def advance(self, event: Event) -> float:
        return math.remainder(super().advance(event), math.tau)

    def onto(self, point: Vector3, selection: Points) -> float:
        grabbed, frame = self._on_plane(self._first), self.axis.frame[:3, :2]
        flat, mouse = ((each - self.axis.origin) @ frame @ (1, 1j) for each in (selection, grabbed))
        aside = np.abs(np.angle(flat * np.conj(mouse)))
        reaches = np.where(aside < _GRIP, np.abs(flat), 0)
        if reaches.any():  # Of its outermost points on that side, the one nearest to the mouse.
            grabbed = selection[np.where(reaches > 0.9 * reaches.max(), aside, np.inf).argmin()]
        return swing_angle(self.axis, grabbed, point)

    def increment(self, context: Context, fine: bool) -> float:
        return _angle_step(context, fine)

    def quantity(self, context: Context) -> Quantity:
        return Quantity.angle(context.scene)

    @classmethod
    def values(cls, value: float) -> dict[str, object]:
        return {"angle": value}


class Slide(Amount):
    label, is_rigid, snaps_to = "Slide", True, ("FLAT", "EDGE", "RIM")

    def _pixel(self) -> float:
        return float(self._first.reach((self.axis.origin - self._first.origin) @ self._first.direction))

    def reading(self, event: Event) -> float:
        """How far along the axis the point is that is nearest to the mouse."""
        if 1 - self._facing**2 < _EDGE_ON**2:
            return event.mouse_y * self._pixel()
        ray = cone_at(self._view, event, 1)
        across = self.axis.direction - (self.axis.direction @ ray.direction) * ray.direction
        return float((ray.origin - self.axis.origin) @ across / max(across @ across, tolerances.THIN))

    def _height(self, points: Points) -> Array:
        return (points - self.axis.origin) @ self.axis.direction

    def onto(self, point: Vector3, selection: Points) -> float:
        return float(self._height(point))

    def increment(self, context: Context, fine: bool) -> float:
        """A round number of the scene's units, from 10 to 100 pixels long."""
        size = units.unit(context.scene)[0]
        return size * 10 ** math.floor(math.log10(max(self._pixel(), tolerances.DOUBLE) * (10 if fine else 100) / size))

    def quantity(self, context: Context) -> Quantity:
        return Quantity.length(context.scene)

    @classmethod
    def values(cls, value: float) -> dict[str, object]:
        return {"axes": "REFERENCE", "offset": (0, 0, value)}


class Stretch(Slide):
    label, rest, is_rigid = "Stretch", 1.0, False
    _LEAST_PIXELS = 100
    """The mouse moves at least this far to double the size."""

    def __init__(self, axis: Reference, view: Region, event: Event, by_handle: bool) -> None:
        super().__init__(axis, view, event, by_handle)
        least = self._LEAST_PIXELS * self._pixel()
        self._arm = (
            math.copysign(max(abs(self._last), least), self._last) if 1 - self._facing**2 >= _EDGE_ON**2 else least
        )

    def advance(self, event: Event) -> float:
        return super().advance(event) / self._arm

    def onto(self, point: Vector3, selection: Points) -> float:
        heights = self._height(selection) * np.sign(self._arm)
        if not heights.max(initial=0) > 0:
            raise AnyAxisError("Nothing of the selection lies on this side of the plane")
        return float(self._height(point) * np.sign(self._arm) / heights.max())

    increment, quantity = Amount.increment, Amount.quantity

    @classmethod
    def values(cls, value: float) -> dict[str, object]:
        return {"axes": "REFERENCE", "factors": (1, 1, value)}


class Lean(Slide):
    """A shear of the axis toward the reference's X. The point of the axis at the handle's height follows the mouse."""

    label, toward, is_rigid = "Shear X", 0, False

    def __init__(self, axis: Reference, view: Region, event: Event, by_handle: bool) -> None:
        ray, preferences = cone_at(view, event, 1), bpy.context.preferences
        pixel = ray.reach((axis.origin - ray.origin) @ ray.direction) * preferences.system.ui_scale
        self._upright, self._arm = axis, LEAN_HEIGHT * preferences.view.gizmo_size * pixel
        sideways = Reference.of(axis.origin + self._arm * axis.direction, axis.frame[:3, self.toward])
        super().__init__(sideways, view, event, by_handle)

    def advance(self, event: Event) -> float:
        return super().advance(event) / self._arm

    def onto(self, point: Vector3, selection: Points) -> float:
        height = (point - self._upright.origin) @ self._upright.direction
        if abs(height) < tolerances.THIN * self._arm:
            raise AnyAxisError("The axis cannot lean to a point of the plane")
        return float(self._height(point) / height)

    increment = Amount.increment

    def quantity(self, context: Context) -> Quantity:
        return SLOPE

    @classmethod
    def values(cls, value: float) -> dict[str, object]:
        return {"axes": "REFERENCE", "xz": 0.0, "yz": 0.0, "pitch": 0.0} | {"xy"[cls.toward] + "z": value}


class LeanY(Lean):
    label, toward = "Shear Y", 1


class Pitch(Slide):
    """The angle by which the reference's Y rises along its X, while its axis stays. The mouse goes along Y."""

    label, is_rigid = "Pitch", False
    _PIXELS_PER_RADIAN = 300

    def __init__(self, axis: Reference, view: Region, event: Event, by_handle: bool) -> None:
        self._eave = axis
        super().__init__(Reference.of(axis.origin, axis.frame[:3, 1]), view, event, by_handle)

    def advance(self, event: Event) -> float:
        return super().advance(event) / (self._PIXELS_PER_RADIAN * self._pixel())

    def onto(self, point: Vector3, selection: Points) -> float:
        run, rise, _ = (point - self._eave.origin) @ self._eave.frame[:3, :3]
        if abs(run) <= tolerances.THIN * abs(rise):
            raise AnyAxisError("No pitch reaches a point straight above the eave")
        return math.atan(rise / run)

    def increment(self, context: Context, fine: bool) -> float:
        return _angle_step(context, fine)

    def quantity(self, context: Context) -> Quantity:
        return Quantity.angle(context.scene)

    @classmethod
    def values(cls, value: float) -> dict[str, object]:
        return {"axes": "REFERENCE", "xz": 0.0, "yz": 0.0, "pitch": value}
