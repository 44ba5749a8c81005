"""Copies go into each free hole that is like the first; parts are lined up and spaced."""

import bmesh
import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, box, goes, line, pin, placed
from oracles import close, moved, reflection, rotation, translation
from scenes import add, choose, editing, imported, ops, outcome, points, refused, select

SPOTS = [(1, 1), (4, 1.5), (7, 4), (2, 4)]
PROFILES = {
    "plain": [(0.3, -1.5), (0.3, 0.5)],
    "chamfered": [(0.9, -1.5), (0.3, -0.9), (0.3, -0.1), (0.9, 0.5)],
    "counterbored": [(0.3, -1.5), (0.3, -0.4), (0.55, -0.4), (0.55, 0.5)],
    "blind": [(0.3, -0.7), (0.3, 0.5)],
}


def drilled(host, kind, places, world=ASKEW):
    profile = PROFILES[kind]
    for place in places:
        drill = placed("Drill", parts.turned([(0, profile[0][1]), *profile, (0, profile[-1][1])]), world @ place)
        host.modifiers.new("Hole", "BOOLEAN").object = drill
        select(host)
        bpy.ops.object.modifier_apply(modifier="Hole")
        bpy.data.objects.remove(drill)
    return imported(host, "stl")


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
    drilled(plate, kind, [translation((*spot, 0)) for spot in SPOTS])
    pin("Rivet", *SPOTS[-1], 0.29, -5, 5)
    bolt = placed("Bolt", parts.bolt(0.28, 0.6), ASKEW @ translation((*SPOTS[0], 0)))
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
        select(washer)
        with refused(words):
            ops.replicate()
    select(washer, plate)
    with refused("which is selected"):
        ops.replicate()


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
