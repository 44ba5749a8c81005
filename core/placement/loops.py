"""A closed loop with one freedom: each variable as a curve of the leader, by pseudo-arclength continuation."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..values import Array, Vector3
from .chains import Chain
from .constraints import Constraint, Mate
from .datums import Circle, Line
from .transmissions import Curve

CLOSED = 1e-5
"""A pin is closed if it is open by less than this share of the loop's size, and by less than this angle."""
_INTERPOLATED = CLOSED / 5
"""What the curves may add between their keys. The rest is for float32."""
_PLAY = tolerances.THIN
"""Fitted axes are never quite parallel. A singular value below this holds nothing, and a pin may give this much."""
_MOST_STEP, _LEAST_STEP, _GROWTH = 0.2, 3e-6, 1.4
_LEAST_COSINE = 0.98
"""A tangent that has turned more within one step is on another branch."""
_BINDS = 0.004
"""The loop binds where the leader has this share of its greatest speed: some 1e-5 from where it must stop."""
_CRAWL = 30
"""If so many keys get almost nowhere, the loop moves only within the play of its pin."""
_MOST_TURNS, _MOST_SLIDE, _MOST_KEYS = 8, 20, 2000
"""A loop that neither repeats nor binds is followed for this many turns, or sizes, each way."""


class DeadPointError(AnyAxisError):
    """The loop can move, but its leader stands still while it does."""


@dataclass(frozen=True, eq=False)
class Traced:
    curves: list[Curve]
    """The value of each variable, by that of the leader."""
    opening: float
    """The most that the pin is open at any key, as a share of the size. It tells of axes that are out of line."""


@dataclass(frozen=True, eq=False)
class _Key:
    coordinates: Array
    tangent: Array
    opening: float


