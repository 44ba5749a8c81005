import math
from functools import reduce

import numpy as np
import oracles
import pytest
from hypothesis import given
from oracles import DIRECTIONS, angles, close, directions, points

from any_axis import core
from any_axis.core.operations import short_reflection, short_rotation
from any_axis.core.reference import Reference
from any_axis.core.transform import played


def test_published_answers():
    close(core.rotation((1, 0, 0), (0, 0, 1), math.pi / 2).apply((0, 0, 0)), (1, -1, 0), 0)
    half = math.sqrt(2) / 2
    close(core.rotation((0, 1, 0), (1, 0, 0), math.pi / 4).apply((1, 2, 0)), (1, 1 + half, half))
    close(core.reflection((0, 0, -3), (2, -1, 1)).apply((1, 3, 4)), (-3, 5, 2))


@pytest.mark.parametrize("direction", DIRECTIONS, ids=str)
def test_every_octant_and_pole(direction):
    origin = np.array([1.5, -2, 0.25])
    close(core.rotation(origin, direction, 0.7).matrix, oracles.rotation(origin, direction, 0.7))
    close(core.reflection(origin, direction).matrix, oracles.reflection(origin, direction))


@given(points, directions, angles)
def test_rotation_agrees_with_scipy_and_is_the_product_of_its_steps(origin, direction, angle):
    screw = core.rotation(origin, direction, angle, slide=0.3)
    close(screw.matrix, oracles.rotation(origin, direction, angle, 0.3))
    close(screw.matrix, reduce(np.matmul, [step.matrix for step in reversed(screw.steps)]))
    close((screw.inverse() @ screw).matrix, np.eye(4))


@given(points, directions)
def test_reflection_agrees_with_householder(origin, normal):
    mirror = core.reflection(origin, normal)
    close(mirror.matrix, oracles.reflection(origin, normal))
    close((mirror @ mirror).matrix, np.eye(4))


@given(points, directions)
def test_stretch_along_a_reference(origin, direction):
    close(core.scaling((1, 1, 2.5), origin, direction).matrix, oracles.stretch(origin, direction, 2.5))


@pytest.mark.parametrize("size", [1e-300, 1e300])
def test_length_of_the_direction_does_not_matter(size):
    close(core.rotation(oracles.ORIGIN, oracles.DIRECTION * size, 0.625).matrix, oracles.ROTATE)


@pytest.mark.parametrize("quarters", [-8, -3, -1, 1, 2, 3, 4, 5, 11, 40])
@pytest.mark.parametrize("stored", [float, np.float32])
def test_quarter_turns_are_exact(quarters, stored):
    angle = float(stored(quarters * math.pi / 2))
    for pole in oracles.POLES:
        expected = oracles.rotation((1, 2, 3), pole, quarters * math.pi / 2).round()
        close(core.rotation((1, 2, 3), pole, angle).matrix, expected, 0)


@pytest.mark.parametrize("angle", [1e-9, math.pi / 2 + 1e-9, math.pi - 1e-10])
def test_angles_beside_a_quarter_turn_are_left_alone(angle):
    close(core.rotation_z(angle).matrix, oracles.rotation((0, 0, 0), (0, 0, 1), angle), 1e-15)


@pytest.mark.parametrize("axis", range(3))
def test_coordinate_axes_and_planes(axis):
    rotate = (core.rotation_x, core.rotation_y, core.rotation_z)[axis]
    reflect = (core.reflection_yz, core.reflection_zx, core.reflection_xy)[axis]
    pole, origin = np.eye(3)[axis], np.array([1.0, 2, 3])
    close(rotate(0.4).matrix, oracles.rotation(np.zeros(3), pole, 0.4))
    close(rotate(0.4, origin).matrix, oracles.rotation(origin, pole, 0.4))
    close(reflect().matrix, oracles.reflection(np.zeros(3), pole), 0)
    short = short_rotation(Reference.of(origin, -pole), 0.4, 2)
    assert len(short.steps) == 3
    assert len(core.rotation(origin, -pole, 0.4).steps) == 7
    close(short.matrix, oracles.rotation(origin, -pole, 0.4, 2))


