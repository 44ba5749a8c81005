"""A slide or a turn ends where the part first meets something."""

import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes, lever, line, pin, placed
from mathutils.bvhtree import BVHTree
from oracles import close, moved, rotation, translation
from scenes import (
    add,
    added,
    choose,
    collection,
    configured,
    editing,
    imported,
    mesh_of,
    ops,
    outcome,
    points,
    refused,
    select,
)

O = (0, 0, 0)  # noqa: E741
ALONG_X = line(O, X)


def slides(obj, length, direction=X, world=ASKEW, tolerance=2e-5, **given):
    select(obj)
    with goes(obj, translation(np.multiply(direction, length)), world, tolerance):
        assert outcome(ops.touch, **line(O, direction, world), **given) == ("exact", "")


def sheet(name, corners):
    return placed(name, mesh_of(corners, faces=[range(4)]))


def test_two_ridges_meet_edge_on_edge():
    box("Fixed", (-1, -5, -1), (1, 5, 1), ASKEW @ translation((6, 0, 0)) @ rotation(O, Y, np.pi / 4))
    slides(box("Part", (-1, -1, -5), (1, 1, 5), ASKEW @ rotation(O, Z, np.pi / 4)), 6 - 8**0.5)


@pytest.mark.parametrize("form", ["native", "stl", "flipped", "mirrored"])
@pytest.mark.parametrize("scale", [1, 1e-3, 1e3])
def test_over_tiles_and_past_a_flush_neighbor(form, scale):
    world = np.diag([scale] * 3 + [1]) @ ASKEW @ np.diag([1, -1 if form == "mirrored" else 1, 1, 1])
    for x in range(6):
        box("Tile", (x, -1, -0.1), (x + 1, 2, 0), world)
    box("Neighbor", (2, 0.6, 0), (3, 1.2, 2), world)
    box("Wall", (5, -1, 0), (5.2, 2, 3), world)
    cabinet = imported(box("Cabinet", (0.1, 0, 0), (0.9, 0.6, 2), world), "stl" if form == "stl" else "native")
    if form == "flipped":
        cabinet.data.flip_normals()
    slides(cabinet, 4.08, world=world, tolerance=2e-5 * scale, gap=0.02 * scale)


def test_like_boxes_meet_face_on_face_and_a_snug_drawer_slides_home():
    box("Twin", (3, 0, 0), (4, 1, 1))
    for low, high in (
        ((-1, -1, -1), (4, 2, 0)),
        ((-1, -1, 1), (4, 2, 2)),
        ((-1, -1, 0), (4, 0, 1)),
        ((-1, 1, 0), (4, 2, 1)),
    ):
        box("Case", low, high)
    slides(box("Drawer", O, (1, 1, 1)), 2)


@pytest.mark.parametrize(
    "make", [lambda: box("Part", O, (1, 1, 1)), lambda: sheet("Part", [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)])]
)
@pytest.mark.parametrize(
    "wall",
    [
        lambda: box("Wall", (3, -2, -2), (3.1, 2, 2)),
        lambda: sheet("Wall", [(3, -2, -2), (3, 2, -2), (3, 2, 2), (3, -2, 2)]),
    ],
)
def test_what_touches_stays_and_can_leave(make, wall):
    wall(), box("Far", (9, -2, -2), (9.1, 2, 2)), box("Behind", (-3, -2, -2), (-2, 2, 2))
    slides(part := make(), 2)
    for _ in range(3):
        slides(part, 0)
    slides(part, 4 + (len(part.data.vertices) == 4), -X, tolerance=3e-5)


def test_a_sheet_slides_over_tiles():
    for x in range(6):
        box("Tile", (x, -1, -0.1), (x + 1, 2, 0))
    box("Wall", (5, -1, 0), (5.2, 2, 3))
    for corners in ([O, (1, 0, 0), (1, 1, 0), (0, 1, 0)], [(0, -0.2, 0), (1, -0.2, 0), (1, -0.9, 0), (0, -0.9, 0)]):
        slides(sheet("Rug", corners), 4)


def test_modifiers_children_curves_and_instances_count_and_what_is_hidden_does_not():
    box("Hidden", (3, -5, -5), (3.1, 5, 5)).hide_set(True)
    configured(box("Cutter", (4, -5, -5), (4.1, 5, 5)), display_type="WIRE", hide_render=True)
    shelf = collection("Shelf", sheet("Sheet", [(8, -5, -5), (8, 5, -5), (8, 5, 5), (8, -5, 5)]))
    bpy.context.scene.collection.children.unlink(shelf)
    add("Instance", instance_type="COLLECTION", instance_collection=shelf)
    part, nose = box("Part", O, (1, 1, 1)), box("Nose", (1, 0, 0), (1.5, 1, 1), SQUARE)
    configured(nose, parent=part).modifiers.new("Twice", "ARRAY")
    slides(part, 6)
    rod = added(bpy.ops.curve.primitive_nurbs_path_add, location=(30, 0, 3))
    rod.data.bevel_depth = 0.5
    ops.touch(direction=-Z, floor=True)
    close(rod.location.z, 0.5, 1e-5)
    select(add("Crowd", instance_type="COLLECTION", instance_collection=shelf, location=(60, 0, 30)))
    ops.touch(direction=-Z, floor=True)
    close(points(bpy.context.object)[:, 2].min(), 0, 1e-5)


