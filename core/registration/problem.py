"""Two sampled surfaces to be registered: how a pose of one on the other is matched, refined and scored.

Lengths here are in the size of the moving surface: the root mean square distance of its points from their middle.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..matrices import affine, even_scale
from ..mesh.sampling import Samples, TriangleSoup
from ..values import Array, Mask, Matrix4, Points, Vector3, check_points
from . import icp
from .correspondences import SampledSurface
from .icp import Correspondences, NeighborIndex
from .similarity import Similarity

_TARGET_SAMPLES, SOURCE_SAMPLES = 50_000, 15_000
FEW_PROBES, SOME_PROBES, MANY_PROBES = 200, 600, 4500
"""Probes: to tell candidates apart, to come near, and to finish."""
LEAST_POINTS = 30
_FAR = 1.0
"""A probe that is farther than this from the target is not on it at all."""
_TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE = 0.006, 0.06
"""A probe has landed within three times the noise, but that is held between these. The first allows for facets."""
FREE_EIGENVALUE = 1e-3
"""A direction that holds the part less than this share of what the firmest does is free."""


@dataclass(frozen=True, eq=False)
class Problem:
    source: SampledSurface
    target: SampledSurface
    tolerance: float
    side: int = 0
    """With 1, faces match only those that look the same way; with -1, only those that look the other way."""
    counts_rim: bool = False
    """Whether a probe beyond the target's rim has a match."""

    def matched(self, pose: Similarity, count: int) -> Correspondences:
        facings = self.side * pose.turned(self.source.facings[:count]) if self.side else None
        return self.target.correspondences(pose.moved(self.probes(count)), facings, counts_rim=self.counts_rim)

    def probes(self, count: int) -> Points:
        return self.source.points[:count]

    def refined(self, pose: Similarity, count: int, rounds: int, limit: float = _FAR, least: float = 0) -> Similarity:
        """The pose after ICP with `count` probes. The cutoff of Tukey's biweight shrinks from `limit` to `least`."""
        probes = self.probes(count)

        def match(moving: Similarity) -> Correspondences:
            nonlocal limit
            found = self.matched(moving, count)
            within = found.residuals[found.within(limit)]
            usual = float(np.median(within)) if len(within) else limit
            limit = min(limit, max(5 * usual, 0.6 * limit if limit < _FAR else 0, self.tolerance / 20, least))
            return replace(found, weights=found.weights * np.maximum(1 - (found.residuals / limit) ** 2, 0) ** 2)

        for _ in range(rounds):
            before, pose = pose, icp.icp_point_to_plane(pose, probes, match, 2, FREE_EIGENVALUE / 10)
            if before.gap_to(pose, probes) < max(self.tolerance, least) / 50 and limit <= max(
                3 * self.tolerance, least
            ):
                break
        return pose

    def score(self, pose: Similarity, count: int, tolerance: float = 0.0) -> float:
        """The inlier share of the probes, from 0 to 1, each weighted by its residual."""
        found = self.matched(pose, count)
        reach = (tolerance or self.tolerance) * min(even_scale(pose.matrix), 1)
        return float((found.weights * np.maximum(1 - (found.residuals / reach) ** 2, 0)).mean())

    def are_near(self, found: Correspondences) -> Mask:
        """Which probes are in the overlap."""
        return found.within(5 * self.tolerance)

    def closeness(self, found: Correspondences) -> float:
        """The share that has landed, of the probes in the overlap."""
        residuals = found.residuals[self.are_near(found)]
        return np.count_nonzero(residuals < self.tolerance) / max(len(residuals), 1)

    def mean_residual(self, pose: Similarity) -> float:
        """That of the probes which have landed."""
        found = self.matched(pose, MANY_PROBES)
        residuals = found.residuals[found.within(self.tolerance)]
        return float(residuals.mean()) if len(residuals) else math.inf

    def constraint_eigenvalues(self, pose: Similarity) -> tuple[Array, Array]:
        """The eigenvalues (k,) of the normal equations over the largest, ascending, and their eigenvectors (k, 7).

        A small one is a direction in which the part can slide. Noise tilts normals at random, which looks like a
        constraint; both surfaces' normals are used, so that it cancels.
        """
        probes = self.probes(MANY_PROBES // 3)
        found = self.matched(pose, len(probes))
        own = pose.turned(self.source.neighborhoods(np.arange(len(probes))).normals)
        own *= np.sign((own * found.normals).sum(axis=1, keepdims=True))
        jacobian = pose.jacobian(probes)[(landed := found.within(2 * self.tolerance))]
        first, second = (np.einsum("nki,ni->nk", jacobian, each[landed]) for each in (own, found.normals))
        eigenvalues, directions = np.linalg.eigh(first.T @ second + second.T @ first)
        by_chance = 3 * np.sqrt((((first @ directions) * (second @ directions)) ** 2).sum(axis=0)) * 2
        return np.maximum(eigenvalues - by_chance, 0) / max(eigenvalues[-1], tolerances.TINY), directions.T @ pose.free


def normalized_problem(
    source: TriangleSoup, target: TriangleSoup, index: NeighborIndex, *, search: bool
) -> tuple[Problem, Matrix4, Matrix4]:
    """The problem about the origin, as float32 needs; and the matrices into it from the part, and back to the world."""
    own = _samples(source, SOURCE_SAMPLES, "The part")
    middle = np.median(own.points, axis=0)
    reaches = np.linalg.norm(own.points - middle, axis=1)
    size = float(np.sqrt((np.minimum(reaches, np.quantile(reaches, 0.95)) ** 2).mean()))
    if not size > tolerances.STORED * np.abs(middle).max():
        raise AnyAxisError("The points of the part are all in one place, so they give no surface")
    theirs = _samples(target, _TARGET_SAMPLES, "The target")
    if not search:
        theirs = _near(target, theirs, middle, np.quantile(reaches, 0.95) + _FAR * size)
    center = np.median(theirs.points, axis=0) if search else middle
    moving = SampledSurface(replace(own, points=(own.points - middle) / size), index, is_scanned=_is_scanned(source))
    fixed = SampledSurface(
        replace(theirs, points=(theirs.points - center) / size), index, is_scanned=_is_scanned(target)
    )
    noise = math.hypot(
        *(
            np.median(each.neighborhoods(np.arange(min(FEW_PROBES, len(each.points)))).roughness)
            for each in (moving, fixed)
        )
    )
    problem = Problem(moving, fixed, float(np.clip(3 * noise, _TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE)))
    return problem, affine(np.eye(3) / size, -middle / size), affine(np.eye(3) * size, center)


def _samples(soup: TriangleSoup, count: int, what: str) -> Samples:
    check_points(soup.points, what)
    samples = soup.sampled(count)
    if len(samples.points) < LEAST_POINTS:
        raise AnyAxisError(f"{what} has no faces, and fewer than {LEAST_POINTS} points. Use a mesh or a point cloud")
    return samples


def _is_scanned(soup: TriangleSoup) -> bool:
    return len(soup.triangles) > SOURCE_SAMPLES


def _near(soup: TriangleSoup, samples: Samples, middle: Vector3, reach: float) -> Samples:
    """Of a target that is far larger than the part, more samples from round the part."""
    share = float((np.linalg.norm(samples.points - middle, axis=1) < reach).mean())
    if share > 0.5:
        return samples
    more = _samples(soup, int(_TARGET_SAMPLES / max(share, 0.1)), "The target")
    rows = np.flatnonzero(np.linalg.norm(more.points - middle, axis=1) < reach)[:_TARGET_SAMPLES]
    return Samples(more.points[rows], more.normals[rows]) if len(rows) >= LEAST_POINTS else samples
