"""Where a clicked feature lands on another: the mate that the two stand for, and a good use of its freedom."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import operations, tolerances
from ..matrices import affine, cross, mapped
from ..primitives.flats import longest_edge
from ..recognition.feature import Feature
from ..transform import Transform
from ..values import Matrix4, Vector3
from . import datums
from .constraints import Mate
from .datums import Circle, Datum, Line, Plane, Point, axis_of, origin_of
from .mate import Freedom, Shortfall, as_steps, solve

_UP = np.array([0.0, 0, 1])
_LEVEL_SINE = math.sin(math.radians(2))
"""A face within this of level has no side that is up."""


@dataclass(frozen=True, eq=False)
class Click:
    """A datum that was clicked, and what is known of the feature behind it."""

    datum: Datum
    spot: Vector3
    """The point of it that counts: where a flat face was clicked, or else its center."""
    radius: float = 0.0
    """That of a round wall or a ball, whose datum lies inside it."""
    length: float = 0.0
    """That of a straight edge."""
    edge: Vector3 | None = None
    """The direction of a flat face's longest edge."""

    @staticmethod
    def on(feature: Feature, spot: Vector3 | None = None) -> "Click":
        origin, direction = feature.origin, feature.direction
        match feature.kind:
            case "FLAT":
                spot = origin if spot is None else spot - ((spot - origin) @ direction) * direction
                return Click(Plane(origin, direction), spot, edge=longest_edge(feature.lines))
            case "RIM":
                return Click(Circle(origin, direction, feature.radius), origin)
            case "EDGE":
                return Click(
                    Line(origin, direction), origin, length=float(np.linalg.norm(np.subtract(*feature.lines[0])))
                )
            case "SPHERE":
                return Click(Point(origin), origin, feature.radius)
        return Click(Line(origin, direction), origin, feature.radius)

    @property
    def diameter(self) -> float:
        return 2 * (self.datum.radius if isinstance(self.datum, Circle) else self.radius)


@dataclass(frozen=True, eq=False)
class Seating:
    transform: Transform
    mates: list[Mate]
    """All mates so far, with their moving sides where they land."""
    shortfall: Shortfall
    """That of the newest."""
    freedom: Freedom


def seated(
    earlier: Sequence[Mate], part: Click, goal: Click, *, gap: float = 0.0, twist: float = 0.0, flip: bool = False
) -> Seating:
    """Put one clicked feature on another, within the freedom that earlier mates leave.

    The first pair also uses its own freedom: the part lands on the goal's spot, as upright as it was.
    """
    for mate in _readings(part, goal, gap, flip, is_first=not earlier):
        solution = solve([*earlier, mate])
        if not solution.shortfalls[-1]:
            break
    matrix, freedom, along = solution.matrix, solution.freedom, axis_of(goal.datum)
    if len(freedom.turns) == 1:
        axis = freedom.turns[0]
        direction = axis.direction * math.copysign(1, axis.direction @ along)
        angle = twist + (0 if earlier else _upright_twist(part, matrix, direction))
        matrix = operations.rotation(axis.origin, direction, angle).matrix @ matrix
    if not earlier:
        wanted = goal.spot + (gap - mate.gap) * along * mate.has_sign
        matrix = affine(offset=freedom.slides @ (wanted - mapped(matrix, part.spot)) @ freedom.slides) @ matrix
    landed = [_landed(each, matrix) for each in (*earlier, mate)]
    return Seating(as_steps(matrix, mate), landed, solution.shortfalls[-1], solve(landed).freedom)


def _readings(part: Click, goal: Click, gap: float, flip: bool, *, is_first: bool) -> list[Mate]:
    """What a pair of clicks may mean, the likeliest first.

    A round wall rests on a plane. Once the part is held, two rims that cannot meet mean their holes.
    """
    moving, fixed = part.datum, goal.datum
    kinds = {type(moving), type(fixed)}
    if Plane in kinds:
        return [Mate(moving, fixed, gap + part.radius + goal.radius, flip=flip)]
    if Line in kinds and Point not in kinds:
        return [Mate(moving, fixed, flip=flip)]
    found = [Mate(moving, fixed, gap if Circle in kinds else abs(gap), flip=flip)]
    if kinds == {Circle} and not is_first:
        found.append(Mate(Line(origin_of(moving), axis_of(moving)), Line(origin_of(fixed), axis_of(fixed))))
    return found


def _landed(mate: Mate, matrix: Matrix4) -> Mate:
    """A line that has landed lies the nearer way round, whichever way it came."""
    return replace(mate, moving=datums.moved(mate.moving, matrix), flip=mate.flip and not mate.has_sign)


def _upright_twist(part: Click, matrix: Matrix4, axis: Vector3) -> float:
    """The turn about an axis that brings up what was up. A face that lay level gets an edge upright, the nearer way."""
    upward = _UP - axis[2] * axis
    if np.linalg.norm(upward) < _LEVEL_SINE:
        return 0.0
    was_up, period = matrix[:3, :3] @ _UP, math.tau
    if np.linalg.norm(cross(was_up, axis)) < _LEVEL_SINE:
        if part.edge is None:
            return 0.0
        was_up, period = matrix[:3, :3] @ part.edge, math.pi / 2
    angle = math.remainder(math.atan2(cross(was_up, upward) @ axis, was_up @ upward), period)
    return angle if abs(angle) > tolerances.DOUBLE else 0.0


def carried(mates: Sequence[Mate], matrix: Matrix4) -> list[Mate] | None:
    """The mates after the part has taken a rigid matrix; None unless they all hold as they did."""
    moved = [replace(mate, moving=datums.moved(mate.moving, matrix)) for mate in mates]
    reach = max(np.abs(origin_of(mate.moving)).max() for mate in moved)
    back = solve(moved).matrix
    is_still = np.abs(back[:3, :3] - np.eye(3)).max() < tolerances.SOLVED
    return moved if is_still and np.abs(back[:3, 3]).max() < tolerances.SOLVED * max(reach, tolerances.THIN) else None
