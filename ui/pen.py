"""Lines, surfaces and captions in a viewport. Shaders are fetched on use: there are none without a window."""

from collections.abc import Sequence
from typing import Any

import blf
import gpu
import numpy as np
from bpy.types import Context
from gpu_extras.batch import batch_for_shader

from ..core.values import Array
from ..scene import arrays

_LINES, _SURFACES = "POLYLINE_UNIFORM_COLOR", "UNIFORM_COLOR"


def _batch(shader: str, kind: str, points: Array) -> Any:
    corners = np.ascontiguousarray(points, np.float32).reshape(-1, 3)
    return batch_for_shader(gpu.shader.from_builtin(shader), kind, {"pos": corners})


def line_batch(lines: Array) -> Any:
    """(n, 2, 3) lines, on the graphics card."""
    return _batch(_LINES, "LINES", lines)


class Pen:
    """Draws in one redraw of one viewport. `place` is the matrix that puts a shape in the world."""

    def __init__(self, context: Context) -> None:
        self._view, self._region = context.region_data, context.region
        self._scale = context.preferences.system.ui_scale
        self._to_view = arrays.to_array(self._view.view_matrix)

    def pixel_at(self, point: Array) -> float:
        """The length in the world that shows there as one pixel of the interface."""
        depth = 1.0
        if self._view.is_perspective:
            depth = max(-(self._to_view[2, :3] @ point + self._to_view[2, 3]), 0.05 * self._view.view_distance)
        return float(2 * depth * self._scale / (self._view.window_matrix[1][1] * self._region.height))

    def facing(self, point: Array, pixels: float) -> Array:
        """The place of a shape that faces the viewer and is of a constant size."""
        place = np.eye(4)
        place[:3, :3], place[:3, 3] = self._to_view[:3, :3].T * pixels * self.pixel_at(point), point
        return place

    def lines(self, lines: Any, places: Array, color: Sequence[float], alpha: float = 1.0, width: float = 1.0) -> None:
        """Lines, or a `line_batch` of them, at one place or at several."""
        shader = gpu.shader.from_builtin(_LINES)
        shader.bind()
        shader.uniform_float("viewportSize", (self._region.width, self._region.height))
        shader.uniform_float("lineWidth", width * self._scale)
        self._draw(shader, line_batch(lines) if isinstance(lines, np.ndarray) else lines, places, (*color[:3], alpha))

    def surface(
        self, triangles: Array, place: Array, color: Sequence[float], alpha: float = 1.0, *, cut: bool = False
    ) -> None:
        """(n, 3, 3) triangles. With `cut`, objects hide what is behind them."""
        shader = gpu.shader.from_builtin(_SURFACES)
        shader.bind()
        gpu.state.depth_test_set("LESS_EQUAL" if cut else "NONE")
        self._draw(shader, _batch(_SURFACES, "TRIS", triangles), place, (*color[:3], alpha))
        gpu.state.depth_test_set("NONE")

    def _draw(self, shader: Any, batch: Any, places: Array, color: Sequence[float]) -> None:
        shader.uniform_float("color", color)
        gpu.state.blend_set("ALPHA")
        with gpu.matrix.push_pop():
            for place in self._to_view @ places.reshape(-1, 4, 4):  # In float64, for scenes far from the origin.
                gpu.matrix.load_matrix(arrays.to_matrix(place))
                batch.draw(shader)
        gpu.state.blend_set("NONE")


def caption(context: Context, text: str) -> None:
    """A line of text at the bottom of the viewport, centered in what the sidebar leaves of it."""
    preferences = context.preferences
    scale = preferences.system.ui_scale
    covered = sum(region.width for region in context.area.regions if region.type == "UI")
    blf.size(0, 1.5 * preferences.ui_styles[0].widget.points * scale)
    room = context.region.width - covered * preferences.system.use_region_overlap
    blf.position(0, (room - blf.dimensions(0, text)[0]) / 2, 36 * scale, 0)
    blf.color(0, *preferences.themes[0].view_3d.space.text_hi, 1)
    blf.enable(0, blf.SHADOW)
    blf.shadow(0, 3, 0, 0, 0, 1)
    blf.draw(0, text)
    blf.disable(0, blf.SHADOW)
