"""`bpy.ops.any_axis.*`. Each is thin: properties -> core -> scene -> report."""

import bpy

from ..scene import settings
from ..scene.edit.mode import release_meshes
from . import hinge, keep, matrix_edit, matrix_files, modal, pick, transforms

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [cls for module in (pick, transforms, hinge, keep, matrix_edit, matrix_files) for cls in module.CLASSES]
)


def register() -> None:
    settings.register()
    _register_classes()
    modal.register()


def unregister() -> None:
    modal.unregister()
    _unregister_classes()
    settings.unregister()
    release_meshes()
