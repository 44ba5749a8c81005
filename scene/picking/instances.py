"""The instances that the mouse may be on. Blender lists them one by one, so a crowd is read only for a click."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ...core.values import Array
from ..data import arrays, compat
from .pick_cone import PickCone

_SLOW_TO_LIST = 4000
"""Listing so many takes some 30 ms."""
_NEAREST = 50
_TYPES = ("MESH", "CURVES", "POINTCLOUD", "EMPTY")

_crowded: dict[int, bool] = {}
"""Whether each scene held a crowd when it was last listed. Merely starting to list a million takes half a second."""


@dataclass(frozen=True, eq=False)
class Instance:
    owner: Object
    key: int
    """The same for all instances of one geometry."""
    world: Matrix
    box: Array


def is_crowded() -> bool:
    """Until its instances have been listed, a scene that scatters is taken to be."""
    if (known := _crowded.get(bpy.context.scene.session_uid)) is not None:
        return known
    nodes = (node for tree in bpy.data.node_groups if tree.type == "GEOMETRY" for node in tree.nodes)
    return any(node.type == "INSTANCE_ON_POINTS" for node in nodes) or any(
        each.render_type in ("OBJECT", "COLLECTION") for each in bpy.data.particles
    )


def few() -> list[Instance]:
    """All instances; or none, if they are a crowd."""
    if is_crowded():
        return []
    depsgraph = compat.depsgraph()
    found = _described(itertools.islice(depsgraph.object_instances, _SLOW_TO_LIST + 1 + len(depsgraph.objects)))
    if len(found) > _SLOW_TO_LIST:
        _crowded[bpy.context.scene.session_uid] = True
        return []
    return found


def near(cone: PickCone) -> list[Instance]:
    """Of a crowd: the instance that the ray meets, and those whose origins are nearest to it."""
    depsgraph = compat.depsgraph()
    worlds = arrays.read(depsgraph.object_instances, "matrix_world", 16)
    _crowded[bpy.context.scene.session_uid] = len(worlds) > _SLOW_TO_LIST + len(depsgraph.objects)
    if not is_crowded():
        return few()
    wanted = np.zeros(len(worlds), bool)
    wanted[np.argpartition(cone.measure(worlds[:, 12:15])[0], _NEAREST)[:_NEAREST]] = True
    start = cone.origin + max(cone.span()[0], -arrays.FLOAT32_LIMIT) * cone.direction
    is_hit, *_, world = bpy.context.scene.ray_cast(depsgraph, start.tolist(), cone.direction.tolist())
    if is_hit:
        wanted[np.flatnonzero((worlds == np.array(world.transposed(), np.float32).ravel()).all(axis=1))[:_NEAREST]] = (
            True
        )
    return _described(itertools.compress(depsgraph.object_instances, wanted.tolist()))


def _key(shown: Object) -> int:
    return shown.data.as_pointer() if shown.data else 0


def _described(listed: Iterable[Any]) -> list[Instance]:
    found, boxes = [], {}
    for each in listed:
        if each.is_instance and (shown := each.object).type in _TYPES:
            if (key := _key(shown)) not in boxes:
                points = arrays.positions(shown.data) if key else np.empty((0, 3))
                boxes[key] = np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else np.zeros((2, 3))
            found.append(Instance(each.parent.original, key, each.matrix_world.copy(), boxes[key]))
    return found


def shown_as(key: int) -> Iterator[Object]:
    """An object with this geometry. It exists only while the iteration stands on it."""
    for each in compat.depsgraph().object_instances:
        if each.is_instance and _key(each.object) == key:
            yield each.object
