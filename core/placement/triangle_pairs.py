"""The narrow phase of first contact, for n pairs of a moving and a fixed triangle, each (n, 3, 3)."""

from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..matrices import cross, dot
from ..mesh.triangles import area_vectors
from ..values import Array, Mask, Points, Vector3
from .motions import Motion

_MARGIN = 1e-9
"""Of a triangle or an edge. What meets exactly at a border counts on both sides, so that nothing slips through."""
_NEXT = [1, 2, 0]


@dataclass(frozen=True, eq=False)
class Meeting:
    time: float
    pair: int
    point: Vector3
    own: int | None
    """The moving corner; or the side that starts there, if both are given. None stands for the face."""
    other: int | None
    """The same of the fixed triangle."""


def _are_within(points: Points, corners: Array) -> Mask:
    """Which points in the planes of their triangles lie inside them."""
    sides = corners[:, _NEXT] - corners
    normals = cross(sides[:, 0], sides[:, 1])
    twice_squared = dot(normals, normals)
    shares = dot(cross(sides, points[:, None] - corners), normals[:, None])
    return (shares >= -_MARGIN * twice_squared[:, None]).all(axis=1) & (twice_squared > 0)


def first_meeting(motion: Motion, moving: Array, fixed: Array, start: Array, end: float) -> Meeting | None:
    """The first time, from each pair's `start` to `end`, at which a vertex meets a face, or an edge an edge."""
    sides, fixed_sides = moving[:, _NEXT] - moving, fixed[:, _NEXT] - fixed
    normals, fixed_normals = (cross(each[:, :1], each[:, 1:2]) for each in (sides, fixed_sides))
    best = None

    def candidates(times: Array) -> tuple[Array, ...]:
        window = start.reshape(-1, *[1] * (times.ndim - 2))
        found = np.nonzero((times >= window) & (times < (best.time if best else end)))
        return times[found], *found[1:]

    def earliest(times: Array, pairs: Array, points: Points, is_hit: Mask, *corners: Array | None) -> Meeting | None:
        if not is_hit.any():
            return best
        at = np.flatnonzero(is_hit)[times[is_hit].argmin()]
        own, other = (None if each is None else int(each[at]) for each in corners)
        return Meeting(float(times[at]), int(pairs[at]), points[at], own, other)

    with np.errstate(all="ignore"):
        times, pairs, corners = candidates(motion.point_on_plane(moving, fixed_normals, fixed[:, :1]))
        points = motion.moved(moving[pairs, corners], times)
        best = earliest(times, pairs, points, _are_within(points, fixed[pairs]), corners, None)

        times, pairs, corners = candidates(motion.plane_on_point(normals, moving[:, :1], fixed))
        points = fixed[pairs, corners]
        best = earliest(times, pairs, points, _are_within(motion.moved(points, -times), moving[pairs]), None, corners)

        lines = (moving[:, :, None], sides[:, :, None], fixed[:, None], fixed_sides[:, None])
        times, pairs, own, other = candidates(motion.line_on_line(*lines))
        starts, spans = motion.moved(moving[pairs, own], times), motion.turned(sides[pairs, own], times)
        offsets, other_spans = fixed[pairs, other] - starts, fixed_sides[pairs, other]
        normal = cross(spans, other_spans)
        squared = dot(normal, normal)
        along, across = (dot(cross(offsets, each), normal) / squared for each in (other_spans, spans))
        is_hit = (np.maximum(np.abs(along - 0.5), np.abs(across - 0.5)) <= 0.5 + _MARGIN) & (
            squared > tolerances.DOUBLE * dot(spans, spans) * dot(other_spans, other_spans)
        )
        return earliest(times, pairs, starts + along[:, None] * spans, is_hit, own, other)


def times_of(motion: Motion, met: Meeting, moving: Array, fixed: Array) -> Array:
    """When the same vertex and plane, or the same lines, of two other triangles (3, 3) meet: early is negative."""
    sides, fixed_sides = moving[_NEXT] - moving, fixed[_NEXT] - fixed
    with np.errstate(all="ignore"):
        if met.other is None:
            times = motion.point_on_plane(moving[met.own], cross(*fixed_sides[:2]), fixed[0])
        elif met.own is None:
            times = motion.plane_on_point(cross(*sides[:2]), moving[0], fixed[met.other])
        else:
            times = motion.line_on_line(moving[met.own], sides[met.own], fixed[met.other], fixed_sides[met.other])
    return np.where(times > motion.period / 2, times - motion.period, times)


def crossings(first: Array, second: Array) -> Mask:
    """Which pairs cross each other as they are: an edge of one passes through the other."""
    found = np.zeros(len(first), bool)
    for edges, faces in ((first, second), (second, first)):
        normals = area_vectors(faces)
        heights = dot(edges - faces[:, :1], normals[:, None])
        pairs, corners = np.nonzero(heights * heights[:, _NEXT] < 0)
        starts, ends = edges[pairs, corners], edges[pairs, (corners + 1) % 3]
        shares = heights[pairs, corners] / (heights[pairs, corners] - heights[pairs, (corners + 1) % 3])
        found[pairs[_are_within(starts + shares[:, None] * (ends - starts), faces[pairs])]] = True
    return found


def crossing_middles(first: Array, second: Array, first_normals: Points, second_normals: Points) -> Points:
    """The middle (n, 3) of the segment in which each pair crosses; NaN for a pair that does not."""
    along = cross(first_normals, second_normals)
    rows, lows, highs = np.arange(len(first)), [], []
    with np.errstate(all="ignore"):
        for corners, other, normals in ((first, second, second_normals), (second, first, first_normals)):
            heights = dot(corners - other[:, :1], normals[:, None])
            is_cut = (heights > 0) != (heights[:, _NEXT] > 0)
            cuts = corners + (heights / (heights - heights[:, _NEXT]))[..., None] * (corners[:, _NEXT] - corners)
            cuts[~is_cut] = np.nan
            places = dot(cuts, along[:, None])
            lows.append(cuts[rows, np.where(is_cut, places, np.inf).argmin(axis=1)])
            highs.append(cuts[rows, np.where(is_cut, places, -np.inf).argmax(axis=1)])
        start = np.where((dot(lows[0] - lows[1], along) > 0)[:, None], *lows)
        end = np.where((dot(highs[0] - highs[1], along) < 0)[:, None], *highs)
    return (start + end) / 2
