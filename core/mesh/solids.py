"""Which way is out of a triangle soup: welding, orientation by volume, inward offsets and winding numbers."""

from functools import cached_property

import numpy as np

from .. import tolerances
from ..matrices import cross, dot
from ..values import Array, Indices, Mask, Points, Vector3
from . import components, welding
from .sampling import TriangleSoup
from .triangles import area_vectors

_MOST_OFFSET = 8.0
"""At a sharp tip, a vertex moves at most this many times as far as its faces do."""
_WIDE_OPEN = 0.03
"""The area of an opening, as a share of the surface's."""
_MOST_CAVITIES = 50


class Solid:
    """A welded soup, each of whose connected components faces away from its material, whatever its winding."""

    def __init__(self, soup: TriangleSoup) -> None:
        self.points, self.triangles = soup.points, soup.triangles.astype(np.int64)
        self.beyond = _opposite_sides(self.triangles)
        """For each side (t, 3), the flat index of the same side in the next triangle; or -1."""
        if (self.beyond < 0).any():
            self.triangles = welding.coincident(self.points)[self.triangles]
            self.beyond = _opposite_sides(self.triangles)
        self.is_open: Mask = (self.beyond < 0) & (self.triangles != self.triangles[:, [1, 2, 0]])
        """Which sides (t, 3) have no triangle beyond them."""
        ends = np.sort(self.triangles[:, [0, 1, 0, 2]].reshape(-1, 2), axis=1)
        labels = components.connected_components(len(self.points), ends[:, 0], ends[:, 1], ends[:, 0] != ends[:, 1])
        self.component = labels[self.triangles[:, 0]]
        """A label (t,) for each triangle: a vertex of its component."""
        corners = self.points.take(self.triangles, axis=0) - self.points.take(self.component, axis=0)[:, None]
        vectors = area_vectors(corners)
        self.areas: Array = np.sqrt(dot(vectors, vectors)) / 2
        cones = dot(vectors, corners[:, 0]) / 6
        self.volume = float(cones.sum())
        """Negative if the faces are wound to look inward."""
        volumes = self._per_component(cones)
        self.is_in_sheet: Mask = self._per_component(self.is_open.any(axis=1)) > 0
        """Which triangles belong to a component that is not closed."""
        thinnest = tolerances.EVALUATED / 3 * np.abs(self.points).max() * self._per_component(self.areas)
        self._has_no_volume = np.abs(volumes) <= thinnest
        self.is_flat: Mask = self.is_in_sheet & self._has_no_volume
        """Which belong to an open one that holds no volume, and so has no inside."""
        self.windings = vectors / (2 * self.areas[:, None] + tolerances.TINY)
        is_kept = self.is_flat | ((volumes >= 0) != self._is_cavity(volumes))
        self.normals = self.windings * np.where(is_kept, 1, -1)[:, None]

    def _per_component(self, values: Array) -> Array:
        """For each triangle, the sum of these values (t,) over its component."""
        return np.bincount(self.component, values)[self.component]

    def _is_cavity(self, volumes: Array) -> Mask:
        """Which triangles are of a closed component that lies within the largest, and is wound against it."""
        largest = np.abs(volumes).argmax()
        is_against = (volumes * volumes[largest] < 0) & ~self.is_in_sheet
        if not is_against.any():
            return is_against
        hull = self.points[self.triangles[self.component == self.component[largest]]]
        labels = np.unique(self.component[is_against])[:_MOST_CAVITIES]
        return np.isin(self.component, [at for at in labels if abs(winding_number(hull, self.points[at])) > 0.99])

    @cached_property
    def has_no_inside(self) -> Mask:
        """Which triangles are of a component that is flat, or wide open as a terrain is. A crack does not count."""
        if not self.is_in_sheet.any():
            return self._has_no_volume
        openings = np.linalg.norm([self._per_component(each * self.areas) for each in self.windings.T], axis=0)
        return self._has_no_volume | (self.is_in_sheet & (openings > _WIDE_OPEN * self._per_component(self.areas)))

    @cached_property
    def thickness(self) -> float:
        """Twice its volume over its area, which for a plate is the thickness. With a flat sheet in it, it has none."""
        if self.is_flat.any():
            return 0.0
        heights = dot(self.normals, self.points[self.triangles[:, 0]] - self.points[self.component])
        return float(2 * abs(heights @ self.areas) / 3 / (self.areas.sum() + tolerances.TINY))

    @cached_property
    def dimensions(self) -> Vector3:
        """Of a small box around it: along the coordinate axes, or along its largest face and a side of that."""
        largest = self.areas.argmax()
        corners, normal = self.points[self.triangles[largest]], self.windings[largest]
        sides = corners[[1, 2, 0]] - corners
        sides /= np.linalg.norm(sides, axis=1, keepdims=True) + tolerances.TINY
        frames = [np.eye(3), *(np.array([side, cross(normal, side), normal]) for side in sides)]
        return min((np.ptp(frame @ self.points.T, axis=1) for frame in frames), key=np.prod)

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


def _opposite_sides(triangles: Indices) -> Indices:
    heads = triangles[:, [1, 2, 0]]
    keys = (np.minimum(triangles, heads) << 32 | np.maximum(triangles, heads)).ravel()
    order = np.argsort(keys)
    paired = np.flatnonzero(np.diff(keys[order]) == 0)
    found = np.full(len(keys), -1)
    found[order[paired + 1]] = order[paired]
    found[order[paired]] = order[paired + 1]
    return found.reshape(-1, 3)


def winding_number(corners: Array, point: Vector3) -> float:
    """How often triangles (n, 3, 3) enclose a point: 1 inside a closed solid, and 0 outside. By their solid angles."""
    a, b, c = (corners - point).swapaxes(0, 1)
    la, lb, lc = (np.linalg.norm(each, axis=1) for each in (a, b, c))
    ab, bc, ca = (np.einsum("ni,ni->n", *pair) for pair in ((a, b), (b, c), (c, a)))
    halves = np.arctan2(np.einsum("ni,ni->n", a, cross(b, c)), la * lb * lc + ab * lc + bc * la + ca * lb)
    return float(halves.sum() / (2 * np.pi))
