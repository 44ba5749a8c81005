"""Write and erase couplings through the journal."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from bpy.types import Object

from ....core.errors import AnyAxisError
from ....core.placement.transmissions import Transmission
from ...data import couplings, pins
from ...data.joints import Joint
from ...data.trains import Trains
from ..journal import Journal


def check_editable(joint: Joint) -> None:
    if joint.empty.library or joint.empty.override_library:
        raise AnyAxisError(f'"{joint.empty.name}" is linked from another file. Couple it there, or make it local')


def store(follower: Joint, leader: Joint, stored: Transmission, journal: Journal) -> None:
    """For a joint that has no driver."""
    journal.set(follower.empty, follower.path, getattr(follower.empty, follower.path))  # The driver will round it.
    journal.undo_with(partial(couplings.erase, follower))
    couplings.store(follower, leader, stored)


def erase(follower: Joint, journal: Journal) -> None:
    """With the marks that tell what the coupling was for."""
    check_editable(follower)
    for name in (*pins.ENDS, couplings.RELAY_MARK):
        set_custom(follower.empty, name, None, journal)
    if coupling := couplings.coupling_of(follower):
        journal.undo_with(partial(couplings.store, follower, coupling.leader, coupling.stored))
    couplings.erase(follower)


@contextmanager
def zero_shifted(joint: Joint, shift: float, journal: Journal) -> Iterator[None]:
    """Around a write that takes a joint's channel down by `shift`: its couplings are away, and come back true."""
    shifted = [(coupling, coupling.stored.shifted(-shift, 0)) for coupling in Trains().led_by(joint)]
    if own := couplings.coupling_of(joint):
        shifted.append((own, own.stored.shifted(0, -shift)))
    for coupling, _ in shifted:
        check_editable(coupling.follower)
        journal.undo_with(partial(couplings.store, coupling.follower, coupling.leader, coupling.stored))
        couplings.erase(coupling.follower)
    yield
    for coupling, stored in shifted:
        store(coupling.follower, coupling.leader, stored, journal)


def set_custom(obj: Object, name: str, value: Any, journal: Journal) -> None:
    """Set a custom property; None takes it away."""

    def put(value: Any) -> None:
        obj.pop(name, None)
        if value is not None:
            obj[name] = value

    journal.undo_with(partial(put, obj.get(name)))
    put(value)
