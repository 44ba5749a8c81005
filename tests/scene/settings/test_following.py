"""A reference that follows stays on its part."""

import bpy
import numpy as np
import pytest
from oracles import REFLECT, ROTATE, SHEAR, close, unit
from scenes import (
    PLACED,
    UNEVEN,
    added,
    block,
    choose,
    configured,
    editing,
    ops,
    points,
    reference,
    refused,
    select,
    settings,
    transform,
    update,
)


def picked(follow=True, **chosen):
    with editing(obj := block(**PLACED)):
        choose(obj, **(chosen or {"vertices": [0, 1]}))
        ops.pick()
    assert not settings().reference.follow, "A script's pick leaves it off"
    settings().reference.follow = follow
    return obj


def assert_on_edge(obj):
    first, last = points(obj)[:2]
    close([reference().origin, reference().direction], [(first + last) / 2, unit(last - first)], 2e-5)


def in_edit_mode(obj):
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        transform(ROTATE)
        assert_on_edge(obj)


MOVES = {
    "channels": lambda obj: configured(obj, **UNEVEN),
    "grab": lambda obj: bpy.ops.transform.translate(value=(1, 2, 3)),
    "apply transform": lambda obj: bpy.ops.object.transform_apply(),
    "set origin": lambda obj: bpy.ops.object.origin_set(type="ORIGIN_CURSOR"),
    "data": lambda obj: transform(SHEAR @ REFLECT, method="DATA"),
    "parent": lambda obj: transform(SHEAR, method="PARENT"),
    "edit mode": in_edit_mode,
}


@pytest.mark.parametrize("move", MOVES)
def test_it_holds_through_blenders_moves_and_ours(move):
    obj = picked()
    for _ in range(2):
        MOVES[move](obj)
        assert_on_edge(obj)


def test_a_plane_stays_on_its_face_under_shear():
    obj = picked(faces=[0])
    transform(SHEAR)
    close(
        (points(obj)[list(obj.data.polygons[0].vertices)] - reference().origin) @ reference().direction,
        np.zeros(4),
        1e-5,
    )


def test_a_shaft_slides_in_its_hole_after_align():
    obj = picked()
    ops.align(target_origin=(4, 5, 6), target_direction=(0, 1, 0))
    ops.translate(offset=(0, 0, 2), axes="REFERENCE")
    close(points(obj)[:2].mean(axis=0), (4, 7, 6), 1e-5)


def test_off_it_stays_where_it_is():
    obj = picked(follow=False)
    before = reference().origin
    transform(ROTATE)
    close(reference().origin, before, 0)
    settings().reference.follow = True
    assert_on_edge(obj)
    settings().reference.follow, before = False, reference().origin
    transform(ROTATE)
    close(reference().origin, before, 1e-6)


def test_it_outlives_its_part_and_does_not_keep_it(tmp_path):
    picked().location.z += 3
    before = reference().origin
    bpy.ops.object.delete()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "gone.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "gone.blend"))
    assert not bpy.data.objects
    close(reference().origin, before, 1e-6)


def test_clear_forgets_one_slot():
    select(picked())
    settings().target.source = "WORLD"
    ops.clear(slot="TARGET")
    assert settings().reference.is_set and not settings().target.is_set
    ops.clear()
    with refused("No axis or plane yet"):
        ops.rotate()


def test_a_picked_length_and_radius_are_those_of_the_geometry_as_it_is_now():
    obj = added(bpy.ops.mesh.primitive_cylinder_add)
    rim = [vertex.index for vertex in obj.data.vertices if vertex.co.z > 0]
    with editing(obj):
        choose(obj, [0, 1])
        ops.pick(follows=True)
        for length in (3, 2.5):
            settings().scale.length = length
            ops.scale(factors=settings().scale.factors)
            close(np.linalg.norm(points(obj)[1] - points(obj)[0]), length, 1e-5)
    select(obj := added(bpy.ops.mesh.primitive_cylinder_add))
    with editing(obj):
        choose(obj, rim)
        ops.pick(fit="CIRCLE", follows=True)
        ops.scale(factors=(2, 2, 2))
        close(settings().reference.current_radius(), 2, 1e-5)
    obj.scale = (3, 3, 3)
    update()
    close(settings().reference.current_radius(), 6, 1e-5)
