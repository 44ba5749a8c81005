"""Who follows whom. A train is a joint that follows none, its root, with all that it leads."""

import math
from collections import defaultdict
from functools import cached_property, reduce

from ...core import tolerances
from ...core.placement.transmissions import UNBOUNDED, Interval, clamped, overlap
from . import couplings, joints
from .couplings import Coupling
from .joints import Joint


def upstream(joint: Joint) -> list[Coupling]:
    """The couplings from a joint's root down to it."""
    found: dict[Joint, Coupling] = {}
    while joint not in found and (coupling := couplings.coupling_of(joint)):
        found[joint], joint = coupling, coupling.leader
    return [] if joint in found else list(reversed(found.values()))  # A circle, made by hand, has no root.


def leaders(joint: Joint) -> list[Joint]:
    """A joint's root, and each from there down to the joint itself."""
    return [*(coupling.leader for coupling in upstream(joint)), joint]


def root_of(joint: Joint) -> Joint:
    return leaders(joint)[0]


class Trains:
    """The file's couplings, read once."""

    @cached_property
    def _led_by(self) -> dict[Joint, list[Coupling]]:
        found = defaultdict(list)
        for joint in joints.all_joints():
            if joint.empty.users and (coupling := couplings.coupling_of(joint)):
                found[coupling.leader].append(coupling)
        return found

    @property
    def followers(self) -> list[Joint]:
        """All in the file."""
        return [coupling.follower for led in self._led_by.values() for coupling in led]

    def led_by(self, leader: Joint) -> list[Coupling]:
        """The couplings that read a joint."""
        return self._led_by.get(leader, [])

    def downstream(self, leader: Joint) -> list[Coupling]:
        """The couplings that a joint sets going, each after its leader's."""
        found = list(self.led_by(leader))
        for coupling in found:
            if coupling.follower != leader:
                found += self.led_by(coupling.follower)
        return [coupling for coupling in found if coupling.follower != leader]

    def members(self, joint: Joint) -> list[Joint]:
        """The whole train of a joint, from its root on."""
        root = root_of(joint)
        return [root, *(coupling.follower for coupling in self.downstream(root))]

    def followed(self, values: dict[Joint, float]) -> dict[Joint, float]:
        """The values that the followers of some roots take."""
        found = dict(values)
        for coupling in (each for root in values for each in self.downstream(root)):
            found[coupling.follower] = coupling.played(found[coupling.leader])
        return {joint: value for joint, value in found.items() if joint not in values}

    def domain(self, leader: Joint) -> Interval:
        """How far a joint can go before a loop that it leads binds."""
        return reduce(overlap, (coupling.transmission.domain for coupling in self.led_by(leader)), UNBOUNDED)

    def limits(self, joint: Joint) -> Interval:
        """How far a joint can go before any of its train meets a limit, or a loop binds."""
        return self._ranges(joint)[-1]

    def _ranges(self, joint: Joint) -> list[Interval]:
        """The limits of each of the joint's `leaders`."""
        root = root_of(joint)
        allowed = {each: each.limits for each in self.members(root)}
        for coupling in reversed(self.downstream(root)):
            lets = coupling.transmission.preimage(allowed[coupling.follower], coupling.leader.value)
            allowed[coupling.leader] = overlap(allowed[coupling.leader], lets)
        found = [allowed[root]]
        for coupling in upstream(joint):
            found.append(coupling.transmission.image(found[-1]))
        return found

    def root_value(self, joint: Joint, value: float) -> float:
        """The value of its root that takes a joint to a value by the shortest way, or as near as the limits let it."""
        ranges = self._ranges(joint)
        value = clamped(value, ranges[-1])
        for coupling, within in reversed(list(zip(upstream(joint), ranges))):
            value = coupling.transmission.inverse(value, coupling.leader.value, within)
        return value


def is_at(value: float, limit: float) -> bool:
    """Whether two values of a joint are the same but for what a train rounds."""
    return math.isclose(value, limit, rel_tol=tolerances.EVALUATED, abs_tol=tolerances.STORED)
