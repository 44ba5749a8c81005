"""Find the mirror plane of points, in a time that hardly depends on their number.

A few probes are mirrored, each is matched with the point nearest to it, and the plane is moved to bring the pairs
together. The worst matches are left out, so a missing part does not tilt it. Many starts are tried on a thinned-out
copy, and the best are finished on the points themselves.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .. import tolerances
from ..values import Array, Points, Rows, Vector3, normalized
from .flats import Cloud, Fit, across, hemisphere

Search = Callable[[Points, int], Rows]
"""For each of some points, the rows of that many nearest neighbors."""
Index = Callable[[Points], Search]

_THINNED, _PROBES, _FEW_PROBES, _STARTS, _FINALISTS, _NEIGHBORS = 15_000, 1500, 100, 70, 4, 16
_DISTINCT = np.cos(np.radians(8))
_KEPT = 0.8
"""The share of the matches that steers the plane."""
_JUDGED = 0.9
"""The share that the residual is taken over."""
_SLIDING = 0.1
"""How much a miss along the surface counts. Mostly it only shows that the two sides were sampled differently."""
_CLEAR_MISS, _FAINT_MISS = 0.04, 0.004
"""Shares of the size. Above the first nothing is symmetric, and below the second all is; between them noise decides."""


@dataclass(frozen=True, eq=False)
class _Plane:
    """`normal · p = offset`."""

    normal: Vector3
    offset: float = 0.0

    def mirrored(self, points: Points) -> Points:
        return points - 2 * np.outer(points @ self.normal - self.offset, self.normal)


@dataclass(frozen=True, eq=False)
class _Matcher:
    """Probes with their surface normals, and the points that they are matched with."""

    probes: Points
    normals: Points
    points: Points
    search: Search
    patch: int = 1
    """A probe is matched with the middle of this many points."""

    def with_fewer_probes(self, count: int) -> "_Matcher":
        return replace(self, probes=self.probes[:count], normals=self.normals[:count])

    @staticmethod
    def weighed(normals: Points, vectors: Array) -> Array:
        """Vectors (n, k, 3), with their part along each of n surfaces shortened."""
        normals = normals[:, None]
        return _SLIDING * vectors + (1 - _SLIDING) * (vectors * normals).sum(axis=2, keepdims=True) * normals

    def misses(self, plane: _Plane) -> Points:
        images = plane.mirrored(self.probes)
        gaps = self.points[self.search(images, self.patch)].mean(axis=1) - images
        return self.weighed(_Plane(plane.normal).mirrored(self.normals), gaps[:, None])[:, 0]

    def refined(self, plane: _Plane, steps: int) -> _Plane:
        """Gauss-Newton on the plane's two tilts and its offset."""
        for _ in range(steps):
            misses, tilts, normal = self.misses(plane), across(plane.normal), plane.normal
            heights = self.probes @ normal - plane.offset
            slopes = [-2 * (np.outer(heights, tilt) + np.outer(self.probes @ tilt, normal)) for tilt in tilts]
            weighed = self.weighed(
                _Plane(normal).mirrored(self.normals),
                np.stack([*slopes, np.tile(2 * normal, (len(heights), 1))], axis=1),
            )
            lengths = np.linalg.norm(misses, axis=1)
            kept = lengths <= np.quantile(lengths, _KEPT) + tolerances.DOUBLE
            step = np.linalg.lstsq(weighed[kept].transpose(0, 2, 1).reshape(-1, 3), misses[kept].ravel(), rcond=None)[0]
            plane = _Plane(normalized(normal + step[:2] @ tilts), plane.offset + step[2])
            if np.abs(step).max() < tolerances.EVALUATED:
                break
        return plane

    def cost(self, plane: _Plane) -> float:
        """The mean root of the misses: one far miss costs little, but more than none."""
        if np.abs(self.probes @ plane.normal - plane.offset).max() < _FAINT_MISS:  # Flat things lie in such a plane.
            return np.inf
        return float(np.sqrt(np.linalg.norm(self.misses(plane), axis=1)).mean())


