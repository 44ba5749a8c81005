"""The points that Blender shows of objects, after modifiers and with their instances, in world space."""

import itertools
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
from bpy.types import Depsgraph, Object

from ...core import matrices
from ...core.values import Indices, Mask, Points
from . import arrays, compat, links

_FRAME = np.eye(4, 3)
"""Stands for the points of what has none: the tips of its axes, and its origin."""
_SAMPLES = 12
_HAIRS = 200
_CROWD = 1000


def own_points(shown: Object) -> Points:
    """The points of one evaluated object, without its instances, in its own coordinates."""
    if shown.pose:
        return np.concatenate([arrays.read(shown.pose.bones, end, 3) for end in ("head", "tail")])
    if shown.type in arrays.MESH_TYPES:
        with arrays.shown_mesh(shown) as mesh:
            return arrays.positions(mesh)
    if shown.type in ("POINTCLOUD", "CURVES"):
        return arrays.positions(shown.data)
    if shown.type == "VOLUME":
        return arrays.to_array(shown.bound_box)
    return np.empty((0, 3))


def world_points(objects: Collection[Object], depsgraph: Depsgraph | None = None) -> dict[Object, Points]:
    """All points of each object, then a few of each of its instances."""
    depsgraph = depsgraph or compat.depsgraph()
    parts = {obj: list(_parts(obj.evaluated_get(depsgraph))) for obj in objects}
    if any(map(_may_instance, objects)):
        for owner, points in _instances(depsgraph, parts):
            parts[owner].append(points)
    return {obj: np.concatenate(found) for obj, found in parts.items()}


def refresh_deformed(objects: Collection[Object]) -> None:
    """Evaluate anew those that their parent deforms. When they move, Blender keeps the shape from the old place."""
    if deformed := [obj for obj in objects if links.is_deformed_by_parent(obj)]:
        arrays.update()  # Their world matrices first: in one pass, the shape may be computed from the old ones.
        for obj in deformed:
            obj.update_tag(refresh={"DATA"})
        arrays.update()


def has_instances(obj: Object) -> bool:
    """Whether an object shows any instance."""
    return _may_instance(obj) and any(_instances(compat.depsgraph(), {obj}))


def _may_instance(obj: Object) -> bool:
    """Listing instances costs as much as the whole file has, so it is not done for nothing."""
    return (
        obj.is_instancer
        or obj.type == "META"
        or any(each.type in ("NODES", "PARTICLE_SYSTEM") for each in obj.modifiers)
    )


def _parts(shown: Object) -> Iterator[Points]:
    yield matrices.mapped(arrays.to_array(shown.matrix_world), own_points(shown))
    if shown.type in ("GPENCIL", "GREASEPENCIL"):
        yield from compat.stroke_points(shown)
    for system in shown.particle_systems:
        if system.settings.type == "HAIR" and system.settings.render_type == "PATH":
            hairs = scattered(len(system.particles) + len(system.child_particles), _HAIRS).tolist()
            tip = 2**system.settings.display_step
            ends = arrays.stacked(system.co_hair(shown, particle_no=at, step=step) for at in hairs for step in (0, tip))
            yield ends[ends.any(axis=1)]  # A hair that is not drawn reads as zero.


def _instances(depsgraph: Depsgraph, owners: Collection[Object]) -> Iterator[tuple[Object, Points]]:
    """Of a crowd: where each is placed, which Blender gives at once, and the points of some that are spread over it."""
    is_instance = arrays.read(depsgraph.object_instances, "is_instance", dtype=bool)
    edges = np.flatnonzero(np.diff(is_instance, prepend=False, append=False)).reshape(-1, 2)
    crowds = [(start, end) for start, end in edges.tolist() if end - start > _CROWD]
    is_listed = is_instance.copy()
    for start, end in crowds:
        is_listed[start + 1 : end - 1] = False
        is_listed[start + scattered(end - start, _CROWD // 4)] = True
    described, owner_of = _described(depsgraph, owners, is_listed)
    if any(owner_of[start] != owner_of[end - 1] for start, end in crowds):  # The crowds of two objects stand in a row.
        yield from _described(depsgraph, owners, is_instance)[0]
        return
    yield from described
    if crowds := [(start, end) for start, end in crowds if owner_of[start] in owners]:
        worlds = arrays.read(depsgraph.object_instances, "matrix_world", 16, count=len(is_instance)).reshape(-1, 4, 4)
        for start, end in crowds:
            yield owner_of[start], (np.c_[_FRAME, np.ones(4)] @ worlds[start:end, :, :3]).reshape(-1, 3)


def _described(
    depsgraph: Depsgraph, owners: Collection[Object], wanted: Mask
) -> tuple[list[tuple[Object, Points]], dict[int, Object]]:
    """A few points of each wanted instance of these owners; and the owner of each wanted one, by its row."""
    samples: dict[int, Points] = {}
    places: dict[tuple[Object, int], list[Any]] = {}
    owner_of = {}
    for row, instance in zip(
        np.flatnonzero(wanted).tolist(), itertools.compress(depsgraph.object_instances, wanted.tolist())
    ):
        owner_of[row] = owner = instance.parent.original
        if owner in owners:
            data = instance.object.data
            key = data.as_pointer() if data else 0
            if key not in samples:
                points = own_points(instance.object)
                samples[key] = points[scattered(len(points), _SAMPLES)] if len(points) else _FRAME
            places.setdefault((owner, key), []).append(instance.matrix_world.copy())
    found = []
    for (owner, key), worlds in places.items():
        stack = arrays.to_array(worlds)
        found.append(
            (owner, (samples[key] @ stack[:, :3, :3].transpose(0, 2, 1) + stack[:, None, :3, 3]).reshape(-1, 3))
        )
    return found, owner_of


def scattered(count: int, limit: int) -> Indices:
    """At most `limit` of `count` indices. Steps of the golden ratio fall in with no grid's rows, as a stride would."""
    return np.arange(count) if count <= limit else np.unique((np.arange(limit) * 0.618034 % 1 * count).astype(int))
