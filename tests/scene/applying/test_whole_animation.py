"""`animation="WHOLE"` is exact on frames and between them."""

import bpy
import numpy as np
import pytest
from films import (
    FRAMES,
    car,
    choose_bones,
    constrain,
    curves,
    film,
    key,
    keys_of,
    on_every_frame,
    push_down,
    round_trip,
    walker,
)
from oracles import REFLECT, ROTATE, SHEAR, close, moved, rotation, translation
from scenes import (
    PLACED,
    as_text,
    block,
    configured,
    exactly,
    gap,
    lands,
    ops,
    points,
    refused,
    rig,
    select,
    transform,
    warned,
)

from any_axis import scene

WHOLE = {"animation": "WHOLE"}
GROW = np.diag([2.5, 2.5, 2.5, 1]) @ ROTATE
SIMILAR = {"turn": ROTATE, "mirror": REFLECT, "grow": GROW}


def helpers():
    return [obj for obj in bpy.data.objects if "any_axis_helper" in obj]


def whole(matrix, *objects, helped=False, **options):
    with on_every_frame(matrix, *objects):
        exactly(matrix, *objects, **WHOLE, **options)
    assert bool(helpers()) == helped


@pytest.mark.parametrize("name", SIMILAR)
@pytest.mark.parametrize("mode", ["XYZ", "ZXY", "QUATERNION", "AXIS_ANGLE"])
def test_every_rotation_mode_keeps_its_keys(mode, name):
    obj = key(car(mode=mode), "scale", {1: (0, 0, 0), 8: (1, 2, 1)})
    block("Load", parent=obj, location=(0, 1, 0))
    frames = {path: [each[0][0] for each in keys] for path, keys in keys_of(obj.animation_data.action).items()}
    whole(SIMILAR[name], obj, helped=mode == "AXIS_ANGLE")
    assert {path: [each[0][0] for each in keys] for path, keys in keys_of(obj.animation_data.action).items()} == frames


@pytest.mark.parametrize("seed", range(12))
def test_channels_that_are_keyed_on_different_frames(seed):
    random, obj = np.random.default_rng(seed), block(**PLACED)
    for index in random.choice(3, random.integers(1, 4), replace=False).tolist():
        frames = random.choice(np.arange(1, 22), random.integers(1, 6), replace=False).tolist()
        key(obj, "location", dict(zip(frames, random.normal(size=5))), index)
    for each in (each for curve in curves(obj.animation_data.action) for each in curve.keyframe_points):
        each.interpolation = "CONSTANT" if seed % 4 == 0 else random.choice(["BEZIER", "LINEAR"])
    obj.animation_data.action.update_tag()
    bpy.context.scene.frame_set(4)
    whole(ROTATE, obj)
    assert max(map(len, keys_of(obj.animation_data.action).values())) <= 15


@pytest.mark.parametrize("easing", ["BOUNCE", "BACK", "ELASTIC"])
def test_easing_and_cycles(easing):
    obj = car()
    for curve in curves(obj.animation_data.action):
        curve.modifiers.new("CYCLES").mode_after = "REPEAT_OFFSET"
        curve.keyframe_points[0].interpolation = easing
    obj.animation_data.action.update_tag()
    whole(np.diag([2.0, 2, 2, 1]), obj)
    whole(ROTATE, obj, helped=easing == "ELASTIC")


def test_what_keys_cannot_hold_goes_to_a_parent():
    noisy = car("Noisy")
    curves(noisy.animation_data.action)[0].modifiers.new("NOISE")
    noisy.animation_data.action.update_tag()
    whole(np.diag([2.0, 2, 2, 1]), noisy)
    with refused("keys cannot hold"):
        transform(ROTATE, noisy, method="OBJECT", **WHOLE)
    whole(ROTATE, noisy, helped=True)
    whole(SHEAR, car(), helped=True)


@pytest.mark.parametrize("blend", ["REPLACE", "ADD", "COMBINE"])
def test_nla_strips(blend):
    obj = car()
    push_down(obj)
    key(obj, "location", {1: (0, 1, 0), 9: (0, 0, 2)})
    push_down(obj, 5, blend_type=blend, blend_in=3)
    whole(GROW, obj)


def test_strips_that_key_different_channels_fall_back():
    obj = key(block(), "location", {1: 0, 21: 2}, 0)
    push_down(obj)
    key(obj, "location", {1: 1, 21: -1}, 1)
    whole(ROTATE, obj, helped=True)


