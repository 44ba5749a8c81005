"""Every operator goes through a joint, or names it."""

import bpy
import numpy as np
import pytest
from assemblies import ELBOW, EXACT, O, arm, door, drawer, named, pose
from films import SLEEPS, film, key, on_every_frame, push_down, put_away
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes, lever, line
from oracles import close, moved, reflection, rotation, stretch, translation
from scenes import add, collection, configured, ops, outcome, points, refused, select, transform, update


def in_world(motion):
    return ASKEW @ motion @ np.linalg.inv(ASKEW)


@pytest.mark.parametrize(
    ("chosen", "angle"), [("Upper", 2 * np.pi), ("Upper Lower", 9), ("Upper_Hinge", -np.pi), ("Upper_Hinge Upper", 0.4)]
)
def test_a_turn_about_its_axis_is_its_value(chosen, angle):
    _, upper, lower = arm()
    pose(upper, angle=0.25)
    select(*(named(name.replace("_", " ")) for name in chosen.split()))
    with goes(lower, rotation(O, Z, -angle)):
        assert outcome(ops.rotate, angle=angle, **line((0, 0, 5), -Z)) == EXACT
    close(upper.parent.rotation_euler.z, 0.25 - angle, 1e-5)


def test_under_a_mirrored_and_scaled_mount():
    (frame, part), (chest, sliding) = door(), drawer()
    transform(in_world(np.diag([-2, 2, 2, 1])), frame, chest)
    with goes(part, SQUARE), goes(sliding, SQUARE):
        assert outcome(transform, in_world(rotation(O, Z, 1)), part) == EXACT
        assert outcome(transform, in_world(translation((-3, 4, 0))), sliding) == EXACT
        close([part.parent.rotation_euler.z, sliding.parent.location.z], (-1, 2.5), 1e-5)
        assert pose(part, angle=0) == pose(sliding, distance=0) == EXACT


def test_a_turn_until_contact_and_the_rest_of_the_selection():
    _, part = lever()
    ops.make_joint(mount="Base", **line(O, Z))
    assert outcome(ops.touch, motion="TURN", **line(O, Z)) == EXACT
    close(part.parent.rotation_euler.z, np.pi / 2, 1e-4)
    loose = box("Loose", O, (1, 1, 1))
    with goes(part, rotation(O, Z, -1)), goes(loose, rotation(O, Z, -1)):
        assert outcome(transform, in_world(rotation(O, Z, -1)), part, loose) == EXACT


@pytest.mark.parametrize(
    "motion",
    [translation(Z), rotation(X / 100, Z, 0.5), rotation(O, (0, 0.01, 1), 0.5), rotation(O, Z, 1.5)],
    ids=range(4),
)
def test_any_other_motion_is_done_and_named(motion):
    _, part = door()
    ops.limit_joint(minimum=0, maximum=1)
    with goes(part, motion):
        assert 'off the joint "Door Hinge"' in outcome(transform, in_world(motion), part)[1]
    assert part.parent.rotation_euler.z == 0


def test_the_long_way_round_is_taken_if_the_limits_allow_only_that():
    _, part = door()
    ops.limit_joint(minimum=0, maximum=5)
    assert outcome(transform, in_world(rotation(O, Z, 4)), part) == EXACT
    close(part.parent.rotation_euler.z, 4, 1e-5)


def test_one_of_two_parts_cannot_take_the_joint_along():
    _, first = door()
    second = box("Handle", X, (2, 1, 1))
    second.parent = first.parent
    with goes(second, SQUARE):
        assert "Door Hinge" in outcome(transform, in_world(rotation(O, Z, 1)), first)[1]


def test_an_uneven_scale_of_the_mount_is_named():
    frame, part = door()
    assert outcome(transform, in_world(stretch(O, Z, 2)), frame) == EXACT
    assert "Door Hinge" in outcome(transform, in_world(stretch(O, X, 2)), frame)[1]
    select(part)
    with goes(part, rotation(O, Z, 1)):
        ops.make_joint(**line(O, Z))
        assert pose(part, angle=1) == EXACT and part.parent.name == "Door Hinge" and part.parent.parent == frame


def test_a_turn_on_every_frame_shifts_the_joints_keys():
    _, part = door()
    key(part.parent, "rotation_euler", {1: 0, 21: -1}, 2)
    with on_every_frame(turn := in_world(rotation(O, Z, 0.5)), part.parent):
        assert outcome(transform, turn, part, animation="WHOLE") == EXACT
    close(part.parent.rotation_euler.z, 0.5, 1e-6)


def test_moving_an_unlocked_hinge_keeps_its_value():
    part, change = box("Door", O, (1, 0.1, 2)), rotation(X, (1, 2, 0), 1)
    ops.hinge(**line(O, Z))
    part.parent.animation_data_clear()
    with goes(part, change):
        assert outcome(transform, in_world(change), part.parent) == pose(part, angle=0) == EXACT


