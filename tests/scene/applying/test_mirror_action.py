"""An action changes sides."""

import bpy
import numpy as np
import pytest
from films import constrain, curves, film, key, keys_of
from mathutils import Matrix, Vector
from oracles import close, moved, reflection
from scenes import configured, editing, ops, outcome, refused, update
from two_armed import two_armed

PLANE = {"origin": (1, 0.5, 0), "direction": (1, 2, 0.5)}
MIRROR, ACROSS = reflection(*PLANE.values()), reflection((0, 0, 0), (1, 0, 0))
EXACT = ("exact", "")


def changes_sides(rig, mirror=ACROSS, tolerance=5e-5, **given):
    before, first = film()["Skin"], rig.animation_data.action
    kept = keys_of(first)
    assert outcome(ops.mirror_action, **given) == EXACT
    close(film()["Skin"][:, np.r_[0:3, 6:9, 3:6]].reshape(-1, 3), moved(mirror, before.reshape(-1, 3)), tolerance)
    assert rig.animation_data.action != first and first.users and keys_of(first) == kept


@pytest.mark.parametrize(
    "names",
    [
        ("arm.L", "arm.R"),
        ("a_l", "a_r"),
        ("mixamorig:LeftArm", "mixamorig:RightArm"),
        ("Bip L Arm", "Bip R Arm"),
        ("左腕", "右腕"),
        ("lUpperArm", "rUpperArm"),
    ],
)
def test_the_right_does_what_the_left_did_with_as_few_keys(names):
    rig = two_armed(*names)
    for curve in curves(rig.animation_data.action):
        curve.modifiers.new("CYCLES")
    rig.animation_data.action.update_tag()
    changes_sides(rig)
    assert max(len(curve.keyframe_points) for curve in curves(rig.animation_data.action)) == 2


@pytest.mark.parametrize(
    ("modes", "roll"),
    [(("XYZ", "XYZ"), 0), (("XYZ", "XYZ"), 0.7), (("ZXY", "QUATERNION"), 0), (("QUATERNION", "YXZ"), 1)],
)
def test_euler_keys(modes, roll):
    rig = two_armed(modes=modes, roll=roll)
    changes_sides(rig, tolerance=2e-3)
    most = max(len(curve.keyframe_points) for curve in curves(rig.animation_data.action))
    assert most == (2 if modes[0] == modes[1] and not roll else 21)


@pytest.mark.parametrize("moves", [False, True])
def test_through_any_plane(moves):
    rig = two_armed()
    if moves:
        key(key(rig, "location", {1: (1, 0, 0), 21: (2, 3, 0)}), "rotation_euler", {1: (0, 0, 0), 21: (0, 0, 1)})
    changes_sides(rig, MIRROR, 1e-3, **PLANE)


def test_bones_that_do_not_inherit_rotation_go_through_any_plane():
    rig = two_armed()
    for name in ("arm.L", "arm.R"):
        rig.data.bones[name].use_inherit_rotation = False
    changes_sides(rig, MIRROR, **PLANE)


@pytest.mark.parametrize("names", [("arm.L", "arm.R"), ("one", "two")])
@pytest.mark.parametrize("angle", [0, 0.6])
def test_a_keyed_rig_with_deltas_whose_origin_is_off_its_plane(names, angle):
    rig = two_armed(*names)
    for obj in (rig, *rig.children):
        obj.data.transform(Matrix.Translation((0.3, 0.2, 0)) @ Matrix.Rotation(angle, 4, "Z"))
        obj.data.update_tag()
    configured(rig, delta_location=(0.5, 0, 1), delta_rotation_euler=(0.2, 0, 0.4))
    key(key(rig, "location", {1: (1, 0, 0), 21: (2, 3, 0)}), "rotation_euler", {1: (0, 0, 0), 21: (0, 0, 1)})
    changes_sides(rig, MIRROR, 1e-3, **PLANE)


