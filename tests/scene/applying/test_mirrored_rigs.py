"""A rig becomes its mirror image with no negative scale."""

import bpy
import numpy as np
import pytest
from films import constrain, film, key, keys_of, on_every_frame, put_away, round_trip, walker
from oracles import close, moved, reflection
from scenes import (
    add,
    block,
    configured,
    editing,
    gap,
    keyed_shape,
    ops,
    outcome,
    points,
    refused,
    select,
    settings,
    update,
)
from two_armed import two_armed

PLANE = {"origin": (1, 0.5, 0), "direction": (1, 2, 0.5)}
MIRROR, ACROSS = reflection(*PLANE.values()), reflection((0, 0, 0), (1, 0, 0))
EXACT = ("exact", "")


def is_positive():
    update()
    return not any(obj.matrix_world.is_negative or min(obj.scale) < 0 for obj in bpy.data.objects)


@pytest.mark.parametrize("in_two_steps", [False, True])
@pytest.mark.parametrize("mode", ["QUATERNION", "ZXY"])
def test_a_rig_with_its_skin_props_and_clips(mode, in_two_steps):
    rig, body = walker(location=(1, 0, 0), rotation_euler=(0.3, 0, 1))
    keyed_shape(body)
    key(configured(rig.pose.bones["Arm"], rotation_mode=mode), "rotation_euler", {1: (0, 0, 0), 21: (0.5, -1, 2)})
    sword = block("Sword", parent=rig, parent_type="BONE", parent_bone="Arm", location=(0.2, 0, 0.4))
    before, count = film(), len(keys_of(rig.animation_data.action))
    wake = put_away(rig, "stashed")
    select(rig)
    if in_two_steps:
        assert "negative scale" in outcome(ops.reflect, **PLANE)[1]
        select(rig, body, sword)
        assert outcome(ops.bake_transform, location=False, rotation=False) == EXACT
    else:
        assert outcome(ops.reflect, method="DATA", **PLANE) == EXACT
    wake()
    assert is_positive() and len(keys_of(rig.animation_data.action)) == count
    for name, after in film().items():
        close(after.reshape(-1, 3), moved(MIRROR, before[name].reshape(-1, 3)), 5e-5)


def test_poles_limits_and_bendy_bones_are_mended():
    rig, _ = walker()
    with editing(rig):
        for name, head in (("Goal", (1, 0.5, 0.5)), ("Pole", (0, 2, 1)), ("Flap", (2, 0, 0))):
            configured(rig.data.edit_bones.new(name), head=head, tail=np.add(head, (0.1, 0.2, 0.3)))
        configured(rig.data.edit_bones["Root"], bbone_segments=5, bbone_curveinx=0.3, bbone_rollout=0.5)
    bones, local = rig.pose.bones, {"owner_space": "LOCAL"}
    key(bones["Root"], "bbone_curveoutx", {1: 0, 21: 0.4})
    solver = {"target": rig, "subtarget": "Goal", "pole_target": rig, "pole_subtarget": "Pole", "pole_angle": 0.4}
    constrain(bones["Arm"], "IK", chain_count=2, **solver)
    constrain(bones["Hand"], "LIMIT_LOCATION", use_max_x=True, max_x=0.1, **local)
    key(bones["Goal"], "location", {1: (0, 0, 0), 21: (0.4, 0, 0.1)})
    mapping = {"from_min_x": 0.1, "from_max_x": 0.3, "map_to": "ROTATION", "map_to_z_from": "X", "to_max_z_rot": 1}
    constrain(bones["Flap"], "TRANSFORM", target=rig, subtarget="Goal", target_space="LOCAL", **mapping, **local)
    limit = constrain(bones["Flap"], "LIMIT_ROTATION", use_limit_z=True, min_z=0.2, max_z=0.7, **local)
    select(rig)
    with on_every_frame(MIRROR, rig, tolerance=1e-3):  # The solver's own.
        assert outcome(ops.reflect, method="DATA", **PLANE)[0] != "refused"
    assert is_positive()
    limit.owner_space = "WORLD"
    update()
    with refused('"Limit Rotation" of its bone "Flap"'):
        ops.reflect(method="DATA", **PLANE)


