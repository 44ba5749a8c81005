"""The axis or plane that a transform refers to, and the steps that carry it onto Z."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import tolerances
from .errors import AnyAxisError
from .matrices import affine, cross, even_scale, mapped, turn
from .transform import Step, Transform
from .values import Matrix4, Values, Vector3, normalized, unit, vector


def direction_cosines(start: Values, end: Values) -> Vector3:
    """`(cx, cy, cz)`: the unit direction from one point to another."""
    span = vector(end, "second point") / 2 - vector(start, "first point") / 2
    if not span.any():
        raise AnyAxisError("The two points are the same, so they give no direction")
    return normalized(span)


def to_origin(origin: Vector3) -> Step:
    """Step 1, `T`."""
    return Step("T", affine(offset=0.0 - origin), "Move to the origin", ("T⁻¹", "Move back"))


def _across(axis: Vector3, side: Values) -> Vector3 | None:
    if side is None or not vector(side, "side").any():
        return None
    across = cross(cross(axis, unit(side, "side")), axis)
    return normalized(across) if np.linalg.norm(across) > tolerances.EPSILON else None


@dataclass(frozen=True, eq=False)
class Reference:
    """An origin, a unit direction and perhaps a sideways X of its own. Make one with `of`."""

    origin: Vector3
    direction: Vector3
    side: Vector3 | None = None
    length: float = 0.0
    """The length of the segment that it was picked from; 0 if there is none."""
    edge: Vector3 | None = None
    """For a flat face, the direction of its longest straight edge."""

    @staticmethod
    def of(
        origin: Values, direction: Values, side: Values = None, length: float = 0.0, edge: Values = None
    ) -> Reference:
        """Check and normalize the parts. A side that is zero or along the direction counts as none."""
        axis = unit(direction, "direction")
        return Reference(vector(origin, "origin"), axis, _across(axis, side), length, _across(axis, edge))

    @property
    def d(self) -> float:
        """The length of the direction's shadow on the YZ plane."""
        return math.hypot(self.direction[1], self.direction[2])

    @property
    def alpha(self) -> float:
        """The turn about X that takes the direction into the XZ plane."""
        return math.atan2(self.direction[1] + 0.0, self.direction[2]) if self.d else 0.0

    @property
    def beta(self) -> float:
        """The angle between the direction and Z after that turn."""
        return math.atan2(self.direction[0], self.d)

    def turns(self, *, own_x: bool = False) -> Transform:
        """Steps 2 and 3, and with `own_x` a last turn that takes the reference's own X onto X."""
        sin, cos = normalized(self.direction[1:]) if self.d else (0.0, 1.0)
        about_x, about_y = turn(0, cos, sin), turn(1, self.d, -self.direction[0])
        steps = [
            Step("Rx(α)", about_x, "Turn into the XZ plane", ("Rx⁻¹", "Turn back about X"), (0, self.alpha)),
            Step("Ry(-β)", about_y, "Turn onto Z", ("Ry⁻¹", "Turn back about Y"), (1, -self.beta)),
        ]
        if own_x and self.side is not None:
            cos, sin = normalized((about_y @ about_x)[:2, :3] @ self.side)
            undone, gamma = ("Rz⁻¹", "Turn back about Z"), math.atan2(sin, cos)
            steps.append(Step("Rz(-γ)", turn(2, cos, -sin), "Turn its X onto X", undone, (2, -gamma)))
        return Transform(steps)

    def onto_z(self, *, own_x: bool = False) -> Transform:
        """`C = Ry Rx T`, which takes the origin to (0, 0, 0) and the direction to +Z."""
        return self.turns(own_x=own_x) @ Transform([to_origin(self.origin)])

    @cached_property
    def frame(self) -> Matrix4:
        """The 4x4 whose columns are the reference's X, Y, direction and origin."""
        return affine(self.turns(own_x=True).linear.T, self.origin)

    def mapped(self, matrix: Matrix4, *, as_plane: bool) -> Reference:
        """Where an affine matrix takes it. Under shear, either the line or the plane keeps its points."""
        linear = matrix[:3, :3]
        direction = np.linalg.solve(linear.T, self.direction) if as_plane else linear @ self.direction
        growth = even_scale(matrix) if as_plane else float(np.linalg.norm(direction))
        side, edge = (None if each is None else linear @ each for each in (self.side, self.edge))
        return Reference.of(mapped(matrix, self.origin), direction, side, self.length * growth, edge)

    def flipped(self) -> Reference:
        """The same line and plane, pointing the other way."""
        return Reference(self.origin, 0.0 - self.direction, self.side, self.length, self.edge)
