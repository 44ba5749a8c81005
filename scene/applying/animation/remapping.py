"""What remaps make of the keys of clips. Nothing is written here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from bpy.types import Object

from ....core.carrying.curves import Curve, mapped_curves
from ....core.carrying.remaps import Remap
from ...data.clips import Clip
from ...data.players import Group
from ...data.properties import value_at
from ..journal import Miss
from . import blending, keys

Remaps = dict[str, Remap]
"""By the path of the property."""


@dataclass(frozen=True, eq=False)
class Edit:
    """One property's curves in one clip, before and after."""

    clip: Clip
    path: str
    old: list[Curve | float]
    new: list[Curve | float]
    remap: Remap | None
    """What the curves' modifiers take; None if the new keys hold what those did."""
    signature: bytes
    """The same for edits of one clip that give the same curves."""


@dataclass(frozen=True, eq=False)
class Snag:
    """A property whose animation cannot take its remap."""

    path: str
    cause: str
    way_out: str
    clip: Clip | None = None
    """The clip whose keys cannot hold it; None if it is the blend of several."""

    def miss(self, name: str) -> Miss:
        return Miss(name, self.cause, self.way_out, np.inf)


@dataclass(frozen=True, eq=False)
class Remapped:
    """The edits to the clips of one object, and what they leave out."""

    edits: list[Edit] = field(default_factory=list)
    snags: list[Snag] = field(default_factory=list)


def remapped(
    obj: Object, clips: Sequence[Clip], remaps: Remaps, own: Callable[[Clip], Remaps] = lambda _: {}
) -> Remapped:
    """Put remaps into some clips of an object. A clip's `own` go before the common ones."""
    found, used = Remapped(), set()
    for clip in clips:
        for path, remap in (remaps | own(clip)).items():
            if path not in clip.curves or remap.is_identity:
                continue
            used.add(path)
            if edit := _edit(obj, clip, path, remap, clips):
                found.edits.append(edit)
            else:
                cause = f'its keys cannot hold the change between frames, in the action "{clip.action.name}"'
                found.snags.append(Snag(path, cause, "Bake that action", clip))
    stack = blending.Stack(obj, clips)
    for path in sorted(used & remaps.keys()):
        if obstacle := stack.obstacle(path, remaps[path]):
            found.snags.append(Snag(path, *obstacle))
    return found


def touches(clip: Clip, remaps: Remaps) -> bool:
    """Whether any of these remaps would change its keys."""
    return any(path in clip.curves and not remap.is_identity for path, remap in remaps.items())


def _edit(obj: Object, clip: Clip, path: str, remap: Remap, clips: Sequence[Clip]) -> Edit | None:
    if blending.is_reused(clip, clips) or blending.has_strip_modifiers(clip):
        return None
    if clip.blend == "REPLACE":
        still = value_at(obj, path)
    elif change := blending.for_changes(obj, path, remap, clip.blend):
        remap, still = change
    else:
        return None
    group = {index: each for index, each in clip.curves[path].items() if index < len(still)}
    if not _can_take(group, remap):
        return None
    old = keys.read_group(group, still, whole=remap.mixes)
    if (new := mapped_curves(old, remap.matrix, remap.offset)) is None:
        return None
    unkeyed = np.delete(still, list(group)) if remap.mixes else still[:0]
    return Edit(clip, path, old, new, remap, b"".join(each.tobytes() for each in (remap.matrix, remap.offset, unkeyed)))


def _can_take(group: Group, remap: Remap) -> bool:
    if any(each.sampled_points or (each.modifiers and not each.keyframe_points) for each in group.values()):
        return False
    if remap.mixes:
        return len({keys.is_muted(each) for each in group.values()}) < 2 and all(map(keys.only_repeats, group.values()))
    return all(keys.modifiers_follow(each, remap.offset[index]) for index, each in group.items())
