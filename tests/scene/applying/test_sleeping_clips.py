"""Clips that do not play are right once they are woken, or the operator says so."""

import re
from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from films import (
    CENTIMETERS,
    FRAMES,
    SLEEPS,
    car,
    choose_bones,
    constrain,
    curves,
    film,
    key,
    keys_of,
    on_every_frame,
    push_down,
    put_away,
    walker,
)
from mathutils import Quaternion
from oracles import ROTATE, close, moved, rotation, translation
from scenes import PLACED, block, configured, exactly, ops, outcome, refused, rig, select, transform, warned

from any_axis import scene

SAME, WHOLE = np.eye(4), {"animation": "WHOLE"}
QUARTER = rotation((2, 0, 0), (0, 0, 1), np.pi / 2)
KEEPING_THE_POSE = [how for how in SLEEPS if how != "muted strip"]  # Under that, Blender shows the defaults.
ELSEWHERE = {"origin": (3, 0, 1), "direction": (0, 0, 1)}


@contextmanager
def asleep(matrix, obj, how, **options):
    with on_every_frame(matrix, obj, **options):
        wake = put_away(obj, how)
        yield
        wake()


def bake(*objects, **options):
    select(*objects)
    assert outcome(ops.bake_transform, **options) == ("exact", "")


def location_curves(obj):
    return [curve for curve in curves(obj.animation_data.action) if curve.data_path.endswith("location")]


@pytest.mark.parametrize("how", SLEEPS)
def test_whole_on_an_object(how):
    with asleep(ROTATE, obj := car(), how):
        exactly(ROTATE, obj, method="OBJECT", **WHOLE)


@pytest.mark.parametrize("how", KEEPING_THE_POSE)
def test_whole_on_a_bone(how):
    armature, _ = walker(**PLACED)
    with asleep(ROTATE, armature, how):
        choose_bones(armature, "Root")
        exactly(ROTATE, **WHOLE)


@pytest.mark.parametrize("how", KEEPING_THE_POSE)
def test_bake_with_a_take_that_keys_the_rig_and_a_bone_that_is_gone(how):
    armature, body = walker(**CENTIMETERS)
    for path in ("location", "rotation_euler", "scale"):
        armature.keyframe_insert(path, frame=1)
    location_curves(armature)[-4].data_path = 'pose.bones["Gone"].location'
    with asleep(SAME, armature, how, tolerance=1e-6):
        bake(armature, body)
    close(armature.matrix_world, SAME, 1e-6)


@pytest.mark.parametrize("scale", [(-2, 2, 2), (2, -2, -2)])
@pytest.mark.parametrize("job", ["bake", "axes"])
def test_new_axes_for_a_negative_scale_whose_rotation_is_keyed(job, scale):
    obj = car(mode="QUATERNION")
    obj.scale = scale
    bpy.context.scene.frame_set(5)
    with asleep(SAME, obj, "muted curves"):
        if job == "bake":
            bake(obj, location=False)
        else:
            select(obj)
            assert outcome(ops.set_origin, origin=obj.location, direction=(1, 2, 3)) == ("exact", "")


def test_takes_that_hold_the_rig_in_different_poses():
    armature, body = walker(**CENTIMETERS)

    def key_pose(turn):
        for path, value in (("location", (0, turn, 0)), ("rotation_euler", (1.5, 0, turn)), ("scale", (0.01,) * 3)):
            key(armature, path, {1: value})

    key_pose(2)
    with asleep(SAME, armature, "unassigned", tolerance=1e-6):
        key_pose(0.5)
        bake(armature, body)
        close(armature.matrix_world, SAME, 1e-6)


def test_a_clip_that_holds_one_other_turn_is_not_passed_over():
    obj = key(block(), "rotation_euler", {1: (0, 0, 1.5)})
    put_away(obj, "stashed")
    obj.rotation_euler.z = 0
    select(obj)
    with refused("its keys turn or scale it"):
        ops.set_origin(**ELSEWHERE)


def test_the_other_take_of_an_fbx_file(tmp_path):
    armature, _ = walker(**CENTIMETERS)
    put_away(armature, "unassigned")
    key(armature.pose.bones["Root"], "location", {1: (0, 0, 0), 21: (3, 1, 0)})
    bpy.ops.export_scene.fbx(filepath=(path := str(tmp_path / "takes.fbx")), add_leaf_bones=False)
    bpy.ops.wm.read_homefile(use_empty=True)
    assert bpy.context.tool_settings
    bpy.ops.import_scene.fbx(filepath=path)
    animation = bpy.data.objects["Rig"].animation_data

    def takes():
        found = []
        for action in [each for each in bpy.data.actions if each.name.startswith("Rig|")]:
            animation.action = action
            if hasattr(action, "slots"):
                animation.action_slot = action.slots[0]
            found.append(film()["Skin"])
        return found

    before = takes()
    bake(*bpy.data.objects)
    assert len(before) == 2
    close(takes(), before, 2e-6)


