"""The selected points in world space, in the order in which they were clicked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Context, Object

from ..core import matrices
from . import arrays
from .arrays import Array
from .edit.bones import selected_joints
from .edit.mode import edit_mesh, edited_objects, selected_objects
from .edit.poses import selected_bones
from .progress import Progress


@dataclass(frozen=True)
class Points:
    """Points, what they are called, and what their order and their faces tell."""

    positions: Array
    noun: str = "points"
    clicked: bool = False
    facing: Array | None = None


def selected_points(context: Context) -> Points:
    """The selected elements, or in Object Mode the origins. Those of the active object come last."""
    if context.mode == "OBJECT":
        active = context.view_layer.objects.active
        objects = sorted(selected_objects(context), key=lambda obj: (obj == active, obj.name))
        return Points(arrays.to_array([obj.matrix_world.translation for obj in objects]).reshape(-1, 3), "objects")
    active, *others = edited_objects(context)
    objects = [*sorted(others, key=lambda obj: obj.name), active]
    if context.mode != "EDIT_MESH":
        return Points(np.concatenate([to_world(obj, control_points(obj)) for obj in objects]))
    with Progress() as progress:
        chosen = {obj: selected_vertices(obj, progress) for obj in objects}
        parts = [to_world(obj, arrays.stacked(v.co for v in progress.each(verts))) for obj, verts in chosen.items()]
    clicked = all(len(verts) <= 64 and verts == list(edit_mesh(obj).select_history) for obj, verts in chosen.items())
    positions = np.concatenate(parts)
    return Points(positions, "vertices", clicked, _facing(chosen) if len(positions) > 2 else None)


def _facing(chosen: dict[Object, list[Any]]) -> Array:
    """Which way the selected faces point; if none is selected, those that touch the vertices."""
    selected, touching = np.zeros((2, 3))
    for obj, verts in chosen.items():
        faces = {face for vert in verts[:: len(verts) // 1000 + 1] for face in vert.link_faces}
        for total, some in ((selected, [face for face in faces if face.select]), (touching, faces)):
            normal = arrays.stacked(face.normal * face.calc_area() for face in some).sum(axis=0, dtype=np.float64)
            direction = matrices.mapped_normals(arrays.to_array(obj.matrix_world), np.zeros(3), normal)
            total += direction * np.linalg.norm(normal)
    return selected if selected.any() else touching


def to_world(obj: Object, points: Array) -> Array:
    """Points in an object's coordinates, in the world's."""
    return matrices.mapped(arrays.to_array(obj.matrix_world), points)


def selected_vertices(obj: Object, progress: Progress) -> list[Any]:
    """Vertices that were not clicked, by index; then the clicked ones. Only the former cost a scan of the mesh."""
    bm = edit_mesh(obj)
    history = list(bm.select_history)
    clicked = dict.fromkeys(vert for each in history for vert in getattr(each, "verts", (each,)) if vert.select)
    if len(clicked) == obj.data.total_vert_sel:
        return list(clicked)
    return [*(vert for vert in progress.each(bm.verts) if vert.select and vert not in clicked), *clicked]


def control_points(obj: Object) -> Array:
    """The selected points of a curve, a surface, a lattice or an armature, in its own coordinates."""
    data = obj.data
    if obj.type == "LATTICE":
        return arrays.read(data.points, "co_deform", 3)[arrays.read(data.points, "select", dtype=bool)]
    if obj.mode == "POSE":
        return arrays.stacked(end for bone in selected_bones(obj) for end in (bone.head, bone.tail))
    if obj.type == "ARMATURE":
        ends = np.stack([arrays.read(data.edit_bones, end, 3) for end in ("head", "tail")], axis=1)
        joints = ends[np.stack(selected_joints(data), axis=1)]
        return joints[np.sort(np.unique(joints, axis=0, return_index=True)[1])]
    found = [np.empty((0, 3))]
    for spline in data.splines:
        points, flag, width = (
            (spline.bezier_points, "select_control_point", 3)
            if spline.type == "BEZIER"
            else (spline.points, "select", 4)
        )
        found.append(arrays.read(points, "co", width)[arrays.read(points, flag, dtype=bool), :3])
    return np.concatenate(found)
