"""The closed panels of the jobs that find their own transform: placing parts, and aligning scans."""

from typing import Any

import numpy as np
from bpy.types import Context, UILayout

from ...operators import fields
from ...scene.data import units
from ...scene.settings import last_fit
from ...scene.settings.store import settings_of
from .interference_panel import draw_find
from .menus import draw_contact
from .widgets import Closed, paragraph, readout


def _plain_button(layout: UILayout, operator: str, values: dict[str, object], **look: Any) -> None:
    """A button whose operator takes nothing from values that its panel does not show."""
    button = layout.operator(f"any_axis.{operator}", **look)
    for name, value in ({"copies": 0, "invert": False} | values).items():
        setattr(button, name, value)


class ANY_AXIS_PT_place(Closed):
    bl_label = "Place"

    def draw(self, context: Context) -> None:
        row = self.layout.row(align=True)
        row.operator("any_axis.mate", icon="SNAP_ON")
        row.operator("any_axis.measure", icon="DRIVER_DISTANCE")
        if context.mode in ("OBJECT", "EDIT_MESH"):
            draw_contact(self.layout.column(align=True))
        if context.mode == "OBJECT":
            column = self.layout.column(align=True)
            for name in ("replicate", "arrange", "set_origin"):
                column.operator(f"any_axis.{name}")
        if context.mode in ("OBJECT", "POSE"):
            draw_find(self.layout)
        column = self.layout.column(align=True)
        title = column.row()
        title.label(text="Reference Onto")
        title.prop(settings_of(context.scene).align, "in_place")
        row, plain = column.row(align=True), {"twist": 0, "flip": False, "match_length": False, "square": False}
        for name, axis in zip("XYZ", np.eye(3).tolist()):
            _plain_button(row, "align", {**plain, "target_origin": (0, 0, 0), "target_direction": axis}, text=name)
        _plain_button(row, "align", {**plain}, text="", icon="EYEDROPPER")


class ANY_AXIS_PT_scans(Closed):
    bl_label = "Align Scans"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        page, column = settings.align_surfaces, layout.column(align=True)
        shared = {"scale": page.scale, "upright": page.upright}
        _plain_button(column, "align_points", shared, text="Click Pairs", icon="EYEDROPPER")
        history = context.window_manager.operators
        if history and history[-1].bl_idname == "ANY_AXIS_OT_align_points" and history[-1].properties.onto:
            fields.offer_surfaces(column, history[-1].properties)
        else:
            column.operator("any_axis.align_surfaces", icon="MOD_SHRINKWRAP")
        fields.draw_values(fields.split(layout.column()), page)
        if fit := last_fit.current():
            values = [("Residual", units.length(context.scene, fit.residual)), ("Overlap", f"{fit.overlap:.0%}")]
            readout(layout.box(), values)
            for doubt in fit.doubts:
                paragraph(layout, context, doubt, "ERROR")
            fields.split(layout.column()).prop(settings, "show_distances")
            layout.operator("any_axis.matrix_copy", icon="COPYDOWN").of_fit = True


CLASSES = (ANY_AXIS_PT_place, ANY_AXIS_PT_scans)
