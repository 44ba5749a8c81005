"""Whether the selection is one that the tool made, which moves on with the next click, or the user's, which stays."""

import zlib

import numpy as np
from bpy.types import Context, Depsgraph, Object, Scene, ViewLayer

from ..data import arrays
from ..data.handlers import Handler
from ..data.selection import select_only
from .store import settings_of


def _fingerprint(view_layer: ViewLayer) -> str:
    return str(zlib.crc32(np.sort(arrays.read(view_layer.objects.selected, "session_uid", dtype=np.int32)).tobytes()))


def is_the_tools(context: Context) -> bool:
    stored = settings_of(context.scene).tool_selection
    return bool(stored) and stored == _fingerprint(context.view_layer)


def claim(context: Context) -> None:
    """Count what is selected now as the tool's. That is kept in the scene, so that it follows undo."""
    settings_of(context.scene).tool_selection = _fingerprint(context.view_layer)


def move_on_to(context: Context, part: Object) -> None:
    """Select a part that was clicked, so that the handles have something to move; unless the user has chosen."""
    is_free = not context.view_layer.objects.selected or (is_the_tools(context) and not part.select_get())
    if is_free and not part.hide_select:
        select_only([part], part)
        claim(context)


def _release(scene: Scene, depsgraph: Depsgraph) -> None:
    settings = settings_of(scene)
    if settings.tool_selection and settings.tool_selection != _fingerprint(depsgraph.view_layer):
        settings.tool_selection = ""


HANDLERS = (Handler(_release, "depsgraph_update_post"),)
