"""Pose Mode on the rigs that people have."""

import bpy
import numpy as np
import pytest
from films import CENTIMETERS
from mathutils import Vector
from oracles import AXIS, DIRECTION, ORIGIN, REFLECT, ROTATE, close, moved, rotation
from scenes import (
    PLACED,
    add,
    configured,
    editing,
    exactly,
    ops,
    outcome,
    points,
    refused,
    select,
    shown,
    transform,
    warned,
)


def armature(*bones):
    obj = add("Rig", bpy.data.armatures.new("Rig"), **PLACED)
    with editing(obj):
        for name, head, tail, parent in bones:
            made = obj.data.edit_bones
            configured(made.new(name), head=head, tail=tail, parent=made.get(parent), use_connect=bool(parent))
    return obj


def choose(obj, names):
    for bone in obj.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name in names


@pytest.mark.parametrize("seed", range(20))
def test_the_legs_of_a_y_up_skeleton(seed):
    knee, foot = np.cumsum(np.random.default_rng(seed).normal((0, -43, 0), 2.0 ** (1 - seed % 5), (2, 3)), axis=0)
    obj = configured(armature(("Thigh", (0, 0, 0), knee, ""), ("Shin", knee, foot, "Thigh")), scale=(0.01,) * 3)
    with editing(obj, mode="POSE"):
        before = shown()["Rig"]
        choose(obj, ["Thigh", "Shin"])
        exactly(ROTATE)
        close(shown()["Rig"], moved(ROTATE, before), 5e-4)
        choose(obj, ["Shin"])
        assert outcome(ops.rotate, angle=0.7, origin=shown()["Rig"][2], direction=DIRECTION)[0] == "exact"
    assert all(bone.scale[:] == (1, 1, 1) for bone in obj.pose.bones)


def ik_arm():
    obj = armature(
        ("Upper", (0, 0, 0), (0, 0, 1), ""),
        ("Lower", (0, 0, 1), (0, 0.3, 2), "Upper"),
        ("Goal", (0.5, 0.5, 1.5), (0.5, 1, 1.5), ""),
    )
    configured(obj.pose.bones["Lower"].constraints.new("IK"), target=obj, subtarget="Goal", name="Reach")
    return obj


def test_an_ik_chain_moves_with_its_goal():
    with editing(ik_arm(), mode="POSE"):
        bpy.ops.pose.select_all(action="SELECT")
        before = shown()["Rig"]
        exactly(ROTATE)
        close(shown()["Rig"], moved(ROTATE, before), 2e-4)


def test_a_bone_in_an_ik_chain_is_told_so():
    with editing(obj := ik_arm(), mode="POSE"):
        choose(obj, ["Upper"])
        with refused('"Upper".*"Reach"'):
            transform(ROTATE)
        warned('"Upper" ended up to', ROTATE, force=True)


@pytest.fixture
def human():
    bpy.ops.preferences.addon_enable(module="rigify")
    bpy.ops.object.armature_human_metarig_add()
    metarig = bpy.context.object
    bpy.ops.pose.rigify_generate()
    obj = bpy.context.object
    bpy.data.objects.remove(metarig)
    bones = obj.pose.bones
    for name, offset in {
        "torso": (0, 0.05, -0.15),
        "hand_ik.L": (-0.2, -0.2, 0.1),
        "foot_ik.R": (0, -0.2, 0.1),
    }.items():
        bones[name].location = offset
    bones["chest"].rotation_quaternion = bones["head"].rotation_quaternion = (0.98, 0.1, 0.15, 0)
    yield obj
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.preferences.addon_disable(module="rigify")


@pytest.mark.slow
def test_a_posed_rigify_human_is_exact_wherever_blenders_rotate_is(human):
    def joints(names):
        bpy.context.view_layer.update()
        return np.array([end for name in names for end in (bones[name].head, bones[name].tail)])

    bones = human.pose.bones
    pose = [(bone, bone.matrix_basis.copy()) for bone in bones]
    with editing(human, mode="POSE"):
        bpy.ops.pose.select_all(action="SELECT")
        controls = [bone.name for bone in bpy.context.selected_pose_bones]
        compared = 0
        for names in (controls, *([name] for name in controls)):
            choose(human, names)
            for origin in (ORIGIN, joints(names)[0]):
                wanted = moved(rotation(origin, DIRECTION, 0.625), joints(names))
                frame = {
                    "orient_type": "GLOBAL",
                    "orient_matrix_type": "GLOBAL",
                    "constraint_axis": (False, False, True),
                }
                frame["orient_matrix"] = Vector(DIRECTION).to_track_quat("Z", "Y").to_matrix()
                bpy.ops.transform.rotate(value=0.625, orient_axis="Z", center_override=origin, **frame)
                blender_is_exact = np.abs(joints(names) - wanted).max() < 1e-4
                for bone, basis in pose:
                    bone.matrix_basis = basis
                verdict, words = outcome(ops.rotate, angle=0.625, origin=origin, direction=DIRECTION)
                assert verdict == "exact" or not (blender_is_exact or names is controls), (names[:3], words)
                if verdict == "exact":
                    close(joints(names), wanted, 5e-4)
                compared += blender_is_exact
                for bone, basis in pose:
                    bone.matrix_basis = basis
        assert compared > 100
    select(human)
    assert outcome(ops.rotate, **AXIS)[0] == "exact"
    with refused("constraints of its bones.*Apply Anyway"):
        transform(REFLECT)
    warned('"rig" ended up to', REFLECT, force=True)


@pytest.mark.parametrize("hold", ["parent", "constraint", "saddle"])
@pytest.mark.parametrize("whole", [False, True])
def test_a_rig_that_rides_on_another_is_moved_once(hold, whole):
    horse = armature(("Back", (0, 0, 0), (0, 1, 1), ""))
    rider = armature(("Hips", (0, 0, 1), (0, 0.2, 2), ""), ("Hat", (0, 0, 3), (0.1, 0, 4), ""))
    if hold == "constraint":
        configured(rider.constraints.new("COPY_LOCATION"), target=horse, subtarget="Back")
    else:
        seat = rider if hold == "parent" else add("Saddle")
        configured(seat, parent=horse, parent_type="BONE", parent_bone="Back")
        rider.parent = rider.parent or seat
    with editing(horse, rider, mode="POSE"):
        before = shown()
        choose(horse, ["Back"])
        choose(rider, ["Hips", "Hat"] if whole else ["Hips"])
        exactly(ROTATE)
        for obj, ends in ((horse, 2), (rider, 4 if whole else 2)):
            close(shown()[obj.name][:ends], moved(ROTATE, before[obj.name][:ends]), 2e-5)


@pytest.mark.slow
def test_a_rigify_human_is_baked_exactly_or_refused_for_its_constraints(human):
    select(configured(human, **CENTIMETERS))
    before = points(human)
    verdict, words = outcome(ops.bake_transform)
    assert verdict == "exact" or (verdict == "refused" and "constraints of its bones" in words), words
    close(points(human), before, 1e-5)


@pytest.mark.slow
def test_a_posed_rigify_human_is_mirrored_into_its_data(human):
    select(human)
    before = points(human)
    assert outcome(ops.reflect, direction=(1, 0, 0), method="DATA")[0] != "refused"
    close(points(human), before * (-1, 1, 1), 1e-3)
    assert not human.matrix_world.is_negative
