"""docs/projects/lecture.md, from the default scene to the handout and the rendered frames."""

import math
import subprocess
import tempfile
from pathlib import Path

import bpy
import driver as ui
import numpy as np
import studio
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from props import close, points
from test_steps import tab_through, type_two_points, until_it_rests

CORNER, ANSWER = (1, -1, 1), (2, -1, 0)


def save_as_latex(folder):
    """The menu is above Animate Steps. The file browser opens in this window, where events can reach it."""
    bpy.context.preferences.view.filebrowser_display_type = "SCREEN"
    yield from ui.find("animate_steps")
    yield from ui.click((ui.mouse[0], ui.mouse[1] + 16))
    yield from ui.press("THREE")
    yield from ui.pause(1)
    (browser,) = (area for area in ui.window().screen.areas if area.type == "FILE_BROWSER")
    browser.spaces.active.params.directory = bytes(folder)
    yield from ui.move((800, 300))
    yield from ui.press("RET")
    yield from ui.pause(1)


def render(folder, percentage=20):
    """Blender's own settings are set directly, and one frame is rendered for each step."""
    scene = ui.window().scene
    bpy.context.preferences.view.render_display_type = "NONE"
    scene.frame_end, scene.frame_step = 169, 24
    scene.display.render_aa = "FXAA"
    settings = scene.render
    settings.engine = "BLENDER_WORKBENCH"
    settings.resolution_percentage = percentage
    settings.filepath = f"{folder}/"
    for prop in settings.bl_rna.properties:
        if prop.identifier.startswith("use_stamp"):
            setattr(settings, prop.identifier, prop.identifier in ("use_stamp", "use_stamp_marker"))
    yield from ui.move(ui.free_spot())
    yield from ui.press("F12", ctrl=True)
    while bpy.app.is_job_running("RENDER"):
        yield


def color_at(path, point):
    scene, image = ui.window().scene, bpy.data.images.load(str(path))
    x, y, _ = world_to_camera_view(scene, scene.camera, Vector(point))
    return np.reshape(image.pixels[:], (image.size[1], image.size[0], 4))[
        int(y * image.size[1]), int(x * image.size[0])
    ]


def test_project_lecture():
    yield from ui.start("steps", empty=False)
    yield from type_two_points("1", "0", "0", "2", "1", "1")
    yield from ui.find("angle")
    yield from tab_through("60")
    yield from ui.scroll(14)
    yield from ui.push("pick_point", across=0.82)
    row = ui.mouse[1]
    yield from ui.click(ui.on_screen(CORNER))
    close(ui.settings().steps.point, CORNER)
    bar = ui.region("UI")
    yield from ui.move((bar.x + 0.24 * bar.width, row - 24))
    for count in (1, 2):
        yield from ui.press("LEFTMOUSE")
        yield from until_it_rests()
        close(ui.settings().playback, 100 * count / 7, 1e-4)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from save_as_latex(folder)
        handout = (folder / "solution.tex").read_text(encoding="utf-8")
        assert handout.startswith(r"\documentclass") and "P' = (2, -1, 0)" in handout

        corner = np.linalg.norm(points("Cube") - CORNER, axis=1).argmin()
        yield from ui.push("add_step_props", across=0.25)
        yield from ui.click((bar.x + 0.65 * bar.width, ui.mouse[1]))
        assert len(ui.window().scene.timeline_markers) == 7
        yield from ui.shot("lecture-animated")
        yield from render(folder)
        assert len(list(folder.glob("*.png"))) == 8
        for frame, place in (("0001", CORNER), ("0169", ANSWER)):
            red, green, blue, _ = color_at(folder / f"{frame}.png", place)
            assert min(red, blue) > 1.5 * green, "The point's ball is not there"
    ui.window().scene.frame_set(169)
    close(points("Cube")[corner], ANSWER)


def posed(point):
    stored = ui.settings().reference
    stored.source, stored.typed_origin, stored.typed_through = "TWO_POINTS", (1, 0, 0), (2, 1, 1)
    ui.settings().rotate.angle = math.radians(60)
    ui.settings().steps.point = point
    bpy.context.preferences.system.viewport_aa = "8"
    viewport = ui.area().spaces.active
    viewport.overlay.show_cursor = viewport.overlay.show_text = viewport.show_gizmo_navigate = False
    yield from ui.scroll(14)
    yield from ui.move(ui.free_spot())


def pictures():
    yield from stills()
    yield from film_of_the_steps()


def stills():
    yield from ui.start("steps", empty=False)
    ui.look((0.4, 0.6, 0.5), 9, (72, 0, 62))
    yield from posed(CORNER)
    ui.settings().playback = 200 / 7
    yield from ui.shot("lecture-steps")
    options = [*studio.crop(810), "-resize", "80%"]
    subprocess.run(
        ["convert", ui.SHOTS / "lecture-steps.png", *options, studio.DOCS / "projects/lecture-steps.png"], check=True
    )
    ui.call(bpy.ops.any_axis.add_step_props)
    ui.call(bpy.ops.any_axis.animate_steps)
    with tempfile.TemporaryDirectory() as folder:
        yield from render(folder, 35)
        subprocess.run(
            ["convert", f"{folder}/0073.png", "-strip", studio.DOCS / "projects/lecture-render.png"], check=True
        )


def film_of_the_steps():
    yield from ui.start("steps")
    ui.call(bpy.ops.mesh.primitive_cube_add, size=0.4, location=(2.2, 0.2, -0.2))
    ui.look((1.1, 0.5, 0.3), 6, (70, 0, 50))
    yield from posed((2, 0, 0))
    film = studio.Film("steps")
    for index, ui.settings().playback in enumerate(np.linspace(0, 100, 7 * 5 + 1)):
        yield from film.frame(130 if index % 5 == 0 else 10, pointed=False)
    film.save(810)
