"""Where copies of a part go: into each hole of its size, or onto each such pin, where a copy fits as the part does.

A copy fits if it bears on the host as the part does, and runs no deeper into anything than the part does.
"""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from bpy.types import Context, Object
from mathutils import Vector

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.matrices import cross, dot
from ...core.mesh.box_tree import BoxTree
from ...core.mesh.sampling import Samples, TriangleSoup
from ...core.primitives.flats import across
from ...core.recognition import bores
from ...core.recognition.bores import Bore, Bores
from ...core.recognition.thresholds import THRESHOLDS
from ...core.reference import Reference
from ...core.values import Matrices, Matrix4, Points, Vector3, check_points
from ..data import arrays, compat, evaluated
from ..data.progress import Progress
from ..picking.mesh_features import adjacency_of, recognizer_for
from .bodies import Body
from .interference import Surroundings
from .penetration import overlap
from .seats import Seat, Side

_SAMPLES = 2000
_WRAPS = math.radians(190)
"""A wall that goes further round is a hole or a pin. One that does not may be a rounded corner."""
_LONGEST_BREAK = 4.0
"""In radii. A hole goes on across a shorter break, such as the slot for a nut."""
_AS_GOOD = 0.08
"""Two sides whose mismatches differ by less fit equally well."""
_DEEPER = 1.1
"""A copy may be pressed in this many times as deep as the part is. Facets make the two differ a little."""


class _Verdict(Enum):
    FITS = auto()
    FILLED = auto()
    UNFIT = auto()


@dataclass(frozen=True, eq=False)
class Vacancies:
    motions: Matrices
    """That of each copy."""
    seats: Points
    """The mouth of each copy's hole."""
    filled: int
    """How many more have something in them already."""
    unfit: int
    """How many more there are where a copy would not fit."""
    pressed: dict[str, float]
    """How deep the part itself is in other objects, by their names. Its copies then may be too."""


@dataclass(frozen=True, eq=False)
class OwnHole:
    """Some parts, and the hole or the pin of a host at which they sit."""

    parts: Collection[Object]
    host: Object
    bore: Bore
    walls: Bores
    samples: Samples
    around: Surroundings


def own_hole(context: Context, parts: Collection[Object], host: Object, axis: Reference, radius: float) -> OwnHole:
    """The one on an axis; an error if the parts are not there. `radius` is that of what was picked, or 0."""
    around, walls = Surroundings(context), _walls(host)
    if not around.bodies([host]):
        raise AnyAxisError(f'"{host.name}" is hidden, or only cuts other objects. Show it')
    samples = _samples(parts, around.bodies(parts))
    return OwnHole(parts, host, _own_bore(walls, axis, radius, samples.points, host), walls, samples, around)


def vacancies(hole: OwnHole) -> Vacancies:
    """The places for copies on the same host."""
    own, host = hole.bore, hole.host
    noun = "hole" if own.is_hole else "pin"
    least_span = min(_WRAPS, 0.95 * own.span)
    rows = [
        [bore for bore in bores.joined(row) if bore.span >= least_span]
        for row in bores.by_axis([own, *hole.walls.like(own)])
    ]
    fitting = _Fitting(hole, rows[0])
    with Progress() as progress:
        tried = [each for row in progress.each(rows) for each in fitting.along(row, is_own=row is rows[0])]
    if not tried:
        raise AnyAxisError(f'"{host.name}" has no other {noun} like this one')
    counts = Counter(verdict for verdict, _ in tried)
    fitted = [place for verdict, place in tried if verdict is _Verdict.FITS and place]
    places = [fitted[row] for row in _apart(fitting.bodies, [place.motion for place in fitted])]
    filled = counts[_Verdict.FILLED]
    unfit = len(tried) - len(places) - filled
    if not places and not unfit:
        raise AnyAxisError(f'Every other {noun} like this one on "{host.name}" is filled already')
    if not places:
        raise AnyAxisError(
            f'A copy would not fit any free {noun} of this size on "{host.name}": it would run into something, or have '
            "nothing to rest on. Mate a copy to one, to see why"
        )
    motions = np.array([place.motion for place in places])
    seats = np.array([place.side.end(is_near=True) for place in places])
    return Vacancies(motions, seats, filled, unfit, {obj.name: met.depth for obj, met in fitting.pressed.items()})


def _walls(host: Object) -> Bores:
    with arrays.shown_mesh(host.evaluated_get(compat.depsgraph())) as mesh:
        if mesh is None or not len(mesh.polygons):
            raise AnyAxisError(f'"{host.name}" shows no faces of its own. Click a hole or a pin of a mesh')
        points, adjacency = arrays.positions(mesh), adjacency_of(mesh, arrays.edges(mesh))[0]
    check_points(points, f'"{host.name}"')
    return Bores(recognizer_for(points, adjacency, arrays.to_array(host.matrix_world)))


