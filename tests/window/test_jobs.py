"""Whole Animation, Set Origin, Bake Transform and Align Surfaces, from the menus and the panels."""

import bpy
import driver as ui
import numpy as np
import props
import workloads
from mathutils import Matrix, Vector
from props import HINGE, TILT, close, points, swung
from test_handles import MIDDLE, ON_HINGE, UP, door
from test_mouse import ready


def at_frame(frame, name="Door"):
    ui.window().scene.frame_set(frame)
    found = points(name)
    ui.window().scene.frame_set(1)
    return found


def test_the_animation_option_shows_with_keys_and_the_ghost_shows_the_path():
    yield from ui.start("options")
    props.select(car := props.box("Car", (-0.4, -0.2, 0), (0.4, 0.2, 0.3), Matrix()))
    for frame, place, turn in ((1, (1, 0, 0), 0), (12, (2.5, 0.3, 0), 0.6), (24, (3, 2, 0.5), 1.4)):
        car.location, car.rotation_euler.z = place, turn
        car.keyframe_insert("location", frame=frame)
        car.keyframe_insert("rotation_euler", frame=frame)
    before = at_frame(17, "Car")
    ui.settings().reference.source = "WORLD"
    ui.look((1.6, 1.4, 0), 8, (45, 0, 10))
    yield from props.remember()
    yield from ui.find("animation")
    ui.settings().animation = "WHOLE"
    yield from ui.shot("whole-animation")
    assert ui.module("ui.viewport.ghost")._cache.ghost.count > 60
    yield from ui.push("any_axis.rotate")
    close(at_frame(17, "Car"), swung(before, 90, (Vector(), Vector((0, 0, 1)))))
    yield from ui.move(ui.free_spot())
    yield from ui.press("Z", ctrl=True)
    close(at_frame(17, "Car"), before, 0)


def test_set_origin_and_bake_transform_from_the_search():
    before = yield from door()
    ui.settings().show_preview = False
    yield from ui.search("set origin to axis")
    yield from ui.click(ui.on_screen(ON_HINGE))
    world = bpy.data.objects["Door"].matrix_world
    close([world.translation, world.col[2].xyz], [MIDDLE, UP])
    yield from ui.shot("set-origin")
    yield from ui.search("bake transform")
    close(bpy.data.objects["Door"].matrix_world, np.eye(4))
    close(points(), before)
    for _ in range(2):
        yield from ui.press("Z", ctrl=True)
    close(bpy.data.objects["Door"].matrix_world, TILT)


def test_affect_only_origins_is_honored():
    before = yield from ready()
    ui.window().scene.tool_settings.use_transform_data_origin = True
    yield from ui.push("any_axis.rotate")
    close(points(), before)
    close(bpy.data.objects["Door"].location, swung([TILT.translation], 90, HINGE)[0])


def test_surfaces_are_fitted_and_their_distances_show_until_the_part_moves():
    yield from ui.start("scans")
    with ui.inside():
        part, _ = workloads.scans(20_000)
    ui.look((0.6, 0, 0), 5.5)
    ui.area().spaces.active.overlay.show_outline_selected = False
    yield from ui.scroll()
    yield from ui.push("any_axis.align_surfaces")
    close(part.matrix_world, np.eye(4), 0.003)
    props.select(bpy.data.objects["Target"])
    yield from ui.scroll()
    yield from ui.push("matrix_copy", "of_fit")
    assert bpy.context.window_manager.clipboard.startswith("Matrix(")

    def blue(pixels):
        return (np.abs(pixels - (0.15, 0.35, 1.0)).max(axis=2) < 0.1).sum()

    assert blue((yield from ui.shot("surfaces"))) > 3000
    part.location.x += 0.1
    assert blue((yield from ui.shot("surfaces-moved"))) < 300


def test_every_panel_and_a_doubt_draw():
    every = [name.removeprefix("ANY_AXIS_PT_") for name in dir(bpy.types) if name.startswith("ANY_AXIS_PT_")]
    yield from ui.start(*set(every) - {"steps"})
    yield from props.doorway()
    props.type_hinge()
    bpy.context.window_manager.clipboard = "0 -1 0 1 0 0 0 0 1"
    ui.call(bpy.ops.any_axis.matrix_paste)
    yield from ui.shot("panels-doubt")
    yield from ui.push("matrix_settle", "other=True")
    close(ui.settings().apply_matrix.matrix[0], (0, 1, 0, 0))
    ui.settings().operation = "ROTATE"
    for count in range(3):
        yield from ui.shot(f"panels-{count}")
        yield from ui.scroll(18)
