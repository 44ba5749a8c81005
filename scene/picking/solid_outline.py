"""The selected objects as translucent solids with their sharp edges, for the ghost."""

import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.mesh.topology import Topology
from ...core.recognition.thresholds import THRESHOLDS
from ...core.values import Array, Vector3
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


def shifted_outline(context: Context, offsets: dict[str, Vector3]) -> tuple[Array, Array]:
    """The same, with each selected part that is named moved by its own offset."""
    hierarchy, parts = Hierarchy(), [obj for obj in selected_objects(context) if obj.name_full in offsets]
    lines, triangles = [np.empty((0, 2, 3))], [np.empty((0, 3, 3))]
    for part in parts[:_MOST_PARTS]:
        own = _outline(hierarchy.with_descendants([part]), _MOST_FACES // len(parts) * (len(parts) <= _MOST_OBJECTS))
        lines.append(
            own[0][evaluated.scattered(len(own[0]), 4 * MAX_LINES // len(parts) + 12)] + offsets[part.name_full]
        )
        triangles.append(own[1] + offsets[part.name_full])
    return np.concatenate(lines), np.concatenate(triangles)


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
