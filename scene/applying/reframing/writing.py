"""Write new frames, under the checker's watch. Nothing visible is to change, on any frame."""

from collections import Counter
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import ID, Object
from mathutils import Matrix

from ....core import matrices, rotations, tolerances
from ....core.carrying.channels import LOCATION, SCALE, Channels
from ....core.carrying.remaps import Remap, turning
from ....core.errors import AnyAxisError
from ....core.values import Array, Matrix4
from ...data import arrays, links
from ...data.batches import Batch, properties
from ...data.hierarchy import Hierarchy, has_plain_parent, staged
from ...data.players import keyed_paths
from .. import channel_writes
from ..animation import remapping
from ..animation.remapping import Clip, Remaps
from ..check import checker, physics
from ..check.promises import Promise, Written
from ..geometry import rests
from ..journal import Journal, Miss
from ..objects import baking
from ..objects.planning import check_editable
from . import clips, mending
from .goals import Goal, channels_of, varying

_SHEARED = "location, rotation and scale cannot hold its new frame, as it or its parent is scaled unevenly"
_TURNING = "its keys turn or scale it about its old origin and axes"


def reframe(asked: dict[Object, Goal], journal: Journal) -> None:
    """Give objects their new frames. The other users of their data get the same change, and so stay linked."""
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
        promise = Promise(batch, still, hierarchy, set(objects), is_whole=True, is_unseen=True)
        checker.keep(promise, lambda: _write(goals, batch, hierarchy, journal), journal)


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


def _check(obj: Object, users: int, change: Matrix4) -> None:
    if obj.type == "EMPTY":
        shows = (obj.instance_collection and obj.is_instancer) or obj.data or (obj.field and obj.field.type != "NONE")
        obstacle = "shows a collection, an image or a force field, which would move: deselect it" if shows else ""
    else:
        obstacle = baking.obstacle(obj, users, is_bakeable=obj.type == "ARMATURE")
    if not obstacle and obj.pose and not matrices.is_similarity(change, tolerances.SHEAR) and _is_posed(obj):
        obstacle = "is posed or animated, so an uneven scale has no exact answer: make its scale even"
    if not obstacle and obj.pose and matrices.mirrors(change) and _is_posed(obj):
        obstacle = "is posed or animated, and its bones cannot take a mirror with their pose: leave its scale unbaked"
    if obstacle:
        raise AnyAxisError(f'"{obj.name}" {obstacle}')


def _is_posed(obj: Object) -> bool:
    bones = obj.pose.bones
    is_keyed = any(path.startswith("pose.") for path in keyed_paths(obj, muted=True))
    return is_keyed or any(bone.constraints or bone.matrix_basis != Matrix() for bone in bones)


def _write(goals: dict[Object, Goal], batch: Batch, hierarchy: Hierarchy, journal: Journal) -> Written:
    worlds = batch.matrices("matrix_world")
    children = [child for obj in goals for child in hierarchy.children.get(obj, ())]
    hanging = {child: _space(child) for child in children if not has_plain_parent(child)}
    changes, misses = _bake_data(goals, journal)

    edits: list[Clip] = []
    values: dict[ID, dict[str, Array]] = {}
    baked_rigs = set()
    for obj, goal in journal.each(goals.items()):
        remaps = _of_channels(obj, goal, misses) | mending.of_modifiers(obj, changes[obj, ""])
        of_bones = {
            path: each
            for bone in (obj.pose.bones if obj.pose else ())
            for path, each in mending.of_bone(bone, changes).items()
        }
        if (found := remapping.clips_for(obj, remaps | of_bones, clips.constraint_players(obj))) is None:
            misses.append(Miss(obj.name, "its keys cannot hold the change between frames", "Bake its action"))
        edits += found or []
        if of_bones and obj.data not in baked_rigs:
            edits += clips.unassigned(obj, of_bones, journal)
            baked_rigs.add(obj.data)
        values[obj] = {path: each(remapping.value_at(obj, path)) for path, each in (remaps | of_bones).items()}
        _warn_of_what_cannot_be_seen(obj, changes[obj, ""], journal)
    remapping.write(edits, values, journal)
    mending.mend_inverses(changes, journal)
    _keep_children(children, hanging, goals, journal)
    new_worlds = worlds @ np.array([goal.change for goal in goals.values()])
    return Written(new_worlds @ matrices.inverted_placements(worlds), misses)


