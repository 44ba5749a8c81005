"""Transforms and amounts that are found from geometry rather than typed."""

import math
from dataclasses import replace

import numpy as np

from . import tolerances
from .errors import AnyAxisError
from .operations import rotation_z, scaling
from .posed import Posed, there_and_back
from .reference import Reference
from .transform import Transform
from .values import Matrices, Matrix4, Values, vector


def alignment(source: Reference, target: Reference, twist: float = 0.0, factor: float = 1.0) -> Transform:
    """Carry `source` onto `target`, turned by `twist` about it and scaled by a positive `factor`.

    X lands on X where both have one of their own. Otherwise the turn is the shortest, which is the
    one that keeps the line at right angles to both directions.
    """
    if source.side is None or target.side is None:
        kept = np.cross(source.direction, target.direction)
        if np.linalg.norm(kept) < tolerances.FLAT:
            kept = source.frame[:3, 0]
        source = Reference.of(source.origin, source.direction, kept)
        target = Reference.of(target.origin, target.direction, kept)
    there = there_and_back(Posed.at(source.origin, source.direction, source.side))[0]
    back = there_and_back(Posed.at(target.origin, target.direction, target.side))[1]
    if factor != 1:
        there = scaling(factor) @ there
    return back @ rotation_z(twist) @ there


def with_first_side(reference: Reference, *sides: Values) -> Reference:
    """Its axis, with the first of some sides that is given and does not lie along it."""
    tried = (Reference.of(reference.origin, reference.direction, side, reference.length) for side in sides)
    return next(each for each in tried if each.side is not None)


def squared(source: Reference, target: Reference) -> tuple[Reference, Reference]:
    """The two, with their X along their longest edges, the nearer way round. A target without one has the world's."""
    own = source.side if source.edge is None else source.edge
    if own is None:
        raise AnyAxisError(
            "Square needs a flat face with a straight edge as the reference. Pick one, or turn Square off"
        )
    goal = with_first_side(target, target.edge, target.side, (1, 0, 0), (0, 1, 0))
    landed = alignment(replace(source, side=None), goal).linear @ own
    return replace(source, side=own if landed @ goal.frame[:3, 0] >= 0 else -own), goal


def swing_angle(reference: Reference, start: Values, end: Values) -> float:
    """The angle, within ±180°, that swings `start` round the axis into the half-plane of `end`."""
    points = np.array([vector(start, "first point"), vector(end, "second point")])
    flat = reference.onto_z().apply(points)[:, :2]
    noise = tolerances.STORED * np.maximum(np.abs(points).max(axis=1), np.abs(reference.origin).max())
    if (np.linalg.norm(flat, axis=1) <= noise).any():
        raise AnyAxisError("A point on the axis has no angle about it. Pick two points beside the axis")
    (x0, y0), (x1, y1) = flat
    return math.atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1)


def powers(matrix: Matrix4, count: int) -> Matrices:
    """M, M², ... Mⁿ in float64, of shape (count, 4, 4)."""
    found = matrix[None]
    with np.errstate(over="ignore", invalid="ignore"):
        while len(found) < count:
            found = np.concatenate([found, found[-1] @ found[: count - len(found)]])
    if not np.isfinite(found).all():
        raise AnyAxisError(f"Repeated {count} times, the transform overflows. Use fewer copies")
    return found


def fill_step(total: float, copies: int) -> float:
    """The share of `total` between neighbors. Whole turns leave a gap, so as not to double the first."""
    turns = abs(total) / math.tau
    closed = round(turns) > 0 and abs(turns - round(turns)) < tolerances.FLAT
    return 1 / (copies + 1 if closed else copies)
