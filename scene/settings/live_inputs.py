"""The fields of live copies in the tool's header. They store nothing: they read and set the modifiers."""

from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty
from bpy.types import PropertyGroup

from ..applying.journal import Journal
from ..applying.live import modifiers
from ..applying.options import MAX_COPIES
from ..data import live_copies
from ..data.live_copies import LiveCopies


def _of_the_active_object(name: str) -> dict[str, Any]:
    """The keywords of a property that stands for this input."""

    def read(_: object) -> Any:
        live = LiveCopies.of(bpy.context.view_layer.objects.active)
        return live_copies.value(live.modifier, name) if live else False

    def write(_: object, value: Any) -> None:
        layer = bpy.context.view_layer
        live = LiveCopies.of(layer.objects.active)
        with Journal() as journal:
            for each in live.with_partners(layer.objects) if live else ():
                modifiers.set_input(each.modifier, name, value, journal)

    return {"name": name, "get": read, "set": write, "options": set()}


class AnyAxisLiveInputs(PropertyGroup):
    copies: IntProperty(
        description="How many copies there are beside the original",
        min=0,
        max=MAX_COPIES,
        **_of_the_active_object("Copies"),
    )
    fill: BoolProperty(description="Spread the copies over the angle and the distance", **_of_the_active_object("Fill"))
    weld: BoolProperty(description="Merge the vertices where the copies meet", **_of_the_active_object("Weld"))
