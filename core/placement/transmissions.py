"""Transmission functions: one joint's value y by another's, x. A gear's is a line, and a linkage's a curve."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from .. import tolerances
from ..values import Array

Interval = tuple[float, float]
UNBOUNDED: Interval = (-math.inf, math.inf)
_BISECTIONS = 50


def clamped(value: float, interval: Interval) -> float:
    return min(max(value, interval[0]), interval[1])


def overlap(first: Interval, second: Interval) -> Interval:
    """What two intervals share. If that is nothing, it is the end of the first that is nearest to the second."""
    return clamped(second[0], first), clamped(second[1], first)


@dataclass(frozen=True)
class Ratio:
    """`y = offset + slope x`, with a slope that is not 0."""

    slope: float
    offset: float = 0.0
    domain = UNBOUNDED

    def at(self, x: float) -> tuple[float, float]:
        """The value and the slope."""
        return self.offset + self.slope * x, self.slope

    def scaled(self, x_factor: float, y_factor: float) -> "Ratio":
        return Ratio(self.slope * y_factor / x_factor, self.offset * y_factor)

    def shifted(self, x_change: float, y_change: float) -> "Ratio":
        return Ratio(self.slope, self.offset + y_change - self.slope * x_change)

    def image(self, xs: Interval) -> Interval:
        """The values that it takes on an interval."""
        low, high = sorted(self.at(x)[0] for x in xs)
        return low, high

    def preimage(self, ys: Interval, near: float) -> Interval:
        """The interval on which it stays within `ys`."""
        low, high = sorted((y - self.offset) / self.slope for y in ys)
        return low, high

    def inverse(self, y: float, near: float, xs: Interval) -> float:
        """The x within `xs` that comes nearest to giving y."""
        return clamped((y - self.offset) / self.slope, xs)


@dataclass(frozen=True, eq=False)
class Curve:
    """A cubic Hermite spline through keys, with the methods of `Ratio`.

    One that is periodic repeats beyond its keys, each time higher by its whole rise. Any other ends with them.
    """

    xs: Array
    ys: Array
    slopes: Array
    is_periodic: bool

    @property
    def domain(self) -> Interval:
        return UNBOUNDED if self.is_periodic else (float(self.xs[0]), float(self.xs[-1]))

    @cached_property
    def _period(self) -> float:
        return float(self.xs[-1] - self.xs[0])

    @cached_property
    def _rise(self) -> float:
        """How much it gains in a period."""
        return float(self.ys[-1] - self.ys[0]) if self.is_periodic else 0.0

    @cached_property
    def _cubics(self) -> Array:
        """The coefficients (n - 1, 4) of each segment, by the powers of the way from its first key."""
        widths, first, second = np.diff(self.xs), self.slopes[:-1], self.slopes[1:]
        mean = np.diff(self.ys) / widths
        return np.c_[
            self.ys[:-1], first, (3 * mean - 2 * first - second) / widths, (first + second - 2 * mean) / widths**2
        ]

    def at(self, x: float) -> tuple[float, float]:
        periods = math.floor((x - self.xs[0]) / self._period) if self.is_periodic else 0
        x = clamped(x - periods * self._period, (self.xs[0], self.xs[-1]))
        segment = min(int(self.xs.searchsorted(x, "right")), len(self.xs) - 1) - 1
        a, b, c, d = self._cubics[segment].tolist()
        t = float(x - self.xs[segment])
        return a + t * (b + t * (c + t * d)) + periods * self._rise, b + t * (2 * c + 3 * t * d)

    def scaled(self, x_factor: float, y_factor: float) -> "Curve":
        """With factors above 0."""
        return Curve(self.xs * x_factor, self.ys * y_factor, self.slopes * y_factor / x_factor, self.is_periodic)

    def shifted(self, x_change: float, y_change: float) -> "Curve":
        return replace(self, xs=self.xs + x_change, ys=self.ys + y_change)

    @cached_property
    def _turning_points(self) -> Array:
        """The xs among its keys between which it only rises or only falls, with both ends."""
        found = [self.xs[0], self.xs[-1]]
        for segment in np.flatnonzero(self.slopes[:-1] * self.slopes[1:] <= 0).tolist():
            _, b, c, d = self._cubics[segment]
            start, end = self.xs[segment : segment + 2]
            found += [clamped(start + root.real, (start, end)) for root in np.roots([3 * d, 2 * c, b])]
        return np.unique(found)

    def _stations(self, start: float, end: float) -> list[float]:
        """Two finite xs, with the turning points between them, in the order of the way from one to the other."""
        low, high = sorted((start, end))
        points = self._turning_points
        if self.is_periodic:
            first, last = (math.floor((x - self.xs[0]) / self._period) for x in (low, high))
            points = (points + self._period * np.arange(first, last + 1)[:, None]).ravel()
        between = points[(low < points) & (points < high)].tolist()
        return [start, *(between if start <= end else reversed(between)), end]

    def image(self, xs: Interval) -> Interval:
        low, high = overlap(self.domain, xs)
        values = []
        for end, other, inward in ((low, high, 1), (high, low, -1)):  # The extremes are within a period of an end.
            if math.isfinite(end):
                stations = self._stations(end, clamped(end + inward * self._period, (low, high)))
            elif self._rise:
                values.append(end * self._rise)
                continue
            else:
                stations = [] if math.isfinite(other) else self._turning_points.tolist()
            values += [self.at(x)[0] for x in stations]
        return min(values), max(values)

    def preimage(self, ys: Interval, near: float) -> Interval:
        """Of several such intervals, it is the one that holds `near`, or is nearest to it."""
        start = self.inverse(clamped(self.at(near)[0], ys), near, UNBOUNDED)
        return self._exit(start, -1, ys), self._exit(start, 1, ys)

    def inverse(self, y: float, near: float, xs: Interval) -> float:
        """Of several, it is the one nearest to `near`."""
        xs = overlap(self.domain, xs)
        near, y = clamped(near, xs), clamped(y, self.image(xs))
        noise = tolerances.DOUBLE * float(np.abs(self.ys).max() + abs(y))
        gap = y - self.at(near)[0]
        if abs(gap) <= noise:
            return near
        short_of = (-math.inf, y - noise) if gap > 0 else (y + noise, math.inf)
        exits = [clamped(self._exit(near, way, short_of), xs) for way in (-1, 1)]
        hits = [x for x in exits if math.isfinite(x) and abs(self.at(x)[0] - y) <= 1000 * noise]
        return min(hits, key=lambda x: abs(x - near), default=near)

    def _exit(self, start: float, way: int, ys: Interval) -> float:
        """Where it first leaves `ys`, going one way from `start`; or else the end of its domain."""
        end = self.domain[way > 0]
        if not self.is_periodic:
            return self._crossing(self._stations(start, end), ys, end)
        stations = self._stations(start, start + way * self._period)
        values, gain = [self.at(x)[0] for x in stations], way * self._rise
        if gain and ys[0] <= min(values) and max(values) <= ys[1]:  # Skip the periods that stay within.
            room = ys[1] - max(values) if gain > 0 else min(values) - ys[0]
            if math.isinf(room):
                return end
            start += way * self._period * (room // abs(gain))
            stations = self._stations(start, start + 3 * way * self._period)
        return self._crossing(stations, ys, end)

    def _crossing(self, stations: list[float], ys: Interval, default: float) -> float:
        for inside, outside in pairwise(stations):
            if not ys[0] <= self.at(outside)[0] <= ys[1]:
                for _ in range(_BISECTIONS):
                    middle = (inside + outside) / 2
                    if ys[0] <= self.at(middle)[0] <= ys[1]:
                        inside = middle
                    else:
                        outside = middle
                return inside
        return default


Transmission = Ratio | Curve
