"""Draw the reference, the ghost and the pick that is under way in every 3D Viewport."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, SpaceView3D, ThemeUserInterface

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.placement.mate import Freedom
from ...core.reference import Reference
from ...core.registration.surface_fit import SurfaceFit
from ...core.transform import Transform, played
from ...core.values import Array
from ...operators.gestures import hovering, modal, sight
from ...operators.gestures.clicking import Clicks, ReferenceClicks
from ...operators.gestures.dimensioning import MeasureClicks
from ...operators.gestures.dragging import Drag
from ...operators.gestures.features import FeatureClicks
from ...operators.gestures.mating import MateClicks
from ...operators.gestures.pairing import PairClicks
from ...operators.gestures.proposals import Modes, Places
from ...scene.data import units
from ...scene.data.access import viewport_of
from ...scene.data.evaluated import scattered
from ...scene.picking.outline import MAX_LINES, landed_outline, outline, paths
from ...scene.picking.pointing import Hover
from ...scene.picking.solid_outline import shifted_outline, solid_outline
from ...scene.settings import last_fit, mate_job, references
from ...scene.settings.store import settings_of
from . import annotations, distances, figures, ghost, handles, joint_marks
from .pen import Pen, Shape, Stroke, caption, label
from .preview import Preview

_SIZE = 90
"""Pixels of the interface for a figure's unit of length."""
_MAX_GHOSTS, _MAX_GHOST_LINES, _MAX_OUTLINE = 48, 100_000, 20_000

_NO_TRIANGLES = np.empty((0, 3, 3))
_handles: list[tuple[Any, str]] = []
_open_in: set[int] = set()


def _gesture(context: Context) -> modal.Gesture | None:
    return modal.current if modal.current and not modal.current.is_over(context) else None


def _shown_fit(context: Context) -> SurfaceFit | None:
    is_wanted = settings_of(context.scene).show_distances and viewport_of(context).overlay.show_overlays
    return last_fit.current() if is_wanted and context.mode == "OBJECT" else None


def _draw_view() -> None:
    context = bpy.context
    gesture, colors = _gesture(context), context.preferences.themes[0].user_interface
    if gesture:
        _draw_gesture(Pen.of(context), context, gesture, colors)
    elif viewport_of(context).overlay.show_overlays:
        if fit := _shown_fit(context):
            distances.draw_dots(Pen.of(context), fit)
        if joint := sight.joint_in_hand(context):
            joint_marks.draw_lines(Pen.of(context), context, joint, colors)
        if sight.active_tool(context) == sight.TOOL:
            _draw_for_tool(Pen.of(context), context, colors)
        elif sight.active_tool(context) in sight.TOOLS:
            draw_hover(Pen.of(context), hovering.current, colors.gizmo_secondary, bare=True)
        elif sight.tab_is_open(context):
            _draw_for_tab(Pen.of(context), context, colors)


def _draw_gesture(pen: Pen, context: Context, gesture: modal.Gesture, colors: ThemeUserInterface) -> None:
    if isinstance(gesture, PairClicks):
        _draw_pairs(pen, context, gesture, colors)
    elif isinstance(gesture, FeatureClicks):
        _draw_features(pen, context, gesture, colors)
    elif isinstance(gesture, Clicks):
        if isinstance(gesture, ReferenceClicks):
            _draw_stored(pen, context, gesture, colors)
        draw_clicks(pen, gesture, colors)
    elif isinstance(gesture, Places):
        draw_ghost(pen, context, Preview("COPIES", places=gesture.motions[gesture.is_taken]), colors.gizmo_hi)
        for seat, is_taken in zip(gesture.seats, gesture.is_taken):
            (figures.dot if is_taken else figures.ring)(pen, seat, colors.gizmo_primary if is_taken else colors.axis_x)
    elif isinstance(gesture, Modes):
        if found := ghost.current(
            context, (id(gesture), gesture.mode), lambda: shifted_outline(context, gesture.offsets)
        ):
            pen.draw(matrices.affine(offset=found.center), colors.gizmo_hi, *found.strokes)
    elif isinstance(gesture, Drag):
        preview = Preview.of_drag(context, gesture)
        center = draw_ghost(pen, context, preview, colors.gizmo_hi) if gesture.needs_ghost else None
        if gesture.is_absolute and (joint := sight.joint_in_hand(context)):
            joint_marks.draw_lines(pen, context, joint, colors)
        else:
            draw_references(pen, preview, center, colors)
        draw_hover(pen, gesture.hover, colors.gizmo_primary)
        if gesture.stop and gesture.stop.point is not None:
            figures.dot(pen, gesture.stop.point, colors.axis_x)
            figures.ring(pen, gesture.stop.point, colors.axis_x)


