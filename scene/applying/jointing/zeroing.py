"""Count a joint's value from another pose, with its keys in every clip."""

import numpy as np

from ....core import matrices
from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ...data import arrays, couplings
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy
from ...data.joints import Joint
from ...data.properties import value_at
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal
from ..objects.planning import check_editable
from ..reframing.readers import Readers
from . import driver_writes, keys, posing


def set_zero(joint: Joint, journal: Journal) -> None:
    """Make the pose now the value 0. The limits stay where they are in the world, and so do the parts on each frame."""
    posing.check_editable(joint)
    arrays.update()
    empty, hierarchy = joint.empty, Hierarchy()
    parts = hierarchy.children[empty]
    check_editable(parts)
    if posing.is_driven(joint) and not couplings.coupling_of(joint):
        raise AnyAxisError(f'A driver sets "{empty.name}" from the zero that it has. Clear that driver first')
    value, (low, high) = joint.value, joint.limits
    shift = joint.motion_to(0).matrix
    world = arrays.to_array(empty.matrix_world)
    pose = matrices.inverted_placements(shift @ world) @ world
    remaps = {joint.path: Remap(np.eye(3), value_at(empty, joint.path) * (0, 0, -1))}

    def write() -> Written:
        joint.forget_last_seen()
        journal.undo_with(joint.forget_last_seen)
        for part in parts:
            inverse = pose @ arrays.to_array(part.matrix_parent_inverse)
            journal.set(part, "matrix_parent_inverse", arrays.to_matrix(inverse))
        with driver_writes.zero_shifted(joint, value / joint.unit, journal):
            misses = Readers({empty: pose}).misses({empty: remaps})
            misses += keys.remap(joint, remaps, journal)
        return Written(np.array([shift, *still[1:]]), misses)

    # As for a new origin, the Empty's frame changes and nothing that shows does.
    still = np.tile(np.eye(4), (1 + len(parts), 1, 1))
    promise = Promise(Batch([empty, *parts]), still, hierarchy, is_whole=True, wakes_clips=True, is_unseen=True)
    checker.keep(promise, write, journal)
    posing.set_limits(joint, low - value, high - value, journal)
