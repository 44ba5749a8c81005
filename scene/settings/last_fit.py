"""The last fit of surfaces, for as long as its objects stay where it left them. No file stores it."""

from typing import Any, NamedTuple

import bpy
from bpy.types import Object
from mathutils import Matrix

from ...core.registration.surface_fit import SurfaceFit
from ..data import arrays
from ..transient import Slot


class _LastFit(NamedTuple):
    fit: SurfaceFit
    places: dict[tuple[str, str | None], Matrix]
    """By the keys that `bpy.data.objects` knows the objects by, as they may be deleted."""


_last: Slot[_LastFit] = Slot()


def remember(fit: SurfaceFit, objects: list[Object]) -> None:
    arrays.update()
    places = {(obj.name, obj.library.filepath if obj.library else None): obj.matrix_world.copy() for obj in objects}
    _last.value = _LastFit(fit, places)


def current() -> SurfaceFit | None:
    if _last.value is None:
        return None
    objects: Any = bpy.data.objects
    is_valid = all((obj := objects.get(key)) and obj.matrix_world == world for key, world in _last.value.places.items())
    return _last.value.fit if is_valid else None
