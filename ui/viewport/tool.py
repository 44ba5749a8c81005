"""The Any Axis tool in the toolbar: a click picks, and Blender's own gizmos on the reference start the operators."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bl_ui.space_toolsystem_toolbar import VIEW3D_PT_tools_active
from bpy.types import Context, Gizmo, GizmoGroup, UILayout, WorkSpaceTool

from ...core import matrices
from ...operators.gestures import sight
from ...operators.gestures.measures import Lean
from ...scene.applying import edit, entrance
from ...scene.data import arrays
from ...scene.data.access import viewport_of
from ...scene.data.selection import has_animated_selection
from ...scene.settings import references
from ...scene.settings.store import settings_of
from .pen import Pen

_ICON = str(Path(__file__).with_name("tool_icon"))
_LEAN_STYLE = {"length": 0.7, "scale_basis": 0.6, "line_width": 2}
_tools: list[type] = []
_keys: list[tuple[Any, Any]] = []


class ANY_AXIS_GGT_handles(GizmoGroup):
    bl_label = "Any Axis Handles"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_wanted = sight.active_tool(context) == sight.TOOL and viewport_of(context).show_gizmo_tool
        return is_wanted and not entrance.why_not(context) and not references.problem(context)

    def _add(self, context: Context, kind: str, operator: str, given: dict[str, bool], **style: object) -> Gizmo:
        gizmo, colors = self.gizmos.new(kind), context.preferences.themes[0].user_interface
        look = {"color": colors.gizmo_primary, "alpha": 0.8, "color_highlight": colors.gizmo_hi, "alpha_highlight": 1}
        for name, value in (look | style).items():
            setattr(gizmo, name, value)
        properties = gizmo.target_set_operator(f"any_axis.{operator}")
        for name, value in given.items():
            setattr(properties, name, value)
        return gizmo

    def setup(self, context: Context) -> None:
        dragged = {"by_handle": True}
        self.leans = [
            self._add(context, "GIZMO_GT_arrow_3d", "shear", dragged | {"toward_y": toward_y}, **_LEAN_STYLE)
            for toward_y in (False, True)
        ]
        self.dial = self._add(context, "GIZMO_GT_dial_3d", "rotate", dragged, line_width=3)
        self.arrow = self._add(context, "GIZMO_GT_arrow_3d", "translate", dragged, line_width=2, length=1.1)
        self.stretch = self._add(
            context, "GIZMO_GT_arrow_3d", "scale", dragged, draw_style="BOX", length=1.7, draw_options=set()
        )
        button = {"icon": "MOD_MIRROR", "draw_options": {"BACKDROP", "OUTLINE"}, "scale_basis": 0.17}
        self.mirror = self._add(
            context,
            "GIZMO_GT_button_2d",
            "reflect",
            {},
            color=(0.1, 0.1, 0.1),
            color_highlight=(0.4, 0.4, 0.4),
            **button,
        )

    def draw_prepare(self, context: Context) -> None:
        if references.problem(context):
            return
        frame = references.current(context).reference.frame
        for gizmo in (self.dial, self.arrow, self.stretch):
            gizmo.matrix_basis = arrays.to_matrix(frame)
        # Down and to the left on the screen, outside the dial from every side.
        place = Pen.of(context).facing(frame[:3, 3], context.preferences.view.gizmo_size)
        for gizmo, order in zip(self.leans, ([1, 2, 0], [2, 0, 1])):  # An arrow points along its own Z.
            top = frame[:3, 3] + frame[:3, 2] * Lean.HEIGHT * matrices.even_scale(place)
            gizmo.matrix_basis = arrays.to_matrix(matrices.affine(frame[:3, order], top))
        self.mirror.matrix_basis = arrays.to_matrix(
            matrices.affine(offset=matrices.mapped(place, np.array([-1.0, -1, 0])))
        )


def _draw_settings(context: Context, layout: UILayout, _tool: WorkSpaceTool) -> None:
    """The same values as in the sidebar."""
    settings = settings_of(context.scene)
    if context.mode in ("OBJECT", "EDIT_MESH", "EDIT_ARMATURE"):
        layout.prop(settings, "copies")
    if context.mode == "EDIT_MESH" and settings.copies:
        layout.prop(settings, "weld")
    if context.mode == "OBJECT":
        layout.prop(settings, "method")
    if has_animated_selection(context):
        layout.prop(settings, "animation")


def _keymap() -> tuple[object, ...]:
    """A press on nothing passes through the first two, so that Blender deselects, or begins a box."""
    press, drag = {"type": "LEFTMOUSE", "value": "PRESS"}, {"type": "LEFTMOUSE", "value": "CLICK_DRAG"}
    return (
        ("any_axis.click_pick", press, {"properties": [("at_once", True)]}),
        ("any_axis.click_pick", press | {"shift": True}, {"properties": [("at_once", True)]}),
        ("view3d.select_box", drag, {"properties": [("mode", "SET")]}),
        ("view3d.select_box", drag | {"shift": True}, {"properties": [("mode", "ADD")]}),
        ("view3d.select_box", drag | {"ctrl": True}, {"properties": [("mode", "SUB")]}),
        ("any_axis.hover", {"type": "MOUSEMOVE", "value": "ANY"}, None),
    )


def _tool(mode: str) -> type:
    """Blender wants a class for each mode."""
    return type(
        f"AnyAxisTool_{mode}",
        (WorkSpaceTool,),
        {
            "bl_space_type": "VIEW_3D",
            "bl_context_mode": mode,
            "bl_idname": sight.TOOL,
            "bl_label": "Any Axis",
            "bl_description": "Click an edge, a rim or a face, then drag a handle to rotate, slide, stretch or shear",
            "bl_icon": _ICON,
            "draw_settings": staticmethod(_draw_settings),
            "bl_keymap": _keymap(),
        },
    )


def register() -> None:
    bpy.utils.register_class(ANY_AXIS_GGT_handles)
    toolbars: Any = VIEW3D_PT_tools_active
    if keyconfig := bpy.context.window_manager.keyconfigs.addon:
        keymap = keyconfig.keymaps.new("3D View", space_type="VIEW_3D")
        _keys.append((keymap, keymap.keymap_items.new("any_axis.hover_through", "MOUSEMOVE", "ANY", any=True)))
    _tools.extend(_tool(mode) for mode in ("OBJECT", *edit.MODES) if mode in dict(toolbars.tools_all()))
    for tool in _tools:
        bpy.utils.register_tool(tool, separator=True)


def unregister() -> None:
    while _keys:
        keymap, item = _keys.pop()
        keymap.keymap_items.remove(item)
    while _tools:
        bpy.utils.unregister_tool(_tools.pop())
    bpy.utils.unregister_class(ANY_AXIS_GGT_handles)
