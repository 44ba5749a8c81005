"""Cut at Plane."""

from bpy.props import BoolProperty, EnumProperty
from bpy.types import Context

from ..scene.applying import entrance
from ..scene.applying.cutting import parts
from ..scene.applying.journal import Journal
from ..scene.data.selection import edited_objects, selected_objects
from ..scene.settings import parameters
from ..scene.settings.parameters import FRESH
from . import fields, own_reference
from .base import Applying
from .reporting import allowed


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_cut(parameters.Parameters, Applying):
    """Cut the selection at the picked plane: split a part in two, or keep one side of it"""

    bl_idname = "any_axis.cut"
    bl_label = "Cut at Plane"
    needs = "PLANE"

    keep: EnumProperty(
        name="Keep",
        description="Which side of the plane stays",
        items=[
            ("BOTH", "Both", "Split each object in two. In Edit Mode, only add edges along the cut", 0),
            *fields.SIDES,
        ],
        **FRESH,
    )
    fill: BoolProperty(name="Fill", description="Close the cut with new faces", default=True, **FRESH)

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_fit = context.mode in ("OBJECT", "EDIT_MESH")
        return allowed(cls, entrance.why_not(context) if is_fit else "Works in Object Mode and a mesh's Edit Mode")

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        layout.row().prop(self, "keep", expand=True)
        if context.mode == "OBJECT" or self.keep != "BOTH":
            layout.prop(self, "fill")
        fields.draw_axis(layout, self)

    def apply(self, context: Context, journal: Journal) -> None:
        plane = own_reference.resolve(self, context).reference
        if context.mode == "OBJECT":
            parts.cut_objects(selected_objects(context), plane, self.keep, self.fill, journal)
        else:
            parts.cut_selection(edited_objects(context), plane, self.keep, self.fill, journal)


CLASSES = (ANY_AXIS_OT_cut,)
