"""Let a joint lead one that it hangs from, as the slide of a ram leads its cylinder's hinge.

To Blender that is a dependency cycle. So the leader's Empty is lifted out onto the mount, with its keys, and becomes a
control. A copy takes its place and its parts, and repeats its value: the relay.
"""

from collections.abc import Collection

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.placement.transmissions import Interval, Ratio
from ...data import arrays, couplings, joints, trains
from ...data.hierarchy import Hierarchy
from ...data.joints import Joint
from ...data.trains import Trains
from ..journal import Journal
from . import driver_writes

_HOOK = ("parent", "parent_type", "parent_bone", "parent_vertices")


def control_of(joint: Joint) -> Joint:
    """The control that a relay repeats; any other joint is its own."""
    coupling = couplings.coupling_of(joint) if joint.empty.get(couplings.RELAY_MARK) else None
    return coupling.leader if coupling else joint


def _relay_of(control: Joint) -> couplings.Coupling | None:
    return next((each for each in Trains().led_by(control) if each.follower.empty.get(couplings.RELAY_MARK)), None)


def as_shown(joint: Joint, values: Interval) -> tuple[Joint, Interval]:
    """Some values of a joint; or for a control, its relay and the same as the relay counts them."""
    relay = _relay_of(joint)
    return (relay.follower, relay.transmission.image(values)) if relay else (joint, values)


def _depends_on(obj: Object | None, followers: Collection[Joint]) -> bool:
    """Whether any of these joints must be evaluated before an object's place is known."""
    return obj is not None and any(
        each in followers or (each != joint and _depends_on(each.mount, followers))
        for joint in joints.chain_of(obj)
        for each in trains.leaders(joint)
    )


def lift_above(leader: Joint, followers: Collection[Joint], journal: Journal) -> None:
    """Make controls of a leader, and of those that lead it, if they hang from its followers to be."""
    for joint in trains.leaders(leader):
        if _depends_on(joint.mount, followers):
            _lift(joint, followers, journal)


def _lift(control: Joint, followers: Collection[Joint], journal: Journal) -> None:
    driver_writes.check_editable(control)
    empty, name = control.empty, control.empty.name
    highest = top = control.empties[0]
    while highest.parent and (highest.parent.get(joints.RAIL_MARK) or _depends_on(highest.parent, followers)):
        highest = highest.parent
    hook = _space_of(highest) @ matrices.inverted_placements(arrays.to_array(highest.matrix_parent_inverse))
    inverse = matrices.inverted_placements(hook if highest.parent else np.eye(4)) @ _space_of(top)

    control.forget_last_seen()
    journal.undo_with(control.forget_last_seen)
    journal.set(empty, "name", f"{name} Control")
    relay = Joint(_copy_of(empty, name, journal), control.kind)
    relay.empty.animation_data_clear()
    relay.empty[couplings.RELAY_MARK] = 1
    _hand_over(control, relay, journal)
    couplings.store(relay, control, Ratio(1))
    if control.rail:
        top = _copy_of(control.rail, f"{name} Control Rail", journal)
        _hang(empty, {"parent": top}, empty.matrix_parent_inverse.copy(), journal)
    _hang(top, {name: getattr(highest, name) for name in _HOOK}, arrays.to_matrix(inverse), journal)
    journal.note("As it hangs from what it drives, the leader's keys now belong on {}", empty.name)


def lower(control: Joint, journal: Journal) -> None:
    """Put a control back in its relay's place, if it need be one no more."""
    coupling = _relay_of(control)
    if coupling is None or coupling.stored != Ratio(1):
        return
    relay, empty = coupling.follower, control.empty
    if _depends_on(relay.mount, [each.follower for each in Trains().downstream(control)]):
        return
    spare, name = [relay.empty, *control.empties], relay.empty.name
    spare.remove(empty)
    control.forget_last_seen()
    journal.undo_with(control.forget_last_seen)
    driver_writes.erase(relay, journal)
    _hang(empty, {name: getattr(relay.empty, name) for name in _HOOK}, relay.empty.matrix_parent_inverse, journal)
    for channel in ("location", "rotation_euler", "scale"):
        journal.set(empty, channel, getattr(relay.empty, channel))
    _hand_over(relay, control, journal)
    journal.finish_with(lambda: bpy.data.batch_remove(spare))
    journal.finish_with(lambda: setattr(empty, "name", name))


def _space_of(obj: Object) -> np.ndarray:
    """What its parent and its parent inverse make of an object's channels."""
    return arrays.to_array(obj.matrix_world) @ matrices.inverted_placements(arrays.to_array(obj.matrix_basis))


def _copy_of(obj: Object, name: str, journal: Journal) -> Object:
    copy = obj.copy()
    journal.undo_with(lambda: bpy.data.objects.remove(copy))
    copy.name = name
    Hierarchy().link_beside(copy, obj)
    copy.select_set(False)
    return copy


def _hand_over(old: Joint, new: Joint, journal: Journal) -> None:
    """The parts and the limits go from one Empty to another in the same place."""
    for part in old.empty.children:
        _hang(part, {"parent": new.empty}, part.matrix_parent_inverse.copy(), journal)
    for name in joints.LIMITS:
        if old.empty.get(name) is not None and new.empty.get(name) is None:
            driver_writes.set_custom(new.empty, name, old.empty[name], journal)
            new.empty.id_properties_ui(name).update_from(old.empty.id_properties_ui(name))
        driver_writes.set_custom(old.empty, name, None, journal)


def _hang(obj: Object, hook: dict[str, object], inverse: object, journal: Journal) -> None:
    journal.set(obj, "matrix_parent_inverse", obj.matrix_parent_inverse)  # Setting the parent resets it.
    for name, value in hook.items():
        journal.set(obj, name, value)
    obj.matrix_parent_inverse = inverse  # type: ignore[assignment]
