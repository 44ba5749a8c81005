"""Mates and measures, against poses and lengths that are known by construction."""

import warnings

import numpy as np
import pytest
from oracles import close, moved, rotation, translation, unit

from any_axis import core
from any_axis.core import Circle, Line, Mate, Plane, Point
from any_axis.core.placement import measure
from any_axis.core.placement.mate import solve
from any_axis.core.placement.seating import Click, carried, seated, slid
from any_axis.core.recognition.feature import Cone, Feature

X, Y, Z = np.eye(3)
O = np.zeros(3)  # noqa: E741
RANDOM = np.random.default_rng(7)
TURNS = [(Z, 0), (X, np.pi), (Z, np.pi), *zip(RANDOM.normal(size=(12, 3)), RANDOM.uniform(0, np.pi, 12))]
every_pose = pytest.mark.parametrize(
    "pose", [translation(RANDOM.normal(size=3) * 5) @ rotation(O, axis, angle) for axis, angle in TURNS]
)


def at(pose, point, direction):
    return moved(pose, [point])[0], pose[:3, :3] @ direction


def fitted(*mates):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return core.fit_mates(mates).matrix


@every_pose
@pytest.mark.parametrize("scale", [1, 1e-3, 1e4])
def test_three_faces_go_into_a_corner(pose, scale):
    pose = np.diag([scale] * 3 + [1]) @ pose @ np.diag([1 / scale] * 3 + [1])
    mates = [Mate(Plane(*at(pose, scale * (1 - n), -n)), Plane(-0.1 * scale * n, n), 0.1 * scale) for n in (Z, X, Y)]
    close(fitted(*mates) @ pose, np.eye(4), 1e-9 * max(scale, 1))


@every_pose
def test_one_face_takes_the_shortest_turn_and_move(pose):
    origin, normal = at(pose, X, -Z)
    matrix = fitted(Mate(Plane(origin, normal), Plane((9, 9, 2), Z)))
    close([moved(matrix, [origin])[0], matrix[:3, :3] @ normal], [(*origin[:2], 2), -Z], 1e-9)
    close((np.trace(matrix[:3, :3]) - 1) / 2, -normal[2], 1e-9)


def flange(pose, pitch):
    rims = Mate(Circle(*at(pose, O, -Z), 1.5), Circle(O, Z, 1.6))
    return rims, Mate(Line(*at(pose, (pitch, 0, 1), Z)), Line((10, 0, -2), Z))


@every_pose
def test_a_second_hole_fixes_the_twist(pose):
    close(fitted(*flange(pose, 10)) @ pose, np.eye(4), 1e-9)


@every_pose
@pytest.mark.parametrize("pitch", [10.3, 2, 25])
def test_holes_of_another_pitch_give_the_bearing_and_the_miss(pose, pitch):
    with pytest.warns(core.AnyAxisWarning, match=f"Mate 2 cannot be met: it is off by {abs(pitch - 10):g}$"):
        close(core.fit_mates(flange(pose, pitch)).matrix @ pose, np.eye(4), 1e-7)


@every_pose
def test_a_shoulder_chooses_the_way_round_of_its_shaft(pose):
    matrix = fitted(Mate(Line(*at(pose, Z, Z)), Line(-Z, Z)), Mate(Plane(*at(pose, X, -Z)), Plane(Y, Z))) @ pose
    close(moved(matrix, [O, Z]), [O, Z], 1e-9)


@every_pose
def test_three_points_go_onto_a_point_a_line_and_a_plane(pose):
    corners = moved(pose, [O, 2 * X, X + Y])
    mates = [Mate(Point(each), goal) for each, goal in zip(corners, (Point(O), Line(O, X), Plane(O, Z)))]
    landed = moved(fitted(*mates), corners)
    close([*landed[0], *landed[1, 1:], landed[2, 2]], np.zeros(6), 1e-9)


@pytest.mark.parametrize(("start", "flip", "turn"), [(1.2, False, -0.7), (-1.2, False, 0.7), (0, False, None)])
def test_a_lid_opens_the_nearer_way(start, flip, turn):
    lid = rotation(O, X, start)
    matrix = fitted(Mate(Line(O, X), Line(O, X)), Mate(Plane(*at(lid, Y, -Z)), Plane(Y, Z), angle=0.5, flip=flip))
    close((matrix @ lid)[2, 2], np.cos(0.5), 1e-9)
    assert turn is None or np.allclose(matrix, rotation(O, X, turn))


def test_flip_gap_and_a_plane_onto_a_point():
    close(fitted(Mate(Plane(O, Z), Plane(O, Z), 2, flip=True)), translation(2 * Z))
    close(fitted(Mate(Line(O, unit((1, 0, 0.1))), Line(O, X), flip=True))[:3, :3] @ unit((1, 0, 0.1)), -X)
    close(fitted(Mate(Plane(O, Z), Point((4, 5, 6)), 1)), translation(5 * Z))
    close(fitted(Mate(Point(4 * X), Line(O, Z), 1)), translation(-3 * X))


