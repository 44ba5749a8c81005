"""Copies go into each free hole that is like the first; parts are lined up and spaced."""

import bmesh
import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes, line, pin, placed
from oracles import close, moved, reflection, rotation, translation
from scenes import add, choose, editing, imported, ops, outcome, points, refused, select, settings, update
from scipy.spatial import KDTree

from any_axis.core.reference import Reference
from any_axis.scene.contact.interference import interferences
from any_axis.scene.settings import references

SPOTS = [(1, 1), (4, 1.5), (7, 4), (2, 4)]
PROFILES = {
    "plain": [(0.3, -1.5), (0.3, 0.5)],
    "chamfered": [(0.9, -1.5), (0.3, -0.9), (0.3, -0.1), (0.9, 0.5)],
    "counterbored": [(0.3, -1.5), (0.3, -0.4), (0.55, -0.4), (0.55, 0.5)],
    "blind": [(0.3, -0.7), (0.3, 0.5)],
    "shallow": [(0.3, -0.4), (0.3, 0.5)],
    "pointed": [(0.001, -0.88), (0.3, -0.7), (0.3, 0.5)],
    "countersunk": [(0.3, -1.5), (0.3, -0.3), (0.7, 0.1)],
    "filleted": [
        (0.4, -1.5),
        (0.4, -1),
        (0.35, -0.987),
        (0.313, -0.95),
        (0.3, -0.9),
        (0.3, -0.1),
        (0.313, -0.05),
        (0.35, -0.013),
        (0.4, 0),
        (0.4, 0.5),
    ],
    "drafted": [(0.28, -1.5), (0.32, 0.5)],
}


def cut(host, mesh, places, world=ASKEW):
    for place in places:
        drill = placed("Drill", mesh, world @ place)
        host.modifiers.new("Hole", "BOOLEAN").object = drill
        select(host)
        bpy.ops.object.modifier_apply(modifier="Hole")
        bpy.data.objects.remove(drill)
    return host


def drilled(host, kind, places, world=ASKEW):
    profile = PROFILES[kind]
    return cut(host, parts.turned([(0, profile[0][1]), *profile, (0, profile[-1][1])]), places, world)


def at(*xs, z=0):
    return [translation((x, 1, z)) for x in xs]


def joined(*objects):
    select(*objects)
    bpy.context.view_layer.objects.active = objects[0]
    bpy.ops.object.join()
    return objects[0]


def store_axis(host, x, radius=0.3):
    """As a mate leaves it, for the hole at (x, 1)."""
    update()
    picked = references.Picked(Reference.of(**line((x, 1, 0), Z)), "CIRCLE", "Round rim", radius=radius, carrier=host)
    settings().reference.store(picked, follow=True)


def bolt_at(x, length=0.6, z=0):
    return placed("Bolt", parts.bolt(0.28, length), ASKEW @ translation((x, 1, z)))


def nut_at(x, top):
    return placed("Nut", parts.prism(parts.ring(x, 1, 0.55, 6), top - 0.3, top, [(x, 1, 0.28)]))


def shifts(*moves):
    return [translation(move * X if np.isscalar(move) else move) for move in moves]


OVER = rotation((0, 0, 0), X, np.pi)


def pick_rim(host, center, radius):
    bm = bmesh.new()
    bm.from_mesh(host.data)
    bm.edges.index_update()
    spokes = np.array([vert.co for vert in bm.verts]) - center
    on_rim = (np.abs(np.linalg.norm(spokes, axis=1) / radius - 1) < 0.01) & (np.abs(spokes[:, 2]) < 1e-4)
    edges = [edge for edge in bm.edges if all(on_rim[vert.index] for vert in edge.verts)]
    edges = [edge for edge in edges if abs(edge.link_faces[0].normal.z) < 0.9]
    with editing(host):
        choose(host, edges=[max(edges, key=lambda edge: edge.calc_length()).index])
        ops.pick(fit="FEATURE")


