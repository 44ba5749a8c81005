"""Animate a rotation about any axis on its true arc: a hinge with two keys."""

import bpy
import numpy as np
from bpy.types import Object

from ....core import operations
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import arrays, compat, joints
from ...data.hierarchy import Hierarchy
from ...data.joints import Joint
from ...data.players import is_animated
from ..journal import Journal
from . import posing, routing
from .assembling import inserted


def add_hinge(objects: list[Object], axis: Reference, angle: float, frames: tuple[int, int], journal: Journal) -> None:
    """Swing the objects by `angle` between two frames: on the hinge that they have on that axis, or on a new one."""
    if frames[1] <= frames[0]:
        raise AnyAxisError(f"The hinge must end after it starts, but the frames are {frames[0]} to {frames[1]}")
    arrays.update()
    parts = Hierarchy().topmost(objects)
    if own := _own_hinge(parts, axis):
        end = own.value + angle * float(np.sign(own.axis().direction @ axis.direction))
        if not is_animated(own.empty) and posing.can_take(own, end):
            mark, start = journal.mark(), own.value
            posing.set_value(own, end, journal)  # Only so that the checker sees the swing.
            journal.roll_back(mark, keep_words=True)
            _key([own.empty], (start, end), frames, journal)
            return
    for part in parts:
        if joints.as_joint(part.parent) and joints.locked([part.parent]):
            cause = "has keys or a driver already, or limits that are too near" if own else "has another axis"
            journal.warn(f'Gave {{}} a second joint, as "{part.parent.name}" {cause}', part.name)
    _key([joint.empty for joint in inserted(objects, axis, "HINGE", angle, journal)], (0.0, angle), frames, journal)


def _own_hinge(parts: list[Object], axis: Reference) -> Joint | None:
    """The hinge on that axis that carries just these parts."""
    joint = joints.as_joint(parts[0].parent)
    if not (joint and joint.turns and set(joint.empty.children) == set(parts) and posing.can_take(joint, joint.value)):
        return None
    sense = np.sign(joint.axis().direction @ axis.direction)
    turn = operations.rotation(axis.origin, axis.direction, 1.0).matrix
    return joint if routing.agree(joint.motion_to(joint.value + sense).matrix, turn, parts) else None


def _key(hinges: list[Object], angles: tuple[float, float], frames: tuple[int, int], journal: Journal) -> None:
    first, scene = hinges[0], bpy.context.scene
    for frame, value in zip(frames, angles):
        first.rotation_euler.z = value
        first.keyframe_insert("rotation_euler", index=2, frame=frame, group="Hinge")
    action = first.animation_data.action
    journal.undo_with(lambda: bpy.data.actions.remove(action))
    curve = next(each for each in compat.fcurves(first.animation_data) if each.data_path == "rotation_euler")
    for key in curve.keyframe_points:
        key.interpolation = "LINEAR"
    for hinge in hinges:
        compat.play(hinge.animation_data_create(), action, compat.slot_of(first.animation_data))
        hinge.rotation_euler.z = curve.evaluate(scene.frame_current_final)
    journal.note(f'Keyed the Z rotation of "{first.name}" from frame {frames[0]} to {frames[1]}')
