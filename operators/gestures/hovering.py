"""What lights up under the mouse while one of the tools is active, before any click."""

from typing import Any

from bpy.types import Area, Context, Event, Operator

from ...core.recognition.feature import ALL_KINDS
from ...scene.data.handlers import Handler
from ...scene.picking.pointing import Hover, rim_for_center
from . import modal, sight
from .clicking import Clicks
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
        if modal.in_viewport(context) and not modal.current:
            pointer, wholes = _pointer or Pointer(limit=_MOST_VERTICES), sight.active_tool(context) != sight.TOOL
            found = rim_for_center(pointer.at(context, event, ALL_KINDS, wholes=wholes))
            before, current, _pointer = current, found, pointer
            if (before and before.position.tolist()) != (found and found.position.tolist()):
                context.area.tag_redraw()
            _tell(context.area, found.doubt if found else "")
        return {"PASS_THROUGH"}


class ANY_AXIS_OT_hover_through(Operator):
    """Tell the pick that is under way that the mouse is over the scene, through the empty part of a bar"""

    bl_idname = "any_axis.hover_through"
    bl_label = "Hover Through"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return isinstance(modal.current, Clicks) and not modal.current.is_over(context)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if isinstance(modal.current, Clicks) and not sight.is_on_navigation(context, event):
            modal.current.see_through(context, event)
            return {"FINISHED"}
        return {"PASS_THROUGH"}


def _tell(area: Area | None, doubt: str) -> None:
    """Have the header say the doubt about what is lit, and give the header back when there is none."""
    global _told_in
    if _told_in and not doubt:
        modal.tidy(_told_in)
    if doubt:
        area.header_text_set(doubt)
    _told_in = area.as_pointer() if doubt else 0


def put_out() -> None:
    """For when the mouse is on a handle, which keeps its moves from the tool."""
    global current
    current = None
    _tell(None, "")


def forget(*_: object) -> None:
    """Put the light out, and let go of what was read of the scene."""
    global _pointer
    _pointer = None
    put_out()


CLASSES = (ANY_AXIS_OT_hover, ANY_AXIS_OT_hover_through)
HANDLERS = (Handler(forget, "depsgraph_update_post", "frame_change_post", "undo_pre", "redo_pre", "load_pre"),)