@pytest.mark.parametrize(("axis", "turn", "mirror"), [(0, "Rx", "Tyz"), (1, "Ry", "Tzx"), (2, "Rz", "Txy")])
def test_a_world_axis_or_plane_takes_one_matrix(axis, turn, mirror):
    pole = np.eye(3)[axis]
    for sense, name in ((1, f"{turn}(θ)"), (-1, f"{turn}(-θ)")):
        short = short_rotation(Reference.of(3 * pole, sense * pole), 0.4)
        assert [step.name for step in short.steps] == [name]
        close(short.matrix, oracles.rotation(np.zeros(3), sense * pole, 0.4))
    for origin, names in ((1 - pole, [mirror]), (1 + pole, ["T", mirror, "T⁻¹"])):
        short = short_reflection(Reference.of(origin, -pole))
        assert [step.name for step in short.steps] == names
        close(short.matrix, oracles.reflection(origin, pole))
    assert short_rotation(Reference.of(pole, 1 - pole), 1) is short_reflection(Reference.of(pole, 1 - pole)) is None


@given(points, directions, angles)
def test_rotation_by_points_moves_the_first_to_the_origin(start, span, angle):
    turn = core.rotation_by_points(start, start + span, angle)
    close(turn.matrix, oracles.rotation(start, span, angle), 1e-9)
    close(turn.steps[0].matrix[:3, 3], -start, 0)


def test_scale_about_a_point_and_its_inverse():
    scale = core.scaling((2, 4, -0.5), (1, 2, 3))
    assert [step.name for step in scale.steps] == ["T", "S", "T⁻¹"]
    close(scale.translation, (-1, -6, 4.5), 0)
    close(np.diag(scale.inverse().linear), (0.5, 0.25, -2), 0)
    close(core.scaling(3).apply((1, 2, 3)), (3, 6, 9), 0)


def test_shear_and_move_in_world_and_reference_axes():
    shear = core.shear(xy=1, xz=2, yx=3, yz=4, zx=5, zy=6)
    close(shear.apply((1, 10, 100)), (211, 413, 165), 0)
    # X is world Y, Z is world X, so Y is world Z.
    axes = {"direction": (2, 0, 0), "side": (1, 1, 0)}
    close(core.shear(xz=0.5, origin=(1, 0, 0), **axes).apply((3, 0, 0)), (3, 1, 0))
    close(core.translation((1, 2, 3), **axes).translation, (3, 1, 2))


def test_general_matrix_divides_by_w():
    general = core.from_blocks(np.diag([1, 2, 3]), (1, 0, 0), (0, 0, 0.5), 2)
    close(general.apply([(1, 1, 4)]), [(0.5, 0.5, 3)])
    close(general.inverse().apply((0.5, 0.5, 3)), (1, 1, 4))
    assert (general.corner, general.perspective[2]) == (2, 0.5)
    close(core.from_blocks(corner=4).apply((4, 8, 12)), (1, 2, 3), 0)
    close(core.from_blocks(translation=(1, 0, 0), corner=4).inverse().apply((1, 2, 3)), (3, 8, 12))


def test_composition_applies_the_right_operand_first():
    close((core.rotation_z(math.pi / 2) @ core.translation((1, 0, 0))).apply((0, 0, 0)), (0, 1, 0), 0)


def test_far_translation_is_not_singular():
    far = oracles.translation((6e15, 0, 0)) @ oracles.SHEAR
    close(core.from_matrix(far).inverse().linear @ far[:3, :3], np.eye(3))


def test_direction_cosines():
    close(core.direction_cosines((1, 1, 1), (2, 3, -1)), (1 / 3, 2 / 3, -2 / 3))


