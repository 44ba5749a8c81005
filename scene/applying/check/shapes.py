"""Compare what Blender shows of objects before and after a change."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.values import Array, Indices, Matrix4, Points
from ...data import arrays, compat, evaluated, links

_SKEW_LINES = np.array([[0.8, 0.1, 0.3], [-0.2, 0.7, 0.4], [0.3, -0.5, 0.6], [0.5, 0.4, -0.45]])


@dataclass(frozen=True, eq=False)
class Shape:
    """An object's world matrix, and the world positions of its points."""

    world: Matrix4
    points: Points
    triangles: Indices | None
    """Only for what is cut by a Boolean, whose vertices rounding may change while the solid stays."""


def snapshot(objects: Collection[Object]) -> dict[Object, Shape]:
    """How the objects show now."""
    found = evaluated.world_points(objects) if objects else {}
    return {
        obj: Shape(arrays.to_array(obj.matrix_world), points, _triangles(obj, len(points)))
        for obj, points in found.items()
    }


def distance(before: Shape, after: Shape, motion: Matrix4, placement: Matrix4, *, as_solid: bool = False) -> float:
    """How far the points are from `motion` of the old ones; 0 if that is only rounding.

    `placement` is the world matrix that the object should have. How far it is from that is judged elsewhere.
    `as_solid` lets a Boolean gain or lose slivers, as it does by rounding where a cutter is flush with a face.
    """
    with np.errstate(all="ignore"):
        wanted = matrices.mapped(motion, before.points)
    if not len(wanted) or not len(after.points):
        return 0.0 if len(wanted) == len(after.points) else np.inf
    extent = np.abs(wanted - placement[:3, 3]).max()
    misplaced = np.abs(after.world - placement)[:3]
    turned = misplaced[:, :3].max() / max(np.abs(placement[:3, :3]).max(), tolerances.TINY)
    terms = max(np.abs(before.points).max() * np.abs(motion[:3, :3]).max(), np.abs(wanted).max())
    noise = (tolerances.EVALUATED + 3 * turned) * extent + misplaced[:, 3].max() + 2 * tolerances.STORED * terms
    found = _between(wanted, after.points, noise)
    if found > noise and as_solid and before.triangles is not None and after.triangles is not None:
        center = wanted.mean(axis=0)
        solids = ((wanted - center)[before.triangles], (after.points - center)[after.triangles])
        found = 0.0 if _is_same_solid(*solids, noise) else found
    return 0.0 if found <= noise else float(found)


def _between(wanted: Points, actual: Points, noise: float) -> float:
    if wanted.shape != actual.shape:
        return np.inf
    in_order = np.linalg.norm(wanted - actual, axis=1).max()
    # Modifiers may list the same points in another order: compare their shadows on four skew lines.
    if in_order > noise and np.abs(np.sort(_SKEW_LINES @ wanted.T) - np.sort(_SKEW_LINES @ actual.T)).max() <= noise:
        return 0.0
    return float(in_order)


def _triangles(obj: Object, count: int) -> Indices | None:
    cuts = any(modifier.type == "BOOLEAN" for modifier in obj.modifiers)
    if obj.type != "MESH" or not (
        cuts or any(node.bl_idname == "GeometryNodeMeshBoolean" for node in links.nodes(obj))
    ):
        return None
    with arrays.shown_mesh(obj.evaluated_get(compat.depsgraph())) as mesh:
        return arrays.triangles(mesh) if len(mesh.vertices) == count else None  # Else it has instances too.


def _is_same_solid(first: Array, second: Array, noise: float) -> bool:
    """Whether two surfaces (n, 3, 3) enclose the same volume with the same moments, but for a skin of `noise`."""
    area = np.linalg.norm(np.cross(first[:, 1] - first[:, 0], first[:, 2] - first[:, 0]), axis=1).sum() / 2
    size = np.abs(first).max(initial=tolerances.TINY)
    return bool(np.abs(_moments(first / size) - _moments(second / size)).max() * size**3 <= noise * area)


def _moments(corners: Array) -> Array:
    """The integrals of 1, p and p pᵀ over the tetrahedra between each triangle and the origin."""
    volumes, sums = matrices.determinant(corners) / 6, corners.sum(axis=1)
    squares = np.einsum("nki,nkj->nij", corners, corners) + sums[:, :, None] * sums[:, None]
    moments = np.concatenate([[volumes.sum()], volumes @ sums / 4, volumes @ squares.reshape(-1, 9) / 20])
    return moments * np.sign(moments[0])  # A mirror turns the triangles round.


@contextmanager
def revealed(objects: Collection[Object]) -> Iterator[None]:
    """Show in the viewport, for a while, the modifiers that only render."""
    with ExitStack() as restore:
        for obj in objects:
            for modifier in compat.modifiers(obj):
                if modifier.show_render:
                    _switch(modifier, "show_viewport", restore)
                    if obj.mode == "EDIT":
                        _switch(modifier, "show_in_editmode", restore)
                    if modifier.type == "SUBSURF" and modifier.render_levels:
                        _switch(modifier, "levels", restore)
        arrays.update()
        yield


def _switch(modifier: Any, name: str, restore: ExitStack) -> None:
    """Raise a flag from False to True, or a level from 0 to 1."""
    if not getattr(modifier, name):
        restore.callback(setattr, modifier, name, False)
        setattr(modifier, name, True)
