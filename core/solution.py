"""A transform worked through in exact numbers, for the Steps panel and for `derivation` to show."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from . import exact, tolerances
from .exact import Number
from .posed import Posed, Triple, restated
from .transform import Step, Transform, formula, middle_steps
from .values import Array, Values, finite, point_list

READING_ORDER = "Read from right to left: a point stands to the right of M, so the rightmost factor acts first."
_UNSEEN = 1e-5
"""A change of a direction that four decimals do not show."""
_SPANS = ("(a, b, c)", "", "B - A", "AB × AC")
_FLIPPED_SPANS = ("-(a, b, c)", "", "A - B", "AC × AB")
"""The formula of V, by the number of points that are given."""


@dataclass(frozen=True)
class Quantity:
    """`symbol = formula = value`. What was given has no formula."""

    symbol: str
    formula: str
    value: Number | Array
    unit: str = ""


@dataclass(frozen=True)
class WorkedStep:
    """A step, its matrix in `Number`s, and where it leaves each point."""

    step: Step
    matrix: Array
    images: Array
    """(n, 4): the matrix times each point, before the division by w."""
    points: Array
    """(n, 4): after that division. A point at infinity keeps its w of 0."""


@dataclass(frozen=True)
class Solution:
    """Make one with `of`. Its arrays hold `Number`s."""

    transform: Transform
    starts: Array
    """(n, 4): the points that are followed."""
    steps: tuple[WorkedStep, ...]
    product: Array

    @staticmethod
    def of(transform: Transform, points: Values = ()) -> Solution:
        given = point_list(points).reshape(-1, 3) if not _is_empty(points) else np.empty((0, 3))
        starts = current = exact.recognized_array(np.c_[given, np.ones(len(given))])
        worked = []
        for step, unrounded in zip(transform.steps, restated(transform, _unrounded).steps):
            matrix = _exact_matrix(unrounded)
            with np.errstate(all="ignore"):
                images = current @ matrix.T
            finite(images, "image of each point")
            current = np.array([image if is_at_infinity(image) else image / image[3] for image in images]).reshape(
                -1, 4
            )
            worked.append(WorkedStep(step, matrix, images, current))
        identity = exact.recognized_array(np.eye(4))
        product = reduce(lambda done, each: each.matrix @ done, worked, identity)
        return Solution(transform, starts, tuple(worked), product)


_last: dict[object, Solution] = {}


def cached(transform: Transform, points: list[Triple]) -> Solution:
    """`Solution.of`, for a panel that asks on every redraw."""
    key = (tuple((step.name, step.posed, step.matrix.tobytes()) for step in transform.steps), tuple(points))
    if key not in _last:
        _last.clear()
        _last[key] = Solution.of(transform, points)
    return _last[key]


def _is_empty(points: Values) -> bool:
    return hasattr(points, "__len__") and len(points) == 0


def is_at_infinity(point: Array) -> bool:
    """Whether the w of a homogeneous point is 0."""
    return abs(float(point[3])) <= tolerances.DOUBLE * np.abs(point.astype(float)).max()


def origin_and_span(posed: Posed) -> tuple[Array, Array | None]:
    """A and V in `Number`s, as they were typed; or as floats, for points so close that their rounding decides V."""
    origin, span = posed.solved(exact.recognized_array)
    rounded = posed.solved()[1]
    if span is None or rounded is None:
        return origin, None
    is_alike = np.abs(span.astype(float) - rounded).max() <= _UNSEEN * np.abs(rounded).max()
    return origin, span if is_alike else rounded


def _unrounded(posed: Posed) -> Posed:
    """With what was typed in place of its float32, whose rounding would hide that a cosine is a root."""
    return Posed.at(*origin_and_span(posed), None if posed.side is None else exact.recognized_array(posed.side))


def _exact_matrix(step: Step) -> Array:
    matrix = exact.recognized_array(step.matrix)
    if step.turn and (cos_sin := exact.cos_sin(step.turn[1])):
        i, j = turned_axes(step.turn[0])
        cos, sin = cos_sin
        matrix[i, i], matrix[i, j], matrix[j, i], matrix[j, j] = cos, -sin, sin, cos
    return matrix


def turned_axes(axis: int) -> tuple[int, int]:
    """A rotation about a coordinate axis turns the first of these toward the second."""
    return (axis + 1) % 3, (axis + 2) % 3


@lru_cache(maxsize=2)
def quantities(posed: Posed) -> list[Quantity]:
    """What is worked out of an axis or a plane before the first step: V, |V|, the cosines, d, α and β."""
    _, span = origin_and_span(posed)
    if span is None:
        return []
    axis = _unrounded(posed).reference()
    formulas = _FLIPPED_SPANS if posed.is_flipped else _SPANS
    return [
        Quantity("V", formulas[len(posed.points)], span),
        Quantity("|V|", "√(V · V)", exact.recognized(axis.length)),
        Quantity("(cx, cy, cz)", "V/|V|", exact.recognized_array(axis.direction)),
        Quantity("d", "√(cy² + cz²)", exact.recognized(axis.d)),
        Quantity("α", "atan2(cy, cz)", exact.degrees(axis.alpha), "°"),
        Quantity("β", "atan2(cx, d)", exact.degrees(axis.beta), "°"),
    ]


def named_angle(step: Step) -> tuple[str, int] | None:
    """The letter in the name of a turn such as `Ry(-β)`, and its sign there."""
    match = re.fullmatch(r"R[xyz]\((-?)([αβγθ])\)", step.name)
    return (match[2], -1 if match[1] else 1) if match and step.turn else None


def angle_of(step: Step) -> Quantity | None:
    """The value of the letter in a turn's name."""
    if not (step.turn and (named := named_angle(step))):
        return None
    return Quantity(named[0], "", exact.degrees(named[1] * step.turn[1]), "°")


def grouped(transform: Transform) -> tuple[str, str] | None:
    """The product as `C⁻¹ Rz(θ) C`, and the product that C stands for; None if that would be no shorter."""
    middle = middle_steps(transform)
    half = (len(transform.steps) - len(middle)) // 2
    if not middle or half < 2:
        return None
    return f"C⁻¹ {formula(Transform(middle))} C", formula(Transform(transform.steps[:half]))
