"""Find Interference: its list, its marks and its frames."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix


def is_marked(pixels, point):
    x, y = np.rint(ui.on_screen(point)).astype(int)
    red, green, blue = pixels[y, x, :3].astype(float)
    return red > 2 * green and red > 2 * blue


def rows():
    with ui.inside():
        return ui.module("scene.contact.findings").current(bpy.context).rows


def table():
    yield from ui.start()
    props.plate("Table", (-3, -2, -0.5), (3, 2, 0), place=Matrix())
    props.plate("Vase", (-2, 0, -0.3), (-1, 1, 1.5), place=Matrix())
    ui.look((1.5, 0, 0), 13)
    return props.plate("Cup", (1, -1, -0.1), (1.5, -0.5, 0.6), place=Matrix())


def test_interference_is_listed_marked_and_framed():
    cup = yield from table()
    yield from ui.search("find interference")
    vase_spot, cup_spot = (row.point for row in rows())
    pixels = yield from ui.shot("interference-list")
    assert is_marked(pixels, vase_spot) and is_marked(pixels, cup_spot)
    yield from ui.push("view_interference", "index=1", across=0.3)
    view = ui.region().data
    assert (np.abs(np.subtract(view.view_location, (1.25, -0.75, -0.05))) <= (0.25, 0.25, 0.05)).all()
    assert view.view_distance < 4
    assert is_marked((yield from ui.shot("interference-framed")), cup_spot)
    cup.location.z = 0.1
    assert not is_marked((yield from ui.shot("interference-mended")), cup_spot)
    yield from ui.push("find_interference", across=0.3)
    assert [row.names for row in rows()] == ['"Table" and "Vase"']
    ui.look((1.5, 0, 0), 13)
    yield from ui.push("clear_interference", across=0.8)
    assert not is_marked((yield from ui.shot("interference-cleared")), vase_spot)


def test_interference_on_other_frames():
    cup = yield from table()
    bpy.data.objects["Vase"].location.z = 0.3
    for frame, height in ((1, 1), (9, 0.2), (10, 0.05), (12, 0)):
        cup.location.z = height
        cup.keyframe_insert("location", frame=frame)
    scene = ui.window().scene
    scene.frame_end = 12
    yield from ui.search("find interference on all frames")
    assert scene.frame_current == 1 and [row.first_frame for row in rows()] == [10]
    yield from ui.push("view_interference", across=0.3)
    assert scene.frame_current == 12
    assert is_marked((yield from ui.shot("interference-frames")), rows()[0].point)
