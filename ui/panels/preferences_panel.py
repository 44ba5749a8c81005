"""The add-on's page in Blender's Preferences, and the shortcut of its pie."""

from typing import Any

import bpy
from bpy.props import FloatProperty, StringProperty
from bpy.types import AddonPreferences, Context

from ...operators import fields
from ...scene.settings import preferences
from . import sidebar

_PIE, _KEYMAP = "ANY_AXIS_MT_pie", "3D View"
_keys: list[tuple[Any, Any]] = []


def _move_tab(_preferences: AddonPreferences, _context: Context) -> None:
    sidebar.unregister()
    sidebar.register()


class AnyAxisPreferences(AddonPreferences):
    bl_idname = preferences.PACKAGE

    tab: StringProperty(
        name="Sidebar Tab",
        description="The tab that the panels are on",
        default=preferences.DEFAULT_TAB,
        update=_move_tab,
    )
    handle_size: FloatProperty(
        name="Handle Size", description="A multiple of the size of Blender's gizmos", default=1, min=0.3, max=3
    )

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        keymap: Any = context.window_manager.keyconfigs.user.keymaps.get(_KEYMAP)
        for item in keymap.keymap_items if keymap else ():
            if getattr(item.properties, "name", "") == _PIE:
                row = layout.row(heading="Pie Menu")
                row.prop(item, "active", text="")
                row.prop(item, "type", text="", full_event=True)
        layout.prop(self, "handle_size")
        layout.prop(self, "tab")


def register() -> None:
    bpy.utils.register_class(AnyAxisPreferences)
    if not bpy.app.background and (keyconfig := bpy.context.window_manager.keyconfigs.addon):
        keymap = keyconfig.keymaps.new(_KEYMAP, space_type="VIEW_3D")
        item: Any = keymap.keymap_items.new("wm.call_menu_pie", "X", "PRESS", shift=True, alt=True)
        item.properties.name = _PIE
        _keys.append((keymap, item))


def unregister() -> None:
    while _keys:
        keymap, item = _keys.pop()
        keymap.keymap_items.remove(item)
    bpy.utils.unregister_class(AnyAxisPreferences)
