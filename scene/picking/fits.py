"""Turn the selection, or clicked points, into a stored reference."""

import numpy as np
from bpy.types import Context

from ...core import fitting
from ...core.errors import AnyAxisError
from ...core.reference import Reference, direction_cosines
from ..data import arrays
from ..data.selection import selected_objects, to_world
from ..settings.references import AnyAxisReference, Picked
from .points import PointSet, selected_points


def pick_selection(context: Context, stored: AnyAxisReference, fit: str) -> None:
    """Store what is selected. One object is followed; with a `fit`, its vertices are fitted instead."""
    arrays.update()
    objects = selected_objects(context) if context.mode == "OBJECT" else []
    if len(objects) != 1:
        stored.store(from_points(selected_points(context), fit))
    elif fit == "AUTO" or objects[0].type not in ("MESH", "POINTCLOUD"):
        stored.follow(objects[0])
    else:
        shown = objects[0].evaluated_get(context.evaluated_depsgraph_get())
        stored.store(from_points(PointSet(to_world(shown, arrays.positions(shown.data)), "vertices"), fit))


def from_points(points: PointSet, fit: str) -> Picked:
    """One point, the line of two or of collinear ones, or a plane; or the shape that `fit` names."""
    at, count = points.positions, len(points.positions)
    if not count:
        raise AnyAxisError("Nothing is selected. Select two vertices, an edge, a face, an Empty or two objects")
    if fit == "AUTO" and count == 1:
        return Picked(Reference.of(at[0], (0, 0, 1)), "POINT", "One point")
    if fit in ("AUTO", "LINE") and count == 2:
        axis = Reference.of(at.mean(axis=0), direction_cosines(*at), length=float(np.linalg.norm(at[1] - at[0])))
        return Picked(axis, "LINE", f"Line through 2 {points.noun}", at)
    if fit == "LINE" or (fit == "AUTO" and fitting.are_collinear(at)):
        return _line(points)
    return _flat(points, "CIRCLE" if fit == "CIRCLE" else "PLANE")


def _line(points: PointSet) -> Picked:
    at = points.positions
    line = fitting.fit_line(at).facing(at[-1] - at[0])
    along = (at - line.origin) @ line.direction
    ends = line.origin + np.outer((along.min(), along.max()), line.direction)
    axis = Reference.of(ends.mean(axis=0), line.direction, length=float(np.ptp(along)))
    return Picked(axis, "LINE", f"Line through {len(at):,} {points.noun}", ends, residual=line.residual)


def _flat(points: PointSet, shape: str) -> Picked:
    at = points.positions
    found = fitting.fit_circle(at) if shape == "CIRCLE" else fitting.fit_plane(at)
    ordered = points.clicked or len(at) == 3
    by_order = np.cross(at[1] - at[0], at[2] - at[0])
    if ordered:
        found = found.facing(by_order)
    if points.facing is not None and abs(points.facing @ found.direction) > 1e-3 * np.linalg.norm(points.facing):
        found = found.facing(points.facing)
    side, length = (at[2] - found.origin, float(np.linalg.norm(at[1] - at[0]))) if ordered else (None, 0.0)
    return Picked(
        Reference.of(found.origin, found.direction, side, length),
        shape,
        f"{shape.title()} through {len(at):,} {points.noun}",
        radius=found.radius,
        residual=found.residual,
        winding=int(np.sign(by_order @ found.direction)) * (points.clicked and len(at) == 3),
    )
