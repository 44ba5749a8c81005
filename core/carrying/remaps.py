"""The change of a property that is the same on every frame: an affine map of its values."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .. import rotations, tolerances
from ..values import Array
from .channels import EULER_ORDERS, QUATERNION


@dataclass(frozen=True, eq=False)
class Remap:
    """`values -> matrix @ values + offset`."""

    matrix: Array
    offset: Array

    @staticmethod
    def taking(old: Array, new: Array, matrix: Array | None = None) -> "Remap":
        """The one that takes some values to others, by a given matrix or else by a shift."""
        matrix = np.eye(len(old)) if matrix is None else np.where(np.abs(matrix) > tolerances.DOUBLE, matrix, 0)
        return Remap(matrix, new - matrix @ old)

    @staticmethod
    def scaling(factors: Array) -> "Remap":
        return Remap(np.diag(factors), np.zeros(len(factors)))

    def __call__(self, values: Array) -> Array:
        return self.matrix @ values + self.offset

    @property
    def mixes(self) -> bool:
        return bool((self.matrix != np.diag(np.diag(self.matrix))).any())

    @property
    def is_identity(self) -> bool:
        return bool((self.matrix == np.eye(len(self.matrix))).all() and not self.offset.any())


def is_no_turn(turn: Array) -> bool:
    return bool(np.abs(turn - np.eye(3)).max() <= tolerances.COMPOSED)


def turning(mode: int, turn: Array, side: Literal["LEFT", "RIGHT"]) -> Remap | None:
    """The map of a rotation's values that multiplies it by a turn; None if there is no such map.

    A quaternion is linear in its factors. Euler angles can only take more of their outermost turn on that side.
    """
    if is_no_turn(turn):
        return Remap.scaling(np.ones(3 if mode in EULER_ORDERS else 4))
    w, x, y, z = rotations.to_quaternion(turn[None], np.eye(4)[:1])[0]
    if mode == QUATERNION:
        sense = 1 if side == "LEFT" else -1
        matrix = w * np.eye(4)
        matrix[1:, 0], matrix[0, 1:] = (x, y, z), (-x, -y, -z)
        matrix[1:, 1:] += sense * np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
        return Remap(np.where(np.abs(matrix) > tolerances.NEGLIGIBLE, matrix, 0), np.zeros(4))
    if mode not in EULER_ORDERS:
        return None
    axis = np.eye(3)["XYZ".index(EULER_ORDERS[mode][-1 if side == "LEFT" else 0])]
    if np.abs(turn @ axis - axis).max() > tolerances.COMPOSED:
        return None
    return Remap(np.eye(3), 2 * math.atan2(axis @ (x, y, z), w) * axis)
