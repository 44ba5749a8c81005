"""Every clip that can ever drive an object or its bones: playing, muted, stashed, put aside, or unassigned."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import bpy
from bpy.types import ID, Action, Object

from . import compat, layers
from .players import Group, Player, groups, is_object_channel

_BONE = re.compile(r'pose\.bones\["((?:[^"\\]|\\.)*)"\]')
_NAME_SUFFIX = re.compile(r"\.\d{3,}$")


@dataclass(frozen=True, eq=False)
class Clip:
    """One slot of an action, and what plays it in one way. An unassigned clip has no players."""

    action: Action
    slot: str
    blend: str = "REPLACE"
    """Under Add, Subtract, Multiply and Combine it holds changes, not values."""
    players: list[Player] = field(default_factory=list)
    is_playing: bool = False

    @cached_property
    def curves(self) -> dict[str, Group]:
        """By the path of their property, muted ones too."""
        return groups(compat.curves_of(self.action, self.slot))

    @property
    def is_asleep(self) -> bool:
        """Whether any of it does not play now."""
        return not self.is_playing or any(each.mute for group in self.curves.values() for each in group.values())

    @cached_property
    def bones(self) -> set[str]:
        """The names of the bones that it keys."""
        return {bpy.utils.unescape_identifier(found[1]) for found in map(_BONE.match, self.curves) if found}


def assigned(owner: ID, *, with_constraints: bool = False) -> list[Clip]:
    """The clips in a data-block's NLA stack; and if asked, those of its bones' Action constraints."""
    entries = [(player, layer.is_playing) for layer in layers.layers(owner) for player in layer.players]
    uses: dict[tuple[Action, str | None, str], list[tuple[Player, bool]]] = defaultdict(list)
    for player, is_playing in entries:
        key = (player.action, compat.slot_of(player), layers.blend_of(player))
        uses[key].append((player, is_playing and not getattr(player, "mute", False)))
    animation = getattr(owner, "animation_data", None)
    if animation and animation.use_tweak_mode:  # It then shows a strip's action as its own.
        tweaked = [key for key in uses if key[:2] == (animation.action, compat.slot_of(animation))]
        for key in tweaked[:1]:
            uses[key].append((animation, True))
    pose = getattr(owner, "pose", None) if with_constraints else None
    for constraint in (each for bone in (pose.bones if pose else ()) for each in bone.constraints):
        if getattr(constraint, "action", None):
            uses[constraint.action, compat.slot_of(constraint), "REPLACE"].append((constraint, True))
    return [
        Clip(action, slot, blend, [player for player, _ in found], any(plays for _, plays in found))
        for (action, slot, blend), found in uses.items()
        if slot is not None
    ]


class ClipLibrary:
    """The clips of a group of objects that change together. It holds F-Curves, so make one for each write."""

    def __init__(
        self, group: Collection[Object], *, with_unassigned: bool = True, with_constraints: bool = False
    ) -> None:
        self._group, self._with_unassigned, self._with_constraints = group, with_unassigned, with_constraints
        self._known: dict[Object, list[Clip]] = {}

    def of(self, obj: Object) -> list[Clip]:
        """All that it has been given, and the unassigned ones that are its own."""
        if obj not in self._known:
            own = self._unassigned[0].get(obj, [])
            self._known[obj] = assigned(obj, with_constraints=self._with_constraints) + own
        return self._known[obj]

    def doubtful(self, obj: Object) -> list[Clip]:
        """The unassigned clips that fit it, but may be another's."""
        return self._unassigned[1].get(obj, [])

    def claimants(self) -> set[Object]:
        """The objects that an unassigned clip fits."""
        return {*self._unassigned[0], *self._unassigned[1]}

    def keyed_paths(self, obj: Object) -> set[str]:
        """The properties that any of its clips keys."""
        return {path for clip in self.of(obj) for path in clip.curves}

    def is_keyed(self, obj: Object) -> bool:
        """Whether any of its clips keys one of the object's own channels."""
        return any(map(is_object_channel, self.keyed_paths(obj)))

    @cached_property
    def _unassigned(self) -> tuple[dict[Object, list[Clip]], dict[Object, list[Clip]]]:
        own, doubtful = defaultdict(list), defaultdict(list)
        clips = list(unassigned()) if self._with_unassigned else []
        census, group = (_Census(), set(self._group)) if clips else (None, set())
        for clip in clips:
            fitting, named = census.candidates(clip)
            likely = named or fitting
            are_twins = bool(clip.bones) and len({obj.data for obj in likely}) == 1 and group.issuperset(likely)
            owner = likely[0] if len(likely) == 1 or are_twins else None
            if owner in group:
                own[owner].append(clip)
                continue
            for obj in group.intersection([*fitting, *named] if clip.bones or clip.action.users else []):
                doubtful[obj].append(clip)
        return own, doubtful