def test_a_mirrored_copy_has_its_sides_exchanged_and_leaves_the_original():
    rig = two_armed("mixamorig:LeftArm", "mixamorig:RightArm")
    before, kept = film(), keys_of(rig.animation_data.action)
    select(rig, *rig.children)
    assert outcome(ops.reflect, direction=(1, 0, 0), method="DATA", copies=1, flip_names=True) == EXACT
    after, twin = film(), bpy.data.objects["Rig.001"]
    close(after["Skin"], before["Skin"])
    close(after["Skin.001"], before["Skin"] * (-1, 1, 1), 5e-5)
    assert is_positive() and twin.data.bones["mixamorig:LeftArm"].head_local.x > 0
    assert keys_of(rig.animation_data.action) == kept


def test_flipped_names_leave_modifiers_and_shape_keys_on_their_own_points():
    rig = two_armed()
    body = rig.children[0]
    keyed_shape(body)
    body.data.shape_keys.key_blocks[-1].vertex_group = "arm.R"
    lift = configured(body.modifiers.new("Lift", "DISPLACE"), direction="Z", vertex_group="arm.L")
    rig.pose.bones["hips"].location.x = 0.3  # It has no key yet.
    before = points(body)
    assert outcome(ops.reflect, direction=(1, 0, 0), method="DATA", flip_names=True) == EXACT
    close(points(body), moved(ACROSS, before), 5e-5)
    assert (lift.vertex_group, body.data.shape_keys.key_blocks[-1].vertex_group) == ("arm.R", "arm.L")


@pytest.mark.parametrize("has_solver", [False, True])
def test_a_refusal_takes_flipped_names_back_and_an_ik_bone_does_not_lift_it(has_solver):
    rig = two_armed()
    body = rig.children[0]
    if has_solver:
        constrain(rig.pose.bones["arm.R"], "IK", target=rig, subtarget="hips", chain_count=1)
    push = configured(body.modifiers.new("Push", "DISPLACE"), direction="X", space="GLOBAL", vertex_group="arm.L")
    kept = keys_of(rig.animation_data.action)
    with refused('"Skin" would change shape'):
        ops.reflect(direction=(1, 0, 0), method="DATA", flip_names=True)
    assert rig.data.bones["arm.L"].head_local.x > 0 and push.vertex_group == body.vertex_groups[1].name == "arm.L"
    assert keys_of(rig.animation_data.action) == kept


@pytest.mark.parametrize("kind", ["gltf", "fbx"])
def test_a_mirrored_walker_comes_back_from_an_export(kind, tmp_path):
    two_armed()
    ops.reflect(method="DATA", **PLANE)
    frames = [1, 3, 5, 7]
    before = film()["Skin"][frames]
    round_trip(kind, tmp_path)
    assert max(map(gap, film()["Skin"][frames], before)) < 1e-3


def test_the_empty_that_is_the_plane_stays_though_it_is_selected_and_hangs_from_the_rig():
    rig, body = walker(location=(1, 0, 0))
    rig.animation_data_clear()
    plane = add("Plane", parent=rig, location=(2, 0.5, 0), rotation_euler=(0.2, 1.3, 0))
    configured(settings().reference, source="OBJECT", object=plane)
    select(plane, rig)
    place, before = np.array(plane.matrix_world), points(body)
    assert outcome(ops.reflect, method="DATA") == EXACT
    close(points(body), moved(reflection(place[:3, 3], place[:3, 2]), before), 5e-5)
    close(np.array(plane.matrix_world), place, 1e-5)


def test_flipping_twice_gives_the_rig_back_and_each_is_one_undo_step():
    rig = two_armed()
    before, paths = film()["Skin"], set(keys_of(rig.animation_data.action))
    wake = put_away(rig, "stashed")
    bpy.ops.ed.undo_push()
    for _ in range(2):
        assert outcome(ops.reflect, "EXEC_DEFAULT", True, method="DATA", flip_names=True, **PLANE) == EXACT
    wake()
    close(film()["Skin"], before, 5e-5)
    assert set(keys_of(rig.animation_data.action)) == paths and rig.data.bones["arm.L"].head_local.x > 0
    bpy.ops.ed.undo()
    assert bpy.data.objects["Skin"].vertex_groups[1].name == "arm.R"
