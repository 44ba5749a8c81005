"""Hand a reference over to Blender's own tools."""

import bpy
from bpy.types import Context, Object

from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ..data import arrays

_NAME = "Any Axis"


def make_empty(context: Context, reference: Reference) -> Object:
    """An Empty at the origin, with its Z along the direction. The selection stays as it is."""
    empty = bpy.data.objects.new("Axis", None)
    empty.empty_display_type = "ARROWS"
    empty.matrix_world = arrays.to_matrix(reference.frame)
    collection = context.view_layer.active_layer_collection.collection
    (context.scene.collection if collection.library or collection.override_library else collection).objects.link(empty)
    return empty


def make_orientation(context: Context, reference: Reference) -> None:
    """Make the reference the transform orientation, and its origin the pivot, by way of the 3D cursor."""
    views = [
        (window, area, region)
        for window in context.window_manager.windows
        for area in window.screen.areas
        for region in area.regions
        if area.type == "VIEW_3D" and region.type == "WINDOW" and window.scene == context.scene
    ]
    if not views:
        raise AnyAxisError("Blender makes orientations only in a 3D Viewport. Open one")
    window, area, region = views[0]
    with context.temp_override(window=window, area=area, region=region):
        bpy.ops.transform.create_orientation(name=_NAME, use_view=True, use=True, overwrite=True)
    scene = context.scene
    scene.transform_orientation_slots[0].custom_orientation.matrix = arrays.to_matrix(reference.frame[:3, :3])
    scene.cursor.matrix = arrays.to_matrix(reference.frame)
    scene.tool_settings.transform_pivot_point = "CURSOR"
