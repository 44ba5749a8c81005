"""Chains, reach, loops and transmissions, against products of scipy's rotations and closed forms."""

import math
from functools import reduce

import numpy as np
import pytest
from oracles import close, moved, rotation, translation, unit
from scipy.optimize import minimize

from any_axis.core import Circle, Line, Mate, Plane, Point
from any_axis.core.placement.chains import Chain, Screw, Variable
from any_axis.core.placement.loops import DeadPointError, Loop
from any_axis.core.placement.reach import reach
from any_axis.core.placement.transmissions import UNBOUNDED, Curve, Ratio

X, Y, Z = np.eye(3)
O = np.zeros(3)  # noqa: E741


def chain(joints, mark, limits=None):
    """Each joint is an origin and a direction; a slide has None for its origin."""
    screws = [
        Screw(np.array(O if origin is None else origin, float), unit(direction), origin is not None, at)
        for at, (origin, direction) in enumerate(joints)
    ]
    variables = [Variable(0, each.turns, own) for each, own in zip(screws, limits or [UNBOUNDED] * len(screws))]
    return Chain(screws, variables, np.array([mark], float))


def forward(joints, values):
    steps = (
        translation(unit(direction) * value) if origin is None else rotation(np.array(origin), direction, value)
        for (origin, direction), value in zip(joints, values)
    )
    return reduce(np.matmul, steps)


PLANAR = [(O, Z), (X, Z), (2 * X, Z)]
SIX = [(O, Z), ((0.1, 0, 0.4), Y), ((0.1, 0, 1), Y), ((0.3, 0, 1.1), X), ((0.8, 0, 1.1), Y), ((0.9, 0.05, 1.1), X)]
TIP = np.array([1, 0.1, 1.1])
LIMITS = [(-2.9, 2.9), (-1.7, 2), (-2.5, 1.2), (-3, 3), (-2, 2), (-3, 3)]


def whole_pose(matrix):
    there = moved(matrix, [TIP, TIP + 0.1 * Y])
    return [Mate(Circle(TIP, X, 1), Circle(there[0], -matrix[:3, 0], 1)), Mate(Point(TIP + 0.1 * Y), Point(there[1]))]


@pytest.mark.parametrize("count", [4, pytest.param(300, marks=pytest.mark.slow)])
def test_random_poses_are_reached_within_the_limits(count):
    arm, missed = chain(SIX, TIP, LIMITS), 0
    low, high = np.array(LIMITS).T
    for values in np.random.default_rng(1).uniform(low, high, (count, 6)):
        wanted = forward(SIX, values)
        found = reach(arm, whole_pose(wanted))
        assert (low <= found.values).all() and (found.values <= high).all()
        close(found.matrix, forward(SIX, found.values), 1e-9)
        missed += any(found.shortfalls)
        assert any(found.shortfalls) or np.abs(found.matrix - wanted).max() < 1e-3
    assert missed <= count // 100


@pytest.mark.parametrize("goal", [(2, 0, 0), (2.2, 1.2, 0), (0.5, 1.5, 0)])
def test_a_spare_joint_is_used_for_the_least_change(goal):
    found = reach(chain(PLANAR, 3 * X), [Mate(Point(3 * X), Point(goal))])
    miss = lambda values: (moved(forward(PLANAR, values), [3 * X])[0] - goal)[:2]  # noqa: E731
    close(miss(found.values), 0, 1e-7)
    least = minimize(lambda values: values @ values, found.values, constraints={"type": "eq", "fun": miss})
    assert found.values @ found.values < 1.01 * least.fun


def test_out_of_reach_it_comes_nearest_and_tells_the_miss():
    found = reach(chain(PLANAR, 3 * X), [Mate(Point(3 * X), Point((0, -5, 0)))])
    close(found.values, (-math.pi / 2, 0, 0), 1e-3)
    close(found.shortfalls[0].distance, 2, 1e-6)


def test_a_later_mate_gives_way_to_an_earlier_one():
    wall, far = Mate(Point(3 * X), Plane(2 * X, X)), Mate(Point(3 * X), Point((2, 9, 0)))
    found = reach(chain(PLANAR, 3 * X), [wall, far])
    assert not found.shortfalls[0]
    close(moved(found.matrix, [3 * X])[0], (2, 5**0.5, 0), 1e-3)


def test_one_variable_may_move_two_screws():
    screws = [Screw(O, Z, False, 0, [Ratio(0.01)]), Screw(O, Z, True, 0)]
    found = reach(Chain(screws, [Variable(1, True)], np.array([X])), [Mate(Point(X), Plane(0.2 * Z, Z))])
    close(found.values, [21], 1e-5)


def test_a_drag_goes_on_past_a_whole_turn():
    crank, values = chain(PLANAR[:1], X), np.zeros(1)
    for angle in np.linspace(0, 9, 10):
        values = reach(crank, [Mate(Point(X), Point((2 * np.cos(angle), 2 * np.sin(angle), 0)))], values).values
    close(values, [9], 1e-3)


def four_bar(a, b, c=(3.2, 0, 0), tilt=0.0):
    return [(c, -Z + tilt * X), (O, Z), (a, Z)], (b, Z), 1