def copies_land(part, motions, world=ASKEW):
    select(part)
    known, own = set(bpy.data.objects), moved(np.linalg.inv(world), points(part))
    assert outcome(ops.replicate) == ("exact", "")
    copies = set(bpy.data.objects) - known
    assert all(
        each.data == part.data and each.matrix_world.is_negative == part.matrix_world.is_negative for each in copies
    )
    found = sorted(points(each).mean(axis=0).round(3).tolist() for each in copies)
    close(found, sorted(moved(world @ each, own).mean(axis=0).round(3).tolist() for each in motions), 2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "height", "radius"),
    [
        *[(kind, 0, 0.3) for kind in ("plain", "blind")],
        ("plain", -1, 0.3),
        ("chamfered", 0, 0.4),
        ("chamfered", -0.1, 0.3),
        ("counterbored", 0, 0.55),
        ("counterbored", -0.4, 0.3),
    ],
)
def test_each_hole_gets_one_copy_on_the_same_side(kind, height, radius):
    plate = box("Plate", (0, 0, -1), (8, 5, 0), holes=[(5.5, 3, 0.45)])
    imported(drilled(plate, kind, [translation((*spot, 0)) for spot in SPOTS]), "stl")
    pin("Rivet", *SPOTS[-1], 0.29, -5, 5)
    bolt = bolt_at(1, z=-0.4 if kind == "counterbored" else 0)
    pick_rim(plate, (*SPOTS[0], height), radius)
    copies_land(bolt, [translation((x - 1, y - 1, 0)) for x, y in SPOTS[1:3]])
    select(bolt)
    with refused("filled already"):
        ops.replicate()


@pytest.mark.parametrize("world", [ASKEW, ASKEW @ reflection(X, (1, 1, 0))], ids=["plain", "mirrored"])
def test_holes_on_other_faces(world):
    places = [
        translation((1, 1, 0)),
        translation((4, 1, -1.5)) @ rotation((0, 0, 0), Y, np.pi / 2),
        translation((1, 1, -3)) @ rotation((0, 0, 0), X, np.pi),
    ]
    block = drilled(box("Block", (0, 0, -3), (4, 2, 0), world), "blind", places, world)
    bolt = placed("Bolt", parts.bolt(0.28, 0.6), world @ places[0])
    pick_rim(block, (1, 1, 0), 0.3)
    copies_land(bolt, [place @ np.linalg.inv(places[0]) for place in places[1:]], world)


def test_a_pin_is_like_pins_and_not_like_holes():
    plate = box("Plate", (0, 0, -1), (8, 5, 0), holes=[(*SPOTS[3], 0.3)])
    select(plate, *(pin("Peg", *spot, 0.3, 0, 1) for spot in SPOTS[:3]))
    bpy.context.view_layer.objects.active = plate
    bpy.ops.object.join()
    washer = placed("Washer", parts.prism(parts.ring(1, 1, 0.6), 0, 0.1, [(1, 1, 0.31)]))
    pick_rim(plate, (1, 1, 1), 0.3)
    copies_land(washer, [translation((x - 1, y - 1, 0)) for x, y in SPOTS[1:3]])
    for center, words in (((1, 1, 1), "filled already"), ((*SPOTS[3], 0), "no other hole")):
        pick_rim(plate, center, 0.3)
        washer.location = moved(ASKEW, [(center[0] - 1, center[1] - 1, 0)])[0]
        select(washer)
        with refused(words):
            ops.replicate()
    select(washer, plate)
    with refused("which is selected"):
        ops.replicate()


@pytest.mark.parametrize(
    "kind",
    [
        "plain",
        "teardrop",
        *(pytest.param(each, marks=pytest.mark.slow) for each in ("pointed", "filleted", "drafted", "slit", "oblique")),
    ],
)
def test_holes_are_found_however_they_were_made(kind):
    plate = box("Plate", (0, 0, -1), (8, 2, 0))
    if kind == "teardrop":
        cut(plate, parts.prism([*parts.ring(0, 0, 0.3, 32)[4:29], (0.3 * 2**0.5, 0)], -2, 1), at(1, 3, 6))
    else:
        drilled(plate, kind if kind in PROFILES else "plain", at(1, 3, 6))
    if kind == "slit":
        cut(plate, parts.plate((-0.05, -2, -2), (0.05, 2, 1)), at(3))
    if kind == "oblique":
        cut(plate, parts.plate((-9, -3, -3), (9, 3, 0)), [translation((0, 1, -0.8)) @ rotation(Y, X, 0.1)])
    store_axis(plate, 1)
    copies_land(bolt_at(1), shifts(2, 5))


def test_the_ends_of_slots_are_holes_only_for_a_part_that_sits_in_one():
    plate = drilled(box("Plate", (0, 0, -1), (9, 2, 0)), "plain", at(1, 2.5))
    circle = np.array(parts.ring(0, 0, 0.3))
    cut(plate, parts.prism([*circle[6:19], *np.add(np.roll(circle, 6, axis=0)[:13], (2, 0))], -2, 1), at(5))
    store_axis(plate, 1)
    copies_land(bolt_at(1), shifts(1.5))
    store_axis(plate, 5)
    copies_land(bolt_at(5), shifts(2))


