"""Who hangs from whom, read once for the whole file."""

import itertools
from collections import defaultdict
from collections.abc import Container, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TypeVar

import bpy
from bpy.types import ID, Collection, Object, Scene, Screen, WindowManager

from ...core.errors import AnyAxisError
from . import arrays, links
from .access import curve_of

HELPER_MARK = "any_axis_helper"
"""The custom property that marks a helper Empty in saved files. Its value is the format's version."""
_Value = TypeVar("_Value")
_STAGE_MARK = "any_axis_stage"


class Hierarchy:
    """The file's parents and children. `Object.children` and `users_collection` scan the file at each call."""

    def __init__(self) -> None:
        self.children: dict[Object, list[Object]] = defaultdict(list)
        for obj in bpy.data.objects:
            if (parent := obj.parent) and obj.users:  # One without users has been deleted.
                self.children[parent].append(obj)

    @cached_property
    def helpers(self) -> set[Object]:
        """The helpers that are still only that: nothing of the user's is on them, or points at them."""
        marked = [obj for obj in self.children if obj.get(HELPER_MARK) and _is_untouched(obj)]
        return unwatched([obj for obj in marked if all(map(has_plain_parent, self.children[obj]))])

    @cached_property
    def _instancers(self) -> list[Object]:
        """The objects that show instances of others."""
        flags = arrays.read(bpy.data.objects, "is_instancer", dtype=bool)
        return list(itertools.compress(bpy.data.objects, flags.tolist())) if flags.any() else []

    @cached_property
    def _homes(self) -> dict[Object, list[Collection]]:
        found = defaultdict(list)
        for collection in plain_collections():
            for obj in collection.objects:
                found[obj].append(collection)
        return found

    def instancers_of(self, objects: Container[Object]) -> list[Object]:
        """The objects that show one of these as an instance, at any depth. Blender does not evaluate those anew."""
        found: dict[Object, None] = {}
        while fresh := [obj for obj in self._direct_instancers(objects) if obj not in found]:
            objects = dict.fromkeys(fresh)
            found |= objects
        return list(found)

    def _direct_instancers(self, objects: Container[Object]) -> Iterator[Object]:
        shows: dict[Collection, bool] = {}
        for obj in self._instancers:
            if obj.instance_type == "COLLECTION" and (collection := obj.instance_collection):
                if collection not in shows:
                    shows[collection] = any(each in objects for each in collection.all_objects)
                if shows[collection]:
                    yield obj
            elif any(each in objects for each in self.with_descendants(self.children.get(obj, []))):
                yield obj

    def link_beside(self, new: Object, neighbor: Object) -> None:
        """Put a new object in the plain collections of another, or else in the scene's own."""
        scene = bpy.context.scene
        if scene.library or scene.override_library:
            raise AnyAxisError(f'The scene "{scene.name}" is linked from another file. Make it local')
        for collection in self._homes.get(neighbor) or [scene.collection]:
            collection.objects.link(new)

    def handed_down(self, values: dict[Object, _Value]) -> dict[Object, _Value]:
        """These values, and for each other descendant that of its nearest listed ancestor."""
        found = dict(values)
        parents = [obj for obj in self.children if obj in found]
        for parent in parents:
            for child in self.children[parent]:
                if child not in found:
                    found[child] = found[parent]
                    if child in self.children:
                        parents.append(child)
        return found

    def topmost(self, objects: list[Object]) -> list[Object]:
        """Those of the objects that do not hang from another of them."""
        below = set(self.with_descendants([child for obj in objects for child in self.children.get(obj, ())]))
        return [obj for obj in objects if obj not in below]

    def with_descendants(self, objects: list[Object]) -> list[Object]:
        """These objects and all below them, each once."""
        return list(self.handed_down(dict.fromkeys(objects)))


def depths(objects: list[Object]) -> dict[Object | None, int]:
    """How many parents stand above each of these objects."""
    found: dict[Object | None, int] = {None: -1}
    for obj in objects:
        chain = []
        while obj not in found:
            chain.append(obj)
            obj = obj.parent
        for each in reversed(chain):
            found[each] = found[each.parent] + 1
    return found


