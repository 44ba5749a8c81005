"""The hinge that closes a loop, as a file stores it: an Empty on each of its two parts, whose Z axes are the same."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from bpy.types import Object

from ...core import tolerances
from ...core.matrices import cross
from ...core.placement.datums import Line
from ...core.placement.loops import CLOSED
from . import arrays, couplings, joints, linkages, trains
from .joints import Joint

ENDS = ("any_axis_pin", "any_axis_seat")
"""The custom properties by which each follower of a loop points at the two Empties."""
MARK, FORMAT = "any_axis_loop", 1
_OPEN = 10 * CLOSED
"""A pin that is open by more than this share of its loop's size is told of."""


@dataclass(frozen=True)
class Pin:
    empty: Object
    seat: Object

    @property
    def path(self) -> list[Joint]:
        """The loop's joints."""
        return [joint for side in linkages.sides(self.empty, self.seat) for joint in side]

    @property
    def followers(self) -> list[Joint]:
        """The joints that were made to follow, so that it stays closed."""
        involved = dict.fromkeys(each for joint in self.path for each in trains.leaders(joint))
        return [joint for joint in involved if named_by(joint) == self and couplings.is_coupled(joint)]

    def axes(self) -> tuple[Line, Line]:
        """That on the part, and that on its mount."""
        own, seat = (arrays.to_array(each.matrix_world) for each in (self.empty, self.seat))
        return Line(own[:3, 3], own[:3, 2]), Line(seat[:3, 3], seat[:3, 2])

    def opening(self) -> float:
        """How far it is open: its offset, or what its tilt comes to across the loop. 0 if that is only rounding."""
        own, seat = self.axes()
        points = np.array([own.origin, *(arrays.to_array(joint.empty.matrix_world)[:3, 3] for joint in self.path)])
        size = float(np.linalg.norm(np.ptp(points, axis=0)))
        far = max(
            math.dist(own.origin, seat.origin), size * float(np.linalg.norm(cross(own.direction, seat.direction)))
        )
        return far if far > _OPEN * size + tolerances.COMPOSED * np.abs(points).max() else 0.0


def named_by(joint: Joint) -> Pin | None:
    """The pin that a joint points at, unless that has been deleted."""
    empty, seat = (joint.empty.get(name) for name in ENDS)
    are_there = all(isinstance(each, Object) and each.parent and each.users_collection for each in (empty, seat))
    return Pin(empty, seat) if are_there else None


def pin_of(joint: Joint) -> Pin | None:
    """The pin that a joint follows for. A copy that was made without the pin still points at it, but has none."""
    pin = named_by(joint)
    return pin if pin and joint in pin.followers else None


def pins_of(joints: list[Joint]) -> list[Pin]:
    """Those that any of these joints follow for."""
    return [pin for pin in dict.fromkeys(map(pin_of, joints)) if pin]


def is_for_a_loop(joint: Joint) -> bool:
    """Whether a joint was made to follow by Close Loop, whatever has become of the pin."""
    return joint.empty.get(ENDS[0]) is not None and couplings.is_coupled(joint)


def by_loop(joints: list[Joint], which: Callable[[Joint], Pin | None]) -> list[list[Joint]]:
    """Those of the joints that follow for a loop, in one group for each pin that `which` gives."""
    groups: dict[object, list[Joint]] = {}
    for joint in filter(is_for_a_loop, joints):
        groups.setdefault(which(joint), []).append(joint)
    return list(groups.values())


def accessories(copied: Collection[Object]) -> list[Object]:
    """What a copy of these objects needs to be driven as they are: controls, and the pins between two of them."""
    among = [joint for obj in copied if (joint := joints.as_joint(obj))]
    relays = [couplings.coupling_of(joint) for joint in among if joint.empty.get(couplings.RELAY_MARK)]
    found = [empty for coupling in relays if coupling for empty in coupling.leader.empties]
    for pin in pins_of(among):
        if pin.empty.parent in copied and pin.seat.parent in copied:
            found += [pin.empty, pin.seat]
    return [obj for obj in found if obj not in copied]
