"""Mate's cones, floor and lines, given the answers that clicks would have."""

import numpy as np
import parts
import pytest
from furniture import ASKEW, SQUARE, X, Z, box, placed
from oracles import close, moved, reflection, rotation, translation
from scenes import ops, outcome, points, update

from any_axis.core import Plane, Point
from any_axis.core.placement.seating import Click
from any_axis.operators import answers
from any_axis.operators.gestures.features import Pair
from any_axis.scene.picking.near_elements import PickOptions
from any_axis.scene.picking.pick_cone import PickCone
from any_axis.scene.picking.pick_scene import PickScene
from any_axis.scene.picking.pointing import under_mouse

FLOOR = Click(Plane(3 * X, Z), 3 * X)


def click(world, target, eye):
    update()
    target, eye = moved(world, [target, eye])
    cone = PickCone(eye, (target - eye) / np.linalg.norm(target - eye), 0, 1e-3)
    return Click.on(under_mouse(PickScene(None), cone, PickOptions(("FLAT", "WALL"), wholes=True)).feature)


@pytest.mark.parametrize("host", [ASKEW, ASKEW @ reflection((0, 0, 0), X)], ids=["plain", "mirrored"])
def test_a_screw_that_lies_upside_down_seats_in_its_countersink(host):
    placed("Plate", parts.turned([(0.3, -0.8), (1.5, -0.8), (1.5, 0), (0.9, 0), (0.3, -0.6)]), host)
    lying = translation((9, 0, 0)) @ ASKEW @ rotation((0, 0, 0), X, 3) @ np.diag([2, 2, 2, 1])
    screw = placed("Screw", parts.turned([(0, -0.5), (0.14, -0.5), (0.14, -0.31), (0.4, -0.05), (0, -0.05)]), lying)
    head, sink = click(lying, (0.27, 0.03, -0.18), (2, 0, -2)), click(host, (0.6, 0.07, -0.3), (0, 0, 3))
    assert outcome(ops.mate, clicks=answers.encoded(Pair(head, sink, "Screw", ["Plate"]))) == ("exact", "")
    update()
    close(moved(screw.matrix_world, [(0, 0, 0), Z]), moved(host, [(0, 0, 0), 2 * Z]), 1e-4)


@pytest.mark.parametrize("has_foot", [False, True])
def test_a_face_on_the_floor_is_squared_and_warns_of_what_goes_under(has_foot):
    part = box("Part", (0, 0, 0), (2, 1, 0.5))
    if has_foot:
        box("Foot", (0, 0, -0.25), (0.2, 0.2, 0), SQUARE).parent = part
    pair = Pair(click(ASKEW, (1.3, 0.6, 0), (1.3, 0.6, -3)), FLOOR, "Part", [], is_on_floor=True)
    status, words = outcome(ops.mate, clicks=answers.encoded(pair), square=True)
    assert (status == "exact", "0.25" in words and "under the floor" in words) == (not has_foot, has_foot)
    close(points(part).mean(axis=0), (3, 0, 0.25), 1e-5)
    close(np.sort(np.ptp(points(part), axis=0)), (0.5, 1, 2), 1e-5)


def test_a_move_along_a_line_does_not_turn_or_stray():
    before = points(part := box("Part", (0, 0, 0), (2, 1, 0.5)))
    corner, goal = (Click(Point(each), each) for each in (before[0], before[0] + (3, 4, 5)))
    ops.mate(clicks=answers.encoded(Pair(corner, goal, "Part", [], slides=Z[None])), gap=1)
    close(points(part), before + 4 * Z, 1e-5)
