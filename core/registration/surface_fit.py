"""Register one surface to another by robust point-to-plane ICP, and say what is doubtful about the result.

Lengths here are in the size of the moving surface, as in `problem`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..errors import AnyAxisError
from ..matrices import affine, even_scale, inverted_placements, mapped
from ..mesh.sampling import TriangleSoup
from ..transform import Transform
from ..values import Array, Mask, Points
from . import global_search
from .icp import Correspondences, NeighborIndex
from .problem import (
    FEW_PROBES,
    FREE_EIGENVALUE,
    LEAST_POINTS,
    LOOSEST_TOLERANCE,
    MANY_PROBES,
    SOME_PROBES,
    SOURCE_SAMPLES,
    Problem,
    normalized_problem,
)
from .procrustes import fit_pairs
from .similarity import Similarity

_ROUNDS, _POSE_FINALISTS = 25, 6
_WEAK_EIGENVALUE = 0.03
"""One that holds it less than this may have another good pose along it."""
_MATCHING, _LEAST_OVERLAP, _RIVAL_SCORE = 0.7, 0.15, 0.96
_HELD_LIMITS, _HELD_ROUNDS = (0.5, 0.15), 3
_CLEAN = 0.9
"""A fit whose closeness is less may be a local minimum."""
_OPPOSED_SHARE, _SIDED_SCORE = 0.1, 0.85
"""With so many probes on faces that look the other way, the other side is tried, and taken if it scores this share."""
_CLOSER = 0.93
"""The two sides of a thin solid are nearly one shape. A mean residual that is smaller by this tells them apart."""
_RESCALED = 1.2
_PUSHES = (0.3, -0.3)

MISMATCH = "The surfaces do not match: where they overlap, only {:.0%} lies close. Check the pose, or use Search"
SMALL_OVERLAP = "The surfaces overlap by only {:.0%}, so the fit is doubtful"
SLIDES = "The part could {} on the target and fit as well, so it was not moved that way. Set that by hand"
FLIPPED = "The part fits both sides of the target, and best the one that faces the other way. Check its normals"
RIVAL_POSE = "Another pose fits as well, so this one may not be the one that you want"


@dataclass(frozen=True, eq=False)
class SurfaceFit:
    transform: Transform
    residual: float
    """The root mean square distance where the two overlap."""
    overlap: float
    """The share of the smaller surface that lies on the other."""
    doubts: list[str]
    probes: Points
    """Points of the part, where they land."""
    distances: Array
    """Their distances from the target; NaN for those that have no counterpart on it."""


def fit_surfaces(
    source: TriangleSoup,
    target: TriangleSoup,
    index: NeighborIndex,
    *,
    search: bool,
    scale: bool,
    upright: bool,
    progress: Callable[[float], None],
) -> SurfaceFit:
    """The similarity that lays `source` on `target`, with its residual and doubts. `progress` hears the share done."""
    problem, to_unit, from_unit = normalized_problem(source, target, index, search=search)
    progress(0.3)
    start = Similarity(
        inverted_placements(from_unit) @ inverted_placements(to_unit), Similarity.allowed(scale=scale, upright=upright)
    )
    rivals: list[Similarity] = []
    if search:
        start, *rivals = _global_search(problem, start, scale=scale, upright=upright)
        if not 1 / _RESCALED < even_scale(start.matrix) < _RESCALED:  # Its noise is not what was measured.
            rough = from_unit @ start.matrix @ to_unit
            fit = fit_surfaces(
                source.placed(rough), target, index, search=False, scale=scale, upright=upright, progress=progress
            )
            doubts = fit.doubts or [RIVAL_POSE] * _is_rivaled(problem, start, rivals, np.empty((0, 7)))
            own = mapped(inverted_placements(fit.transform.matrix @ rough), fit.probes)
            return replace(fit, transform=fit_pairs(own, fit.probes, scale, upright), doubts=doubts)
    progress(0.6)
    problem, best, side_doubt = _on_the_right_side(problem, start, is_near=search)
    eigenvalues, directions = problem.constraint_eigenvalues(best)
    free = directions[eigenvalues < FREE_EIGENVALUE]
    if 0 < len(free) < len(directions):
        best = _finished(problem, replace(start, free=directions[eigenvalues >= FREE_EIGENVALUE]), is_near=search)
    progress(0.8)

    probes = problem.probes(MANY_PROBES)
    found = problem.matched(best, MANY_PROBES)
    is_near = problem.are_near(found)
    if is_near.sum() < LEAST_POINTS // 3:
        way_out = (
            "Check that they are of one thing" if search else "Bring them nearer, use Click Pairs, or turn on Search"
        )
        raise AnyAxisError(f"The surfaces do not overlap. {way_out}")
    overlap = max(float(is_near.mean()), _covered(problem, best) if is_near.mean() < 0.5 else 0)
    doubt = _doubt(problem.closeness(found), overlap, free) or side_doubt
    if not doubt and _is_rivaled(problem, best, rivals, directions[eigenvalues < _WEAK_EIGENVALUE]):
        doubt = RIVAL_POSE
    size, landed = even_scale(from_unit), mapped(from_unit, best.moved(probes))
    has_counterpart = _has_counterpart(problem, best, probes, found)
    return SurfaceFit(
        fit_pairs(mapped(inverted_placements(to_unit), probes), landed, scale, upright),
        float(np.sqrt((found.residuals[is_near & has_counterpart] ** 2).mean())) * size,
        overlap,
        [doubt] if doubt else [],
        landed,
        np.where(has_counterpart, found.residuals * size, np.nan),
    )


def _finished(problem: Problem, start: Similarity, *, is_near: bool) -> Similarity:
    """The pose after ICP from coarse to fine.

    Only small things pull a part along its largest flat, and often from beyond their rims. So a middling fit goes on
    with those counted. That would drag a good one toward more overlap.
    """
    pose = problem.refined(start if is_near else _held(problem, start, _HELD_ROUNDS), SOME_PROBES, _ROUNDS)
    if not is_near and (closeness := problem.closeness(problem.matched(pose, SOME_PROBES))) < _CLEAN:
        other = problem.refined(_held(replace(problem, counts_rim=True), pose, 2 * _HELD_ROUNDS), SOME_PROBES, _ROUNDS)
        pose = other if problem.closeness(problem.matched(other, SOME_PROBES)) > closeness else pose
    return problem.refined(pose, MANY_PROBES, 2, 2 * problem.tolerance)


def _held(problem: Problem, pose: Similarity, rounds: int) -> Similarity:
    """If the cutoff shrinks at once, the part settles on its largest flat and stays aside. So it is held at first."""
    for limit in _HELD_LIMITS:
        pose = problem.refined(pose, FEW_PROBES, rounds, limit, limit)
    return pose


def _on_the_right_side(problem: Problem, start: Similarity, *, is_near: bool) -> tuple[Problem, Similarity, str]:
    """The fit in which faces look the same way, unless one mesh shows to be flipped; and the doubt about that."""
    plain, few = _finished(problem, start, is_near=is_near), problem.probes(FEW_PROBES)
    is_opposed = problem.target.opposes(plain.moved(few), plain.turned(problem.source.facings[:FEW_PROBES]))
    if is_opposed.mean() < _OPPOSED_SHARE:
        return problem, plain, ""
    sided, flipped = replace(problem, side=1), replace(problem, side=-1)
    best = _finished(sided, plain, is_near=True)
    if sided.score(best, SOME_PROBES) < _SIDED_SCORE * problem.score(plain, SOME_PROBES):
        return problem, plain, ""
    other = _finished(flipped, plain, is_near=True)
    is_as_good = flipped.score(other, SOME_PROBES) >= _RIVAL_SCORE * sided.score(best, SOME_PROBES)
    if is_as_good and flipped.mean_residual(other) < _CLOSER * sided.mean_residual(best):
        return flipped, other, FLIPPED
    return sided, best, ""


def _global_search(problem: Problem, start: Similarity, *, scale: bool, upright: bool) -> list[Similarity]:
    """The best placements, the very best first. Among equals, where the part is now comes first."""
    source, target = problem.source.points, problem.target.points[: 2 * SOURCE_SAMPLES]
    ratio = float(np.median(np.linalg.norm(target, axis=1)) / np.median(np.linalg.norm(source, axis=1)))
    guesses = []
    for factor in (ratio, 1.35 * ratio, ratio / 1.35) if scale else (1.0,):
        growth = affine(factor * np.eye(3))
        rough = global_search.feature_based_poses(factor * source, target, scale=scale, upright=upright)
        guesses += [
            each @ growth
            for each in (*rough, *global_search.principal_axis_poses(factor * source, target, upright=upright))
        ]
    candidates = sorted(
        (replace(start, matrix=each) for each in guesses),
        key=lambda each: -problem.score(each, FEW_PROBES, LOOSEST_TOLERANCE),
    )
    distinct = [start]
    for each in candidates:
        if len(distinct) <= _POSE_FINALISTS and all(
            each.gap_to(other, problem.probes(FEW_PROBES)) > 0.2 for other in distinct[1:]
        ):
            distinct.append(each)
    finalists = [problem.refined(each, 2 * FEW_PROBES, 8, 0.2) for each in distinct]
    scores = np.array([problem.score(each, SOME_PROBES) for each in finalists])
    scores[0] /= _RIVAL_SCORE
    return [finalists[at] for at in np.argsort(-scores, kind="stable")]


def _covered(problem: Problem, pose: Similarity) -> float:
    """The share of the target that lies on the part."""
    found = problem.source.correspondences(
        mapped(inverted_placements(pose.matrix), problem.target.points[:SOME_PROBES])
    )
    return float(problem.are_near(found).mean())


def _has_counterpart(problem: Problem, pose: Similarity, probes: Points, found: Correspondences) -> Mask:
    """Whether a probe's distance is one between the surfaces.

    It is not if its match is a stray point. Nor is it if the match lies on another piece of the part: then the probe
    is a stray itself, or beyond the target's rim.
    """
    has_one = found.weights > 0
    far = np.flatnonzero(has_one & (found.residuals >= problem.tolerance))
    if not len(far):
        return has_one
    matched = pose.moved(probes[far]) + found.gaps[far]
    back = problem.source.correspondences(mapped(inverted_placements(pose.matrix), matched))
    has_one[far] = (back.residuals >= problem.tolerance / 2) & (
        problem.target.roughness_at(matched) < problem.tolerance
    )
    return has_one


def _doubt(closeness: float, overlap: float, free: Array) -> str:
    if closeness < _MATCHING:
        return MISMATCH.format(closeness)
    if overlap < _LEAST_OVERLAP:
        return SMALL_OVERLAP.format(overlap)
    ways = {"slide": free[:, 3:6], "turn": free[:, :3], "grow": free[:, 6:]}
    return SLIDES.format(" or ".join(way for way, part in ways.items() if (part**2).sum() > 0.3)) if len(free) else ""


def _is_rivaled(problem: Problem, best: Similarity, rivals: list[Similarity], weak: Array) -> bool:
    """Whether another placement lands as much. Beside those of a search, pushes along the weak directions are tried."""
    pushed = [replace(best, free=each[None]).stepped(np.array([push])) for each in weak[:2] for push in _PUSHES]

    def is_apart(pose: Similarity) -> bool:
        return pose.gap_to(best, problem.probes(FEW_PROBES)) > 10 * problem.tolerance

    begun = filter(is_apart, (problem.refined(replace(each, free=best.free), FEW_PROBES, 2, 0.2) for each in pushed))
    likeliest = sorted(begun, key=lambda each: problem.score(each, FEW_PROBES))[-1:]
    apart = filter(is_apart, [*rivals, *(problem.refined(each, FEW_PROBES, 4, 0.2) for each in likeliest)])
    return any(problem.score(each, SOME_PROBES) >= _RIVAL_SCORE * problem.score(best, SOME_PROBES) for each in apart)
