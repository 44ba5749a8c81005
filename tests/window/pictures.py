"""Make the manual's pictures and the animation of the steps. Needs ImageMagick."""

import subprocess

import bpy
import driver as ui
import numpy as np
import props
import test_guide
import test_handles
from mathutils import Matrix, Vector

DOCS = ui.SHOTS.parents[1] / "docs"


def crop(top, height, left):
    """ImageMagick's options for a part of the viewport that ends with the sidebar."""
    view = ui.region()
    down = ui.window().height - view.y - view.height + top
    return ["-crop", f"{view.width - left}x{height}+{view.x + left}+{down}", "+repage", "-strip"]


def from_tests():
    """The cases that do the guide's tasks take these on their way."""
    bpy.context.preferences.system.viewport_aa = "8"
    for case, shot, name, left in (
        (test_handles.test_a_door_swings_in_one_click_and_one_drag, "handle-drag", "door", 0),
        (test_handles.test_features_light_up_and_a_click_on_nothing_says_so, "hover-wall", "feature", 260),
        (test_guide.test_bolt_circle_from_three_clicks, "guide-bolts", "bolts", 260),
        (test_guide.test_find_the_mirror_plane_symmetrize_and_keep_it_live, "guide-symmetry", "symmetry", 260),
        (test_guide.test_align_by_pairs_of_points, "guide-pairs", "pairs", 260),
    ):
        yield from case()
        options = [*crop(26, 700, left), "-resize", "80%"]
        subprocess.run(["convert", ui.SHOTS / f"{shot}.png", *options, DOCS / f"{name}.png"], check=True)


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


ui.run([from_tests, steps])
