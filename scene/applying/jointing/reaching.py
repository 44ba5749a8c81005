"""Meet mates by the joints that a part hangs from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import tolerances
from ....core.errors import AnyAxisError
from ....core.matrices import inverted_placements, mapped
from ....core.placement import datums, goals, seating
from ....core.placement.constraints import Mate
from ....core.placement.datums import Datum, Plane, Point, origin_of
from ....core.placement.mate import Shortfall, as_steps, solve
from ....core.placement.measure import PARALLEL_SINE, measure
from ....core.placement.reach import reach
from ....core.placement.seating import Click, Seating
from ....core.transform import Transform
from ....core.values import Matrix4, Vector3
from ...data import arrays, joints, linkages, trains, units
from ...data.hierarchy import staged
from ...data.joints import Joint
from ...data.linkages import Linkage
from ...data.trains import Trains
from .. import entrance
from ..journal import Journal
from ..objects import parenting
from ..objects.moving import move_objects
from ..options import Options
from . import assembling, driving, posing


@dataclass(frozen=True, eq=False)
class Posed:
    """A pose that has been found, and not yet taken."""

    values: dict[Joint, float]
    """Those of the joints that were solved for."""
    shortfalls: list[Shortfall]
    motions: dict[Object, Matrix4]
    """For each joint that moves, followers too: the motion of its Empty and of all below, up to the next such."""
    remark: str = ""

    def motion_of(self, obj: Object | None) -> Matrix4:
        while obj and obj not in self.motions:
            obj = obj.parent
        return self.motions[obj] if obj else np.eye(4)

    def take(self, journal: Journal) -> None:
        """Set the joints, which Auto Keying keys."""
        changed = {
            joint: value for joint, value in self.values.items() if abs(value - joint.value) > tolerances.NEGLIGIBLE
        }
        for joint in changed:
            journal.note("Posed {}", joint.empty.name)
        if self.remark:
            journal.note(self.remark)
        if changed:
            posing.set_values(changed, journal)


@dataclass(frozen=True, eq=False)
class JointedPart:
    """A part, and the joints by which it can move as seen from its host. Make one with `of`."""

    part: Object
    host: Object | None
    inputs: list[Joint]
    host_inputs: list[Joint]
    """Those of the host. They are used only if the part's own fall short, as when a linkage is to be closed."""

    @staticmethod
    def of(part: Object, hosts: Sequence[Object] = ()) -> "JointedPart | None":
        """None for a free part: one that hangs from no joint, or only from those that carry its hosts too."""
        sides = [linkages.sides(part, host) for host in hosts or [None]]
        own = [joint for joint in sides[0][0] if all(joint in each for each, _ in sides)]
        if not own:
            return None
        inputs = _free_roots(own)
        if all(each == sides[0] for each in sides):
            others = [root for root in _free_roots(sides[0][1]) if root not in inputs]
            return JointedPart(part, hosts[0] if hosts else None, inputs, others)
        held = {trains.root_of(joint) for host in hosts for joint in joints.chain_of(host)}
        return JointedPart(part, None, [root for root in inputs if root not in held], [])

    def at_rest(self) -> Posed:
        """The pose now, for a drag to start from."""
        return Posed({joint: joint.value for joint in self.inputs}, [], {})

    def reached(self, mates: Sequence[Mate], start: Posed | None = None) -> Posed:
        """The pose that meets the mates, or comes nearest. From a `start`, it is the one next to that."""
        if not self.inputs:
            raise AnyAxisError(
                f'The joints of "{self.part.name}" are locked, driven or linked, so they cannot be posed. '
                "Free one of them, or detach the part"
            )
        all_trains, marks = Trains(), np.array([origin_of(mate.moving) for mate in mates])
        inputs = list(start.values) if start else self.inputs
        linkage = Linkage.between(self.part, self.host, inputs, marks, all_trains.limits)
        found = reach(linkage.chain, mates, np.array(list(start.values.values())) if start else None)
        if any(found.shortfalls) and self.host_inputs and not start:
            both = Linkage.between(self.part, self.host, inputs + self.host_inputs, marks, all_trains.limits)
            if not any((together := reach(both.chain, mates)).shortfalls):
                linkage, found = both, together
        values = linkage.by_joint(found.values)
        motions = posing.motions_to(values | all_trains.followed(values))
        return Posed(values, found.shortfalls, {joint.empty: motion for joint, motion in motions.items()})

    def seated(
        self, earlier: Sequence[Mate], part: Click, goal: Click, *, gap: float = 0.0, flip: bool = False
    ) -> tuple[Posed, Seating]:
        """As `seating.seated`, except that a new goal for a feature takes the place of its last one.

        The seating's freedom is the one that the mates alone would leave.
        """
        earlier = [mate for mate in earlier if not _is_same(mate.moving, part.datum)]
        likeliest, *others = ([*earlier, mate] for mate in seating.readings(part, goal, gap, flip, is_first=False))
        posed, mates = self.reached(likeliest), likeliest
        for other in others:
            if posed.shortfalls[-1] and not (tried := self.reached(other)).shortfalls[-1]:
                posed, mates = tried, other
        shortfall, spots = posed.shortfalls[-1], goals.for_spots(part, goal, mates[-1])
        if not (earlier or shortfall) and Plane in (type(part.datum), type(goal.datum)):  # Then go to the spot.
            landed = seating.landed_mate(mates[0], np.eye(4))
            posed = self.reached([landed, spots], posed)
            posed = replace(posed, shortfalls=posed.shortfalls[:1])
        motion, host_motion = posed.motion_of(self.part), posed.motion_of(self.host)
        apart = math.dist(mapped(motion, origin_of(spots.moving)), mapped(host_motion, origin_of(spots.fixed)))
        if not shortfall and apart > spots.gap + tolerances.THIN * np.abs([part.spot, goal.spot]).max():
            far = in_words(Shortfall(apart))
            posed = replace(posed, remark=f"It is in line with the goal, and {far} from where that was clicked")
        held = [
            replace(seating.landed_mate(mate, motion), fixed=datums.moved(mate.fixed, host_motion)) for mate in mates
        ]
        return posed, Seating(as_steps(motion, mates[-1]), held, shortfall, solve(held).freedom)

    def carried(self, point: Vector3, transform: Transform) -> Posed:
        """The pose that takes one point of the part where a transform would."""
        return self.reached([Mate(Point(point), Point(transform.apply(point)))])

    def dimensioned(self, first: Click, second: Click, value: float, *, is_angle: bool) -> Posed:
        """The pose in which a feature of the part has an angle or a distance to another, or comes nearest."""
        for goal in goals.for_opening(first, second, value) if is_angle else [goals.for_span(first, second, value)]:
            posed = replace(self, host_inputs=[]).reached([goal])
            if not posed.shortfalls[0]:
                break
        return posed


