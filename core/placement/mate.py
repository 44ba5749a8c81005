"""The rigid transform that meets mates in order: Gauss-Newton for each, in the null space of those before it."""

import itertools
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..construction import alignment
from ..description import decimal
from ..errors import AnyAxisError, AnyAxisWarning
from ..matrices import affine, cross, mapped
from ..primitives.flats import across
from ..reference import Reference
from ..transform import Transform
from ..values import Array, Matrix4, Points, Vector3, positive
from .constraints import Constraint, Mate, skew
from .datums import Line, axis_of, origin_of

_RANK = tolerances.SOLVED
"""A singular value below this is no constraint. Faces that are parallel but for rounding must not fix a slide."""
_MOST_ITERATIONS, _MOST_TURN, _MOST_SIGNS = 60, 1.0, 3
_RESTARTS = (2.0, -2.0)
"""Radians. A start that is half a turn off has no slope, so a mate that is missed is tried again from these twists."""


@dataclass(frozen=True)
class Shortfall:
    """How far a mate is from being met. Both are 0 for one that is."""

    distance: float = 0.0
    angle: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.distance or self.angle)

    def words(self, length: Callable[[float], str] = decimal) -> str:
        parts = [length(self.distance)] * bool(self.distance) + [f"{decimal(math.degrees(self.angle))}°"] * bool(
            self.angle
        )
        return " and ".join(parts)


@dataclass(frozen=True, eq=False)
class Freedom:
    """The motions that leave all mates as they are."""

    turns: list[Line]
    slides: Points
    """Orthonormal directions, (k, 3)."""

    def __len__(self) -> int:
        return len(self.turns) + len(self.slides)


@dataclass(frozen=True, eq=False)
class Solution:
    matrix: Matrix4
    shortfalls: list[Shortfall]
    freedom: Freedom


def fit_mates(mates: Iterable[Mate]) -> Transform:
    """The rigid transform that meets the mates in order, with the least motion.

    A later mate uses only the freedom that the earlier ones leave. One that cannot be met comes as near as it can, and
    an `AnyAxisWarning` gives the miss.
    """
    listed = list(mates) if isinstance(mates, Iterable) else [mates]
    if not listed or not all(isinstance(each, Mate) for each in listed):
        raise AnyAxisError(f"Expected a list of one or more mates, got {mates!r:.60}")
    solution = solve(listed)
    for count, shortfall in enumerate(solution.shortfalls, 1):
        if shortfall:
            warnings.warn(f"Mate {count} cannot be met: it is off by {shortfall.words()}", AnyAxisWarning, stacklevel=2)
    return as_steps(solution.matrix, listed[0])


def as_steps(rigid: Matrix4, mate: Mate) -> Transform:
    """A rigid matrix as the steps that take the mate's moving side to Z, and from there to where it lands."""
    frame = Reference.of(origin_of(mate.moving), axis_of(mate.moving)).frame
    start, end = (Reference.of(each[:3, 3], each[:3, 2], each[:3, 0]) for each in (frame, rigid @ frame))
    return alignment(start, end)


def solve(mates: Sequence[Mate]) -> Solution:
    """The pose for some mates, what it misses of each, and the freedom that is left.

    Each line goes the nearer way round, unless the other way meets a mate that would be missed.
    """
    solver = _Solver(mates)
    best = solver.attempt(set())
    signed = solver.reversible(best.matrix)[:_MOST_SIGNS] if any(best.shortfalls) else []
    for choice in (set(each) for count in range(len(signed)) for each in itertools.combinations(signed, count + 1)):
        if not any(best.shortfalls):
            break
        if solver.is_better(other := solver.attempt(choice), best):
            best = other
    return best


