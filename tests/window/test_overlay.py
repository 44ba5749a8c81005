"""What is on the screen: pixels are compared where the mathematics puts the axis and the ghost."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import HINGE, close, points, swung
from test_mouse import ready


def plain():
    """The screen with nothing of the add-on's in the viewport."""
    settings = ui.settings()
    settings.show_overlay = settings.show_preview = False
    pixels = yield from ui.shot("plain")
    settings.show_overlay = settings.show_preview = True
    return pixels


def marked(pixels, background, point):
    x, y = np.rint(ui.on_screen(point)).astype(int)
    near = np.s_[y - 2 : y + 3, x - 2 : x + 3]
    return np.abs(pixels[near] - background[near]).max() > 0.1


def test_the_ghost_is_where_apply_puts_the_door_and_only_while_the_tab_is_open():
    before = yield from ready()
    background = yield from plain()
    yield from ui.fill("angle", "-130")
    pixels = yield from ui.shot("ghost")
    corner = swung(before, -130)[4]
    assert all(marked(pixels, background, point) for point in swung(before, -130))
    assert not marked(pixels, background, swung(before, -90)[4])
    close(points(), before, 0)
    yield from ui.open_tab("View")
    yield from ui.pause(0.3)
    pixels = yield from ui.shot("other-tab", redraw=False)
    assert not marked(pixels, background, corner) and not marked(pixels, background, HINGE[0].lerp(HINGE[1], 0.5))
    yield from ui.open_tab("Any Axis")
    yield from ui.pause(0.3)
    assert marked((yield from ui.shot("ghost", redraw=False)), background, corner)


def test_the_ghost_is_cached_and_follows_the_selection_and_its_geometry():
    yield from ready()
    cache = ui.module("ui.viewport.ghost")._cache
    yield from ui.find("angle")
    first = cache.ghost
    yield from ui.press("WHEELUPMOUSE", ctrl=True)
    assert ui.settings().rotate.angle > 1.58 and first and cache.ghost is first
    props.select(bpy.data.objects["Lintel"])
    yield from ui.pause(0.8)
    close(cache.ghost.center, points("Lintel").mean(axis=0))
    bpy.data.objects["Lintel"].location.z += 1
    yield from ui.pause(0.8)
    close(cache.ghost.center, points("Lintel").mean(axis=0))
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    ui.call(bpy.ops.mesh.select_all, action="DESELECT")
    yield from ui.pause(0.8)
    assert cache.ghost is None
    ui.call(bpy.ops.mesh.select_all, action="SELECT")
    yield from ui.pause(0.8)
    assert cache.ghost.count == 12


def test_the_ghost_takes_perspective():
    before = yield from ready()
    background = yield from plain()
    matrix = np.array([[1, 0, 0, 1.8], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0.15, 1]])
    ui.settings().operation = "APPLY_MATRIX"
    for sign in (1, -1):
        ui.settings().apply_matrix.cells = sign * matrix.ravel()
        pixels = yield from ui.shot("perspective")
        images = np.c_[before, np.ones(8)] @ matrix.T
        assert all(marked(pixels, background, image[:3] / image[3]) for image in images)


def test_the_overlay_follows_an_empty_and_obeys_both_switches():
    yield from ready()
    empty = props.add("Pivot", None, Matrix.Translation((3, 0, 0)))
    ui.settings().reference.source, ui.settings().reference.object = "OBJECT", empty
    for place in ((3, 0, 0), (0.2, 0, 1.5)):
        empty.location = place
        background = yield from plain()
        assert marked((yield from ui.shot("empty")), background, Vector(place) + Vector((0, 0, 0.3)))
    ui.settings().show_overlay, ui.settings().rotate.angle = False, 0
    assert not marked((yield from ui.shot("switched-off")), background, (0.2, 0, 1.8))
    ui.area().spaces.active.overlay.show_overlays = False
    background = yield from plain()
    assert not marked((yield from ui.shot("no-overlays")), background, (0.2, 0, 1.8))


def test_playback_carries_the_ghost_to_the_origin_and_onto_z():
    yield from ui.start("steps")
    yield from props.doorway()
    props.type_hinge()
    ui.look((1, 0.5, 0.5), 8)
    background = yield from plain()
    middle = np.array(HINGE[0].lerp(HINGE[1], 0.5))
    yield from ui.fill("playback", str(100 / 7)[:7])
    pixels = yield from ui.shot("playback-1")
    assert all(marked(pixels, background, point - middle) for point in points())
    ui.settings().playback = 300 / 7
    ui.settings().show_overlay = False
    pixels = yield from ui.shot("playback-3")
    assert marked(pixels, background, (0, 0, 1)) and marked(pixels, background, (0, 0, -1))


def test_the_arrow_keeps_its_size_at_any_zoom_and_grows_with_the_interface():
    yield from ui.start()
    ui.settings().reference.source, ui.settings().operation = "WORLD", "SCALE"
    lengths = []
    for scale, distance in ((1, 0.5), (1, 300), (1.5, 10)):
        bpy.context.preferences.view.ui_scale = scale
        ui.look((0, 0, 0), distance, (90, 0, 0))
        background = yield from plain()
        changed = np.abs((yield from ui.shot("arrow")) - background).max(axis=2) > 0.1
        x, y = np.rint(ui.on_screen((0, 0, 0))).astype(int)
        lengths.append(np.flatnonzero(changed[y : y + 250, x - 15 : x + 15].sum(axis=1) > 5).max() / scale)
    bpy.context.preferences.view.ui_scale = 1
    close(lengths, [lengths[0]] * 3, 6)


def test_every_page_draws_in_every_mode():
    yield from ui.start("fit", "options", "output", "steps", "place", "scans", "joint", "animate_hinge")
    yield from props.doorway()
    settings = ui.settings()
    settings.target.source, settings.scale.factors, settings.shear.axes = "CURSOR", (1, 1, 0), "REFERENCE"
    for mode, source in (
        ("OBJECT", "PICKED"),
        ("EDIT", "TYPED"),
        ("SCULPT", "WORLD"),
        ("OBJECT", "OBJECT"),
        ("OBJECT", "CURSOR"),
    ):
        ui.call(bpy.ops.object.mode_set, mode=mode)
        settings.reference.source, settings.invert, settings.copies = source, source == "CURSOR", 3 * (mode == "EDIT")
        for name, *_ in ui.module("scene.settings.store").OPERATIONS:
            for settings.playback in (100, 50, 0):
                settings.operation = name
                ui.area().tag_redraw()
                yield from ui.wait(2)
        for settings.previewed in ("ALIGN", "HINGE"):
            settings.playback = 60
            ui.area().tag_redraw()
            yield from ui.wait(2)
    yield from ui.find("any_axis.pick")


def test_the_window_rests_while_every_panel_is_open():
    every = [name.removeprefix("ANY_AXIS_PT_") for name in dir(bpy.types) if name.startswith("ANY_AXIS_PT_")]
    yield from ui.start(*every)
    yield from props.doorway()
    props.type_hinge()
    yield from ui.pause(1)
    redraws = []
    counter = bpy.types.SpaceView3D.draw_handler_add(redraws.append, (1,), "WINDOW", "POST_PIXEL")
    yield from ui.wait(10)
    bpy.types.SpaceView3D.draw_handler_remove(counter, "WINDOW")
    assert not redraws
