"""The axes of a roof's pitch."""

import itertools

import numpy as np
import pytest
from oracles import close, moved, rotation
from scipy.spatial import ConvexHull

from any_axis.core.mesh.sampling import TriangleSoup
from any_axis.core.placement.pitch import eave_axes
from any_axis.core.reference import Reference

TILT = rotation((1, 2, 0), (1, 2, 3), 0.5)
CORNERS = np.array(list(itertools.product((0, 4), (0, 3), (0, 2))), float)
HOUSE = TriangleSoup(CORNERS, ConvexHull(CORNERS).simplices)
ROOF = TriangleSoup(CORNERS, np.array([(1, 3, 5), (3, 7, 5)]))


@pytest.mark.parametrize("building", [HOUSE, ROOF])
@pytest.mark.parametrize(("y", "across"), [(0, 1), (3, -1)])
@pytest.mark.parametrize("sense", [1, -1])
def test_x_crosses_the_building_and_y_goes_up_its_tilted_wall(building, y, across, sense):
    eave = Reference.of(moved(TILT, [(2, y, 2)])[0], sense * TILT[:3, 0])
    frame = eave_axes(eave, building.placed(TILT), moved(TILT, CORNERS[1::2])).frame
    close(frame[:3, :2].T, [across * TILT[:3, 1], TILT[:3, 2]])


def test_with_no_face_at_the_line_the_world_says_what_is_up():
    frame = eave_axes(Reference.of((0, 9, 9), (1, 0, 0)), HOUSE, CORNERS).frame
    close(frame[:3, :2].T, [(0, -1, 0), (0, 0, 1)])
