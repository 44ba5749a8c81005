"""A joint takes its parts to absolute values, whatever has been done to the assembly."""

import bpy
import numpy as np
import pytest
from assemblies import ELBOW, EXACT, O, arm, drawer, named, pose
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes, lever, line
from oracles import close, moved, reflection, rotation, stretch, translation
from scenes import (
    configured,
    gap,
    load_saved,
    ops,
    outcome,
    points,
    refused,
    select,
    settings,
    shown,
    transform,
    update,
)


def test_values_are_absolute_in_any_order():
    _, upper, lower = arm()
    with goes(lower, rotation(O, Z, 0.7) @ rotation(ELBOW, Y, 7)):
        for part, angle in ((upper, 2), (lower, -1), (upper, 0.7), (lower, 7)):
            assert pose(part, angle=angle) == EXACT
    with refused("Give its angle"):
        ops.set_joint(distance=1)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    "change", [rotation(X, (1, 1, 0), 2), reflection(X, (1, 2, 0)), np.diag([2.5, 2.5, 2.5, 1])], ids=range(3)
)
def test_it_goes_along_with_its_mount(change, whole):
    base, upper, lower = arm()
    chest, part = drawer()
    before = points(lower), points(part)
    transform(change, *(bpy.data.objects if whole else (base, chest)))
    size = abs(np.linalg.det(change)) ** (1 / 3)
    assert pose(upper, angle=0.5) == pose(part, distance=5 * size) == EXACT
    for obj, old, motion in zip((lower, part), before, (rotation(O, Z, 0.5), translation((3, 4, 0)))):
        close(points(obj), moved(change @ ASKEW @ motion @ np.linalg.inv(ASKEW), old), 2e-5)


def test_an_uneven_scale_never_shears_the_part():
    base, door = box("Base", O, (1, 1, 1), ASKEW @ stretch(O, X, 3)), box("Door", O, (1, 0.1, 2))
    assert "export" in outcome(ops.make_joint, mount="Base", **line(O, (1, 0, 1)))[1]
    with goes(door, rotation(O, (1, 0, 1), 1)):
        assert pose(door, angle=1) == EXACT
    base.scale.y = 2
    update()
    with refused("scaled unevenly"):
        ops.set_joint(angle=2)


def test_limits_hold_past_a_whole_turn_and_stay_when_the_zero_moves():
    _, upper, _ = arm()
    ops.limit_joint(minimum=-0.5, maximum=8)
    with goes(upper, rotation(O, Z, 8)):
        assert pose(upper, angle=7.5) == EXACT and "limit of 458.37°" in pose(upper, angle=9)[1]
    with goes(upper, SQUARE):
        assert outcome(ops.zero_joint) == EXACT and pose(upper, angle=1)[0] == "warned"
    with goes(upper, rotation(O, Z, -8.5)):
        assert pose(upper, angle=-20)[0] == "warned"
    with refused("above the maximum"):
        ops.limit_joint(minimum=1)
    with goes(upper, rotation(O, Z, 0.5)):
        assert "beyond the limit" in outcome(ops.limit_joint, minimum=-8)[1]
    ops.limit_joint(clear=True)
    assert pose(upper, angle=-20) == EXACT


def test_limits_from_contact_warn_of_what_the_part_starts_inside():
    _, part = lever()
    box("Lump", (2, -1, 0.1), (3, 1, 2))
    select(part)
    ops.make_joint(mount="Base", **line(O, Z))
    assert 'starts inside "Lump"' in outcome(ops.limit_joint, from_contact=True)[1]


def test_a_part_that_a_screw_holds_gets_no_limits_until_that_is_hidden():
    _, part = lever()
    screw = box("Screw", (2, -1, 0), (3, -0.5, 1)), box("Screw", (2, 0.5, 0), (3, 1, 1))
    select(part)
    ops.make_joint(mount="Base", **line(O, Z))
    with refused('held by "Screw" and "Screw.001". Hide'):
        ops.limit_joint(from_contact=True)
    for each in screw:
        each.hide_set(True)
    assert outcome(ops.limit_joint, from_contact=True) == EXACT
    close(part.parent["any_axis_maximum"], np.pi / 2, 1e-4)


def test_limits_from_contact():
    _, part = lever()
    ops.make_joint(mount="Base", **line(O, Z))
    pose(part, angle=0.3)
    assert outcome(ops.limit_joint, from_contact=True) == EXACT
    close([part.parent["any_axis_minimum"], part.parent["any_axis_maximum"]], (-np.pi, np.pi / 2), 1e-4)
    drawer()
    bpy.data.batch_remove([obj for obj in bpy.data.objects if obj.name in ("Base", "Pin", "Stop", "Lever")])
    with refused("Nothing is in the part's way"):
        ops.limit_joint(from_contact=True)


