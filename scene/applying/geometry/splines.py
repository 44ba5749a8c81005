"""Curves and surfaces: control points, handles, tilt, radius and shape keys, in either mode."""

from typing import Any

import numpy as np
from bpy.types import Object, Spline

from ....core import matrices, tolerances
from ....core.errors import AnyAxisError
from ....core.values import Array, Mask, Matrix4
from ...data import arrays
from ...data.access import curve_of
from ...data.selection import spline_points
from ..journal import Journal
from . import shape_keys, tilts
from .mapping import images

_FREE_HANDLE, _AUTO_HANDLE, _ALIGNED = 0, 1, 3
_HANDLES = {"handle_left": "select_left_handle", "handle_right": "select_right_handle"}


def bake(obj: Object, change: Matrix4, journal: Journal) -> None:
    """Transform a whole curve or surface, with its shape keys."""
    curve = curve_of(obj)
    tilted = _all(obj, "tilt")
    transform(obj, change, journal, selected=False)
    sense = -1 if matrices.mirrors(change) else 1
    offsets = _all(obj, "tilt") - sense * tilted
    for block in shape_keys.blocks(curve):
        point: Any
        for point, offset in zip(block.data, offsets):
            for name in ("co", *_HANDLES):
                if hasattr(point, name):
                    journal.set(point, name, images(change, arrays.to_array([getattr(point, name)]), obj.name)[0])
            journal.set(point, "tilt", sense * point.tilt + offset)
            journal.set(point, "radius", point.radius * _thickening(obj, change))


def _all(obj: Object, name: str) -> Array:
    return np.concatenate([[], *(arrays.read(spline_points(spline)[0], name) for spline in curve_of(obj).splines)])


def transform(obj: Object, change: Matrix4, journal: Journal, *, selected: bool) -> int:
    """Transform all points, or the selected ones; return how many moved. A whole spline takes its profile along."""
    splines = list(curve_of(obj).splines)
    whole = [spline for spline in splines if _chosen(*spline_points(spline)[:2], selected).all()]
    with tilts.carried(obj, whole, change, journal):
        count = sum(_move_spline(obj, spline, change, journal, selected) for spline in journal.each(splines))
    if (factor := _thickening(obj, change)) != 1:
        for points, *_ in map(spline_points, whole):
            old = arrays.read(points, "radius")
            journal.write(obj.data, points, "radius", old, old * factor)
    return count


def _thickening(obj: Object, change: Matrix4) -> float:
    """The factor by which the radius makes a bevel or an extrusion follow an even scale."""
    curve = curve_of(obj)
    has_profile = obj.type == "CURVE" and (curve.extrude or curve.bevel_depth or curve.bevel_object)
    scales = matrices.is_similarity(change) and not matrices.is_isometry(change)
    return matrices.even_scale(change) if has_profile and scales else 1.0


def _move_spline(obj: Object, spline: Spline, change: Matrix4, journal: Journal, selected: bool) -> int:
    if spline.type == "BEZIER":
        return _move_bezier(obj, spline.bezier_points, change, journal, selected)
    return _move(obj, spline.points, "co", 4, _chosen(spline.points, "select", selected), change, journal)


def _chosen(points: Any, flag: str, selected: bool) -> Mask:
    if not selected:
        return np.ones(len(points), bool)
    return arrays.read(points, flag, dtype=bool) & ~arrays.read(points, "hide", dtype=bool)


def _move(obj: Object, points: Any, name: str, width: int, rows: Mask, matrix: Matrix4, journal: Journal) -> int:
    if not rows.any():
        return 0
    old = arrays.read(points, name, width)
    new = old.copy()
    new[rows, :3] = images(matrix, old[rows, :3], obj.name)
    if obj.type == "CURVE" and curve_of(obj).dimensions == "2D":
        if np.abs(new[:, 2] - old[:, 2]).max() > tolerances.COMPOSED * max(
            np.abs(new[:, :3]).max(), np.abs(old[:, :3]).max()
        ):
            raise AnyAxisError(f'"{obj.name}" is a 2D curve, and its points would leave its plane. Set it to 3D')
        new[:, 2] = old[:, 2]
    journal.write(obj.data, points, name, old, new)
    return int(rows.sum())


def _move_bezier(obj: Object, points: Any, matrix: Matrix4, journal: Journal, selected: bool) -> int:
    knots = _chosen(points, "select_control_point", selected)
    count = _move(obj, points, "co", 3, knots, matrix, journal)
    for handle, flag in _HANDLES.items():
        count += _move(obj, points, handle, 3, knots | _chosen(points, flag, selected), matrix, journal)
    if count:
        _hold_handles(obj, points, journal)
    return count


def _hold_handles(obj: Object, points: Any, journal: Journal) -> None:
    """Loosen the type of each handle that Blender would otherwise put elsewhere: Auto, Aligned, Free."""
    wanted = {handle: arrays.read(points, handle, 3) for handle in _HANDLES}
    knots = arrays.read(points, "co", 3)
    noise = (
        tolerances.FLAT * np.abs(knots).max() + tolerances.EVALUATED / 2 * np.abs(wanted["handle_left"] - knots).max()
    )
    for _ in range(4):
        points[0].co = points[0].co  # Any assignment makes Blender recompute the spline's handles.
        strays = {
            handle: np.abs(arrays.read(points, handle, 3) - at).max(axis=1) > noise for handle, at in wanted.items()
        }
        for handle, at in wanted.items():
            journal.write(obj.data, points, handle, at, at)
        astray = np.logical_or(*strays.values())
        if not astray.any():
            return
        journal.note("Changed the type of some handles of {}, so that they stay in place", obj.name)
        for handle in _HANDLES:
            types = arrays.read(points, f"{handle}_type", dtype=np.int32)
            loosened = np.where(types == _AUTO_HANDLE, _ALIGNED, _FREE_HANDLE).astype(np.int32)
            loose = strays[handle] | (astray & (types == _AUTO_HANDLE))
            journal.write(obj.data, points, f"{handle}_type", types, np.where(loose, loosened, types))
