"""Which shape keys a change reaches, for meshes, curves and lattices."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Object, ShapeKey

from ....core.errors import AnyAxisError


def blocks(data: Any) -> list[ShapeKey]:
    """The shape keys of any object's data."""
    keys = getattr(data, "shape_keys", None)
    return list(keys.key_blocks) if keys else []


def locked(keys: Iterable[ShapeKey]) -> str:
    """The name of the first of these that is locked; empty if none is."""
    return next((key.name for key in keys if key.lock_shape), "")


def edits_basis(obj: Object) -> bool:
    """Whether Edit Mode shows the shape that the other keys start from."""
    keys = blocks(obj.data)
    return not keys or _edited(obj) == keys[0]


def _edited(obj: Object) -> ShapeKey:
    """An object has no active key if the keys were added through another user of its data."""
    return obj.active_shape_key or blocks(obj.data)[0]


def check_unlocked(obj: Object, *, every: bool) -> None:
    """Refuse to edit a locked key: the active one, or any."""
    keys = blocks(obj.data)
    if keys and (name := locked(keys if every else [_edited(obj)])):
        raise AnyAxisError(f'The shape key "{name}" of "{obj.name}" is locked. Unlock it')
