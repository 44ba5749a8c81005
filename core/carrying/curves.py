"""What a matrix does to a group of key curves, such as the three of a location. It is exact between the keys too.

A curve is linear in the values of its keys and handles. So curves with the same keys are mixed key by key. Others are
first split at each other's keys, which is exact where each segment is a cubic in time, as automatic handles make it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import tolerances
from ..values import Array, Mask

CONSTANT, LINEAR, BEZIER, ELASTIC = 0, 1, 2, 7
FREE = 0
SAME_FRAME = 0.01
"""Blender takes keys that are nearer than this for one."""
_EASING = ("interpolation", "easing", "back")


@dataclass(frozen=True, eq=False)
class Curve:
    """The left handles, the keys and the right handles, each with its frame and its value, (3, n, 2)."""

    points: Array
    traits: Mapping[str, Array]
    """The other properties of the keys, by Blender's names and numbers."""
    extends: bool = False
    """Whether it goes on in a straight line beyond its ends."""
    cycles: tuple[object, ...] = ()
    """How it repeats, if it does."""
    smoothing: str = "CONT_ACCEL"
    """How Blender places its automatic handles."""
    is_muted: bool = False

    @property
    def frames(self) -> Array:
        return self.points[1, :, 0]

    @cached_property
    def is_flat(self) -> bool:
        if len(self.frames) == 1 and not self.extends:
            return True
        return bool((self.points[:, :, 1] == self.points[0, 0, 1]).all())

    def scaled(self, factor: float, offset: float) -> "Curve":
        """With the same keys, and the same kinds of handles."""
        traits = {name: each * abs(factor) if name == "amplitude" else each for name, each in self.traits.items()}
        return replace(self, points=self.points * (1, factor) + (0, offset), traits=traits)


def fitted(frames: Array, shares: Array, samples: Array) -> tuple[Curve, float]:
    """A Bézier curve with a key on each of n frames, and its largest error at the samples.

    The samples are taken at seven `shares` of each interval, and then on the last frame. The even ones fix the cubic
    of an interval. One that holds still and then jumps becomes a step.
    """
    within, values = samples[:-1].reshape(-1, len(shares)), samples[:: len(shares)]
    bernstein = np.stack(
        [(1 - shares) ** 3, 3 * shares * (1 - shares) ** 2, 3 * shares**2 * (1 - shares), shares**3], 1
    )
    is_step = (within == within[:, :1]).all(axis=1) & (np.diff(values) != 0)
    ends = np.c_[values[:-1], np.where(is_step, values[:-1], values[1:])]
    rest = within - ends @ bernstein[:, [0, 3]].T
    inner = np.linalg.solve(bernstein[[2, 4], 1:3], rest[:, [2, 4]].T).T
    thirds = np.diff(frames) / 3
    left = np.c_[frames - np.r_[1 / 3, thirds], np.r_[values[0], inner[:, 1]]]
    right = np.c_[frames + np.r_[thirds, 1 / 3], np.r_[inner[:, 0], values[-1]]]
    traits = {"interpolation": np.where(np.r_[is_step, False], CONSTANT, BEZIER)}
    traits |= dict.fromkeys(("handle_left_type", "handle_right_type"), np.full(len(frames), FREE))
    error = np.abs(rest - inner @ bernstein[:, 1:3].T).max(initial=0) + tolerances.STORED * np.abs(values).max()
    return Curve(np.stack([left, np.c_[frames, values], right]), traits), float(error)


def mapped_curves(group: Sequence[Curve | float], matrix: Array, offset: Array) -> list[Curve | float] | None:
    """The curves, or still values, of `matrix @ group + offset`; None if keys cannot hold that."""
    found: list[Curve | float] = []
    aligned: dict[tuple[Curve, ...], list[Curve]] = {}  # The rows of a turn mostly mix the same curves.
    for own, row, shift in zip(group, matrix, offset.tolist()):
        terms = [(factor, each) for factor, each in zip(row.tolist(), group) if factor]
        moving = [(factor, each) for factor, each in terms if isinstance(each, Curve) and not each.is_flat]
        still = shift + sum(
            factor * _level(each) for factor, each in terms if all(each is not one for _, one in moving)
        )
        if not moving:
            found.append(own.scaled(0, still) if isinstance(own, Curve) else float(still))
        elif len(moving) == 1:
            found.append(moving[0][1].scaled(moving[0][0], still))
        else:
            factors, curves = zip(*moving)
            aligned[curves] = aligned.get(curves) or _aligned(curves)
            if not aligned[curves]:
                return None
            found.append(_mixed(factors, aligned[curves], still))
    return found


def _level(still: Curve | float) -> float:
    return float(still.points[1, 0, 1]) if isinstance(still, Curve) else still


def _aligned(curves: Sequence[Curve]) -> list[Curve]:
    """The same curves, with the same keys; none if they cannot be mixed."""
    if len({curve.cycles for curve in curves}) > 1 or any(ELASTIC in curve.traits["interpolation"] for curve in curves):
        return []
    return list(curves) if all(_have_same_keys(curves[0], other) for other in curves[1:]) else _split_alike(curves)


def _mixed(factors: Sequence[float], curves: list[Curve], offset: float) -> Curve:
    points = curves[0].points.copy()
    points[:, :, 1] = offset + sum(factor * curve.points[:, :, 1] for factor, curve in zip(factors, curves))
    free = np.full(points.shape[1], FREE)  # Blender would put automatic handles elsewhere.
    return replace(
        curves[0], points=points, traits={**curves[0].traits, "handle_left_type": free, "handle_right_type": free}
    )


