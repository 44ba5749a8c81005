"""Check that objects keep their own shape: modifiers, drivers and bone constraints could change it."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ...data import arrays, links
from ...data.arrays import Array
from ...data.hierarchy import Hierarchy
from ..journal import Journal
from .landing import SHAPE_TOLERANCE


def may_reshape(objects: list[Object], instancers: list[Object]) -> list[Object]:
    """The objects whose own shape can depend on where they, or other objects, are."""
    driven = {key.user for key in bpy.data.shape_keys if links.drivers(key)}
    special = driven.union(bpy.data.armatures)
    suspects = [obj for obj in objects if obj.modifiers or (special and obj.data in special)]
    return [obj for obj in suspects + instancers if obj.data in driven or _scatters(obj) or _looks_around(obj)]


def _looks_around(obj: Object) -> bool:
    if obj.pose:
        return any(bone.constraints for bone in obj.pose.bones) or bool(links.drivers(obj))
    spaces = [getattr(modifier, name, "") for modifier in obj.modifiers for name in ("texture_coords", "space")]
    return "GLOBAL" in spaces or bool(links.targets(obj))


def _scatters(obj: Object) -> bool:
    """Whether it has instances that Blender may place with an eye on the world, rather than on the object alone."""
    if obj.instance_type in ("VERTS", "FACES") or obj.particle_systems:
        return True
    readers = (node for node in links.nodes(obj) if node.bl_idname == "GeometryNodeObjectInfo")
    return any(socket.is_linked and socket.type != "GEOMETRY" for node in readers for socket in node.outputs)


class Shapes:
    """The evaluated points of some objects, in their own coordinates, to be compared after a change."""

    def __init__(self, objects: list[Object], journal: Journal) -> None:
        self._before = _evaluated_points(objects, journal)

    def check(self, changes: dict[Object, Array], moved: list[Object], hierarchy: Hierarchy, journal: Journal) -> None:
        """Refuse shapes that are not the old ones, or for baked objects their `changes` of the old ones."""
        moving: set[Object] = set()
        for obj, after in _evaluated_points(list(self._before), journal).items():
            with np.errstate(all="ignore"):
                wanted = matrices.mapped(changes[obj], self._before[obj]) if obj in changes else self._before[obj]
                if _same_points(wanted, after, _world_noise(obj)):
                    continue
            if obj in changes:
                raise AnyAxisError(
                    f'"{obj.name}" would change shape: its modifiers, instances, shape keys or curve settings do not '
                    "follow a transform in its data. Apply or remove them, or without perspective set Method to Auto"
                )
            moving = moving or set(hierarchy.with_descendants(moved))
            if links.targets(obj) <= moving:
                raise AnyAxisError(
                    f'"{obj.name}" would change shape: a modifier, instancing, a driver or a bone constraint '
                    "depends on where it is in the world. Apply or disable that first"
                )
            journal.note("The shape of {} changed, because it depends on an object that did not move", obj.name)


def _evaluated_points(objects: list[Object], journal: Journal) -> dict[Object, Array]:
    depsgraph = bpy.context.evaluated_depsgraph_get()
    found = {obj: _own_points(obj.evaluated_get(depsgraph)).astype(np.float64) for obj in journal.each(objects)}
    places: dict[Object, list[Any]] = {obj: [] for obj in objects if _scatters(obj)}
    for instance in depsgraph.object_instances if places else ():
        if instance.is_instance and instance.parent.original in places:
            places[instance.parent.original].append(instance.matrix_world.copy())
    for obj, worlds in places.items():
        local = matrices.inverted_placements(arrays.to_array(obj.matrix_world)) @ arrays.to_array(worlds).reshape(
            -1, 4, 4
        )
        tips = local[:, None, :3, 3] + np.eye(4, 3) @ local[:, :3, :3].transpose(0, 2, 1)
        found[obj] = np.concatenate([found[obj], tips.reshape(-1, 3)])
    return found


def _own_points(evaluated: Object) -> Array:
    if evaluated.pose:
        return np.concatenate([arrays.read(evaluated.pose.bones, end, 3) for end in ("head", "tail")])
    if evaluated.type in arrays.MESH_TYPES:
        with arrays.shown_mesh(evaluated) as mesh:
            return arrays.positions(mesh)
    return arrays.positions(evaluated.data if evaluated.type in ("POINTCLOUD", "CURVES") else None)


def _world_noise(obj: Object) -> float:
    """How much float32 blurs a point that has been through world space, in the object's own units."""
    world = arrays.to_array(obj.matrix_world)
    return float(5e-7 * np.abs(world[:3, 3]).max() / (np.abs(world[:3, :3]).max() or 1))


def _same_points(wanted: Array, actual: Array, noise: float) -> bool:
    if wanted.shape != actual.shape or not len(wanted):
        return wanted.shape == actual.shape
    tolerance = SHAPE_TOLERANCE * np.abs(wanted).max() + noise
    if np.abs(wanted - actual).max() <= tolerance:
        return True
    # Modifiers may list the same points in another order: compare their shadows on four skew lines.
    lines = np.array([[0.8, 0.1, 0.3], [-0.2, 0.7, 0.4], [0.3, -0.5, 0.6], [0.5, 0.4, -0.45]])
    return bool(np.abs(np.sort(lines @ wanted.T) - np.sort(lines @ actual.T)).max() <= 2 * tolerance)
