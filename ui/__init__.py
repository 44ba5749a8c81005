"""Panels, menus and the viewport overlay. They draw, and change nothing."""

from . import shortcuts
from .panels import menus, preferences_panel, sidebar
from .viewport import ghost, overlay, tool

_MODULES = (preferences_panel, menus, sidebar, ghost, overlay, tool, shortcuts)


def register() -> None:
    for module in _MODULES:
        module.register()


def unregister() -> None:
    for module in reversed(_MODULES):
        module.unregister()