def dormant() -> list[Object]:
    """The objects that Blender may not evaluate now: disabled, in an excluded collection, or in another scene."""
    layer, is_disabled = bpy.context.view_layer, arrays.read(bpy.data.objects, "hide_viewport", dtype=bool).any()
    is_any_off = is_disabled or any(each.hide_viewport for each in bpy.data.collections)
    if not is_any_off and len(layer.objects) == len(bpy.data.objects):
        return []
    return [obj for obj in bpy.data.objects if obj.users and not obj.visible_get(view_layer=layer)]


def _is_untouched(helper: Object) -> bool:
    if helper.parent or helper.constraints or helper.animation_data or helper.library or helper.override_library:
        return False
    deltas = arrays.to_array([helper.delta_location, helper.delta_rotation_euler, helper.delta_scale])
    return helper.rotation_mode == "XYZ" and helper.instance_type == "NONE" and bool((deltas.T == (0, 0, 1)).all())


def plain_collections() -> list[Collection]:
    """The editable collections that only sort objects.

    Being in any other has a meaning: it is scattered, cut with, simulated or instanced, or lies in one that is.
    """
    users = bpy.data.user_map(subset=bpy.data.collections) if bpy.data.collections else {}
    meant = {each for each in bpy.data.collections if not all(_only_holds(user, each) for user in users[each])}
    meant.update([inner for each in meant for inner in each.children_recursive])
    every = (*bpy.data.collections, *(scene.collection for scene in bpy.data.scenes))
    return [
        each for each in every if not (each in meant or each.library or each.override_library or each.get(_STAGE_MARK))
    ]


def _only_holds(user: ID, collection: Collection) -> bool:
    if not isinstance(user, Scene):
        return isinstance(user, Collection | Screen | WindowManager)
    world = user.rigidbody_world
    return not world or collection not in (world.collection, world.constraints, world.effector_weights.collection)


def unwatched(objects: list[Object]) -> set[Object]:
    """Those of the objects that nothing points at but their collections and their children."""
    users = bpy.data.user_map(subset=objects) if objects else {}
    return {obj for obj in objects if all(_only_hangs(user, obj) for user in users[obj])}


def _only_hangs(user: ID, obj: Object) -> bool:
    if isinstance(user, Object):
        return user.parent == obj and obj not in links.targets(user)
    return isinstance(user, Collection | Scene)


@contextmanager
def staged(objects: list[Object]) -> Iterator[None]:
    """Have Blender evaluate these objects for a while, even if they are disabled or in no scene."""
    unseen = [obj for obj in objects if not obj.visible_get()]
    if not unseen:
        yield
        return
    disabled = [obj for obj in unseen if obj.hide_viewport]
    stage = bpy.data.collections.new("Any Axis")
    stage[_STAGE_MARK] = True
    try:
        bpy.context.scene.collection.children.link(stage)
        for obj in unseen:
            stage.objects.link(obj)
        for obj in disabled:
            obj.hide_viewport = False
        arrays.update()
        yield
    finally:
        for obj in disabled:
            obj.hide_viewport = True
        bpy.data.collections.remove(stage)
        arrays.update()


def hangs_from(obj: Object | None, ancestor: Object) -> bool:
    """Whether an object is another, or is below it."""
    while obj and obj != ancestor:
        obj = obj.parent
    return obj is not None


def has_plain_parent(obj: Object) -> bool:
    """Whether the object's space is just its parent's world matrix times its parent inverse."""
    parent = obj.parent
    follows_path = parent.type == "CURVE" and curve_of(parent).use_path
    return obj.parent_type in ("OBJECT", "ARMATURE", "LATTICE") and not follows_path


def has_hidden_space(obj: Object) -> bool:
    """Whether a bone, vertices, a path or a constraint acts as a parent: then only `world basis⁻¹` tells how."""
    return bool(obj.parent and not has_plain_parent(obj)) or (bool(obj.constraints) and links.acts_as_parent(obj))


def is_read_only(block: ID) -> bool:
    """Whether a data-block is linked, or is an override that users may not edit."""
    return bool(block.library or (block.override_library and block.override_library.is_system_override))
