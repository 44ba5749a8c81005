"""The order in which objects can be placed."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Object

from ....core.values import Indices
from ...data import links
from ...data.hierarchy import has_plain_parent
from .job import Job


@dataclass(frozen=True)
class Schedule:
    """When each object of a list can be placed.

    An object that hangs plainly from another moves with it in a way known beforehand: that one is its
    `carrier` (-1 for none), and both go in one round. Where a constraint, a driver, a bone or a vertex
    stands between them, only an update of the scene tells, so it waits for a later round.
    """

    rounds: Indices
    carriers: Indices

    @staticmethod
    def of(job: Job) -> "Schedule":
        objects = job.objects
        rounds, carriers = np.zeros(len(objects), int), np.full(len(objects), -1)
        # Most children hang plainly from a listed parent and carry nothing. Those need no search.
        leaves = (job.parents >= 0) & ~job.irregular
        leaves[job.parents[job.parents >= 0]] = False
        attached = np.flatnonzero(job.attached & ~leaves).tolist()
        # For each object: the last round that moves it (-1 for none), and the row whose motion it shares.
        known: dict[Object, tuple[int, int]] = {}
        opened: dict[Object, tuple[bool, list[Object]]] = {}
        stack = [objects[row] for row in attached]
        while stack:
            obj = stack[-1]
            if obj not in opened:
                opened[obj] = _needs(obj)
                stack += [other for other in opened[obj][1] if other not in opened]
                continue
            if stack.pop() in known:
                continue
            plain, needs = opened[obj]
            last, carrier = max((known.get(other, (-1, -1)) for other in needs), default=(-1, -1))
            carrier = carrier if plain else -1
            if (row := job.batch.row_of.get(obj)) is not None:
                rounds[row], carriers[row] = last + (carrier < 0), carrier
                last, carrier = rounds[row], row
            known[obj] = (last, carrier)
        rounds[leaves], carriers[leaves] = rounds[job.parents[leaves]], job.parents[leaves]
        return Schedule(rounds, carriers)


def _needs(obj: Object) -> tuple[bool, list[Object]]:
    """Whether the object hangs plainly from its parent, and the objects that it depends on."""
    parent = obj.parent
    needs = [parent] if parent else []
    if parent and not has_plain_parent(obj):
        return False, [*needs, *links.targets(obj), *links.targets(parent)]
    if (obj.constraints and links.constraints(obj)) or (obj.animation_data and links.drivers(obj)):
        return False, [*needs, *links.targets(obj)]
    return True, needs