class _Solver:
    def __init__(self, mates: Sequence[Mate]) -> None:
        self._mates = mates
        origins = np.array([(origin_of(mate.moving), origin_of(mate.fixed)) for mate in mates])
        self._middle = origins[:, 0].mean(axis=0)
        reach = float(np.abs(origins).max())
        if reach > 1e30:
            raise AnyAxisError("The features lie too far from the origin to be mated")
        spread = float(np.abs(origins - origins.mean(axis=0)).max())
        self._size = spread if spread > tolerances.EVALUATED * reach else reach or 1.0
        self._noise = tolerances.EVALUATED * self._size + tolerances.COMPOSED * reach

    def attempt(self, reversed_lines: set[int]) -> Solution:
        pose, held, kept = np.eye(4), list[Constraint](), np.empty(0)
        for at, mate in enumerate(self._mates):
            constraint = Constraint(mate, pose, is_reversed=at in reversed_lines)
            pose = self._met(constraint, pose if held else _shortest_turn(constraint), held, kept)
            held.append(constraint)
            kept = self._stacked(held, pose, self._middle)[0]
        center = mapped(pose, held[-1].anchor)
        freedom = self._freedom(self._stacked(held, pose, center)[1], center)
        travel = freedom.slides @ (mapped(pose, self._middle) - self._middle) @ freedom.slides
        freedom = Freedom([Line(each.origin - travel, each.direction) for each in freedom.turns], freedom.slides)
        shortfalls = [self._shortfall(*pair) for pair in zip(held, kept.reshape(-1, 6))]
        return Solution(affine(offset=-travel) @ pose, shortfalls, freedom)

    def reversible(self, pose: Matrix4) -> list[int]:
        """The mates whose line the earlier ones leave free to be turned end for end."""
        held, found = [Constraint(mate, pose) for mate in self._mates], []
        for at in (at for at, mate in enumerate(self._mates) if mate.has_sign):
            turns = self._freedom(self._stacked(held[:at], pose, self._middle)[1], self._middle).turns if at else []
            if not at or any(abs(each.direction @ held[at].goal) < 1 - _RANK for each in turns):
                found.append(at)
        return found

    def _shortfall(self, constraint: Constraint, residuals: Array) -> Shortfall:
        distance, angle = constraint.miss(residuals, self._size)
        return Shortfall(distance * (distance > self._noise), angle * (angle > _RANK))

    def is_better(self, one: Solution, other: Solution) -> bool:
        """By the first mate that they meet differently."""
        for first, second in zip(one.shortfalls, other.shortfalls):
            gain = second.distance - first.distance + (second.angle - first.angle) * self._size
            if abs(gain) > self._noise:
                return gain > 0
        return False

    def _stacked(self, held: list[Constraint], pose: Matrix4, center: Vector3) -> tuple[Array, Array]:
        parts = [each.linearized(pose, center, self._size) for each in held]
        return np.concatenate([each[0] for each in parts]), np.concatenate([each[1] for each in parts])

    def _met(self, new: Constraint, start: Matrix4, held: list[Constraint], kept: Array) -> Matrix4:
        """The pose that comes nearest to a new constraint, while the residuals of those that are held stay `kept`."""
        pose, residuals = self._descended(new, start, held, kept)
        if not held or not self._shortfall(new, residuals):
            return pose
        center = mapped(pose, new.anchor)
        for axis in self._freedom(self._stacked(held, pose, center)[1], center).turns:
            for angle in _RESTARTS:
                turned = _screw(axis.direction * angle, np.zeros(3), axis.origin) @ pose
                other, left = self._descended(new, turned, held, kept, enough=0.05)
                if np.linalg.norm(left) < np.linalg.norm(residuals) - _RANK:
                    pose, residuals = self._descended(new, other, held, kept)
                    break
        return pose

    def _descended(
        self,
        new: Constraint,
        pose: Matrix4,
        held: list[Constraint],
        kept: Array,
        enough: float = 100 * tolerances.DOUBLE,
    ) -> tuple[Matrix4, Array]:
        """Gauss-Newton with the least step, until that is under `enough`. Give the pose and its residuals."""
        damping, last, best = 1.0, np.zeros(6), None
        for _ in range(_MOST_ITERATIONS):
            center = new.pivot(pose)
            residuals, jacobian = new.linearized(pose, center, self._size)
            mend, free = np.zeros(6), np.eye(6)
            if held:
                drift, earlier = self._stacked(held, pose, center)
                mend, free = _least_squares(earlier, kept - drift)
            if best is None or mend @ mend < tolerances.DOUBLE**1.5:
                best = pose, residuals
            step = _least_squares(jacobian @ free.T, -residuals - jacobian @ mend)[0] @ free
            if step @ last < -0.3 * (last @ last):  # With a large residual, Gauss-Newton overshoots.
                damping /= 2
            last, step = step, step * min(damping, _MOST_TURN / (math.sqrt(step[:3] @ step[:3]) + tolerances.TINY))
            pose = _screw((step + mend)[:3], (step + mend)[3:] * self._size, center) @ pose
            if (step + mend) @ (step + mend) < enough**2:
                return pose, residuals
        assert best is not None
        return best

    def _freedom(self, jacobian: Array, center: Vector3) -> Freedom:
        """The null space of a Jacobian, as slides, and as turns about the lines nearest to `center`."""
        slides = _least_squares(jacobian[:, 3:], np.zeros(len(jacobian)))[1]
        twists = _least_squares(
            np.r_[jacobian, np.c_[np.zeros_like(slides), slides]], np.zeros(len(jacobian) + len(slides))
        )[1]
        if len(twists) > 1:  # Have their axes at right angles.
            twists = np.linalg.svd(twists[:, :3], full_matrices=False)[0].T @ twists
        turns = [
            Line(center + cross(spin, move) * self._size / (spin @ spin), positive(spin))
            for spin, move in zip(twists[:, :3], twists[:, 3:])
            if spin.any()
        ]
        return Freedom(turns, np.array([positive(each) for each in slides]).reshape(-1, 3))