def test_faces_that_are_parallel_but_for_rounding_do_not_send_the_part_away():
    with pytest.warns(core.AnyAxisWarning, match="off by 1"):
        matrix = core.fit_mates([Mate(Plane(O, -Z), Plane(O, Z)), Mate(Plane(X, -Z), Plane(Z, (1e-6, 0, 1)))]).matrix
    close(matrix, np.eye(4), 1e-9)


def test_the_freedom_that_is_left():
    face, side = Mate(Plane(O, -Z), Plane(O, Z)), Mate(Plane(O, -X), Plane(O, X))
    hole = Mate(Line(X, Z), Line((3, 4, 0), Z))
    for mates, turns, slides in (([face], 1, 2), ([face, side], 0, 1), ([hole], 1, 1), ([face, hole], 1, 0)):
        freedom = solve(mates).freedom
        assert (len(freedom.turns), len(freedom.slides)) == (turns, slides)
    close([freedom.turns[0].origin, freedom.turns[0].direction], [(3, 4, 0), Z], 1e-9)


@pytest.mark.parametrize(
    "bad",
    [
        lambda: Point((1, 2)),
        lambda: Line(O, O),
        lambda: Plane((np.nan, 0, 0), Z),
        lambda: Circle(O, Z, -1),
        lambda: Mate(Point(O), "floor"),
        lambda: Mate(Point(O), Point(O), angle=1),
        lambda: Mate(Plane(O, Z), Plane(O, Z), gap="wide"),
        lambda: core.fit_mates([]),
        lambda: core.fit_mates(3),
        lambda: core.measure(O, Point(O)),
    ],
)
def test_bad_values_are_refused(bad):
    with pytest.raises(core.AnyAxisError):
        bad()


LEAN = (0, np.sin(0.3), np.cos(0.3))


@pytest.mark.parametrize(
    ("first", "second", "distance", "angle"),
    [
        (Point((3, 4, 7)), Line(O, Z), 5, None),
        (Point((3, 4, -7)), Plane(O, Z), 7, None),
        (Plane(O, Z), Plane((5, 5, 2), -Z), 2, 0),
        (Plane(O, Z), Plane((5, 5, 2), np.negative(LEAN)), None, 0.3),
        (Line(O, Z), Line((2, 9, 9), LEAN), 2, 0.3),
        (Line(3 * Z, X), Plane(O, Z), 3, 0),
        (Line(O, LEAN), Plane(O, Z), None, np.pi / 2 - 0.3),
        (Circle(O, Z, 1), Circle((6, 8, 0), Z, 2), 10, 0),
    ],
)
def test_measures_either_way_round(first, second, distance, angle):
    for found in (core.measure(first, second), core.measure(second, first)):
        assert (found.distance, found.angle) == pytest.approx((distance, angle))


@pytest.mark.parametrize("lies_flat", [False, True])
def test_a_picture_lands_upright_where_the_wall_is_clicked(lies_flat):
    edge = unit((1, 0.4, 0)) if lies_flat else X
    back = Click(Plane(5 * X, -Z if lies_flat else Y), 5 * X, edge=edge)
    wall = Click(Plane(O, (1, 2, 0.7)), np.cross((1, 2, 0.7), (0.3, 0.1, 1)))
    seating = seated([], back, wall)
    close(seating.transform.apply(5 * X), wall.spot, 1e-9)
    rise = (seating.transform.linear @ edge)[2]
    assert abs(rise) < 1e-9 or (lies_flat and np.isclose(abs(rise), np.hypot(*wall.datum.normal[:2])))
    assert lies_flat or seating.transform.linear[2, 2] > 0
    assert carried(seating.mates, rotation(wall.spot, wall.datum.normal, 1)) and not carried(
        seating.mates, translation(Z)
    )


def test_the_top_rims_of_a_second_pair_mean_their_holes():
    def rim(center, normal):
        return Click(Circle(center, normal, 0.2), np.array(center, float))

    first = seated([], rim((5, 5, 5), -Z), rim(O, Z))
    second = seated(first.mates, rim((0, 2, 1), Z), rim((2, 0, 0), Z))
    close(second.transform.matrix, rotation(O, Z, -np.pi / 2), 1e-9)
    assert not second.shortfall and not len(second.freedom)


@pytest.mark.parametrize("start", [0.4, 1.9, 2.9])
def test_a_lids_angle_counts_past_a_right_angle(start):
    lid = Click(Plane(*at(rotation(O, X, start), Y, -Z)), at(rotation(O, X, start), Y, Z)[0])
    opening = measure.opening_between(lid, Click(Plane(Y, Z), Y))
    close(opening.value, start)
    close(opening.made(0.5).matrix, rotation(O, X, 0.5 - start))


def cone(pose, slope, radii, *, is_hollow):
    """Its apex is the origin of a pose, and it opens along that pose's Z."""
    apex, opening = at(pose, O, Z)
    taper = Cone(apex, opening, slope, *radii, is_hollow)
    return Click(Line(taper.center_at(np.mean(radii)), -opening), taper.center_at(np.mean(radii)), cone=taper)


