"""Make Joint, what is done to a joint, and Animate Hinge."""

import math
from typing import Any, cast

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy.types import Context, Event, Object

from ..core.errors import AnyAxisError
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.jointing import assembling, driving, keys, posing, zeroing
from ..scene.applying.jointing.hinging import add_hinge
from ..scene.applying.journal import Journal
from ..scene.contact.travel import Mover
from ..scene.data import arrays
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.joints import Joint, active_joint
from ..scene.data.selection import selected_objects
from ..scene.data.trains import Trains
from ..scene.settings import joint_mending, mate_job, parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import fields, own_reference, sight
from .base import Applying, OnObjects
from .gestures import amounts
from .gestures.drag import Drag, Dragged
from .gestures.gesture import Questions
from .gestures.stops import Limit
from .reporting import allowed, is_given
from .through_joints import closes_a_loop
from .touch import warn_inside

_LEAST_RANGE = 0.01
"""In radians, or in sizes of the part. Limits that are nearer together would only lock the joint."""


@with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_hinge(parameters.Hinge, OnObjects):
    """Hang the selection from a hinge on the axis and key its angle, so that every frame is on the true arc"""

    bl_idname = "any_axis.hinge"
    bl_label = "Animate Hinge"

    def ask(self, context: Context) -> Questions:
        if not self._own_hinge(context):
            yield from self.ask_for_axis(context)

    def _own_hinge(self, context: Context) -> Joint | None:
        """The active part's, which is meant if there is no other axis."""
        joint = active_joint(context)
        has_axis = own_reference.is_given_in(self) or references.stored_in(context.scene).is_set
        return joint if joint and joint.turns and not has_axis else None

    def apply(self, context: Context, journal: Journal) -> None:
        arrays.update()
        if own := self._own_hinge(context):
            axis, objects = own.axis(), list(own.empty.children)
        else:
            axis = own_reference.resolve(self, context).reference
            objects, _ = entrance.without_pinned(selected_objects(context), own_reference.pinned_by(self))
        add_hinge(objects, axis, self.angle, (self.frame_start, self.frame_end), journal)


@with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_make_joint(parameters.Parameters, OnObjects):
    """Let the selection turn or slide on an axis from now on, or fasten it to the part that it was mated to"""

    bl_idname = "any_axis.make_joint"
    bl_label = "Make Joint"

    kind: EnumProperty(
        name="Kind",
        items=[
            ("HINGE", "Hinge", "Turn about the axis", 0),
            ("SLIDE", "Slide", "Slide along the axis", 1),
            ("FIXED", "Fixed", "Go along with the mount, as its child", 2),
        ],
        **FRESH,
    )
    mount: StringProperty(name="Mount", description="The object that the joint goes along with", **FRESH)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        is_fixed = properties.kind == "FIXED"
        return "Fasten the selected parts to the active one, so that they go along with it" if is_fixed else ""

    def invoke(self, context: Context, event: Event) -> set[Any]:
        """After the last two holes of a linkage are mated, J closes the loop rather than replace a joint."""
        if closes_a_loop(context) and not (is_given(self, "kind", "mount") or sight.is_from_button(context)):
            cast(Any, bpy.ops).any_axis.close_loop("INVOKE_DEFAULT")
            return {"CANCELLED"}
        return super().invoke(context, event)

    def ask(self, context: Context) -> Questions:
        stored, job = references.stored_in(context.scene), mate_job.current(context)
        has_own_axis = stored.is_set and stored.role not in ("FREE_TURN", "FREE_SLIDE")
        is_mating = sight.active_tool(context) == sight.MATE_TOOL or not has_own_axis
        if job and job.hosts and not len(job.seating.freedom) and is_mating and not is_given(self, "kind", "direction"):
            self.kind = "FIXED"
        if self.kind == "FIXED":
            return
        yield from self.ask_for_axis(context)
        if stored.source == "PICKED" and stored.is_set and stored.role == "FREE_SLIDE" and not is_given(self, "kind"):
            self.kind = "SLIDE"

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        layout.row().prop(self, "kind", expand=True)
        layout.prop_search(self, "mount", context.scene, "objects")
        if self.force:
            layout.prop(self, "force")

    def apply(self, context: Context, journal: Journal) -> None:
        parts = selected_objects(context)
        if self.kind == "FIXED":
            self._attach(context, parts, journal)
        else:
            is_stored = not own_reference.is_given_in(self)
            axis = own_reference.resolve(self, context).reference
            parts, _ = entrance.without_pinned(parts, own_reference.pinned_by(self))
            mount = self._mount(context, parts, _likely_mounts(context) if is_stored else [])
            assembling.make_joints(parts, axis, self.kind, mount, journal)
        journal.finish_with(mate_job.end)
        if self.from_interface:  # The joint takes the place of the reference.
            journal.finish_with(references.stored_in(context.scene).clear)

    def _attach(self, context: Context, parts: list[Object], journal: Journal) -> None:
        """With no mount and no mate, the others go on the active one, as with Blender's Parent."""
        active = context.view_layer.objects.active
        mount = self._mount(context, parts, _hosts(context))
        if mount is None and active in parts and len(parts) > 1:
            mount, self.mount = active, active.name
        if mount is None:
            raise AnyAxisError("There is nothing to fasten it to. Select the part and then its mount, or name a mount")
        assembling.attach([part for part in parts if part != mount] or parts, mount, journal)

    def _mount(self, context: Context, parts: list[Object], likely: list[Object | None]) -> Object | None:
        """The one that is named; else the first of the likely ones that does not move with the parts."""
        moving = Hierarchy().with_descendants(parts)
        self.mount = self.mount or next((obj.name for obj in likely if obj and obj not in moving), "")
        mount: Object | None = context.scene.objects.get(self.mount) if self.mount else None
        if self.mount and mount is None:
            raise AnyAxisError(f'The scene has no object "{self.mount}". Choose another mount')
        return mount