def _rounding(frames: Array) -> Array:
    return tolerances.STORED * np.maximum(np.abs(frames), 1)


def _have_same_keys(first: Curve, second: Curve) -> bool:
    if first.points.shape != second.points.shape or first.extends != second.extends:
        return False
    same_times = (np.abs(first.points[:, :, 0] - second.points[:, :, 0]) <= _rounding(first.frames)).all()
    return bool(same_times) and all(np.array_equal(first.traits[name], second.traits[name]) for name in _EASING)


def _split_alike(curves: Sequence[Curve]) -> list[Curve]:
    """The same curves with a key wherever any has one; none if that would change them."""
    frames = np.unique(np.concatenate([curve.frames for curve in curves]))
    same_range = all((curve.frames[[0, -1]] == frames[[0, -1]]).all() for curve in curves)
    needs_range = curves[0].cycles or any(curve.extends for curve in curves)
    if len({curve.extends for curve in curves}) > 1 or (needs_range and not same_range):
        return []
    if np.diff(frames).min(initial=1) < SAME_FRAME or not all(map(_is_cubic, curves)):
        return []
    pieces = [_pieces(curve, frames) for curve in curves]
    jumps = np.any([piece.jumps for piece in pieces], axis=0)
    if any((jumps & ((piece.leaving != 0) | (piece.arriving != 0) | piece.glides)).any() for piece in pieces):
        return []
    is_straight = np.all([piece.is_straight for piece in pieces], axis=0)
    kinds = np.where(jumps, CONSTANT, np.where(is_straight, LINEAR, BEZIER))
    if curves[0].extends:  # Only at a Bézier key does the line go on along the handle.
        if jumps[0] and any(_end_slopes(curve)[0] for curve in curves):
            return []
        kinds[0] = CONSTANT if jumps[0] else BEZIER
    kinds = np.r_[kinds, BEZIER if curves[0].extends else kinds[-1]]
    thirds = np.diff(frames) / 3
    before, after = np.r_[thirds[0], thirds], np.r_[thirds, thirds[-1]]
    found = []
    for curve, piece in zip(curves, pieces):
        first, last = _end_slopes(curve)
        left = np.stack([frames - before, piece.values - before * np.r_[first, piece.arriving]], axis=1)
        right = np.stack([frames + after, piece.values + after * np.r_[piece.leaving, last]], axis=1)
        points = np.stack([left, np.stack([frames, piece.values], axis=1), right])
        found.append(replace(curve, points=points, traits={"interpolation": kinds}))
    return found


def _is_cubic(curve: Curve) -> bool:
    """Whether each segment is a step, a line, or a Bézier with its handles at thirds."""
    kinds, frames = curve.traits["interpolation"][:-1], curve.frames
    thirds = np.diff(frames) / 3
    off = np.maximum(
        np.abs(curve.points[2, :-1, 0] - frames[:-1] - thirds), np.abs(curve.points[0, 1:, 0] - frames[1:] + thirds)
    )
    return len(frames) > 1 and bool(
        (kinds <= BEZIER).all() and (off <= 4 * _rounding(frames[1:]))[kinds == BEZIER].all()
    )


def _end_slopes(curve: Curve) -> tuple[float, float]:
    """Those of an extended curve: toward the next key from a Linear one, none from a step, and else its handle's."""
    kinds, keys = curve.traits["interpolation"][[0, -1]], curve.points[1]
    spans = curve.points[[1, 2], [0, -1]] - curve.points[[0, 1], [0, -1]]
    spans = np.where((kinds == LINEAR)[:, None], keys[[1, -1]] - keys[[0, -2]], spans)
    spans[kinds == CONSTANT, 1] = 0
    first, last = spans[:, 1] / np.maximum(spans[:, 0], tolerances.DOUBLE) * curve.extends
    return first, last


class _Pieces(NamedTuple):
    """A curve's values at some frames, and what it does between each and the next."""

    values: Array
    leaving: Array
    arriving: Array
    jumps: Mask
    glides: Mask
    is_straight: Mask


def _pieces(curve: Curve, frames: Array) -> _Pieces:
    (left, keys, right), times = curve.points[:, :, 1], curve.frames
    segment = np.clip(np.searchsorted(times, frames[:-1], "right") - 1, 0, len(times) - 2)
    kinds, widths = curve.traits["interpolation"][segment], np.diff(times)[segment]
    is_within = (frames[:-1] >= times[0]) & (frames[1:] <= times[-1])
    start, rise = keys[segment], np.diff(keys)[segment] * (kinds != CONSTANT)
    first = np.where(kinds == BEZIER, right[segment] - start, rise / 3)
    second = np.where(kinds == BEZIER, left[segment + 1] - start, 2 * rise / 3)
    cubic = [start, 3 * first, 3 * second - 6 * first, rise + 3 * first - 3 * second]
    t0, t1 = (np.clip((each - times[segment]) / widths, 0, 1) for each in (frames[:-1], frames[1:]))
    values = np.where(frames[:-1] >= times[-1], keys[-1], sum(each * t0**power for power, each in enumerate(cubic)))
    values = np.r_[values, keys[-1]]
    leaving, arriving = ((cubic[1] + 2 * cubic[2] * t + 3 * cubic[3] * t * t) / widths * is_within for t in (t0, t1))
    is_step, changes = is_within & (kinds == CONSTANT), np.diff(values) != 0
    return _Pieces(values, leaving, arriving, is_step & changes, ~is_step & changes, ~is_within | (kinds != BEZIER))
