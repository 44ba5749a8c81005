"""What clicks ask for, as mates. A free part takes a transform for that; one that hangs from joints needs the goal."""

import math

from .. import tolerances
from ..errors import AnyAxisError
from ..matrices import cross
from ..values import Vector3
from .constraints import Mate
from .datums import Circle, Datum, Line, Plane, Point, axis_of
from .measure import PARALLEL_SINE, Opening, Span, measure, opening_between, span_between
from .seating import Click


def span_of(first: Click, second: Click) -> Span:
    if (span := span_between(first, second)) is None:
        raise AnyAxisError("The two cross, so they have no distance")
    return span


def opening_of(first: Click, second: Click | None) -> Opening:
    if second is None or (opening := opening_between(first, second)) is None:
        raise AnyAxisError("The two are parallel, so there is no line to turn about")
    return opening


def for_span(first: Click, second: Click, distance: float) -> Mate:
    """That two features be a distance apart, on the side where they are."""
    span = span_of(first, second)
    span.made(distance)  # Refuses what has no meaning.
    assert span.outward is not None
    start, end = span.ends
    kinds = [type(each.datum) for each in (first, second)]
    if Plane in kinds:  # Beside a plane, a rim counts by its own, if the two are parallel.
        is_parallel = (measure(*(_flat(each.datum) for each in (first, second))).angle or 0) <= PARALLEL_SINE
        kinds = [Plane if kind is Circle and is_parallel else kind for kind in kinds]
    elif kinds == [Line, Line] and (measure(first.datum, second.datum).angle or 0) > PARALLEL_SINE:
        kinds = [Line, Plane]  # Skew lines are as far apart as the parallel planes that hold them.

    def ideal(kind: type, datum: Datum, point: Vector3, normal: Vector3) -> Datum:
        return Plane(point, normal) if kind is Plane else Line(point, axis_of(datum)) if kind is Line else Point(point)

    return Mate(
        ideal(kinds[0], first.datum, start, -span.outward), ideal(kinds[1], second.datum, end, span.outward), distance
    )


def _flat(datum: Datum) -> Datum:
    return Plane(datum.origin, datum.normal) if isinstance(datum, Circle) else datum


def for_opening(first: Click, second: Click, angle: float) -> list[Mate]:
    """That two features open by an angle: in the plane of the angle now, or failing that in any."""
    opening = opening_of(first, second)
    has_plane = Plane in (type(first.datum), type(second.datum))
    is_flat = [has_plane and isinstance(each.datum, Plane | Circle) for each in (first, second)]
    arms = opening.made(2 * opening.value).linear @ opening.arm, opening.arm
    moving, fixed = (cross(opening.axis, arm) if flat else arm for arm, flat in zip(arms, is_flat))
    turned = opening.made(angle).linear @ moving
    between = math.atan2(math.hypot(*cross(turned, fixed)), turned @ fixed)
    return [_bearing(opening.pivot, moving, turned, 0), _bearing(opening.pivot, moving, fixed, between)]


def _bearing(origin: Vector3, moving: Vector3, fixed: Vector3, angle: float) -> Mate:
    """An angle between two directions, wherever they lie. At exactly 0, a mate would ask them to meet too."""
    return Mate(Plane(origin, moving), Plane(origin, fixed), angle=max(angle, tolerances.DOUBLE), flip=True)


def for_spots(part: Click, goal: Click, mate: Mate) -> Mate:
    """That the two clicked spots meet, but for the gap of the mate that their features have."""
    if isinstance(goal.datum, Plane):
        return Mate(Point(part.spot), Point(goal.spot + mate.gap * goal.datum.normal))
    if isinstance(part.datum, Plane):
        return Mate(Point(part.spot + mate.gap * part.datum.normal), Point(goal.spot))
    return Mate(Point(part.spot), Point(goal.spot), abs(mate.gap))