class Loop:
    """A chain whose last link is pinned to its first, by a hinge that is closed in the pose now."""

    def __init__(self, chain: Chain, pin: Line) -> None:
        self._chain = chain
        rim = Circle(pin.origin, pin.direction, 1)
        self._pin = Constraint(Mate(rim, rim, flip=True), np.eye(4))
        self._rest = np.zeros(len(chain.start))
        self._tolerance = _INTERPOLATED + chain.rounding

    def _linearized(self, coordinates: Array) -> tuple[Array, Array]:
        matrix, twists = self._chain.linearized(coordinates)
        residuals, jacobian = self._pin.linearized(matrix, np.zeros(3), self._chain.size)
        return residuals, jacobian @ twists

    @property
    def mobility(self) -> int:
        """How many freedoms it has in this pose, to first order."""
        return len(_null_space(self._linearized(self._rest)[1]))

    def traced(self, leader: int) -> Traced | None:
        """Follow a loop of mobility 1 both ways, until it repeats or binds. None if it proves to be rigid."""
        (tangent,) = _null_space(self._linearized(self._rest)[1])
        if abs(tangent[leader]) < _PLAY:
            if self._corrected(_Key(self._rest, tangent, 0), _MOST_STEP, tangent) is None:
                return None
            raise DeadPointError
        tangent = tangent * np.sign(tangent[leader])
        keys, is_periodic = self._followed(_Key(self._rest, tangent, 0), leader)
        if not is_periodic:
            keys = self._followed(_Key(self._rest, -tangent, 0), leader)[0][:0:-1] + keys
        coordinates = np.array([key.coordinates for key in keys])
        opening = max(key.opening for key in keys)
        if np.ptp(coordinates, axis=0).max() < (_MOST_STEP if opening > _PLAY / 2 else math.sqrt(_PLAY)):
            return None  # It moved only as far as the play in its pin let it.
        values, speeds = self._chain.values(coordinates).T, np.array([key.tangent for key in keys]) * self._chain.units
        slopes = speeds.T / speeds[:, leader]
        return Traced([Curve(values[leader], *each, is_periodic) for each in zip(values, slopes)], opening)

    def _followed(self, start: _Key, leader: int) -> tuple[list[_Key], bool]:
        """The keys along one way, and whether they end in the pose that they began in."""
        way, turns = np.sign(start.tangent[leader]), self._chain.variables[leader].turns
        keys, step, fastest = [start], _MOST_STEP / 2, 0.0
        milestones = [math.tau * count for count in range(_MOST_TURNS, 0, -1)] if turns else [_MOST_SLIDE]
        while milestones and len(keys) < _MOST_KEYS:
            last = keys[-1]
            speed = way * last.tangent[leader]
            fastest = max(fastest, speed)
            if speed < _BINDS * fastest or step * speed < _LEAST_STEP:
                break
            if len(keys) > _CRAWL and math.dist(last.coordinates, keys[-_CRAWL].coordinates) < _MOST_STEP / 20:
                break
            to_milestone = (milestones[-1] - way * last.coordinates[leader]) / speed
            arrives = to_milestone <= 1.2 * step
            if arrives:
                key = self._corrected(last, to_milestone, np.eye(len(self._rest))[leader])
            else:
                key = self._corrected(last, step, last.tangent)
            if key is None or way * key.tangent[leader] <= 0 or not self._is_closed_between(last, key, leader):
                step /= 2
                continue
            keys.append(key)
            step = min(step * _GROWTH, _MOST_STEP)
            if arrives and turns and (again := self._as_repeat(key, start)):
                return [*keys[:-1], again], True
            if way * key.coordinates[leader] > milestones[-1] - _LEAST_STEP:
                milestones.pop()
        return keys, False

    def _corrected(self, last: _Key, step: float, normal: Array) -> _Key | None:
        """The key that Newton's method finds across `normal`, from a step along the tangent; None if it is lost.

        Going on along the tangent is what keeps a parallelogram from folding into a cross.
        """
        coordinates = predicted = last.coordinates + step * last.tangent
        for _ in range(8):
            residuals, jacobian = self._linearized(coordinates)
            wanted = np.append(-residuals, normal @ (predicted - coordinates))
            change = np.linalg.lstsq(np.vstack([jacobian, normal]), wanted, rcond=_PLAY / 10)[0]
            if change @ change < 1e-18:
                break
            coordinates = coordinates + change
        else:
            return None
        rows, opening = _null_space(jacobian, least=1), float(np.linalg.norm(residuals))
        tangent = rows.T @ (rows @ last.tangent)
        cosine = float(np.linalg.norm(tangent))
        is_within = (self._chain.low <= coordinates).all() and (coordinates <= self._chain.high).all()
        return (
            _Key(coordinates, tangent / cosine, opening)
            if is_within and cosine > _LEAST_COSINE and opening < _PLAY
            else None
        )

    def _is_closed_between(self, first: _Key, second: _Key, leader: int) -> bool:
        """Whether the cubics between two keys keep the pin as closed as the keys do."""
        width = second.coordinates[leader] - first.coordinates[leader]
        start, end = (key.tangent * width / key.tangent[leader] for key in (first, second))
        allowed = self._tolerance + 1.1 * max(first.opening, second.opening)
        for t in (0.5, 0.25, 0.75):
            between = first.coordinates + t * t * (3 - 2 * t) * (second.coordinates - first.coordinates)
            between += t * (1 - t) * ((1 - t) * start - t * end)
            if np.linalg.norm(self._linearized(between)[0]) > allowed:
                return False
        return True

    def _as_repeat(self, key: _Key, start: _Key) -> _Key | None:
        """The start again, by exact whole turns, if that is where the key is."""
        chain = self._chain
        turns = np.array([each.turns for each in chain.variables])
        whole = np.round(key.coordinates / math.tau) * math.tau * turns
        travel = chain.travel(whole)[0]
        rests = [
            math.remainder(way, math.tau) if screw.turns else way / chain.size
            for screw, way in zip(chain.screws, travel)
        ]
        is_same = np.abs(key.coordinates - whole).max() < _PLAY and np.abs(rests).max() < CLOSED
        return _Key(whole, start.tangent, 0) if is_same and key.tangent @ start.tangent > _LEAST_COSINE else None


def hinge_of(chain: Chain, near: Vector3) -> Line | None:
    """The line about which a closed loop of one variable turns its last link, from its point nearest to another."""
    tried = np.clip([[-1.0], [-0.3], [0.3], [1.0]], chain.low, chain.high)
    changes = [(chain.linearized(each)[0] - np.eye(4))[:3] for each in tried]
    change = max(changes, key=lambda each: float(np.linalg.norm(each[:, :3])))
    left, sizes, right = np.linalg.svd(change[:, :3])
    if sizes[1] < _PLAY:
        return None
    return Line(near - (change @ (*near, 1)) @ left[:, :2] / sizes[:2] @ right[:2], right[2])


def _null_space(jacobian: Array, least: int = 0) -> Array:
    """As orthonormal rows, of which there are at least so many."""
    _, sizes, rows = np.linalg.svd(jacobian)
    return rows[min(int((sizes > _PLAY).sum()), len(rows) - least) :]
