"""One rule for the axis: from a menu every operator asks, and the second time goes as the first."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import HINGE, TILT, close, points, swung
from test_handles import ON_HINGE, door, grab, on_axis, release, take_tool, with_handles
from test_mate import at, lying, workbench
from test_tool import use_keymap

EDGES = [(ON_HINGE, TILT.col[2].xyz), (TILT @ Vector((0.75, -0.04, 0)), TILT.col[0].xyz)]
"""A point of two edges of the door, and their directions."""
VALUES = {"rotate": "20", "translate": "0.2", "scale": "1.2", "shear": "0.2"}
"""What is typed after the click. Any other operator that asks for more gets Enter."""
OWN_CLICKS = {"mate", "measure", "replicate", "align", "align_points", "pick_angle", "click_pick", "close_loop"}
"""These ask for more than an axis, and have cases of their own."""


class Entries:
    """Stands in for a layout, to collect what a menu offers: each operator's name, and what is given to it."""

    def __init__(self, menu):
        self.found = []
        self.menu(menu)

    @property
    def layout(self):
        return self

    def menu(self, name, **_):
        getattr(bpy.types, name).draw(self, bpy.context)

    def operator(self, name, **_):
        self.found.append((name.removeprefix("any_axis."), values := type("Values", (), {})()))
        return values

    def separator(self):
        pass


def entries_that_ask():
    menus = ui.module("ui.panels.menus")
    with ui.inside():
        entries = Entries("ANY_AXIS_MT_more")
        for draw in set(menus._ENTRIES.values()):
            draw(entries, bpy.context)
        unique = {(name, str(vars(values))): (name, vars(values)) for name, values in entries.found}
        return [
            (name, given)
            for name, given in unique.values()
            if getattr(getattr(bpy.types, f"ANY_AXIS_OT_{name}"), "needs", None)
            and name not in OWN_CLICKS
            and "direction" not in given
            and getattr(bpy.ops.any_axis, name).poll()
        ]


def ask_and_click(name, given, point):
    """Return the axis that the operator used, or that it had stored when it was refused."""
    with ui.inside():
        assert getattr(bpy.ops.any_axis, name)("INVOKE_DEFAULT", True, **given) == {"RUNNING_MODAL"}, name
    yield from ui.move(ui.on_screen(point), steps=1)
    assert ui.gesture().header.startswith("For the"), (name, ui.gesture().header)
    yield from ui.press("LEFTMOUSE")
    if ui.gesture():
        yield from ui.write(VALUES.get(name, ""))
        yield from ui.press("RET")
    assert ui.gesture() is None, name
    used = bpy.context.window_manager.operators[-1]
    assert used.bl_idname == f"ANY_AXIS_OT_{name}", name
    return Vector(used.properties.origin), Vector(used.properties.direction)


def each_entry_twice(*, in_edit_mode, skipped=()):
    """With the sidebar open for the first click and closed for the second, or the other way round."""
    before = yield from door()
    props.box("Ceiling", (-1, -1, 2.4), (2, 1, 2.5))
    props.box("Sill", (-1, 0.3, -1), (2, 0.4, 2.4))
    if in_edit_mode:
        ui.call(bpy.ops.object.mode_set, mode="EDIT")
        ui.call(bpy.ops.mesh.select_all, action="SELECT")
    entries = [each for each in entries_that_ask() if each[0] not in skipped]
    for count, (name, given) in enumerate(entries):
        for turn, (point, direction) in enumerate(EDGES):
            ui.settings().reference.source = "WORLD"  # An offer that must not be taken.
            ui.area().spaces.active.show_region_ui = bool((count + turn) % 2)
            yield from props.remember()
            origin, used = yield from ask_and_click(name, given, point)
            close(used.cross(direction), (0, 0, 0))
            close((origin - point).cross(direction), (0, 0, 0))
            if name == "rotate" and not given:
                close(points(), swung(before, 20, (origin, origin + used)))
            yield from ui.press("Z", ctrl=True)
            close(points(), before)
            assert ui.settings().reference.source == "WORLD", name
    return {name for name, _ in entries}


def test_asking_every_entry_of_the_menus_twice_with_an_undo_between():
    names = yield from each_entry_twice(in_edit_mode=False)
    assert names >= {"rotate", "reflect", "translate", "scale", "shear", "touch", "arrange", "make_joint", "set_origin"}
    assert "symmetrize" in (yield from each_entry_twice(in_edit_mode=True, skipped=names - {"rotate"}))


