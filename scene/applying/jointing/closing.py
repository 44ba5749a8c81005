"""Close a loop of joints with a pin, so that one of them drives the others."""

import math
from collections.abc import Sequence
from contextlib import suppress

import bpy
import numpy as np
from bpy.types import Object

from ....core.errors import AnyAxisError
from ....core.placement.constraints import Mate
from ....core.placement.datums import Line
from ....core.placement.loops import CLOSED, DeadPointError, Loop, Traced
from ....core.placement.reach import reach
from ....core.placement.transmissions import Interval, overlap
from ....core.reference import Reference
from ...data import arrays, compat, couplings, linkages, pins, trains, units
from ...data.hierarchy import staged
from ...data.joints import Joint
from ...data.linkages import Linkage
from ...data.pins import Pin
from ...data.players import keyed_paths, players
from ...data.trains import Trains
from ..journal import Journal
from . import controls, coupling, driver_writes, pinning, posing
from .reaching import in_words


def would_close(part: Object, mount: Object | None) -> bool:
    """Whether a hinge between two parts would make a loop with the joints that they have."""
    own, others = linkages.sides(part, mount)
    return bool(mount and own and len(own) + len(others) > 1)


def close_loop(part: Object, mount: Object, axis: Reference, leader: Joint | None, journal: Journal) -> Joint:
    """Pin a part to a mount by a hinge on an axis, and give the leader. Without one, the likeliest is taken."""
    own, others = linkages.sides(part, mount)
    if not own and not others:
        raise AnyAxisError(
            f'There is no joint between "{part.name}" and "{mount.name}", so they make no loop. Use Make Joint'
        )
    with staged([part, mount, *(joint.empty for joint in (*own, *others))]):
        arrays.update()
        return _solve(pinning.new_pin(part, mount, axis, journal), leader and controls.control_of(leader), journal)


def solve_again(joint: Joint, journal: Journal) -> None:
    """Close the loops of a joint's train anew, with their links as they are now."""
    found = pins.pins_of(Trains().members(joint))
    if not found:
        raise AnyAxisError(f'"{joint.empty.name}" is in no loop that still has its pin. Use Close Loop')
    # A loop may go through the followers of another, which must be solved before it.
    found.sort(key=lambda pin: pin.empty.session_uid)
    leaders: dict[Pin, Joint | None] = {}
    for pin in found:
        pinning.mend(pin, Trains(), journal)
        old = couplings.coupling_of(pin.followers[0])
        leaders[pin] = old.leader if old else None
        coupling.drop_binding_limits(pin.followers[0], journal)
    for follower in [each for pin in found for each in pin.followers]:
        driver_writes.erase(follower, journal)
    for pin, leader in leaders.items():
        with staged([pin.empty, pin.seat]):
            _shut(pin, leader, journal)
            _solve(pin, leader, journal)


def _shut(pin: Pin, leader: Joint | None, journal: Journal) -> None:
    """Pose the followers so that the pin is on its seat's axis, and move the seat along that to the pin."""
    arrays.update()
    own, seat = pin.axes()
    inputs = _inputs(pin, leader)
    for free in ([joint for joint in inputs if joint != leader], inputs):
        linkage = Linkage.between(pin.empty, pin.seat, free, own.origin[None], Trains().limits)
        reached = reach(linkage.chain, [Mate(own, seat)])
        if not reached.shortfalls[0]:
            break
    else:
        off = in_words(reached.shortfalls[0])
        raise AnyAxisError(
            f'No pose closes the loop any more: "{pin.empty.name}" stays off by {off}. Move the link back'
        )
    posing.set_values(linkage.by_joint(reached.values), journal)
    arrays.update()
    own = pin.axes()[0]
    pinning.seat(pin.seat, pin.seat.parent, Reference.of(own.origin, own.direction), journal)


def _inputs(pin: Pin, leader: Joint | None) -> list[Joint]:
    """The joints that would move the loop's links freely without the pin. A leader counts even if it follows."""
    roots = [trains.root_of(joint) for joint in pin.path if leader not in trains.leaders(joint)]
    if leader is None or len(roots) == len(pin.path):
        return list(dict.fromkeys(roots))
    root = trains.root_of(leader)
    return list(dict.fromkeys([root if root in roots else leader, *roots]))


