"""What a rigid move leaves in location, rotation and scale; and how exact it is at any magnitude."""

import math

import bpy
import numpy as np
import pytest
from oracles import AXIS, REFLECT, ROTATE, SHEAR, close, moved, reflection, rotation, translation
from scenes import (
    PLACED,
    block,
    configured,
    exactly,
    from_library,
    lands,
    ops,
    outcome,
    play,
    points,
    refused,
    select,
    transform,
    warned,
)

from any_axis import scene
from any_axis.scene.data.compat import fcurves


@pytest.mark.parametrize("mode", ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "QUATERNION", "AXIS_ANGLE"])
def test_a_rigid_move_changes_only_location_and_rotation(mode):
    deltas = {"delta_location": (1, 0, 2), "delta_rotation_euler": (0.2, 0.1, 0), "delta_scale": (1, 2, 1)}
    obj = block(**PLACED, scale=(1, 3, -0.5), rotation_mode=mode, delta_rotation_quaternion=(0.8, 0, 0.6, 0), **deltas)
    vertices = [vertex.co[:] for vertex in obj.data.vertices]
    with lands(ROTATE, obj):
        assert scene.apply(ROTATE, [obj]) == []
    assert obj.scale[:] == (1, 3, -0.5) and obj.rotation_mode == mode and len(bpy.data.objects) == 1
    assert vertices == [vertex.co[:] for vertex in obj.data.vertices]
    for name, value in deltas.items():
        close(getattr(obj, name), value, 1e-7)


@pytest.mark.parametrize(("start", "turn"), [(530, 25), (170, 20), (-350, -30)])
def test_euler_angles_keep_their_turns(start, turn):
    select(obj := block(rotation_euler=(0, 0, math.radians(start))))
    ops.rotate(angle=math.radians(turn), origin=(1, 0, 0))
    close(np.degrees(obj.rotation_euler), (0, 0, start + turn), 1e-4)


def test_a_quaternion_stays_in_its_hemisphere():
    select(obj := block(rotation_mode="QUATERNION", rotation_quaternion=(-1, 0, 0, 0)))
    ops.rotate(angle=0.2, direction=(0, 0, 1))
    close(obj.rotation_quaternion, (-math.cos(0.1), 0, 0, -math.sin(0.1)), 1e-7)


def test_a_quarter_turn_leaves_round_numbers():
    select(obj := block(location=(1, 0, 0)))
    ops.rotate(angle=math.radians(90), origin=(0, 0, 0))
    assert obj.location[:] == (0, 1, 0) and obj.scale[:] == (1, 1, 1)


def test_reflecting_twice_restores_a_positive_scale():
    select(obj := block(**PLACED))
    with lands(REFLECT, obj):
        ops.reflect(**AXIS)
    assert sorted(obj.scale) == [-1, 1, 1]
    ops.reflect(**AXIS)
    assert obj.scale[:] == (1, 1, 1)
    close(obj.rotation_euler, PLACED["rotation_euler"], 1e-6)


def test_360_turns_of_one_degree_return():
    select(obj := block(**PLACED))
    with lands(np.eye(4), obj, tolerance=1e-4):
        for _ in range(360):
            ops.rotate(angle=math.radians(1), **AXIS)
    assert obj.scale[:] == (1, 1, 1) and len(bpy.data.objects) == 1


def test_a_printed_rotation_is_applied_as_a_rotation(capfd):
    printed = ROTATE.round(3)
    obj = block(**PLACED)
    vertices = [vertex.co[:] for vertex in obj.data.vertices]
    with lands(printed, obj, tolerance=4e-3):
        transform(printed, obj)
    assert "printed to 3 decimals" in capfd.readouterr().out
    assert obj.scale[:] == (1, 1, 1) and vertices == [vertex.co[:] for vertex in obj.data.vertices]
    with lands(printed, obj):
        transform(printed, literal=True)


def test_auto_keying_keeps_the_move_across_frames():
    select(obj := block(**PLACED))
    for name in ("location", "rotation_euler"):
        obj.keyframe_insert(name, frame=1)
    start = points(obj)
    bpy.context.scene.frame_set(10)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    transform(ROTATE)
    for frame, wanted in ((1, start), (10, moved(ROTATE, start))):
        bpy.context.scene.frame_set(frame)
        close(points(obj), wanted, 1e-5)


def test_without_auto_keying_an_animated_object_gets_a_note_and_no_key():
    obj = block()
    obj.keyframe_insert("location", frame=5)
    assert "is animated" in scene.apply(ROTATE, [obj])[0]
    assert [len(curve.keyframe_points) for curve in fcurves(obj.animation_data)] == [1, 1, 1]


