"""Lines and surfaces in a viewport. Shaders are fetched on use: there are none without a window."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import gpu
import numpy as np
from bpy.types import Context, RegionView3D
from gpu_extras.batch import batch_for_shader
from mathutils import Color, Matrix

from ...core.values import Array
from ...scene.data import arrays

_LINES, _SURFACES = "POLYLINE_UNIFORM_COLOR", "UNIFORM_COLOR"


class Shape:
    """Lines (n, 2, 3) or triangles (n, 3, 3). They go to the graphics card when they are first drawn."""

    def __init__(self, corners: Array) -> None:
        self._corners, self.are_lines = corners, corners.shape[1] == 2

    @cached_property
    def batch(self) -> Any:
        shader = gpu.shader.from_builtin(_LINES if self.are_lines else _SURFACES)
        corners: Any = np.ascontiguousarray(self._corners, np.float32).reshape(-1, 3)
        return batch_for_shader(shader, "LINES" if self.are_lines else "TRIS", {"pos": corners})


class Stroke(NamedTuple):
    shape: Shape
    alpha: float = 1.0
    width: float = 1.0


class Pen:
    """Draws in one redraw of one viewport. `place` is the matrix that puts a shape in the world."""

    def __init__(self, view: RegionView3D, size: tuple[int, int], scale: float) -> None:
        self._size, self._scale = size, scale
        self._to_view = arrays.to_array(view.view_matrix)
        self._pixel = 2 * self._scale / (view.window_matrix[1][1] * self._size[1])
        self._least_depth = 0.05 * view.view_distance if view.is_perspective else None

    @staticmethod
    def of(context: Context) -> "Pen":
        """For the viewport that is being drawn."""
        return Pen(
            context.region_data, (context.region.width, context.region.height), context.preferences.system.ui_scale
        )

    def pixel_at(self, point: Array) -> float:
        """The length in the world that shows there as one pixel of the interface."""
        if self._least_depth is None:
            return self._pixel
        return self._pixel * max(-(self._to_view[2, :3] @ point + self._to_view[2, 3]), self._least_depth)

    def facing(self, point: Array, pixels: float) -> Array:
        """The place of a shape that faces the viewer and is of a constant size."""
        place = np.eye(4)
        place[:3, :3], place[:3, 3] = self._to_view[:3, :3].T * pixels * self.pixel_at(point), point
        return place

    def draw(self, places: Array, color: Sequence[float] | Color, *strokes: Stroke) -> None:
        """Shapes of one color, at one place or at several."""
        gpu.state.blend_set("ALPHA")
        with gpu.matrix.push_pop():  # type: ignore[attr-defined]
            for place in (self._to_view @ places.reshape(-1, 4, 4)).tolist():  # In float64, for far-off scenes.
                gpu.matrix.load_matrix(Matrix(place))
                for shape, alpha, width in strokes:
                    shader = gpu.shader.from_builtin(_LINES if shape.are_lines else _SURFACES)
                    shader.uniform_float("color", (*color[:3], alpha))
                    if shape.are_lines:
                        shader.uniform_float("viewportSize", self._size)
                        shader.uniform_float("lineWidth", width * self._scale)
                    shape.batch.draw(shader)
        gpu.state.blend_set("NONE")


@contextmanager
def behind_objects() -> Iterator[None]:
    """Let objects hide what is drawn meanwhile."""
    gpu.state.depth_test_set("LESS_EQUAL")
    try:
        yield
    finally:
        gpu.state.depth_test_set("NONE")
