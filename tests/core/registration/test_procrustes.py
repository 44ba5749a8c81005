"""The best fit of pairs of points, against SciPy."""

import numpy as np
import pytest
from oracles import REFLECT, ROTATE, close, moved, rotation, translation
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from any_axis import core


def noisy(seed, matrix, count=8):
    random = np.random.default_rng(seed)
    source = random.normal(size=(count, 3))
    return source, moved(matrix, source) + random.normal(0, 0.05, (count, 3))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("matrix", [ROTATE, REFLECT])
def test_the_turn_is_scipys_and_never_a_mirror(seed, matrix):
    source, target = noisy(seed, matrix, 3 + seed)
    fit = core.fit_pairs(source, target)
    close(fit.linear, Rotation.align_vectors(target - target.mean(0), source - source.mean(0))[0].as_matrix(), 1e-9)
    close(fit.apply(source.mean(0)), target.mean(0))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("scale", "upright"), [(True, False), (False, True), (True, True)])
def test_scale_and_upright_are_least_squares(seed, scale, upright):
    source, target = noisy(seed, ROTATE @ np.diag([1.7, 1.7, 1.7, 1]))

    def images(values):
        turn = Rotation.from_rotvec(values[:3] * ((0, 0, 1) if upright else 1))
        return turn.apply(source) * (values[6] if scale else 1) + values[3:6]

    best = least_squares(lambda values: (images(values) - target).ravel(), [0] * 6 + [1], xtol=1e-14, ftol=1e-14)
    close(core.fit_pairs(source, target, scale, upright).apply(source), images(best.x), 1e-6)


def test_upright_needs_only_two_pairs():
    matrix, source = translation((1, 2, 3)) @ rotation((0, 0, 0), (0, 0, 1), 2), np.array([(0, 0, 0), (1, 0, 1)])
    close(core.fit_pairs(source, moved(matrix, source), upright=True).matrix, matrix)


@pytest.mark.parametrize(
    ("source", "target", "upright", "words"),
    [
        (np.eye(3)[:2], np.eye(3)[:2], False, "at least three pairs"),
        (np.eye(3), np.eye(3)[:2], False, "3 points and 2 targets"),
        (np.ones((3, 3)), np.eye(3), False, "points are all in one place"),
        (np.eye(3), np.outer([1, 2, 3], [1, 2, 3]), False, "targets lie on one line"),
        ([(0, 0, 0), (0, 0, 1)], np.eye(3)[:2], True, "above one another"),
        (np.r_[np.eye(3), -np.eye(3)], np.r_[-np.eye(3), np.eye(3)], False, "equally well"),
        (np.full((3, 3), np.nan), np.eye(3), False, "finite"),
    ],
)
def test_degenerate_pairs_say_what_is_wrong(source, target, upright, words):
    with pytest.raises(core.AnyAxisError, match=words):
        core.fit_pairs(source, target, upright=upright)
