"""The DATA method: write a matrix into the geometry."""

from collections import Counter
from typing import Any

import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.errors import AnyAxisError
from ....core.values import Array, Indices, Mask, Matrices, Matrix4
from ...data import arrays, links
from ...data.access import mesh_of
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy, unwatched
from ..check import causes
from ..geometry import attributes, meshes, shape_keys, splines
from ..geometry.mapping import images
from ..journal import Journal, Miss, counted

_BAKERS = {
    "MESH": meshes.bake,
    "CURVE": splines.bake,
    "SURFACE": splines.bake,
    "POINTCLOUD": attributes.bake,
    "CURVES": attributes.bake,
    "GREASEPENCIL": attributes.bake,
}
BAKEABLE = tuple(_BAKERS)
_NEAR_ORIGIN = 100
"""An origin within this distance of the world's is placed to `EVALUATED` of a unit, whatever its geometry."""
_SAFE_SHARE = 0.05
"""A point with less than this share of the geometry's w is too near the plane w = 0 to be its origin."""


def obstacle(obj: Object, users: int, *, perspective: bool = False, is_bakeable: bool = False) -> str:
    """Why the object's data, which `users` of the objects at hand share, cannot be written to."""
    data = obj.data
    if perspective and obj.type != "MESH":
        return "is not a mesh: convert it or deselect it"
    if obj.type not in BAKEABLE and not is_bakeable:
        return "has no geometry that can hold a transform: deselect it"
    if data.library or data.override_library:
        return "has linked data: make it local"
    if data.users - data.use_fake_user > users:
        return "shares its data with an object that is not selected: make it single-user"
    if obj.parent and obj.parent.instance_type in ("VERTS", "FACES"):
        return "is instanced by its parent, whose instances would change too: make them real"
    if obj.mode != "OBJECT" or getattr(data, "is_editmode", False):
        return "is not in Object Mode: switch to it"
    if locked := shape_keys.locked(shape_keys.blocks(data)):
        return f'has a locked shape key, "{locked}": unlock it'
    return ""


def _refusal(obj: Object, cause: str, perspective: bool, count: int = 1) -> AnyAxisError:
    way_out = "Perspective can only be written into a mesh's own vertices" if perspective else "Or set Method to Auto"
    return AnyAxisError(counted(f'"{obj.name}" {cause}. {way_out}', count))


def check_bakeable(objects: list[Object], perspective: bool) -> None:
    """Refuse objects whose data cannot take a transform, or not without changing another object."""
    if not objects:
        return
    users, blocked = Counter(obj.data for obj in objects), []
    for obj, flat in zip(objects, matrices.is_flat(Batch(objects).matrices("matrix_world"))):
        if cause := obstacle(obj, users[obj.data], perspective=perspective):
            blocked.append((obj, cause))
        elif flat:
            blocked.append((obj, "is scaled flat: give it a scale other than 0"))
    if blocked:
        raise _refusal(*blocked[0], perspective, len(blocked))


def is_invisible(objects: list[Object], hierarchy: Hierarchy) -> Mask:
    """For which objects baking cannot be told from placing: plain meshes that nothing depends on, on any frame."""
    plain = unwatched([obj for obj in objects if obj not in hierarchy.children and _is_plain_mesh(obj)])
    return np.array([obj in plain for obj in objects], bool)


def _is_plain_mesh(obj: Object) -> bool:
    if obj.type != "MESH" or obj.modifiers or obj.animation_data or obj.rigid_body or obj.is_instancer:
        return False
    if mesh_of(obj).animation_data or causes.keyed_points(obj):
        return False
    if links.constraints(obj) or links.drivers(mesh_of(obj).shape_keys) or (obj.field and obj.field.type != "NONE"):
        return False
    return not (links.is_deformed_by_parent(obj) or obstacle(obj, 1) or attributes.left_behind(obj.data))


def misses(objects: list[Object], changes: Matrices) -> list[Miss]:
    """What is known beforehand not to follow these changes of the objects' data."""
    found = (meshes.sculpt_miss(obj, change) for obj, change in zip(objects, changes))
    return [miss for miss in found if miss] + [miss for obj in objects for miss in causes.keyed_points(obj)]


def blurs(batch: Batch, rows: Indices, worlds: Matrices, motions: Matrices) -> Array:
    """How far float32 would blur each object if its origin went along; 0 if no more than the object's place forces.

    A scan in map coordinates has its origin far from its points. Brought home, it has that origin far away.
    """
    found = np.zeros(len(rows))
    if matrices.has_perspective(motions):
        return found
    origins = np.abs(np.einsum("nij,nj->ni", motions[:, :3], worlds[:, :, 3])).max(axis=1, initial=0)
    far = origins > _NEAR_ORIGIN
    if far.any():
        corners = _corners(batch, rows[far], motions[far] @ worlds[far])
        blur = tolerances.EPSILON * origins[far]
        found[far] = np.where(blur > tolerances.EVALUATED * np.abs(corners).max(axis=(1, 2)), blur, 0)
    return found


def _corners(batch: Batch, rows: Indices, places: Matrices) -> Array:
    """The corners (n, 8, 3) of the objects' boxes, if they were at these places."""
    boxes = batch.get("bound_box", 24)[rows].reshape(-1, 8, 3)
    return boxes @ places[:, :3, :3].transpose(0, 2, 1) + places[:, None, :3, 3]


def origin_moves(batch: Batch, rows: Indices, worlds: Matrices, motions: Matrices) -> Matrices:
    """The translations that take each origin along with its object, or else to the middle of its geometry."""
    origins = worlds[:, :3, 3]
    if matrices.has_perspective(motions):
        goals = np.array([_projected_origin(batch.items[row], place) for row, place in zip(rows, motions @ worlds)])
    else:
        goals, blurred = (motions @ worlds)[:, :3, 3], blurs(batch, rows, worlds, motions) > 0
        if blurred.any():
            middles = _corners(batch, rows[blurred], (motions @ worlds)[blurred]).mean(axis=1)
            can_stay = np.abs(origins[blurred]).max(axis=1, keepdims=True) <= _NEAR_ORIGIN
            goals[blurred] = np.where(can_stay, origins[blurred], middles)
    return matrices.affine(np.tile(np.eye(3), (len(origins), 1, 1)), goals - origins)


def _projected_origin(obj: Object, place: Matrix4) -> Array:
    anchor, points = np.zeros(3), arrays.positions(obj.data)
    if len(points):
        middle = points[:: len(points) // 1000 + 1].mean(axis=0, dtype=np.float64)
        weight = matrices.weights(place, middle)
        if place[3, 3] * weight <= _SAFE_SHARE * weight**2:
            anchor = middle
    return images(place, anchor[None], obj.name)[0]


class DataBaker:
    """Transforms the data of objects, each data-block once, over all rounds of one job."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._done: dict[Any, Matrix4] = {}

    def bake(self, changes: dict[Object, Matrix4]) -> None:
        for obj, change in self._journal.each(changes.items()):
            if obj.data not in self._done:
                self._done[obj.data] = change
                _BAKERS[obj.type](obj, change, self._journal)
            elif np.abs(self._done[obj.data] - change).max() > tolerances.COMPOSED * np.abs(change).max():
                cause = "shares its data with an object that needs another change: make it single-user"
                raise _refusal(obj, cause, matrices.has_perspective(change))
