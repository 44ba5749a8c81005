"""Auto Keying, under the same preferences as Blender's own transforms."""

from typing import Any

import bpy
import numpy as np

from ...core.channels import Channels
from ...core.values import Array
from ..data.channels import properties
from .journal import Journal


def key(items: list[Any], channels: Channels, changed: Array, journal: Journal) -> None:
    """Key the channels of objects or pose bones."""
    preferences, tools = bpy.context.preferences.edit, bpy.context.scene.tool_settings
    wishes = {
        "INSERTKEY_AVAILABLE": preferences.use_keyframe_insert_available,
        "INSERTKEY_REPLACE": tools.auto_keying_mode == "REPLACE_KEYS",
        "INSERTKEY_CYCLE_AWARE": tools.use_keyframe_cycle_aware,
    }
    options = {flag for flag, wanted in wishes.items() if wanted}
    for at, item in enumerate(journal.each(items)):
        group = item.name if isinstance(item, bpy.types.PoseBone) else "Object Transforms"
        for name, columns in properties(channels.modes[at]):
            if preferences.use_auto_keyframe_insert_needed and not changed[at, columns].any():
                continue
            for index in np.flatnonzero(~channels.held[at, columns]).tolist():
                try:
                    item.keyframe_insert(name, index=index, group=group, options=options, keytype=tools.keyframe_type)
                except RuntimeError:
                    journal.note("Auto Keying could not key every channel of {}", item.name)
