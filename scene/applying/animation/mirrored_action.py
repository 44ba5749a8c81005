"""Mirror Action: a new action in which the right does what the left did."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import bpy
import numpy as np
from bpy.types import Object, PoseBone

from ....core import matrices, tolerances
from ....core.carrying.channels import LOCATION, SCALE, Channels
from ....core.carrying.curves import Curve, mapped_curves
from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Array
from ...data import arrays, clips, compat, links, properties
from ...data.batches import Batch
from ...data.batches import properties as channel_properties
from ...data.clips import Clip
from ...data.hierarchy import is_read_only
from ...data.players import is_channel, is_object_channel
from ...data.side_names import flip_name
from ..geometry.bones import HANDED
from ..journal import Journal, Miss, listed
from . import keys
from .partners import Pairing, pairings
from .resampling import resampled

Curves = dict[str, list[Curve | float]]
"""By the path of the property. A number is a value that holds still."""
_SHARES = (0, 0.23, 0.5, 0.81, 1)
"""Of the action's range: where a rig with constraints or drivers is compared."""
_SOLVED = 1e-3
"""Of the rig's size: how near IK and other constraints must bring its joints."""


def mirror_action(rig: Object, plane: Reference | None, journal: Journal) -> None:
    """Through a plane, or the rig's own."""
    animation = rig.animation_data
    if not compat.fcurves(animation):
        raise AnyAxisError(f'"{rig.name}" has no action with keys. Choose the one to mirror in the Action Editor')
    if is_read_only(rig) or animation.use_tweak_mode:
        raise AnyAxisError(f'The action of "{rig.name}" cannot be changed. Make it local, and leave Tweak Mode')
    arrays.update()
    clip = Clip(animation.action, compat.slot_of(animation))
    if any(each.is_playing and animation not in each.players for each in clips.assigned(rig)):
        journal.warn("The NLA strips of {} are not mirrored, and still play below the new action", rig.name)
    moves = any(map(is_object_channel, clip.curves))
    pairs, mirror = pairings(rig, plane, journal, moves=moves)
    frames = np.interp(_SHARES, (0, 1), clip.action.frame_range[:]).round()
    is_solved = links.has_drivers(rig) or any(map(links.constraints, (rig, *rig.pose.bones)))
    before = _joints(rig, frames) if is_solved else None
    found = {path: curves for pair in journal.each(pairs) for path, curves in _mirrored(pair, clip, journal)}
    _write(rig, clip, found, float(frames[0]), journal)
    if before is not None:
        _compare(rig, pairs, matrices.mapped(mirror, before), _joints(rig, frames), journal)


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
        old = _read(pair, clip, path)
        is_plain = all(keys.only_repeats(each) and each.keyframe_points for each in group.values())
        new = mapped_curves(old, remap.matrix, remap.offset) if remap and is_plain else None
        if new is None and (found := resampled(source, clip, shown, rule, target, [name])):
            new = found.edit.new
            tell = journal.note if found.error < np.inf else journal.warn
            beyond = "" if found.error < np.inf else ". That holds only within the frames of the scene and the keys"
            tell(f"Keyed {{}} on each frame, as its keys cannot be mirrored as they are{beyond}", goal.name)
        if name == "scale" and counterpart.shears(_values(old)):
            journal.warn("The bone {} is scaled unevenly and its partner's roll differs, so it is off", goal.name)
        yield goal.path_from_id(target), new or rule(shown)[0, columns].tolist()
    if isinstance(source, PoseBone):
        yield from _other_properties(pair, clip, journal)


def _remapped(remap: Remap, columns: slice, frames: Channels) -> Array:
    values = frames.values.copy()
    values[:, columns] = values[:, columns] @ remap.matrix.T + remap.offset
    return values


def _read(pair: Pairing, clip: Clip, path: str) -> list[Curve | float]:
    group = {at: each for at, each in clip.curves.get(path, {}).items() if not keys.is_muted(each)}
    return keys.read_group(group, properties.value_at(pair.source.id_data, path), whole=True)


def _values(curves: list[Curve | float]) -> Array:
    """Roughly what some curves show on each of their keys."""
    keyed = [each for each in curves if isinstance(each, Curve)]
    frames = np.unique(np.concatenate([[0], *(each.frames for each in keyed)]))
    return np.transpose(
        [np.interp(frames, *each.points[1].T) if each in keyed else np.full(len(frames), each) for each in curves]
    )