def _least_squares(matrix: Array, wanted: Array) -> tuple[Array, Array]:
    """The shortest x that brings `matrix @ x` nearest to `wanted`, and the null space as rows."""
    if not matrix.shape[1]:
        return np.empty(0), np.empty((0, 0))
    left, sizes, right = np.linalg.svd(matrix, full_matrices=False)
    rank = int((sizes > _RANK).sum())
    return (wanted @ left[:, :rank] / sizes[:rank]) @ right[:rank], right[rank:]


def _screw(spin: Vector3, move: Vector3, center: Vector3) -> Matrix4:
    """The exponential of a twist about `center`. It keeps to a hinge or a plane exactly, however large it is."""
    angle = math.sqrt(spin @ spin)
    if angle < tolerances.EPSILON:
        a, b, c = 1.0, 0.5, 1 / 6
    else:
        a, b = math.sin(angle) / angle, 2 * (math.sin(angle / 2) / angle) ** 2
        c = (1 - a) / angle**2
    once = skew(spin)
    twice = once @ once
    change, matrix = a * once + b * twice, np.eye(4)
    matrix[:3, :3] += change
    matrix[:3, 3] = move + (b * once + c * twice) @ move - change @ center
    return matrix


def _shortest_turn(constraint: Constraint) -> Matrix4:
    """The least rotation about its anchor that gives a first constraint its angle."""
    if constraint.angle is None:
        return np.eye(4)
    normal = cross(constraint.own, constraint.goal)
    sine = float(np.linalg.norm(normal))
    axis = normal / sine if sine > tolerances.NEGLIGIBLE else _level_across(constraint.own)
    angle = math.atan2(sine, constraint.own @ constraint.goal) - constraint.angle
    return _screw(axis * angle, np.zeros(3), constraint.anchor)


def _level_across(direction: Vector3) -> Vector3:
    """The axis for half a turn, which any across the direction would do: the most upright one, so that up stays up."""
    upward = np.eye(3)[2] - direction[2] * direction
    return upward / np.linalg.norm(upward) if np.linalg.norm(upward) > tolerances.THIN else across(direction)[0]
