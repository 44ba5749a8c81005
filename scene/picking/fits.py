"""Turn the selection, or clicked points, into a stored reference."""

from dataclasses import replace
from typing import Literal

import numpy as np
from bpy.types import Context, Object

from ...core import tolerances
from ...core.errors import AnyAxisError
from ...core.mesh.sampling import TriangleSoup
from ...core.primitives import circles, flats
from ...core.primitives.flats import Fit
from ...core.recognition.feature import Feature, Kind
from ...core.reference import Reference, direction_cosines
from ...core.registration import symmetry
from ..data import arrays, neighbors
from ..data.selection import selected_objects
from ..settings.references import AnyAxisReference, Picked
from .empties import gives_axis
from .hover import EMPTY_AXES, Hover, HoverKind
from .mesh_features import active_feature
from .point_sets import PointSet, points_of, selected_points, selected_surface, selected_walls

Fitting = Literal["AUTO", "LINE", "PLANE", "CIRCLE", "FEATURE", "SYMMETRY"]
_STORED_AS: dict[Kind, Literal["LINE", "PLANE"]] = {"EDGE": "LINE", "FLAT": "PLANE"}
"""Every other kind of feature is stored as a circle."""


def pick_selection(context: Context, stored: AnyAxisReference, fit: Fitting, *, follow: bool = False) -> str:
    """Store what is selected, and return any warning. One object gives its axis, or with a `fit` its vertices.

    The interface picks with `follow`. There an object gives its Z, and so does an active Empty among other objects.
    """
    arrays.update()
    objects = selected_objects(context) if context.mode == "OBJECT" else []
    if follow and fit == "AUTO" and (empty := leading_empty(context)):
        objects = [empty]
    if fit == "FEATURE":
        picked = from_feature(*active_feature(context))
    elif fit == "SYMMETRY":
        picked = _mirror_plane(*selected_surface(context))
    elif fit in ("AUTO", "PLANE") and (walls := selected_walls(context)):
        picked = between_walls(*walls, selected_points(context).carrier)
    elif len(objects) != 1:
        picked = from_points(selected_points(context), fit)
    elif fit == "AUTO" or objects[0].type not in ("MESH", "POINTCLOUD"):
        stored.use_object(objects[0], "Z" if follow else stored.axis)
        return ""
    else:
        picked = from_points(points_of(objects[0]), fit)
    stored.store(picked, follow=follow)
    return picked.warning


def _mirror_plane(soup: TriangleSoup, carrier: Object | None) -> Picked:
    mirror = symmetry.fit_symmetry_plane(soup, neighbors.search_in)
    found, warning = mirror.fit, ""
    if not mirror.is_symmetric:
        warning = f"The selection is not symmetric: in its best mirror plane, {mirror.stray:.0%} of it does not land"
    reference = Reference.of(found.origin, found.direction)
    return Picked(reference, "PLANE", "Mirror plane", residual=found.residual, carrier=carrier, warning=warning)


def between_walls(first: Fit, second: Fit, carrier: Object | None) -> Picked:
    """The midplane of two parallel faces."""
    found = flats.between(first, second)
    reference = Reference.of(found.origin, found.direction)
    return Picked(reference, "PLANE", "Between two walls", residual=found.residual, carrier=carrier)


def leading_empty(context: Context) -> Object | None:
    """The active Empty, if it is the only one among several selected objects."""
    objects = selected_objects(context) if context.mode == "OBJECT" else []
    active = context.view_layer.objects.active
    return active if len(objects) > 1 and [obj for obj in objects if gives_axis(obj)] == [active] else None


def from_hover(hover: Hover) -> Picked:
    """The reference that one click on a feature or an Empty gives."""
    if hover.kind in EMPTY_AXES:
        return Picked.of_object(hover.owner, EMPTY_AXES[hover.kind])
    return from_feature(hover.feature, hover.owner)


def from_feature(feature: Feature, carrier: Object | None) -> Picked:
    """The reference that a feature in world space gives."""
    ends = feature.lines[0] if feature.kind == "EDGE" else None
    edge = flats.longest_edge(feature.lines) if feature.kind == "FLAT" else None
    length = 0.0 if ends is None else float(np.linalg.norm(ends[1] - ends[0]))
    reference = Reference.of(feature.origin, feature.direction, length=length, edge=edge)
    return Picked(
        reference,
        _STORED_AS.get(feature.kind, "CIRCLE"),
        HoverKind[feature.kind].value,
        ends,
        feature.radius,
        feature.residual,
        carrier=carrier,
        warning=feature.doubt,
        role="FACE" if feature.kind == "FLAT" else "OTHER",
    )


def from_points(points: PointSet, fit: Fitting) -> Picked:
    """One point, the line of two or of collinear ones, or a plane; or the shape that `fit` names."""
    return replace(_fitted(points, fit), carrier=points.carrier)


def _fitted(points: PointSet, fit: Fitting) -> Picked:
    at, count = points.positions, len(points.positions)
    if not count:
        raise AnyAxisError("Nothing is selected. Select two vertices, an edge, a face, an Empty or two objects")
    if fit == "AUTO" and count == 1:
        return Picked(Reference.of(at[0], (0, 0, 1)), "POINT", "One point")
    if fit in ("AUTO", "LINE") and count == 2:
        axis = Reference.of(at.mean(axis=0), direction_cosines(*at), length=float(np.linalg.norm(at[1] - at[0])))
        return Picked(axis, "LINE", f"Line through 2 {points.noun}", at)
    if fit == "LINE" or (fit == "AUTO" and flats.are_collinear(at)):
        return _line(points)
    return _flat(points, "CIRCLE" if fit == "CIRCLE" else "PLANE")


def _line(points: PointSet) -> Picked:
    at = points.positions
    line = flats.fit_line(at).facing(at[-1] - at[0])
    along = (at - line.origin) @ line.direction
    ends = line.origin + np.outer((along.min(), along.max()), line.direction)
    axis = Reference.of(ends.mean(axis=0), line.direction, length=float(np.ptp(along)))
    return Picked(axis, "LINE", f"Line through {len(at):,} {points.noun}", ends, residual=line.residual)


def _flat(points: PointSet, shape: Literal["PLANE", "CIRCLE"]) -> Picked:
    at = points.positions
    found = circles.fit_circle(at) if shape == "CIRCLE" else flats.fit_plane(at)
    ordered = points.clicked or len(at) == 3
    by_order = np.cross(at[1] - at[0], at[2] - at[0])
    if ordered:
        found = found.facing(by_order)
    if points.facing is not None and abs(points.facing @ found.direction) > tolerances.THIN * np.linalg.norm(
        points.facing
    ):
        found = found.facing(points.facing)
    elif points.rest is not None and not points.clicked:
        found = found.facing(points.rest - found.origin)
    doubtful = shape == "CIRCLE" and not circles.is_round(at, found)
    side, length = (at[2] - found.origin, float(np.linalg.norm(at[1] - at[0]))) if ordered else (None, 0.0)
    return Picked(
        Reference.of(found.origin, found.direction, side, length, points.edge),
        shape,
        f"{shape.title()} through {len(at):,} {points.noun}",
        radius=found.radius,
        residual=found.residual,
        winding=int(np.sign(by_order @ found.direction)) if points.clicked and len(at) == 3 else 0,
        warning="No circle, cylinder or cone fits these points well, so the axis is doubtful" if doubtful else "",
    )
