"""The Mate tool: each job by mouse, twice in a row, on triangulated parts."""

import bpy
import driver as ui
import numpy as np
import parts
import props
from mathutils import Euler, Matrix, Vector
from props import TILT, close, points
from test_handles import ON_HINGE, door, gesture, grab, on_dial, release, take_tool, with_handles
from test_mouse import start_pick
from test_tool import selected, with_both_keymaps

OVER = Matrix.Rotation(np.pi, 4, "X")


def lying(x, y, z, *angles):
    return Matrix.LocRotScale((x, y, z), Euler(angles), None)


def at(place, *point):
    return ui.on_screen(place @ Vector(point))


def job():
    with ui.inside():
        return ui.module("scene.settings.mate_job").current(bpy.context)


def workbench(tool="mate_tool", view=((0.6, 0.2, 0.3), 8.5, (42, 0, 8))):
    ui.area().spaces.active.show_region_ui = False
    ui.look(*view)
    yield from take_tool(tool)
    yield from props.remember()


def links(count=2):
    """A base with two pairs of holes, and links whose undersides face up."""
    yield from ui.start()
    props.plate("Base", (-1.6, -1.2, -0.3), (1.6, 1.2, 0), [(x, y, 0.2) for x in (-0.8, 0.8) for y in (-0.6, 0.6)])
    places = [lying(-2.2, 1.4 - 2.2 * row, 0.6, 0.2, -0.1, 0.5 + row) @ OVER for row in range(count)]
    for row, place in enumerate(places):
        props.plate(
            f"Link {row}",
            (-0.4, -0.35, 0),
            (2, 0.35, 0.15),
            [(0, 0, 0.2), (1.6, 0, 0.2)],
            place @ Matrix.Translation((-0.8, 0, 0)),
        )
    yield from workbench(view=((-0.3, 0.4, 0.3), 9.5, (42, 0, 8)))
    return [bpy.data.objects[f"Link {row}"] for row in range(count)]


def rim(place, x, y, z, radius=0.2):
    return at(place, x + 0.6 * radius, y + 0.8 * radius, z)


def test_two_holes_go_onto_two_holes_in_four_clicks():
    for link, y in zip((yield from links()), (0.6, -0.6)):
        side = -1 if link.matrix_world.col[1].y < 0 else 1
        yield from ui.click(rim(link.matrix_world, 0, 0, 0, 0.2 * side))
        assert selected() == [link.name] and link.display_type == "BOUNDS"
        yield from ui.move(rim(TILT, -0.8, y, 0))
        ghost = gesture().seating.transform.apply(points(link.name))
        yield from ui.shot("mate-holes")
        yield from ui.press("LEFTMOUSE")
        close(points(link.name), ghost)
        close(
            [link.matrix_world.translation, link.matrix_world.col[2].xyz],
            [TILT @ Vector((-0.8, y, 0)), TILT.col[2].xyz],
        )
        assert link.display_type == "TEXTURED" and ui.settings().reference.label == "Free turn of a mate"
        yield from ui.shot("mate-dial")
        half = link.matrix_world.copy()
        yield from ui.click(at(link.matrix_world, 1.6, 0, 0.15))
        yield from ui.click(rim(TILT, 0.8, y, 0))
        close(link.matrix_world, TILT @ Matrix.Translation((-0.8, y, 0)))
        assert not len(job().seating.freedom)
    yield from ui.press("Z", ctrl=True)
    close(bpy.data.objects["Link 1"].matrix_world, half)
    assert len(job().seating.freedom) == 1
    yield from ui.press("RET")
    assert job() is None


def test_the_dial_of_a_mate_and_a_pair_that_cannot_be_met():
    (link,) = yield from links(1)
    yield from ui.click(at(link.matrix_world, 0, 0, 0))
    yield from ui.click(rim(TILT, -0.8, 0.6, 0))
    center, before = TILT @ Vector((-0.8, 0.6, 0)), points(link.name)
    yield from grab(on_ring(center, TILT.col[0].xyz))
    yield from ui.move(on_ring(center, TILT.col[1].xyz))
    yield from ui.write("20")
    yield from release()
    close(points(link.name), props.swung(before, 20, (center, center + TILT.col[2].xyz)))
    yield from ui.click(at(link.matrix_world, 1.6, 0, 0.15))
    yield from ui.move(rim(TILT, 0.8, -0.6, 0))
    assert "off by 0.4" in gesture().header, gesture().header
    yield from ui.press("ESC")
    assert link.display_type == "TEXTURED" and job()
    yield from ui.press("ESC")
    assert job() is None


