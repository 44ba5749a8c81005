"""A matrix that is meant in other axes, units or coordinates."""

import json

import bpy
import numpy as np
import pytest
from oracles import PERSPECTIVE, ROTATE, SHEAR, close, moved, translation
from scenes import (
    PLACED,
    UNEVEN,
    added,
    as_text,
    block,
    configured,
    editing,
    exactly,
    gap,
    lands,
    ops,
    points,
    refused,
    select,
    settings,
    transform,
    update,
)

from any_axis import core
from any_axis.scene.picking.outline import landed_outline
from any_axis.ui.viewport.preview import Preview


def test_a_registration_in_the_coordinates_of_a_y_up_obj(tmp_path):
    own = np.random.default_rng(0).random((3, 3))
    for name, vertices in (("scan", own), ("registered", moved(SHEAR @ ROTATE, own))):
        (tmp_path / f"{name}.obj").write_text("".join(f"v {x} {y} {z}\n" for x, y, z in vertices) + "f 1 2 3\n")
        bpy.ops.wm.obj_import(filepath=str(tmp_path / f"{name}.obj"))
    scan, goal = bpy.data.objects["scan"], points(bpy.data.objects["registered"])
    exactly(SHEAR @ ROTATE, scan, up="Y")
    close(points(scan), goal, 1e-5)
    bpy.ops.wm.obj_import(filepath=str(tmp_path / "scan.obj"))
    exactly(SHEAR @ ROTATE, space="LOCAL")
    close(points(bpy.context.object), goal, 1e-5)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("matrix", [ROTATE, SHEAR, PERSPECTIVE])
def test_local_is_each_objects_own_and_the_preview_follows(mode, matrix):
    objects = block("First", **PLACED), block("Second", **UNEVEN)
    with editing(*objects, mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        wanted = [moved(np.array(obj.matrix_world) @ matrix, [v.co for v in obj.data.vertices]) for obj in objects]
        configured(configured(settings(), operation="APPLY_MATRIX").apply_matrix, space="LOCAL").store(matrix)
        preview = Preview.of_settings(bpy.context)
        assert (
            gap(landed_outline(bpy.context, preview.motions(1), preview.options).reshape(-1, 3), np.concatenate(wanted))
            < 1e-5
        )
        exactly(matrix, space="LOCAL")
        close([points(obj) for obj in objects], wanted, 2e-5)


@pytest.mark.parametrize("matrix", [ROTATE, SHEAR])
def test_a_placement_becomes_the_world_matrix(matrix):
    parent = block("Parent", **UNEVEN)
    objects = parent, block("Child", parent=parent, **PLACED), block("Free", **PLACED)
    transform(matrix, *objects, space="PLACEMENT")
    update()
    close([obj.matrix_world for obj in objects], [matrix] * 3, 1e-5)
    with refused("cannot hold perspective"):
        transform(PERSPECTIVE, space="PLACEMENT")
    with editing(parent), refused("whole objects"):
        transform(matrix, space="PLACEMENT")


def test_a_gltf_placement_is_where_the_importer_puts_it(tmp_path):
    lens = {"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}
    nodes = [
        {"name": name, "matrix": ROTATE.T.ravel().tolist(), **more}
        for name, more in (("Thing", {}), ("Eye", {"camera": 0}))
    ]
    (path := tmp_path / "scene.gltf").write_text(
        json.dumps({"asset": {"version": "2.0"}, "nodes": nodes, "cameras": [lens], "scenes": [{"nodes": [0, 1]}]})
    )
    bpy.ops.import_scene.gltf(filepath=str(path))
    for index, (name, obj) in enumerate((("Thing", block()), ("Eye", added(bpy.ops.object.camera_add)))):
        select(obj)
        ops.apply_matrix(filepath=str(path), index=index, space="PLACEMENT", up="Y")
        update()
        close(obj.matrix_world, bpy.data.objects[name].matrix_world, 1e-5)


def test_millimeters():
    with lands(translation((1.5, 0, -0.25)), obj := block(**PLACED), tolerance=3e-7):
        exactly(translation((1500, 0, -250)), obj, unit_scale=0.001)
    with refused("above 0"):
        transform(ROTATE, unit_scale=0)


def test_copy_matrix_writes_in_the_same_axes_and_units(tmp_path):
    configured(settings(), operation="TRANSLATE").translate.offset = (1, 2, 3)
    configured(settings().apply_matrix, up="Y", unit_scale=0.001)
    for given, wanted in (({}, (1000, 3000, -2000)), ({"up": "Z", "unit_scale": 1}, (1, 2, 3))):
        ops.matrix_save(filepath=str(tmp_path / "out.txt"), **given)
        close(core.read_matrix((tmp_path / "out.txt").read_text()).matrix, translation(wanted), 1e-9)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (json.dumps({"frames": [{"transform_matrix": ROTATE.tolist()}]}), {"space": "PLACEMENT"}),
        (core.write_matrix(core.from_matrix(ROTATE), "GLTF"), {"up": "Y"}),
        ('<item transform="1 0 0 0 1 0 0 0 1 4 5 6"/>', {"unit_scale": np.float32(0.001)}),
        (as_text(ROTATE), {}),
    ],
)
def test_a_formats_conventions_are_offered_and_not_taken_unasked(text, wanted):
    bpy.data.texts.new("Pose").write(text)
    ops.matrix_from_text(text_block="Pose")
    page = settings().apply_matrix
    assert (page.space, page.up, page.unit_scale, page.offered()) == ("WORLD", "Z", 1, wanted)
    ops.matrix_conventions()
    assert {name: getattr(page, name) for name in wanted} == wanted and not page.offered()
