"""The README's assembly, step by step as it is written, in its example file."""

import bpy
import driver as ui
import numpy as np
from props import close, points
from studio import DOCS, MM, on
from test_handles import gesture, grab, release
from test_mate import on_ring


def test_the_readmes_lever_goes_on_its_pivot_swings_to_its_stop_and_gets_a_hinge():
    yield from ui.start()
    with bpy.context.temp_override(window=ui.window()):
        bpy.ops.wm.open_mainfile(filepath=str(DOCS / "examples/lever.blend"))
    yield from ui.wait()
    lever, flange = bpy.data.objects["Lever"], bpy.data.objects["Flange"]

    yield from ui.find("any_axis.", kind="TOOLS", across=0.5)
    ui.event("LEFTMOUSE", "PRESS")
    yield from ui.pause(0.7)
    yield from ui.shot("tool-group", redraw=False)
    yield from ui.move(np.array(ui.mouse) + np.array((90, 0)))
    yield from ui.move(np.array(ui.mouse) + np.array((0, -60)))
    yield from release()
    assert ui.window().workspace.tools.from_space_view3d_mode("OBJECT").idname == "any_axis.mate_tool"

    yield from ui.click(on(lever, 0, 0, 0))
    yield from ui.click(on(flange, 0, 0, 0))
    ring = [on_ring((0, 0, 0), (np.cos(turn), np.sin(turn), 0)) for turn in np.linspace(-1.2, 1.5, 6)]
    yield from grab(ring[0])
    yield from ui.press("C")
    for place in ring[1:]:
        yield from ui.move(place, steps=2)
    assert 'Touches "Stop"' in gesture().header
    yield from release()
    close(lever.matrix_world.translation, (0, 0, 0), 1e-7)
    assert 0.1 * MM < np.linalg.norm(points("Lever")[:, None] - points("Stop"), axis=2).min() < 4 * MM
    yield from ui.press("J")
    yield from ui.press("RET")
    assert lever.parent.parent == flange
