"""Inverse kinematics: the values of a chain's variables that meet mates, by Levenberg-Marquardt within the limits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..values import Array, Matrix4
from .chains import Chain
from .constraints import Constraint, Mate
from .mate import Shortfall

_ORIGIN = np.zeros(3)
_MET = 1e-9
"""A residual this small is done with."""
_MOST_ITERATIONS, _MOST_STEP = 100, 1.0
_ROUGH, _FINE = 0.02, 1e-9
"""A descent ends when a step gains less than this share: roughly to judge a start, and finely for the answer."""
_NUDGES = (0.05, 0.3)
"""The first restarts are this near. A straight arm has no slope toward its own base, but a bent one has."""
_STARTS_PER_VARIABLE, _RIVALS = 12, 3
"""A goal that is missed is tried from this many random starts, or until this many of them have met it."""
_MOST_DRIFTS = 8


@dataclass(frozen=True, eq=False)
class Reach:
    values: Array
    """Those of the chain's variables."""
    matrix: Matrix4
    """The motion of the chain's last link."""
    shortfalls: list[Shortfall]


def reach(chain: Chain, mates: Sequence[Mate], start: Array | None = None) -> Reach:
    """The pose that meets the mates and is nearest to the pose now; or else the one that misses them least.

    As for a free part, a later mate uses only the freedom that the earlier ones leave. With the values to `start`
    from, only the poses around those are searched, so that a drag never jumps.
    """
    first = np.zeros(len(chain.start)) if start is None else (start - chain.start) / chain.units
    pose = _in_order(chain, mates, np.clip(first, chain.low, chain.high), is_local=start is not None)
    return Reach(chain.values(pose.coordinates), pose.matrix, pose.shortfalls())


@dataclass(frozen=True, eq=False)
class _Goal:
    chain: Chain
    constraints: list[Constraint]
    last_weight: float = 1.0


class _Pose:
    """A goal's residuals and their Jacobian, at some coordinates of the chain."""

    def __init__(self, goal: _Goal, coordinates: Array) -> None:
        self.goal, self.coordinates = goal, coordinates
        self.matrix, twists = goal.chain.linearized(coordinates)
        parts = [each.linearized(self.matrix, _ORIGIN, goal.chain.size) for each in goal.constraints]
        self.residuals = np.concatenate([residuals for residuals, _ in parts])
        self.jacobian = np.concatenate([jacobian for _, jacobian in parts]) @ twists
        self.residuals[-6:] *= goal.last_weight
        self.jacobian[-6:] *= goal.last_weight
        self.error = math.sqrt(self.residuals @ self.residuals)

    @property
    def distance(self) -> float:
        """From the pose now."""
        return math.sqrt(self.coordinates @ self.coordinates)

    def shortfalls(self) -> list[Shortfall]:
        chain = self.goal.chain
        noise = (tolerances.EVALUATED + 16 * chain.rounding) * chain.size
        misses = [each.miss(own, chain.size) for each, own in zip(self.goal.constraints, self.residuals.reshape(-1, 6))]
        return [
            Shortfall(far if far > noise else 0.0, angle if angle > tolerances.SOLVED else 0.0) for far, angle in misses
        ]

    @property
    def is_met(self) -> bool:
        return not any(self.shortfalls())

    def movable(self, way: Array) -> Array:
        """Which coordinates no limit keeps from going that way."""
        chain = self.goal.chain
        return np.where(way > 0, self.coordinates < chain.high, self.coordinates > chain.low)

    def stepped(self, step: Array) -> "_Pose":
        chain = self.goal.chain
        return _Pose(self.goal, np.minimum(np.maximum(self.coordinates + step, chain.low), chain.high))


def _in_order(chain: Chain, mates: Sequence[Mate], start: Array, *, is_local: bool) -> _Pose:
    """If the mates cannot all be met, the last gives way: by a weight that falls, and then wholly."""
    together = _searched(chain, mates, start, is_local=is_local)
    if len(mates) == 1 or together.is_met:
        return together
    earlier = _in_order(chain, mates[:-1], start, is_local=is_local)
    held = earlier.goal.constraints
    found = [_Pose(_Goal(chain, [*held, together.goal.constraints[-1]]), earlier.coordinates)]
    for pose in (found[0], together):
        constraints, coordinates = pose.goal.constraints, pose.coordinates
        for weight in (0.1, 0.01):
            coordinates = _descended(_Pose(_Goal(chain, constraints, weight), coordinates), _FINE).coordinates
        mended = _descended(_Pose(_Goal(chain, constraints[:-1]), coordinates), _FINE)
        if mended.is_met:
            found.append(_Pose(pose.goal, mended.coordinates))
    return _best(found)


