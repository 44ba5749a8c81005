"""The tasks of docs/guide.md, done with the sidebar's own buttons."""

import math
import tempfile
from pathlib import Path

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Euler, Matrix, Vector
from props import HINGE, TILT, close, points, swung

CORNER = TILT @ Vector((1, -0.04, 0))


def door(*opened):
    yield from ui.start(*opened)
    yield from props.doorway()
    return points()


def click_all(places):
    for place in places:
        yield from ui.click(ui.on_screen(place))


def test_mirrored_copy_through_a_selected_face():
    before = yield from door()
    post = bpy.data.objects["Post"]
    props.select(post)
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    ui.call(bpy.ops.mesh.select_mode, type="FACE")
    ui.call(bpy.ops.mesh.select_all, action="DESELECT")
    yield from ui.click(ui.on_screen(TILT @ Vector((-0.19, 0, 1))))
    yield from ui.push("any_axis.pick(")
    ui.call(bpy.ops.object.mode_set, mode="OBJECT")
    props.select(bpy.data.objects["Door"])
    yield from ui.push("operation", across=0.45)
    yield from ui.fill("copies", "1", across=0.45)
    yield from ui.shot("guide-mirror")
    yield from ui.push("any_axis.reflect")
    close(points("Door.001"), [TILT @ Matrix.Diagonal((1, -1, 1, 1)) @ TILT.inverted() @ Vector(p) for p in before])


def test_bolt_circle_from_a_click_on_the_rim():
    yield from ui.start("fit")
    ui.call(bpy.ops.mesh.primitive_cylinder_add, vertices=12, depth=0.2)
    ui.window().view_layer.objects.active.matrix_world = TILT
    props.select(props.box("Bolt", (0.65, -0.07, 0.1), (0.79, 0.07, 0.3)))
    ui.look((1.4, 0.8, 0.2), 4.5, (45, 0, 0))
    before = points("Bolt")
    yield from ui.push("click_pick", "CIRCLE")
    yield from click_all([TILT @ Vector((math.cos(math.radians(210)), -0.5, 0.1))])
    yield from ui.fill("angle", "360")
    yield from ui.fill("copies", "5", across=0.45)
    yield from ui.push("fill", across=0.42)
    yield from ui.shot("guide-bolts")
    yield from ui.push("any_axis.rotate")
    for count in range(1, 6):
        close(points(f"Bolt.00{count}"), swung(before, 60 * count, (TILT.translation, TILT @ Vector((0, 0, 1)))))


def test_an_angle_from_two_points():
    before = yield from door()
    goal = Vector(swung([CORNER], -70)[0])
    props.add("Goal", None, Matrix.Translation(goal))
    yield from ui.push("click_pick", "LINE", across=0.25)
    yield from click_all(HINGE)
    yield from ui.search("angle from two points")
    yield from ui.press("RET")
    yield from click_all((CORNER, goal))
    yield from ui.push("any_axis.rotate")
    close(points(), swung(before, -70))


def test_align_edge_to_edge():
    yield from door("place")
    ends = [Vector((3, 0, 0.3)), Vector((3, 0, 1.5))]
    for end in ends:
        props.add("End", None, Matrix.Translation(end))
    yield from ui.push("click_pick", "LINE", across=0.25)
    yield from click_all(HINGE)
    yield from ui.push("any_axis.align(", across=0.85)
    yield from ui.move(ui.on_screen(ends[0]))
    yield from ui.press("LEFTMOUSE", shift=True)
    yield from click_all(ends[1:])
    close(points()[:2], [(3, 0, -0.1), (3, 0, 1.9)])
    yield from ui.shot("guide-align")


