"""The toolbar's group of three tools: Any Axis, Mate and Measure."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy
from bl_ui.space_toolsystem_toolbar import VIEW3D_PT_tools_active
from bpy.types import Context, UILayout, WorkSpaceTool

from ...operators import live, sight, through_joints
from ...scene.applying import edit
from ...scene.data.selection import has_animated_selection
from ...scene.settings.store import settings_of
from . import handles

_PRESS, _DRAG = {"type": "LEFTMOUSE", "value": "PRESS"}, {"type": "LEFTMOUSE", "value": "CLICK_DRAG"}
_AT_ONCE = {"properties": [("at_once", True)]}
_COMMON_KEYS = (
    ("view3d.select_box", _DRAG, {"properties": [("mode", "SET")]}),
    ("view3d.select_box", _DRAG | {"shift": True}, {"properties": [("mode", "ADD")]}),
    ("view3d.select_box", _DRAG | {"ctrl": True}, {"properties": [("mode", "SUB")]}),
    ("any_axis.hover", {"type": "MOUSEMOVE", "value": "ANY"}, None),
)
"""A press on nothing passes through a tool's own keys, so that Blender deselects, or begins a box."""
_tools: list[type] = []


def _draw_placing(context: Context, layout: UILayout, _tool: WorkSpaceTool) -> None:
    """The same values as in the sidebar."""
    settings = settings_of(context.scene)
    if context.mode == "OBJECT":
        layout.prop(settings, "method")
    if has_animated_selection(context):
        layout.prop(settings, "animation")


def _draw_dragging(context: Context, layout: UILayout, tool: WorkSpaceTool) -> None:
    if context.mode in ("OBJECT", "EDIT_MESH"):
        layout.prop(settings_of(context.scene), "stop_at_contact")
    _draw_placing(context, layout, tool)
    if context.mode == "OBJECT" and settings_of(context.scene).reference.is_set:
        layout.operator_context = "INVOKE_DEFAULT"
        layout.operator(
            "any_axis.close_loop" if through_joints.closes_a_loop(context) else "any_axis.make_joint", icon="CON_PIVOT"
        )
        if settings_of(context.scene).reference.shape in ("CIRCLE", "OTHER"):
            layout.operator("any_axis.replicate", icon="DUPLICATE")


def _draw_mate_settings(context: Context, layout: UILayout, tool: WorkSpaceTool) -> None:
    if context.mode == "OBJECT":
        layout.prop(tool.operator_properties("any_axis.mate"), "attach")
    _draw_dragging(context, layout, tool)


def _draw_axis_settings(context: Context, layout: UILayout, tool: WorkSpaceTool) -> None:
    if copies := live.in_hand(context):
        live.draw_inputs(layout, context, copies)
        return
    settings = settings_of(context.scene)
    if context.mode != "POSE":
        row = layout.row(align=True)
        row.prop(settings, "show_stretch", toggle=True)
        row.prop(settings, "show_shear", toggle=True)
    if context.mode in ("OBJECT", "EDIT_MESH", "EDIT_ARMATURE"):
        layout.prop(settings, "copies")
    if context.mode == "OBJECT" and settings.copies:
        layout.prop(settings, "live")
    if context.mode == "EDIT_MESH" and settings.copies:
        layout.prop(settings, "weld")
    _draw_dragging(context, layout, tool)


def _key(operator: str, key: str) -> object:
    return f"any_axis.{operator}", {"type": key, "value": "PRESS"}, None


_PICK_KEY = ("any_axis.click_pick", {"type": "P", "value": "PRESS"}, {"properties": [("by_key", True)]})
_AFTER_A_PICK = (_key("make_joint", "J"), _key("replicate", "L"), _key("key_joint", "I"))
"""For a part without a joint, I is still Blender's."""


def _icon(name: str) -> str:
    return str(Path(__file__).with_name(name))


@dataclass(frozen=True)
class _Tool:
    idname: str
    label: str
    description: str
    icon: str
    draw_settings: Callable[[Context, UILayout, WorkSpaceTool], None]
    keys: tuple[object, ...]
    object_keys: tuple[object, ...] = ()
    """For Object Mode, where Blender has no use for them."""

    def in_mode(self, mode: str) -> type:
        """Blender wants a class for each mode."""
        values = {f"bl_{name}": getattr(self, name) for name in ("idname", "label", "description", "icon")}
        keys = (*self.keys, *(self.object_keys if mode == "OBJECT" else ()), *_COMMON_KEYS)
        values |= {"bl_space_type": "VIEW_3D", "bl_context_mode": mode, "bl_keymap": keys}
        return type(
            f"{self.idname}_{mode}", (WorkSpaceTool,), values | {"draw_settings": staticmethod(self.draw_settings)}
        )


_TOOLS = (
    _Tool(
        sight.TOOL,
        "Any Axis",
        "Click an edge, a rim or a face, then drag a handle to rotate, move or mirror",
        _icon("tool_icon"),
        _draw_axis_settings,
        tuple(("any_axis.click_pick", _PRESS | held, _AT_ONCE) for held in ({}, {"shift": True})),
        (("any_axis.click_pick", _PRESS | {"ctrl": True}, _AT_ONCE), _PICK_KEY, *_AFTER_A_PICK),
    ),
    _Tool(
        sight.MATE_TOOL,
        "Mate",
        "Click a feature of a part, and then the one that it goes on",
        _icon("mate_icon"),
        _draw_mate_settings,
        (
            *(("any_axis.mate", _PRESS | held, _AT_ONCE) for held in ({}, {"shift": True})),
            *(_key("end_mate", key) for key in ("RET", "NUMPAD_ENTER", "ESC")),
        ),
        _AFTER_A_PICK,
    ),
    _Tool(
        sight.MEASURE_TOOL,
        "Measure Features",
        "Click one feature or two to read a size, a distance or an angle, and type a value to make it true",
        _icon("measure_icon"),
        _draw_placing,
        (("any_axis.measure", _PRESS, _AT_ONCE),),
    ),
)
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(handles.CLASSES)


def register() -> None:
    _register_classes()
    toolbars: Any = VIEW3D_PT_tools_active
    for mode in (each for each in ("OBJECT", *edit.MODES) if each in dict(toolbars.tools_all())):
        for before, tool in zip((None, *_TOOLS), _TOOLS):
            _tools.append(tool.in_mode(mode))
            place: Any = {"after": {before.idname}} if before else {"separator": True, "group": True}
            bpy.utils.register_tool(_tools[-1], **place)


def unregister() -> None:
    while _tools:
        bpy.utils.unregister_tool(_tools.pop())
    _unregister_classes()
