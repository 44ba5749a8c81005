"""A rig that is mirrored at rest gives the mirror image of every later pose, or a warning names what does not."""

import random

import bpy
import numpy as np
import pytest
from films import constrain
from oracles import close, moved, reflection
from scenes import add, block, configured, editing, ops, outcome, points, select, update

ACROSS_X, ACROSS_Y = {"origin": (0, 0, 0), "direction": (1, 0, 0)}, {"origin": (0, 0.5, 0), "direction": (0, 1, 0)}
UPRIGHT, ASKEW = {"origin": (1, 0, 0), "direction": (1, 2, 0)}, {"origin": (1, 0.5, 0), "direction": (1, 2, 0.5)}
LOCAL = {"owner_space": "LOCAL", "target_space": "LOCAL"}


def two_bones():
    rig = add("Rig", bpy.data.armatures.new("Rig"))
    with editing(rig):
        configured(rig.data.edit_bones.new("Owner"), head=(0.2, 0.3, 1), tail=(0.5, 0.6, 1.4), roll=0.4)
        configured(rig.data.edit_bones.new("Target"), head=(-0.1, -0.2, 0.4), tail=(-0.3, 0.2, 0.5), roll=-1)
    select(rig)
    return rig


def later_poses(rig, sign):
    """The bones' matrices in some poses. With a sign of -1, each bone's own X is reversed, in pose and result."""
    found = []
    for values in np.random.default_rng(1).uniform(-1.3, 1.3, (6, 2, 2, 3)):
        for name, (location, angles) in zip(("Owner", "Target"), values):
            configured(rig.pose.bones[name], rotation_mode="XYZ", location=location * (sign, 1, 1))
            rig.pose.bones[name].rotation_euler = angles * (1, sign, sign)
        update()
        found.append(np.array(rig.matrix_world @ rig.pose.bones["Owner"].matrix) @ np.diag([sign, 1, 1, 1]))
    for bone in rig.pose.bones:
        bone.matrix_basis.identity()
    update()
    return np.array(found)


def mirrored_at_rest(kind, values, plane):
    """The outcome, its words, and how far later poses are from the mirror image."""
    rig = two_bones()
    constrain(rig.pose.bones["Owner"], kind, **{"target": rig, "subtarget": "Target", **values})
    before = later_poses(rig, 1)
    verdict, words = outcome(ops.reflect, method="DATA", force=True, **plane)
    return verdict, words, np.abs(later_poses(rig, -1) - reflection(*plane.values()) @ before).max()


@pytest.mark.parametrize(
    ("kind", "values", "plane"),
    [
        ("FLOOR", {"floor_location": "FLOOR_Z"}, UPRIGHT),
        ("FLOOR", {"floor_location": "FLOOR_X"}, ACROSS_X),
        ("FLOOR", {"floor_location": "FLOOR_X", "use_rotation": True}, ASKEW),
        ("PIVOT", {}, ACROSS_X),
        ("CHILD_OF", {"use_scale_x": False}, ASKEW),
        ("COPY_LOCATION", {"use_z": False}, ACROSS_Y),
        ("COPY_LOCATION", {"target_space": "LOCAL"}, ACROSS_X),
        ("COPY_ROTATION", {"use_y": False, "invert_x": True, **LOCAL}, ASKEW),
        ("COPY_TRANSFORMS", {"owner_space": "POSE", "target_space": "POSE", "influence": 0.5}, ASKEW),
        ("TRACK_TO", {"track_axis": "TRACK_Y", "up_axis": "UP_Z"}, UPRIGHT),
        ("LOCKED_TRACK", {"lock_axis": "LOCK_X"}, ASKEW),
        ("DAMPED_TRACK", {"track_axis": "TRACK_X"}, ASKEW),
        ("STRETCH_TO", {}, ASKEW),
    ],
)
def test_what_is_known_to_follow(kind, values, plane):
    verdict, words, error = mirrored_at_rest(kind, values, plane)
    assert verdict == "exact" and error < 1e-4, words