def test_a_lid_shuts_and_stays_shut():
    box("Chest", O, (2, 1, 1))
    lid = box("Lid", (0, 0, 1), (2, 1, 1.1), ASKEW @ rotation((0, 0, 1), X, 1.9))
    for angle in (-1.9, 0):
        with goes(lid, rotation((0, 0, 1), X, angle)):
            assert outcome(ops.touch, motion="TURN", invert=True, **line((0, 0, 1), X)) == ("exact", "")


@pytest.mark.parametrize("sides", [24, 16, 9])
def test_a_lever_turns_on_its_base_and_its_faceted_pin(sides):
    _, arm = lever(sides)
    for angle in (np.pi / 2, -3 * np.pi / 2):
        with goes(arm, rotation(O, Z, angle)):
            assert outcome(ops.touch, motion="TURN", invert=angle < 0, **line(O, Z)) == ("exact", "")


def test_a_square_shaft_does_not_turn_in_its_square_hole():
    for turn in range(4):
        box("Socket", (0.6, -2, 0), (2, 2, 1), ASKEW @ rotation(O, Z, turn * np.pi / 2))
    with goes(box("Shaft", (-0.5, -0.5, 0), (0.5, 0.5, 1)), rotation(O, Z, np.pi / 4 - np.arccos(0.6 * 2**0.5))):
        ops.touch(motion="TURN", **line(O, Z))


def test_a_post_falls_onto_the_floor():
    with goes(box("Post", O, (0.2, 0.2, 2), SQUARE), rotation(O, X, np.pi / 2), SQUARE):
        ops.touch(motion="TURN", direction=X, floor=True)


@pytest.mark.parametrize("start", ["rug", "one room", "twin", "ball", "within"])
def test_from_inside_something_the_rest_still_stops_it(start):
    wall = box("Wall", (5, -3, -3), (6, 3, 3))
    if start == "one room":
        select(wall, box("Floor", (-1, -1, -1), (9, 2, 0.05)))
        bpy.ops.object.join()
    elif start == "ball":
        placed("Other", parts.rock(1, 1), ASKEW @ translation((1.5, 0, 0)))
    else:
        box(
            "Other",
            *{"rug": ((-1, -1, -1), (9, 2, 0.05)), "twin": (O, (1, 1, 1)), "within": ((-0.5,) * 3, (2,) * 3)}[start],
        )
    with goes(box("Part", O, (1, 1, 1)), translation(4 * X)):
        verdict, words = outcome(ops.touch, **ALONG_X)
    assert verdict == "warned" and "starts inside" in words


def test_refusals():
    box("Behind", (-3, 0, 0), (-2, 1, 1))
    box("Part", O, (1, 1, 1))
    with refused("Nothing is in the way"):
        ops.touch(**ALONG_X)
    select(add("Empty"))
    with refused("no faces"):
        ops.touch(**ALONG_X)
    box("Sunk", (20, 0, -1), (21, 1, 1), SQUARE)
    with refused("starts inside the floor"):
        ops.touch(direction=X, floor=True)


def test_a_part_that_is_nearer_than_the_gap_backs_away():
    box("Wall", (1.1, -2, -2), (2, 2, 2))
    slides(box("Part", O, (1, 1, 1)), -0.2, gap=0.3)


def test_each_part_drops_onto_the_floor_or_onto_another():
    """The arm of the crane hangs over a box that is higher than its foot."""
    crane = placed(
        "Crane",
        parts.prism([(0, 0), (1, 0), (1, 4), (3, 4), (3, 5), (0, 5)], -1, 0),
        translation((8, 0, 2)) @ rotation(O, X, np.pi / 2),
    )
    others = [box("Part", (x, 0, z), (x + 1, 1, z + 1), SQUARE) for x, z in ((0, 7), (0.5, 3), (4, 5), (9.5, 4.5))]
    select(crane, *others)
    for _ in range(2):
        assert outcome(ops.touch, direction=-Z, floor=True, individual=True) == ("exact", "")
        close([points(each)[:, 2].min() for each in (crane, *others)], (0, 1, 0, 0, 0), 1e-5)


