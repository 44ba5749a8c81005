"""A mate, and the residuals and Jacobian that it has under a rigid pose."""

import math
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..values import Array, Matrix4, Vector3, number
from .datums import Circle, Datum, Line, Plane, Point, axis_of, checked, origin_of, projector


@dataclass(frozen=True, eq=False)
class Mate:
    """That `moving` is to lie on `fixed`: `gap` apart, or opened by `angle`. `flip` takes the other way round."""

    moving: Datum
    fixed: Datum
    gap: float = 0.0
    angle: float = 0.0
    flip: bool = False

    def __post_init__(self) -> None:
        checked(self.moving, "moving feature")
        checked(self.fixed, "fixed feature")
        for name in ("gap", "angle"):
            object.__setattr__(self, name, number(getattr(self, name), name))
        if not 0 <= self.angle <= math.pi:
            raise AnyAxisError(f"The angle of a mate must be from 0 to π, got {self.angle}")
        if self.angle and Point in (type(self.moving), type(self.fixed)):
            raise AnyAxisError("A point has no direction, so its mate cannot have an angle")
        if self.gap < 0 and not {type(self.moving), type(self.fixed)} & {Plane, Circle}:
            raise AnyAxisError(f"The gap between points or lines cannot be negative, got {self.gap}")

    @property
    def has_sign(self) -> bool:
        """Whether it makes a line one with an axis, which it may do either way round."""
        kinds = {type(self.moving), type(self.fixed)}
        return Line in kinds and kinds <= {Line, Circle}


def skew(vector: Vector3) -> Array:
    """The matrix (3, 3) of the cross product with a vector."""
    x, y, z = vector.tolist()
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


class Constraint:
    """One mate, with the sign of its line chosen.

    It holds the angle between a direction of the moving side and one of the fixed side. And it holds the offset of one
    side's origin from the other, the `host`, through the host's projector.
    """

    def __init__(self, mate: Mate, pose: Matrix4, *, is_reversed: bool = False) -> None:
        moving, fixed = mate.moving, mate.fixed
        kinds = {type(moving), type(fixed)}
        self.own, self.goal = axis_of(moving), axis_of(fixed)
        nearer = math.copysign(1, pose[:3, :3] @ self.own @ self.goal)
        self.angle: float | None = mate.angle
        if Point in kinds:
            self.angle = None
        elif kinds == {Line, Plane}:
            self.goal, self.angle = self.goal * nearer * (-1 if mate.flip else 1), abs(math.pi / 2 - mate.angle)
        elif mate.has_sign:
            self.goal = self.goal * nearer * (-1 if mate.flip != is_reversed else 1)
        else:
            self.goal = self.goal if mate.flip else -self.goal
        rank = [Point, Circle, Line, Plane]
        self.host_moves = rank.index(type(moving)) > rank.index(type(fixed))
        host, guest = (moving, fixed) if self.host_moves else (fixed, moving)
        self.projector = projector(host)
        if mate.angle and not mate.gap and not isinstance(host, Circle):  # They cross, wherever they are.
            self.projector = np.zeros((3, 3))
        is_sided = isinstance(host, Plane | Circle)
        self.radius = 0.0 if is_sided else abs(mate.gap)
        """A gap from a point or a line has no side."""
        self.host, self.guest = origin_of(host) + is_sided * mate.gap * axis_of(host), origin_of(guest)
        if isinstance(host, Plane) and isinstance(guest, Plane | Circle) and self.host_moves and mate.flip:
            self.host = origin_of(host) - mate.gap * axis_of(host)  # The gap is on the fixed side's outside.
        self.anchor = origin_of(moving)

    def pivot(self, pose: Matrix4) -> Vector3:
        """The point about which a rotation leaves its offset as it is. A step about that prefers to slide."""
        return self.guest if self.host_moves else pose[:3, :3] @ self.guest + pose[:3, 3]

    def linearized(self, pose: Matrix4, center: Vector3, size: float) -> tuple[Array, Array]:
        """The residuals (6,) and their Jacobian (6, 6) by a twist: a rotation about `center`, then a move over `size`.

        The first three residuals are in radians, and the others are a length over `size`.
        """
        residuals, jacobian = np.zeros(6), np.zeros((6, 6))
        turn, shift = pose[:3, :3], pose[:3, 3]
        if self.angle is not None:
            own = turn @ self.own
            if self.angle in (0, math.pi):
                residuals[:3], jacobian[:3, :3] = own - math.cos(self.angle) * self.goal, skew(-own)
            else:
                normal = skew(self.goal) @ own
                sine = math.sqrt(normal @ normal)
                residuals[0] = math.atan2(sine, own @ self.goal) - self.angle
                jacobian[0, :3] = normal / sine if sine > tolerances.DOUBLE else 0
        if self.host_moves:  # The offset is taken in the host's own axes, which turn with it.
            point, through = self.guest, -self.projector @ turn.T
            offset = through @ (turn @ self.host + shift - point)
        else:
            point, through = turn @ self.guest + shift, self.projector
            offset = through @ (point - self.host)
        if self.radius:
            length = math.sqrt(offset @ offset)
            away = offset / length if length > tolerances.DOUBLE * size else self._any_way_out()
            offset, through = np.array([length - self.radius, 0, 0]), np.outer((1, 0, 0), away @ through)
        residuals[3:], jacobian[3:, :3], jacobian[3:, 3:] = (
            offset / size,
            through @ skew((center - point) / size),
            through,
        )
        return residuals, jacobian

    def _any_way_out(self) -> Vector3:
        row = self.projector[np.diag(self.projector).argmax()]
        return row / (np.linalg.norm(row) or 1)

    def miss(self, residuals: Array, size: float) -> tuple[float, float]:
        """The distance, and the angle in radians, that its residuals stand for."""
        chord = float(np.linalg.norm(residuals[:3]))
        angle = 2 * math.asin(min(chord / 2, 1)) if self.angle in (0, math.pi) else chord
        return float(np.linalg.norm(residuals[3:])) * size, angle
