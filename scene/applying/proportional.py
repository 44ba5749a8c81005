"""Blender's Proportional Editing, which no matrix can honor."""

from bpy.types import Context

from ..data.selection import edited_objects, is_wholly_selected
from .journal import Journal


def warn_if_on(context: Context, journal: Journal) -> None:
    """Say that it is ignored, where Blender's own transforms would use it."""
    tools = context.scene.tool_settings
    if context.mode == "OBJECT":
        is_ignored = tools.use_proportional_edit_objects
    elif context.mode in ("POSE", "EDIT_ARMATURE"):
        is_ignored = False
    else:
        is_ignored = tools.use_proportional_edit and not all(map(is_wholly_selected, edited_objects(context)))
    if is_ignored:
        journal.warn("Proportional Editing is on, but Any Axis moves only the selection. Press O to turn it off")
