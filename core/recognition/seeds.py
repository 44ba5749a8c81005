"""What to fit shapes to, round by round and the likeliest first: around a click, and beyond a region that was found."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..mesh import flood_fill
from ..mesh.flood_fill import Budget
from ..mesh.topology import Topology
from ..mesh.triangles import side_lengths
from ..primitives.revolution import UNKNOWNS, WALLS, RevolvedSurface, SurfaceKind
from ..values import Indices, Mask
from .patches import Patches, smooth_neighborhood
from .profiles import NormalLines
from .regions import Region
from .thresholds import THRESHOLDS

_PLAIN: tuple[SurfaceKind, ...] = (*WALLS, "SPHERE")
_EXACT: tuple[SurfaceKind, ...] = (*_PLAIN, "TORUS")


@dataclass(frozen=True, eq=False)
class Seed:
    triangles: Indices
    vertices: Indices
    shapes: tuple[SurfaceKind, ...]
    """Those that it can tell, the plainest first."""
    start: RevolvedSurface | None = None
    """What has been fitted to it already."""


Rounds = Iterator[list[Seed]]


def small_seeds(mesh: Topology, triangle: int, budget: Budget) -> Rounds:
    """For exact fits, which need few points, but none of another face."""
    patches = Patches(mesh, triangle, budget)
    directions = patches.by_direction()
    likeliest = next(directions)
    yield [_seed(mesh, each, _EXACT) for each in likeliest]
    for row in patches.rows_of_quads():
        yield [_seed(mesh, row, WALLS)]
    for fresh in directions:
        yield [_seed(mesh, each, _EXACT) for each in fresh]
    for patch in (likeliest[-1], smooth_neighborhood(mesh, triangle, THRESHOLDS.loose_patches[1], budget)):
        if len(creases := _creases(mesh, patch)) > UNKNOWNS["CONE"]:
            yield [Seed(patch, creases, WALLS)]
    yield from _farther_off(mesh, np.array([triangle]), budget)


def large_seeds(mesh: Topology, triangle: int, budget: Budget) -> Rounds:
    """For fits under noise, which need more points the rougher the mesh is. Any profile needs the whole sheet."""
    if (sheet := _sheet(mesh, triangle, budget)) is not None:
        yield [_seed(mesh, sheet, ("PROFILE",))]
    tried = 0
    for size in THRESHOLDS.loose_patches:
        if len(triangles := smooth_neighborhood(mesh, triangle, size, budget)) > tried:
            yield [_seed(mesh, triangles, _PLAIN)]
        tried = len(triangles)


def seeds_beyond(region: Region, budget: Budget) -> Rounds:
    """A short arc of a cone passes for a cylinder; a band, or a scrap of a slender ring, for a wall or a barrel."""
    mesh, surface = region.mesh, region.surface
    if surface.shape != "SPHERE" and surface.residual > THRESHOLDS.converged_residual * mesh.noise:
        shapes: list[SurfaceKind] = ["CONE"] if surface.shape in WALLS else []
        shapes += ["TORUS"] if region.enclosed and not region.sweep.is_closed else []
        yield [Seed(region.triangles, region.vertices, tuple(shapes), surface)]
    if region.may_be_a_piece and region.sweep.is_closed:
        yield [_seed(mesh, each, ("SPHERE", "TORUS")) for each in _with_next_bands(region, budget)]
    elif region.may_be_a_piece:
        yield from _farther_off(mesh, region.triangles, budget)


def _seed(mesh: Topology, triangles: Indices, shapes: tuple[SurfaceKind, ...]) -> Seed:
    return Seed(triangles, mesh.vertices_of(triangles), shapes)


def _creases(mesh: Topology, patch: Indices) -> Indices:
    """The vertices of the edges at which a patch bends. A Boolean cut adds none that is off the true wall."""
    edges, counts = np.unique(mesh.sides[patch], return_counts=True)
    inner = edges[counts == 2]
    return np.unique(mesh.edges[inner[mesh.dihedral_angles(inner) > THRESHOLDS.straight_angle]])


def _farther_off(mesh: Topology, known: Indices, budget: Budget) -> Rounds:
    """Round patches near some triangles. A torus needs more room than there is at the edge of its face."""
    near = smooth_neighborhood(mesh, int(known[0]), len(known) + THRESHOLDS.torus_reach, budget)
    others = near[~np.isin(near, known)]
    for start in others[:: len(others) // THRESHOLDS.torus_starts + 1].tolist():
        yield [_seed(mesh, next(Patches(mesh, start, budget).by_direction())[-1], ("TORUS",))]


def _with_next_bands(band: Region, budget: Budget) -> Iterator[Indices]:
    """The triangles of a band with one more band on each side, and with two on either."""
    mesh, rims = band.mesh, band.border.ends[:, 0]

    def widened(triangles: Indices, rim: Indices) -> Indices:
        return flood_fill.fill(
            mesh, triangles, lambda others: np.isin(mesh.triangles[others], rim).sum(axis=1) > 0, budget=budget
        )

    yield widened(band.triangles, rims)
    along = max(band.surface.axial(mesh.points[rims]), key=np.ptp)
    for rim in (rims[along < along.mean()], rims[along > along.mean()]):
        wider = widened(band.triangles, rim)
        yield widened(wider, np.setdiff1d(mesh.triangles[wider], mesh.triangles[band.triangles]))


def _sheet(mesh: Topology, triangle: int, budget: Budget) -> Indices | None:
    """All the triangles that go on smoothly from one, and are not much larger. A part of them would tilt an axis.

    A large sheet is given up as soon as its normals meet no line.
    """
    longest = THRESHOLDS.like_width * side_lengths(mesh.corners(np.array([triangle]))).max()

    def is_alike(triangles: Indices, crossed: Indices) -> Mask:
        is_small = side_lengths(mesh.corners(triangles)).max(axis=1) <= longest
        return is_small & (mesh.dihedral_angles(crossed) <= THRESHOLDS.gentle_angle)

    sheet = np.array([triangle])
    for most in THRESHOLDS.profile_stages:
        sheet = flood_fill.breadth_first(mesh, sheet, is_alike, most, budget)
        if len(sheet) < most:
            return sheet
        if NormalLines(mesh, sheet).error > THRESHOLDS.profile_miss:
            break
    return None
