"""The selected points in world space, in the order in which they were clicked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.values import Array
from ..data import arrays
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


@dataclass(frozen=True)
class PointSet:
    """Points, what they are called, and what their order and their faces tell."""

    positions: Array
    noun: str = "points"
    clicked: bool = False
    facing: Array | None = None


def selected_points(context: Context) -> PointSet:
    """The selected elements, or in Object Mode the origins. Those of the active object come last."""
    if context.mode == "OBJECT":
        active = context.view_layer.objects.active
        objects = sorted(selected_objects(context), key=lambda obj: (obj == active, obj.name))
        return PointSet(arrays.to_array([obj.matrix_world.translation for obj in objects]).reshape(-1, 3), "objects")
    active, *others = edited_objects(context)
    objects = [*sorted(others, key=lambda obj: obj.name), active]
    if context.mode != "EDIT_MESH":
        return PointSet(np.concatenate([to_world(obj, control_points(obj)) for obj in objects]))
    with Progress() as progress:
        chosen = {obj: selected_vertices(obj, progress) for obj in objects}
        parts = [to_world(obj, arrays.stacked(v.co for v in progress.each(verts))) for obj, verts in chosen.items()]
    clicked = all(len(verts) <= 64 and verts == click_history(edit_mesh(obj)) for obj, verts in chosen.items())
    positions = np.concatenate(parts)
    return PointSet(positions, "vertices", clicked, _facing(chosen) if len(positions) > 2 else None)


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
