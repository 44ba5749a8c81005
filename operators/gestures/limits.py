"""X, Y, Z and A keep a move to one line, or with Shift to the plane across it, as in Blender's own Move."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Context, Event, Object

from ...core import matrices
from ...core.primitives.flats import across
from ...core.values import Points, Vector3, normalized
from ...scene.data import arrays
from ...scene.settings import references

KEYS = ("X", "Y", "Z", "A")


@dataclass(frozen=True, eq=False)
class Limit:
    key: str
    direction: Vector3
    is_plane: bool
    is_local: bool = False

    @property
    def slides(self) -> Points:
        """The orthonormal directions (k, 3) that it allows."""
        return across(self.direction) if self.is_plane else self.direction[None]

    @property
    def words(self) -> str:
        axis = "the reference's axis" if self.key == "A" else f"{'local' if self.is_local else 'global'} {self.key}"
        return f"{'locking' if self.is_plane else 'along'} {axis}"


def after_key(context: Context, limit: Limit | None, event: Event, part: Object | None) -> Limit | None:
    """A key gives the world's axis, then the part's own, and then lifts the limit. A gives the reference's."""
    key = event.type
    is_again = limit is not None and limit.key == key and limit.is_plane == event.shift
    if key == "A":
        return None if is_again else Limit(key, references.current(context).reference.direction, event.shift)
    if not is_again:
        return Limit(key, np.eye(3)[KEYS.index(key)], event.shift)
    if limit.is_local or part is None or matrices.is_flat(world := arrays.to_array(part.matrix_world)):
        return None
    return Limit(key, normalized(world[:3, KEYS.index(key)]), event.shift, is_local=True)
