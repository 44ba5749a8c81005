"""The sidebar's panels in their order, on the tab that the preferences name."""

import bpy

from ...scene.settings import preferences
from . import interference_panel, joint_panel, place_panels, reference_panel, transform_panel

_PANELS = [
    cls
    for module in (reference_panel, transform_panel, place_panels, interference_panel, joint_panel)
    for cls in module.CLASSES
]
_register_classes, unregister = bpy.utils.register_classes_factory(_PANELS)


def register() -> None:
    for panel in _PANELS:
        panel.bl_category = preferences.tab()
    _register_classes()
