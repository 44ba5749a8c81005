"""The Steps subpanel: how the matrix is built, and the slider that plays it."""

import math

from bpy.types import Context, UILayout

from ...core import operations
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.transform import Transform, formula, played
from ...operators import sight
from ...scene.settings import mate_job
from ...scene.settings.parameters import Rotate
from ...scene.settings.store import settings_of
from .widgets import Subpanel, grid, paragraph, readout, short


class ANY_AXIS_PT_steps(Subpanel):
    bl_label = "Steps"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        if sight.active_tool(context) == sight.MATE_TOOL and (job := mate_job.current(context)):
            _draw_steps(layout, job.seating.transform, None)
            _draw_product(layout, context, job.seating.transform, None)
            return
        page = settings.page(settings.shown)
        try:
            inputs = settings.inputs(context, settings.shown)
            transform = settings.transform(context, settings.shown)
        except AnyAxisError:
            paragraph(layout, context, "The steps show here once the transform is complete", "INFO")
            return
        layout.prop(settings, "playback", slider=True)
        if page.uses_direction():
            _draw_angles(layout, inputs.reference)
        current = played(transform, settings.playback / 100)[0] if settings.playback < 100 else None
        _draw_steps(layout, transform, current)
        brief = _short_form(page, inputs.reference, settings.invert) if isinstance(page, Rotate) else None
        _draw_product(layout, context, transform, brief)


def _draw_steps(layout: UILayout, transform: Transform, current: int | None) -> None:
    column = layout.column(align=True)
    for index, step in enumerate(transform.steps):
        box = column.box().column(align=True)
        box.active = current in (None, index)
        title = box.split(factor=0.76)
        title.label(text=f"{index + 1}. {step.title}", icon="PLAY" if index == current else "NONE")
        name = title.row()
        name.alignment = "RIGHT"
        name.label(text=step.name, translate=False)
        if box.active:  # With the others folded, the step that is playing stays in sight.
            grid(box, step.matrix)


def _draw_product(layout: UILayout, context: Context, transform: Transform, brief: Transform | None) -> None:
    box = layout.box().column(align=True)
    box.label(text="The product")
    paragraph(box, context, formula(transform))
    if brief:
        paragraph(box, context, f"In short: {formula(brief)}")
    box.separator()
    grid(box, transform.matrix)


def _short_form(page: Rotate, axis: Reference, invert: bool) -> Transform | None:
    brief = operations.short_rotation(axis, page.angle, page.slide)
    return brief.inverse() if brief and invert else brief


def _draw_angles(layout: UILayout, axis: Reference) -> None:
    row = layout.row()
    readout(row, zip(("cx", "cy", "cz"), map(short, axis.direction)), 0.3)
    angles = [(name, f"{short(math.degrees(angle))}°") for name, angle in (("α", axis.alpha), ("β", axis.beta))]
    readout(row, [("d", short(axis.d)), *angles], 0.3)
