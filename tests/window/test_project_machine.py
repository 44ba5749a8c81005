"""docs/projects/machine.md, step by step. Only the file dialogs, the view and the frame are set without the mouse."""

import tempfile
from pathlib import Path

import bpy
import driver as ui
import numpy as np
import studio
from mathutils import Vector
from props import close, points
from studio import MM
from test_handles import take_tool

FILES = studio.DOCS / "examples/arm"
OUT, SIDE = np.array([[np.sqrt(0.75), -0.5, 0], [0.5, np.sqrt(0.75), 0]])
"""The cube's own axes: away from the base, and across."""
CUBE_FACE = np.array([140, -105, 20])
WHOLE = ((85, 0, 10), 520, (40, 0, 0))


def named(name):
    return bpy.data.objects[name]


def spot(name, *millimeters):
    """Where a point of an STL file is now, in millimeters."""
    return np.array(named(name).matrix_world @ Vector(millimeters)) / MM


def look(center, distance, angles):
    ui.look(Vector(center) * MM, distance * MM, angles)
    yield from ui.wait()


def point_at(place, angles=(25, 0, 10), distance=170):
    """Zoom in on a place, and move the mouse there."""
    yield from look(place, distance, angles)
    yield from ui.move(ui.on_screen(np.multiply(place, MM)) + np.array([0, 40]), steps=1)
    yield from ui.move(ui.on_screen(np.multiply(place, MM)), steps=1)


def click(place, **view):
    yield from point_at(place, **view)
    yield from ui.press("LEFTMOUSE")


def typed(text):
    yield from ui.write(text)
    yield from ui.press("RET")


def hinged(hole, onto):
    yield from click(hole)
    yield from click(onto)
    yield from ui.press("J")
    yield from ui.press("RET")


def assemble():
    yield from take_tool("mate_tool")
    yield from click(spot("Bolt", -65, -6, 3), distance=70)
    yield from click((-30, -30, 6))
    yield from ui.press("L")
    yield from ui.press("RET")
    yield from ui.press("RET")
    bolts = [points(obj.name) / MM for obj in bpy.data.objects if obj.name.startswith("Bolt")]
    tops = sorted(each.max(axis=0).round(2).tolist() for each in bolts)
    close(tops, [(x + 6, y + 6, 9) for x in (-30, 30) for y in (-30, 30)], 0.01)

    yield from hinged(spot("Upper_Arm", 50, 75, 6), (0, 0, 12))
    yield from hinged(spot("Forearm", 40, 110, 6), spot("Upper_Arm", -40, 75, 0))
    yield from hinged(spot("Hand", 110, 100, 6), spot("Forearm", -40, 110, 0))
    left, right = sorted((spot("Hand", 94, y, 0) for y in (69, 131)), key=lambda hole: -hole[1])
    yield from hinged(spot("Jaw_1", 200, 85, 6), left)
    yield from hinged(spot("Jaw_2", 200, 115, 6), right)
    close(points("Jaw_1").max(axis=0) / MM, (240, 37, 36), 0.01)
    chain = ["Jaw_2", "Hand", "Forearm", "Upper_Arm", "Base"]
    assert [named(name).parent.parent.name for name in chain[:-1]] == chain[1:]


def set_jaws(degrees):
    yield from take_tool()
    yield from click(spot("Jaw_1", 158, 85, 0))
    yield from ui.search("set joint")
    yield from typed(degrees)


def reach(gap, is_pictured=False):
    """The mouse goes to the middle of each face."""
    yield from take_tool("mate_tool")
    ahead = spot("Hand", 83, 100, 3) - spot("Hand", 84, 100, 3)
    yield from click(
        spot("Hand", 84, 108, 3), angles=(55, 0, 90 + np.degrees(np.arctan2(ahead[1], ahead[0]))), distance=90
    )
    yield from point_at(CUBE_FACE, angles=(50, 0, -110), distance=520 if is_pictured else 170)
    yield from ui.write(gap)
    if is_pictured:
        yield from look((110, -40, 10), 480, (48, 0, -65))
        yield from ui.move(ui.on_screen(CUBE_FACE * MM))
        yield from studio.still("projects/machine-reach", pointed=True)
    yield from ui.press("LEFTMOUSE")
    yield from ui.press("RET")
    close(spot("Hand", 84, 100, 3), CUBE_FACE - float(gap.removesuffix("mm")) * OUT + (0, 0, 7), 0.5)


