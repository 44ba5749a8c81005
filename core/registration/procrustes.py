"""The orthogonal Procrustes problem: the best fit of points onto their targets, by Kabsch and Umeyama."""

import math

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..matrices import affine, turn
from ..reference import to_origin
from ..rotations import nearest_rotation
from ..transform import Step, Transform
from ..values import Array, Points, Values, point_list


def fit_pairs(source: Values, target: Values, scale: bool = False, upright: bool = False) -> Transform:
    """The move and turn that take each source point nearest to its target, by least squares. It never mirrors.

    With a and b about their centroids, the turn R is the one nearest to `Σ b aᵀ`, and with `scale` the even
    factor is `Σ b · R a / Σ a · a`. `upright` turns about Z only.
    """
    starts, goals = point_list(source).reshape(-1, 3), point_list(target).reshape(-1, 3)
    if len(starts) != len(goals):
        raise AnyAxisError(f"Expected a target for each point, got {len(starts)} points and {len(goals)} targets")
    if len(starts) < (2 if upright else 3):
        raise AnyAxisError(f"A fit needs at least three pairs of points, or two if upright; got {len(starts)}")
    a, b = _centered(starts, "points", upright), _centered(goals, "targets", upright)
    rotation = _rotation_about_z(a, b) if upright else _kabsch_rotation(a, b)
    steps = [to_origin(starts.mean(axis=0)), rotation]
    if scale:
        factor = (b * (a @ rotation.matrix[:3, :3].T)).sum() / (a * a).sum()
        if factor <= tolerances.DOUBLE * np.abs(b).max() / np.abs(a).max():
            raise AnyAxisError("The best scale would be zero or negative. Check that each point has the right target")
        steps.append(Step("S", affine(factor * np.eye(3)), "Scale"))
    return Transform([*steps, Step("T'", affine(offset=goals.mean(axis=0)), "Move to the targets")])


def _centered(points: Points, what: str, upright: bool) -> Points:
    offsets = points - points.mean(axis=0)
    spreads = np.linalg.svd(offsets[:, :2] if upright else offsets, compute_uv=False) / math.sqrt(len(points))
    noise = tolerances.EPSILON * np.abs(points).max() + tolerances.STORED * spreads[0]
    if np.abs(offsets).max() <= noise:
        raise AnyAxisError(f"The {what} are all in one place, so they give no turn. Use points that are apart")
    if upright and spreads[0] <= noise:
        raise AnyAxisError(f"The {what} lie above one another, so they give no turn about Z. Add a pair to one side")
    if not upright and spreads[1] <= noise:
        raise AnyAxisError(f"The {what} lie on one line, so the turn about it is open. Add a pair beside that line")
    return offsets


def _check_decided(margin: float, products: Array) -> None:
    if margin <= tolerances.DOUBLE * np.abs(products).max():
        raise AnyAxisError("Several turns fit these pairs equally well. Check that each point has the right target")


def _kabsch_rotation(a: Points, b: Points) -> Step:
    products = b.T @ a
    sizes = np.linalg.svd(products, compute_uv=False)
    _check_decided(sizes[1] + sizes[2] * np.sign(np.linalg.det(products)), products)
    return Step("R", affine(nearest_rotation(products)), "Turn")


def _rotation_about_z(a: Points, b: Points) -> Step:
    products = b[:, :2].T @ a[:, :2]
    cos, sin = np.trace(products), products[1, 0] - products[0, 1]
    length = math.hypot(cos, sin)
    _check_decided(length, products)
    return Step("Rz(θ)", turn(2, cos / length, sin / length), "Turn about Z", None, (2, math.atan2(sin, cos)))
