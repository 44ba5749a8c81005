"""Copies as a modifier. files/live-copies-1.blend was saved by Blender 4.2."""

import bmesh
import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, X, Z, box, line, placed
from oracles import AXIS, DIRECTION, ORIGIN, REFLECT, ROTATE, SHEAR, close, moved, rotation, translation, unit
from scenes import (
    UNEVEN,
    add,
    block,
    editing,
    exactly,
    gap,
    lands,
    ops,
    outcome,
    points,
    refused,
    select,
    update,
)
from scratch import ROOT

from any_axis.scene.data import compat

EXACT = ("exact", "")


def set_inputs(obj, **values):
    for name, value in values.items():
        compat.set_node_input(obj.modifiers[-1], name, value)


def shows(obj, motions):
    update()
    own = moved(obj.matrix_world, [vertex.co[:] for vertex in obj.data.vertices])
    close(points(obj), np.concatenate([moved(motion, own) for motion in motions]), 3e-5)


def screw(count, angle, slide=0.0):
    return [rotation(ORIGIN, DIRECTION, k * angle, k * slide) for k in range(count)]


def ring(**values):
    select(part := block(**values))
    assert outcome(ops.rotate, angle=2 * np.pi, copies=4, fill=True, live=True, **AXIS) == EXACT
    return part


@pytest.mark.parametrize(
    ("given", "angle", "slide"),
    [
        ({"angle": 2 * np.pi, "fill": True}, np.pi / 2, 0),
        ({"angle": -4 * np.pi, "fill": True}, -np.pi, 0),
        ({"angle": 1.5, "fill": True}, 0.5, 0),
        ({"angle": 2 * np.pi, "slide": 3, "fill": True}, 2 * np.pi / 3, 1),
        ({"angle": 0.4, "slide": 0.2}, 0.4, 0.2),
        ({"angle": 0.4, "slide": 0.2, "invert": True}, -0.4, -0.2),
    ],
)
def test_a_ring_or_a_stair_is_exact_under_an_uneven_scale_and_a_parent(given, angle, slide):
    select(part := block(parent=add("Parent", **UNEVEN), rotation_euler=(0.3, 0.2, 0.1), scale=(-1, 2, 1)))
    assert outcome(ops.rotate, copies=3, live=True, **given, **AXIS) == EXACT
    shows(part, screw(4, angle, slide))
    assert len(part.data.vertices) == 8 and bpy.context.selected_objects == [part]


@pytest.mark.parametrize(("axes", "step"), [("WORLD", (0, 0, 1)), ("REFERENCE", unit(DIRECTION))])
def test_a_row(axes, step):
    select(post := block(**UNEVEN))
    assert outcome(ops.translate, offset=(0, 0, 3), axes=axes, copies=3, fill=True, live=True, **AXIS) == EXACT
    shows(post, [translation(np.multiply(step, k)) for k in range(4)])


def test_for_reflect_it_is_a_live_mirror():
    select(part := block(**UNEVEN))
    assert outcome(ops.reflect, live=True, **AXIS) == EXACT
    shows(part, [np.eye(4), REFLECT])
    assert part.modifiers[0].type == "MIRROR"


def test_the_mesh_the_inputs_and_the_empty_can_change_later():
    part = ring(**UNEVEN)
    part.data.vertices[0].co.z += 0.5
    set_inputs(part, Copies=6)
    shows(part, screw(7, 2 * np.pi / 7))
    (empty,) = part.children
    empty.location.x += 1
    set_inputs(part, Fill=False, Angle=0.3, Slide=0.1)
    shows(part, [translation(X) @ each @ translation(-X) for each in screw(7, 0.3, 0.1)])


def test_an_input_can_be_keyed():
    part = ring()
    set_inputs(part, Fill=False)
    owner, path = compat.node_input(part.modifiers[0], "Angle")
    for frame, angle in ((1, 0.0), (11, 1.0)):
        set_inputs(part, Angle=angle)
        owner.keyframe_insert(path, frame=frame)
    bpy.context.scene.frame_set(6)
    shows(part, screw(5, 0.5))
    assert "has keys" in outcome(ops.set_copies, angle=0.7)[1]
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    assert outcome(ops.set_copies, angle=0.9) == EXACT
    bpy.context.scene.frame_set(6)
    shows(part, screw(5, 0.9))


@pytest.mark.parametrize("size", [1, 2, -1])
def test_set_copies_takes_world_amounts_however_the_part_was_scaled_since(size):
    part = ring()
    set_inputs(part, Fill=False)
    ops.scale(factor=size, origin=ORIGIN)
    assert outcome(ops.set_copies, copies=2, angle=0.3, distance=0.5) == EXACT
    shows(part, screw(3, 0.3, 0.5 * np.sign(size)))


def test_set_copies_keeps_the_direction_of_a_row():
    select(post := block(**UNEVEN))
    ops.translate(offset=(3, 4, 0), copies=2, live=True)
    ops.set_copies(distance=10)
    shows(post, [translation((6 * k, 8 * k, 0)) for k in range(3)])


