"""The construction tools in a file with overrides, physics, shape keys and Auto Keying, and one Ctrl+Z after each."""

import bpy
import numpy as np
import pytest
from films import key, keys_of
from oracles import AXIS, REFLECT, ROTATE, SHEAR, close, moved, rotation
from scenes import (
    PLACED,
    add,
    as_text,
    block,
    exactly,
    from_library,
    gap,
    keyed_shape,
    lands,
    mesh_of,
    ops,
    outcome,
    refused,
    rig,
    rigid_body,
    select,
    shown,
    state,
    transform,
    update,
)

from any_axis.operators import answers

NAME = "Glove.L"
_Y_UP = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1.0]])
_STARTS = np.array([(0, 0, 0), (1, 0, 0), (0, 2, 0), (1, 1, 3.0)])
_PAIRS = answers.encoded(np.stack([_STARTS, moved(ROTATE, _STARTS)], axis=1))


def overridden(folder):
    path = str(folder / "glove.blend")
    original = keyed_shape(block(NAME, **PLACED))
    bpy.data.libraries.write(path, {original})
    bpy.data.batch_remove([original, original.data])
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.objects = [NAME]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    obj = wanted.objects[0].override_create(remap_local_usages=True)
    obj.override_library.is_system_override = False
    return obj


def animated(_folder):
    obj = keyed_shape(block(NAME, parent=add("Mount", location=(0.2, 0, 0), rotation_euler=(0, 0.1, 0)), **PLACED))
    obj.keyframe_insert("location")
    return obj


def simulated(_folder):
    obj = keyed_shape(rigid_body(NAME, **PLACED))
    obj.rigid_body.mesh_source = "BASE"
    return obj


SUBJECTS = {
    "plain": lambda _: keyed_shape(block(NAME, **PLACED)),
    "animated": animated,
    "overridden": overridden,
    "simulated": simulated,
}


def both(points, _world):
    return np.concatenate([points, moved(REFLECT, points)])


def placed(points, world):
    return moved(ROTATE @ np.linalg.inv(world), points)


def turned_by_one(points, _world):
    return moved(rotation(**AXIS, angle=1.0), points)


OBJECT_JOBS = {
    "flip names": (ops.reflect, {"flip_names": True, **AXIS}, lambda points, _: moved(REFLECT, points)),
    "flipped copy": (ops.reflect, {"flip_names": True, "copies": 1, **AXIS}, both),
    "live mirror": (ops.make_mirror, AXIS, both),
    "pairs": (ops.align_points, {"pairs": _PAIRS}, lambda points, _: moved(ROTATE, points)),
    "placement": (ops.apply_matrix, {"text": as_text(ROTATE), "space": "PLACEMENT"}, placed),
    "local, Y up": (
        ops.apply_matrix,
        {"text": as_text(ROTATE), "space": "LOCAL", "up": "Y"},
        lambda points, world: moved(world @ _Y_UP @ ROTATE @ _Y_UP.T @ np.linalg.inv(world), points),
    ),
}
EDIT_JOBS = {
    "weld": (ops.reflect, {"copies": 1, "weld": True, **AXIS}, both),
    "flipped vertices": (ops.reflect, {"copies": 1, "flip_names": True, **AXIS}, both),
    "symmetrize": (ops.symmetrize, AXIS, None),
}


def untidy(subject, folder):
    from_library(folder)
    rigid_body("Crate", location=(9, 9, 0))
    block("Flag", location=(-9, 9, 0)).modifiers.new("Cloth", "CLOTH")
    obj = SUBJECTS[subject](folder)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    select(obj)
    return obj


def gloves(found):
    """The points of the subject and its copies, without the Empty of a live mirror."""
    return np.concatenate([each for name, each in found.items() if name.startswith("Glove") and "Mirror" not in name])


def check(obj, operator, options, expected, may_warn):
    update()
    bpy.ops.ed.undo_push()
    before, old, world = state(), shown(), np.array(obj.matrix_world)
    verdict, text = outcome(operator, "EXEC_DEFAULT", True, **options)
    assert verdict == "exact" or (verdict == "warned" and may_warn), text
    after, new = state(), shown()
    others = [name for name in old if not name.startswith("Glove")]
    assert [after[name] for name in others] == [before[name] for name in others]
    for name in others:
        close(new[name], old[name], 0)
    points = gloves(new)
    assert gap(points, expected(gloves(old), world) if expected else moved(REFLECT, points)) < 2e-5
    bpy.ops.ed.undo()
    assert state() == before


