"""The bases of the operators that change the selection: properties -> gesture -> request -> scene -> report."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from bpy.props import BoolProperty
from bpy.types import Context, Event, Operator

from ..core import matrices
from ..core.errors import AnyAxisError, InexactError
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.options import Options
from ..scene.contact.travel import Mover
from ..scene.data import arrays
from ..scene.settings import last_pick, mate_job, parameters, references, tool_selection
from ..scene.settings.store import settings_of
from . import fields, own_reference
from .gestures import modal, sight
from .gestures.clicking import Asked, ReferenceClicks
from .gestures.dragging import Drag
from .gestures.measures import Measure
from .gestures.modal import Gesture
from .reporting import HIDDEN, allowed, finished, given_names, is_given, offer_force, refused


@dataclass(frozen=True, kw_only=True)
class Asking:
    """What an operator asks of the mouse."""

    shape: Asked | None = "LINE"
    """What its reference is; None if it has none."""
    measure: type[Measure] | None = None
    """What a drag sets, if it has one."""


@dataclass(frozen=True)
class Request:
    """What an operator wants done to the selection."""

    transform: Transform
    options: Options


class Applying(Operator):
    """An operator derives from its parameters and from this, and changes the scene in `apply`."""

    bl_options: Any = {"REGISTER", "UNDO", "BLOCKING"}
    force: BoolProperty(
        name="Apply Anyway",
        description="Apply what would be refused as inexact, and warn of what is off",
        **parameters.FRESH,
    )
    has_picked: BoolProperty(description="Internal: its own gesture stored the reference or the target", **HIDDEN)

    asking = Asking()
    gesture: Gesture | None = None
    is_interactive = in_sidebar = False

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        """From the interface: the mouse and the sidebar supply what the caller left out."""
        self.is_interactive = modal.has_window(context)
        self.in_sidebar = modal.in_viewport(context) and sight.is_on_sidebar(context, event)
        return self._go_on(context, event)

    def modal(self, context: Context, event: Event) -> set[Any]:
        return modal.step(self.gesture, context, event) or self._go_on(context, event)

    def _go_on(self, context: Context, event: Event) -> set[Any]:
        """Start the next gesture; or if there is none, run."""
        last = self.gesture
        if isinstance(last, ReferenceClicks) and last.clicked:
            self.has_picked = True
            last_pick.remember(context.scene)
        try:
            self.gesture = self.next_gesture(context, last) if modal.in_viewport(context) else None
        except AnyAxisError as error:
            return refused(self, error)
        if self.gesture:
            return modal.begin(self.gesture, None if last else self, context, event)
        if not isinstance(last, Drag):
            self.take_from_panel(context, [*parameters.names_of(type(self)), *parameters.names_of(parameters.Shared)])
        return self.execute(context)

    def next_gesture(self, context: Context, last: Gesture | None) -> Gesture | None:
        """What the mouse is asked for next: a reference if there is none, or if the stored one cannot be seen."""
        shape = self.asking.shape
        if last is not None or shape is None or is_given(self, "origin", "direction"):
            return None
        page = self._page(context)
        if references.problem(context):
            # The sidebar shows that Move, Scale and Shear can do with the world's axes, so there they do not ask.
            return None if self.in_sidebar and not page.uses_direction() else ReferenceClicks(self, shape, "REFERENCE")
        is_unseen = not self.in_sidebar and not sight.is_drawn(context, "REFERENCE")
        if is_unseen and (page.uses_origin() or page.uses_direction()):
            return ReferenceClicks(self, shape, "REFERENCE", keeps=True)
        return None

    def _page(self, context: Context) -> parameters.Parameters:
        """Its values in the sidebar; or its own, if it has none there."""
        return getattr(settings_of(context.scene), self.page_name, cast(parameters.Parameters, self))

    @property
    def page_name(self) -> str:
        return type(self).bl_idname.partition(".")[2]

    def cancel(self, context: Context) -> None:
        modal.end(self.gesture)

    def execute(self, context: Context) -> set[Any]:
        was_the_tools = tool_selection.is_the_tools(context)
        if self.has_picked and self.options.is_repeat:
            last_pick.restore(context.scene)
        try:
            self._check_numbers()
            with Journal(force=self.force) as journal:
                self.apply(context, journal)
        except AnyAxisError as error:
            can_ask = isinstance(error, InexactError) and self.is_interactive and not self.options.is_repeat
            return offer_force(self, context, error) if can_ask else refused(self, error)
        references.settle(context.scene)
        if was_the_tools:  # Its copies are now selected instead.
            tool_selection.claim(context)
        return finished(self, context, journal.notes, journal.warnings)

    def apply(self, context: Context, journal: Journal) -> None:
        """Change the scene."""
        raise NotImplementedError

    def draw(self, context: Context) -> None:
        fields.draw_operator(self, context)

    def take_from_panel(self, context: Context, names: list[str]) -> None:
        """Set those of these properties that it has, and that were not given, as the sidebar shows them."""
        settings = settings_of(context.scene)
        for name in names:
            owners = [each for each in (getattr(settings, self.page_name, None), settings) if hasattr(each, name)]
            if owners and hasattr(self.properties, name) and not is_given(self, name):
                setattr(self, name, getattr(owners[0], name))

    def _check_numbers(self) -> None:
        """Blender turns an infinite value into its largest float, which would pass for finite."""
        for name in given_names(self):
            value = getattr(self.properties, name)
            if not isinstance(value, str) and not np.abs(value).max() < arrays.FLOAT32_LIMIT:
                raise AnyAxisError(f"The {name.replace('_', ' ')} must be finite")

    def placing_options(self, **more: Any) -> Options:
        """For one that has the properties of `parameters.Placing`."""
        values = cast(parameters.Placing, self)
        return Options(method=values.method, animation=values.animation, **more)


class OnObjects(Applying):
    """One that works in Object Mode only."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context) if context.mode == "OBJECT" else "Works in Object Mode")


