"""Blender's own operators rewrite a joint's channels. It then sweeps the arc that it had, or refuses."""

from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from assemblies import EXACT, O, arm, door, drawer, named, pose
from films import key
from furniture import SQUARE, X, Z, box, goes, line
from mathutils import Matrix
from oracles import close, rotation, translation
from scenes import add, configured, gap, ops, outcome, points, refused, rig, select, update
from scratch import MODULE, ROOT

OBJECT = bpy.ops.object
BLENDERS = {
    "scale": lambda: OBJECT.transform_apply(location=False, rotation=False, scale=True),
    "rotation": lambda: OBJECT.transform_apply(location=False, rotation=True, scale=False),
    "all": OBJECT.transform_apply,
    "origin": lambda: OBJECT.origin_set(type="ORIGIN_GEOMETRY"),
}


def sweep(name, **values):
    """Where a part is at some values of its joint, which is then put back."""
    ((word, amounts),) = values.items()
    empty = named(name).parent
    path = "rotation_euler" if word == "angle" else "location"
    found, now = [points(named(name))], getattr(empty, path)[2]
    for amount in amounts:
        assert pose(named(name), **{word: amount}) == EXACT
        found.append(points(named(name)))
    getattr(empty, path)[2] = now
    return np.concatenate(found)


def sweeps():
    return np.concatenate([sweep("Upper", angle=(0, 2)), sweep("Lower", angle=(0,)), sweep("Drawer", distance=(0, 2))])


def posed_assembly(size=2):
    (base, upper, lower), (chest, part) = arm(), drawer()
    pose(upper, angle=7), pose(lower, angle=-0.5), pose(part, distance=0.3)
    for mount in (base, chest):
        configured(mount, rotation_euler=(0.3, 0.2, 1.6), scale=(size, abs(size), abs(size)))
    return base, upper, chest


@contextmanager
def without_the_add_on():
    bpy.ops.preferences.addon_disable(module=MODULE)
    try:
        yield
    finally:
        bpy.ops.preferences.addon_enable(module=MODULE)


