"""The Measure tool: read a value by clicks, and type another."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import TILT, close, points
from test_handles import gesture
from test_mate import at, lying, rim, workbench


def typed(text):
    yield from ui.write(text)
    yield from ui.press("RET")


def test_the_distance_of_two_holes_in_two_clicks():
    yield from ui.start()
    props.plate("Base", (-1.6, -1.2, -0.3), (1.6, 1.2, 0), [(x, y, 0.2) for x in (-0.8, 0.8) for y in (-0.6, 0.6)])
    yield from workbench("measure_tool", ((1, 0.6, 0.2), 6, (42, 0, 8)))
    yield from ui.move(rim(TILT, -0.8, 0.6, 0))
    yield from ui.shot("measure-hover")
    for y, text in ((0.6, "1.6 m"), (-0.6, "2 m")):
        yield from ui.click(rim(TILT, -0.8, 0.6, 0))
        yield from ui.click(rim(TILT, 0.8, y, 0))
        yield from ui.press("C", ctrl=True)
        assert bpy.context.window_manager.clipboard == text
    yield from ui.move(ui.free_spot())
    yield from ui.shot("measure-holes")
    yield from ui.press("ESC")
    assert gesture() is None


def test_a_hole_gets_its_diameter_and_the_part_stays_on_the_floor():
    yield from ui.start()
    part = props.plate("Part", (-1, -1, 0), (1, 1, 0.5), [(0.2, 0, 0.3)], lying(0.5, 0, 0, 0, 0, 0.3))
    yield from workbench("measure_tool")
    for text, factor in (("90cm", 1.5), ("0.75", 1.25)):
        yield from ui.click(rim(part.matrix_world, 0.2, 0, 0.5, 0.3))
        yield from typed(text)
        close([*part.scale, points("Part")[:, 2].min()], [factor] * 3 + [0])


def test_two_faces_come_as_far_apart_as_is_typed():
    yield from ui.start()
    props.plate("Low", (-2, -1, -0.3), (0, 1, 0))
    part = props.plate("High", (0.5, -1, 0), (2, 1, 0.5))
    yield from workbench("measure_tool")
    for text, height in (("120cm", 0.7), ("0.25", -0.25)):
        yield from ui.click(at(part.matrix_world, 1.5, 0.4, 0.5))
        yield from ui.click(at(TILT, -1.4, 0.3, 0))
        yield from typed(text)
        close(part.matrix_world, TILT @ Matrix.Translation((0, 0, height)))


def test_a_lid_opens_as_far_as_is_typed():
    yield from ui.start()
    props.plate("Chest", (-1, -1.4, -0.8), (1, 0, 0))
    lid = props.plate("Lid", (-1, -1.4, 0), (1, 0, 0.1), place=TILT @ Matrix.Rotation(-1.9, 4, "X"))
    yield from workbench("measure_tool", ((1, 0, 0.4), 7, (66, 0, 40)))
    for degrees, height, view in ((30, 0, (66, 0, 50)), (70, 0.1, (50, 0, 100))):
        ui.look((1, 0, 0.4), 7, view)
        yield from ui.wait()
        yield from ui.click(at(lid.matrix_world, 0.4, -0.9, height))
        yield from ui.click(at(TILT, 0.8, -1.2, 0))
        yield from ui.shot(f"measure-lid-{degrees}")
        yield from typed(str(degrees))
        close(lid.matrix_world, TILT @ Matrix.Rotation(-np.radians(degrees), 4, "X"))


def test_an_edge_gets_one_length_after_another_in_edit_mode():
    yield from ui.start()
    props.select(part := props.box("Part", (-1, -0.5, 0), (1, 0.5, 0.5)))
    for each in (*part.data.vertices, *part.data.edges, *part.data.polygons):
        each.select = set(getattr(each, "vertices", [each.index])) <= {1, 5}
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    yield from workbench("measure_tool")
    yield from ui.click(at(TILT, 0.4, 0.5, 0.5))
    yield from typed("3")
    assert "Select all of it" in gesture().header
    yield from ui.press("ESC")
    for length in (3, 2.5):
        yield from ui.click(at(TILT, 0.4, -0.5, 0.5))
        yield from typed(str(length))
        close(points("Part")[[1, 5]], [TILT @ Vector((side * length / 2, -0.5, 0.5)) for side in (-1, 1)])