def unassigned() -> Iterator[Clip]:
    """The slots for objects that nothing uses, such as the other takes of an FBX file."""
    for action in bpy.data.actions:
        for slot in compat.object_slots_of(action):
            if not compat.plays_elsewhere(action, slot, []):
                yield Clip(action, slot)


class _Census:
    """The file's objects, as candidates for unassigned clips."""

    def __init__(self) -> None:
        objects = [obj for obj in bpy.data.objects if obj.users]
        self._rigs = {obj: set(obj.pose.bones.keys()) for obj in objects if obj.pose}
        self._animated = [obj for obj in objects if obj.animation_data]
        self._by_name = {obj.name: obj for obj in objects}
        self._by_old_name: dict[str, dict[Object, None]] = defaultdict(dict)
        for obj in self._animated:  # A duplicate's clips keep the name of its original, and so do a renamed object's.
            for name in (_NAME_SUFFIX.sub("", obj.name), compat.last_slot_name(obj.animation_data)):
                self._by_old_name[name][obj] = None

    def candidates(self, clip: Clip) -> tuple[list[Object], list[Object]]:
        """The objects that a clip fits by what it keys, and those that it is named after."""
        named = self._named_in(clip)
        if not clip.bones:
            is_kept = clip.action.users and not named  # One without users is left over from an object that has gone.
            return self._animated if is_kept else [], named
        shared = {rig: len(clip.bones & bones) for rig, bones in self._rigs.items()}
        enough = max(len(clip.bones) / 2, *shared.values(), 1)
        return [rig for rig, count in shared.items() if count >= enough], [obj for obj in named if shared.get(obj)]

    def _named_in(self, clip: Clip) -> list[Object]:
        """An importer names a take "Rig|Walk". Blender names a slot after its object, and an action "RigAction"."""
        name = clip.action.name
        if "|" in name and (imported := self._by_name.get(name.partition("|")[0])):
            return [imported]
        for hint in filter(None, (clip.slot[2:], _NAME_SUFFIX.sub("", name).removesuffix("Action"))):
            if found := dict.fromkeys(filter(None, [self._by_name.get(hint), *self._by_old_name.get(hint, ())])):
                return list(found)
        return []


@contextmanager
def auditioned(obj: Object, clip: Clip) -> Iterator[None]:
    """Have an object play just this clip, muted curves too. The caller must not evaluate the user's scene meanwhile."""
    with ExitStack() as restore:
        if not obj.animation_data:
            restore.callback(obj.animation_data_clear)
        animation: Any = obj.animation_data_create()
        names = ("use_nla", "last_slot_identifier", "action_slot", "action")
        for name in (each for each in names if hasattr(animation, each)):
            if (value := getattr(animation, name)) is not None or name == "action":
                restore.callback(setattr, animation, name, value)
        animation.use_nla = False
        player = clip.players[0] if clip.players else clip  # A shared action may have been replaced by a copy.
        compat.play(animation, player.action, clip.slot)
        restore.callback(player.action.update_tag)
        for fcurve in (each for each in compat.fcurves(animation) if each.mute):
            restore.callback(setattr, fcurve, "mute", True)
            fcurve.mute = False
        player.action.update_tag()
        yield
