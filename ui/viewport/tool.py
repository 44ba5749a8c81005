"""The Any Axis tool in the toolbar: a click picks, and Blender's own gizmos on the reference start the operators."""

from typing import Any

import bpy
import numpy as np
from bl_ui.space_toolsystem_toolbar import VIEW3D_PT_tools_active
from bpy.types import Context, GizmoGroup, WorkSpaceTool

from ...core import matrices
from ...scene.applying import edit, entrance
from ...scene.data import arrays
from ...scene.settings import references
from .pen import Pen

_TOOL = "any_axis.tool"
_tools: list[type] = []


def is_active(context: Context) -> bool:
    """Whether it is the viewport's tool."""
    tool = context.workspace.tools.from_space_view3d_mode(context.mode)
    return tool is not None and tool.idname == _TOOL


class ANY_AXIS_GGT_handles(GizmoGroup):
    bl_label = "Any Axis Handles"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not entrance.why_not(context) and not references.problem(context)

    def _add(self, context: Context, kind: str, operator: str, **style: Any) -> Any:
        gizmo, colors = self.gizmos.new(kind), context.preferences.themes[0].user_interface
        look = {"color": colors.gizmo_primary, "alpha": 0.8, "color_highlight": colors.gizmo_hi, "alpha_highlight": 1}
        for name, value in (look | style).items():
            setattr(gizmo, name, value)
        properties = gizmo.target_set_operator(f"any_axis.{operator}")
        if hasattr(properties, "by_handle"):
            properties.by_handle = True
        return gizmo

    def setup(self, context: Context) -> None:
        self.dial = self._add(context, "GIZMO_GT_dial_3d", "rotate", line_width=3)
        self.arrow = self._add(context, "GIZMO_GT_arrow_3d", "translate", line_width=2, length=1.1)
        self.stretch = self._add(
            context, "GIZMO_GT_arrow_3d", "scale", draw_style="BOX", length=1.7, draw_options=set()
        )
        button = {"icon": "MOD_MIRROR", "draw_options": {"BACKDROP", "OUTLINE"}, "scale_basis": 0.17}
        self.mirror = self._add(
            context, "GIZMO_GT_button_2d", "reflect", color=(0.1, 0.1, 0.1), color_highlight=(0.4, 0.4, 0.4), **button
        )

    def draw_prepare(self, context: Context) -> None:
        if references.problem(context):
            return
        frame = references.current(context).reference.frame
        for gizmo in (self.dial, self.arrow, self.stretch):
            gizmo.matrix_basis = arrays.to_matrix(frame)
        # Down and to the left on the screen, outside the dial from every side.
        place = Pen.of(context).facing(frame[:3, 3], context.preferences.view.gizmo_size)
        self.mirror.matrix_basis = arrays.to_matrix(
            matrices.affine(offset=matrices.mapped(place, np.array([-1.0, -1, 0])))
        )


def _tool(mode: str) -> type:
    """Blender wants a class for each mode."""
    return type(
        f"AnyAxisTool_{mode}",
        (WorkSpaceTool,),
        {
            "bl_space_type": "VIEW_3D",
            "bl_context_mode": mode,
            "bl_idname": _TOOL,
            "bl_label": "Any Axis",
            "bl_description": "Click an edge, a rim or a face, then drag the handles to rotate, slide or stretch",
            "bl_icon": "ops.pose.breakdowner",
            "bl_widget": ANY_AXIS_GGT_handles.__name__,
            "bl_keymap": (
                ("any_axis.click_pick", {"type": "LEFTMOUSE", "value": "PRESS"}, {"properties": [("at_once", True)]}),
                (
                    "any_axis.click_pick",
                    {"type": "LEFTMOUSE", "value": "PRESS", "shift": True},
                    {"properties": [("at_once", True)]},
                ),
                ("any_axis.hover", {"type": "MOUSEMOVE", "value": "ANY"}, None),
            ),
        },
    )


def register() -> None:
    bpy.utils.register_class(ANY_AXIS_GGT_handles)
    toolbars: Any = VIEW3D_PT_tools_active
    _tools.extend(_tool(mode) for mode in ("OBJECT", *edit.MODES) if mode in dict(toolbars.tools_all()))
    for tool in _tools:
        bpy.utils.register_tool(tool, separator=True)


def unregister() -> None:
    while _tools:
        bpy.utils.unregister_tool(_tools.pop())
    bpy.utils.unregister_class(ANY_AXIS_GGT_handles)
