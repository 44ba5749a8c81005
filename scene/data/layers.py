"""The NLA stack of a data-block, from the bottom up: what blends with what, whether it plays now or not."""

import itertools
from dataclasses import dataclass
from typing import Any

from bpy.types import ID, NlaTrack

from . import compat
from .players import Player, strips_in


@dataclass(frozen=True, eq=False)
class Layer:
    """One track, or the main action above all tracks."""

    players: list[Player]
    is_playing: bool
    is_opaque: bool
    """Whether its values replace those below wholly, on every frame."""


def layers(owner: ID) -> list[Layer]:
    """The layers that hold an action. During Tweak Mode, the topmost is the main action that was put aside."""
    animation = getattr(owner, "animation_data", None)
    if not animation:
        return []
    tracks = list(animation.nla_tracks)
    solo = [track for track in tracks if track.is_solo]
    found = [
        Layer(
            list(strips_in(track)), animation.use_nla and (track.is_solo or not (solo or track.mute)), _is_opaque(track)
        )
        for track in tracks
    ]
    main = compat.TweakStorage(animation) if animation.use_tweak_mode else animation
    settings = (animation.action_blend_type, animation.action_influence, animation.action_extrapolation)
    found.append(Layer([main] if main.action else [], not solo, not tracks or settings == ("REPLACE", 1, "HOLD")))
    return [layer for layer in found if layer.players]


def _is_opaque(track: NlaTrack) -> bool:
    strips = list(track.strips)
    if not strips or strips[0].extrapolation != "HOLD" or strips[-1].extrapolation == "NOTHING":
        return False
    has_gaps = any(
        first.extrapolation == "NOTHING" and first.frame_end < second.frame_start
        for first, second in itertools.pairwise(strips)
    )
    return not has_gaps and all(map(_replaces, strips))


def _replaces(strip: Any) -> bool:
    """Under a muted strip, Blender shows the defaults of what it keys."""
    is_faded = strip.blend_in or strip.blend_out
    if strip.use_animated_influence:
        curve = strip.fcurves.find("influence")
        is_faded = strip.influence < 1 or any(key.co.y < 1 for key in (curve.keyframe_points if curve else ()))
    return strip.type in ("CLIP", "TRANSITION") and strip.blend_type == "REPLACE" and not (is_faded or strip.mute)


def blend_of(player: Any) -> str:
    """Blender's name for how a player's values meet those below. Without tracks, the main action replaces them."""
    if hasattr(player, "blend_type"):
        return str(player.blend_type)
    animation = player.id_data.animation_data
    return str(animation.action_blend_type) if animation.nla_tracks else "REPLACE"


def is_layered(owner: ID) -> bool:
    """Whether any strip plays, so that Blender blends values with one another or with the defaults."""
    return any(layer.is_playing and hasattr(layer.players[0], "strips") for layer in layers(owner))
