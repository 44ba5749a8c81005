"""The add-on's keys in the 3D Viewport, beside those of its tools."""

from typing import Any

import bpy

PIE, KEYMAP = "ANY_AXIS_MT_pie", "3D View"
_added: list[tuple[Any, Any]] = []


def register() -> None:
    # Without a window there is no mouse, and a keymap would keep the bpy wheel from shutting down.
    if bpy.app.background or not (keyconfig := bpy.context.window_manager.keyconfigs.addon):
        return
    keymap = keyconfig.keymaps.new(KEYMAP, space_type="VIEW_3D")
    pie: Any = keymap.keymap_items.new("wm.call_menu_pie", "X", "PRESS", shift=True, alt=True)
    pie.properties.name = PIE
    hover = keymap.keymap_items.new("any_axis.hover_through", "MOUSEMOVE", "ANY", any=True)
    _added.extend([(keymap, pie), (keymap, hover)])


def unregister() -> None:
    while _added:
        keymap, item = _added.pop()
        keymap.keymap_items.remove(item)
