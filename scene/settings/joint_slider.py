"""Hold the Joint panel's slider within the limits. It is the Empty's own channel, so that it can be keyed."""

from typing import Any

import bpy

from ...core.placement.transmissions import clamped
from ..data import joints, trains
from ..data.handlers import Handler
from ..data.hierarchy import is_read_only

_OWNER = object()


def _hold() -> None:
    joint = joints.active_joint(bpy.context)
    joint = joint and trains.root_of(joint)  # The panel of a follower shows its root's slider.
    if joint and not is_read_only(joint.empty):
        channel, held = (
            getattr(joint.empty, joint.path),
            clamped(joint.value, trains.Trains().limits(joint)) / joint.unit,
        )
        if abs(held - channel[2]) > 1e-6 * abs(held):
            channel[2] = held


def subscribe(*_: object) -> None:
    """Loading a file ends every subscription. Without a window, one would keep the bpy wheel from shutting down."""
    for name in () if bpy.app.background else ("rotation_euler", "location"):
        key: Any = (bpy.types.Object, name)
        bpy.msgbus.subscribe_rna(key=key, owner=_OWNER, args=(), notify=_hold)


def unsubscribe() -> None:
    bpy.msgbus.clear_by_owner(_OWNER)


HANDLERS = (Handler(subscribe, "load_post"),)
