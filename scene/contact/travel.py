"""How far some parts can slide or turn before they meet anything visible."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.mesh.sampling import TriangleSoup
from ...core.mesh.solids import Solid
from ...core.placement.contact import FLOOR, Contact, Sweep
from ...core.reference import Reference
from ...core.values import Indices, Vector3, check_points
from ..data.hierarchy import Hierarchy
from ..data.progress import Progress
from ..data.selection import edited_objects, selected_objects
from ..data.soups import edited_soups
from .obstacles import Obstacles

_FIRST_ROWS = 8
_FAR_SHARE = 1 / 8
"""Of the rounding of a large obstacle's far corners, this much shows where a small part lies on it."""
_PASSES = 20


@dataclass(frozen=True, eq=False)
class Stop:
    """Where a way ends."""

    value: float
    """A length, or radians; infinite if nothing is in the way."""
    point: Vector3 | None = None
    name: str = ""
    """What is met, in words."""
    inside: tuple[str, ...] = ()
    """What the part starts inside of, in words."""
    owner: Object | None = None


class Mover:
    """Objects that move as one, or in Edit Mode the selected faces; and all else, which is in the way."""

    def __init__(self, context: Context, objects: Collection[Object], obstacles: Obstacles | None = None) -> None:
        self.objects, self._obstacles = objects, obstacles or Obstacles(context)
        self._own = self._obstacles.rows_of(objects)
        edited = [edited_soups(obj)[0] for obj in edited_objects(context)] if context.mode == "EDIT_MESH" else []
        self.soup = TriangleSoup.joined([*edited, *self._obstacles.soups(self._own)])
        self._body = Solid(self.soup.compact()) if len(self.soup.triangles) else None
        check_points(self.soup.points, "The selection")

    @staticmethod
    def of_selection(context: Context, pinned: Object | None = None) -> "Mover":
        """The selection with its children."""
        if context.mode not in ("OBJECT", "EDIT_MESH"):
            raise AnyAxisError("Contact works in Object Mode, and in a mesh's Edit Mode")
        chosen = [obj for obj in selected_objects(context) if obj != pinned] if context.mode == "OBJECT" else []
        return Mover(context, Hierarchy().with_descendants(chosen)).with_faces()

    @property
    def has_faces(self) -> bool:
        return self._body is not None

    def with_faces(self) -> "Mover":
        if not self.has_faces:
            raise AnyAxisError("The selection shows no faces, so it cannot meet anything. Select a part that has some")
        return self

    def slid(self, offset: Vector3) -> None:
        """Take it as if it had moved."""
        self._obstacles.shift(self.objects, matrices.affine(offset=offset))
        self._body.points = self._body.points + offset

    def stop(self, axis: Reference, *, turns: bool, floor: bool = False, progress: Progress | None = None) -> Stop:
        """The first contact along the axis's direction, or counterclockwise about it."""
        obstacles, sweep = self._obstacles, Sweep(self._body, axis, turns=turns)
        times = sweep.earliest(obstacles.centers, obstacles.axes)
        times[self._own] = np.inf
        rows = np.flatnonzero(times < np.inf)
        rows = rows[np.argsort(times[rows], kind="stable")]
        near = rows[times[rows] == 0]
        sweep.allow_for(
            _FAR_SHARE * (np.abs(obstacles.centers[near]) + np.abs(obstacles.axes[near]).sum(axis=2)).max(initial=0)
        )
        found, count = sweep.on_floor() if floor else Contact(), max(_FIRST_ROWS, len(near))
        while len(rows := rows[times[rows] <= found.value]):
            if progress:
                progress.tell(count / (count + len(rows)))
            obstacles.owners(rows[: 64 * count])  # Asking costs a pass over all instances.
            found = found.or_sooner(self._contact(sweep, rows[:count], found.value))
            rows, count = rows[count:], 4 * count
        inside = dict.fromkeys(self._name(row) for row in sorted(found.inside))
        owner = None if found.owner == FLOOR else obstacles.owners(np.array([found.owner]))[0]
        return Stop(found.value, found.point, self._name(found.owner), tuple(inside), owner)

    def _contact(self, sweep: Sweep, rows: Indices, limit: float) -> Contact:
        rows = np.sort(rows)
        soups = self._obstacles.soups(rows)
        owners = np.repeat(rows, [len(each.triangles) for each in soups])
        return (
            sweep.first_contact(TriangleSoup.joined(soups), owners, limit + sweep.noise) if len(owners) else Contact()
        )

    def _name(self, row: int) -> str:
        return "the floor" if row == FLOOR else f'"{self._obstacles.owners(np.array([row]))[0].name}"'


def each_by_itself(
    context: Context, parts: list[Object], direction: Vector3, *, gap: float, floor: bool, progress: Progress
) -> dict[Object, Stop]:
    """How far each part slides with its children, the foremost first. One that rests on another follows that."""
    obstacles, hierarchy, axis = Obstacles(context), Hierarchy(), Reference.of((0, 0, 0), direction)
    movers = {part: Mover(context, hierarchy.with_descendants([part]), obstacles) for part in progress.each(parts)}
    pending = sorted(
        (part for part in parts if movers[part].has_faces),
        key=lambda part: -(movers[part].soup.points @ axis.direction).max(),
    )
    if not pending:
        movers[parts[0]].with_faces()
    part_of = {obj: part for part, mover in movers.items() for obj in mover.objects}
    gone, found = dict.fromkeys(parts, 0.0), dict.fromkeys(parts, Stop(np.inf))
    for _ in range(_PASSES):
        rests_on: dict[Object, tuple[Object, float]] = {}
        for part in progress.each(pending):
            stop = movers[part].stop(axis, turns=False, floor=floor)
            step = max(stop.value - gap, 0) if stop.value < np.inf else 0.0
            movers[part].slid(axis.direction * step)
            gone[part] += step
            if stop.value < np.inf or not gone[part]:
                found[part] = Stop(gone[part] if stop.value < np.inf else np.inf, stop.point, stop.name, stop.inside)
            if below := part_of.get(stop.owner):
                rests_on[part] = below, gone[below]
        if not (pending := _unsupported(rests_on, gone, pending)):
            break
    return found


def _unsupported(
    rests_on: dict[Object, tuple[Object, float]], gone: dict[Object, float], order: list[Object]
) -> list[Object]:
    """The parts whose support has gone on since they met it, and all that rests on those."""
    found = {part for part, (below, then) in rests_on.items() if gone[below] > then}
    while more := {part for part, (below, _) in rests_on.items() if below in found} - found:
        found |= more
    return [part for part in order if part in found]
