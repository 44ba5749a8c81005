"""The Matrix page of the Transform panel."""

from functools import partial

from bpy.types import Context, UILayout

from ...core.description import describe
from ...core.errors import AnyAxisError
from ...operators import fields
from ...scene.data import units
from ...scene.settings.matrix_page import AnyAxisMatrix
from .widgets import paragraph

_READINGS = {"COLUMNS": "Read by Columns", "ROWS": "Read by Rows"}
_BLOCKS = (
    (("T: turn, scale, shear", "K: move"), (0, 1, 2)),
    (("Z: perspective", "s: scale by 1/s"), (3,)),
)
"""The letter and the effect of the left block and the right one, and their rows."""


def draw_matrix_page(layout: UILayout, context: Context, page: AnyAxisMatrix) -> None:
    """Where the matrix comes from, its entries, and what it does."""
    row = layout.row(align=True)
    row.operator("any_axis.matrix_paste", text="Paste", icon="PASTEDOWN")
    row.operator("any_axis.matrix_open", text="Open...", icon="FILEBROWSER")
    row.menu("ANY_AXIS_MT_matrix_sources", text="", icon="DOWNARROW_HLT")
    if len(page.found) > 1:
        layout.template_list("UI_UL_list", "any_axis_found", page, "found", page, "index", rows=3, maxrows=4)
    if page.problem:
        box = layout.box()
        paragraph(box, context, page.problem, "QUESTION" if page.layouts else "ERROR")
        column = box.column(align=True)
        for reading in page.layouts:
            column.operator("any_axis.matrix_layout", text=_READINGS[reading]).reading = reading
        return
    if page.doubt:
        box = layout.box()
        paragraph(box, context, page.doubt, "ERROR")
        column = box.column(align=True)
        column.operator("any_axis.matrix_settle", text="Keep This Reading")
        if page.chosen and page.chosen.other:
            column.operator("any_axis.matrix_settle", text="Take the Other Reading").other = True
    _draw_blocks(layout, page)
    row = layout.row(align=True)
    for action in ("IDENTITY", "TRANSPOSE", "INVERT"):
        row.operator("any_axis.matrix_edit", text=action.title()).action = action
    fields.draw_values(fields.split(layout.column()), page)
    if page.chosen and page.chosen.conventions:
        box = layout.box()
        paragraph(box, context, page.chosen.conventions, "INFO")
        if page.offered():
            box.operator("any_axis.matrix_conventions")
    _draw_description(layout.box(), context, page)


def _draw_blocks(layout: UILayout, page: AnyAxisMatrix) -> None:
    column = layout.column(align=True)
    for titles, rows in _BLOCKS:
        heading = column.row()
        heading.label(text=titles[0])
        right = heading.row()
        right.alignment = "RIGHT"
        right.label(text=titles[1])
        for row in rows:
            line = column.row(align=True)
            for index in range(4):
                line.prop(page, "cells", index=4 * row + index, text="")
                if index == 2:
                    line.separator(factor=0.5)


def _draw_description(layout: UILayout, context: Context, page: AnyAxisMatrix) -> None:
    try:
        transform, notes = page.in_blender(), page.settled(page.matrix)[1]
    except AnyAxisError:  # The Apply button says what is wrong.
        return
    found = describe(transform.matrix, partial(units.length, context.scene))
    for sentence in found.sentences:
        paragraph(layout, context, sentence)
    if found.mirrors:
        layout.label(text="Mirrors", icon="MOD_MIRROR")
    if found.singular:
        layout.label(text="Singular: has no inverse", icon="ERROR")
    for note in notes:
        paragraph(layout, context, note, "INFO")
    if found.reference:
        layout.operator("any_axis.matrix_as_reference")
