"""What Blender's users expect: handles that move in the plane, a pie, preferences, and no ghost unasked."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import HINGE, TILT, close, points, swung
from test_handles import MIDDLE, UP, gesture, grab, on_axis, on_dial, release, with_handles
from test_mate import at, lying, on_ring, workbench


def test_an_arrow_moves_in_the_plane_and_a_slide_snaps_to_a_face():
    yield from ui.start()
    props.plate("Shelf", (1.5, -1, -1), (3, 1, 1.3))
    props.plate("Plate", (-2, -1, -0.2), (1, 1, 0), [(-1, 0, 0.3)])
    yield from workbench("tool", ((1.2, 0.6, 0.4), 8, (58, 0, -25)))
    yield from ui.click(at(TILT, -0.2, -0.5, 0))
    before, frame = points("Plate"), ui.settings().reference.resolve().reference.frame
    yield from ui.shot("handles-on-a-face")
    yield from grab(on_ring(frame[:3, 3], frame[:3, 0], 0.65))
    yield from ui.write("0.2")
    yield from release()
    close(points("Plate"), before + 0.2 * frame[:3, 0])
    ui.window().scene.tool_settings.use_snap = True
    yield from grab(on_ring(frame[:3, 3] + 0.2 * frame[:3, 0], frame[:3, 2], 1.25))
    yield from ui.move(at(TILT, 2, -0.5, 1.3))
    yield from release()
    close(points("Plate"), before + 0.2 * frame[:3, 0] + 1.3 * frame[:3, 2])


def test_a_slide_snaps_to_where_the_mouse_is_on_a_sloping_edge():
    yield from ui.start()
    ramp = props.plate("Ramp", (0, 0, -0.4), (3, 1, 0), place=lying(1, 0, 0, 0, -0.5, 0))
    props.select(props.plate("Plate", (-2, -1, -0.2), (0, 1, 0), place=Matrix()))
    stored, before = ui.settings().reference, points("Plate")
    stored.source, stored.typed_origin, stored.typed_direction = "TYPED", (-1, 0, 0), (0, 0, 1)
    yield from workbench("tool", ((1, 0, 0.4), 8, (65, 0, 0)))
    ui.window().scene.tool_settings.use_snap = True
    yield from grab(on_ring((-1, 0, 0), (0, 0, 1), 1.25))
    yield from ui.move(at(ramp.matrix_world, 2.3, 0, 0))
    assert gesture().hover.kind == "Straight edge"
    yield from release()
    close(points("Plate") - before, [(0, 0, 2.3 * np.sin(0.5))] * len(before), 0.01)


def test_the_middle_of_a_hole_gives_its_axis_in_one_click_twice():
    yield from ui.start()
    props.plate("Plate", (-2, -1, -0.2), (2, 1, 0), [(-1.2, 0, 0.15), (1.2, 0, 0.15)])
    yield from workbench("tool")
    for x in (-1.2, 1.2):
        yield from ui.move(at(TILT, x, 0, 0))
        assert ui.hover().kind == "Round rim"
        yield from ui.press("LEFTMOUSE")
        assert not ui.window().modal_operators
        axis = ui.settings().reference.resolve().reference
        close([axis.origin, axis.direction], [TILT @ Vector((x, 0, 0)), TILT.col[2].xyz])


def test_the_pie_has_a_free_shortcut_and_the_tab_can_be_named():
    yield from ui.start()
    cube = props.plate("Cube", (0, 0, 2), (1, 1, 3))
    props.select(cube)
    keymaps = bpy.context.window_manager.keyconfigs.default.keymaps
    items = [item for keymap in keymaps if keymap.space_type in ("EMPTY", "VIEW_3D") for item in keymap.keymap_items]
    assert not [item for item in items if (item.type, item.shift, item.alt, item.ctrl) == ("X", 1, 1, 0)]
    yield from ui.move(middle := ui.on_screen((0, 0, 0)))
    yield from ui.press("X", shift=True, alt=True)
    yield from ui.move(middle - (130, 130))
    yield from ui.shot("pie")
    yield from ui.press("LEFTMOUSE")
    close(points("Cube")[:, 2].min(), 0)
    preferences = bpy.context.preferences.addons[ui.MODULE].preferences
    preferences.tab = "Item"
    assert bpy.types.ANY_AXIS_PT_reference.bl_category == "Item"
    preferences.property_unset("tab")


def test_each_handle_names_itself_and_takes_the_size_of_the_preferences():
    yield from with_handles()
    ui.settings().show_stretch = ui.settings().show_shear = True
    handles, names = ui.module("ui.viewport.handles"), []
    label, size = handles.label, bpy.context.preferences.view.gizmo_size
    handles.label = lambda context, text, point: (names.append(text), label(context, text, point))
    preferences = bpy.context.preferences.addons[ui.MODULE].preferences
    try:
        for name, scale, place in (
            ("Rotate", 1, on_dial(-40)),
            ("Slide", 1, on_axis(1.15)),
            ("Stretch", 1, on_axis(1.75)),
            ("Mirror", 1, ui.on_screen(MIDDLE) - size),
            ("Slide", 2, on_axis(2.3)),
        ):
            preferences.handle_size = scale
            ui.area().tag_redraw()
            yield from ui.move(ui.free_spot())
            names.clear()
            yield from ui.move(place)
            yield from ui.shot(f"named-{name}-{scale}")
            assert names[-1:] == [name] and ui.hover() is None
    finally:
        handles.label = label
        preferences.property_unset("handle_size")


def test_apply_stays_in_its_place_whatever_is_picked():
    yield from ui.start()
    yield from props.doorway()
    pivot, door, heights = props.add("Pivot", None), bpy.data.objects["Door"], []

    def note():
        yield from ui.find("any_axis.rotate(")
        yield from ui.move(np.array(ui.mouse) + np.array((0, 16)), steps=1)
        while "any_axis.rotate(" not in ui.under_mouse("UI"):
            yield from ui.move(np.array(ui.mouse) - np.array((0, 1)), steps=1)
        heights.append(ui.mouse[1])

    yield from note()
    yield from ui.push("click_pick", "LINE", across=0.25)
    for end in HINGE:
        yield from ui.click(ui.on_screen(end))
    yield from note()
    props.select(pivot)
    yield from ui.push("any_axis.pick(")
    props.select(door)
    assert ui.settings().reference.object == pivot
    yield from note()
    yield from ui.shot("picked-empty")
    assert len(set(heights)) == 1, heights


def test_the_right_click_menu_rotates_and_flatten_is_found_by_its_name():
    yield from ui.start()
    yield from props.doorway()
    props.type_hinge()
    before = points()
    yield from ui.move(ui.free_spot())
    yield from ui.press("RIGHTMOUSE")
    for _ in range(4):  # The entries are the last of the menu.
        yield from ui.press("UP_ARROW")
    yield from ui.shot("right-click", redraw=False)
    yield from ui.press("RET")
    yield from ui.write("30")
    yield from ui.press("RET")
    close(points(), turned := swung(before, 30))
    yield from ui.search("flatten onto plane")
    yield from ui.press("RET")
    close(points(), turned - np.outer((turned - np.array(MIDDLE)) @ UP, UP))
