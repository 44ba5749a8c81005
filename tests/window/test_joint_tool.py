"""Links are mated, given joints, and posed out of order."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import TILT, close
from test_handles import gesture, grab, release, take_tool
from test_mate import OVER, at, lying, on_ring, workbench


def swing(link, degrees):
    """Click the link, take its dial and type the value."""
    yield from ui.click(at(link.matrix_world, 0.1, 0.28, 0.15))  # Clear of the last link's dial.
    assert bpy.context.view_layer.objects.active == link and not ui.settings().reference.is_set
    yield from grab(on_ring(link.parent.matrix_world.translation, TILT.col[0].xyz))
    yield from ui.write(str(degrees))
    yield from release()


def test_three_links_are_assembled_and_posed_out_of_order():
    yield from ui.start()
    mount, hole = props.plate("Base", (-1.6, -1.2, -0.3), (1.6, 1.2, 0), [(-0.8, -0.6, 0.2)]), (-0.8, -0.6, 0)
    shape = (-0.4, -0.35, 0), (2, 0.35, 0.15), [(0, 0, 0.2), (1.6, 0, 0.2)]
    links = [props.plate(f"Link {n}", *shape, lying(-4.4, 2 - 1.5 * n, 0.6, 0.1, 0, 0.1) @ OVER) for n in range(3)]
    yield from workbench(view=((0, 0.4, 0.3), 12, (35, 0, 8)))
    for link in links:
        yield from ui.click(at(link.matrix_world, 0, 0, 0))
        yield from ui.click(at(mount.matrix_world, *hole))
        yield from ui.press("J")
        assert link.parent.parent == mount
        mount, hole = link, (1.6, 0, 0.15)
    rests = [link.matrix_world.copy() for link in links]
    yield from take_tool("tool")
    for row, degrees in ((1, 50), (0, 70), (2, 40), (0, 20)):
        yield from swing(links[row], degrees)
    expected = Matrix()
    for link, rest, degrees in zip(links, rests, (20, 50, 40)):
        axis = TILT.col[2].xyz * np.sign(link.parent.matrix_world.col[2].dot(TILT.col[2]))
        pivot = Matrix.Translation(rest.translation)
        expected = expected @ pivot @ Matrix.Rotation(np.radians(degrees), 4, axis) @ pivot.inverted()
        close(link.matrix_world, expected @ rest)

    hinge = links[0].parent
    ui.call(bpy.ops.any_axis.limit_joint, minimum=-0.5, maximum=0.9)
    yield from ui.wait()
    ring = [hinge.matrix_world.to_3x3() @ Matrix.Rotation(turn, 3, "Z").col[0] for turn in (0, 0.5, 1, 1.5)]
    places = [on_ring(hinge.matrix_world.translation, each) for each in ring]
    yield from grab(places[0])
    for place in places[1:]:
        yield from ui.move(place, steps=2)
    assert "At its limit" in gesture().header, gesture().header
    yield from release()
    close(hinge.rotation_euler.z, 0.9)
    yield from ui.press("Z", ctrl=True)
    hinge = bpy.data.objects["Link 0 Hinge"]
    close(hinge.rotation_euler.z, np.radians(20))
    ui.call(bpy.ops.any_axis.limit_joint, minimum=-0.5, maximum=0.9)
    hinge.rotation_euler = (*hinge.rotation_euler[:2], -2)
    ui.area().spaces.active.show_region_ui = True
    yield from ui.wait()
    close(hinge.rotation_euler.z, -0.5)
    hinge.rotation_euler.z = 0.6
    ui.look(bpy.data.objects["Link 1"].matrix_world.translation + Vector((1.3, 0, 0)), 7.5, (35, 0, 8))
    yield from ui.shot("joint")
    last = bpy.data.objects["Link 2"].matrix_world
    ui.look(last.translation, 4, (35, 0, 8))
    yield from ui.wait()
    yield from ui.move(at(last, 0.45, 0.12, 0.15))
    yield from ui.press("LEFTMOUSE", ctrl=True)
    assert ui.settings().reference.carrier.name == "Link 2"
