"""Recognize a rotation that was printed to a few decimals."""

import numpy as np

from .matrices import has_perspective
from .values import Array


def unrounded(matrix: Array) -> tuple[Array, int] | None:
    """The exact rotation or reflection that `matrix` is the printout of, and how many decimals it had.

    None if it needs no repair, or if rounding alone cannot explain how far it is from one.
    """
    linear = matrix[:3, :3]
    if has_perspective(matrix) or matrix[3, 3] != 1 or np.abs(linear).max() > 1:
        return None
    errors = np.abs(linear.T @ linear - np.eye(3))
    decimals = next((n for n in range(3, 7) if np.abs(linear - linear.round(n)).max() < 1e-12), None)
    if decimals is None or errors.max() <= 5e-7:
        return None
    sums = np.abs(linear).sum(axis=0)
    # The margin keeps a deliberate shear of one last digit, such as 0.001, a shear.
    if (errors >= 0.99 * 0.5 * 10.0**-decimals * (sums[:, None] + sums)).any():
        return None
    left, _, right = np.linalg.svd(linear)
    repaired = matrix.copy()
    repaired[:3, :3] = left @ right
    return repaired, decimals
