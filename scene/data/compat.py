"""What differs between the supported versions of Blender."""

from collections.abc import Iterator
from typing import Any

import bpy

PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
"""What a file path property needs to take `//` without a warning."""


def fcurves(owner: Any) -> list[Any]:
    """The F-Curves of the action that is assigned to a data-block."""
    animation = owner.animation_data
    if not animation or not animation.action:
        return []
    if bpy.app.version < (4, 4):
        return list(animation.action.fcurves)
    strips = [strip for layer in animation.action.layers for strip in layer.strips if animation.action_slot]
    return [curve for strip in strips if (bag := strip.channelbag(animation.action_slot)) for curve in bag.fcurves]


def share_action(source: Any, other: Any) -> None:
    """Animate `other` with the very F-Curves of `source`."""
    other.animation_data_create().action = source.animation_data.action
    if bpy.app.version >= (4, 4):
        other.animation_data.action_slot = source.animation_data.action_slot


def node_inputs(modifier: Any) -> Iterator[tuple[Any, str]]:
    """The inputs of a Geometry Nodes modifier: an owner, and a property name or a `["key"]`."""
    if hasattr(modifier, "properties"):
        inputs = getattr(modifier.properties, "inputs", None)
        for prop in inputs.bl_rna.properties if inputs else ():
            if hasattr(socket := getattr(inputs, prop.identifier), "value"):
                yield socket, "value"
    else:
        yield from ((modifier, f'["{key}"]') for key in list(modifier.keys()))


def normal_vectors(mesh: Any) -> Any:
    """The attribute that holds a mesh's custom normals as plain vectors; None if they are encoded, or absent."""
    attribute = mesh.attributes.get("custom_normal") if bpy.app.version >= (4, 5) else None
    return attribute if attribute and attribute.data_type == "FLOAT_VECTOR" else None