@pytest.mark.parametrize("mount", ["Chest", ""])
def test_a_joint_is_removed_in_place(mount):
    chest, part = drawer(mount)
    with goes(part, translation((0.6, 0.8, 0))):
        pose(part, distance=1)
        assert outcome(ops.remove_joint) == EXACT
    assert len(bpy.data.objects) == 2 and part.parent == (chest if mount else None)


def test_the_mount_is_what_the_axis_was_picked_on_and_makes_no_loop():
    base, upper, lower = arm()
    select(base)
    with refused("would make a loop"):
        ops.make_joint(mount="Lower", **line(O, Z))
    with refused("no object"):
        ops.make_joint(mount="Nothing", **line(O, Z))
    ops.pick(fit="PLANE")
    settings().reference.carrier = base
    select(lower)
    with goes(lower, SQUARE):
        ops.make_joint()
    assert lower.parent.parent == base and not upper.children and len(bpy.data.objects) == 5


def test_auto_keying_keys_the_one_channel_and_every_frame_is_on_the_arc():
    door, scene = box("Door", O, (1, 0.1, 2)), bpy.context.scene
    before = points(door)
    ops.hinge(angle=1, frame_end=11, **line(O, Z))
    scene.frame_set(21)
    assert pose(door, angle=2) == EXACT
    configured(scene.tool_settings, use_keyframe_insert_auto=True)
    assert pose(door, angle=7) == EXACT
    door.parent.rotation_euler.x += 0.25  # No key takes this back.
    tilted = door.parent.rotation_euler.x
    scene.frame_set(3)
    assert door.parent.rotation_euler.x == tilted
    door.parent.rotation_euler.x -= 0.25
    scene.frame_set(16)
    angle = door.parent.rotation_euler.z
    assert 2 < angle < 6
    close(points(door), moved(ASKEW @ rotation(O, Z, angle) @ np.linalg.inv(ASKEW), before), 2e-5)


def test_baking_the_whole_assembly_leaves_its_joints():
    (_, upper, lower), (_, part) = arm(), drawer()
    with goes(lower, rotation(O, Z, 1)), goes(part, translation((3, 4, 0))):
        select(*bpy.data.objects)
        assert outcome(ops.bake_transform) == pose(upper, angle=1) == pose(part, distance=5) == EXACT


def test_duplicating_and_deleting():
    base, upper, lower = arm()
    select(*bpy.data.objects)
    bpy.ops.object.duplicate()
    with goes(lower, SQUARE), goes(named("Lower.001"), rotation(O, Z, 1)):
        assert pose(named("Upper.001"), angle=1) == EXACT
    with goes(upper, rotation(O, Z, 1)):
        select(base, lower)
        bpy.ops.object.delete()
        assert pose(upper, angle=1) == pose(named("Lower Hinge"), angle=1) == EXACT
    assert outcome(ops.remove_joint) == EXACT
    with goes(upper, translation(X)):
        transform(translation(ASKEW[:3, 0]), upper, upper.parent)


@pytest.mark.parametrize("is_appended", [False, True])
def test_the_saved_format(is_appended):
    """Blender 4.2 saved `arm()` and `drawer()`, with Upper at 1 within -0.5 to 4, and Drawer at 1 up to 2."""
    load_saved("joints-1.blend", is_appended)
    with goes(named("Lower"), rotation(O, Z, 3)), goes(named("Drawer"), translation((0.6, 0.8, 0))):
        assert pose(named("Upper"), angle=5)[0] == pose(named("Drawer"), distance=3)[0] == "warned"


def test_a_hinge_of_an_earlier_release_is_a_joint():
    door = box("Door", O, (1, 0.1, 2))
    ops.hinge(**line(X, Z))
    door.parent.animation_data_clear()
    door.parent.id_properties_clear()
    with goes(door, rotation(X, Z, 2)):
        assert pose(door, angle=2) == EXACT


def test_gltf_keeps_the_pose_and_the_animation(tmp_path):
    (_, upper, lower), (_, part), scene = arm(), drawer(), bpy.context.scene
    pose(lower, angle=1)
    configured(scene.tool_settings, use_keyframe_insert_auto=True)
    for frame, value in ((1, 0.1), (9, 4)):
        scene.frame_set(frame)
        pose(upper, angle=value), pose(part, distance=value)
    scene.frame_set(5)
    before, path = shown(), str(tmp_path / "arm.glb")
    bpy.ops.export_scene.gltf(filepath=path)
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    bpy.ops.import_scene.gltf(filepath=path)
    for obj in bpy.data.objects:
        for track in obj.animation_data.nla_tracks if obj.animation_data else ():
            track.mute = False
    # A new object has Blender rebuild its dependencies, which leave out tracks that were muted.
    scene.collection.objects.link(bpy.data.objects.new("Spare", None))
    scene.frame_set(5)
    assert max(gap(points(named(name)), before[name]) for name in ("Lower", "Drawer")) < 1e-4