def _solve(pin: Pin, leader: Joint | None, journal: Journal) -> Joint:
    inputs, line = _inputs(pin, leader), pin.axes()[0]
    if leader and leader not in inputs and (leader := trains.root_of(leader)) not in inputs:
        raise AnyAxisError(f'"{leader.empty.name}" moves no link of this loop. Choose a part of the loop as its leader')
    linkage = Linkage.between(pin.empty, pin.seat, inputs, line.origin[None], Trains().domain)
    leader, traced = _traced(linkage, line, [leader] if leader else _likely_leaders(pin, inputs))
    followers = {joint: curve for joint, curve in zip(inputs, traced.curves) if joint != leader}
    if not followers:
        raise AnyAxisError("The joints keep this pin closed as they are, so there is no loop to close")
    coupling.drive(dict(followers), leader, journal)
    for joint in followers:
        for name, end in zip(pins.ENDS, (pin.empty, pin.seat)):
            driver_writes.set_custom(joint.empty, name, end, journal)
        journal.note(f'Closed the loop: "{leader.empty.name}" drives {{}}', joint.empty.name)
    if traced.opening > CLOSED + 4 * linkage.chain.rounding:
        far = units.length(bpy.context.scene, traced.opening * linkage.chain.size)
        journal.warn(f"The loop's axes are not quite in line, so its pin opens by up to {far} as it moves")
    if not traced.curves[0].is_periodic:
        _limit(leader, traced.curves[0].domain, journal)
    return leader


def _likely_leaders(pin: Pin, inputs: Sequence[Joint]) -> list[Joint]:
    """Those that are animated; or else those that the loop stands on."""
    animated = [joint for joint in inputs if joint.path in keyed_paths(joint.empty) or couplings.driver_of(joint)]
    return animated or [trains.root_of(side[0]) for side in linkages.sides(pin.empty, pin.seat) if side]


def _traced(linkage: Linkage, line: Line, candidates: Sequence[Joint]) -> tuple[Joint, Traced]:
    """The candidate that takes the loop round, or else farthest; and the curves that it leads."""
    loop, found = Loop(linkage.chain, line), []
    rigid = AnyAxisError(
        "With this pin the loop has no freedom, so nothing could move. "
        "It needs another joint, or its hinges' axes are not parallel"
    )
    if loop.mobility > 1:
        raise AnyAxisError(
            f"With this pin the loop has {'two' if loop.mobility == 2 else loop.mobility} freedoms, "
            "and a leader drives only one. Remove or couple a joint; or if the links lie in one line, pose them first"
        )
    if not loop.mobility:
        raise rigid
    for joint in candidates:
        with suppress(DeadPointError):
            if (traced := loop.traced(linkage.inputs.index(joint))) is None:
                raise rigid
            if traced.curves[0].is_periodic:
                return joint, traced
            found.append((joint, traced))
    if not found:
        raise AnyAxisError(
            f'In this pose "{candidates[0].empty.name}" stands still while the loop moves, so it cannot lead. '
            "Choose another leader, or build the loop in another pose"
        )
    return max(
        found, key=lambda each: sum(np.ptp(curve.ys) / unit for curve, unit in zip(each[1].curves, linkage.chain.units))
    )


def _limit(leader: Joint, binds: Interval, journal: Journal) -> None:
    """Keep a leader from where its loop binds."""
    holder, ends = controls.as_shown(leader, binds)
    posing.set_limits(holder, *overlap(ends, holder.limits), journal)
    low, high = (posing.in_words(holder, end) for end in ends)
    journal.note(f"It binds at {low} and at {high}, which are now the leader's limits")
    root = trains.root_of(leader)
    least, most = Trains().limits(root)
    curves = [each for player in players(root.empty) for each in compat.fcurves(player)]
    values = [
        key.co.y * root.unit
        for curve in curves
        if (curve.data_path, curve.array_index) == (root.path, 2)
        for key in curve.keyframe_points
    ]
    if min(values, default=math.inf) < least or max(values, default=-math.inf) > most:
        journal.warn(
            f'The keys of "{root.empty.name}" go beyond where the loop binds. Its pin will open on those frames'
        )
