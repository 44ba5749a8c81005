"""Couple Joints, Close Loop, and what is done to a loop."""

from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Context, Object

from ..core.errors import AnyAxisError
from ..scene.applying.jointing import closing, coupling
from ..scene.applying.journal import Journal
from ..scene.data import arrays, joints
from ..scene.data.joints import Joint
from ..scene.settings import mate_job, parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import own_reference
from .base import OnObjects
from .joint import _OnJoint
from .reporting import is_given


def _named(context: Context, name: str, role: str) -> Object:
    found: Object | None = context.scene.objects.get(name)
    if found is None:
        raise AnyAxisError(f'The scene has no object "{name}". Choose another {role}' if name else f"Choose the {role}")
    return found


def _joint_named(context: Context, name: str) -> Joint:
    """That of a part, or of the link that it is fastened to."""
    above = joints.chain_of(_named(context, name, "leader"))
    if not above:
        raise AnyAxisError(f'"{name}" has no joint, so it cannot lead. Use Make Joint on it first')
    return above[-1]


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

    def apply(self, context: Context, journal: Journal) -> None:
        joint = self.joint(context)
        if self.clear:
            coupling.uncouple(joint, journal)
            return
        leader, own = _joint_named(context, self.leader), joints.chain_of(joint.empty)
        if leader == joint and len(own) > 1 and own[-2].empty == (joint.rail or joint.empty).parent:
            leader = own[-2]  # The part has two joints, as a screw has.
        coupling.couple(joint, leader, self.ratio, journal)


@with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_close_loop(parameters.Parameters, OnObjects):
    """Pin the active part to another on the axis, so that one joint drives the whole linkage"""

    bl_idname = "any_axis.close_loop"
    bl_label = "Close Loop"

    mount: StringProperty(name="Mount", description="The part that the active one is pinned to", **FRESH)
    leader: StringProperty(name="Leader", description="The part whose joint drives the others", **FRESH)

    def apply(self, context: Context, journal: Journal) -> None:
        stored, part = references.stored_in(context.scene), context.view_layer.objects.active
        if part is None:
            raise AnyAxisError("No part is active. Click the one that is to be pinned")
        is_picked = stored.source == "PICKED" and not is_given(self, "origin", "direction")
        axis = own_reference.resolve(self, context).reference
        if is_picked and not self.mount and stored.carrier not in (None, part):
            self.mount = stored.carrier.name
        arrays.update()
        leader = _joint_named(context, self.leader) if self.leader else None
        closing.close_loop(part, _named(context, self.mount, "mount"), axis, leader, journal)
        journal.finish_with(mate_job.end)


class ANY_AXIS_OT_solve_loop(_OnJoint):
    """Close the loop again after one of its links or joints has been moved"""

    bl_idname = "any_axis.solve_loop"
    bl_label = "Solve Again"
    bl_options = {"UNDO"}

    def apply(self, context: Context, journal: Journal) -> None:
        closing.solve_again(self.joint(context), journal)


CLASSES = (ANY_AXIS_OT_couple_joint, ANY_AXIS_OT_close_loop, ANY_AXIS_OT_solve_loop)