def _other_properties(pair: Pairing, clip: Clip, journal: Journal) -> Iterator[tuple[str, list[Curve | float]]]:
    """Switches, influences and the shapes of bendy bones go to the partner, if either of the two is keyed."""
    rig, own, other = pair.source.id_data, pair.source.path_from_id(), pair.goal.path_from_id()
    tails = {path.removeprefix(bone) for bone in (own, other) for path in clip.curves if path.startswith(bone)}
    for tail in sorted(each for each in tails if not is_channel(own + each)):
        try:
            old = _read(pair, clip, own + tail)
            rig.path_resolve(other + tail)
        except (ValueError, TypeError):
            journal.warn(f"The keys of {tail.lstrip('.')} on {{}} have no partner, and stay", pair.source.name)
            continue
        name, signs = tail.lstrip("."), np.sign(np.diag(pair.counterpart.right))
        sign = signs["xyz".index(name[-1])] if name.startswith("bbone_curve") else -1 if name in HANDED else 1
        yield other + tail, [each.scaled(sign, 0) if isinstance(each, Curve) else sign * each for each in old]


def _write(rig: Object, clip: Clip, found: Curves, frame: float, journal: Journal) -> None:
    """A value that holds still gets a key, unless the property has it anyway."""
    action, animation = clip.action.copy(), rig.animation_data
    flipped = flip_name(clip.action.name)
    action.name, action.use_fake_user = flipped if flipped != clip.action.name else f"{flipped} Mirrored", False
    journal.undo_with(lambda: bpy.data.actions.remove(action))
    for path in found:
        journal.undo_with(partial(properties.put, rig, path, _copied(rig.path_resolve(path))))
    if not clip.action.library:
        journal.set(clip.action, "use_fake_user", True)
    curves = compat.curves_of(action, clip.slot)
    for fcurve in [each for each in curves if each.data_path in found]:
        curves.remove(fcurve)
    for path, group in found.items():
        shown, owner = properties.value_at(rig, path), path.partition('"]')[0].partition('["')[2]
        for index, new in enumerate(group):
            if not isinstance(new, Curve):
                if index not in clip.curves.get(path, {}) and abs(new - shown[index]) <= tolerances.COMPOSED:
                    continue
                new = Curve(np.array([[(frame + step, new)] for step in (-1, 0, 1)]), {})
            name = bpy.utils.unescape_identifier(owner) or "Object Transforms"
            keys.store(compat.new_fcurve(action, clip.slot, path, index, name), replace(new, is_muted=False))
    journal.undo_with(partial(compat.play, animation, clip.action, clip.slot))
    compat.play(animation, action, clip.slot)
    journal.note(f'Made the action "{action.name}", and kept "{clip.action.name}"')


def _copied(value: object) -> object:
    return tuple(value) if hasattr(value, "__iter__") or hasattr(value, "copy") else value  # type: ignore[arg-type]


def _joints(rig: Object, frames: Array) -> Array:
    """The heads of the bones in the world, (frames, bones, 3)."""
    scene, found = bpy.context.scene, []
    put_back = properties.keep_unkeyed(obj for obj in scene.objects if obj.animation_data and obj != rig)
    now = scene.frame_current, scene.frame_subframe
    for frame in frames:
        scene.frame_set(int(frame))
        found.append(matrices.mapped(arrays.to_array(rig.matrix_world), arrays.read(rig.pose.bones, "head", 3)))
    scene.frame_set(now[0], subframe=now[1])
    put_back()
    return np.array(found)


def _compare(rig: Object, pairs: list[Pairing], wanted: Array, actual: Array, journal: Journal) -> None:
    bones = [pair for pair in pairs if isinstance(pair.source, PoseBone)]
    sources, goals = ([rig.pose.bones.find(getattr(pair, end).name) for pair in bones] for end in ("source", "goal"))
    misses = np.linalg.norm(wanted[:, sources] - actual[:, goals], axis=2).max(axis=0)
    if off := [pair.goal.name for pair, miss in zip(bones, misses) if miss > _SOLVED * np.ptp(wanted[0], axis=0).max()]:
        cause = f"its constraints or drivers do not mirror each other, at {listed(off, 10)}"
        journal.allow([Miss(rig.name, cause, distance=float(misses.max()))])
