"""Copy to Like Holes."""

import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Object

from ..core.errors import AnyAxisError
from ..core.reference import Reference
from ..scene.applying.journal import Journal
from ..scene.applying.objects.copies import add_copies
from ..scene.contact.vacancies import Vacancies, own_hole, vacancies
from ..scene.data import arrays, units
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
    """Copy the selection from its hole to each free one of that size where a copy fits, or from pin to pin"""

    bl_idname = "any_axis.replicate"
    bl_label = "Copy to Like Holes"
    needs = None
    _proposed: Vacancies | None = None
    """What the ghosts showed, so that it is not sought twice."""

    linked: BoolProperty(name="Linked", description="Let the copies share the original's data", default=True, **FRESH)
    left_out: StringProperty(description="Internal: the numbers of the places that were clicked away", **HIDDEN)

    def draw(self, context: Context) -> None:
        fields.draw_placing(self, context, ["linked"])

    def ask(self, context: Context) -> Questions:
        """Only a hole that the part sits in is offered."""
        offered = [each for each in offers(context) if not each.picked] if _is_in_stored_hole(context) else []
        if not (offered and self.uses_shown):
            chosen: Chosen = yield PickHole(whole_parts(context), offered)
            self.keep_pick(context, chosen.picked)
        found = self._proposed = _vacancies(context)
        shown = outline(context, None).reshape(-1, 3)
        middle = shown.mean(axis=0) if len(shown) else np.zeros(3)
        left_out = yield PickPlaces(found.motions, found.seats, middle, _passed_over(found))
        self.left_out = " ".join(map(str, sorted(left_out)))

    def apply(self, context: Context, journal: Journal) -> None:
        found = self._proposed or _vacancies(context)
        self._proposed = None
        motions = found.motions[~np.isin(np.arange(len(found.motions)).astype(str), self.left_out.split())]
        if not len(motions):
            raise AnyAxisError("Every place was left out, so there is nothing to copy")
        options = self.placing_options(linked=self.linked, copies=len(motions))
        add_copies(whole_parts(context), motions, options, journal, references.stored_in(context.scene).carrier)
        journal.note(f"Made {len(motions):,} cop{'ies' if len(motions) > 1 else 'y'}")
        if words := _passed_over(found):
            journal.note(words)
        if found.pressed:
            name, depth = max(found.pressed.items(), key=lambda each: each[1])
            deep = units.depth(context.scene, depth)
            journal.note(f"The original is {deep} deep in {{}}, so copies were allowed to be as tight", name)


def _passed_over(found: Vacancies) -> str:
    reasons = []
    if found.filled:
        reasons.append(f"{found.filled:,} that {'are' if found.filled > 1 else 'is'} filled")
    if found.unfit:
        reasons.append(f"{found.unfit:,} where a copy would not fit")
    return f"Passed over {' and '.join(reasons)}" if reasons else ""


def _is_in_stored_hole(context: Context) -> bool:
    """Whether the stored axis is that of another object's hole or pin, and the selection sits there."""
    try:
        own_hole(context, whole_parts(context), *_stored_hole(context))
    except AnyAxisError:
        return False
    return True


def _vacancies(context: Context) -> Vacancies:
    return vacancies(own_hole(context, whole_parts(context), *_stored_hole(context)))


def _stored_hole(context: Context) -> tuple[Object, Reference, float]:
    """The object that it is on, its axis and its radius."""
    arrays.update()
    stored = references.stored_in(context.scene)
    if stored.source != "PICKED" or not stored.carrier or stored.carrier.type not in arrays.MESH_TYPES:
        raise AnyAxisError("No hole is picked. Click the hole or the pin that the part sits in")
    if stored.carrier in whole_parts(context):
        raise AnyAxisError(
            f'The hole is on "{stored.carrier.name}", which is selected. Select only what is to be copied'
        )
    return stored.carrier, stored.picked()[0], stored.current_radius()


CLASSES = (ANY_AXIS_OT_replicate,)
