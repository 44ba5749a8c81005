"""Read, write and key the location, rotation and scale of objects or pose bones, in batches."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import bpy
import numpy as np

from ..core.channels import AXIS_ANGLE, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from ..core.errors import AnyAxisError
from . import arrays, compat, links
from .arrays import Array
from .journal import Journal

_EULER = slice(4, 7)
_ROTATIONS = {QUATERNION: ("rotation_quaternion", ROTATION), AXIS_ANGLE: ("rotation_axis_angle", ROTATION)}


def _properties(mode: int) -> list[tuple[str, slice]]:
    return [("location", LOCATION), _ROTATIONS.get(mode, ("rotation_euler", _EULER)), ("scale", SCALE)]


def _in_use(modes: Array) -> list[tuple[str, slice, Array]]:
    """Each property, its columns in `Channels.values`, and the rows that use it."""
    users: dict[str, tuple[slice, Array]] = {}
    for mode in set(modes.tolist()):
        for name, columns in _properties(mode):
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
            held[row, _driven(self.items[row], modes[row])] = True
        return Channels(modes, values, deltas, held)

    def check_held(self, rows: Array, old: Channels, new: Channels, way_out: str = "") -> None:
        """Refuse a change to a locked or driven channel. `old` and `new` are those of `rows`."""
        for at, column in np.argwhere(old.held & (old.values != new.values))[:1]:
            item, mode = self.items[rows[at]], old.modes[at]
            name, _ = next(each for each in _properties(mode) if column < each[1].stop)
            channel = f"{name.partition('_')[0].title()} {'XYZWXYZXYZ'[column]}"
            cause, cure = ("driven", "Mute the driver") if column in _driven(item, mode) else ("locked", "Unlock it")
            raise AnyAxisError(f'"{item.name}": {channel} is {cause}, and would have to change. {cure}{way_out}')

    def put(self, rows: Array, old: Channels, new: Channels, journal: Journal) -> None:
        """Write the channels of `rows`."""
        changed = (old.values != new.values).any(axis=1)
        if not changed.any():
            return
        rows, old, new = rows[changed], old[changed], new[changed]
        arrays.check_range(new.values, self.items[rows[np.abs(new.values).max(axis=1).argmax()]].name)
        differs = old.values != new.values

        def store(values: Array) -> None:
            # Never `foreach_set`: it skips library overrides but not their values, which scrambles the others.
            for name, columns, users in _in_use(old.modes):
                due = users & differs[:, columns].any(axis=1)
                for row, value in zip(rows[due].tolist(), values[due, columns].tolist()):
                    setattr(self.items[row], name, value)

        journal.undo_with(lambda: store(old.values))
        store(new.values)
        if bpy.context.scene.tool_settings.use_keyframe_insert_auto:
            journal.finish_with(lambda: self._key(rows, old, differs, journal))

    def _key(self, rows: Array, old: Channels, differs: Array, journal: Journal) -> None:
        """Auto Keying, under the same preferences as Blender's own transforms."""
        preferences, tools = bpy.context.preferences.edit, bpy.context.scene.tool_settings
        wishes = {
            "INSERTKEY_AVAILABLE": preferences.use_keyframe_insert_available,
            "INSERTKEY_REPLACE": tools.auto_keying_mode == "REPLACE_KEYS",
            "INSERTKEY_CYCLE_AWARE": tools.use_keyframe_cycle_aware,
        }
        options = {flag for flag, wanted in wishes.items() if wanted}
        for at in journal.each(range(len(rows))):
            item = self.items[rows[at]]
            group = item.name if isinstance(item, bpy.types.PoseBone) else "Object Transforms"
            for name, columns in _properties(old.modes[at]):
                if preferences.use_auto_keyframe_insert_needed and not differs[at, columns].any():
                    continue
                for index in np.flatnonzero(~old.held[at, columns]).tolist():
                    try:
                        item.keyframe_insert(
                            name, index=index, group=group, options=options, keytype=tools.keyframe_type
                        )
                    except RuntimeError:
                        journal.note("Auto Keying could not key every channel of {}", item.name)


def _driven(item: Any, mode: int) -> list[int]:
    starts = {item.path_from_id(name): columns.start for name, columns in _properties(mode)}
    return [
        starts[each.data_path] + each.array_index for each in links.drivers(item.id_data) if each.data_path in starts
    ]


def is_keyed(obj: bpy.types.Object) -> bool:
    """Whether an action or NLA strips may set the object's channels on a frame change."""
    paths = (curve.data_path.removeprefix("delta_") for curve in compat.fcurves(obj))
    keyed = any(path.startswith(("location", "rotation_", "scale")) for path in paths)
    return keyed or bool(obj.animation_data and obj.animation_data.nla_tracks)
