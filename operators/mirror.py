"""Symmetrize, and Make Live Mirror."""

from bpy.props import EnumProperty
from bpy.types import Context

from ..scene.applying import entrance
from ..scene.applying.edit.symmetrizing import symmetrize
from ..scene.applying.journal import Journal
from ..scene.applying.live.modifiers import add_mirrors
from ..scene.data.selection import edited_objects, selected_objects
from ..scene.settings import parameters
from . import fields, own_reference
from .base import Applying, OnObjects
from .reporting import allowed


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_symmetrize(parameters.Parameters, Applying):
    """Keep one side of the selection, mirror it through the picked plane over the other, and weld"""

    bl_idname = "any_axis.symmetrize"
    bl_label = "Symmetrize Through Plane"
    needs = "PLANE"

    keep: EnumProperty(name="Keep", description="Which side of the plane stays", items=fields.SIDES, **parameters.FRESH)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if context.mode == "EDIT_MESH" else "Works in a mesh's Edit Mode")

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        layout.row().prop(self, "keep", expand=True)
        fields.draw_axis(layout, self)

    def apply(self, context: Context, journal: Journal) -> None:
        plane = own_reference.resolve(self, context).reference
        symmetrize(edited_objects(context), plane.flipped() if self.keep == "BACK" else plane, journal)


@parameters.with_properties(own_reference.OwnReference)
class ANY_AXIS_OT_make_mirror(parameters.Parameters, OnObjects):
    """Add a Mirror modifier through the plane to each selected mesh, with an Empty that travels with it"""

    bl_idname = "any_axis.make_mirror"
    bl_label = "Make Live Mirror"
    needs = "PLANE"

    def apply(self, context: Context, journal: Journal) -> None:
        plane = own_reference.resolve(self, context).reference
        add_mirrors(
            entrance.without_pinned(selected_objects(context), own_reference.pinned_by(self))[0], plane, journal
        )


CLASSES = (ANY_AXIS_OT_symmetrize, ANY_AXIS_OT_make_mirror)
