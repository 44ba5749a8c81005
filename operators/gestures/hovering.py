"""What lights up under the mouse while the Any Axis tool is active, before any click."""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.types import Context, Event, Operator

from ...scene.picking.pointing import Hover
from . import modal
from .pointer import ALL_FEATURES, Pointer

_MOST_VERTICES = 100_000
"""A heavier mesh is read on a click, rather than whenever the mouse passes over it."""
_MOMENTS = ("depsgraph_update_post", "frame_change_post", "undo_pre", "redo_pre", "load_pre")

current: Hover | None = None
_pointer: Pointer | None = None


class ANY_AXIS_OT_hover(Operator):
    """Light up what a click would pick"""

    bl_idname = "any_axis.hover"
    bl_label = "Hover"
    bl_options = {"INTERNAL"}

    def invoke(self, context: Context, event: Event) -> set[Any]:
        global current, _pointer
        if modal.in_viewport(context):
            pointer = _pointer or Pointer(limit=_MOST_VERTICES)
            before, found = current, pointer.at(context, event, ALL_FEATURES)
            current, _pointer = found, pointer
            if (before and before.position.tolist()) != (found and found.position.tolist()):
                context.area.tag_redraw()
        return {"PASS_THROUGH"}


@persistent
def _forget(*_: object) -> None:
    global current, _pointer
    current = _pointer = None


def register() -> None:
    for name in _MOMENTS:
        getattr(bpy.app.handlers, name).append(_forget)


def unregister() -> None:
    _forget()
    for name in _MOMENTS:
        getattr(bpy.app.handlers, name).remove(_forget)


CLASSES = (ANY_AXIS_OT_hover,)
