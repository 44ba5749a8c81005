"""Reflective symmetry: the mirror plane of a surface, in a time that hardly depends on its number of points.

The surface is sampled by area and registered to its own mirror image by trimmed ICP, so a missing part does not tilt
the plane. Many starts are tried, and the best are finished on the vertices themselves, if those are symmetric too.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from .. import tolerances
from ..mesh.sampling import TriangleSoup, plane_normals
from ..primitives.flats import Fit, PrincipalAxes, across, hemisphere
from ..values import Array, Indices, Points, Vector3, normalized, positive
from . import icp
from .icp import Correspondences, NeighborIndex, NeighborSearch

_SURFACE_SAMPLES, _PROBES, _ROUGH_PROBES, _PLANE_STARTS, _PLANE_FINALISTS, _PATCH_SIZE = 15_000, 1500, 100, 70, 4, 16
_DISTINCT = np.cos(np.radians(8))
_KEPT = 0.8
"""The share of the matches that steers the plane."""
_JUDGED = 0.9
"""The share that the residual is taken over."""
_SLIDING = 0.1
_EQUAL_COST = 1.05
"""Costs within this factor differ by the luck of the samples."""
_CLEAR_MISS, _FAINT_MISS = 0.04, 0.004
"""Shares of the size. Above the first nothing is symmetric, and below the second all is; between them noise decides."""


@dataclass(frozen=True, eq=False)
class _Plane:
    """`normal · p = offset`."""

    normal: Vector3
    offset: float = 0.0

    def mirrored(self, points: Points) -> Points:
        return points - 2 * np.outer(points @ self.normal - self.offset, self.normal)

    def jacobian(self, probes: Points) -> Array:
        """The Jacobian (n, 3, 3) of the mirrored probes by its two tilts and its offset."""
        heights = probes @ self.normal - self.offset
        tilts = [-2 * (np.outer(heights, each) + np.outer(probes @ each, self.normal)) for each in across(self.normal)]
        return np.stack([*tilts, np.tile(2 * self.normal, (len(probes), 1))], axis=1)

    def stepped(self, step: Array) -> "_Plane":
        return _Plane(normalized(self.normal + step[:2] @ across(self.normal)), self.offset + step[2])


@dataclass(frozen=True, eq=False)
class _MirrorICP:
    """Probes with their surface normals, and the points that they are matched with."""

    probes: Points
    normals: Points
    points: Points
    search: NeighborSearch
    patch: int = 1
    """A probe is matched with the middle of this many points."""
    sliding: float = _SLIDING

    def with_probes(self, rows: Indices | slice) -> "_MirrorICP":
        return replace(self, probes=self.probes[rows], normals=self.normals[rows])

    def correspondences(self, plane: _Plane) -> Correspondences:
        images = plane.mirrored(self.probes)
        gaps = self.points[self.search(images, self.patch)].mean(axis=1) - images
        every = Correspondences(gaps, _Plane(plane.normal).mirrored(self.normals), np.ones(len(gaps)), self.sliding)
        return replace(
            every, weights=1.0 * (every.residuals <= np.quantile(every.residuals, _KEPT) + tolerances.DOUBLE)
        )

    def refined(self, plane: _Plane, steps: int) -> _Plane:
        return icp.icp_point_to_plane(plane, self.probes, self.correspondences, steps)

    def cost(self, plane: _Plane) -> float:
        """The mean square root of the residuals: one outlier costs little, but more than none."""
        if np.abs(self.probes @ plane.normal - plane.offset).max() < _FAINT_MISS:  # Flat things lie in such a plane.
            return np.inf
        return float(np.sqrt(self.correspondences(plane).residuals).mean())


def _residual(residuals: Array) -> float:
    return float(np.sqrt((np.sort(residuals)[: int(np.ceil(_JUDGED * len(residuals)))] ** 2).mean()))


@dataclass(frozen=True)
class SymmetryPlane:
    """The best mirror plane, and how well the surface lands on itself."""

    fit: Fit
    is_symmetric: bool
    stray: float
    """The share of the surface that does not land."""


def fit_symmetry_plane(soup: TriangleSoup, index: NeighborIndex) -> SymmetryPlane:
    """The plane that best mirrors a surface onto itself."""
    samples = soup.sampled(_SURFACE_SAMPLES)
    cloud = PrincipalAxes.of(samples.points, "mirror plane", 2)
    size = float(np.linalg.norm(cloud.spreads))
    thinned = cloud.offsets / size
    search, probes, normals = index(thinned), thinned[:_PROBES], samples.normals[:_PROBES]
    neighborhoods = thinned[search(probes, min(_PATCH_SIZE, len(thinned)))]
    normals = np.where(normals.any(axis=1, keepdims=True), normals, plane_normals(neighborhoods))
    by_area = _MirrorICP(probes, normals, thinned, search)
    noise = _residual(Correspondences(neighborhoods[:, 1] - probes, normals, np.ones(len(probes)), _SLIDING).residuals)
    allowed = min(max(2 * noise, _FAINT_MISS), _CLEAR_MISS)

    finalists = _finalists(by_area, [*cloud.axes, *hemisphere(_PLANE_STARTS)], cloud.axes)
    astray = np.flatnonzero(by_area.correspondences(finalists[0]).residuals > 3 * allowed)
    if len(astray) >= _ROUGH_PROBES // 10:  # A round body lands in many ways, and then small parts must decide.
        deciding = by_area.with_probes(np.c_[astray, astray, np.arange(len(astray))].ravel())
        finalists = sorted([*finalists, *_finalists(deciding, _round_about(cloud), [])], key=by_area.cost)

    best, residual = _on_vertices(finalists[:2], (soup.points - cloud.center) / size, index)
    if residual > tolerances.SOLVED or by_area.cost(best) > _EQUAL_COST * by_area.cost(finalists[0]):
        # Among noisy points the nearest one always seems to fit, but a patch does not.
        patch = 1 if samples.normals.any() else min(_PATCH_SIZE // 3, len(thinned) // 200 + 1)
        best = replace(by_area, patch=patch).refined(finalists[0], 12)
        residual = _residual(by_area.correspondences(best).residuals)
    residuals = by_area.correspondences(best).residuals
    is_symmetric = _residual(residuals) <= allowed or (residual <= tolerances.SOLVED and not samples.normals.any())
    fit = Fit(cloud.center + best.normal * best.offset * size, positive(best.normal), residual * size)
    return SymmetryPlane(fit, is_symmetric, float((residuals > allowed).mean()))


def _round_about(cloud: PrincipalAxes) -> list[Vector3]:
    """Normals in small steps about the principal axis round which the surface is most nearly even."""
    long, middle, short = cloud.spreads
    first, second = cloud.axes[:2] if middle**2 > long * short else cloud.axes[1:]
    return [
        np.cos(turn) * first + np.sin(turn) * second for turn in np.linspace(0, np.pi, _PLANE_STARTS, endpoint=False)
    ]


def _finalists(fine: _MirrorICP, starts: Iterable[Vector3], axes: Iterable[Vector3]) -> list[_Plane]:
    """The best planes, the very best first. Those across the principal axes compete as they are, too."""
    rough, middling = fine.with_probes(slice(_ROUGH_PROBES)), fine.with_probes(slice(_PROBES // 3))
    found: list[_Plane] = []
    for plane in sorted((rough.refined(_Plane(each), 5) for each in starts), key=rough.cost):
        if len(found) < _PLANE_FINALISTS and all(abs(plane.normal @ other.normal) < _DISTINCT for other in found):
            found.append(plane)
    return sorted([*map(_Plane, axes), *(middling.refined(plane, 12) for plane in found)], key=fine.cost)


def _on_vertices(planes: list[_Plane], vertices: Points, index: NeighborIndex) -> tuple[_Plane, float]:
    """Finish some planes by matching vertex to vertex. Give the first that is exact, or any; and its residual."""
    probes = vertices[np.random.default_rng(0).choice(len(vertices), min(len(vertices), _PROBES // 3), replace=False)]
    if len(vertices) > _SURFACE_SAMPLES:
        near = _around(np.concatenate([plane.mirrored(probes) for plane in planes]), vertices)
        vertices = vertices[near] if len(near) else probes
    matcher = _MirrorICP(probes, np.zeros_like(probes), vertices, index(vertices), sliding=1.0)
    finished = [matcher.refined(plane, 12) for plane in planes]
    scored = [(plane, _residual(matcher.correspondences(plane).residuals)) for plane in finished]
    return next((each for each in scored if each[1] <= tolerances.SOLVED), scored[0])


def _around(places: Points, points: Points) -> Indices:
    """The points that share a small cell with one of the places. Cells are hashed, so a few others come along."""
    cell = np.sqrt(100 / len(points))  # Some eight points each.
    primes = np.array([73856093, 19349663, 83492791])
    nudges = np.array(list(np.ndindex(2, 2, 2))) * 0.5 - 0.25
    wanted = np.zeros(1 << 24, bool)
    wanted[np.floor(places[:, None] / cell + nudges).astype(np.int64) @ primes % len(wanted)] = True
    rows = np.flatnonzero(wanted[np.floor(points / cell).astype(np.int64) @ primes % len(wanted)])
    return rows[:: len(rows) // (20 * _SURFACE_SAMPLES) + 1]
