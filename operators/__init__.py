"""`bpy.ops.any_axis.*`. Each is thin: properties -> core -> scene -> report."""

import bpy

from ..scene.data.selection import release_meshes
from ..scene.settings import joint_slider, last_fit, mate_job, store, tool_selection, watching
from . import (
    aligning,
    joint_tools,
    keep,
    matrix_edit,
    matrix_files,
    mirrors,
    origins,
    patterns,
    pick,
    placing,
    touching,
    transforms,
)
from .gestures import hovering, modal

_MODULES = (
    pick,
    transforms,
    aligning,
    placing,
    touching,
    patterns,
    mirrors,
    joint_tools,
    origins,
    keep,
    matrix_edit,
    matrix_files,
    hovering,
)
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [cls for each in _MODULES for cls in each.CLASSES]
)
_HANDLERS = [
    handler
    for each in (watching, joint_slider, last_fit, mate_job, tool_selection, modal, hovering)
    for handler in each.HANDLERS
]


def register() -> None:
    store.register()
    _register_classes()
    for handler in _HANDLERS:
        handler.register()
    joint_slider.subscribe()


def unregister() -> None:
    modal.end()
    for handler in _HANDLERS:
        handler.unregister()
    joint_slider.unsubscribe()
    hovering.forget()
    last_fit.forget()
    mate_job.end()
    _unregister_classes()
    store.unregister()
    release_meshes()
