"""Make the manual's pictures and animations, by doing each job on machined parts."""

from importlib import import_module
from pathlib import Path

import bpy
import driver as ui
import numpy as np
import parts
import props
import studio
from mathutils import Euler, Matrix, Vector
from studio import MM, UPRIGHT, Film, look, on, part, shift, still
from test_handles import gesture, grab, release, take_tool
from test_mate import OVER, on_ring

ELBOW = shift(-25, 0, 20) @ UPRIGHT
"""It stands on its flange, at the origin."""
BRACKET = shift(-30, 20, 0) @ UPRIGHT
BOLT_HOLES = [(12, 0), (0, 12), (-12, 0), (0, -12)]
ops = bpy.ops.any_axis


def made(name, mesh, place=None):
    """A part that was designed in millimeters."""
    mesh.transform(Matrix.Scale(MM, 4))
    return props.add(name, mesh, place or Matrix())


def turned(*degrees):
    return Euler(np.radians(degrees)).to_matrix().to_4x4()


def manifold():
    holes = [(0, 0, 6), *((*spot, 2) for spot in BOLT_HOLES), *((x, y, 2.5) for x in (-32, 32) for y in (-17, 17))]
    return made("Manifold", parts.plate((-40, -25, -8), (40, 25, 0), holes, 32))


def round_the_dial(first, last):
    return [on_ring((0, 0, 0), (np.cos(turn), np.sin(turn), 0)) for turn in np.linspace(first, last, 11)]


def assembly():
    """The README's assembly, and then a bolt in each hole."""
    yield from studio.start()
    holes = parts.ring(0, 0, 35, 6)
    flange = made("Flange", parts.prism(parts.ring(0, 0, 42, 64), -6, 0, [(0, 0, 6), *((*at, 3.2) for at in holes)]))
    made("Stop", parts.peg(7, 21, 3, 0, 10))
    outline = [*parts.ring(0, 0, 11)[6:19], *np.roll(parts.ring(23, 0, 5), 6, axis=0)[:13].tolist()]
    lever = made("Lever", parts.prism(outline, 0, 4, [(0, 0, 6)]), shift(-60, -4, 6) @ turned(0, 0, -69) @ OVER)
    bolt = made("Bolt", parts.bolt(3, 12), shift(54, -20, 6) @ OVER)
    yield from look((-6, -4, 0), 215, (46, 0, 0))
    yield from take_tool("mate_tool")
    film, ring = Film("assembly"), round_the_dial(-1.2, 1.5)
    yield from film.click(on(lever, 0, 0, 0))
    yield from film.click(on(flange, 0, 0, 0))
    yield from film.point(ring[0])
    yield from grab(ring[0])
    yield from ui.press("C")
    for place in ring[1:]:
        yield from ui.move(place, steps=1)
        yield from film.frame(10)
    assert 'Touches "Stop"' in gesture().header
    yield from film.frame(110)
    yield from release()
    yield from film.click(on(bolt, 0, 5.1, 0))
    yield from film.click(on(flange, *holes[5], 0))
    yield from ui.press("L")
    yield from ui.press("RET")
    yield from film.frame(130)
    yield from ui.press("RET")
    assert len(bpy.data.objects) == 9
    yield from film.frame(220)
    film.save(500)


def turning():
    """One click and one drag."""
    yield from studio.start()
    manifold()
    elbow = part("elbow", ELBOW)
    yield from look((0, 0, 20), 215, (62, 0, 15))
    yield from take_tool()
    film, ring = Film("turning"), round_the_dial(-2.2, -0.2)
    yield from film.click(on(elbow, 25 + 2.5, -18, 15.8))
    ring = [each + ui.on_screen((0, 0, 2 * MM)) - ui.on_screen((0, 0, 0)) for each in ring]
    yield from film.point(ring[0])
    yield from grab(ring[0])
    for place in ring[1:]:
        yield from ui.move(place, steps=1)
        yield from film.frame(8)
    yield from release()
    yield from film.frame(160)
    film.save()


def feature():
    yield from studio.start()
    bracket = part("bracket", BRACKET)
    part("shaft", shift(52, -5, 12) @ turned(-90, 0, -35))
    yield from look((25, 8, 16), 200, (62, 0, 28))
    yield from take_tool()
    yield from ui.move(on(bracket, 4.9, 4.9, 24))
    assert ui.hover().kind == "Round wall"
    yield from still("feature", pointed=True)


def mate():
    yield from studio.start()
    base = manifold()
    elbow = part("elbow", shift(-72, -8, 16) @ turned(0, 0, 25) @ shift(-25, 20, 0))
    yield from look((-32, 0, 20), 235, (60, 0, 8))
    yield from take_tool("mate_tool")
    yield from ui.click(on(elbow, 25, -20, 0))
    yield from ui.move(on(base, 0, 0, 0))
    yield from still("mate", pointed=True)
    yield from ui.press("ESC")


def measure():
    yield from studio.start()
    bracket = part("bracket", BRACKET)
    yield from look((4, 0, 16), 150, (48, 0, 75))
    yield from take_tool("measure_tool")
    yield from ui.click(on(bracket, 45, 4, 10))
    yield from ui.click(on(bracket, 45, 4, 30))
    yield from still("measure")
    yield from ui.press("ESC")


