"""The bases of the operators: questions -> properties -> request -> scene -> report."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Operator

from ..core import matrices
from ..core.errors import AnyAxisError, InexactError
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.options import Options
from ..scene.contact.travel import Mover
from ..scene.data import arrays
from ..scene.settings import edit_history, mate_job, parameters, references, tool_selection
from ..scene.settings.references import Picked, Slot
from ..scene.settings.snapshot import Snapshot
from ..scene.settings.store import settings_of
from . import answers, fields, own_reference, sidebar, sight
from .gestures.amounts import Amount
from .gestures.axis import Chosen, Offer, PickAxis, Shape, offers
from .gestures.drag import Drag, Dragged
from .gestures.gesture import Gesture, Questions
from .gestures.runner import Runner
from .reporting import HIDDEN, allowed, finished, given_names, is_given, offer_force, refused


@dataclass(frozen=True)
class Request:
    """What an operator wants done to the selection."""

    transform: Transform
    options: Options


class Asking(Operator):
    """States its gestures in `ask`, puts their answers into its properties, and then does `perform`."""

    bl_options: Any = {"REGISTER", "UNDO", "BLOCKING"}
    from_interface: BoolProperty(description="Internal: a user started it, and no script", **HIDDEN)
    by_handle: BoolProperty(description="Internal: started by a handle, so that releasing it confirms", **HIDDEN)
    picks: StringProperty(description="Internal: the references that its own clicks stored", **HIDDEN)

    needs: Shape | None = "LINE"
    """What its reference is; None if it has none."""
    uses_shown = False
    """Whether it was started by a handle, or by a button beside the values that it uses."""
    _before_picks: Snapshot | None = None

    def ask(self, context: Context) -> Questions:
        """Each `yield` of a gesture gives its answer. This runs only in a viewport."""
        yield from self.ask_for_axis(context)

    def ask_for_axis(self, context: Context, *, before_value: bool = False) -> Generator[Gesture[Any], Any, str]:
        """The one rule: a button or a handle uses the axis that is shown, and everything else asks.

        Return the key that took the offer, if that begins the value.
        """
        if self.needs is None or own_reference.is_given_in(self):
            return ""
        if self.uses_shown and not (references.problem(context) and self._page(context).uses_direction()):
            return ""
        chosen: Chosen = yield PickAxis(self.needs, self.offers(context), before_value=before_value)
        self.keep_pick(context, chosen.picked)
        return chosen.typed

    def offers(self, context: Context) -> list[Offer]:
        """What Enter may take in place of a click, the likeliest first."""
        return offers(context)

    def keep_pick(self, context: Context, picked: Picked | None, slot: Slot = "REFERENCE") -> None:
        """Store a reference. A cancel or a refusal takes it back, and Adjust Last Operation stores it again."""
        if picked is not None:
            self._before_picks = self._before_picks or Snapshot.of(context.scene)
            references.stored_in(context.scene, slot).store(picked, follow=True)
            self.picks = answers.encoded([*self._own_picks(), (slot, picked)])

    def _own_picks(self) -> list[tuple[Slot, Picked]]:
        return answers.decoded(self.picks or "[]", list, "origin and direction")

    def _take_picks_back(self, context: Context) -> None:
        if self._before_picks:
            self._before_picks.restore(context.scene)
        self._before_picks = None

    def _page(self, context: Context) -> parameters.Parameters:
        """Its values in the sidebar; or plain ones, if it has none there."""
        return getattr(settings_of(context.scene), self.page_name, parameters.Parameters())

    @property
    def page_name(self) -> str:
        return type(self).bl_idname.partition(".")[2]

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.from_interface = sight.has_window(context)
        self.uses_shown = self.by_handle or sight.is_from_button(context)
        self.take_from_panel(context)
        if not sight.in_viewport(context):
            return self.execute(context)
        self._runner = Runner(self, self.ask(context))
        return self._run(self._runner.begin, context, event)

    def modal(self, context: Context, event: Event) -> set[Any]:
        return self._run(self._runner.step, context, event)

    def _run(self, advance: Any, context: Context, event: Event) -> set[Any]:
        try:
            result = advance(context, event)
        except AnyAxisError as error:
            self._runner.end()
            result = refused(self, error)
        if "CANCELLED" in result and not self._runner.was_cut_short:
            self._take_picks_back(context)
        return result or self.execute(context)

    def cancel(self, context: Context) -> None:
        self._runner.end()

    def take_from_panel(self, context: Context) -> None:
        """From the interface, the sidebar supplies what the caller left out."""

    def execute(self, context: Context) -> set[Any]:
        try:
            if self._before_picks is None:  # This run has had no clicks of its own.
                picks, self.picks = self._own_picks(), ""
                for slot, picked in picks:
                    self.keep_pick(context, picked, slot)
            with edit_history.recording(context, self._before_picks):
                result = self.perform(context)
        except AnyAxisError as error:
            self._take_picks_back(context)
            can_ask = isinstance(error, InexactError) and self.from_interface and not self.options.is_repeat
            return offer_force(self, context, error) if can_ask else refused(self, error)
        self._before_picks = None
        return result

    def perform(self, context: Context) -> set[Any]:
        """Do what the properties say, and report; or raise, with nothing changed."""
        raise NotImplementedError


class Applying(Asking):
    """An operator derives from its parameters and from this, and changes the scene in `apply`."""

    force: BoolProperty(
        name="Apply Anyway",
        description="Apply what would be refused as inexact, and warn of what is off",
        **parameters.FRESH,
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context))

    def take_from_panel(self, context: Context) -> None:
        """Copies and Invert count only beside the button or the handle, where they are in sight."""
        shared = parameters.Shared if self.uses_shown else parameters.Placing
        sidebar.take(self, context, [*self.names_from_panel(), *parameters.names_of(shared), "shape_keys"])

    def names_from_panel(self) -> list[str]:
        """Its own values that the sidebar supplies."""
        return parameters.names_of(type(self))

    def perform(self, context: Context) -> set[Any]:
        was_the_tools = tool_selection.is_the_tools(context)
        self._check_numbers()
        with Journal(force=self.force) as journal:
            self.apply(context, journal)
        references.settle(context.scene)
        if self.from_interface or sight.has_window(context):
            settings_of(context.scene).end_preview()
        if was_the_tools:  # Its copies are now selected instead.
            tool_selection.claim(context)
        return finished(self, context, journal.notes, journal.warnings)

    def apply(self, context: Context, journal: Journal) -> None:
        """Change the scene."""
        raise NotImplementedError

    def draw(self, context: Context) -> None:
        fields.draw_operator(self, context)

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


class ByClicks(Applying):
    """One whose clicks choose the part, so that it needs no selection."""

    clicks: StringProperty(description="Internal: what was clicked", **HIDDEN)
    at_once: BoolProperty(description="Internal: started by the tool, whose click is the first one", **HIDDEN)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if context.mode == "OBJECT" else entrance.why_not(context))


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

    def take_from_panel(self, context: Context) -> None:
        if context.mode == "OBJECT":
            self.only_origins = context.scene.tool_settings.use_transform_data_origin
            self.only_parents = context.scene.tool_settings.use_transform_skip_children
        self.spends_copies = self.uses_shown and not is_given(self, "copies")
        super().take_from_panel(context)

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
        request = self.request(context, journal)
        matrix = request.transform.matrix
        stored = references.stored_in(context.scene)
        job = mate_job.current(context)
        is_moved = not request.options.copies
        is_resized = is_moved and not (matrices.is_rigid(matrix) or matrices.has_perspective(matrix))
        edited = stored.selected_part() if is_resized and not matrices.is_flat(matrix) else None
        if self.from_interface:
            sidebar.show_afterwards(self, context, journal)
        entrance.apply_to_selection(context, request.transform, request.options, journal)
        if edited is not None:
            journal.finish_with(lambda: stored.take_edit(edited, matrix))
        if job and is_moved:
            journal.finish_with(lambda: mate_job.carry(context, job, matrix))
        if self.spends_copies:  # Or the next drag would copy the copies.
            journal.finish_with(lambda: setattr(settings_of(context.scene), "copies", 0))


class Dragging(Transforming):
    """One whose amount the mouse sets, unless that is given or the sidebar's button supplies it."""

    amount: type[Amount]

    def dragged_amount(self) -> type[Amount]:
        return self.amount

    def _drags(self) -> bool:
        amounts = set(parameters.names_of(type(self))) - {"fill", "axes"}
        return self.by_handle or not (self.uses_shown or is_given(self, *amounts))

    def take_from_panel(self, context: Context) -> None:
        self._is_dragged = self._drags() and sight.in_viewport(context)
        is_inverted = self.shared.invert
        super().take_from_panel(context)
        if self._is_dragged:  # The part follows the mouse.
            self.shared.invert = is_inverted

    def names_from_panel(self) -> list[str]:
        if self._is_dragged:
            return ["fill"] if self.by_handle else []
        return super().names_from_panel() if self._drags() or self.uses_shown else []

    def ask(self, context: Context) -> Questions:
        typed = yield from self.ask_for_axis(context, before_value=self._is_dragged)
        while self._is_dragged:
            self._set(Dragged(self.dragged_amount().rest, self.shared.copies, getattr(self, "fill", False)))
            dragged: Dragged = yield Drag(
                context,
                self.dragged_amount(),
                own_reference.resolve(self, context),
                lambda tried, journal: self._try(context, tried, journal),
                self._mover,
                by_handle=self.by_handle,
                copies=self.shared.copies,
                fills=getattr(self, "fill", False),
                typed=typed,
            )
            if not dragged.picks_again:
                self._set(dragged)
                return
            own_reference.forget(self)
            self.by_handle = self.uses_shown = False
            typed = yield from self.ask_for_axis(context, before_value=True)

    def _mover(self, context: Context) -> Mover:
        return Mover.of_selection(context, context.scene.objects.get(own_reference.pinned_by(self)))

    def _set(self, dragged: Dragged) -> None:
        values = self.dragged_amount().values(dragged.value) | {"copies": dragged.copies}
        if self.dragged_amount().is_rigid:
            values["fill"] = dragged.fills
        for name, value in values.items():
            setattr(self, name, value)

    def _try(self, context: Context, dragged: Dragged, journal: Journal | None) -> Transform:
        self._set(dragged)
        request = self.request(context, journal or Journal(tentative=True))
        if journal and not self.only_origins:  # Only this frame shows, so the keys are left alone until the end.
            options = replace(request.options, animation="CURRENT")
            entrance.apply_to_selection(context, request.transform, options, journal)
        return request.transform
