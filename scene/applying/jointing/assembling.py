"""Put a joint between parts and their mount, and take it out again. Neither moves anything."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, operations, tolerances
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Matrix4
from ...data import arrays, joints, links
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy, has_plain_parent, staged
from ...data.joints import Joint, JointKind
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal, Miss, counted
from ..objects import parenting
from ..objects.moving import move_objects
from ..options import Options
from . import leaving

_TRIALS = (1.0, 0.382)
"""The shares of the swing at which it is checked. The second is no whole turn where the first is."""


def make_joints(
    objects: list[Object], axis: Reference, kind: JointKind, mount: Object | None, journal: Journal
) -> None:
    """Hang the objects from a joint that has only its one channel unlocked. Without a mount, each keeps its parent."""
    for part in objects if mount is None else ():
        if (old := joints.as_joint(part.parent)) and _is_broken(old):
            leaving.name_replaced(old, journal)
            _take_out(old, journal)
    with staged([mount] if mount else []), leaving.parents_left(objects if mount else [], journal):
        made = inserted(objects, axis, kind, 1.0, journal, mount)
    for joint in made:
        for name in ("location", "rotation", "scale"):
            setattr(joint.empty, f"lock_{name}", (True, True, not joint.path.startswith(name)))
        journal.note(f"Made a {kind.lower()} on " + (f'"{joint.mount.name}"' if joint.mount else "the world"))
        journal.finish_with(partial(_drop_numbers, joint))


def _is_broken(joint: Joint) -> bool:
    return joint.is_lost or (joint.turns and not joints.turns_rigidly(arrays.to_array(joint.empty.matrix_world)))


def _drop_numbers(joint: Joint) -> None:
    """Take the name of the joint that this one has replaced."""
    for empty in joint.empties:
        if (plain := re.sub(r"\.\d{3}$", "", empty.name)) not in bpy.data.objects:
            empty.name = plain


def attach_loose(objects: list[Object], mount: Object, journal: Journal) -> None:
    """Attach those that are not on the mount yet, do not carry it, and have no joint of their own."""
    tops = [obj for obj in Hierarchy().topmost(objects) if obj not in (mount, *leaving.ancestors_of(mount))]
    if loose := [obj for obj in tops if obj.parent != mount and not joints.joint_of(obj)]:
        attach(loose, mount, journal)


def attach(objects: list[Object], mount: Object, journal: Journal) -> None:
    """Fasten the objects to a mount, as its children. Their channels, and so their keys, stay as they are."""
    with staged([mount]), leaving.parents_left(objects, journal):
        arrays.update()
        hierarchy, world = Hierarchy(), arrays.to_array(mount.matrix_world)
        (parts,) = _by_mount(objects, mount, hierarchy, journal)
        if matrices.is_flat(world):
            raise AnyAxisError(f'"{mount.name}" is scaled flat. Give it a scale other than 0')
        still = np.tile(np.eye(4), (len(parts), 1, 1))

        def write() -> Written:
            spaces = {part: _own_space(part) for part in parts}
            for part in parts:
                parenting.set_parent(part, mount, np.eye(4), journal)
            if not has_plain_parent(parts[0]):  # The mount is a path, and only Blender can tell where that leads.
                arrays.update()
            for part, space in spaces.items():
                inverse = matrices.inverted_placements(_own_space(part)) @ space
                part.matrix_parent_inverse = arrays.to_matrix(inverse)
                if matrices.is_sheared(inverse @ arrays.to_array(part.matrix_basis)):
                    journal.warn(parenting.LOST_IN_EXPORT, part.name)
            return Written(still)

        checker.keep(Promise(Batch(parts), still, hierarchy, hinges=[mount]), write, journal)
    for part in parts:
        journal.note(f'Attached {{}} to "{mount.name}"', part.name)


def inserted(
    objects: list[Object], axis: Reference, kind: JointKind, swing: float, journal: Journal, mount: Object | None = None
) -> list[Joint]:
    """New joints at the value 0, which have been seen to carry the objects exactly to the value `swing`."""
    arrays.update()
    hierarchy, batch = Hierarchy(), Batch(objects)
    groups = _by_mount(objects, mount, hierarchy, journal)
    chains = [_new_empties(group[0], kind, mount, hierarchy, journal) for group in groups]
    made = [Joint(chain[-1], kind) for chain in chains]
    arrays.update()

    def write(trial: float) -> Written:
        for chain, group, joint in zip(chains, journal.each(groups), made):
            joint.forget_last_seen()
            journal.undo_with(joint.forget_last_seen)
            _insert(chain, group, axis, journal)
            journal.set(joint.empty, joint.path, (*getattr(joint.empty, joint.path)[:2], trial))
        return Written(motions)

    for trial in np.multiply(_TRIALS, swing).tolist():
        screw = (trial, 0.0) if kind == "HINGE" else (0.0, trial)
        motions = np.tile(operations.rotation(axis.origin, axis.direction, *screw).matrix, (len(objects), 1, 1))
        promise = Promise(batch, motions, hierarchy, hinges=[each for chain in chains for each in chain])
        mark = journal.mark()
        checker.keep(promise, partial(write, trial), journal)
        journal.roll_back(mark, keep_words=True)
    write(0.0)
    return made


def _by_mount(
    objects: list[Object], mount: Object | None, hierarchy: Hierarchy, journal: Journal
) -> list[list[Object]]:
    """The topmost objects, in groups that are to hang from the same place."""
    tops = hierarchy.topmost(objects)
    if linked := [obj for obj in tops if obj.library or obj.override_library]:
        message = f'"{linked[0].name}" is linked from another file, so it cannot get a parent. Make it local'
        raise AnyAxisError(counted(message, len(linked)))
    if mount and mount in hierarchy.with_descendants(tops):
        raise AnyAxisError(f'"{mount.name}" moves with the part, so the joint would make a loop. Choose another mount')
    deformed = [obj for obj in tops if links.is_deformed_by_parent(obj)]
    cause = "its parent deforms it, which a joint between them would end"
    journal.object_to([Miss(obj.name, cause, "Select its parent too") for obj in deformed])
    groups: dict[tuple[object, ...], list[Object]] = {}
    for obj in tops:
        groups.setdefault(tuple(parenting.hook_of(obj).values()) if not mount else (), []).append(obj)
    return list(groups.values())


def _new_empties(
    part: Object, kind: JointKind, mount: Object | None, hierarchy: Hierarchy, journal: Journal
) -> list[Object]:
    """The joint, after its rail if it has one: a location channel runs along its parent's axes, not its own."""
    names = [f"{part.name} {word}" for word in (["Hinge"] if kind == "HINGE" else ["Rail", "Slide"])]
    chain = parenting.new_empties(names, [part] * len(names), hierarchy, journal)
    first, joint = chain[0], chain[-1]
    for name, value in ({"parent": mount} if mount else parenting.hook_of(part)).items():
        setattr(first, name, value)
    joint[joints.JOINT_MARK], joint[joints.KIND], joint.empty_display_type = joints.FORMAT, kind, "SINGLE_ARROW"
    # In the order ZYX, X and Y are steps 5 and 6 of the rotation, and Z is step 4.
    first.rotation_mode, size = "ZYX", max(part.dimensions[:]) / 4 or 1
    joint.empty_display_size = size
    if first != joint:
        joint.parent, first[joints.RAIL_MARK], first.empty_display_size = first, joints.FORMAT, size / 4
    return chain


