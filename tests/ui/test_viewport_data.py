"""The numbers behind the viewport: the ghost's lines, the snapping index and the preview. Drawing needs a window."""

import bpy
import numpy as np
import pytest
from oracles import DIRECTION, ORIGIN, close, rotation
from scenes import PLACED, UNEVEN, add, added, block, choose, configured, editing, grid, points, rig, select, settings

from any_axis.scene.picking.outline import MAX_LINES, outline
from any_axis.ui.viewport.preview import Preview


def test_the_outline_is_the_edges_of_what_would_move():
    obj = block(**UNEVEN)
    child = block("Child", parent=obj, **PLACED)
    block("Bystander")
    select(obj)
    edges = [edge.vertices[:] for edge in obj.data.edges]
    close(outline(bpy.context, None), [*points(obj)[edges], *points(child)[edges]], 1e-6)
    with editing(obj):
        choose(obj, edges=[2])
        close(outline(bpy.context, None), points(obj)[edges[2:3]], 1e-6)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_a_heavy_mesh_is_thinned_out(mode):
    with editing(grid(300), mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        lines = outline(bpy.context, None)
    assert MAX_LINES / 4 < len(lines) <= MAX_LINES + 24
    close(np.ptp(lines, axis=(0, 1)), (2, 2, 0), 0.05)


def test_many_objects_are_boxed():
    select(*(block(location=(x, 0, 0)) for x in range(300)))
    assert len(outline(bpy.context, None)) == 300 * 12


def test_every_kind_of_object_has_an_outline_in_each_of_its_modes():
    curve, lattice = added(bpy.ops.curve.primitive_bezier_circle_add), add("Lattice", bpy.data.lattices.new(""))
    for obj in (curve, lattice, rig(), add("Empty"), added(bpy.ops.object.text_add), added(bpy.ops.object.camera_add)):
        select(obj)
        assert len(outline(bpy.context, None))
    for obj, mode, group in (
        (curve, "EDIT", "curve"),
        (lattice, "EDIT", "lattice"),
        (rig(), "EDIT", "armature"),
        (rig(), "POSE", "pose"),
    ):
        with editing(obj, mode=mode):
            getattr(bpy.ops, group).select_all(action="SELECT")
            assert len(outline(bpy.context, None))


def test_playback_is_continuous_and_ends_on_the_matrix():
    configured(settings().reference, source="TYPED", typed_origin=ORIGIN, typed_direction=DIRECTION)
    path = np.array(
        [Preview.of_settings(bpy.context).motions(1)[0] for settings().playback in np.linspace(0, 100, 281)]
    )
    close(path[[0, -1]], [np.eye(4), rotation(ORIGIN, DIRECTION, np.pi / 2)])
    assert np.abs(np.diff(path, axis=0)).max() < 0.08


def test_many_copies_are_previewed_in_part_with_the_last():
    configured(settings(), copies=1000).reference.source = "WORLD"
    settings().rotate.slide = 1
    motions = Preview.of_settings(bpy.context).motions(48)
    assert 24 <= len(motions) <= 48 and motions[:, 2, 3].max() == 1000


def test_the_matrix_page_shows_the_matrix_s_own_axis():
    configured(settings(), operation="APPLY_MATRIX").reference.source = "CURSOR"
    assert Preview.of_settings(bpy.context).reference is None
    settings().apply_matrix.store(rotation(ORIGIN, DIRECTION, 1))
    found = Preview.of_settings(bpy.context).reference
    close(np.cross([found.direction, found.origin - ORIGIN], DIRECTION), np.zeros((2, 3)), 1e-9)


def test_the_path_of_the_followed_point_ends_with_the_ghost():
    settings().reference.source, settings().steps.point = "WORLD", (1, 2, 3)
    assert Preview.of_settings(bpy.context).point == (1, 2, 3)
    settings().end_preview()
    assert not Preview.of_settings(bpy.context).point
    settings().steps.point = (1, 2, 4)
    assert Preview.of_settings(bpy.context).point == (1, 2, 4)
