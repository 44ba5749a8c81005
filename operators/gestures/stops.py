"""What holds a drag back: a joint's limits, contact, or one of Blender's Limit constraints."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import bpy
import numpy as np
from bpy.types import Context, PoseBone

from ...core import matrices, tolerances
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.values import Matrices, Matrix4, Vector3
from ...scene.applying.jointing import driving
from ...scene.contact.travel import Mover
from ...scene.data import arrays, links
from ...scene.data.access import Thing, object_of
from ...scene.data.progress import Progress
from ...scene.data.selection import selected_objects


@dataclass(frozen=True, eq=False)
class Limit:
    """The farthest value one way, and in words what is there."""

    value: float
    is_upper: bool
    words: str
    point: Vector3 | None = None

    def holds(self, value: float) -> bool:
        return value >= self.value if self.is_upper else value <= self.value


def held_by(limits: list[Limit], value: float) -> Limit | None:
    """The limit that a value reaches first, if any."""
    return max((each for each in limits if each.holds(value)), key=lambda each: abs(each.value - value), default=None)


def contacts(mover: Callable[[], Mover], axis: Reference, start: float, *, turns: bool) -> tuple[list[Limit], str]:
    """The contacts both ways from the value `start`, and what is to be said of them."""
    try:
        with Progress() as progress:
            found = mover()
            stops = {
                sign: found.stop(way, turns=turns, progress=progress) for sign, way in ((1, axis), (-1, axis.flipped()))
            }
    except AnyAxisError as error:
        return [], str(error)
    limits = [
        Limit(start + sign * stop.value, sign > 0, f"Touches {stop.name}", stop.point)
        for sign, stop in stops.items()
        if stop.value < math.inf
    ]
    if stops[1].inside:
        return limits, f"It starts inside {stops[1].inside[0]}"
    return limits, driving.uncounted_for(selected_objects(bpy.context)) if bpy.context.mode == "OBJECT" else ""


class LimitConstraints:
    """The selected objects or bones that have one. Where they end up tells how far it let them go."""

    def __init__(self, context: Context) -> None:
        things: list[Thing] = [*(context.selected_pose_bones or ())] if context.mode == "POSE" else []
        things += selected_objects(context) if context.mode == "OBJECT" else []
        self._things = [each for each in things if each.constraints and _limits_of(each)]
        self._before = self._worlds()

    def __bool__(self) -> bool:
        return bool(self._things)

    def _worlds(self) -> Matrices:
        if self._things:
            arrays.update()
        worlds = [
            object_of(each).matrix_world @ each.matrix if isinstance(each, PoseBone) else each.matrix_world
            for each in self._things
        ]
        return arrays.to_array(worlds).reshape(-1, 4, 4)

    def _misses(self, motion: Matrix4) -> Matrices:
        wanted = motion @ self._before
        return np.abs(self._worlds() - wanted).max(axis=(1, 2)) / np.abs(wanted).max(axis=(1, 2))

    def allow(self, motion: Matrix4) -> bool:
        """Whether all have taken a matrix that was just applied."""
        return bool(self._misses(motion).max() <= tolerances.EVALUATED / 2)

    def reached(self, motion: Matrix4, axis: Reference, near: float, *, turns: bool) -> tuple[float, str]:
        """How far the one that is held back most has gone, as the value nearest to `near`; and its constraint."""
        row = int(self._misses(motion).argmax())
        went = self._worlds()[row] @ matrices.inverted_placements(self._before[row])
        local = matrices.inverted_placements(axis.frame) @ went @ axis.frame
        value = (
            near + math.remainder(math.atan2(local[1, 0], local[0, 0]) - near, math.tau)
            if turns
            else float(local[2, 3])
        )
        return value, f'Held by "{_limits_of(self._things[row])[0]}"'


def _limits_of(thing: Thing) -> list[str]:
    return [each.name for each in links.constraints(thing) if each.type in ("LIMIT_ROTATION", "LIMIT_LOCATION")]