def _insert(chain: list[Object], group: list[Object], axis: Reference, journal: Journal) -> None:
    """The first Empty has its channels in world space, so no scale of the mount reaches the joint."""
    first = chain[0]
    mount = arrays.to_array(first.matrix_world)
    if matrices.is_flat(mount):
        raise AnyAxisError(f'The parent of "{group[0].name}" is scaled flat. Give it a scale other than 0')
    journal.set(first, "matrix_parent_inverse", arrays.to_matrix(matrices.inverted_placements(mount)))
    journal.set(first, "location", axis.origin.tolist())
    journal.set(first, "rotation_euler", (-axis.alpha, axis.beta, 0))
    into = matrices.inverted_placements(arrays.to_array(first.matrix_basis))
    for obj in group:
        parenting.set_parent(obj, chain[-1], into @ _space_of(obj, first, mount), journal)
        is_even = matrices.is_similarity(mount, tolerances.EVALUATED)
        if not is_even or matrices.is_sheared(arrays.to_array(obj.matrix_world)):
            journal.warn(parenting.LOST_IN_EXPORT, obj.name)


def _space_of(obj: Object, first: Object, mount: Matrix4) -> Matrix4:
    """`_own_space`. Where the joint hangs as the object did, that is exact under constraints too."""
    is_beside = obj.parent and parenting.hook_of(obj) == parenting.hook_of(first)
    return mount @ arrays.to_array(obj.matrix_parent_inverse) if is_beside else _own_space(obj)