@pytest.mark.parametrize(
    "method", ["AUTO", *(pytest.param(each, marks=pytest.mark.slow) for each in ("OBJECT", "DATA"))]
)
@pytest.mark.parametrize("mount", [True, False])
@pytest.mark.parametrize("change", [reflection(X, (1, 1, 0)), rotation(Y, X, 2)], ids=["mirror", "turn"])
def test_a_copy_has_its_own_joint(change, mount, method):
    hinged, sliding = door("Frame" if mount else "")[1], drawer("Chest" if mount else "")[1]
    for part, own, value in ((hinged, rotation(O, Z, 1), "angle"), (sliding, translation((0.6, 0.8, 0)), "distance")):
        before = points(part)
        pose(part, **{value: 0.25})
        ops.limit_joint(maximum=1)
        with goes(part, SQUARE):
            assert outcome(transform, in_world(change), part, copies=1, method=method) == EXACT
            (twin,) = bpy.context.selected_objects
            assert "Stopped at the limit" in pose(twin, **{value: 2})[1]
        close(points(twin), moved(in_world(change @ own), before), 2e-5)


@pytest.mark.parametrize("hiding", ["hide", "disable", "unselectable", "exclude"])
def test_copies_of_a_chain_whose_empties_are_hidden(hiding):
    _, upper, lower = arm()
    empties, before = [upper.parent, lower.parent], points(lower)
    key(upper.parent, "rotation_euler", {1: 0, 11: 1}, 2)
    collection("Joints", *empties)
    update()
    for empty in empties:
        empty.hide_set(hiding == "hide")
        configured(empty, hide_viewport=hiding == "disable", hide_select=hiding == "unselectable")
    bpy.context.view_layer.layer_collection.children["Joints"].exclude = hiding == "exclude"
    assert outcome(transform, in_world(translation(5 * Y)), upper, lower, copies=2) == EXACT
    twin = bpy.context.object
    assert pose(twin, angle=0.5) == EXACT
    bpy.context.scene.frame_set(11)
    wanted = translation(10 * Y) @ rotation(O, Z, 1) @ rotation(ELBOW, Y, 0.5)
    close(points(twin), moved(in_world(wanted), before), 2e-5)
    assert len(bpy.data.objects) == 13 and all(each.users_collection for each in bpy.data.objects)
    assert twin.parent.visible_get() == upper.parent.visible_get() == (hiding == "unselectable")


def test_a_replaced_joint_and_a_parent_that_is_left_are_named():
    frame, part = box("Frame", -X, (0, 1, 1)), box("Door", O, (1, 0.1, 2))
    ops.hinge(**line(O, Z))
    ops.limit_joint(maximum=2)
    push_down(part.parent)
    assert '"Door Hinge", and its animation and limits' in outcome(ops.make_joint, mount="Frame", **line(O, X))[1]
    assert outcome(ops.make_joint, mount="Frame", **line(O, Y)) == EXACT and len(bpy.data.objects) == 3
    frame.parent, other = add("Cart"), add("Other")
    key(frame.parent, "location", {1: 0, 11: 1}, 0)
    select(part)
    assert outcome(ops.make_joint, mount="Cart", **line(O, Y)) == EXACT
    assert 'no longer follows "Cart"' in outcome(ops.make_joint, mount=other.name, **line(O, Y))[1]


@pytest.mark.parametrize("sleep", [None, *(each for each in SLEEPS if each != "muted strip")])
@pytest.mark.parametrize("kind", ["hinge", "slide"])
def test_a_new_zero_shifts_every_clip(kind, sleep):
    _, part = door() if kind == "hinge" else drawer()
    path, value = ("rotation_euler", "angle") if kind == "hinge" else ("location", "distance")
    key(part.parent, path, {1: 0, 21: -1}, 2)
    before = film()[part.name]
    wake = put_away(part.parent, sleep) if sleep else update
    assert pose(part, **{value: -0.5}) == EXACT
    with goes(part, SQUARE):
        assert outcome(ops.zero_joint) == pose(part, **{value: 0}) == EXACT
    wake()
    close(film()[part.name].reshape(-1, 3), before.reshape(-1, 3), 2e-5)


@pytest.mark.parametrize("reader", ["driver", "muted driver", "constraint"])
def test_a_new_zero_is_refused_if_something_reads_the_old(reader):
    _, part = door()
    dial = box("Dial", O, (1, 1, 1))
    if reader == "constraint":
        dial.constraints.new("COPY_ROTATION").target = part.parent
    else:
        curve = configured(dial.driver_add("location", 0), mute=reader != "driver")
        curve.driver.type = "SUM"
        configured(curve.driver.variables.new().targets[0], id=part.parent, data_path="rotation_euler[2]")
    pose(part, angle=1)
    with refused('"Dial" would change'):
        ops.zero_joint()


def test_removing_names_its_clips_and_minds_no_lock(capsys):
    _, part = drawer("")
    part.lock_location = (True, True, False)
    key(part.parent, "location", {1: 1, 21: 2}, 2)
    push_down(part.parent)
    with goes(part, SQUARE):
        ops.remove_joint()
    assert "animation went with it" in capsys.readouterr().out
    assert part.parent is None and part.lock_location[:] == (True, True, False)
