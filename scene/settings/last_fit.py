"""The last fit of surfaces, for as long as its objects stay where it left them. No file stores it."""

from typing import Any

import bpy
from bpy.types import Object
from mathutils import Matrix

from ...core.registration.surface_fit import SurfaceFit
from ..data import arrays
from ..data.handlers import Handler

_fit: SurfaceFit | None = None
_places: dict[tuple[str, str | None], Matrix] = {}
"""By the keys that `bpy.data.objects` knows them by, as undo frees the objects themselves."""


def remember(fit: SurfaceFit, objects: list[Object]) -> None:
    global _fit, _places
    arrays.update()
    _fit = fit
    _places = {(obj.name, obj.library.filepath if obj.library else None): obj.matrix_world.copy() for obj in objects}


def current() -> SurfaceFit | None:
    objects: Any = bpy.data.objects
    is_valid = all((obj := objects.get(key)) and obj.matrix_world == world for key, world in _places.items())
    return _fit if is_valid else None


def forget(*_: object) -> None:
    global _fit, _places
    _fit, _places = None, {}


HANDLERS = (Handler(forget, "load_pre", "undo_pre"),)
