"""The walk-through docs/projects/model.md, from an empty file to an export."""

import math
import tempfile

import bpy
import driver as ui
import example_model
import numpy as np
import props
import studio
from mathutils import Matrix, Vector
from props import close, points
from test_handles import take_tool

RIDGE = 2.2 + 2 * math.tan(math.radians(30))


class Pavilion:
    """Tells where the points of the square design are now, by the terrace."""

    def __init__(self):
        ui.window().view_layer.update()
        self._design = bpy.data.objects["Terrace"].matrix_world.inverted() @ Matrix(example_model.SKEW.tolist())

    @property
    def place(self):
        return bpy.data.objects["Terrace"].matrix_world @ self._design

    def click(self, *point):
        yield from ui.click(ui.on_screen(self.place @ Vector(point)))

    def look(self, side=-40):
        turn = math.degrees(self.place.to_euler().z)
        ui.look(self.place @ Vector((0.6, -0.6, 0.8)), 19, (55, 0, turn + side))
        yield from ui.wait()

    def shown(self, name):
        return np.array([self.place.inverted() @ Vector(point) for point in points(name)])


def straighten(pavilion):
    yield from ui.search("click to pick")
    yield from pavilion.click(-3, 1, 0)
    yield from ui.push("any_axis.align", "(0, 0, 1)", across=0.6)
    close([pavilion.place.translation, pavilion.place.col[2].xyz], [(0, 0, 0), (0, 0, 1)], 1e-4)
    z_button = ui.mouse[:]
    yield from pavilion.look()
    yield from ui.move(ui.free_spot())
    yield from ui.search("click to pick")
    yield from pavilion.click(0, 1.2, 2.2)
    yield from ui.click((z_button[0] + 10, z_button[1] + 21))
    assert ui.settings().align.in_place
    yield from ui.click((z_button[0] - 50, z_button[1]))
    close(pavilion.place.to_3x3(), np.eye(3), 1e-4)


def build(picture):
    yield from ui.start("place")
    ui.call(bpy.ops.wm.obj_import, filepath=str(example_model.PATH))
    pavilion = Pavilion()
    yield from pavilion.look()
    yield from picture("import")
    yield from straighten(pavilion)
    yield from pavilion.look()

    yield from pavilion.click(1.3, -2.5, 1)
    yield from ui.search("make live mirror")
    yield from pavilion.click(0, -1.2, 1.8)
    close(np.ptp(pavilion.shown("Hall"), axis=0), (4, 5, 2.2), 1e-4)

    yield from pavilion.look(30)
    yield from ui.press("TAB")
    yield from ui.press("THREE")
    yield from pavilion.click(1, -1, 2.2)
    yield from ui.search("shear about point")
    yield from pavilion.click(2, -1.2, 2.2)
    yield from ui.write("30")
    yield from picture("roof")
    yield from ui.press("RET")
    yield from ui.press("TAB")
    hall = pavilion.shown("Hall")
    roof = hall[hall[:, 2] > 2]
    close(roof[:, 2], RIDGE - np.abs(roof[:, 0]) * math.tan(math.radians(30)), 1e-4)

    yield from pavilion.click(0, -4.3, 1.2)
    yield from ui.search("live ring of copies")
    yield from pavilion.click(3.3, -2, 0)
    assert len(points("Column")) == 6 * 32

    yield from pavilion.click(1, 1, RIDGE - 0.58)
    yield from ui.search("cut at plane")
    yield from pavilion.click(0, -1.2, RIDGE)
    spans = sorted((each.min(), each.max()) for each in (pavilion.shown(name)[:, 1] for name in ("Hall", "Hall.001")))
    close(spans, [(-2.5, 0), (0, 2.5)], 1e-4)

    yield from take_tool()
    yield from pavilion.click(0, -4.3, 1.2)
    header = ui.region("TOOL_HEADER")
    yield from ui.move((header.x + 70, header.y + header.height // 2))
    yield from ui.press("LEFTMOUSE", ctrl=True)
    yield from ui.write("11")
    yield from ui.press("RET")
    middles = pavilion.shown("Column").reshape(12, 32, 3).mean(axis=1) @ (1, 1j, 0)
    close(np.abs(middles), [4.3] * 12, 1e-3)
    close(np.abs(np.angle(middles[1:] / middles[:-1], deg=True)), [30] * 11, 0.01)
    yield from picture("done")


def test_a_skewed_pavilion_is_straightened_finished_and_exported():
    yield from build(lambda name: ui.shot(f"model-{name}"))
    shown = np.concatenate([points(obj.name) for obj in bpy.data.objects if obj.type == "MESH"])
    with tempfile.TemporaryDirectory() as folder:
        ui.call(bpy.ops.wm.stl_export, filepath=f"{folder}/pavilion.stl")
        ui.call(bpy.ops.wm.stl_import, filepath=f"{folder}/pavilion.stl")
    props.select(bpy.data.objects["pavilion"])
    gaps = np.linalg.norm(points("pavilion")[:, None] - shown, axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-4


def pictures():
    (ui.SHOTS / "projects").mkdir(parents=True, exist_ok=True)
    yield from build(lambda name: studio.still(f"projects/model-{name}", 760, left=250))
