"""Read and write the location, rotation and scale of objects or pose bones, in batches."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...core.channels import AXIS_ANGLE, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from . import arrays, compat, links
from .arrays import Array

_EULER = slice(4, 7)
_ROTATIONS = {QUATERNION: ("rotation_quaternion", ROTATION), AXIS_ANGLE: ("rotation_axis_angle", ROTATION)}


def properties(mode: int) -> list[tuple[str, slice]]:
    """The three properties that are in use under a rotation mode, and their columns in `Channels.values`."""
    return [("location", LOCATION), _ROTATIONS.get(mode, ("rotation_euler", _EULER)), ("scale", SCALE)]


def _in_use(modes: Array) -> list[tuple[str, slice, Array]]:
    """Each property, its columns in `Channels.values`, and the rows that use it."""
    users: dict[str, tuple[slice, Array]] = {}
    for mode in set(modes.tolist()):
        for name, columns in properties(mode):
            users[name] = (columns, (modes == mode) | (users[name][1] if name in users else False))
    return [(name, columns, rows) for name, (columns, rows) in users.items()]


class Batch:
    """Some items of a Blender collection. `locate` gives their indices in it from its length, as that may change."""

    def __init__(self, collection: Any, items: Sequence[Any], locate: Callable[[int], Array]) -> None:
        self.collection, self.items, self._locate = collection, items, locate

    def get(self, name: str, width: int = 1, dtype: type = np.float32, count: int = 0) -> Array:
        """One property of each item."""
        values = arrays.read(self.collection, name, width, dtype, count)
        return values[self._locate(len(values))]

    def matrices(self, name: str) -> Array:
        """One 4x4 property of each item."""
        return np.array(self.get(name, 16).reshape(-1, 4, 4).transpose(0, 2, 1), np.float64, order="C")

    def channels(self, maybe_driven: Sequence[int]) -> Channels:
        """The channels as they are now, with locked and driven ones held."""
        get = partial(self.get, count=len(self.collection))
        modes = get("rotation_mode", dtype=np.int32)
        values, deltas = np.zeros((2, len(modes), 10))
        deltas[:, SCALE], deltas[modes == QUATERNION, 3] = 1, 1
        for name, columns, rows in _in_use(modes):
            width = columns.stop - columns.start
            values[rows, columns] = get(name, width)[rows]
            if hasattr(self.items[0], f"delta_{name}"):
                deltas[rows, columns] = get(f"delta_{name}", width)[rows]
        held = np.zeros(values.shape, bool)
        for name, columns in (("lock_location", LOCATION), ("lock_rotation", _EULER), ("lock_scale", SCALE)):
            held[:, columns] = get(name, 3, bool)
        if (modes <= QUATERNION).any():
            held[:, 3] = get("lock_rotation_w", 1, bool) & get("lock_rotations_4d", 1, bool)
        for row in maybe_driven:
            held[row, driven(self.items[row], modes[row])] = True
        return Channels(modes, values, deltas, held)

    def assign(self, rows: Array, channels: Channels, changed: Array) -> None:
        """Give the items in `rows` each property of `channels` that has a `changed` value."""
        # Never `foreach_set`: it skips library overrides but not their values, which scrambles the others.
        for name, columns, users in _in_use(channels.modes):
            due = users & changed[:, columns].any(axis=1)
            for row, value in zip(rows[due].tolist(), channels.values[due, columns].tolist()):
                setattr(self.items[row], name, value)


def driven(item: Any, mode: int) -> list[int]:
    """The columns of an item's channels that drivers set."""
    starts = {item.path_from_id(name): columns.start for name, columns in properties(mode)}
    return [
        starts[each.data_path] + each.array_index for each in links.drivers(item.id_data) if each.data_path in starts
    ]


def is_keyed(obj: bpy.types.Object) -> bool:
    """Whether an action or NLA strips may set the object's channels on a frame change."""
    paths = (curve.data_path.removeprefix("delta_") for curve in compat.fcurves(obj))
    keyed = any(path.startswith(("location", "rotation_", "scale")) for path in paths)
    return keyed or bool(obj.animation_data and obj.animation_data.nla_tracks)
