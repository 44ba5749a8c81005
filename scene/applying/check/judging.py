"""Judge a write on this frame: what is let through with a warning, and what is a miss."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.values import Matrices, Matrix4
from ...data import evaluated, links
from ..journal import Journal, Miss
from . import causes, landing, physics, shapes, trust
from .promises import Promise

STILL = np.eye(4)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The world matrices of a promise's objects, and the shapes of those that are watched."""

    worlds: Matrices
    shapes: dict[Object, shapes.Shape]


def misses_between(
    before: Snapshot, after: Snapshot, shifts: Matrices, promise: Promise, journal: Journal
) -> list[Miss]:
    """Warn of what is let through, and give the misses that are not."""
    misplaced = _misplaced(before.worlds, after.worlds, shifts, promise)
    simulated = promise.hierarchy.with_descendants([obj for obj in misplaced if physics.is_placed_by_simulation(obj)])
    journal.allow([misplaced[obj] for obj in simulated if obj in misplaced])  # The forecast has given their cause.
    misses = {obj: miss for obj, miss in misplaced.items() if obj not in simulated}
    for obj in (each for each in before.shapes if each not in misses):
        old, new, row = before.shapes[obj], after.shapes[obj], promise.batch.row_of.get(obj)
        if row is None:
            miss = _judge_unselected(obj, old, new, promise, misplaced, journal)
        elif promise.repeats is not None:
            miss = _judge_repeats(obj, old, new, promise.repeats, journal)
        else:
            miss = _judge_shape(obj, old, new, shifts[row] @ before.worlds[row], promise, journal)
        misses |= {obj: miss} if miss else {}
    return list(misses.values())


def _misplaced(before: Matrices, after: Matrices, shifts: Matrices, promise: Promise) -> dict[Object, Miss]:
    rows = np.flatnonzero(landing.strays(after, shifts, before, landing.ChainSlack(promise.objects))).tolist()
    astray = {promise.objects[row]: row for row in rows}
    return {
        obj: landing.overridden(obj, after[row], shifts[row] @ before[row], links.constraints(obj), astray)
        for obj, row in astray.items()
    }


def _judge_unselected(
    obj: Object,
    before: shapes.Shape,
    after: shapes.Shape,
    promise: Promise,
    astray: Collection[Object],
    journal: Journal,
) -> Miss | None:
    """It stands in the way only where nothing visible was to change."""
    if obj in promise.motion_of and not promise.is_unseen:
        _judge_child(obj, before, after, promise, astray, journal)
    elif distance := _change_of(obj, before, after):
        if promise.is_unseen:
            return causes.dependent(obj, promise.objects, distance)
        journal.warn("Not selected, but changed too by depending on what moved: {}", obj.name)
    return None


def _judge_shape(
    obj: Object, before: shapes.Shape, after: shapes.Shape, placement: Matrix4, promise: Promise, journal: Journal
) -> Miss | None:
    """Let through what Blender computes anew from outside the selection; return any other miss."""
    moving, in_data = promise.motion_of, obj in promise.in_data
    if obj.type == "META" and not links.drivers(obj.data) and trust.moves_with_its_family(obj, moving):
        is_lost = len(after.points) < len(before.points)  # Blender 4.2 finds no surface round mirrored metaballs.
        return Miss(obj.name, "Blender builds no surface for it then", "Convert it to a mesh") if is_lost else None
    outside = causes.outside(obj, moving)
    distance = shapes.distance(before, after, moving[obj], placement, as_solid=not outside)
    cause = causes.unseen(obj, moving, in_data=in_data)
    if distance and not in_data:
        cause = cause or outside
    if cause:
        journal.allow([Miss(obj.name, cause, distance=distance)])
    if not distance or cause:
        return None
    miss = causes.reshaped(obj, moving, distance, in_data=in_data)
    if miss.way_out and in_data and not promise.is_unseen:
        return replace(miss, way_out=f"{miss.way_out}, or without perspective set Method to Auto")
    return miss


def _judge_repeats(
    obj: Object, before: shapes.Shape, after: shapes.Shape, repeats: Matrices, journal: Journal
) -> Miss | None:
    images = [matrices.mapped(repeat, before.points) for repeat in repeats]
    distance = shapes.distance(
        replace(before, points=np.concatenate([before.points, *images])), after, STILL, before.world
    )
    if obj.particle_systems or (distance and evaluated.has_instances(obj)):
        journal.allow([Miss(obj.name, "the modifier may leave out its instances or particles")])
    elif distance:
        return Miss(obj.name, "a modifier does not give its exact copies", "Make copies that are not live", distance)
    return None


def _judge_child(
    obj: Object,
    before: shapes.Shape,
    after: shapes.Shape,
    promise: Promise,
    astray: Collection[Object],
    journal: Journal,
) -> None:
    """A child that was not selected never stands in the way."""
    motion = promise.motion_of[obj]
    if _is_astray(obj, before, after, motion):
        journal.allow([landing.overridden(obj, after.world, motion @ before.world, links.constraints(obj), astray)])
    elif miss := _judge_shape(obj, before, after, motion @ before.world, promise, journal):
        journal.allow([miss])


def _change_of(obj: Object, before: shapes.Shape, after: shapes.Shape) -> float:
    """How far an object that should have stayed has moved, or changed its shape."""
    if _is_astray(obj, before, after, STILL):
        return float(np.linalg.norm((after.world - before.world)[:3], axis=0).max())
    return shapes.distance(before, after, STILL, before.world)


def _is_astray(obj: Object, before: shapes.Shape, after: shapes.Shape, motion: Matrix4) -> bool:
    return bool(landing.strays(after.world[None], motion[None], before.world[None], landing.ChainSlack([obj]))[0])
