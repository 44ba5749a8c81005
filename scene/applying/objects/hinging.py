"""Animate a rotation about any axis on its true arc: one keyed angle, on an Empty that lies on the axis."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, operations
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import arrays, compat
from ...data.hierarchy import Hierarchy, batch_of
from ..check import landing
from ..journal import Journal
from . import parenting


def add_hinge(objects: list[Any], axis: Reference, angle: float, frames: tuple[int, int], journal: Journal) -> None:
    """Hang the objects from a hinge that turns from 0 to `angle` between two frames."""
    if frames[1] <= frames[0]:
        raise AnyAxisError(f"The hinge must end after it starts, but the frames are {frames[0]} to {frames[1]}")
    arrays.update()
    hierarchy, batch = Hierarchy(), batch_of(objects)
    before = batch.matrices("matrix_world")
    below = set(hierarchy.with_descendants([child for obj in objects for child in hierarchy.children.get(obj, ())]))
    groups: dict[tuple[object, ...], list[Object]] = {}
    for obj in objects:
        if obj not in below:
            if obj.library or obj.override_library:
                raise AnyAxisError(
                    f'"{obj.name}" is linked from another file, so it cannot get a parent. Make it local'
                )
            mount = (obj.parent, obj.parent_type, obj.parent_bone, *obj.parent_vertices) if obj.parent else ()
            groups.setdefault(mount, []).append(obj)

    firsts = [group[0] for group in groups.values()]
    hinges = parenting.new_empties([f"{obj.name} Hinge" for obj in firsts], firsts, hierarchy, journal)
    for hinge, obj in zip(hinges, firsts):
        if obj.parent:
            hinge.parent = obj.parent
            hinge.parent_type, hinge.parent_bone, hinge.parent_vertices = (
                obj.parent_type,
                obj.parent_bone,
                obj.parent_vertices,
            )
    arrays.update()
    for hinge, group in zip(hinges, journal.each(groups.values())):
        _insert(hinge, group, axis, journal)

    for trial in (1.0, 0.0):
        for hinge in hinges:
            hinge.rotation_euler.z = trial
        arrays.update()
        turn = operations.rotation(axis.origin, axis.direction, trial).matrix
        astray = landing.strays(batch.matrices("matrix_world"), turn[None], before, landing.Slack(objects))
        if astray.any():
            raise landing.overridden(objects[astray.argmax()])
    _key(hinges, angle, frames, journal)


def _insert(hinge: Object, group: list[Object], axis: Reference, journal: Journal) -> None:
    """Put the hinge between the objects and their parent, with its channels in world space."""
    mount = arrays.to_array(hinge.matrix_world)
    if matrices.is_flat(mount):
        raise AnyAxisError(f'The parent of "{group[0].name}" is scaled flat. Give it a scale other than 0')
    hinge.matrix_parent_inverse = arrays.to_matrix(matrices.inverted_placements(mount))
    # In the order ZYX, these angles are steps 5 and 6 of the rotation, and Z is step 4.
    hinge.rotation_mode, hinge.empty_display_type = "ZYX", "SINGLE_ARROW"
    hinge.location, hinge.rotation_euler = axis.origin.tolist(), (-axis.alpha, axis.beta, 0)
    into = matrices.inverted_placements(arrays.to_array(hinge.matrix_basis))
    for obj in group:
        space = mount @ arrays.to_array(obj.matrix_parent_inverse) if obj.parent else np.eye(4)
        parenting.set_parent(obj, hinge, into @ space, journal)


def _key(hinges: list[Object], angle: float, frames: tuple[int, int], journal: Journal) -> None:
    first, scene = hinges[0], bpy.context.scene
    for frame, value in zip(frames, (0.0, angle)):
        first.rotation_euler.z = value
        first.keyframe_insert("rotation_euler", index=2, frame=frame, group="Hinge")
    action = first.animation_data.action
    journal.undo_with(lambda: bpy.data.actions.remove(action))
    (curve,) = compat.fcurves(first)
    for key in curve.keyframe_points:
        key.interpolation = "LINEAR"
    for hinge in hinges:
        compat.share_action(first, hinge)
        hinge.rotation_euler.z = curve.evaluate(scene.frame_current_final)
    journal.note(f'Keyed the Z rotation of "{first.name}" from frame {frames[0]} to {frames[1]}')
