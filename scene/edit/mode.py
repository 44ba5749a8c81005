"""Which objects are selected, or being edited."""

from bpy.types import Context, Object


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
