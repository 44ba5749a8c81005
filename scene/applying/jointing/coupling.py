"""Make one joint follow another, and end that. Neither moves anything."""

import math
from collections.abc import Callable, Sequence

import bpy
from bpy.types import Object

from ....core import tolerances
from ....core.errors import AnyAxisError
from ....core.placement.transmissions import Ratio, Transmission
from ...data import arrays, couplings, joints, pins, trains
from ...data.hierarchy import staged, unwatched
from ...data.joints import Joint
from ...data.players import keyed_paths
from ...data.trains import Trains
from ..journal import Journal, Miss
from . import controls, driver_writes, posing


def leading_joint(part: Object, follower: Joint | None = None) -> Joint:
    """That of a part, or of the link that it is fastened to. A screw has two, and leads itself by the other."""
    chain = joints.chain_of(part)
    if not chain:
        raise AnyAxisError(f'"{part.name}" has no joint, so it cannot lead. Use Make Joint on it first')
    return (chain[-1] == follower and joints.as_joint(follower.mount)) or chain[-1]


def couple(follower: Joint, leader: Joint, ratio: float, journal: Journal) -> None:
    """From the pose now, have the follower change by `ratio` times the leader's change."""
    follower, leader = controls.control_of(follower), controls.control_of(leader)
    name = follower.empty.name
    if abs(ratio) < tolerances.DOUBLE:
        raise AnyAxisError(f'With a ratio of 0, "{name}" would never move. Give another, such as -12/36')
    if follower in trains.leaders(leader):
        raise AnyAxisError(
            f'"{name}" cannot follow itself. Choose another part as its leader'
            if follower == leader
            else f'"{leader.empty.name}" follows "{name}" already, so this would make a circle. Uncouple that'
        )
    old = couplings.coupling_of(follower)
    if old and pins.is_for_a_loop(follower):
        root = trains.root_of(follower).empty.name
        raise AnyAxisError(f'"{name}" is driven by its loop. Couple "{root}", which leads that, or open the loop first')
    with staged([follower.empty, leader.empty]):
        arrays.update()
        if couplings.is_coupled(follower):
            driver_writes.erase(follower, journal)
        if old and old.leader != leader:
            journal.note(f'"{name}" no longer follows "{old.leader.empty.name}"')
        drive({follower: Ratio(ratio, follower.value - ratio * leader.value)}, leader, journal)
    journal.note(f'"{name}" follows "{leader.empty.name}"')


def drive(followers: dict[Joint, Transmission], leader: Joint, journal: Journal) -> None:
    """Have some joints follow a leader, each by a function of its value that holds in the pose now."""
    for joint in followers:
        driver_writes.check_editable(joint)
        if couplings.driver_of(joint):
            raise AnyAxisError(f'"{joint.empty.name}" has a driver of its own. Delete that, or make it the leader')
    keyed = [joint.empty.name for joint in followers if joint.path in keyed_paths(joint.empty)]
    way_out = "Clear them, make it the leader"
    journal.object_to(
        [Miss(name, "its own keys would no longer play", way_out, fault="cannot follow") for name in keyed]
    )
    for joint in (leader, *followers):
        joint.check_usable()
    controls.lift_above(leader, list(followers), journal)
    for joint, transmission in followers.items():
        driver_writes.store(joint, leader, transmission.scaled(1 / leader.unit, 1 / joint.unit), journal)
    arrays.update()


def uncouple(joint: Joint, journal: Journal) -> None:
    """End what drives a joint: its coupling, or its whole loop. For one that only leads loops, end those."""
    joint = controls.control_of(joint)
    loops = loops_at(joint)
    if couplings.is_coupled(joint) and not pins.is_for_a_loop(joint):
        _free([joint], journal)
    elif not loops:
        raise AnyAxisError(f'"{joint.empty.name}" follows no other joint, and leads no loop')
    else:
        for followers in loops:
            open_loop(followers, journal)


def loops_at(joint: Joint, which: Callable[[Joint], pins.Pin | None] = pins.pin_of) -> list[list[Joint]]:
    """The followers of the loop that drives a joint; or else those of each loop that it leads."""
    coupling = couplings.coupling_of(joint) if pins.is_for_a_loop(joint) else None
    led = [each.follower for each in Trains().led_by(coupling.leader if coupling else joint)]
    loops = pins.by_loop(led, which)
    if pins.is_for_a_loop(joint):
        return [each for each in loops if joint in each] or [[joint]]
    return loops


def open_loop(followers: Sequence[Joint], journal: Journal) -> None:
    """Take away a loop's drivers, its pin, and the limits that it gave its leader."""
    pin = pins.named_by(followers[0])
    drop_binding_limits(followers[0], journal)
    _free(followers, journal)
    if pin:
        ends = [pin.empty, pin.seat]
        journal.finish_with(lambda: bpy.data.batch_remove([each for each in unwatched(ends) if not each.children]))
    journal.note("Opened the loop")


def drop_binding_limits(follower: Joint, journal: Journal) -> None:
    """Those of its leader that lie where a follower's curve ends."""
    if coupling := couplings.coupling_of(follower):
        holder, ends = controls.as_shown(coupling.leader, coupling.transmission.domain)
        kept = [
            free if trains.is_at(limit, end) else limit
            for limit, end, free in zip(holder.limits, ends, (-math.inf, math.inf))
        ]
        if tuple(kept) != holder.limits:
            posing.set_limits(holder, kept[0], kept[1], journal)


def _free(followers: Sequence[Joint], journal: Journal) -> None:
    leaders = {coupling.leader for joint in followers if (coupling := couplings.coupling_of(joint))}
    for joint in followers:
        driver_writes.erase(joint, journal)
        journal.note("{} can be posed freely again", joint.empty.name)
    for leader in leaders:
        controls.lower(leader, journal)


def release(joint: Joint, journal: Journal) -> None:
    """Before a joint is taken out: open its loops, and set its followers free."""
    if (control := controls.control_of(joint)) != joint:
        driver_writes.erase(joint, journal)
        release(control, journal)
        journal.note("{} went with it, and so did any animation on it", control.empty.name)
        journal.finish_with(lambda: bpy.data.batch_remove(control.empties))
    for followers in loops_at(joint, pins.named_by):  # Its parts have left it, so it lies between no pin's ends.
        open_loop(followers, journal)
    _free([coupling.follower for coupling in Trains().led_by(joint)], journal)