def test_bones_on_top_of_each_other_are_told_apart_by_their_names():
    rig = two_armed("lArm", "rArm")
    with editing(rig):
        bones = rig.data.edit_bones
        for name, model in (("rArmIK", "rArm"), ("rArmFK", "rArm"), ("lArmFK", "lArm"), ("lArmIK", "lArm")):
            configured(bones.new(name), head=bones[model].head, tail=bones[model].tail, parent=bones["hips"])
    key(rig.pose.bones["lArmIK"], "location", {1: (0, 0.5, 0)})
    changes_sides(rig)
    assert [bone.name for bone in rig.pose.bones if bone.location.y > 0.4] == ["rArmIK"]


@pytest.mark.parametrize(("shift", "verdict"), [(0.002, "exact"), (0.01, "warned")])
def test_only_the_joints_that_are_lopsided_are_named_with_the_amount(shift, verdict):
    rig = two_armed()
    with editing(rig):
        rig.data.edit_bones["arm.L"].translate(Vector((shift, 0, 0)))
    found, words = outcome(ops.mirror_action)
    assert found == verdict and "hips" not in words
    assert verdict == "exact" or 'not symmetric at "arm.L", "arm.R", by up to 0.01' in words
    bpy.context.scene.frame_set(21)
    assert rig.pose.bones["hips"].location.x == pytest.approx(-1)


def test_a_bone_with_no_partner_is_named_if_its_motion_is_off():
    rig = two_armed()
    with editing(rig):
        configured(rig.data.edit_bones.new("ear.L"), head=(1, 0, 2), tail=(1, 0, 3))
    assert outcome(ops.mirror_action) == EXACT
    key(rig.pose.bones["ear.L"], "rotation_quaternion", {1: (0.8, 0, 0, 0.6)})
    assert '"ear.L" has no partner' in outcome(ops.mirror_action)[1]


@pytest.mark.parametrize("position", ["POSE", "REST"])
def test_the_same_limit_on_both_end_bones_is_named_and_no_frame_handler_is_called(position):
    rig = two_armed(roll=0)
    for name in ("arm.L", "arm.R"):
        constrain(rig.pose.bones[name], "LIMIT_ROTATION", owner_space="LOCAL", use_limit_z=True, max_z=1.5)
    rig.data.pose_position = position
    calls = []
    bpy.app.handlers.frame_change_post.append(lambda *_: calls.append(1))
    words = outcome(ops.mirror_action)[1]
    bpy.app.handlers.frame_change_post.pop()
    assert '"arm.R" ended up to 0.' in words and "constraints" in words and "hips" not in words
    assert not calls and rig.data.pose_position == position


def test_switches_change_sides_on_the_same_frames():
    rig = two_armed()
    left, right = rig.pose.bones["arm.L"], rig.pose.bones["arm.R"]
    right["grip"], rig["ik.R"] = 7, 0.25
    for frame, value in ((1, 0), (21, 1)):
        left["grip"], rig["ik.L"], left.bbone_curveinx = value, float(value), value
        for owner, path in ((left, '["grip"]'), (rig, '["ik.L"]'), (left, "bbone_curveinx")):
            owner.keyframe_insert(path, frame=frame)

    def values(bone, switch):
        found = []
        for frame in range(1, 22, 2):
            bpy.context.scene.frame_set(frame)
            found.append((bone["grip"], rig[switch], bone.bbone_curveinx))
        return np.array(found)

    before = values(left, "ik.L"), values(right, "ik.R")
    assert outcome(ops.mirror_action) == EXACT
    close(values(right, "ik.R"), before[0] * (1, 1, -1), 1e-6)
    close(values(left, "ik.L"), before[1], 1e-6)


def test_both_actions_are_saved_when_neither_plays(tmp_path):
    animation = two_armed().animation_data
    first = animation.action.name
    ops.mirror_action()
    animation.action = None
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "rig.blend"), copy=True)
    with bpy.data.libraries.load(str(tmp_path / "rig.blend")) as (saved, _):
        assert {first, f"{first} Mirrored"} <= set(saved.actions)


def test_refusals():
    rig = two_armed()
    rig.scale.x = 2
    update()
    with refused("scaled unevenly"):
        ops.mirror_action()
    rig.animation_data.action = None
    with refused("no action"):
        ops.mirror_action()