def test_in_edit_mode_the_selected_faces_move():
    select(box("Wall", (3, -2, -2), (4, 2, 2)), part := box("Part", O, (1, 1, 1)))
    bpy.ops.object.join()
    local = np.array([vertex.co[:] for vertex in part.data.vertices])
    with editing(part):
        choose(part, front := np.flatnonzero(np.isclose(local[:, 0], 1)))
        assert outcome(ops.touch, **ALONG_X) == ("exact", "")
    local[front, 0] = 3
    close(points(part), moved(ASKEW, local), 2e-5)


def overlaps(obj, motion, other):
    def tree(each, matrix):
        return BVHTree.FromPolygons(
            moved(matrix, points(each)).tolist(), [face.vertices[:] for face in each.data.polygons]
        )

    return bool(tree(obj, motion).overlap(tree(other, SQUARE)))


@pytest.mark.parametrize("motion", ["SLIDE", "TURN"])
@pytest.mark.parametrize("seed", range(8))
def test_random_parts_agree_with_blenders_own_overlap(seed, motion):
    random = np.random.default_rng(seed)

    def somehow(name, at):
        mesh = (
            parts.rock(seed + len(name), 2)
            if random.random() < 0.6
            else parts.plate((-1, -1, -0.3), (1, 1, 0.3), [(0.5, 0.5, 0.3)])
        )
        return placed(name, mesh, translation(at) @ rotation(O, random.normal(size=3), random.uniform(0, 3)))

    def path(time):
        return translation(Z * time) if motion == "SLIDE" else rotation(O, Z, time / 5)

    fixed, part = somehow("Fixed", (0, 5, 0)), somehow("Part", (0.2, 5, -6) if motion == "SLIDE" else (5, 0, 0.1))
    assert outcome(ops.touch, motion=motion, direction=Z) == ("exact", "")
    assert overlaps(part, path(1e-4), fixed)
    assert not any(overlaps(part, path(-2e-5 * 2**back), fixed) for back in range(17))


def test_a_pin_drops_through_its_hole_until_its_head_lands():
    box("Plate", (-1, -1, -1), (1, 1, 0), holes=[(0, 0, 0.2)])
    shaft = pin("Shaft", 0, 0, 0.2, 1, 3)
    pin("Head", 0, 0, 0.4, 3, 3.2, SQUARE).parent = shaft
    slides(shaft, 3, -Z)


def drop():
    return outcome(ops.touch, direction=-Z, floor=True, individual=True)


def lows(*objects):
    return [points(each)[:, 2].min() for each in objects]


def test_drop_lifts_what_has_sunk():
    box("Table", (5, 0, 0), (9, 2, 1), SQUARE)
    box("Shelf", (5, 0, 2.2), (9, 2, 2.3), SQUARE)
    sunk = [
        box("Part", (x, 0.5, z), (x + 1, 1.5, z + 1), SQUARE)
        for x, z in ((0, -0.3), (0.2, 0.7), (2, -40), (5.5, 0.9), (7, 0.999))
    ]
    select(*sunk)
    for _ in range(2):
        assert drop() == ("exact", "")
        close(lows(*sunk), (0, 1, 0, 1, 1), 1e-5)


def test_what_has_ground_under_the_floor_lands_there():
    box("Valley", (-5, -5, -9), (0, 5, -8), SQUARE), box("Ledge", (1, -5, -2), (5, 5, -0.6), SQUARE)
    rocks = box("Rock", (-2, 0, -3), (-1, 1, -2), SQUARE), box("Rock", (2, 0, -0.5), (3, 1, 0.5), SQUARE)
    select(*rocks)
    assert "inside the floor" in drop()[1]
    close(lows(*rocks), (-8, -0.6), 1e-5)


def test_what_is_stuck_in_a_wall_is_not_lifted_onto_it():
    box("Wall", (0.8, -2, 0), (2, 2, 1), SQUARE)
    part = box("Part", (0, 0, -0.2), (1, 1, 0.8), SQUARE)
    verdict, words = drop()
    assert verdict == "warned" and 'inside "Wall"' in words
    close(lows(part), [0], 1e-5)


def test_each_part_keeps_a_gap_that_is_larger_than_it_had():
    stack = [box("Part", (0, 0, z), (1, 1, z + 1), SQUARE) for z in (0.05, 1.5)]
    select(*stack)
    assert outcome(ops.touch, direction=-Z, floor=True, individual=True, gap=0.2) == ("exact", "")
    close(lows(*stack), (0.2, 1.4), 1e-5)


@pytest.mark.parametrize("flipped", [False, True])
def test_in_a_room_under_a_sky_dome(flipped):
    added(bpy.ops.mesh.primitive_uv_sphere_add, radius=100)
    room = box("Room", (-2.5, -2.5, 0), (2.5, 2.5, 2.5))
    if flipped:
        room.data.flip_normals()
    slides(box("Wardrobe", O, (1, 0.6, 2)), 1.5)


