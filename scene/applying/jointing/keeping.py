"""What the checker knows of joints: which of them a promised motion would break."""

import numpy as np

from ....core import matrices, tolerances
from ...data import arrays, joints
from ...data.joints import Joint
from ..check.promises import Promise
from ..journal import Journal

_STILL = np.eye(4)


def parted(promise: Promise) -> dict[Joint, list[str]]:
    """The joints that some of their parts are to leave, with the names of those."""
    if promise.hinges or promise.new:
        return {}
    found: dict[Joint, list[str]] = {}
    for joint in joints.all_joints():
        own = promise.motion_of.get(joint.empty, _STILL)
        for part in promise.hierarchy.children.get(joint.empty, ()):
            stays_on = np.allclose(promise.motion_of.get(part, own), own, tolerances.DOUBLE, tolerances.DOUBLE)
            if not (stays_on or joints.as_joint(part)):  # The next joint of a stack takes its own value.
                found.setdefault(joint, []).append(part.name)
    return found


def warn_of_broken(promise: Promise, journal: Journal) -> None:
    """Call this before the write."""
    for joint, parts in parted(promise).items():
        message = f'Moved {{}} off the joint "{joint.empty.name}", which keeps its axis, its value and its limits'
        for name in parts:
            journal.warn(message, name)
    for joint in joints.all_joints():
        if joint.turns and (motion := promise.motion_of.get(joint.empty)) is not None:
            world = arrays.to_array(joint.empty.matrix_world)
            is_even = not matrices.has_perspective(motion) and joints.turns_rigidly(motion @ world)
            if joints.turns_rigidly(world) and not is_even:
                message = "The hinge {} is now scaled unevenly, so a turn would shear its part. Use Make Joint again"
                journal.warn(message, joint.empty.name)