@pytest.mark.parametrize("size", [2, pytest.param(-2, marks=pytest.mark.slow)])
@pytest.mark.parametrize("chosen", ["mounts", "all", pytest.param("empties", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "operator", ["scale", "all", *(pytest.param(each, marks=pytest.mark.slow) for each in ("rotation", "origin"))]
)
def test_joints_keep_their_arcs(operator, chosen, size):
    mounts = posed_assembly(size)
    before = sweeps()
    empties = [obj for obj in bpy.data.objects if not obj.data]
    select(*{"mounts": mounts, "all": bpy.data.objects, "empties": empties}[chosen])
    BLENDERS[operator]()
    close(sweeps(), before, 1e-4)


@pytest.mark.parametrize("mount", ["Frame", ""])
@pytest.mark.parametrize("everything", [False, True])
def test_a_hinge_on_the_worlds_z_where_only_the_value_changes(everything, mount):
    frame, part = door(mount, SQUARE)
    pose(part, angle=0.5)
    frame.rotation_euler.z = 0.6
    before = sweep("Door", angle=(0, 1))
    select(*(bpy.data.objects if everything else [frame]))
    OBJECT.transform_apply()
    close(sweep("Door", angle=(0, 1)), before, 1e-5)


@pytest.mark.parametrize("operator", ["scale", "all"])
def test_a_constrained_part_is_posed_and_mended_as_any_other(operator):
    frame, part = door(world=SQUARE)
    configured(frame, rotation_euler=(0.3, 0.2, 1.6), scale=(2, 2, 2))
    before = sweep("Door", angle=(0, 1))
    part.constraints.new("LIMIT_LOCATION")
    for angle in (0.5, 0):
        part.parent.rotation_euler.z = angle
        update()
        close(part.parent.rotation_euler.z, angle)
    close(sweep("Door", angle=(0, 1)), before, 1e-5)
    select(*bpy.data.objects)
    BLENDERS[operator]()
    close(sweep("Door", angle=(0, 1)), before, 1e-5)


def test_an_empty_whose_channels_were_clear_already():
    frame, _ = door(world=SQUARE)
    configured(frame, location=(1, 2, 3), rotation_euler=(1, 0, 0))
    before = sweep("Door", angle=(0, 1))
    select(*bpy.data.objects)
    OBJECT.transform_apply()
    close(sweep("Door", angle=(0, 1)), before, 1e-5)


def test_keys_and_drivers_play_as_before_with_no_operator_of_ours():
    _, upper, _ = posed_assembly()
    key(upper.parent, "rotation_euler", {1: 0.2, 11: 2}, 2)
    named("Lower Hinge").driver_add("rotation_euler", 2).driver.expression = "frame / 10"
    bpy.context.scene.frame_set(9)
    before = points(named("Lower"))
    bpy.context.scene.frame_set(4)
    select(*bpy.data.objects)
    OBJECT.transform_apply()
    bpy.context.scene.frame_set(9)
    close(points(named("Lower")), before, 1e-4)


def test_a_file_that_stores_nothing_of_how_its_joints_stood():
    path = str(ROOT / "tests/files/joints-1.blend")
    bpy.ops.wm.open_mainfile(filepath=path, load_ui=False)
    before = sweep("Upper", angle=(0, 2))
    bpy.ops.wm.open_mainfile(filepath=path, load_ui=False)
    with bpy.context.temp_override(selected_editable_objects=list(bpy.data.objects)):
        OBJECT.transform_apply()
    assert named("Base").matrix_world == Matrix()
    close(sweep("Upper", angle=(0, 2)), before, 1e-4)


def test_undo_returns_to_what_blender_left():
    posed_assembly()
    before = sweeps()
    select(*bpy.data.objects)
    bpy.ops.ed.undo_push()
    OBJECT.transform_apply("EXEC_DEFAULT", True)
    select(named("Upper"))
    ops.set_joint("EXEC_DEFAULT", True, angle=1)
    bpy.ops.ed.undo()
    close(sweeps(), before, 1e-4)


def test_an_empty_as_the_mount_and_a_parent_cleared_in_place():
    root = add("Root")
    _, part = door("Root")
    configured(root, rotation_euler=(0.4, 0, 1), scale=(0.1, 0.1, 0.1))
    pose(part, angle=1)
    before = sweep("Door", angle=(0, 2))
    select(root)
    OBJECT.transform_apply(location=False, rotation=False)
    close(sweep("Door", angle=(0, 2)), before, 1e-5)
    select(part.parent)
    OBJECT.parent_clear(type="CLEAR_KEEP_TRANSFORM")
    close(sweep("Door", angle=(0, 2)), before, 1e-5)


@pytest.mark.parametrize("everything", [False, True])
@pytest.mark.parametrize("direction", [Z, (1, 2, 3)], ids=["square", "oblique"])
def test_applying_an_uneven_scale_frees_the_hinge(direction, everything):
    frame, part = box("Frame", -X, (0, 1, 1), SQUARE), box("Door", X, (2, 0.1, 2), SQUARE)
    ops.make_joint(mount="Frame", origin=X, direction=direction)
    frame.scale.x = 3
    select(*(bpy.data.objects if everything else [frame]))
    OBJECT.transform_apply()
    with goes(part, rotation(3 * X, np.multiply(direction, (3, 1, 1)), 1), SQUARE):
        assert pose(part, angle=1) == EXACT


def test_transforms_to_deltas_changes_the_mode_and_the_way_out_works():
    _, part = door()
    pose(part, angle=0.5)
    before = sweep("Door", angle=(0, 1))
    select(part.parent)
    OBJECT.transforms_to_deltas(mode="ALL")
    if part.parent.rotation_mode != "ZYX":
        assert "Set that again" in pose(part, angle=0)[1]
        part.parent.rotation_mode = "ZYX"
    close(sweep("Door", angle=(0, 1)), before, 1e-5)


def test_a_joint_on_a_bone():
    armature = rig(rotation_euler=(0.3, 0, 1), scale=(2, 2, 2))
    part = configured(box("Door", O, (1, 0.1, 2)), parent=armature, parent_type="BONE", parent_bone="Root")
    ops.make_joint(**line(X, Z))
    armature.rotation_euler.z += 1
    before = sweep("Door", angle=(0, 1))
    select(armature)
    bpy.ops.ed.undo_push()
    OBJECT.transform_apply("EXEC_DEFAULT", True)
    select(part)
    ops.set_joint("EXEC_DEFAULT", True, angle=1)
    bpy.ops.ed.undo()
    after = sweep("Door", angle=(0, 1))
    close(after - after[0], before - before[0], 1e-4)  # Blender itself shifts what hangs from a bone.


def test_what_the_user_does_on_purpose_is_left():
    frame, part = door(world=SQUARE)
    with goes(part, SQUARE, SQUARE):  # The mount and the joint turn against each other.
        frame.rotation_euler.z, part.parent.rotation_euler.z = 0.5, -0.5
    assert part.parent.rotation_euler.z == -0.5
    frame.rotation_euler.z = part.parent.rotation_euler.z = 0
    for shift in (1, -1):
        with goes(part, translation(shift * X), SQUARE):
            part.parent.location.x += shift
    with goes(part, rotation(X, Z, 1), SQUARE):  # As Affect Only Parents moves the axis.
        part.parent.location.x, part.matrix_parent_inverse = 1, Matrix.Translation(-X)
        assert pose(part, angle=1) == EXACT


def test_what_was_applied_unseen_is_refused_with_a_way_out(tmp_path):
    frame, part = door()
    with without_the_add_on():
        frame.rotation_euler.x += 1
        select(*bpy.data.objects)
        OBJECT.transform_apply()
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "applied.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "applied.blend"))
    select(part := named("Door"))
    with refused("use Make Joint again"):
        ops.set_joint(angle=1)
    with goes(part, rotation(X, Z, 1)):
        assert outcome(ops.make_joint, **line(X, Z)) == pose(part, angle=1) == EXACT
    assert part.parent.parent == named("Frame") and len(bpy.data.objects) == 3


def through_gltf(path, **options):
    bpy.ops.export_scene.gltf(filepath=str(path), **options)
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    bpy.ops.import_scene.gltf(filepath=str(path))
    update()


@pytest.mark.slow
def test_a_trip_through_fbx(tmp_path):
    posed_assembly()
    before, path = sweeps(), str(tmp_path / "arm.fbx")
    bpy.ops.export_scene.fbx(filepath=path, use_custom_props=True)
    bpy.data.batch_remove(list(bpy.data.objects))
    bpy.ops.import_scene.fbx(filepath=path)
    assert pose(named("Upper"), angle=0)[0] == "refused" or gap(sweeps(), before) < 1e-4


@pytest.mark.slow
def test_a_trip_through_gltf(tmp_path):
    posed_assembly()
    before = sweeps()
    through_gltf(tmp_path / "arm.glb", export_extras=True)
    assert gap(sweeps(), before) < 1e-4
    key(named("Upper Hinge"), "rotation_euler", {1: 0.2, 11: 2}, 2)
    through_gltf(tmp_path / "keyed.glb", export_extras=True)
    select(named("Upper"))
    with refused("applied or imported"):
        ops.set_joint(angle=1)
    through_gltf(tmp_path / "plain.glb")
    select(named("Lower"))
    assert not ops.set_joint.poll()
