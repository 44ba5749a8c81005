"""What Blender's users expect: handles that move in the plane, a pie, preferences, and no ghost unasked."""

import bpy
import driver as ui
import numpy as np
import props
from props import TILT, close, points, swung
from test_handles import grab, release
from test_mate import at, on_ring, workbench
from test_overlay import marked, plain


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


def test_no_ghost_shows_until_something_is_set():
    yield from ui.start()
    yield from props.doorway()
    props.type_hinge()
    background, corner = (yield from plain()), swung(points(), 90)[4]
    assert not marked((yield from ui.shot("first-view")), background, corner)
    ui.settings().rotate.angle = np.pi / 2
    yield from ui.pause(0.5)
    assert marked((yield from ui.shot("asked")), background, corner)


def test_the_pie_has_a_free_shortcut_and_the_tab_can_be_named():
    yield from ui.start()
    cube = props.plate("Cube", (0, 0, 2), (1, 1, 3))
    props.select(cube)
    keymaps = bpy.context.window_manager.keyconfigs.default.keymaps
    items = [item for keymap in keymaps if keymap.space_type in ("EMPTY", "VIEW_3D") for item in keymap.keymap_items]
    assert not [item for item in items if (item.type, item.shift, item.alt, item.ctrl) == ("X", 1, 1, 0)]
    yield from ui.move(middle := ui.on_screen((0, 0, 0)))
    yield from ui.press("X", shift=True, alt=True)
    yield from ui.move(middle - (0, 160))
    yield from ui.shot("pie")
    yield from ui.press("LEFTMOUSE")
    close(points("Cube")[:, 2].min(), 0)
    preferences = bpy.context.preferences.addons[ui.MODULE].preferences
    preferences.tab = "Item"
    assert bpy.types.ANY_AXIS_PT_reference.bl_category == "Item"
    preferences.property_unset("tab")
