"""How a file stores live copies, and how they are recognized."""

from typing import Any

from bpy.types import MirrorModifier, NodesModifier, Object

from . import compat

GROUP_MARK = "any_axis_copies"
"""The custom property that marks the node group in saved files. Its value is the format's version."""
VERSION = 1
INPUTS = ("Axis", "Copies", "Fill", "Angle", "Slide", "Offset", "Weld", "Distance")


def is_group(tree: Any) -> bool:
    """Whether a node group is that of live copies, and still has its inputs."""
    if not tree or tree.get(GROUP_MARK) != VERSION:
        return False
    return all(name in tree.interface.items_tree for name in INPUTS)


def modifiers(obj: Object) -> list[NodesModifier]:
    """The object's live copies, in the order of its stack."""
    return [each for each in obj.modifiers if isinstance(each, NodesModifier) and is_group(each.node_group)]


def value(modifier: NodesModifier, name: str) -> Any:
    """What one of the `INPUTS` is set to."""
    owner, path = compat.node_input(modifier, name)
    return owner.path_resolve(path)


def own_empties(obj: Object) -> list[Object]:
    """The children of an object that are the axes of its live copies, or the planes of its mirrors."""
    axes = [value(each, "Axis") for each in modifiers(obj)]
    planes = [each.mirror_object for each in obj.modifiers if isinstance(each, MirrorModifier)]
    return [each for each in dict.fromkeys(axes + planes) if each and each.type == "EMPTY" and each.parent == obj]
