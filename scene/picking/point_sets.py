"""The selected points in world space, in the order in which they were clicked."""

from dataclasses import dataclass

import numpy as np
from bmesh.types import BMVert
from bpy.types import Context, Object

from ...core import matrices
from ...core.mesh.sampling import TriangleSoup
from ...core.primitives import flats
from ...core.primitives.flats import Fit
from ...core.values import Array, Points, Vector3
from ..data import arrays, compat
from ..data.access import mesh_of
from ..data.evaluated import scattered
from ..data.progress import Progress
from ..data.selection import (
    click_history,
    control_points,
    edit_mesh,
    edited_objects,
    selected_objects,
    selected_vertices,
    to_world,
)
from ..data.soups import selected_soup, shown_soup

_MOST_IN_WALLS = 20_000


@dataclass(frozen=True)
class PointSet:
    """Points, what they are called, and what their order and their faces tell."""

    positions: Points
    noun: str = "points"
    clicked: bool = False
    facing: Vector3 | None = None
    rest: Vector3 | None = None
    """The middle of the other points of their object."""
    carrier: Object | None = None
    """The object that they are all on."""
    edge: Vector3 | None = None
    """The direction of the longest straight edge round their faces."""


def points_of(obj: Object) -> PointSet:
    """All the points that a mesh or a point cloud shows."""
    shown = obj.evaluated_get(compat.depsgraph())
    return PointSet(to_world(shown, arrays.positions(shown.data)), "vertices", carrier=obj)


def selected_surface(context: Context) -> tuple[TriangleSoup, Object | None]:
    """All that the selected objects show, or the selected elements; and the object, if that is one."""
    if context.mode == "OBJECT":
        objects = selected_objects(context)
        return shown_soup(objects), objects[0] if len(objects) == 1 else None
    if context.mode == "EDIT_MESH":
        objects = [obj for obj in edited_objects(context) if mesh_of(obj).total_vert_sel]
        return selected_soup(objects), objects[0] if len(objects) == 1 else None
    points = selected_points(context)
    return TriangleSoup(points.positions, np.empty((0, 3), int)), points.carrier


def selected_walls(context: Context) -> tuple[Fit, Fit] | None:
    """The two planes, if the selected faces make two parallel walls that point apart or at each other."""
    objects = edited_objects(context) if context.mode == "EDIT_MESH" else []
    if not 2 <= sum(mesh_of(obj).total_face_sel for obj in objects) <= _MOST_IN_WALLS:
        return None
    normals, corners = [], []
    for obj in objects:
        faces, world = [face for face in edit_mesh(obj).faces if face.select], arrays.to_array(obj.matrix_world)
        faces = [face for face in faces if face.calc_area() > 0]
        normals += [matrices.mapped_normals(world, np.zeros(3), arrays.to_array(face.normal)) for face in faces]
        corners += [to_world(obj, arrays.stacked(vert.co for vert in face.verts)) for face in faces]
    cosines = np.array(normals).reshape(-1, 3) @ (normals[0] if normals else np.zeros(3))
    if not (cosines < 0).any() or np.abs(cosines).min() < flats.PARALLEL:
        return None
    sides = (
        np.unique(np.concatenate([corners[at] for at in np.flatnonzero(cosines * sign > 0)]), axis=0)
        for sign in (1, -1)
    )
    first, second = map(flats.fit_plane, sides)
    return first.facing(normals[0]), second


def selected_points(context: Context) -> PointSet:
    """The selected elements, or in Object Mode the origins. Those of the active object come last."""
    if context.mode == "OBJECT":
        active = context.view_layer.objects.active
        objects = sorted(selected_objects(context), key=lambda obj: (obj == active, obj.name))
        return PointSet(arrays.to_array([obj.matrix_world.translation for obj in objects]).reshape(-1, 3), "objects")
    active, *others = edited_objects(context)
    objects = [*sorted(others, key=lambda obj: obj.name), active]
    if context.mode != "EDIT_MESH":
        parts = [to_world(obj, control_points(obj)) for obj in objects]
        carrier = _only_owner(objects, parts)
        is_cloud = carrier is not None and carrier.type == "POINTCLOUD"
        rest = to_world(carrier, arrays.positions(carrier.data)).mean(axis=0) if is_cloud else None
        return PointSet(np.concatenate(parts), rest=rest, carrier=carrier)
    with Progress() as progress:
        chosen = {obj: selected_vertices(obj, progress) for obj in objects}
        parts = [to_world(obj, arrays.stacked(v.co for v in progress.each(verts))) for obj, verts in chosen.items()]
    clicked = all(len(verts) <= 64 and verts == click_history(edit_mesh(obj)) for obj, verts in chosen.items())
    positions = np.concatenate(parts)
    carrier = _only_owner(objects, parts)
    if len(positions) < 3:
        return PointSet(positions, "vertices", clicked, carrier=carrier)
    rest = _rest(carrier) if carrier else None
    edge = flats.longest_edge(_border(chosen)) if len(positions) <= _MOST_IN_WALLS else None
    return PointSet(positions, "vertices", clicked, _facing(chosen), rest, carrier, edge)


def _border(chosen: dict[Object, list[BMVert]]) -> Array:
    """The lines round the selected faces."""
    parts = []
    for obj, verts in chosen.items():
        edges = dict.fromkeys(edge for vert in verts for edge in vert.link_edges if edge.select)
        outer = [edge for edge in edges if sum(face.select for face in edge.link_faces) == 1]
        parts.append(to_world(obj, arrays.stacked(vert.co for edge in outer for vert in edge.verts)).reshape(-1, 2, 3))
    return np.concatenate(parts)


def _only_owner(objects: list[Object], parts: list[Points]) -> Object | None:
    owners = [obj for obj, part in zip(objects, parts) if len(part)]
    return owners[0] if len(owners) == 1 else None


def _rest(obj: Object) -> Vector3 | None:
    verts = edit_mesh(obj).verts
    verts.ensure_lookup_table()
    sample = (verts[at] for at in scattered(len(verts), 2000).tolist())
    others = arrays.stacked(vert.co for vert in sample if not vert.select)
    return to_world(obj, others).mean(axis=0) if len(others) else None


def _facing(chosen: dict[Object, list[BMVert]]) -> Vector3:
    """Which way the selected faces point; if none is selected, those that touch the vertices."""
    selected, touching = np.zeros((2, 3))
    for obj, verts in chosen.items():
        faces = {face for vert in verts[:: len(verts) // 1000 + 1] for face in vert.link_faces}
        for total, some in ((selected, [face for face in faces if face.select]), (touching, faces)):
            normal = arrays.stacked(face.normal * face.calc_area() for face in some).sum(axis=0, dtype=np.float64)
            direction = matrices.mapped_normals(arrays.to_array(obj.matrix_world), np.zeros(3), normal)
            total += direction * np.linalg.norm(normal)
    return selected if selected.any() else touching
