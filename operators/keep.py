"""Keep the reference as something that Blender's own tools can use."""

from bpy.types import Context

from ..scene.data import arrays
from ..scene.settings import keeping, references
from .reporting import Reporting


class ANY_AXIS_OT_make_empty(Reporting):
    """Add an Empty at the reference's origin, with its Z along the direction"""

    bl_idname = "any_axis.make_empty"
    bl_label = "Make Empty"

    def run(self, context: Context) -> list[str]:
        arrays.update()
        return [f'Added "{keeping.make_empty(context, references.current(context).reference).name}"']


class ANY_AXIS_OT_make_orientation(Reporting):
    """Make the reference the transform orientation, and pivot on the 3D cursor at its origin"""

    bl_idname = "any_axis.make_orientation"
    bl_label = "Make Orientation"

    def run(self, context: Context) -> list[str]:
        arrays.update()
        keeping.make_orientation(context, references.current(context).reference)
        return ['Blender\'s tools now use the orientation "Any Axis", and pivot on the 3D cursor']


CLASSES = (ANY_AXIS_OT_make_empty, ANY_AXIS_OT_make_orientation)
