"""Location, rotation and scale of many things at once: the matrix they make, and the way back."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from .. import rotations, tolerances
from ..matrices import affine, determinant, stacked_product
from ..values import Array, Mask, Matrices

QUATERNION, AXIS_ANGLE = 0, -1
EULER_ORDERS = {1: "XYZ", 2: "XZY", 3: "YXZ", 4: "YZX", 5: "ZXY", 6: "ZYX"}
LOCATION, ROTATION, SCALE = slice(0, 3), slice(3, 7), slice(7, 10)
_TIE_BREAK = 100 * tolerances.DOUBLE
"""So much of the old rotation decides the axes that have been scaled to nothing."""
_FREE_SHARE = np.array([tolerances.NEGLIGIBLE] * 7 + [tolerances.STORED / tolerances.SHEAR] * 3)
"""Free channels ignore only this share of what held ones do: just enough that 0 stays 0, and a scale of 1 stays 1."""


@dataclass(frozen=True, eq=False)
class Channels:
    """The channels of n objects or bones.

    `values` and `deltas` are (n, 10): location, rotation and scale. The rotation is w, x, y, z of a
    quaternion; angle, x, y, z; or an unused slot and three Euler angles, according to `modes`.
    `held` marks the values that must not change.
    """

    modes: Array
    values: Array
    deltas: Array
    held: Mask

    def __getitem__(self, rows: Array) -> Channels:
        if rows.dtype == bool and rows.all():
            return self
        return Channels(*(getattr(self, field.name)[rows] for field in fields(self)))

    def matrices(self) -> Matrices:
        """The (n, 4, 4) matrices that the channels make, deltas included."""
        scales = self.values[:, SCALE] * self.deltas[:, SCALE]
        turns = self._turns(self.deltas) @ self._turns(self.values)
        return affine(turns * scales[:, None], self.values[:, LOCATION] + self.deltas[:, LOCATION])

    def moved(self, motions: Matrices, distances: Array) -> tuple[Channels, Mask]:
        """The channels nearest to these that make `motions @ matrices()`, and which rows really do.

        With the basis `B = T(t) D R diag(s)`, where D is the delta rotation, and the motion `p -> A p + b`:
        the location gains `(A - I) t + b`, and `A D R` is split into `D R' diag(g)`, which gives the new rotation R'
        and the growth g of the scale. Rows fail where that split leaves shear.

        `distances` are from the world's origin to that of each row's space. They set how much of a change in a held
        location is mere rounding.
        """
        old, deltas, held, motions = map(np.asfortranarray, (self.values, self.deltas, self.held, motions))
        old_places, change = old[:, LOCATION] + deltas[:, LOCATION], _less_identity(motions[:, :3, :3])
        gain = np.einsum("nij,nj->ni", change, old_places) + motions[:, :3, 3]
        values, exact = old.copy(order="F"), np.ones(len(old), bool)
        values[:, LOCATION] += gain
        if change.any():
            delta_turns, old_scales = self._turns(deltas), old[:, SCALE] * deltas[:, SCALE]
            old_turns = stacked_product(delta_turns, self._turns(old))
            axes = stacked_product(motions[:, :3, :3], old_turns)
            turns, growth, exact = _unsheared(axes, old_turns, old_scales, held[:, SCALE])
            values[:, SCALE] *= growth
            own_turns = stacked_product(_transposed(delta_turns), turns)
            for mode, rows in self._by_mode():
                values[rows, ROTATION] = _from_turns(mode, own_turns[rows], old[rows, ROTATION])

        # The terms of the gain: |A - I| times the distance from the world's origin, and the gain itself.
        terms = np.abs(change).max(axis=(1, 2)) * (np.abs(old_places).max(axis=1) + distances)
        noise = np.empty_like(values)
        noise[:, LOCATION] = tolerances.STORED * (terms + np.abs(gain).max(axis=1))[:, None]
        noise[:, ROTATION] = tolerances.SHEAR
        noise[:, SCALE] = tolerances.SHEAR * np.abs(old[:, SCALE])
        noise *= np.where(held, 1, _FREE_SHARE)
        return replace(self, values=np.where(np.abs(values - old) <= noise, old, values)), exact

    def own_turns(self) -> Array:
        """The rotations without their deltas, (n, 3, 3)."""
        return self._turns(self.values)

    def delta_turns(self) -> Array:
        """The delta rotations, (n, 3, 3)."""
        return self._turns(self.deltas)

    def turned(self, left: Array, right: Array) -> Array:
        """The values (n, 10) with each rotation R as `left @ R @ right`, for the frames of one thing in order.

        Each rotation is the one nearest to the frame before, so that no curve jumps.
        """
        values, turns, mode = self.values.copy(), left @ self._turns(self.values) @ right, int(self.modes[0])
        for row in range(len(values)):
            values[row, ROTATION] = _from_turns(mode, turns[row : row + 1], values[None, max(row - 1, 0), ROTATION])
        return values

    def _by_mode(self) -> list[tuple[int, Mask | slice]]:
        """Each rotation mode and its rows. Where there is only one, a slice spares the copies that a mask makes."""
        modes = np.unique(self.modes).tolist()
        return [(mode, self.modes == mode if len(modes) > 1 else slice(None)) for mode in modes]

    def _turns(self, values: Array) -> Array:
        turns = np.empty((len(values), 3, 3), order="F")
        for mode, rows in self._by_mode():
            turns[rows] = _to_turns(mode, values[rows, ROTATION])
        return turns


def _transposed(stack: Array) -> Array:
    return stack.transpose(0, 2, 1)


def _less_identity(stack: Array) -> Array:
    return np.subtract(stack, np.eye(3), order="F")


def _to_turns(mode: int, values: Array) -> Array:
    if mode == QUATERNION:
        return rotations.from_quaternion(values)
    if mode == AXIS_ANGLE:
        return rotations.from_axis_angle(values)
    return rotations.from_euler(values[:, 1:], EULER_ORDERS[mode]) if values.any() else np.eye(3)


def _from_turns(mode: int, turns: Array, old: Array) -> Array:
    """Rotation values near `old`. A quaternion or an axis keeps its length, so unturned means unchanged."""
    if mode in EULER_ORDERS:
        return np.c_[old[:, 0], rotations.to_euler(turns, EULER_ORDERS[mode], old[:, 1:])]
    if mode == QUATERNION:
        new, part = rotations.to_quaternion(turns, old), slice(0, 4)
    else:
        new, part = rotations.to_axis_angle(turns, old), slice(1, 4)
    old_lengths, lengths = (np.linalg.norm(each[:, part], axis=1, keepdims=True) for each in (old, new))
    new[:, part] *= np.divide(old_lengths, lengths, out=np.ones_like(lengths), where=old_lengths * lengths > 0)
    return new


def _unsheared(axes: Array, old_turns: Array, old_scales: Array, held: Mask) -> tuple[Array, Array, Mask]:
    """Split the images of the old unit axes into a rotation and a growth along each; say where that is all."""
    axes = axes * (old_scales != 0)[:, None]  # An axis that is scaled to nothing may point anywhere.
    lengths = np.linalg.norm(axes, axis=1)
    longest = np.maximum(lengths.max(axis=1), tolerances.TINY)
    turns = axes / np.maximum(lengths, tolerances.TINY)[:, None]

    mirrored = np.flatnonzero(determinant(turns) < 0)
    # One axis must change its sign: a free one, best one that leaves the rotation alone, then a negative one.
    agreement = (turns[mirrored] * old_turns[mirrored]).sum(axis=1)
    reversed_exactly = agreement < -1 + tolerances.NEGLIGIBLE
    best = np.lexsort((agreement, old_scales[mirrored] >= 0, ~reversed_exactly, held[mirrored]))[:, 0]
    turns[mirrored, :, best] *= -1

    turns -= 0.5 * stacked_product(turns, _skew(turns))  # One Newton step to a rotation.
    if (thin := lengths.min(axis=1) < tolerances.THIN * longest).any():
        turns[thin] = rotations.nearest_rotation(axes[thin] / longest[thin, None, None] + _TIE_BREAK * old_turns[thin])

    growth = (turns * axes).sum(axis=1)
    growth[np.abs(growth) < tolerances.DOUBLE * longest[:, None]] = 0
    misses = np.abs(turns * growth[:, None] - axes).max(axis=(1, 2))
    skew = np.abs(_skew(turns)).max(axis=(1, 2))
    return turns, growth, (misses <= tolerances.COMPOSED * longest) & (skew < tolerances.EPSILON)


def _skew(turns: Array) -> Array:
    """`Rᵀ R - I`, which is zero for a rotation."""
    return _less_identity(stacked_product(_transposed(turns), turns))
