"""Choose what every 3D Viewport shows: the gesture that is under way; or else what the tool and the sidebar have."""

from typing import Any

import bpy
from bpy.types import Context, SpaceView3D

from ...core.registration.surface_fit import SurfaceFit
from ...operators import interference, marks, sight, through_joints
from ...operators.marks import Mark, Marking
from ...scene.data.access import viewport_of
from ...scene.settings import last_fit, mate_job, references
from ...scene.settings.store import settings_of
from . import distances, figures, ghost, handles, settings_overlay
from .painter import Painter
from .pen import Pen

_handles: list[tuple[Any, str]] = []
_open_in: set[int] = set()


def _living(marking: Marking | None, context: Context) -> Marking | None:
    return marking if marking and not marking.is_over(context) else None


def _shown_fit(context: Context) -> SurfaceFit | None:
    return last_fit.current() if settings_of(context.scene).show_distances and context.mode == "OBJECT" else None


def _resting_marks(context: Context) -> list[Mark]:
    """What shows between gestures."""
    hovering = _living(marks.hovering.value, context)
    shown = hovering.marks(context) if hovering else []
    shown += interference.marks(context)
    if sight.joint_in_hand(context):
        shown.append(marks.JointDial())
    if sight.active_tool(context) == sight.MATE_TOOL and (job := mate_job.current(context)):
        shown.append(marks.Caption(_next_step(context, job)))
    return shown


def _shows_settings(context: Context) -> bool:
    return sight.tab_is_open(context) and sight.active_tool(context) not in (sight.MATE_TOOL, sight.MEASURE_TOOL)


def _draw_view() -> None:
    context = bpy.context
    pen = Pen.of(context)
    if gesture := _living(marks.gesture.value, context):
        Painter(pen, context).draw_lines(gesture.marks(context))
    elif viewport_of(context).overlay.show_overlays:
        has_handles = sight.active_tool(context) == sight.TOOL
        if fit := _shown_fit(context):
            distances.draw_dots(pen, fit)
        if _shows_settings(context):
            settings_overlay.draw_lines(pen, context, with_reference=not has_handles)
        if has_handles and not references.problem(context):
            place = figures.sized(pen, references.current(context).reference.frame)
            figures.long_line(pen, place, context.preferences.themes[0].user_interface.gizmo_primary)
        Painter(pen, context).draw_lines(_resting_marks(context))


def _draw_caption() -> None:
    context = bpy.context
    handles.draw_name(context)
    if gesture := _living(marks.gesture.value, context):
        Painter(Pen.of(context), context).draw_words(gesture.marks(context))
    elif viewport_of(context).overlay.show_overlays:
        Painter(Pen.of(context), context).draw_words(_resting_marks(context))
        if fit := _shown_fit(context):
            distances.draw_legend(context, fit)
        if _shows_settings(context):
            settings_overlay.draw_words(context)


def _next_step(context: Context, job: mate_job.MateJob) -> str:
    if job.is_posed:
        loop = "J to close the loop, or " if through_joints.closes_a_loop(context) else ""
        return f"Posed by its joints. Click another pair, or press {loop}Enter"
    freedom, part = job.seating.freedom, context.view_layer.objects.active
    ways = " and ".join(way for way, count in (("turn", len(freedom.turns)), ("slide", len(freedom.slides))) if count)
    if not ways and part and part.parent and part.parent.name in job.hosts:
        return "No freedom is left, and it is fastened. Press Enter"
    if not ways:
        return "No freedom is left. Press J to fasten it there, or Enter"
    if len(freedom) == 1 or (len(freedom) == 2 and len(freedom.turns) == 1):
        return f"Free to {ways}. Click another pair, or press J for a joint, L for copies in like holes, or Enter"
    return f"Free to {ways}. Click another pair, or press Enter"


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
