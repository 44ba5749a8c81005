"""Who hangs from whom, read once for the whole file, and the order in which objects can be placed."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from . import arrays, links
from .arrays import Array
from .channels import Batch


class Hierarchy:
    """The file's parents and children. `Object.children` and `users_collection` scan the file at each call."""

    def __init__(self) -> None:
        self.children: dict[Object, list[Object]] = defaultdict(list)
        for obj in bpy.data.objects:
            if parent := obj.parent:
                self.children[parent].append(obj)

    @cached_property
    def collections(self) -> dict[Object, list[Any]]:
        """The editable collections that each object is in."""
        found = defaultdict(list)
        for collection in (*bpy.data.collections, *(scene.collection for scene in bpy.data.scenes)):
            if not collection.library and not collection.override_library:
                for obj in collection.objects:
                    found[obj].append(collection)
        return found

    def link_beside(self, new: Object, neighbor: Object) -> None:
        """Put a new object in the collections of another."""
        for collection in self.collections.get(neighbor) or [bpy.context.scene.collection]:
            collection.objects.link(new)

    def with_descendants(self, objects: list[Object]) -> list[Object]:
        """These objects and all below them, each once."""
        found, seen = list(objects), set(objects)
        for obj in found:
            fresh = [child for child in self.children.get(obj, ()) if child not in seen]
            found += fresh
            seen.update(fresh)
        return found


def batch_of(objects: list[Object]) -> Batch:
    """The objects as a batch that stays valid while others are added and removed."""
    wanted = np.array([obj.session_uid for obj in objects], np.int32)
    indices: dict[int, Array] = {}

    def locate(count: int) -> Array:
        if count not in indices:
            known = arrays.read(bpy.data.objects, "session_uid", dtype=np.int32)
            order = np.argsort(known)
            indices.clear()
            indices[count] = order[np.searchsorted(known, wanted, sorter=order)]
        return indices[count]

    return Batch(bpy.data.objects, objects, locate)


def has_plain_parent(obj: Object) -> bool:
    """Whether the object's space is just its parent's world matrix times its parent inverse."""
    parent = obj.parent
    follows_path = parent.type == "CURVE" and parent.data.use_path
    return obj.parent_type in ("OBJECT", "ARMATURE", "LATTICE") and not follows_path


@dataclass(frozen=True)
class Schedule:
    """When each object of a list can be placed.

    An object that hangs plainly from another moves with it in a way known beforehand: that one is its
    `carrier` (-1 for none), and both go in one round. Where a constraint, a driver, a bone or a vertex
    stands between them, only an update of the scene tells, so it waits for a later round.
    """

    rounds: Array
    carriers: Array

    @staticmethod
    def of(objects: list[Object], attached: list[int]) -> "Schedule":
        """`attached` are the indices of those that have a parent, constraints or drivers."""
        rounds, carriers = np.zeros(len(objects), int), np.full(len(objects), -1)
        rows = {obj: row for row, obj in enumerate(objects)} if attached else {}
        # For each object: the last round that moves it (-1 for none), and the row whose motion it shares.
        known: dict[Object, tuple[int, int]] = {}
        opened: dict[Object, tuple[bool, list[Object]]] = {}
        stack = [objects[row] for row in attached]
        while stack:
            obj = stack[-1]
            if obj not in opened:
                opened[obj] = _needs(obj)
                stack += [other for other in opened[obj][1] if other not in opened]
                continue
            if stack.pop() in known:
                continue
            plain, needs = opened[obj]
            last, carrier = max((known.get(other, (-1, -1)) for other in needs), default=(-1, -1))
            carrier = carrier if plain else -1
            if (row := rows.get(obj)) is not None:
                rounds[row], carriers[row] = last + (carrier < 0), carrier
                last, carrier = rounds[row], row
            known[obj] = (last, carrier)
        return Schedule(rounds, carriers)


def _needs(obj: Object) -> tuple[bool, list[Object]]:
    """Whether the object hangs plainly from its parent, and the objects that it depends on."""
    parent = obj.parent
    needs = [parent] if parent else []
    if parent and not has_plain_parent(obj):
        return False, [*needs, *links.targets(obj), *links.targets(parent)]
    if (obj.constraints and links.constraints(obj)) or (obj.animation_data and links.drivers(obj)):
        return False, [*needs, *links.targets(obj)]
    return True, needs
