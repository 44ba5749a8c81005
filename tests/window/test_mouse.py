"""Clicking, searching, dragging and undoing."""

import math

import bmesh
import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import HINGE, TILT, close, points, swung


def ready():
    yield from ui.start()
    yield from props.doorway()
    props.type_hinge()
    ui.settings().operation = "ROTATE"
    yield from props.remember()
    return points()


def test_four_clicks_swing_the_door_and_one_undo_shuts_it():
    yield from ui.start()
    yield from props.doorway()
    before = points()
    yield from ui.push("click_pick", "LINE", across=0.25)
    yield from ui.click(ui.on_screen(HINGE[0]) + np.array([4, -3]))
    yield from ui.click(ui.on_screen(HINGE[1]))
    yield from ui.push("any_axis.rotate")
    close(points(), swung(before, 90))
    assert [obj.name for obj in ui.window().view_layer.objects.selected] == ["Door"]
    yield from ui.move(ui.free_spot())
    yield from ui.press("Z", ctrl=True)
    close(points(), before, 0)
    assert ui.settings().reference.shape == "LINE"
    yield from ui.press("Z", ctrl=True, shift=True)
    close(points(), swung(before, 90))


def test_adjust_last_operation_keeps_its_axis():
    before = yield from ready()
    yield from ui.fill("angle", "30")
    yield from ui.push("any_axis.rotate")
    close(points(), swung(before, 30))
    ui.settings().reference.source = "WORLD"
    yield from ui.adjust("-50")
    yield from ui.shot("adjust-last-operation")
    close(points(), swung(before, -50))


def test_adjust_last_operation_of_every_operator_draws():
    yield from ready()
    ui.settings().target.source = "WORLD"
    for name in ("reflect", "translate", "scale", "shear", "apply_matrix", "hinge"):
        yield from ui.move(ui.free_spot())
        yield from ui.search(getattr(bpy.ops.any_axis, name).get_rna_type().name.lower())
        while ui.gesture():  # It asks for the axis, and perhaps an amount.
            yield from ui.press("RET")
        assert bpy.context.window_manager.operators[-1].bl_idname == f"ANY_AXIS_OT_{name}"
        yield from ui.press("F9")
        yield from ui.shot(f"adjust-{name}")
        yield from ui.press("ESC")


def test_f3_rotates_by_a_typed_angle_in_both_modes():
    before = yield from ready()
    for mode in ("OBJECT", "EDIT"):
        ui.call(bpy.ops.object.mode_set, mode=mode)
        if mode == "EDIT":
            ui.call(bpy.ops.mesh.select_all, action="SELECT")
        yield from ui.search("rotate about axis")
        yield from ui.write("12.59")
        yield from ui.press("BACK_SPACE")
        yield from ui.write("-")
        close(points(), swung(before, -12.5))
        yield from ui.press("RET")
        close(points(), swung(before, -12.5))
        yield from ui.press("Z", ctrl=True)
        close(points(), before)


def sweep(start, end, **held):
    center = ui.on_screen(HINGE[0].lerp(HINGE[1], 0.5))
    for angle in np.radians(np.linspace(start, end, 6)):
        yield from ui.move(center + 250 * np.array([math.cos(angle), math.sin(angle)]), steps=1, **held)


def dragged():
    return math.degrees(ui.gesture().angle)


def test_dragging_follows_the_mouse_snaps_slows_and_cancels():
    before = yield from ready()
    for tilt, sense in ((20, 1), (160, -1)):  # From above, the axis points at the viewer.
        ui.look((1.9, 0.9, 1.15), 6.5, (tilt, 0, 0))
        yield from sweep(180, 180)
        yield from ui.search("rotate about axis")
        yield from ui.press("RET")
        yield from sweep(180, 222)
        close(dragged(), 42 * sense, 0.5)
        close(points(), swung(before, dragged()))
        yield from sweep(222, 242, shift=True)
        close(dragged(), 44 * sense, 0.5)
        yield from sweep(242, 242.5, ctrl=True)
        close(points(), swung(before, 45 * sense))
        yield from ui.shot("dragging")
        if sense > 0:
            yield from ui.press("ESC")
        else:
            yield from ui.press("LEFTMOUSE", ctrl=True)
            close(points(), swung(before, -45))
            close(bpy.context.window_manager.operators[-1].angle, math.radians(-45))
            yield from ui.press("Z", ctrl=True)
        close(points(), before, 0)


