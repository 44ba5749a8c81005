"""Say in words what a matrix does."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from . import matrices, operations, rotations, tolerances
from .reference import Reference
from .transform import Transform
from .values import Array, Values, finite, positive

_MATRIX_ROUNDING = tolerances.STORED
"""Less than this, relative to the size, is taken for the rounding of a float32 matrix."""


def decimal(value: float, places: int = 4) -> str:
    """A number for reading: a few decimals, no trailing zeros, and no zero that is not one."""
    if tolerances.DOUBLE < abs(value) < 10.0**-places or abs(value) >= 1e12:
        return f"{value:.2g}"
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")


def _triple(values: Array, spell: Callable[[float], str] = decimal) -> str:
    shown = np.where(np.abs(values) < _MATRIX_ROUNDING * np.abs(values).max(), 0.0, values)
    return f"({', '.join(map(spell, shown))})"


@dataclass
class Description:
    """What a matrix does: sentences in order of application, and the transform that they describe."""

    mirrors: bool
    singular: bool
    sentences: list[str] = field(default_factory=list)
    transform: Transform = field(default_factory=Transform)
    reference: Reference | None = None
    """The axis or plane that the sentences name, if they name one."""

    def _add(self, sentence: str, part: Transform, reference: Reference | None = None) -> None:
        self.sentences.append(sentence)
        self.transform = part @ self.transform
        self.reference = self.reference or reference


def describe(matrix: Values, length: Callable[[float], str] = decimal) -> Description:
    """Take a 4x4 apart into perspective, scale, shear, reflection, rotation and move. `length` spells lengths."""
    matrix = finite(matrix, "matrix", (4, 4))
    with np.errstate(all="ignore"):
        found = Description(bool(matrices.mirrors(matrix / (matrix[3, 3] or 1))), matrices.is_singular(matrix))
    corner, offset = matrix[3, 3], matrix[:3, 3]
    if abs(corner) < 1e-30 or np.abs(matrix).max() > 1e30:
        projects = matrices.has_perspective(matrix)
        words = f"Projects, dividing by w = {_triple(matrix[3, :3])} · p" if projects else "Sends points to infinity"
        found._add(words, operations.from_matrix(matrix))
        return found
    row = matrix[3, :3] / corner
    if row.any():
        found._add(
            f"Adds perspective, dividing by w = 1 + {_triple(row)} · p",
            operations.from_blocks(perspective=row),
        )
    turn, offset = _deform(found, matrix[:3, :3] - np.outer(offset, row), offset, length)
    _move(found, turn, offset, length)
    if corner != 1:
        found._add(
            f"Scales everything by {decimal(1 / corner)}, from the corner",
            operations.from_blocks(corner=corner),
        )
    found.sentences = found.sentences or ["Changes nothing"]
    return found


def _deform(found: Description, linear: Array, offset: Array, length: Callable[[float], str]) -> tuple[Array, Array]:
    """Describe all that is not a rotation or a move, and return those two."""
    change = linear - np.eye(3)
    left, sizes, right = np.linalg.svd(change)
    if sizes[0] > tolerances.THIN and max(sizes[1], np.abs(change - change.T).max()) < _MATRIX_ROUNDING:
        return np.eye(3), _stretch(found, positive(right[0]), 1 + np.trace(change), offset, length)
    if np.abs(linear.T @ linear - np.eye(3)).max() < 2 * _MATRIX_ROUNDING:
        if matrices.determinant(linear) > 0:
            return linear, offset
        normal = positive(_axis_angle(-linear)[0])
        return linear @ (np.eye(3) - 2 * np.outer(normal, normal)), _stretch(found, normal, -1, offset, length)

    turn, upper = np.linalg.qr(linear)
    signs = np.where(np.diag(upper) < 0, -1.0, 1.0)
    if np.linalg.det(turn * signs) < 0:
        signs[np.diag(turn * signs).argmin()] *= -1
    turn, upper = turn * signs, upper * signs[:, None]
    factors = np.diag(upper)
    if np.abs(factors).min() <= tolerances.FLAT * np.abs(upper).max():
        left, sizes, right = np.linalg.svd(linear)
        turn = rotations.nearest_rotation(left @ right)
        factors = np.diag(right @ turn.T @ linear @ right.T)
        words = f"Scales by {_triple(factors)} along {', '.join(map(_triple, right))}"
        found._add(words, operations.scaling(factors, None, right[2], right[0]))
        return turn, offset
    if np.abs(factors - 1).max() > _MATRIX_ROUNDING:
        even = np.ptp(factors) < _MATRIX_ROUNDING * abs(factors[0])
        found._add(f"Scales by {decimal(factors[0]) if even else _triple(factors)}", operations.scaling(factors))
    slopes = upper / factors
    terms = {"xy": slopes[0, 1], "xz": slopes[0, 2], "yz": slopes[1, 2]}
    if terms := {name: value for name, value in terms.items() if abs(value) > _MATRIX_ROUNDING}:
        gains = ", ".join(f"{name[0]} gains {decimal(value)} {name[1]}" for name, value in terms.items())
        found._add(f"Shears: {gains}", operations.shear(**terms))
    return turn, offset


def _stretch(found: Description, normal: Array, factor: float, offset: Array, length: Callable[[float], str]) -> Array:
    """Describe a scale across one plane, of which reflecting and flattening are cases; return the rest of the move."""
    point = normal * (offset @ normal) / (1 - factor)
    named = (
        {-1: "Reflects through", 0: "Flattens onto"}.get(round(factor))
        if abs(factor - round(factor)) < _MATRIX_ROUNDING
        else None
    )
    verb = named or f"Stretches by {decimal(factor)} from"
    words = f"{verb} the plane through {_triple(point, length)} with normal {_triple(normal)}"
    found._add(words, operations.scaling((1, 1, factor), point, normal), Reference.of(point, normal))
    rest = offset - normal * (offset @ normal)
    return rest if np.linalg.norm(rest) > _MATRIX_ROUNDING * np.linalg.norm(offset) else np.zeros(3)


def _move(found: Description, turn: Array, offset: Array, length: Callable[[float], str]) -> None:
    axis, angle = _axis_angle(turn)
    if angle > _MATRIX_ROUNDING:
        point, slide = np.zeros(3), 0.0
        # The axis of a tiny turn with a move is absurdly far away: then the two are told apart.
        if angle > tolerances.SOLVED:
            along = float(offset @ axis)
            point = (offset - along * axis + np.cross(axis, offset) / math.tan(angle / 2)) / 2
            slide, offset = along if abs(along) > _MATRIX_ROUNDING * np.linalg.norm(offset) else 0.0, np.zeros(3)
        words = f"Rotates {decimal(math.degrees(angle))}° about the axis"
        words += f" through {_triple(point, length)} along {_triple(axis)}"
        words += f", sliding {length(slide)}" if slide else ""
        found._add(words, operations.rotation(point, axis, angle, slide), Reference.of(point, axis))
    if offset.any():
        found._add(
            f"Moves by {_triple(offset, length)}",
            operations.translation(offset),
            Reference.of((0, 0, 0), offset),
        )


def _axis_angle(turn: Array) -> tuple[Array, float]:
    quaternion = rotations.to_quaternion(turn[None], np.array([[1.0, 0, 0, 0]]))[0]
    sine = float(np.linalg.norm(quaternion[1:]))
    return quaternion[1:] / sine if sine else np.array([0.0, 0, 1]), 2 * math.atan2(sine, quaternion[0])
