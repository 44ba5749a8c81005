"""Key joints, and have the timeline show their keys."""

from typing import Any

import bpy

from ....core.errors import AnyAxisError
from ...data.joints import Joint
from ...data.players import keyed_paths
from ...data.trains import root_of
from ..journal import Journal
from . import posing


def insert(chosen: list[Joint], journal: Journal) -> None:
    """Key each joint's value on this frame. A follower is keyed by the joint that leads its train."""
    scene, roots = bpy.context.scene, list(dict.fromkeys(map(root_of, chosen)))
    for root in roots:
        posing.check_editable(root)
        if posing.is_driven(root):
            raise AnyAxisError(f'A driver sets "{root.empty.name}", so a key would do nothing. Clear that driver')
    failed = [root for root in roots if not _insert(root, scene.tool_settings.keyframe_type)]
    cause = "its curve is locked, its action is linked, or its NLA strips cannot give this value"
    if failed == roots:
        raise AnyAxisError(f'"{failed[0].empty.name}" cannot be keyed: {cause}')
    for root in roots:
        if root in failed:
            journal.warn(f"Could not key {{}}: {cause}", root.empty.name)
        else:
            journal.note(f"Keyed {{}} on frame {scene.frame_current}", root.empty.name)


def _insert(joint: Joint, kind: Any) -> bool:
    try:
        is_keyed = joint.empty.keyframe_insert(joint.path, index=2, group="Joint", keytype=kind)
    except RuntimeError:
        return False
    joint.empty.update_tag(refresh={"OBJECT"})  # Or Blender goes on evaluating it without its new action.
    return is_keyed


def reveal(joint: Joint) -> None:
    """Select the Empty that holds a joint's keys, if it has any: the timeline shows only those of the selection."""
    root = root_of(joint)
    if root.path in keyed_paths(root.empty) and root.empty.visible_get():
        root.empty.select_set(True)
