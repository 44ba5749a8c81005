"""The selected objects as translucent solids with their sharp edges, for the ghost."""

import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.mesh.topology import Topology
from ...core.recognition.thresholds import THRESHOLDS
from ...core.values import Array
from ..data import arrays, compat, evaluated
from ..data.hierarchy import Hierarchy
from ..data.selection import selected_objects
from .mesh_features import adjacency_of
from .outline import MAX_LINES, outline_of

_MOST_OBJECTS, _MOST_FACES = 50, 60_000


def solid_outline(context: Context, pinned: Object | None) -> tuple[Array, Array]:
    """World-space lines (n, 2, 3) and triangles (t, 3, 3). What is heavy, or no mesh, gives only a wireframe."""
    chosen = Hierarchy().with_descendants([obj for obj in selected_objects(context) if obj != pinned])
    objects = [obj for obj in chosen if obj != pinned]
    parts, wired, left = [], [], _MOST_FACES * (len(objects) <= _MOST_OBJECTS)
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
