"""Mirror Action: a new action in which the right does what the left did."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import bpy
import numpy as np
from bpy.types import Object, PoseBone

from ....core import tolerances
from ....core.carrying.channels import LOCATION, SCALE, Channels
from ....core.carrying.curves import Curve, mapped_curves
from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Array
from ...data import arrays, clips, compat, properties
from ...data.batches import Batch
from ...data.batches import properties as channel_properties
from ...data.clips import Clip
from ...data.hierarchy import is_read_only
from ...data.players import Group, is_channel, is_object_channel
from ...data.side_names import flip_name
from ..check import exchanging
from ..geometry.bones import HANDED
from ..journal import Journal
from . import keys, partners
from .partners import Pairing
from .resampling import resampled

Curves = dict[str, list[Curve | float]]
"""By the path of the property. A number is a value that holds still."""
_NAME = re.compile(r'(?<=\[")(?:[^"\\]|\\.)*(?="\])')
"""A name in brackets, in the path of a property."""


@dataclass(frozen=True)
class _Handover:
    """A property other than a channel, whose curves or value go to its counterpart as they are, but for a sign."""

    path: str
    other: str
    sign: int


def check_action(rig: Object) -> None:
    """Refuse a rig that has no action to mirror, or cannot be given another."""
    animation = rig.animation_data
    if not compat.fcurves(animation):
        raise AnyAxisError(f'"{rig.name}" has no action with keys. Choose the one to mirror in the Action Editor')
    if is_read_only(rig) or animation.use_tweak_mode:
        raise AnyAxisError(f'The action of "{rig.name}" cannot be changed. Make it local, and leave Tweak Mode')


def mirror_action(rig: Object, plane: Reference | None, journal: Journal) -> None:
    """Through a plane, or the rig's own."""
    check_action(rig)
    arrays.update()
    animation = rig.animation_data
    clip = Clip(animation.action, compat.slot_of(animation))
    if any(each.is_playing and animation not in each.players for each in clips.assigned(rig)):
        journal.warn("The NLA strips of {} are not mirrored, and still play below the new action", rig.name)
    own = partners.symmetry(rig, plane)
    mirror = partners.mirror_through(rig, plane) if plane else own.mirror
    pairs = partners.pairings(rig, own, mirror, moves=any(map(is_object_channel, clip.curves)))
    found = {path: curves for pair in journal.each(pairs) for path, curves in _mirrored(pair, clip, journal)}
    handovers = _handovers(rig, pairs, clip, journal)
    found |= {each.other: (each.sign * properties.value_at(rig, each.path)).tolist() for each in handovers}
    with exchanging.sides_exchanged(rig, own, mirror, journal):
        _write(rig, clip, found, handovers, journal)


def _mirrored(pair: Pairing, clip: Clip, journal: Journal) -> Iterator[tuple[str, list[Curve | float]]]:
    """The curves of the goal."""
    source, goal, counterpart = pair.source, pair.goal, pair.counterpart
    shown, mode = Batch([source]).channels([]), int(Batch([goal]).channels([]).modes[0])
    rules: tuple[tuple[Remap | None, Callable[[Channels], Array]], ...] = (
        (pair.location, partial(_remapped, pair.location, LOCATION)),
        (counterpart.rotation(shown.modes[0], mode), lambda frames: counterpart.rotations_of(frames, mode)),
        (counterpart.scale, partial(_remapped, counterpart.scale, SCALE)),
    )
    for (name, _), (target, columns), (remap, rule) in zip(
        channel_properties(shown.modes[0]), channel_properties(mode), rules
    ):
        group = clip.curves.get(path := source.path_from_id(name), {})
        old = keys.read_group(_playing(clip, path), properties.value_at(source.id_data, path), whole=True)
        is_plain = all(keys.only_repeats(each) and each.keyframe_points for each in group.values())
        new = mapped_curves(old, remap.matrix, remap.offset) if remap and is_plain else None
        if new is None and (found := resampled(source, clip, shown, rule, target, [name])):
            new = found.edit.new
            tell = journal.note if found.error < np.inf else journal.warn
            beyond = "" if found.error < np.inf else ". That holds only within the frames of the scene and the keys"
            tell(f"Keyed {{}} on each frame, as its keys cannot be mirrored as they are{beyond}", goal.name)
        yield goal.path_from_id(target), new or rule(shown)[0, columns].tolist()


def _remapped(remap: Remap, columns: slice, frames: Channels) -> Array:
    values = frames.values.copy()
    values[:, columns] = values[:, columns] @ remap.matrix.T + remap.offset
    return values


