"""One click takes what is seen, and shows its doubt."""

import bmesh
import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from test_handles import take_tool


def _beveled_door():
    """A triangulated leaf with rounded edges and a hinge pin, as a CAD export has it. Nothing is selected."""
    bm = bmesh.new()
    bmesh.ops.create_cube(bm, size=1, matrix=Matrix.LocRotScale((0.56, 0, 1), None, (1, 0.08, 2)))
    bmesh.ops.bevel(bm, geom=bm.edges[:], offset=0.02, segments=3, profile=0.5, affect="EDGES")
    pin = Matrix.Translation((-0.04, 0, 1))
    bmesh.ops.create_cone(bm, cap_ends=True, segments=24, radius1=0.1, radius2=0.1, depth=1.2, matrix=pin)
    bmesh.ops.triangulate(bm, faces=bm.faces[:])
    bm.to_mesh(mesh := bpy.data.meshes.new("Door"))
    props.add("Door", mesh)
    ui.look(props.TILT @ Vector((0.3, 0, 1)), 4.5, (62, 0, 15))
    yield from props.remember()


def _at(*point):
    return ui.on_screen(props.TILT @ Vector(point))


def test_a_beveled_door_swings_on_its_pin_by_one_click_and_one_drag():
    yield from ui.start()
    yield from _beveled_door()
    yield from take_tool()
    before, pin = props.points(), [props.TILT @ Vector((-0.04, 0, z)) for z in (0, 2)]
    yield from ui.click(_at(-0.03, -0.099, 1.25))
    assert ui.settings().reference.label == "Round wall"
    pen = ui.module("ui.viewport.pen").Pen
    with ui.inside():
        radius = (
            pen.of(bpy.context).pixel_at(np.array(pin[0].lerp(pin[1], 0.5))) * bpy.context.preferences.view.gizmo_size
        )
    ring = [_at(-0.04 + radius * np.cos(turn), radius * np.sin(turn), 1) for turn in np.radians([-30, -50, -70, -90])]
    yield from ui.move(ring[0])
    ui.event("LEFTMOUSE", "PRESS")
    for place in ring[1:]:
        yield from ui.move(place)
    yield from ui.shot("beveled-door")
    ui.event("LEFTMOUSE", "RELEASE")
    yield from ui.wait()
    angle = np.degrees(bpy.context.window_manager.operators[-1].properties.angle)
    assert abs(angle + 60) < 4, angle
    props.close(props.points(), props.swung(before, angle, pin))


def test_shift_click_takes_the_plane_between_two_walls():
    yield from ui.start()
    yield from props.doorway()
    yield from take_tool()
    for angles, y, shift in (((72, 0, 15), -0.04, False), ((72, 0, 170), 0.04, True)):
        ui.look(props.TILT @ Vector((0.5, 0, 1)), 5, angles)
        yield from ui.move(_at(0.7, y, 1.6))
        yield from ui.press("LEFTMOUSE", **({"shift": True} if shift else {}))
    assert ui.settings().reference.label == "Between two walls"
    props.close(ui.settings().reference.origin, props.TILT @ Vector((0.5, 0, 1)))


def test_doubt_shows_before_the_click():
    yield from ui.start()
    with ui.inside():
        bpy.ops.mesh.primitive_monkey_add()
        bpy.context.object.modifiers.new("Smooth", "SUBSURF").levels = 1
        bpy.ops.object.select_all(action="DESELECT")
    yield from take_tool()
    ui.look((0, -0.4, 0.6), 1.2, (60, 0, 0))
    for step in range(12):
        yield from ui.move(ui.on_screen((0.1 + step / 90, -0.45, 0.8)), steps=1)
        if ui.hover() and ui.hover().doubt:
            break
    pixels = yield from ui.shot("doubt")
    assert "one facet" in ui.hover().doubt
    red = np.array(bpy.context.preferences.themes[0].user_interface.axis_x)
    x, y = ui.mouse
    assert (np.abs(pixels[y - 90 : y + 90, x - 90 : x + 90] - red).max(axis=2) < 0.1).sum() > 100


def test_clip_start_a_clipping_region_and_an_orthographic_camera():
    yield from ui.start()
    for name, height in (("Roof", 3), ("Floor", 0)):
        props.box(name, (-2, -2, height - 0.1), (2, 2, height), Matrix())
    space = ui.area().spaces.active

    def clicked_height():
        yield from ui.wait()
        with ui.inside():
            bpy.ops.any_axis.click_pick("INVOKE_DEFAULT")
        yield from ui.click(ui.on_screen((0.6, 0.7, 0)))
        return round(ui.settings().reference.origin[2], 4)

    ui.look((0, 0, 0), 9, (0, 0, 0))
    assert (yield from clicked_height()) == 3
    space.clip_start = 7
    assert (yield from clicked_height()) == 0
    space.clip_start = 0.01

    ui.look((0, 0, 0), 14, (90, 0, 0))
    space.region_3d.view_perspective = "ORTHO"
    yield from ui.wait()
    (left, low), (right, high) = (
        ui.on_screen(each) - (ui.region().x, ui.region().y) for each in ((-3, 0, -1), (3, 0, 1))
    )
    with ui.inside():
        bpy.ops.view3d.clip_border(xmin=int(left), xmax=int(right), ymin=int(low), ymax=int(high))
    ui.look((0, 0, 0), 9, (0, 0, 0))
    assert (yield from clicked_height()) == 0
    space.region_3d.use_clip_planes = False

    camera = props.add("Camera", bpy.data.cameras.new("Camera"), Matrix.Translation((0, 0, 2)))
    camera.data.type, ui.window().scene.camera, space.region_3d.view_perspective = "ORTHO", camera, "CAMERA"
    ui.settings().reference.origin = (9, 9, 9)
    assert (yield from clicked_height()) == 0
