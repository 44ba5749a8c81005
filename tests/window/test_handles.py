"""One click, the tool's handles, a cold start, and Apply Anyway."""

import math

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import HINGE, TILT, close, points, swung
from test_mouse import ready, start_pick

ON_HINGE, MIDDLE = HINGE[0].lerp(HINGE[1], 0.3), HINGE[0].lerp(HINGE[1], 0.5)
UP = np.array((HINGE[1] - HINGE[0]).normalized())


def door():
    yield from ui.start()
    yield from props.doorway()
    ui.look((1.5, 0.6, 1.0), 6, (52, 0, 20))
    yield from ui.wait()
    return points()


def gesture():
    return ui.gesture()


def last_operator():
    return bpy.context.window_manager.operators[-1]


def take_tool(name="tool"):
    with ui.inside():
        bpy.ops.wm.tool_set_by_id(name=f"any_axis.{name}")
    yield from ui.wait()


def handle_size():
    """The length in the world of a gizmo's unit, at the hinge."""
    view = ui.region().data
    right = Vector(view.view_matrix[0][:3])
    return (
        bpy.context.preferences.view.gizmo_size
        / np.linalg.norm(ui.on_screen(MIDDLE + right * 0.01) - ui.on_screen(MIDDLE))
        * 0.01
    )


def on_dial(degrees):
    """Measured from the side that the shut door is on."""
    return ui.on_screen(swung([MIDDLE + TILT.col[0].xyz * handle_size()], degrees)[0])


def on_axis(units):
    return ui.on_screen(np.array(MIDDLE) + UP * units * handle_size())


def grab(place):
    yield from ui.move(place)
    yield from ui.wait()
    ui.event("LEFTMOUSE", "PRESS")
    yield from ui.wait()


def release():
    ui.event("LEFTMOUSE", "RELEASE")
    yield from ui.wait()


def with_handles():
    before = yield from door()
    yield from take_tool()
    yield from ui.click(ui.on_screen(ON_HINGE))
    return before


def test_a_door_swings_in_one_click_and_one_drag():
    before = yield from door()
    yield from take_tool()
    yield from ui.move(ui.on_screen(ON_HINGE))
    yield from ui.shot("tool-hover")
    assert ui.hover().kind == "Straight edge"
    yield from ui.press("LEFTMOUSE")
    close([ui.settings().reference.origin, ui.settings().reference.direction], [MIDDLE, UP])
    yield from ui.shot("handles")
    yield from grab(on_dial(0))
    for degrees in (-20, -40, -60):
        yield from ui.move(on_dial(degrees), steps=2)
    angle = math.degrees(gesture().angle)
    close(angle, -60, 3)
    close(points(), swung(before, angle))
    yield from ui.shot("handle-drag")
    yield from release()
    close(points(), swung(before, angle))
    assert not ui.window().modal_operators
    yield from ui.adjust("-15")
    yield from ui.move(ui.free_spot())
    close(points(), swung(before, -15))
    yield from ui.press("Z", ctrl=True)
    close(points(), before, 0)


def test_the_arrow_slides_the_box_stretches_and_the_button_reflects():
    before = yield from with_handles()
    yield from grab(on_axis(1.15))
    yield from ui.move(on_axis(1.65))
    close(gesture().value, 0.5 * handle_size(), 0.02)
    yield from ui.press("ESC")
    yield from release()
    close(points(), before, 0)
    yield from grab(on_axis(1.15))
    yield from ui.move(on_axis(1.4))
    yield from ui.write("0.25")
    yield from release()
    close(points(), before + 0.25 * UP)
    close(ui.settings().reference.resolve().reference.origin, MIDDLE + Vector(0.25 * UP))
    yield from ui.press("Z", ctrl=True)
    ui.settings().show_stretch = True
    yield from ui.wait()
    yield from grab(on_axis(1.75))
    yield from ui.move(on_axis(2.65))
    close(factor := gesture().value, 1.5, 0.05)
    yield from release()
    heights = (before - np.array(MIDDLE)) @ UP
    close(points(), before + (factor - 1) * np.outer(heights, UP))
    yield from ui.press("Z", ctrl=True)
    yield from ui.click(ui.on_screen(MIDDLE) - bpy.context.preferences.view.gizmo_size)
    close(points(), before - 2 * np.outer(heights, UP))


def test_with_snapping_the_grabbed_side_swings_to_a_vertex():
    before = yield from with_handles()
    goal = swung([HINGE[0] + TILT.col[0].xyz * 1.3], -71)[0]
    props.box("Stop", (0, 0, -0.2), (0.2, -0.2, 0), Matrix.Translation(goal))
    ui.window().scene.tool_settings.use_snap = True
    yield from grab(on_dial(-4))
    yield from ui.move(ui.on_screen(goal) + np.array([-2, 2]), steps=5)
    yield from ui.shot("handle-snap")
    yield from release()
    close(points(), swung(before, -71))


