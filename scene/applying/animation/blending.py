"""What a remap means in an NLA stack, which folds its strips over each property's default."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from bpy.types import Object

from ....core import tolerances
from ....core.carrying.remaps import Remap
from ....core.values import Array
from ...data.clips import Clip
from ...data.layers import Layer, layers
from ...data.properties import default_at, value_at
from .keys import TIMING_MODIFIERS

_DIFFERENT_AXES = ("its NLA strips key different axes of one channel", "Key the same axes in each")
_UNCOVERED = (
    "on some frames its NLA strips leave it unkeyed or blend with its default, which cannot follow",
    "Key it in a strip below them, with Extrapolation set to Hold",
)


def for_changes(obj: Object, path: str, remap: Remap, blend: str) -> tuple[Remap, Array] | None:
    """The remap for a clip that holds changes, and the values that change nothing; None if there is no such map."""
    default = default_at(obj, path)
    count, name = len(default), path.rpartition(".")[2]
    if blend == "COMBINE" and name.endswith("rotation_quaternion"):
        # It multiplies from the right: `l (q s) r = (l q r) (r⁻¹ s r)`. Then `r⁻¹ s r = f(1)⁻¹ f(s)` for `f = l . r`.
        w, x, y, z = remap.matrix[:, 0]
        undone = np.array([[w, x, y, z], [-x, w, z, -y], [-y, -z, w, x], [-z, y, -x, w]]) @ remap.matrix
        undone = np.where(np.abs(undone - np.eye(4)) > tolerances.NEGLIGIBLE, undone, np.eye(4))
        return None if remap.offset.any() else (Remap(undone, np.zeros(4)), default)
    if blend == "MULTIPLY" or (blend == "COMBINE" and name.endswith(("scale", "rotation_axis_angle"))):
        return None if remap.mixes or remap.offset.any() else (Remap.scaling(np.ones(count)), np.ones(count))
    neutral = default if blend == "COMBINE" else np.zeros(count)
    return Remap.taking(neutral, neutral, remap.matrix), neutral


def is_reused(clip: Clip, clips: Sequence[Clip]) -> bool:
    """Whether the same keys are also played with another blend, which would need other values."""
    return clip.blend != "REPLACE" and sum((each.action, each.slot) == (clip.action, clip.slot) for each in clips) > 1


def has_strip_modifiers(clip: Clip) -> bool:
    """Whether a strip changes the clip's values, for all its curves alike."""
    modifiers = (each for player in clip.players for each in getattr(player, "modifiers", ()))
    return any(each.type not in TIMING_MODIFIERS for each in modifiers)


class Stack:
    """The layers of one object that hold some of its clips."""

    def __init__(self, obj: Object, clips: Sequence[Clip]) -> None:
        self._obj, self._clips = obj, clips

    @cached_property
    def _layers(self) -> list[tuple[Layer, list[Clip]]]:
        clip_of = {player: clip for clip in self._clips for player in clip.players}
        return [(layer, [clip_of[each] for each in layer.players if each in clip_of]) for layer in layers(self._obj)]

    def obstacle(self, path: str, remap: Remap) -> tuple[str, str] | None:
        """Why the blend of the remapped clips is not the remap of their blend, and a way out."""
        keying = [clip for _, clips in self._layers for clip in clips if path in clip.curves]
        replaced = {frozenset(clip.curves[path]) for clip in keying if clip.blend == "REPLACE"}
        if remap.mixes and len(replaced) > 1:
            return _DIFFERENT_AXES
        default = default_at(self._obj, path)
        is_keyed = np.isin(np.arange(len(default)), [index for clip in keying for index in clip.curves[path]])
        ends_keyed = is_keyed | remap.matrix[:, is_keyed].any(axis=1)
        base = remap(np.where(is_keyed, default, value_at(self._obj, path)))
        if np.abs(base - default)[ends_keyed].max(initial=0) <= tolerances.STORED:
            return None
        return _UNCOVERED if self._shows_default(path) else None

    def _shows_default(self, path: str) -> bool:
        """Whether any layer lets the default through, now or once it is unmuted."""
        covered: set[int] = set()
        for layer, clips in self._layers:
            indices = [set(clip.curves.get(path, ())) for clip in clips] or [set()]
            opaque = set.intersection(*indices) if layer.is_opaque else set()
            if not set.union(*indices) <= covered | opaque:
                return True
            if layer.is_playing and all(clip.is_playing for clip in clips):
                covered |= opaque
        return False
