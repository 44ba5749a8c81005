"""Align to Target, Align by Points, and Align Surfaces."""

from typing import cast

import bpy
import numpy as np
from bpy.props import FloatProperty, FloatVectorProperty, StringProperty
from bpy.types import Context, Object

from ..core.errors import AnyAxisError
from ..core.mesh.sampling import TriangleSoup
from ..core.registration.procrustes import fit_pairs
from ..core.registration.surface_fit import fit_surfaces
from ..scene.applying.journal import Journal
from ..scene.applying.objects.moving import move_objects
from ..scene.data import arrays, neighbors, units
from ..scene.data.access import mesh_of
from ..scene.data.hierarchy import Hierarchy
from ..scene.data.selection import edited_objects, selected_objects
from ..scene.data.soups import group_soup, selected_soup, shown_soup
from ..scene.settings import last_fit, parameters, references
from ..scene.settings.parameters import FRESH, Inputs, Shared, with_properties
from . import answers, fields, own_reference
from .base import OnObjects, Request, Transforming
from .gestures.axis import Chosen, PickAxis, offers
from .gestures.gesture import Questions
from .gestures.pairs import Paired, PickPairs
from .own_reference import OwnReference
from .reporting import HIDDEN, is_given

_WATCHED = 20
"""So many of the parts are watched, to tell when the colors no longer hold."""


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_align(parameters.Align, Transforming):
    """Move the selection so that the reference lands on the target"""

    bl_idname = "any_axis.align"
    bl_label = "Align to Target"

    target_origin: FloatVectorProperty(
        name="Target Origin",
        description="Where the origin lands, in place of the stored target",
        subtype="TRANSLATION",
        **FRESH,
    )
    target_direction: FloatVectorProperty(
        name="Target Direction",
        description="Where the direction points afterwards, in place of the stored target",
        subtype="XYZ",
        default=(0, 0, 1),
        **FRESH,
    )
    target_side: FloatVectorProperty(
        name="Target Side", description="Where X points afterwards; zero for the shortest turn", **HIDDEN
    )
    target_length: FloatProperty(description="Internal: the length of the target's segment", **HIDDEN)
    target_edge: FloatVectorProperty(description="Internal: the direction of the target's longest edge", **HIDDEN)

    def names_from_panel(self) -> list[str]:
        """In Place counts only for the buttons beside it."""
        return [name for name in super().names_from_panel() if name != "in_place" or self.uses_shown]

    def ask(self, context: Context) -> Questions:
        yield from self.ask_for_axis(context)
        if not is_given(self, "target_origin", "target_direction"):
            chosen: Chosen = yield PickAxis("LINE", offers(context, "TARGET"), is_target=True)
            self.keep_pick(context, chosen.picked, "TARGET")

    def request(self, context: Context, journal: Journal) -> Request:
        source = own_reference.resolve(self, context)
        if not is_given(self, "target_origin", "target_direction"):
            arrays.update()
            target = references.stored_target(context.scene)
            own_reference.keep(self, references.landing(source, target), "target_")
            own_reference.pin(self, target)
        elif not is_given(self, "target_direction"):
            self.target_direction = cast(OwnReference, self).direction  # A target that is only a point turns nothing.
        transform = self.build(Inputs(source.reference, own_reference.kept(self, "target_")))
        return self.requested(transform, pinned=own_reference.pinned_by(self))


