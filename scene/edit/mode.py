"""Which objects are selected, or being edited."""

from typing import Any

import bmesh
from bpy.types import Context, Object

_wrappers: dict[int, Any] = {}


def edit_mesh(obj: Any) -> Any:
    """The BMesh of an edited object.

    Blender passes over the whole mesh when Python first touches an element, and again when Python lets
    go of the BMesh, which also invalidates its elements. So it is held; Blender empties it when it is freed.
    """
    bm = _wrappers[obj.data.session_uid] = bmesh.from_edit_mesh(obj.data)
    return bm


def release_meshes() -> None:
    """Let go of every BMesh."""
    _wrappers.clear()


def selected_objects(context: Context) -> list[Object]:
    """The visible selected objects, with or without a window."""
    return list(getattr(context, "selected_objects", None) or context.view_layer.objects.selected)


def edited_objects(context: Context) -> list[Object]:
    """The objects in the current mode, the active one first. In Edit Mode, shared data is listed once."""
    active = context.view_layer.objects.active
    in_mode = getattr(context, "objects_in_mode", None) or context.view_layer.objects
    found: dict[object, Object] = {}
    for obj in (active, *in_mode):
        if obj.mode == active.mode and obj.type == active.type:
            found.setdefault(obj if obj.mode == "POSE" else obj.data, obj)
    return list(found.values())