def test_objects_that_got_their_copies_together_change_together_until_one_is_set_apart():
    alone = ring(name="Alone")
    select(seat := block("Seat"), back := block("Back", **UNEVEN), leg := block("Leg", location=(0, 1, 0)))
    ops.rotate(angle=2 * np.pi, copies=4, fill=True, live=True, **AXIS)
    select(back)
    bpy.context.scene.any_axis.live_inputs.copies = 2
    for part in (seat, back, leg):
        shows(part, screw(3, 2 * np.pi / 3))
    set_inputs(leg, Copies=1)
    assert outcome(ops.set_copies, angle=1.0, distance=0.5) == EXACT
    for part in (seat, back):
        shows(part, screw(3, 0.5, 0.25))
    shows(leg, screw(2, np.pi))
    shows(alone, screw(5, 2 * np.pi / 5))


def test_the_objects_of_one_row_change_together():
    select(post := block("Post", **UNEVEN), cap := block("Cap", location=(0, 0, 2)))
    ops.translate(offset=(3, 4, 0), copies=2, live=True)
    ops.set_copies(distance=10)
    for part in (post, cap):
        shows(part, [translation((6 * k, 8 * k, 0)) for k in range(3)])


def test_one_node_group_serves_all_and_a_second_modifier_makes_a_grid():
    select(first := block("First"), second := block("Second", **UNEVEN))
    ops.translate(offset=(2, 0, 0), copies=1, live=True)
    assert outcome(ops.translate, offset=(0, 3, 0), copies=1, live=True) == EXACT
    for part in (first, second):
        shows(part, [translation((x, y, 0)) for y in (0, 3) for x in (0, 2)])
    assert len(bpy.data.node_groups) == 1


def test_no_two_nodes_overlap_and_each_link_runs_to_the_right():
    ring()
    (tree,) = bpy.data.node_groups
    nodes = [node for node in tree.nodes if node.type != "FRAME"]
    assert len({node.location[:] for node in nodes}) == len(nodes) and all(node.parent.label for node in nodes)
    assert all(link.from_node.location.x < link.to_node.location.x for link in tree.links)


def test_weld_makes_one_closed_wheel_of_its_segments():
    outline = [(r * np.cos(a), r * np.sin(a)) for r, a in ((1, 0), (2, 0), (2, np.pi / 3), (1, np.pi / 3))]
    wheel = placed("Wheel", parts.prism(outline, 0, 1))
    given = {"angle": 2 * np.pi, "copies": 5, "fill": True, "live": True, "weld": True}
    assert outcome(ops.rotate, **given, **line((0, 0, 0), Z)) == EXACT
    bpy.ops.object.modifier_apply(modifier="Live Copies")
    bm = bmesh.new()
    bm.from_mesh(wheel.data)
    assert len(bm.verts) == 24 and all(edge.is_contiguous for edge in bm.edges)
    close(bm.calc_volume(signed=True), 9 * np.sin(np.pi / 3), 1e-4)


@pytest.mark.parametrize("form", ["stl", pytest.param("glb", marks=pytest.mark.slow)])
def test_it_exports(form, tmp_path):
    before, path = points(ring(**UNEVEN)), str(tmp_path / f"ring.{form}")
    if form == "stl":
        bpy.ops.wm.stl_export(filepath=path)
    else:
        bpy.ops.export_scene.gltf(filepath=path, export_apply=True)
    bpy.ops.wm.read_homefile(use_empty=True)
    (bpy.ops.wm.stl_import if form == "stl" else bpy.ops.import_scene.gltf)(filepath=path)
    (part,) = (obj for obj in bpy.data.objects if obj.type == "MESH")
    assert gap(points(part), before) < 3e-5


@pytest.mark.parametrize("scale", [(2, 2, 2), (1, 2.5, 0.6)])
def test_custom_normals_follow_or_are_warned_of(scale):
    select(part := block(scale=scale))
    part.data.shade_smooth()
    part.data.normals_split_custom_set_from_vertices(
        [unit(vertex.co + vertex.co.zxy / 2) for vertex in part.data.vertices]
    )
    verdict, words = outcome(ops.rotate, angle=0.625, copies=1, live=True, **AXIS)
    shown = part.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    normals = np.array([unit(np.divide(each.vector, scale)) for each in shown.corner_normals]).reshape(2, -1, 3)
    stored = np.array([unit(np.divide(each.vector, scale)) for each in part.data.corner_normals])
    follow = np.abs(normals - [stored, stored @ ROTATE[:3, :3].T]).max() < 0.01
    assert (verdict, words) == EXACT if follow else "custom normals" in words
    assert follow or scale != (2, 2, 2) or bpy.app.version < (4, 5)


