"""An Empty is an axis, by a click and from the selection."""

import bpy
import numpy as np
import pytest
from oracles import close, moved, unit
from scenes import PLACED, add, block, configured, ops, reference, select, settings, update

from any_axis.core.recognition.feature import ALL_KINDS
from any_axis.scene.picking import fits
from any_axis.scene.picking.near_elements import PickOptions
from any_axis.scene.picking.pick_cone import PickCone
from any_axis.scene.picking.pick_scene import PickScene
from any_axis.scene.picking.pointing import under_mouse


def clicked(empty, point):
    update()
    target, eye = moved(empty.matrix_world, [point, (6, -7, 5)])
    return under_mouse(
        PickScene(None), PickCone(eye, unit(target - eye), 0, 4e-3), PickOptions(ALL_KINDS, empties=True)
    )


def assert_is_axis(empty, index):
    update()
    world = np.array(empty.matrix_world)
    close([reference().origin, reference().direction], [world[:3, 3], unit(world[:3, index])], 1e-6)


@pytest.mark.parametrize(
    ("display", "point", "index"),
    [
        ("PLAIN_AXES", (0, 0, 0), 2),
        ("PLAIN_AXES", (1.5, 0, 0), 0),
        ("PLAIN_AXES", (0, -1.5, 0), 1),
        ("ARROWS", (0, 1, 0), 1),
        ("SINGLE_ARROW", (0, 0, 1), 2),
        ("CUBE", (0.5, -2, 2), 2),
        ("CIRCLE", (2, 0, 0), 2),
    ],
)
def test_a_click_gives_the_arm_or_else_z_and_follows(display, point, index):
    empty = add("Pivot", empty_display_type=display, empty_display_size=2, **PLACED)
    settings().reference.store(fits.from_hover(clicked(empty, point)), follow=True)
    assert_is_axis(empty, index)
    assert_is_axis(configured(empty, location=(4, 5, 6), rotation_euler=(1, 2, 3)), index)


def test_an_arm_that_is_not_drawn_or_is_inside_a_part_is_not_taken():
    empty = add("Pivot", empty_display_type="ARROWS", empty_display_size=2)
    assert clicked(empty, (-1, 0, 0)) is None
    bpy.ops.mesh.primitive_cube_add(location=(1.5, 0, 0), size=0.8)
    assert clicked(empty, (1.5, 0, 0)).owner.name == "Cube"


def test_the_button_takes_the_active_empty_among_meshes_and_a_script_their_line():
    empty, part = add("Pivot", **PLACED), block(location=(9, 0, 0))
    select(part, empty)
    bpy.context.view_layer.objects.active = empty
    settings().reference.axis = "X"
    ops.pick(follows=True)
    assert_is_axis(empty, 2)
    ops.pick()
    close(reference().direction, unit(np.array(empty.location - part.location)), 1e-6)


def test_two_empties_give_their_line_from_the_button_too():
    first, second = add("First", location=(1, 0, 0)), add("Second", location=(1, 3, 0))
    select(first, second)
    bpy.context.view_layer.objects.active = second
    ops.pick(follows=True)
    close(reference().direction, (0, 1, 0), 0)


@pytest.mark.parametrize(("label", "role"), [("Free slide of a mate", "FREE_SLIDE"), ("Flat region", "FACE")])
def test_a_file_from_before_roles_gets_them_from_its_labels(label, role, tmp_path):
    configured(settings().reference, shape="OTHER", label=label)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "old.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "old.blend"))
    assert settings().reference.role == role
