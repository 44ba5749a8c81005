"""The checks of Edit Mode. The selection, an object's own points, lands exactly; all else is at most warned of."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from bpy.types import Object

from ....core.values import Matrix4
from ...data import links
from ...data.batches import Batch
from ..journal import Journal, Miss, listed
from . import causes, landing, physics, shapes, trust


@contextmanager
def shown(objects: dict[Object, Matrix4], journal: Journal) -> Iterator[None]:
    """Check what shows of objects all of whose points take their motion in Edit Mode meanwhile."""
    for obj in objects:
        journal.allow([Miss(obj.name, f"its {kind} simulation is computed anew") for kind in physics.simulations(obj)])
    watched = [] if journal.tentative else [obj for obj in objects if not trust.follows_in_data(obj, objects[obj])]
    if not watched:
        yield
        return
    with shapes.revealed(watched):
        before = shapes.snapshot(watched)
        yield
        journal.finish()
        after = shapes.snapshot(watched)
    for obj in watched:
        distance = shapes.distance(before[obj], after[obj], objects[obj], before[obj].world)
        if cause := causes.unseen(obj, objects, in_data=True):
            journal.allow([Miss(obj.name, cause, distance=distance)])
        elif distance:
            journal.allow([causes.reshaped(obj, (), distance, in_data=True)])


@contextmanager
def in_place(objects: list[Object], journal: Journal) -> Iterator[None]:
    """Warn of edited objects that move as a whole meanwhile, as one does that hangs from another's vertex."""
    edited, hanging = set(objects), {}
    if len(objects) > 1 and not journal.tentative:
        hanging = {obj: holders for obj in objects if (holders := _holders(obj, edited))}
    if not hanging:
        yield
        return
    batch = Batch(list(hanging))
    before = batch.matrices("matrix_world")
    yield
    journal.finish()
    distances = np.linalg.norm((batch.matrices("matrix_world") - before)[:, :3], axis=1).max(axis=1)
    for (obj, holders), distance in zip(hanging.items(), distances):
        if distance or obj.type == "ARMATURE":  # What hangs from a bone moves only once Edit Mode is left.
            cause = f"its place depends on {listed(holders)}, which is edited too"
            journal.allow([Miss(obj.name, cause, distance=distance)])


def _holders(obj: Object, edited: set[Object]) -> list[str]:
    """The edited objects whose points may have a say in where this one is."""
    above = links.upstream(obj)
    return sorted(each.name for each in above & edited) if any(map(landing.may_stray, (obj, *above))) else []
