"""Swap left and right: in names, and in what things follow."""

import math
import re
from collections.abc import Collection, Iterable
from typing import Any

import bpy
from bmesh.types import BMVert
from bpy.types import ChildOfConstraint, FCurve, Object, VertexGroup

from ..data import arrays, compat, links, properties, rigs
from ..data.access import armature_of
from ..data.clips import ClipLibrary
from ..data.hierarchy import is_read_only
from ..data.selection import edit_mesh
from ..data.side_names import flip_name, set_names
from .animation.action_writes import own_action
from .geometry import shape_keys
from .journal import Journal, Miss, listed

_BONE_PATH = re.compile(r'(?<=^pose\.bones\[")[^"]*')


def flip_objects(names: dict[Object, str], journal: Journal) -> list[Miss]:
    """Put objects on the other side of whatever does not go with them, each given with the name that is to be flipped.

    They stay where they are, but for those whose constraints now have other targets. Return the excuses of those.
    """
    excuses = []
    for obj in names:
        _flip_bone_parent(obj, names, journal)
        if retargeted := [each.name for each in obj.constraints if flip_targets(each, names, journal)]:
            cause = f"the constraint {listed(retargeted)} now follows the other side"
            excuses += [Miss(each.name, cause, distance=math.inf) for each in (obj, *obj.children_recursive)]
        for modifier in compat.modifiers(obj):
            flip_targets(modifier, names, journal)
        if obj.find_armature() not in names:
            _flip_groups(obj, journal)
    journal.finish_with(lambda: _rename_objects(names, journal))
    arrays.update()
    return excuses


def _rename_objects(names: dict[Object, str], journal: Journal) -> None:
    flipped = {obj: flip_name(name) for obj, name in names.items() if flip_name(name) != name}
    old_names = {obj.name: obj for obj in flipped}
    set_names(flipped)
    journal.rename({name: obj.name for name, obj in old_names.items()})
    _warn_of_taken(flipped, journal)


def flip_bones(rig: Object, journal: Journal) -> None:
    """Exchange the sides of a rig's bones. Blender renames their groups and targets, but not in every clip."""
    clips = ClipLibrary([rig], with_constraints=True).of(rig)
    owned = {(action, clip.slot) for clip in clips if (action := own_action(clip, clip.players, journal))}
    curves = [curve for action, slot in owned for curve in compat.curves_of(action, slot)]
    old_paths = {curve: curve.data_path for curve in curves}
    new_paths = {curve: _flip_path(path) for curve, path in old_paths.items()}
    named = [*armature_of(rig).bones, *{curve.group for curve in curves if curve.group}]

    def set_paths(paths: dict[FCurve, str]) -> None:
        for curve, path in paths.items():
            if curve.data_path != path:
                curve.data_path = path

    put_back = properties.keep_unkeyed([rig])
    journal.undo_with(put_back)
    journal.undo_with(lambda: set_paths(old_paths))
    _flip_names(named, [obj for obj in bpy.data.objects if obj.vertex_groups and not is_read_only(obj)], journal)
    set_paths(new_paths)
    put_back(_flip_path)


def _flip_path(path: str) -> str:
    return _BONE_PATH.sub(lambda name: flip_name(name[0]), path)


def _flip_names(named: Iterable[Any], objects: list[Object], journal: Journal) -> None:
    """Flip the names of bones or groups. Whatever names a vertex group in these objects goes on meaning that group."""
    old_names = {each: each.name for each in named if flip_name(each.name) != each.name}
    new_names = {each: flip_name(name) for each, name in old_names.items()}
    uses = [use for obj in objects for use in _group_uses(obj)]

    def rename(names: dict[Any, str]) -> None:
        set_names(names)
        for owner, field, group in uses:
            if getattr(owner, field) != group.name:
                setattr(owner, field, group.name)

    journal.undo_with(lambda: rename(old_names))
    rename(new_names)
    _warn_of_taken(new_names, journal)


