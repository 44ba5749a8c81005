"""Copy to Like Holes, and Arrange."""

import numpy as np
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Object

from ..core import matrices, tolerances
from ..core.errors import AnyAxisError
from ..core.placement.arranging import arranged
from ..core.values import Array, Matrices, Points, Vector3
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.objects.copies import add_copies
from ..scene.applying.objects.moving import move_objects
from ..scene.contact.extents import extents
from ..scene.contact.vacancies import vacancies
from ..scene.data import arrays, units
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import selected_objects, whole_parts
from ..scene.picking.outline import outline
from ..scene.settings import parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import fields, own_reference
from .base import Asking, OnObjects
from .gestures.modal import Gesture
from .gestures.proposals import HoleClick, Modes, Places
from .reporting import HIDDEN


@with_properties(parameters.Placing)
class ANY_AXIS_OT_replicate(OnObjects):
    """Copy the selection from its hole to each free hole like it on that object, or from its pin to like pins"""

    bl_idname = "any_axis.replicate"
    bl_label = "Copy to Like Holes"
    asking = Asking(shape=None)

    linked: BoolProperty(name="Linked", description="Let the copies share the original's data", default=True, **FRESH)
    left_out: StringProperty(description="Internal: the numbers of the places that were clicked away", **HIDDEN)

    def draw(self, context: Context) -> None:
        fields.draw_placing(self, context, ["linked"])

    def next_gesture(self, context: Context, last: Gesture | None) -> Gesture | None:
        if isinstance(last, Places):
            self.left_out = " ".join(map(str, np.flatnonzero(~last.is_taken)))
            return None
        shown = outline(context, None).reshape(-1, 3)
        if last is None and not _runs_through(context, shown):
            return HoleClick(self, whole_parts(context))
        return Places(*_vacancies(context)[:2], shown.mean(axis=0) if len(shown) else np.zeros(3))

    def apply(self, context: Context, journal: Journal) -> None:
        motions, _, filled = _vacancies(context)
        motions = motions[~np.isin(np.arange(len(motions)).astype(str), self.left_out.split())]
        if not len(motions):
            raise AnyAxisError("Every place was left out, so there is nothing to copy")
        options = self.placing_options(linked=self.linked, copies=len(motions))
        add_copies(whole_parts(context), motions, options, journal)
        journal.note(f"Made {len(motions):,} cop{'ies' if len(motions) > 1 else 'y'}")
        if filled:
            journal.note(f"Passed over {filled:,} that {'are' if filled > 1 else 'is'} filled")


def _runs_through(context: Context, shown: Points) -> bool:
    """Whether the stored axis is another object's and passes through the selection, as after a mate."""
    stored = references.stored_in(context.scene)
    if references.problem(context) or stored.source != "PICKED" or stored.shape not in ("CIRCLE", "OTHER"):
        return False
    axis = references.current(context).reference
    across = (shown - axis.origin) @ axis.frame[:3, :2]
    surrounds = (across.min(axis=0, initial=0) < 0).all() and (across.max(axis=0, initial=0) > 0).all()
    return bool(surrounds) and stored.carrier not in (None, *whole_parts(context))


def _vacancies(context: Context) -> tuple[Matrices, Points, int]:
    arrays.update()
    stored, parts = references.stored_in(context.scene), whole_parts(context)
    if stored.source != "PICKED" or not stored.carrier or stored.carrier.type not in arrays.MESH_TYPES:
        raise AnyAxisError("No hole is picked. Click the hole or the pin that the part sits in")
    if stored.carrier in parts:
        raise AnyAxisError(
            f'The hole is on "{stored.carrier.name}", which is selected. Select only what is to be copied'
        )
    return vacancies(context, parts, stored.carrier, stored.picked()[0], stored.current_radius())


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

    def next_gesture(self, context: Context, last: Gesture | None) -> Gesture | None:
        if isinstance(last, Modes):
            return None
        if pick := super().next_gesture(context, last):
            return pick
        parts, lows, highs, direction = self._measured(context)
        return Modes(self, lambda: dict(zip(parts, np.outer(arranged(lows, highs, self.mode), direction))))

    def _measured(self, context: Context) -> tuple[list[Object], Array, Array, Vector3]:
        arrays.update()
        axis = own_reference.resolve(self, context).reference
        chosen, _ = entrance.without_pinned(selected_objects(context), own_reference.pinned_by(self))
        parts = Hierarchy().topmost(chosen)
        return parts, *extents(context, parts, axis), axis.direction

    def apply(self, context: Context, journal: Journal) -> None:
        parts, lows, highs, direction = self._measured(context)
        moves = arranged(lows, highs, self.mode)
        motions = matrices.affine(np.tile(np.eye(3), (len(parts), 1, 1)), np.outer(moves, direction))
        move_objects(parts, motions, self.placing_options(), journal)
        if self.mode == "GAPS":
            first, second = np.argsort(lows + highs, kind="stable")[:2]
            gap = lows[second] + moves[second] - highs[first]
            if gap < -tolerances.EVALUATED * np.abs([lows, highs]).max():
                journal.warn(f"There is no room: the parts overlap by {units.length(context.scene, -gap)}")
            else:
                journal.note(f"The gaps are {units.length(context.scene, max(gap, 0))}")


CLASSES = (ANY_AXIS_OT_replicate, ANY_AXIS_OT_arrange)
