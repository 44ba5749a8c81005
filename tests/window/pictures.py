"""Make the README's screenshot and the animation of the steps. Needs ImageMagick."""

import math
import subprocess

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector

DOCS = ui.SHOTS.parents[1] / "docs"


def crop(top, height, left):
    """ImageMagick's options for a part of the viewport that ends with the sidebar."""
    view = ui.region()
    down = ui.window().height - view.y - view.height + top
    return ["-crop", f"{view.width - left}x{height}+{view.x + left}+{down}", "+repage", "-strip"]


def door():
    bpy.context.preferences.system.viewport_aa = "8"
    yield from ui.start()
    yield from props.doorway()
    ui.look((1.35, 0.6, 0.75), 5.4, (62, 0, 28))
    yield from ui.push("click_pick", "LINE", across=0.25)
    for end in props.HINGE:
        yield from ui.click(ui.on_screen(end))
    ui.settings().rotate.angle = math.radians(-135)
    yield from ui.move(ui.free_spot())
    yield from ui.shot("door")
    subprocess.run(["convert", ui.SHOTS / "door.png", *crop(54, 680, 260), DOCS / "door.png"], check=True)


def steps():
    ui.module("ui.panels.reference_panel").ANY_AXIS_PT_reference.bl_options = {"DEFAULT_CLOSED"}
    yield from ui.start("steps")
    origin, direction = Vector((2, 1.2, 0.9)), Vector((0.6, -0.55, 0.6))
    place = Matrix.LocRotScale(origin, direction.to_track_quat("Z", "Y"), None)
    props.select(props.box("Flap", (0, -0.06, -0.5), (1, 0.06, 0.5), place))
    stored = ui.settings().reference
    stored.source, stored.typed_origin, stored.typed_direction = "TYPED", origin, direction
    ui.look((0.6, 0.5, 0.9), 6.5, (66, 0, 22))
    ui.area().spaces.active.show_gizmo = False
    ui.area().spaces.active.overlay.show_floor = False
    frames = []
    for index, ui.settings().playback in enumerate(np.linspace(0, 99.99, 7 * 7 + 1)):
        yield from ui.shot(f"step-{index:02}")
        frames += ["-delay", "70" if index % 7 == 0 else "8", ui.SHOTS / f"step-{index:02}.png"]
    small = ["-resize", "80%", "-fuzz", "3%", "+dither", "+remap", "-layers", "Optimize"]
    subprocess.run(["convert", *frames, *crop(54, 810, 290), *small, DOCS / "steps.gif"], check=True)


ui.run([door, steps])
