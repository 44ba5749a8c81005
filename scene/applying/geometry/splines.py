"""Move the control points of curves and surfaces, with their handles, in either mode."""

from typing import Any

import numpy as np

from ....core.errors import AnyAxisError
from ...data import arrays
from ...data.arrays import Array
from ..journal import Journal
from .points import images

_FREE, _AUTO, _ALIGNED = 0, 1, 3
_HANDLES = {"handle_left": "select_left_handle", "handle_right": "select_right_handle"}


def move_splines(obj: Any, matrix: Array, journal: Journal, *, selected: bool) -> int:
    """Transform all points of a curve or surface, or the selected ones; return how many moved."""
    return sum(
        _move_bezier(obj, spline.bezier_points, matrix, journal, selected)
        if spline.type == "BEZIER"
        else _move(obj, spline.points, "co", 4, _chosen(spline.points, "select", selected), matrix, journal)
        for spline in journal.each(obj.data.splines)
    )


def _chosen(points: Any, flag: str, selected: bool) -> Array:
    if not selected:
        return np.ones(len(points), bool)
    return arrays.read(points, flag, dtype=bool) & ~arrays.read(points, "hide", dtype=bool)


def _move(obj: Any, points: Any, name: str, width: int, rows: Array, matrix: Array, journal: Journal) -> int:
    if not rows.any():
        return 0
    old = arrays.read(points, name, width)
    new = old.copy()
    new[rows, :3] = images(matrix, old[rows, :3], obj.name)
    if obj.type == "CURVE" and obj.data.dimensions == "2D":
        if np.abs(new[:, 2] - old[:, 2]).max() > 2e-6 * max(np.abs(new[:, :3]).max(), np.abs(old[:, :3]).max()):
            raise AnyAxisError(f'"{obj.name}" is a 2D curve, and its points would leave its plane. Set it to 3D')
        new[:, 2] = old[:, 2]
    journal.write(obj.data, lambda: points, name, old, new)
    return int(rows.sum())


def _move_bezier(obj: Any, points: Any, matrix: Array, journal: Journal, selected: bool) -> int:
    knots = _chosen(points, "select_control_point", selected)
    count = _move(obj, points, "co", 3, knots, matrix, journal)
    for handle, flag in _HANDLES.items():
        count += _move(obj, points, handle, 3, knots | _chosen(points, flag, selected), matrix, journal)
    if count:
        _hold_handles(obj, points, journal)
    return count


def _hold_handles(obj: Any, points: Any, journal: Journal) -> None:
    """Loosen the type of each handle that Blender would otherwise put elsewhere: Auto, Aligned, Free."""
    wanted = {handle: arrays.read(points, handle, 3) for handle in _HANDLES}
    knots = arrays.read(points, "co", 3)
    noise = 1e-6 * np.abs(knots).max() + 1e-5 * np.abs(wanted["handle_left"] - knots).max()
    for _ in range(4):
        points[0].co = points[0].co  # Any assignment makes Blender recompute the spline's handles.
        strays = {
            handle: np.abs(arrays.read(points, handle, 3) - at).max(axis=1) > noise for handle, at in wanted.items()
        }
        for handle, at in wanted.items():
            journal.write(obj.data, lambda: points, handle, at, at)
        astray = np.logical_or(*strays.values())
        if not astray.any():
            return
        journal.note("Changed the type of some handles of {}, so that they stay in place", obj.name)
        for handle in _HANDLES:
            types = arrays.read(points, f"{handle}_type", dtype=np.int32)
            loosened = np.where(types == _AUTO, _ALIGNED, _FREE).astype(np.int32)
            loose = strays[handle] | (astray & (types == _AUTO))
            journal.write(obj.data, lambda: points, f"{handle}_type", types, np.where(loose, loosened, types))