def _bake_data(goals: dict[Object, Goal], journal: Journal) -> tuple[dict[tuple[Object, str], Matrix4], list[Miss]]:
    """Put `K⁻¹` into the data. Give it, and what it is for each bone; and what is known not to follow."""
    own = {obj: matrices.inverted_placements(goal.change) for obj, goal in goals.items()}
    changes = {(obj, ""): change for obj, change in own.items()}
    shaped = {obj: change for obj, change in own.items() if obj.type in baking.BAKEABLE}
    baking.Oven(journal).bake(shaped)
    for armature in dict.fromkeys(obj.data for obj in goals if obj.pose):
        users = [obj for obj in goals if obj.data == armature]
        of_bones = rests.bake(users, own[users[0]], journal)
        changes |= {(obj, name): change for obj in users for name, change in of_bones.items()}
    misses = baking.misses(list(shaped), np.array(list(shaped.values())))
    return changes, [replace(miss, way_out="") for miss in misses]


def _of_channels(obj: Object, goal: Goal, misses: list[Miss]) -> Remaps:
    """The basis B becomes `B K`. A channel that is the same on every frame is simply shifted to its new value."""
    old, change, moving = channels_of(obj), goal.change, varying(obj)
    new = goal.channels
    if new is None:
        basis = old.matrices()
        new, (is_exact,) = old.moved(basis @ change @ matrices.inverted_placements(basis), np.zeros(1))
        misses += [] if is_exact else [Miss(obj.name, _SHEARED, "Bake that scale first, on single-user data")]
    channel_writes.check_held(Batch([obj]), np.zeros(1, int), old, new)
    remaps: Remaps = {}
    for name, columns in properties(old.modes[0]):
        remaps[name] = Remap.taking(old.values[0, columns], new.values[0, columns])
        if (old.deltas != new.deltas)[0, columns].any():
            remaps[f"delta_{name}"] = Remap.taking(old.deltas[0, columns], new.deltas[0, columns])
    rotation = properties(old.modes[0])[1][0]
    if moving & {rotation, "scale"}:
        turned = _of_turning_keys(old, new, change, rotation if rotation in moving else "")
        misses += (
            []
            if turned
            else [Miss(obj.name, _TURNING, "Leave the keyed channels as they are, or parent it to an Empty")]
        )
        remaps |= turned or {}
    return remaps


def _of_turning_keys(old: Channels, new: Channels, change: Matrix4, rotation: str) -> Remaps | None:
    """Keys that turn or scale allow no other origin; and other axes only where their values can take the turn."""
    if np.abs(change[:3, 3]).max() > tolerances.COMPOSED * max(np.abs(old.values[0, LOCATION]).max(), 1):
        return None
    remaps = {"scale": Remap.scaling(new.values[0, SCALE] / old.values[0, SCALE])}
    if rotation:
        turn = rotations.nearest_rotation(change[:3, :3] * np.sign(np.diag(remaps["scale"].matrix)))
        if (remap := turning(int(old.modes[0]), turn, "RIGHT")) is None:
            return None
        remaps[rotation] = remap
    return remaps


def _space(child: Object) -> Matrix4:
    """What its parent inverse is multiplied with, but for a new frame of its own."""
    return arrays.to_array(child.matrix_world) @ matrices.inverted_placements(arrays.to_array(child.matrix_basis))


def _keep_children(
    children: list[Object], hanging: dict[Object, Matrix4], goals: dict[Object, Goal], journal: Journal
) -> None:
    """Their parent inverses make up for the change. What a bone, a vertex or a path does with it is measured."""
    folded = [obj for obj, goal in goals.items() if goal.drops_inverse]
    for obj in folded:
        journal.set(obj, "matrix_parent_inverse", Matrix())
    for child in children:
        if child not in hanging and not (child in goals and goals[child].drops_inverse):
            inverse = matrices.inverted_placements(goals[child.parent].change) @ arrays.to_array(
                child.matrix_parent_inverse
            )
            journal.set(child, "matrix_parent_inverse", arrays.to_matrix(inverse))
    for depth in sorted({len(links.upstream(child)) for child in hanging}):
        arrays.update()
        for child in (each for each in hanging if len(links.upstream(each)) == depth):
            inverse = arrays.to_array(child.matrix_parent_inverse) @ matrices.inverted_placements(_space(child))
            journal.set(child, "matrix_parent_inverse", arrays.to_matrix(inverse @ hanging[child]))


def _warn_of_what_cannot_be_seen(obj: Object, change: Matrix4, journal: Journal) -> None:
    """What no comparison of points shows."""
    for kind in physics.simulations(obj):
        journal.warn(f"The {kind} simulation of {{}} depends on its origin and scale, and is computed anew", obj.name)
    if mending.textures_slip(obj, change):
        journal.warn("A texture of {} is laid out in Object or Generated coordinates, and shifts with them", obj.name)