def test_the_main_action_during_tweak_mode():
    put_away(obj := car(), "stashed")
    animation = key(obj, "location", {1: (1, 0, 0), 21: (5, 1, 0)}).animation_data
    with on_every_frame(QUARTER, obj):
        animation.nla_tracks.active = track = animation.nla_tracks[0]
        track.select = track.strips[0].select = animation.use_tweak_mode = True
        exactly(QUARTER, obj, method="OBJECT", **WHOLE)
        animation.use_tweak_mode = False


@pytest.mark.parametrize("blend", ["ADD", "SUBTRACT", "COMBINE"])
@pytest.mark.parametrize("is_muted", [False, True])
def test_a_short_layer_of_changes(blend, is_muted):
    armature, _ = walker(**PLACED)
    push_down(armature)
    key(root := armature.pose.bones["Root"], "location", {1: 0, 2: 0.4, 3: 0}, 1)
    key(root, "rotation_quaternion", {1: Quaternion(), 2: Quaternion((1, 0, 0), 0.3), 3: Quaternion()})
    strip = push_down(armature, 15, blend_type=blend, extrapolation="NOTHING")
    with on_every_frame(ROTATE, armature):
        strip.mute = is_muted
        choose_bones(armature, "Root")
        exactly(ROTATE, **WHOLE)
        strip.mute = False


def test_a_strip_that_does_not_key_the_root_between_two_that_do():
    armature, _ = walker()
    walk = push_down(armature).action
    key(armature.pose.bones["Hand"], "location", {1: (0, 0, 0), 2: (0, 1, 0)})
    animation = armature.animation_data
    animation.nla_tracks[0].strips.new("Wave", 23, animation.action)
    animation.nla_tracks[0].strips.new("Again", 26, walk)
    animation.action = None
    choose_bones(armature, "Root")
    with refused("leave it unkeyed"):
        transform(ROTATE, **WHOLE)


def test_a_stashed_strip_that_keys_only_x():
    armature, _ = walker()
    push_down(armature)
    key(armature.pose.bones["Root"], "location", {1: 0, 21: 1}, 0)
    put_away(armature, "muted track")
    choose_bones(armature, "Root")
    with refused("different axes"):
        transform(ROTATE, **WHOLE)


@pytest.mark.parametrize("kinds", [("LINEAR", "BEZIER"), ("BEZIER", "LINEAR"), ("LINEAR", "CONSTANT")])
def test_linear_extrapolation(kinds):
    obj = key(key(block(), "location", {3: 0, 9: 2, 15: 1}, 0), "location", {3: 1, 7: 0, 15: 3}, 1)
    for curve, kind in zip(location_curves(obj), kinds):
        curve.extrapolation, curve.keyframe_points[0].interpolation = "LINEAR", kind.replace("CONSTANT", "LINEAR")
        curve.keyframe_points[-1].interpolation = kind
        curve.update()
    with asleep(ROTATE, obj, "stashed"):
        exactly(ROTATE, obj, method="OBJECT", **WHOLE)


@pytest.mark.parametrize("factor", [2.5, -2.5])
def test_a_muted_limits_modifier(factor):
    obj = car()
    limits = configured(location_curves(obj)[0].modifiers.new("LIMITS"), use_max_y=True, max_y=0.7)
    obj.animation_data.action.update_tag()
    matrix = translation((1, 0, 0)) @ np.diag([factor] * 3 + [1])
    with on_every_frame(matrix, obj):
        limits.mute = True
        exactly(matrix, obj, method="OBJECT", **WHOLE)
        limits.mute = False


def test_a_curve_takes_its_smoothing_along():
    obj = key(block(), "location", {1: 0, 5: 1, 14: 1.5, 21: 4}, 0)
    location_curves(obj)[0].auto_smoothing = "NONE"
    location_curves(obj)[0].update()
    with on_every_frame(QUARTER, obj):
        exactly(QUARTER, obj, **WHOLE)
        for curve in location_curves(obj):
            curve.update()


def test_apply_anyway_keeps_the_cycles_of_an_euler_bone():
    root = configured((armature := rig()).pose.bones["Root"], rotation_mode="XYZ")
    key(root, "rotation_euler", {1: (0, 0, 0), 3: (0.5, 0.3, 0.2), 6: (0, 0, 0)})
    key(root, "location", {1: (0, 0, 0), 6: (0, 0, 2)})
    for curve in curves(armature.animation_data.action):
        configured(curve.modifiers.new("CYCLES"), mode_before="REPEAT_OFFSET", mode_after="REPEAT_OFFSET")
    armature.animation_data.action.update_tag()
    choose_bones(armature, "Root")
    with on_every_frame(ROTATE, armature, tolerance=2e-3):
        warned("ended up to .* a key on each frame", ROTATE, force=True, **WHOLE)