def bolts():
    yield from studio.start()
    holes = parts.ring(0, 0, 35, 8)
    cover = made("Cover", parts.prism(parts.ring(0, 0, 44, 64), -6, 0, [(*at, 3.2) for at in holes]))
    part("knob", Matrix())
    props.select(made("Bolt", parts.bolt(3, 12), shift(*holes[6], 0)))
    yield from look((0, 0, 4), 205, (50, 0, 12))
    yield from take_tool()
    yield from ui.search("copy to like holes")
    yield from ui.click(on(cover, *holes[6], 0))
    yield from ui.click(on(cover, *holes[4], 0))
    yield from still("bolts", pointed=True)
    yield from ui.press("ESC")


def joint():
    yield from studio.start()
    mount = manifold()
    for row, degrees in enumerate((0, 55, -80)):
        place = mount.matrix_world @ (shift(42, 0, 4) if row else shift(32, -17, 0))
        props.select(link := made(f"Link {row}", parts.link(42, 7, 4, 2.5), place))
        ui.call(ops.make_joint, origin=place.translation, direction=(0, 0, 1), mount=mount.name)
        ui.call(ops.set_joint, angle=np.radians(degrees))
        mount = link
    props.select(bpy.data.objects["Link 1"])
    ui.call(ops.limit_joint, minimum=np.radians(-30), maximum=np.radians(110))
    yield from look((58, -2, 0), 250, (35, 0, 0))
    yield from take_tool()
    yield from still("joint", 480)


def pairs():
    yield from studio.start()
    goal = part("bracket", shift(45, 0, 0) @ BRACKET)
    props.select(bracket := part("bracket", shift(-45, -5, 4) @ turned(8, -6, -25) @ BRACKET))
    goal.scale = (1.01,) * 3
    yield from look((5, 0, 18), 235, (60, 0, 20))
    yield from ui.search("align by points")
    for corner in ((4, 45, 0), (4, 45, 40), (52, 0, 40)):
        for obj in (bracket, goal):
            yield from ui.click(on(obj, *corner))
    yield from still("pairs")
    yield from ui.press("ESC")


def surfaces():
    """A scan of a casting that has a dent, on its CAD model."""
    yield from studio.start("scans", sidebar=True)
    place = shift(-25, 18, 0) @ UPRIGHT
    model, scan = part("housing", place), part("housing", place)
    scan.modifiers.new("Scanned", "REMESH").voxel_size = 0.4 * MM
    props.select(scan)
    ui.call(bpy.ops.object.convert, target="MESH")
    points = np.array([vertex.co for vertex in scan.data.vertices]) / MM
    points[:, 2] -= 0.6 * np.exp(-((points - (20, 14, 36)) ** 2).sum(axis=1) / 45)
    points += np.random.default_rng(0).normal(0, 0.02, points.shape)
    scan.data.vertices.foreach_set("co", points.ravel() * MM)
    scan.data.shade_smooth()
    scan.matrix_world = shift(2, -1, 1.5) @ turned(3, -2, 4) @ place
    props.select(scan, model)
    yield from look((10, 4, 14), 125, (64, 0, 22))
    yield from ui.push("any_axis.align_surfaces")
    model.hide_set(True)
    ui.area().spaces.active.overlay.show_outline_selected = False
    yield from still("surfaces", 780, left=60)


def symmetry():
    yield from studio.start(sidebar=True)
    props.select(part("bracket", turned(12, -10, 35) @ BRACKET))
    ui.call(bpy.ops.object.transform_apply)
    yield from look((8, 10, 4), 220, (62, 0, 75))
    ui.settings().operation, ui.settings().show_preview = "REFLECT", False
    yield from ui.push("SYMMETRY")
    yield from still("symmetry", 640, pointed=True)


def origin():
    yield from studio.start()
    props.select(bracket := part("bracket", turned(0, 0, 20) @ BRACKET))
    yield from look((0, 0, 18), 165, (58, 0, 55))
    yield from ui.search("set origin to axis")
    yield from ui.click(on(bracket, 45 - 4.5, 4, 30))
    props.add("Axes", None, bracket.matrix_world).empty_display_type = "ARROWS"
    bpy.data.objects["Axes"].empty_display_size, bpy.data.objects["Axes"].show_in_front = 16 * MM, True
    props.select(bpy.data.objects["Axes"], bracket)
    yield from still("origin")


def whole():
    yield from studio.start("options", sidebar=True)
    props.select(bracket := part("bracket", BRACKET))
    for frame, place, turn in ((1, (50, 20, 0), 0), (12, (150, 30, 25), 0.6), (24, (170, 130, 0), 1.4)):
        bracket.location, bracket.rotation_euler.z = Vector(place) * MM, turn
        bracket.keyframe_insert("location", frame=frame)
        bracket.keyframe_insert("rotation_euler", frame=frame)
    ui.window().scene.frame_set(1)
    ui.call(bpy.ops.object.paths_calculate)
    bracket.motion_path.use_custom_color = True
    bracket.animation_visualization.motion_path.show_keyframe_numbers = False
    ui.settings().reference.source, ui.settings().animation = "WORLD", "WHOLE"
    yield from look((40, 70, 0), 500, (38, 0, 5))
    yield from still("whole", 640)


jobs = [assembly, turning, feature, mate, measure, bolts, joint, pairs, surfaces, symmetry, origin, whole]
projects = [import_module(path.stem).pictures for path in sorted(Path(__file__).parent.glob("test_project_*.py"))]
ui.run(jobs + projects)
