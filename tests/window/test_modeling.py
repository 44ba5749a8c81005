"""Live copies, projecting, cutting and pitching, each twice in a row on a tilted model."""

import math

import bmesh
import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import TILT, close, points
from test_handles import grab, release, take_tool
from test_mate import at, on_ring

X, Y, Z = (np.array(TILT.col[index].xyz) for index in range(3))


def square(name):
    """An object's points before the tilt."""
    return np.array([TILT.inverted() @ Vector(point) for point in points(name)])


def begin(center, distance, angles=(62, 0, 25)):
    ui.look(TILT @ Vector(center), distance, angles)
    yield from props.remember()
    yield from ui.move(ui.free_spot())


def button(operator, **given):
    """As a button of the sidebar calls it."""
    with ui.inside("UI"):
        operator("INVOKE_DEFAULT", True, **given)
    yield from ui.wait()


def edit_top(obj):
    props.select(obj)
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    bm = bmesh.from_edit_mesh(obj.data)
    for each in (*bm.faces, *bm.edges, *bm.verts):
        each.select = False
    for vert in bm.verts:
        vert.select = vert.co.z > 0.5
    bm.select_flush(True)
    bmesh.update_edit_mesh(obj.data)
    yield from ui.wait()


def shows(name, steps):
    own = np.array([vertex.co for vertex in bpy.data.objects[name].data.vertices])
    close(square(name), [step @ Vector(point) for step in steps for point in own], 1e-4)


def ring(count, degrees, rise=0.0):
    turns = (Matrix.Rotation(math.radians(degrees * k), 4, "Z") for k in range(count))
    return [Matrix.Translation((0, 0, rise * k)) @ turn for k, turn in enumerate(turns)]


def test_live_spokes_are_made_by_the_sidebar_and_changed_by_the_tool_twice():
    yield from ui.start()
    props.peg("Hub", 0, 0, 0.4, -0.3, 0)
    spokes = [props.box(name, (low, -0.2, 0), (low + 0.8, 0.2, 0.1)) for name, low in (("Inner", 1.4), ("Outer", 2.6))]
    yield from begin((0.6, 0, 0), 11, (35, 0, 10))
    settings = ui.settings()
    for spoke in spokes:
        props.select(spoke)
        settings.reference.source, settings.reference.typed_origin = "TYPED", TILT.translation
        settings.reference.typed_direction = Z
        settings.rotate.angle, settings.copies, settings.live = math.radians(40), 3, True
        yield from ui.shot("live-box")
        yield from button(bpy.ops.any_axis.rotate)
        shows(spoke.name, ring(4, 40))
        assert not settings.copies and not settings.live
    yield from take_tool()
    for spoke, x, degrees in zip(spokes, (1.7, 2.9), (25, 70)):
        yield from ui.click(at(TILT, x, 0.1, 0.1))
        assert bpy.context.view_layer.objects.active == spoke and not settings.reference.is_set
        yield from ui.shot("live-dial")
        yield from grab(on_ring(TILT.translation, -X))
        yield from ui.write(str(degrees))
        yield from release()
        shows(spoke.name, ring(4, degrees))
    yield from ui.adjust("5")
    shows("Outer", ring(6, 70))
    yield from ui.press("Z", ctrl=True)
    shows("Outer", ring(4, 40))


def test_a_live_row_is_made_by_the_tool_and_spaced_by_its_arrow_twice():
    yield from ui.start()
    posts = [props.box(name, (0, y, 0), (1, y + 0.8, 0.6)) for name, y in (("Near", 0), ("Far", 3))]
    yield from begin((2, 1.5, 0), 11, (50, 0, 10))
    yield from take_tool()
    for post, y in zip(posts, (0, 3)):
        props.select(post)
        yield from ui.click(at(TILT, 0.25, y, 0.6))
        way = np.array(ui.settings().reference.direction)
        ui.settings().copies, ui.settings().live = 2, True
        yield from grab(on_ring(TILT @ Vector((0.5, y, 0.6)), way, 1.25))
        yield from ui.write("1.5")
        yield from release()
        shows(post.name, [Matrix.Translation((1.5 * k * (way @ X), 0, 0)) for k in range(3)])
        yield from ui.click(at(TILT, 0.3 + 3 * (way @ X), y + 0.6, 0.6))  # The last copy, clear of the handles.
        yield from grab(on_ring(TILT.translation, way, 1.25))
        yield from ui.write("2")
        yield from release()
        shows(post.name, [Matrix.Translation((2 * k * (way @ X), 0, 0)) for k in range(3)])


def test_two_walls_go_up_to_a_roof():
    yield from ui.start()
    slope = TILT @ Matrix.Translation((0, 0, 2)) @ Matrix.Rotation(-math.atan(0.25), 4, "Y")
    props.box("Roof", (-0.5, 2.5, -0.1), (4.5, 5, 0), slope)
    walls = [props.box(name, (0, y, 0), (4, y + 0.2, 1.6)) for name, y in (("Front", -1.5), ("Back", 0.8))]
    yield from begin((2, 1.5, 1.3), 12)
    for wall, y in zip(walls[::-1], (0.8, -1.5)):
        wanted = square(wall.name)
        wanted[:, 2] = np.where(wanted[:, 2] > 0.5, 2 + wanted[:, 0] / 4, 0)
        yield from edit_top(wall)
        yield from ui.search("project onto plane")
        yield from ui.click(at(slope, 1.2, 4.2, 0))
        yield from ui.move(at(TILT, 4, y, 0.5))
        yield from ui.shot("project-along")
        yield from ui.press("LEFTMOUSE")
        close(square(wall.name), wanted, 1e-4)
        ui.call(bpy.ops.object.mode_set, mode="OBJECT")


