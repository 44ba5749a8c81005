"""Alignments, Euler angles, and the description of a matrix."""

import math

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import angles, close, directions, points, unit
from scipy.spatial.transform import Rotation

from any_axis import core
from any_axis.core import construction, rotations
from any_axis.core.description import describe
from any_axis.core.reference import Reference
from any_axis.core.text.rounding import unrounded


@given(points, directions, points, directions, angles)
def test_alignment_lands_and_never_mirrors(origin, direction, target, target_direction, twist):
    for goal in (target_direction, -direction, direction + 1e-9, 1e-9 - direction):
        source, aim = Reference.of(origin, direction), Reference.of(target, goal)
        transform = construction.alignment(source, aim, twist)
        close(transform.apply([origin, origin + unit(direction)]), [target, target + unit(goal)])
        close(np.linalg.det(transform.linear), 1)
        turned = Rotation.from_matrix(construction.alignment(source, aim).linear.copy()).magnitude()
        close(math.cos(turned), unit(direction) @ unit(goal), 1e-9)


def test_swing_angle_ignores_height_and_radius():
    place = oracles.translation((3, -2, 5)) @ oracles.ROTATE
    axis = Reference.of(place[:3, 3], place[:3, 2])
    start, end, on_axis = oracles.moved(place, [(-1, 1, 4), (3, 0, 0), (0, 0, 1)])
    close(construction.swing_angle(axis, start, end), math.radians(-135))
    with pytest.raises(core.AnyAxisError, match="on the axis"):
        construction.swing_angle(axis, on_axis, end)


@pytest.mark.parametrize("order", ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"])
def test_euler_angles_agree_with_scipy_and_come_back_with_their_turns(order):
    eulers = np.random.default_rng(3).uniform(-12, 12, (300, 3))
    eulers[:40, "XYZ".index(order[1])] = np.pi / 2 * np.resize([1, -1, 3, 1 + 1e-8], 40)
    matrices = rotations.from_euler(eulers, order)
    close(matrices, Rotation.from_euler(order.lower(), eulers[:, ["XYZ".index(a) for a in order]]).as_matrix())
    close(rotations.to_euler(matrices, order, eulers), eulers, 1e-7)
    close(rotations.from_euler(rotations.to_euler(matrices, order, 0 * eulers), order), matrices, 1e-7)


@pytest.mark.parametrize("decimals", [3, 4, 6])
def test_printed_rotations_are_recognized(decimals):
    for turn in Rotation.random(200, 4).as_matrix():
        printed = oracles.about(np.zeros(3), turn).round(decimals)
        linear = (unrounded(printed) or [printed])[0][:3, :3]
        close(linear.T @ linear, np.eye(3), 5e-7)
        close(linear, turn, 10.0**-decimals)


def test_small_deliberate_distortions_are_not_rounding():
    for transform in (
        core.shear(xy=0.001),
        core.scaling(0.999),
        core.scaling((1, 1, 1.001)),
        core.shear(xz=0.00001),
    ):
        assert unrounded(transform.matrix) is None


special_angles = st.sampled_from([0, 1e-12, 1e-7, 1e-6, 1e-4, 2e-4, math.pi, math.pi - 1e-9, -math.pi + 1e-5])
distortions = st.sampled_from(
    [
        np.eye(4),
        *oracles.AFFINE.values(),
        oracles.FLATTEN,
        oracles.PERSPECTIVE,
        -np.eye(4),
        np.diag([-1, -1, -1, 1]),
    ]
)


@given(points, directions, st.one_of(angles, special_angles), st.floats(-2, 2), distortions)
def test_description_rebuilds_the_matrix(origin, direction, angle, slide, distortion):
    matrix = oracles.rotation(origin, direction, angle, slide) @ distortion
    found = describe(matrix)
    close(found.transform.matrix, matrix, 2e-6 * np.abs(matrix).max())
    assert found.mirrors == (np.linalg.det(matrix) < -1e-9)
    assert found.singular == (distortion is oracles.FLATTEN)


@pytest.mark.parametrize(
    ("matrix", "sentences"),
    [
        (np.eye(4), ["Changes nothing"]),
        (
            oracles.rotation((1, 2, 0), (0, 0, 1), math.radians(37), 0.2),
            ["Rotates 37° about the axis through (1, 2, 0) along (0, 0, 1), sliding 0.2"],
        ),
        (
            oracles.reflection((3, 5, 5), (-1, 0, 0)),
            ["Reflects through the plane through (3, 0, 0) with normal (1, 0, 0)"],
        ),
        (
            oracles.stretch((0, 0, 1), (0, 0, 1), 0),
            ["Flattens onto the plane through (0, 0, 1) with normal (0, 0, 1)"],
        ),
        (
            [[2, 1.5, 0, 1], [0, 3, 0, 0], [0, 0, 4, 0], [0, 0, 0, 2]],
            [
                "Scales by (2, 3, 4)",
                "Shears: x gains 0.5 y",
                "Moves by (1, 0, 0)",
                "Scales everything by 0.5, from the corner",
            ],
        ),
        (
            core.from_blocks(perspective=(0, 0, 0.1)).matrix,
            ["Adds perspective, dividing by w = 1 + (0, 0, 0.1) · p"],
        ),
    ],
)
def test_description_in_words(matrix, sentences):
    assert describe(matrix).sentences == sentences


@given(st.lists(st.sampled_from([0, 0, 1, -1, 2, 1e-20, 1e20, 0.5]), min_size=16, max_size=16))
def test_every_finite_matrix_has_a_description(entries):
    assert describe(np.reshape(entries, (4, 4))).sentences
