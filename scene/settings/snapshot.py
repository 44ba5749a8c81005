"""A scene's references as plain values, to put back after a cancel, a refusal or an undo in Edit Mode."""

import inspect
from dataclasses import dataclass, field
from typing import Any

import bpy
from bpy.types import Object, Scene

from .references import AnyAxisReference
from .store import settings_of


@dataclass(frozen=True)
class Snapshot:
    references: list[dict[str, Any]]
    is_preview_ended: bool = field(compare=False)

    @staticmethod
    def of(scene: Scene) -> "Snapshot":
        names = inspect.get_annotations(AnyAxisReference)
        values = [{name: _plain(getattr(stored, name)) for name in names} for stored in _references(scene)]
        return Snapshot(values, settings_of(scene).is_preview_ended)

    def restore(self, scene: Scene) -> None:
        for stored, values in zip(_references(scene), self.references):
            stored.clear()
            for name, value in values.items():
                is_object = stored.bl_rna.properties[name].type == "POINTER"
                setattr(stored, name, bpy.data.objects.get(value or "") if is_object else value)
        settings_of(scene).is_preview_ended = self.is_preview_ended


def _references(scene: Scene) -> list[AnyAxisReference]:
    return [settings_of(scene).reference, settings_of(scene).target]


def _plain(value: Any) -> Any:
    """An object goes by its name, as undo frees it."""
    if isinstance(value, Object):
        return value.name
    return value if value is None or isinstance(value, str | int | float) else tuple(value)
