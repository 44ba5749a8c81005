"""Read and write the location, rotation and scale of objects or pose bones, in batches."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import PoseBone

from ...core.carrying.channels import AXIS_ANGLE, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from ...core.values import Array, Indices, Mask, Matrices
from . import arrays, links

_FEW = 32
"""So few items are quicker to read one by one than to pick out of a large file."""
_RUN = 128
"""So many items stay in the processor's cache between the assignments of their properties."""
_EULER = slice(4, 7)
_ROTATIONS = {QUATERNION: ("rotation_quaternion", ROTATION), AXIS_ANGLE: ("rotation_axis_angle", ROTATION)}


def properties(mode: int) -> list[tuple[str, slice]]:
    """The three properties that are in use under a rotation mode, and their columns in `Channels.values`."""
    return [("location", LOCATION), _ROTATIONS.get(mode, ("rotation_euler", _EULER)), ("scale", SCALE)]


def _in_use(modes: Array) -> list[tuple[str, slice, Array]]:
    """Each property, its columns in `Channels.values`, and the rows that use it."""
    users: dict[str, tuple[slice, Array]] = {}
    for mode in np.unique(modes).tolist():
        for name, columns in properties(mode):
            users[name] = (columns, (modes == mode) | (users[name][1] if name in users else False))
    return [(name, columns, rows) for name, (columns, rows) in users.items()]


class Batch:
    """Some objects, or some pose bones, whose properties are read together."""

    def __init__(self, items: list[Any]) -> None:
        self.items = items
        self._count, self._rows = -1, np.empty(0, int)

    def part(self, rows: Indices) -> "Batch":
        """The items in some rows."""
        if np.array_equal(rows, np.arange(len(self.items))):
            return self
        found = Batch([self.items[row] for row in rows.tolist()])
        if len(self._rows):
            found._count, found._rows = self._count, self._rows[rows]
        return found

    @cached_property
    def row_of(self) -> dict[Any, int]:
        return {item: row for row, item in enumerate(self.items)}

    def get(self, name: str, width: int = 1, dtype: type = np.float32) -> Array:
        """One property of each item. An enum gives its number, and a matrix its columns one after the other."""
        return self._getter()(name, width, dtype)

    def _getter(self) -> Callable[[str, int, type], Array]:
        """`get`, for as long as nothing is added or removed. Even counting the file's objects is a pass over them."""
        if len(self.items) <= _FEW:
            return self._get_each
        if isinstance(self.items[0], PoseBone):
            bones = cast(bpy.types.Object, self.items[0].id_data).pose.bones
            return partial(_read_rows, bones, len(bones), np.array([bones.find(bone.name) for bone in self.items]))
        count = len(bpy.data.objects)
        if count != self._count:
            known = arrays.read(bpy.data.objects, "session_uid", dtype=np.int32, count=count)
            order = np.argsort(known)
            wanted = [obj.session_uid for obj in self.items]
            self._count, self._rows = count, order[np.searchsorted(known, wanted, sorter=order)]
        return partial(_read_rows, bpy.data.objects, count, self._rows)

    def _get_each(self, name: str, width: int, dtype: type) -> Array:
        found, prop = [getattr(item, name) for item in self.items], self.items[0].bl_rna.properties[name]
        if prop.type == "ENUM":
            # A stored value that no longer applies reads as "", such as the parent type once the parent has gone.
            found = [prop.enum_items[each].value if each else -1 for each in found]
        values: Array = np.array(found, dtype)
        if width == 16:
            values = values.transpose(0, 2, 1)
        return values.reshape(-1, width) if width > 1 else values

    def matrices(self, name: str) -> Matrices:
        """One 4x4 property of each item."""
        return np.array(self.get(name, 16).reshape(-1, 4, 4).transpose(0, 2, 1), np.float64, order="C")

    def is_among(self, name: str, identifiers: Iterable[str]) -> Mask:
        """For which items an enum property has one of these values."""
        known = self.items[0].bl_rna.properties[name].enum_items
        wanted = [known[each].value for each in identifiers if each in known]
        return (np.array(wanted)[:, None] == self.get(name, dtype=np.int32)).any(axis=0)

    @cached_property
    def has_modifiers(self) -> Mask:
        """For objects. Asking costs, on thousands of them."""
        return np.array([bool(obj.modifiers) for obj in self.items])

    def channels(self, maybe_driven: Sequence[int]) -> Channels:
        """The channels as they are now, with locked and driven ones held."""
        get = self._getter()
        modes = get("rotation_mode", 1, np.int32)
        values, deltas = (np.zeros((len(modes), 10), order="F") for _ in range(2))
        deltas[:, SCALE], deltas[modes == QUATERNION, 3] = 1, 1
        for name, columns, rows in _in_use(modes):
            width = columns.stop - columns.start
            np.copyto(values[:, columns], get(name, width, np.float32), where=rows[:, None])
            if hasattr(self.items[0], f"delta_{name}"):
                np.copyto(deltas[:, columns], get(f"delta_{name}", width, np.float32), where=rows[:, None])
        held = np.zeros_like(values, bool)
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
        writes = [
            (name, channels.values[:, columns], users & changed[:, columns].any(axis=1))
            for name, columns, users in _in_use(channels.modes)
        ]
        for run in (slice(start, start + _RUN) for start in range(0, len(rows), _RUN)):
            for name, values, due in writes:
                for row, value in zip(rows[run][due[run]].tolist(), zip(*values[run][due[run]].T.tolist())):
                    setattr(self.items[row], name, value)


def _read_rows(collection: Any, count: int, rows: Indices, name: str, width: int, dtype: type) -> Array:
    return arrays.read(collection, name, width, dtype, count).take(rows, axis=0)


def driven(item: Any, mode: int) -> list[int]:
    """The columns of an item's channels that drivers set."""
    starts = {item.path_from_id(name): columns.start for name, columns in properties(mode)}
    return [
        starts[each.data_path] + each.array_index for each in links.drivers(item.id_data) if each.data_path in starts
    ]
