"""Keep the stored references in order: let go of deleted objects, and bring those of earlier releases up to date."""

from functools import partial

import bpy

from ..data.handlers import Handler
from .references import AnyAxisReference
from .store import settings_of

_ROLES_BY_LABEL = {"Flat region": "FACE", "Free turn of a mate": "FREE_TURN", "Free slide of a mate": "FREE_SLIDE"}
"""Files of version 0.4 and before have no `role`, and these labels."""


def _all_references() -> list[AnyAxisReference]:
    settings = [settings_of(scene) for scene in bpy.data.scenes if not scene.library]
    return [each for one in settings for each in (one.reference, one.target)]


def _add_roles(*_: object) -> None:
    for stored in _all_references():
        if stored.label in _ROLES_BY_LABEL and not stored.is_property_set("role"):
            stored.role = _ROLES_BY_LABEL[stored.label]


def _release_deleted(*_: object) -> None:
    """A stored pointer counts as a user, and would keep a deleted object in the file."""
    for stored in _all_references():
        held = [obj for obj in (stored.object, stored.carrier) if obj]
        stored.release_deleted()
        for obj in held:
            if not obj.users and not bpy.app.background:  # Not now, while Blender is evaluating the scene.
                bpy.app.timers.register(partial(_remove_unused, obj.session_uid))


def _remove_unused(session_uid: int) -> None:
    """Finish what Delete began, so that the object's name is free and its mesh has no user."""
    bpy.data.batch_remove([obj for obj in bpy.data.objects if obj.session_uid == session_uid and not obj.users])


HANDLERS = (Handler(_release_deleted, "depsgraph_update_post", "save_pre"), Handler(_add_roles, "load_post"))
