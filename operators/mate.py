"""Mate: the user clicks what goes on what, and the transform is found."""

from collections.abc import Sequence

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty
from bpy.types import Context, Object

from ..core import tolerances
from ..core.matrices import exact_angle
from ..core.placement.mate import Freedom
from ..core.placement.seating import Seating
from ..core.reference import Reference
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.jointing import assembling
from ..scene.applying.jointing.reaching import in_words
from ..scene.applying.journal import Journal
from ..scene.contact.extents import extents
from ..scene.data import units
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import edited_objects, select_only, selected_objects, whole_parts
from ..scene.data.soups import selected_soup
from ..scene.settings import mate_job, parameters, references
from ..scene.settings.parameters import FRESH, with_properties
from . import answers, fields, through_joints
from .base import ByClicks
from .gestures.features import Pair
from .gestures.gesture import Questions
from .gestures.mate import Landing, Mated, PickMate
from .reporting import HIDDEN, Reporting


@with_properties(parameters.Placing)
class ANY_AXIS_OT_mate(through_joints.Detaching, ByClicks):
    """Click a feature of a part, and then the feature or the spot on the floor that it goes on"""

    bl_idname = "any_axis.mate"
    bl_label = "Mate"

    gap: FloatProperty(name="Gap", description="How far apart the two stay", subtype="DISTANCE", precision=4, **FRESH)
    twist: FloatProperty(
        name="Twist", description="How far to turn the part, where it is free to", subtype="ANGLE", step=100, **FRESH
    )
    flip: BoolProperty(name="Flip", description="Land the other way round", **FRESH)
    square: BoolProperty(
        name="Square",
        description="Line the part's longest edge up with that of the face it lies on, or with the world on the floor",
        **FRESH,
    )
    attach: BoolProperty(
        name="Attach", description="Fasten the part to the one that it goes on, so that it moves with that", **FRESH
    )
    stamp: BoolProperty(description="Internal: a linked copy goes there, and the part stays", **HIDDEN)

    def draw(self, context: Context) -> None:
        pair, names = self._pair(), ["gap", *self.detach_field()]
        if self.is_jointed and not self.detach:  # The joints leave no freedom to twist in.
            names.append("flip")
        elif pair.slides is None:
            names += ["twist", "flip"]
            if self.square or pair.first.edge is not None:
                names.append("square")
        if pair.hosts and context.mode == "OBJECT":
            names.append("attach")
        fields.draw_placing(self, context, names)

    def _pair(self) -> Pair:
        return answers.decoded(self.clicks, Pair, "scene.mate or core.fit_mates")

    def _landing(self) -> Landing:
        return Landing(self.gap, exact_angle(self.twist), self.flip, self.square, detach=self.detach)

    def ask(self, context: Context) -> Questions:
        """Each stamped copy is an undo step of its own, and the clicks go on."""
        if self.clicks:
            return
        gesture = PickMate(context, self._landing(), by_tool=self.at_once)
        while True:
            mated: Mated = yield gesture
            self.clicks = answers.encoded(mated.pair)
            for name, value in vars(mated.landing).items():
                setattr(self, name, value)
            if not self.stamp:
                return
            if self.execute(context) == {"FINISHED"}:
                bpy.ops.ed.undo_push(message="Stamp")

    def apply(self, context: Context, journal: Journal) -> None:
        pair = self._pair()
        pair.select(context, journal)
        jointed = None if self.stamp else through_joints.jointed_part(context, pair.part, pair.hosts)
        self.is_jointed = jointed is not None
        if jointed and not self.detach:
            posed, seating = self._landing().by_joints(pair, jointed)
            through_joints.pose(posed, journal)
            _keep_job(context, seating, pair, journal, is_posed=True)
            return
        if jointed:
            through_joints.detach(jointed, journal)
        transform, seating = self._landing().of(pair)
        if seating and pair.is_on_floor:
            _warn_if_sunk(context, transform, self.gap, journal)
        if self.stamp:
            self._copy(context, transform, journal)
            return
        entrance.apply_to_selection(context, transform, self.placing_options(), journal)
        self._attach(context, pair.hosts[:1], journal)
        if seating and seating.shortfall:
            off = in_words(seating.shortfall)
            journal.warn(f"Within the freedom that was left, the two cannot meet: they are off by {off}")
        _keep_job(context, seating, pair, journal)

    def _copy(self, context: Context, transform: Transform, journal: Journal) -> None:
        selected, active = selected_objects(context), context.view_layer.objects.active
        journal.undo_with(lambda: select_only(selected, active))
        select_only(whole_parts(context), active)
        entrance.apply_to_selection(context, transform, self.placing_options(copies=1, linked=True), journal)
        self._attach(context, self._pair().hosts[-1:], journal)
        select_only(selected, active)

    def _attach(self, context: Context, hosts: Sequence[str], journal: Journal) -> None:
        host: Object | None = context.scene.objects.get(hosts[0]) if hosts else None
        if self.attach and context.mode == "OBJECT" and host:
            assembling.attach_loose(selected_objects(context), host, journal)