@pytest.mark.parametrize("depth", [1e-5, 1e-3, 0.01])
def test_a_fork_that_is_a_tight_fit_stops_at_its_block(depth):
    box("Block", (-4, -1, 0), (1, 1, 1))
    cheeks = [box("Fork", (-0.5, -0.5, z), (2.5, 0.5, z + 0.2)) for z in (depth - 0.2, 1 - depth)]
    select(*cheeks, box("Web", (2.5, -0.5, depth - 0.2), (2.7, 0.5, 1.2 - depth)))
    bpy.ops.object.join()
    fork = bpy.context.object
    with goes(fork, rotation(O, Z, np.pi - np.arctan2(0.5, 2.5) - np.arcsin(1 / np.hypot(2.5, 0.5)))):
        assert outcome(ops.touch, motion="TURN", **line(O, Z)) == ("exact", "")


@pytest.mark.parametrize("tilt", [(0, 4e-6), (0, -4e-6), (7e-6, 0)])
def test_flush_faces_turn_about_an_axis_that_is_off_by_rounding(tilt):
    _, arm = lever()
    with goes(arm, rotation(O, Z, np.pi / 2), tolerance=1e-4):
        assert outcome(ops.touch, motion="TURN", **line(O, (*tilt, 1))) == ("exact", "")


@pytest.mark.parametrize("radius", [1, 0.999])
def test_a_ball_turns_in_its_socket_until_its_stem_meets_the_rim(radius):
    bowl = [(np.sin(angle), -np.cos(angle)) for angle in np.linspace(0, np.pi / 2, 9)]
    placed("Socket", parts.turned([*bowl, (2, 0), (2, -2), (0, -2)]))
    ball = placed("Ball", parts.turned([(radius * np.sin(a), radius * np.cos(a)) for a in np.linspace(0, np.pi, 13)]))
    box("Stem", (-0.1, 0, 0.5), (0.1, 0.1, 1.8), SQUARE).parent = ball
    select(ball)
    with goes(ball, rotation(O, X, np.pi / 2)):
        assert outcome(ops.touch, motion="TURN", **line(O, X)) == ("exact", "")


def fog(obj):
    material = bpy.data.materials.new("Fog")
    if not material.node_tree:
        material.use_nodes = True
    nodes = material.node_tree.nodes
    nodes.remove(nodes["Principled BSDF"])
    material.node_tree.links.new(nodes.new("ShaderNodeVolumeScatter").outputs[0], nodes["Material Output"].inputs[1])
    obj.data.materials.append(material)


def in_unrendered_collection(obj):
    obj.display_type = "BOUNDS"
    collection("Cutters", obj).hide_render = True


def solid_operand(obj):
    box("Cut", (0, 9, 0), (1, 10, 1)).modifiers.new("Hole", "BOOLEAN").object = configured(obj, hide_render=True)


def in_an_asset(obj):
    asset = collection("Asset", configured(obj, display_type="WIRE", hide_render=True))
    bpy.context.scene.collection.children.unlink(asset)
    add("Instance", instance_type="COLLECTION", instance_collection=asset)


def hidden_emitter(obj):
    obj.modifiers.new("Dust", "PARTICLE_SYSTEM")
    obj.show_instancer_for_viewport = False


def unseen_by_cameras(obj):
    configured(obj, display_type="WIRE", visible_camera=False)


@pytest.mark.parametrize(
    "change", [fog, in_unrendered_collection, solid_operand, in_an_asset, hidden_emitter, unseen_by_cameras]
)
def test_what_is_no_matter_is_not_in_the_way(change):
    change(box("Ghost", (2, -2, -2), (3, 2, 2)))
    box("Wire", (5, -2, -2), (6, 2, 2)).display_type = "WIRE"
    slides(box("Part", O, (1, 1, 1)), 4)


def test_a_linked_twin_of_the_edited_mesh_is_in_the_way():
    part = box("Part", O, (1, 1, 1))
    placed("Twin", part.data, ASKEW @ translation((3, 0.2, 0.2)))
    with goes(part, translation(2 * X)), editing(part):
        choose(part, range(8))
        ops.touch(**ALONG_X)


@pytest.mark.parametrize("individual", [False, True])
def test_a_sunken_part_rises_toward_its_gap_as_far_as_there_is_room(individual):
    box("Lamp", (0, 0, 1.1), (1, 1, 2), SQUARE)
    part = box("Part", (0, 0, -0.5), (1, 1, 0.5), SQUARE)
    verdict, words = outcome(ops.touch, direction=-Z, floor=True, individual=individual, gap=0.3)
    assert verdict == "warned" and 'stops at "Lamp"' in words
    close(lows(part), [0.1], 1e-5)
