"""Write new frames, under the checker's watch. Nothing visible is to change, on any frame."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import ID, Object
from mathutils import Matrix

from ....core import matrices, tolerances
from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ....core.values import Matrix4
from ...data import arrays, links
from ...data.batches import Batch
from ...data.clips import ClipLibrary
from ...data.hierarchy import Hierarchy, has_plain_parent, staged
from ...data.properties import value_at
from ..animation import action_writes, remapping
from ..animation.action_writes import Carried
from ..animation.remapping import Remaps
from ..check import checker
from ..check.promises import Promise, Written
from ..geometry import rests
from ..journal import Journal, Miss
from ..objects import baking
from ..objects.planning import check_editable
from . import handedness, later_poses, mending, own_channels
from .goals import Goal
from .readers import Readers


def reframe(asked: dict[Object, Goal], journal: Journal, motions: Mapping[Object, Matrix4] | None = None) -> None:
    """Give objects their new frames. The other users of their data get the same change, and so stay linked.

    `motions` are the mirrors that objects have just taken, where this bakes those.
    """
    for obj, goal in asked.items():
        if goal.note:
            journal.note(goal.note, obj.name)
    goals = _with_twins({obj: goal for obj, goal in asked.items() if not _is_met(obj, goal)}, journal)
    if not goals:
        return
    objects, hierarchy = list(goals), Hierarchy()
    check_editable([*objects, *(child for obj in objects for child in hierarchy.children.get(obj, ()))])
    users = Counter(obj.data for obj in objects)
    for obj, goal in goals.items():
        _check(obj, users[obj.data], goal.change)
    batch, still = Batch(objects), np.tile(np.eye(4), (len(objects), 1, 1))
    with staged(objects):
        promise = Promise(batch, still, hierarchy, set(objects), is_whole=True, wakes_clips=True, is_unseen=True)
        checker.keep(promise, lambda: _write(goals, batch, hierarchy, motions or {}, journal), journal)


def _is_met(obj: Object, goal: Goal) -> bool:
    return not goal.drops_inverse and np.abs(goal.change - np.eye(4)).max() <= tolerances.STORED


def _with_twins(goals: dict[Object, Goal], journal: Journal) -> dict[Object, Goal]:
    leaders: dict[ID, Object] = {}
    found = {}
    for obj, goal in goals.items():
        leader = leaders.setdefault(obj.data, obj) if obj.data else obj
        if np.allclose(goals[leader].change, goal.change, rtol=tolerances.COMPOSED, atol=tolerances.COMPOSED):
            found[obj] = goal
        else:
            journal.warn(
                f'{{}} shares its data with "{leader.name}", so it only follows that. Make it single-user', obj.name
            )
    if any(data.users > 1 for data in leaders):
        twins = [obj for obj in bpy.data.objects if obj.data in leaders and obj not in found and obj.users]
        found |= {obj: Goal(goals[leaders[obj.data]].change) for obj in twins}
    return found


def obstacle(obj: Object, users: int) -> str:
    """Why an object cannot get a new frame, with the `users` of its data that are at hand."""
    if obj.type != "EMPTY":
        return baking.obstacle(obj, users, is_bakeable=obj.type == "ARMATURE")
    shows = (obj.instance_collection and obj.is_instancer) or obj.data or (obj.field and obj.field.type != "NONE")
    return "shows a collection, an image or a force field, which would move: deselect it" if shows else ""


def _check(obj: Object, users: int, change: Matrix4) -> None:
    cause = obstacle(obj, users)
    if not cause and obj.pose and not matrices.is_similarity(change, tolerances.SHEAR) and _is_posed(obj):
        cause = "is posed or animated, so an uneven scale has no exact answer: make its scale even"
    if cause:
        raise AnyAxisError(f'"{obj.name}" {cause}')


def _is_posed(obj: Object) -> bool:
    bones = obj.pose.bones
    is_keyed = any(path.startswith("pose.") for path in ClipLibrary([obj]).keyed_paths(obj))
    return is_keyed or any(bone.constraints or bone.matrix_basis != Matrix() for bone in bones)


def _write(
    goals: dict[Object, Goal], batch: Batch, hierarchy: Hierarchy, motions: Mapping[Object, Matrix4], journal: Journal
) -> Written:
    worlds = batch.matrices("matrix_world")
    children = [child for obj in goals for child in hierarchy.children.get(obj, ())]
    hanging = {
        child: arrays.to_array(child.matrix_world) @ (goals[child].change if child in goals else np.eye(4))
        for child in children
        if not has_plain_parent(child)
    }
    library = ClipLibrary(goals, with_constraints=True)
    library.claimants()  # Twins are told by their data, which is about to be exchanged.
    changes, misses = _bake_data(goals, journal)
    mended = {obj: _mended(obj, goal, changes, library) for obj, goal in journal.each(goals.items())}
    readers = Readers({obj: changes[obj, ""] for obj in goals})
    misses += [miss for carried, _ in mended.values() for miss in carried.misses]
    misses += readers.misses({obj: remaps for obj, (_, remaps) in mended.items()})
    readers.warn(journal)
    action_writes.write([carried for carried, _ in mended.values()], journal)
    mending.mend_inverses(changes, journal)
    if mirrored := [obj for obj in goals if obj.pose and matrices.mirrors(changes[obj, ""])]:
        later_poses.warn(mirrored, motions, changes, journal)
        misses += [
            miss for rig in mirrored for bone in rig.pose.bones for miss in handedness.mend_ranges(bone, journal)
        ]
    _keep_children(children, hanging, goals, journal)
    new_worlds = worlds @ np.array([goal.change for goal in goals.values()])
    return Written(new_worlds @ matrices.inverted_placements(worlds), misses)


def _mended(obj: Object, goal: Goal, changes: mending.Changes, library: ClipLibrary) -> tuple[Carried, Remaps]:
    """What is to be written into an object's properties and clips, and the remap of each property."""
    clips = library.of(obj)
    own = own_channels.reframed(obj, goal.change, goal.channels, clips)
    remaps = mending.of_modifiers(obj, changes[obj, ""])
    for bone in obj.pose.bones if obj.pose else ():
        remaps |= mending.of_bone(bone, changes)
    values = own.values | {path: remap(value_at(obj, path)) for path, remap in remaps.items()}
    remapped = remapping.remapped(obj, clips, own.remaps | remaps, lambda clip: own.own.get(clip, {}))
    misses = own.misses + [snag.miss(obj.name) for snag in remapped.snags]
    remaps |= {path: Remap.taking(value_at(obj, path), value) for path, value in own.values.items()} | own.remaps
    warnings = action_writes.left_in_doubt(obj, library, remaps)
    return Carried(obj, own.edits + remapped.edits, values, misses, warnings), remaps


