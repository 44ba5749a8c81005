"""The Reference panel: pick an axis or plane, and see where it came from."""

from typing import Any

import numpy as np
from bpy.types import Context, UILayout

from ...core import tolerances
from ...core.errors import AnyAxisError
from ...operators.fields import split
from ...scene.data import units
from ...scene.settings import references
from ...scene.settings.store import settings_of
from .widgets import Closed, Sidebar, paragraph, readout, short

_ICONS: dict[str, Any] = {
    "POINT": "DOT",
    "LINE": "EDGESEL",
    "PLANE": "FACESEL",
    "CIRCLE": "MESH_CIRCLE",
    "OTHER": "MESH_GRID",
}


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


def _draw_values(layout: UILayout, context: Context, stored: references.AnyAxisReference) -> None:
    """Whatever is picked takes one line, so that nothing below it moves."""
    if stored.source == "TYPED":
        column = split(layout.column())
        column.prop(stored, "typed_origin")
        column.prop(stored, "typed_direction")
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
        return
    if stored.source == "PICKED" and not stored.is_set:
        layout.label(text=f'The active Empty: {stored.axis} of "{found.empty.name}"', icon="EMPTY_AXIS")
    elif stored.source == "PICKED":
        radius = f", R {units.length(context.scene, stored.current_radius())}" if stored.shape == "CIRCLE" else ""
        layout.label(text=stored.label + radius, icon=_ICONS[stored.shape])


def _draw_details(layout: UILayout, context: Context, stored: references.AnyAxisReference) -> None:
    """Where a reference is, and how well it fits."""
    try:
        found = stored.resolve()
    except AnyAxisError:  # Its status says why.
        return
    if found is None or stored.source == "TYPED":
        return
    if stored.source == "PICKED" and stored.shape == "LINE":
        split(layout.column()).prop(stored, "anchor")
    size, symbol = units.unit(context.scene)
    values = [
        ("Through", ", ".join(map(short, found.reference.origin / size)) + symbol),
        ("Along", ", ".join(map(short, found.reference.direction))),
    ]
    extent = max(stored.radius, stored.length, *np.abs(found.reference.origin))
    if stored.source == "PICKED" and stored.residual > tolerances.EVALUATED * extent + tolerances.FLAT:
        values.append(("Residual", units.length(context.scene, stored.residual)))
    readout(layout.box().column(align=True), values, 0.27)


class ANY_AXIS_PT_reference(Sidebar):
    bl_label = "Reference"

    def draw_header_preset(self, context: Context) -> None:
        row = self.layout.row()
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
    bl_label = "Fit and Keep"
    bl_parent_id = "ANY_AXIS_PT_reference"

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        for fits in (("LINE", "PLANE", "CIRCLE"), ("FEATURE", "SYMMETRY")):
            row = column.row(align=True)
            for fit in fits:
                row.operator("any_axis.pick", text=fit.title()).fit = fit
        _click_button(column, "CIRCLE")
        column = self.layout.column(align=True)
        column.operator("any_axis.make_empty", icon="EMPTY_ARROWS")
        column.operator("any_axis.make_orientation", icon="ORIENTATION_GIMBAL")
        if context.mode == "OBJECT":
            column.operator("any_axis.make_joint", icon="CON_PIVOT")
            column.operator("any_axis.set_origin", text="Set Origin", icon="OBJECT_ORIGIN")
        _draw_details(self.layout, context, settings_of(context.scene).reference)


CLASSES = (ANY_AXIS_PT_reference, ANY_AXIS_PT_fit)
