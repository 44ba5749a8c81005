"""The one place where Blender's float32 data and numpy's float64 meet."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ...core.errors import AnyAxisError
from ...core.values import Array, Points
from .access import mesh_of

FLOAT32_LIMIT = 1e38
FLOAT_FIELDS = {"FLOAT": ("value", 1), "FLOAT_VECTOR": ("vector", 3), "QUATERNION": ("value", 4)}
"""For some types of attribute, the property that holds a value, and its width."""
MESH_TYPES = ("MESH", "CURVE", "SURFACE", "FONT")


def update() -> None:
    """Evaluate the scene; until then, world matrices are stale."""
    bpy.context.view_layer.update()


def to_array(value: Any) -> Array:
    """A Blender vector or matrix as float64, by rows."""
    # Before Blender 5, numpy takes a matrix's entries one by one, which is five times as slow.
    return np.array([row[:] for row in value[:]] if isinstance(value, Matrix) else value, dtype=np.float64)


def to_matrix(array: Array) -> Matrix:
    """A Blender matrix. A raw array would be taken by columns."""
    return Matrix(array.tolist())


def read(collection: Any, name: str, width: int = 1, dtype: type = np.float32, count: int = 0) -> Array:
    """One property of every item, in its stored type: (n,) or (n, width). A known `count` saves walking a list."""
    values: Array = np.empty((count or len(collection)) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def write(collection: Any, name: str, values: Array) -> None:
    """Set one property of every item. Blender is not told: tag the owner afterwards."""
    collection.foreach_set(name, np.ascontiguousarray(values, np.float32 if values.dtype.kind == "f" else None).ravel())


@contextmanager
def shown_mesh(obj: Object) -> Iterator[Mesh]:
    """The mesh of a mesh, curve, surface or text, which may be None. An edited one hides its attributes.

    It is after the modifiers for an evaluated object, and as it is stored for any other.
    """
    if obj.type == "MESH" and not mesh_of(obj).is_editmode:
        yield mesh_of(obj)
        return
    try:
        yield obj.to_mesh()
    finally:
        obj.to_mesh_clear()


def positions(geometry: Any) -> Points:
    """The float32 positions of a mesh, a point cloud or hair curves."""
    attribute = geometry and geometry.attributes.get("position")
    return read(attribute.data, "vector", 3) if attribute else np.empty((0, 3), np.float32)


def values(attribute: Any) -> Array:
    """All values of an attribute of floats."""
    return read(attribute.data, *FLOAT_FIELDS[attribute.data_type])


def set_values(geometry: Any, name: str, new: Array) -> None:
    """Set all values of an attribute of floats, and have Blender drop what it derived from the old positions."""
    attribute = geometry.attributes[name]
    write(attribute.data, FLOAT_FIELDS[attribute.data_type][0], new)
    if name != "position":
        return
    if hasattr(geometry, "tag_positions_changed"):
        geometry.tag_positions_changed()
    elif isinstance(geometry, bpy.types.Mesh):
        geometry.vertices[0].co = new[0]
    elif isinstance(geometry, bpy.types.PointCloud):
        geometry.points[0].co = new[0]
    else:
        geometry.points[0].position = new[0]


def edges(mesh: Mesh) -> Array:
    """The two vertex indices of each edge."""
    attribute = mesh and mesh.attributes.get(".edge_verts")
    return read(attribute.data, "value", 2, np.int32) if attribute else np.empty((0, 2), np.int32)


def corner_vertices(mesh: Mesh) -> Array:
    """The vertex index of each face corner."""
    return _of_corners(mesh, ".corner_vert", "vertex_index")


def corner_edges(mesh: Mesh) -> Array:
    """The index of the edge from each face corner to the next."""
    return _of_corners(mesh, ".corner_edge", "edge_index")


def _of_corners(mesh: Mesh, attribute_name: str, property_name: str) -> Array:
    """The attribute is far quicker, but Edit Mode hides it."""
    attribute: Any = mesh.attributes.get(attribute_name)
    return (
        read(attribute.data, "value", dtype=np.int32) if attribute else read(mesh.loops, property_name, dtype=np.int32)
    )


def triangles(mesh: Mesh) -> Array:
    """The three vertex indices of each triangle that the faces are drawn as."""
    if len(mesh.loops) == 3 * len(mesh.polygons):  # It holds only triangles, as a scan does. This is far quicker.
        return corner_vertices(mesh).reshape(-1, 3)
    return corner_vertices(mesh).take(read(mesh.loop_triangles, "loops", 3, np.uint32))


def stacked(vectors: Iterable[Any]) -> Points:
    """Blender vectors, which have no `foreach_get`, as float32 (n, 3)."""
    return np.fromiter(itertools.chain.from_iterable(vector[:] for vector in vectors), np.float32).reshape(-1, 3)


def check_range(values: Array, name: str) -> None:
    """Refuse results that float32 cannot hold."""
    if values.size and not max(values.max(), -values.min()) < FLOAT32_LIMIT:
        raise AnyAxisError(f'"{name}" would get coordinates too large for Blender to store. Use smaller values')
