"""What objects show, or what is selected, as a triangle soup in world space."""

from collections.abc import Collection

import numpy as np
from bpy.types import Mesh, Object

from ...core.mesh.sampling import TriangleSoup
from ...core.values import Mask
from . import arrays, compat
from .access import mesh_of
from .evaluated import world_points

_NO_TRIANGLES = np.empty((0, 3), np.int32)


def shown_soup(objects: Collection[Object]) -> TriangleSoup:
    """After modifiers. Of instances it holds a few points each."""
    depsgraph, parts = compat.depsgraph(), []
    for obj, points in world_points(objects).items():
        triangles = _NO_TRIANGLES
        if obj.type in arrays.MESH_TYPES:
            with arrays.shown_mesh(obj.evaluated_get(depsgraph)) as mesh:
                triangles = arrays.triangles(mesh) if mesh else triangles
        parts.append(TriangleSoup(points, triangles))
    return TriangleSoup.joined(parts)


def group_soup(objects: Collection[Object], name: str) -> TriangleSoup:
    """What meshes show of a vertex group: its points with over half a weight, and the faces between them."""
    parts = []
    for obj in (each for each in objects if each.type == "MESH" and name in each.vertex_groups):
        index = obj.vertex_groups[name].index
        with arrays.shown_mesh(obj.evaluated_get(compat.depsgraph())) as mesh:
            weights = [sum(each.weight for each in vert.groups if each.group == index) for vert in mesh.vertices]
            parts.append(_among(obj, mesh, np.array(weights) > 0.5))
    return TriangleSoup.joined(parts)


def _among(obj: Object, mesh: Mesh, is_kept: Mask) -> TriangleSoup:
    triangles, rows = arrays.triangles(mesh), np.cumsum(is_kept) - 1
    soup = TriangleSoup(arrays.read(mesh.vertices, "co", 3)[is_kept], rows[triangles[is_kept[triangles].all(axis=1)]])
    return soup.placed(arrays.to_array(obj.matrix_world))


def selected_soup(objects: Collection[Object]) -> TriangleSoup:
    """The selected vertices of edited meshes, with the faces between them."""
    parts = []
    for obj in objects:
        obj.update_from_editmode()
        mesh = mesh_of(obj)
        parts.append(_among(obj, mesh, arrays.read(mesh.vertices, "select", dtype=bool)))
    return TriangleSoup.joined(parts)


def edited_soups(obj: Object) -> tuple[TriangleSoup, TriangleSoup]:
    """The selected faces of an edited mesh, and those that stay. The faces between them stretch, and are in neither."""
    obj.update_from_editmode()
    mesh = mesh_of(obj)
    triangles, points = arrays.triangles(mesh), arrays.read(mesh.vertices, "co", 3)
    is_selected = arrays.read(mesh.vertices, "select", dtype=bool)[triangles]
    is_shown = ~arrays.read(mesh.polygons, "hide", dtype=bool)[
        arrays.read(mesh.loop_triangle_polygons, "value", dtype=np.int32)
    ]
    world = arrays.to_array(obj.matrix_world)
    moving, staying = (triangles[is_shown & rows] for rows in (is_selected.all(axis=1), ~is_selected.any(axis=1)))
    return TriangleSoup(points, moving).placed(world), TriangleSoup(points, staying).placed(world)
