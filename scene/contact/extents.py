"""How far parts reach along a direction, as they are shown."""

from collections.abc import Collection, Iterator

import numpy as np
from bpy.types import Context, Mesh, Object

from ...core import matrices
from ...core.reference import Reference
from ...core.values import Array, Points, check_points
from ..data import arrays, compat, evaluated
from ..data.hierarchy import Hierarchy
from .obstacles import Obstacles, may_instance
from .visibility import Visibility


def extents(context: Context, parts: list[Object], axis: Reference) -> tuple[Array, Array]:
    """The lowest and highest of each part with its children, over the plane. What shows nothing is its origin."""
    obstacles, heights = Obstacles(context), dict[Object, list[Array]]()
    part_of = Hierarchy().handed_down({part: part for part in parts})
    rows = obstacles.rows_of(part_of)
    meshed = [(owner, soup.points) for owner, soup in zip(obstacles.owners(rows), obstacles.soups(rows))]
    for owner, points in (*meshed, *_unmeshed(part_of, obstacles.visibility)):
        if len(points):
            heights.setdefault(part_of[owner], []).append(points @ axis.direction)
    found = []
    for part in parts:
        own = np.concatenate(heights.get(part) or [arrays.to_array([part.matrix_world.translation]) @ axis.direction])
        check_points(own, f'"{part.name}"')
        found.append((own.min(), own.max()))
    lows, highs = np.transpose(found) - axis.origin @ axis.direction
    return lows, highs


def _unmeshed(objects: Collection[Object], visibility: Visibility) -> Iterator[tuple[Object, Points]]:
    """The points of curves, clouds, hair and strokes, and of instances of those. Bones are no matter."""
    shown = {obj for obj in objects if may_instance(obj) and visibility.shows(obj)}
    yield from evaluated.world_points([obj for obj in shown if obj.type not in ("MESH", "EMPTY", "ARMATURE")]).items()
    for each in compat.depsgraph().object_instances if shown else ():
        source = each.object
        is_unmeshed = each.is_instance and not isinstance(source.data, Mesh) and not source.pose
        if is_unmeshed and (owner := each.parent.original) in shown and visibility.is_material(source.original):
            yield owner, matrices.mapped(arrays.to_array(each.matrix_world), evaluated.own_points(source))
