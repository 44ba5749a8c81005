"""The Any Axis tool's own click, which is the first one of a pick unless Blender or the part has a use for it."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Context, Event, Object

from ...core.recognition.feature import Feature
from ...scene.data.access import mesh_of
from ...scene.data.joints import joint_of
from ...scene.data.live_copies import LiveCopies
from ...scene.data.selection import edited_objects
from ...scene.picking.hover import Hover, HoverKind
from ...scene.picking.pointing import rim_for_center
from ...scene.settings.references import stored_in
from .axis import Chosen, PickAxis
from .gesture import State


@dataclass(frozen=True, eq=False)
class TookPart(Chosen):
    """The click was on a part that has handles of its own."""

    part: Object | None = None


class ToolClick(PickAxis):
    def __init__(self) -> None:
        super().__init__("LINE")

    def start(self, context: Context, event: Event) -> Chosen | State:
        if event.shift:
            self._take_stored_face(context)
        if not self.finds(context, event) or self._selects_vertex(context, event):
            return State.DECLINED  # Blender then selects, deselects, or begins a box.
        part = self.hover.owner
        has_handles = joint_of(part) or LiveCopies.of(part)
        if context.mode == "OBJECT" and not (event.ctrl or event.shift) and has_handles and not part.hide_select:
            return TookPart(None, part=part)
        if not event.shift:
            self.hover = rim_for_center(self.hover)
        return self.take(context, event)

    def _take_stored_face(self, context: Context) -> None:
        """It is the first of two walls."""
        stored = stored_in(context.scene)
        if stored.source == "PICKED" and stored.is_set and stored.role == "FACE":
            plane = stored.picked()[0]
            wall = Feature("FLAT", plane.origin, plane.direction, np.empty((0, 2, 3)))
            self.clicked = [Hover(plane.origin, HoverKind.FLAT, stored.carrier, wall)]

    def _selects_vertex(self, context: Context, event: Event) -> bool:
        """In Edit Mode a click on a vertex is Blender's, to select it, unless that would replace a selection."""
        if context.mode != "EDIT_MESH" or self.hover.kind is not HoverKind.VERTEX or self.hover.owner.mode != "EDIT":
            return False
        return event.shift or not any(mesh_of(obj).total_vert_sel for obj in edited_objects(context))
