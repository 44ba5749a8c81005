"""Shear, which leans an axis, or pitches a roof about its eave."""

from collections.abc import Generator
from contextlib import suppress
from typing import Any

from bpy.props import BoolProperty
from bpy.types import Context, Scene

from ..core.errors import AnyAxisError
from ..core.placement import pitch
from ..scene.data.selection import edited_objects, selected_objects
from ..scene.data.soups import shown_soup
from ..scene.picking.outline import outline
from ..scene.settings import parameters, references
from ..scene.settings.parameters import Shared, with_properties
from . import own_reference
from .base import Dragging
from .gestures import amounts
from .gestures.gesture import Gesture
from .own_reference import OwnReference
from .reporting import HIDDEN


def is_eave(scene: Scene) -> bool:
    """Whether the reference is a picked line that is roughly level. A dragged shear leaves such a line where it is."""
    stored = references.stored_in(scene)
    with suppress(AnyAxisError):
        return stored.source == "PICKED" and stored.shape == "LINE" and pitch.is_level(stored.picked()[0].direction)
    return False


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_shear(parameters.Shear, Dragging):
    """Shear the selection: pitch it about a level edge, as a roof about its eave, or lean any other axis"""

    bl_idname = "any_axis.shear"
    bl_label = "Shear About Point"
    amount = amounts.Lean

    toward_y: BoolProperty(description="Internal: the drag leans the axis toward Y, not X", **HIDDEN)
    _pitches = False

    def dragged_amount(self) -> type[amounts.Amount]:
        if self._pitches:
            return amounts.Pitch
        return amounts.LeanY if self.toward_y else amounts.Lean

    def ask_for_axis(self, context: Context, *, before_value: bool = False) -> Generator[Gesture[Any], Any, str]:
        typed = yield from super().ask_for_axis(context, before_value=before_value)
        self._pitches = before_value and not own_reference.is_given_in(self) and is_eave(context.scene)
        if self._pitches:
            self._give_the_eave_its_axes(context)
        return typed

    def _give_the_eave_its_axes(self, context: Context) -> None:
        stored = references.stored_in(context.scene)
        line, ends = stored.picked()
        parts = selected_objects(context) if context.mode == "OBJECT" else edited_objects(context)
        axes = pitch.eave_axes(line, shown_soup(parts), outline(context, None).reshape(-1, 3))
        picked = references.Picked(axes, "LINE", stored.label, ends, carrier=stored.carrier, role=stored.role)
        self.keep_pick(context, picked)


CLASSES = (ANY_AXIS_OT_shear,)