def _own_space(obj: Object) -> Matrix4:
    """What the object's parent makes of its channels."""
    if not obj.parent:
        return np.eye(4)
    if has_plain_parent(obj):
        return arrays.to_array(obj.parent.matrix_world) @ arrays.to_array(obj.matrix_parent_inverse)
    return arrays.to_array(obj.matrix_world) @ matrices.inverted_placements(arrays.to_array(obj.matrix_basis))


def remove_joint(joint: Joint, journal: Journal) -> None:
    """Leave the parts where they are, on the joint's mount."""
    if leaving.has_animation(joint.empty):
        journal.note("The joint's animation went with it")
    _take_out(joint, journal)


def _take_out(joint: Joint, journal: Journal) -> None:
    arrays.update()
    hierarchy, empty = Hierarchy(), joint.empty
    parts, first = hierarchy.children[empty], joint.empties[0]
    if linked := [obj for obj in (empty, *parts) if obj.library or obj.override_library]:
        raise AnyAxisError(f'"{linked[0].name}" is linked from another file. Make it local')
    space = np.eye(4)
    for each in joint.empties:
        inverse = arrays.to_array(each.matrix_parent_inverse) if each.parent else np.eye(4)
        space = space @ inverse @ arrays.to_array(each.matrix_basis)
    before = {part: arrays.to_array(part.matrix_world) for part in parts}
    spaces = [space @ arrays.to_array(part.matrix_parent_inverse) for part in parts]
    for part, own in zip(parts, spaces):
        parenting.set_parent(part, None, np.eye(4), journal)
        if first.parent:
            for name, value in (parenting.hook_of(first) | {"matrix_parent_inverse": arrays.to_matrix(own)}).items():
                journal.set(part, name, value)
    arrays.update()
    if not first.parent:  # Their own channels must hold the pose.
        driven = [part for part in parts if links.drivers(part)]
        with _unlocked(parts):
            move_objects(parts, np.array(spaces), Options(animation="WHOLE"), journal, by_parent=driven)
    for part, was in before.items():
        if np.abs(arrays.to_array(part.matrix_world) - was).max() > tolerances.EVALUATED * np.abs(was).max():
            journal.object_to([Miss(part.name, "a constraint places it or its joint", "Mute that")])
    leaving.delete(joint, journal)


@contextmanager
def _unlocked(parts: list[Object]) -> Iterator[None]:
    """A lock keeps a part from being moved, and these stay where they are."""
    names = ("lock_location", "lock_rotation", "lock_scale")
    locks = {(part, name): getattr(part, name)[:] for part in parts for name in names}
    try:
        for part, name in locks:
            setattr(part, name, (False, False, False))
        yield
    finally:
        for (part, name), lock in locks.items():
            setattr(part, name, lock)
