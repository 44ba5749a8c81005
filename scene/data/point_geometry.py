"""Geometry that holds its points as attributes: a point cloud, hair curves, or a Grease Pencil drawing."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...core.values import Mask, Matrix4
from . import arrays, compat

OBJECT_TYPES = ("POINTCLOUD", "CURVES", "GREASEPENCIL")
HANDLE_ATTRIBUTES = ("handle_left", "handle_right")


@dataclass(frozen=True, eq=False)
class PointGeometry:
    """One owner of attributes."""

    obj: Object
    geometry: Any
    layer: Any = None

    @property
    def place(self) -> Matrix4:
        """The matrix from its points to the object's coordinates, if it has no parent of its own."""
        return arrays.to_array(self.layer.matrix_local) if self.layer else np.eye(4)

    @property
    def world(self) -> Matrix4:
        """The matrix from its points to the world."""
        return compat.layer_space(self.obj, self.layer) if self.layer else arrays.to_array(self.obj.matrix_world)

    def selected(self) -> dict[str, Mask]:
        """Which points and which handles move in Edit Mode, by attribute name. A handle goes with its point."""
        points = self._flags(".selection", default=True) & self._editable()
        handles = {
            name: points | (self._flags(f".selection_{name}", default=False) & self._editable())
            for name in HANDLE_ATTRIBUTES
        }
        return {"position": points, **handles}

    def _count(self) -> int:
        positions = self.geometry.attributes.get("position")
        return len(positions.data) if positions else 0

    def _flags(self, name: str, *, default: bool) -> Mask:
        attribute = self.geometry.attributes.get(name)
        if not attribute:
            return np.full(self._count(), default)
        flags = arrays.read(attribute.data, "value", dtype=bool if attribute.data_type == "BOOLEAN" else np.float32) > 0
        return self._for_points(flags) if attribute.domain == "CURVE" else flags

    def _for_points(self, of_curves: Mask) -> Mask:
        offsets = self.geometry.curve_offsets if self.layer else self.geometry.curve_offset_data
        return np.repeat(of_curves, np.diff(arrays.read(offsets, "value", dtype=np.int32)))

    def _editable(self) -> Mask:
        """Strokes of a locked or hidden material stay, whatever their flags say."""
        styles = [slot.material and slot.material.grease_pencil for slot in self.obj.material_slots]
        barred = [index for index, style in enumerate(styles) if style and (style.hide or style.lock)]
        if not (self.layer and barred and self._count()):
            return np.ones(self._count(), bool)
        attribute = self.geometry.attributes.get("material_index")
        if not attribute:
            return np.full(self._count(), 0 not in barred)
        return self._for_points(~np.isin(arrays.read(attribute.data, "value", dtype=np.int32), barred))


def all_geometries(obj: Any) -> list[PointGeometry]:
    """Each of an object, on every layer and frame."""
    if obj.type != "GREASEPENCIL":
        return [PointGeometry(obj, obj.data)]
    return _each_once(obj, [(layer, frame) for layer in obj.data.layers for frame in layer.frames])


def edited_geometries(obj: Any) -> list[PointGeometry]:
    """Those that Edit Mode reaches: the ones of this frame, and with Multiframe the selected ones."""
    if obj.type != "GREASEPENCIL":
        return [PointGeometry(obj, obj.data)]
    several = bpy.context.scene.tool_settings.use_grease_pencil_multi_frame_editing
    frames = []
    for layer in filter(_is_open, obj.data.layers):
        frames += [
            (layer, frame) for frame in layer.frames if frame == layer.current_frame() or (several and frame.select)
        ]
    return _each_once(obj, frames)


def _is_open(node: Any) -> bool:
    return node is None or (not node.hide and not node.lock and _is_open(node.parent_group))


def _each_once(obj: Object, frames: list[tuple[Any, Any]]) -> list[PointGeometry]:
    """Several frames can show one drawing."""
    return list(
        {
            frame.drawing.as_pointer(): PointGeometry(obj, frame.drawing, layer)
            for layer, frame in frames
            if frame.drawing
        }.values()
    )
