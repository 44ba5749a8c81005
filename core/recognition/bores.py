"""All round holes and pins of a mesh at once, found by their walls, however those end.

The rulings of a hole are concave edges that bend gently, and those of a pin are convex ones. Facets join them into
sheets. Most sheets fit one cylinder at once. The others are left to the recognizer, as a click would be.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import cross, dot
from ..mesh.components import connected_components
from ..mesh.topology import Topology
from ..primitives.circles import ROUNDNESS, circumcenters
from ..primitives.flats import across
from ..primitives.revolution import WALLS, center_across, fit_about_axis, gauss_newton
from ..values import Array, Indices, Mask, Points, Vector3, normalized
from .recognizer import Recognizer
from .regions import AngularSamples
from .thresholds import THRESHOLDS


@dataclass(frozen=True, eq=False)
class Bore:
    """A round wall: that of a hole, or of a pin."""

    origin: Vector3
    """A point of its axis."""
    direction: Vector3
    radius: float
    is_hole: bool
    points: Points
    """Its vertices."""

    @cached_property
    def ends(self) -> Points:
        """The two points of its axis between which it reaches, in the order of its direction."""
        heights = (self.points - self.origin) @ self.direction
        return self.origin + np.outer((heights.min(), heights.max()), self.direction)

    @cached_property
    def span(self) -> float:
        """How far it goes round its axis, in radians."""
        return _span(self.points - self.origin, self.direction)

    def has_radius(self, radius: float) -> bool:
        return abs(self.radius - radius) < THRESHOLDS.like_radius * radius

    def distance_to(self, points: Points) -> float:
        """How far it is from some points along its axis. That is negative where they reach into it."""
        heights = (points - self.ends[0]) @ self.direction
        return float(max(heights.min() - math.dist(*self.ends), -heights.max()))


class Bores:
    """The round walls of a mesh. One that a slit or another hole has cut lengthwise is in pieces: see `joined`."""

    def __init__(self, recognizer: Recognizer) -> None:
        self._recognizer = recognizer
        self._sheets = list(_sheets(recognizer.mesh))

    def about(self, origin: Vector3, direction: Vector3) -> list[Bore]:
        """Those that have a line as their axis. That of a rim on a slanted face may lean a little from it."""

        def is_near(centers: Points, radii: Array) -> Mask:
            return np.linalg.norm(cross(centers - origin, direction), axis=1) < radii / 2

        found = self._found(is_near)
        return list(itertools.compress(found, _Axes(found).pass_through(origin, direction, THRESHOLDS.ruling_lean)))

    def like(self, bore: Bore) -> list[Bore]:
        """Those of its kind and radius."""
        found = self._found(lambda _, radii: np.abs(radii - bore.radius) < THRESHOLDS.rim_curvature * bore.radius)
        return [each for each in found if each.is_hole == bore.is_hole and each.has_radius(bore.radius)]

    def _found(self, is_wanted: Callable[[Points, Array], Mask]) -> list[Bore]:
        """Those of the sheets where some circles of curvature are wanted, by their centers and radii."""
        found = []
        for sheet in self._sheets:
            wanted = is_wanted(sheet.centers, sheet.radii)
            if wanted.any() and (wall := sheet.cylinder):
                found.append(wall)
                wanted &= np.linalg.norm(cross(sheet.centers - wall.origin, wall.direction), axis=1) > wall.radius
            if wanted.sum() >= THRESHOLDS.least_levels:
                found += _bores_among(self._recognizer, sheet, wanted)
        return found


def by_axis(bores: list[Bore]) -> Iterator[list[Bore]]:
    """Bores, in groups that share an axis."""
    axes, is_left = _Axes(bores), np.ones(len(bores), bool)
    for row, bore in enumerate(bores):
        if is_left[row]:
            rows = np.flatnonzero(is_left & axes.pass_through(bore.origin, bore.direction, THRESHOLDS.finest_step))
            is_left[rows] = False
            yield [bores[each] for each in rows]


def joined(coaxial: list[Bore]) -> list[Bore]:
    """Like bores on one axis, in their order along it, with those that overlap or touch made one."""
    found: list[Bore] = []
    for bore in sorted(coaxial, key=lambda each: (each.ends @ coaxial[0].direction).min()):
        if found and found[-1].distance_to(bore.ends) < THRESHOLDS.like_radius * bore.radius:
            last = found.pop()
            best = max(last, bore, key=lambda each: each.span)
            found.append(Bore(best.origin, best.direction, best.radius, best.is_hole, np.r_[last.points, bore.points]))
        else:
            found.append(bore)
    return found


class _Axes:
    def __init__(self, bores: list[Bore]) -> None:
        self._origins = np.array([bore.origin for bore in bores]).reshape(-1, 3)
        self._directions = np.array([bore.direction for bore in bores]).reshape(-1, 3)
        self._radii = np.array([bore.radius for bore in bores])

    def pass_through(self, origin: Vector3, direction: Vector3, most_lean: float) -> Mask:
        aside = np.linalg.norm(cross(self._origins - origin, self._directions), axis=1)
        is_parallel = np.abs(self._directions @ direction) > math.cos(most_lean)
        return is_parallel & (aside < THRESHOLDS.like_axis * self._radii)


def _components(count: int, first: Indices, second: Indices, is_link: Mask) -> Indices:
    return connected_components(
        count, np.minimum(first, second), np.maximum(first, second), is_link & (first != second)
    )


def _groups(labels: Indices) -> list[Indices]:
    """The rows that have each label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


