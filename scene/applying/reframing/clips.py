"""The actions of a rig that it does not play now: those of its Action constraints, and those that nothing uses."""

import re
from typing import Any

import bpy
from bpy.types import Action, Object

from ...data import compat
from ..animation import remapping
from ..animation.remapping import Clip, Remaps
from ..journal import Journal

_BONE = re.compile(r'pose\.bones\["((?:[^"\\]|\\.)*)"\]')


def constraint_players(obj: Object) -> list[Any]:
    constraints = (each for bone in (obj.pose.bones if obj.pose else ()) for each in bone.constraints)
    return [each for each in constraints if getattr(each, "action", None)]


def unassigned(obj: Object, remaps: Remaps, journal: Journal) -> list[Clip]:
    """The edits to the unused actions that fit this rig and no other. One that fits another too is warned of."""
    others = [set(each.pose.bones.keys()) for each in bpy.data.objects if each.pose and each.data != obj.data]
    clips, own = [], set(obj.pose.bones.keys())
    for action in bpy.data.actions:
        for slot in compat.slots_of(action):
            if compat.plays_elsewhere(action, slot, []) or not (names := _bones_in(action, slot)) or not names <= own:
                continue
            clip = remapping.edited(obj, action, slot, remaps, [])
            if clip is not None and not clip.edits:
                continue
            if any(names <= each for each in others):
                journal.warn("The action {} was left as it is, since it fits another rig too", action.name)
            elif clip is None or action.library:
                journal.warn(
                    "The action {} was left as it is, since it is linked or cannot hold the change", action.name
                )
            else:
                clips.append(clip)
    return clips


def _bones_in(action: Action, slot: str) -> set[str]:
    found = (_BONE.match(path) for path in {curve.data_path for curve in compat.curves_of(action, slot)})
    return {bpy.utils.unescape_identifier(each[1]) for each in found if each}