def _keep_job(
    context: Context, seating: Seating | None, pair: Pair, journal: Journal, *, is_posed: bool = False
) -> None:
    def keep() -> None:
        mate_job.remember(context, seating, tuple(dict.fromkeys(pair.hosts)), is_posed=is_posed)
        _keep_free_axis(context, seating.freedom, pair)

    if seating:
        journal.finish_with(keep)


def _warn_if_sunk(context: Context, transform: Transform, gap: float, journal: Journal) -> None:
    """Before the selection is put on the floor: say how far the rest of it will be under that."""
    floor = Reference.of(np.zeros(3), (0, 0, 1)).mapped(transform.inverse().matrix, as_plane=True)
    if context.mode == "OBJECT":
        heights = np.concatenate(extents(context, Hierarchy().topmost(selected_objects(context)), floor))
    elif context.mode == "EDIT_MESH":
        heights = (selected_soup(edited_objects(context)).points - floor.origin) @ floor.direction
    else:
        return
    rounding = tolerances.SOLVED * np.ptp(heights) + tolerances.EVALUATED * np.abs(transform.matrix[:3, 3]).max()
    if heights.min() < min(gap, 0) - rounding:
        depth = units.length(context.scene, -heights.min())
        journal.warn(f"The rest of the part reaches {depth} under the floor. Choose another face, or lift it with Drop")


def _keep_free_axis(context: Context, freedom: Freedom, pair: Pair) -> None:
    """The one line that the part can still turn about or slide along becomes the reference, on its first host.

    Where there is no such line, that of an earlier part must not be offered for this one.
    """
    stored = references.stored_in(context.scene)
    host = context.view_layer.objects.get(pair.hosts[0]) if pair.hosts else None
    if len(freedom.turns) == 1 and len(freedom) <= 2:
        axis = Reference.of(freedom.turns[0].origin, freedom.turns[0].direction)
        picked = references.Picked(axis, "OTHER", "Free turn of a mate", carrier=host, role="FREE_TURN")
    elif len(freedom) == 1:
        axis = Reference.of(pair.second.spot, freedom.slides[0])
        picked = references.Picked(axis, "OTHER", "Free slide of a mate", carrier=host, role="FREE_SLIDE")
    else:
        if not pair.earlier and stored.source == "PICKED" and stored.role in ("FREE_TURN", "FREE_SLIDE"):
            stored.clear()
        return
    stored.store(picked, follow=True)


class ANY_AXIS_OT_end_mate(Reporting):
    """Let go of the part's mates, so that the next pair of clicks starts afresh"""

    bl_idname = "any_axis.end_mate"
    bl_label = "End Mate"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return mate_job.current(context) is not None

    def run(self, context: Context) -> None:
        mate_job.end()


CLASSES = (ANY_AXIS_OT_mate, ANY_AXIS_OT_end_mate)
