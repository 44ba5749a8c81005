"""What differs between the supported versions of Blender."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.types import Action, Depsgraph, FCurve, Mesh, Object

from ...core.matrices import mapped
from ...core.values import Matrix4, Points
from . import arrays

PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
"""What a file path property needs to take `//` without a warning."""


def depsgraph() -> Depsgraph:
    """The view layer's dependency graph, evaluated.

    Never pass on the one that `bpy.context` returns. In 4.2 and 4.3, once any script has read `context.tool_settings`,
    it names that scene as its owner even after the scene is freed, and `evaluated_get` crashes on looking at it.
    """
    bpy.context.evaluated_depsgraph_get()
    return bpy.context.view_layer.depsgraph


def fcurves(player: Any) -> list[FCurve]:
    """The F-Curves that animation data, or an NLA strip, plays."""
    return list(curves_of(player.action, slot_of(player))) if player and player.action else []


def slot_of(player: Any) -> str | None:
    """The name of the slot that it plays, from 4.4. It is empty before that, and None if it plays no slot."""
    if bpy.app.version < (4, 4):
        return ""
    return player.action_slot.identifier if player.action_slot else None


def object_slots_of(action: Any) -> list[str]:
    """The names of an action's slots that can animate an object."""
    if bpy.app.version < (4, 4):
        return [""] if action.id_root in ("OBJECT", "") else []
    return [slot.identifier for slot in action.slots if slot.target_id_type in ("OBJECT", "UNSPECIFIED")]


def last_slot_name(animation: Any) -> str:
    """The name that shows for the slot that it plays, or played last; empty before 4.4."""
    return str(getattr(animation, "last_slot_identifier", ""))[2:]


@dataclass(frozen=True)
class TweakStorage:
    """Stands for the main action while Tweak Mode has put it aside, with the properties of what plays an action."""

    animation: Any

    @property
    def id_data(self) -> Any:
        return self.animation.id_data

    @property
    def action(self) -> Any:
        return self.animation.action_tweak_storage

    @property
    def action_slot(self) -> Any:
        handle = self.animation.action_slot_handle_tweak_storage
        return next((slot for slot in self.action.slots if slot.handle == handle), None)


def curves_of(action: Any, slot: str | None) -> Any:
    """Blender's own list of the F-Curves in one slot of an action."""
    if bpy.app.version < (4, 4):
        return action.fcurves
    strips = [strip for layer in action.layers for strip in layer.strips if slot is not None]
    bag = strips[0].channelbag(action.slots[slot]) if strips else None
    return bag.fcurves if bag else ()


def new_fcurve(action: Any, slot: str, path: str, index: int, group: str) -> FCurve:
    """An empty F-Curve, in the group of that name."""
    holder = action if bpy.app.version < (4, 4) else action.layers[0].strips[0].channelbag(action.slots[slot])
    fcurve: FCurve = holder.fcurves.new(path, index=index)
    fcurve.group = holder.groups.get(group) or holder.groups.new(group)
    return fcurve


def plays_elsewhere(action: Any, slot: str, players: Collection[Any]) -> bool:
    """Whether anything but these players uses a slot of an action."""
    if bpy.app.version >= (4, 4) and len(action.slots) > 1:
        return not set(action.slots[slot].users()) <= {player.id_data for player in players}
    return bool(action.users - action.use_fake_user > len(players))


def play(player: Any, action: Action, slot: str) -> None:
    """Have animation data, or an NLA strip, play a slot of another action."""
    player.action = action
    if bpy.app.version >= (4, 4):
        player.action_slot = action.slots[slot]


def node_inputs(modifier: Any) -> Iterator[tuple[Any, str]]:
    """The inputs of a Geometry Nodes modifier: an owner, and a property name or a `["key"]`."""
    if hasattr(modifier, "properties"):
        inputs = getattr(modifier.properties, "inputs", None)
        for prop in inputs.bl_rna.properties if inputs else ():
            if hasattr(socket := getattr(inputs, prop.identifier), "value"):
                yield socket, "value"
    else:
        yield from ((modifier, f'["{key}"]') for key in list(modifier.keys()))


def node_input(modifier: Any, name: str) -> tuple[Any, str]:
    """The input that has this name in the node group, as `node_inputs` gives it."""
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def set_node_input(modifier: Any, name: str, value: Any) -> None:
    """Set that input, and have the object evaluated anew."""
    owner, path = node_input(modifier, name)
    if owner is modifier:
        modifier[path[2:-2]] = value
    else:
        owner.value = value
    modifier.id_data.update_tag()


def node_input_paths(modifier: Any) -> Iterator[tuple[Any, str]]:
    """Each input socket of a Geometry Nodes modifier that holds a value, and the path of that from its object."""
    for socket in modifier.node_group.interface.items_tree if modifier.node_group else ():
        if socket.item_type != "SOCKET" or socket.in_out != "INPUT":
            continue
        if not hasattr(modifier, "properties"):
            if socket.identifier in modifier:
                yield socket, f'{modifier.path_from_id()}["{socket.identifier}"]'
        elif hasattr(holder := getattr(modifier.properties.inputs, socket.identifier, None), "value"):
            yield socket, holder.path_from_id("value")


def modifiers(obj: Object) -> list[Any]:
    """The modifiers that show in the viewport or in a render. Before 4.3, Grease Pencil has a stack of its own."""
    stack = [*obj.modifiers, *getattr(obj, "grease_pencil_modifiers", ())]
    return [modifier for modifier in stack if modifier.show_viewport or modifier.show_render]


def has_encoded_normals(mesh: Mesh) -> bool:
    """Whether custom normals are stored relative to the faces. From 4.5 they may be plain vectors instead."""
    attribute = mesh.attributes.get("custom_normal") if bpy.app.version >= (4, 5) else None
    return mesh.has_custom_normals and not (attribute and attribute.data_type == "FLOAT_VECTOR")


def layer_space(obj: Object, layer: Any) -> Matrix4:
    """The matrix from a Grease Pencil layer's points to the world, from 4.3."""
    if not layer.parent:
        return arrays.to_array(obj.matrix_world @ layer.matrix_local)
    above = layer.parent.matrix_world
    if layer.parent.pose and layer.parent_bone in layer.parent.pose.bones:
        above = above @ layer.parent.pose.bones[layer.parent_bone].matrix
    return arrays.to_array(above @ layer.matrix_parent_inverse @ layer.matrix_local)


def stroke_points(shown: Any) -> Iterator[Points]:
    """The world positions of an evaluated Grease Pencil object's points on this frame."""
    for layer in shown.data.layers:
        if shown.type == "GPENCIL":
            for stroke in layer.active_frame.strokes if layer.active_frame else ():
                yield mapped(arrays.to_array(shown.matrix_world), arrays.read(stroke.points, "co", 3))
        elif (frame := layer.current_frame()) and frame.drawing:
            yield mapped(layer_space(shown, layer), arrays.positions(frame.drawing))


def protect_undo() -> None:
    """Call this before adding a data-block in Edit Mode.

    Before 5.0, undoing that goes back to the last step that stored the whole file, which loses what has been changed
    outside the edited data since. A data-block that comes and goes makes the next step store the whole file.
    """
    if bpy.app.version < (5, 0) and bpy.context.mode.startswith("EDIT") and bpy.context.screen:
        bpy.data.texts.remove(bpy.data.texts.new("Any Axis"))
        bpy.ops.ed.undo_push(message="Before Adding")
