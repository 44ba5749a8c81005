"""Draw what the sidebar has set up: the reference, the ghost, and the steps as they play."""

from collections.abc import Sequence

import numpy as np
from bpy.types import Context, ThemeUserInterface

from ...core.transform import played
from ...core.values import Array
from ...scene.settings.store import settings_of
from . import figures, ghost, steps_marks, words
from .pen import Pen, Stroke
from .preview import Preview


def draw_lines(pen: Pen, context: Context, *, with_reference: bool) -> None:
    settings, preview = settings_of(context.scene), Preview.of_settings(context)
    is_wanted = settings.show_preview and preview.moves and (preview.playing or not settings.is_preview_ended)
    center = ghost.draw(pen, context, preview, ghost.color(context)) if is_wanted else None
    if settings.show_overlay and (with_reference or preview.playing):
        draw_references(pen, preview, center, context.preferences.themes[0].user_interface)
    if settings.show_overlay:
        steps_marks.draw_lines(pen, context, preview)


def draw_words(context: Context) -> None:
    preview = Preview.of_settings(context)
    if settings_of(context.scene).show_overlay:
        steps_marks.draw_words(Pen.of(context), context, preview)
    if preview.playing:
        words.caption(context, preview.caption())


def draw_references(pen: Pen, preview: Preview, center: Array | None, colors: ThemeUserInterface) -> None:
    axis_colors = (colors.axis_x, colors.axis_y, colors.axis_z)
    if preview.target:
        place = figures.sized(pen, preview.target.frame)
        figures.long_line(pen, place, colors.gizmo_secondary)
        figures.arrow(pen, place, colors.gizmo_secondary)
    if preview.reference is None:
        return
    frame, color = preview.reference.frame, colors.gizmo_primary
    start = figures.bearing(frame, center)
    angle = preview.angle
    if preview.playing:
        frame = _draw_playback(pen, preview, frame, color, axis_colors)
        angle = 0 if preview.current_step().posed else angle  # The sector belongs to the turn itself.
    if preview.in_own_axes:
        figures.short_axes(pen, figures.sized(pen, frame), axis_colors[:2])
    figures.reference(pen, frame, color, preview.is_plane, start, angle)


def _draw_playback(
    pen: Pen, preview: Preview, frame: Array, color: figures.Color, axis_colors: Sequence[figures.Color]
) -> Array:
    """Draw where the axis began, the Z that it is brought onto and its way in this step; return its frame now."""
    figures.long_line(pen, figures.sized(pen, frame), color, 0.2)
    world = figures.sized(pen, np.eye(4))
    figures.long_line(pen, world, axis_colors[2], 0.8)
    figures.short_axes(pen, world, axis_colors)
    carrier = preview.carrier()
    index, done = played(carrier, preview.progress)
    start = played(carrier, index / len(carrier.steps))[1] @ frame
    frames = np.array([carrier.steps[index].partial(part) for part in np.linspace(0, 1, 13)]) @ start
    tips = frames[:, :3, 3] + frames[:, :3, 2] * 1.25 * figures.SIZE * pen.pixel_at(start[:3, 3])
    turns = not np.allclose(frames[0, :3, 2], frames[-1, :3, 2])
    pen.draw(np.eye(4), color, Stroke(figures.path(tips if turns else frames[:, :3, 3]), 0.6))
    return done @ frame