def test_two_shadows_are_cast_from_a_lamp_and_then_a_part_is_flattened():
    yield from ui.start("steps")
    props.box("Ground", (-5, -4, -0.2), (5, 4, 0))
    eye = np.array([0, 1, 4.0])
    props.add("Lamp", bpy.data.lights.new("Lamp", "POINT"), TILT @ Matrix.Translation(eye))
    parts = [props.box(name, (x, 0, 1), (x + 0.6, 0.6, 1.6)) for name, x in (("Left", -1.5), ("Right", 1), ("Flat", 3))]
    yield from begin((0, 0, 1.5), 16)
    for part in parts[:2]:
        rays = square(part.name) - eye
        props.select(part)
        yield from ui.search("project onto plane")
        yield from ui.click(at(TILT, -2, -3, 0))
        yield from ui.click(at(TILT, *eye))
        close(square(part.name), eye - rays * eye[2] / rays[:, 2:], 1e-4)
    props.select(parts[2])
    ui.settings().playback = 45
    yield from ui.shot("project-steps")
    wanted = square("Flat") * (1, 1, 0)
    yield from ui.search("flatten onto plane")
    yield from ui.press("RET")
    close(square("Flat"), wanted, 1e-4)
    assert bpy.context.window_manager.operators[-1].name == "Project onto Plane"


def test_a_drilled_plate_is_cut_twice():
    yield from ui.start()
    for name, x in (("Near", 2), ("Far", 4)):
        props.box(name, (x - 0.3, 3, 0), (x, 4.5, 1.5))
    props.select(props.plate("Plate", (0, 0, 0), (6, 2, 0.5), [(2, 1, 0.3), (5, 1, 0.3)]))
    yield from begin((3, 2, 0.5), 12, (62, 0, 45))
    for x in (2, 4):
        yield from ui.search("cut at plane")
        yield from ui.click(at(TILT, x, 4.1, 1.1))
    yield from ui.shot("cut")
    lengths = [square(obj.name)[:, 0] for obj in bpy.data.objects if "Plate" in obj.name]
    close(sorted((each.min(), each.max()) for each in lengths), [(0, 2), (2, 4), (4, 6)], 1e-4)
    yield from ui.press("Z", ctrl=True)
    assert sum("Plate" in obj.name for obj in bpy.data.objects) == 2


def test_two_roofs_are_pitched_by_an_angle_and_a_third_by_its_handle():
    yield from ui.start()
    lefts = {"First": -4, "Second": 0, "Third": 4}
    houses = [props.box(name, (x, 0, 0), (x + 3, 2, 1.5)) for name, x in lefts.items()]
    yield from begin((2.5, 1, 1), 16, (60, 0, 5))
    for house, eave, text, degrees in zip(houses, (0, 2, 0), ("30deg", "20", "10"), (30, 20, 10)):
        wanted, x = square(house.name), lefts[house.name]
        wanted[:, 2] += np.where(wanted[:, 2] > 1, np.abs(wanted[:, 1] - eave) * math.tan(math.radians(degrees)), 0)
        yield from edit_top(house)
        if house.name == "Third":
            ui.settings().show_shear = True
            yield from take_tool()
            yield from ui.click(at(TILT, x + 0.8, eave, 1.5))
            yield from ui.shot("pitch-handle")
            up = Vector((0, 0, 1) - X * X[2]).normalized()
            yield from grab(on_ring(TILT @ Vector((x + 1.5, eave, 1.5)), up, 1.4))
            yield from ui.write(text)
            yield from release()
        else:
            yield from ui.search("shear about point")
            yield from ui.click(at(TILT, x + 0.8, eave, 1.5))
            yield from ui.write(text)
            yield from ui.press("RET")
        close(square(house.name), wanted, 1e-4)
        ui.call(bpy.ops.object.mode_set, mode="OBJECT")


def test_two_imports_are_straightened_where_they_stand():
    yield from ui.start("place")
    parts = [props.box(name, (x, 0, 0), (x + 2, 2, 1)) for name, x in (("First", -3), ("Second", 1))]
    yield from begin((0, 1, 0.5), 12)
    ui.settings().align.in_place = True
    for part, x in zip(parts, (-3, 1)):
        props.select(part)
        yield from ui.search("click to pick")
        yield from ui.click(at(TILT, x + 0.5, 0.6, 1))
        yield from button(bpy.ops.any_axis.align, target_origin=(0, 0, 0), target_direction=(0, 0, 1))
        top = points(part.name)[[vertex.co.z > 0.5 for vertex in part.data.vertices]]
        close(top.mean(axis=0), TILT @ Vector((x + 1, 1, 1)), 1e-4)
        assert np.ptp(top[:, 2]) < 1e-5
    yield from ui.shot("in-place")