def test_a_shared_action_is_copied_once_and_a_linked_one_is_left(tmp_path):
    first = car()
    action, before = first.animation_data.action, keys_of(first.animation_data.action)
    second, other = first.copy(), first.copy()
    for each in (second, other):
        bpy.context.scene.collection.objects.link(each)
    whole(ROTATE, first, second)
    assert first.animation_data.action == second.animation_data.action != action and keys_of(action) == before
    bpy.data.libraries.write(path := str(tmp_path / "clip.blend"), {action})
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.actions = [action.name]
    other.animation_data.action = wanted.actions[0]
    whole(ROTATE, other)
    assert keys_of(wanted.actions[0]) == before and not other.animation_data.action.library


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Slots came with 4.4")
def test_only_its_own_slot_changes():
    first, second = car(), block("Second")
    second.animation_data_create().action = action = first.animation_data.action
    second.animation_data.action_slot = action.slots.new("OBJECT", "Second")
    key(second, "location", {1: (0, 0, 1), 21: (4, 0, 0)})
    whole(ROTATE, second)


def test_the_frame_and_unkeyed_changes_stay_and_one_undo_takes_all_back():
    obj, bystander = car(), car("Bystander")
    obj["gear"] = 1.0
    obj.keyframe_insert('["gear"]')
    bpy.context.scene.frame_set(7)
    before = film()
    select(obj)
    bpy.ops.ed.undo_push()
    obj.location.z, obj.rotation_euler.x, obj["gear"], bystander.location.x = 5, 1, 2.0, 9
    with lands(ROTATE, obj):
        ops.apply_matrix("EXEC_DEFAULT", True, text=as_text(ROTATE), **WHOLE)
    assert (bpy.context.scene.frame_current, obj["gear"], len(bpy.data.scenes)) == (7, 2, 1)
    bpy.ops.ed.undo()
    close(film()["Car"], before["Car"], 0)


def test_a_refusal_leaves_the_keys_as_they_were():
    obj = key(block(), "location", {1: 5, 9: 0.2, 21: 5}, 2)
    key(obj, "location", {3: 0, 15: 1}, 0)
    constrain(obj, "LIMIT_LOCATION", use_min_z=True)
    before = keys_of(obj.animation_data.action)
    select(obj)
    with refused("other frames the constraint"):
        transform(translation((0, 0, -2)) @ rotation((0, 0, 0), (0, 0, 1), 1), obj, **WHOLE)
    assert keys_of(obj.animation_data.action) == before


def test_copies_align_and_scene_apply():
    obj = car()
    before = film()["Car"].reshape(-1, 3)
    exactly(ROTATE, obj, copies=2, **WHOLE)
    for name, matrix in (("Car", np.eye(4)), ("Car.001", ROTATE), ("Car.002", ROTATE @ ROTATE)):
        close(film()[name].reshape(-1, 3), moved(matrix, before), 5e-5)
    select(obj)
    with on_every_frame(translation((1, 2, 3)), obj):
        ops.align(origin=(0, 0, 0), target_origin=(1, 2, 3), **WHOLE)
    with on_every_frame(REFLECT, obj):
        scene.apply(REFLECT, [obj], animation="WHOLE")
    assert not helpers()


def test_under_a_moving_parent_the_change_is_relative_to_it():
    child = configured(car("Child"), parent=(parent := car()))
    bpy.context.scene.frame_set(1)

    def relative():
        bpy.context.scene.frame_set(15)
        found = moved(np.linalg.inv(parent.matrix_world), points(child))
        bpy.context.scene.frame_set(1)
        return found

    before = relative()
    exactly(ROTATE, child, **WHOLE)
    close(relative(), moved(ROTATE, before), 2e-5)


@pytest.mark.parametrize("variant", ["plain", "strip", "world axes", "all bones"])
def test_root_motion(variant):
    armature, _ = walker(**PLACED)
    armature.data.bones["Root"].use_local_location = variant != "world axes"
    if variant == "strip":
        push_down(armature)
    choose_bones(armature, *(("Root", "Arm", "Hand") if variant == "all bones" else ("Root",)))
    with on_every_frame(ROTATE, armature):
        exactly(ROTATE, **WHOLE)
    close(armature.location, PLACED["location"], 0)


def test_euler_bones_are_refused_and_apply_anyway_keys_each_frame():
    armature = rig()
    root = configured(armature.pose.bones["Root"], rotation_mode="XYZ")
    key(root, "rotation_euler", {1: (0, 0, 0), 21: (0.5, 3, 1)})
    choose_bones(armature, "Root")
    with refused("keys cannot hold this turn"):
        transform(ROTATE, **WHOLE)
    before = film()["Rig"]
    warned("a key on each frame", ROTATE, force=True, **WHOLE)
    for frame, old, new in zip(FRAMES, before, film()["Rig"]):
        close(new, moved(ROTATE, old), 0.02 if frame % 1 else 5e-5)


@pytest.mark.parametrize("kind", ["gltf", "fbx"])
def test_it_survives_an_export(kind, tmp_path):
    whole(GROW @ REFLECT, car())
    before = film()["Car"]
    round_trip(kind, tmp_path)
    for frame, old, new in zip(FRAMES, before, film()["Car"]):
        assert frame % 1 or gap(old, new) < 1e-4