def test_transforms_are_immutable():
    source = np.eye(4)
    transform = core.from_matrix(source)
    source[0, 0] = 2
    assert transform.matrix[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        transform.matrix[0, 0] = 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.rotation((0, 0, 0), (0, 0, 0), 1), "direction is zero"),
        (lambda: core.reflection((0, 0, 0), (0, 0, 0)), "normal is zero"),
        (lambda: core.rotation((0, 0, math.nan), (0, 0, 1), 1), "origin must be finite"),
        (lambda: core.rotation((0, 0), (0, 0, 1), 1), "Expected 3 numbers"),
        (lambda: core.rotation_x(math.inf), "angle must be finite"),
        (lambda: core.rotation_x("wide"), "Expected numbers"),
        (lambda: core.rotation_by_points((1, 2, 3), (1, 2, 3), 1), "the same"),
        (lambda: core.direction_cosines((1, 2, 3), (1, 2, 3)), "the same"),
        (lambda: core.scaling((1, 0, 1), (1, 2, 3), (1, 1, 1)).inverse(), "no inverse"),
        (lambda: core.from_matrix(oracles.FLATTEN).inverse(), "no inverse"),
        (lambda: core.from_matrix(oracles.PERSPECTIVE @ oracles.FLATTEN).inverse(), "no inverse"),
        (lambda: core.from_matrix(np.eye(3)), "Expected 4x4"),
        (lambda: core.scaling(1e200) @ core.scaling(1e200), "finite"),
        (lambda: core.from_blocks(perspective=(1, 0, 0)).apply((-1, 0, 0)), "w = 0"),
    ],
)
def test_bad_input_raises_one_family(call, words):
    with pytest.raises(core.AnyAxisError, match=words):
        call()


def test_playback_is_continuous_and_follows_arcs():
    turn = core.rotation(oracles.ORIGIN, oracles.DIRECTION, 5.0)
    frames = [played(turn, progress) for progress in np.linspace(0, 1, 701)]
    assert [frames[at][0] for at in (0, 100, 101, 350, 700)] == [0, 0, 1, 3, 6]
    close(frames[0][1], np.eye(4))
    close(frames[-1][1], turn.matrix)
    matrices = np.array([matrix for _, matrix in frames])
    assert np.abs(np.diff(matrices, axis=0)).max() < 0.07
    close(np.linalg.det(matrices), 1)


class TestTextbookSlips:
    direction = np.array([2, 3, -6]) / 7
    turn = core.rotation((1, 2, 3), direction, 0.5)

    def test_the_printed_order_is_reversed(self):
        assert [step.name for step in self.turn.steps] == [
            "T",
            "Rx(α)",
            "Ry(-β)",
            "Rz(θ)",
            "Ry⁻¹",
            "Rx⁻¹",
            "T⁻¹",
        ]
        assert not np.allclose(reduce(np.matmul, [step.matrix for step in self.turn.steps]), self.turn.matrix)

    def test_the_rows_of_rx_and_ry(self):
        cx, cy, cz = self.direction
        d = math.hypot(cy, cz)
        close(self.turn.steps[1].matrix[1:3, 1:3], [[cz / d, -cy / d], [cy / d, cz / d]])
        close(self.turn.steps[2].matrix[:3, :3], [[d, 0, -cx], [0, 1, 0], [cx, 0, d]])

    def test_alpha_keeps_its_quadrant(self):
        close(Reference.of((0, 0, 0), self.direction).alpha, math.pi - math.asin(3 / math.hypot(3, 6)))

    def test_step_two_is_the_identity_along_x(self):
        close(core.rotation((0, 0, 0), (-1, 0, 0), 1).steps[1].matrix, np.eye(4), 0)

    def test_step_two_ends_in_xz_and_the_last_step_adds_the_origin(self):
        close(self.turn.steps[1].matrix[1, :3] @ self.direction, 0)
        close(self.turn.steps[-1].matrix[:3, 3], (1, 2, 3), 0)

    def test_the_three_term_shear_can_be_singular(self):
        close(core.shear(xz=2, yz=3, zy=5).apply((1, 1, 1)), (3, 4, 6), 0)
        with pytest.raises(core.SingularError):
            core.shear(xz=2, yz=4, zy=0.25).inverse()
