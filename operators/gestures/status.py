"""The viewport's header and the status bar, while a gesture has them."""

from typing import Any

import bpy
from bpy.types import Context

Hint = tuple[str, str]
"""An icon of a key or a mouse button, and what it does."""


def show(context: Context, header: str, hints: list[Hint]) -> None:
    """Say what is going on in the header of this viewport alone, and what the keys do in the status bar."""

    def draw(bar: Any, _context: Context) -> None:
        for icon, text in hints:
            bar.layout.label(text=text, icon=icon)

    for area in context.screen.areas:
        if area.type == "VIEW_3D":
            area.header_text_set(header if area == context.area else None)
            area.tag_redraw()
    context.workspace.status_text_set(draw)


def clear() -> None:
    """Give back the cursor, the status bar and the headers."""
    for window in bpy.context.window_manager.windows:
        window.cursor_modal_restore()
        with bpy.context.temp_override(window=window):
            window.workspace.status_text_set(None)
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.header_text_set(None)
                area.tag_redraw()
