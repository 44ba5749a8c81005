"""The pose of a bone's counterpart on the other side: `L P R⁻¹` for the pose P, where L and R are mirrors."""

from dataclasses import dataclass

import numpy as np

from .. import rotations, tolerances
from ..values import Array, Matrix4
from .channels import AXIS_ANGLE, EULER_ORDERS, QUATERNION, Channels
from .remaps import Remap, turning

_ALIKE = 5 * tolerances.EVALUATED
"""Rest matrices are rounded, so axes that differ by less are the same."""
_JUMP = 1.0
"""Radians between two samples, beyond which Euler angles are taken to have changed their branch."""


def cleaned(matrix: Array) -> Array:
    """Without the rounding that would mix curves for nothing."""
    return np.where(np.abs(matrix - matrix.round()) < _ALIKE, matrix.round(), matrix)


@dataclass(frozen=True, eq=False)
class Counterpart:
    left: Matrix4
    right: Array
    """(3, 3). It is the left one too, unless the plane is not the rig's own."""

    @property
    def scale(self) -> Remap:
        """Exact if the two bones' axes are parallel, or the scale is even about those that are not."""
        return Remap(np.eye(3)[np.abs(self.right).argmax(axis=1)], np.zeros(3))

    def rotation(self, mode: int, other_mode: int) -> Remap | None:
        """None if no affine map of the values serves."""
        before, after = -self.left[:3, :3], -self.right
        is_conjugate = np.abs(before - after).max() < _ALIKE
        if mode != other_mode:
            return None
        if mode in (QUATERNION, AXIS_ANGLE) and is_conjugate:
            return Remap(np.block([[1, np.zeros(3)], [np.zeros((3, 1)), before]]), np.zeros(4))
        if mode == QUATERNION:
            first, second = turning(mode, before, "LEFT"), turning(mode, after.T, "RIGHT")
            return Remap(first.matrix @ second.matrix, np.zeros(4)) if first and second else None
        remap = Remap(before, np.zeros(3))
        return remap if is_conjugate and not remap.mixes else None

    def rotations_of(self, frames: Channels, mode: int) -> Array:
        """Values (n, 10) with the mirrored rotation of successive frames, in any mode and without jumps."""
        values = frames.values.copy()
        turns = self.left[:3, :3] @ frames.own_turns() @ self.right.T
        if mode in EULER_ORDERS:
            values[:, 4:7] = _eulers(turns, EULER_ORDERS[mode])
            return values
        found = rotations.to_quaternion(turns, np.tile(np.eye(4)[0], (len(turns), 1)))
        found[1:] *= np.cumprod(np.where((found[1:] * found[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
        if mode == AXIS_ANGLE:
            sines = np.linalg.norm(found[:, 1:], axis=1, keepdims=True)
            axes = np.where(sines > tolerances.DOUBLE, found[:, 1:] / (sines + tolerances.TINY), (0, 1, 0))
            found = np.c_[2 * np.arctan2(sines, found[:, :1]), axes]
        values[:, 3:7] = found
        return values


def _eulers(turns: Array, order: str) -> Array:
    found, done = rotations.to_euler(turns, order, np.zeros((len(turns), 3))), 0
    while len(jumps := np.flatnonzero(np.abs(np.diff(found[done:], axis=0)).max(axis=1, initial=0) > _JUMP)):
        done += jumps[0] + 1
        found[done:] = rotations.to_euler(turns[done:], order, np.tile(found[done - 1], (len(turns) - done, 1)))
    return found
