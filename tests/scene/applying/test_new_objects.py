"""Copies, helpers and hinges share, join and point at what a user would choose."""

import bpy
import numpy as np
import pytest
from oracles import AXIS, ROTATE, SHEAR, STRETCH, close, moved, rotation, translation
from scenes import (
    PLACED,
    add,
    added,
    block,
    collection,
    configured,
    exactly,
    grease_pencil,
    lands,
    lawn,
    ops,
    points,
    refused,
    rigid_body,
    select,
    settings,
    shown,
    transform,
)


@pytest.mark.parametrize("linked", [False, True])
def test_auto_keyed_copies_leave_the_original(linked, monkeypatch):
    monkeypatch.setattr(bpy.context.preferences.edit, "use_keyframe_insert_available", False)
    select(obj := block())
    obj.keyframe_insert("hide_render", frame=1)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    ops.translate(offset=(5, 0, 0), copies=2, linked=linked)
    bpy.context.scene.frame_set(2)
    assert [each.matrix_world[0][3] for each in bpy.data.objects] == [0, 5, 10]


def test_copies_point_at_each_other_wherever_blender_has_a_pointer():
    first, second, joint = rigid_body("First"), rigid_body("Second", location=(3, 0, 0)), add("Joint")
    select(joint)
    bpy.ops.rigidbody.constraint_add()
    configured(joint.rigid_body_constraint, object1=first, object2=second)
    camera, strokes = added(bpy.ops.object.camera_add), configured(grease_pencil(), name="Strokes")
    camera.data.dof.focus_object, first["partner"] = first, second
    old = bpy.app.version < (4, 3)
    stack = "grease_pencil_modifiers" if old else "modifiers"
    getattr(strokes, stack).new("Mirror", "GP_MIRROR" if old else "GREASE_PENCIL_MIRROR").object = joint
    exactly(rotation((9, 0, 0), (0, 0, 1), 1), first, second, joint, camera, strokes, copies=3)
    for suffix in (".001", ".002", ".003"):
        twin = {name: bpy.data.objects[name + suffix] for name in ("First", "Second", "Joint", "Camera", "Strokes")}
        assert twin["Joint"].rigid_body_constraint.object1 == twin["Camera"].data.dof.focus_object == twin["First"]
        assert twin["First"]["partner"] == twin["Second"] and getattr(twin["Strokes"], stack)[0].object == twin["Joint"]
    world = bpy.context.scene.rigidbody_world
    assert (len(world.collection.objects), len(world.constraints.objects)) == (8, 4)


def test_a_copy_shares_its_image_and_has_its_own_mesh_whatever_the_preferences(monkeypatch):
    monkeypatch.setattr(bpy.context.preferences.edit, "use_duplicate_mesh", False)
    picture = configured(add("Picture", empty_display_type="IMAGE"), data=bpy.data.images.new("Plan", 4, 4))
    exactly(ROTATE, picture, block(), copies=2)
    assert (len(bpy.data.images), len(bpy.data.meshes)) == (1, 3)


def test_a_refusal_of_copies_names_the_originals_and_leaves_nothing():
    camera = added(bpy.ops.object.camera_add, location=(0, -8, 3))
    camera.constraints.new("TRACK_TO").target = block()
    camera.keyframe_insert("hide_render")
    select(camera)
    with refused('In the copies, "Camera" cannot land'):
        transform(ROTATE, copies=3)
    assert len(bpy.data.cameras) == 1


@pytest.mark.parametrize("maker", ["helper", "hinge", "empty"])
def test_new_empties_join_no_collection_that_has_a_meaning(maker):
    rock = rigid_body("Rock")
    rocks = collection("Rocks")
    rocks.children.link(small := bpy.data.collections.new("Small"))
    small.objects.link(rock)
    plain = collection("Plain")
    plain.objects.link(rock)
    bpy.context.scene.collection.objects.unlink(rock)
    lawn(render_type="COLLECTION", instance_collection=rocks)
    select(rock)
    settings().reference.source = "WORLD"
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection.children["Rocks"]
    {"helper": lambda: transform(SHEAR, method="PARENT"), "hinge": ops.hinge, "empty": ops.make_empty}[maker]()
    (empty,) = (obj for obj in bpy.data.objects if obj.type == "EMPTY")
    assert list(empty.users_collection) == [bpy.context.scene.collection if maker == "empty" else plain]


def test_make_empty_in_a_linked_scene_says_why_not(tmp_path):
    settings().reference.source = "WORLD"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "set.blend"), copy=True)
    with bpy.data.libraries.load(str(tmp_path / "set.blend"), link=True) as (_, wanted):
        wanted.scenes = ["Scene"]
    bpy.context.window.scene = wanted.scenes[0]
    with refused("linked from another file"):
        ops.make_empty()


def track(count=8):
    mesh = block("Piece").data
    bpy.data.objects.remove(bpy.data.objects["Piece"])
    return [add("Piece", mesh, location=(at, 0, 1), rotation_euler=(0, 0, at + 1)) for at in range(count)]


def helpers():
    return [obj for obj in bpy.data.objects if "any_axis_helper" in obj]


def test_objects_that_take_one_matrix_share_a_helper_and_the_inverse_removes_it():
    pieces = track()
    channels = [piece.matrix_basis.copy() for piece in pieces]
    with lands(SHEAR, *pieces):
        exactly(SHEAR, *pieces)
    assert len(helpers()) == 1
    with lands(np.linalg.inv(SHEAR), *pieces):
        exactly(SHEAR, *pieces, *helpers(), invert=True)
    assert not helpers() and [piece.matrix_basis for piece in pieces] == channels


def test_one_object_leaves_a_shared_helper_without_moving_the_others():
    pieces = track()
    exactly(SHEAR, *pieces)
    with lands(STRETCH, *pieces[:2]):
        exactly(STRETCH, *pieces[:2])
    assert len(helpers()) == 2
    unshear = ROTATE @ translation((1, 0, 0)) @ np.linalg.inv(SHEAR)
    with lands(unshear, *pieces[2:]):
        exactly(unshear, *pieces[2:])
    assert helpers() == [pieces[0].parent] and not pieces[2].parent


def test_copies_under_a_helper_leave_it_to_the_original():
    first, _ = track(2)
    exactly(SHEAR, first)
    before = points(first)
    exactly(ROTATE, first, first.parent, copies=2)
    close([shown()[name] for name in ("Piece", "Piece.003")], [before, moved(ROTATE @ ROTATE, before)], 2e-5)


def test_a_helper_that_something_points_at_stays_where_it_is():
    obj = block(**PLACED)
    exactly(SHEAR, obj, method="PARENT")
    add("Watcher").constraints.new("COPY_LOCATION").target = obj.parent
    with lands(np.linalg.inv(SHEAR), obj):
        transform(SHEAR, obj, invert=True)
    assert len(helpers()) == 1


def test_a_deleted_reference_is_not_kept_and_blocks_nothing(tmp_path):
    parent = block()
    select(add("Pivot", parent=parent, **PLACED))
    ops.pick()
    bpy.ops.object.delete()
    select(parent)
    with lands(ROTATE, parent):
        ops.rotate(angle=0.625, method="DATA", **AXIS)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "tidy.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "tidy.blend"))
    assert "Pivot" not in bpy.data.objects
    with refused('"Pivot" was deleted'):
        ops.rotate()
