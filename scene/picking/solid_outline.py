"""The selected objects as translucent solids with their sharp edges, for the ghost."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.mesh.topology import Topology
from ...core.recognition.thresholds import THRESHOLDS
from ...core.values import Array, Matrix4
from ..data import arrays, compat, evaluated
from ..data.hierarchy import Hierarchy
from ..data.selection import selected_objects
from .mesh_features import adjacency_of
from .outline import MAX_LINES, outline_of

_MOST_OBJECTS, _MOST_FACES, _MOST_PARTS = 50, 60_000, 1000


def solid_outline(context: Context, pinned: Object | None) -> tuple[Array, Array]:
    """World-space lines (n, 2, 3) and triangles (t, 3, 3). What is heavy, or no mesh, gives only a wireframe."""
    chosen = Hierarchy().with_descendants([obj for obj in selected_objects(context) if obj != pinned])
    objects = [obj for obj in chosen if obj != pinned]
    return _outline(objects, _MOST_FACES * (len(objects) <= _MOST_OBJECTS))


def moved_outline(context: Context, motions: Mapping[str, Matrix4]) -> tuple[Array, Array]:
    """The same for objects by their full names, each after its own motion. Other descendants go with their ancestor."""
    parts = [obj for obj in context.view_layer.objects if obj.name_full in motions][:_MOST_PARTS]
    groups = defaultdict(list)
    for obj, part in Hierarchy().handed_down({part: part for part in parts}).items():
        groups[part].append(obj)
    most_faces = _MOST_FACES // len(parts) if 0 < len(parts) <= _MOST_OBJECTS else 0
    all_lines, all_triangles = [np.empty((0, 2, 3))], [np.empty((0, 3, 3))]
    for part, objects in groups.items():
        lines, triangles = _outline(objects, most_faces)
        lines = lines[evaluated.scattered(len(lines), 4 * MAX_LINES // len(parts) + 12)]
        all_lines.append(matrices.mapped(motions[part.name_full], lines))
        all_triangles.append(matrices.mapped(motions[part.name_full], triangles))
    return np.concatenate(all_lines), np.concatenate(all_triangles)


def _outline(objects: list[Object], most_faces: int) -> tuple[Array, Array]:
    parts, wired, left = [], [], most_faces
    for obj in objects:
        shown = obj.evaluated_get(compat.depsgraph()) if left and obj.type == "MESH" and obj.visible_get() else None
        count = len(getattr(shown.data, "polygons", ())) if shown else 0
        if 0 < count <= left and not evaluated.has_instances(obj):
            parts.append(_solid(shown))
            left -= count
        else:
            wired.append(obj)
    lines = np.concatenate([outline_of(wired), *(each[0] for each in parts)])
    return lines[evaluated.scattered(len(lines), 2 * MAX_LINES)], np.concatenate(
        [np.empty((0, 3, 3)), *(each[1] for each in parts)]
    )


def _solid(shown: Object) -> tuple[Array, Array]:
    with arrays.shown_mesh(shown) as mesh:
        welded = Topology(arrays.positions(mesh), adjacency_of(mesh, arrays.edges(mesh))[0])
    real = np.flatnonzero(welded.is_real)
    sharp = real[welded.dihedral_angles(real) >= THRESHOLDS.coarsest_step]
    points = matrices.mapped(arrays.to_array(shown.matrix_world), welded.points)
    return points[welded.edges[sharp]], points[welded.triangles]
