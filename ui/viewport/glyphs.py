"""Handles that Blender has no gizmo for. They are flat in color, as its own are, and in a gizmo's units."""

from typing import Any

import numpy as np
from bpy.types import Context, Gizmo

from ...core.values import Array

_BOX = np.array(list(np.ndindex(2, 2, 2))) * 2.0 - 1
_QUADS = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])


def _box(center: tuple[float, float, float], half: tuple[float, float, float], lean: float = 0) -> Array:
    """The corners (36, 3) of its triangles. Its top leans toward X."""
    corners = _BOX * half
    corners[:, 0] += lean * corners[:, 2]
    return (corners + center)[_QUADS[:, [0, 1, 2, 0, 2, 3]].ravel()]


class _Glyph(Gizmo):
    corners: Array
    """Of the triangles that show."""
    reach: Array
    """Of those that the mouse finds."""

    def setup(self) -> None:
        self._shapes: Any = [self.new_custom_shape("TRIS", each.tolist()) for each in (self.corners, self.reach)]

    def draw(self, context: Context) -> None:
        self.draw_custom_shape(self._shapes[0])

    def draw_select(self, context: Context, select_id: Any = 0) -> None:
        self.draw_custom_shape(self._shapes[1], select_id=select_id)


class ANY_AXIS_GT_mirror(_Glyph):
    """Two triangles that are each other's image, and the line between them. It is put facing the viewer."""

    bl_idname = "ANY_AXIS_GT_mirror"
    _half = np.array([(0.045, -0.11, 0), (0.19, -0.11, 0), (0.045, 0.11, 0)])
    corners = np.concatenate([_half, _half * (-1, 1, 1), _box((0, 0, 0), (0.012, 0.16, 0))])
    reach = _box((0, 0, 0), (0.2, 0.17, 0))


class ANY_AXIS_GT_shear(_Glyph):
    """A stem along X, with a leaning block at its end."""

    bl_idname = "ANY_AXIS_GT_shear"
    corners = np.concatenate([_box((0.25, 0, 0), (0.15, 0.012, 0.012)), _box((0.45, 0, 0), (0.06, 0.03, 0.08), 0.7)])
    reach = _box((0.36, 0, 0), (0.22, 0.07, 0.09))


CLASSES = (ANY_AXIS_GT_mirror, ANY_AXIS_GT_shear)
