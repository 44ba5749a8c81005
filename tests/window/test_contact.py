"""Stop at Contact, Drop, and a drag against a Limit constraint."""

import bpy
import driver as ui
import numpy as np
import props
from mathutils import Matrix, Vector
from props import TILT, close, points
from test_handles import gesture, grab, on_dial, release, with_handles
from test_mate import at, lying, on_ring, workbench


def test_a_lid_shuts_by_one_click_and_one_drag():
    yield from ui.start()
    props.plate("Chest", (-1, -1.4, -0.8), (1, 0, 0))
    lid = props.plate("Lid", (-1, -1.4, 0), (1, 0, 0.1))
    yield from workbench("tool", ((1, 0, 0.4), 7, (66, 0, 50)))
    for angle in (1.9, 2.3):
        lid.matrix_world = TILT @ Matrix.Rotation(-angle, 4, "X")
        props.select(lid)
        yield from ui.click(at(TILT, -0.55, 0, 0))
        ring = [
            on_ring(TILT.translation, TILT.to_3x3() @ Vector((0, -np.cos(turn), np.sin(turn))))
            for turn in np.linspace(1.2, -1.7, 7)
        ]
        yield from grab(ring[0])
        if not ui.settings().stop_at_contact:
            yield from ui.press("C")
        for place in ring[1:]:
            yield from ui.move(place, steps=2)
        assert 'Touches "Chest"' in gesture().header, gesture().header
        yield from ui.shot("contact-lid")
        yield from release()
        close(lid.matrix_world, TILT)
        ui.settings().reference.clear()


def test_drop_and_slide_until_contact_from_the_search():
    yield from ui.start()
    wall = lying(3, 0, 0, 0, 0, 0.3)
    props.plate("Wall", (0, -3, 0), (0.2, 3, 2), place=wall)
    boxes = [props.plate(f"Box {z}", (-0.5, -0.5, 0), (0.5, 0.5, 0.5), place=lying(0, 0, z, 0, 0, 0.3)) for z in (1, 2)]
    props.select(*boxes)
    yield from workbench("tool", ((1, 0, 0.4), 9, (66, 0, -40)))
    yield from ui.search("any axis drop")
    close([each.location.z for each in boxes], (0, 0.5))
    yield from ui.search("slide until contact")
    yield from ui.click(at(wall, 0, -1.8, 1.4))
    close(((points("Box 1") - wall.translation) @ wall.col[0].xyz).max(), 0)


def test_a_drag_stays_at_a_limit_rotation():
    yield from with_handles()
    door = bpy.data.objects["Door"]
    door.parent, door.matrix_basis = props.add("Frame", None), Matrix()
    limit = door.constraints.new("LIMIT_ROTATION")
    limit.use_limit_z, limit.min_z, limit.max_z, limit.owner_space = True, -0.5, 0.5, "LOCAL"
    yield from props.remember()
    before = points()
    yield from grab(on_dial(0))
    for degrees in (-20, -40, -60, -80):
        yield from ui.move(on_dial(degrees), steps=2)
    assert "Limit Rotation" in gesture().header
    yield from release()
    close(points(), props.swung(before, np.degrees(-0.5)))
