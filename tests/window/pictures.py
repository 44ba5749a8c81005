"""Make the manual's pictures and animations. Needs ImageMagick."""

import subprocess

import bpy
import driver as ui
import numpy as np
import parts
import props
import test_guide
import test_handles
import test_jobs
import test_joint_tool
import test_mate
import test_measure
import test_patterns
from mathutils import Matrix, Vector
from test_mate import OVER, at, lying, on_ring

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
        (test_patterns.test_a_flange_is_bolted_in_two_clicks_and_one_leaves_a_hole_out, "like-holes", "bolts", 0),
        (test_joint_tool.test_three_links_are_assembled_and_posed_out_of_order, "joint", "joint", 260),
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


class Film:
    """A virtual screen shows no mouse, so a pointer is painted in."""

    def __init__(self, name):
        self.name, self.frames = name, []

    def frame(self, delay):
        name = f"{self.name}-{len(self.frames):03}"
        yield from ui.shot(name)
        x, y = ui.mouse[0], ui.window().height - ui.mouse[1]
        arrow = f"polygon {x},{y} {x},{y + 24} {x + 6},{y + 18} {x + 17},{y + 17}"
        self.frames += ["-delay", str(delay), "(", ui.SHOTS / f"{name}.png", "-fill", "white", "-stroke", "black"]
        self.frames += ["-draw", arrow, ")"]

    def click(self, place):
        start = np.array(ui.mouse)
        for share in (0.4, 0.8, 1):
            yield from ui.move(start + share * (place - start), steps=1)
            yield from self.frame(10 if share < 1 else 80)
        yield from ui.press("LEFTMOUSE")

    def save(self, part):
        options = ["-crop", part, "+repage", "-strip", "-resize", "64%", "+dither", "+remap", "-layers", "Optimize"]
        subprocess.run(["convert", *self.frames, *options, DOCS / f"{self.name}.gif"], check=True)


def door():
    """One click and one drag."""
    yield from test_handles.door()
    ui.area().spaces.active.show_region_ui = False
    bpy.data.objects["Door"].select_set(False)
    yield from test_handles.take_tool()
    film = Film("door")
    yield from film.click(ui.on_screen(test_handles.ON_HINGE))
    yield from film.frame(70)
    yield from test_handles.grab(test_handles.on_dial(0))
    for degrees in np.linspace(0, -75, 12):
        yield from ui.move(test_handles.on_dial(degrees), steps=1)
        yield from film.frame(8)
    yield from test_handles.release()
    yield from film.frame(160)
    film.save("1000x640+0+170")


def assembly():
    """The README's first job, and then a bolt in each hole."""
    yield from ui.start()
    holes, level = parts.ring(0, 0, 1.75, 6), Matrix()
    bores = [(0, 0, 0.3), *((*spot, 0.16) for spot in holes)]
    props.add("Flange", parts.prism(parts.ring(0, 0, 2.1, 48), -0.3, 0, bores), level)
    props.add("Stop", parts.peg(0.35, 1.05, 0.15, 0, 0.5), level)
    outline = [*parts.ring(0, 0, 0.55)[6:19], *np.roll(parts.ring(1.15, 0, 0.25), 6, axis=0)[:13].tolist()]
    lever = props.add("Lever", parts.prism(outline, 0, 0.2, [(0, 0, 0.3)]), lying(-3.4, -0.3, 0.3, 0, 0, -1.2) @ OVER)
    bolt = props.add("Bolt", parts.bolt(0.15, 0.6), lying(2.9, -1.2, 0.3, 0, 0, 0) @ OVER)
    viewport = ui.area().spaces.active
    viewport.overlay.show_cursor = viewport.overlay.show_axis_x = viewport.overlay.show_axis_y = False
    viewport.shading.show_cavity, viewport.shading.cavity_type = True, "SCREEN"
    yield from test_mate.workbench(view=((-0.3, -0.2, 0), 8.2, (46, 0, 0)))
    film = Film("assembly")
    yield from film.click(at(lever.matrix_world, 0, 0, 0))
    yield from film.click(at(level, 0, 0, 0))
    yield from film.frame(70)
    ring = [on_ring((0, 0, 0), (np.cos(turn), np.sin(turn), 0)) for turn in np.linspace(-1.2, 1.5, 10)]
    yield from test_handles.grab(ring[0])
    yield from ui.press("C")
    for place in ring[1:]:
        yield from ui.move(place, steps=1)
        yield from film.frame(10)
    assert 'Touches "Stop"' in test_handles.gesture().header
    yield from film.frame(110)
    yield from test_handles.release()
    yield from film.click(at(bolt.matrix_world, 0, 0.255, 0))
    yield from film.click(at(level, *holes[5], 0))
    yield from ui.press("L")
    yield from film.frame(130)
    yield from ui.press("RET")
    assert len(bpy.data.objects) == 9
    yield from film.frame(220)
    film.save("1320x720+0+50")


ui.run([assembly, door, from_tests, steps])
