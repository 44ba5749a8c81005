"""Swap left and right: in names, and in what things follow."""

import re
from collections.abc import Collection
from typing import Any

import bpy
from bmesh.types import BMVert
from bpy.types import ChildOfConstraint, Object

from ..data import arrays, compat, links, rigs
from ..data.access import armature_of
from ..data.clips import ClipLibrary
from ..data.selection import edit_mesh
from ..data.side_names import flip_name
from .animation.action_writes import own_action
from .geometry import shape_keys
from .journal import Journal

_BONE_PATH = re.compile(r'(?<=^pose\.bones\[")[^"]*')


def flip_objects(names: dict[Object, str], journal: Journal) -> None:
    """Put objects on the other side of whatever does not go with them, each given with the name that is to be flipped.

    They stay where they are.
    """
    for obj in names:
        _flip_bone_parent(obj, names, journal)
        for constraint in obj.constraints:
            # What a constraint makes of the other side is computed anew, so it is warned of rather than refused.
            journal.force |= flip_targets(constraint, names, journal)
        for modifier in compat.modifiers(obj):
            flip_targets(modifier, names, journal)
        if obj.find_armature() not in names:
            _flip_groups(obj, journal)
    journal.finish_with(
        lambda: _rename({obj: flip_name(name) for obj, name in names.items() if flip_name(name) != name}, journal)
    )
    arrays.update()


def flip_bones(rig: Object, journal: Journal) -> None:
    """Exchange the sides of a rig's bones. Blender renames their groups and targets, but not in every clip."""
    clips = ClipLibrary([rig], with_constraints=True).of(rig)
    owned = {(action, clip.slot) for clip in clips if (action := own_action(clip, clip.players, journal))}

    def finish() -> None:
        curves = [curve for action, slot in owned for curve in compat.curves_of(action, slot)]
        paths = {curve: _BONE_PATH.sub(lambda found: flip_name(found[0]), curve.data_path) for curve in curves}
        groups = {curve.group: flip_name(curve.group.name) for curve in curves if curve.group}
        _rename(
            {bone: flip_name(bone.name) for bone in armature_of(rig).bones if flip_name(bone.name) != bone.name},
            journal,
        )
        for curve, path in paths.items():
            curve.data_path = path
        for group, name in groups.items():
            group.name = name

    journal.finish_with(finish)


def _rename(names: dict[Any, str], journal: Journal) -> None:
    """In two steps, so that two can swap their names."""
    old_names = {each.name: each for each in names if isinstance(each, Object)}
    for each in names:
        each.name = "Any Axis"
    for each, name in names.items():
        each.name = name
    journal.rename({name: obj.name for name, obj in old_names.items()})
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
    groups = {group: flip_name(group.name) for group in obj.vertex_groups if flip_name(group.name) != group.name}
    if not groups:
        return
    if obj.data.library or obj.data.users - obj.data.use_fake_user > 1:
        journal.warn("The vertex groups of {} keep their names, as its data is shared or linked", obj.name)
        return
    uses = [
        (owner, prop.identifier, flip_name(getattr(owner, prop.identifier)))
        for owner in (*compat.modifiers(obj), *shape_keys.blocks(obj.data), *obj.particle_systems)
        for prop in owner.bl_rna.properties
        if prop.type == "STRING" and "vertex_group" in prop.identifier and getattr(owner, prop.identifier)
    ]
    for owner, name, _ in uses:  # Taken back last, when the groups have their old names again.
        journal.set(owner, name, getattr(owner, name))
    old_names = {group: group.name for group in groups}
    journal.undo_with(lambda: _rename(old_names, journal))
    _rename(groups, journal)
    for owner, name, group in uses:
        setattr(owner, name, group)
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
