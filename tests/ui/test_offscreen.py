"""The overlay on the newest Blender, drawn without a window."""

from types import SimpleNamespace

import bpy
import gpu
import numpy as np
import pytest
from mathutils import Matrix
from scenes import added, configured, settings

from any_axis.operators import marks
from any_axis.scene.picking.near_elements import PickOptions
from any_axis.scene.picking.pick_cone import PickCone
from any_axis.scene.picking.pick_scene import PickScene
from any_axis.scene.picking.pointing import under_mouse
from any_axis.ui.viewport import ghost, settings_overlay
from any_axis.ui.viewport.painter import Painter
from any_axis.ui.viewport.pen import Pen
from any_axis.ui.viewport.preview import Preview

pytestmark = pytest.mark.skipif(not hasattr(gpu, "init"), reason="Drawing needs a window before Blender 5.2")
SIZE, HALF = 400, 4.0


def drawn(draw):
    """Draw in a view from the front, 8 units wide; return a function that says whether a point (x, z) is marked."""
    gpu.init()
    to_view, projection = Matrix.Rotation(-np.pi / 2, 4, "X"), Matrix.Diagonal((1 / HALF, 1 / HALF, -0.01, 1))
    view = SimpleNamespace(view_matrix=to_view, window_matrix=projection, is_perspective=False)
    screen = gpu.types.GPUOffScreen(SIZE, SIZE)
    with screen.bind(), gpu.matrix.push_pop_projection():
        canvas = gpu.state.active_framebuffer_get()
        canvas.clear(color=(0, 0, 0, 1), depth=1)
        gpu.matrix.load_projection_matrix(projection)
        draw(Pen(view, (SIZE, SIZE), 1.0), bpy.context.preferences.themes[0].user_interface)
        pixels = np.array(canvas.read_color(0, 0, SIZE, SIZE, 4, 0, "FLOAT").to_list())[..., :3].max(axis=2)
    screen.free()

    def marked(x, z):
        column, row = (round((each / HALF + 1) * SIZE / 2) for each in (x, z))
        return pixels[row - 1 : row + 2, column - 1 : column + 2].max() > 0.05

    return marked


@pytest.mark.parametrize(("operation", "direction", "on", "off"), [
    ("ROTATE", (0, 0, 1), (1, -3), (-1, -3)),
    ("ROTATE", (0, 1, 0), (1.8, -0.6), (0.2, 0.6)),
    ("REFLECT", (0, 1, 0), (2, 1), (-2, 1)),
])  # fmt: skip
def test_the_axis_the_arc_and_the_plane(operation, direction, on, off):
    configured(
        configured(settings(), operation=operation).reference,
        source="TYPED",
        typed_origin=(1, 0, 0),
        typed_direction=direction,
    )
    preview = Preview.of_settings(bpy.context)
    marked = drawn(lambda pen, colors: settings_overlay.draw_references(pen, preview, None, colors))
    assert marked(*on) and not marked(*off)


def test_a_feature_lights_up():
    added(bpy.ops.mesh.primitive_cylinder_add, radius=2, rotation=(np.pi / 2, 0, 0))
    found = under_mouse(
        PickScene(None), PickCone(np.array([0.2, -9, 1.98]), np.array([0.0, 1, 0]), 0.05, 0), PickOptions(("RIM",))
    )
    marked = drawn(lambda pen, colors: Painter(pen, bpy.context).draw_lines(marks.lit(found, marks.Tint.FIRST)))
    assert marked(2, 0) and marked(0, -2) and marked(0, 0) and not marked(1, 0)


def test_the_ghost():
    added(bpy.ops.mesh.primitive_cube_add)
    configured(settings(), operation="TRANSLATE").translate.offset = (2, 0, 1)
    preview = Preview.of_settings(bpy.context)
    marked = drawn(lambda pen, colors: ghost.draw(pen, bpy.context, preview, colors.gizmo_hi))
    assert marked(3, 1) and marked(2, 2) and marked(2, 1) and not marked(0, 0) and not marked(-1, 0)
