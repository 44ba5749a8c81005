"""Which parts run into each other, and how deep."""

import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, box, pin, placed
from oracles import close, moved, rotation, translation
from scenes import add, added, choose, collection, configured, editing, imported, mesh_of, ops, refused, select

from any_axis.scene.contact import findings
from any_axis.scene.contact.interference import Surroundings, interferences

O = (0, 0, 0)  # noqa: E741


def depths():
    return {(each.first.name, each.second.name): each.depth for each in interferences(bpy.data.objects)}


def sheet(name, corners):
    return placed(name, mesh_of(corners, faces=[range(4)]))


@pytest.mark.parametrize("form", ["native", "stl", "flipped", "mirrored"])
@pytest.mark.parametrize("scale", [1, 1e-3, 1e3])
def test_who_where_and_how_deep(form, scale):
    """No corner of either bar is in the other."""
    world = np.diag([scale] * 3 + [1]) @ ASKEW @ np.diag([1, -1 if form == "mirrored" else 1, 1, 1])
    table = box("Table", (-3, -3, -1), (3, 3, 0), world)
    box("Cup", (2, 2, -0.1), (2.5, 2.5, 1), world), box("Book", (-2, -2, 0), (-1, -1, 0.2), world)
    box("Bar", (-2, -0.1, 1), (2, 0.1, 1.2), world), box("Across", (-0.1, -2, 1.15), (0.1, 2, 1.35), world)
    if form == "flipped":
        table.data.flip_normals()
    imported(table, "stl" if form == "stl" else "native")
    cup, bars = interferences(bpy.data.objects)
    assert [each.name for each in (cup.first, cup.second, bars.first, bars.second)] == ["Cup", "Table", "Across", "Bar"]
    close(np.divide([cup.depth, bars.depth], scale), (0.1, 0.05), 5e-4)
    assert (np.abs(moved(np.linalg.inv(world), [cup.point]) - (2.25, 2.25, -0.05)) <= (0.25, 0.25, 0.05)).all()


@pytest.mark.parametrize(
    ("make", "depth"),
    [
        (lambda: box("Twin", O, (1, 1, 1)), 1),
        (lambda: box("Flush", (0.8, 0, 0), (1.8, 1, 1)), 0.2),
        (lambda: box("Buried", (0.4, 0.4, 0.4), (0.6, 0.6, 0.6)), 0.6),
        (lambda: pin("Nail", 0.5, 0.5, 0.02, 0.7, 2), 0.3),
        (lambda: box("Corner", O, (1, 1, 1), ASKEW @ translation((0.5, 0.5, 0.9)) @ rotation(O, X - Y, 0.9)), 0.1),
        (lambda: sheet("Ground", [(-9, -9, 0.1), (9, -9, 0.1), (9, 9, 0.1), (-9, 9, 0.1)]), 0.1),
        (lambda: sheet("Ground", [(-9, -9, 0.9), (9, -9, 0.9), (9, 9, 0.9), (-9, 9, 0.9)]), 0.1),
    ],
)
def test_the_depth_is_how_far_it_is_pressed_in(make, depth):
    box("Block", O, (1, 1, 1)), make()
    close(list(depths().values()), [depth], 0.02 * depth)


