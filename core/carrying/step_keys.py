"""One step of a transform as location, rotation and scale, which two linear keys take along its true arc."""

from dataclasses import dataclass

import numpy as np

from .. import matrices
from ..description import describe
from ..errors import AnyAxisError
from ..transform import Step
from ..values import Array, Vector3
from .channels import AXIS_ANGLE, LOCATION, ROTATION, SCALE, Channels

_AT_REST = np.array([[0.0, 0, 0, 0, 0, 0, 1, 1, 1, 1]])


@dataclass(frozen=True)
class StepChannels:
    """The step is `T(pivot + location) R S T(-pivot)`. It starts from no location, no angle and a scale of 1."""

    pivot: Vector3
    location: Vector3
    axis_angle: Array
    """The angle, and then the axis."""
    scale: Vector3


def channels_of(step: Step) -> StepChannels:
    """The channels at the step's end. Shear and perspective are refused."""
    if matrices.has_perspective(step.matrix):
        raise _refusal(step, "has perspective")
    matrix = matrices.without_corner(step.matrix)
    linear, offset = matrix[:3, :3], matrix[:3, 3]
    if step.turn:
        axis, angle = step.turn
        return StepChannels(np.zeros(3), offset, np.r_[matrices.exact_angle(angle), np.eye(3)[axis]], np.ones(3))
    if np.array_equal(linear, np.diag(np.diag(linear))):
        return StepChannels(np.zeros(3), offset, _AT_REST[0, ROTATION], np.diag(linear))
    rest = Channels(np.array([AXIS_ANGLE]), _AT_REST, _AT_REST, np.zeros((1, 10), bool))
    moved, is_exact = rest.moved(matrix[None], np.zeros(1))
    if not is_exact[0]:
        raise _refusal(step, "shears")
    screw_axis = describe(matrix).reference if matrices.is_rigid(matrix) else None
    pivot = screw_axis.origin if screw_axis else np.zeros(3)
    values = moved.values[0]
    return StepChannels(pivot, values[LOCATION] + linear @ pivot - pivot, values[ROTATION], values[SCALE])


def _refusal(step: Step, fault: str) -> AnyAxisError:
    return AnyAxisError(
        f'The step "{step.title or step.name}" {fault}, which location, rotation and scale cannot hold. '
        "Watch it with Play instead"
    )
