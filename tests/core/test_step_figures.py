import math

import numpy as np
from oracles import close

from any_axis import core
from any_axis.core.step_figures import paths, triangle

TURN = core.rotation_by_points((1, 2, 3), (3, -1, -3), 4)


def test_each_step_turns_the_hypotenuse_of_its_triangle_onto_z():
    direction = np.array([2, -3, -6]) / 7
    for step, names in zip(TURN.steps[1:3], (["cz", "cy", "d"], ["d", "cx", ""])):
        found = triangle(step)
        lengths = np.linalg.norm(np.roll(found.corners, -1, axis=0) - found.corners, axis=1)
        assert [side.symbol for side in found.sides] == names
        close(lengths, [abs(float(side.value)) for side in found.sides])
        close(found.tip, direction)
        close(step.matrix[:3, :3] @ found.corners[2], (0, 0, lengths[2]))
        close(abs(float(found.angle.value)), math.degrees(math.acos(found.corners[2, 2] / lengths[2])))
        direction = step.matrix[:3, :3] @ direction


def test_other_steps_and_quarter_turns_have_no_triangle():
    steps = (TURN.steps[0], *TURN.steps[3:], *core.rotation((0, 0, 0), (0, 1, 0), 1).steps)
    assert not any(map(triangle, steps))


def test_a_path_is_unbroken_and_turns_on_a_circle():
    lines = paths(TURN, (2, 0, 1))
    whole = np.concatenate(lines)
    close(whole[1:, 0], whole[:-1, 1])
    close([whole[0, 0], whole[-1, 1]], [(2, 0, 1), TURN.apply((2, 0, 1))])
    assert np.ptp(np.linalg.norm(lines[3][..., :2], axis=2)) < 1e-12


def test_a_path_does_not_cross_infinity():
    (lines,) = paths(core.from_blocks(perspective=(0, 0, -1)), (1, 0, 2))
    assert len(lines) and (np.sign(lines[:, 0, 0]) == np.sign(lines[:, 1, 0])).all()