def on_ring(center, direction, units=1.0):
    """Where a gizmo's unit length from a point shows."""
    with ui.inside():
        pixel = ui.module("ui.viewport.pen").Pen.of(bpy.context).pixel_at(np.array(center))
    return ui.on_screen(Vector(center) + Vector(direction) * units * pixel * bpy.context.preferences.view.gizmo_size)


def test_a_skewed_part_lies_flat_on_the_floor_in_two_clicks():
    yield from ui.start()
    places = [lying(-2, 0, 1, 0.4, 0.3, 1), lying(2.5, 1, 1, -0.3, 0.2, 2)]
    for row, place in enumerate(places):
        props.plate(f"Part {row}", (-0.7, -0.5, -0.2), (0.7, 0.5, 0), [(0.3, 0, 0.2)], place)
    yield from workbench()
    for row, (place, spot) in enumerate(zip(places, ((-1, -2, 0), (1.5, -2, 0)))):
        yield from ui.click(at(place, -0.35, 0.15, 0))
        yield from ui.click(ui.on_screen(spot))
        landed = points(f"Part {row}")
        close(np.unique(landed[:, 2].round(4)), (0, 0.2))
        close(bpy.data.objects[f"Part {row}"].location, spot, 0.06)
        yield from ui.shot("mate-floor")
    before, slide = points("Part 1"), job().seating.freedom.slides[0]
    middle = job().seating.freedom.turns[0].origin
    yield from grab(on_ring(middle, slide, 1.2))
    yield from ui.move(on_ring(middle, slide, 1.6))
    yield from ui.write("0.5")
    yield from release()
    close(points("Part 1"), before + 0.5 * slide)
    assert job()


@with_both_keymaps
def test_a_picture_hangs_upright_where_a_slanted_wall_is_clicked():
    yield from ui.start()
    wall = lying(0.5, 2, 0, -0.3, 0, 0.5)
    props.plate("Wall", (-2.5, 0, 0), (2.5, 0.2, 3), place=wall)
    places = [lying(x, -1.5, 0.5, 0, 0, turn) for x, turn in ((-1.5, -0.4), (2.5, 0.3))]
    for row, place in enumerate(places):
        props.plate(f"Picture {row}", (-0.5, 0, -0.35), (0.5, 0.05, 0.35), place=place)
    yield from workbench(view=((0.6, 0.2, 1.2), 9, (75, 0, 8)))
    for row, (place, spot) in enumerate(zip(places, ((-1.2, 0, 2.1), (1.1, 0, 1.9)))):
        yield from ui.click(at(place, 0.2, 0, 0.12))
        yield from ui.click(at(wall, *spot))
        hung = wall.inverted() @ bpy.data.objects[f"Picture {row}"].matrix_world
        close(hung.to_3x3(), np.diag([-1, -1, 1]))
        close(hung.translation, spot, 0.03)
        close(hung.translation.y, 0)


def test_keys_and_adjust_last_operation_of_a_mate_from_the_search():
    yield from ui.start()
    props.plate("Table", (-1, -1.5, -0.2), (1, 1.5, 0), place=Matrix())
    for row, place in enumerate(places := [lying(-2.6, y, 0.6, 0, 0, 0) for y in (1, -1)]):
        props.select(props.plate(f"Brick {row}", (-0.7, -0.4, -0.3), (0.7, 0.4, 0), place=place))
    yield from workbench("tool", ((-0.6, 0, 0), 8, (50, 0, 0)))
    for row, corner in enumerate(((1, 1.5, 0), (1, -1.5, 0))):
        yield from ui.search("any axis mate")
        yield from ui.click(at(places[row], 0.35, 0.1, 0))
        yield from ui.move(ui.on_screen(np.multiply(corner, 0.985)))
        for key in "FFR":
            yield from ui.press(key)
        yield from ui.write("5cm")
        yield from ui.press("LEFTMOUSE")
        landed = points(f"Brick {row}") - corner
        close([landed.min(axis=0), landed.max(axis=0)], [(-0.4, -0.7, 0.05), (0.4, 0.7, 0.35)])
    yield from ui.adjust("0.2")
    yield from ui.shot("mate-adjust")
    close(points("Brick 1")[:, 2].min(), 0.2)
    close(points("Brick 0")[:, 2].min(), 0.05)


