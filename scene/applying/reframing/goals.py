"""The new frames that Set Origin, Bake Transform and Affect Only Origins ask for. Nothing is written here."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.carrying.channels import AXIS_ANGLE, LOCATION, QUATERNION, ROTATION, SCALE, Channels
from ....core.construction import with_first_side
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Matrices, Matrix4, Vector3
from ...data import arrays, hierarchy, joints
from ...data.clips import ClipLibrary
from ..geometry.mapping import in_space_of
from .own_channels import channels_of, pivots, varying

Part = Literal["location", "rotation", "scale", "mirror"]
"""The mirror is the sign of the scale."""
_PART_COLUMNS: dict[Part, slice] = {"location": LOCATION, "rotation": ROTATION, "scale": SCALE}


@dataclass(frozen=True, eq=False)
class Goal:
    """An object is to get the world matrix `W K`."""

    change: Matrix4
    """K."""
    channels: Channels | None = None
    """Its new channels, where those are asked for."""
    drops_inverse: bool = False
    """Whether they make up for its parent inverse, which is cleared."""
    note: str = ""
    """What is left of what was asked, with `{}` for the object."""


def _world(obj: Object) -> Matrix4:
    world = arrays.to_array(obj.matrix_world)
    if matrices.is_flat(world):
        raise AnyAxisError(f'"{obj.name}" is scaled flat, so it has no frame to change. Give it a scale other than 0')
    return world


def _apart_from_joints(objects: list[Object]) -> tuple[list[Object], dict[Object, Goal]]:
    """The objects that may get a new frame; and for joints' Empties and rails, the goal of staying as they are."""
    stay = Goal(np.eye(4), note="Left {}, as its channels are a joint's axis")
    kept = {obj: stay for obj in objects if (joints.as_joint(obj) and obj.children) or obj.get(joints.RAIL_MARK)}
    return [obj for obj in objects if obj not in kept], kept


def onto(objects: list[Object], reference: Reference) -> dict[Object, Goal]:
    """The reference's origin and axes. An even scale stays. Without a side or an edge, X turns as little as it can."""
    free, goals = _apart_from_joints(objects)
    for obj in free:
        world = _world(obj)
        sides = (reference.side, _nearer(reference.edge, world[:3, 0]), world[:3, 0], world[:3, 2])
        frame = with_first_side(reference, *sides).frame
        size = matrices.even_scale(world) if matrices.is_similarity(world) else 1.0
        hand = -1 if obj.pose and matrices.mirrors(world) else 1  # A rig's bones stay the ones they are.
        goals[obj] = Goal(matrices.inverted_placements(world) @ frame @ np.diag([size, hand * size, size, 1]))
    return goals


def _nearer(line: Vector3 | None, to: Vector3) -> Vector3 | None:
    return None if line is None else line * np.copysign(1, line @ to)


def moved(objects: list[Object], motions: Matrices) -> dict[Object, Goal]:
    """Where the matrix takes each frame."""
    if matrices.has_perspective(motions) or matrices.is_flat(motions).any():
        raise AnyAxisError("An origin cannot take perspective or a scale of 0. Turn off Affect Only Origins")
    goals = {obj: Goal(in_space_of(_world(obj), motion, obj.name)) for obj, motion in zip(objects, motions)}
    return goals | _apart_from_joints(objects)[1]


def cleared(objects: list[Object], parts: Collection[Part]) -> dict[Object, Goal]:
    """Without some of their channels. A child first takes over what its parent gives up, and clears that too."""
    objects, kept = _apart_from_joints(objects)
    goals: dict[Object, Goal] = {}
    library, depths = ClipLibrary(objects), hierarchy.depths(objects)
    for obj in sorted(objects, key=depths.__getitem__):
        world, old = _world(obj), channels_of(obj)
        basis, drops_inverse = old.matrices()[0], False
        within = _within(obj, world, goals.get(obj.parent))
        if within is not None and not (obj.constraints or varying(obj, library.of(obj))):
            folded, (is_exact,) = old.moved((within @ matrices.inverted_placements(basis))[None], np.zeros(1))
            if is_exact or set(parts) >= {"rotation", "scale"}:
                old, basis, drops_inverse = folded, within, True
        is_pivot = "location" in parts and len(parts) > 1 and basis[:3, 3].any() and pivots(library.of(obj))
        new = _without(old, [part for part in parts if not (is_pivot and part == "location")])
        note = "Left the location of {}, as its keys turn or scale it about its origin" if is_pivot else ""
        if "scale" in parts and within is not None and not drops_inverse and not _is_unscaled(within, basis):
            note = "The parent inverse of {} keeps its parent's scale, as it is animated or constrained"
        goals[obj] = Goal(matrices.inverted_placements(basis) @ new.matrices()[0], new, drops_inverse, note)
    return {obj: goals[obj] for obj in objects} | kept


def _is_unscaled(within: Matrix4, basis: Matrix4) -> bool:
    return matrices.is_isometry(within @ matrices.inverted_placements(basis), tolerances.EVALUATED)


def _within(obj: Object, world: Matrix4, above: Goal | None) -> Matrix4 | None:
    """An object's matrix in its parent's space, once the parent has met its goal; None if that cannot be foreseen."""
    if above is None or (obj.parent.data and obj.parent.data.users > 1):  # A twin may follow another.
        return None
    if not hierarchy.has_hidden_space(obj):
        return matrices.inverted_placements(_world(obj.parent) @ above.change) @ world
    if obj.parent_type != "BONE" or not matrices.is_similarity(above.change, tolerances.SHEAR):
        return None
    shrink = 1 / matrices.even_scale(above.change)  # A bone keeps its place and its axes, and takes the scale.
    hand = -1 if matrices.mirrors(above.change) else 1
    return np.diag([hand * shrink, shrink, shrink, 1]) @ arrays.to_array(obj.matrix_parent_inverse @ obj.matrix_basis)


def _without(old: Channels, parts: Collection[Part]) -> Channels:
    rest = np.array([0, 0, 0, old.modes[0] == QUATERNION, 0, 0, 0, 1, 1, 1], float)
    values, deltas = old.values.copy(), old.deltas.copy()
    for part in parts:
        if part == "mirror":
            values[0, SCALE], deltas[0, SCALE] = np.abs(values[0, SCALE]), np.abs(deltas[0, SCALE])
        else:
            values[0, _PART_COLUMNS[part]] = deltas[0, _PART_COLUMNS[part]] = rest[_PART_COLUMNS[part]]
    if "rotation" in parts and old.modes[0] == AXIS_ANGLE:
        values[0, ROTATION] = (0, 0, 1, 0)
    return replace(old, values=values, deltas=deltas)