def test_two_balls_and_two_sheets():
    for x in (0, 1.9):
        added(bpy.ops.mesh.primitive_ico_sphere_add, subdivisions=4, location=(x, 20, 0))
    sheet("Flat", [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    sheet("Upright", [(0, -0.5, -0.3), (0, 0.5, -0.3), (0, 0.5, 2), (0, -0.5, 2)])
    sheet("Standing", [(0.5, -0.5, 0), (0.5, 0.5, 0), (0.5, 0.5, 2), (0.5, -0.5, 2)])
    close(list(depths().values()), (0.3, 0.1), 0.01)


@pytest.mark.parametrize(("sides", "hole_sides"), [(24, 24), (64, 8), (9, 32)])
def test_a_faceted_pin_fits_its_hole_and_a_thicker_one_does_not(sides, hole_sides):
    placed("Plate", parts.plate((0, 0, -1), (6, 2, 0), [(1, 1, 0.3), (3, 1, 0.3)], hole_sides))
    pin("Pin", 1, 1, 0.3, -2, 1, ASKEW @ rotation((1, 1, 0), Z, np.pi / 24), sides)
    pin("Thick", 3, 1, 0.33, -2, 1, sides=sides)
    assert list(depths()) == [("Plate", "Thick")]


def test_a_crease_between_two_flats_is_no_hole():
    placed("Valley", parts.prism([(-4, -2), (4, -2), (4, 1), (0, 0), (-4, 1)], -1, 1))
    pin("Rod", 2, 0.5, 0.1, -0.5, 0.5)
    close(list(depths().values()), [0.1], 5e-3)


def test_a_small_overlap_is_found_among_many_facets_that_cross():
    holes = [(x, 1, 0.3) for x in range(1, 9)]
    box("Plate", (0, 0, -1), (10, 2, 0), holes=holes)
    pins = [pin("Pins", x, 1, 0.3, -2, 1, ASKEW @ rotation((x, 1, 0), Z, np.pi / 24)) for x, _, _ in holes]
    select(*pins, box("Pins", (9, 1, -0.02), (9.2, 1.2, 1)))
    bpy.ops.object.join()
    close(list(depths().values()), [0.02], 1e-3)


@pytest.mark.parametrize("form", ["cube", "flipped", "walls"])
def test_being_in_a_room_is_none_and_going_through_its_wall_is(form):
    added(bpy.ops.mesh.primitive_uv_sphere_add, radius=100)
    room = box("Room", (-2.5, -2.5, 0), (2.5, 2.5, 2.5))
    if form == "flipped":
        room.data.flip_normals()
    if form == "walls":
        configured(room.modifiers.new("Walls", "SOLIDIFY"), thickness=0.6, offset=1, use_even_offset=True)
    box("Wardrobe", O, (1, 0.6, 2)), box("Lamp", (-1, -1, 1), (-0.8, -0.8, 1.2))
    box("Sofa", (1.6, 1, 0), (2.6, 2, 0.8))
    assert depths() == {("Room", "Sofa"): pytest.approx(0.1, abs=0.002)}


def test_a_part_with_a_hole_is_no_room_however_large():
    box("Block", O, (50, 50, 20), holes=[(10, 10, 2)]), box("Nut", (30, 30, 5), (33, 33, 7))
    assert list(depths()) == [("Block", "Nut")]


def test_it_goes_by_what_is_shown():
    part = box("Part", O, (1, 1, 1), SQUARE)
    part.modifiers.new("Twice", "ARRAY")
    box("Hidden", O, (1, 1, 1), SQUARE).hide_set(True)
    configured(box("Cutter", O, (1, 1, 1), SQUARE), display_type="WIRE", hide_render=True)
    shelf = collection("Shelf", box("Board", O, (1, 1, 1), SQUARE))
    bpy.context.scene.collection.children.unlink(shelf)
    add("Asset", instance_type="COLLECTION", instance_collection=shelf, location=(1.75, 0, 0), scale=(1, 2, 3))
    assert depths() == {("Asset", "Part"): pytest.approx(0.25, abs=0.002)}
    assert not interferences([part]) and not interferences([])
    with pytest.raises(ValueError, match="Expected a list of objects"):
        interferences(part)


def test_a_flattened_mesh_counts_and_so_does_one_in_edit_mode():
    box("Flat", (0.2, 0.2, 0), (0.8, 0.8, 1), translation(0.1 * Z) @ np.diag([1, 1, 0, 1]))
    with editing(block := box("Block", O, (1, 1, 1), SQUARE)):
        choose(block, range(8))
        assert depths() == {("Block", "Flat"): pytest.approx(0.1, abs=0.002)}


def test_a_part_is_tried_at_other_poses():
    plate = box("Plate", (0, 0, -1), (6, 2, 0), SQUARE, [(1, 1, 0.3), (3, 1, 0.3)])
    bolt = placed("Bolt", parts.bolt(0.28, 2), translation((1, 1, 0)))
    around = Surroundings(bpy.context)
    motions = np.array([SQUARE, translation(2 * X), translation(2 * X - 0.1 * Z), translation(9 * Y)])
    here, free, sunk, away = around.overlaps(around.bodies([bolt]), motions, ignoring={bolt})
    assert here == free == away == {} and list(sunk) == [plate]
    close(sunk[plate].depth, 0.1, 2e-3)


def test_a_small_depth_is_told_in_millimeters(capsys):
    box("Plate", (0, 0, -0.01), (0.1, 0.1, 0), SQUARE), box("Nut", (0.04, 0.04, -0.00025), (0.05, 0.05, 0.01), SQUARE)
    ops.find_interference()
    assert "0.25\N{NO-BREAK SPACE}mm" in capsys.readouterr().out


def test_the_list_tells_what_has_changed_since(capsys):
    box("Table", (-3, -3, -1), (3, 3, 0), SQUARE)
    cup = box("Cup", (2, 2, -0.1), (2.5, 2.5, 1), SQUARE)
    box("Vase", (0, 0, -0.3), (1, 1, 1), SQUARE)
    ops.find_interference()
    assert 'Found 2 interferences, the deepest: "Table" and "Vase", 0.3' in capsys.readouterr().out
    cup.location.z = 0.1
    bpy.context.view_layer.update()
    assert [row.holds() for row in findings.current(bpy.context).rows] == [True, False]
    with refused("index under 2"):
        ops.view_interference(index=2)
    bpy.data.objects.remove(bpy.data.objects["Vase"])
    ops.view_interference(index=0)
    assert "have changed since" in capsys.readouterr().out
    ops.find_interference()
    assert "No interference" in capsys.readouterr().out and not findings.current(bpy.context)


def test_over_frames_it_names_the_first_and_keeps_what_has_no_key(capsys):
    box("Wall", (3.25, -1, -1), (5, 2, 2), SQUARE)
    box("Hook", (4.9, 0, 0), (6, 1, 1), SQUARE)
    cart, scene = box("Cart", O, (1, 1, 1), SQUARE), bpy.context.scene
    for frame in range(1, 9):
        cart.location.x = min(frame, 14 - frame) * 0.4
        cart.keyframe_insert("location", frame=frame)
    scene.frame_end = 8
    scene.frame_set(2)
    cart.location.y = 7
    ops.find_interference(all_frames=True)
    said = capsys.readouterr().out
    assert 'the deepest: "Cart" and "Wall", 0.55' in said and "deep on frame 7" in said
    assert 'frame 1: "Hook" and "Wall". The next new one is on frame 6: "Cart" and "Wall"' in said
    assert scene.frame_current == 2 and cart.matrix_world.translation.y == 7
    row, _ = findings.current(bpy.context).rows
    close(row.depth, 0.55, 5e-3)
    ops.view_interference(index=0)
    assert scene.frame_current == 7 and row.holds()