def test_a_mate_in_edit_mode_moves_the_selection():
    yield from ui.start()
    place = lying(-2.2, 0, 0.6, 0.2, 0.1, 0.4)
    props.select(
        props.peg("Peg", 0, 0, 0.3, -1, 0, place), props.plate("Base", (-1, -1, -0.3), (1, 1, 0), [(0, 0, 0.3)])
    )
    ui.call(bpy.ops.object.join)
    before = points("Base")
    for vertex in bpy.data.objects["Base"].data.vertices:
        vertex.select = vertex.index >= len(before) - 48
    for each in (*bpy.data.objects["Base"].data.edges, *bpy.data.objects["Base"].data.polygons):
        each.select = min(each.vertices) >= len(before) - 48
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    yield from workbench()
    yield from ui.click(at(place, 0.05, -0.297, -0.4))
    yield from ui.click(at(TILT, 0, 0, 0))
    after = points("Base")
    close(after[:-48], before[:-48], 0)
    close(after[-48:].mean(axis=0), TILT.translation)
    close(np.linalg.norm(np.cross(after[-48:] - TILT.translation, TILT.col[2].xyz), axis=1), np.full(48, 0.3))
    assert len(job().seating.freedom) == 2


def test_adjusting_keeps_the_reference_that_the_operator_picked():
    yield from door()
    yield from ui.search("rotate about axis")
    yield from ui.click(ui.on_screen(ON_HINGE))
    yield from ui.write("40")
    yield from ui.press("RET")
    yield from ui.adjust("-15")
    assert ui.settings().reference.label == "Straight edge" and ui.settings().reference.carrier.name == "Door"


def test_copies_are_spent_by_the_drag_that_makes_them():
    yield from with_handles()
    ui.settings().copies = 2
    for _ in range(2):
        yield from grab(on_dial(0))
        yield from ui.move(on_dial(-20))
        yield from release()
    assert sum(obj.name.startswith("Door") for obj in bpy.data.objects) == 3


def test_x_ray_and_the_sidebars_empty_part_during_a_pick():
    yield from door()
    picking, shading, bar = (yield from start_pick()), ui.area().spaces.active.shading, ui.region("UI")
    yield from ui.press("Z", alt=True)
    assert shading.show_xray and gesture() is picking
    yield from ui.press("Z", alt=True)
    ui.look((-1.6, 0, 3.2), 6, (80, 0, 0))
    yield from ui.wait()
    place = at(TILT, 1.32, 0, 0.3)
    assert bar.x < place[0] < bar.x + bar.width - 30 and bar.y < place[1] < bar.y + 250, (place, bar.x, bar.y)
    yield from ui.click(place)
    assert selected() == ["Door"] and ui.settings().reference.carrier.name == "Other Post"


def test_the_tool_selects_vertices_in_edit_mode():
    yield from door()
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    ui.call(bpy.ops.mesh.select_all, action="DESELECT")
    yield from take_tool()
    yield from ui.click(at(TILT, 1, -0.04, 0))
    yield from ui.move(at(TILT, 0, -0.04, 0))
    yield from ui.press("LEFTMOUSE", shift=True)
    assert bpy.data.objects["Door"].data.total_vert_sel == 2 and gesture() is None


def shift_click(place):
    yield from ui.move(place)
    yield from ui.press("LEFTMOUSE", shift=True)


def test_seating_a_countersunk_screw():
    yield from ui.start()
    props.add("Plate", parts.turned([(0.3, -0.8), (1.5, -0.8), (1.5, 0), (0.9, 0), (0.3, -0.6)]))
    place = lying(-2.6, 0, 0.6, 0.1, 0, 0) @ OVER
    screw = props.add("Screw", parts.turned([(0, -1), (0.28, -1), (0.28, -0.62), (0.8, -0.1), (0, -0.1)]), place)
    yield from workbench(view=((-0.6, 0, 0.3), 8, (30, 0, 0)))
    yield from ui.click(at(place, 0.07, 0.55, -0.345))
    yield from ui.move(at(TILT, 0.08, 0.595, -0.3))
    yield from ui.shot("mate-cone")
    yield from ui.press("LEFTMOUSE")
    close([screw.matrix_world.translation, screw.matrix_world.col[2].xyz], [TILT.translation, TILT.col[2].xyz], 1e-4)