def test_the_tool_works_in_edit_mode_and_pose_mode():
    before = yield from door()
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    ui.call(bpy.ops.mesh.select_all, action="SELECT")
    yield from take_tool()
    yield from ui.click(ui.on_screen(ON_HINGE))
    yield from grab(on_dial(0))
    yield from ui.move(on_dial(-20))
    yield from ui.write("30")
    yield from release()
    close(points(), swung(before, 30))
    ui.call(bpy.ops.object.mode_set, mode="OBJECT")
    ui.call(bpy.ops.object.armature_add, location=(3, 0, 0))
    ui.call(bpy.ops.object.mode_set, mode="POSE")
    ui.call(bpy.ops.pose.select_all, action="SELECT")
    yield from take_tool()
    yield from grab(on_axis(1.15))
    yield from ui.move(on_axis(1.4))
    yield from ui.write("2")
    yield from release()
    close(bpy.data.objects["Armature"].pose.bones[0].head, 2 * UP)


def test_features_light_up_and_a_click_on_nothing_says_so():
    yield from ui.start()
    ui.call(bpy.ops.mesh.primitive_cylinder_add)
    ui.look((0, 0, 0), 7, (62, 0, 0))
    picking = yield from start_pick()
    for point, kind in (
        ((0.098, -0.99, 1), "Round rim"),
        ((0.3, -0.95, -0.3), "Round wall"),
        ((0.4, 0.3, 1), "Flat region"),
    ):
        yield from ui.move(ui.on_screen(point))
        assert picking.hover.kind == kind
        yield from ui.shot(f"hover-{kind.split()[1]}")
    yield from ui.click(ui.free_spot())
    yield from ui.shot("click-on-nothing")
    assert gesture() is picking
    yield from ui.click(ui.on_screen((0.3, -0.95, -0.3)))
    stored = ui.settings().reference
    assert (stored.label, stored.follow) == ("Round wall", True)
    yield from ui.shot("picked-wall")
    yield from ui.push("any_axis.clear", across=0.85)
    assert not stored.is_set
    yield from ui.shot("cleared")


def test_a_cold_start_asks_for_the_click_and_is_one_undo_step():
    before = yield from door()
    yield from ui.search("rotate about axis")
    yield from ui.click(ui.on_screen(TILT @ Vector((1, -0.04, 0.6))))
    yield from ui.move(ui.free_spot())
    yield from ui.press("P")
    close(points(), before, 0)
    yield from ui.click(ui.on_screen(ON_HINGE))
    yield from ui.write("40")
    yield from ui.shot("cold-start")
    yield from ui.press("RET")
    close(points(), swung(before, 40))
    yield from ui.press("Z", ctrl=True)
    close(points(), before, 0)
    assert not ui.settings().reference.is_set
    yield from ui.search("reflect through plane")
    yield from ui.click(ui.on_screen(TILT @ Vector((0.7, -0.04, 0.6))))
    normal = np.array(TILT.col[1].xyz)
    close(points(), before - 2 * np.outer((before - np.array(MIDDLE)) @ normal, normal))
    yield from ui.press("Z", ctrl=True)
    yield from ui.search("move along axis")
    yield from ui.click(ui.on_screen(ON_HINGE))
    yield from ui.write("0.5")
    yield from ui.press("RET")
    close(points(), before + 0.5 * UP)


def test_align_asks_for_both_ends():
    yield from door()
    yield from ui.search("align to target")
    yield from ui.click(ui.on_screen(ON_HINGE))
    yield from ui.click(ui.on_screen(TILT @ Vector((1.32, 0, 0.6))))
    close(points()[:2].mean(axis=0), TILT @ Vector((1.32, 0, 1.15)))


def test_a_refusal_offers_apply_anyway_as_one_undo_step():
    before = yield from ready()
    tracker = props.add("Tracker", None, Matrix.Translation((3, 0, 0)))
    tracker.constraints.new("TRACK_TO").target = bpy.data.objects["Post"]
    props.select(tracker, bpy.data.objects["Door"])
    yield from props.remember()
    yield from ui.search("rotate about axis")
    yield from ui.write("25")
    yield from ui.press("RET")
    close(points(), before, 0)
    yield from ui.shot("apply-anyway", redraw=False)
    yield from ui.press("A")
    close(points(), swung(before, 25))
    assert last_operator().force
    yield from ui.shot("applied-anyway")
    yield from ui.press("Z", ctrl=True)
    close(points(), before, 0)