class Transforming(Applying):
    """One that applies a matrix. It has the `Shared` properties, and says what it wants in `request`."""

    only_origins: BoolProperty(description="Internal: Affect Only Origins was on in the interface", **HIDDEN)
    only_parents: BoolProperty(description="Internal: Affect Only Parents was on in the interface", **HIDDEN)
    spends_copies: BoolProperty(description="Internal: its copies are those of the sidebar", **HIDDEN)
    playing_only: BoolProperty(
        name="Playing Clips Only",
        description="With Animation set to Whole, leave the clips that are muted, stashed or unassigned",
        **parameters.FRESH,
    )

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if context.mode == "OBJECT":
            tools = context.scene.tool_settings
            self.only_origins, self.only_parents = tools.use_transform_data_origin, tools.use_transform_skip_children
        self.spends_copies = bool(settings_of(context.scene).copies) and not is_given(self, "copies")
        return super().invoke(context, event)

    @property
    def shared(self) -> parameters.Shared:
        return cast(parameters.Shared, self)

    def request(self, context: Context, journal: Journal) -> Request:
        """What the properties stand for. By default, that is built about the reference."""
        reference = own_reference.resolve(self, context).reference
        transform = cast(parameters.Parameters, self).build(parameters.Inputs(reference, copies=self.shared.copies))
        return self.requested(transform, pinned=own_reference.pinned_by(self))

    def requested(self, transform: Transform, *, pinned: str = "") -> Request:
        """A transform, with the shared options."""
        options = replace(
            parameters.options_of(self.shared),
            pinned=pinned,
            playing_only=self.playing_only,
            only_origins=self.only_origins,
            children_stay=self.only_parents,
        )
        return Request(transform.inverse() if self.shared.invert else transform, options)

    def apply(self, context: Context, journal: Journal) -> None:
        request, stored = self.request(context, journal), references.stored_in(context.scene)
        matrix, job, is_moved = request.transform.matrix, mate_job.current(context), not request.options.copies
        is_resized = is_moved and not (matrices.is_rigid(matrix) or matrices.has_perspective(matrix))
        edited = stored.selected_part() if is_resized and not matrices.is_flat(matrix) else None
        entrance.apply_to_selection(context, request.transform, request.options, journal)
        if edited is not None:
            journal.finish_with(lambda: stored.take_edit(edited, matrix))
        if job and is_moved:
            journal.finish_with(lambda: mate_job.carry(context, job, matrix))
        if self.spends_copies:  # Or the next drag would copy the copies.
            journal.finish_with(lambda: setattr(settings_of(context.scene), "copies", 0))


class Dragging(Transforming):
    """One whose amount the mouse can set."""

    by_handle: BoolProperty(description="Internal: started by a handle, so that releasing it confirms", **HIDDEN)
    drags_again = False

    def next_gesture(self, context: Context, last: Gesture | None) -> Gesture | None:
        """The reference if there is none, and then the amount. A drag shows the reference, so it need not ask."""
        if isinstance(last, Drag):
            if not last.picks_again:
                return None
            own_reference.forget(self)
            self.by_handle, self.drags_again = False, True
            return ReferenceClicks(self, self.asking.shape, "REFERENCE")
        pick = super().next_gesture(context, last)
        if isinstance(pick, ReferenceClicks) and not pick.keeps:
            return pick
        if not (self.by_handle or self.drags_again or self.wants_drag(context)):
            return pick
        in_tool_header = ["copies", "fill", "linked", "weld", "weld_distance"] if self.by_handle else []
        self.take_from_panel(context, ["method", "animation", "shape_keys", *in_tool_header])
        axis = own_reference.resolve(self, context)
        return Drag(self, context, self.measured(), axis, copies=self.shared.copies, by_handle=self.by_handle)

    def mover(self, context: Context) -> Mover:
        return Mover.of_selection(context, context.scene.objects.get(own_reference.pinned_by(self)))

    def measured(self) -> type[Measure]:
        return self.asking.measure

    def wants_drag(self, context: Context) -> bool:
        """From a menu, an amount is asked for if the sidebar's would change nothing."""
        if self.in_sidebar or is_given(self, *parameters.names_of(type(self))):
            return False
        return bool(np.allclose(settings_of(context.scene).transform(context, self.page_name).matrix, np.eye(4)))

    def try_out(self, context: Context, values: dict[str, object], journal: Journal, *, shows: bool) -> Transform:
        for name, value in values.items():
            setattr(self, name, value)
        request = self.request(context, journal)
        if shows and not self.only_origins:  # Only this frame shows, so the keys are left alone until the end.
            entrance.apply_to_selection(
                context, request.transform, replace(request.options, animation="CURRENT"), journal
            )
        return request.transform