def test_hinge_and_keep():
    before = yield from door("joint", "animate_hinge")
    yield from ui.push("click_pick", "LINE", across=0.25)
    yield from click_all(HINGE)
    yield from ui.move(ui.free_spot())
    yield from ui.search("make empty")
    yield from ui.search("make orientation")
    axis = (HINGE[1] - HINGE[0]).normalized()
    close(bpy.data.objects["Axis"].matrix_world.col[2].xyz, axis)
    close(ui.window().scene.transform_orientation_slots[0].custom_orientation.matrix.col[2], axis)
    yield from ui.scroll()
    yield from ui.push("any_axis.hinge")
    yield from ui.shot("guide-hinge")
    ui.window().scene.frame_set(12)
    close(points(), swung(before, 90 * 11 / 23))


def test_paste_choose_a_layout_apply_and_copy():
    before = yield from door("output")
    manager = bpy.context.window_manager
    ui.settings().operation = "APPLY_MATRIX"
    yield from ui.find("matrix_paste", across=0.25)
    manager.clipboard = "0 1 0 0\n-1 0 0 0\n0 0 1 0\n3.5 -0.5 0.25 1"
    yield from ui.press("LEFTMOUSE")
    yield from ui.shot("guide-ambiguous")
    yield from ui.push("matrix_layout", "COLUMNS")
    yield from ui.push("matrix_as_reference")
    close(ui.settings().reference.origin, (2, 1.5, 0))
    yield from ui.shot("guide-matrix")
    yield from ui.push("any_axis.apply_matrix")
    close(points(), [(3.5 - y, x - 0.5, z + 0.25) for x, y, z in before])
    yield from ui.move(ui.free_spot())
    yield from ui.search("copy matrix")
    assert manager.clipboard.startswith("Matrix((\n    (0.0, -1.0, 0.0, 3.5),")


def test_a_file_of_several_matrices_is_listed():
    yield from door()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "poses.txt")
        path.write_text("".join(f"scan_{n}.ply\n1 0 0 {n}\n0 1 0 0\n0 0 -2 0\n0 0 0 1\n" for n in range(6)))
        ui.call(bpy.ops.any_axis.matrix_open, filepath=str(path))
    bpy.data.texts.new("Pose")
    yield from ui.push("index", across=0.4)
    yield from ui.click(np.array(ui.mouse) - (0, 26))
    page = ui.settings().apply_matrix
    assert page.index > 0 and page.cells[3] == page.index
    yield from ui.shot("guide-several")
    with ui.inside():
        bpy.ops.wm.call_menu(name="ANY_AXIS_MT_matrix_sources")
    yield from ui.shot("matrix-sources")
    yield from ui.press("ESC")


def test_a_spiral_stair():
    before = yield from door()
    ui.settings().reference.source = "WORLD"
    for field, text in (("angle", "30"), ("slide", "0.25"), ("copies", "8")):
        yield from ui.fill(field, text, across=0.5)
    yield from ui.push("any_axis.rotate")
    close(points("Door.008"), swung(before, 240, (Vector(), Vector((0, 0, 1)))) + np.array([0, 0, 2]))


def test_a_scan_is_fitted_and_laid_flat():
    yield from ui.start("fit", "place")
    scan = bpy.data.meshes.new("Scan")
    scan.from_pydata((np.random.default_rng(0).uniform(-1, 1, (500, 3)) * (2, 1, 0.01)).tolist(), [], [])
    props.select(props.add("Scan", scan))
    yield from ui.push("any_axis.pick(", "PLANE", across=0.45)
    ui.settings().align.twist, ui.settings().copies = 1, 2  # The panel shows neither, so they take no part.
    yield from ui.scroll()
    yield from ui.push("any_axis.align(", "(0, 0, 1)", across=0.62)
    assert len(bpy.data.objects) == 1
    assert np.abs(points("Scan")[:, 2]).max() < 0.012


def test_appended_operations_are_applied_as_one():
    before = yield from door("output")
    props.type_hinge()
    for _ in range(2):
        yield from ui.push("matrix_append")
    ui.settings().operation = "APPLY_MATRIX"
    yield from ui.push("any_axis.apply_matrix")
    close(points(), swung(before, 180))


