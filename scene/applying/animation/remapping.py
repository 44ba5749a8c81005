"""Put remaps into every action that plays for their data-blocks, and into the values that show now."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import bpy
import numpy as np
from bpy.types import ID, Action

from ....core.carrying.curves import Curve, mapped_curves
from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ....core.values import Array
from ...data import arrays, compat
from ...data.players import Group, Player, groups, keyed_paths, players
from ..journal import Journal
from . import keys

Remaps = dict[str, Remap]
"""By the path of the property."""


@dataclass(frozen=True, eq=False)
class Edit:
    """One property's curves in one action, before and after."""

    path: str
    old: list[Curve | float]
    new: list[Curve | float]
    factors: Array
    """By how much each grows, for its Noise."""


@dataclass(frozen=True, eq=False)
class Clip:
    """The edits to one slot of an action, and what plays it."""

    action: Action
    slot: str
    edits: list[Edit]
    players: list[Player]
    signature: bytes
    """The same for clips whose edits are the same."""


def value_at(owner: ID, path: str) -> Array:
    return np.atleast_1d(arrays.to_array(owner.path_resolve(path)))


def edited(owner: ID, action: Action, slot: str, remaps: Remaps, playing: list[Player]) -> Clip | None:
    """What some remaps make of an action; None if its keys cannot hold them."""
    edits, signature = [], b""
    for path, group in groups(compat.curves_of(action, slot)).items():
        if (remap := remaps.get(path)) is None or remap.is_identity:
            continue
        still = value_at(owner, path)
        if (edit := _edit(path, group, still, remap)) is None:
            return None
        edits.append(edit)
        unkeyed = np.delete(still, [index for index in group if index < len(still)]) if remap.mixes else still[:0]
        signature += path.encode() + remap.matrix.tobytes() + remap.offset.tobytes() + unkeyed.tobytes()
    return Clip(action, slot, edits, playing, signature)


def _edit(path: str, group: Group, still: Array, remap: Remap) -> Edit | None:
    mixes, working = remap.mixes, {index: each for index, each in group.items() if keys.is_in_effect(each)}
    if any(each.sampled_points for each in group.values()):
        return None
    if mixes and (len(working) < len(group) or not all(map(keys.only_repeats, working.values()))):
        return None
    old = [keys.read(working[at], whole=mixes) if at in working else float(still[at]) for at in range(len(still))]
    new = mapped_curves(old, remap.matrix, remap.offset)
    return None if new is None else Edit(path, old, new, np.diag(remap.matrix))


def clips_for(owner: ID, remaps: Remaps, more: Sequence[Player] = ()) -> list[Clip] | None:
    """The edits to all its actions, stashed ones too; None if any cannot hold them."""
    playing: dict[tuple[Action, str], list[Player]] = defaultdict(list)
    for player in (*players(owner, muted=True), *more):
        if (slot := compat.slot_of(player)) is not None:
            playing[player.action, slot].append(player)
    clips = [edited(owner, action, slot, remaps, each) for (action, slot), each in playing.items()]
    return None if None in clips else [clip for clip in clips if clip.edits]


def write(clips: list[Clip], values: Mapping[ID, Mapping[str, Array]], journal: Journal) -> None:
    """Edit the actions, and then set values. What had been changed, but not yet keyed, stays changed."""
    alike: dict[tuple[Action, str, bytes], Clip] = {}
    for clip in clips:
        first = alike.get(key := (clip.action, clip.slot, clip.signature))
        alike[key] = replace(clip, players=[*first.players, *clip.players]) if first else clip
    with _keeping_unkeyed({player.id_data for clip in clips for player in clip.players}, journal):
        for clip in journal.each(list(alike.values())):
            _write_clip(clip, _own_action(clip, journal), journal)
    for owner, paths in values.items():
        for path, value in paths.items():
            old = value_at(owner, path)
            if (old != value).any():
                arrays.check_range(value, owner.name)
                journal.undo_with(partial(_assign, owner, path, old))
                _assign(owner, path, value)


def _assign(owner: ID, path: str, value: Array) -> None:
    _put(owner, path, value.tolist() if len(value) > 1 else float(value[0]))


def _own_action(clip: Clip, journal: Journal) -> Action:
    """The clip's action; or a copy, if that is linked or anything else uses it."""
    action = clip.action
    if not (action.library or action.override_library or compat.plays_elsewhere(action, clip.slot, clip.players)):
        return action
    if any(player.id_data.path_resolve("animation_data.use_tweak_mode") for player in clip.players):
        raise AnyAxisError(
            f'The action "{action.name}" must be copied, but is being tweaked. Leave the NLA\'s Tweak Mode'
        )
    copy = action.copy()
    copy.use_fake_user = False
    journal.undo_with(lambda: bpy.data.actions.remove(copy))
    for player in clip.players:
        journal.undo_with(partial(compat.play, player, action, clip.slot))
        compat.play(player, copy, clip.slot)
    journal.note("Copied the action {}, as it is linked or shared", action.name)
    return copy


def _write_clip(clip: Clip, action: Action, journal: Journal) -> None:
    curves = compat.curves_of(action, clip.slot)
    found = groups(curves)
    journal.undo_with(action.update_tag)
    for edit in clip.edits:
        group = found[edit.path]
        for index, (old, new) in enumerate(zip(edit.old, edit.new)):
            if isinstance(old, Curve) and isinstance(new, Curve):
                keys.rewrite(group[index], old, new, journal)
                keys.scale_noise(group[index], edit.factors[index], journal)
            elif isinstance(new, Curve):
                keys.add(curves, next(iter(group.values())), index, new, journal)
    action.update_tag()


@contextmanager
def _keeping_unkeyed(owners: set[ID], journal: Journal) -> Iterator[None]:
    """When an action changes, Blender sets all that it animates anew. Put back what was there."""
    shown = {
        (owner, path): value
        for owner in owners
        for path in keyed_paths(owner)
        if (value := _held(owner, path)) is not None
    }

    def put_back() -> None:
        arrays.update()
        for (owner, path), value in shown.items():
            if _held(owner, path) != value:
                _put(owner, path, value)

    if owners:
        journal.undo_with(put_back)
    yield
    if owners:
        put_back()


def _held(owner: ID, path: str) -> object:
    try:
        value: Any = owner.path_resolve(path)
    except ValueError:  # The curve is for a bone or a modifier that has gone.
        return None
    return value if isinstance(value, str | int | float) else tuple(value) if hasattr(value, "__len__") else None


def _put(owner: ID, path: str, value: object) -> None:
    if custom := re.fullmatch(r'(.*)\["(.*)"\]', path):
        holder: Any = owner.path_resolve(custom[1]) if custom[1] else owner
        holder[bpy.utils.unescape_identifier(custom[2])] = value
    else:
        above, _, name = path.rpartition(".")
        setattr(owner.path_resolve(above) if above else owner, name, value)
