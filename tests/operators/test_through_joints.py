"""Measure and Mate pose the joints of a part that has any, by the clicks that their gestures store."""

import bpy
import numpy as np
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes
from linkages import EXACT, O, base, four_bar, link, own_point, pose, where
from oracles import close, moved, rotation, translation
from scenes import ops, outcome, select

from any_axis.core import Circle, Line, Plane, Point
from any_axis.core.placement.seating import Click
from any_axis.operators import answers
from any_axis.operators.gestures.features import Pair


def click(kind, point, direction=None):
    spot = moved(ASKEW, [point])[0]
    if kind is Point:
        return Click(Point(spot), spot)
    return Click(kind(spot, ASKEW[:3, :3] @ direction, *([0.1] if kind is Circle else [])), spot)


def clicks(first, second, part, host):
    return answers.encoded(Pair(first, second, part.name, [host.name]))


def elbow():
    """An upper arm along X, and a forearm that is bent toward Y by 1."""
    upper = link("Upper", O, X, base())
    lower = link("Lower", 2 * X, 3 * X, upper)
    pose(lower, 1)
    return upper, lower, np.array([np.cos(1), np.sin(1), 0])


@pytest.mark.parametrize("kinds", [(Plane, Plane), (Line, Line), (Line, Plane)], ids=range(3))
def test_an_elbow_opens_as_far_as_is_typed(kinds):
    upper, lower, out = elbow()
    first = click(kinds[0], 2 * X + out, out if kinds[0] is Line else np.cross(Z, out))
    second = click(kinds[1], X, X if kinds[1] is Line else Y)
    now = 1 if kinds == (Line, Plane) else np.pi - 1  # A line and a plane open by their acute angle.
    change = 0.4 - now if kinds == (Line, Plane) else now - 0.4
    with goes(lower, rotation(2 * X, Z, change)), goes(upper, SQUARE):
        assert outcome(ops.measure, clicks=clicks(first, second, lower, upper), angle=0.4) == EXACT


def test_a_distance_is_made_by_a_hinge_or_told_to_be_out_of_reach():
    upper, lower, out = elbow()
    pair = clicks(click(Circle, 2 * X + out, Z), click(Point, O), lower, upper)
    with goes(lower, rotation(2 * X, Z, np.pi / 2 - 1)):
        assert outcome(ops.measure, clicks=pair, length=5**0.5) == EXACT
    pose(lower, 1)
    with goes(lower, rotation(2 * X, Z, -1), tolerance=1e-3):
        assert "off by 1\N{NO-BREAK SPACE}m" in outcome(ops.measure, clicks=pair, length=4)[1]


@pytest.mark.parametrize("kinds", [(Plane, Plane), (Point, Plane), (Plane, Point), (Circle, Plane)], ids=range(4))
def test_a_drawer_comes_out_as_far_as_is_typed(kinds):
    chest = base()
    drawer = link("Drawer", O, X, chest, X + Y, "SLIDE")
    pair = clicks(click(kinds[0], X, X), click(kinds[1], 0.5 * X + Z, X), drawer, chest)
    with goes(drawer, translation(1.5 * (X + Y))):
        assert outcome(ops.measure, clicks=pair, length=2) == EXACT


def test_detach_takes_the_part_off_its_joints_and_says_so():
    upper, lower, out = elbow()
    pair = clicks(click(Plane, 2 * X + out, Z), click(Plane, -Z, Z), lower, upper)
    with goes(lower, translation(2 * Z)):
        assert 'Detached "Lower"' in outcome(ops.measure, clicks=pair, length=3, detach=True)[1]
    assert lower.parent is None and "Lower Hinge" not in bpy.data.objects


def test_an_assembly_that_is_selected_moves_as_one():
    upper, lower, out = elbow()
    select(upper.parent.parent)
    pair = Pair(click(Plane, 2 * X + out, Z), click(Plane, -Z, Z), lower.name, [])
    with goes(lower, translation(2 * Z)), goes(upper, translation(2 * Z)):
        assert outcome(ops.measure, clicks=answers.encoded(pair), length=3) == EXACT


def test_mate_puts_a_tip_on_the_spot_and_detach_moves_the_part_alone():
    upper, lower, out = elbow()
    cube = box("Cube", (0, 2, 0), (1, 3, 1))
    tip = own_point(lower, 2 * X + out)
    pair = clicks(click(Point, 2 * X + out), click(Plane, (0.5, 2, 0), -Y), lower, cube)
    assert outcome(ops.mate, clicks=pair) == EXACT
    close(where(lower, tip), moved(ASKEW, [(0.5, 2, 0)])[0], 1e-4)
    pair = clicks(click(Point, (0.5, 2, 0)), click(Point, (0.5, 2, 1)), lower, cube)
    with goes(lower, SQUARE, tolerance=1e-3):
        assert "out of the joints' reach" in outcome(ops.mate, clicks=pair)[1]
    with goes(lower, translation(Z)), goes(upper, SQUARE):
        assert "Detached" in outcome(ops.mate, clicks=pair, detach=True)[1]


def test_a_mate_of_the_last_two_holes_is_the_axis_of_the_loop():
    crank, coupler, rocker, opening = four_bar(is_closed=False)
    b = np.array([2.3, 2.4, 0])
    pose(rocker, 0.3)
    there = moved(rotation(3.2 * X, Z, 0.3), [b])[0]
    pair = clicks(click(Circle, b, Z), click(Circle, there, -Z), coupler, rocker)
    with goes(rocker, SQUARE):
        assert outcome(ops.mate, clicks=pair) == outcome(ops.close_loop) == EXACT
    assert pose(crank, 4) == EXACT and opening() < 4e-5