def _is_same(first: Datum, second: Datum) -> bool:
    apart = measure(first, second)
    noise = tolerances.SOLVED * np.abs([origin_of(first), origin_of(second)]).max()
    return type(first) is type(second) and (apart.angle or 0) <= PARALLEL_SINE and (apart.distance or 0) <= noise


def _free_roots(among: Iterable[Joint]) -> list[Joint]:
    """The roots of these joints that may be posed."""
    return list(filter(driving.is_free, dict.fromkeys(map(trains.root_of, among))))


def detach(part: Object, journal: Journal) -> None:
    """Make a free part of one that hangs from joints, where it stands. A joint that held only this part goes."""
    parent = part.parent
    if part.library or part.override_library:
        raise AnyAxisError(f'"{part.name}" is linked from another file, so it cannot be detached. Make it local')
    journal.warn(f'Detached {{}} from "{parent.name}", so it no longer moves with the joints', part.name)
    if (joint := joints.as_joint(parent)) and len(parent.children) == 1:
        assembling.remove_joint(joint, journal)
    if joints.chain_of(part.parent):
        arrays.update()
        space = arrays.to_array(part.matrix_world) @ inverted_placements(arrays.to_array(part.matrix_basis))
        parenting.set_parent(part, None, np.eye(4), journal)
        arrays.update()
        move_objects([part], space[None], Options(animation="WHOLE"), journal)


def in_words(shortfall: Shortfall) -> str:
    return shortfall.words(lambda each: units.length(bpy.context.scene, each))


def mate(part: Object, mates: Iterable[Mate], host: Object | None = None, force: bool = False) -> list[str]:
    """Meet mates in order, by moving a part, or its joints if it hangs from any; or raise and change nothing.

    `host` is the object that the mates' fixed sides are on, for when that is jointed too. Returns notes for the user,
    then warnings, which tell of any mate that is missed.
    """
    listed: list[Any] = list(mates) if isinstance(mates, Iterable) else [mates]
    if not listed or not all(isinstance(each, Mate) for each in listed):
        raise AnyAxisError(f"Expected a list of one or more mates, got {mates!r:.60}")
    (part,) = entrance.checked([part])
    hosts = entrance.checked([] if host is None else [host])
    arrays.update()
    with staged([part, *hosts]):
        if jointed := JointedPart.of(part, hosts):
            posed = jointed.reached(listed)
            with Journal(force=bool(force)) as journal:
                posed.take(journal)
            words, shortfalls = journal.notes + journal.warnings, posed.shortfalls
        else:
            solution = solve(listed)
            words, shortfalls = entrance.apply(solution.matrix, [part], force=force), solution.shortfalls
    fault = "is out of the joints' reach" if jointed else "cannot be met"
    return words + [
        f"Mate {count} {fault}: it is off by {in_words(miss)}" for count, miss in enumerate(shortfalls, 1) if miss
    ]
