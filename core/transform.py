"""A transform as a sequence of named steps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from . import matrices, tolerances
from .errors import AnyAxisError, SingularError
from .values import Array, Matrix4, Values, finite, point_list

if TYPE_CHECKING:
    from .posed import Posed


@dataclass(frozen=True, eq=False)
class Step:
    """One factor of a transform: its symbol, its 4x4 matrix, and what it does in words."""

    name: str
    matrix: Matrix4
    title: str = ""
    _undone: tuple[str, str] | None = field(default=None, repr=False)  # The inverse's name and title.
    turn: tuple[int, float] | None = field(default=None, repr=False)  # A rotation's axis and angle.
    posed: Posed | None = field(default=None, repr=False)  # What it carries to the origin and onto Z, or back.

    def __post_init__(self) -> None:
        matrix = finite(self.matrix, "matrix", (4, 4))
        matrix.flags.writeable = False
        object.__setattr__(self, "matrix", matrix)

    def inverse(self) -> Step:
        """The step that undoes this one: the transpose of a rotation, the reciprocals of a scale."""
        name, title = self._undone or (f"{self.name}⁻¹", f"{self.title}, inverted")
        diagonal, turn = np.diag(self.matrix), None
        if self.turn:
            back = self.matrix[:3, :3].T
            matrix, turn = (
                matrices.affine(back, 0.0 - back @ self.matrix[:3, 3]),
                (self.turn[0], -self.turn[1]),
            )
        elif np.array_equal(self.matrix, np.diag(diagonal)):
            if np.abs(diagonal).min() < np.finfo(float).tiny:
                raise SingularError("A factor of 0 flattens space, so it has no inverse")
            matrix = np.diag(1 / diagonal)
        else:
            matrix = matrices.inverted(self.matrix)
        return Step(name, matrix, title, (self.name, self.title), turn, self.posed)

    def partial(self, fraction: float) -> Array:
        """The matrix of this step done in part, from 0 to 1. Rotations go along their arc."""
        matrix = (1 - fraction) * np.eye(4) + fraction * self.matrix
        if self.turn:
            axis, angle = self.turn
            matrix[:3, :3] = matrices.turn(axis, *matrices.cos_sin(angle * fraction))[:3, :3]
        return matrix


class Transform:
    """An immutable 4x4 transform for column vectors, and the steps whose product it is."""

    __slots__ = ("_matrix", "_steps")
    __array_ufunc__ = None  # Makes `array @ transform` a plain TypeError.

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._steps = tuple(steps)
        factors = [step.matrix for step in self._steps] or [np.eye(4)]
        with np.errstate(over="ignore", invalid="ignore"):
            self._matrix = finite(reduce(lambda done, factor: factor @ done, factors), "matrix", (4, 4))
        self._matrix.flags.writeable = False

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps, in order of application."""
        return self._steps

    @property
    def matrix(self) -> Array:
        """The product of the steps, the last one leftmost; read-only."""
        return self._matrix

    @property
    def linear(self) -> Array:
        """The upper-left 3x3 block."""
        return self._matrix[:3, :3]

    @property
    def translation(self) -> Array:
        """The right column, without the corner."""
        return self._matrix[:3, 3]

    @property
    def perspective(self) -> Array:
        """The bottom row, without the corner."""
        return self._matrix[3, :3]

    @property
    def corner(self) -> float:
        """The bottom-right entry `s`, which scales everything by `1/s`."""
        return float(self._matrix[3, 3])

    def inverse(self) -> Transform:
        """The transform that undoes this one, step by step."""
        return Transform(step.inverse() for step in reversed(self._steps))

    def apply(self, points: Values) -> Array:
        """`M p` divided by w, for one point (3,) or many (..., 3)."""
        points = point_list(points)
        with np.errstate(all="ignore"):
            images = matrices.mapped(self._matrix, points)
        if not np.isfinite(images).all():
            raise AnyAxisError("A point lies at w = 0 or overflows, so its image is at infinity")
        return images

    def __matmul__(self, first: Transform) -> Transform:
        if not isinstance(first, Transform):
            return NotImplemented
        return Transform(first._steps + self._steps)

    def __repr__(self) -> str:
        return f"<Transform {formula(self)}>"

    def _repr_latex_(self) -> str:
        """What a notebook displays."""
        from .derivation import displayed  # It is built on this module.

        return displayed(self)


def formula(transform: Transform) -> str:
    """The product in symbols, as it is written: the first step rightmost."""
    return " ".join(step.name for step in reversed(transform.steps)) or "I"


def middle_steps(transform: Transform) -> tuple[Step, ...]:
    """The X of a transform that is `C⁻¹ X C`, where C carries one axis, plane or point to the origin; else none."""
    posed = [step.posed for step in transform.steps]
    inner = posed.count(None)
    half = (len(posed) - inner) // 2
    is_conjugate = half and posed == posed[:1] * half + [None] * inner + posed[:1] * half
    return transform.steps[half : half + inner] if is_conjugate else ()


def played(transform: Transform, progress: float) -> tuple[int, Array]:
    """The step under way at `progress`, from 0 to 1, and the product of everything up to there."""
    position = min(max(progress, 0.0), 1.0) * len(transform.steps)
    index = max(int(np.ceil(position - tolerances.FLAT)) - 1, 0)
    done = Transform(transform.steps[:index]).matrix
    return index, transform.steps[index].partial(min(position - index, 1.0)) @ done
