"""Where copies of a part go: into each hole, or onto each pin, that is like its own and is still free."""

import math
from collections.abc import Collection

import numpy as np
from bpy.types import Context, Object
from mathutils.bvhtree import BVHTree

from ...core import matrices, operations, tolerances
from ...core.errors import AnyAxisError
from ...core.mesh.sampling import TriangleSoup
from ...core.recognition import bores
from ...core.recognition.bores import Bore, End
from ...core.reference import Reference
from ...core.values import Matrices, Matrix4, Points, Vector3, check_points
from ..data import arrays, compat, evaluated
from ..picking.mesh_features import adjacency_of, recognizer_for
from .obstacles import Obstacles

_DEPTHS, _SAMPLES = (0.1, 0.5, 0.9), 6
_NEAR = 0.05
"""In radii."""


def vacancies(
    context: Context, parts: Collection[Object], host: Object, axis: Reference, radius: float
) -> tuple[Matrices, Points, int]:
    """The motion to each free place and its seat, and how many more are filled."""
    with arrays.shown_mesh(host.evaluated_get(compat.depsgraph())) as mesh:
        if mesh is None or not len(mesh.vertices):
            raise AnyAxisError(f'"{host.name}" shows no faces of its own. Click a hole or a pin of a mesh')
        points, adjacency = arrays.positions(mesh), adjacency_of(mesh, arrays.edges(mesh))[0]
    check_points(points, f'"{host.name}"')
    topology = recognizer_for(points, adjacency, arrays.to_array(host.matrix_world)).mesh
    own = np.concatenate([*evaluated.world_points(parts).values(), np.empty((0, 3))])
    own = own if len(own) else arrays.to_array([part.matrix_world.translation for part in parts])
    ends = bores.wall_ends(topology)
    first = bores.end_at(ends, axis, radius, _head(own, axis))
    if first is None:
        raise AnyAxisError(f'"{host.name}" has no hole or pin with a sharp, whole rim on this axis. Click one')
    found = bores.like_bores(ends, first, topology.points.mean(axis=0))
    noun = "hole" if first.is_hole else "pin"
    if not found:
        raise AnyAxisError(f'"{host.name}" has no other {noun} like this one')
    motions = np.array([_motion(first, bore.end) for bore in found])
    seats, reach = np.array([bore.end.seat for bore in found]), np.linalg.norm(own - first.seat, axis=1).max()
    others = _Others(context, host, seats, reach + max(bore.depth for bore in found) + 2 * first.radius)
    samples = own[evaluated.scattered(len(own), _SAMPLES)]
    is_free = np.array(
        [not others.fill(bore, matrices.mapped(motion, samples)) for bore, motion in zip(found, motions)]
    )
    if not is_free.any():
        raise AnyAxisError(f'Every other {noun} like this one on "{host.name}" is filled already')
    return motions[is_free], seats[is_free], int((~is_free).sum())


def _head(points: Points, axis: Reference) -> Vector3:
    """The middle of where a part is widest."""
    widths = np.linalg.norm(matrices.cross(points - axis.origin, axis.direction), axis=1)
    return points[widths >= 0.9 * widths.max()].mean(axis=0)


def _motion(start: End, goal: End) -> Matrix4:
    """Seat onto seat, by the least turn."""
    across, cosine = matrices.cross(start.direction, goal.direction), start.direction @ goal.direction
    sine = math.hypot(*across)
    if sine < 10 * tolerances.EVALUATED:
        across, sine = Reference.of(start.seat, start.direction).frame[:3, 0], 0.0
    turn = operations.rotation(start.seat, across, math.atan2(sine, cosine))
    return (operations.translation(goal.seat - start.seat) @ turn).matrix


class _Others:
    """What is visible within reach of some places, other than the host."""

    def __init__(self, context: Context, host: Object, places: Points, reach: float) -> None:
        obstacles, self._origin = Obstacles(context), places[0]
        sizes = np.linalg.norm(obstacles.axes, axis=(1, 2))
        is_near = np.zeros(len(sizes), bool)
        for place in places:
            is_near |= np.linalg.norm(obstacles.centers - place, axis=1) < sizes + reach
        is_near[obstacles.rows_of([host])] = False
        soup = TriangleSoup.joined(obstacles.soups(np.flatnonzero(is_near)))
        self._tree = BVHTree.FromPolygons((soup.points - self._origin).tolist(), soup.triangles.tolist())

    def _is_hit(self, start: Vector3, direction: Vector3, length: float) -> bool:
        return self._tree.ray_cast((start - self._origin).tolist(), direction.tolist(), length)[0] is not None

    def fill(self, bore: Bore, copy: Points) -> bool:
        """Whether something is in a hole or round a pin; or is already where some points of the `copy` would be."""
        end = bore.end
        near, sides = _NEAR * end.radius, Reference.of(end.center, end.direction).frame[:3, :2].T
        if all(self._tree.find_nearest((point - self._origin).tolist(), near)[0] is not None for point in copy):
            return True
        if end.is_hole and self._is_hit(end.seat + near * end.direction, -end.direction, bore.depth * _DEPTHS[1]):
            return True
        own_depth = (end.center - copy.mean(axis=0)) @ end.direction
        depths = np.multiply(_DEPTHS, bore.depth) if end.is_hole else [own_depth]
        reach = end.radius + near * (1 if end.is_hole else 5)
        return any(
            all(self._is_hit(end.center - depth * end.direction, side, reach) for side in (*sides, *-sides))
            for depth in depths
        )
