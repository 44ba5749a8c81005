"""What lights up under the mouse while one of the tools is active, before any click."""

from dataclasses import dataclass
from typing import Any

from bpy.types import Context, Event, Operator

from ...core.recognition.feature import ALL_KINDS
from ...scene.data.handlers import Handler
from ...scene.picking.hover import Hover
from ...scene.picking.pointing import rim_for_center
from ...scene.transient import Slot
from .. import marks, sight
from ..marks import Mark, Tint, lit
from . import runner, status
from .clicks import Clicks
from .measure import readings
from .pointer import HeldFirst, Pointer

_MOST_VERTICES = 100_000
"""A heavier mesh is read on a click, rather than whenever the mouse passes over it."""

_pointer: Slot[Pointer] = Slot()


@dataclass(eq=False)
class _Hovering:
    hover: Hover
    tool: str
    keeps_handles: bool = True

    def marks(self, context: Context) -> list[Mark]:
        shown = lit(self.hover, Tint.SECOND, bare=self.tool != sight.TOOL)
        sizes = readings(self.hover) if self.tool == sight.MEASURE_TOOL else []
        return [*shown, *(mark for each in sizes for mark in each.marks(context.scene))]

    def is_over(self, context: Context) -> bool:
        return sight.active_tool(context) != self.tool

    def end(self) -> None:
        if self.hover.doubt and not marks.gesture.value:
            status.clear()


class ANY_AXIS_OT_hover(Operator):
    """Light up what a click would pick"""

    bl_idname = "any_axis.hover"
    bl_label = "Hover"
    bl_options = {"INTERNAL"}

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not sight.in_viewport(context) or marks.gesture.value:
            return {"PASS_THROUGH"}
        tool = sight.active_tool(context)
        pointer = _pointer.value or (HeldFirst if tool == sight.MATE_TOOL else Pointer)(limit=_MOST_VERTICES)
        gives_axes = tool == sight.TOOL
        found = rim_for_center(pointer.at(context, event, ALL_KINDS, wholes=not gives_axes, empties=gives_axes))
        _pointer.value = pointer
        before = marks.hovering.value
        if _looks(before.hover if isinstance(before, _Hovering) else None) != _looks(found):
            context.area.tag_redraw()
        marks.hovering.clear()
        if found:
            marks.hovering.value = _Hovering(found, tool)
        if found and found.doubt:
            context.area.header_text_set(found.doubt)
        return {"PASS_THROUGH"}


def _looks(hover: Hover | None) -> object:
    return hover and (hover.kind, hover.position.tolist())


class ANY_AXIS_OT_hover_through(Operator):
    """Tell the pick that is under way that the mouse is over the scene, through the empty part of a bar"""

    bl_idname = "any_axis.hover_through"
    bl_label = "Hover Through"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        gesture = runner.current()
        return isinstance(gesture, Clicks) and sight.in_viewport(context) and not gesture.is_over(context)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        gesture = runner.current()
        if not isinstance(gesture, Clicks) or sight.is_on_navigation(context, event):
            return {"PASS_THROUGH"}
        gesture.see_through(context, event)
        status.show(context, gesture.header, gesture.hints(context))
        return {"FINISHED"}


def _forget(*_: object) -> None:
    """Put the light out, and let go of what was read of the scene."""
    _pointer.clear()
    marks.hovering.clear()


CLASSES = (ANY_AXIS_OT_hover, ANY_AXIS_OT_hover_through)
HANDLERS = (Handler(_forget, "depsgraph_update_post", "frame_change_post"),)
