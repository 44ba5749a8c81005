"""Exact numbers for worked solutions: sums of rationals times square roots, and how a float is known for one.

From rational points, each direction cosine is the root of one rational. The cosines of multiples of 15° are sums of
such roots. So every entry of a product of steps is a `Surd`, or has met a float and is a float itself.
"""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from . import tolerances
from .values import Array, Values, Vector3

_Primes: TypeAlias = frozenset[int]
_RATIONAL: _Primes = frozenset()

_MOST_TERMS = 16
"""A long chain of transforms would double its terms with each new root."""
_FLOAT64_NOISE, _SIMPLE = 2e-14, 10**7
"""A float64 counts as p/q within this relative error if p q is at most this. One in ten million does so by chance."""
_CANCELLED = 1e-15
"""What a few float64 operations leave of a zero, beside entries of ordinary size."""


class Surd:
    """A sum of rationals times the roots of square-free integers. With a float, it gives a float."""

    __slots__ = ("_terms",)

    def __init__(self, terms: dict[_Primes, Fraction]) -> None:
        self._terms = {primes: factor for primes, factor in terms.items() if factor}

    @staticmethod
    def of(rational: int | Fraction) -> Surd:
        return Surd({_RATIONAL: Fraction(rational)})

    @staticmethod
    def root(square: int | Fraction) -> Surd:
        """The square root of a small positive rational."""
        rest = square.numerator * square.denominator
        factor = Fraction(1, square.denominator)
        primes = set()
        for divisor in range(2, math.isqrt(rest) + 1):
            while rest % divisor**2 == 0:
                rest //= divisor**2
                factor *= divisor
            if rest % divisor == 0:
                rest //= divisor
                primes.add(divisor)
        return Surd({frozenset(primes | {rest}) - {1}: factor})

    @property
    def terms(self) -> list[tuple[int, Fraction]]:
        """Each radicand with its factor, the smallest first. That of the rational part is 1."""
        return sorted((math.prod(primes), factor) for primes, factor in self._terms.items())

    def __float__(self) -> float:
        return math.fsum(factor * math.sqrt(radicand) for radicand, factor in self.terms)

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __neg__(self) -> Surd:
        return Surd({primes: -factor for primes, factor in self._terms.items()})

    def __add__(self, other: Number) -> Number:
        if not isinstance(other, Surd):
            return float(self) + other
        terms = dict(self._terms)
        for primes, factor in other._terms.items():
            terms[primes] = terms[primes] + factor if primes in terms else factor
        return Surd(terms)

    def __mul__(self, other: Number) -> Number:
        if not self:
            return self
        if not isinstance(other, Surd):
            return float(self) * other
        terms: dict[_Primes, Fraction] = defaultdict(Fraction)
        for primes, factor in self._terms.items():
            for other_primes, other_factor in other._terms.items():
                terms[primes ^ other_primes] += factor * other_factor * math.prod(primes & other_primes)
        return Surd(terms) if len(terms) <= _MOST_TERMS else float(self) * float(other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: float) -> Number:
        return -self + other

    def __truediv__(self, other: Number) -> Number:
        return self * (ONE._over(other) if isinstance(other, Surd) else 1 / other)

    def __rtruediv__(self, other: float) -> float:
        return other / float(self)

    def _over(self, divisor: Surd) -> Number:
        """Rationalize the divisor: multiplying by its conjugate in one prime takes that prime's root away."""
        prime = max((prime for primes in divisor._terms for prime in primes), default=None)
        if prime is None:
            return self * Surd.of(1 / divisor._terms.get(_RATIONAL, Fraction(0)))
        conjugate = Surd({primes: -factor if prime in primes else factor for primes, factor in divisor._terms.items()})
        return self * conjugate / (divisor * conjugate)


Number: TypeAlias = Surd | float
ZERO = Surd.of(0)
ONE = Surd.of(1)


@lru_cache(maxsize=1024)
def recognized(value: float) -> Number:
    """The rational, or the root of one, that a float is but for its rounding; else the float itself."""
    if value < 0:
        return -recognized(-value)
    if value == 0:
        return ZERO
    if not 1 / _SIMPLE <= value <= _SIMPLE:
        return value
    if rational := _simple_fraction(value):
        return Surd.of(rational)
    if square := _simple_fraction(value**2):
        return Surd.root(square)
    return _as_typed(value) if _is_float32(value) else value


def _is_float32(value: float) -> bool:
    return float(np.float32(value)) == value


def _simple_fraction(value: float) -> Fraction | None:
    fraction = Fraction(value).limit_denominator(max(math.isqrt(int(_SIMPLE / value)), 1))
    is_simple = fraction.numerator * fraction.denominator <= _SIMPLE
    return fraction if is_simple and abs(fraction - value) <= _FLOAT64_NOISE * value else None


def _as_typed(value: float) -> Number:
    """What someone typed into a float32 property. With so few digits to go by, only the plainest numbers count."""
    candidates = [Surd.of(Fraction(f"{value:.4g}"))]
    if value < 10:
        candidates.append(Surd.of(Fraction(value).limit_denominator(16)))
    if 0.5 <= value < 4:
        candidates.append(Surd.root(Fraction(value**2).limit_denominator(4)))
    return next((each for each in candidates if abs(float(each) - value) <= tolerances.EPSILON * value), value)


def recognized_array(values: Values) -> Array:
    """An array of `Number`s, which numpy adds and multiplies as it does floats."""
    floats = np.asarray(values, dtype=np.float64)
    floats = np.where(np.abs(floats) < _CANCELLED * min(np.abs(floats).max(initial=0), 10), 0.0, floats)
    return np.array([recognized(value) for value in floats.ravel().tolist()], dtype=object).reshape(floats.shape)


def degrees(angle: float) -> Number:
    """An angle in degrees, which is exact if it has two decimals at most."""
    value = math.degrees(angle)
    if not abs(value) < 36_000:
        return value
    noise = tolerances.EPSILON if _is_float32(angle) else _FLOAT64_NOISE
    nearest = Fraction(round(value * 100), 100)
    return Surd.of(nearest) if abs(nearest - value) <= noise * abs(value) else value


_QUARTER = Surd.of(Fraction(1, 4))
_COSINES = [
    ONE,
    (Surd.root(6) + Surd.root(2)) * _QUARTER,
    Surd.root(Fraction(3, 4)),
    Surd.root(Fraction(1, 2)),
    Surd.of(Fraction(1, 2)),
    (Surd.root(6) - Surd.root(2)) * _QUARTER,
    ZERO,
]
"""Of 0°, 15°, ... 90°."""


def cos_sin(angle: float) -> tuple[Number, Number] | None:
    """The cosine and the sine, if the angle is a multiple of 15°."""
    value = degrees(angle)
    if not isinstance(value, Surd) or float(value) % 15:
        return None
    quarters, rest = divmod(round(float(value) / 15), 6)
    cos, sin = _COSINES[rest], _COSINES[6 - rest]
    for _ in range(quarters % 4):
        cos, sin = -sin, cos
    return cos, sin


def in_whole_numbers(direction: Vector3) -> Vector3:
    """A float32 unit vector as small whole numbers, such as (1, 2, 3), if it has such a multiple; else as it is."""
    ratios = direction / np.abs(direction).max()
    for largest in range(1, 13):
        whole = np.round(ratios * largest) + 0.0
        if np.abs(whole / largest - ratios).max() <= tolerances.EPSILON:
            return whole
    return direction
