"""The ghost: the selection's outline where it would land. It is kept until the selection or its geometry changes."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Depsgraph, Scene, SpaceView3D

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.values import Array
from ...scene.data import arrays
from ...scene.data.handlers import Handler
from ...scene.picking.outline import MAX_LINES, landed_outline, outline, paths
from ...scene.picking.solid_outline import solid_outline
from ...scene.settings.store import settings_of
from .figures import Color
from .pen import Pen, Shape, Stroke
from .preview import Preview

_MAX_GHOSTS, _MAX_GHOST_LINES = 48, 100_000
_FAINTEST = 0.3
_NO_TRIANGLES = np.empty((0, 3, 3))
_BLACK, _DARK, _WHITE = (0.0, 0.0, 0.0), (0.02, 0.02, 0.02), (1.0, 1.0, 1.0)
_QUICK = 0.008
_REST = 0.3
"""An outline that took longer than `_QUICK` seconds is made again only once nothing has changed for this long."""


@dataclass(frozen=True)
class Ghost:
    """Lines and triangles about their center, so that float32 holds them well anywhere in the world."""

    strokes: list[Stroke]
    halo: list[Stroke]
    """The lines again, wider, so that they show on a part or a picture of their own color."""
    center: Array
    count: int


@dataclass
class _Cache:
    key: tuple[object, ...] | None = None
    ghost: Ghost | None = None
    selection: bytes = b""
    cost: float = 0.0
    changed: float = 0.0


_cache = _Cache()


def current(context: Context, variant: object, make: Callable[[], tuple[Array, Array]]) -> Ghost | None:
    """The lines and triangles that `make` gives, made anew for another `variant`; None if heavy and still changing."""
    key = (context.view_layer.as_pointer(), context.mode, variant)
    if key == _cache.key:
        return _cache.ghost
    started = time.perf_counter()
    if _cache.cost > _QUICK and started < _cache.changed + _REST:
        redraw_in(_REST)
        return None
    _cache.ghost = _ghost(*make())
    _cache.key, _cache.selection = key, _selection(context.view_layer)
    _cache.cost = time.perf_counter() - started
    return _cache.ghost


def _ghost(lines: Array, triangles: Array) -> Ghost | None:
    points = (lines if len(lines) else triangles).reshape(-1, 3)
    if not len(points):
        return None
    center = points.mean(axis=0)
    parts = ((triangles, 0.13, 1.0), (lines, 0.7 if len(lines) < 2000 else 0.4, 1.5 if len(triangles) else 1.0))
    strokes = [Stroke(Shape(corners - center), alpha, width) for corners, alpha, width in parts if len(corners)]
    halo = [Stroke(shape, alpha / 2, width + 2) for shape, alpha, width in strokes if shape.are_lines and alpha > 0.5]
    return Ghost(strokes, halo, center, len(lines) + len(triangles) // 2)


def draw(pen: Pen, context: Context, preview: Preview, color: Color) -> Array | None:
    """Draw the selection where it would land, and return the middle of where it is now."""
    if preview.options.space == "WORLD":
        is_whole = settings_of(context.scene).animation == "WHOLE"
        variant = (preview.pinned and preview.pinned.session_uid, is_whole)
        found = current(context, variant, lambda: _lines(context, preview, with_paths=is_whole))
        most = _MAX_GHOSTS if preview.places is None else len(preview.places)
        motions = preview.motions(min(most, _MAX_GHOST_LINES // found.count + 1)) if found else None
    else:
        given, found, motions = preview.motions(_MAX_GHOST_LINES // MAX_LINES), None, np.eye(4)[None]
        with suppress(AnyAxisError):  # Apply says why.
            found = current(
                context,
                (given.tobytes(), preview.options),
                lambda: (landed_outline(context, given, preview.options), _NO_TRIANGLES),
            )
    if found is None:
        return None
    draw_at(pen, found, motions, color)
    return found.center


def _lines(context: Context, preview: Preview, *, with_paths: bool) -> tuple[Array, Array]:
    is_solid = context.mode == "OBJECT"
    lines, triangles = solid_outline(context, preview.pinned) if is_solid else (outline(context, None), _NO_TRIANGLES)
    return np.concatenate([lines, paths(context)]) if with_paths else lines, triangles


def draw_at(pen: Pen, found: Ghost, motions: Array, color: Color) -> None:
    places = motions @ matrices.affine(offset=found.center)
    # The graphics card divides by w too, but draws only where it is positive.
    places = places[places[:, 3, 3] != 0]
    places /= places[:, 3:, 3:]
    if len(places) and np.abs(places).max() < 1e30:
        fading = max(len(places) ** -0.5, _FAINTEST)  # Or the faces of many copies add up to a solid.
        strokes = [each if each.shape.are_lines else each._replace(alpha=each.alpha * fading) for each in found.strokes]
        pen.draw(places, _BLACK if _is_pale(color) else _WHITE, *found.halo)
        pen.draw(places, color, *strokes)


def color(context: Context) -> Color:
    """The theme's highlight, which is white; or on a pale background, a dark gray."""
    theme = context.preferences.themes[0]
    background = theme.view_3d.space.gradients.high_gradient
    if isinstance(context.space_data, SpaceView3D):
        shading = context.space_data.shading
        if shading.background_type == "VIEWPORT":
            background = shading.background_color
        elif shading.background_type == "WORLD" and context.scene.world:
            background = context.scene.world.color
    return _DARK if _is_pale(background) else theme.user_interface.gizmo_hi


def _is_pale(color: Color) -> bool:
    return sum(color[:3]) > 1.5


def redraw_in(seconds: float) -> None:
    """Have every viewport drawn again."""
    if not bpy.app.timers.is_registered(_redraw):
        bpy.app.timers.register(_redraw, first_interval=seconds)


def _redraw() -> None:
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()


def _selection(view_layer: Any) -> bytes:
    return arrays.read(view_layer.objects.selected, "session_uid", dtype=np.int32).tobytes()


def _forget(*_: object) -> None:
    _cache.key, _cache.changed = None, time.perf_counter()


def _updated(_scene: Scene, depsgraph: Depsgraph) -> None:
    """Dragging a value updates the scene alone, and so does selecting an object."""
    stale = _cache.key is None or any(not isinstance(update.id, Scene) for update in depsgraph.updates)
    if stale or _selection(depsgraph.view_layer) != _cache.selection:
        _forget()


_HANDLERS = (
    Handler(_updated, "depsgraph_update_post"),
    Handler(_forget, "frame_change_post", "undo_post", "redo_post", "load_post"),
)


def register() -> None:
    for handler in _HANDLERS:
        handler.register()


def unregister() -> None:
    for handler in _HANDLERS:
        handler.unregister()
    if bpy.app.timers.is_registered(_redraw):
        bpy.app.timers.unregister(_redraw)
    _cache.key = _cache.ghost = None
