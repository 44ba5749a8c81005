"""Typed amounts are read whole, or not at all."""

import math
import random
from contextlib import suppress
from functools import reduce

import pytest

from any_axis.core import AnyAxisError
from any_axis.core.text.amounts import ANGLES, LENGTHS, read_amount, with_character

DEGREES = {name: math.degrees(size) for name, size in ANGLES.items()}


@pytest.mark.parametrize(
    ("text", "units", "value"),
    [
        ("=360/7", DEGREES, 360 / 7),
        ("45*2", DEGREES, 90),
        ("-(1+2)*3 - -2**2", DEGREES, -5),
        ("2^-1", DEGREES, 0.5),
        ("1rad", DEGREES, 180 / math.pi),
        ("pi/2 rad + 10", DEGREES, 100),
        ("sqrt(2)°", DEGREES, 2**0.5),
        ("5mm", LENGTHS, 0.005),
        ("2ft 1/2in", LENGTHS, 24.5 * 0.0254),
        ("2inch + 1meter", LENGTHS, 1.0508),
        ("30d15'", DEGREES, 30.25),
        ("= 25CM*2", LENGTHS, 0.5),
        ("1/2in", LENGTHS, 0.0127),
        ("(1m + 2cm)/2", LENGTHS, 0.51),
        ("-5' 3\"", LENGTHS, -63 * 0.0254),
        ("1e3mm", LENGTHS, 1),
        (".5", LENGTHS, 0.5),
    ],
)
def test_amounts(text, units, value):
    assert read_amount(text, units) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("=4/0", "divides by zero"),
        ("5rad", "does not fit here. Type a plain number, or use m or mm or in"),
        ("1.2.3", "not understood"),
        ("2 3", "not understood"),
        ("(1", "not complete"),
        ("-", "not complete"),
        ("1m 5", "needs a unit"),
        ("2m*3m", "units"),
        ("1/(2m)", "units"),
        ("9**9**9**9", "too large"),
        ("1e999-1e999", "too large"),
        ("(-8)^.5", "no value"),
        ("(" * 90 + "1" + ")" * 90, "nested"),
        ("1" * 10**6, "longer"),
        ("__import__('os')", "not understood"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, cause):
    with pytest.raises(AnyAxisError, match=cause):
        read_amount(text, LENGTHS)


def test_any_keys_give_a_finite_value_or_a_refusal():
    keys, chance, read = [*"0123456789.+-*/^()= e²", "pi", "mm", "in", "sqrt("], random.Random(0), 0
    for _ in range(5000):
        with suppress(AnyAxisError):
            assert math.isfinite(read_amount("".join(chance.choices(keys, k=chance.randint(0, 9))), LENGTHS))
            read += 1
    assert read > 500


@pytest.mark.parametrize(("keys", "text"), [("45-", "-45"), ("-4-5", "45"), ("=45-5", "=45-5"), ("2*-3", "2*-3")])
def test_a_minus_flips_only_a_bare_number(keys, text):
    assert reduce(with_character, keys, "") == text
