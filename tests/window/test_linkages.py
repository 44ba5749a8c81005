"""An engine is built from scattered parts, geared and played; and an arm reaches, by the mouse alone."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import TILT, close
from test_handles import grab, release, take_tool
from test_mate import OVER, at, lying, on_ring, workbench

THICK = 0.15


def bar(name, length, place):
    """With a hole at each end."""
    holes = [(0, 0, 0.2), (length, 0, 0.2)]
    return props.plate(name, (-0.4, -0.35, 0), (length + 0.4, 0.35, THICK), holes, place)


def jointed(part, hole, mount, onto):
    """Mate a hole onto another, and press J."""
    yield from ui.click(at(part.matrix_world, *hole))
    yield from ui.click(at(mount.matrix_world, *onto))
    yield from ui.press("J")
    yield from ui.press("RET")


def on_bench(obj, *point):
    return np.array(TILT.inverted() @ obj.matrix_world @ Vector(point))


def bearing(obj):
    x, y, _ = on_bench(obj, 1, 0, 0) - on_bench(obj, 0, 0, 0)
    return np.arctan2(y, x)


def test_a_piston_engine_is_built_geared_and_played():
    yield from ui.start("joint")
    block = props.plate("Block", (-3.4, -1.6, -0.3), (3.2, 2.6, 0), [(-1.5, -0.5, 0.2), (-2.2, 1.9, 0.2)])
    crank, rod, wheel = (
        bar(name, length, lying(-6, 3.4 - 2 * row, 0.6, 0.1, 0, 0.5 - 0.5 * row) @ OVER)
        for row, (name, length) in enumerate((("Crank", 0.9), ("Rod", 2.6), ("Wheel", 0.8)))
    )
    piston = props.plate(
        "Piston", (-0.45, -0.45, 0), (0.6, 0.45, 0.3), [(0, 0, 0.2)], lying(-2, -2.6, 0.6, 0, 0.1, 1) @ OVER
    )
    guide = props.plate("Guide", (0, -1.4, 0), (3.2, -0.95, 0.6))
    yield from workbench(view=((-0.8, 0.6, 0.3), 13, (25, 0, 4)))
    yield from jointed(crank, (0, 0, 0), block, (-1.5, -0.5, 0))
    yield from jointed(wheel, (0, 0, 0), block, (-2.2, 1.9, 0))
    yield from jointed(rod, (0, 0, 0), crank, (0.9, 0, THICK))
    assert (crank.parent.parent, wheel.parent.parent, rod.parent.parent) == (block, block, crank)

    yield from ui.click(at(piston.matrix_world, 0.38, 0.2, 0))
    yield from ui.click(at(TILT, 2.2, 0.9, 0))
    ui.look(TILT @ Vector((2, 0, 0)), 5, (55, 0, 170))
    yield from ui.wait()
    side = max((-0.45, 0.45), key=lambda y: on_bench(piston, 0, y, 0)[1])
    yield from ui.click(at(piston.matrix_world, -0.3, side, 0.15))
    yield from ui.click(at(TILT, 1.1, -0.95, 0.35))
    yield from ui.press("J")
    yield from ui.press("RET")
    assert piston.parent["any_axis_kind"] == "SLIDE" and piston.parent.parent.parent in (block, guide)

    ui.look((0, 0.6, 0.3), 11, (25, 0, 4))
    yield from ui.wait()
    yield from ui.click(at(rod.matrix_world, 2.6, 0, THICK))
    yield from ui.move(at(piston.matrix_world, 0, 0, 0.3))
    yield from ui.shot("engine-ghost")
    yield from ui.press("LEFTMOUSE")
    yield from ui.press("J")
    yield from ui.press("RET")
    assert "Rod Pin" in bpy.data.objects and rod.parent.parent == crank and not crank.parent.animation_data

    props.select(wheel)
    yield from ui.move(ui.free_spot())
    yield from ui.search("couple joints")
    yield from ui.click(at(crank.matrix_world, 0.1, 0.28, THICK))
    yield from ui.write("-12/36")
    yield from ui.shot("engine-ratio")
    yield from ui.press("RET")

    hinge, scene = crank.parent, ui.window().scene
    for frame, turn in ((1, 0), (25, 15)):
        hinge.rotation_euler.z += turn
        hinge.keyframe_insert("rotation_euler", index=2, frame=frame)
    scene.frame_set(1)
    start, first, line = hinge.rotation_euler.z, bearing(wheel), on_bench(piston, 0, 0, 0)[1]
    sense = np.sign(hinge.matrix_world.col[2].xyz.dot(TILT.col[2].xyz))
    ui.area().spaces.active.show_region_ui = True
    ui.call(bpy.ops.screen.animation_play)
    seen = set()
    while len(seen) < 8:
        yield
        seen.add(scene.frame_current)
        x, y, _ = on_bench(crank, 0.9, 0, 0)
        close(on_bench(piston, 0, 0, 0)[:2], (x + np.sqrt(2.6**2 - (y - line) ** 2), line), 1e-4)
        close(np.sin(bearing(wheel) - first + sense * (hinge.rotation_euler.z - start) / 3), 0, 1e-4)
    ui.call(bpy.ops.screen.animation_cancel, restore_frame=False)
    assert hinge.rotation_euler.z > start + 0.5
    yield from ui.open_tab("Any Axis")
    yield from ui.scroll()
    yield from ui.shot("engine")
    rod.location.x += 0.1
    props.select(piston)
    yield from ui.wait()
    yield from ui.scroll()
    yield from ui.shot("engine-open")


def test_an_arm_is_pulled_mated_measured_and_detached():
    yield from ui.start()
    mount, links = props.plate("Base", (-3.4, -1, -0.3), (-1.6, 1, 0)), []
    for row in range(3):
        origin = TILT @ Vector((1.6 * row - 2.5, 0, THICK * row))
        links.append(link := bar(f"Link {row}", 1.6, Matrix.Translation(origin) @ TILT.to_3x3().to_4x4()))
        props.select(link)
        ui.call(bpy.ops.any_axis.make_joint, mount=mount.name, origin=origin, direction=TILT.col[2].xyz)
        mount = link
    props.plate("Goal", (-0.5, -2.6, 0), (0.5, -1.6, 3 * THICK), [(0, -2.1, 0.2)])
    hand, grip, scene = links[-1], (1.1, 0.15, THICK), ui.window().scene
    props.select(bpy.data.objects["Goal"])
    yield from workbench("tool", ((0.4, 0.6, 0.3), 11, (30, 0, 8)))

    scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False  # It is on from the start in Blender 5.2.
    yield from grab(at(hand.matrix_world, *grip))
    yield from ui.move(at(TILT, 0.2, 1.8, 3 * THICK), steps=6)
    yield from ui.shot("arm-pull")
    assert not hand.parent.animation_data
    yield from release()
    close(on_bench(hand, *grip), (0.2, 1.8, 3 * THICK), 0.03)
    assert all(link.parent.animation_data.action for link in links)
    yield from ui.press("Z", ctrl=True)
    links = [bpy.data.objects[f"Link {row}"] for row in range(3)]
    hand, ui.window().scene.tool_settings.use_keyframe_insert_auto = links[-1], False
    close(on_bench(hand, 0, 0, 0), (0.7, 0, 2 * THICK))

    yield from take_tool("mate_tool")
    yield from ui.click(at(hand.matrix_world, 1.6, 0, THICK))
    yield from ui.move(at(TILT, 0, -2.1, 3 * THICK))
    yield from ui.shot("arm-ghost")
    yield from ui.press("LEFTMOUSE")
    close(on_bench(hand, 1.6, 0, 0), (0, -2.1, 2 * THICK), 1e-4)
    close(on_bench(links[1], 1.6, 0, THICK), on_bench(hand, 0, 0, 0))
    yield from ui.shot("arm-posed")
    yield from grab(on_ring(TILT @ Vector((0, -2.1, 3 * THICK)), -TILT.col[1].xyz))  # Where a free part has its dial.
    assert type(ui.gesture()).__name__ != "Drag", "A handle would tear the hand off"
    yield from release()
    yield from ui.press("ESC")
    yield from ui.press("RET")

    yield from take_tool("measure_tool")
    for link in links[1:]:
        yield from ui.click(at(link.matrix_world, 0.6, 0.35, THICK))
    yield from ui.press("TAB")
    yield from ui.write("90")
    yield from ui.shot("arm-measure")
    before = links[1].matrix_world.copy()
    yield from ui.press("RET")
    close([np.cos(hand.parent.rotation_euler.z), *links[1].matrix_world[0]], [0, *before[0]], 1e-4)

    yield from take_tool("mate_tool")
    yield from ui.click(at(hand.matrix_world, 1.6, 0, THICK))
    yield from ui.press("D", alt=True)
    yield from ui.click(at(TILT, 0, -2.1, 3 * THICK))
    assert hand.parent is None


def test_a_pull_holds_when_the_mouse_has_left_the_part_before_the_click_is_dealt_with():
    yield from ui.start()
    props.plate("Base", (-3.4, -1, -0.3), (-1.6, 1, 0))
    props.select(link := bar("Link", 1.6, TILT @ Matrix.Translation((-2.5, 0, 0))))
    ui.call(bpy.ops.any_axis.make_joint, mount="Base", origin=TILT @ Vector((-2.5, 0, 0)), direction=TILT.col[2].xyz)
    props.select(bpy.data.objects["Base"])
    yield from workbench("tool", ((-1.5, 0.6, 0.3), 8, (30, 0, 8)))
    yield from ui.move(at(link.matrix_world, 1.2, 0, THICK))
    ui.event("LEFTMOUSE", "PRESS")
    yield from ui.move(at(TILT, -2.5, 1.2, THICK), steps=1)
    yield from release()
    close(on_bench(link, 1.2, 0, THICK), (-2.5, 1.2, THICK), 0.03)
