"""What posing a joint has to tell of the rest of its train."""

from collections.abc import Collection, Iterable

import bpy
from bpy.types import Object

from ....core.errors import AnyAxisError
from ...data import arrays, couplings, joints, pins, trains, units
from ...data.hierarchy import Hierarchy, is_read_only
from ...data.joints import Joint
from ...data.trains import Trains
from ..journal import Journal, listed
from . import pinning


def is_free(root: Joint) -> bool:
    """Whether its channel may be written: it is not locked, driven or linked."""
    driver, empty = couplings.driver_of(root), root.empty
    is_locked = getattr(empty, "lock_rotation" if root.turns else "lock_location")[2]
    return not (is_locked or is_read_only(empty) or (driver and not driver.mute))


def check_led(root: Joint) -> None:
    """Refuse a root whose driver is a coupling that has lost its leader."""
    if couplings.is_coupled(root) and not couplings.driver_of(root).mute:
        raise AnyAxisError(
            f'"{root.empty.name}" follows a joint that has been deleted, or its driver has been changed. '
            "Remove the coupling in the Joint panel"
        )


def why_stopped(joint: Joint, root_value: float, all_trains: Trains) -> str:
    """What keeps a joint from going on when its root is at a value, to end a sentence; empty for its own limit."""
    root = trains.root_of(joint)
    values = {root: root_value} | all_trains.followed({root: root_value})
    stopped = [each for each, value in values.items() if any(trains.is_at(value, limit) for limit in each.limits)]
    if joint in stopped or len(values) == 1:
        return ""
    return f': "{stopped[0].empty.name}" can go no farther' if stopped else ": its loop takes it no farther"


def moves_alone(joint: Joint, all_trains: Trains) -> bool:
    """Whether posing a joint leaves its axis where it is: no other joint of its train carries it."""
    return not set(all_trains.members(joint)).intersection(joints.chain_of(joint.empty)) - {joint}


def warn_of_open_pins(moved: Collection[Joint], all_trains: Trains, journal: Journal) -> None:
    """Name the loops through these joints that are not closed."""
    for pin in pins.pins_of(all_trains.followers):
        if set(pin.path).intersection(moved):
            arrays.update()
            pinning.mend(pin, all_trains, journal)
            if opening := pin.opening():
                journal.warn(
                    f'The loop is open by {units.length(bpy.context.scene, opening)} at "{pin.empty.name}", '
                    "as a link or a joint has changed since it was closed. Use Solve Again in the Joint panel"
                )


def uncounted(posed: Iterable[Joint | None]) -> str:
    """What contact has to say of the rest of these joints' trains, which it takes for standing still; or nothing."""
    all_trains = Trains()
    others = [each for joint in set(posed) if joint for each in all_trains.members(joint) if each != joint]
    names = [each.empty.name for each in others if each.empty.children]
    return f"Contact is sought as if {listed(names)} stood still, so what they meet is not counted" if names else ""


def uncounted_for(selection: list[Object]) -> str:
    """The same for a selection that is to move on its joints. Where it is moved with them, nothing is posed."""
    parts = [obj for obj in selection if joints.as_joint(obj.parent)]
    tops = Hierarchy().topmost(selection) if parts else []
    return uncounted(joints.joint_of(obj) for obj in parts if obj in tops)


def warn_of_uncounted(joint: Joint, journal: Journal) -> None:
    if words := uncounted([joint]):
        journal.warn(words)
