"""Recognize a rotation, perhaps with an even scale, that was printed to a few digits."""

import numpy as np

from .. import matrices, tolerances
from ..values import Array, Matrix4

_COARSEST_DIGIT = 2e-3
"""A printout whose last digit is worth more than twice this, beside the scale, was typed rather than rounded."""
_MARGIN = 0.99
"""Keeps a deliberate shear of one last digit, such as 0.001, a shear."""


def unrounded(matrix: Matrix4) -> tuple[Matrix4, str] | None:
    """The matrix that `matrix` is the printout of, and words for that.

    None if it needs no repair, or if rounding alone cannot explain how far it is from a rotation or a reflection.
    """
    linear, bottom = matrix[:3, :3], matrix[3] - (0, 0, 0, 1)
    if (
        not tolerances.NEGLIGIBLE < np.abs(linear).max() < 1 / tolerances.NEGLIGIBLE
        or np.abs(bottom).max() > tolerances.EPSILON
    ):
        return None
    left, sizes, right = np.linalg.svd(linear)
    if np.ptp(sizes) <= tolerances.STORED / 2 * sizes[0] and not 0 < abs(sizes[0] - 1) < _COARSEST_DIGIT:
        scale, words = None, ""
    else:
        scale, words = _explained(linear, sizes.mean())
    if scale is not None:
        return matrices.affine(scale * left @ right, matrix[:3, 3]), words
    if bottom.any() and matrices.is_similarity(matrices.affine(linear)):
        return matrices.affine(linear, matrix[:3, 3]), "rotation whose bottom row holds only rounding noise"
    return None


def _explained(linear: Array, size: float) -> tuple[float | None, str]:
    """The scale k for which `LᵀL = k² I` within what rounding each entry by up to b allows: `|L|ᵀ b + bᵀ |L|`."""
    gram = linear.T @ linear
    if np.abs(gram - np.eye(3)).max() <= tolerances.STORED or np.count_nonzero(linear) <= 3:
        return None, ""
    for bounds, digits in _roundings(linear, size):
        allowed = _MARGIN * (np.abs(linear).T @ bounds + bounds.T @ np.abs(linear))
        if (np.abs(gram - np.eye(3)) <= allowed).all() and np.abs(linear).max() <= 1:
            return 1.0, f"rotation that was printed to {digits}"
        is_square = (np.abs(gram - np.diag(np.diag(gram))) <= allowed).all()
        if is_square and np.diag(gram - allowed).max() <= np.diag(gram + allowed).min():
            return size, f"rotation with an even scale that was printed to {digits}"
    return None, ""


def _roundings(linear: Array, size: float) -> list[tuple[Array, str]]:
    """By how much each entry may be off, if all were rounded to the fewest decimals or significant digits that fit."""
    leading = 10.0 ** np.floor(np.log10(np.where(linear == 0, 1, np.abs(linear))))
    by_decimals = [
        (np.full((3, 3), 10.0**-n), f"{n} decimals") for n in range(13) if 10.0**-n / 2 <= _COARSEST_DIGIT * size
    ]
    by_digits = [(leading * 10.0 ** (1 - n), f"{n} significant digits") for n in range(3, 8)]
    found = []
    for options, zeros_are_exact in ((by_decimals, False), (by_digits, True)):
        for steps, words in options:
            if np.abs(linear / steps - np.round(linear / steps)).max() < tolerances.FLAT:
                found.append((np.where((linear == 0) & zeros_are_exact, 0, steps / 2), words))
                break
    return found