def _playing(clip: Clip, path: str) -> Group:
    return {at: each for at, each in clip.curves.get(path, {}).items() if not keys.is_muted(each)}


def _handovers(rig: Object, pairs: list[Pairing], clip: Clip, journal: Journal) -> list[_Handover]:
    """Switches, influences and the shapes of bendy bones go to the other side, if either side is keyed."""
    pair_of = {pair.source.path_from_id(): pair for pair in pairs if isinstance(pair.source, PoseBone)}
    found = set()
    for path in (each for each in clip.curves if not is_channel(each) and _exists(rig, each)):
        owner = path[: path.find('"]') + 2]
        pair = pair_of.get(owner)
        goal, tail = (pair.goal.path_from_id(), path.removeprefix(owner)) if pair else ("", path)
        # The name of a constraint or of a custom property may have a side too.
        others = [goal + _NAME.sub(lambda name: flip_name(name[0]), tail), goal + tail]
        other = next((each for each in others if _exists(rig, each)), None)
        if other is None:
            journal.warn(f"The keys of {tail.lstrip('.')} on {{}} have no partner, and stay", pair.source.name)
            continue
        sign = _sign(pair, tail.lstrip(".")) if pair else 1
        if other != path or sign < 0:
            found |= {_Handover(path, other, sign), _Handover(other, path, sign)}
    return sorted(found, key=lambda each: each.path)


def _sign(pair: Pairing, name: str) -> int:
    if name.startswith("bbone_curve"):
        return -1 if np.diag(pair.counterpart.right)["xyz".index(name[-1])] < 0 else 1
    return -1 if name in HANDED else 1


def _exists(rig: Object, path: str) -> bool:
    """Whether it is there, and holds numbers."""
    try:
        properties.value_at(rig, path)
    except (ValueError, TypeError):
        return False
    return True


def _write(rig: Object, clip: Clip, found: Curves, handovers: list[_Handover], journal: Journal) -> None:
    """A value that holds still gets a key, unless the property has it anyway."""
    action, animation = clip.action.copy(), rig.animation_data
    flipped = flip_name(clip.action.name)
    action.name = flipped if flipped != clip.action.name else f"{flipped} Mirrored"
    action.use_fake_user = True  # Or it is lost on saving, once the next action is chosen.
    journal.undo_with(lambda: bpy.data.actions.remove(action))
    for path in found:
        journal.undo_with(partial(properties.put, rig, path, _copied(rig.path_resolve(path))))
    if not clip.action.library:
        journal.set(clip.action, "use_fake_user", True)
    curves = compat.curves_of(action, clip.slot)
    copied = Clip(action, clip.slot)
    handed = {fcurve: each for each in handovers for fcurve in _playing(copied, each.path).values()}
    for fcurve in [each for each in curves if each.data_path in found and each not in handed]:
        curves.remove(fcurve)
    for fcurve, each in handed.items():  # A new curve would not round an integer, and would have no modifiers.
        fcurve.data_path = each.other
        fcurve.group = curves.data.groups.get(_group_name(each.other)) or curves.data.groups.new(
            _group_name(each.other)
        )
        keys.store(fcurve, keys.read(fcurve, whole=False).scaled(each.sign, 0))
        keys.map_modifiers(fcurve, each.sign, 0, journal)
    taken = {(fcurve.data_path, fcurve.array_index) for fcurve in handed}
    frame = round(clip.action.frame_range[0])
    for path, group in found.items():
        shown = properties.value_at(rig, path)
        for index, new in enumerate(group):
            if not isinstance(new, Curve):
                is_met = index not in clip.curves.get(path, {}) and abs(new - shown[index]) <= tolerances.COMPOSED
                if is_met or (path, index) in taken:
                    continue
                new = Curve(np.array([[(frame + step, new)] for step in (-1, 0, 1)]), {})
            fcurve = compat.new_fcurve(action, clip.slot, path, index, _group_name(path))
            keys.store(fcurve, replace(new, is_muted=False))
    journal.undo_with(partial(compat.play, animation, clip.action, clip.slot))
    compat.play(animation, action, clip.slot)
    journal.note(f'Made the action "{action.name}", and kept "{clip.action.name}"')


def _copied(value: object) -> object:
    return tuple(value) if hasattr(value, "__iter__") or hasattr(value, "copy") else value  # type: ignore[arg-type]


def _group_name(path: str) -> str:
    bone = _NAME.search(path) if path.startswith("pose.bones") else None
    return str(bpy.utils.unescape_identifier(bone[0])) if bone else "Object Transforms"