def test_asking_for_an_angle_begins_with_the_axis_and_an_offer_off_screen_says_so():
    before = yield from door()
    corner = TILT @ Vector((1, -0.04, 0))
    goal = Vector(swung([corner], -70)[0])
    props.add("Goal", None, Matrix.Translation(goal)).empty_display_size = 0.1
    yield from ui.search("angle from two points")
    for point in (ON_HINGE, corner, goal):
        yield from ui.click(ui.on_screen(point))
    close(np.degrees(ui.settings().rotate.angle), -70, 1e-3)
    ui.look((30, 0, 0), 5)
    yield from ui.search("rotate about axis")
    with ui.inside():
        assert "off screen" in ui.gesture().marks(bpy.context)[-1].text
    yield from ui.press("ESC")
    close(points(), before, 0)


def test_asking_works_in_whichever_viewport_the_mouse_is_in():
    before = yield from door()
    ui.area().spaces.active.show_region_ui = False
    ui.call(bpy.ops.screen.area_split, direction="VERTICAL", factor=0.5)
    yield from ui.wait()
    first, other = (each for each in ui.window().screen.areas if each.type == "VIEW_3D")
    view = next(each for each in other.regions if each.type == "WINDOW")
    other.spaces.active.region_3d.view_location = ON_HINGE
    yield from ui.move((first.x + first.width // 2, first.y + 200))
    yield from ui.search("rotate about axis")
    yield from ui.click((view.x + view.width // 2, view.y + view.height // 2))
    yield from ui.write("30")
    yield from ui.press("RET")
    with bpy.context.temp_override(window=ui.window(), area=other):
        bpy.ops.screen.area_close()
    close(points(), swung(before, 30, HINGE))


def test_asking_j_begins_from_the_rod_that_was_just_mated():
    yield from ui.start()
    props.plate("Base", (-2.5, -1, -0.3), (0, 1, 0), [(-1.2, 0, 0.25)], Matrix())
    props.plate("Block", (1, -1, -0.8), (3, 1, 0), [(2, 0, 0.3)], Matrix())
    link = props.plate("Link", (-0.5, -0.5, 0), (0.5, 0.5, 0.2), [(0, 0, 0.25)], lying(-2, 2.5, 0.5, np.pi, 0, 0))
    rod = props.peg("Rod", 0, 0, 0.3, -1, 0, lying(2, 2.5, 1.2, 0, 0, 0))
    yield from workbench(view=((0, 0.8, 0), 9, (42, 0, 0)))
    for place in (at(link.matrix_world, 0, 0, 0), ui.on_screen((-1.2, 0, 0))):
        yield from ui.click(place)
    for place in (at(rod.matrix_world, 0.04, -0.297, -0.5), ui.on_screen((2, 0, 0))):
        yield from ui.click(place)
    yield from ui.press("J")
    yield from ui.press("RET")
    close(rod.parent.matrix_world.translation.xy, (2, 0))
    assert rod.parent.parent.name == "Block"


def test_asking_digits_count_with_emulate_numpad_and_p_stays_blenders():
    yield from ui.start()
    part = props.plate("Part", (-1, -1, 0), (1, 1, 0.5), [(0, 0, 0.3)], Matrix())
    yield from workbench("measure_tool")
    yield from ui.click(ui.on_screen((0, 0, 0.5)))
    ui.event("NUMPAD_3", "PRESS", unicode="3")
    yield from ui.press("RET")
    close(part.scale, (5, 5, 5))
    try:
        for keymap, picks in (("Blender", True), ("Industry_Compatible", False)):
            yield from use_keymap(keymap)
            yield from take_tool()
            yield from ui.press("P")
            assert (ui.gesture() is not None) == picks
            yield from ui.press("ESC")
    finally:
        yield from use_keymap("Blender")


def test_asking_letting_go_of_ctrl_to_type_a_count_keeps_the_snap():
    before = yield from with_handles()
    goal = TILT @ Vector((1.06, 0, 2.06))
    yield from grab(on_axis(1.15))
    yield from ui.move(ui.on_screen(goal) + 3, ctrl=True)
    ui.event("LEFT_CTRL", "RELEASE")
    yield from ui.move(np.array(ui.mouse) + 1, steps=1)
    yield from ui.write("x4f")
    yield from release()
    close(points("Door.004"), before + 1.06 * np.array(TILT.col[2].xyz))