def _hosts(context: Context) -> list[Object | None]:
    """What the selection has just been mated to."""
    job = mate_job.current(context)
    return [context.scene.objects.get(name) for name in job.hosts] if job else []


def _likely_mounts(context: Context) -> list[Object | None]:
    """What the axis was picked on, and then the hosts."""
    stored = references.stored_in(context.scene)
    return [stored.carrier if stored.source == "PICKED" else None, *_hosts(context)]


class _OnJoint(Applying):
    """One that works on the active part's joint."""

    needs = None

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if active_joint(context) else "The active part has no joint. Use Make Joint")

    @staticmethod
    def joint(context: Context) -> Joint:
        arrays.update()
        return active_joint(context)

    def mover(self, context: Context) -> Mover:
        return Mover(context, Hierarchy().with_descendants([self.joint(context).empty])).with_faces()


class ANY_AXIS_OT_set_joint(_OnJoint):
    """Set the angle or the distance of the active part's joint"""

    bl_idname = "any_axis.set_joint"
    bl_label = "Set Joint"

    angle: FloatProperty(name="Angle", description="A hinge's angle from its zero", subtype="ANGLE", step=100, **FRESH)
    distance: FloatProperty(
        name="Distance", description="A slide's distance from its zero", subtype="DISTANCE", precision=4, **FRESH
    )

    def draw(self, context: Context) -> None:
        fields.split(self.layout).prop(self, "distance" if is_given(self, "distance") else "angle")

    def ask(self, context: Context) -> Questions:
        if is_given(self, "angle", "distance"):
            return
        joint = self.joint(context)
        joint.check_usable()
        limits = Trains().limits(joint)
        dragged: Dragged = yield Drag(
            context,
            amounts.Turn if joint.turns else amounts.Slide,
            references.Resolved(joint.axis()),
            lambda tried, journal: self._try(context, tried.value, journal),
            self.mover,
            by_handle=self.by_handle,
            start=joint.value,
            limits=[Limit(value, bool(is_upper), "At its limit") for is_upper, value in enumerate(limits)],
        )
        setattr(self, "angle" if joint.turns else "distance", dragged.value)

    def _try(self, context: Context, value: float, journal: Journal | None) -> Transform:
        joint = self.joint(context)
        motion = joint.motion_to(value)
        if journal:
            posing.set_value(joint, value, journal)
        return motion

    def apply(self, context: Context, journal: Journal) -> None:
        joint = self.joint(context)
        own, other = ("angle", "distance") if joint.turns else ("distance", "angle")
        if is_given(self, other) and not is_given(self, own):
            raise AnyAxisError(f'"{joint.empty.name}" is a {joint.kind.lower()}. Give its {own}, not the {other}')
        posing.set_value(joint, getattr(self, own), journal)
        if self.from_interface:
            journal.finish_with(lambda: keys.reveal(joint))