def _samples(parts: Collection[Object], bodies: list[Body]) -> Samples:
    """Points on the parts' faces, with outward normals. Of parts without faces, their points or their origins."""
    soups = []
    for body in bodies:
        solid, triangles = body.shape.solid, body.shape.triangles
        is_outward = dot(solid.windings, solid.normals)[:, None] > 0
        soups.append(TriangleSoup(solid.points, np.where(is_outward, triangles, triangles[:, ::-1])).placed(body.pose))
    if soups:
        return TriangleSoup.joined(soups).sampled(_SAMPLES)
    points = np.concatenate([*evaluated.world_points(parts).values(), np.empty((0, 3))])
    points = points if len(points) else arrays.to_array([part.matrix_world.translation for part in parts])
    points = points[evaluated.scattered(len(points), _SAMPLES)]
    return Samples(points, np.zeros_like(points))


def _own_bore(walls: Bores, axis: Reference, radius: float, points: Points, host: Object) -> Bore:
    """The narrowest wall on the axis that was picked or that the part reaches into, and else the nearest one.

    So it does not matter whether the hole was picked, or its counterbore, or its chamfer.
    """
    found = walls.about(axis.origin, axis.direction)
    if not found:
        raise AnyAxisError(f'"{host.name}" has no round hole or pin on this axis. Click the one that the part sits in')
    picked = [bore for bore in found if bore.has_radius(radius)]
    found = [bore for bore in found if not picked or bore.is_hole == picked[0].is_hole]
    sideways = (points - found[0].origin) @ across(found[0].direction).T
    off_axis = max(sideways.min(axis=0).max(), -sideways.max(axis=0).min())
    length = np.ptp(points @ found[0].direction)
    found = [bore for bore in found if bore.distance_to(points) < max(length, _LONGEST_BREAK * bore.radius)]
    if not found or off_axis > found[0].radius / 2:
        raise AnyAxisError(
            f'The selection is not at the picked hole or pin of "{host.name}". Click the one that it sits in'
        )
    reached = [bore for bore in found if bore in picked or _reaches(points, bore)]
    if reached:
        chosen = min(reached, key=lambda bore: (not bore.is_hole, bore.radius))
    else:
        chosen = min(found, key=lambda bore: bore.distance_to(points))
    pieces = bores.joined([bore for bore in found if bore.is_hole == chosen.is_hole and bore.has_radius(chosen.radius)])
    return min(pieces, key=lambda bore: bore.distance_to(points))


def _reaches(points: Points, bore: Bore) -> bool:
    return bore.distance_to(points) < -THRESHOLDS.like_axis * bore.radius


def _aside(bore: Bore, point: Vector3) -> float:
    return float(np.linalg.norm(cross(point - bore.origin, bore.direction)))


@dataclass(frozen=True, eq=False)
class _Place:
    side: Side
    motion: Matrix4


