"""Auto Keying, under the same preferences as Blender's own transforms; and a warning where no key holds a change."""

from typing import Any

import bpy
import numpy as np
from bpy.types import ID, Object, PoseBone

from ...core.carrying.channels import Channels
from ...core.carrying.curves import SAME_FRAME
from ...core.values import Mask
from ..data import compat
from ..data.access import Thing, object_of
from ..data.batches import properties
from ..data.hierarchy import Hierarchy
from ..data.players import keyed_paths
from ..data.selection import viewport_override
from .check import causes
from .journal import Journal

_UNKEYED = "{} is animated, and goes back on the next frame: "


def is_on() -> bool:
    """Whether Auto Keying is on."""
    return bpy.context.scene.tool_settings.use_keyframe_insert_auto


def key_or_warn(items: list[Thing], channels: Channels, changed: Mask, journal: Journal) -> list[Thing]:
    """Have the `changed` channels of objects or pose bones keyed once all has landed. Give those keyed or warned of."""
    if is_on():
        journal.finish_with(lambda: _key(items, channels, changed, journal))
        return items
    unkeyed = [item for item, _ in _animated(items, channels, changed)] if bpy.data.actions else []
    _warn(unkeyed, "key the change, or set Animation to Whole", journal)
    return unkeyed


def _warn(items: list[Thing], words: str, journal: Journal) -> None:
    for item in items:
        journal.warn(_UNKEYED + words, item.name)
    if objects := [item for item in items if isinstance(item, Object)]:
        journal.allow(causes.carried_off(objects, Hierarchy()))


def _animated(items: list[Thing], channels: Channels, changed: Mask) -> list[tuple[Thing, str]]:
    """The items and the names of their changed properties that an action or an NLA strip sets."""
    paths = {owner: keyed_paths(owner) for owner in {object_of(item) for item in items} if owner.animation_data}
    return [
        (item, name)
        for at, item in enumerate(items)
        if object_of(item) in paths
        for name, columns in properties(channels.modes[at])
        if changed[at, columns].any() and item.path_from_id(name) in paths[object_of(item)]
    ]


def _key(items: list[Thing], channels: Channels, changed: Mask, journal: Journal) -> None:
    scene = bpy.context.scene
    if scene.tool_settings.use_keyframe_insert_keyingset and scene.keying_sets_all.active:
        keyed = _key_by_set(items)
    else:
        keyed = _key_channels(items, channels, changed, journal)
    for owner in {object_of(item) for item in items}:
        owner.update_tag(refresh={"OBJECT"})  # Or Blender goes on evaluating it without its new action.
    animated = _animated(items, channels, changed)
    left_out = [item for item, name in animated if (object_of(item), item.path_from_id(name)) not in keyed]
    _warn(left_out, "Auto Keying, as it is set, left a channel out", journal)


def _key_channels(items: list[Thing], channels: Channels, changed: Mask, journal: Journal) -> set[tuple[ID, str]]:
    """Return the data-blocks and paths whose changed values all got a key."""
    preferences, tools = bpy.context.preferences.edit, bpy.context.scene.tool_settings
    only_replaces = tools.auto_keying_mode == "REPLACE_KEYS"
    is_limited = only_replaces or preferences.use_keyframe_insert_available
    owners = {object_of(item) for item in items} if is_limited else set()
    existing = {owner: _existing_channels(owner, keyed_now=only_replaces) for owner in owners}
    wishes = {"INSERTKEY_REPLACE": only_replaces, "INSERTKEY_CYCLE_AWARE": tools.use_keyframe_cycle_aware}
    how = {"options": {flag for flag, wanted in wishes.items() if wanted}, "keytype": tools.keyframe_type}
    keyed: set[tuple[ID, str]] = set()
    for at, item in enumerate(journal.each(items)):
        group = item.name if isinstance(item, PoseBone) else "Object Transforms"
        for name, columns in properties(channels.modes[at]):
            if preferences.use_auto_keyframe_insert_needed and not changed[at, columns].any():
                continue
            path, failed = item.path_from_id(name), []
            for index in np.flatnonzero(~channels.held[at, columns]).tolist():
                may_key = not is_limited or (path, index) in existing[object_of(item)]
                if not (may_key and _insert(item, name, index=index, group=group, **how)):
                    failed.append(index)
            if not changed[at, columns][failed].any():
                keyed.add((object_of(item), path))
    return keyed


def _existing_channels(owner: Object, *, keyed_now: bool) -> set[tuple[str, int]]:
    """The paths and indices that have an F-Curve. Asked to key any other, Blender would report each as a warning."""
    curves, frame = compat.fcurves(owner.animation_data), bpy.context.scene.frame_current_final
    if keyed_now and curves:
        time = owner.animation_data.nla_tweak_strip_time_to_scene(frame, invert=True)
        curves = [curve for curve in curves if any(abs(key.co.x - time) < SAME_FRAME for key in curve.keyframe_points)]
    return {(curve.data_path, curve.array_index) for curve in curves}


def _insert(item: Thing, name: str, **how: Any) -> bool:
    try:
        return bool(item.keyframe_insert(name, **how))
    except RuntimeError:  # A locked curve, a linked action, or an NLA stack that cannot give the value.
        return False


def _key_by_set(items: list[Thing]) -> set[tuple[ID, str]]:
    """Key the active keying set, as if just these were selected; return the data-blocks and paths in it."""
    context, chosen = bpy.context, "selected_pose_bones" if isinstance(items[0], PoseBone) else "selected_objects"
    override: dict[str, Any] = viewport_override() | {chosen: items}
    with context.temp_override(**override):
        try:
            bpy.ops.anim.keyframe_insert(type="__ACTIVE__")  # type: ignore[arg-type]
        except RuntimeError:  # No viewport, or nothing that the set could key.
            return set()
        return {(path.id, path.data_path) for path in context.scene.keying_sets_all.active.paths}
