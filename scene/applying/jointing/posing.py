"""Set a joint's value, its limits and its zero."""

import math
from dataclasses import replace

import bpy
import numpy as np

from ....core import matrices, tolerances
from ....core.description import decimal
from ....core.errors import AnyAxisError
from ...data import arrays, joints, units
from ...data.batches import Batch, driven
from ...data.hierarchy import Hierarchy, is_read_only
from ...data.joints import Joint
from ...data.players import keyed_paths
from .. import channel_writes
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal

_COLUMNS = {"HINGE": 6, "SLIDE": 2}
"""Of the free channel, in `Channels.values`."""


def in_words(joint: Joint, value: float) -> str:
    return f"{decimal(math.degrees(value), 2)}°" if joint.turns else units.length(bpy.context.scene, value)


def _check_editable(joint: Joint) -> None:
    if is_read_only(joint.empty):
        raise AnyAxisError(f'"{joint.empty.name}" is linked from another file. Make it local, or override it')
    if joint.turns and joint.empty.rotation_mode != "ZYX":
        raise AnyAxisError(f'"{joint.empty.name}" turns about its axis only in the mode ZYX Euler. Set that again')


def set_value(joint: Joint, wanted: float, journal: Journal) -> None:
    """Go to an absolute value, or to the limit before it."""
    _check_editable(joint)
    arrays.update()
    value = joint.within_limits(wanted)
    if not math.isclose(value, wanted, rel_tol=tolerances.STORED):
        journal.warn(f"Stopped at the limit of {in_words(joint, value)}, short of {in_words(joint, wanted)}")
    motions, batch, rows = joint.motion_to(value).matrix[None], Batch([joint.empty]), np.arange(1)
    old = batch.channels([0])
    is_free = np.arange(10) == _COLUMNS[joint.kind]
    new = replace(old, values=np.where(is_free, value / joint.unit, old.values))
    channel_writes.check_held(batch, rows, old, new)
    only_free = replace(old, held=~is_free[None])  # So that Auto Keying keys no other.

    def write() -> Written:
        return Written(motions, keyed=channel_writes.put(batch, rows, only_free, new, journal, keys=True))

    checker.keep(Promise(batch, motions, Hierarchy()), write, journal)


def set_limits(joint: Joint, low: float, high: float, journal: Journal) -> None:
    """An infinite limit is none. A joint that is beyond one comes back to it."""
    _check_editable(joint)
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


def set_zero(joint: Joint, journal: Journal) -> None:
    """Make the pose now the value 0. The limits stay where they are in the world."""
    _check_editable(joint)
    empty, value, (low, high) = joint.empty, joint.value, joint.limits
    mode = Batch([empty]).channels([]).modes[0]
    if joint.path in keyed_paths(empty) or _COLUMNS[joint.kind] in driven(empty, mode):
        raise AnyAxisError(f'"{empty.name}" is animated from the zero that it has. Clear its keys or its driver first')
    before = arrays.to_array(empty.matrix_basis)
    journal.set(empty, joint.path, (*getattr(empty, joint.path)[:2], 0))
    pose = matrices.inverted_placements(arrays.to_array(empty.matrix_basis)) @ before
    for part in empty.children:
        journal.set(part, "matrix_parent_inverse", arrays.to_matrix(pose @ arrays.to_array(part.matrix_parent_inverse)))
    set_limits(joint, low - value, high - value, journal)
