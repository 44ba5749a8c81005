"""The DATA method: write a matrix into the geometry."""

from collections import defaultdict
from functools import partial
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ...data import arrays, links
from ...data.arrays import Array
from ...data.hierarchy import Hierarchy
from ..geometry import normals
from ..geometry.points import images
from ..geometry.splines import move_splines
from ..journal import Journal


def _obstacle(obj: Object, users: int, *, perspective: bool = False) -> str:
    """Why the object's data, which `users` of the objects at hand share, cannot be written to."""
    data = obj.data
    if obj.type not in (("MESH",) if perspective else ("MESH", "CURVE", "SURFACE", "POINTCLOUD")):
        return (
            "is not a mesh: convert it or deselect it" if perspective else "has no geometry that can hold a transform"
        )
    if data.library or data.override_library:
        return "has linked data: make it local"
    if data.users - data.use_fake_user > users:
        return "shares its data with an object that is not selected: make it single-user"
    if obj.parent and obj.parent.instance_type in ("VERTS", "FACES"):
        return "is instanced by its parent, whose instances would change too: make them real"
    if obj.mode != "OBJECT" or getattr(data, "is_editmode", False):
        return "is not in Object Mode: switch to it"
    return ""


def _refusal(obj: Object, obstacle: str, perspective: bool) -> AnyAxisError:
    way_out = "Perspective can only be written into a mesh's own vertices" if perspective else "Or set Method to Auto"
    return AnyAxisError(f'"{obj.name}" {obstacle}. {way_out}')


def check_bakeable(objects: list[Object], worlds: Array, perspective: bool) -> None:
    """Refuse objects whose data cannot take a transform, or not without changing another object."""
    users = _by_data(objects)
    for obj, flat in zip(objects, matrices.is_flat(worlds)):
        obstacle = _obstacle(obj, len(users[obj.data]), perspective=perspective)
        if obstacle or flat:
            raise _refusal(obj, obstacle or "is scaled flat: give it a scale other than 0", perspective)


def looks_the_same_baked(objects: list[Object], hierarchy: Hierarchy) -> Array:
    """Which objects are plain meshes that nothing else depends on, now or on another frame."""
    plain = [
        obj
        for obj in objects
        if obj.type == "MESH"
        and not (obj.modifiers or obj.animation_data or obj.rigid_body or obj in hierarchy.children)
        and not (links.constraints(obj) or _obstacle(obj, 1))
    ]
    users = bpy.data.user_map(subset=plain) if plain else {}
    holders = (bpy.types.Collection, bpy.types.Scene)
    return np.array([obj in users and all(isinstance(user, holders) for user in users[obj]) for obj in objects], bool)


def origin_moves(objects: list[Object], worlds: Array, motions: Array) -> Array:
    """The translations that take each origin along with its object."""
    origins = worlds[:, :3, 3]
    if not matrices.has_perspective(motions):
        return matrices.affine(np.tile(np.eye(3), (len(origins), 1, 1)), (motions @ worlds)[:, :3, 3] - origins)
    moves = []
    for obj, world, motion in zip(objects, worlds, motions):
        local, anchor = motion @ world, np.zeros(3)
        if len(sample := arrays.positions(obj.data)):
            # An origin near or beyond w = 0 has no useful image; the middle of the geometry has.
            middle = sample[:: len(sample) // 1000 + 1].mean(axis=0, dtype=np.float64)
            weight = matrices.weights(local, middle)
            anchor = anchor if local[3, 3] * weight > 0.05 * weight**2 else middle
        moves.append(matrices.affine(offset=images(local, anchor[None], obj.name)[0] - world[:3, 3]))
    return np.array(moves)


def bake(objects: list[Object], changes: Array, journal: Journal) -> None:
    """Transform each object's data by its matrix, shared data once."""
    projects = matrices.has_perspective(changes)
    mirrored = [matrices.mirrors(change) for change in changes] if projects else matrices.mirrors(changes)
    # Blender's float32 loop is much faster, and as exact as the result's storage for a tame matrix.
    tame = (np.abs(changes).max(axis=(1, 2)) < 1e4) & (not projects)
    for rows in journal.each(_by_data(objects).values()):
        obj, change = objects[rows[0]], changes[rows[0]]
        if len(rows) > 1 and np.abs(changes[rows] - change).max() > 2e-6 * np.abs(change).max():
            obstacle = "shares its data with an object that needs another change: make it single-user"
            raise _refusal(obj, obstacle, projects)
        if obj.type == "MESH":
            _bake_mesh(obj.data, change, obj.name, journal, tame=tame[rows[0]], mirrored=mirrored[rows[0]])
        elif obj.type == "POINTCLOUD":
            _bake_positions(obj.data, change, obj.name, journal)
        else:
            move_splines(obj, change, journal, selected=False)
            _bake_curve_keys(obj, change, journal)


def _by_data(objects: list[Object]) -> dict[Any, list[int]]:
    users = defaultdict(list)
    for row, obj in enumerate(objects):
        users[obj.data].append(row)
    return users


def _key_blocks(data: Any) -> Any:
    return data.shape_keys.key_blocks if data.shape_keys else ()


def _bake_mesh(mesh: Mesh, change: Array, name: str, journal: Journal, *, tame: bool, mirrored: bool) -> None:
    if normals.need_care(mesh, change[None]):
        custom = normals.CustomNormals(mesh, change[None])
        journal.finish_with(lambda: custom.store(journal))
    _bake_positions(mesh, change, name, journal, by_blender=tame and not mesh.has_custom_normals)
    for block in _key_blocks(mesh):
        old = arrays.read(block.points, "co", 3)
        journal.write(mesh, partial(getattr, block, "points"), "co", old, images(change, old, name))
    if mirrored:
        mesh.flip_normals()
        journal.undo_with(mesh.flip_normals)


def _bake_positions(data: Any, change: Array, name: str, journal: Journal, *, by_blender: bool = False) -> None:
    old = arrays.positions(data)
    if not len(old):
        return

    def put(values: Array) -> None:
        arrays.write(data.attributes["position"].data, "vector", values)
        if isinstance(data, Mesh):
            data.vertices[0].co = values[0]  # An assignment makes Blender drop its cached normals and bounds.
        data.update_tag()

    new = None if by_blender else images(change, old, name)
    journal.undo_with(lambda: put(old))
    if new is None:
        data.transform(arrays.to_matrix(change))
        data.update_tag()
    else:
        put(new)


def _bake_curve_keys(obj: Object, change: Array, journal: Journal) -> None:
    for block in _key_blocks(obj.data):
        for point in block.data:
            for name in ("co", "handle_left", "handle_right"):
                if hasattr(point, name):
                    journal.set(point, name, images(change, arrays.to_array([getattr(point, name)]), obj.name)[0])
