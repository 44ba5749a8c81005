"""Turn what callers give into finite float64 values, or say what is wrong with it."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import AnyAxisError

Array: TypeAlias = NDArray[Any]
Vector3: TypeAlias = NDArray[Any]
"""(3,): one point or direction."""
Points: TypeAlias = NDArray[Any]
"""(n, 3): points or directions."""
Matrix4: TypeAlias = NDArray[Any]
"""(4, 4), by rows, for column vectors."""
Matrices: TypeAlias = NDArray[Any]
"""(n, 4, 4): one matrix for each of n things."""
Mask: TypeAlias = NDArray[np.bool_]
"""(n,): which of n things."""
Indices: TypeAlias = NDArray[Any]
"""(k,): the indices of some of n things."""
Values: TypeAlias = Any
"""Whatever numpy reads as numbers: sequences, arrays, and Blender's vectors and matrices."""


def finite(values: Values, what: str, shape: tuple[int, ...] | None = None) -> Array:
    """A float64 copy of `values`, which must be finite and, if one is given, of that shape."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise AnyAxisError(f"Expected numbers for the {what}, got {values!r:.60}") from None
    if shape is not None and array.shape != shape:
        raise AnyAxisError(f"Expected {_count(shape)} for the {what}, got {_count(array.shape)}")
    if not np.isfinite(array).all():
        raise AnyAxisError(f"The {what} must be finite, got {array[~np.isfinite(array)].flat[0]}")
    return array


def check_points(points: Points, owner: str) -> None:
    """Refuse geometry that has a point which is no number. `owner` begins the message."""
    if not np.isfinite(points).all():
        raise AnyAxisError(f"{owner} has points that are not finite. Delete them")


def _count(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape)) + " numbers" if shape else "one number"


def number(value: Values, what: str) -> float:
    """One finite number."""
    return float(finite(value, what, ()))


def vector(values: Values, what: str) -> Array:
    """Three finite numbers."""
    return finite(values, what, (3,))


def point_list(values: Values) -> Array:
    """Finite points, of shape (3,) or (..., 3)."""
    points = finite(values, "points")
    if points.shape[-1:] != (3,):
        raise AnyAxisError(f"Expected points with 3 coordinates each, got {_count(points.shape)}")
    return points


def normalized(values: Array) -> Array:
    """A non-zero vector at length 1, however tiny or huge it is."""
    scaled = values / np.abs(values).max()
    return scaled / np.linalg.norm(scaled)


def positive(direction: Array) -> Array:
    """A direction or its opposite: the one whose largest component is positive."""
    return direction * np.sign(direction[np.abs(direction).argmax()]) + 0.0


def unit(values: Values, what: str) -> Array:
    """Three finite numbers, not all zero, at length 1."""
    direction = vector(values, what)
    if not direction.any():
        raise AnyAxisError(f"The {what} is zero, so it points nowhere. Give one that is not (0, 0, 0)")
    return normalized(direction)