@dataclass(frozen=True, eq=False)
class _Sheet:
    """Edges that bend gently the same way, and that facets join; with the circle of curvature across each."""

    mesh: Topology
    edges: Indices
    centers: Points
    radii: Array
    is_hole: bool

    @cached_property
    def cylinder(self) -> Bore | None:
        """The one that its rulings lie on. It may also hold a chamfer, so each principal direction is tried."""
        mesh = self.mesh
        spans = np.subtract(*mesh.points[mesh.edges[self.edges].T])
        lengths = np.linalg.norm(spans, axis=1)
        for guess in np.linalg.eigh(spans.T @ spans)[1].T[::-1]:
            is_along = np.abs(spans @ guess) > math.cos(THRESHOLDS.ruling_lean) * lengths
            if is_along.sum() >= THRESHOLDS.least_levels and (bore := self.fitted(self.edges[is_along], guess)):
                return bore
        return None

    def fitted(self, rulings: Indices, guess: Vector3) -> Bore | None:
        """The cylinder that some edges lie on, which run roughly in one direction. It may have draft."""
        mesh = self.mesh
        spans = np.subtract(*mesh.points[mesh.edges[rulings].T])
        axis = normalized(np.sign(spans @ guess) @ spans)
        points = mesh.points[np.unique(mesh.edges[rulings])]
        enough = mesh.noise / 16  # Rulings that lean tilt the axis, while its residual may stay under the noise.
        for shape in WALLS:
            wall = fit_about_axis(shape, center_across(points, axis, drafts=shape == "CONE"), axis, points)
            if enough < wall.residual < THRESHOLDS.roughest_scan * wall.radius:
                wall = gauss_newton(wall, points, enough)
            slope = math.tan(wall.lean)
            if wall.residual < ROUNDNESS * wall.radius and abs(slope) < math.tan(THRESHOLDS.ruling_lean):
                heights = wall.axial(points)[0]
                level = (heights.min() + heights.max()) / 2
                origin, radius = wall.center + level * wall.axis, float(wall.radius - level * slope)
                return Bore(origin, wall.axis, radius, self.is_hole, points)
        return None


class _Facets:
    """The coplanar patches of a mesh. `labels` has one for each triangle, and indexes the other arrays."""

    def __init__(self, mesh: Topology, inner: Indices) -> None:
        """A Boolean leaves slivers, which seem coplanar with all around them. Each joins one neighbor only."""
        every = np.arange(len(mesh.triangles))
        normals, areas, doubts = mesh.triangle_normals(every)
        is_sliver = doubts > THRESHOLDS.finest_step
        first, second = mesh.edge_triangles[inner].T
        is_flat = (mesh.dihedral_angles(inner) < THRESHOLDS.straight_angle) & ~is_sliver[first] & ~is_sliver[second]
        slivers = np.flatnonzero(is_sliver)
        sides = mesh.sides[slivers]
        longest = np.linalg.norm(np.subtract(*mesh.points[mesh.edges[sides].T]), axis=2).argmax(axis=0)
        beyond = mesh.neighbors(slivers)[np.arange(len(slivers)), longest]
        is_link = np.r_[is_flat, np.ones(len(slivers), bool)]
        self.labels = _components(len(every), np.r_[first, slivers], np.r_[second, beyond], is_link)

        def mean(vectors: Points) -> Points:
            sums = [np.bincount(self.labels, areas * column) for column in vectors.T]
            return np.transpose(sums / (np.bincount(self.labels, areas) + tolerances.TINY))

        self.normals = mean(normals)
        self.centroids = mean(mesh.corners(every).mean(axis=1))
        self.sizes = np.bincount(self.labels)