def _searched(chain: Chain, mates: Sequence[Mate], start: Array, *, is_local: bool) -> _Pose:
    """The best of the descents from the start and, if that one misses, from others."""
    nearer_way = [Constraint(mate, np.eye(4)) for mate in mates]
    found = [_descended(_Pose(_Goal(chain, nearer_way), start), _FINE)]
    if found[0].is_met:
        return found[0] if is_local else _drawn_back(found[0])
    met: list[_Pose] = []
    for restart in _restarts(chain, found[0].coordinates, is_local=is_local):
        there = chain.linearized(restart)[0]  # A line may lie either way round, unless one was asked for.
        constraints = [old if mate.flip else Constraint(mate, there) for mate, old in zip(mates, nearer_way)]
        pose = _descended(_Pose(_Goal(chain, constraints), restart), _ROUGH)
        if pose.error < tolerances.THIN:
            pose = _descended(pose, _FINE)
        (met if pose.is_met else found).append(pose)
        if len(met) == _RIVALS:
            break
    if met:
        nearest = min(map(_unwound, met), key=lambda pose: pose.distance)
        return nearest if is_local else _drawn_back(nearest)
    polished = _descended(min(found, key=lambda pose: pose.error), _FINE)
    return _best([found[0], polished if is_local else _unwound(polished)])


def _best(poses: list[_Pose]) -> _Pose:
    """The one that misses least; of those that miss alike, the first."""
    least = min(pose.error for pose in poses)
    return next(pose for pose in poses if pose.error <= least + tolerances.EVALUATED)


def _restarts(chain: Chain, stuck: Array, *, is_local: bool) -> Iterator[Array]:
    """Seeded, so that the same clicks give the same pose."""
    random = np.random.default_rng(0)
    for nudge in _NUDGES[:1] if is_local else _NUDGES:
        step = nudge * random.uniform(0.5, 1, len(stuck)) * random.choice((-1, 1), len(stuck))
        yield from (np.clip(stuck + each, chain.low, chain.high) for each in (step, -step))
    if not is_local:
        middle = np.clip(0, chain.low, chain.high)
        spans = math.pi / np.clip(np.abs(chain.travel(middle)[1]).max(axis=0) / chain.units, 0.01, 1)  # If geared down.
        low = np.maximum(chain.low, np.minimum(middle - spans, chain.high - 2 * spans))
        yield from random.uniform(
            low, np.minimum(chain.high, low + 2 * spans), (_STARTS_PER_VARIABLE * len(low), len(low))
        )


def _descended(pose: _Pose, enough: float) -> _Pose:
    """Damped Gauss-Newton. The damping falls with the error, so that the last steps converge quadratically."""
    damping, identity = 0.1, np.eye(len(pose.coordinates))
    for _ in range(_MOST_ITERATIONS):
        downhill = -pose.residuals @ pose.jacobian
        movable = pose.movable(downhill)
        jacobian, downhill = pose.jacobian * movable, downhill * movable
        if pose.error < _MET or math.sqrt(downhill @ downhill) < _MET * pose.error:
            break
        step = np.linalg.solve(jacobian.T @ jacobian + (damping * pose.error + tolerances.DOUBLE) * identity, downhill)
        length = math.sqrt(step @ step)
        tried = pose.stepped(step * min(1, _MOST_STEP / length))
        gain = pose.error - tried.error
        is_as_forecast = pose.error**2 - tried.error**2 > 0.5 * step @ downhill
        damping *= 0.3 if is_as_forecast else 3
        if gain > 0:
            pose = tried
        if 0 < gain < enough * pose.error or length < _MET:
            break
    return pose


def _unwound(pose: _Pose) -> _Pose:
    """The same pose, without the whole turns that its hinges need not make."""
    chain, coordinates = pose.goal.chain, pose.coordinates
    is_plain = np.array([each.turns for each in chain.variables])
    is_plain[[screw.variable for screw in chain.screws if screw.train]] = False
    fewest = np.clip(
        -np.round(coordinates / math.tau),
        np.ceil((chain.low - coordinates) / math.tau),
        np.floor((chain.high - coordinates) / math.tau),
    )
    return pose.stepped(fewest * is_plain * math.tau)


def _drawn_back(pose: _Pose) -> _Pose:
    """A pose that meets its goal, taken toward the pose now within the null space."""
    share = 1.0
    for _ in range(_MOST_DRIFTS):
        movable = pose.movable(-pose.coordinates)
        _, sizes, rows = np.linalg.svd(pose.jacobian * movable, full_matrices=False)
        held, back = rows[sizes > tolerances.SOLVED], -pose.coordinates * movable
        drift = back - held.T @ (held @ back)
        if drift @ drift <= (0.02 * pose.distance) ** 2:  # The way would get shorter by 0.02% at most.
            break
        tried = _descended(pose.stepped(share * drift), _ROUGH)
        if tried.error <= max(_MET, 2 * pose.error) and tried.distance < pose.distance:
            pose = tried
        else:
            share /= 2
    return pose
