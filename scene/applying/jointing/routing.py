"""A motion that is a joint's own goes into its value, whichever operator asks for it."""

import math

import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.transform import Transform
from ....core.values import Matrices, Matrix4
from ...data import arrays, joints
from ...data.batches import Batch
from ...data.clips import ClipLibrary
from ...data.hierarchy import Hierarchy, staged
from ...data.joints import Joint
from ...data.trains import Trains, root_of
from ..check import landing
from ..journal import Journal
from ..options import Options
from . import keys, posing


def spin_of(transform: Transform) -> tuple[float, ...]:
    """The direction times the angle of a rotation. That is its middle step; the others lead there and back."""
    steps, middle = transform.steps, len(transform.steps) // 2
    if not steps or steps[middle].turn is None:
        return 0.0, 0.0, 0.0
    axis, angle = steps[middle].turn
    return tuple(Transform(steps[middle + 1 :]).linear[:, axis] * angle)


def through_joints(
    objects: list[Object], motions: Matrices, options: Options, journal: Journal, pinned: Object | None
) -> tuple[list[Object], Matrices]:
    """Pose each joint that gives its parts just their motion. Give the objects that must still move, and by what."""
    if options.method not in ("AUTO", "OBJECT") or options.children_stay or matrices.has_perspective(motions):
        return objects, motions
    every = joints.all_joints()
    if not (every and objects):
        return objects, motions
    hierarchy, each_motion = Hierarchy(), np.broadcast_to(motions, (len(objects), 4, 4))
    motion_of = hierarchy.handed_down(dict(zip(objects, each_motion)))
    asked = {joint: _motion_asked(joint, motion_of, hierarchy, pinned) for joint in every}
    asked = {joint: motion for joint, motion in asked.items() if motion is not None and _suits(joint, options)}
    batch = Batch(objects)
    with staged([joint.empty for joint in asked]):
        found = {joint: _value_for(joint, motion, options, hierarchy) for joint, motion in asked.items()}
        values = {joint: value for joint, value in found.items() if value is not None}
        if not values:
            return objects, motions
        before = batch.matrices("matrix_world")
        for joint, value in values.items():
            (keys.shift if _changes_keys(joint, options) else posing.set_value)(joint, value, journal)
            journal.note(f"{{}} is now at {posing.in_words(joint, value)}", joint.empty.name)
        arrays.update()
    posed = set(hierarchy.with_descendants([joint.empty for joint in values]))
    after = batch.matrices("matrix_world")
    # What hangs from a posed joint, or is driven by one, has gone some or all of its way.
    has_moved = (after != before).any(axis=(1, 2))
    rest = np.where(has_moved[:, None, None], each_motion @ before @ matrices.inverted_placements(after), each_motion)
    is_due = landing.strays(after, each_motion, before, landing.ChainSlack(objects))
    is_due &= [not _goes_with_its_parent(obj, motion_of, posed) for obj in objects]
    return [obj for obj, due in zip(objects, is_due) if due], rest[is_due]


def _changes_keys(joint: Joint, options: Options) -> bool:
    root = root_of(joint).empty
    return options.animation == "WHOLE" and ClipLibrary([root]).is_keyed(root)


def _suits(joint: Joint, options: Options) -> bool:
    """Shifted keys hold for every clip, and would take coupled joints by another amount on each frame."""
    return not _changes_keys(joint, options) or not (options.playing_only or len(Trains().members(joint)) > 1)


def _goes_with_its_parent(obj: Object, motion_of: dict[Object, Matrix4], posed: set[Object]) -> bool:
    """Whether a posed joint gives it all of its motion: what is then left is rounding."""
    while obj in posed and obj.parent in posed and obj.parent in motion_of:
        if not np.array_equal(motion_of[obj], motion_of[obj.parent]):
            return False
        obj = obj.parent
    return obj in posed and not landing.may_stray(obj)


def _motion_asked(
    joint: Joint, motion_of: dict[Object, Matrix4], hierarchy: Hierarchy, pinned: Object | None
) -> Matrix4 | None:
    """The one motion of all of a joint's parts, if the joint itself is to stay."""
    parts = hierarchy.children.get(joint.empty, [])
    if not parts or joint.empty.parent in motion_of or any(part not in motion_of for part in parts):
        return None
    below = hierarchy.with_descendants(parts)
    goes_with_others = joint.empty in motion_of and len(motion_of) > len(below) + 1
    motion = motion_of[parts[0]]
    if goes_with_others or pinned in below or any(not np.array_equal(motion_of[part], motion) for part in parts):
        return None
    return motion


def _value_for(joint: Joint, motion: Matrix4, options: Options, hierarchy: Hierarchy) -> float | None:
    """The value at which the joint gives this motion, if it has one within its limits."""
    if not matrices.is_rigid(motion) or matrices.is_flat(arrays.to_array(joint.empty.matrix_world)):
        return None
    axis = joint.axis()
    own = matrices.inverted_placements(axis.frame) @ motion @ axis.frame
    if joint.turns:
        angle = math.atan2(own[1, 0], own[0, 0])
        meant = angle + math.tau * round((float(axis.direction @ options.spin) - angle) / math.tau)
        changes = [meant, *sorted((angle, angle - math.tau, angle + math.tau), key=abs)]
    else:
        changes = [float(own[2, 3])]
    value = next((joint.value + each for each in changes if posing.can_take(joint, joint.value + each)), None)
    if value is None or value == joint.value:
        return None
    return value if agree(joint.motion_to(value).matrix, motion, hierarchy.children[joint.empty]) else None


def agree(first: Matrix4, second: Matrix4, parts: list[Object]) -> bool:
    """Whether two motions take the corners of the parts' boxes to the same places, but for rounding."""
    corners = np.concatenate(
        [matrices.mapped(arrays.to_array(part.matrix_world), arrays.to_array(part.bound_box)) for part in parts]
    )
    there = matrices.mapped(second, corners)
    reach = max(np.abs(corners).max(), np.abs(there).max())
    is_parallel = np.abs(first - second)[:3, :3].max() <= tolerances.EVALUATED
    size = np.ptp(corners, axis=0).max() + np.abs(there - corners).max()
    slack = tolerances.SHEAR * reach + tolerances.EVALUATED * size
    return bool(is_parallel and np.abs(matrices.mapped(first, corners) - there).max() <= slack)
