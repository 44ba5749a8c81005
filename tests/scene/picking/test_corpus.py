"""Clicks on ordinary parts, scored as right, doubted or silently wrong."""

from collections import Counter

import numpy as np
import pytest
from corpus import AXIS, FREE, PARTS, PLANE, doubled_normals

from any_axis.core.recognition.recognizer import Recognizer

INEXACT = ("scanned pipe", "cylinder with four decimals")


def scores(part, triangles):
    recognizer = Recognizer(part.mesh())
    return Counter(part.score(each, recognizer.at_triangle(each)) for each in triangles)


@pytest.mark.slow
@pytest.mark.parametrize("name", PARTS)
def test_no_click_is_silently_wrong_and_few_are_doubted(name):
    part = PARTS[name]()
    clicks = part.clicks(5)
    found = scores(part, clicks)
    print(name, dict(found))
    assert not found["wrong"]
    assert found["right"] >= np.count_nonzero(part.truths[clicks, 0] != FREE) - 1 or name in INEXACT


def test_a_chamfered_cube_is_planes_though_its_corners_lie_on_a_ball():
    part = PARTS["chamfered cube"]()
    assert (part.truths[:, 0] == PLANE).all()
    assert scores(part, range(0, 44, 4)) == {"right": 11}


def test_four_rulings_of_an_oval_tube_are_no_wall_though_they_lie_on_a_circle():
    part = PARTS["oval tube with loop cuts"]()
    on_its_flattest_side = [12 * column + 6 for column in (4, 5, 6)]
    assert scores(part, on_its_flattest_side) == {"doubted": 3}


def test_a_wide_triangle_among_narrow_ones_of_a_shaft_is_no_plane():
    part = PARTS["shaft, fine"]()
    areas = np.linalg.norm(doubled_normals(part.corners), axis=1) * (part.truths[:, 0] == AXIS)
    is_beside_the_cross_hole = np.abs(part.corners[:, :, 2].mean(axis=1) - 32) < 3
    assert "wrong" not in scores(part, np.argsort(-areas * is_beside_the_cross_hole)[:4].tolist())


def test_the_end_of_a_slot_is_round_up_to_the_narrow_flat_in_it():
    part = PARTS["bracket, coarse"]()
    middles = part.corners.mean(axis=1)
    is_near = (np.abs(middles[:, 1] - 30) < 1) & (middles[:, 2] < 9) & (part.truths[:, 0] == AXIS)
    assert scores(part, np.flatnonzero(is_near).tolist()) == {"right": 4}
