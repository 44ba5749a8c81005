"""Links are mated, fastened or given joints, posed out of order, and keyed."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import TILT, close
from test_handles import gesture, grab, release, take_tool
from test_mate import OVER, at, lying, on_ring, rim, workbench
from test_mate import links as loose_links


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
        yield from ui.press("RET")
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
    yield from ui.move(at(last, 1.0, 0.12, 0.15))
    yield from ui.press("LEFTMOUSE", ctrl=True)
    assert ui.settings().reference.carrier.name == "Link 2"


def test_j_fastens_a_seated_link_and_hinges_one_on_its_host():
    first, second = yield from loose_links()
    base = bpy.data.objects["Base"]
    for link, y in ((first, 0.6), (second, -0.6)):
        side = -1 if link.matrix_world.col[1].y < 0 else 1
        yield from ui.click(rim(link.matrix_world, 0, 0, 0, 0.2 * side))
        yield from ui.click(rim(TILT, -0.8, y, 0))
        yield from ui.click(at(link.matrix_world, 1.6, 0, 0.15))
        yield from ui.click(rim(TILT, 0.8, y, 0))
        seated = link.matrix_world.copy()
        if link == second:  # An axis that is picked on the part itself.
            yield from take_tool("tool")
            yield from ui.click(at(seated, 1.6, 0, 0.15))
            assert ui.settings().reference.carrier == link
        yield from ui.press("J")
        if link == second:
            yield from ui.press("RET")
        close(link.matrix_world, seated)
    assert first.parent == base and second.parent.parent == base and len(bpy.data.objects) == 4
    close(second.parent.matrix_world.translation, TILT @ Vector((0.8, -0.6, 0.15)))


def test_a_joint_is_keyed_with_i_and_outlives_apply_and_undo():
    yield from ui.start("joint", "animate_hinge")
    props.plate("Base", (-1.6, -1.2, -0.3), (1.6, 1.2, 0), [])
    link = props.plate("Link", (-0.4, -0.35, 0), (2, 0.35, 0.15), [(0, 0, 0.2)])
    rest, scene = props.points("Link"), bpy.context.scene
    link.select_set(True)
    bpy.context.view_layer.objects.active = link
    bpy.data.objects["Base"].select_set(False)
    ui.call(bpy.ops.any_axis.make_joint, mount="Base", origin=TILT.translation, direction=TILT.col[2].xyz)
    yield from workbench("tool", view=((0.6, 0.4, 0.3), 7, (35, 0, 8)))
    for frame, degrees in ((1, 10), (21, 70)):
        scene.frame_set(frame)
        yield from ui.wait()
        yield from swing(link, degrees)
        yield from ui.press("I")
    assert not link.animation_data and link.parent.select_get()
    ui.area().spaces.active.show_region_ui = True
    yield from ui.shot("joint-keys")

    yield from ui.press("A")
    yield from ui.search("Apply All Transforms")
    assert bpy.data.objects["Base"].matrix_world == Matrix()
    yield from ui.press("A", alt=True)
    yield from ui.press("Z", ctrl=True)
    bpy.context.scene.frame_set(11)
    turn = np.array(TILT @ Matrix.Rotation(np.radians(40), 4, "Z") @ TILT.inverted())
    close(props.points("Link"), rest @ turn[:3, :3].T + turn[:3, 3])


def test_the_mate_tool_attaches_while_its_option_is_on():
    for link, y in zip((yield from loose_links()), (0.6, -0.6)):
        tool = ui.window().workspace.tools.from_space_view3d_mode("OBJECT")
        tool.operator_properties("any_axis.mate").attach = y > 0
        side = -1 if link.matrix_world.col[1].y < 0 else 1
        yield from ui.click(rim(link.matrix_world, 0, 0, 0, 0.2 * side))
        yield from ui.click(rim(TILT, -0.8, y, 0))
        yield from ui.click(at(link.matrix_world, 1.6, 0, 0.15))
        yield from ui.click(rim(TILT, 0.8, y, 0))
        close(link.matrix_world @ Vector((1.6, 0, 0)), TILT @ Vector((0.8, y, 0)))
        assert link.parent == (bpy.data.objects["Base"] if y > 0 else None)
        yield from ui.press("RET")
    yield from ui.shot("mate-attach")


def test_a_free_link_that_is_attached_to_a_jointed_one_keeps_its_twist_field():
    link, _ = yield from loose_links()
    link_name = link.name
    props.select(bpy.data.objects["Base"])
    ui.call(bpy.ops.any_axis.make_joint, origin=(0, 0, 0), direction=(0, 0, 1))
    props.select(link)
    ui.window().workspace.tools.from_space_view3d_mode("OBJECT").operator_properties("any_axis.mate").attach = True
    side = -1 if link.matrix_world.col[1].y < 0 else 1
    yield from ui.click(rim(link.matrix_world, 0, 0, 0, 0.2 * side))
    yield from ui.click(rim(TILT, -0.8, 0.6, 0))
    assert link.parent.name == "Base"
    before = link.matrix_world.to_quaternion()
    yield from ui.adjust("30", field=2)
    close(before.rotation_difference(bpy.data.objects[link_name].matrix_world.to_quaternion()).angle, np.pi / 6)
