"""Global registration: coarse poses of one surface on another, from any start.

Both are downsampled to voxels. Points are matched by descriptors in the manner of FPFH: histograms of the angles to
their neighbors. Most matches are outliers, but the inliers agree on all their distances, and so stand out as a group.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..matrices import affine, cross, determinant, mapped
from ..mesh.sampling import voxel_of
from ..values import Array, Indices, Mask, Matrix4, Points
from .procrustes import fit_pairs

_VOXELS, _MOST_VOXELS, _MOST_PAIRS = 1500, 7000, 2000
_DESCRIPTOR_RADIUS = 5.0
"""A point is described by its neighbors within so many voxels."""
_BINS, _SEEDS, _GROUP = 7, 60, 16


@dataclass(frozen=True, eq=False)
class _VoxelCloud:
    points: Points
    normals: Points
    descriptors: Array


def feature_based_poses(source: Points, target: Points, *, scale: bool, upright: bool) -> list[Matrix4]:
    """Candidate 4x4 poses, the one with the most inliers first. Both sets (n, 3) are centered and shuffled."""
    voxel = min(_voxel_for(source, _VOXELS), _voxel_for(target, _VOXELS))
    voxel = max(voxel, _voxel_for(source, _MOST_VOXELS), _voxel_for(target, _MOST_VOXELS))
    first, second = _voxel_downsampled(source, voxel), _voxel_downsampled(target, voxel)
    rows, columns = _matched_descriptors(first.descriptors, second.descriptors)
    starts, goals = first.points[rows], second.points[columns]
    found = []
    for group in _consistent_groups(starts, goals, first.normals[rows], second.normals[columns], voxel):
        with suppress(AnyAxisError):  # They lie on one line.
            matrix = fit_pairs(starts[group], goals[group], scale, upright).matrix
            is_near = np.linalg.norm(mapped(matrix, starts) - goals, axis=1) < 2 * voxel
            found.append((is_near.sum(), fit_pairs(starts[is_near], goals[is_near], scale, upright).matrix))
    return [matrix for _, matrix in sorted(found, key=lambda each: -each[0])]


def principal_axis_poses(source: Points, target: Points, *, upright: bool) -> list[Matrix4]:
    """Candidate 4x4 poses that align the principal axes: for whole shapes, whose flat faces descriptors confuse."""
    own, theirs = (np.linalg.eigh(np.cov(each.T))[1] for each in (source, target))
    if upright:
        own, theirs = (
            affine(np.pad(np.linalg.eigh(np.cov(each[:, :2].T))[1], (0, 1)) + np.diag([0, 0, 1]))[:3, :3]
            for each in (source, target)
        )
    orders = [(0, 1, 2), (1, 0, 2)] if upright else itertools.permutations(range(3))
    signs = list(itertools.product((1, -1), (1, -1), (1,) if upright else (1, -1)))
    turns = [(theirs[:, order] * each) @ own.T for order in orders for each in signs]
    return [affine(turn, target.mean(axis=0) - turn @ source.mean(axis=0)) for turn in turns if determinant(turn) > 0]


def _voxel_for(points: Points, count: int) -> float:
    """The size at which about so many voxels are filled. On a surface, their number goes with its inverse square."""
    count = min(count, max(len(points) // 3, 1))
    voxel = float(np.linalg.norm(points.std(axis=0))) * 3 / math.sqrt(count)
    for _ in range(3):
        filled = np.bincount(voxel_of(points, voxel))
        voxel *= math.sqrt(max((filled > np.median(filled) / 4).sum(), 1) / count)
    return voxel


def _voxel_downsampled(points: Points, voxel: float) -> _VoxelCloud:
    cells = voxel_of(points, voxel)
    counts = np.bincount(cells)
    middles = np.stack([np.bincount(cells, column) for column in points.T], axis=1) / counts[:, None]
    middles = middles[counts > np.median(counts) / 4]  # A stray point has a voxel to itself.
    own, others, distances = _neighbors(middles, _DESCRIPTOR_RADIUS * voxel)
    offsets, near = middles[others] - middles[own], distances < 2.2 * voxel
    products = (offsets[near, :, None] * offsets[near, None, :]).reshape(-1, 9)
    spreads = np.stack([np.bincount(own[near], column, len(middles)) for column in products.T], axis=1)
    normals = np.linalg.eigh(spreads.reshape(-1, 3, 3))[1][:, :, 0]
    return _VoxelCloud(
        middles,
        normals,
        _descriptors(normals, own, others, offsets / distances[:, None], distances > 0.6 * _DESCRIPTOR_RADIUS * voxel),
    )


def _neighbors(points: Points, reach: float) -> tuple[Indices, Indices, Array]:
    """All pairs of different points within reach of each other, and their distances."""
    found = []
    for start in range(0, len(points), 1000):
        distances = _distances(points[start : start + 1000], points)
        rows, columns = np.nonzero(distances < reach)
        found.append(np.stack([rows + start, columns])[:, rows + start != columns])
    own, others = np.concatenate(found, axis=1)
    return own, others, np.linalg.norm(points[own] - points[others], axis=1) + tolerances.TINY


def _distances(first: Array, second: Array) -> Array:
    first, second = first.astype(np.float32), second.astype(np.float32)
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.sqrt(np.maximum(squares, 0, out=squares), out=squares)


def _descriptors(normals: Points, own: Indices, others: Indices, directions: Points, is_far: Mask) -> Array:
    """A descriptor (n, 42) for each point: histograms of three angles to near and far neighbors, sign-free."""
    first, second = normals[own], normals[others]
    sines = (
        np.abs((first * directions).sum(axis=1)),
        np.abs((second * directions).sum(axis=1)),
        np.linalg.norm(cross(first, second), axis=1),
    )
    histograms = []
    for sine in sines:
        place = np.sqrt(np.minimum(sine, 1)) * (_BINS - 1.001)  # Small angles are the commonest.
        low = (own * 2 + is_far) * _BINS + place.astype(int)
        size = len(normals) * 2 * _BINS
        counts = np.bincount(low, 1 - place % 1, size) + np.bincount(low + 1, place % 1, size)
        histograms.append(counts.reshape(len(normals), 2, _BINS))
    every = np.concatenate(histograms, axis=1)
    return np.sqrt(every / (every.sum(axis=2, keepdims=True) + tolerances.TINY)).reshape(len(normals), -1)


def _matched_descriptors(first: Array, second: Array) -> tuple[Indices, Indices]:
    """Two index arrays (m,): each point of the smaller set with its two nearest in descriptor space."""
    if len(first) > len(second):
        columns, rows = _matched_descriptors(second, first)
        return rows, columns
    distances = _distances(first, second)
    best = distances.argmin(axis=1)
    distances[np.arange(len(first)), best] = np.inf
    rows = np.tile(np.arange(len(first)), 2)[:_MOST_PAIRS]
    return rows, np.r_[best, distances.argmin(axis=1)][:_MOST_PAIRS]


def _consistent_groups(
    starts: Points, goals: Points, normals: Points, goal_normals: Points, voxel: float
) -> Iterator[Indices]:
    """Index arrays of matches that preserve their mutual distances, ranked by second-order compatibility."""
    spans = _distances(starts, starts)
    agree = (np.abs(spans - _distances(goals, goals)) < 1.2 * voxel) & (spans > 3 * voxel)
    agree &= np.abs(np.abs(normals @ normals.T) - np.abs(goal_normals @ goal_normals.T)) < 0.25
    weights = agree.astype(np.float32)
    shared = weights * (weights @ weights)
    strongest = -np.partition(-shared, min(_GROUP, len(shared) - 1), axis=1)[:, :_GROUP].sum(axis=1)
    is_used, count = np.zeros(len(starts), bool), 0
    for seed in np.argsort(-strongest, kind="stable"):
        if count < _SEEDS and not is_used[seed]:
            group = np.r_[seed, np.argsort(-shared[seed], kind="stable")[:_GROUP]]
            is_used[group], count = True, count + 1
            yield group
