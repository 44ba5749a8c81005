"""Labels, captions and legends in a viewport. They are white on a dark backdrop, to be read on anything."""

from collections.abc import Sequence

import blf
import gpu
import numpy as np
from bpy.types import Context, Region
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ...core.values import Array
from .pen import Shape

_WHITE = (1.0, 1.0, 1.0)
_MARGIN, _LEAST_ROOM = 12, 300
"""Pixels of the interface."""


def label(context: Context, text: str, point: Array, *, away_from: Array | None = None) -> None:
    """A few words beside a point in the world: above it and to its right, or on the side away from another."""
    if place := location_3d_to_region_2d(context.region, context.region_data, point.tolist()):
        scale = _set_size(context, 1.2)
        corner = np.array(place[:]) + 10 * scale
        other = (
            None
            if away_from is None
            else location_3d_to_region_2d(context.region, context.region_data, away_from.tolist())
        )
        if other:
            size = np.array([blf.dimensions(0, text)[0], blf.dimensions(0, "X")[1]])
            corner -= (size + 20 * scale) * np.less(place[:], other[:])
        _write(text, corner[0], corner[1], scale)


def caption(context: Context, text: str) -> None:
    """Text at the bottom of the viewport, in what the bars and Adjust Last Operation leave of it."""
    scale = _set_size(context, 1.35)
    view = context.region
    left = max([0, *(each.x + each.width - view.x for each in _covering(context, "TOOLS", "HUD"))])
    right = min([view.width, *(each.x - view.x for each in _covering(context, "UI"))])
    bottom = 30 * scale
    if right - left < _LEAST_ROOM * scale:
        left = 0
        bottom += _redo_panel_top(context)
    lines = _wrapped(text, right - left - 2 * _MARGIN * scale)
    for row, line in enumerate(reversed(lines)):
        _write(line, (left + right - blf.dimensions(0, line)[0]) / 2, bottom + row * _line_height(scale), scale)


def legend(context: Context, entries: Sequence[tuple[str, Sequence[float]]]) -> None:
    """Colors and what they stand for, from the bottom up, beside the toolbar."""
    scale = _set_size(context, 1.1)
    bottom = max(240 * scale, _redo_panel_top(context) + _MARGIN * scale)
    for row, (text, color) in enumerate(entries):
        height = bottom + row * _line_height(scale)
        _write("\N{BLACK SQUARE}", 70 * scale, height, scale, color)
        _write(text, 90 * scale, height, scale)


def _covering(context: Context, *kinds: str) -> list[Region]:
    """The open regions of these types that lie over the view."""
    view = context.region
    regions = [each for each in context.area.regions if each.type in kinds and each.width > 1 and each.height > 1]
    return [each for each in regions if each.x < view.x + view.width and view.x < each.x + each.width]


def _redo_panel_top(context: Context) -> float:
    return max([0, *(each.y + each.height - context.region.y for each in _covering(context, "HUD"))])


def _wrapped(text: str, room: float) -> list[str]:
    first, *others = text.split(" ")
    lines = [first]
    for word in others:
        if blf.dimensions(0, f"{lines[-1]} {word}")[0] <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _set_size(context: Context, size: float) -> float:
    """Choose the font's size, in the widgets' own. Return the scale of the interface."""
    preferences = context.preferences
    blf.size(0, size * preferences.ui_styles[0].widget.points * preferences.system.ui_scale)
    return preferences.system.ui_scale


def _line_height(scale: float) -> float:
    return blf.dimensions(0, "X")[1] + 12 * scale


def _write(text: str, x: float, y: float, scale: float, color: Sequence[float] = _WHITE) -> None:
    left, right = x - 4 * scale, x + blf.dimensions(0, text)[0] + 4 * scale
    bottom = y - 6 * scale
    top = bottom + _line_height(scale)
    corners = np.array([(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)])
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", (0, 0, 0, 0.92))
    gpu.state.blend_set("ALPHA")
    Shape(corners[[(0, 1, 2), (0, 2, 3)], :]).batch.draw(shader)
    gpu.state.blend_set("NONE")
    blf.position(0, x, y, 0)
    blf.color(0, color[0], color[1], color[2], 1)
    blf.draw(0, text)
