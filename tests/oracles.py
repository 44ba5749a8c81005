"""Closed forms that share no code with the add-on, and inputs that are hard for it."""

import itertools

import numpy as np
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

OCTANTS = [np.array(signs) * (0.3, 1.7, 0.9) for signs in itertools.product((1, -1), repeat=3)]
POLES = [sign * axis for axis in np.eye(3) for sign in (1, -1)]
NEAR_POLES = [pole + tiny * np.array([1, -2, 3]) for pole in POLES for tiny in (1e-7, -1e-13, 1e-200, 1e-320)]
DIRECTIONS = OCTANTS + POLES + NEAR_POLES

coordinates = st.floats(-10, 10)
points = st.tuples(coordinates, coordinates, coordinates).map(np.array)
directions = st.one_of(points.filter(lambda v: np.linalg.norm(v) > 1e-3), st.sampled_from(DIRECTIONS))
angles = st.floats(-20, 20).filter(lambda a: a != float(np.float32(a)) or abs(a) < 1)


def unit(vector):
    return np.array(vector, float) / np.linalg.norm(vector)


def about(origin, linear):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = linear, origin - np.asarray(linear) @ origin
    return matrix


def rotation(origin, direction, angle, slide=0.0):
    matrix = about(origin, Rotation.from_rotvec(unit(direction) * angle).as_matrix())
    matrix[:3, 3] += slide * unit(direction)
    return matrix


def stretch(origin, normal, factor):
    return about(origin, np.eye(3) + (factor - 1) * np.outer(unit(normal), unit(normal)))


def reflection(origin, normal):
    """Householder's formula."""
    return stretch(origin, normal, -1)


def translation(offset):
    matrix = np.eye(4)
    matrix[:3, 3] = offset
    return matrix


def moved(matrix, points):
    homogeneous = np.c_[points, np.ones(len(points))] @ np.asarray(matrix, float).T
    return homogeneous[:, :3] / homogeneous[:, 3:]


def gap_between_lines(first, second):
    """In degrees."""
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(first, second)), abs(np.dot(first, second))))


def close(actual, expected, tolerance=1e-12):
    np.testing.assert_allclose(np.array(actual, float), np.array(expected, float), rtol=0, atol=tolerance)


ORIGIN, DIRECTION = np.array([0.5, -1, 0.25]), np.array([1.0, 2, -2])
AXIS = {"origin": ORIGIN, "direction": DIRECTION}
ROTATE = rotation(ORIGIN, DIRECTION, 0.625)
REFLECT = reflection(ORIGIN, DIRECTION)
STRETCH = stretch(ORIGIN, DIRECTION, 1.625)
SHEAR = about(ORIGIN, [[1, 0, 0.625], [0.25, 1, 0], [0, 0, 1]])
FLATTEN = stretch(ORIGIN, DIRECTION, 0)
PERSPECTIVE = np.array([[1, 0.1, 0, 0.5], [0, 1, 0, 0], [0.2, 0, 1, -1], [0.01, 0.02, -0.03, 1.1]])
AFFINE = {
    "rotate": ROTATE,
    "reflect": REFLECT,
    "stretch": STRETCH,
    "shear": SHEAR,
    "mirrored": SHEAR @ REFLECT,
}
