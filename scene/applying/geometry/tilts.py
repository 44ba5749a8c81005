"""Keep the profile of a 3D curve as it lies on the curve, through a turn or a mirror.

Blender starts a curve's frames from the object's Z, so they do not turn with the points. How it does so depends on the
twist method and on the version. So the frames are measured before and after, and the tilt makes up the difference.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from bpy.types import Object, Spline

from ....core import matrices, tolerances
from ....core.values import Array, Matrix4, Points
from ...data import arrays
from ...data.access import curve_of
from ...data.selection import spline_points
from ..journal import Journal

_PROBE = {
    "bevel_mode": "ROUND",
    "bevel_depth": 0.0,
    "offset": 0.0,
    "taper_object": None,
    "bevel_factor_start": 0.0,
    "bevel_factor_end": 1.0,
}
"""With these and an extrusion, each spline is a plain ribbon whose rungs point along the frames' up."""
_PROBE_TURN = 0.5


@contextmanager
def carried(obj: Object, splines: list[Spline], change: Matrix4, journal: Journal) -> Iterator[None]:
    """Meanwhile the points of these splines take `change`. Afterwards their tilts are set to match."""
    curve, linear = curve_of(obj), change[:3, :3]
    keeps_directions = linear[0, 0] > 0 and np.allclose(linear, linear[0, 0] * np.eye(3), 0, tolerances.STORED)
    if obj.type != "CURVE" or curve.dimensions != "3D" or keeps_directions or not splines:
        yield
        return
    before = _ups(obj)
    yield
    sense = -1 if matrices.mirrors(change) else 1
    for spline in splines:
        _retilt(obj, spline, sense, 0.0, journal)
    after = _ups(obj)
    # A trial turn shows, in Blender's own terms, which way a positive tilt goes.
    trial = Journal()
    for spline in splines:
        _retilt(obj, spline, 1, _PROBE_TURN, trial)
    turned = _ups(obj)
    trial.roll_back()
    for spline in splines:
        if spline in before and spline in after and len(before[spline]) == len(after[spline]):
            angles = _angles(after[spline], turned[spline], before[spline] @ linear.T)
            if curve.twist_mode == "Z_UP":  # Each frame starts from Z anew.
                count = len(spline_points(spline)[0])
                places = (
                    np.arange(count) * (len(angles) - (not spline.use_cyclic_u)) / (count - (not spline.use_cyclic_u))
                )
                offsets = np.interp(places, np.arange(len(angles)), np.unwrap(angles))
            else:
                offsets = angles[np.linalg.norm(after[spline], axis=1).argmax()]
            _retilt(obj, spline, 1, np.where(np.abs(offsets) < tolerances.COMPOSED, 0, offsets), journal)


def _angles(ups: Points, turned: Points, wanted: Points) -> Array:
    """The tilts that take each up toward what is wanted, given where `_PROBE_TURN` takes it."""
    sideways = (turned - np.cos(_PROBE_TURN) * ups) / np.sin(_PROBE_TURN)
    return np.arctan2((wanted * sideways).sum(axis=1), (wanted * ups).sum(axis=1))


def _retilt(obj: Object, spline: Spline, factor: float, offsets: Any, journal: Journal) -> None:
    points = spline_points(spline)[0]
    old = arrays.read(points, "tilt")
    journal.write(obj.data, points, "tilt", old, factor * old + offsets + 0.0)


def _ups(obj: Object) -> dict[Spline, Points]:
    """The up of each frame along each spline; nothing if the ribbons cannot be told apart."""
    curve, trial = curve_of(obj), Journal()
    size = float(np.abs(arrays.to_array(obj.bound_box)).max()) or 1.0  # A narrow ribbon would show its rounding.
    try:
        for name, value in {**_PROBE, "extrude": size}.items():
            trial.set(curve, name, value)
        with arrays.shown_mesh(obj) as mesh:
            rungs, edges = arrays.positions(mesh).astype(float).reshape(-1, 2, 3), np.sort(arrays.edges(mesh) // 2)
    finally:
        trial.roll_back()
    starts = np.setdiff1d(np.arange(1, len(rungs)), edges[edges[:, 1] == edges[:, 0] + 1, 1])
    ribbons = np.split((rungs[:, 1] - rungs[:, 0]) / size, starts)
    drawn = [
        each for each in curve.splines if len(spline_points(each)[0]) > 1 and not (each.hide and curve.is_editmode)
    ]
    return dict(zip(drawn, ribbons)) if len(rungs) and len(drawn) == len(ribbons) else {}
