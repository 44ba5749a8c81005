"""The fields of an operation, laid out alike in Adjust Last Operation and in the sidebar."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Context, UILayout

from ..scene.data.selection import has_animated_selection
from ..scene.settings import parameters

SIDES = [
    ("FRONT", "Front", "Keep the side that the plane's arrow points to", 1),
    ("BACK", "Back", "Keep the side behind the plane's arrow", 2),
]
COPY_MODES = ("OBJECT", "EDIT_MESH", "EDIT_ARMATURE")
_COPY_FIELDS = ("copies", "fill", "linked")
_OPTION_FIELDS = ("invert", "method", "shape_keys", "literal", "flip_names")


def split(layout: UILayout) -> UILayout:
    """The layout, with labels to the left of their fields."""
    layout.use_property_split, layout.use_property_decorate = True, False
    return layout


def draw_values(layout: UILayout, values: parameters.Parameters) -> None:
    """An operation's own values."""
    column = layout.column()
    terms = None
    for name in parameters.names_of(type(values)):
        if name in parameters.SHEAR_TERMS:
            terms = terms or column.column(align=True)
            terms.prop(values, name)
        elif name == "rays":
            column.row().prop(values, name, expand=True)
        elif name not in _COPY_FIELDS + _OPTION_FIELDS and values.shows(name):
            column.prop(values, name)


def draw_copies(layout: UILayout, shared: Any, values: parameters.Parameters, context: Context) -> None:
    """How many copies; and once there are any, of what kind."""
    if context.mode not in COPY_MODES:
        return
    is_mirror = isinstance(values, parameters.Reflect)
    may_be_live = context.mode == "OBJECT" and values.may_be_live
    row = layout.row()
    row.use_property_split = False
    row.prop(shared, "copies")
    if may_be_live:
        box = row.row()
        box.alignment = "RIGHT"
        box.active = is_mirror or shared.copies > 0
        box.prop(shared, "live")
    is_live = may_be_live and shared.live
    if not shared.copies or (is_live and is_mirror):
        return
    column = layout.column()
    if hasattr(values, "fill"):
        column.prop(values, "fill")
    if context.mode == "EDIT_MESH" or is_live:
        column.prop(shared, "weld")
        if shared.weld:
            column.prop(shared, "weld_distance")
    elif context.mode == "OBJECT":
        column.prop(shared, "linked")


def draw_options(layout: UILayout, shared: parameters.Shared, values: parameters.Parameters, context: Context) -> None:
    """How the matrix is applied."""
    if context.mode == "OBJECT":
        layout.prop(shared, "method")
    elif context.mode == "EDIT_MESH":
        layout.prop(shared, "shape_keys")
    if has_animated_selection(context):
        _draw_animation(layout, shared)
    column = layout.column()
    if shared.invert or not isinstance(values, parameters.Project):  # A projection has no inverse.
        column.prop(shared, "invert")
    for name in ("literal", "flip_names"):
        if hasattr(values, name):
            column.prop(values, name)


def _draw_animation(layout: UILayout, owner: Any) -> None:
    layout.prop(owner, "animation")
    if owner.animation == "WHOLE" and hasattr(owner, "playing_only"):
        layout.prop(owner, "playing_only")


def draw_placing(operator: Any, context: Context, names: Iterable[str]) -> None:
    """Adjust Last Operation, for one that finds its transform: some of its values, and how objects take that."""
    layout = split(operator.layout)
    for name in (*names, *["force"] * operator.force, *["method"] * (context.mode == "OBJECT")):
        layout.prop(operator, name)
    if has_animated_selection(context):
        _draw_animation(layout, operator)


def offer_surfaces(layout: UILayout, pairs: Any) -> None:
    """The step after Align by Points."""
    if pairs.onto:
        button = layout.operator("any_axis.align_surfaces", text="Finish with Align Surfaces", icon="FORWARD")
        button.onto, button.scale, button.upright, button.search = pairs.onto, pairs.scale, pairs.upright, False


def draw_operator(operator: Any, context: Context) -> None:
    """Adjust Last Operation."""
    layout = split(operator.path_resolve("layout"))  # Apply Matrix has a property of that name too.
    draw_values(layout, operator)
    for name in ("filepath", "layout", "index") if isinstance(operator, parameters.Matrix) else ():
        if name != "filepath" or operator.filepath:
            layout.prop(operator, name)
    if operator.force:
        layout.prop(operator, "force")
    if hasattr(operator, "search"):
        parts = [obj for obj in context.selected_objects if obj != context.active_object and obj.vertex_groups]
        if parts:
            layout.prop_search(operator, "vertex_group", parts[0], "vertex_groups")
        layout.prop(operator, "method")
        if has_animated_selection(context):
            _draw_animation(layout, operator)
    if hasattr(operator, "copies"):
        draw_copies(layout, operator, operator, context)
        draw_options(layout, operator, operator, context)
    draw_axis(layout, operator)


def draw_axis(layout: UILayout, operator: Any) -> None:
    """The numbers of its axis or plane, folded away."""
    names = [
        name for name, used in (("origin", operator.uses_origin()), ("direction", operator.uses_direction())) if used
    ]
    if names:
        header, body = layout.panel("any_axis_own_reference", default_closed=True)
        header.label(text=" and ".join(name.title() for name in names))
        for name in names if body else ():
            split(body).prop(operator, name)
