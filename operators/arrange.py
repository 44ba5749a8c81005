"""Arrange."""

from typing import Any

import numpy as np
from bpy.props import EnumProperty
from bpy.types import Context, Object

from ..core import matrices, tolerances
from ..core.placement.arrange import arranged
from ..core.values import Array, Matrices, Vector3
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.objects.moving import move_objects
from ..scene.contact.extents import extents
from ..scene.data import arrays, units
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import selected_objects
from ..scene.settings import parameters
from ..scene.settings.parameters import FRESH, with_properties
from . import fields, own_reference
from .base import OnObjects
from .gestures.arrange import PickMode
from .gestures.gesture import Questions


@with_properties(parameters.Placing, own_reference.OwnReference)
class ANY_AXIS_OT_arrange(parameters.Parameters, OnObjects):
    """Line the selected parts up on the picked plane, or space them evenly along the picked axis"""

    bl_idname = "any_axis.arrange"
    bl_label = "Arrange"

    mode: EnumProperty(
        name="Mode",
        items=[
            ("LOW", "Low Ends", "Put each part's low end on the plane", 0),
            ("MIDDLE", "Middles", "Put each part's middle on the plane", 1),
            ("HIGH", "High Ends", "Put each part's high end on the plane", 2),
            ("GAPS", "Equal Gaps", "Leave the same gap between neighbors. The outer two stay", 3),
            ("CENTERS", "Equal Centers", "Space the middles evenly. The outer two stay", 4),
        ],
        **FRESH,
    )

    def draw(self, context: Context) -> None:
        fields.draw_placing(self, context, ["mode"])

    def ask(self, context: Context) -> Questions:
        yield from self.ask_for_axis(context)
        parts, lows, highs, direction = self._measured(context)
        modes: Any = self.properties.bl_rna.properties["mode"]
        names = {item.identifier: item.name for item in modes.enum_items}
        self.mode = yield PickMode(
            names,
            self.mode,
            lambda mode: dict(zip((part.name_full for part in parts), _shifts(arranged(lows, highs, mode), direction))),
        )

    def _measured(self, context: Context) -> tuple[list[Object], Array, Array, Vector3]:
        arrays.update()
        axis = own_reference.resolve(self, context).reference
        chosen, _ = entrance.without_pinned(selected_objects(context), own_reference.pinned_by(self))
        parts = Hierarchy().topmost(chosen)
        return parts, *extents(context, parts, axis), axis.direction

    def apply(self, context: Context, journal: Journal) -> None:
        parts, lows, highs, direction = self._measured(context)
        moves = arranged(lows, highs, self.mode)
        move_objects(parts, _shifts(moves, direction), self.placing_options(), journal)
        if self.mode == "GAPS":
            first, second = np.argsort(lows + highs, kind="stable")[:2]
            gap = lows[second] + moves[second] - highs[first]
            if gap < -tolerances.EVALUATED * np.abs([lows, highs]).max():
                journal.warn(f"There is no room: the parts overlap by {units.length(context.scene, -gap)}")
            else:
                journal.note(f"The gaps are {units.length(context.scene, max(gap, 0))}")


def _shifts(distances: Array, direction: Vector3) -> Matrices:
    return matrices.affine(np.tile(np.eye(3), (len(distances), 1, 1)), np.outer(distances, direction))


CLASSES = (ANY_AXIS_OT_arrange,)
