"""A scrap of a round face gives its true axis or is in doubt; and a fair piece of the same face is sure."""

import numpy as np
import pytest
from meshes import feature_at, grid_of, topology_of
from oracles import close, gap_between_lines

from any_axis.core.mesh.flood_fill import Budget, OverBudgetError
from any_axis.core.primitives import circles
from any_axis.core.recognition.faces import recognize
from any_axis.core.recognition.facets import facet_at

Z = (0, 0, 1)
SPOTS = (0.32, 0.37), (0.71, 0.7)
RINGS = [
    (205, 14.6, 1.25, 14, 20, 8),
    (270, 6, 1.44, 14, 20, 8),
    (30, 1.35, 1.4, 14, 20, 8),
    (72, 6, 1.45, 14, 20, 8),
    (332.48, 8.25, -1.459, 65, 4, 20),
    (698.51, 16.68, 1.673, 112, 20, 4),
    (28.68, 1.73, -2.975, 35, 8, 8),
    (7.93, 0.7, -2.418, 718, 8, 40),
    (54.12, 1.09, -2.413, 73, 4, 8),
    (56.99, 2.83, 0.376, 37, 4, 4),
]
CONES = [(3, 0.2, 200), (10, 1.0, 150), (13, 0.17, 30), (7, 0.07, 16), (20, 0.3, 200)]


def ring_piece(ring, tube, rise, away, along, around):
    """`along` and `around` are its angles about the axis and about the tube."""

    def place(u, v):
        rises, turns = rise + (v - 0.5) * around, (u - 0.5) * along
        distances = ring + tube * np.cos(rises)
        return distances * np.cos(turns) - ring + away, distances * np.sin(turns), tube * np.sin(rises)

    return place


@pytest.mark.slow
@pytest.mark.parametrize(("ring", "tube", "rise", "away", "columns", "rows"), RINGS)
def test_a_scrap_of_a_slender_ring_is_right_or_in_doubt(ring, tube, rise, away, columns, rows):
    """A unit square of it is nearly a cylinder or a barrel along its tube, whose axis lies across the ring's."""
    for found in feature_at(ring_piece(ring, tube, rise, away, 1 / ring, 1 / tube), columns, rows, *SPOTS):
        assert found.doubt or gap_between_lines(found.direction, Z) < 0.25


@pytest.mark.parametrize(("ring", "tube", "rise", "away"), [each[:4] for each in RINGS])
def test_a_fair_piece_of_the_same_ring_is_sure(ring, tube, rise, away):
    (found,) = feature_at(ring_piece(ring, tube, rise, away, 1.5, 2.5), 12, 12, SPOTS[0])
    assert (found.kind, found.doubt) == ("TORUS", "") and gap_between_lines(found.direction, Z) < 0.01
    close(found.origin, (away - ring, 0, 0), 1e-3 * ring)


@pytest.mark.parametrize(("radius", "lean", "away"), CONES)
def test_a_circle_fit_to_a_quarter_of_a_cone_is_sure(radius, lean, away):
    def place(u, v):
        distances = radius * (1 + v * np.sin(lean))
        return distances * np.cos(1.6 * u) + away, distances * np.sin(1.6 * u), radius * v * np.cos(lean)

    points = grid_of(place, 12, 4)[0].astype(np.float32)
    fit = circles.fit_circle(points)
    assert circles.is_round(points, fit) and gap_between_lines(fit.direction, Z) < 0.01


def test_a_slight_curve_is_a_sure_wall_in_its_middle():
    (found,) = feature_at(lambda u, v: (5 * np.sin(u), 5 * v, 5 * np.cos(u) - 5), 20, 4, (0.5, 0.5))
    assert (found.kind, found.doubt) == ("WALL", "") and gap_between_lines(found.direction, (0, 1, 0)) < 0.01


def test_a_search_stops_at_its_budget_and_leaves_the_mesh_as_it_was():
    mesh = topology_of(*grid_of(lambda u, v: (np.cos(6 * u), np.sin(6 * u), v), 60, 4))
    with pytest.raises(OverBudgetError):
        recognize(mesh, facet_at(mesh, 100), Budget(3000))
    assert recognize(mesh, facet_at(mesh, 100), Budget())[0].kind == "WALL"