def test_a_heavy_drag_shows_a_ghost_and_applies_once():
    yield from ready()
    door = bpy.data.objects["Door"]
    props.select(*(props.add("Twin", door.data) for _ in range(600)), door)
    before = points()
    yield from ui.search("rotate about axis")
    yield from ui.write("30")
    close(points(), before, 0)
    yield from ui.shot("heavy-drag")
    yield from ui.press("RET")
    close(points("Twin.123"), swung(before, 30))


def start_pick(**properties):
    with ui.inside():
        assert bpy.ops.any_axis.click_pick("INVOKE_DEFAULT", True, **properties) == {"RUNNING_MODAL"}
    yield from ui.wait()
    return ui.gesture()


def test_snaps_to_midpoints_centers_modifier_results_and_empties_but_not_to_hidden_points():
    yield from ui.start()
    yield from props.doorway()
    props.add("Mark", None, Matrix.Translation((3.2, 0.5, 0.4)))
    array = props.box("Tile", (-1.2, 0, 0), (-0.9, 0.3, 0.3)).modifiers.new("Array", "ARRAY")
    array.relative_offset_displace = (0, 0, 3)
    props.box("Hidden", (1.6, 0, 1), (1.9, 0.3, 1.3)).hide_set(True)
    props.box("Behind", (0.2, 0.3, 1.5), (0.25, 0.35, 1.55))
    for perspective in ("PERSP", "ORTHO"):
        ui.area().spaces.active.region_3d.view_perspective = perspective
        gesture = yield from start_pick()
        for point, kind in (
            (TILT @ Vector((0.5, -0.04, 0)), "Edge Midpoint"),
            (TILT @ Vector((0.5, -0.04, 1)), "Face Center"),
            (TILT @ Vector((-0.9, 0, 1.2)), "Vertex"),
            ((3.2, 0.5, 0.4), "Z axis of an Empty"),
        ):
            yield from ui.move(ui.on_screen(point) + 2)
            assert gesture.hover.kind == kind
            close(gesture.hover.position, point)
        for point in ((1.9, 0, 1), (0.2, 0.3, 1.5)):
            yield from ui.move(ui.on_screen(TILT @ Vector(point)))
            assert gesture.hover is None or gesture.hover.feature
        yield from ui.press("ESC")


def test_backspace_navigation_and_escape_while_picking():
    yield from ready()
    gesture = yield from start_pick(shape="PLANE")
    yield from ui.click(ui.on_screen(HINGE[0]))
    yield from ui.click(ui.on_screen(HINGE[1]))
    yield from ui.move(ui.on_screen(TILT @ Vector((1, -0.04, 0))))
    yield from ui.shot("picking")
    yield from ui.press("BACK_SPACE")
    close(gesture.points.positions, [HINGE[0]])
    view = ui.area().spaces.active.region_3d
    distance, turn = view.view_distance, view.view_rotation.copy()
    yield from ui.press("WHEELUPMOUSE")
    ui.event("MIDDLEMOUSE", "PRESS")
    yield from ui.move(ui.on_screen(HINGE[0]), steps=6)
    ui.event("MIDDLEMOUSE", "RELEASE")
    yield from ui.wait()
    assert view.view_distance < distance and view.view_rotation != turn and len(gesture.clicked) == 1
    yield from ui.press("ESC")
    assert ui.settings().reference.source == "TYPED" and not ui.window().modal_operators


def test_clicking_a_plane_in_edit_mode_leaves_the_selection():
    yield from ui.start()
    yield from props.doorway()
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    verts = bmesh.from_edit_mesh(bpy.data.objects["Door"].data).verts
    selected = [vert.select for vert in verts]
    yield from ui.push("click_pick", "PLANE")
    for point in (HINGE[0], HINGE[0], TILT @ Vector((1, -0.04, 0))):
        yield from ui.click(ui.on_screen(point))
    assert ui.window().modal_operators, "Two of three points in one place give no plane"
    yield from ui.press("BACK_SPACE")
    for point in (TILT @ Vector((1, -0.04, 0)), HINGE[1]):
        yield from ui.click(ui.on_screen(point))
    close(ui.settings().reference.direction, -TILT.col[1].xyz)
    close(ui.settings().reference.origin, TILT @ Vector((1 / 3, -0.04, 2 / 3)))
    assert [vert.select for vert in verts] == selected and bpy.data.objects["Door"].mode == "EDIT"
