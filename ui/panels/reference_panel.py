"""The Reference panel: pick an axis or plane, and see where it came from."""

from typing import Any

from bpy.types import Context, UILayout

from ...core import tolerances
from ...core.errors import AnyAxisError
from ...operators.fields import split
from ...scene.data import units
from ...scene.picking.fits import MIRROR_PLANE
from ...scene.settings import references
from ...scene.settings.store import settings_of
from .widgets import Closed, Sidebar, paragraph, readout, short

_HINT = "Press Click Axis and click an edge, a hole or a face; or pick from the selection"
_ICONS: dict[str, Any] = {
    "POINT": "DOT",
    "LINE": "EDGESEL",
    "PLANE": "FACESEL",
    "CIRCLE": "MESH_CIRCLE",
    "OTHER": "MESH_GRID",
}


def _click_button(layout: UILayout, slot: str, shape: str, text: str) -> None:
    button = layout.operator("any_axis.click_pick", text=text, icon="EYEDROPPER")
    button.slot, button.shape = slot, shape


def draw_picking(layout: UILayout, context: Context, slot: str) -> None:
    """The buttons that pick the reference or the target, and what is stored."""
    column = layout.column(align=True)
    row = column.row(align=True)
    _click_button(row, slot, "LINE", "Click Axis")
    _click_button(row, slot, "PLANE", "Click Plane")
    column.operator("any_axis.pick", text="Pick from Selection", icon="RESTRICT_SELECT_OFF").slot = slot

    stored = getattr(settings_of(context.scene), slot.lower())
    column = split(layout.column())
    row = column.row(align=True)
    row.prop(stored, "source")
    if stored.is_set:
        row.operator("any_axis.clear", text="", icon="X").slot = slot
    picked = stored.source == "PICKED"
    if stored.source == "OBJECT":
        column.prop(stored, "object")
    if stored.source == "TYPED":
        column.prop(stored, "typed_origin")
        column.prop(stored, "typed_direction")
    elif not picked:
        column.row().prop(stored, "axis", expand=True)
    elif stored.shape == "LINE":
        column.prop(stored, "anchor")
    if stored.is_set:
        row = column.row()
        row.prop(stored, "flip")
        if picked and stored.carrier:
            row.prop(stored, "follow")
    _draw_result(layout, context, stored, slot)


def _draw_result(layout: UILayout, context: Context, stored: references.AnyAxisReference, slot: str) -> None:
    unpicked = not stored.is_set
    if unpicked and slot == "TARGET":
        return
    try:
        found = references.current(context) if slot == "REFERENCE" else stored.resolve()
    except AnyAxisError as error:
        paragraph(
            layout, context, _HINT if unpicked else str(error), "INFO" if unpicked else "ERROR", alert=not unpicked
        )
        return
    if stored.source == "TYPED" or found is None:
        return
    box, scene = layout.box().column(align=True), context.scene
    size, symbol = units.unit(scene)
    values = [
        ("Through", ", ".join(map(short, found.reference.origin / size)) + symbol),
        ("Along", ", ".join(map(short, found.reference.direction))),
    ]
    if unpicked and found.empty:
        paragraph(box, context, f'The active Empty, "{found.empty.name}"', "EMPTY_AXIS")
    elif stored.source == "PICKED":
        box.label(text=stored.label, icon=_ICONS[stored.shape])
        if stored.shape == "CIRCLE":
            values.append(("Radius", units.length(scene, stored.current_radius())))
        if stored.shape == "CIRCLE" or stored.label == MIRROR_PLANE or stored.residual > tolerances.FLAT:
            values.append(("Residual", units.length(scene, stored.residual)))
    readout(box, values, 0.27)


def draw_fitting(layout: UILayout, slot: str) -> None:
    """The buttons that fit a shape."""
    column = layout.column(align=True)
    for fits in (("LINE", "PLANE", "CIRCLE"), ("FEATURE", "SYMMETRY")):
        row = column.row(align=True)
        for fit in fits:
            button = row.operator("any_axis.pick", text=fit.title())
            button.slot, button.fit = slot, fit
    _click_button(column, slot, "CIRCLE", "Click Circle")


class ANY_AXIS_PT_reference(Sidebar):
    bl_label = "Reference"

    def draw_header_preset(self, context: Context) -> None:
        row = self.layout.row()
        row.prop(settings_of(context.scene), "show_overlay", text="", icon="OVERLAY")
        row.separator(factor=0.5)

    def draw(self, context: Context) -> None:
        draw_picking(self.layout, context, "REFERENCE")


class ANY_AXIS_PT_fit(Closed):
    bl_label = "Fit to Selection"
    bl_parent_id = "ANY_AXIS_PT_reference"

    def draw(self, context: Context) -> None:
        draw_fitting(self.layout, "REFERENCE")


class ANY_AXIS_PT_keep(Closed):
    bl_label = "Keep"
    bl_parent_id = "ANY_AXIS_PT_reference"

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        column.operator("any_axis.make_empty", icon="EMPTY_ARROWS")
        column.operator("any_axis.make_orientation", icon="ORIENTATION_GIMBAL")
        if context.mode == "OBJECT":
            column.operator("any_axis.make_joint", icon="CON_PIVOT")
            column.operator("any_axis.set_origin", text="Set Origin", icon="OBJECT_ORIGIN")


CLASSES = (ANY_AXIS_PT_reference, ANY_AXIS_PT_fit, ANY_AXIS_PT_keep)