@with_properties(Shared)
class ANY_AXIS_OT_align_points(parameters.AlignPoints, Transforming):
    """Click pairs of points, on the selection and then where each should land, and move it to their best fit"""

    bl_idname = "any_axis.align_points"
    bl_label = "Align by Points"
    needs = None

    pairs: StringProperty(description="Internal: the points that were clicked", **HIDDEN)
    onto: StringProperty(description="Internal: the object that the last goal was clicked on", **HIDDEN)

    def draw(self, context: Context) -> None:
        super().draw(context)
        fields.offer_surfaces(self.layout, self)

    def ask(self, context: Context) -> Questions:
        if not self.pairs:
            paired: Paired = yield PickPairs(scale=self.scale, upright=self.upright)
            self.pairs = answers.encoded(paired.pairs)
            self.scale, self.upright, self.onto = paired.scale, paired.upright, paired.onto

    def request(self, context: Context, journal: Journal) -> Request:
        starts, goals = answers.decoded(self.pairs, np.ndarray, "core.fit_pairs").transpose(1, 0, 2)
        transform = fit_pairs(starts, goals, self.scale, self.upright)
        misses = np.linalg.norm(transform.apply(starts) - goals, axis=1)
        mean, worst = (units.length(context.scene, each) for each in (np.sqrt(np.mean(misses**2)), misses.max()))
        journal.note(f"The {len(misses)} pairs miss by {mean}; the worst, pair {misses.argmax() + 1}, by {worst}")
        if self.onto:
            journal.note("Align Surfaces can finish the fit")
        return self.requested(transform)


@with_properties(parameters.Placing)
class ANY_AXIS_OT_align_surfaces(parameters.AlignSurfaces, OnObjects):
    """Move the other selected objects, as one, so that their surface lies on that of the active object"""

    bl_idname = "any_axis.align_surfaces"
    bl_label = "Align Surfaces"
    needs = None

    onto: StringProperty(description="Internal: the object that pairs were clicked on, as the target", **HIDDEN)
    vertex_group: StringProperty(name="Vertex Group", description="Fit only these points of the part", **FRESH)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "EDIT_MESH" or super().poll(context)

    def _soups(
        self, parts: list[Object], target: Object, regions: dict[Object, TriangleSoup]
    ) -> tuple[TriangleSoup, TriangleSoup]:
        own = [regions[obj] for obj in parts if obj in regions]
        source = group_soup(parts, self.vertex_group) if self.vertex_group else None
        if source and not len(source.points):
            raise AnyAxisError(f'The part has no points in a vertex group "{self.vertex_group}". Choose another')
        return source or (TriangleSoup.joined(own) if own else shown_soup(parts)), regions.get(target) or shown_soup(
            [target]
        )

    def apply(self, context: Context, journal: Journal) -> None:
        arrays.update()
        edited = edited_objects(context) if context.mode == "EDIT_MESH" else []
        regions = {obj: selected_soup([obj]) for obj in edited if mesh_of(obj).total_vert_sel}
        if context.mode == "EDIT_MESH":  # Its undo would not hold a change to the objects.
            journal.undo_with(lambda: bpy.ops.object.mode_set(mode="EDIT"))
            bpy.ops.object.mode_set(mode="OBJECT")
        layer, selected = context.view_layer, selected_objects(context)
        target = layer.objects.get(self.onto) if self.onto else layer.objects.active
        parts = [obj for obj in selected if obj != target]
        if target is None or not parts or not (self.onto or target in selected):
            raise AnyAxisError("There is no target. Select the part, and then with Shift the object to fit it to")
        soups = self._soups(parts, target, regions)
        wishes = {"search": self.search, "scale": self.scale, "upright": self.upright}
        fit = fit_surfaces(*soups, neighbors.search_in, progress=journal.tell, **wishes)
        stays = target if target in Hierarchy().with_descendants(parts) else None
        move_objects(parts, fit.transform.matrix, self.placing_options(), journal, pinned=stays)
        journal.note(
            f"The surfaces lie {units.length(context.scene, fit.residual)} apart, and overlap by {fit.overlap:.0%}"
        )
        for doubt in fit.doubts:
            journal.warn(doubt)
        journal.finish_with(lambda: last_fit.remember(fit, [*parts[:_WATCHED], target]))


CLASSES = (ANY_AXIS_OT_align, ANY_AXIS_OT_align_points, ANY_AXIS_OT_align_surfaces)
