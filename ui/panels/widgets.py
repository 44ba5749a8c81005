"""What the panels share: their place, wrapped text, read-only values and the button that applies."""

import textwrap
from collections.abc import Iterable
from typing import Any

from bpy.types import Context, Panel, UILayout

from ...core.values import Array
from ...scene.settings import references
from ...scene.settings.store import settings_of


class Sidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def __init_subclass__(cls) -> None:
        """Have its buttons call operators in the sidebar's own region, which tells them to use what it shows."""
        super().__init_subclass__()
        if own_draw := vars(cls).get("draw"):

            def draw(self: Panel, context: Context) -> None:
                self.layout.operator_context = "INVOKE_DEFAULT"
                own_draw(self, context)

            setattr(cls, "draw", draw)  # noqa: B010


class Closed(Sidebar):
    bl_options = {"DEFAULT_CLOSED"}


class Subpanel(Closed):
    bl_parent_id = "ANY_AXIS_PT_transform"


def paragraph(layout: UILayout, context: Context, text: str, icon: Any = "NONE", *, alert: bool = False) -> None:
    """Text that is wrapped to the sidebar's width; a label would be clipped."""
    preferences = context.preferences
    room = context.region.width / (preferences.system.ui_scale or 1) - (64 if icon == "NONE" else 86)
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.8, alert
    for line in textwrap.wrap(text, max(int(room / (0.54 * preferences.ui_styles[0].widget.points)), 12)):
        column.label(text=line, icon=icon, translate=False)
        icon = "NONE" if icon == "NONE" else "BLANK1"


def short(value: float) -> str:
    """A number that fits a quarter of the sidebar."""
    if abs(value) >= 1e5:
        return f"{value:.1e}".replace("e+0", "e").replace("e+", "e")
    places = 3 if abs(value) < 10 else 2 if abs(value) < 100 else 1
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")


def readout(layout: UILayout, values: Iterable[tuple[str, str]], share: float = 0.4) -> None:
    """Names, which get `share` of the width, and values that cannot be edited."""
    columns = layout.split(factor=share)
    names, texts = columns.column(align=True), columns.column(align=True)
    columns.scale_y, names.alignment = 0.85, "RIGHT"
    for name, text in values:
        names.label(text=name)
        texts.label(text=text, translate=False)


def grid(layout: UILayout, matrix: Array) -> None:
    """A matrix that cannot be edited."""
    row = layout.split(align=True)
    row.scale_y = 0.7
    for entries in matrix.T.tolist():
        column = row.column(align=True)
        column.alignment = "RIGHT"
        for entry in entries:
            column.label(text=short(entry), translate=False)


def apply_button(layout: UILayout, context: Context, operation: str, verb: str) -> Any:
    """The button of an operation, the eye that previews it, and what stands in its way."""
    settings = settings_of(context.scene)
    problem = settings.problem(context, operation)
    if operation != "HINGE":  # Options in closed subpanels must not surprise.
        copies = f"Add {settings.copies:,} Cop{'y' if settings.copies == 1 else 'ies'}"
        verb = copies if settings.copies else verb
        if settings.live and context.mode == "OBJECT" and settings.page(operation).may_be_live:
            verb = "Make Live Mirror" if operation == "REFLECT" else verb.replace(" Cop", " Live Cop")
        if settings.invert:
            verb += ", Inverted"
    row = layout.row(align=True)
    row.scale_y = 1.3
    button = row.row(align=True)
    button.active = not problem
    properties = button.operator(f"any_axis.{operation.lower()}", text=verb)
    previewed = operation if operation == "HINGE" else "OPERATION"
    if previewed != settings.previewed:
        row.prop_enum(settings, "previewed", previewed, text="", icon="HIDE_ON")
    elif settings.is_preview_ended and settings.show_preview:
        row.prop(settings, "is_preview_ended", text="", icon="HIDE_ON", invert_checkbox=True)
    else:
        row.prop(settings, "show_preview", text="", icon="HIDE_OFF" if settings.show_preview else "HIDE_ON")
    if problem and problem not in (references.problem(context), settings.apply_matrix.problem):
        paragraph(layout, context, problem, "INFO")
    return properties
