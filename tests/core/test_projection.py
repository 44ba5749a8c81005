"""Projections, against the point where a ray meets a plane."""

import numpy as np
import pytest
from oracles import OCTANTS, ORIGIN, POLES, close

from any_axis.core.errors import AnyAxisError
from any_axis.core.projection import projection

CLOUD = np.random.default_rng(0).normal(size=(9, 3))
ALONG, EYE = np.array([1, 0.7, -2]), np.array([11.0, 17, 29])


def hits(normal, rays):
    return CLOUD + rays * (((ORIGIN - CLOUD) @ normal) / (rays @ normal))[:, None]


@pytest.mark.parametrize("normal", OCTANTS + POLES)
def test_each_point_lands_where_its_ray_meets_the_plane(normal):
    close(projection(ORIGIN, normal).apply(CLOUD), hits(normal, normal))
    close(projection(ORIGIN, normal, along=ALONG).apply(CLOUD), hits(normal, ALONG), 1e-10)
    close(projection(ORIGIN, normal, eye=EYE).apply(CLOUD), hits(normal, CLOUD - EYE), 1e-9)


@pytest.mark.parametrize("side", [1, -1])
def test_from_an_eye_one_step_holds_the_perspective_row_and_w_is_negative_behind_the_eye(side):
    central = projection((0, 0, 1), (0, 0, side), eye=(2, 3, 5))
    assert [step.name for step in central.steps if step.matrix[3, :3].any()] == ["E"]
    close([central.matrix[3] @ (7, 7, z, 1) for z in (1, 5, 9)], [1, 0, -1])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"along": (2, -1, 0)}, "direction lies in the plane"),
        ({"along": (0, 0, 0)}, "is zero"),
        ({"eye": (2, -1, 0)}, "eye lies in the plane"),
        ({"eye": (0, 0, 0)}, "eye lies in the plane"),
        ({"eye": (0, 0, np.nan)}, "finite"),
        ({"eye": EYE, "along": ALONG}, "not both"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(AnyAxisError, match=words):
        projection((0, 0, 0), (1, 2, 5), **given)
