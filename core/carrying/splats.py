"""Gaussian splats under a linear map: their shape, and their color as it is seen from each direction."""

import numpy as np

from .. import matrices, rotations
from ..values import Array, Points


def mapped_shapes(linear: Array, quaternions: Array, sizes: Points) -> tuple[Array, Points]:
    """The rotations R' and sizes S' of ellipsoids `R S` under `L`, so that `R' S'² R'ᵀ = L R S² Rᵀ Lᵀ`."""
    turns = rotations.from_quaternion(quaternions)
    if matrices.is_similarity(matrices.affine(linear)):  # Then each axis keeps its place in the order.
        factor = matrices.even_scale(linear)
        turns, sizes = linear @ turns / factor, sizes * factor
    else:
        turns, sizes, _ = np.linalg.svd(linear @ turns * sizes[:, None])
    turns[matrices.determinant(turns) < 0, :, 0] *= -1  # An ellipsoid is its own mirror image.
    return rotations.to_quaternion(turns, quaternions), sizes


def harmonics_map(linear: Array, count: int) -> Array:
    """The matrix that turns the first `count` coefficients of spherical harmonics, from degree 1, along with `linear`.

    The color toward `Q d` afterwards is that toward `d` before, where Q is the orthogonal part of `linear`.
    """
    left, _, right = np.linalg.svd(linear)
    directions = np.random.default_rng(0).normal(size=(60, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    before, after = _harmonics(directions), _harmonics(directions @ (left @ right).T)
    return np.linalg.lstsq(after[:, :count], before[:, :count], rcond=None)[0]


def _harmonics(directions: Points) -> Array:
    """The real spherical harmonics of degrees 1 to 3 with the Condon-Shortley sign, as splat files order them."""
    x, y, z = directions.T
    terms = [
        (-3 / 4, y),
        (3 / 4, z),
        (-3 / 4, x),
        (15 / 4, x * y),
        (-15 / 4, y * z),
        (5 / 16, 3 * z * z - 1),
        (-15 / 4, x * z),
        (15 / 16, x * x - y * y),
        (-35 / 32, y * (3 * x * x - y * y)),
        (105 / 4, x * y * z),
        (-21 / 32, y * (5 * z * z - 1)),
        (7 / 16, z * (5 * z * z - 3)),
        (-21 / 32, x * (5 * z * z - 1)),
        (105 / 16, z * (x * x - y * y)),
        (-35 / 32, x * (x * x - 3 * y * y)),
    ]
    return np.array([np.sign(square) * np.sqrt(abs(square) / np.pi) * values for square, values in terms]).T