@every_pose
@pytest.mark.parametrize(("slope", "height"), [(1, 0), (2, 0.25), (0.5, -0.3)], ids=["alike", "blunter", "sharper"])
def test_a_cone_sinks_into_a_countersink_until_it_touches(pose, slope, height):
    head, sink = cone(pose, slope, (0.2, 0.5), is_hollow=False), cone(np.eye(4), 1, (0.3, 0.6), is_hollow=True)
    close(moved(seated([], head, sink, gap=0.1).transform.matrix @ pose, [O, Z]), np.outer([0.1, 1.1], Z) + height * Z)
    close(moved(seated([], sink, head).transform.matrix, [height * Z, (height + 1) * Z]), moved(pose, [O, Z]))


@every_pose
@pytest.mark.parametrize(("radius", "depth"), [(0.3, 0.3), (0.7, 0.5)])
def test_a_cone_seats_in_a_rim_or_is_flush_with_a_wider_one(pose, radius, depth):
    seating = seated([], cone(pose, 1, (0.2, 0.5), is_hollow=False), Click(Circle(O, Z, radius), O))
    close(moved(seating.transform.matrix @ pose, [O, Z]), [-depth * Z, (1 - depth) * Z])


def test_a_shaft_with_draft_is_still_a_shaft_in_a_wide_hole():
    shaft = cone(translation(3 * X), 0.02, (0.2, 0.21), is_hollow=False)
    assert len(seated([], shaft, Click(Circle(O, Z, 0.3), O)).freedom) == 2


@pytest.mark.parametrize("part", [Click(Line(3 * Z, X), 3 * Z, 0.5), Click(Point(3 * Z), 3 * Z, 0.5)])
def test_twist_turns_a_shaft_or_a_ball_on_its_face(part):
    seating = seated([], part, Click(Plane(O, Z), 2 * Y), twist=np.pi / 2)
    close(seating.transform.apply([3 * Z, 3 * Z + X]), [(0, 2, 0.5), (0, 3, 0.5)])


def test_twist_turns_a_face_on_a_shaft():
    seating = seated([], Click(Plane(3 * Z, -Z), 3 * Z), Click(Line(O, X), O, 0.5), twist=np.pi / 2)
    close(seating.transform.apply([3 * Z, 3 * Z + X]), [(0, 0, 0.5), (0, 1, 0.5)])


@pytest.mark.parametrize(("turn", "edge", "lands"), [(0.3, None, 0), (1.2, None, np.pi / 2), (0.3, 0.5, 0.5)])
def test_square_lines_a_face_up_with_the_world_or_the_goals_edge(turn, edge, lands):
    def bearing(angle):
        return None if angle is None else np.array([np.cos(angle), np.sin(angle), 0])

    goal = Click(Plane(O, Z), 2 * X, edge=bearing(edge))
    seating = seated([], Click(Plane(Z, -Z), Z, edge=bearing(turn)), goal, square=True)
    close(seating.transform.apply([Z, Z + bearing(turn)]), [2 * X, 2 * X + bearing(lands)])
    with pytest.raises(core.AnyAxisError, match="no straight edge"):
        seated([], Click(Plane(Z, -Z), Z), goal, square=True)


def midplane(pose, width):
    walls = [Feature("FLAT", *at(pose, side * width / 2 * X, side * X), np.empty((0, 2, 3))) for side in (1, -1)]
    return Click.between(*walls)


@pytest.mark.parametrize("turn", [0.3, np.pi - 0.3])
def test_a_tongue_is_centered_in_its_groove_the_nearer_way_round(turn):
    pose = translation((4, 1, 2)) @ rotation(O, Z, turn)
    matrix = seated([], midplane(pose, 1), midplane(np.eye(4), -3)).transform.matrix
    close(matrix @ pose, rotation(O, Z, np.pi * round(turn / np.pi)))
    close(seated([], Click(Line(Y, Z), Y, 0.5), midplane(translation(X), 3)).transform.apply(Y), X)


@pytest.mark.parametrize(
    ("goal", "slides", "gap", "move"),
    [
        (Point((3, 4, 5)), [Y], 0, 4 * Y),
        (Point((3, 4, 5)), [X, Y], 1, (2.4, 3.2, 0)),
        (Point((3, 4, 5)), [unit((1, 1, 0))], 0, (3.5, 3.5, 0)),
        (Circle((3, 4, 5), unit((1, 1, 1)), 1), [Z], 0, 5 * Z),
        (Plane((3, 4, 5), (1, 0, 1)), [Z], 0, 8 * Z),
        (Plane((3, 4, 5), X), [Z], 0, 5 * Z),
    ],
)
def test_a_move_keeps_to_a_line_or_a_plane(goal, slides, gap, move):
    found = slid(Click(Point(O), O), Click(goal, np.array([3.0, 4, 5])), np.array(slides), gap=gap)
    close(found.matrix, translation(move))
