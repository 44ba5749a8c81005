"""What the user has before their eyes: the tab, the tool, and the parts of the window that are Blender's."""

from bpy.types import Context, Event, Region

from ...core import matrices
from ...scene.data import arrays
from ...scene.data.access import viewport_of
from ...scene.data.joints import Joint, active_joint
from ...scene.settings import mate_job, preferences
from ...scene.settings.references import Slot, stored_in
from ...scene.settings.store import settings_of
from . import modal

TOOL, MATE_TOOL, MEASURE_TOOL = TOOLS = ("any_axis.tool", "any_axis.mate_tool", "any_axis.measure_tool")
_BUTTONS, _BUTTON_SIZE, _BUTTON_MARGIN = 5, 30, 10
"""Under the navigation gizmo: how many buttons there may be, and their size and margin in pixels."""


def tab_is_open(context: Context) -> bool:
    return viewport_of(context).show_region_ui and any(
        region.type == "UI" and region.active_panel_category == preferences.tab() for region in context.area.regions
    )


def active_tool(context: Context) -> str:
    """The identifier of the viewport's tool."""
    tool = context.workspace.tools.from_space_view3d_mode(context.mode)
    return tool.idname if tool else ""


def is_drawn(context: Context, slot: Slot) -> bool:
    """Whether the viewport shows the stored reference, or the target."""
    settings, viewport = settings_of(context.scene), viewport_of(context)
    if active_tool(context) in (MATE_TOOL, MEASURE_TOOL):  # A mate's last freedom is the reference, and has a handle.
        job = mate_job.current(context) if active_tool(context) == MATE_TOOL else None
        return slot == "REFERENCE" and job is not None and len(job.seating.freedom) == 1
    if active_tool(context) == TOOL:
        has_handles = viewport.show_gizmo and viewport.show_gizmo_tool
        return slot == "REFERENCE" and (has_handles or viewport.overlay.show_overlays)
    if not (viewport.overlay.show_overlays and settings.show_overlay and tab_is_open(context)):
        return False
    return settings.shown == "ALIGN" if slot == "TARGET" else settings.shown != "APPLY_MATRIX"


def joint_in_hand(context: Context) -> Joint | None:
    """The joint that the tool shows: the selected part's, unless an axis is picked or a mate is under way."""
    joint, tool = active_joint(context), active_tool(context)
    if not joint or tool not in (TOOL, MATE_TOOL) or not context.view_layer.objects.active.select_get():
        return None
    is_busy = stored_in(context.scene).is_set if tool == TOOL else mate_job.current(context)
    return None if is_busy or matrices.is_flat(arrays.to_array(joint.empty.matrix_world)) else joint


def is_on_sidebar(context: Context, event: Event) -> bool:
    """Its buttons call operators in the main region, so only the mouse tells."""
    return any(region.type == "UI" and modal.contains(region, event) for region in context.area.regions)


def is_on_interface(context: Context, event: Event) -> bool:
    """Whether the mouse is on a bar, another editor or the navigation gizmo, rather than on the scene."""
    is_on_bar = any(modal.contains(bar, event) for bar in _bars(context))
    return is_on_bar or not modal.contains(modal.view_under(context, event), event) or is_on_navigation(context, event)


def _bars(context: Context) -> list[Region]:
    return [region for region in context.area.regions if region.type != "WINDOW" and region.width > 1]


def is_on_navigation(context: Context, event: Event) -> bool:
    """That gizmo stands in the top right corner of what the bars leave of the view. Blender does not tell where."""
    view, bars = modal.view_under(context, event), _bars(context)
    viewport, preferences = viewport_of(context), context.preferences
    if not (viewport.show_gizmo and viewport.show_gizmo_navigate):
        return False
    right = min([view.x + view.width, *(bar.x for bar in bars if bar.alignment == "RIGHT")])
    top = min([view.y + view.height, *(bar.y for bar in bars if bar.alignment == "TOP" and bar.height > 1)])
    x, y = ((right - event.mouse_x) / preferences.system.ui_scale, (top - event.mouse_y) / preferences.system.ui_scale)
    ball = preferences.view.gizmo_size_navigate_v3d + _BUTTON_MARGIN
    is_on_ball = preferences.view.mini_axis_type == "GIZMO" and x < ball and y < ball
    is_on_button = x < _BUTTON_SIZE + _BUTTON_MARGIN and y < ball + _BUTTONS * _BUTTON_SIZE
    return min(x, y) >= 0 and (is_on_ball or (preferences.view.show_navigate_ui and is_on_button))


def selects_with_right(context: Context) -> bool:
    return getattr(context.window_manager.keyconfigs.active.preferences, "select_mouse", "") == "RIGHT"
