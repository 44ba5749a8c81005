"""The Reference panel: pick an axis or plane, and see where it came from."""

from typing import Any

import numpy as np
from bpy.types import Context, Menu, UILayout

from ...core import tolerances
from ...core.errors import AnyAxisError
from ...core.values import Vector3
from ...operators.fields import split
from ...scene.data import units
from ...scene.settings import references
from ...scene.settings.store import settings_of
from ...scene.settings.typed_reference import TYPED_SOURCES
from .numbers import coordinates
from .widgets import Closed, Sidebar, paragraph, readout, short

_ICONS: dict[str, Any] = {
    "POINT": "DOT",
    "LINE": "EDGESEL",
    "PLANE": "FACESEL",
    "CIRCLE": "MESH_CIRCLE",
    "OTHER": "MESH_GRID",
}
_POINTS = (("A", "typed_origin"), ("B", "typed_through"), ("C", "typed_third"))
_TYPED_ROWS = {"TWO_POINTS": _POINTS[:2], "THREE_POINTS": _POINTS, "TYPED": (_POINTS[0], ("V", "typed_direction"))}


def _click_button(layout: UILayout, shape: str) -> None:
    text = "Click Axis" if shape == "LINE" else f"Click {shape.title()}"
    button = layout.operator("any_axis.click_pick", text=text, icon="EYEDROPPER")
    button.slot, button.shape = "REFERENCE", shape


def _draw_source(layout: UILayout, stored: references.AnyAxisReference) -> None:
    column = split(layout.column())
    row = column.row(align=True)
    row.prop(stored, "source")
    clear = row.row(align=True)
    clear.enabled = stored.is_set
    clear.operator("any_axis.clear", text="", icon="X").slot = "REFERENCE"
    row = column.row()
    row.active = stored.is_set
    row.prop(stored, "flip")
    follow = row.row()
    follow.active = stored.source == "PICKED" and stored.carrier is not None
    follow.prop(stored, "follow")


def _draw_typed(layout: UILayout, stored: references.AnyAxisReference) -> None:
    """A row for each point, under the letter that Steps gives it."""
    column = layout.column(align=True)
    if stored.source == "EQUATION":
        column.label(text="ax + by + cz + d = 0", translate=False)
        row = column.row(align=True)
        row.prop(stored, "typed_equation", text="")
    for letter, name in _TYPED_ROWS.get(stored.source, ()):
        row = column.split(factor=0.08, align=True)
        row.label(text=letter, translate=False)
        coordinates(row.row(align=True), stored, name)


def _draw_values(layout: UILayout, context: Context, stored: references.AnyAxisReference) -> None:
    is_typed = stored.source in (name for name, *_ in TYPED_SOURCES)
    if is_typed:
        _draw_typed(layout, stored)
    elif stored.source != "PICKED":
        row = layout.split(factor=0.55) if stored.source == "OBJECT" else split(layout.row())
        if stored.source == "OBJECT":
            row.prop(stored, "object", text="")
        row.row().prop(stored, "axis", expand=True)
    try:
        found = references.current(context)
    except AnyAxisError as error:
        if stored.is_set:
            paragraph(layout, context, str(error), "ERROR", alert=True)
        elif stored.source == "PICKED":
            layout.label(text="Nothing is picked", icon="INFO")
            _draw_coordinates(layout, ["", ""], ["", ""])  # So that a pick moves nothing below.
        return
    if stored.source == "PICKED" and not stored.is_set:
        layout.label(text=f'The active Empty: {stored.axis} of "{found.empty.name}"', icon="EMPTY_AXIS")
    elif stored.source == "PICKED":
        _draw_picked(layout, context, stored)
    if is_typed or stored.source == "WORLD":
        return
    if stored.source == "PICKED" and stored.shape == "LINE":
        _draw_coordinates(layout, ["A", "B"], [_in_units(context, end) for end in stored.picked()[1]])
    else:
        direction = ", ".join(map(short, found.reference.direction))
        _draw_coordinates(layout, ["Through", "Along"], [_in_units(context, found.reference.origin), direction])


def _draw_picked(layout: UILayout, context: Context, stored: references.AnyAxisReference) -> None:
    radius = f", R {units.length(context.scene, stored.current_radius())}" if stored.shape == "CIRCLE" else ""
    row = layout.row()
    row.label(text=stored.label + radius, icon=_ICONS[stored.shape])
    if stored.shape == "LINE":
        anchor = row.row()
        anchor.ui_units_x = 3.6
        anchor.prop_menu_enum(stored, "anchor")


def _in_units(context: Context, point: Vector3) -> str:
    size, symbol = units.unit(context.scene)
    return ", ".join(map(short, point / size)) + symbol


def _draw_coordinates(layout: UILayout, names: list[str], values: list[str]) -> None:
    readout(layout.column(align=True), zip(names, values), 0.27)


def _draw_residual(layout: UILayout, context: Context, stored: references.AnyAxisReference) -> None:
    """How well a picked reference fits its points, if that is more than their rounding."""
    extent = max(stored.radius, stored.length, *np.abs(stored.origin))
    if (
        stored.source == "PICKED"
        and stored.is_set
        and stored.residual > tolerances.EVALUATED * extent + tolerances.FLAT
    ):
        readout(layout, [("Residual", units.length(context.scene, stored.residual))])


class ANY_AXIS_MT_keep(Menu):
    """Keep the axis or plane as an Empty, or as an orientation for Blender's own tools"""

    bl_label = "Keep the Reference"

    def draw(self, context: Context) -> None:
        self.layout.operator("any_axis.make_empty", icon="EMPTY_ARROWS")
        self.layout.operator("any_axis.make_orientation", icon="ORIENTATION_GIMBAL")


class ANY_AXIS_PT_reference(Sidebar):
    bl_label = "Reference"

    def draw_header_preset(self, context: Context) -> None:
        row = self.layout.row()
        row.menu("ANY_AXIS_MT_keep", text="", icon="DOWNARROW_HLT")
        row.prop(settings_of(context.scene), "show_overlay", text="", icon="OVERLAY")
        row.separator(factor=0.5)

    def draw(self, context: Context) -> None:
        column, stored = self.layout.column(align=True), settings_of(context.scene).reference
        row = column.row(align=True)
        _click_button(row, "LINE")
        _click_button(row, "PLANE")
        column.operator("any_axis.pick", text="Pick from Selection", icon="RESTRICT_SELECT_OFF").slot = "REFERENCE"
        _draw_source(self.layout, stored)
        _draw_values(self.layout, context, stored)


class ANY_AXIS_PT_fit(Closed):
    bl_label = "Fit"
    bl_parent_id = "ANY_AXIS_PT_reference"

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        for fits in (("LINE", "PLANE", "CIRCLE"), ("FEATURE", "SYMMETRY")):
            row = column.row(align=True)
            for fit in fits:
                row.operator("any_axis.pick", text=fit.title()).fit = fit
        _click_button(column, "CIRCLE")
        _draw_residual(self.layout, context, settings_of(context.scene).reference)


CLASSES = (ANY_AXIS_MT_keep, ANY_AXIS_PT_reference, ANY_AXIS_PT_fit)
