"""Stacks of 3x3 rotations, to and from Euler angles, quaternions (w first) and axis-angle pairs."""

import numpy as np

from . import tolerances
from .matrices import stacked_product
from .values import Array


def _about(axis: int, angles: Array) -> Array:
    i, j = (axis + 1) % 3, (axis + 2) % 3
    cos, sin = np.cos(angles), np.sin(angles)
    matrices = np.zeros((len(angles), 3, 3), order="F")
    matrices[:, axis, axis] = 1
    matrices[:, i, i], matrices[:, i, j], matrices[:, j, i], matrices[:, j, j] = cos, -sin, sin, cos
    return matrices


def _nearest(angles: Array, old: Array) -> Array:
    return angles + np.round((old - angles) / (2 * np.pi)) * (2 * np.pi)


def from_euler(angles: Array, order: str) -> Array:
    """Matrices of (n, 3) angles about X, Y and Z, applied in `order`, such as "XYZ"."""
    rows = np.repeat(np.eye(3)[:, :, None], len(angles), axis=2)
    for axis in map("XYZ".index, order):
        i, j, cos, sin = (axis + 1) % 3, (axis + 2) % 3, np.cos(angles[:, axis]), np.sin(angles[:, axis])
        rows[i], rows[j] = cos * rows[i] - sin * rows[j], sin * rows[i] + cos * rows[j]
    return rows.transpose(2, 0, 1)


def to_euler(matrices: Array, order: str, old: Array) -> Array:
    """Of all the Euler angles that give each matrix, those nearest to `old`."""
    i, j, k = map("XYZ".index, order)
    sense = 1 if (j - i) % 3 == 1 else -1
    cos_middle = np.hypot(matrices[:, k, j], matrices[:, k, k])
    angles = np.empty_like(old)
    # In gimbal lock the first angle is free. The last is found from what the first leaves over.
    angles[:, i] = np.where(
        cos_middle < tolerances.STORED, old[:, i], np.arctan2(sense * matrices[:, k, j], matrices[:, k, k])
    )
    rest = stacked_product(matrices, _about(i, -angles[:, i]))
    angles[:, j] = np.arctan2(-sense * rest[:, k, i], rest[:, k, k])
    angles[:, k] = np.arctan2(-sense * rest[:, i, j], rest[:, j, j])
    other = angles + np.pi
    other[:, j] = np.pi - angles[:, j]
    angles, other = _nearest(angles, old), _nearest(other, old)
    nearer = np.abs(other - old).sum(axis=1) < np.abs(angles - old).sum(axis=1) - tolerances.NEGLIGIBLE
    return np.where(nearer[:, None], other, angles)


def from_quaternion(quaternions: Array) -> Array:
    """Matrices of (n, 4) quaternions of any length. As in Blender, zero is a half turn about X."""
    lengths = np.linalg.norm(quaternions, axis=1, keepdims=True)
    w, x, y, z = np.where(lengths > 0, quaternions / np.where(lengths > 0, lengths, 1), (0, 1, 0, 0)).T
    rows = [
        [0.5 - y * y - z * z, x * y - w * z, x * z + w * y],
        [x * y + w * z, 0.5 - x * x - z * z, y * z - w * x],
        [x * z - w * y, y * z + w * x, 0.5 - x * x - y * y],
    ]
    return 2 * np.array(rows).transpose(2, 0, 1)


def to_quaternion(matrices: Array, old: Array) -> Array:
    """Unit quaternions in the hemisphere of `old`."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = matrices.transpose(1, 2, 0)
    # This is 4 q qᵀ. Its row with the largest diagonal entry is the best-conditioned multiple of q.
    outer = np.array(
        [
            [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
            [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
            [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
        ]
    ).transpose(2, 0, 1)
    found = outer[np.arange(len(outer)), np.einsum("nii->ni", outer).argmax(axis=1)]
    found /= np.linalg.norm(found, axis=1, keepdims=True)
    return np.where((found * old).sum(axis=1, keepdims=True) < 0, -found, found)


def from_axis_angle(pairs: Array) -> Array:
    """Matrices of (n, 4) rows of angle, x, y, z. A zero axis is no rotation."""
    lengths = np.linalg.norm(pairs[:, 1:], axis=1)
    halves = np.where(lengths > 0, pairs[:, 0] / 2, 0)
    return from_quaternion(
        np.c_[np.cos(halves) * np.where(lengths > 0, lengths, 1), pairs[:, 1:] * np.sin(halves)[:, None]]
    )


def to_axis_angle(matrices: Array, old: Array) -> Array:
    """Rows of angle, x, y, z: the axis on the side of the old one, the angle nearest to the old one."""
    quaternions = to_quaternion(matrices, np.c_[np.zeros(len(old)), old[:, 1:]])
    sines = np.linalg.norm(quaternions[:, 1:], axis=1, keepdims=True)
    axes = np.where(sines > tolerances.DOUBLE, quaternions[:, 1:] / np.maximum(sines, tolerances.DOUBLE), old[:, 1:])
    return np.c_[_nearest(2 * np.arctan2(sines[:, 0], quaternions[:, 0]), old[:, 0]), axes]


def nearest_rotation(linear: Array) -> Array:
    """The rotation nearest to each (..., 3, 3) matrix."""
    left, _, right = np.linalg.svd(linear)
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]
    return left @ right
