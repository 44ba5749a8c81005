"""On another frame a thing is where it was, or at `M p`, or it is warned of."""

import bpy
import numpy as np
import pytest
from films import car, choose_bones, constrain, key, on_every_frame, walker
from oracles import ROTATE, SHEAR, reflection, rotation, translation
from scenes import add, added, block, configured, editing, exactly, refused, rig, rigid_body, transform, warned

DROP, TRIPLE = translation((0, 0, -3)), np.diag([3.0, 3, 3, 1])


def test_a_door_that_is_mirrored_while_it_is_shut():
    door = key(block("Door", location=(2, 0, 0)), "rotation_euler", {1: (0, 0, 0), 11: (0, 0, 1.5), 21: (0, 0, 0)})
    warned(r'"Door" ended up to .* other frames.*Set Animation to Whole', reflection((0, 0, 0), (1, 0, 0)), door)


def test_a_path_that_starts_at_the_center_of_a_scale():
    block("Load", parent=(obj := car()))
    warned(r'(?s)"Car" .* other frames.*"Load"', TRIPLE, obj)


def test_no_warning_where_every_frame_is_exact_or_the_change_is_keyed():
    spinner = key(block("Spinner"), "rotation_euler", {1: (0, 0, 0), 21: (0, 1, 2)})
    with on_every_frame(DROP, spinner):
        exactly(DROP, spinner)
    exactly(ROTATE, block("Rider", parent=car()))
    armature, _ = walker()
    with on_every_frame(ROTATE, armature):
        exactly(ROTATE, armature)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    exactly(TRIPLE, car("Keyed"))


def limited(obj):
    constrain(obj, "LIMIT_LOCATION", use_min_z=True)
    key(obj, "location", {1: (0, 0, 8), 40: (0, 0, 8), 46: (0, 0, 0.5), 52: (0, 0, 8), 90: (0, 0, 8)})


def keyed_influence(obj):
    key(constrain(obj, "COPY_LOCATION", target=add("Goal")), "influence", {1: 0, 21: 1})


@pytest.mark.parametrize("change", [limited, keyed_influence])
def test_what_acts_later_under_the_parent_method(change):
    change(obj := block())
    warned("other frames the constraint", DROP, obj, method="PARENT")


def test_keyed_deltas():
    obj = key(block(), "delta_location", {1: (0, 0, 0), 21: (1, 2, 3)})
    with on_every_frame(ROTATE, obj):
        exactly(ROTATE, obj, method="PARENT")
    warned("other frames", ROTATE, key(block("Other"), "delta_location", {1: (0, 0, 0), 21: (1, 2, 3)}))


def test_keyed_points():
    obj = block()
    key(obj.data.vertices[0], "co", {1: (0, 0, 0), 21: (1, 1, 1)})
    with on_every_frame(SHEAR, obj):
        exactly(SHEAR, obj)
    with refused("its points have keys"):
        transform(SHEAR, obj, method="DATA")
    curve = added(bpy.ops.curve.primitive_bezier_curve_add)
    key(curve.data.splines[0].bezier_points[0], "co", {1: (0, 0, 0)})
    with editing(curve):
        bpy.ops.curve.select_all(action="SELECT")
        warned("its points have keys", ROTATE)


def test_data_that_is_driven_by_its_own_object():
    obj = added(bpy.ops.curve.primitive_bezier_circle_add)
    driver = obj.data.driver_add("bevel_depth").driver
    variable, driver.expression = configured(driver.variables.new(), type="TRANSFORMS"), "0.1/var"
    configured(variable.targets[0], id=obj, transform_type="SCALE_X")
    with refused("a driver"):
        transform(TRIPLE, obj)


def test_bones_that_are_resized_in_edit_mode():
    with editing(walker()[0]):
        bpy.ops.armature.select_all(action="SELECT")
        exactly(ROTATE)
        warned('keys of "Root", "Hand" keep their size', TRIPLE)


def test_a_body_that_is_let_go_later():
    key((body := rigid_body()).rigid_body, "kinematic", {1: True, 5: False})
    warned("rigid body simulation", ROTATE, body)


def test_a_bone_whose_keys_do_not_follow():
    armature = rig()
    key(armature.pose.bones["Root"], "location", {1: (0, 0, 0), 21: (1, 0, 0)})
    choose_bones(armature, "Root")
    warned('"Root" .* other frames', rotation((0, 0, 0), (0, 0, 1), 1))
