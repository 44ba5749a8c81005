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
from .pen import Shape

_QUICK = 0.008
_REST = 0.3
"""An outline that took longer than `_QUICK` seconds is made again only once nothing has changed for this long."""


@dataclass(frozen=True)
class Ghost:
    """Lines about their center, so that float32 holds them well anywhere in the world."""

    lines: Shape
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


def current(context: Context, variant: object, make: Callable[[], Array]) -> Ghost | None:
    """The lines that `make` gives, made anew for another `variant`; None if none, or heavy and still changing."""
    key = (context.view_layer.as_pointer(), context.mode, variant)
    if key == _cache.key:
        return _cache.ghost
    started = time.perf_counter()
    if _cache.cost > _QUICK and started < _cache.changed + _REST:
        redraw_in(_REST)
        return None
    lines = make()
    center = lines.mean(axis=(0, 1)) if len(lines) else np.zeros(3)
    _cache.ghost = Ghost(Shape(lines - center), center, len(lines)) if len(lines) else None
    _cache.key, _cache.selection = key, _selection(context.view_layer)
    _cache.cost = time.perf_counter() - started
    return _cache.ghost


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