@pytest.mark.parametrize("matrix", [ROTATE, SHEAR])
def test_the_parent_method_carries_a_whole_animation(matrix):
    obj, paths = block(), {}
    for frame in (1, 9):
        obj.location = (frame, 1, 0)
        obj.keyframe_insert("location", frame=frame)
    for frame in (1, 4, 9):
        bpy.context.scene.frame_set(frame)
        paths[frame] = points(obj)
    transform(matrix, obj, method="PARENT")
    for frame, before in paths.items():
        bpy.context.scene.frame_set(frame)
        close(points(obj), moved(matrix, before), 1e-5)


@pytest.mark.parametrize("method", ["AUTO", "DATA", "PARENT"])
@pytest.mark.parametrize(("distance", "size"), [(1e5, 1), (0, 1e-3), (0, 1e4), (100, 1e-3)])
def test_magnitudes_lose_only_what_float32_forces(distance, size, method):
    center = np.array([1, -0.5, 0.25]) * distance
    obj = block(location=center + size, rotation_euler=(0.3, 0.2, 1), scale=(size,) * 3)
    shear = (
        translation(center) @ np.diag([size] * 3 + [1]) @ SHEAR @ np.diag([1 / size] * 3 + [1]) @ translation(-center)
    )
    for matrix in (rotation(center, (1, 2, 3), 1), reflection(center, (1, 2, 3)), shear):
        with lands(matrix, obj, tolerance=3e-7 * (distance + 8 * size)):
            transform(matrix, obj, method=method)


def test_a_georeferenced_scan_is_brought_home_in_float64():
    select(obj := block(location=(6601234.5, 0, 0)))
    ops.apply_matrix(text="1 0 0 -6601234.567\n0 1 0 0\n0 0 1 0")
    close(obj.location.x, -0.067, 1e-8)


def test_a_tiny_move_and_a_tiny_shear_are_not_lost():
    select(obj := block(**PLACED))
    with lands(translation((1e-5, 0, 0)), obj, tolerance=3e-7):
        ops.translate(offset=(1e-5, 0, 0))
    with refused("would need shear"):
        ops.shear(xz=1e-4, method="OBJECT")


def test_results_too_large_to_store_are_refused():
    select(block(location=(1e30, 0, 0)))
    with refused("too large"):
        ops.scale(factors=(1e20,) * 3)


def test_a_library_override_does_not_scramble_other_objects(tmp_path):
    from_library(tmp_path)
    first, *_ = (block(name, location=(x, 0, 0)) for x, name in enumerate(("Apple", "Chair", "Door", "Lamp")))
    with lands(ROTATE, first):
        transform(ROTATE, first)
    first.constraints.new("COPY_LOCATION").target = bpy.data.objects["Lamp"]
    with refused("Copy Location"):
        transform(ROTATE)


@pytest.mark.parametrize("blend", ["REPLACE", "COMBINE"])
def test_auto_keying_takes_above_an_nla_strip(blend, monkeypatch):
    monkeypatch.setattr(bpy.context.preferences.edit, "use_keyframe_insert_available", False)
    obj = block(**PLACED)
    for obj.location.x, frame in ((1, 1), (3, 10)):
        obj.keyframe_insert("location", frame=frame)
    animation = obj.animation_data
    animation.nla_tracks.new().strips.new("Walk", 1, animation.action)
    animation.action, animation.action_blend_type = None, blend
    play(5)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    with lands(ROTATE, obj):
        exactly(ROTATE, obj)
        play(5)


def test_only_the_active_keying_set_is_keyed_and_what_it_leaves_out_is_warned_of():
    obj, world = block(), bpy.context.scene
    world.keying_sets_all.active = world.keying_sets_all["Location"]
    world.tool_settings.use_keyframe_insert_auto = world.tool_settings.use_keyframe_insert_keyingset = True
    exactly(ROTATE, obj)
    assert {curve.data_path for curve in fcurves(obj.animation_data)} == {"location"}
    obj.keyframe_insert("rotation_euler", frame=9)
    warned("left a channel out", ROTATE)


@pytest.mark.parametrize("limit", ["available", "replace"])
def test_auto_keying_that_is_limited_to_what_exists_passes_over_the_rest_in_silence(limit, monkeypatch):
    monkeypatch.setattr(bpy.context.preferences.edit, "use_keyframe_insert_available", limit == "available")
    mode = "REPLACE_KEYS" if limit == "replace" else "ADD_REPLACE_KEYS"
    configured(bpy.context.scene.tool_settings, use_keyframe_insert_auto=True, auto_keying_mode=mode)
    still, keyed = block("Still", **PLACED), block("Keyed", **PLACED)
    keyed.keyframe_insert("location", frame=1)
    with lands(ROTATE, still, keyed):
        exactly(ROTATE, still, keyed)
        play(2)
    assert still.animation_data is None
    assert [curve.data_path for curve in fcurves(keyed.animation_data)] == ["location"] * 3
    verdict, words = outcome(transform, ROTATE, keyed)  # On a frame without a key.
    if limit == "replace":
        assert verdict == "warned" and len(words.splitlines()) == 1 and "left a channel out" in words
    else:
        assert verdict == "exact"
