"""Project onto Plane, against the point where a ray meets a plane."""

import bpy
import numpy as np
import pytest
from oracles import AXIS, DIRECTION, ORIGIN, close
from scenes import UNEVEN, block, choose, editing, ops, outcome, points, refused, select, settings

ALONG, EYE = np.array([1, 0.5, -2]), np.array([-4.0, -9, 12])
CASES = [{}, {"along": ALONG}, {"eye": EYE}]


def hits(starts, along=DIRECTION, eye=None):
    rays = along if eye is None else starts - eye
    return starts + rays * (((ORIGIN - starts) @ DIRECTION) / (rays @ DIRECTION))[:, None]


@pytest.mark.parametrize("given", CASES)
def test_an_object_lands_on_the_plane(given):
    select(part := block(**UNEVEN))
    before = points(part)
    assert outcome(ops.project, **AXIS, **given) == ("exact", "")
    close(points(part), hits(before, **given), 2e-5)


@pytest.mark.parametrize("given", CASES)
def test_in_edit_mode_only_the_selection_does(given):
    with editing(part := block(**UNEVEN)):
        choose(part, [1, 3, 5, 7])
        before = points(part)
        assert outcome(ops.project, **AXIS, **given) == ("exact", "")
    close(points(part)[1::2], hits(before[1::2], **given), 2e-5)
    close(points(part)[::2], before[::2])


@pytest.mark.parametrize("given", CASES)
def test_a_copy_is_its_shadow(given):
    select(part := block(**UNEVEN))
    before = points(part)
    assert outcome(ops.project, copies=1, **AXIS, **given) == ("exact", "")
    close(points(bpy.context.object), hits(before, **given), 2e-5)
    close(points(part), before)


def test_the_sidebars_page_gives_the_same_transform():
    stored, page = settings().reference, settings().project
    stored.source, stored.typed_origin, stored.typed_direction = "TYPED", ORIGIN, DIRECTION
    page.along, page.eye = ALONG, EYE
    for page.rays, given in zip(("SQUARE", "ALONG", "EYE"), CASES):
        close(settings().transform(bpy.context, "PROJECT").apply(np.eye(3)), hits(np.eye(3), **given))


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"along": (1, 1, 0)}, "direction lies in the plane"),
        ({"eye": (1, 1, -3)}, "eye lies in the plane"),
        ({"eye": (0, 0, -2)}, "behind the eye"),
        ({"eye": (5, 0, 0)}, "behind the eye"),
        ({"eye": (0, 0, 9), "along": (0, 0, 1)}, "not both"),
    ],
)
def test_what_is_refused(given, words, mode):
    with editing(block(), mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        with refused(words):
            ops.project(origin=(0, 0, -3), direction=(0, 0, 1), **given)


def test_live_copies_are_named_and_cast_their_shadow_once_they_are_applied():
    select(part := block())
    ops.rotate(angle=0.2, copies=2, live=True, **AXIS)
    (axis,), before = part.children, points(part)
    with refused(f'has live copies.*Apply that modifier, and delete its Empty, "{axis.name}"'):
        ops.project(eye=EYE, **AXIS)
    bpy.ops.object.convert(target="MESH")
    with refused("Clear its parent, or delete it"):
        ops.project(eye=EYE, **AXIS)
    bpy.data.objects.remove(axis)
    assert outcome(ops.project, eye=EYE, **AXIS) == ("exact", "")
    close(points(part), hits(before, eye=EYE), 2e-5)
