"""The new frames that Set Origin, Bake Transform and Affect Only Origins ask for. Nothing is written here."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.carrying.channels import AXIS_ANGLE, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from ....core.construction import with_first_side
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Matrices, Matrix4, Vector3
from ...data import arrays, compat
from ...data.batches import Batch
from ...data.hierarchy import has_hidden_space
from ...data.players import is_channel, players
from ..geometry.mapping import in_space_of

Part = Literal["location", "rotation", "scale"]
_COLUMNS: dict[Part, slice] = {"location": LOCATION, "rotation": ROTATION, "scale": SCALE}


@dataclass(frozen=True, eq=False)
class Goal:
    """An object is to get the world matrix `W K`."""

    change: Matrix4
    """K."""
    channels: Channels | None = None
    """Its new channels, where those are asked for."""
    drops_inverse: bool = False
    """Whether they make up for its parent inverse, which is cleared."""


def channels_of(obj: Object) -> Channels:
    return Batch([obj]).channels([0])


def _world(obj: Object) -> Matrix4:
    world = arrays.to_array(obj.matrix_world)
    if matrices.is_flat(world):
        raise AnyAxisError(f'"{obj.name}" is scaled flat, so it has no frame to change. Give it a scale other than 0')
    return world


def onto(objects: list[Object], reference: Reference) -> dict[Object, Goal]:
    """The reference's origin and axes. An even scale stays. Without a side or an edge, X turns as little as it can."""
    goals = {}
    for obj in objects:
        world = _world(obj)
        sides = (reference.side, _nearer(reference.edge, world[:3, 0]), world[:3, 0], world[:3, 2])
        frame = with_first_side(reference, *sides).frame
        size = matrices.even_scale(world) if matrices.is_similarity(world) else 1.0
        hand = -1 if obj.pose and matrices.mirrors(world) else 1  # Posed bones cannot take a mirror.
        goals[obj] = Goal(matrices.inverted_placements(world) @ frame @ np.diag([size, hand * size, size, 1]))
    return goals


def _nearer(line: Vector3 | None, to: Vector3) -> Vector3 | None:
    return None if line is None else line * np.copysign(1, line @ to)


def moved(objects: list[Object], motions: Matrices) -> dict[Object, Goal]:
    """Where the matrix takes each frame."""
    if matrices.has_perspective(motions) or matrices.is_flat(motions).any():
        raise AnyAxisError("An origin cannot take perspective or a scale of 0. Turn off Affect Only Origins")
    return {obj: Goal(in_space_of(_world(obj), motion, obj.name)) for obj, motion in zip(objects, motions)}


def cleared(objects: list[Object], parts: Collection[Part]) -> dict[Object, Goal]:
    """Without some of their channels. A child first takes over what its parent gives up, and clears that too."""
    goals: dict[Object, Goal] = {}
    for obj in sorted(objects, key=_depth):
        world, old = _world(obj), channels_of(obj)
        basis, drops_inverse = old.matrices()[0], False
        is_led = obj.parent in goals and not (
            obj.parent.data and obj.parent.data.users > 1
        )  # A twin may follow another.
        if is_led and not has_hidden_space(obj) and not _moves(obj):
            within = matrices.inverted_placements(_world(obj.parent) @ goals[obj.parent].change) @ world
            folded, (is_exact,) = old.moved((within @ matrices.inverted_placements(basis))[None], np.zeros(1))
            if is_exact or set(parts) >= {"rotation", "scale"}:
                old, basis, drops_inverse = folded, within, True
        new = _without(old, parts)
        goals[obj] = Goal(matrices.inverted_placements(basis) @ new.matrices()[0], new, drops_inverse)
    return {obj: goals[obj] for obj in objects}


def _depth(obj: Object) -> int:
    return 1 + _depth(obj.parent) if obj.parent else 0


def _moves(obj: Object) -> bool:
    return bool(obj.constraints or varying(obj))


def varying(obj: Object) -> set[str]:
    """The object's own channels whose keys, in all of its actions, hold more than one value."""
    levels: dict[tuple[str, int], set[float]] = defaultdict(set)
    for curve in (curve for player in players(obj, muted=True) for curve in compat.fcurves(player)):
        if is_channel(curve.data_path) and "[" not in curve.data_path and not curve.mute:
            values = arrays.read(curve.keyframe_points, "co", 2)[:, 1].round(6).tolist()
            levels[curve.data_path, curve.array_index].update(values, [np.inf, -np.inf] if curve.modifiers else [])
    return {path for (path, _), values in levels.items() if len(values) > 1}


def _without(old: Channels, parts: Collection[Part]) -> Channels:
    rest = np.array([0, 0, 0, old.modes[0] == QUATERNION, 0, 0, 0, 1, 1, 1], float)
    values, deltas = old.values.copy(), old.deltas.copy()
    for part in parts:
        values[0, _COLUMNS[part]] = deltas[0, _COLUMNS[part]] = rest[_COLUMNS[part]]
    if "rotation" in parts and old.modes[0] == AXIS_ANGLE:
        values[0, ROTATION] = (0, 0, 1, 0)
    return replace(old, values=values, deltas=deltas)