def key_all():
    yield from ui.press("A")
    yield from ui.press("I")
    yield from ui.press("A", alt=True)


def collisions():
    yield from ui.search("find interference on all")
    found = ui.module("scene.contact.findings").last.value
    return sorted(row.names for row in found.rows) if found else []


def jaw_gap():
    """Between the nearest corners of the two, across the cube."""
    return ((points("Jaw_1") @ SIDE).min() - (points("Jaw_2") @ SIDE).max()) / MM


def build(is_pictured=False):
    yield from ui.press("A")
    yield from ui.press("DEL")
    files = [{"name": path.name} for path in sorted(FILES.glob("*.stl"))]
    ui.call(bpy.ops.wm.stl_import, directory=str(FILES), files=files, global_scale=0.001)
    yield from ui.press("HOME")
    yield from ui.press("A", alt=True)
    if is_pictured:
        yield from look(*WHOLE)
        yield from studio.still("projects/machine-parts", 680)
    yield from assemble()

    yield from ui.search("couple joints")
    yield from click(spot("Jaw_1", 158, 85, 0))
    yield from typed("-1")
    yield from set_jaws("20")
    assert points("Jaw_1")[:, 1].max() / MM > 50
    close(points("Jaw_1")[:, 1].max(), -points("Jaw_2")[:, 1].min())

    scene = ui.window().scene
    for frame, gap in ((1, "70mm"), (24, "5mm")):
        scene.frame_set(frame)
        yield from reach(gap, is_pictured and frame == 1)
        yield from key_all()
    scene.frame_set(36)
    yield from set_jaws("-10")
    yield from ui.press("I")
    found = yield from collisions()
    assert len(found) == 2 and all("Cube" in names and "Jaw" in names for names in found), found
    if is_pictured:
        yield from look(CUBE_FACE - 25 * OUT, 330, (35, 0, 20))
        yield from studio.still("projects/machine-interference")
    yield from set_jaws("-5")
    yield from ui.press("I")
    assert (yield from collisions()) == []


def test_the_machine_project():
    yield from ui.start(empty=False)
    ui.area().spaces.active.show_region_ui = False
    yield from build()
    with tempfile.TemporaryDirectory() as folder:
        blend, glb = (str(Path(folder, name)) for name in ("arm.blend", "arm.glb"))
        ui.call(bpy.ops.wm.save_as_mainfile, filepath=blend)
        with bpy.context.temp_override(window=ui.window()):
            bpy.ops.wm.open_mainfile(filepath=blend)
        yield from ui.wait()
        played = {}
        for frame in (1, 12, 36):
            ui.window().scene.frame_set(frame)
            played[frame] = jaw_gap(), points("Hand").min(axis=0) / MM
        close(played[36][0], 62 - 2 * (54 * np.sin(np.radians(5)) + 6 * np.cos(np.radians(5))), 0.05)
        ui.call(
            bpy.ops.export_scene.gltf, filepath=glb, export_animation_mode="SCENE", export_anim_scene_split_object=False
        )
        yield from ui.start()
        ui.call(bpy.ops.import_scene.gltf, filepath=glb)
        for frame, (gap, corner) in played.items():
            ui.window().scene.frame_set(frame)
            close([jaw_gap(), *points("Hand").min(axis=0) / MM], [gap, *corner], 0.05)


def pictures():
    (ui.SHOTS / "projects").mkdir(parents=True, exist_ok=True)
    yield from studio.start()
    yield from build(is_pictured=True)