def _draw_for_tool(pen: Pen, context: Context, colors: ThemeUserInterface) -> None:
    """The handles show the rest, but not the copies that the sidebar would add."""
    settings = settings_of(context.scene)
    if settings.copies and settings.show_preview and sight.tab_is_open(context):
        preview = Preview.of_settings(context)
        if preview.moves:
            draw_ghost(pen, context, preview, colors.gizmo_hi)
    if not references.problem(context):
        figures.long_line(pen, _sized(pen, references.current(context).reference.frame), colors.gizmo_primary)
    draw_hover(pen, hovering.current, colors.gizmo_secondary)


def _draw_for_tab(pen: Pen, context: Context, colors: ThemeUserInterface) -> None:
    settings, preview = settings_of(context.scene), Preview.of_settings(context)
    is_wanted = settings.show_preview and settings.is_being_set_up and preview.moves
    center = draw_ghost(pen, context, preview, colors.gizmo_hi) if is_wanted else None
    if settings.show_overlay:
        draw_references(pen, preview, center, colors)


def draw_clicks(pen: Pen, gesture: Clicks, colors: ThemeUserInterface) -> None:
    """The points so far, the lines between them, and what the next click would take."""
    color = colors.gizmo_secondary if gesture.for_target else colors.gizmo_primary
    points = [each.position for each in (*gesture.clicked, gesture.hover) if each and not each.feature]
    if len(points) > 1:
        corners = np.array([*points, points[0]] if len(points) > 2 else points) - points[0]
        pen.draw(matrices.affine(offset=points[0]), color, Stroke(figures.path(corners), width=2))
    for point in points:
        figures.dot(pen, point, color)
    for hover in (*(each for each in gesture.clicked if each.feature), gesture.hover):
        draw_hover(pen, hover, color)


def _draw_features(pen: Pen, context: Context, gesture: FeatureClicks, colors: ThemeUserInterface) -> None:
    """What has been clicked and what would be; the part as it is and as it would land; or the dimension."""
    if isinstance(gesture, MateClicks) and gesture.clicked:
        draw_ghost(pen, context, Preview("ALIGN", transform=Transform()), colors.gizmo_primary)
        if gesture.seating:
            draw_ghost(pen, context, Preview("ALIGN", transform=gesture.seating.transform), colors.gizmo_hi)
    for each in gesture.clicked:
        draw_hover(pen, each, colors.gizmo_primary, bare=True)
    draw_hover(pen, gesture.hover, colors.gizmo_secondary, bare=True)
    if isinstance(gesture, MeasureClicks):
        annotations.draw_lines(pen, annotations.shown(gesture, gesture.hover), colors.gizmo_hi)


def _draw_stored(pen: Pen, context: Context, gesture: ReferenceClicks, colors: ThemeUserInterface) -> None:
    """What Enter would keep; and for a mate, the part where it would land."""
    preview = Preview.of_pick(context, gesture)
    center = draw_ghost(pen, context, preview, colors.gizmo_hi) if preview.transform else None
    draw_references(pen, preview, center, colors)


def _draw_pairs(pen: Pen, context: Context, gesture: PairClicks, colors: ThemeUserInterface) -> None:
    """Each pair, the ghost at the best fit so far, and by how much that misses each goal."""
    transform, pairs = gesture.preview()[0], gesture.pairs
    if transform:
        draw_ghost(pen, context, Preview("ALIGN", transform=transform), colors.gizmo_hi)
    for start, goal in pairs:
        place = matrices.affine(offset=goal)
        pen.draw(place, colors.gizmo_primary, Stroke(figures.path([start - goal, np.zeros(3)]), 0.4))
        if transform:
            pen.draw(place, colors.axis_x, Stroke(figures.path([transform.apply(start) - goal, np.zeros(3)]), width=3))
    for count, point in enumerate(gesture.points.positions):
        figures.dot(pen, point, colors.gizmo_secondary if count % 2 else colors.gizmo_primary)
    draw_hover(pen, gesture.hover, colors.gizmo_secondary if len(gesture.clicked) % 2 else colors.gizmo_primary)


def draw_hover(pen: Pen, hover: Hover | None, color: figures.Color, *, bare: bool = False) -> None:
    """A ring round a point; or a feature's outline, and unless `bare` the axis or plane that it gives. Doubt is red."""
    if hover is None:
        return
    if hover.feature is None:
        figures.ring(pen, hover.position, color)
        return
    feature = hover.feature
    color = bpy.context.preferences.themes[0].user_interface.axis_x if feature.doubt else color
    lines = feature.lines[scattered(len(feature.lines), _MAX_OUTLINE)] - feature.origin
    if len(lines):
        pen.draw(matrices.affine(offset=feature.origin), color, Stroke(Shape(lines), width=4))
    if bare:
        figures.dot(pen, hover.spot if feature.kind == "FLAT" and hover.spot is not None else feature.origin, color)
        return
    place = _sized(pen, Reference.of(feature.origin, feature.direction).frame)
    if feature.kind == "FLAT":
        figures.plane(pen, place @ np.diag([0.4, 0.4, 1, 1]), color)
    else:
        figures.long_line(pen, place, color)
    figures.arrow(pen, place @ np.diag([0.6, 0.6, 0.6, 1]), color)


