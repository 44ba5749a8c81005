"""The add-on's preferences, for whatever needs them. `ui` declares them."""

from typing import Any

import bpy

PACKAGE = __name__.removesuffix(".scene.settings.preferences")
DEFAULT_TAB = "Any Axis"


def _stored() -> Any:
    """None where the add-on was registered by a script, and so has no entry."""
    addon: Any = bpy.context.preferences.addons.get(PACKAGE)
    return addon and addon.preferences


def tab() -> str:
    """The name of the sidebar's tab."""
    return str(getattr(_stored(), "tab", "")).strip() or DEFAULT_TAB


def handle_size() -> float:
    """A multiple of the size of Blender's own gizmos."""
    return float(getattr(_stored(), "handle_size", 1.0))
