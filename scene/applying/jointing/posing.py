"""Set a joint's value and its limits."""

import math
from dataclasses import replace
from functools import reduce

import bpy
import numpy as np

from ....core import tolerances
from ....core.description import decimal
from ....core.errors import AnyAxisError
from ....core.placement.transmissions import clamped
from ....core.values import Matrix4
from ...data import arrays, joints, links, units
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy, is_read_only
from ...data.joints import Joint
from ...data.players import keyed_paths
from ...data.trains import Trains, root_of
from .. import channel_writes, keying
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal
from . import driving

_COLUMNS = {"HINGE": 6, "SLIDE": 2}
"""Of the free channel, in `Channels.values`."""


def in_words(joint: Joint, value: float) -> str:
    return f"{decimal(math.degrees(value), 2)}°" if joint.turns else units.length(bpy.context.scene, value)


def check_editable(joint: Joint) -> None:
    if is_read_only(joint.empty):
        raise AnyAxisError(f'"{joint.empty.name}" is linked from another file. Make it local, or override it')
    joint.check_usable()


def is_driven(joint: Joint) -> bool:
    return any((curve.data_path, curve.array_index) == (joint.path, 2) for curve in links.drivers(joint.empty))


def can_take(joint: Joint, value: float) -> bool:
    """Whether `set_value` would take the joint to just this value."""
    try:
        check_editable(joint)
        joint.motion_to(value)
    except AnyAxisError:
        return False
    all_trains, slack = Trains(), tolerances.SHEAR * max(abs(value), abs(joint.value))
    is_within = abs(clamped(value, all_trains.limits(joint)) - value) <= slack
    return is_within and driving.is_free(root_of(joint)) and driving.moves_alone(joint, all_trains)


def set_value(joint: Joint, wanted: float, journal: Journal) -> None:
    """Go to an absolute value, or to the limit before it. A follower goes there by its leader."""
    arrays.update()
    all_trains = Trains()
    value, root_value = clamped(wanted, all_trains.limits(joint)), all_trains.root_value(joint, wanted)
    if abs(value - wanted) > tolerances.SHEAR * max(abs(wanted), abs(joint.value)):
        stop = f"the limit of {in_words(joint, value)}, short of {in_words(joint, wanted)}"
        journal.warn(f"Stopped at {stop}{driving.why_stopped(joint, root_value, all_trains)}")
    set_values({root_of(joint): root_value}, journal)


def set_values(values: dict[Joint, float], journal: Journal) -> None:
    """Give joints these values in one write, whatever their limits. Their followers go along."""
    for joint in values:
        check_editable(joint)
        driving.check_led(joint)
    all_trains = Trains()
    motion_of = motions_to(values | all_trains.followed(values))
    batch, motions = Batch([joint.empty for joint in motion_of]), np.array(list(motion_of.values()))
    rows = np.array([batch.row_of[joint.empty] for joint in values])
    old = batch.channels(rows.tolist())[rows]
    is_free = np.array([np.arange(10) == _COLUMNS[joint.kind] for joint in values])
    channels = np.array([[value / joint.unit] for joint, value in values.items()])
    new = replace(old, values=np.where(is_free, channels, old.values))
    channel_writes.check_held(batch, rows, old, new)
    only_free = replace(old, held=~is_free)  # So that Auto Keying keys no other.
    keyed = [] if keying.is_on() else [joint for joint in values if joint.path in keyed_paths(joint.empty)]

    def write() -> Written:
        channel_writes.put(batch, rows, only_free, new, journal, keys=keying.is_on())
        if keyed:  # That is how each key is made, so it is no warning.
            journal.note("This pose lasts until the frame changes, unless you key it")
        return Written(motions, keyed=batch.items)

    checker.keep(Promise(batch, motions, Hierarchy()), write, journal)
    driving.warn_of_open_pins(motion_of, all_trains, journal)


def motions_to(values: dict[Joint, float]) -> dict[Joint, Matrix4]:
    """The world motion of each joint's parts if all these joints took their values."""
    own = {joint: joint.motion_to(value).matrix for joint, value in values.items()}
    return {
        joint: reduce(np.matmul, [own[above] for above in joints.chain_of(joint.empty) if above in own])
        for joint in values
    }


def set_limits(joint: Joint, low: float, high: float, journal: Journal) -> None:
    """An infinite limit is none. A joint that is beyond one comes back to it."""
    check_editable(joint)
    if low > high:
        raise AnyAxisError(f"The minimum, {in_words(joint, low)}, is above the maximum, {in_words(joint, high)}")
    stored = [joint.empty.get(name) for name in joints.LIMITS]
    wanted = [each / joint.unit if math.isfinite(each) else None for each in (low, high)]
    if joint.empty.override_library and wanted != stored:  # Blender would drop them when the file is opened again.
        raise AnyAxisError(
            f'"{joint.empty.name}" is a library override, which cannot keep limits of its own. '
            "Change them in its own file, or make it local"
        )
    journal.undo_with(lambda: _store_limits(joint, stored))
    _store_limits(joint, wanted)
    if not math.isclose(value := joint.within_limits(joint.value), joint.value, rel_tol=tolerances.STORED):
        journal.warn(f"It was beyond the limit, and is now at {in_words(joint, value)}")
        set_value(joint, value, journal)


def _store_limits(joint: Joint, values: list[float | None]) -> None:
    for name, value in zip(joints.LIMITS, values):
        if value is not None:
            joint.empty[name] = value
            look = {"subtype": "ANGLE", "step": 100} if joint.turns else {"subtype": "DISTANCE"}
            joint.empty.id_properties_ui(name).update(**look)
        elif joint.empty.get(name) is not None:
            del joint.empty[name]
