"""`bpy.ops.any_axis.*`. Each is thin: questions -> properties -> core -> scene -> report.

The `CLASSES` and `HANDLERS` of each module in this folder are registered.
"""

import pkgutil
from importlib import import_module

import bpy

from ..scene import transient
from ..scene.data.handlers import Handler
from ..scene.data.selection import release_meshes
from ..scene.settings import edit_history, joint_slider, store, tool_selection, watching
from . import signatures
from .gestures import hover, runner

_MODULES = [import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__)]
_MODULES += [watching, edit_history, joint_slider, tool_selection, runner, hover]
_CLASSES = [cls for module in _MODULES for cls in getattr(module, "CLASSES", ())]
_HANDLERS = [Handler(transient.reset_for_undo, "undo_pre", "redo_pre"), Handler(transient.reset, "load_pre")]
_HANDLERS += [handler for module in _MODULES for handler in getattr(module, "HANDLERS", ())]

signatures.put_in_order(_CLASSES)
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(_CLASSES)


def register() -> None:
    store.register()
    _register_classes()
    for handler in _HANDLERS:
        handler.register()
    joint_slider.subscribe()


def unregister() -> None:
    transient.reset()
    for handler in _HANDLERS:
        handler.unregister()
    joint_slider.unsubscribe()
    _unregister_classes()
    store.unregister()
    release_meshes()
