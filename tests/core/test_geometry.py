"""Fitting, alignment, channels, rounding and description."""

import math

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import angles, close, directions, moved, points, unit
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from any_axis import core
from any_axis.core import construction, rotations
from any_axis.core.description import describe
from any_axis.core.primitives import circles, flats
from any_axis.core.reference import Reference
from any_axis.core.text.rounding import unrounded

PLACE = oracles.translation((3, -2, 5)) @ oracles.ROTATE


def ring(degrees, radius=2.0, height=0.0):
    turns = np.radians(degrees)
    return moved(PLACE, np.c_[radius * np.cos(turns), radius * np.sin(turns), np.full(len(turns), height)])


@pytest.mark.parametrize("degrees", [(0, 20, 90), (0, 1, 2, 3, 50, 51), range(0, 360, 30)])
def test_circle_through_uneven_arcs(degrees):
    fit = circles.fit_circle(ring(degrees)).facing(PLACE[:3, 2])
    close([*fit.origin, *fit.direction, fit.radius, fit.residual], [*PLACE[:3, 3], *PLACE[:3, 2], 2, 0], 1e-9)


def test_noisy_arc_is_the_geometric_least_squares_circle():
    turns = np.linspace(0, 1.2, 60)
    flat = np.c_[np.cos(turns), np.sin(turns)] + np.random.default_rng(1).normal(0, 0.01, (60, 2))
    best = least_squares(lambda c: np.linalg.norm(flat - c[:2], axis=1) - c[2], (0, 0, 1), xtol=1e-14, ftol=1e-14)
    fit = circles.fit_circle(np.c_[flat, np.zeros(60)])
    close([*fit.origin[:2], fit.radius, fit.residual], [*best.x, np.sqrt(np.mean(best.fun**2))], 1e-6)


@pytest.mark.parametrize("depth", [0.5, 2.83, 20])
@pytest.mark.parametrize("degrees", [range(0, 360, 20), range(0, 200, 20)])
def test_wall_of_a_hole_gives_its_axis(depth, degrees):
    fit = circles.fit_circle(np.r_[ring(degrees, height=-depth / 2), ring(degrees, height=depth / 2)])
    close([*fit.origin, abs(fit.direction @ PLACE[:3, 2]), fit.radius], [*PLACE[:3, 3], 1, 2], 1e-6)


def test_noisy_line_and_plane():
    noise = np.random.default_rng(2).normal(0, 1, (4000, 3))
    line = flats.fit_line(moved(PLACE, noise * (0.01, 0.01, 5))).facing(PLACE[:3, 2])
    plane = flats.fit_plane(moved(PLACE, noise * (5, 3, 0.01))).facing(PLACE[:3, 2])
    close([line.direction, plane.direction], [PLACE[:3, 2]] * 2, 3e-4)
    close([line.residual, plane.residual], [0.01 * math.sqrt(2), 0.01], 5e-4)


def test_collinear_is_judged_relative_to_float32():
    line = (1000 + np.outer([0, 0.3, 1.7, 2], (1, 2, 3))).astype(np.float32)
    assert flats.are_collinear(line)
    assert not flats.are_collinear(1e-6 * np.eye(3))
    with pytest.raises(core.AnyAxisError, match="one line"):
        circles.fit_circle(line)
    with pytest.raises(core.AnyAxisError, match="one place"):
        flats.fit_line([(1, 2, 3)] * 3)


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
    axis = Reference.of(PLACE[:3, 3], PLACE[:3, 2])
    close(construction.swing_angle(axis, ring([100], 1, 4)[0], ring([-10], 3)[0]), math.radians(-110))
    with pytest.raises(core.AnyAxisError, match="on the axis"):
        construction.swing_angle(axis, ring([0], 0, 1)[0], ring([0])[0])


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


@pytest.mark.parametrize("repeats", [1, 6])
@pytest.mark.parametrize(("sides", "top"), [(8, 1), (12, 0.7), (32, 0.7), (200, 0.7), (32, 0)])
def test_half_a_thin_strip_or_a_shallow_countersink_gives_its_axis(sides, top, repeats):
    turns = np.linspace(0, np.pi, sides // 2 + 1)
    half = np.c_[np.cos(turns), np.sin(turns), 0 * turns]
    local = np.r_[half, np.tile(half * top + (0, 0, 0.05), (repeats, 1))]
    fit = circles.fit_circle(local @ PLACE[:3, :3].T + PLACE[:3, 3]).facing(PLACE[:3, 2])
    close(fit.direction, PLACE[:3, 2], 1e-5)
    close(np.cross(fit.origin - PLACE[:3, 3], fit.direction), (0, 0, 0), 1e-4)
