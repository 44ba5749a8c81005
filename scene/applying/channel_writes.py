"""Change the channels of objects or pose bones through the journal, as locks and drivers allow."""

import numpy as np

from ...core.carrying.channels import Channels
from ...core.errors import AnyAxisError
from ...core.values import Array
from ..data import arrays
from ..data.access import Thing
from ..data.batches import Batch, driven, properties
from . import keying
from .journal import Journal, counted


def check_held(batch: Batch, rows: Array, old: Channels, new: Channels, way_out: str = "") -> None:
    """Refuse a change to a locked or driven channel. `old` and `new` are those of `rows`."""
    offenders = np.argwhere(old.held & (old.values != new.values))
    if not len(offenders):
        return
    at, column = offenders[0]
    item, mode = batch.items[rows[at]], old.modes[at]
    name, _ = next(each for each in properties(mode) if column < each[1].stop)
    channel = f"{name.partition('_')[0].title()} {'XYZWXYZXYZ'[column]}"
    cause, cure = ("driven", "Mute the driver") if column in driven(item, mode) else ("locked", "Unlock it")
    message = f'"{item.name}": {channel} is {cause}, and would have to change. {cure}{way_out}'
    raise AnyAxisError(counted(message, len(set(offenders[:, 0]))))


def put(batch: Batch, rows: Array, old: Channels, new: Channels, journal: Journal, *, keys: bool) -> list[Thing]:
    """Write the channels of `rows` that differ. With `keys`, that is a change on this frame, for Auto Keying.

    Give the items whose other frames are accounted for, by a key or by a warning.
    """
    changed = (old.values != new.values).any(axis=1)
    if not changed.any():
        return []
    rows, old, new = rows[changed], old[changed], new[changed]
    arrays.check_range(new.values, batch.items[rows[np.abs(new.values).max(axis=1).argmax()]].name)
    differs = old.values != new.values
    journal.undo_with(lambda: batch.assign(rows, old, differs))
    batch.assign(rows, new, differs)
    return keying.key_or_warn(batch.part(rows).items, old, differs, journal) if keys else []
