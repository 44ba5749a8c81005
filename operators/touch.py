"""Slide Until Contact, Turn Until Contact and Drop."""

from typing import Any

import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty
from bpy.types import Context

from ..core import matrices, operations
from ..core.description import decimal
from ..core.errors import AnyAxisError
from ..core.reference import Reference
from ..scene.applying import entrance
from ..scene.applying.jointing import driving
from ..scene.applying.journal import Journal
from ..scene.applying.objects.moving import move_objects
from ..scene.applying.options import Options
from ..scene.contact.travel import Mover, Stop, each_by_itself
from ..scene.data import arrays, units
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import selected_objects
from ..scene.settings import parameters
from ..scene.settings.parameters import FRESH, with_properties
from . import fields, own_reference, sidebar
from .base import Applying
from .reporting import allowed, is_given


@with_properties(parameters.Placing, own_reference.OwnReference)
class ANY_AXIS_OT_touch(parameters.Parameters, Applying):
    """Move the selection along the picked axis, or about it, until it first meets something visible"""

    bl_idname = "any_axis.touch"
    bl_label = "Move Until Contact"

    motion: EnumProperty(
        name="Motion",
        items=[("SLIDE", "Slide", "Slide along the axis", 0), ("TURN", "Turn", "Turn about the axis", 1)],
        **FRESH,
    )
    invert: BoolProperty(name="Invert", description="Go the other way", **FRESH)
    gap: FloatProperty(name="Gap", description="How far short a slide stops", subtype="DISTANCE", precision=4, **FRESH)
    floor: BoolProperty(name="Floor", description="Stop at the plane z = 0 too", **FRESH)
    individual: BoolProperty(name="Individual", description="Slide each part by itself, the foremost first", **FRESH)

    @classmethod
    def poll(cls, context: Context) -> bool:
        has_faces = context.mode in ("OBJECT", "EDIT_MESH")
        return allowed(cls, entrance.why_not(context) if has_faces else "Works in Object Mode and a mesh's Edit Mode")

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.individual and properties.floor:
            return "Drop each selected part onto what is below it, or onto the floor. What has sunk is lifted"
        way = "Turn the selection about" if properties.motion == "TURN" else "Slide the selection along"
        return f"{way} the picked axis until it first meets something visible"

    def draw(self, context: Context) -> None:
        sliding = ["gap", *["individual"] * (context.mode == "OBJECT")] if self.motion == "SLIDE" else []
        fields.draw_placing(self, context, ["motion", "invert", *sliding, "floor"])

    def take_from_panel(self, context: Context) -> None:
        """The sidebar's Invert belongs to Apply."""
        sidebar.take(self, context, parameters.names_of(parameters.Placing))

    def apply(self, context: Context, journal: Journal) -> None:
        arrays.update()
        axis, turns = own_reference.resolve(self, context).reference, self.motion == "TURN"
        options = self.placing_options(pinned=own_reference.pinned_by(self))
        parts, pinned = entrance.without_pinned(selected_objects(context), options.pinned)
        if context.mode == "OBJECT" and (uncounted := driving.uncounted_for(parts)):
            journal.warn(uncounted)
        if self.individual and context.mode == "OBJECT" and not turns:
            self._slide_each(context, Hierarchy().topmost(parts), axis, options, journal)
            return
        if self.individual and turns and len(Hierarchy().topmost(parts)) > 1:
            raise AnyAxisError("Parts turn as one. Turn Individual off, or turn them one at a time")
        if self.gap and turns:
            journal.note("A turn has no gap")
        mover = Mover.of_selection(context, pinned)
        stop = self._stop(mover, axis, journal)
        way = axis.flipped() if self.invert else axis
        if turns:
            transform = operations.rotation(way.origin, way.direction, stop.value)
            amount = f"{decimal(np.degrees(stop.value), 2)}°"
        else:
            transform = operations.translation(way.direction * stop.value)
            amount = units.length(context.scene, abs(stop.value))
        entrance.apply_to_selection(context, transform, options, journal)
        if stop.value < 0:
            journal.note(f"Backed {amount} away from {stop.name}")
        else:
            journal.note(f"Met {stop.name} after {amount}" if stop.value else f"It touches {stop.name} already")

    def _stop(self, mover: Mover, axis: Reference, journal: Journal) -> Stop:
        """A clicked axis points either way. So in the interface, the other way is taken if only that meets anything."""

        def toward(is_inverted: bool) -> Stop:
            way = axis.flipped() if is_inverted else axis
            if self.motion == "TURN":
                return mover.stop(way, turns=True, floor=self.floor, progress=journal)
            return mover.slide(way, gap=self.gap, floor=self.floor, progress=journal)

        stop = toward(self.invert)
        may_turn_back = self.from_interface and not (self.floor or is_given(self, "invert"))
        if may_turn_back and stop.value == np.inf and (other := toward(True)).value < np.inf:
            stop, self.invert = other, True
        if stop.value == np.inf:
            raise _nothing_in_the_way([stop])
        warn_inside(stop, "It", journal)
        if stop.blocked_by:
            journal.warn(f"There is no room for the gap: it stops at {stop.blocked_by}, behind it")
        return stop

    def _slide_each(
        self, context: Context, parts: list[Any], axis: Reference, options: Options, journal: Journal
    ) -> None:
        direction = -axis.direction if self.invert else axis.direction
        stops = each_by_itself(context, parts, direction, gap=self.gap, floor=self.floor, progress=journal)
        moved = {part: stop.value for part, stop in stops.items() if stop.value < np.inf}
        if not moved:
            raise _nothing_in_the_way(list(stops.values()))
        for part, stop in stops.items():
            warn_inside(stop, "{}", journal, part.name)
            if stop.blocked_by:
                journal.warn(f"There is no room for the gap of {{}}: it stops at {stop.blocked_by}", part.name)
            if part not in moved:
                journal.warn("Left {}: it has no faces, or nothing is in its way", part.name)
        offsets = np.outer(list(moved.values()), direction)
        move_objects(list(moved), matrices.affine(np.tile(np.eye(3), (len(moved), 1, 1)), offsets), options, journal)


def warn_inside(stop: Stop, subject: str, journal: Journal, name: str = "") -> None:
    if stop.inside:
        more = f" and {len(stop.inside) - 3} more" if len(stop.inside) > 3 else ""
        journal.warn(f"{subject} starts inside {', '.join(stop.inside[:3])}{more}, so that may not stop it", name)


def _nothing_in_the_way(stops: list[Stop]) -> AnyAxisError:
    if inside := next((stop.inside[0] for stop in stops if stop.inside), ""):
        return AnyAxisError(f"It starts inside {inside}, and nothing else is in the way. Move it out of that first")
    return AnyAxisError("Nothing is in the way. Go the other way, or pick another axis")


CLASSES = (ANY_AXIS_OT_touch,)
