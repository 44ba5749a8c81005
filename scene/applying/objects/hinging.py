"""Animate a rotation about any axis on its true arc: one keyed angle, on an Empty that lies on the axis."""

from functools import partial

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, operations, tolerances
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import arrays, compat, links
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal, Miss, counted
from . import parenting

_TRIALS = (1.0, 0.382)
"""The shares of the swing at which it is checked. The second is no whole turn where the first is."""


def add_hinge(objects: list[Object], axis: Reference, angle: float, frames: tuple[int, int], journal: Journal) -> None:
    """Hang the objects from a hinge that turns from 0 to `angle` between two frames."""
    if frames[1] <= frames[0]:
        raise AnyAxisError(f"The hinge must end after it starts, but the frames are {frames[0]} to {frames[1]}")
    arrays.update()
    hierarchy, batch = Hierarchy(), Batch(objects)
    groups = _by_mount(objects, hierarchy, journal)
    hinges = _new_hinges([group[0] for group in groups], hierarchy, journal)

    def swing(trial: float) -> Written:
        for hinge, group in zip(hinges, journal.each(groups)):
            _insert(hinge, group, axis, journal)
            journal.set(hinge, "rotation_euler", (*hinge.rotation_euler[:2], trial))
        return Written(motions)

    for share in _TRIALS:
        turn = operations.rotation(axis.origin, axis.direction, angle * share).matrix
        motions, mark = np.tile(turn, (len(objects), 1, 1)), journal.mark()
        checker.keep(Promise(batch, motions, hierarchy, hinges=hinges), partial(swing, angle * share), journal)
        journal.roll_back(mark, keep_words=True)
    swing(0.0)
    _key(hinges, angle, frames, journal)


def _by_mount(objects: list[Object], hierarchy: Hierarchy, journal: Journal) -> list[list[Object]]:
    """The topmost objects, in groups that hang from the same place."""
    tops = hierarchy.topmost(objects)
    if linked := [obj for obj in tops if obj.library or obj.override_library]:
        message = f'"{linked[0].name}" is linked from another file, so it cannot get a parent. Make it local'
        raise AnyAxisError(counted(message, len(linked)))
    deformed = [obj for obj in tops if links.is_deformed_by_parent(obj)]
    cause = "its parent deforms it, which a hinge between them would end"
    journal.object_to([Miss(obj.name, cause, "Select its parent too") for obj in deformed])
    groups: dict[tuple[object, ...], list[Object]] = {}
    for obj in tops:
        mount = (
            (obj.parent, obj.parent_type, obj.parent_bone, *arrays.to_array(obj.parent_vertices)) if obj.parent else ()
        )
        groups.setdefault(mount, []).append(obj)
    return list(groups.values())


def _new_hinges(firsts: list[Object], hierarchy: Hierarchy, journal: Journal) -> list[Object]:
    """An Empty that hangs from where each of these does."""
    hinges = parenting.new_empties([f"{obj.name} Hinge" for obj in firsts], firsts, hierarchy, journal)
    for hinge, obj in zip(hinges, firsts):
        if obj.parent:
            hinge.parent, hinge.parent_type = obj.parent, obj.parent_type or "OBJECT"
            hinge.parent_bone, hinge.parent_vertices = obj.parent_bone, obj.parent_vertices
    arrays.update()
    return hinges


def _insert(hinge: Object, group: list[Object], axis: Reference, journal: Journal) -> None:
    """Put the hinge between the objects and their parent, with its channels in world space."""
    mount = arrays.to_array(hinge.matrix_world)
    if matrices.is_flat(mount):
        raise AnyAxisError(f'The parent of "{group[0].name}" is scaled flat. Give it a scale other than 0')
    journal.set(hinge, "matrix_parent_inverse", arrays.to_matrix(matrices.inverted_placements(mount)))
    # In the order ZYX, these angles are steps 5 and 6 of the rotation, and Z is step 4.
    hinge.rotation_mode, hinge.empty_display_type = "ZYX", "SINGLE_ARROW"
    journal.set(hinge, "location", axis.origin.tolist())
    journal.set(hinge, "rotation_euler", (-axis.alpha, axis.beta, 0))
    into = matrices.inverted_placements(arrays.to_array(hinge.matrix_basis))
    for obj in group:
        space = mount @ arrays.to_array(obj.matrix_parent_inverse) if obj.parent else np.eye(4)
        parenting.set_parent(obj, hinge, into @ space, journal)
        if not matrices.is_similarity(mount, tolerances.EVALUATED) or matrices.is_sheared(
            arrays.to_array(obj.matrix_world)
        ):
            journal.warn(parenting.LOST_IN_EXPORT, obj.name)


def _key(hinges: list[Object], angle: float, frames: tuple[int, int], journal: Journal) -> None:
    first, scene = hinges[0], bpy.context.scene
    for frame, value in zip(frames, (0.0, angle)):
        first.rotation_euler.z = value
        first.keyframe_insert("rotation_euler", index=2, frame=frame, group="Hinge")
    action = first.animation_data.action
    journal.undo_with(lambda: bpy.data.actions.remove(action))
    (curve,) = compat.fcurves(first.animation_data)
    for key in curve.keyframe_points:
        key.interpolation = "LINEAR"
    for hinge in hinges:
        compat.play(hinge.animation_data_create(), action, compat.slot_of(first.animation_data))
        hinge.rotation_euler.z = curve.evaluate(scene.frame_current_final)
    journal.note(f'Keyed the Z rotation of "{first.name}" from frame {frames[0]} to {frames[1]}')
