"""A kinematic chain: the motion that its joints give its last link, as a product of exponentials."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Matrix4, Points, Vector3
from .constraints import skew
from .transmissions import UNBOUNDED, Interval, Transmission


@dataclass(frozen=True, eq=False)
class Variable:
    """The value of a joint that follows no other: radians if it turns, and else a length."""

    value: float
    turns: bool
    limits: Interval = UNBOUNDED


@dataclass(frozen=True, eq=False)
class Screw:
    """A joint's axis in the pose now, and the variable that moves it."""

    origin: Vector3
    direction: Vector3
    """Of unit length. A joint that the chain passes from its part to its mount has the opposite of its own."""
    turns: bool
    variable: int
    train: Sequence[Transmission] = ()
    """What makes the joint's value of the variable's, in order."""

    def at(self, value: float) -> tuple[float, float]:
        """The joint's value for one of its variable, and its rate of change."""
        rate = 1.0
        for transmission in self.train:
            value, slope = transmission.at(value)
            rate *= slope
        return value, rate


class Chain:
    """Screws in order, from the link that stays to the one that is to move.

    Solvers work in coordinates that make the variables alike: the change from the pose now, in radians or in `size`s.
    """

    def __init__(self, screws: Sequence[Screw], variables: Sequence[Variable], marks: Points) -> None:
        """`marks` are the points of the last link that matter. They count toward the size."""
        self.screws, self.variables = screws, variables
        points = np.array([*(screw.origin for screw in screws), *marks])
        extent, distance = float(np.linalg.norm(np.ptp(points, axis=0))), float(np.abs(points).max())
        self.size = extent if extent > tolerances.EVALUATED * distance else distance or 1.0
        self.rounding = tolerances.EPSILON * distance / self.size
        """What float32 leaves uncertain of a point, in sizes."""
        self.start = np.array([each.value for each in variables])
        self.units = np.array([1.0 if each.turns else self.size for each in variables])
        self.low, self.high = (np.array([each.limits for each in variables]).T - self.start) / self.units

        self._turns = np.array([screw.turns for screw in screws])
        self._owners = np.array([screw.variable for screw in screws])
        self._rates = np.eye(len(variables))[self._owners] * self.units
        self._geared = [
            (row, screw, screw.at(self.start[screw.variable])[0]) for row, screw in enumerate(screws) if screw.train
        ]
        self._axes = np.array([[[*screw.origin, 1], [*screw.direction, 0]] for screw in screws]).transpose(0, 2, 1)
        self._generators = np.array([_generator(screw) for screw in screws])
        self._squares = self._generators @ self._generators

    def values(self, coordinates: Array) -> Array:
        """The variables' values."""
        return self.start + coordinates * self.units

    def travel(self, coordinates: Array) -> tuple[Array, Array]:
        """How far each of the m screws has gone from the pose now, and the Jacobian (m, n) of that."""
        changes, rates = (coordinates * self.units)[self._owners], self._rates.copy()
        for row, screw, now in self._geared:
            value, rate = screw.at(self.start[screw.variable] + changes[row])
            changes[row] = value - now
            rates[row] *= rate
        return changes, rates

    def linearized(self, coordinates: Array) -> tuple[Matrix4, Array]:
        """The last link's motion, and its Jacobian (6, n): a rotation about the origin, then a move over `size`."""
        changes, rates = self.travel(coordinates)
        first = np.where(self._turns, np.sin(changes), changes)
        motions = (
            _IDENTITY + first[:, None, None] * self._generators + (1 - np.cos(changes))[:, None, None] * self._squares
        )
        for row in range(1, len(motions)):
            motions[row] = motions[row - 1] @ motions[row]
        axes = motions @ self._axes
        origins, directions, turns = axes[:, :3, 0], axes[:, :3, 1], self._turns[:, None]
        moves = np.where(turns, cross(origins, directions), directions) / self.size
        return motions[-1], np.concatenate([directions * turns, moves], axis=1).T @ rates


_IDENTITY = np.eye(4)


def _generator(screw: Screw) -> Matrix4:
    """The twist as a matrix G. Going t along it is `I + sin t G + (1 - cos t) G²` for a turn, `I + t G` for a slide."""
    generator = np.zeros((4, 4))
    if screw.turns:
        generator[:3, :3] = skew(screw.direction)
    generator[:3, 3] = cross(screw.origin, screw.direction) if screw.turns else screw.direction
    return generator
