"""The README's assembly, step by step as it is written."""

import bpy
import driver as ui
import numpy as np
import parts
import props
from mathutils import Matrix
from props import close, points
from test_handles import grab, release
from test_mate import OVER, at, lying, on_ring


def test_a_lever_goes_on_its_pivot_and_swings_to_its_stop_twice():
    yield from ui.start()
    level, rows = Matrix(), (1.3, -1.9)
    props.plate("Base", (-2, -3, -0.3), (2, 3, 0), [(0, y, 0.2) for y in rows], level)
    levers = []
    for y in rows:
        props.peg(f"Stop {y}", 0, y + 1.2, 0.25, 0, 0.5, level)
        levers.append(props.add("Lever", parts.link(1.6, 0.35, 0.15, 0.2), lying(-3.8, y, 0.3, 0, 0, -0.3) @ OVER))
    ui.area().spaces.active.show_region_ui = False
    ui.look((-0.5, 0, 0), 11, (42, 0, 0))
    yield from props.remember()

    yield from ui.find("any_axis.", kind="TOOLS", across=0.5)
    ui.event("LEFTMOUSE", "PRESS")
    yield from ui.pause(0.7)
    yield from ui.shot("tool-group", redraw=False)
    yield from ui.move(np.array(ui.mouse) + np.array((90, 0)))
    yield from ui.move(np.array(ui.mouse) + np.array((0, -60)))
    yield from release()
    assert ui.window().workspace.tools.from_space_view3d_mode("OBJECT").idname == "any_axis.mate_tool"

    for lever, y in zip(levers, rows):
        yield from ui.click(at(lever.matrix_world, 0, 0, 0))
        yield from ui.click(at(level, 0, y, 0))
        ring = [on_ring((0, y, 0), (np.cos(turn), np.sin(turn), 0)) for turn in np.linspace(-0.6, 2.2, 6)]
        yield from grab(ring[0])
        if lever is levers[0]:  # It stays on.
            yield from ui.press("C")
        for place in ring[1:]:
            yield from ui.move(place, steps=2)
        yield from release()
        close(lever.matrix_world.translation, (0, y, 0))
        across = ((points(f"Stop {y}") - (0, y, 0)) @ np.array(lever.matrix_world.col[1].xyz)).min()
        close(across, 0.35, 1e-4)
        yield from ui.press("J")
        yield from ui.press("RET")
        assert lever.parent.parent == bpy.data.objects["Base"]
