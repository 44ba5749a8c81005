"""Which way is out of a triangle soup: welding, orientation by volume, inward offsets and winding numbers."""

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Mask, Points, Vector3
from . import components, welding
from .sampling import TriangleSoup
from .triangles import area_vectors

_MOST_OFFSET = 8.0
"""At a sharp tip, a vertex moves at most this many times as far as its faces do."""


class Solid:
    """A welded soup, each of whose connected components faces outward, whatever its winding."""

    def __init__(self, soup: TriangleSoup) -> None:
        self.points, self.triangles = soup.points, soup.triangles.astype(np.int64)
        self.is_open = _open_sides(self.triangles)
        """Which sides (t, 3) have no triangle beyond them."""
        if self.is_open.any():
            self.triangles = welding.coincident(self.points)[self.triangles]
            self.is_open = _open_sides(self.triangles)
        ends = np.sort(self.triangles[:, [0, 1, 0, 2]].reshape(-1, 2), axis=1)
        labels = components.connected_components(len(self.points), ends[:, 0], ends[:, 1], ends[:, 0] != ends[:, 1])
        self.component = labels[self.triangles[:, 0]]
        """A label (t,) for each triangle: a vertex of its component."""
        corners = self.points[self.triangles] - self.points[self.component, None]
        vectors = area_vectors(corners)
        areas = np.sqrt(np.einsum("ni,ni->n", vectors, vectors))
        volumes = np.bincount(self.component, np.einsum("ni,ni->n", vectors, corners[:, 0]))[self.component]
        self.is_in_sheet: Mask = np.bincount(self.component, self.is_open.any(axis=1))[self.component] > 0
        """Which triangles belong to a component that is not closed."""
        thinnest = tolerances.EVALUATED * np.abs(self.points).max() * np.bincount(self.component, areas)[self.component]
        self.is_flat: Mask = self.is_in_sheet & (np.abs(volumes) <= thinnest)
        """Which belong to an open one that holds no volume, and so has no inside."""
        self.windings = vectors / (areas[:, None] + tolerances.TINY)
        self.normals = self.windings * np.where(self.is_flat | (volumes >= 0), 1, -1)[:, None]

    def inward(self, outward: Points) -> Points:
        """The least offset (n, 3) of each vertex that takes its faces inward by about 1, and an open border too.

        `outward` (t, 3) are the normals that count, and zero for a face that is to stay in its plane.
        """
        rows, sides = np.nonzero(self.is_open)
        ends = self.triangles[rows[:, None], (sides[:, None] + (0, 1)) % 3]
        borders = cross(self.points[ends[:, 1]] - self.points[ends[:, 0]], self.windings[rows])
        borders /= np.linalg.norm(borders, axis=1, keepdims=True) + tolerances.TINY
        sums = np.zeros((len(self.points), 9))
        for vertices, normals in ((self.triangles, outward), (ends, borders)):
            terms = np.c_[normals, normals[:, [0, 0, 0, 1, 1, 2]] * normals[:, [0, 1, 2, 1, 2, 2]]]
            for column, term in enumerate(terms.T):
                sums[:, column] += np.bincount(vertices.ravel(), np.repeat(term, vertices.shape[1]), len(sums))
        products = sums[:, [3, 4, 5, 4, 6, 7, 5, 7, 8]].reshape(-1, 3, 3) + 1e-3 * np.eye(3)
        offsets = -np.linalg.solve(products, sums[:, :3, None])[:, :, 0]
        return offsets / np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True) / _MOST_OFFSET, 1)


def _open_sides(triangles: Array) -> Mask:
    heads = triangles[:, [1, 2, 0]]
    keys = (np.minimum(triangles, heads) << 32 | np.maximum(triangles, heads)).ravel()
    order = np.argsort(keys)
    is_paired = np.diff(keys[order]) == 0
    found = np.empty(len(keys), bool)
    found[order] = ~(np.r_[is_paired, False] | np.r_[False, is_paired])
    return found.reshape(-1, 3) & (triangles != heads)


def winding_number(corners: Array, point: Vector3) -> float:
    """How often triangles (n, 3, 3) enclose a point: 1 inside a closed solid, and 0 outside. By their solid angles."""
    a, b, c = (corners - point).swapaxes(0, 1)
    la, lb, lc = (np.linalg.norm(each, axis=1) for each in (a, b, c))
    ab, bc, ca = (np.einsum("ni,ni->n", *pair) for pair in ((a, b), (b, c), (c, a)))
    halves = np.arctan2(np.einsum("ni,ni->n", a, cross(b, c)), la * lb * lc + ab * lc + bc * la + ca * lb)
    return float(halves.sum() / (2 * np.pi))
