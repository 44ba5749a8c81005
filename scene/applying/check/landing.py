"""Check, once the scene has updated, that everything is where the matrix says."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bpy.types import Object

from ....core.errors import AnyAxisError
from ...data import arrays, links
from ...data.arrays import Array
from ...data.hierarchy import Hierarchy

SHAPE_TOLERANCE = 2e-5
_PLACE_TOLERANCE = 5e-7


def strays(actual: Array, motions: Array, before: Array, slack: Callable[[int], tuple[float, float]]) -> Array:
    """Which placements are not `motions @ before`, beyond the rounding of float32.

    `slack(row)` is asked for the few that fail at first: it gives more tolerance for the axes, as a
    factor, and for the position, as a length.
    """
    wanted = motions @ before
    misses = np.abs(actual - wanted)[:, :3]
    sizes = np.abs(motions[:, :3]) @ np.abs(before)
    axes = SHAPE_TOLERANCE * np.maximum(np.maximum(sizes[:, 0, :3], sizes[:, 1, :3]), sizes[:, 2, :3])
    travel = np.abs(wanted - before)[:, :3, 3].max(axis=1, keepdims=True)
    place = _PLACE_TOLERANCE * (sizes[:, :, 3] + 8 * travel)
    astray = ~((misses[:, :, :3] <= axes[:, None]).all(axis=(1, 2)) & (misses[:, :, 3] <= place).all(axis=1))
    for row in np.flatnonzero(astray).tolist():
        factor, length = slack(row)
        length += 0.1 * axes[row].max()
        astray[row] = not (
            (misses[row, :, :3] <= axes[row] * factor).all() and (misses[row, :, 3] <= place[row] + length).all()
        )
    return astray


class Slack:
    """The rounding that an object's chain of parents forces on it."""

    def __init__(self, objects: list[Object]) -> None:
        self._objects = objects
        self._known: dict[Object | None, tuple[float, float]] = {None: (1.0, 0.0)}

    def __call__(self, row: int) -> tuple[float, float]:
        chain, obj = [], self._objects[row]
        while obj not in self._known:
            chain.append(obj)
            obj = obj.parent
        for obj in reversed(chain):
            factor, length = self._known[obj.parent]
            world, basis = arrays.to_array(obj.matrix_world), arrays.to_array(obj.matrix_basis)
            above = [obj.parent.matrix_world, obj.matrix_parent_inverse] if obj.parent else []
            above += [
                m
                for c in obj.constraints
                if c.type == "CHILD_OF" and c.target
                for m in (c.target.matrix_world, c.inverse_matrix)
            ]
            sizes = np.abs(basis)
            for matrix in reversed(above):
                sizes = np.abs(arrays.to_array(matrix)) @ sizes
            lever = np.abs(world - arrays.to_array(above[0]))[:3, 3].max() if above else 0
            lost = sizes[:3, :3].max(axis=0) / np.maximum(
                np.abs(world[:3, :3]).max(axis=0), 1e-3 * sizes[:3, :3].max() + 1e-300
            )
            factor += 0.1 * lost.max() + 0.01 * np.abs(arrays.to_array(obj.rotation_euler)).max()
            self._known[obj] = (factor, length + _PLACE_TOLERANCE * (2 * sizes[:3, 3].max() + 10 * factor * lever))
        return self._known[self._objects[row]]


def overridden(owner: Any) -> AnyAxisError:
    """The refusal for an object or a bone that did not go where it was put."""
    if found := links.constraints(owner):
        names = ", ".join(f'"{each.name}"' for each in found)
        cause = f"its constraint {names} overrides the result. Disable or apply it, or transform its target too"
    elif links.drivers(owner.id_data):
        cause = "a driver overrides the result. Mute the driver"
    elif getattr(owner, "rigid_body", None):
        cause = "its rigid body simulation overrides the result. Go to the simulation's first frame"
    else:
        cause = "its parent or its animation puts it elsewhere. Clear the parent, or key its current position"
    return AnyAxisError(f'"{owner.name}" cannot land exactly: {cause}')


def check_instances(instancers: list[Object], moved: list[Object], hierarchy: Hierarchy) -> None:
    """Refuse to move a collection instance together with what it shows, which would move that twice."""
    moving = set(hierarchy.with_descendants(moved)) if instancers else set()
    seen = set()
    pending = [(obj, obj) for obj in instancers]
    for instancer, obj in pending:
        collection = obj.instance_collection if obj.instance_type == "COLLECTION" else None
        if collection and collection not in seen:
            seen.add(collection)
            if source := next((part for part in collection.all_objects if part in moving), None):
                raise AnyAxisError(
                    f'"{instancer.name}" is an instance of "{source.name}", which moves too, so it would move twice. '
                    "Deselect one of them"
                )
            pending += [(instancer, part) for part in collection.all_objects]
