"""`scene.mate` meets mates by a part's joints if it has any, and else by moving it."""

import bpy
import numpy as np
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes
from linkages import O, angle, base, couple, engine, gauge, link, own_point, stroke, where
from oracles import close, moved, reflection, rotation, translation
from scenes import configured, ops, refused, select, transform

from any_axis import scene
from any_axis.core import Circle, Mate, Plane, Point


def at(point):
    return moved(ASKEW, [point])[0]


def along(direction):
    return ASKEW[:3, :3] @ direction


def arm():
    """Three links along X; the place of their tip; and how far the worst pivot is open."""
    parts, gauges = [base()], []
    for x in range(3):
        parts.append(link(f"Link{x}", x * X, (x + 1) * X, parts[-1]))
        gauges.append(gauge(parts[-2], parts[-1], x * X))
    tip = own_point(parts[-1], 3 * X)
    return parts[1:], lambda: where(parts[-1], tip), lambda: max(each() for each in gauges)


def to_point(part, start, goal, **options):
    return scene.mate(part, [Mate(Point(start), Point(goal))], **options)


def test_a_free_part_moves_and_a_miss_is_told():
    part = box("Part", O, (1, 1, 1))
    with goes(part, translation((2, 0, 3))):
        assert to_point(part, at(O), at((2, 0, 3))) == []
    mates = [Mate(Point(O), Point(O)), Mate(Point(X), Point(3 * X))]
    assert scene.mate(part, mates) == ["Mate 2 cannot be met: it is off by 2\N{NO-BREAK SPACE}m"]
    for words, arguments in (("one or more mates", (part, [])), ("Blender objects", ("Part", mates))):
        with refused(words):
            scene.mate(*arguments)


@pytest.mark.parametrize("change", [SQUARE, reflection(X, (1, 2, 0)) @ np.diag([2, 2, 2, 1])], ids=range(2))
def test_an_arm_reaches_within_its_limits_and_holds_together(change):
    parts, tip, opening = arm()
    select(parts[0])
    ops.limit_joint(minimum=-0.1, maximum=0.2)
    transform(change, bpy.data.objects["Base"])
    for goal in moved(change @ ASKEW, [(2, 0, 0), (1, 1.5, 0), (0.5, -1, 0)]):
        assert "reach" not in "".join(to_point(parts[-1], tip(), goal))
        close(tip(), goal, 2e-5)
        assert opening() < 1e-5 and -0.1001 < angle(parts[0]) < 0.2001


def test_out_of_reach_it_comes_near_and_says_by_how_much():
    parts, tip, _ = arm()
    assert "out of the joints' reach: it is off by 2" in to_point(parts[-1], tip(), at(5 * Y))[-1]
    close(tip(), at(3 * Y), 1e-3)


def test_only_the_joints_between_a_part_and_its_host_move():
    parts, _, _ = arm()
    mate = Mate(Plane(at(2 * X), along(Y)), Plane(at(X), along(Y)), angle=1, flip=True)
    with goes(parts[1], SQUARE):
        scene.mate(parts[2], [mate], host=parts[1])
    close(abs(angle(parts[2])), 1, 1e-5)


def test_a_fastened_part_goes_by_its_links_joints_and_a_locked_joint_stays():
    parts, tip, _ = arm()
    tool = box("Tool", 3 * X, (3.2, 0.1, 0.1))
    ops.make_joint(kind="FIXED", mount=parts[-1].name)
    parts[0].parent.lock_rotation[2] = True
    with goes(parts[0], SQUARE):
        to_point(tool, tip(), at((2, 1, 0)))
    close(tip(), at((2, 1, 0)), 1e-5)
    parts[0].parent.lock_rotation[2] = True
    with refused("locked, driven or linked"):
        to_point(parts[0], at(X), at(Y))


def test_the_hosts_joints_help_where_the_parts_fall_short():
    ground = base()
    left, right = link("Left", O, X, ground), link("Right", X + Y, X + 2 * Y, ground)
    ends = own_point(left, Y * -1), own_point(right, X + 2 * Y)
    scene.mate(left, [Mate(Circle(at(-Y), along(Z), 1), Circle(at(X + 2 * Y), along(-Z), 1))], host=right)
    close(where(left, ends[0]), where(right, ends[1]), 1e-5)


def test_two_coupled_jaws_close_on_a_gap():
    ground = base()
    left, right = (link(name, O, side * X, ground, X, "SLIDE") for name, side in (("Left", -1), ("Right", 1)))
    couple(right, left, -1)
    with goes(left, translation(0.75 * X)), goes(right, translation(-0.75 * X)):
        scene.mate(right, [Mate(Plane(at(X), along(-X)), Plane(at(-X), along(X)), gap=0.5)], host=left)


def test_a_goal_for_a_piston_turns_its_crank_which_auto_keying_keys(monkeypatch):
    monkeypatch.setattr(bpy.context.preferences.edit, "use_keyframe_insert_available", False)
    crank, _, piston = engine()
    configured(bpy.context.scene.tool_settings, use_keyframe_insert_auto=True)
    with goes(piston, translation(-1.2 * X)):
        to_point(piston, at(4 * X), at(2.8 * X))
    close(stroke(angle(crank)), -1.2, 1e-5)
    assert crank.parent.animation_data.action and not piston.parent.animation_data.action


def test_a_slide_and_a_hinge_together():
    boom = link("Boom", O, X, link("Turret", O, X, base()), X, "SLIDE")
    with goes(boom, rotation(O, Z, np.arctan2(3, 4)) @ translation(4 * X)):
        to_point(boom, at(X), at((4, 3, 0)))
