"""A textbook's problem, by mouse and keys: turn P = (2, 0, 0) by 60° about the line through (1, 0, 0) and (2, 1, 1)."""

import math

import bpy
import driver as ui
import numpy as np
from props import close, points
from test_overlay import marked, plain

ROOT3, ROOT6 = math.sqrt(3), math.sqrt(6)
AFTER_EACH_STEP = [
    (1, 0, 0),
    (1, 0, 0),
    (ROOT6 / 3, 0, ROOT3 / 3),
    (ROOT6 / 6, math.sqrt(2) / 2, ROOT3 / 3),
    (2 / 3, math.sqrt(2) / 2, math.sqrt(2) / 6),
    (2 / 3, 2 / 3, -1 / 3),
    (5 / 3, 2 / 3, -1 / 3),
]


def tab_through(*texts):
    """Type into the field under the mouse, and into those after it."""
    yield from ui.press("LEFTMOUSE", ctrl=True)
    for count, text in enumerate(texts, 1):
        yield from ui.write(text)
        yield from ui.press("RET" if count == len(texts) else "TAB")


def type_two_points(*coordinates):
    yield from ui.push("source")
    yield from ui.press("FIVE")
    yield from ui.find("typed_origin[0]", across=0.25)
    yield from tab_through(*coordinates)


def until_it_rests():
    while ui.module("operators.steps").is_playing():
        yield


def corner_at_p():
    ui.call(bpy.ops.mesh.primitive_cube_add, size=0.4, location=(2.2, 0.2, -0.2))
    ui.look((1.1, 0.5, 0.3), 6, (70, 0, 50))


def test_lesson_solves_a_textbooks_problem():
    yield from ui.start("steps")
    corner_at_p()
    yield from type_two_points("1", "0", "0", "2", "1", "1")
    yield from ui.fill("angle", "60")
    yield from ui.push("pick_point", across=0.82)
    yield from ui.click(ui.on_screen((2, 0, 0)))
    close(ui.settings().steps.point, (2, 0, 0))
    yield from ui.shot("lesson-0")

    background = yield from plain()
    yield from ui.scroll(14)
    yield from ui.find("play_steps", "NEXT", across=0.24)
    for count, place in enumerate(AFTER_EACH_STEP, 1):
        yield from ui.press("LEFTMOUSE")
        yield from until_it_rests()
        close(ui.settings().playback, 100 * count / 7, 1e-4)
        assert marked((yield from ui.shot(f"lesson-{count}")), background, place)

    yield from ui.move(ui.free_spot())
    yield from ui.search("copy worked solution")
    assert "P' = (5/3, 2/3, -1/3)" in bpy.context.window_manager.clipboard
    corner = np.linalg.norm(points("Cube") - (2, 0, 0), axis=1).argmin()
    yield from ui.search("animate steps")
    ui.window().scene.frame_set(1 + 7 * 24)
    close(points("Cube")[corner], AFTER_EACH_STEP[-1])
    yield from ui.shot("lesson-animated")


def test_lesson_plays_pauses_and_yields_to_the_slider():
    yield from ui.start("steps")
    corner_at_p()
    settings, steps = ui.settings(), ui.module("operators.steps")
    settings.reference.source, settings.operation = "EQUATION", "REFLECT"
    settings.reference.typed_equation = (2, -1, 3, -2)
    yield from ui.push("play_steps", "PLAY", across=0.17)
    yield from ui.pause(2)
    yield from ui.press("LEFTMOUSE")
    paused = settings.playback
    yield from ui.shot("lesson-paused")
    assert 0 < paused == settings.playback < 100 and not steps.is_playing()
    yield from ui.press("LEFTMOUSE")
    assert steps.is_playing()
    settings.playback = 90
    yield from ui.pause(0.3)
    assert settings.playback == 90 and not steps.is_playing()
    yield from ui.press("LEFTMOUSE")
    yield from until_it_rests()
    assert settings.playback == 100


def test_lesson_explains_a_rotation_that_was_done_from_the_search():
    yield from ui.start("steps", empty=False)
    before = points("Cube")
    yield from ui.search("rotate about axis")
    for corner in ((1, -1, 1), (1, 1, -1)):
        yield from ui.click(ui.on_screen(corner))
    yield from ui.write("60")
    yield from ui.press("RET")
    yield from ui.shot("lesson-afterwards")
    with ui.inside():
        taught = ui.module("scene.settings.lesson").current(bpy.context).transform
    close(taught.apply(before), points("Cube"))
    close(taught.steps[0].matrix[:3, 3], (-1, 1, -1))