def _group_uses(obj: Object) -> list[tuple[Any, str, VertexGroup]]:
    """Where an object names one of its vertex groups. Blender leaves these as they are when it renames the group."""
    modifiers = [*obj.modifiers, *getattr(obj, "grease_pencil_modifiers", ())]
    simulations = [getattr(each, name, None) for each in modifiers for name in ("settings", "collision_settings")]
    groups = dict(obj.vertex_groups.items())
    return [
        (owner, prop.identifier, group)
        for owner in (*modifiers, *filter(None, simulations), *shape_keys.blocks(obj.data), *obj.particle_systems)
        for prop in owner.bl_rna.properties
        if prop.type == "STRING" and "vertex_group" in prop.identifier
        if (group := groups.get(getattr(owner, prop.identifier)))
    ]


def _warn_of_taken(names: dict[Any, str], journal: Journal) -> None:
    for each, name in names.items():
        if each.name != name:
            journal.warn(f'The name "{name}" is taken, so the mirrored one is {{}}', each.name)


def _bone_space(rig: Object, name: str, *, at_tail: bool = False) -> Any:
    if not name:
        return rig.matrix_world
    bone = rig.pose.bones[name]
    space = bone.matrix.copy()
    space.translation = bone.tail if at_tail else bone.head
    return rig.matrix_world @ space


def _flip_bone_parent(obj: Object, moving: Collection[Object], journal: Journal) -> None:
    rig, old, new = obj.parent, obj.parent_bone, flip_name(obj.parent_bone)
    if (
        rig
        and rig not in moving
        and obj.parent_type == "BONE"
        and new != old
        and {old, new} <= set(rig.pose.bones.keys())
    ):
        between = _bone_space(rig, new, at_tail=True).inverted_safe() @ _bone_space(rig, old, at_tail=True)
        inverse = between @ obj.matrix_parent_inverse
        journal.set(obj, "matrix_parent_inverse", inverse)
        journal.set(obj, "parent_bone", new)
        obj.matrix_parent_inverse = inverse  # Setting the bone resets it.


def flip_targets(owner: Any, moving: Collection[Object], journal: Journal, kept_bones: Collection[str] = ()) -> bool:
    """Point a constraint or a modifier at the other side's objects and bones, where those exist; say if it changed."""
    is_child = isinstance(owner, ChildOfConstraint) and owner.target
    before, mark = _bone_space(owner.target, _valid_bone(owner)).copy() if is_child else None, journal.mark()
    for part, name in links.object_slots(owner):
        target = getattr(part, name)
        other = bpy.data.objects.get(flip_name(target.name)) if isinstance(target, Object) else None
        if other and other != target and target not in moving and other not in moving:
            journal.set(part, name, other)
    for part, name, rig in rigs.bone_slots(owner):
        old, new = getattr(part, name), flip_name(getattr(part, name))
        can_flip = rig and rig.type == "ARMATURE" and rig not in moving and old not in kept_bones
        if can_flip and new != old and new in rigs.bone_names(rig):
            journal.set(part, name, new)
    changed = journal.mark() != mark
    if is_child and changed:
        between = _bone_space(owner.target, _valid_bone(owner)).inverted_safe() @ before
        journal.set(owner, "inverse_matrix", between @ owner.inverse_matrix)
    return changed


def _valid_bone(constraint: ChildOfConstraint) -> str:
    pose = constraint.target.pose
    return constraint.subtarget if pose and constraint.subtarget in pose.bones else ""


def _flip_groups(obj: Object, journal: Journal) -> None:
    if all(flip_name(group.name) == group.name for group in obj.vertex_groups):
        return
    if obj.data.library or obj.data.users - obj.data.use_fake_user > 1:
        journal.warn("The vertex groups of {} keep their names, as its data is shared or linked", obj.name)
        return
    _flip_names(obj.vertex_groups, [obj], journal)
    obj.update_tag(refresh={"DATA"})


def swap_weights(obj: Object, verts: list[BMVert]) -> None:
    """In Edit Mode, move the weights of some vertices to the other side's groups, which are added if need be."""
    layer, groups = edit_mesh(obj).verts.layers.deform.active, obj.vertex_groups
    weights: list[Any] = [vert[layer] for vert in verts] if layer else []
    names = {index: flip_name(groups[index].name) for index in {index for each in weights for index, _ in each.items()}}
    others = {index: (groups.get(name) or groups.new(name=name)).index for index, name in names.items()}
    for each in weights:
        old = each.items()
        each.clear()
        for index, weight in old:
            each[others[index]] = weight
