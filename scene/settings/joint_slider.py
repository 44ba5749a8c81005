"""Hold the Joint panel's slider within the limits. It is the Empty's own channel, so that it can be keyed."""

from typing import Any

import bpy

from ..data import joints
from ..data.handlers import Handler
from ..data.hierarchy import is_read_only
from . import joint_mending

_OWNER = object()


def _hold() -> None:
    joint = joints.active_joint(bpy.context)
    if joint and not is_read_only(joint.empty):
        channel, held = getattr(joint.empty, joint.path), joint.within_limits(joint.value) / joint.unit
        if abs(held - channel[2]) > 1e-6 * abs(held):
            channel[2] = held


def subscribe(*_: object) -> None:
    """Loading a file ends every subscription. Without a window, one would keep the bpy wheel from shutting down."""
    for name in () if bpy.app.background else ("rotation_euler", "location"):
        key: Any = (bpy.types.Object, name)
        bpy.msgbus.subscribe_rna(key=key, owner=_OWNER, args=(), notify=_hold)


def unsubscribe() -> None:
    bpy.msgbus.clear_by_owner(_OWNER)


HANDLERS = (Handler(subscribe, "load_post"), *joint_mending.HANDLERS)