@pytest.mark.parametrize(
    ("kind", "values", "plane"),
    [
        ("FLOOR", {"floor_location": "FLOOR_Y"}, ACROSS_Y),
        ("PIVOT", {}, ASKEW),
        ("CHILD_OF", {"use_location_x": False}, ASKEW),
        ("COPY_LOCATION", {"target_space": "LOCAL"}, ACROSS_Y),
        ("COPY_ROTATION", {"use_y": False}, ASKEW),
    ],
)
def test_what_works_in_world_axes_is_named(kind, values, plane):
    _, words, error = mirrored_at_rest(kind, values, plane)
    assert error > 0.01 and 'of "Owner" depends on axes' in words


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200))
def test_no_constraint_is_off_silently(seed):
    chance = random.Random(seed)
    kinds = "FLOOR PIVOT CHILD_OF COPY_LOCATION COPY_ROTATION COPY_TRANSFORMS COPY_SCALE LIMIT_DISTANCE STRETCH_TO"
    kind = chance.choice([*kinds.split(), "TRACK_TO", "LOCKED_TRACK", "DAMPED_TRACK"])
    spare, values = add("Spare"), {}
    for prop in spare.constraints.new(kind).bl_rna.properties:
        if prop.identifier.startswith(("use_", "invert_")) and chance.random() < 0.25:
            values[prop.identifier] = chance.random() < 0.5
        elif prop.type == "ENUM" and not prop.is_readonly and "space" not in prop.identifier and chance.random() < 0.5:
            values[prop.identifier] = chance.choice(prop.enum_items.keys())
    if kind.startswith(("COPY", "FLOOR", "LIMIT", "TRACK")):
        spaces = chance.choices(["WORLD", "POSE", "LOCAL", "LOCAL_WITH_PARENT"], k=2)
        values |= {"owner_space": spaces[0], "target_space": chance.choice(spaces)}
    verdict, _, error = mirrored_at_rest(kind, values, chance.choice([ACROSS_X, ACROSS_Y, UPRIGHT, ASKEW]))
    assert verdict != "exact" or error < 1e-3, (kind, values)


@pytest.mark.parametrize(("plane", "is_named"), [(ACROSS_X, False), (ASKEW, True)])
def test_a_floor_that_stays(plane, is_named):
    rig = two_bones()
    constrain(rig.pose.bones["Owner"], "FLOOR", target=add("Ground", location=(3, 1, -2)), use_rotation=True)
    assert ("other poses may be off" in outcome(ops.reflect, method="DATA", **plane)[1]) == is_named


@pytest.mark.parametrize(("channel", "verdict"), [("LOC_X", "warned"), ("LOC_Z", "exact")])
def test_a_driver_that_reads_a_world_coordinate(channel, verdict):
    rig = two_bones()
    lamp = add("Lamp", bpy.data.lights.new("Lamp", "POINT"))
    variable = configured(lamp.data.driver_add("energy").driver.variables.new(), type="TRANSFORMS")
    configured(variable.targets[0], id=rig, bone_target="Target", transform_type=channel)
    select(rig)
    found, words = outcome(ops.reflect, method="DATA", **ACROSS_X)
    assert found == verdict and ('A driver of "Lamp"' in words) == (verdict == "warned")


def test_a_prop_below_an_empty_on_a_bone_has_no_negative_scale():
    rig = two_bones()
    grip = add("Grip", parent=rig, parent_type="BONE", parent_bone="Owner", location=(0.1, 0.2, 0.3))
    sword = block("Sword", parent=grip, rotation_euler=(0.3, 0.2, 1))
    select(rig)
    before = points(sword)
    assert outcome(ops.reflect, method="DATA", **ASKEW) == ("exact", "")
    close(points(sword), moved(reflection(*ASKEW.values()), before), 5e-5)
    assert not any(obj.matrix_world.is_negative or min(obj.scale) < 0 for obj in (rig, grip, sword))


def test_a_joint_keeps_its_axis_when_frames_change():
    select(door := block("Door", location=(1, 0, 0)))
    ops.make_joint(origin=(0, 0, 0), direction=(1, 1, 1))
    select(hinge := door.parent)
    before = np.array(hinge.matrix_world)
    ops.set_origin(**ASKEW)
    ops.bake_transform()
    update()
    close(np.array(hinge.matrix_world), before, 0)


def test_a_constraint_that_changes_sides_excuses_only_its_own_object():
    left, _ = add("look.L", location=(3, -5, 0)), add("look.R", location=(-3, -9, 0))
    eye, other = block("eye.L", location=(1, 0, 0)), block("Other")
    constrain(eye, "DAMPED_TRACK", target=left)
    constrain(other, "LIMIT_LOCATION", use_min_x=True)
    other.location.x = 2
    select(eye, other)
    assert '"Other" cannot land exactly' in outcome(ops.reflect, flip_names=True, **ACROSS_X)[1]
    select(eye)
    verdict, words = outcome(ops.reflect, flip_names=True, **ACROSS_X)
    assert verdict == "warned" and "now follows the other side" in words
