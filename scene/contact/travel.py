"""How far some parts can slide or turn before they meet anything visible."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.mesh.box_tree import BoxTree
from ...core.mesh.sampling import TriangleSoup
from ...core.mesh.solids import Solid
from ...core.placement.contact import FLOOR, Contact, Sweep
from ...core.reference import Reference
from ...core.values import Indices, Vector3, check_points
from ..data import units
from ..data.hierarchy import Hierarchy
from ..data.progress import Progress
from ..data.selection import edited_objects, selected_objects
from ..data.soups import edited_soups
from .obstacles import Obstacles

_FIRST_ROWS = 8
_FAR_SHARE = 1 / 8
"""Of the rounding of a large obstacle's far corners, this much shows where a small part lies on it."""
_PASSES = 20
_LEAST_DESCENT = 0.01
_RESTING = 0.25
"""A part that falls less than this share of how far it is under the floor has its ground down there."""
_LIFTS = np.array([0, 0.01, 0.04, 0.15, 0.3, 0.55])
"""What is tried to free a part, as shares of its height."""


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
    neighbors: tuple[Object, ...] = ()
    """The objects that it meets, or starts inside of."""
    is_sunk: bool = False
    """Whether it starts inside something, or is stopped at once by what it fits tightly."""
    blocked_by: str = ""
    """What kept it from backing away as far as the gap, in words."""


