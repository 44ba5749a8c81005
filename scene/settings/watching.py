"""Let go of objects that the user has deleted. A stored pointer counts as a user, and would keep them in the file."""

import bpy

from ..data.handlers import Handler
from .store import settings_of


def _release_deleted(*_: object) -> None:
    settings = [settings_of(scene) for scene in bpy.data.scenes if not scene.library]
    for stored in (each for one in settings for each in (one.reference, one.target)):
        stored.release_deleted()


HANDLERS = (Handler(_release_deleted, "depsgraph_update_post", "save_pre"),)
