"""What animates a data-block now: its action, and its NLA strips. `clips` also lists what does not play."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from bpy.types import ID, AnimData, FCurve, NlaStrip, NlaTrack, Object, PoseBone

from . import compat, links
from .access import object_of

Player = AnimData | NlaStrip | compat.TweakStorage
Group = dict[int, FCurve]
"""The curves of one property, by index."""


def strips_in(track: NlaTrack) -> Iterator[NlaStrip]:
    """The strips that hold an action, those inside meta strips too."""
    strips = list(track.strips)
    for strip in strips:
        strips += strip.strips
    return (strip for strip in strips if strip.action)


def players(owner: ID | None) -> list[Player]:
    """What plays an action for a data-block."""
    animation = getattr(owner, "animation_data", None)
    if not animation:
        return []
    strips = [strip for track in animation.nla_tracks if not track.mute for strip in strips_in(track)]
    return [animation, *strips] if animation.action else [*strips]


def groups(curves: Iterable[FCurve]) -> dict[str, Group]:
    """Curves by the path of their property."""
    found: dict[str, Group] = defaultdict(dict)
    for curve in curves:
        found[curve.data_path][curve.array_index] = curve
    return dict(found)


def keyed_paths(owner: ID | None) -> set[str]:
    """The properties of a data-block that its action or its NLA strips set on a frame change."""
    curves = (curve for player in players(owner) for curve in compat.fcurves(player))
    return {curve.data_path for curve in curves if not curve.mute}


def is_channel(path: str) -> bool:
    """Whether a path is that of a location, a rotation or a scale, of an object or a bone."""
    return path.rpartition("].")[2].removeprefix("delta_").startswith(("location", "rotation_", "scale"))


def is_object_channel(path: str) -> bool:
    """The same, of the object itself."""
    return is_channel(path) and "[" not in path


def is_keyed(obj: Object) -> bool:
    """Whether an action or NLA strips set any of the object's own channels."""
    return any(map(is_object_channel, keyed_paths(obj)))


def is_animated(item: Object | PoseBone) -> bool:
    """Whether keys or drivers set any channel of an object or a pose bone."""
    if not object_of(item).animation_data:
        return False
    paths = keyed_paths(item.id_data) | {curve.data_path for curve in links.drivers(item.id_data)}
    prefix = item.path_from_id("location").removesuffix("location")
    return any(path.startswith(prefix) and "[" not in path[len(prefix) :] and is_channel(path) for path in paths)


def action_range(player: Any) -> tuple[float, float]:
    """The frames of the first and the last key of its action."""
    both = player.action.curve_frame_range
    return both[0], both[1]


def frame_range(owners: Iterable[ID | None]) -> tuple[float, float] | None:
    """The first and the last frame on which any of these is animated by keys."""
    ranges = [
        (player.frame_start, player.frame_end) if isinstance(player, NlaStrip) else action_range(player)
        for owner in owners
        for player in players(owner)
    ]
    return (min(each[0] for each in ranges), max(each[1] for each in ranges)) if ranges else None