def test_heads_go_into_their_counterbores_on_either_side():
    plate = drilled(box("Plate", (0, 0, -1), (8, 2, 0)), "counterbored", [*at(1, 3), at(5, z=-1)[0] @ OVER])
    store_axis(drilled(plate, "plain", at(7)), 1, radius=0)
    turned_over = translation((5, 1, -0.6)) @ OVER @ translation((-1, -1, 0.4))
    copies_land(bolt_at(1, z=-0.4), [*shifts(2, (6, 0, 0.4)), turned_over])


def test_a_head_settles_on_a_chamfer_of_another_depth():
    plate = drilled(drilled(box("Plate", (0, 0, -1), (8, 2, 0)), "plain", at(1)), "chamfered", at(3))
    store_axis(plate, 1)
    copies_land(bolt_at(1), shifts(2))


@pytest.mark.parametrize("length", [1.7, 0.3])
def test_a_fork_gets_one_long_bolt_or_two_short_ones_from_outside(length):
    holes = [(x, 1, 0.3) for x in (1, 3)]
    store_axis(joined(*(box("Fork", (0, 0, z - 0.2), (4, 2, z), holes=holes) for z in (0, -1.5))), 1)
    from_below = [translation((x, 1, -1.7)) @ OVER @ translation((-1, -1, 0)) for x in (1, 3)]
    copies_land(bolt_at(1, length), shifts(2) + (from_below if length < 1 else []))


def test_a_hole_goes_on_across_the_slot_for_its_nut():
    block = drilled(box("Block", (0, 0, -1.4), (4, 2, 0)), "plain", at(1, 3))
    store_axis(cut(block, parts.plate((-0.6, -0.6, -0.9), (0.6, 2, -0.5)), at(1, 3)), 1)
    copies_land(bolt_at(1, 0.4), shifts(2))


def test_nuts_go_onto_the_bolts_once_though_they_cut_their_threads():
    plate = box("Plate", (0, 0, -0.3), (6, 2, 0), holes=[(x, 1, 0.3) for x in (1, 3, 5)])
    for x in (1, 3, 5):
        placed("Bolt", parts.bolt(0.295, 0.9), ASKEW @ translation((x, 1, 0)))
    store_axis(plate, 1)
    copies_land(nut := nut_at(1, -0.3), shifts(2, 4))
    select(nut)
    with refused("filled already"):
        ops.replicate()


def test_a_nut_turns_to_fit_its_trap():
    plate = box("Plate", (0, 0, -1), (6, 2, 0), holes=[(x, 1, 0.3) for x in (1, 3)])
    twist = rotation((3, 1, 0), Z, 0.4)
    store_axis(cut(plate, parts.prism(parts.ring(0, 0, 0.56, 6), -0.4, 1), [*at(1), twist @ at(3)[0]]), 1)
    nut = nut_at(1, -0.1)
    copies_land(nut, shifts(2))
    wanted = moved(ASKEW @ twist @ shifts(2)[0] @ np.linalg.inv(ASKEW), points(nut))
    assert KDTree(points(bpy.data.objects["Nut.001"])).query(wanted)[0].max() < 1e-4


def test_a_neighbor_decides_the_side_and_copies_keep_clear_of_each_other():
    plate = box("Plate", (0, 0, -1), (9, 2, 0), holes=[(x, 1, 0.3) for x in (1, 3, 6, 6.7)])
    box("Motor", (2.2, 0.7, 0), (2.65, 1.3, 1))
    store_axis(plate, 1)
    select(bolt_at(1))
    assert outcome(ops.replicate) == ("exact", "")
    assert sorted(round(obj.matrix_world.col[2].xyz.dot(ASKEW[:3, 2])) for obj in bpy.context.selected_objects) == [
        -1,
        1,
    ]
    assert not interferences(bpy.data.objects)


