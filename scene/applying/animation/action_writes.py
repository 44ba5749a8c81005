"""Write edits into actions, and new values into the properties that show now."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial

import bpy
import numpy as np
from bpy.types import Action, Object

from ....core.carrying.curves import Curve
from ....core.errors import AnyAxisError
from ....core.values import Array
from ...data import arrays, compat, properties
from ...data.clips import Clip, ClipLibrary
from ...data.players import Player, groups
from ..journal import Journal, Miss
from . import keys, remapping
from .remapping import Edit, Remaps


@dataclass(frozen=True, eq=False)
class Carried:
    """All that is written for one object, or for some of its bones."""

    owner: Object
    edits: list[Edit]
    values: dict[str, Array]
    misses: list[Miss] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """Each message, with the name for its `{}`."""


def left_in_doubt(obj: Object, library: ClipLibrary, remaps: Remaps) -> list[tuple[str, str]]:
    """Warnings of the unassigned clips that would need these remaps if they are this object's."""
    message = f'The action {{}} was left as it is, since it may not be for "{obj.name}". If it is, stash it there first'
    doubtful = [clip for clip in library.doubtful(obj) if remapping.touches(clip, remaps)]
    return [(message, clip.action.name) for clip in doubtful]


def write(every: Sequence[Carried], journal: Journal) -> None:
    """Edit the actions, and then set values. What had been changed, but not yet keyed, stays changed."""
    changed = [
        (each.owner, path, old, value)
        for each in every
        for path, value in each.values.items()
        if ((old := properties.value_at(each.owner, path)) != value).any()
    ]
    for owner, path, old, value in changed:
        arrays.check_range(value, owner.name)
        journal.undo_with(partial(_assign, owner, path, old))
    if edits := [edit for each in every for edit in each.edits]:
        added = [(each.owner, edit.path) for each in every for edit in each.edits]
        put_back = properties.keep_unkeyed({owner for owner, _ in added}, added)
        journal.undo_with(put_back)
        for alike, players in journal.each(_alike(edits)):
            if action := own_action(alike[0].clip, players, journal):
                _write_clip(alike, action, journal)
        put_back()
    for owner, path, _, value in changed:
        _assign(owner, path, value)
    for message, name in (warning for each in every for warning in each.warnings):
        journal.warn(message, name)


def _alike(edits: Iterable[Edit]) -> list[tuple[list[Edit], list[Player]]]:
    """The edits of each clip, with its players. Objects that need the same of one action go on sharing it."""
    by_clip: dict[Clip, list[Edit]] = defaultdict(list)
    for edit in edits:
        by_clip[edit.clip].append(edit)
    found: dict[object, tuple[list[Edit], list[Player]]] = {}
    for clip, own in by_clip.items():
        key = (clip.action, clip.slot, *((edit.path, edit.signature) for edit in own))
        found.setdefault(key, (own, []))[1].extend(clip.players)
    return list(found.values())


def _assign(owner: Object, path: str, value: Array) -> None:
    properties.put(owner, path, value.tolist() if len(value) > 1 else float(value[0]))


def own_action(clip: Clip, players: list[Player], journal: Journal) -> Action | None:
    """The clip's action; or a copy, if that is linked or anything else uses it."""
    action = clip.action
    if not (action.library or action.override_library or compat.plays_elsewhere(action, clip.slot, players)):
        return action
    if not players:
        journal.warn("The action {} was left as it is, since it is linked. Stash it, to have it copied", action.name)
        return None
    animations = [getattr(player.id_data, "animation_data", None) for player in players]
    if any(each and each.use_tweak_mode for each in animations):
        raise AnyAxisError(
            f'The action "{action.name}" must be copied, but is being tweaked. Leave the NLA\'s Tweak Mode'
        )
    copy = action.copy()
    copy.use_fake_user = False
    journal.undo_with(lambda: bpy.data.actions.remove(copy))
    for player in players:
        journal.undo_with(partial(compat.play, player, action, clip.slot))
        compat.play(player, copy, clip.slot)
    journal.note("Copied the action {}, as it is linked or shared", action.name)
    return copy


def _write_clip(edits: list[Edit], action: Action, journal: Journal) -> None:
    curves = compat.curves_of(action, edits[0].clip.slot)
    found = groups(curves)
    journal.undo_with(action.update_tag)
    for edit in edits:
        group = found.get(edit.path, {})
        sibling = next(iter(group.values()), curves[0])
        for index, (old, new) in enumerate(zip(edit.old, edit.new)):
            if not isinstance(new, Curve):
                continue
            if not isinstance(old, Curve):
                keys.add(curves, edit.path, index, new, sibling, journal)
                continue
            keys.rewrite(group[index], old, new, journal)
            if edit.remap:
                keys.map_modifiers(group[index], np.diag(edit.remap.matrix)[index], edit.remap.offset[index], journal)
            else:
                keys.mute_modifiers(group[index], journal)
    action.update_tag()
    journal.note("Changed {count} clip{s}: {}", action.name)