class _Fitting:
    """Tries copies of the part, one axis at a time."""

    def __init__(self, hole: OwnHole, own_row: list[Bore]) -> None:
        """`own_row` is all like bores on the part's own axis."""
        self._around, self._host = hole.around, hole.host
        self._solid = hole.around.bodies([hole.host])[0]
        self._seat = Seat(self._solid, own_row, hole.samples)
        self.bodies = hole.around.bodies(hole.parts)
        heights = hole.samples.points @ hole.bore.direction
        self._tips = hole.samples.points[[heights.argmin(), heights.argmax()]]
        (self.pressed,) = hole.around.overlaps(self.bodies, np.eye(4)[None], ignoring=set(hole.parts))
        self._deepest = {True: 0.0, False: 0.0}
        """How deep the part is in fasteners on its axis, such as a nut on its bolt; and in its other neighbors."""
        for obj, met in self.pressed.items():
            if obj != hole.host:
                is_fastener = self._is_fastener(obj, hole.bore)
                self._deepest[is_fastener] = max(self._deepest[is_fastener], met.depth)

    def along(self, row: list[Bore], *, is_own: bool) -> Iterator[tuple[_Verdict, _Place | None]]:
        """One verdict for each hole on an axis. All that one copy passes through is one hole."""
        holes = self._holes(row)
        if is_own:
            holes = self._left(holes, _Place(self._seat.side, np.eye(4)))
        places = self._ranked([bore for hole in holes for bore in hole], row)
        for place in places:
            if any(place.side.bore in hole for hole in holes):
                verdict, place = self._tried(place)
                if verdict is not _Verdict.UNFIT:
                    holes = self._left(holes, place)
                    yield verdict, place
        for _ in holes:
            yield _Verdict.UNFIT, None

    def _holes(self, row: list[Bore]) -> list[list[Bore]]:
        """The stretches on an axis, grouped where only a short, open break parts them."""
        holes = [row[:1]] if row else []
        for last, bore in itertools.pairwise(row):
            start, end = last.ends.mean(axis=0), bore.ends.mean(axis=0)
            is_open = self._solid.run(Vector(start.tolist()), Vector((end - start).tolist()).normalized()) > math.dist(
                start, end
            )
            if is_open and last.distance_to(bore.ends) < _LONGEST_BREAK * bore.radius:
                holes[-1].append(bore)
            else:
                holes.append([bore])
        return holes

    def _left(self, holes: list[list[Bore]], place: _Place) -> list[list[Bore]]:
        """The holes that a copy at a place leaves free."""
        tips = matrices.mapped(place.motion, self._tips)
        return [hole for hole in holes if not any(bore is place.side.bore or _reaches(tips, bore) for bore in hole)]

    def _ranked(self, free: list[Bore], row: list[Bore]) -> list[_Place]:
        """Each side at which a copy would bear, the one that is most like the part's first.

        Of sides that fit equally well, one that lies outside comes before one between the cheeks of a fork. Then comes
        the one that faces as the part's does, in the world or else toward the middle of the host.
        """
        sides = (Side(bore, sign * bore.direction) for bore in free for sign in (1, -1))
        places = [_Place(side, motion) for side in sides if (motion := self._seat.motion_to(side)) is not None]
        if len(places) < 2:
            return places
        mismatches = {place: self._seat.mismatch(place.motion) for place in places}
        good_enough, own = min(mismatches.values()) + _AS_GOOD, self._seat.side

        def faces_out(side: Side) -> bool:
            return bool((side.end(is_near=True) - self._solid.pose[:3, 3]) @ side.outward > 0)

        def unlikeness(place: _Place) -> tuple[float, bool, bool, float, bool]:
            side = place.side
            is_between = any(
                (bore.origin - side.bore.origin) @ side.outward > 0 for bore in row if bore is not side.bore
            )
            return (
                max(mismatches[place], good_enough),
                not self._seat.ends_alike(side),
                is_between,
                round(float(-side.outward @ own.outward), 1),
                faces_out(side) != faces_out(own),
            )

        return sorted(places, key=unlikeness)

    def _tried(self, place: _Place) -> tuple[_Verdict, _Place]:
        blockers = self._blockers(place)
        if self._host in blockers and (twisted := self._seat.twisted(place.motion)) is not None:
            place = _Place(place.side, twisted)
            blockers = self._blockers(place)
        if any(self._is_fastener(obj, place.side.bore) for obj in blockers if obj != self._host):
            return _Verdict.FILLED, place
        return _Verdict.UNFIT if blockers else _Verdict.FITS, place

    def _blockers(self, place: _Place) -> list[Object]:
        """What a copy would run into more deeply than the part does."""
        (found,) = self._around.overlaps(self.bodies, place.motion[None])
        return [obj for obj, met in found.items() if met.depth > _DEEPER * self._allowed(obj, place.side.bore)]

    def _allowed(self, obj: Object, bore: Bore) -> float:
        if obj == self._host:
            return self.pressed[obj].depth if obj in self.pressed else 0.0
        return self._deepest[self._is_fastener(obj, bore)]

    def _is_fastener(self, obj: Object, bore: Bore) -> bool:
        """Whether an object is centered on the axis of a bore, as a bolt, a nut or an earlier copy is."""
        return any(_aside(bore, body.pose[:3, 3]) < bore.radius for body in self._around.bodies([obj]))


def _apart(bodies: list[Body], motions: list[Matrix4]) -> list[int]:
    """The rows of those copies that run into no earlier one that is kept."""
    moved = [body.moved(motion) for motion in motions for body in bodies]
    is_kept = np.ones(len(motions), bool)
    if moved:
        boxes = np.array([body.box for body in moved])
        later, earlier = BoxTree(boxes, np.ones(3)).overlapping(boxes)
        for first, second in sorted(zip(earlier.tolist(), later.tolist())):
            one, other = first // len(bodies), second // len(bodies)
            if one < other and is_kept[one] and is_kept[other] and overlap(moved[first], moved[second]):
                is_kept[other] = False
    return np.flatnonzero(is_kept).tolist()
