"""Copy to Like Holes."""

import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context

from ..core.errors import AnyAxisError
from ..core.values import Matrices, Points
from ..scene.applying.journal import Journal
from ..scene.applying.objects.copies import add_copies
from ..scene.contact.vacancies import vacancies
from ..scene.data import arrays
from ..scene.data.selection import whole_parts
from ..scene.picking.outline import outline
from ..scene.settings import parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import fields
from .base import OnObjects
from .gestures.axis import Chosen, offers
from .gestures.gesture import Questions
from .gestures.replicate import PickHole, PickPlaces
from .reporting import HIDDEN


@with_properties(parameters.Placing)
class ANY_AXIS_OT_replicate(OnObjects):
    """Copy the selection from its hole to each free hole like it on that object, or from its pin to like pins"""

    bl_idname = "any_axis.replicate"
    bl_label = "Copy to Like Holes"
    needs = None

    linked: BoolProperty(name="Linked", description="Let the copies share the original's data", default=True, **FRESH)
    left_out: StringProperty(description="Internal: the numbers of the places that were clicked away", **HIDDEN)

    def draw(self, context: Context) -> None:
        fields.draw_placing(self, context, ["linked"])

    def ask(self, context: Context) -> Questions:
        """Only a hole that the part sits in is offered."""
        shown = outline(context, None).reshape(-1, 3)
        offered = [each for each in offers(context) if not each.picked] if _runs_through(context, shown) else []
        if not (offered and self.uses_shown):
            chosen: Chosen = yield PickHole(whole_parts(context), offered)
            self.keep_pick(context, chosen.picked)
        left_out = yield PickPlaces(*_vacancies(context)[:2], shown.mean(axis=0) if len(shown) else np.zeros(3))
        self.left_out = " ".join(map(str, sorted(left_out)))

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


CLASSES = (ANY_AXIS_OT_replicate,)
