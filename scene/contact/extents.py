"""How far parts reach along a direction, as they are shown."""

import numpy as np
from bpy.types import Context, Object

from ...core.reference import Reference
from ...core.values import Array, check_points
from ..data import arrays, evaluated
from ..data.hierarchy import Hierarchy
from .obstacles import Obstacles


def extents(context: Context, parts: list[Object], axis: Reference) -> tuple[Array, Array]:
    """The lowest and highest of each part with its children, over the plane. What shows nothing is its origin."""
    obstacles, heights = Obstacles(context), dict[Object, list[Array]]()
    part_of = Hierarchy().handed_down({part: part for part in parts})
    rows = obstacles.rows_of(part_of)
    shown = [(owner, soup.points) for owner, soup in zip(obstacles.owners(rows), obstacles.soups(rows))]
    unmeshed = [obj for obj in part_of if obj.type not in (*arrays.MESH_TYPES, "EMPTY") and obj.visible_get()]
    for owner, points in (*shown, *evaluated.world_points(unmeshed).items()):
        if len(points):
            heights.setdefault(part_of[owner], []).append(points @ axis.direction)
    found = []
    for part in parts:
        own = np.concatenate(heights.get(part) or [arrays.to_array([part.matrix_world.translation]) @ axis.direction])
        check_points(own, f'"{part.name}"')
        found.append((own.min(), own.max()))
    lows, highs = np.transpose(found) - axis.origin @ axis.direction
    return lows, highs
