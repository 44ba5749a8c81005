"""`bpy.ops.any_axis.*`. Each is thin: properties -> core -> scene -> report.

The `CLASSES` and `HANDLERS` of each module in this folder are registered.
"""

import pkgutil
from importlib import import_module

import bpy

from ..scene.data.selection import release_meshes
from ..scene.settings import joint_slider, last_fit, mate_job, store, tool_selection, watching
from .gestures import hovering, modal

_MODULES = [import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__)]
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [cls for module in (*_MODULES, hovering) for cls in getattr(module, "CLASSES", ())]
)
_HANDLERS = [
    handler
    for module in (*_MODULES, watching, joint_slider, last_fit, mate_job, tool_selection, modal, hovering)
    for handler in getattr(module, "HANDLERS", ())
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
