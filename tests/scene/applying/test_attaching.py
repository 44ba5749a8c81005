"""Fastening parts, the mount that a joint takes, and keying joints."""

import bpy
import numpy as np
import pytest
from assemblies import EXACT, O, arm, door, named, pose
from films import curves, key
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes, line, pin
from oracles import rotation, translation
from scenes import add, configured, ops, outcome, refused, rig, select, settings, transform

from any_axis.core.reference import Reference
from any_axis.scene.settings.references import Picked


@pytest.mark.parametrize("parent", ["none", "plain", "bone", "helper", "joint"])
def test_a_fastened_part_stays_and_then_goes_with_its_mount(parent):
    _, link = door()
    pose(link, angle=0.3)
    knob = box("Knob", X, (1.2, 0.2, 0.2))
    if parent == "plain":
        knob.parent = add("Old", location=(1, 2, 3), scale=(2, 2, 2))
    elif parent == "bone":
        configured(knob, parent=rig(), parent_type="BONE", parent_bone="Arm")
    elif parent == "helper":
        transform(translation(Y), knob, method="PARENT")
    elif parent == "joint":
        ops.make_joint(kind="SLIDE", **line(O, X))
    select(knob)
    with goes(knob, SQUARE):
        assert outcome(ops.make_joint, kind="FIXED", mount="Door") == EXACT
    assert knob.parent == link and len(bpy.data.objects) == 4 + (parent in ("plain", "bone"))
    with goes(knob, rotation(O, Z, 1)):
        assert pose(link, angle=1.3) == EXACT


def test_the_active_part_is_the_mount_unless_one_is_named():
    base, upper, lower = arm()
    select(knob := box("Knob", O, (1, 1, 1)))
    with refused("nothing to fasten it to"):
        ops.make_joint(kind="FIXED")
    select(knob, lower)
    assert outcome(ops.make_joint, kind="FIXED") == EXACT and knob.parent == lower
    select(base)
    with refused("loop"):
        ops.make_joint(kind="FIXED", mount=upper.name)


def test_a_keyed_part_keeps_its_keys_on_a_keyed_mount():
    cart, part = box("Cart", O, (1, 1, 1), SQUARE), box("Part", O, (1, 1, 1), SQUARE)
    key(cart, "location", {1: 5, 11: 6}, 0), key(part, "location", {1: 0, 11: 2}, 1)
    assert outcome(ops.make_joint, kind="FIXED", mount="Cart") == EXACT
    with goes(part, translation((1, 2, 0)), SQUARE):
        bpy.context.scene.frame_set(11)


def test_key_joint_keys_one_channel_of_each_and_selects_what_holds_the_keys():
    _, upper, lower = arm()
    for frame, angle in ((1, 0), (11, 2)):
        bpy.context.scene.frame_set(frame)
        assert pose(upper, angle=angle) == EXACT
        select(lower, upper)
        assert outcome(ops.key_joint) == EXACT
    assert bpy.context.object == upper and upper.parent.select_get() and lower.parent.select_get()
    (curve,) = curves(upper.parent.animation_data.action)
    with goes(lower, rotation(O, Z, -1)):
        bpy.context.scene.frame_set(6)
    curve.lock = True
    select(upper)
    with refused("cannot be keyed"):
        ops.key_joint()


@pytest.mark.parametrize("axis", [{}, line((0, 0, 4), -Z)], ids=["no axis", "against it"])
def test_animate_hinge_keys_the_hinge_that_is_there(axis):
    _, part = door()
    pose(part, angle=0.5)
    with goes(part, rotation(O, Z, -4 if axis else 4), ASKEW):
        assert outcome(ops.hinge, angle=8, frame_end=21, **axis) == EXACT
        bpy.context.scene.frame_set(11)
    assert len(bpy.data.objects) == 3 and np.isclose(part.parent.rotation_euler.z, -3.5 if axis else 4.5)
    assert '"Door Hinge" has another axis' in outcome(ops.hinge, **line(O, X))[1]
    assert part.parent.parent == named("Door Hinge")


@pytest.mark.parametrize("hanging", ["fastened", "beside its host", "hinged"])
def test_copies_in_like_holes_go_with_the_link(hanging):
    link = box("Link", (0, 0, -1), (4, 2, 0), holes=[(1, 1, 0.3), (3, 1, 0.3)])
    bolt = pin("Bolt", 1, 1, 0.28, -1, 0.5)
    select(link, *([bolt] if hanging == "beside its host" else []))
    ops.make_joint(**line(O, Z))
    select(bolt)
    if hanging != "beside its host":
        ops.make_joint(kind="FIXED" if hanging == "fastened" else "HINGE", mount="Link", **line((1, 1, 0), Z))
    rim = Reference.of(**line((1, 1, 0), Z))
    settings().reference.store(Picked(rim, "CIRCLE", "Rim", radius=0.3, carrier=link), follow=True)
    assert outcome(ops.replicate) == EXACT
    twin = named("Bolt.001")
    assert (twin.parent == bolt.parent) == (hanging != "hinged")
    with goes(twin, rotation(O, Z, 1)):
        assert pose(link, angle=1) == EXACT
