"""Every curve that animates a data-block: those of its action, and of each of its NLA strips."""

from collections import defaultdict
from collections.abc import Iterable

from bpy.types import ID, AnimData, FCurve, NlaStrip, Object, PoseBone

from . import compat, links
from .access import object_of

Player = AnimData | NlaStrip
Group = dict[int, FCurve]
"""The curves of one property, by index."""


def players(owner: ID | None, *, muted: bool = False) -> list[Player]:
    """What plays an action for a data-block. With `muted`, stashed actions count too."""
    animation = getattr(owner, "animation_data", None)
    if not animation:
        return []
    strips = [strip for track in animation.nla_tracks if muted or not track.mute for strip in track.strips]
    for strip in strips:
        strips += strip.strips
    return [player for player in (animation, *strips) if player.action]


def groups(curves: Iterable[FCurve]) -> dict[str, Group]:
    """Curves by the path of their property."""
    found: dict[str, Group] = defaultdict(dict)
    for curve in curves:
        found[curve.data_path][curve.array_index] = curve
    return dict(found)


def keyed_paths(owner: ID | None, *, muted: bool = False) -> set[str]:
    """The properties of a data-block that its action or its NLA strips set on a frame change."""
    curves = (curve for player in players(owner, muted=muted) for curve in compat.fcurves(player))
    return {curve.data_path for curve in curves if not curve.mute}


def is_channel(path: str) -> bool:
    """Whether a path is that of a location, a rotation or a scale, of an object or a bone."""
    return path.rpartition("].")[2].removeprefix("delta_").startswith(("location", "rotation_", "scale"))


def is_keyed(obj: Object) -> bool:
    """Whether an action or NLA strips set any of the object's own channels."""
    return any(is_channel(path) and "[" not in path for path in keyed_paths(obj))


def is_animated(item: Object | PoseBone) -> bool:
    """Whether keys or drivers set any channel of an object or a pose bone."""
    if not object_of(item).animation_data:
        return False
    paths = keyed_paths(item.id_data) | {curve.data_path for curve in links.drivers(item.id_data)}
    prefix = item.path_from_id("location").removesuffix("location")
    return any(path.startswith(prefix) and "[" not in path[len(prefix) :] and is_channel(path) for path in paths)


def is_layered(owner: ID) -> bool:
    """Whether Blender blends the values of its action, with one another or with the defaults."""
    animation = getattr(owner, "animation_data", None)
    is_plain = not animation or (animation.action_influence == 1 and animation.action_blend_type == "REPLACE")
    return not is_plain or any(isinstance(player, NlaStrip) for player in players(owner))


def action_range(player: Player) -> tuple[float, float]:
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
