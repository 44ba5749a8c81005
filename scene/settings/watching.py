"""Keep the stored references in order: let go of deleted objects, and bring those of earlier releases up to date."""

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
        stored.release_deleted()


HANDLERS = (Handler(_release_deleted, "depsgraph_update_post", "save_pre"), Handler(_add_roles, "load_post"))
