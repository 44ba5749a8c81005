"""Which objects an object looks at, through constraints, modifiers and drivers."""

from collections.abc import Iterator
from typing import Any

import bpy
from bpy.types import Object

from . import compat

Slot = tuple[Any, str]
"""An owner, and the name of its property or a `["key"]`."""

_pointer_names: dict[str, list[str]] = {}


def _pointers(owner: Any) -> Iterator[Slot]:
    kind = owner.bl_rna.identifier
    if kind not in _pointer_names:
        _pointer_names[kind] = [
            prop.identifier
            for prop in owner.bl_rna.properties
            if prop.type == "POINTER"
            and not prop.is_readonly
            and prop.fixed_type.identifier in ("Object", "Collection")
        ]
    return ((owner, name) for name in _pointer_names[kind])


def drivers(owner: Any) -> list[Any]:
    """The working drivers of a data-block."""
    animation = getattr(owner, "animation_data", None)
    return [curve for curve in animation.drivers if not curve.mute] if animation else []


def constraints(owner: Any) -> list[Any]:
    """The working constraints of an object or a pose bone."""
    return [each for each in owner.constraints if each.enabled and each.influence > 0]


def _driver_slots(owner: Any) -> Iterator[Slot]:
    for curve in drivers(owner):
        yield from ((target, "id") for variable in curve.driver.variables for target in variable.targets)


def object_slots(obj: Object) -> Iterator[Slot]:
    """Where the object itself, its parent aside, may point at others."""
    for owner in (obj, *(obj.pose.bones if obj.pose else ())):
        for constraint in owner.constraints:
            for part in (constraint, *getattr(constraint, "targets", ())):
                yield from _pointers(part)
    for modifier in obj.modifiers:
        for part in (modifier, *getattr(modifier, "projectors", ())):
            yield from _pointers(part)
        if modifier.type == "NODES":
            yield from compat.node_inputs(modifier)
    yield from _driver_slots(obj)


def data_slots(data: Any) -> Iterator[Slot]:
    """Where an object's data may point at objects."""
    yield from _pointers(data)
    yield from _driver_slots(data)
    yield from _driver_slots(getattr(data, "shape_keys", None))


def nodes(obj: Object) -> Iterator[Any]:
    """Every node of the object's Geometry Nodes, those inside groups too."""
    trees = [modifier.node_group for modifier in obj.modifiers if modifier.type == "NODES" and modifier.node_group]
    for tree in trees:
        for node in tree.nodes:
            yield node
            if (inner := getattr(node, "node_tree", None)) and inner not in trees:
                trees.append(inner)


def targets(obj: Object) -> set[Object]:
    """The other objects that can change where this one's points are, its parent aside."""
    slots = [*object_slots(obj), *(data_slots(obj.data) if obj.data else ())]
    for node in nodes(obj):
        slots += _pointers(node)
        slots += [(socket, "default_value") for socket in node.inputs if socket.type in ("OBJECT", "COLLECTION")]
    found: set[Object] = set()
    for owner, name in slots:
        value = owner.path_resolve(name)
        if isinstance(value, Object):
            found.add(value)
        elif isinstance(value, bpy.types.Collection):
            found.update(value.all_objects)
    return found - {obj}


def repoint(slots: Iterator[Slot], replacements: dict[Object, Object]) -> None:
    """Make the slots that point at an object point at its replacement."""
    for owner, name in list(slots):
        old = owner.path_resolve(name)
        if not isinstance(old, Object) or old not in replacements:
            continue
        if name.startswith("["):
            owner[name[2:-2]] = replacements[old]
        elif isinstance(owner, bpy.types.HookModifier):  # A hook forgets its rest position with its object.
            rest = owner.matrix_inverse.copy()
            owner.object, owner.matrix_inverse = replacements[old], rest
        else:
            setattr(owner, name, replacements[old])