@pytest.mark.parametrize("case", ["shallow", "thicker", "thinner", "not countersunk"])
def test_a_copy_that_would_not_fit_is_not_made(case):
    plate = box("Plate", (0, 0, -1), (5, 2, 0))
    if case == "shallow":
        drilled(drilled(plate, "blind", at(1, 3)), "shallow", at(4.2))
        chosen = [bolt_at(1)]
    elif case == "not countersunk":
        drilled(drilled(plate, "countersunk", at(1, 3)), "plain", at(4.2))
        screw = parts.turned([(0, -0.8), (0.28, -0.8), (0.28, -0.32), (0.55, -0.05), (0, -0.05)])
        chosen = [placed("Screw", screw, ASKEW @ at(1)[0])]
    else:
        boss = box("Boss", (5, 0, -1.2 if case == "thicker" else -0.8), (7, 2, 0), holes=[(6, 1, 0.3)])
        joined(drilled(plate, "plain", at(1, 3)), boss)
        chosen = [bolt_at(1, 1.6), nut_at(1, -1)]
    store_axis(plate, 1)
    select(*chosen)
    assert outcome(ops.replicate) == ("exact", "")
    for original, copy in zip(
        *(sorted(each, key=lambda obj: obj.name) for each in (chosen, bpy.context.selected_objects)), strict=True
    ):
        close(points(copy), points(original) + 2 * ASKEW[:3, 0], 1e-5)
    select(*chosen)
    with refused("would not fit"):
        ops.replicate()


@pytest.mark.parametrize(("x", "z"), [(2, 0), (3, 0), (1, 4)])
def test_a_stored_hole_that_the_part_is_not_in_is_refused(x, z):
    store_axis(box("Plate", (0, 0, -1), (6, 2, 0), holes=[(x, 1, 0.3) for x in (1, 3, 5)]), 1)
    bolt_at(x, z=z)
    with refused("not at the picked hole"):
        ops.replicate()


@pytest.mark.parametrize("case", ["inside out", "tiny and far", "empty", "attached"])
def test_untidy_parts(case):
    world = translation((3, 2, 1)) @ ASKEW @ np.diag([0.005] * 3 + [1]) if case == "tiny and far" else ASKEW
    plate = box("Plate", (0, 0, -1), (6, 2, 0), world, [(x, 1, 0.3) for x in (1, 3, 5)])
    part = placed("Bolt", None if case == "empty" else parts.bolt(0.28, 0.6), world @ at(1)[0])
    if case == "inside out":
        plate.data.flip_normals()
        part.data.flip_normals()
    if case == "attached":
        part.parent, part.matrix_parent_inverse = plate, plate.matrix_world.inverted()
    pick_rim(plate, (1, 1, 0), 0.3)
    select(part)
    assert outcome(ops.replicate) == ("exact", "")
    update()
    copies = bpy.context.selected_objects
    found = sorted((np.linalg.inv(world) @ each.matrix_world for each in copies), key=lambda each: each[0, 3])
    close(found, at(3, 5), 1e-3)
    assert all(each.parent == part.parent for each in copies)


def test_copies_fill_a_move():
    box("Window", (0, 0, 0), (1, 0.1, 1), SQUARE)
    ops.translate(offset=(8, 4, 0), copies=4, fill=True)
    close(sorted(obj.location[:] for obj in bpy.data.objects), np.outer(range(5), (2, 1, 0)), 1e-6)


@pytest.mark.parametrize(
    ("mode", "moves"),
    [
        ("LOW", (-2, -4, -11)),
        ("MIDDLE", (-2.5, -5, -12.5)),
        ("HIGH", (-3, -6, -14)),
        ("GAPS", (0, 2, 0)),
        ("CENTERS", (0, 2.5, 0)),
    ],
)
def test_arrange_goes_by_what_is_shown(mode, moves):
    """An array, a parent with a child, and an instance."""
    first = box("First", (0, 0, 0), (0.5, 1, 1))
    first.modifiers.new("Array", "ARRAY")
    second, child = box("Second", (2, 2, 0), (3, 3, 1)), box("Child", (3, 2, 0), (4, 3, 1))
    child.parent, child.matrix_parent_inverse = second, second.matrix_world.inverted()
    source, third = box("Source", (9, 0, 0), (12, 1, 1)), add("Third", instance_type="COLLECTION")
    third.instance_collection = bpy.data.collections.new("Kept")
    third.instance_collection.objects.link(source)
    select(third, child, second, first)
    with goes(first, translation(moves[0] * X)), goes(child, translation(moves[1] * X)):
        assert outcome(ops.arrange, mode=mode, **line((-2, 5, 5), X)) == ("exact", "")
    close(third.location, ASKEW[:3, 0] * moves[2], 1e-5)


def test_arrange_says_when_it_cannot():
    boxes = [box("Box", (0, 0, z), (1, 1, z + 1)) for z in (0, 0.2, 1)]
    select(*boxes)
    assert "overlap by 0.5" in outcome(ops.arrange, mode="GAPS", **line(X, Z))[1]
    select(*boxes[:2])
    with refused("three parts"):
        ops.arrange(mode="CENTERS", **line(X, Z))
