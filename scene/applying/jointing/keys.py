"""A joint's keys: inserting them, shifting them in every clip, and having the timeline show them."""

from typing import Any

import bpy
import numpy as np

from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ...data.batches import Batch
from ...data.clips import ClipLibrary
from ...data.hierarchy import Hierarchy
from ...data.joints import Joint
from ...data.players import keyed_paths
from ...data.properties import value_at
from ...data.trains import root_of
from ..animation import action_writes, remapping
from ..animation.action_writes import Carried
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal, Miss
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


def shift(joint: Joint, value: float, journal: Journal) -> None:
    """Go to a value on this frame, and as far on every other."""
    motions = joint.motion_to(value).matrix[None]
    remaps = {joint.path: Remap(np.eye(3), np.array([0, 0, (value - joint.value) / joint.unit]))}
    promise = Promise(Batch([joint.empty]), motions, Hierarchy(), is_whole=True, wakes_clips=True)
    checker.keep(promise, lambda: Written(motions, remap(joint, remaps, journal)), journal)


def remap(joint: Joint, remaps: remapping.Remaps, journal: Journal) -> list[Miss]:
    """Change the free channel, and its keys. Give the misses of the clips that cannot take that."""
    empty, library = joint.empty, ClipLibrary([joint.empty])
    remapped = remapping.remapped(empty, library.of(empty), remaps)
    values = {joint.path: remaps[joint.path](value_at(empty, joint.path))}
    doubts = action_writes.left_in_doubt(empty, library, remaps)
    action_writes.write([Carried(empty, remapped.edits, values, warnings=doubts)], journal)
    return [snag.miss(empty.name) for snag in remapped.snags]


def reveal(joint: Joint) -> None:
    """Select the Empty that holds a joint's keys, if it has any: the timeline shows only those of the selection."""
    root = root_of(joint)
    if root.path in keyed_paths(root.empty) and root.empty.visible_get():
        root.empty.select_set(True)
