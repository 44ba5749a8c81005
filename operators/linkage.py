"""Couple Joints, Close Loop, and what is done to a loop."""

from typing import Any

from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Context, Object

from ..core.errors import AnyAxisError
from ..scene.applying.jointing import closing, coupling
from ..scene.applying.journal import Journal
from ..scene.settings import mate_job, parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import fields, own_reference
from .base import OnObjects
from .gestures.gesture import Questions
from .gestures.part import PickPart
from .gestures.ratio import TypeRatio
from .joint import _OnJoint
from .reporting import is_given


def _named(context: Context, name: str, role: str) -> Object:
    found: Object | None = context.scene.objects.get(name)
    if found is None:
        raise AnyAxisError(f'The scene has no object "{name}". Choose another {role}' if name else f"Choose the {role}")
    return found


class ANY_AXIS_OT_couple_joint(_OnJoint):
    """Have the active part's joint follow another by a ratio, as a gear, a belt, a rack or a screw does"""

    bl_idname = "any_axis.couple_joint"
    bl_label = "Couple Joints"

    leader: StringProperty(name="Leader", description="The part whose joint this one follows", **FRESH)
    ratio: FloatProperty(
        name="Ratio",
        description="How much this joint changes while its leader's changes by 1, in radians or in lengths",
        default=1,
        precision=4,
        **FRESH,
    )
    clear: BoolProperty(name="Clear", description="End the coupling or the loop that drives this joint", **FRESH)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return "End the coupling, or open the loop. Nothing moves" if properties.clear else cls.__doc__

    def draw(self, context: Context) -> None:
        if not self.clear:
            layout = fields.split(self.layout)
            layout.prop_search(self, "leader", context.scene, "objects")
            layout.prop(self, "ratio")

    def ask(self, context: Context) -> Questions:
        if self.clear or self.leader:
            return
        joint = self.joint(context)
        part: Object = yield PickPart("Click the part that leads", coupling.leading_joint)
        self.leader = part.name
        if not is_given(self, "ratio"):
            self.ratio = yield TypeRatio(context, joint, coupling.leading_joint(part, joint))

    def apply(self, context: Context, journal: Journal) -> None:
        joint = self.joint(context)
        if self.clear:
            coupling.uncouple(joint, journal)
        else:
            leader = coupling.leading_joint(_named(context, self.leader, "leader"), joint)
            coupling.couple(joint, leader, self.ratio, journal)


@with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_close_loop(parameters.Parameters, OnObjects):
    """Pin the active part to another on the axis, so that one joint drives the whole linkage"""

    bl_idname = "any_axis.close_loop"
    bl_label = "Close Loop"

    mount: StringProperty(name="Mount", description="The part that the active one is pinned to", **FRESH)
    leader: StringProperty(name="Leader", description="The part whose joint drives the others", **FRESH)

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        for name in ("mount", "leader"):
            layout.prop_search(self, name, context.scene, "objects")

    def ask(self, context: Context) -> Questions:
        yield from self.ask_for_axis(context)
        if not self._mount_name(context):
            part: Object = yield PickPart("Click the part that it is pinned to")
            self.mount = part.name

    def _mount_name(self, context: Context) -> str:
        """As given; or else that of the other part that the axis was picked on."""
        stored = references.stored_in(context.scene)
        is_picked = stored.source == "PICKED" and not own_reference.is_given_in(self)
        is_on_another = is_picked and stored.carrier not in (None, context.view_layer.objects.active)
        return self.mount or (stored.carrier.name if is_on_another else "")

    def apply(self, context: Context, journal: Journal) -> None:
        part = context.view_layer.objects.active
        if part is None:
            raise AnyAxisError("No part is active. Click the one that is to be pinned")
        self.mount = self._mount_name(context)
        mount = _named(context, self.mount, "mount")
        axis = own_reference.resolve(self, context).reference
        asked = coupling.leading_joint(_named(context, self.leader, "leader")) if self.leader else None
        leader = closing.close_loop(part, mount, axis, asked, journal)
        self.leader = self.leader or (leader.empty.children or [leader.empty])[0].name
        journal.finish_with(mate_job.end)
        if self.from_interface:  # The pin takes the place of the reference.
            journal.finish_with(references.stored_in(context.scene).clear)


class ANY_AXIS_OT_solve_loop(_OnJoint):
    """Close the loop again after one of its links or joints has been moved"""

    bl_idname = "any_axis.solve_loop"
    bl_label = "Solve Again"
    bl_options = {"UNDO"}

    def apply(self, context: Context, journal: Journal) -> None:
        closing.solve_again(self.joint(context), journal)


CLASSES = (ANY_AXIS_OT_couple_joint, ANY_AXIS_OT_close_loop, ANY_AXIS_OT_solve_loop)