def test_align_by_pairs_of_points():
    before = yield from door("scans")
    for name in ("Post", "Other Post", "Lintel"):
        bpy.data.objects.remove(bpy.data.objects[name])
    ui.look((1.9, 0.9, 1.15), 7.5, (72, 0, 15))
    goals = swung(before, 15) + np.array([-2.2, 0, 0]) + np.random.default_rng(0).normal(0, 0.02, (8, 3))
    front = [0, 1, 4, 5]
    for row in front:
        props.add("Goal", None, Matrix.Translation(goals[row])).empty_display_size = 0.1
    yield from ui.scroll()
    yield from ui.push("align_points")
    yield from click_all([before[0], goals[0], before[1], goals[5]])
    yield from ui.press("RET")
    assert ui.window().modal_operators, "Two pairs are too few"
    yield from ui.press("BACK_SPACE")
    yield from click_all(place for row in front[1:] for place in (before[row], goals[row]))
    yield from ui.shot("guide-pairs")
    yield from ui.press("RET")
    close(points(), ui.module("core").fit_pairs(before[front], goals[front]).apply(before))
    yield from ui.move(ui.free_spot())
    yield from ui.press("Z", ctrl=True)
    close(points(), before, 0)


def test_find_the_mirror_plane_symmetrize_and_keep_it_live():
    yield from ui.start()
    ui.call(bpy.ops.mesh.primitive_monkey_add, rotation=(0.3, 0.2, 0.5))
    normal = np.array(Euler((0.3, 0.2, 0.5)).to_matrix().col[0])
    ui.call(bpy.ops.object.transform_apply)
    ui.look((0.8, 0, 0), 6, (70, 0, 10))
    ui.settings().operation = "REFLECT"
    yield from ui.push("SYMMETRY")
    close(ui.settings().reference.direction, normal, 1e-4)
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    count = len(points("Suzanne"))
    yield from ui.shot("guide-symmetry")
    yield from ui.push("any_axis.symmetrize")
    assert len(points("Suzanne")) == count
    ui.call(bpy.ops.object.mode_set, mode="OBJECT")
    ui.settings().live = True
    yield from ui.push("any_axis.reflect")
    assert len(points("Suzanne")) > count


def test_a_gltf_matrix_offers_its_axes_and_the_ghost_follows_the_space():
    before = yield from door()
    ui.settings().operation = "APPLY_MATRIX"
    yield from ui.find("matrix_paste", across=0.25)
    bpy.context.window_manager.clipboard = '{"matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0.5,0,1]}'
    yield from ui.press("LEFTMOUSE")
    yield from ui.shot("guide-conventions")
    yield from ui.push("matrix_conventions")
    ui.settings().apply_matrix.space = "LOCAL"
    yield from ui.shot("guide-local")
    wanted = before + 0.5 * np.array(TILT.col[2].xyz)
    close(ui.module("ui.viewport.ghost")._cache.ghost.center, wanted.mean(axis=0))
    yield from ui.scroll()
    yield from ui.push("any_axis.apply_matrix")
    close(points(), wanted)


def test_a_mirrored_glove_gets_the_other_name_and_a_mirrored_half_is_welded():
    yield from ui.start("options")
    props.select(props.box("glove.L", (0, 0, 0), (1, 1, 1), Matrix()))
    settings = ui.settings()
    settings.operation, settings.copies, settings.reference.source, settings.reference.axis = "REFLECT", 1, "WORLD", "X"
    yield from ui.push("flip_names", across=0.42)
    yield from ui.push("any_axis.reflect")
    close(points("glove.R"), points("glove.L") * (-1, 1, 1))
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    ui.call(bpy.ops.mesh.select_all, action="SELECT")
    settings.copies = 1
    yield from ui.push("weld", across=0.42)
    yield from ui.shot("guide-weld")
    yield from ui.push("any_axis.reflect")
    assert len(points("glove.R")) == 12
