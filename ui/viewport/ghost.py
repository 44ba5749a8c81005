"""The selection's outline on the graphics card, kept until the selection or its geometry changes."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Depsgraph, Scene

from ...core.values import Array
from ...scene.data import arrays
from ...scene.data.handlers import Handler
from .pen import Shape, Stroke

_QUICK = 0.008
_REST = 0.3
"""An outline that took longer than `_QUICK` seconds is made again only once nothing has changed for this long."""


@dataclass(frozen=True)
class Ghost:
    """Lines and triangles about their center, so that float32 holds them well anywhere in the world."""

    strokes: list[Stroke]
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
    return Ghost(strokes, center, len(lines) + len(triangles) // 2)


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
