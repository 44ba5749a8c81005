"""Least-squares lines, planes, circles and walls."""

import math

import numpy as np
import oracles
import pytest
from oracles import close, moved
from scipy.optimize import least_squares

from any_axis import core
from any_axis.core.primitives import circles, flats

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


@pytest.mark.parametrize("repeats", [1, 6])
@pytest.mark.parametrize(("sides", "top"), [(8, 1), (12, 0.7), (32, 0.7), (200, 0.7), (32, 0)])
def test_half_a_thin_strip_or_a_shallow_countersink_gives_its_axis(sides, top, repeats):
    turns = np.linspace(0, np.pi, sides // 2 + 1)
    half = np.c_[np.cos(turns), np.sin(turns), 0 * turns]
    local = np.r_[half, np.tile(half * top + (0, 0, 0.05), (repeats, 1))]
    fit = circles.fit_circle(local @ PLACE[:3, :3].T + PLACE[:3, 3]).facing(PLACE[:3, 2])
    close(fit.direction, PLACE[:3, 2], 1e-5)
    close(np.cross(fit.origin - PLACE[:3, 3], fit.direction), (0, 0, 0), 1e-4)
