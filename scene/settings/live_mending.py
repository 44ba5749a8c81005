"""Put back the axis of live copies that Apply Transform has cleared.

Select All and Ctrl+A is the usual last step before an export. It moves nothing but Empties, which it resets. So each
axis stores how it last stood against the mesh. That is stored rather than remembered, because redo returns to the
state that Blender's operator left.
"""

from dataclasses import dataclass

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ...core import matrices, tolerances
from ...core.values import Array, Matrix4, Points
from ..data import arrays, live_copies
from ..data.handlers import Handler
from ..data.hierarchy import is_read_only
from . import following

_LAST_SEEN = "any_axis_last_seen"
_MATRICES = 3 * 16


@dataclass(frozen=True, eq=False)
class _Sighting:
    """The fields are stored one after the other, by rows."""

    place: Matrix4
    """The Empty's matrix in the mesh's coordinates."""
    basis: Matrix4
    part_basis: Matrix4
    witnesses: Points

    @staticmethod
    def of(empty: Object) -> "_Sighting":
        basis = arrays.to_array(empty.matrix_basis)
        place = arrays.to_array(empty.matrix_parent_inverse) @ basis
        return _Sighting(place, basis, arrays.to_array(empty.parent.matrix_basis), following.witnesses(empty.parent)[0])

    @staticmethod
    def stored_on(empty: Object) -> "_Sighting | None":
        stored = empty.get(_LAST_SEEN)
        if not hasattr(stored, "typecode") or len(stored) != _MATRICES + 3 * following.WITNESSES:
            return None
        numbers = np.array(stored, float)
        place, basis, part_basis = numbers[:_MATRICES].reshape(3, 4, 4)
        return _Sighting(place, basis, part_basis, numbers[_MATRICES:].reshape(-1, 3))

    def store_on(self, empty: Object) -> None:
        empty[_LAST_SEEN] = np.concatenate([each.ravel() for each in vars(self).values()]).tolist()


def _same(first: Array, second: Array, size: float) -> bool:
    return bool(np.abs(first - second).max() <= tolerances.EVALUATED * size)


def _lost_place(empty: Object, seen: _Sighting, now: _Sighting) -> Matrix4 | None:
    """Where the Empty belongs, if it is selected with its part, and is off in just the channels that are clear."""
    is_untouched = np.array_equal(seen.place, now.place) and np.array_equal(seen.part_basis, now.part_basis)
    if is_untouched or not (empty.select_get() and empty.parent.select_get()) or matrices.is_flat(seen.basis):
        return None
    goal = following.change_between(seen.witnesses, now.witnesses) @ seen.place
    has_place = _same(goal[:3, 3], now.place[:3, 3], np.abs([*now.witnesses, goal[:3, 3]]).max())
    has_axes = _same(goal[:3, :3], now.place[:3, :3], np.abs(goal[:3, :3]).max())
    is_unturned = not any(empty.rotation_euler[:])
    growth = matrices.even_scale(now.place) / (matrices.even_scale(goal) + tolerances.TINY)
    is_rescaled = empty.scale[:] == (1, 1, 1) and abs(growth - 1) > tolerances.EVALUATED
    is_applied = (has_place or not any(empty.location[:])) and (has_axes or is_unturned or is_rescaled)
    return goal if is_applied and not (has_place and has_axes) else None


def _watch(empty: Object) -> None:
    seen, now = _Sighting.stored_on(empty), _Sighting.of(empty)
    if seen and (goal := _lost_place(empty, seen, now)) is not None:
        empty.matrix_basis = arrays.to_matrix(seen.basis)
        inverse = matrices.inverted_placements(arrays.to_array(empty.matrix_basis))
        empty.matrix_parent_inverse = arrays.to_matrix(goal @ inverse)
        now = _Sighting.of(empty)
    now.store_on(empty)


def _after_update(_scene: Scene, depsgraph: Depsgraph) -> None:
    """Whatever changes the mesh or its axis has Blender compute the copies anew."""
    if not any(map(live_copies.is_group, bpy.data.node_groups)) or depsgraph.mode != "VIEWPORT":
        return
    changed = [each.id.original for each in depsgraph.updates if each.is_updated_geometry]
    for part in (each for each in changed if isinstance(each, Object) and each.mode == "OBJECT"):
        for modifier in live_copies.modifiers(part):
            empty = live_copies.value(modifier, "Axis")
            if empty and empty.parent == part and not (is_read_only(empty) or empty.animation_data):
                _watch(empty)


HANDLERS = (Handler(_after_update, "depsgraph_update_post"),)
