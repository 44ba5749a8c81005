"""Read and write a property by the path that an F-Curve has for it."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import bpy
import numpy as np
from bpy.types import ID

from ...core.values import Array
from . import arrays
from .players import keyed_paths

_CUSTOM = re.compile(r'(.*)\["(.*)"\]')


def value_at(owner: ID, path: str) -> Array:
    """Its value, (n,)."""
    return np.atleast_1d(arrays.to_array(owner.path_resolve(path)))


def default_at(owner: ID, path: str) -> Array:
    """The value, (n,), that lies under all NLA strips."""
    if _CUSTOM.fullmatch(path):
        return np.zeros_like(value_at(owner, path))
    holder, name = _holder(owner, path)
    prop = holder.bl_rna.properties[name]
    return np.array(prop.default_array if prop.is_array else [prop.default], float)


def put(owner: ID, path: str, value: object) -> None:
    if custom := _CUSTOM.fullmatch(path):
        holder: Any = owner.path_resolve(custom[1]) if custom[1] else owner
        holder[bpy.utils.unescape_identifier(custom[2])] = value
        owner.update_tag()
    else:
        setattr(*_holder(owner, path), value)


def _holder(owner: ID, path: str) -> tuple[Any, str]:
    above, _, name = path.rpartition(".")
    return owner.path_resolve(above) if above else owner, name


def keep_unkeyed(owners: Iterable[ID], more: Iterable[tuple[ID, str]] = ()) -> Callable[..., None]:
    """A function that puts back what is animated, and `more`, as it is now. A changed action sets it anew.

    If names change meanwhile, give that function another that turns an old path into the new one.
    """
    animated = {*more, *((owner, path) for owner in owners for path in keyed_paths(owner))}
    shown = {(owner, path): _held(owner, path) for owner, path in animated}

    def put_back(renamed: Callable[[str], str] = str) -> None:
        arrays.update()
        for (owner, old_path), value in shown.items():
            path = renamed(old_path)
            if value is not None and _held(owner, path) != value:
                put(owner, path, value)

    return put_back


def _held(owner: ID, path: str) -> object:
    try:
        value: Any = owner.path_resolve(path)
    except ValueError:  # The curve is for a bone or a modifier that has gone.
        return None
    return value if isinstance(value, str | int | float) else tuple(value) if hasattr(value, "__len__") else None
