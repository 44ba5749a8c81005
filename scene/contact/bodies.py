"""A shape that is prepared once for questions of distance, and a body: that shape at one pose."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from mathutils import Matrix, Vector
from mathutils.bvhtree import BVHTree

from ...core import matrices
from ...core.mesh import faceting
from ...core.mesh.sampling import TriangleSoup
from ...core.mesh.solids import Solid
from ...core.values import Array, Indices, Matrix4, Points
from ..data import arrays
from ..data.evaluated import scattered

_RAYS = [
    Vector(each).normalized() * sign
    for each in ((0.9, 0.31, 0.17), (-0.29, 0.93, 0.23), (-0.13, -0.27, 0.95))
    for sign in (1, -1)
]
"""Six ways, none of which runs along the faces of an ordinary part."""
_LOOSEST = 3
"""A hole is no fit for a pin whose radius is so many times less. Radii from facets are rough."""
_PROBES = 24
_MOST_COMPONENTS = 200


def tree_of(points: Points, triangles: Indices) -> BVHTree:
    # Tuples from `zip` are freed as they are made, which is far quicker than nested lists are collected.
    return BVHTree.FromPolygons(list(zip(*points.T.tolist())), list(zip(*triangles.T.tolist())), all_triangles=True)


class Shape:
    """Triangles about the origin, at their true size. All but their box is worked out when it is first asked for."""

    def __init__(self, soup: TriangleSoup, meter: float) -> None:
        """`meter` is the length of one, which tells a room from a block."""
        self.points, self.triangles, self._meter = soup.points, soup.triangles, meter
        self.halves: Array = np.abs(soup.points).max(axis=0)
        self.size = 2 * float(np.linalg.norm(self.halves))
        self._guests: dict[Shape, bool] = {}

    @cached_property
    def solid(self) -> Solid:
        return Solid(TriangleSoup(self.points, self.triangles))

    @cached_property
    def tree(self) -> BVHTree:
        return tree_of(self.points, self.triangles)

    @cached_property
    def facets(self) -> faceting.Facets:
        return faceting.Facets.of(self.solid)

    @cached_property
    def greatest_sagitta(self) -> float:
        return float(self.facets.sagittas.max())

    def is_room_for(self, guest: "Shape") -> bool:
        if guest not in self._guests:
            self._guests[guest] = self.size > guest.size and faceting.is_room(self.solid, guest.solid, self._meter)
        return self._guests[guest]

    @cached_property
    def probes(self) -> Points:
        """Points in its material, spread by area and over its components. They find what crosses no surface."""
        solid = self.solid
        by_area = np.searchsorted(np.cumsum(solid.areas), (np.arange(_PROBES) + 0.5) / _PROBES * solid.areas.sum())
        firsts = np.unique(solid.component, return_index=True)[1]
        rows = np.unique(np.r_[by_area, firsts[scattered(len(firsts), _MOST_COMPONENTS)]])
        found = self.points[self.triangles[rows]].mean(axis=1)
        for point, normal, row in zip(found, solid.normals[rows], rows):
            thickness = self.tree.ray_cast(point - 1e-5 * self.size * normal, -normal)[3]
            if thickness and not solid.has_no_inside[row]:
                point -= thickness / 2 * normal
        return found

    def contains(self, point: Vector) -> bool:
        """From outside, a ray gets away or meets the front of a face. From inside it may too, if components overlap."""
        backs = 0
        for ray in _RAYS:
            row = self.tree.ray_cast(point, ray)[2]
            if row is None:
                return False
            backs += ray.dot(self.solid.normals[row]) > 0
        return backs > 1


@dataclass(frozen=True, eq=False)
class Body:
    shape: Shape
    pose: Matrix4
    """It keeps lengths, and may mirror."""
    rounding: float
    """How exactly Blender knows where its points are."""
    side: int = 1
    """-1 for a room, whose material is all that lies outside its shape."""

    def moved(self, motion: Matrix4) -> "Body":
        """After a motion that keeps lengths. It costs nothing: the shape is shared."""
        return replace(self, pose=motion @ self.pose)

    @cached_property
    def box(self) -> Array:
        """Its low and high ends (6,)."""
        halves = np.abs(self.pose[:3, :3]) @ self.shape.halves
        return np.concatenate([self.pose[:3, 3] - halves, self.pose[:3, 3] + halves])

    @cached_property
    def inverse(self) -> Matrix4:
        return matrices.affine(self.pose[:3, :3].T, -self.pose[:3, 3] @ self.pose[:3, :3])

    @cached_property
    def _matrices(self) -> tuple[Matrix, Matrix, Matrix]:
        return arrays.to_matrix(self.pose), arrays.to_matrix(self.inverse), arrays.to_matrix(self.inverse[:3, :3])

    def corners(self, rows: Indices) -> Array:
        """Of some triangles, (n, 3, 3)."""
        return matrices.mapped(self.pose, self.shape.points[self.shape.triangles[rows]])

    def normals(self, rows: Indices) -> Points:
        return self.side * self.shape.solid.normals[rows] @ self.pose[:3, :3].T

    def holds_in_box(self, points: Points) -> Points:
        """Those of the points that its own box holds. A room's material has no end."""
        if self.side < 0:
            return points
        return points[(np.abs(matrices.mapped(self.inverse, points)) <= self.shape.halves + self.rounding).all(axis=1)]

    def nearest(self, point: Vector) -> tuple[Vector, float, int]:
        """The nearest point of its surface, how far behind that face the point lies, and the face's triangle."""
        outward, inward, _ = self._matrices
        own = inward @ point
        found, _, row, distance = self.shape.tree.find_nearest(own)
        is_behind = self.side * (found - own).dot(self.shape.solid.normals[row].tolist()) > 0
        return outward @ found, distance if is_behind else -distance, row

    def play_for(self, pin: "Body", point: Vector) -> float:
        """How far the facets of a hole stand out at a point that they cover, if the other body is about as round."""
        facets = self.shape.facets
        near = self._within(point, self.shape.greatest_sagitta)
        rows = [row for row, distance in near if distance <= facets.sagittas[row]]
        if not rows:
            return 0.0
        pin_rows = [row for row, _ in pin._within(point, facets.sagittas[rows].max())]
        radius = pin.shape.facets.bulging_radii[pin_rows].max(initial=0)
        return float(facets.sagittas[rows].max(initial=0, where=facets.hollow_radii[rows] < _LOOSEST * radius))

    def _within(self, point: Vector, reach: float) -> list[tuple[int, float]]:
        """The triangles within reach, and their distances."""
        return [each[2:] for each in self.shape.tree.find_nearest_range(self._matrices[1] @ point, reach)]

    def run(self, start: Vector, direction: Vector) -> float:
        """How far a ray goes before it meets the surface."""
        _, inward, turn = self._matrices
        distance = self.shape.tree.ray_cast(inward @ start, turn @ direction)[3]
        return np.inf if distance is None else distance

    def contains(self, point: Vector) -> bool:
        return self.shape.contains(self._matrices[1] @ point) == (self.side > 0)
