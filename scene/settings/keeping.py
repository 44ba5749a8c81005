"""Hand a reference over to Blender's own tools."""

import bpy
from bpy.types import Context, Object

from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ..data import arrays, compat
from ..data.hierarchy import plain_collections
from ..data.selection import viewport_override

_ORIENTATION_NAME = "Any Axis"


def make_empty(context: Context, reference: Reference) -> Object:
    """An Empty at the origin, with its Z along the direction. The selection stays as it is."""
    homes = plain_collections()
    choices = (context.view_layer.active_layer_collection.collection, context.scene.collection)
    home = next((each for each in choices if each in homes), None)
    if home is None or context.scene.library:
        raise AnyAxisError(f'The scene "{context.scene.name}" is linked from another file. Make it local')
    compat.protect_undo()
    empty = bpy.data.objects.new("Axis", None)
    empty.empty_display_type = "ARROWS"
    empty.matrix_world = arrays.to_matrix(reference.frame)
    home.objects.link(empty)
    return empty


def make_orientation(context: Context, reference: Reference) -> None:
    """Make the reference the transform orientation, and its origin the pivot, by way of the 3D cursor."""
    viewport = viewport_override()
    if not viewport:
        raise AnyAxisError("Blender makes orientations only in a 3D Viewport. Open one")
    with context.temp_override(**viewport):
        bpy.ops.transform.create_orientation(name=_ORIENTATION_NAME, use_view=True, use=True, overwrite=True)
    scene = context.scene
    scene.transform_orientation_slots[0].custom_orientation.matrix = arrays.to_matrix(reference.frame[:3, :3])
    scene.cursor.matrix = arrays.to_matrix(reference.frame)
    scene.tool_settings.transform_pivot_point = "CURSOR"