def _bake_data(goals: dict[Object, Goal], journal: Journal) -> tuple[dict[tuple[Object, str], Matrix4], list[Miss]]:
    """Put `K⁻¹` into the data. Give it, and what it is for each bone; and what is known not to follow."""
    own = {obj: matrices.inverted_placements(goal.change) for obj, goal in goals.items()}
    changes = {(obj, ""): change for obj, change in own.items()}
    shaped = {obj: change for obj, change in own.items() if obj.type in baking.BAKEABLE}
    baking.DataBaker(journal).bake(shaped)
    for armature in dict.fromkeys(obj.data for obj in goals if obj.pose):
        users = [obj for obj in goals if obj.data == armature]
        of_bones = rests.bake(users, own[users[0]], journal)
        changes |= {(obj, name): change for obj in users for name, change in of_bones.items()}
    misses = baking.misses(list(shaped), np.array(list(shaped.values())))
    return changes, [replace(miss, way_out="") for miss in misses]


def _keep_children(
    children: list[Object], hanging: dict[Object, Matrix4], goals: dict[Object, Goal], journal: Journal
) -> None:
    """Their parent inverses make up for the change. What a bone, a vertex or a path does with it is measured.

    `hanging` has the world matrix that each of the latter is to get.
    """
    folded = [obj for obj, goal in goals.items() if goal.drops_inverse]
    for obj in folded:
        journal.set(obj, "matrix_parent_inverse", Matrix())
    for child in children:
        if child not in hanging and not (child in goals and goals[child].drops_inverse):
            inverse = matrices.inverted_placements(goals[child.parent].change) @ arrays.to_array(
                child.matrix_parent_inverse
            )
            journal.set(child, "matrix_parent_inverse", arrays.to_matrix(inverse))
    depths = {child: len(links.upstream(child)) for child in hanging}
    for depth in sorted(set(depths.values())):
        arrays.update()
        for child in (each for each in hanging if depths[each] == depth):
            world, basis = arrays.to_array(child.matrix_world), arrays.to_array(child.matrix_basis)
            correction = (
                basis @ matrices.inverted_placements(world) @ hanging[child] @ matrices.inverted_placements(basis)
            )
            inverse = arrays.to_array(child.matrix_parent_inverse) @ correction
            journal.set(child, "matrix_parent_inverse", arrays.to_matrix(inverse))
