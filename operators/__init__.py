"""`bpy.ops.any_axis.*`. Each is thin: properties -> core -> scene -> report."""

import bpy

from ..scene.data.selection import release_meshes
from ..scene.settings import last_fit, store, tool_selection, watching
from . import aligning, hinge, keep, matrix_edit, matrix_files, mirrors, origins, pick, transforms
from .gestures import hovering, modal

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [
        cls
        for module in (pick, transforms, aligning, mirrors, hinge, origins, keep, matrix_edit, matrix_files, hovering)
        for cls in module.CLASSES
    ]
)
_HANDLERS = (*watching.HANDLERS, *last_fit.HANDLERS, *tool_selection.HANDLERS, *modal.HANDLERS, *hovering.HANDLERS)


def register() -> None:
    store.register()
    _register_classes()
    for handler in _HANDLERS:
        handler.register()


def unregister() -> None:
    modal.end()
    for handler in _HANDLERS:
        handler.unregister()
    hovering.forget()
    last_fit.forget()
    _unregister_classes()
    store.unregister()
    release_meshes()
