"""Let go of objects that the user has deleted. A stored pointer counts as a user, and would keep them in the file."""

import bpy
from bpy.app.handlers import persistent

from .store import settings_of

_MOMENTS = ("depsgraph_update_post", "save_pre")


@persistent
def _release_deleted(*_: object) -> None:
    settings = [settings_of(scene) for scene in bpy.data.scenes if not scene.library]
    for stored in (each for one in settings for each in (one.reference, one.target)):
        stored.release_deleted()


def register() -> None:
    for name in _MOMENTS:
        getattr(bpy.app.handlers, name).append(_release_deleted)


def unregister() -> None:
    for name in _MOMENTS:
        getattr(bpy.app.handlers, name).remove(_release_deleted)
