"""Draw the reference, the ghost and the pick that is under way in every 3D Viewport."""

import math
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, SpaceView3D

from ...core import matrices
from ...core.transform import played
from ...core.values import Array
from ...operators.gestures import modal
from ...operators.gestures.clicking import Clicks
from ...operators.gestures.dragging import Drag
from ...scene.data.access import viewport_of
from ...scene.settings.store import settings_of
from ..panels.widgets import TAB
from . import figures, ghost
from .pen import Pen, Stroke, caption
from .preview import Preview

_SIZE = 90
"""Pixels of the interface for a figure's unit of length."""
_MAX_GHOSTS, _MAX_GHOST_LINES = 48, 100_000

_handles: list[tuple[Any, str]] = []
_open_in: set[int] = set()


def _tab_is_open(context: Context) -> bool:
    return viewport_of(context).show_region_ui and any(
        region.type == "UI" and region.active_panel_category == TAB for region in context.area.regions
    )


def _gesture(context: Context) -> modal.Gesture | None:
    return modal.current if modal.current and not modal.current.is_over(context) else None


def _draw_view() -> None:
    context = bpy.context
    settings, gesture = settings_of(context.scene), _gesture(context)
    colors = context.preferences.themes[0].user_interface
    if isinstance(gesture, Clicks):
        _draw_clicks(Pen(context), gesture, colors.gizmo_secondary if gesture.for_target else colors.gizmo_primary)
        return
    if isinstance(gesture, Drag):
        preview = Preview.of_drag(context, gesture.axis, gesture.angle, gesture.pinned)
        wants_ghost, wants_figures = gesture.needs_ghost, True
    else:
        is_open = _tab_is_open(context)
        wants_ghost, wants_figures = settings.show_preview and is_open, settings.show_overlay
        # A file in which nothing was ever picked looks as it would without the add-on.
        in_use = is_open or settings.reference.is_set
        if not (viewport_of(context).overlay.show_overlays and in_use and (wants_ghost or wants_figures)):
            return
        preview = Preview.of_settings(context, playing=is_open)
    pen = Pen(context)
    center = _draw_ghost(pen, context, preview, colors.gizmo_hi) if wants_ghost and preview.moves else None
    if wants_figures:
        _draw_references(pen, preview, center, colors)


def _draw_clicks(pen: Pen, gesture: Clicks, color: figures.Color) -> None:
    points = [*gesture.points, *([gesture.hover.position] if gesture.hover else [])]
    if len(points) > 1:
        corners = np.array([*points, points[0]] if len(points) > 2 else points) - points[0]
        pen.draw(matrices.affine(offset=points[0]), color, Stroke(figures.path(corners), width=2))
    for point in points:
        figures.dot(pen, point, color)
    if gesture.hover:
        figures.ring(pen, gesture.hover.position, color)


def _draw_ghost(pen: Pen, context: Context, preview: Preview, color: figures.Color) -> Array | None:
    """Draw the selection where it would land, and return the middle of where it is now."""
    found = ghost.current(context, preview.pinned)
    if found is None:
        return None
    places = preview.motions(min(_MAX_GHOSTS, _MAX_GHOST_LINES // found.count)) @ matrices.affine(offset=found.center)
    # The graphics card divides by w too, but draws only where it is positive.
    places = places[places[:, 3, 3] != 0]
    places /= places[:, 3:, 3:]
    if len(places) and np.abs(places).max() < 1e30:
        pen.draw(places, color, Stroke(found.lines, 0.7 if found.count < 2000 else 0.4))
    return found.center


def _sized(pen: Pen, frame: Array) -> Array:
    axes = frame[:3, :3] / math.hypot(*frame[:3, 0])
    return matrices.affine(axes * _SIZE * pen.pixel_at(frame[:3, 3]), frame[:3, 3])


def _draw_references(pen: Pen, preview: Preview, center: Array | None, colors: Any) -> None:
    axis_colors = (colors.axis_x, colors.axis_y, colors.axis_z)
    if preview.target:
        place = _sized(pen, preview.target.frame)
        figures.long_line(pen, place, colors.gizmo_secondary)
        figures.arrow(pen, place, colors.gizmo_secondary)
    if preview.reference is None:
        return
    frame, color = preview.reference.frame, colors.gizmo_primary
    toward = (center - frame[:3, 3]) @ frame[:3, :2] if center is not None else (1, 0)
    if preview.playing:
        frame = _draw_playback(pen, preview, frame, color, axis_colors)
    place = _sized(pen, frame)
    if preview.operation == "REFLECT":
        figures.plane(pen, place, color)
    else:
        figures.long_line(pen, place, color)
    if preview.in_own_axes:
        figures.short_axes(pen, place, axis_colors[:2])
    figures.arc(pen, place, color, math.atan2(toward[1], toward[0]), preview.angle)
    figures.arrow(pen, place, color)


def _draw_playback(pen: Pen, preview: Preview, frame: Array, color: figures.Color, axis_colors: Any) -> Array:
    """Draw where the axis began, the Z that it is brought onto and its way in this step; return its frame now."""
    figures.long_line(pen, _sized(pen, frame), color, 0.2)
    world = _sized(pen, np.eye(4))
    figures.long_line(pen, world, axis_colors[2], 0.8)
    figures.short_axes(pen, world, axis_colors)
    carrier = preview.carrier()
    index, done = played(carrier, preview.progress)
    start = played(carrier, index / len(carrier.steps))[1] @ frame
    frames = np.array([carrier.steps[index].partial(part) for part in np.linspace(0, 1, 13)]) @ start
    tips = frames[:, :3, 3] + frames[:, :3, 2] * 1.25 * _SIZE * pen.pixel_at(start[:3, 3])
    turns = not np.allclose(frames[0, :3, 2], frames[-1, :3, 2])
    pen.draw(np.eye(4), color, Stroke(figures.path(tips if turns else frames[:, :3, 3]), 0.6))
    return done @ frame


def _draw_caption() -> None:
    context = bpy.context
    shown = settings_of(context.scene).playback < 100 and viewport_of(context).overlay.show_overlays
    if shown and _tab_is_open(context) and not _gesture(context):
        preview = Preview.of_settings(context, playing=True)
        if preview.playing:
            caption(context, preview.caption())


def _watch_tab() -> None:
    """Switching tabs redraws the sidebar alone, but the ghost must come and go with it."""
    area = bpy.context.area
    if _tab_is_open(bpy.context) != (area.as_pointer() in _open_in):
        _open_in.symmetric_difference_update({area.as_pointer()})
        ghost.redraw_in(0)


def register() -> None:
    if bpy.app.background:  # Nothing is drawn, and a draw handler would keep the bpy wheel from shutting down.
        return
    for draw, region, stage in (
        (_draw_view, "WINDOW", "POST_VIEW"),
        (_draw_caption, "WINDOW", "POST_PIXEL"),
        (_watch_tab, "UI", "POST_PIXEL"),
    ):
        _handles.append((SpaceView3D.draw_handler_add(draw, (), region, stage), region))


def unregister() -> None:
    while _handles:
        SpaceView3D.draw_handler_remove(*_handles.pop())
    _open_in.clear()
