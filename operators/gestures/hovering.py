"""What lights up under the mouse while the Any Axis tool is active, before any click."""

from typing import Any

from bpy.types import Area, Context, Event, Operator

from ...core.recognition.feature import ALL_KINDS
from ...scene.data.handlers import Handler
from ...scene.picking.pointing import Hover
from . import modal
from .pointer import Pointer

_MOST_VERTICES = 100_000
"""A heavier mesh is read on a click, rather than whenever the mouse passes over it."""

current: Hover | None = None
_pointer: Pointer | None = None
_told_in = 0
"""The area whose header tells of a doubt."""


class ANY_AXIS_OT_hover(Operator):
    """Light up what a click would pick"""

    bl_idname = "any_axis.hover"
    bl_label = "Hover"
    bl_options = {"INTERNAL"}

    def invoke(self, context: Context, event: Event) -> set[Any]:
        global current, _pointer
        if modal.in_viewport(context):
            pointer = _pointer or Pointer(limit=_MOST_VERTICES)
            before, found = current, pointer.at(context, event, ALL_KINDS)
            current, _pointer = found, pointer
            if (before and before.position.tolist()) != (found and found.position.tolist()):
                context.area.tag_redraw()
            _tell(context.area, found.doubt if found else "")
        return {"PASS_THROUGH"}


def _tell(area: Area | None, doubt: str) -> None:
    """Have the header say the doubt about what is lit, and give the header back when there is none."""
    global _told_in
    if _told_in and not doubt:
        modal.tidy(_told_in)
    if doubt:
        area.header_text_set(doubt)
    _told_in = area.as_pointer() if doubt else 0


def forget(*_: object) -> None:
    """Put the light out, and let go of what was read of the scene."""
    global current, _pointer
    current = _pointer = None
    _tell(None, "")


CLASSES = (ANY_AXIS_OT_hover,)
HANDLERS = (Handler(forget, "depsgraph_update_post", "frame_change_post", "undo_pre", "redo_pre", "load_pre"),)
