"""What the operators share: reporting, and the way from properties to an applied transform."""

from typing import Any

import numpy as np
from bpy.props import FloatProperty, FloatVectorProperty, StringProperty
from bpy.types import Context, Event

from ..core.errors import AnyAxisError
from ..core.reference import Reference
from ..core.transform import Transform
from ..scene.applying import entrance
from ..scene.applying.journal import Journal
from ..scene.data import arrays
from ..scene.settings import parameters, references
from ..scene.settings.parameters import FRESH, Inputs
from ..scene.settings.references import Resolved
from . import fields

HIDDEN: dict[str, Any] = {"options": {"SKIP_SAVE", "HIDDEN"}}


class Reporting:
    """Runs `run`, whose notes become the report, and whose errors an error and CANCELLED."""

    bl_options: Any = {"REGISTER", "UNDO"}
    report: Any

    def run(self, context: Context) -> list[str] | None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[Any]:
        try:
            notes = self.run(context)
        except AnyAxisError as error:
            return self.refuse(error)
        if notes:
            self.report({"INFO"}, ". ".join(notes))
        for area in context.screen.areas if context.screen else ():
            area.tag_redraw()
        return {"FINISHED"}

    def refuse(self, error: AnyAxisError) -> set[Any]:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}


def allowed(operator: Any, obstacle: str) -> bool:
    """The result of a `poll`, which tells the user what stands in the way."""
    if obstacle:
        operator.poll_message_set(obstacle)
    return not obstacle


class FromPanel(Reporting):
    """Started from the interface, takes the values that the caller left out from the sidebar."""

    bl_idname: str
    properties: Any

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.take_from_panel(context, parameters.names_of(type(self)))
        return self.execute(context)

    def take_from_panel(self, context: Context, names: list[str]) -> None:
        settings = context.scene.any_axis
        page = settings.page(type(self).bl_idname.partition(".")[2])
        for name in names:
            if not self.is_given(name):
                setattr(self, name, getattr(page if hasattr(page, name) else settings, name))

    def is_given(self, *names: str) -> bool:
        return any(self.properties.is_property_set(name) for name in names)

    def check_numbers(self) -> None:
        """Blender turns an infinite value into its largest float, which would pass for finite."""
        properties = self.properties
        for name in properties.keys():  # noqa: SIM118  These are the ones that were given; it is no dict.
            value = getattr(properties, name)
            if not isinstance(value, str) and not np.abs(value).max() < arrays.FLOAT32_LIMIT:
                raise AnyAxisError(f"The {name.replace('_', ' ')} must be finite")


class OnReference(FromPanel, parameters.Parameters):
    """Has a reference of its own. The first run fills it in, so that Adjust Last Operation keeps it."""

    origin: FloatVectorProperty(
        name="Origin",
        description="A point on the axis or plane, in place of the stored reference",
        subtype="TRANSLATION",
        **FRESH,
    )
    direction: FloatVectorProperty(
        name="Direction",
        description="The axis's direction or the plane's normal, in place of the stored reference",
        subtype="XYZ",
        default=(0, 0, 1),
        **FRESH,
    )
    side: FloatVectorProperty(name="Side", description="Which way the reference's X points; zero for any", **HIDDEN)
    length: FloatProperty(description="Internal: the length of the picked segment", **HIDDEN)
    pinned: StringProperty(description="Internal: the Empty that gave the reference", **HIDDEN)

    def resolve(self, context: Context) -> Resolved:
        """The reference of this call."""
        self.check_numbers()
        found = Resolved(references.WORLD)
        if not self.is_given("origin", "direction"):
            arrays.update()
            found = references.wanted_by(self, context)
            self.keep(found.reference)
            self.pinned = found.empty.name_full if found.empty else ""
        return Resolved(self.kept(), None, found.is_point, found.winding)

    def keep(self, reference: Reference, prefix: str = "") -> None:
        """Write a reference into the properties."""
        for name in ("origin", "direction", "side", "length"):
            value = getattr(reference, name)
            setattr(self, prefix + name, (0, 0, 0) if value is None else value)

    def kept(self, prefix: str = "") -> Reference:
        """The reference that the properties hold."""
        origin, direction, side, length = (
            getattr(self, prefix + name) for name in ("origin", "direction", "side", "length")
        )
        return (
            Reference.of(origin, direction, side, length)
            if self.is_given(prefix + "length")
            else references.typed(origin, direction, side)
        )


class Transforming(parameters.Shared, parameters.Forcible, FromPanel):
    """Applies `self.transform(context)` to the selection."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, entrance.why_not(context))

    def transform(self, context: Context, journal: Journal) -> Transform:
        return self.build(Inputs(self.resolve(context).reference, copies=self.copies))

    def apply(self, context: Context, journal: Journal) -> None:
        transform = self.transform(context, journal)
        options = self.to_options(getattr(self, "pinned", ""))
        entrance.apply_to_selection(context, transform.inverse() if self.invert else transform, options, journal)

    def run(self, context: Context) -> list[str]:
        with Journal(force=self.force) as journal:
            self.apply(context, journal)
        for warning in journal.warnings:
            self.report({"WARNING"}, warning)
        return journal.notes

    def draw(self, context: Context) -> None:
        fields.draw_operator(self, context)
