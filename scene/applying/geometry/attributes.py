"""Geometry that is all attributes: point clouds, hair curves and Grease Pencil. Meshes use its rules for vectors."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bpy.types import ID, Object

from ....core import matrices
from ....core.carrying import splats
from ....core.values import Array, Mask, Matrix4, Points
from ...data import arrays
from ...data.point_geometry import HANDLE_ATTRIBUTES, PointGeometry, all_geometries
from ..journal import Journal
from .mapping import images
from .normals import AS_VECTORS


def _mapped_velocities(change: Matrix4, points: Points, velocities: Points) -> Points:
    if not matrices.has_perspective(change):
        return velocities @ change[:3, :3].T
    bent = velocities @ change[:3, :3].T - matrices.mapped(change, points) * (velocities @ change[3, :3])[:, None]
    return bent / matrices.weights(change, points)[:, None]


def _mapped_normals(change: Matrix4, points: Points, normals: Points) -> Points:
    return matrices.mapped_normals(change, points, normals) * np.linalg.norm(normals, axis=1, keepdims=True)


VECTORS: dict[str, Callable[[Matrix4, Points, Points], Points]] = {
    "normal": _mapped_normals,
    "custom_normal": _mapped_normals,
    AS_VECTORS: _mapped_normals,
    "velocity": _mapped_velocities,
}
"""The vector attributes whose meaning is known, and how each follows a matrix at its points."""
_HARMONICS = "radiance:sh_"


def left_behind(geometry: Any) -> list[str]:
    """The attributes that may hold points, directions or rotations, and whose meaning is unknown."""
    known = {"position", *HANDLE_ATTRIBUTES, *VECTORS, *(("rotation", "scale") if _is_splat(geometry) else ())}
    return [
        each.name
        for each in geometry.attributes
        if each.data_type in ("FLOAT_VECTOR", "QUATERNION", "FLOAT4X4")
        and each.name not in known
        and not each.name.startswith((".", _HARMONICS))
    ]


def _is_splat(geometry: Any) -> bool:
    return getattr(geometry, "type", "") == "GAUSSIAN_SPLAT"


def warn_of_left_behind(geometry: Any, change: Matrix4, name: str, journal: Journal) -> None:
    """Say which attributes stayed as they were, where a direction would have changed."""
    for attribute in left_behind(geometry):
        if not np.allclose(change[:3, :3], np.eye(3)):
            journal.warn(f'On {{}}, the attribute "{attribute}" stayed as it was: its meaning is unknown', name)


def bake(obj: Object, change: Matrix4, journal: Journal) -> None:
    """Transform all points, on every layer and frame."""
    for part in all_geometries(obj):
        transform(part, matrices.inverted_placements(part.place) @ change @ part.place, {}, journal)
        warn_of_left_behind(part.geometry, change, obj.name, journal)


def transform(part: PointGeometry, change: Matrix4, chosen: dict[str, Mask], journal: Journal) -> None:
    """Transform the points and handles that are `chosen`, by attribute name; all of those that it does not name."""
    geometry, name = part.geometry, part.obj.name
    points = arrays.positions(geometry)
    if not len(points):
        return
    rows = chosen.get("position", np.ones(len(points), bool))

    def change_values(attribute: str, rows: Mask, mapping: Callable[[Array], Array]) -> None:
        found = geometry.attributes.get(attribute)
        if found and found.domain == "POINT" and found.data_type in arrays.FLOAT_FIELDS:
            old = arrays.values(found)
            new = old.copy()
            new[rows] = mapping(old[rows])
            put(part.obj.data, geometry, attribute, old, new, journal)

    for attribute in ("position", *HANDLE_ATTRIBUTES):
        change_values(attribute, chosen.get(attribute, rows), lambda old: images(change, old, name))
    for attribute in vectors_of(geometry):
        change_values(attribute, rows, partial(VECTORS[attribute], change, points[rows]))
    if matrices.is_similarity(change) and not matrices.is_isometry(change):
        change_values("radius", rows, lambda old: old * matrices.even_scale(change))
    if _is_splat(geometry):
        _transform_splats(geometry, change[:3, :3], rows, journal)


def vectors_of(geometry: Any) -> list[str]:
    """Which of the known vector attributes it has."""
    return [name for name in VECTORS if (each := geometry.attributes.get(name)) and each.data_type == "FLOAT_VECTOR"]


def put(owner: ID, geometry: Any, name: str, old: Array, new: Array, journal: Journal) -> None:
    """Set all values of one attribute."""
    journal.undo_with(lambda: store(owner, geometry, name, old))
    store(owner, geometry, name, new)


def store(owner: ID, geometry: Any, name: str, values: Array) -> None:
    """The same, for good."""
    arrays.set_values(geometry, name, values)
    owner.update_tag()


def _transform_splats(cloud: Any, linear: Array, rows: Mask, journal: Journal) -> None:
    found = cloud.attributes
    shape = [name for name in ("rotation", "scale") if name in found]
    count = sum(each.name.startswith(_HARMONICS) for each in found)
    colors = [f"{_HARMONICS}{index}" for index in range(count)]
    old = {name: arrays.values(found[name]) for name in (*shape, *colors)}
    new: dict[str, Array] = {}
    if len(shape) == 2:
        new |= zip(shape, splats.mapped_shapes(linear, *(old[name][rows].astype(float) for name in shape)))
    if colors:
        new |= zip(colors, np.tensordot(splats.harmonics_map(linear, count), [old[name][rows] for name in colors], 1))
    for name, values in new.items():
        whole = old[name].copy()
        whole[rows] = values
        put(cloud, cloud, name, old[name], whole, journal)
