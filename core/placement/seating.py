"""Where a clicked feature lands on another: the mate that the two stand for, and a good use of its freedom."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import operations, tolerances
from ..errors import AnyAxisError
from ..matrices import affine, cross, mapped
from ..primitives.flats import Fit, between, longest_edge
from ..recognition.feature import Cone, Feature
from ..transform import Transform
from ..values import Matrix4, Points, Vector3
from . import datums
from .constraints import Mate
from .datums import Circle, Datum, Line, Plane, Point, axis_of, origin_of
from .mate import Freedom, Shortfall, Solution, as_steps, solve

_UP = np.array([0.0, 0, 1])
_LEVEL_SINE = math.sin(math.radians(2))
"""A face within this of level has no side that is up."""
_STEEP_SLOPE = math.tan(math.radians(10))
"""A cone that is steeper than this is a seat, and not a shaft with some draft."""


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
    cone: Cone | None = None
    is_midplane: bool = False
    """Whether its plane lies between two walls, and so has no outside."""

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
        return Click(Line(origin, direction), origin, feature.radius, cone=feature.cone)

    @staticmethod
    def between(first: Feature, second: Feature) -> "Click":
        """The midplane of two opposite walls, at the middle of their centers."""
        middle = between(Fit(first.origin, first.direction, 0.0), Fit(second.origin, second.direction, 0.0))
        plane = Plane(middle.origin, middle.direction)
        return Click(plane, middle.origin, edge=longest_edge(first.lines), is_midplane=True)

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
    earlier: Sequence[Mate],
    part: Click,
    goal: Click,
    *,
    gap: float = 0.0,
    twist: float = 0.0,
    flip: bool = False,
    square: bool = False,
) -> Seating:
    """Put one clicked feature on another, within the freedom that earlier mates leave.

    The first pair also uses its own freedom: the part lands on the goal's spot, as upright as it was. With `square`,
    it is turned the nearest way that lines its longest edge up with the goal's, or else with the world.
    """
    attempts = ((mate, solve([*earlier, mate])) for mate in readings(part, goal, gap, flip, is_first=not earlier))
    mate, solution = _best(attempts)
    matrix, freedom, mates = solution.matrix, solution.freedom, [*earlier, mate]
    is_twisted = twist or square or len(freedom.turns) == 1
    if is_twisted and (axis := _twist_axis([landed_mate(each, matrix) for each in mates], freedom)):
        if square:
            twist += _square_twist(part, goal, matrix, axis.direction)
        elif not earlier and len(freedom.turns) == 1:
            twist += _upright_twist(part, matrix, axis.direction)
        matrix = operations.rotation(axis.origin, axis.direction, twist).matrix @ matrix
    if not earlier:
        wanted = goal.spot + gap * axis_of(goal.datum) if mate.has_sign else goal.spot
        matrix = affine(offset=freedom.slides @ (wanted - mapped(matrix, part.spot)) @ freedom.slides) @ matrix
    landed = [landed_mate(each, matrix) for each in mates]
    return Seating(as_steps(matrix, mate), landed, solution.shortfalls[-1], solve(landed).freedom)


def slid(part: Click, goal: Click, slides: Points, *, gap: float = 0.0) -> Transform:
    """Move a clicked spot toward a goal, only along some orthonormal directions (k, 3), and stop `gap` short.

    It goes to where it meets the goal's face or edge; and where it cannot, level with the goal's spot.
    """
    move = slides @ (goal.spot - part.spot) @ slides
    if not isinstance(goal.datum, Circle):
        away = datums.projector(goal.datum)
        left, sizes, right = np.linalg.svd(away @ slides.T, full_matrices=False)
        is_met = sizes > tolerances.THIN
        miss = away @ (goal.spot - part.spot - move)
        move += (miss @ left[:, is_met] / sizes[is_met]) @ right[is_met] @ slides
    distance = float(np.linalg.norm(move))
    return operations.translation(move * (1 - gap / distance) if distance else move)


def _best(attempts: Iterable[tuple[Mate, Solution]]) -> tuple[Mate, Solution]:
    """The first reading that is met, or else the one that is missed by the least angle, and then distance."""
    missed = []
    for mate, solution in attempts:
        shortfall = solution.shortfalls[-1]
        if not shortfall:
            return mate, solution
        missed.append(((round(shortfall.angle, 4), shortfall.distance), mate, solution))
    return min(missed, key=lambda each: each[0])[1:]


def readings(part: Click, goal: Click, gap: float, flip: bool, *, is_first: bool) -> list[Mate]:
    """What a pair of clicks may mean, the likeliest first.

    A round wall rests on a face, and lies in a midplane. Once the part is held, two rims or two cones that cannot meet
    mean their axes.
    """
    moving, fixed = part.datum, goal.datum
    kinds = {type(moving), type(fixed)}
    if part.is_midplane or goal.is_midplane:
        if not kinds <= {Plane, Circle}:
            return [Mate(moving, fixed, gap, flip=flip)]
        nearer = flip != bool(axis_of(moving) @ axis_of(fixed) > 0)
        return [Mate(moving, fixed, gap, flip=each) for each in (nearer, not nearer)]
    if Plane in kinds:
        return [Mate(moving, fixed, gap + part.radius + goal.radius, flip=flip)]
    if seat := _cone_seat(part, goal):
        moving, fixed = seat
        kinds = {Circle}
    if Line in kinds and Point not in kinds:
        return [Mate(moving, fixed, flip=flip)]
    found = [Mate(moving, fixed, gap if Circle in kinds else abs(gap), flip=flip)]
    if kinds == {Circle} and not is_first:
        found.append(Mate(Line(origin_of(moving), axis_of(moving)), Line(origin_of(fixed), axis_of(fixed))))
    return found


def _cone_seat(part: Click, goal: Click) -> tuple[Circle, Circle] | None:
    """The circles at which a cone first touches a hollow cone or a rim: that of the part, and that of the goal.

    Where their radii have nothing in common, those are the two ends that are most alike.
    """
    if goal.cone and not goal.cone.is_hollow and not (part.cone and not part.cone.is_hollow):
        seat = _cone_seat(goal, part)
        return (seat[1], seat[0]) if seat else None
    plug, socket = part.cone, goal.cone
    if plug is None or plug.is_hollow:
        return None
    if socket and socket.is_hollow:
        least, most = max(plug.least_radius, socket.least_radius), min(plug.most_radius, socket.most_radius)
        is_apart = least > most
        # A blunter plug touches at the wide end, and a sharper one at the narrow end.
        radius = most if plug.slope > socket.slope else least
        radius = float(np.clip(radius, socket.least_radius, socket.most_radius))
        mouth = Circle(socket.center_at(radius), socket.opening, socket.most_radius)
    elif isinstance(goal.datum, Circle):
        mouth, radius = goal.datum, goal.datum.radius
        is_apart = not plug.least_radius <= radius <= plug.most_radius
    else:
        return None
    if is_apart and plug.slope < _STEEP_SLOPE:
        return None
    center = plug.center_at(float(np.clip(radius, plug.least_radius, plug.most_radius)))
    return Circle(center, -plug.opening, plug.most_radius), mouth


def _twist_axis(landed: Sequence[Mate], freedom: Freedom) -> Line | None:
    """The line that Twist turns about: the one free turn, or of several the one about the face's normal."""
    moving, fixed = landed[-1].moving, landed[-1].fixed
    along = axis_of(fixed)
    if len(freedom.turns) == 1:
        (axis,) = freedom.turns
        return Line(axis.origin, axis.direction * math.copysign(1, axis.direction @ along))
    if not freedom.turns:
        return None
    axis = Line(origin_of(moving), -moving.normal if isinstance(moving, Plane) else along)
    return axis if carried(landed, operations.rotation(axis.origin, axis.direction, 1.0).matrix) else None


