"""Left and right in names, as users write them."""

import re
from typing import Any

import bpy

_SIDE = re.compile(
    r"(?:Left|Right)(?![a-z])|(?<![A-Za-z])(?:left|right|LEFT|RIGHT)(?![a-z])|(?<=[\s._:-])[LRlr](?=[\s._-])"
)
_PAIRS = (("Left", "Right"), ("left", "right"), ("LEFT", "RIGHT"), ("L", "R"), ("l", "r"))
_OTHER = {one: other for pair in _PAIRS for one, other in (pair, pair[::-1])}


def flip_name(name: str) -> str:
    """Blender knows a side at either end of a name. This knows one within it too, as in `mixamorig:LeftArm`."""
    flipped: str = bpy.utils.flip_name(name)
    return flipped if flipped != name else _SIDE.sub(lambda side: _OTHER[side[0]], name, count=1)


def set_names(names: dict[Any, str]) -> None:
    """Rename objects, bones or groups in two steps, so that two can swap their names."""
    changed = {each: name for each, name in names.items() if each.name != name}
    for each in changed:
        each.name = "Any Axis"
    for each, name in changed.items():
        each.name = name
