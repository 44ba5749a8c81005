"""Mate and Measure without a window: each is given the answer that its clicks would have."""

import bpy
import numpy as np
import parts
import pytest
from oracles import close
from scenes import add, ops, outcome, points, refused, select, settings

from any_axis.core import Circle, Line, Plane
from any_axis.core.placement.seating import Click
from any_axis.operators import answers
from any_axis.operators.gestures.features import Pair
from any_axis.operators.gestures.measure import Dimension, Reading
from any_axis.scene.settings import mate_job

X, Y, Z = np.eye(3)


def face(point, normal):
    return Click(Plane(point, normal), np.array(point, float))


def rim(point, normal, radius=0.25):
    return Click(Circle(point, normal, radius), np.array(point, float))


def shaft(point, direction, radius):
    return Click(Line(point, direction), np.array(point, float), radius)


def clicks(first, second, part, *hosts, earlier=()):
    return answers.encoded(Pair(first, second, part.name, [each.name for each in hosts], earlier=earlier))


def plate(name, low, high, holes=()):
    return add(name, parts.plate(low, high, holes))


def bounds(obj):
    return [points(obj).min(axis=0), points(obj).max(axis=0)]


@pytest.mark.parametrize("gap", [0, 0.3, -0.1])
def test_a_face_lands_on_the_spot_with_its_gap_on_the_outside(gap):
    table, brick = plate("Table", (-3, -3, -1), (3, 3, 1)), plate("Brick", (5, 0, 4), (7, 1, 5))
    ops.mate(clicks=clicks(face((6, 0.5, 4), -Z), face((1, 2, 1), Z), brick, table), gap=gap)
    close(bounds(brick), [(0, 1.5, 1 + gap), (2, 2.5, 2 + gap)], 1e-5)


@pytest.mark.parametrize("is_shaft_first", [True, False])
def test_a_shaft_rests_on_a_face_and_does_not_sink_into_it(is_shaft_first):
    table, rod = plate("Table", (-3, -3, -1), (3, 3, 1)), add("Rod", parts.peg(0, 0, 0.5, -1, 1), location=(0, 0, 6))
    rod.rotation_euler.x = np.pi / 2
    pair = [(shaft((0, 0, 6), Y, 0.5), rod), (face((1, 0, 1), Z), table)][:: 1 if is_shaft_first else -1]
    ops.mate(clicks=clicks(pair[0][0], pair[1][0], pair[0][1], pair[1][1]))
    close(points(rod)[:, 2].min() - points(table)[:, 2].max(), 0, 1e-5)


def test_the_first_host_carries_the_axis_whatever_its_name():
    for names in (("A", "B"), ("B", "A")):
        bpy.ops.wm.read_homefile(use_empty=True)
        first, second = (plate(name, (-3, -3, z - 1), (3, 3, z)) for name, z in zip(names, (0, -2)))
        part = plate("Part", (5, 0, 4), (7, 1, 5))
        ops.mate(clicks=clicks(shaft((6, 0.5, 4), Z, 0.2), shaft((1, 1, 0), Z, 0.2), part, first))
        earlier = mate_job.current(bpy.context).seating.mates
        low = points(part)[:, 2].min()
        ops.mate(clicks=clicks(face((1, 1, low), -Z), face((0, 0, 0), Z), part, first, second, earlier=earlier))
        assert mate_job.current(bpy.context).hosts == names and settings().reference.carrier == first


def test_the_axis_of_an_earlier_part_is_not_left_for_the_next():
    base, link, brick = (plate(name, (0, 0, z), (2, 2, z + 1)) for name, z in (("Base", 0), ("Link", 3), ("Brick", 6)))
    ops.mate(clicks=clicks(rim((1, 1, 3), -Z), rim((1, 1, 1), Z), link, base))
    assert settings().reference.role == "FREE_TURN"
    ops.mate(clicks=clicks(face((1, 1, 6), -Z), face((1, 1, 2), Z), brick, link))
    assert not settings().reference.is_set


@pytest.mark.parametrize("length", [0.5, 4])
def test_a_typed_distance_moves_the_first_part_the_right_way(length):
    low, high = plate("Low", (0, 0, -1), (1, 1, 0)), plate("High", (0, 0, 2), (1, 1, 3))
    ops.measure(clicks=clicks(face((0.5, 0.5, 2), -Z), face((0.5, 0.5, 0), Z), high, low), length=length)
    close(bounds(high), [(0, 0, length), (1, 1, length + 1)], 1e-5)
    close(bounds(low), [(0, 0, -1), (1, 1, 0)], 0)


@pytest.mark.parametrize(("length", "factor"), [(1, 2), (0.25, 0.5)])
def test_a_typed_diameter_scales_the_part_about_its_hole_on_the_floor(length, factor):
    part = plate("Part", (0, 0, 0), (2, 2, 1), [(1, 1, 0.25)])
    assert outcome(ops.measure, clicks=clicks(rim((1, 1, 1), Z), None, part), length=length)[0] == "exact"
    close(bounds(part), [(1 - factor, 1 - factor, 0), (1 + factor, 1 + factor, factor)], 1e-5)


def test_a_typed_angle_opens_a_lid_about_the_edge_that_it_rests_on():
    chest, lid = plate("Chest", (0, 0, -1), (1, 2, 0)), plate("Lid", (0, -0.1, 0), (1, 0, 2))
    ops.measure(clicks=clicks(face((0.5, 0, 1), Y), face((0.5, 1, 0), Z), lid, chest), angle=np.radians(30))
    close(points(lid)[:, 1].max(), 2 * np.cos(np.radians(30)), 1e-5)


def test_a_size_in_another_unit_than_the_files_names_the_unit_scale():
    part = plate("Part", (0, 0, 0), (40, 40, 5), [(20, 20, 2.8)])
    status, words = outcome(ops.measure, clicks=clicks(rim((20, 20, 5), Z, 2.8), None, part), length=0.006)
    assert status == "warned" and "933 times smaller" in words and "Unit Scale" in words


@pytest.mark.parametrize(("value", "text"), [(0.048538, "0.048538 m"), (1.6, "1.6 m"), (12.345678, "12.3457 m")])
def test_a_reading_has_five_digits(value, text):
    assert Reading(Dimension.LENGTH, value, Z).text(bpy.context.scene).replace("\N{NO-BREAK SPACE}", " ") == text


@pytest.mark.parametrize("text", ["", "[1, 2]", '{"os": []}'])
def test_a_script_is_told_what_to_use_instead_of_clicks(text):
    select(plate("Part", (0, 0, 0), (1, 1, 1)))
    with refused("From a script, use"):
        ops.mate(clicks=text)
