"""The references as an operator's own gesture stored them. Adjust Last Operation undoes that, so they are put back."""

import inspect
from typing import Any

import bpy
from bpy.types import Object, Scene

from .references import AnyAxisReference, stored_in

_values: list[dict[str, Any]] = []


def _slots(scene: Scene) -> list[AnyAxisReference]:
    return [stored_in(scene), stored_in(scene, "TARGET")]


def _plain(value: Any) -> Any:
    """An object goes by its name, as undo frees it."""
    if isinstance(value, Object):
        return value.name
    return value if value is None or isinstance(value, str | int | float) else tuple(value)


def remember(scene: Scene) -> None:
    names = inspect.get_annotations(AnyAxisReference)
    _values[:] = [{name: _plain(getattr(stored, name)) for name in names} for stored in _slots(scene)]


def restore(scene: Scene) -> None:
    for stored, values in zip(_slots(scene), _values):
        stored.clear()
        for name, value in values.items():
            setattr(stored, name, bpy.data.objects.get(value or "") if name in ("object", "carrier") else value)
