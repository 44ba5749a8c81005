"""How operators talk to the user: reports, refusals, and the reason for a disabled button."""

import textwrap
from collections.abc import Sequence
from typing import Any

from bpy.types import Context, Operator, UIPopupMenu

from ..core.errors import AnyAxisError

HIDDEN: dict[str, Any] = {"options": {"SKIP_SAVE", "HIDDEN"}}


class Reporting(Operator):
    """The base of operators that move nothing. The notes of `run` become the report, and its error a refusal."""

    bl_options: Any = {"REGISTER", "UNDO"}

    def run(self, context: Context) -> list[str] | None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[Any]:
        try:
            return finished(self, context, self.run(context) or [])
        except AnyAxisError as error:
            return refused(self, error)


def finished(operator: Operator, context: Context, notes: list[str], warnings: Sequence[str] = ()) -> set[Any]:
    """Report, the warnings last so that the status bar keeps them."""
    if notes:
        operator.report({"INFO"}, ". ".join(notes))
    for warning in warnings:
        operator.report({"WARNING"}, warning)
    for area in context.screen.areas if context.screen else ():
        area.tag_redraw()
    return {"FINISHED"}


def refused(operator: Operator, error: AnyAxisError) -> set[Any]:
    operator.report({"ERROR"}, str(error))
    return {"CANCELLED"}


def offer_force(operator: Operator, context: Context, error: AnyAxisError) -> set[Any]:
    """Refuse in a popup whose button repeats the call with `force`. An error report would open a second one over it."""
    given = {name: getattr(operator.properties, name) for name in given_names(operator)}
    values = {name: value if isinstance(value, str | int | float) else tuple(value) for name, value in given.items()}
    identifier = operator.bl_idname

    def draw(menu: UIPopupMenu, _context: Context) -> None:
        for line in textwrap.wrap(str(error), 70):
            menu.layout.label(text=line, translate=False)
        menu.layout.separator()
        menu.layout.operator_context = "EXEC_DEFAULT"
        button = menu.layout.operator(identifier, text="Apply Anyway", icon="CHECKMARK")
        for name, value in (values | {"force": True}).items():
            setattr(button, name, value)

    context.window_manager.popup_menu(draw, title="Nothing Has Changed", icon="ERROR")
    operator.report({"WARNING"}, str(error))
    return {"CANCELLED"}


def given_names(operator: Operator) -> list[str]:
    """The properties that the caller, or the operator itself, has set."""
    properties = operator.properties
    return [prop.identifier for prop in properties.bl_rna.properties[1:] if properties.is_property_set(prop.identifier)]


def is_given(operator: Operator, *names: str) -> bool:
    """Whether it has any of these properties, and that has been set."""
    properties = operator.properties
    return any(hasattr(properties, name) and properties.is_property_set(name) for name in names)


def allowed(operator: type[Operator], obstacle: str) -> bool:
    """The result of a `poll`, which tells the user what stands in the way."""
    if obstacle:
        operator.poll_message_set(obstacle)
    return not obstacle
