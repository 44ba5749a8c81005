"""Which objects an object looks at, through constraints, modifiers and drivers."""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Any

from bpy.types import Collection, NodesModifier, Object

from . import compat

Slot = tuple[Any, str]
"""An owner, and the name of its property or a `["key"]`."""

DEFORMING_MOUNTS = ("ARMATURE", "LATTICE")
"""The ways to hang from a parent that deform."""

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


def has_drivers(obj: Object) -> bool:
    """Whether any work on an object, its data or its shape keys."""
    return any(map(drivers, (obj, obj.data, getattr(obj.data, "shape_keys", None))))


def constraints(owner: Any) -> list[Any]:
    """The working constraints of an object or a pose bone."""
    return [each for each in owner.constraints if each.enabled and each.influence > 0]


def _driver_slots(owner: Any) -> Iterator[Slot]:
    for curve in drivers(owner):
        yield from ((target, "id") for variable in curve.driver.variables for target in variable.targets)


def object_slots(owner: Any) -> Iterator[Slot]:
    """Where a constraint or a modifier points at objects or collections."""
    for part in (owner, *getattr(owner, "targets", ()), *getattr(owner, "projectors", ())):
        yield from _pointers(part)


def _constraint_slots(owner: Any) -> Iterator[Slot]:
    for constraint in constraints(owner):
        yield from object_slots(constraint)


def _shape_slots(obj: Object) -> Iterator[Slot]:
    for bone in obj.pose.bones if obj.pose else ():
        yield from _constraint_slots(bone)
    for modifier in compat.modifiers(obj):
        yield from object_slots(modifier)
        if modifier.type == "NODES":
            yield from compat.node_inputs(modifier)
    for node in nodes(obj):
        yield from _pointers(node)
        yield from ((socket, "default_value") for socket in node.inputs if socket.type in ("OBJECT", "COLLECTION"))
    for part in (obj.data, *getattr(obj.data, "layers", ())) if obj.data else ():
        yield from _pointers(part)
    for owner in (obj, obj.data, getattr(obj.data, "shape_keys", None)):
        yield from _driver_slots(owner)


def nodes(obj: Object) -> Iterator[Any]:
    """Every node of the object's Geometry Nodes, those inside groups too."""
    return nodes_in([each.node_group for each in obj.modifiers if isinstance(each, NodesModifier) and each.node_group])


def nodes_in(trees: list[Any]) -> Iterator[Any]:
    """Every node of some trees, and of the groups in them."""
    trees = list(trees)
    for tree in trees:
        for node in tree.nodes:
            yield node
            if (inner := getattr(node, "node_tree", None)) and inner not in trees:
                trees.append(inner)


def is_deformed_by_parent(obj: Object) -> bool:
    """Whether its parent acts on it as a Lattice, Armature or Curve modifier would."""
    return bool(obj.parent) and obj.parent_type in DEFORMING_MOUNTS


def shape_targets(obj: Object) -> set[Object]:
    """The other objects that can change this one's own shape."""
    deformer = {obj.parent} if is_deformed_by_parent(obj) else set()
    return (_objects_in(_shape_slots(obj)) | deformer) - {obj}


def targets(obj: Object) -> set[Object]:
    """The other objects that can change this one's shape or, by a constraint, its place."""
    return (shape_targets(obj) | _objects_in(_constraint_slots(obj))) - {obj}


def upstream(obj: Object) -> set[Object]:
    """The other objects that can change this one's place or shape: its parents and targets, and theirs."""
    return with_upstream([obj]) - {obj}


def with_upstream(objects: list[Object]) -> set[Object]:
    """These objects, and all that is upstream of any."""
    found, pending = set(objects), list(objects)
    for each in pending:
        fresh = (targets(each) | {each.parent}) - {None} - found
        found |= fresh
        pending += fresh
    return found


def downstream(candidates: list[Object], sources: Container[Object]) -> list[Object]:
    """Those of the candidates that have one of the sources upstream. Each object is read once."""
    readers: dict[Object, list[Object]] = defaultdict(list)
    pending, seen = list(candidates), set(candidates)
    for obj in pending:
        for read in (targets(obj) | {obj.parent}) - {None}:
            readers[read].append(obj)
            if read not in seen:
                seen.add(read)
                pending.append(read)
    reached = [obj for obj in readers if obj in sources]
    found: set[Object] = set()
    for obj in reached:
        fresh = set(readers.get(obj, ())) - found
        found |= fresh
        reached += fresh
    return [obj for obj in candidates if obj in found]


def _objects_in(slots: Iterator[Slot]) -> set[Object]:
    found: set[Object] = set()
    for owner, name in slots:
        value = owner.path_resolve(name)
        if isinstance(value, Object):
            found.add(value)
        elif isinstance(value, Collection):
            found.update(value.all_objects)
    return found


def shown_by(collection: Collection) -> set[Object]:
    """The objects that an instance of a collection shows, through the instances in it too."""
    collections, found = [collection], set()
    for each in collections:
        for obj in each.all_objects:
            found.add(obj)
            if obj.instance_collection and obj.is_instancer and obj.instance_collection not in collections:
                collections.append(obj.instance_collection)
    return found


def acts_as_parent(owner: Any) -> bool:
    """Whether a constraint of an object or a pose bone multiplies its matrix from the left, as a parent does."""
    return any(
        each.type in ("CHILD_OF", "ARMATURE", "FOLLOW_PATH")
        or (each.type == "COPY_TRANSFORMS" and each.mix_mode.startswith("BEFORE"))
        for each in constraints(owner)
    )
