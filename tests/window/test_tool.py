"""The tool behaves as Blender's own do, with both keymaps."""

import functools

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Vector
from props import HINGE, TILT, close, points, swung
from test_handles import (
    MIDDLE,
    ON_HINGE,
    UP,
    door,
    gesture,
    grab,
    handle_size,
    on_axis,
    on_dial,
    release,
    take_tool,
    with_handles,
)
from test_mouse import ready, start_pick


def use_keymap(name):
    bpy.utils.keyconfig_set(bpy.utils.preset_find(name, "keyconfig"))
    yield from ui.wait()


def with_both_keymaps(case):
    @functools.wraps(case)
    def run():
        try:
            for name in ("Blender", "Industry_Compatible"):
                yield from use_keymap(name)
                yield from case()
        finally:
            yield from use_keymap("Blender")

    return run


def invoke(name):
    """As a menu does; the two keymaps search with different keys."""
    with ui.inside():
        getattr(bpy.ops.any_axis, name)("INVOKE_DEFAULT", True)
    yield from ui.wait()


def selected():
    return sorted(obj.name for obj in ui.window().view_layer.objects.selected)


@with_both_keymaps
def test_typed_values_are_read_whole():
    before = yield from ready()
    yield from invoke("rotate")
    yield from ui.write("=4/0")
    yield from ui.press("RET")
    yield from ui.shot("typed-invalid")
    assert "divides by zero" in gesture().header
    close(points(), before, 0)
    yield from ui.press("BACK_SPACE")
    yield from ui.write("16*pi rad")
    assert "45.00°" in gesture().header
    yield from ui.press("RET")
    close(points(), swung(before, 45))
    before, ui.window().scene.unit_settings.scale_length = points(), 0.1
    yield from invoke("translate")
    yield from ui.write("5mm")
    yield from ui.press("RET")
    close(points(), before + 0.05 * UP)


@with_both_keymaps
def test_the_tools_own_selection_moves_on_and_the_users_stays():
    yield from door()
    bpy.data.objects["Door"].select_set(False)
    yield from take_tool()
    on_post = ui.on_screen(TILT @ Vector((1.32, 0, 0.6)))
    for place, name in ((ui.on_screen(ON_HINGE), "Door"), (on_post, "Other Post")):
        yield from ui.click(place)
        assert selected() == [name]
    yield from ui.click(ui.free_spot())
    assert selected() == []
    top = ui.on_screen(TILT @ Vector((0.5, 0.1, 2.3)))
    yield from ui.drag(np.add(top, (-30, 90)), np.add(top, (20, -5)))
    chosen = selected()
    assert "Lintel" in chosen and "Door" not in chosen
    yield from ui.click(ui.on_screen(ON_HINGE))
    assert selected() == chosen


@with_both_keymaps
def test_the_last_plane_is_offered_and_a_click_picks_another():
    before = yield from ready()
    ui.area().spaces.active.show_region_ui = False
    yield from invoke("reflect")
    yield from ui.shot("keep-or-pick")
    close(points(), before, 0)
    yield from ui.press("RET")
    mirrored = before - 2 * np.outer((before - np.array(MIDDLE)) @ UP, UP)
    close(points(), mirrored)
    yield from invoke("reflect")
    yield from ui.click(ui.on_screen(TILT @ Vector((0.7, -0.04, 0.6))))
    normal = np.array(TILT.col[1].xyz)
    close(points(), mirrored - 2 * np.outer((mirrored - np.array(MIDDLE)) @ normal, normal))


def test_the_handles_belong_to_the_tool():
    def swings():
        before = points()
        yield from grab(on_dial(0))
        yield from ui.move(on_dial(-30))
        yield from release()
        has_moved = not np.allclose(points(), before)
        bpy.data.objects["Door"].matrix_world = TILT
        props.select(bpy.data.objects["Door"])
        yield from ui.wait()
        return has_moved

    yield from with_handles()
    bpy.ops.preferences.addon_disable(module=ui.MODULE)
    yield from ui.wait()
    bpy.ops.preferences.addon_enable(module=ui.MODULE)
    yield from take_tool()
    assert (yield from swings())
    ui.call(bpy.ops.wm.tool_set_by_id, name="builtin.select_box")
    yield from ui.shot("other-tool")
    assert not (yield from swings())


@with_both_keymaps
def test_blender_keeps_working_during_a_pick():
    yield from ready()
    picking, view, bar = (yield from start_pick()), ui.area().spaces.active.region_3d, ui.region("UI")
    turn, ball = view.view_rotation.copy(), np.array([bar.x - 50, bar.y + bar.height - 50])
    yield from ui.drag(ball + 6, ball - (60, 10))
    assert view.view_rotation != turn and gesture() is picking
    yield from ui.push("operation", across=0.45)
    assert ui.settings().operation == "REFLECT" and gesture() is picking
    distance, spot = view.view_distance, np.array(ui.free_spot())
    if bpy.context.window_manager.keyconfigs.active.name == "Industry_Compatible":
        yield from ui.drag(spot, spot - 80, button="RIGHTMOUSE", alt=True)
        assert view.view_distance != distance and gesture() is picking
    yield from ui.move(spot)
    yield from ui.press("RIGHTMOUSE")
    assert gesture() is None


def test_right_click_selects_during_a_pick_and_with_the_tool():
    preferences = bpy.context.window_manager.keyconfigs.active.preferences
    preferences.select_mouse = "RIGHT"
    try:
        yield from door()
        picking = yield from start_pick()
        yield from ui.move(ui.on_screen(TILT @ Vector((1.2, 0, 0.6))))
        yield from ui.press("RIGHTMOUSE")
        assert selected() == ["Other Post"] and gesture() is picking
        yield from ui.press("ESC")
        yield from take_tool()
        yield from ui.click(ui.on_screen(ON_HINGE))
        close(ui.settings().reference.origin, HINGE[0].lerp(HINGE[1], 0.5))
    finally:
        preferences.select_mouse = "LEFT"


@with_both_keymaps
def test_shear_is_dragged_and_the_headers_copies_count():
    before = yield from with_handles()
    ui.settings().show_shear = True
    side = ui.settings().reference.resolve().reference.frame[:3, 0]
    start = np.array(MIDDLE) + (1.4 * UP + 0.45 * side) * handle_size()
    yield from grab(ui.on_screen(start))
    yield from ui.move(ui.on_screen(start + 0.7 * side * handle_size()))
    close(amount := gesture().value, 0.5, 0.05)
    yield from ui.shot("shear")
    yield from release()
    close(points(), before + amount * np.outer((before - np.array(MIDDLE)) @ UP, side))
    before = yield from with_handles()
    ui.settings().copies = 2
    yield from grab(on_axis(1.15))
    yield from ui.move(on_axis(1.4))
    yield from ui.write("3")
    yield from release()
    close([points(name) for name in ("Door", "Door.002")], [before, before + 6 * UP])
