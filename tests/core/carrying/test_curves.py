"""Key curves that are fitted to samples."""

import numpy as np
from oracles import close

from any_axis.core.carrying import curves

FRAMES, SHARES = np.arange(4.0), np.array([0, 1 / 6, 1 / 3, 1 / 2, 2 / 3, 5 / 6, 0.998])
TIMES = np.r_[(FRAMES[:-1, None] + SHARES).ravel(), FRAMES[-1]]


def test_a_cubic_is_met_with_its_own_slopes():
    curve, error = curves.fitted(FRAMES, SHARES, TIMES**3)
    close(curve.points[2, :-1, 1], (FRAMES**3 + FRAMES**2)[:-1], 1e-9)
    assert error < 1e-4


def test_steps_stay_steps_and_a_miss_is_measured():
    curve, error = curves.fitted(FRAMES, SHARES, np.floor(TIMES))
    assert set(curve.traits["interpolation"][:-1]) == {curves.CONSTANT} and error < 1e-5
    assert curves.fitted(FRAMES, SHARES, np.sin(9 * TIMES))[1] > 0.1
