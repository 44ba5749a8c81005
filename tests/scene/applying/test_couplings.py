"""Gears, racks and screws: one joint follows another by a ratio, whatever is done to either."""

from itertools import pairwise

import bpy
import numpy as np
from furniture import SQUARE, X, Y, Z, box, goes, line
from linkages import EXACT, O, angle, base, couple, link, pose
from oracles import close, rotation, translation
from scenes import configured, ops, outcome, refused, select, update


def gears(count=2):
    ground = base()
    wheels = [link(f"Gear{at}", 3 * at * X, (3 * at + 1) * X, ground) for at in range(count)]
    for leader, follower in pairwise(wheels):
        assert couple(follower, leader, -1 / 2) == EXACT
    return wheels


def test_gears_are_coupled_where_they_stand_and_any_of_a_train_poses_all():
    first, second, third = gears(3)
    with goes(third, rotation(6 * X, Z, 5)), goes(second, rotation(3 * X, Z, -10)):
        assert pose(first, 20) == EXACT
    with goes(third, SQUARE):
        assert couple(third, first, 3) == EXACT
    with goes(first, rotation(O, Z, -1)), goes(second, rotation(3 * X, Z, 0.5)):
        assert pose(third, 2) == EXACT


def test_a_racks_limit_stops_the_whole_train():
    first, second = gears()
    rack = link("Rack", O, Y, first.parent.parent, Y, "SLIDE")
    ops.limit_joint(minimum=-1, maximum=0.5)
    assert couple(rack, second, 0.25) == EXACT
    with goes(rack, translation(-Y)):
        assert '458.37°, short of 515.66°: "Rack Slide" can go no farther' in pose(first, 9)[1]
    select(first)
    ops.limit_joint(minimum=-2)
    with goes(rack, translation(1.25 * Y)):
        assert "Gear0 Hinge" in pose(rack, 0.4)[1]


def test_what_cannot_be_coupled_is_refused():
    first, second, third = gears(3)
    select(first)
    for words, options in {
        "make a circle": {"leader": "Gear2"},
        "cannot follow itself": {"leader": "Gear0"},
        "has no joint": {"leader": "Base"},
        "no object": {"leader": "Nothing"},
        "Choose the leader": {},
        "follows no other joint": {"clear": True},
    }.items():
        with refused(words):
            ops.couple_joint(**options)
    select(third)
    with refused("ratio of 0"):
        ops.couple_joint(leader="Gear0", ratio=0)
    keyed = link("Keyed", Y, 2 * Y, second.parent.parent)
    keyed.parent.keyframe_insert("rotation_euler", index=2)
    with refused("keys would no longer play"):
        ops.couple_joint(leader="Gear0")
    keyed.parent.driver_add("rotation_euler", 2)
    with refused("driver of its own"):
        ops.couple_joint(leader="Gear0")


def test_a_screw_is_one_part_with_two_joints_whichever_leads(capfd):
    bolt = link("Bolt", O, X, base(), kind="SLIDE")
    ops.make_joint(**line(O, Z))
    assert couple(bolt, bolt, 50) == EXACT
    with goes(bolt, rotation(O, Z, 10, slide=0.2)):
        assert pose(bolt, 10) == EXACT
    assert outcome(ops.couple_joint, clear=True) == EXACT
    count = len(bpy.data.objects)
    with goes(bolt, SQUARE):
        assert couple(bpy.data.objects["Bolt Slide"], bolt, -0.01) == EXACT
    with goes(bolt, rotation(O, Z, 10, slide=-0.1)):
        assert pose(bolt, 20) == EXACT
    select(bpy.data.objects["Bolt Slide"])
    with goes(bolt, rotation(O, Z, 1)):
        assert outcome(ops.couple_joint, clear=True) == pose(bolt, 21) == EXACT
    assert len(bpy.data.objects) == count and bolt.parent.name == "Bolt Hinge"
    assert "cycle" not in "".join(capfd.readouterr())


def test_auto_keying_a_follower_keys_its_leader(monkeypatch):
    monkeypatch.setattr(bpy.context.preferences.edit, "use_keyframe_insert_available", False)
    first, second = gears()
    scene = bpy.context.scene
    configured(scene.tool_settings, use_keyframe_insert_auto=True)
    for frame, value in ((1, 1), (11, 3)):
        scene.frame_set(frame)
        assert pose(second, value) == EXACT
    scene.frame_set(6)
    close((angle(first), angle(second)), (-4, 2), 1e-5)
    assert not second.parent.animation_data.action


def test_a_new_zero_on_either_side_changes_no_motion():
    first, second, third = gears(3)
    pose(first, 2)
    for part in (first, second):
        select(part)
        with goes(second, SQUARE), goes(third, SQUARE):
            assert outcome(ops.zero_joint) == EXACT
    with goes(second, rotation(3 * X, Z, -0.5)), goes(third, rotation(6 * X, Z, 0.25)):
        assert pose(first, 1) == EXACT
    close(angle(second), -0.5, 1e-6)


def test_rotating_a_follower_about_its_axis_turns_its_leader():
    first, second = gears()
    select(second)
    with goes(second, rotation(3 * X, Z, 0.5)), goes(first, rotation(O, Z, -1)):
        assert outcome(ops.rotate, angle=0.5, **line(3 * X, Z)) == EXACT


def test_a_copy_of_a_follower_follows_too():
    first, second = gears()
    select(second)
    assert outcome(ops.rotate, angle=np.pi, copies=1, **line(O, Z)) == EXACT
    with goes(bpy.context.object, rotation(-3 * X, Z, -0.5)):
        assert pose(first, 1) == EXACT


def test_followers_are_set_free_when_their_leader_goes():
    first, second, third = gears(3)
    pose(first, 1)
    with goes(second, SQUARE):
        assert outcome(ops.remove_joint) == EXACT
    assert "Gear0 Hinge" not in bpy.data.objects and pose(second, 1) == EXACT
    bpy.data.objects.remove(second.parent)
    update()
    assert "has been deleted" in pose(third, 2)[1]
    assert outcome(ops.couple_joint, clear=True) == pose(third, 2) == EXACT


def test_contact_says_that_followers_are_not_counted():
    first, _ = gears()
    box("Wall", (-2, 0.8, 0), (0.1, 2, 1))
    select(first)
    assert 'as if "Gear1 Hinge" stood still' in outcome(ops.limit_joint, from_contact=True)[1]
    assert 'as if "Gear1 Hinge" stood still' in outcome(ops.touch, motion="TURN", **line(O, Z))[1]