def _sheets(mesh: Topology) -> Iterator[_Sheet]:
    inner = np.flatnonzero(np.not_equal(*mesh.edge_triangles.T))
    facets = _Facets(mesh, inner)
    first, second = facets.labels[mesh.edge_triangles[inner].T]
    cosines = dot(facets.normals[first], facets.normals[second])
    is_gentle = (cosines > math.cos(THRESHOLDS.gentle_angle)) & (cosines < math.cos(THRESHOLDS.straight_angle))
    is_gentle &= first != second
    edges, first, second = inner[is_gentle], first[is_gentle], second[is_gentle]
    centers, radii = _curvature(mesh, edges, facets)
    is_concave = dot(facets.normals[first], facets.centroids[second] - mesh.points[mesh.edges[edges, 0]]) > 0
    for is_hole in (True, False):
        rows = np.flatnonzero(is_concave == is_hole)
        labels = _components(len(mesh.triangles), first, second, is_concave == is_hole)
        for group in _groups(labels[first[rows]]):
            if len(group) >= THRESHOLDS.least_levels:
                own = rows[group]
                yield _Sheet(mesh, edges[own], centers[own], radii[own], is_hole)


def _curvature(mesh: Topology, edges: Indices, facets: _Facets) -> tuple[Points, Array]:
    """Seen along each edge, the center and the radius of the circle through it and the far sides of its facets.

    A Boolean splits facets anywhere, so their widths come from their centroids: that of a strip lies halfway across,
    and that of a single triangle a third of the way.
    """
    starts, ends = mesh.points[mesh.edges[edges].T]
    spans, wings = ends - starts, []
    for beside in facets.labels[mesh.edge_triangles[edges].T]:
        wing = (facets.centroids[beside] - starts) * np.where(facets.sizes[beside] == 1, 3, 2)[:, None]
        wings.append(wing - spans * (dot(wing, spans) / (dot(spans, spans) + tolerances.TINY))[:, None])
    inward = circumcenters(*wings)
    return starts + inward, np.linalg.norm(inward, axis=1)


def _bores_among(recognizer: Recognizer, sheet: _Sheet, wanted: Mask) -> list[Bore]:
    """Those where the wanted edges of a mixed sheet go well round one axis: the ends of a slot, or a filleted hole.

    Where no cylinder fits them at once, the recognizer is asked, as by a click.
    """
    mesh, found = recognizer.mesh, []
    edges, centers, radii = sheet.edges[wanted], sheet.centers[wanted], sheet.radii[wanted]
    starts, ends = mesh.points[mesh.edges[edges].T]
    lengths = np.linalg.norm(ends - starts, axis=1)
    directions = (ends - starts) / (lengths[:, None] + tolerances.TINY)
    left = np.argsort(-lengths, kind="stable")[: THRESHOLDS.most_bore_edges]
    while len(left) >= THRESHOLDS.least_levels:
        row = left[0]
        is_about = np.abs(directions[left] @ directions[row]) > math.cos(2 * THRESHOLDS.ruling_lean)
        is_about &= np.linalg.norm(cross(centers[left] - centers[row], directions[row]), axis=1) < radii[row] / 3
        is_about &= np.abs(radii[left] - radii[row]) < radii[row] / 3
        about = left[is_about]
        left = left[1:][~is_about[1:]]
        if len(about) < THRESHOLDS.least_levels:
            continue
        if _span(starts[about] - centers[row], directions[row]) < THRESHOLDS.least_bore_span:
            continue
        if bore := sheet.fitted(edges[about], directions[row]):
            found.append(bore)
            continue
        beside = mesh.edge_triangles[edges[row]]
        wall = recognizer.at_triangle(beside[mesh.triangle_normals(beside)[1].argmax()], recall=True)
        if wall.kind == "WALL" and not (wall.cone and wall.cone.slope > math.tan(THRESHOLDS.ruling_lean)):
            found.append(Bore(wall.origin, wall.direction, wall.radius, sheet.is_hole, np.concatenate(wall.lines)))
    return found


def _span(spokes: Points, axis: Vector3) -> float:
    """The angle that some offsets from an axis cover round it."""
    x, y = (spokes @ across(axis).T).T
    return AngularSamples(np.arctan2(y, x)).span