@pytest.mark.parametrize("job", OBJECT_JOBS)
@pytest.mark.parametrize("subject", SUBJECTS)
def test_in_object_mode(subject, job, tmp_path):
    check(untidy(subject, tmp_path), *OBJECT_JOBS[job], may_warn=subject == "simulated")


@pytest.mark.parametrize(("operator", "options"), [(ops.set_origin, AXIS), (ops.bake_transform, {})])
@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_new_frame_changes_nothing_visible(subject, operator, options, tmp_path):
    obj = untidy(subject, tmp_path)
    if subject == "overridden":
        with refused("linked"):
            operator(**options)
    else:
        check(obj, operator, options, lambda points, _: points, may_warn=subject == "simulated")


@pytest.mark.parametrize("subject", SUBJECTS)
def test_whole_animation_on_another_frame(subject, tmp_path):
    obj = key(untidy(subject, tmp_path), "location", {1: (1, 2, 3), 9: (2, 0, 3)})
    bpy.context.scene.frame_set(1 if subject == "simulated" else 4)
    keys = keys_of(obj.animation_data.action)
    check(obj, ops.rotate, {"angle": 1.0, "animation": "WHOLE", **AXIS}, turned_by_one, may_warn=subject == "simulated")
    assert keys_of(bpy.data.objects[NAME, None].animation_data.action) == keys


@pytest.mark.parametrize("subject", SUBJECTS)
def test_surfaces_are_aligned(subject, tmp_path):
    obj, nudge = untidy(subject, tmp_path), rotation(**AXIS, angle=0.01)
    faces = [face.vertices for face in obj.data.polygons]
    select(obj, add("Target", mesh_of(moved(nudge, shown()[NAME]), faces=faces)))
    check(obj, ops.align_surfaces, {}, lambda points, _: moved(nudge, points), may_warn=subject == "simulated")


@pytest.mark.parametrize("job", EDIT_JOBS)
@pytest.mark.parametrize("subject", ["plain", "animated", "simulated"])
def test_in_edit_mode(subject, job, tmp_path):
    obj = untidy(subject, tmp_path)
    bpy.ops.ed.undo_push()
    bpy.ops.object.mode_set("EXEC_DEFAULT", True, mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    check(obj, *EDIT_JOBS[job], may_warn=subject == "simulated")


@pytest.mark.parametrize("mount", ["BONE", "VERTEX", "VERTEX_3", "LATTICE"])
def test_an_object_whose_parent_was_deleted_moves_like_any_other(mount):
    parent = {"BONE": rig, "LATTICE": lambda: add("Cage", bpy.data.lattices.new("Cage"))}.get(mount, block)()
    obj = block("Prop", parent=parent, parent_type=mount, parent_bone="Arm", **PLACED)
    bpy.data.objects.remove(parent)
    select(obj)
    obj.lock_location[0] = True
    with refused("locked"):
        transform(ROTATE)
    obj.lock_location[0] = False
    for matrix, method in ((ROTATE, "AUTO"), (SHEAR, "DATA"), (SHEAR, "PARENT")):
        with lands(matrix, obj):
            exactly(matrix, method=method)


def test_what_local_view_hides_stays():
    hidden, shown_alone = block("Hidden", **PLACED), block("Shown")
    select(shown_alone)
    window = bpy.context.window_manager.windows[0]
    area = next(each for each in window.screen.areas if each.type == "VIEW_3D")
    with bpy.context.temp_override(window=window, area=area, region=area.regions[-1]):
        bpy.ops.view3d.localview(frame_selected=False)
        hidden.select_set(True)
        with lands(ROTATE, shown_alone):
            exactly(ROTATE)
        exactly(ROTATE, copies=1)
        assert hidden.select_get()
        bpy.context.object.select_set(False)
        with refused("Select the objects"):
            transform(ROTATE)
        with refused("Nothing is selected"):
            ops.pick()