def test_seating_a_buried_part_by_a_second_pair():
    yield from ui.start()
    props.plate("Block", (-3, -1, -1), (3, 1.5, 0), place=Matrix())
    props.plate("Brick", (-2.5, -2.6, -0.6), (2.5, -2, 0), place=Matrix())
    yield from workbench(view=((0, -0.5, 0), 9, (50, 0, 0)))
    yield from ui.click(ui.on_screen((-1.5, -2.3, 0)))
    yield from ui.move(ui.on_screen((0.2, 0.9, 0)))
    yield from ui.press("F")
    yield from ui.press("LEFTMOUSE")
    sunk = points("Brick")
    close([sunk[:, 2].min(), sunk[:, 2].max()], (-0.6, 0))
    yield from ui.click(ui.on_screen((-1.9, sunk[:, 1].min(), -0.3)))
    assert selected() == ["Brick"] and gesture().job
    yield from ui.click(ui.on_screen((2, -1, -0.7)))
    close(points("Brick")[:, 1].max(), -1)


def test_seating_a_tongue_between_two_walls():
    yield from ui.start()
    cheeks = [props.plate("Fork", (x, -1, 0), (x + 0.2, 1, 1), place=Matrix()) for x in (0.5, 2.3)]
    props.plate("Tongue", (-0.2, -0.6, -0.4), (0.2, 0.6, 0.4), place=(place := lying(-2, 0, 0.5, 0, 0, 0.2)))
    yield from workbench(view=((0, 0, 0.5), 9, (70, 0, 40)))
    yield from shift_click(at(place, 0.2, 0.25, 0.15))
    assert "opposite wall" in gesture().header
    yield from ui.click(at(place, 0.05, 0.3, 0.4))
    assert "not the opposite wall" in gesture().header
    ui.look((0, 0, 0.5), 9, (70, 0, -60))
    yield from ui.click(at(place, -0.2, 0.25, 0.15))
    yield from shift_click(ui.on_screen((0.5, -0.5, 0.3)))
    ui.look((0, 0, 0.5), 9, (70, 0, 40))
    yield from ui.move(ui.on_screen((2.5, 0.5, 0.7)))
    yield from ui.shot("mate-walls")
    yield from ui.press("LEFTMOUSE")
    landed = points("Tongue")
    close([landed.min(axis=0), landed.max(axis=0)], [(1.3, -0.6, 0.1), (1.7, 0.6, 0.9)])
    assert all(each.matrix_world == Matrix() for each in cheeks)


def test_seating_a_face_squared_on_the_floor():
    yield from ui.start()
    props.plate("Part", (-0.7, -0.5, -0.2), (0.7, 0.5, 0), place=(place := lying(-2, 0, 1, 0.4, 0.3, 1)))
    yield from workbench()
    yield from ui.click(at(place, -0.35, 0.15, 0))
    yield from ui.move(ui.on_screen((1.5, -2, 0)))
    yield from ui.press("S")
    yield from ui.press("LEFTMOUSE")
    landed = points("Part")
    close(np.sort(np.ptp(landed, axis=0)), (0.2, 1, 1.4))
    close(landed.mean(axis=0), (1.5, -2, 0.1), 0.06)


def test_seating_two_points_along_one_line():
    yield from ui.start()
    props.plate("Wall", (1, 1, 0), (2, 2, 2), place=Matrix())
    props.plate("Shelf", (0, 0, 0), (1, 0.6, 0.5), place=(place := lying(-2, -1, 0, 0, 0, 0.5)))
    ui.settings().reference.source = "TYPED"
    ui.settings().reference.typed_direction = (0.6, 0.8, 0)
    yield from workbench(view=((0, 0, 0.8), 10, (65, 0, 10)))
    for keys, goal, direction in (
        ("Z", (1, 1, 2), (0, 0, 1)),
        ("XX", (2, 1, 0), place.col[0].xyz),
        ("A", (1, 1, 2), (0.6, 0.8, 0)),
    ):
        before, shelf = points("Shelf"), bpy.data.objects["Shelf"].matrix_world.copy()
        yield from ui.click(at(shelf, 0, 0, 0.5))
        yield from ui.move(ui.on_screen(goal))
        for key in keys:
            yield from ui.press(key)
        yield from ui.shot("mate-along")
        yield from ui.press("LEFTMOUSE")
        way = Vector(goal) - shelf @ Vector((0, 0, 0.5))
        close(points("Shelf"), before + way.project(Vector(direction)))
