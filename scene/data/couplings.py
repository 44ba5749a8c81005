"""A coupling as a file stores it: a driver on the follower's free channel, which reads the leader's."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from bpy.types import FCurve, FModifierGenerator

from ...core.placement.transmissions import Curve, Ratio, Transmission
from . import arrays, joints
from .joints import Joint

VARIABLE = "any_axis_leader"
RELAY_MARK = "any_axis_relay"
"""The custom property of a joint that only repeats its control. See `jointing.controls`."""
_EXPRESSION = re.compile(rf"{VARIABLE} \* (\d+)")
_KEYED_SPAN = 2**19
"""A curve's input is scaled to span about this much, as Blender merges keys that are within 0.01 of each other."""


@dataclass(frozen=True, eq=False)
class Coupling:
    follower: Joint
    leader: Joint
    driver: FCurve
    scale: int
    """What the driver multiplies the leader's channel by."""

    @cached_property
    def stored(self) -> Transmission:
        """From the leader's channel to the follower's."""
        keys, modifiers = self.driver.keyframe_points, self.driver.modifiers
        if not keys:
            offset, slope = modifiers[0].coefficients  # type: ignore[attr-defined]
            return Ratio(slope * self.scale, offset)
        points, left, right = (
            arrays.read(keys, name, 2).astype(float) for name in ("co", "handle_left", "handle_right")
        )
        runs, rises = (right - left).T
        return Curve(points[:, 0], points[:, 1], rises / runs, bool(modifiers)).scaled(1 / self.scale, 1)

    @cached_property
    def transmission(self) -> Transmission:
        """From the leader's value to the follower's."""
        return self.stored.scaled(self.leader.unit, self.follower.unit)

    def played(self, leader_value: float) -> float:
        """The value that Blender gives the follower, with its own rounding."""
        return self.driver.evaluate(leader_value / self.leader.unit * self.scale) * self.follower.unit


def driver_of(joint: Joint) -> FCurve | None:
    """The driver on the free channel, whoever made it."""
    animation = joint.empty.animation_data
    return animation.drivers.find(joint.path, index=2) if animation else None


def is_coupled(joint: Joint) -> bool:
    """Whether its driver was made as a coupling, even if it works as none now."""
    curve = driver_of(joint)
    return curve is not None and VARIABLE in curve.driver.variables


def coupling_of(joint: Joint) -> Coupling | None:
    """What makes a joint follow. A driver that is muted, has lost its leader, or was made into another is none."""
    curve = driver_of(joint)
    if curve is None or curve.mute or curve.driver.type != "SCRIPTED" or VARIABLE not in curve.driver.variables:
        return None
    target, product = curve.driver.variables[VARIABLE].targets[0], _EXPRESSION.fullmatch(curve.driver.expression)
    leader = joints.as_joint(target.id) if target.id_type == "OBJECT" else None  # type: ignore[arg-type]
    if leader and target.data_path == f"{leader.path}[2]" and product and int(product[1]) and _has_our_shape(curve):
        return Coupling(joint, leader, curve, int(product[1]))
    return None


def _has_our_shape(curve: FCurve) -> bool:
    kinds = [each.type for each in curve.modifiers]
    if curve.keyframe_points:
        return len(curve.keyframe_points) > 1 and kinds in ([], ["CYCLES"])
    return kinds == ["GENERATOR"] and len(line := curve.modifiers[0].coefficients) == 2 and line[1] != 0  # type: ignore[attr-defined]


def store(follower: Joint, leader: Joint, stored: Transmission) -> None:
    """Give a joint that has no driver one. Its expression is a simple one, which Blender runs without Python."""
    curve = follower.empty.driver_add(follower.path, 2)
    assert isinstance(curve, FCurve)
    curve.keyframe_points.clear()
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    variable = curve.driver.variables.new()
    variable.name = VARIABLE
    variable.targets[0].id = leader.empty
    variable.targets[0].data_path = f"{leader.path}[2]"
    if isinstance(stored, Ratio):
        scale = 1
        line = curve.modifiers.new("GENERATOR")
        assert isinstance(line, FModifierGenerator)
        line.coefficients = (stored.offset, stored.slope)  # type: ignore[assignment]
    else:
        scale = 2 ** max(math.floor(math.log2(_KEYED_SPAN / np.ptp(stored.xs))), 0)
        _put_keys(curve, stored.scaled(scale, 1))
    curve.driver.expression = f"{VARIABLE} * {scale}"


def _put_keys(curve: FCurve, spline: Curve) -> None:
    """With its handles at thirds, a Bezier segment is the Hermite cubic."""
    keys, points = curve.keyframe_points, np.c_[spline.xs, spline.ys]
    keys.add(len(points))
    for key in keys:
        key.interpolation = "BEZIER"
        key.handle_left_type = key.handle_right_type = "FREE"
    thirds, tangents = np.diff(spline.xs)[:, None] / 3, np.c_[np.ones(len(points)), spline.slopes]
    arrays.write(keys, "co", points)
    arrays.write(keys, "handle_left", points - np.r_[thirds[:1], thirds] * tangents)
    arrays.write(keys, "handle_right", points + np.r_[thirds, thirds[-1:]] * tangents)
    curve.extrapolation = "CONSTANT"
    if spline.is_periodic:
        cycles = curve.modifiers.new("CYCLES")
        cycles.mode_before = cycles.mode_after = "REPEAT_OFFSET"  # type: ignore[attr-defined]


def erase(follower: Joint) -> None:
    """Take the driver away. The joint keeps the value that it has."""
    follower.empty.driver_remove(follower.path, 2)
    animation = follower.empty.animation_data
    if animation and not (animation.drivers or animation.action or animation.nla_tracks):
        follower.empty.animation_data_clear()
