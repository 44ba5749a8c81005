"""The one base of the operators that change the selection: properties -> gesture -> transform -> scene -> report."""

from typing import Any

import numpy as np
from bpy.props import BoolProperty
from bpy.types import Context, Event, Operator

from ..core.errors import AnyAxisError, InexactError
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.applying.options import Options
from ..scene.data import arrays
from ..scene.settings import parameters
from ..scene.settings.store import settings_of
from . import fields, own_reference
from .gestures import modal
from .reporting import allowed, finished, given_names, is_given, offer_force, refused


class Applying(Operator):
    """An operator derives from its parameters and from this, and overrides `transform` or `apply` if it must."""

    bl_options: Any = {"REGISTER", "UNDO"}
    force: BoolProperty(
        name="Apply Anyway",
        description="Apply what would be refused as inexact, and warn of what is off",
        **parameters.FRESH,
    )
    gesture: modal.Gesture | None = None
    is_interactive = False

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        """From the interface: the sidebar and the mouse supply what the caller left out."""
        self.is_interactive = modal.has_window(context)
        try:
            self.gesture = self.next_gesture(context, event) if modal.in_viewport(context) else None
        except AnyAxisError as error:
            return refused(self, error)
        if self.gesture:
            return modal.begin(self.gesture, self, context, event)
        self.take_from_panel(context, [*parameters.names_of(type(self)), *parameters.names_of(parameters.Shared)])
        return self.execute(context)

    def next_gesture(self, context: Context, event: Event) -> modal.Gesture | None:
        """What the mouse is asked for before the operator can run."""
        return None

    def modal(self, context: Context, event: Event) -> set[Any]:
        return modal.step(self.gesture, context, event) or self.execute(context)

    def cancel(self, context: Context) -> None:
        modal.end(self.gesture)

    def execute(self, context: Context) -> set[Any]:
        try:
            self._check_numbers()
            with Journal(force=self.force) as journal:
                self.apply(context, journal)
        except AnyAxisError as error:
            can_ask = isinstance(error, InexactError) and self.is_interactive and not self.options.is_repeat
            return offer_force(self, context, error) if can_ask else refused(self, error)
        return finished(self, context, journal.notes, journal.warnings)

    def apply(self: Any, context: Context, journal: Journal) -> None:
        """Change the scene."""
        transform = self.transform(context, journal)
        options = Options(self.method, self.copies, self.linked, self.shape_keys, getattr(self, "pinned", ""))
        entrance.apply_to_selection(context, transform.inverse() if self.invert else transform, options, journal)

    def transform(self: Any, context: Context, journal: Journal) -> Transform:
        """What the properties stand for."""
        return self.build(parameters.Inputs(own_reference.resolve(self, context).reference, copies=self.copies))

    def draw(self, context: Context) -> None:
        fields.draw_operator(self, context)

    def take_from_panel(self, context: Context, names: list[str]) -> None:
        """Set those of these properties that it has, and that were not given, as the sidebar shows them."""
        settings = settings_of(context.scene)
        page = getattr(settings, type(self).bl_idname.partition(".")[2], None)
        for name in names:
            owner = page if hasattr(page, name) else settings
            if hasattr(self.properties, name) and not is_given(self, name):
                setattr(self, name, getattr(owner, name))

    def _check_numbers(self) -> None:
        """Blender turns an infinite value into its largest float, which would pass for finite."""
        for name in given_names(self):
            value = getattr(self.properties, name)
            if not isinstance(value, str) and not np.abs(value).max() < arrays.FLOAT32_LIMIT:
                raise AnyAxisError(f"The {name.replace('_', ' ')} must be finite")
