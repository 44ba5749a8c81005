"""The Steps subpanel: how the matrix is built, and the buttons that play it."""

from bpy.types import Context, UILayout

from ...core import solution
from ...core.errors import AnyAxisError
from ...core.solution import Quantity, Solution, WorkedStep
from ...core.transform import Transform, formula, played
from ...core.values import Array
from ...operators import sight
from ...operators.steps import is_playing
from ...scene.applying.step_animation import has_steps
from ...scene.data import units
from ...scene.settings import lesson, mate_job
from ...scene.settings.store import settings_of
from .numbers import coordinates, fitting
from .widgets import Subpanel, paragraph, short

_GLUE = "\N{NO-BREAK SPACE}"
_READING_ORDER = "The point stands to the right of M, so the rightmost factor acts first."


class ANY_AXIS_PT_steps(Subpanel):
    bl_label = "Steps"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context.scene)
        if sight.active_tool(context) == sight.MATE_TOOL and (job := mate_job.current(context)):
            solved = Solution.of(job.seating.transform)
            _draw_product(layout, context, solved)
            for worked in solved.steps:
                _draw_matrix_of(layout.box().column(align=True), context, worked)
            return
        try:
            taught = lesson.current(context)
            solved = solution.cached(taught.transform, settings.steps.points)
        except AnyAxisError:
            paragraph(layout, context, "The steps show here once the transform is complete", "INFO")
            return
        _draw_quantities(layout, context, solved.transform)
        _draw_product(layout, context, solved, taught.in_short, _answer(context, solved))
        _draw_controls(layout, context)
        _draw_steps(layout, context, solved, played(solved.transform, settings.playback / 100)[0])
        _draw_output(layout, context)


def _letters_across(context: Context) -> float:
    """About how many digits fit in a line of a box."""
    preferences = context.preferences
    room = context.region.width / (preferences.system.ui_scale or 1) - 64
    return room / (0.54 * preferences.ui_styles[0].widget.points)


def _equation(sides: list[str]) -> str:
    """It wraps before an equals sign only."""
    return f" ={_GLUE}".join(side.replace(" ", _GLUE) for side in sides if side)


def _stated(quantity: Quantity, letters: float) -> str:
    value = short(float(quantity.value)) + quantity.unit if quantity.unit else fitting(quantity.value, letters - 2)
    return _equation([quantity.symbol, quantity.formula, value])


def _draw_quantities(layout: UILayout, context: Context, transform: Transform) -> None:
    column, posed = layout.column(align=True), transform.steps[0].posed
    for quantity in solution.quantities(posed) if posed else ():
        paragraph(column, context, _stated(quantity, _letters_across(context)))
    if units.unit(context.scene)[0] != 1:
        paragraph(column, context, "Lengths here are in Blender units", "INFO")


def _answer(context: Context, solved: Solution) -> str:
    """It takes its line with no point too, so that the buttons below do not move."""
    if not len(solved.starts):
        return "M P = ?  Give a point P below"
    return _equation(["M P", _place(solved.steps[-1].points[0], _letters_across(context) - 6)])


def _draw_product(
    layout: UILayout, context: Context, solved: Solution, in_short: Transform | None = None, answer: str = ""
) -> None:
    box, groups = layout.box().column(align=True), solution.grouped(solved.transform)
    if groups:
        paragraph(box, context, f"C = {groups[1]}")
    forms = ["M", groups[0] if groups else formula(solved.transform), *([formula(in_short)] if in_short else [])]
    paragraph(box, context, _equation(list(dict.fromkeys(forms))))
    _draw_matrix(box, context, solved.product)
    if answer:
        paragraph(box, context, answer)
    if len(solved.steps) > 1:
        note = box.column()
        note.active = False
        paragraph(note, context, _READING_ORDER)


def _draw_matrix(layout: UILayout, context: Context, matrix: Array) -> None:
    row, letters = layout.split(align=True), _letters_across(context) / 4
    row.scale_y = 0.7
    for entries in matrix.T:
        column = row.column(align=True)
        column.alignment = "RIGHT"
        for entry in entries:
            column.label(text=fitting(entry, letters), translate=False)


def _draw_controls(layout: UILayout, context: Context) -> None:
    settings, column = settings_of(context.scene), layout.column()
    row = column.row(align=True)
    toggle = row.row(align=True)
    toggle.ui_units_x = 1.2
    toggle.prop(settings.steps, "follow", text="P", toggle=True)
    values = row.row(align=True)
    values.active = settings.steps.follow
    coordinates(values, settings.steps, "point")
    row.operator("any_axis.pick_point", text="", icon="EYEDROPPER")
    row = column.row(align=True)
    row.operator("any_axis.play_steps", text="", icon="FRAME_PREV").action = "PREVIOUS"
    row.operator("any_axis.play_steps", text="", icon="PAUSE" if is_playing() else "PLAY").action = "PLAY"
    row.operator("any_axis.play_steps", text="", icon="FRAME_NEXT").action = "NEXT"
    row.prop(settings, "playback", slider=True)


def _draw_steps(layout: UILayout, context: Context, solved: Solution, current: int) -> None:
    """A line for each, with the point beside it if there is one. Only the current one shows its matrix."""
    column, letters = layout.column(align=True), 0.68 * _letters_across(context)
    for index, worked in enumerate(solved.steps):
        is_open = index == current and len(solved.steps) > 1
        holder = column.box().column(align=True) if is_open else column
        row = holder.split(factor=0.32, align=True)
        row.scale_y = 0.8
        name = row.row()
        name.alignment = "LEFT"
        text = f"{index + 1}. {worked.step.name}"
        button = name.operator("any_axis.play_steps", text=text, emboss=False, translate=False)
        button.action, button.step = "STEP", index + 1
        beside = row.row()
        beside.alignment = "RIGHT"
        beside.label(
            text=_place(worked.points[0], letters) if len(worked.points) else worked.step.title, translate=False
        )
        if is_open:
            _draw_matrix_of(holder, context, worked, has_title=bool(len(worked.points)))


def _place(point: Array, letters: float) -> str:
    return "At infinity" if solution.is_at_infinity(point) else fitting(point[:3], letters)


def _draw_matrix_of(layout: UILayout, context: Context, worked: WorkedStep, *, has_title: bool = True) -> None:
    if has_title:
        paragraph(layout, context, worked.step.title)
    _draw_matrix(layout, context, worked.matrix)


def _draw_output(layout: UILayout, context: Context) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    row.operator_menu_enum("any_axis.solution_copy", "format", text="Copy", icon="COPYDOWN")
    row.operator_menu_enum("any_axis.solution_save", "format", text="Save", icon="EXPORT")
    if context.mode == "OBJECT":
        row = column.row(align=True)
        row.operator("any_axis.add_step_props")
        row.operator("any_axis.animate_steps")
        if has_steps(context.view_layer.objects.active):
            row.operator("any_axis.animate_steps", text="", icon="X").clear = True
