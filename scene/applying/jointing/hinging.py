"""Animate a rotation about any axis on its true arc: a hinge with two keys."""

import bpy
from bpy.types import Object

from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import compat
from ..journal import Journal
from .assembling import inserted


def add_hinge(objects: list[Object], axis: Reference, angle: float, frames: tuple[int, int], journal: Journal) -> None:
    """Hang the objects from a hinge that turns from 0 to `angle` between two frames."""
    if frames[1] <= frames[0]:
        raise AnyAxisError(f"The hinge must end after it starts, but the frames are {frames[0]} to {frames[1]}")
    _key([joint.empty for joint in inserted(objects, axis, "HINGE", angle, journal)], angle, frames, journal)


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
