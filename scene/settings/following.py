"""How far the part that a reference was picked on has moved since.

Its world matrix tells of moves in Object Mode. A few of its stored points, the witnesses, tell of moves that went into
its data: the Data method, Edit Mode with everything selected, Apply Transform and Set Origin.
"""

from typing import Any

import numpy as np
from bpy.types import Object

from ...core import matrices, tolerances
from ...core.errors import AnyAxisError
from ...core.values import Matrix4, Points
from ..data import arrays
from ..data.access import curve_of, mesh_of
from ..data.hierarchy import has_plain_parent
from ..data.selection import edit_mesh, spline_points

WITNESSES = 8
_SPLINES = 16


def world_matrix(obj: Object) -> Matrix4:
    """Blender does not evaluate a disabled object: its `matrix_world` is stale, or the identity after loading."""
    if obj.visible_get() or (obj.hide_get() and not obj.hide_viewport):
        return arrays.to_array(obj.matrix_world)
    if obj.constraints or obj.animation_data or (obj.parent and not has_plain_parent(obj)):
        raise AnyAxisError(f'"{obj.name}" is disabled in the viewport, so its position is unknown. Show it')
    basis = arrays.to_array(obj.matrix_basis)
    return world_matrix(obj.parent) @ arrays.to_array(obj.matrix_parent_inverse) @ basis if obj.parent else basis


def _stored_points(obj: Object) -> Any:
    """A sequence of things that have a `co`."""
    if obj.type == "MESH" and mesh_of(obj).is_editmode:
        verts = edit_mesh(obj).verts
        verts.ensure_lookup_table()
        return verts
    if obj.type in ("CURVE", "SURFACE"):
        return [point for spline in curve_of(obj).splines[:_SPLINES] for point in spline_points(spline)[0][:_SPLINES]]
    if obj.type == "POINTCLOUD":
        return getattr(obj.data, "points", ())
    return mesh_of(obj).vertices if obj.type == "MESH" else ()


def witnesses(obj: Object, count: int = 0) -> tuple[Points, int]:
    """Where the witnesses among the first `count` stored points are, or among all; and how many that is.

    They are all at zero if there are not as many.
    """
    points = _stored_points(obj)
    count = count or len(points)
    if not 0 < count <= len(points):
        return np.zeros((WITNESSES, 3)), 0
    rows = np.arange(WITNESSES) * 0.618034 % 1 * count if count > WITNESSES else np.arange(WITNESSES) % count
    return arrays.to_array([points[int(row)].co[:3] for row in rows]), count


def change_between(old: Points, new: Points) -> Matrix4:
    """The affine matrix that took the old witnesses to the new ones; the identity if none did, or they stayed."""
    if np.array_equal(old, new) or not new.any():
        return np.eye(4)
    starts, ends = old - old.mean(axis=0), new - new.mean(axis=0)
    sizes, axes = np.linalg.svd(starts)[1:]
    linear = np.linalg.lstsq(starts, ends, rcond=tolerances.THIN)[0].T
    if sizes[1] <= tolerances.THIN * sizes[0]:  # On one line, they tell only of a move.
        linear = np.eye(3)
    elif sizes[2] <= tolerances.THIN * sizes[0]:  # In one plane, its normal stays its normal.
        normal = np.cross(linear @ axes[0], linear @ axes[1])
        linear += np.outer(normal / np.sqrt(np.linalg.norm(normal) + tolerances.TINY), np.cross(axes[0], axes[1]))
    noise = tolerances.EVALUATED * max(np.abs(old).max(), np.abs(new).max())
    if np.abs(starts @ linear.T - ends).max() > noise:
        return np.eye(4)
    return matrices.affine(linear, new.mean(axis=0) - linear @ old.mean(axis=0))
