"""Pull the ground from under the overlay, a pick and a drag. A traceback fails the run too."""

import tempfile

import bpy
import driver as ui
import props
from mathutils import Matrix
from props import HINGE, close, points
from test_mouse import ready, start_pick


def undo():
    ui.call(bpy.ops.ed.undo)


def load():
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/door.blend", copy=True)
        with bpy.context.temp_override(window=ui.window()):
            bpy.ops.wm.open_mainfile(filepath=f"{folder}/door.blend")


def switch_scene():
    ui.window().scene = bpy.data.scenes.new("Other")


def delete_the_empty():
    with ui.inside(), bpy.context.temp_override(selected_objects=[bpy.data.objects["Pivot"]]):
        bpy.ops.object.delete()


def disable():
    bpy.ops.preferences.addon_disable(module=ui.MODULE)


def nothing():
    yield


def picking():
    yield from start_pick()
    yield from ui.click(ui.on_screen(HINGE[0]))


def dragging():
    yield from ui.search("rotate about axis")
    yield from ui.write("40")


def interrupted(begin):
    for interrupt in (undo, load, switch_scene, delete_the_empty, disable):
        before = yield from ready()
        stored = ui.settings().reference
        stored.source, stored.object = "OBJECT", props.add("Pivot", None, Matrix.Translation((3, 0, 0)))
        yield from props.remember()
        yield from begin()
        interrupt()
        yield from ui.wait()
        yield from ui.move(ui.on_screen(HINGE[1]))
        yield from ui.shot(f"{interrupt.__name__}-{begin.__name__}")
        if interrupt is delete_the_empty:
            yield from ui.press("ESC")
        assert not ui.window().modal_operators, interrupt.__name__
        ui.window().scene = bpy.data.scenes["Scene"]
        yield from ui.wait()
        close(points(), before, 0)


def test_interrupting_the_overlay():
    yield from interrupted(nothing)


def test_interrupting_a_pick():
    yield from interrupted(picking)


def test_interrupting_a_drag():
    yield from interrupted(dragging)


def test_a_pick_sees_what_a_script_moves_and_deletes_meanwhile():
    yield from ready()
    gesture = yield from start_pick()
    yield from ui.click(ui.on_screen(HINGE[0]))
    bpy.data.objects["Door"].location.y -= 0.5
    yield from ui.move(ui.on_screen(points()[1]) + 30)
    yield from ui.move(ui.on_screen(points()[1]))
    close(gesture.hover.position, points()[1])
    bpy.data.objects.remove(bpy.data.objects["Door"])
    yield from ui.wait()
    yield from ui.press("RET")
    assert not ui.window().modal_operators
    close(ui.settings().reference.resolve().reference.origin, HINGE[0])
