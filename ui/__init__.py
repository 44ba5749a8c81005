"""Panels, menus and the viewport overlay. They draw, and change nothing."""

import bpy

from .panels import joint_panel, menus, reference_panel, tool_panels, transform_panel
from .viewport import ghost, overlay, tool

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [cls for module in (menus, reference_panel, transform_panel, joint_panel, tool_panels) for cls in module.CLASSES]
)


def register() -> None:
    _register_classes()
    for module in (menus, ghost, overlay, tool):
        module.register()


def unregister() -> None:
    for module in (tool, overlay, ghost, menus):
        module.unregister()
    _unregister_classes()