def _residual(misses: Points) -> float:
    squares = np.sort((misses**2).sum(axis=1))
    return float(np.sqrt(squares[: int(np.ceil(_JUDGED * len(squares)))].mean()))


def fit_mirror(points: Points, index: Index) -> tuple[Fit, bool]:
    """The plane that best mirrors the points onto themselves, and whether they are symmetric."""
    rows = np.random.default_rng(0).choice(len(points), min(len(points), _THINNED), replace=False)
    cloud = Cloud.of(points[rows], "mirror plane", 2)
    size = float(np.linalg.norm(cloud.spreads))
    thinned = cloud.offsets / size
    search, probes = index(thinned), thinned[:_PROBES]
    patches = thinned[search(probes, min(_NEIGHBORS, len(thinned)))]
    normals = np.linalg.svd(patches - patches.mean(axis=1, keepdims=True), full_matrices=False)[2][:, 2]
    fine = _Matcher(probes, normals, thinned, search)
    finalists = _finalists(fine, cloud.axes)

    exact = fine.with_fewer_probes(_PROBES // 3)
    if len(points) > len(thinned):
        places = np.concatenate([plane.mirrored(exact.probes) for plane in finalists[:2]]) * size + cloud.center
        near = (points[_around(places, points, size)] - cloud.center) / size
        exact = replace(exact, points=near, search=index(near)) if len(near) else exact
    best = min([*finalists, *(exact.refined(plane, 6) for plane in finalists[:2])], key=exact.cost)
    residual, is_symmetric = _residual(exact.misses(best)), True
    if residual > tolerances.SOLVED:  # Among noisy points the nearest one always seems to fit, but a patch does not.
        best = replace(fine, patch=min(_NEIGHBORS // 3, len(thinned) // 200 + 1)).refined(finalists[0], 12)
        residual = _residual(fine.misses(best))
        noise = _residual(fine.weighed(normals, (patches[:, 1] - probes)[:, None])[:, 0])
        is_symmetric = residual <= min(max(2 * noise, _FAINT_MISS), _CLEAR_MISS)
    normal = best.normal * np.sign(best.normal[np.abs(best.normal).argmax()]) + 0.0
    return Fit(cloud.center + best.normal * best.offset * size, normal, residual * size), is_symmetric


def _finalists(fine: _Matcher, axes: Points) -> list[_Plane]:
    """The best planes, the very best first. Those across the principal axes compete as they are, too."""
    rough, middling = fine.with_fewer_probes(_FEW_PROBES), fine.with_fewer_probes(_PROBES // 3)
    found: list[_Plane] = []
    for plane in sorted((rough.refined(_Plane(each), 5) for each in (*axes, *hemisphere(_STARTS))), key=rough.cost):
        if len(found) < _FINALISTS and all(abs(plane.normal @ other.normal) < _DISTINCT for other in found):
            found.append(plane)
    return sorted([*map(_Plane, axes), *(middling.refined(plane, 12) for plane in found)], key=fine.cost)


def _around(places: Points, points: Points, size: float) -> Rows:
    """The points that share a small cell with one of the places. Cells are hashed, so a few others come along."""
    cell, primes = (
        size * np.sqrt(100 / len(points)),
        np.array([73856093, 19349663, 83492791]),
    )  # Some eight points each.
    nudges = np.array(list(np.ndindex(2, 2, 2))) * 0.5 - 0.25
    wanted = np.zeros(1 << 24, bool)
    wanted[np.floor(places[:, None] / cell + nudges).astype(np.int64) @ primes % len(wanted)] = True
    rows = np.flatnonzero(wanted[np.floor(points / cell).astype(np.int64) @ primes % len(wanted)])
    return rows[:: len(rows) // (20 * _THINNED) + 1]