def draw_ghost(pen: Pen, context: Context, preview: Preview, color: figures.Color) -> Array | None:
    """Draw the selection where it would land, and return the middle of where it is now."""
    if preview.options.space == "WORLD":
        is_whole = settings_of(context.scene).animation == "WHOLE"
        variant = (preview.pinned and preview.pinned.session_uid, is_whole)
        found = ghost.current(context, variant, lambda: _lines(context, preview, with_paths=is_whole))
        most = _MAX_GHOSTS if preview.places is None else len(preview.places)
        motions = preview.motions(min(most, _MAX_GHOST_LINES // found.count + 1)) if found else None
    else:
        given, found, motions = preview.motions(_MAX_GHOST_LINES // MAX_LINES), None, np.eye(4)[None]
        with suppress(AnyAxisError):  # Apply says why.
            found = ghost.current(
                context,
                (given.tobytes(), preview.options),
                lambda: (landed_outline(context, given, preview.options), _NO_TRIANGLES),
            )
    if found is None:
        return None
    places = motions @ matrices.affine(offset=found.center)
    # The graphics card divides by w too, but draws only where it is positive.
    places = places[places[:, 3, 3] != 0]
    places /= places[:, 3:, 3:]
    if len(places) and np.abs(places).max() < 1e30:
        pen.draw(places, color, *found.strokes)
    return found.center


def _lines(context: Context, preview: Preview, *, with_paths: bool) -> tuple[Array, Array]:
    is_solid = context.mode == "OBJECT"
    lines, triangles = solid_outline(context, preview.pinned) if is_solid else (outline(context, None), _NO_TRIANGLES)
    return np.concatenate([lines, paths(context)]) if with_paths else lines, triangles


def _sized(pen: Pen, frame: Array) -> Array:
    axes = frame[:3, :3] / math.hypot(*frame[:3, 0])
    return matrices.affine(axes * _SIZE * pen.pixel_at(frame[:3, 3]), frame[:3, 3])


def draw_references(pen: Pen, preview: Preview, center: Array | None, colors: ThemeUserInterface) -> None:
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
    if preview.is_plane:
        figures.plane(pen, place, color)
    else:
        figures.long_line(pen, place, color)
    if preview.in_own_axes:
        figures.short_axes(pen, place, axis_colors[:2])
    figures.arc(pen, place, color, math.atan2(toward[1], toward[0]), preview.angle)
    figures.arrow(pen, place, color)


def _draw_playback(
    pen: Pen, preview: Preview, frame: Array, color: figures.Color, axis_colors: Sequence[figures.Color]
) -> Array:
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
    handles.draw_name(context)
    if isinstance(gesture := _gesture(context), PairClicks):
        for count, ((_, goal), miss) in enumerate(zip(gesture.pairs, gesture.preview()[1]), 1):
            label(context, f"{count}: {units.length(context.scene, miss)}", goal)
    tool = "" if gesture or not viewport_of(context).overlay.show_overlays else sight.active_tool(context)
    if isinstance(gesture, MeasureClicks):
        annotations.draw_words(context, annotations.shown(gesture, gesture.hover))
    elif isinstance(gesture, Drag) and gesture.stop and gesture.stop.point is not None:
        label(context, gesture.stop.words, gesture.stop.point)
    elif tool == sight.MEASURE_TOOL:
        annotations.draw_words(context, annotations.shown(None, hovering.current))
    elif tool == sight.MATE_TOOL and (job := mate_job.current(context)):
        caption(context, _freedom_in_words(job.seating.freedom))
    if (tool or (isinstance(gesture, Drag) and gesture.is_absolute)) and (joint := sight.joint_in_hand(context)):
        joint_marks.draw_words(context, joint)
    if not gesture and (fit := _shown_fit(context)):
        distances.draw_legend(context, fit)
    shown = settings_of(context.scene).playback < 100 and viewport_of(context).overlay.show_overlays
    if shown and sight.tab_is_open(context) and not _gesture(context):
        preview = Preview.of_settings(context)
        if preview.playing:
            caption(context, preview.caption())


def _freedom_in_words(freedom: Freedom) -> str:
    ways = " and ".join(["turn"] * bool(freedom.turns) + ["slide"] * bool(len(freedom.slides)))
    if len(freedom) == 1:
        return f"Free to {ways}. Click another pair, or press J for a joint, L for copies in like holes, or Enter"
    return f"Free to {ways}. Click another pair, or press Enter" if ways else "No freedom is left. Press Enter"


def _watch_tab() -> None:
    """Switching tabs redraws the sidebar alone, but the ghost must come and go with it."""
    area = bpy.context.area
    if sight.tab_is_open(bpy.context) != (area.as_pointer() in _open_in):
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
