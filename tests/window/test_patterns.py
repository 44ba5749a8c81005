"""Copy to Like Holes, stamping, a count after the move, and Arrange."""

import bpy
import driver as ui
import numpy as np
import parts
import props
from mathutils import Matrix, Vector
from props import TILT, close
from test_handles import gesture, grab, release
from test_mate import OVER, at, lying, on_ring, rim, workbench

HOLES = parts.ring(0, 0, 1.5, 6)


def flange():
    yield from ui.start()
    props.add("Flange", parts.prism(parts.ring(0, 0, 2.1, 48), -0.3, 0, [(0, 0, 0.8), *((*at, 0.22) for at in HOLES)]))
    bolt = props.add("Bolt", parts.bolt(0.2, 0.6), lying(-2.8, -1, 0.8, 0.2, 0, 0) @ OVER)
    yield from workbench(view=((-0.3, 0, 0.3), 8.5, (42, 0, 8)))
    yield from ui.click(at(bolt.matrix_world, 0, -0.34 * np.sign(bolt.matrix_world.col[1].y), 0))
    return bolt


def bolted():
    """The numbers of the holes that have a bolt, upright and seated."""
    places = [TILT.inverted() @ obj.matrix_world for obj in bpy.data.objects if obj.name.startswith("Bolt")]
    seated = [place.translation for place in places if place.col[2].z > 0.99999]
    return [row for row, hole in enumerate(HOLES) for each in seated if (each - Vector((*hole, 0))).length < 1e-4]


def test_a_flange_is_bolted_in_two_clicks_and_one_leaves_a_hole_out():
    yield from flange()
    yield from ui.click(rim(TILT, *HOLES[0], 0, 0.22))
    yield from ui.press("L")
    yield from ui.press("RET")
    yield from ui.click(at(TILT, *HOLES[2], 0))
    assert gesture().header.startswith("4 of 5"), gesture().header
    yield from ui.shot("like-holes")
    yield from ui.press("RET")
    assert bolted() == [0, 1, 3, 4, 5]
    yield from ui.press("Z", ctrl=True)
    assert bolted() == [0]
    ui.settings().reference.clear()
    yield from ui.search("copy to like holes")
    yield from ui.click(rim(TILT, *HOLES[0], 0, 0.22))
    yield from ui.press("RET")
    assert bolted() == [0, 1, 2, 3, 4, 5]


def test_a_flange_is_bolted_after_a_shaft_was_mated_into_a_hole():
    yield from ui.start()
    props.add("Flange", parts.prism(parts.ring(0, 0, 2.1, 48), -0.8, 0, [(*at, 0.4) for at in HOLES]))
    props.peg("Dowel", 0, 0, 0.39, -0.7, 0.7, place := lying(-3, -1, 0.8, 0.2, 0, 0))
    yield from workbench(view=((-0.6, 0, 0.3), 8, (42, 0, 8)))
    yield from ui.click(at(place, 0.1, -0.377, 0.2))
    yield from ui.click(rim(TILT, *HOLES[0], 0, 0.4))
    for key in ("L", "RET", "RET"):
        yield from ui.press(key)
    dowels = [(TILT.inverted() @ obj.matrix_world).translation for obj in bpy.data.objects if "Dowel" in obj.name]
    close(sorted(np.round(dowels, 4).tolist()), sorted(np.round([(*at, 0) for at in HOLES], 4).tolist()), 1e-3)


def test_each_click_stamps_a_copy():
    bolt = yield from flange()
    before = bolt.matrix_world.copy()
    yield from ui.press("D", shift=True)
    for row in (1, 3, 4):
        yield from ui.click(rim(TILT, *HOLES[row], 0, 0.22))
    yield from ui.press("RET")
    assert bolted() == [1, 3, 4] and bolt.matrix_world == before
    assert {obj.display_type for obj in bpy.data.objects} == {"TEXTURED"}
    yield from ui.press("Z", ctrl=True)
    assert bolted() == [1, 3]


def windows(name):
    return sorted((TILT.inverted() @ obj.matrix_world).translation.x for obj in bpy.data.objects if name in obj.name)


def test_five_windows_go_between_two_corners_and_are_arranged_twice():
    yield from ui.start()
    props.plate("Wall", (-3, 0, -1), (3, 0.2, 1))
    yield from workbench("tool", ((0, 0, 0), 10, (75, 0, 15)))
    yield from row_of_windows("Window", -0.4, 0.4)
    yield from row_of_windows("Transom", 0.5, 0.8)
    close(windows("Window"), np.linspace(0, 5.4, 5))


def row_of_windows(name, low, high):
    props.select(props.plate(name, (-3, -0.1, low), (-2.4, 0, high)))
    ui.settings().reference.source = "TYPED"
    ui.settings().reference.typed_origin = corner = TILT @ Vector((-2.4, 0, low))
    ui.settings().reference.typed_direction = TILT.col[0].xyz
    ui.window().scene.tool_settings.use_snap = True
    yield from ui.wait()
    yield from grab(on_ring(corner, TILT.col[0].xyz, 1.25))
    yield from ui.move(at(TILT, 3, 0, -1))
    yield from ui.write("x4f")
    yield from ui.shot("count")
    yield from release()
    close(windows(name), np.linspace(0, 5.4, 5))
    bpy.data.objects[f"{name}.001"].matrix_world @= Matrix.Translation((0.3, 0, 0))
    props.select(*(obj for obj in bpy.data.objects if name in obj.name))
    yield from ui.search("any axis arrange")
    yield from ui.press("RET")
    yield from ui.press("G")
    yield from ui.shot("arrange")
    yield from ui.press("RET")
    close(windows(name), np.linspace(0, 5.4, 5))
