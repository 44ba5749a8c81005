"""The add-on's page in Blender's Preferences."""

from typing import Any

import bpy
from bpy.props import FloatProperty, StringProperty
from bpy.types import AddonPreferences, Context

from ...operators import fields
from ...scene.settings import preferences
from .. import shortcuts
from . import sidebar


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
        keymap: Any = context.window_manager.keyconfigs.user.keymaps.get(shortcuts.KEYMAP)
        for item in keymap.keymap_items if keymap else ():
            if getattr(item.properties, "name", "") == shortcuts.PIE:
                layout.prop(item, "active", text="Pie Menu", toggle=0)
                row = layout.row()
                row.active = item.active
                row.prop(item, "type", text="Shortcut", full_event=True)
        layout.prop(self, "handle_size")
        layout.prop(self, "tab")


register, unregister = bpy.utils.register_classes_factory([AnyAxisPreferences])
