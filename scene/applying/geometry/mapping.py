"""Map stored points through a matrix in float64, refusing what has no exact image."""

import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.errors import AnyAxisError
from ....core.values import Matrices, Matrix4, Points
from ...data import arrays

CHUNK = 1 << 15
"""Points at a time: float64 temporaries stay small, and in the processor's cache."""


def images(matrix: Matrix4, points: Points, name: str) -> Points:
    """The float32 images of (n, 3) points of the object called `name`."""
    found = np.empty(points.shape, np.float32)
    projects, sides = matrices.has_perspective(matrix), set()
    for start in range(0, len(points), CHUNK):
        chunk = points[start : start + CHUNK].astype(np.float64)
        if projects:
            weights = matrices.weights(matrix, chunk)
            noise = tolerances.FLAT * (np.abs(chunk) @ np.abs(matrix[3, :3]) + abs(matrix[3, 3]))
            sides.add(1 if (weights > noise).all() else -1 if (weights < -noise).all() else 0)
            if 0 in sides or len(sides) > 1:
                raise AnyAxisError(
                    f'"{name}" touches or crosses the plane w = 0, where perspective sends points to infinity. '
                    "Move it away from that plane, or weaken the bottom row"
                )
        with np.errstate(over="ignore", invalid="ignore"):
            chunk = matrices.mapped(matrix, chunk)
        arrays.check_range(chunk, name)
        found[start : start + CHUNK] = chunk
    return found


def suits_float32(change: Matrix4, obj: Object) -> bool:
    """Whether Blender's own float32 loop maps the object's points as exactly as they can be stored."""
    if matrices.has_perspective(change):
        return False
    box = arrays.to_array(obj.bound_box)
    terms = (np.abs(box) @ np.abs(change[:3, :3]).T + np.abs(change[:3, 3])).max()
    results = np.abs(matrices.mapped(change, box)).max()
    return bool(terms < min(tolerances.CANCELLATION * results, np.sqrt(arrays.FLOAT32_LIMIT)))


def in_space_of(world: Matrix4, motions: Matrices, name: str) -> Matrices:
    """World-space `motions`, M, in the coordinates of an object whose world matrix is W: `W⁻¹ M W`."""
    if matrices.is_flat(world):
        raise AnyAxisError(f'"{name}" is scaled flat, so its points cannot move freely. Give it a scale other than 0')
    return matrices.inverted_placements(world) @ motions @ world
