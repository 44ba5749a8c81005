"""A joint as a file stores it: an Empty with one free channel, whose children are the parts."""

import itertools
import math
from dataclasses import dataclass
from typing import Literal

import bpy
import numpy as np
from bpy.types import Context, Object

from ...core import matrices, operations, tolerances
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.transform import Transform
from ...core.values import Matrix4
from . import arrays

JointKind = Literal["HINGE", "SLIDE"]
JOINT_MARK, RAIL_MARK, FORMAT = "any_axis_joint", "any_axis_rail", 1
KIND = "any_axis_kind"
LIMITS = ("any_axis_minimum", "any_axis_maximum")
LAST_SEEN = "any_axis_last_seen"
"""How the joint stood after the last change, for mending it when Blender rewrites its channels."""
LOST_MARK = "any_axis_lost"
"""On a joint that could not be mended."""


@dataclass(frozen=True)
class Joint:
    """Values are radians, or lengths in the world. The channel and the stored limits of a slide are in its rail's."""

    empty: Object
    kind: JointKind

    @property
    def turns(self) -> bool:
        return self.kind == "HINGE"

    @property
    def path(self) -> str:
        """The property whose Z is the free channel."""
        return "rotation_euler" if self.turns else "location"

    @property
    def rail(self) -> Object | None:
        """The Empty that a slide runs along."""
        parent = self.empty.parent
        return parent if parent and parent.get(RAIL_MARK) else None

    @property
    def empties(self) -> list[Object]:
        """Its Empty, after its rail if it has one."""
        return [self.rail, self.empty] if self.rail else [self.empty]

    @property
    def mount(self) -> Object | None:
        """What it goes along with; None for the world."""
        return self.empties[0].parent

    @property
    def is_lost(self) -> bool:
        return bool(self.empty.get(LOST_MARK))

    def check_usable(self) -> None:
        """Refuse a joint whose channel no longer means what it did."""
        if self.is_lost:
            raise AnyAxisError(
                f'"{self.empty.name}" lost its axis or its zero when its transform was applied or imported. '
                "Pick the axis and use Make Joint again, which replaces it"
            )
        if self.turns and self.empty.rotation_mode != "ZYX":
            raise AnyAxisError(f'"{self.empty.name}" turns about its axis only in the mode ZYX Euler. Set that again')

    def forget_last_seen(self) -> None:
        """For a write that changes its axis or its zero on purpose, which must not be mended."""
        self.empty.pop(LAST_SEEN, None)

    @property
    def _world(self) -> Matrix4:
        return arrays.to_array(self.empty.matrix_world)

    @property
    def unit(self) -> float:
        """The value that 1 in the channel stands for."""
        return 1.0 if self.turns else math.hypot(*self._world[:3, 2]) or 1.0

    @property
    def value(self) -> float:
        return float(getattr(self.empty, self.path)[2]) * self.unit

    @property
    def limits(self) -> tuple[float, float]:
        """Infinite where there is none."""
        stored = [self.empty.get(name) for name in LIMITS]
        low, high = (
            each * self.unit if isinstance(each, int | float) and math.isfinite(each) else free
            for each, free in zip(stored, (-math.inf, math.inf))
        )
        return min(low, high), max(low, high)

    def within_limits(self, value: float) -> float:
        return float(np.clip(value, *self.limits))

    def axis(self) -> Reference:
        """Where it is now. The value grows along it, or counterclockwise about it, under a mirror too."""
        world = self._world
        if matrices.is_flat(world):
            raise AnyAxisError(f'"{self.empty.name}" is scaled flat. Give its mount a scale other than 0')
        sense = -1 if self.turns and matrices.mirrors(world) else 1
        return Reference.of(world[:3, 3], sense * world[:3, 2])

    def motion_to(self, value: float) -> Transform:
        """What takes the parts from where they are to a value."""
        axis, change, world = self.axis(), value - self.value, self._world
        if not self.turns:
            return operations.translation(axis.direction * change)
        if not turns_rigidly(world):
            raise AnyAxisError(
                f'The mount of "{self.empty.name}" has been scaled unevenly, so a turn would shear the part. '
                "Scale it evenly, apply its scale, or use Make Joint again"
            )
        return operations.rotation(axis.origin, axis.direction, change)


def turns_rigidly(world: Matrix4) -> bool:
    """Whether a hinge with this world matrix leaves the shape of its parts as it is."""
    quarter = world @ matrices.turn(2, 0.0, 1.0) @ matrices.inverted_placements(world)
    return matrices.is_similarity(quarter, tolerances.EVALUATED)


def as_joint(obj: Object | None) -> Joint | None:
    """The joint that an object is. The hinges of earlier releases have no mark, and are known by how they were made."""
    if obj is None or obj.type != "EMPTY":
        return None
    if obj.get(JOINT_MARK):
        return Joint(obj, "SLIDE" if obj.get(KIND) == "SLIDE" else "HINGE")
    is_hinge = obj.rotation_mode == "ZYX" and obj.empty_display_type == "SINGLE_ARROW"
    return Joint(obj, "HINGE") if is_hinge else None


def joint_of(obj: Object | None) -> Joint | None:
    """The joint that an object is, or hangs from."""
    return (as_joint(obj) or as_joint(obj.parent)) if obj else None


def chain_of(obj: Object | None) -> list[Joint]:
    """Every joint that moves an object, from the topmost down."""
    chain = []
    while obj:
        if joint := as_joint(obj):
            chain.append(joint)
        obj = obj.parent
    return chain[::-1]


def all_joints() -> list[Joint]:
    """Those of the whole file. Only its Empties are asked, as asking each of thousands of objects is slow."""
    is_empty = arrays.read(bpy.data.objects, "type", dtype=np.int32) == 0
    empties = itertools.compress(bpy.data.objects, is_empty.tolist()) if is_empty.any() else ()
    return [joint for obj in empties if (joint := as_joint(obj))]


def active_joint(context: Context) -> Joint | None:
    return joint_of(context.view_layer.objects.active) if context.mode == "OBJECT" else None


def locked(objects: list[Object]) -> set[Object]:
    """The joints among these whose channels cannot take a move."""
    return {obj for obj in objects if obj.get(JOINT_MARK) and arrays.to_array(obj.lock_location).any()}