def test_a_limit_that_acts_only_on_a_stashed_clip():
    obj = key(block(), "location", {1: 5, 9: 0.2, 21: 5}, 2)
    constrain(obj, "LIMIT_LOCATION", use_min_z=True)
    put_away(obj, "stashed")
    select(obj)
    with refused("other frames the constraint"):
        transform(translation((0, 0, -2)), **WHOLE)
    assert obj.animation_data.action is None and obj.animation_data.use_nla


def test_the_report_counts_the_clips():
    obj = car()
    put_away(obj, "stashed")
    key(obj, "location", {1: (1, 0, 0), 21: (5, 1, 0)})
    assert any(note.startswith("Changed 2 clips") for note in scene.apply(ROTATE, [obj], **WHOLE))


def test_whole_can_be_narrowed_to_what_plays():
    obj = car()
    stashed, before = obj.animation_data.action, film()["Car"]
    keys, wake = keys_of(stashed), put_away(obj, "stashed")
    key(key(obj, "location", {1: (1, 0, 0), 21: (5, 1, 0)}), "rotation_euler", {1: (0, 0, 0), 21: (1, 0, 0)})
    with on_every_frame(QUARTER, obj):
        exactly(QUARTER, obj, playing_only=True, **WHOLE)
    playing = obj.animation_data.action
    wake()
    close(film()["Car"], before, 1e-6)
    obj.animation_data.action = playing
    warned("also reaches the clips that do not play", ROTATE, obj, playing_only=True, **WHOLE)
    assert keys_of(stashed) == keys


def test_an_unassigned_clip_that_may_be_anothers_is_named():
    first, second = car(), car("Truck")
    first.animation_data.action.name = "Drive"
    put_away(first, "unassigned")
    for slot in getattr(bpy.data.actions["Drive"], "slots", ()):
        slot.name_display = "Slot"
    key(first, "location", {1: (0, 0, 0)})
    keys = keys_of(bpy.data.actions["Drive"])
    warned('"Drive" was left as it is', ROTATE, second, **WHOLE)
    assert keys_of(bpy.data.actions["Drive"]) == keys


@pytest.mark.parametrize(("path", "matrix"), [("rotation_euler", ROTATE), ("scale", np.diag([2, 2, 2, 1]))])
def test_a_doubtful_clip_that_keys_no_location_is_named_too(path, matrix):
    first, second = key(block("Fan"), path, {1: (1, 1, 1), 9: (2, 2, 2)}), key(block(), "location", {1: (0, 0, 0)})
    first.animation_data.action.name = "Spin"
    put_away(first, "unassigned")
    for slot in getattr(bpy.data.actions["Spin"], "slots", ()):
        slot.name_display = "Slot"
    key(first, "location", {1: (0, 0, 0)})
    warned('"Spin" was left as it is', matrix, second, **WHOLE)


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
def test_apply_anyway_keys_the_location_of_a_prop_that_turns(mode):
    select(obj := car(mode=mode))
    before = film()["Car"]
    verdict, words = outcome(ops.set_origin, force=True, **ELSEWHERE)
    said = float(re.search(r"up to (\S+)\sm off", words)[1])
    errors = np.linalg.norm(film()["Car"] - before, axis=2).max(axis=1)
    assert verdict == "warned" and errors.max() < 3 * said < 1e-3
    assert errors[np.mod(FRAMES, 1) == 0].max() < 5e-6
    close(obj.location, ELSEWHERE["origin"], 1e-6)


@pytest.mark.parametrize("matrix", [QUARTER, rotation((0, 0, 0), (1, 2, 3), 1)])
def test_bake_after_a_whole_turn(matrix):
    obj = block(rotation_mode="QUATERNION")
    key(obj, "rotation_quaternion", {1: Quaternion(), 21: Quaternion((1, 0, 0), 1.5)})
    exactly(matrix, obj, **WHOLE)
    with on_every_frame(SAME):
        bake(obj)
    close(obj.matrix_world, translation(moved(matrix, np.zeros((1, 3)))[0]), 1e-6)


def test_scripts_that_listen_for_frames_are_left_alone():
    obj, heard, handlers = car(), [], bpy.app.handlers.frame_change_post
    key(obj, "location", {-20: (1, 1, 1)})

    def look(*_):
        heard.append(listen in handlers)

    def listen(*_):
        heard.append("frame")

    handlers.append(listen)
    bpy.app.handlers.depsgraph_update_post.append(look)
    try:
        exactly(ROTATE, obj, **WHOLE)
    finally:
        handlers.remove(listen)
        bpy.app.handlers.depsgraph_update_post.remove(look)
    assert set(heard) == {True} and not bpy.context.preferences.edit.use_negative_frames
