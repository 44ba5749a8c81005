"""What the manual's pictures share: a tidy viewport in millimeters, stills and films. Needs ImageMagick."""

import subprocess

import bpy
import driver as ui
import numpy as np
import parts
import props
from mathutils import Matrix, Vector

DOCS = ui.SHOTS.parents[1] / "docs"
MM = 0.001
UPRIGHT = Matrix.Rotation(np.pi / 2, 4, "X")


def start(*opened, sidebar=False):
    yield from ui.start(*opened)
    bpy.context.preferences.system.viewport_aa = "8"
    bpy.context.preferences.system.use_overlay_smooth_wire = True
    ui.window().scene.unit_settings.length_unit = "MILLIMETERS"
    viewport = ui.area().spaces.active
    viewport.show_region_ui, viewport.clip_end, viewport.overlay.grid_scale = sidebar, 50, 0.01
    overlay = viewport.overlay
    overlay.show_cursor = overlay.show_axis_x = overlay.show_axis_y = overlay.show_text = False
    overlay.show_relationship_lines = viewport.show_gizmo_navigate = False
    viewport.shading.show_cavity, viewport.shading.cavity_type = True, "SCREEN"


def shift(*millimeters):
    return Matrix.Translation(Vector(millimeters) * MM)


def part(name, place):
    return props.add(name.title(), parts.machined(name), place)


def on(obj, *millimeters):
    """Where a point of a part is on the screen."""
    return ui.on_screen(obj.matrix_world @ (Vector(millimeters) * MM))


def look(center, distance, angles):
    ui.look(Vector(center) * MM, distance * MM, angles)
    yield from props.remember()


def crop(height, left=290):
    """ImageMagick's options for the middle of the viewport; or with the sidebar, for its top."""
    view = ui.region()
    if ui.area().spaces.active.show_region_ui:
        top = ui.window().height - view.y - view.height + 52
        return ["-crop", f"{view.width - left}x{height}+{view.x + left}+{top}", "+repage", "-strip"]
    top = ui.window().height - view.y - (view.height + height) // 2
    return ["-crop", f"960x{height}+{view.x + view.width // 2 - 480}+{top}", "+repage", "-strip"]


def pointer():
    """A virtual screen shows no mouse, so one is painted in."""
    x, y = ui.mouse[0], ui.window().height - ui.mouse[1]
    arrow = f"polygon {x},{y} {x},{y + 24} {x + 6},{y + 18} {x + 17},{y + 17}"
    return ["-fill", "white", "-stroke", "black", "-draw", arrow]


def still(name, height=560, pointed=False, left=290):
    yield from ui.pause(0.5)
    yield from ui.shot(name)
    options = [*pointer() * pointed, *crop(height, left), "-resize", "80%"]
    subprocess.run(["convert", ui.SHOTS / f"{name}.png", *options, DOCS / f"{name}.png"], check=True)


class Film:
    def __init__(self, name):
        self.name, self.frames = name, []

    def frame(self, delay, pointed=True):
        name = f"{self.name}-{len(self.frames):03}"
        yield from ui.shot(name)
        self.frames.append(["-delay", str(delay), "(", ui.SHOTS / f"{name}.png", *pointer() * pointed, ")"])

    def point(self, place):
        start = np.array(ui.mouse)
        for share in (0.4, 0.8, 1):
            yield from ui.move(start + share * (place - start), steps=1)
            yield from self.frame(10 if share < 1 else 80)

    def click(self, place):
        yield from self.point(place)
        yield from ui.press("LEFTMOUSE")

    def save(self, height=560):
        options = [*crop(height), "-resize", "80%", "+dither", "+remap", "-layers", "Optimize"]
        frames = [word for frame in self.frames for word in frame]
        subprocess.run(["convert", *frames, *options, DOCS / f"{self.name}.gif"], check=True)
