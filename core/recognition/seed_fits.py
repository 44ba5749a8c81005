"""Fit each shape to one seed, by Gauss-Newton from the axes that its normals and corners suggest."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..mesh.topology import Topology
from ..primitives import revolution
from ..primitives.circles import places_of_normals
from ..primitives.flats import across
from ..primitives.revolution import UNKNOWNS, RevolvedSurface, SurfaceKind
from ..values import Indices, Points, normalized
from .seeds import Seed
from .thresholds import THRESHOLDS

_ACROSS = np.array([(1, 0), (0.7, 0.7), (0, 1), (-0.7, 0.7)])


class SeedFit:
    def __init__(self, mesh: Topology, seed: Seed) -> None:
        vertices, triangles = (_thinned(each) for each in (seed.vertices, seed.triangles))
        self._points, self._noise, self._start = mesh.points[vertices], mesh.noise, seed.start
        self._corners, self._normals = mesh.corners(triangles), mesh.triangle_normals(triangles)[0]
        offsets = self._points - self._points.mean(axis=0)
        self.flatness = np.linalg.svd(offsets, compute_uv=False)[-1] / math.sqrt(len(offsets))
        """The residual of the best plane."""

    def fits(self, shapes: Iterable[SurfaceKind]) -> list[RevolvedSurface]:
        """The best surface of each shape that there are points enough for; none, if the seed is flat."""
        is_curved = self.flatness > self._noise
        return [self._fit(shape) for shape in shapes if is_curved and len(self._points) >= UNKNOWNS[shape] + 2]

    @cached_property
    def _places(self) -> Points:
        return places_of_normals(self._corners)

    @cached_property
    def _axes(self) -> list[revolution.Line]:
        """Long, twisted triangles have poor normals, so two of them go by the corners alone."""
        longest_side = max(self._corners[0] - self._corners[0, [1, 2, 0]], key=np.linalg.norm)
        directions = (revolution.axis_of_quadric(self._points), normalized(longest_side))
        by_corners = [(revolution.center_across(self._points, each, drafts=True), each) for each in directions]
        return revolution.axes_from_normals(self._places, self._normals) + by_corners

    def _fit(self, shape: SurfaceKind) -> RevolvedSurface:
        if shape == "SPHERE":
            return revolution.sphere_through(self._points)
        if shape == "CONE" and self._start:
            return revolution.best_cone(self._start, self._points)
        best, second, *_ = sorted(
            (revolution.fit_about_axis(shape, *axis, self._points) for axis in self._axes), key=_residual
        )
        if best.residual < self.flatness:
            best = self._bettered(best, best)
        if shape == "TORUS" and second.residual < THRESHOLDS.promising_residual * self.flatness:
            best = self._bettered(best, second)
        if shape == "TORUS" and best.residual < 2 * self._noise:
            # A short piece of a thin ring is nearly a barrel about its own tube, so axes across that are tried.
            for direction in _ACROSS @ across(best.axis):
                axis = revolution.axis_along(normalized(direction), self._places, self._normals)
                best = self._bettered(best, revolution.fit_about_axis(shape, *axis, self._points))
        return best

    def _bettered(self, best: RevolvedSurface, start: RevolvedSurface) -> RevolvedSurface:
        enough = THRESHOLDS.converged_residual * self._noise
        if best.residual <= enough:
            return best
        return min(best, revolution.gauss_newton(start, self._points, enough), key=_residual)


def _thinned(indices: Indices) -> Indices:
    """A seeded sample of many, with the first one first."""
    if len(indices) <= THRESHOLDS.most_fitted:
        return indices
    return np.r_[indices[0], np.random.default_rng(0).choice(indices[1:], THRESHOLDS.most_fitted - 1, replace=False)]


def _residual(surface: RevolvedSurface) -> float:
    return surface.residual
