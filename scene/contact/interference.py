"""Which of the objects that are shown run into each other: now, on other frames, or at poses that are only tried."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import bpy
import numpy as np
from bpy.types import Context, Object

from ...core import matrices, tolerances
from ...core.errors import AnyAxisError
from ...core.mesh.box_tree import BoxTree
from ...core.mesh.sampling import TriangleSoup
from ...core.values import Array, Indices, Matrices, Matrix4, Vector3, check_points
from ..data import arrays, units
from ..data.progress import Progress
from .bodies import Body, Shape
from .obstacles import Obstacles
from .penetration import TOUCHING, Overlap, overlap


@dataclass(frozen=True, eq=False)
class Interference:
    """Two objects that run into each other."""

    first: Object
    second: Object
    point: Vector3
    """Where it is deepest, in the world."""
    depth: float


class Surroundings:
    """All that is shown, as bodies. Each mesh is read when something first comes near it, and only once."""

    def __init__(self, context: Context, earlier: "Surroundings | None" = None) -> None:
        """What was worked out for an `earlier` frame is used again, where it still holds."""
        self._obstacles = Obstacles(context, whole_edits=True)
        self._meter = 1 / units.meters(context.scene)
        self._boxes = self._obstacles.boxes(np.eye(3))
        self._bodies: dict[int, Body | None] = {}
        self._shapes: dict[object, tuple[Shape, Vector3]] = {}
        self._overlaps: dict[object, Overlap | None] = {}
        self._earlier_shapes = earlier._shapes if earlier else {}
        self._earlier_overlaps = earlier._overlaps if earlier else {}
        self._contents: dict[TriangleSoup, int] = {}

    def bodies(self, objects: Collection[Object]) -> list[Body]:
        """What these objects show: one body for each mesh or instance that has faces."""
        return [body for body in map(self._body, self._obstacles.rows_of(objects).tolist()) if body]

    def overlaps(
        self, bodies: list[Body], motions: Matrices, ignoring: Collection[Object] = ()
    ) -> list[dict[Object, Overlap]]:
        """For each of some rigid motions (n, 4, 4): the objects that the bodies would run into there."""
        found: list[dict[Object, Overlap]] = [{} for _ in motions]
        moved = [body.moved(motion) for motion in motions for body in bodies]
        if not moved:
            return found
        asked, rows = self._tree.overlapping(np.array([body.box for body in moved]))
        for at, row, owner in zip(asked.tolist(), rows.tolist(), self._obstacles.owners(rows)):
            if owner not in ignoring and (other := self._body(row)) and (met := self._overlap(moved[at], other)):
                known = found[at // len(bodies)]
                known[owner] = max(known.get(owner, met), met, key=lambda each: each.depth)
        return found

    def interferences(self, objects: Collection[Object], progress: Progress | None = None) -> list[Interference]:
        """The pairs among these objects, deepest first."""
        pairs = self._near(self._obstacles.rows_of(objects))
        owners = [self._obstacles.owners(rows) for rows in pairs]
        found: dict[frozenset[Object], Interference] = {}
        listed = list(zip(*pairs.tolist(), *owners))
        for row, other_row, first, second in progress.each(listed) if progress else listed:
            if first == second or not (body := self._body(row)) or not (other := self._body(other_row)):
                continue
            met, key = self._overlap(body, other), frozenset((first, second))
            if met and (key not in found or met.depth > found[key].depth):
                by_name = sorted(key, key=lambda obj: obj.name)
                found[key] = Interference(by_name[0], by_name[1], met.point, met.depth)
        return sorted(found.values(), key=lambda each: -each.depth)

    @cached_property
    def _tree(self) -> BoxTree:
        return BoxTree(self._boxes, np.ones(3))

    def _near(self, rows: Indices) -> Indices:
        """The pairs (2, n) of these rows whose boxes meet."""
        if not len(rows):
            return np.empty((2, 0), int)
        pairs = rows[np.array(BoxTree(self._boxes[rows], np.ones(3)).overlapping(self._boxes[rows]))]
        return pairs[:, pairs[0] < pairs[1]]

    def _body(self, row: int) -> Body | None:
        if row not in self._bodies:
            rows = np.array([row])
            ((soup, world),) = self._obstacles.meshes(rows)
            self._bodies[row] = None
            if len(soup.triangles):
                for points in (soup.points, world[:3].T):
                    check_points(points, f'"{self._obstacles.owners(rows)[0].name}"')
                self._bodies[row] = self._placed(soup, world)
        return self._bodies[row]

    def _placed(self, soup: TriangleSoup, world: Matrix4) -> Body | None:
        """The matrix is split into a stretch, which goes into the shape, and a pose. Like meshes share one shape."""
        turn, stretch = np.linalg.qr(world[:3, :3])
        signs = np.where(np.diag(stretch) < 0, -1, 1)
        turn, stretch = turn * signs, stretch * signs[:, None]
        if not (scale := np.abs(stretch).max()):
            return None
        if soup not in self._contents:
            self._contents[soup] = hash((soup.points.tobytes(), soup.triangles.tobytes()))
        key = self._contents[soup], f"{scale:.5e}", _rounded(stretch / scale)
        if key not in self._shapes:
            self._shapes[key] = self._earlier_shapes.get(key) or self._centered(soup.compact(), stretch)
        shape, center = self._shapes[key]
        reach = np.abs(world[:3, 3]).max() + np.abs(center).max() + shape.size / 2
        return Body(shape, matrices.affine(turn, world[:3, 3] + turn @ center), tolerances.STORED * float(reach))

    def _centered(self, soup: TriangleSoup, stretch: Array) -> tuple[Shape, Vector3]:
        points = soup.points @ stretch.T
        center = (points.min(axis=0) + points.max(axis=0)) / 2
        return Shape(TriangleSoup(points - center, soup.triangles), self._meter), center

    def _overlap(self, first: Body, second: Body) -> Overlap | None:
        """Two shapes that stand to each other as before overlap as before."""
        relative = first.inverse @ second.pose
        smaller = min(first.shape.size, second.shape.size) + tolerances.TINY
        key = first.shape, second.shape, _rounded(relative[:3, :3]), _rounded(relative[:3, 3] / smaller)
        if key in self._earlier_overlaps:
            self._overlaps[key] = self._earlier_overlaps[key]
        elif key not in self._overlaps:
            self._overlaps[key] = overlap(replace(first, pose=np.eye(4)), replace(second, pose=relative))
        found = self._overlaps[key]
        return found and Overlap(matrices.mapped(first.pose, found.point), found.depth)


def _rounded(ratios: Array) -> tuple[float, ...]:
    """As a key, far finer than what counts as touching."""
    return tuple(np.round(ratios.ravel() / (TOUCHING / 10)).tolist())


def interferences(objects: Iterable[Object]) -> list[Interference]:
    """The pairs of these objects that run into each other as they are shown now, deepest first."""
    listed = list(objects) if isinstance(objects, Iterable) else [None]
    if not all(isinstance(obj, Object) for obj in listed):
        raise AnyAxisError(f"Expected a list of objects, got {objects!r:.60}")
    arrays.update()
    return Surroundings(bpy.context).interferences(set(listed))
