"""What lights up under the mouse while the Any Axis tool is active, before any click."""

from typing import Any

from bpy.types import Context, Event, Operator

from ...scene.data.handlers import Handler
from ...scene.picking.pointing import Hover
from . import modal
from .pointer import ALL_FEATURES, Pointer

_MOST_VERTICES = 100_000
"""A heavier mesh is read on a click, rather than whenever the mouse passes over it."""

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


def forget(*_: object) -> None:
    """Put the light out, and let go of what was read of the scene."""
    global current, _pointer
    current = _pointer = None


CLASSES = (ANY_AXIS_OT_hover,)
HANDLERS = (Handler(forget, "depsgraph_update_post", "frame_change_post", "undo_pre", "redo_pre", "load_pre"),)
