"""Measures of triangles that are given by their corners, (n, 3, 3)."""

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Points


def area_vectors(corners: Array) -> Points:
    """Normals (n, 3) that are twice as long as the triangles' areas."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def unit_normals(corners: Array) -> Points:
    """(n, 3); zero for a triangle without area."""
    normals = area_vectors(corners)
    return normals / (np.sqrt(np.einsum("ni,ni->n", normals, normals))[:, None] + tolerances.TINY)


def side_lengths(corners: Array) -> Array:
    """(n, 3), each from one corner to the next."""
    return np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2)