LOOPS = {
    "crank and rocker": (*four_bar(X, (2.3, 2.4, 0)), math.tau),
    "drag link": (*four_bar((0, 3, 0), (3.5, 2, 0), X), math.tau),
    "parallelogram": (*four_bar(Y, (3.2, 1, 0)), math.tau),
    "rounded parallelogram": (*four_bar(Y, (3.200001, 1.000002, 0)), math.tau),
    "kite": (*four_bar((0, 1, 0), (3, 3, 0), X), 2 * math.tau),
    "double rocker": (*four_bar((0, 2, 0), (2, 2, 0)), None),
    "piston": ([(None, -X), (O, Z), (X, Z)], (4 * X, Z), 1, math.tau),
    "eccentric": ([(None, -X), (O, Z), (0.02 * Y, Z)], (4 * X, Z), 1, math.tau),
    "led by its piston": ([(None, -X), (O, Z), (Y, Z)], (4 * X, Z), 0, None),
    "ram": ([(O, -Z), (2 * X, Z), (None, (-1, 2, 0))], ((1, 2, 0), Z), 2, None),
    "Hooke's joint": ([(O, (-2, -1, 0)), (O, X), (O, Y)], (O, Z), 1, math.tau),
}


@pytest.mark.parametrize("name", LOOPS)
def test_a_loop_stays_closed_between_its_keys(name):
    joints, (origin, direction), leader, period = LOOPS[name]
    links = chain(joints, origin)
    loop = Loop(links, Line(origin, direction))
    assert loop.mobility == 1
    curves = loop.traced(leader).curves
    xs = curves[0].xs
    assert curves[0].is_periodic == bool(period) and len(xs) < 300
    if period:
        close(xs[-1] - xs[0], period)
    pin = np.array([origin, origin + direction * links.size])
    for x in np.linspace(-20, 20, 41) if period else (0.6 * xs[1:] + 0.4 * xs[:-1])[::2]:
        values = [curve.at(x)[0] for curve in curves]
        close(moved(forward(joints, values), pin), pin, 5e-6 * links.size)
        if "parallelogram" in name:
            close(values, (x, x, -x), 2e-3)


@pytest.mark.slow
def test_it_binds_where_coupler_and_rocker_are_in_line():
    joints, pin, leader, _ = LOOPS["double rocker"]
    curve = Loop(chain(joints, pin[0]), Line(*pin)).traced(leader).curves[0]
    close(curve.domain[1], np.arcsin(((2 + 5.44**0.5) ** 2 - 14.24) / 12.8), 1e-4)


def test_loops_that_cannot_be_led():
    def loop(joints, origin):
        return Loop(chain(joints, origin), Line(origin, Z))

    assert loop([(3 * X, -Z), (O, Z)], (1, 1, 0)).mobility == 0
    assert loop(four_bar(X, O, tilt=0.2)[0], (2, 2, 0)).mobility == 0
    assert loop([(3 * X, -Z), (O, Z), (Y, Z), ((1, 2, 0), Z)], (3, 1, 0)).mobility == 2
    assert loop([(3 * X, -Z), (O, Z)], X).traced(0) is None, "a flat triangle"
    with pytest.raises(DeadPointError):
        loop(LOOPS["piston"][0], 4 * X).traced(0)


def test_axes_that_are_slightly_out_of_line_still_go_round_and_tell_of_it():
    joints, pin, leader = four_bar(X, (2.3, 2.4, 0), tilt=2e-4)
    traced = Loop(chain(joints, pin[0]), Line(*pin)).traced(leader)
    assert traced.curves[0].is_periodic and 1e-5 < traced.opening < 1e-3


def sine(rise=0.0, is_periodic=True):
    xs = np.linspace(0, math.tau, 90)
    ys = np.sin(xs) + rise * xs
    ys[-1] = rise * math.tau
    return Curve(xs, ys, np.cos(xs) + rise, is_periodic)


def test_a_curve_is_inverted_on_the_nearest_branch():
    close(sine().inverse(0.5, 14, UNBOUNDED), 4 * math.pi + math.pi / 6, 1e-6)
    close(sine().inverse(0.5, 14, (13.5, 30)), 5 * math.pi - math.pi / 6, 1e-6)
    close(sine().inverse(7, 0, UNBOUNDED), math.pi / 2, 1e-4)
    x = sine(2).inverse(-100, 3, UNBOUNDED)
    close(math.sin(x) + 2 * x, -100, 1e-6)


def test_images_and_preimages():
    close(sine().image(UNBOUNDED), (-1, 1), 1e-6)
    close(sine().image((-0.5, 2)), (math.sin(-0.5), 1), 1e-6)
    assert sine(2).image((0, math.inf)) == (0, math.inf)
    close(sine().preimage((-2, 0.5), 0), (-7 * math.pi / 6, math.pi / 6), 1e-6)
    close(sine().preimage((-2, 0.5), 1), (-7 * math.pi / 6, math.pi / 6), 1e-6)
    assert sine().preimage((-2, 2), 0) == UNBOUNDED
    close(sine(is_periodic=False).preimage((-0.5, 2), 1), (0, 7 * math.pi / 6), 1e-6)
    assert Ratio(-2, 1).preimage((-3, math.inf), 0) == (-math.inf, 2)
