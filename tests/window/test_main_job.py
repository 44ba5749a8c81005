"""The main job in Blender's default scene: two vertices or an Empty, rotate or reflect, undo."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import close, points, swung
from test_handles import take_tool
from test_overlay import marked, plain

DIAGONAL = [Vector((-1, -1, 1)), Vector((1, -1, -1))]
EDGE = [Vector((1, -1, -1)), Vector((1, -1, 1))]
PIVOT = Matrix.Translation((3, 0.5, 0.3)) @ Matrix.Rotation(0.5, 4, "X") @ Matrix.Rotation(0.3, 4, "Y")


def default_scene():
    yield from ui.start(empty=False)
    ui.look((0.8, 0, 0), 11, (66, 0, 25))
    yield from props.remember()
    return points("Cube")


def arm(index, place=PIVOT):
    return [place.translation, place @ Vector(np.eye(3)[index])]


def typed(text):
    yield from ui.write(text)
    yield from ui.press("RET")


def undo():
    yield from ui.move(ui.free_spot())
    yield from ui.press("Z", ctrl=True)


def test_main_job_the_readmes_first_steps_and_again_about_another_line():
    before = yield from default_scene()
    yield from ui.push("click_pick", "LINE", across=0.25)
    for corner in DIAGONAL:
        yield from ui.click(ui.on_screen(corner))
    yield from ui.shot("main-job-picked")
    yield from ui.fill("angle", "60")
    yield from ui.push("any_axis.rotate(")
    close(points("Cube"), swung(before, 60, DIAGONAL))
    yield from undo()
    close(points("Cube"), before, 0)

    yield from ui.search("rotate about axis")
    for corner in EDGE:
        yield from ui.click(ui.on_screen(corner))
    yield from typed("20")
    close(points("Cube"), swung(before, 20, EDGE))
    assert ui.settings().operation == "ROTATE"
    close(np.degrees(ui.settings().rotate.angle), 20, 1e-4)
    yield from ui.search("rotate about axis")
    yield from ui.shot("main-job-offer")
    yield from typed("25")
    close(points("Cube"), swung(before, 45, EDGE))


def test_main_job_two_selected_vertices_in_edit_mode_and_undo_takes_the_axis_back():
    before = yield from default_scene()
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    yield from ui.click(ui.on_screen(DIAGONAL[0]))
    yield from ui.move(ui.on_screen(DIAGONAL[1]))
    yield from ui.press("LEFTMOUSE", shift=True)
    yield from ui.search("pick from selection")
    yield from ui.press("A")
    yield from ui.search("rotate about axis")
    yield from typed("30")
    close(points("Cube"), swung(before, 30, DIAGONAL))
    yield from undo()
    yield from ui.search("rotate about axis")
    yield from ui.click(ui.on_screen((1, -1, 0.45)))
    yield from typed("10")
    yield from undo()
    close(points("Cube"), before)
    close(ui.settings().reference.resolve().reference.direction, (DIAGONAL[1] - DIAGONAL[0]).normalized())


def test_main_job_an_empty_is_clicked_on_its_origin_and_on_an_arm_and_is_followed():
    before = yield from default_scene()
    pivot = props.add("Pivot", None, PIVOT)
    yield from props.remember()
    for place, index in ((PIVOT.translation, 2), (PIVOT @ Vector((0.7, 0, 0)), 0)):
        yield from ui.search("rotate about axis")
        yield from ui.move(ui.on_screen(place))
        yield from ui.shot(f"main-job-empty-{index}")
        yield from ui.press("LEFTMOUSE")
        yield from typed("40")
        close(points("Cube"), swung(before, 40, arm(index)))
        yield from undo()
    yield from take_tool()
    yield from ui.click(ui.on_screen(PIVOT.translation))
    assert ui.gesture() is None and ui.window().view_layer.objects.selected.keys() == ["Cube"]
    pivot = bpy.data.objects["Pivot"]
    pivot.matrix_world = moved = Matrix.Translation((0, 1, 0)) @ PIVOT
    yield from ui.search("mirror reflect")
    yield from ui.press("RET")
    normal = np.array(moved.col[2].xyz)
    close(points("Cube"), before - 2 * np.outer((before - np.array(moved.translation)) @ normal, normal))
    with ui.inside(), bpy.context.temp_override(selected_objects=[pivot]):
        bpy.ops.object.delete()
    yield from ui.wait()
    assert "Pivot" not in bpy.data.objects


def test_main_job_the_active_empty_is_offered_before_the_last_axis_and_the_button_agrees():
    before = yield from default_scene()
    ui.settings().reference.source = "WORLD"
    props.select(bpy.data.objects["Cube"], props.add("Pivot", None, PIVOT))
    yield from props.remember()
    for keys, axis in (([], arm(2)), (["TAB"], arm(2, Matrix()))):
        yield from ui.search("rotate about axis")
        for key in keys:
            yield from ui.press(key)
        yield from typed("40")
        close(points("Cube"), swung(before, 40, axis))
        close(bpy.data.objects["Pivot"].location, swung([PIVOT.translation], 40, axis)[0])
        yield from undo()
    yield from ui.push("any_axis.pick(")
    yield from ui.push("any_axis.rotate(")
    close(points("Cube"), swung(before, 90, arm(2)))


def test_main_job_a_pick_shows_the_ghost_and_any_operator_ends_it():
    before = yield from default_scene()
    ui.area().spaces.active.shading.background_type = "VIEWPORT"
    ui.area().spaces.active.shading.background_color = (1, 1, 1)
    background = yield from plain()
    yield from ui.search("click to pick")
    yield from ui.click(ui.on_screen((1, -1, 0.45)))
    far = before[:, 0].argmin()
    corner = swung(before, 90, EDGE)[far]
    assert marked((yield from ui.shot("ghost-on-white")), background, corner)
    yield from ui.search("rotate about axis")
    yield from typed("-1")
    yield from ui.adjust("-90")
    yield from ui.search("reflect through plane")
    yield from ui.shot("offer-on-white")
    yield from ui.press("RET")
    assert ui.settings().operation == "REFLECT"
    ui.settings().show_overlay = False
    after = yield from ui.shot("ghost-ended")
    ui.settings().operation = "ROTATE"
    corner = swung(points("Cube"), -90, EDGE[::-1])[far]  # The edge has been mirrored with the cube.
    assert marked((yield from ui.shot("ghost-again")), after, corner)
