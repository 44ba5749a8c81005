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
from ..scene.settings import parameters, references
from ..scene.settings.store import settings_of
from . import fields, own_reference
from .gestures import modal
from .gestures.clicking import ReferenceClicks
from .gestures.dragging import Drag
from .gestures.measures import Measure
from .gestures.modal import Gesture
from .reporting import allowed, finished, given_names, is_given, offer_force, refused


class Applying(Operator):
    """An operator derives from its parameters and from this, and overrides `transform` or `apply` if it must."""

    bl_options: Any = {"REGISTER", "UNDO", "BLOCKING"}
    force: BoolProperty(
        name="Apply Anyway",
        description="Apply what would be refused as inexact, and warn of what is off",
        **parameters.FRESH,
    )
    measure: type[Measure] | None = None
    """What a drag sets, if it has one."""
    shape = "LINE"
    """What is asked for when there is no reference."""
    gesture: Gesture | None = None
    is_interactive = in_sidebar = drags_again = False

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        """From the interface: the mouse and the sidebar supply what the caller left out."""
        self.is_interactive = modal.has_window(context)
        self.in_sidebar = context.region is not None and context.region.type == "UI"
        return self._go_on(context, event)

    def modal(self, context: Context, event: Event) -> set[Any]:
        return modal.step(self.gesture, context, event) or self._go_on(context, event)

    def _go_on(self, context: Context, event: Event) -> set[Any]:
        """Start the next gesture; or if there is none, run."""
        last = self.gesture
        try:
            self.gesture = self.next_gesture(context, last) if modal.in_viewport(context) else None
        except AnyAxisError as error:
            return refused(self, error)
        if self.gesture:
            return modal.begin(self.gesture, None if last else self, context, event)
        if not isinstance(last, Drag):
            self.take_from_panel(context, [*parameters.names_of(type(self)), *parameters.names_of(parameters.Shared)])
        return self.execute(context)

    def next_gesture(self: Any, context: Context, last: Gesture | None) -> Gesture | None:
        """What the mouse is asked for next: the reference if there is none, and then the amount."""
        if isinstance(last, Drag):
            if not last.picks_again:
                return None
            own_reference.forget(self)
            self.by_handle, self.drags_again = False, True
            return ReferenceClicks(self, self.shape, "REFERENCE")
        if last is None and self._lacks_reference(context):
            return ReferenceClicks(self, self.shape, "REFERENCE")
        if self.measure and (self.by_handle or self.drags_again or self.wants_drag(context, picked=last is not None)):
            self.take_from_panel(context, ["method", "shape_keys"])
            return Drag(self, context, self.measure)
        return None

    def wants_drag(self, context: Context, *, picked: bool) -> bool:
        """After asking for the reference, an amount is asked for too if the sidebar's would change nothing."""
        if not picked or self.in_sidebar or is_given(self, *parameters.names_of(type(self))):
            return False
        return bool(np.allclose(settings_of(context.scene).transform(context, self._name()).matrix, np.eye(4)))

    def _lacks_reference(self, context: Context) -> bool:
        """The sidebar shows that Move, Scale and Shear can do with the world's axes, so there they do not ask."""
        if not hasattr(self, "origin") or is_given(self, "origin", "direction") or not references.problem(context):
            return False
        page: Any = getattr(settings_of(context.scene), self._name(), self)
        return not self.in_sidebar or page.uses_direction()

    def _name(self) -> str:
        return type(self).bl_idname.partition(".")[2]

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
        references.settle(context.scene)
        return finished(self, context, journal.notes, journal.warnings)

    def apply(self: Any, context: Context, journal: Journal) -> None:
        """Change the scene."""
        transform = self.transform(context, journal)
        options = Options(
            self.method,
            self.copies,
            self.linked,
            self.shape_keys,
            getattr(self, "pinned", ""),
            self.weld_distance if self.weld and self.copies else None,
            getattr(self, "flip_names", False),
            getattr(self, "space", "WORLD"),
            getattr(self, "up", "Z"),
        )
        entrance.apply_to_selection(context, transform.inverse() if self.invert else transform, options, journal)

    def transform(self: Any, context: Context, journal: Journal) -> Transform:
        """What the properties stand for."""
        return self.build(parameters.Inputs(own_reference.resolve(self, context).reference, copies=self.copies))

    def draw(self, context: Context) -> None:
        fields.draw_operator(self, context)

    def take_from_panel(self, context: Context, names: list[str]) -> None:
        """Set those of these properties that it has, and that were not given, as the sidebar shows them."""
        settings = settings_of(context.scene)
        page = getattr(settings, self._name(), None)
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