class Mover:
    """Objects that move as one, or in Edit Mode the selected faces; and all else, which is in the way."""

    def __init__(self, context: Context, objects: Collection[Object], obstacles: Obstacles | None = None) -> None:
        self.objects, self._obstacles = objects, obstacles or Obstacles(context)
        self._own = self._obstacles.rows_of(objects)
        self._meter = 1 / units.meters(context.scene)
        self.candidates: Indices | None = None
        """The rows that may be in its way, if they are known beforehand."""
        edited = [edited_soups(obj)[0] for obj in edited_objects(context)] if context.mode == "EDIT_MESH" else []
        self.soup = TriangleSoup.joined([*edited, *self._obstacles.soups(self._own)])
        check_points(self.soup.points, "The selection")
        self._body = Solid(self.soup.compact()) if len(self.soup.triangles) else None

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
        self._obstacles.shift(self._own, matrices.affine(offset=offset))
        self._body.points = self._body.points + offset

    def stop(self, axis: Reference, *, turns: bool, floor: bool = False, progress: Progress | None = None) -> Stop:
        """The first contact along the axis's direction, or counterclockwise about it."""
        obstacles, sweep = self._obstacles, Sweep(self._body, axis, turns=turns, meter=self._meter)
        rows = np.arange(len(obstacles.centers)) if self.candidates is None else self.candidates
        rows = np.setdiff1d(rows, self._own, assume_unique=True)
        times = sweep.earliest(obstacles.centers[rows], obstacles.axes[rows])
        order = np.argsort(times, kind="stable")[: np.count_nonzero(times < np.inf)]
        rows, times = rows[order], times[order]
        near = rows[times == 0]
        sweep.allow_for(
            _FAR_SHARE * (np.abs(obstacles.centers[near]) + np.abs(obstacles.axes[near]).sum(axis=2)).max(initial=0)
        )
        found = sweep.on_floor() if floor else Contact()
        done, count = 0, max(_FIRST_ROWS, len(near))
        while len(left := rows[done : np.searchsorted(times, found.value, side="right")]):
            if progress:
                progress.tell(done / (done + len(left)))
            obstacles.owners(left[: 64 * count])  # Asking costs a pass over all instances.
            found = found.or_sooner(self._contact(sweep, left[:count], found.value))
            done += count
            count *= 4
        inside = tuple(dict.fromkeys(self._name(row) for row in sorted(found.inside)))
        neighbors = tuple(obstacles.owners(np.array(sorted({found.owner, *found.inside} - {FLOOR}), int)))
        is_sunk = bool(inside) or (found.is_tight and not found.value)
        return Stop(found.value, found.point, self._name(found.owner), inside, neighbors, is_sunk)

    def slide(self, axis: Reference, *, gap: float, floor: bool, progress: Progress | None = None) -> Stop:
        """How far it slides to be `gap` short of its first contact. That may be backward, as far as there is room.

        On its way down to the floor, a part that has sunk is first lifted out.
        """
        stop = self.stop(axis, turns=False, floor=floor, progress=progress)
        if floor and stop.is_sunk and axis.direction[2] < -_LEAST_DESCENT and not self._has_ground(stop):
            stop = self._lifted(axis)
        value = stop.value - gap
        risen = min(stop.value, 0)
        if value < risen:
            behind = self._stop_from(risen * axis.direction, axis.flipped(), floor=floor)
            if risen - behind.value > value:
                return replace(stop, value=risen - behind.value, blocked_by=behind.name)
        return replace(stop, value=float(value))

    def _has_ground(self, stop: Stop) -> bool:
        """Whether it is under the floor only because its ground is: a valley, or a plane that it all but rests on."""
        heights = self._body.points[:, 2]
        is_caught = stop.inside == (self._name(FLOOR),) and stop.value < np.inf
        return is_caught and bool(heights.max() < 0 or stop.value < -_RESTING * heights.min())

    def _lifted(self, axis: Reference) -> Stop:
        """It falls from above the floor; and from the least height that frees it, if it is less than half sunk."""
        out_of_floor = max(float(self._body.points[:, 2].min() / axis.direction[2]), 0)
        lifts = out_of_floor + np.ptp(self._body.points @ axis.direction) * _LIFTS
        stops = []
        for lift in lifts.tolist():
            stop = self._stop_from(-lift * axis.direction, axis, floor=True)
            stops.append(replace(stop, value=stop.value - lift))
            if not stop.is_sunk:
                return stops[-1]
        return stops[0]

    def _stop_from(self, offset: Vector3, axis: Reference, *, floor: bool) -> Stop:
        self.slid(offset)
        found = self.stop(axis, turns=False, floor=floor)
        self.slid(-offset)
        return found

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
    obstacles, axis = Obstacles(context), Reference.of((0, 0, 0), direction)
    part_of = Hierarchy().handed_down({part: part for part in parts})
    families: dict[Object, list[Object]] = {part: [] for part in parts}
    for obj, part in part_of.items():
        families[part].append(obj)
    movers = {part: Mover(context, families[part], obstacles) for part in progress.each(parts)}
    order = sorted(
        (part for part in parts if movers[part].has_faces),
        key=lambda part: -(movers[part].soup.points @ axis.direction).max(),
    )
    if not order:
        movers[parts[0]].with_faces()
    _find_candidates([movers[part] for part in order], obstacles, axis)

    gone, found = dict.fromkeys(parts, 0.0), dict.fromkeys(parts, Stop(np.inf))
    pending = order
    for _ in range(_PASSES):
        met: dict[Object, list[tuple[Object, float]]] = {}
        for part in progress.each(pending):
            stop = movers[part].slide(axis, gap=gap, floor=floor)
            if stop.value < np.inf:
                movers[part].slid(axis.direction * stop.value)
                gone[part] += stop.value
                found[part] = replace(stop, value=gone[part])
            elif not gone[part]:
                found[part] = stop
            met[part] = [(part_of[obj], gone[part_of[obj]]) for obj in stop.neighbors if obj in part_of]
        if not (pending := _unsettled(met, gone, order)):
            break
    return found


def _find_candidates(movers: list[Mover], obstacles: Obstacles, axis: Reference) -> None:
    """Tell each what is in line with it. That stays the same, however far any of them slides."""
    frame = axis.frame[:3, :3]
    shadows = obstacles.boxes(frame) * (1, 1, 0, 1, 1, 0)
    across = [mover.soup.points @ frame * (1, 1, 0) for mover in movers]
    own = np.array([(*points.min(axis=0), *points.max(axis=0)) for points in across])
    asked, rows = BoxTree(shadows, np.ones(3)).overlapping(own)
    for mover, found in zip(movers, np.split(rows, np.searchsorted(asked, np.arange(1, len(movers))))):
        mover.candidates = found


def _unsettled(
    met: dict[Object, list[tuple[Object, float]]], gone: dict[Object, float], order: list[Object]
) -> list[Object]:
    """The parts that met one which has moved since, and all that met those."""
    found = {part for part, others in met.items() if any(gone[other] != then for other, then in others)}
    while more := {part for part, others in met.items() if any(other in found for other, _ in others)} - found:
        found |= more
    return [part for part in order if part in found]
