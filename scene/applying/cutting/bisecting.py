"""Blender's bisect at a world-space plane, and the removal of one side."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from bpy.types import Object

from ....core.reference import Reference
from ....core.values import Array, Points, Vector3
from ...data import arrays


@dataclass(frozen=True, eq=False)
class Knife:
    """A plane in a mesh's own coordinates. Its front is where the unit normal points."""

    origin: Vector3
    normal: Vector3
    band: float
    """What is this near the plane counts as on it."""

    @staticmethod
    def of(obj: Object, plane: Reference, band: float) -> "Knife":
        """From a plane and a band in world space. The origin is the one nearest to the object's, to suit float32."""
        world = arrays.to_array(obj.matrix_world)
        normal = world[:3, :3].T @ plane.direction
        length = float(np.linalg.norm(normal))
        height = (plane.origin - world[:3, 3]) @ plane.direction
        return Knife(normal * height / length**2, normal / length, band / length)

    def flipped(self) -> "Knife":
        return replace(self, normal=-self.normal)

    def sides(self, points: Points) -> Array:
        """For each point: 1 in front, -1 behind, and 0 on the plane."""
        heights = (points - self.origin) @ self.normal
        return np.where(np.abs(heights) <= self.band, 0, np.sign(heights))


@dataclass(frozen=True, eq=False)
class Bisected:
    """The elements that a bisect was given, as they are after it."""

    elements: list[Any]
    seam: set[BMVert]
    """The vertices on the plane."""
    behind: set[BMVert]


def selected_elements(bm: BMesh) -> list[Any]:
    return [each for each in (*bm.verts, *bm.edges, *bm.faces) if each.select]


def bisect(bm: BMesh, elements: list[Any], knife: Knife, *, snap: bool = False) -> Bisected:
    """Split the edges and faces that cross the plane. With `snap`, what is within the band is put on it."""
    place = {"plane_co": knife.origin.tolist(), "plane_no": knife.normal.tolist()}
    result: Any = bmesh.ops.bisect_plane(bm, geom=elements, dist=knife.band, use_snap_center=snap, **place)
    verts = [each for each in result["geom"] if isinstance(each, BMVert)]
    sides = knife.sides(arrays.stacked(vert.co for vert in verts)).tolist()
    seam = {each for each in result["geom_cut"] if isinstance(each, BMVert)}
    seam.update(vert for vert, side in zip(verts, sides) if not side)
    return Bisected(result["geom"], seam, {vert for vert, side in zip(verts, sides) if side < 0} - seam)


def remove_behind(bm: BMesh, bisected: Bisected, also: Collection[BMFace] = ()) -> list[Any]:
    """Delete what lies behind the plane, and `also`. Return what stays. Faces that were not bisected keep theirs."""
    behind = bisected.behind
    gone = {each for each in bisected.elements if not behind.isdisjoint(getattr(each, "verts", (each,)))}.union(also)
    staying = [each for each in bisected.elements if each not in gone]
    for each in gone:
        each.select = False
    edges = [each for each in gone if isinstance(each, BMEdge)]
    bmesh.ops.delete(bm, geom=[each for each in gone if isinstance(each, BMFace)], context="FACES")
    bmesh.ops.delete(bm, geom=[edge for edge in edges if edge.is_valid and edge.is_wire], context="EDGES")
    bmesh.ops.delete(bm, geom=[vert for vert in behind if vert.is_valid and not vert.link_edges], context="VERTS")
    return [each for each in staying if each.is_valid]