@pytest.mark.parametrize("method", ["AUTO", "DATA"])
@pytest.mark.parametrize("matrix", [ROTATE @ translation(X), REFLECT @ translation(X), SHEAR])
def test_a_later_transform_takes_the_copies_along(matrix, method):
    part = ring(**UNEVEN)
    before = points(part)
    verdict, words = outcome(ops.apply_matrix, text=f"Matrix({matrix.tolist()})", method=method)
    close(points(part), moved(matrix, before), 3e-5)
    assert verdict == "exact" or "glTF and FBX export lose" in words


def test_a_later_copy_has_an_axis_of_its_own():
    part = ring()
    before = points(part)
    exactly(translation((9, 0, 0)), part, copies=1)
    close(points(bpy.context.object), before + 9 * X, 3e-5)
    assert bpy.context.object != part and len(bpy.context.selected_objects) == 1


@pytest.mark.parametrize(
    "reframe",
    [
        lambda: ops.bake_transform(),
        lambda: ops.set_origin(origin=(3, 1, 2), direction=(1, 1, 0)),
        lambda: bpy.ops.object.transform_apply(),
        lambda: bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY"),
    ],
)
def test_a_new_origin_or_an_applied_transform_changes_nothing_that_shows(reframe):
    part = ring(**UNEVEN)
    before = points(part)
    assert outcome(reframe) == EXACT
    close(points(part), before, 3e-5)


@pytest.mark.parametrize("values", [{}, UNEVEN])
@pytest.mark.parametrize("channels", ["location rotation scale", "rotation scale", "location", "scale"])
def test_select_all_and_apply_transform_leave_the_axis_where_it_is(values, channels):
    part = ring(**values)
    ops.scale(factor=1 + bool(values))
    before = points(part)
    bpy.ops.object.select_all(action="SELECT")
    bpy.ops.ed.undo_push()
    given = {name: name in channels for name in ("location", "rotation", "scale")}
    bpy.ops.object.transform_apply("EXEC_DEFAULT", True, **given)
    for step in (update, bpy.ops.ed.undo, bpy.ops.ed.redo):
        step()
        close(points(bpy.data.objects["Block"]), before, 1e-4)


def test_the_users_own_changes_to_the_empty_and_the_mesh_are_left_alone():
    select(part := block())
    ops.rotate(angle=1, copies=1, live=True, origin=X, direction=Z)
    (empty,) = part.children
    select(part, empty)
    empty.location.x = 2
    shows(part, [np.eye(4), rotation(2 * X, Z, 1)])
    select(empty)
    bpy.ops.object.location_clear()
    shows(part, [np.eye(4), rotation(0 * X, Z, 1)])
    with editing(empty, part):
        bpy.ops.mesh.select_all(action="SELECT")
        ops.translate(offset=X)
    shows(part, [np.eye(4), rotation(0 * X, Z, 1)])


def test_a_joint_swings_the_copies_too():
    box("Base", (0, 0, 0), (1, 1, 1), ASKEW)
    part = ring()
    assert outcome(ops.make_joint, mount="Base", origin=(4, 0, 0), direction=Z) == EXACT
    select(part)
    with lands(rotation(4 * X, Z, 0.5), part.parent, tolerance=5e-5):
        assert outcome(ops.set_joint, angle=0.5) == EXACT


def test_a_cut_names_the_modifier():
    part = ring()
    assert '"Live Copies"' in outcome(ops.cut, origin=(0.2, 0, 0), direction=X)[1]
    for half in (part, bpy.data.objects["Block.001"]):
        shows(half, screw(5, 2 * np.pi / 5))
        assert len(half.children) == 1


def test_what_is_refused_leaves_no_empty_and_no_node_group():
    given = {"angle": 1, "copies": 2, "live": True, **AXIS}
    select(add("Lamp", bpy.data.lights.new("Lamp", "POINT")))
    with refused("needs a mesh"):
        ops.rotate(**given)
    select(block(scale=(1, 1, 0)))
    with refused("scaled flat"):
        ops.rotate(**given)
    with editing(block()), refused("Object Mode"):
        ops.rotate(**given)
    assert not bpy.data.node_groups


def test_one_undo_takes_it_back():
    select(block())
    bpy.ops.ed.undo_push()
    ops.rotate("EXEC_DEFAULT", True, copies=2, live=True, **AXIS)
    bpy.ops.ed.undo()
    assert len(bpy.data.objects) == 1 and not bpy.data.objects[0].modifiers and not bpy.data.node_groups


def test_format_1():
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/files/live-copies-1.blend"), load_ui=False)
    stair, row = bpy.data.objects["Stair"], bpy.data.objects["Row"]
    shows(stair, screw(6, 0.4, 0.2))
    shows(row, [translation((2 * k, k, 0)) for k in range(4)])
    set_inputs(stair, Copies=2, Fill=True, Angle=2 * np.pi, Slide=0.0)
    shows(stair, screw(3, 2 * np.pi / 3))
    ring()
    assert len(bpy.data.node_groups) == 1, "The saved group is recognized and reused"
