"""What the user has before their eyes: the tab, the tool, and the parts of the window that are Blender's."""

from typing import Any

import bpy
from bpy.types import Area, Context, Event, Region
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ..core import matrices
from ..core.values import Vector3
from ..scene.data import arrays
from ..scene.data.access import viewport_of
from ..scene.data.joints import Joint, active_joint
from ..scene.settings import mate_job, preferences
from ..scene.settings.references import stored_in

TOOL, MATE_TOOL, MEASURE_TOOL = TOOLS = ("any_axis.tool", "any_axis.mate_tool", "any_axis.measure_tool")
_BUTTONS, _BUTTON_SIZE, _BUTTON_MARGIN = 5, 30, 10
"""Under the navigation gizmo: how many buttons there may be, and their size and margin in pixels."""
LEAN_HEIGHT = 1.4
"""How far up the axis the handles that shear stand, in the units of a gizmo."""


def has_window(context: Context) -> bool:
    """Whether there is a user to ask."""
    return not bpy.app.background and context.window is not None


def in_viewport(context: Context) -> bool:
    """Whether there is a 3D Viewport, and a mouse to use in it."""
    return has_window(context) and context.area is not None and context.area.type == "VIEW_3D"


def contains(rectangle: Area | Region, event: Event) -> bool:
    """Whether the mouse is over it."""
    return 0 <= event.mouse_x - rectangle.x < rectangle.width and 0 <= event.mouse_y - rectangle.y < rectangle.height


def viewport_under(context: Context, event: Event) -> Area | None:
    return next((area for area in context.screen.areas if area.type == "VIEW_3D" and contains(area, event)), None)


def view_under(context: Context, event: Event) -> Region:
    """The viewport's main region; in Quad View, the one with the mouse in it."""
    views = [region for region in context.area.regions if region.type == "WINDOW"]
    return next((region for region in views if contains(region, event)), views[-1])


def is_in_view(context: Context, point: Vector3) -> bool:
    """Whether a point is within the region that is being drawn."""
    view = context.region
    place = location_3d_to_region_2d(view, context.region_data, point.tolist())
    return place is not None and 0 <= place.x < view.width and 0 <= place.y < view.height


def tab_is_open(context: Context) -> bool:
    return viewport_of(context).show_region_ui and any(
        region.type == "UI" and region.active_panel_category == preferences.tab() for region in context.area.regions
    )


def active_tool(context: Context) -> str:
    """The identifier of the viewport's tool."""
    tool = context.workspace.tools.from_space_view3d_mode(context.mode)
    return tool.idname if tool else ""


def joint_in_hand(context: Context) -> Joint | None:
    """The joint that the tool shows: the selected part's, unless an axis is picked or a mate is under way."""
    joint, tool = active_joint(context), active_tool(context)
    if not joint or tool not in (TOOL, MATE_TOOL) or not context.view_layer.objects.active.select_get():
        return None
    is_busy = stored_in(context.scene).is_set if tool == TOOL else mate_job.current(context)
    return None if is_busy or matrices.is_flat(arrays.to_array(joint.empty.matrix_world)) else joint


def is_from_button(context: Context) -> bool:
    """Whether the sidebar or the tool's header calls an operator. Menus, F3 and keys call it in the main region."""
    return context.region is not None and context.region.type in ("UI", "TOOL_HEADER")


def is_on_interface(context: Context, event: Event) -> bool:
    """Whether the mouse is on a bar, another editor or the navigation gizmo, rather than on the scene."""
    is_on_bar = any(contains(bar, event) for bar in _bars(context))
    return is_on_bar or not contains(view_under(context, event), event) or is_on_navigation(context, event)


def _bars(context: Context) -> list[Region]:
    return [region for region in context.area.regions if region.type != "WINDOW" and region.width > 1]


def is_on_navigation(context: Context, event: Event) -> bool:
    """That gizmo stands in the top right corner of what the bars leave of the view. Blender does not tell where."""
    view, bars = view_under(context, event), _bars(context)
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


def is_blenders_key(context: Context, event: Event) -> bool:
    """Whether the keymap in use has a command of its own for this bare key in Object Mode."""
    keymap: Any = context.window_manager.keyconfigs.active.keymaps.get("Object Mode")
    items = keymap.keymap_items if keymap else ()
    return any(item.active and item.type == event.type and not (item.ctrl or item.shift or item.alt) for item in items)