class ANY_AXIS_OT_limit_joint(_OnJoint):
    """Set how far the active part's joint may go"""

    bl_idname = "any_axis.limit_joint"
    bl_label = "Limit Joint"
    bl_options = {"UNDO"}

    minimum: FloatProperty(name="Minimum", description="The least angle or distance", **FRESH)
    maximum: FloatProperty(name="Maximum", description="The greatest angle or distance", **FRESH)
    from_contact: BoolProperty(name="From Contact", description="Find the first contact both ways", **FRESH)
    clear: BoolProperty(name="Clear", description="Take away the limits that are not given", **FRESH)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.from_contact:
            return "Let the joint go both ways only until the part first meets something visible"
        return "Take away the joint's limits" if properties.clear else "Let the joint go no farther than it is now"

    def apply(self, context: Context, journal: Journal) -> None:
        joint = self.joint(context)
        low, high = (-math.inf, math.inf) if self.clear else joint.limits
        if self.from_contact:
            low, high = self._contacts(context, joint, journal)
        low = self.minimum if is_given(self, "minimum") else low
        high = self.maximum if is_given(self, "maximum") else high
        posing.set_limits(joint, low, high, journal)

    def _contacts(self, context: Context, joint: Joint, journal: Journal) -> tuple[float, float]:
        mover, axis = self.mover(context), joint.axis()
        joint.motion_to(0)  # Refuses a hinge that would not turn rigidly.
        back, ahead = (mover.stop(way, turns=joint.turns, progress=journal) for way in (axis.flipped(), axis))
        warn_inside(ahead, "It", journal)
        driving.warn_of_uncounted(joint, journal)
        if back.value == ahead.value == math.inf:
            raise AnyAxisError("Nothing is in the part's way, so contact sets no limit")
        if back.value + ahead.value < _LEAST_RANGE * (1 if joint.turns else np.ptp(mover.soup.points, axis=0).max()):
            holders = " and ".join(dict.fromkeys((back.name, ahead.name)))
            raise AnyAxisError(
                f"The part cannot move at all: it is held by {holders}. Hide what should not count, such as its screws"
            )
        found = joint.value - back.value, joint.value + ahead.value
        for stop, value in zip((back, ahead), found):
            if math.isfinite(value):
                journal.note(f"Meets {stop.name} at {posing.in_words(joint, value)}")
        return found


class ANY_AXIS_OT_zero_joint(_OnJoint):
    """Count the joint's value from the pose that it has now"""

    bl_idname = "any_axis.zero_joint"
    bl_label = "Set Zero Here"
    bl_options = {"UNDO"}

    def apply(self, context: Context, journal: Journal) -> None:
        zeroing.set_zero(self.joint(context), journal)


class ANY_AXIS_OT_remove_joint(_OnJoint):
    """Delete the active part's joint. The part stays where it is, on its mount"""

    bl_idname = "any_axis.remove_joint"
    bl_label = "Remove Joint"
    bl_options = {"UNDO"}

    def apply(self, context: Context, journal: Journal) -> None:
        assembling.remove_joint(self.joint(context), journal)


HANDLERS = joint_mending.HANDLERS
CLASSES = (
    ANY_AXIS_OT_hinge,
    ANY_AXIS_OT_make_joint,
    ANY_AXIS_OT_set_joint,
    ANY_AXIS_OT_limit_joint,
    ANY_AXIS_OT_zero_joint,
    ANY_AXIS_OT_remove_joint,
)
