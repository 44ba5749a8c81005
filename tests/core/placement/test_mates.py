"""Mates and measures, against poses and lengths that are known by construction."""

import warnings

import numpy as np
import pytest
from oracles import close, moved, rotation, translation, unit

from any_axis import core
from any_axis.core import Circle, Line, Mate, Plane, Point
from any_axis.core.placement import measure
from any_axis.core.placement.mate import solve
from any_axis.core.placement.seating import Click, carried, seated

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
