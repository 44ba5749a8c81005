"""Mate's Attach option, and the mount of a part that was just mated."""

import bpy
import pytest
from assemblies import EXACT, O, door, pose
from furniture import ASKEW, X, Y, Z, box, goes
from oracles import moved, rotation
from scenes import ops, outcome, settings

from any_axis.core import Plane
from any_axis.core.placement.seating import Click
from any_axis.operators import answers
from any_axis.operators.gestures.features import Pair


def face(point, normal):
    spot = moved(ASKEW, [point])[0]
    return Click(Plane(spot, ASKEW[:3, :3] @ normal), spot)


def knob_onto_door(**options):
    _, host = door()
    knob = box("Knob", 3 * X, (4, 1, 1))
    pair = Pair(face((3.5, 0, 0.5), -Y), face((0.5, 0.1, 1), Y), knob.name, [host.name])
    assert outcome(ops.mate, clicks=answers.encoded(pair), **options) == EXACT
    return host, knob


@pytest.mark.parametrize("stamp", [False, True])
def test_what_is_mated_with_attach_goes_with_its_host(stamp):
    host, knob = knob_onto_door(attach=True, stamp=stamp)
    with goes(bpy.data.objects["Knob.001"] if stamp else knob, rotation(O, Z, 1)):
        assert pose(host, angle=1) == EXACT
    assert knob.parent == (None if stamp else host)


@pytest.mark.parametrize("kind", ["HINGE", "FIXED"])
def test_the_host_is_the_mount(kind):
    host, knob = knob_onto_door()
    assert knob.parent is None
    ops.pick(fit="PLANE")
    assert settings().reference.carrier == knob and outcome(ops.make_joint, kind=kind) == EXACT
    assert (knob if kind == "FIXED" else knob.parent).parent == host
