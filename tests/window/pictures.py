"""Make the manual's pictures and animations. Needs ImageMagick."""

import subprocess

import bpy
import driver as ui
import numpy as np
import props
import test_guide
import test_handles
import test_jobs
import test_mate
import test_measure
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
        (test_handles.test_features_light_up_and_a_click_on_nothing_says_so, "hover-wall", "feature", 260),
        (test_guide.test_bolt_circle_from_three_clicks, "guide-bolts", "bolts", 260),
        (test_guide.test_find_the_mirror_plane_symmetrize_and_keep_it_live, "guide-symmetry", "symmetry", 260),
        (test_guide.test_align_by_pairs_of_points, "guide-pairs", "pairs", 260),
        (test_mate.test_two_holes_go_onto_two_holes_in_four_clicks, "mate-holes", "mate", 0),
        (test_measure.test_the_distance_of_two_holes_in_two_clicks, "measure-holes", "measure", 0),
        (
            test_jobs.test_the_animation_option_shows_with_keys_and_the_ghost_shows_the_path,
            "whole-animation",
            "whole",
            260,
        ),
        (test_jobs.test_set_origin_and_bake_transform_from_the_search, "set-origin", "origin", 260),
        (test_jobs.test_surfaces_are_fitted_and_their_distances_show_until_the_part_moves, "surfaces", "surfaces", 0),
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


def door():
    """One click and one drag. A virtual screen shows no mouse, so a pointer is painted in."""
    yield from test_handles.door()
    ui.area().spaces.active.show_region_ui = False
    bpy.data.objects["Door"].select_set(False)
    yield from test_handles.take_tool()
    frames = []

    def frame(delay):
        name = f"door-{len(frames):03}"
        yield from ui.shot(name)
        x, y = ui.mouse[0], ui.window().height - ui.mouse[1]
        arrow = f"polygon {x},{y} {x},{y + 24} {x + 6},{y + 18} {x + 17},{y + 17}"
        frames.extend(["-delay", str(delay), "(", ui.SHOTS / f"{name}.png", "-fill", "white", "-stroke", "black"])
        frames.extend(["-draw", arrow, ")"])

    hinge = ui.on_screen(test_handles.ON_HINGE)
    for share in np.linspace(1, 0, 6):
        yield from ui.move(hinge - share * np.array([170, 60]), steps=1)
        yield from frame(10 if share else 90)
    yield from ui.press("LEFTMOUSE")
    yield from frame(70)
    yield from test_handles.grab(test_handles.on_dial(0))
    for degrees in np.linspace(0, -75, 14):
        yield from ui.move(test_handles.on_dial(degrees), steps=1)
        yield from frame(8)
    yield from test_handles.release()
    yield from frame(160)
    part = ["-crop", "1000x640+0+170", "+repage", "-strip", "-resize", "64%"]
    subprocess.run(
        ["convert", *frames, *part, "+dither", "+remap", "-layers", "Optimize", DOCS / "door.gif"], check=True
    )


ui.run([door, from_tests, steps])