def landed_mate(mate: Mate, matrix: Matrix4) -> Mate:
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
    return _least_twist(was_up, upward, axis, period)


def _square_twist(part: Click, goal: Click, matrix: Matrix4, axis: Vector3) -> float:
    """The least turn about an axis that makes the part's edge parallel or square to the goal's, or to the world."""
    edge = part.datum.direction if isinstance(part.datum, Line) else part.edge
    if edge is None or np.linalg.norm(cross(matrix[:3, :3] @ edge, axis)) < _LEVEL_SINE:
        raise AnyAxisError("The part has no straight edge there to square it by. Click a flat face with corners")
    guides = [*([] if goal.edge is None else [goal.edge]), _UP, np.eye(3)[0]]
    guide = next(each for each in guides if np.linalg.norm(cross(each, axis)) >= _LEVEL_SINE)
    return _least_twist(matrix[:3, :3] @ edge, guide - (guide @ axis) * axis, axis, math.pi / 2)


def _least_twist(start: Vector3, end: Vector3, axis: Vector3, period: float) -> float:
    """The turn about an axis from one direction to another, which is across it, but for whole periods."""
    angle = math.remainder(math.atan2(cross(start, end) @ axis, start @ end), period)
    return angle if abs(angle) > tolerances.DOUBLE else 0.0


def carried(mates: Sequence[Mate], matrix: Matrix4) -> list[Mate] | None:
    """The mates after the part has taken a rigid matrix; None unless they all hold as they did."""
    moved = [replace(mate, moving=datums.moved(mate.moving, matrix)) for mate in mates]
    reach = max(np.abs(origin_of(mate.moving)).max() for mate in moved)
    back = solve(moved).matrix
    is_still = np.abs(back[:3, :3] - np.eye(3)).max() < tolerances.SOLVED
    return moved if is_still and np.abs(back[:3, 3]).max() < tolerances.SOLVED * max(reach, tolerances.THIN) else None
