"""Flood fill over the triangles of a mesh, and the boundary of a region."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..values import Array, Indices, Mask
from . import chunks, components
from .topology import Topology

_FEW_STEPS, _STEP_COST = 4, 500
"""However few triangles a step of growth asks about, it takes as long as asking about so many."""


class OverBudgetError(Exception):
    """A search has visited more triangles than its budget allows."""


@dataclass(frozen=True, eq=False)
class Border:
    """The b boundary edges of a region, the triangles `within` and `beyond` each, and their `ends` (b, 2)."""

    edges: Indices
    within: Indices
    beyond: Indices
    ends: Indices
    lines: Array
    """They run counterclockwise, (n, 2, 3)."""

    @property
    def lengths(self) -> Array:
        return np.linalg.norm(self.lines[:, 1] - self.lines[:, 0], axis=1)


class Budget:
    """How many more triangles a search may visit. Whatever grows a region is handed it, and spends from it."""

    def __init__(self, triangles: float = np.inf) -> None:
        self._left = triangles

    def spend(self, triangles: float) -> None:
        """Raise `OverBudgetError` once more has been spent than there was."""
        self._left -= triangles
        if self._left < 0:
            raise OverBudgetError


UNLIMITED = Budget()


def _fronts(
    mesh: Topology, seeds: Indices, accepts: Callable[[Indices, Indices], Mask], budget: Budget
) -> Iterator[Indices]:
    """Breadth-first search: the seeds, and then the triangles that each step away from them adds."""
    yield seeds
    inside = np.zeros(len(mesh.triangles), bool)
    inside[seeds] = True
    front = _outermost(mesh, seeds, inside)
    while len(front):
        budget.spend(_STEP_COST + len(front))
        beyond, crossed = mesh.neighbors(front).ravel(), mesh.sides.take(front, axis=0).ravel()
        fresh = ~inside.take(beyond)
        beyond = beyond[fresh]
        front = np.unique(beyond[accepts(beyond, crossed[fresh])])
        inside[front] = True
        yield front


def breadth_first(
    mesh: Topology, seeds: Indices, accepts: Callable[[Indices, Indices], Mask], most: float, budget: Budget = UNLIMITED
) -> Indices:
    """The triangles (k,) reached from the seeds, the nearest first, until there are `most` or more.

    `accepts` gets triangles and the edges that are crossed to them, and says which to enter.
    """
    fronts, count = [], 0
    for front in _fronts(mesh, seeds, accepts, budget):
        fronts.append(front)
        if (count := count + len(front)) >= most:
            break
    return np.concatenate(fronts)


def fill(
    mesh: Topology, seeds: Indices, accepts: Callable[[Indices], Mask], most: float = np.inf, budget: Budget = UNLIMITED
) -> Indices:
    """The accepted triangles (k,) that are connected to the seeds, which come first and must be connected.

    A thin band takes many breadth-first steps. Once they have cost as much as testing every triangle, that is done
    instead, and the connected component is taken.
    """
    fronts, count = [], 0
    for front in _fronts(mesh, seeds, lambda triangles, _: accepts(triangles), budget):
        fronts.append(front)
        if (count := count + len(front)) >= most or not len(front):
            break
        if len(fronts) > _FEW_STEPS + len(mesh.triangles) / _STEP_COST:
            budget.spend(len(mesh.triangles))
            every = (np.arange(rows.start, rows.stop) for rows in chunks.each(len(mesh.triangles)))
            is_allowed, known = np.concatenate([accepts(each) for each in every]), np.concatenate(fronts)
            is_allowed[known] = True
            return np.r_[known, np.setdiff1d(component_of(mesh, seeds[0], is_allowed), known, assume_unique=True)]
    return np.concatenate(fronts)


def component_of(mesh: Topology, triangle: int, is_allowed: Mask) -> Indices:
    """A triangle, then the rest of its connected component among the allowed ones. It suits very large regions."""
    firsts, lasts = mesh.edge_triangles.T
    representatives = components.connected_components(len(is_allowed), firsts, lasts, _are_inner(mesh, is_allowed))
    found = np.flatnonzero(representatives == representatives[triangle])
    found[np.searchsorted(found, triangle)], found[0] = found[0], triangle
    return found


def _are_inner(mesh: Topology, inside: Mask) -> Mask:
    """Which edges lie between two triangles that are inside."""
    firsts, lasts = mesh.edge_triangles.T
    return chunks.at(inside, firsts) & chunks.at(inside, lasts) & (firsts != lasts)


def _outermost(mesh: Topology, triangles: Indices, inside: Mask) -> Indices:
    """Those of many triangles that may have a side which leads out of them."""
    if len(triangles) < len(inside) / 10:
        return triangles
    first, second, third = chunks.at(_are_inner(mesh, inside), mesh.sides).T
    return np.flatnonzero(inside & ~(first & second & third))


def border_of(mesh: Topology, triangles: Indices) -> Border:
    """The boundary of some triangles: those of their sides that lead out of them."""
    inside = np.zeros(len(mesh.triangles), bool)
    inside[triangles] = True
    triangles = _outermost(mesh, triangles, inside)
    beyond = mesh.neighbors(triangles)
    rows, corners = np.nonzero(~inside.take(beyond) | (beyond == triangles[:, None]))
    owners = triangles[rows]
    ends = np.stack([mesh.triangles[owners, corners], mesh.triangles[owners, (corners + 1) % 3]], axis=1)
    return Border(mesh.sides[owners, corners], owners, beyond[rows, corners], ends, mesh.points[ends])
