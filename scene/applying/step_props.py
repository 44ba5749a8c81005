"""Ordinary meshes for what the overlay draws of a lesson, as a render shows no overlay."""

import bmesh
import bpy
import numpy as np
from bpy.types import Material, Object

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.values import Points, Vector3
from ..data import arrays
from .journal import Journal

_COLORS = {
    "Reference": (1.0, 0.75, 0.02),
    "Point": (0.75, 0.02, 0.75),
    "X": (0.9, 0.04, 0.08),
    "Y": (0.25, 0.7, 0.02),
    "Z": (0.03, 0.25, 0.95),
}
_ROD, _BALL = 0.008, 0.035
"""Radii, as shares of how far the props reach."""


class _Builder:
    """One mesh, from pieces that each have one of the colors."""

    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._mesh = bmesh.new()
        self._colors: list[str] = []

    def _paint(self, vertices: list[bmesh.types.BMVert], color: str) -> None:
        if color not in self._colors:
            self._colors.append(color)
        for face in {face for vertex in vertices for face in vertex.link_faces}:
            face.material_index = self._colors.index(color)
            face.smooth = len(face.verts) <= 4

    def _cone(self, axis: Reference, span: tuple[float, float], radii: tuple[float, float], color: str) -> None:
        """All its sizes are shares of the reach."""
        place = axis.frame @ matrices.affine(self._reach * np.eye(3), np.array([0, 0, self._reach * np.mean(span)]))
        made = bmesh.ops.create_cone(
            self._mesh,
            cap_ends=True,
            segments=16,
            radius1=radii[0],
            radius2=radii[1],
            depth=span[1] - span[0],
            matrix=arrays.to_matrix(place),
        )
        self._paint(made["verts"], color)

    def arrow(self, axis: Reference, span: tuple[float, float], color: str, radius: float = _ROD) -> None:
        self._cone(axis, span, (radius, radius), color)
        self._cone(axis, (span[1], span[1] + 10 * radius), (3 * radius, 0), color)

    def square(self, plane: Reference, color: str) -> None:
        """Only its border, which hides nothing."""
        x, y = plane.frame[:3, :2].T
        for across, along in ((x, y), (-x, y), (y, x), (-y, x)):
            side = Reference.of(plane.origin + across * self._reach / 2, along)
            self._cone(side, (-0.5, 0.5), (_ROD, _ROD), color)

    def ball(self, center: Vector3, color: str) -> None:
        place = arrays.to_matrix(matrices.affine(offset=center))
        made = bmesh.ops.create_icosphere(self._mesh, subdivisions=3, radius=_BALL * self._reach, matrix=place)
        self._paint(made["verts"], color)

    def add(self, name: str, journal: Journal) -> Object:
        mesh = bpy.data.meshes.new(name)
        journal.undo_with(lambda: bpy.data.meshes.remove(mesh))
        self._mesh.to_mesh(mesh)
        self._mesh.free()
        for color in self._colors:
            mesh.materials.append(_material(color))
        obj = bpy.data.objects.new(name, mesh)
        bpy.context.collection.objects.link(obj)
        return obj


def _material(color: str) -> Material:
    name, rgba = f"Steps {color}", (*_COLORS[color], 1.0)
    if name in bpy.data.materials:
        return bpy.data.materials[name]
    material = bpy.data.materials.new(name)
    material.diffuse_color = rgba  # type: ignore[assignment]
    for node in material.node_tree.nodes if material.node_tree else ():  # From 5.0, each material has nodes.
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = rgba  # type: ignore[attr-defined]
    return material


def add_props(
    reference: Reference | None, is_plane: bool, points: Points, reach: float, journal: Journal
) -> list[Object]:
    """Add the world's axes, the reference and a ball on each point. Return those that are to go through the steps."""
    arrays.check_range(np.array([4 * reach]), "World Axes")
    if (home := bpy.context.collection).library or home.override_library:
        raise AnyAxisError(f'The collection "{home.name}" is linked from another file. Make another one active')
    world = _Builder(reach)
    for letter, direction in zip("XYZ", np.eye(3)):
        world.arrow(Reference.of((0, 0, 0), direction), (-1, 1), letter, _ROD / 2)
    world.add("World Axes", journal)
    moving = []
    if reference:
        shape = _Builder(reach)
        shape.ball(reference.origin, "Reference")
        shape.arrow(reference, (0, 0.25) if is_plane else (-1, 1), "Reference")
        if is_plane:
            shape.square(reference, "Reference")
        moving.append(shape.add("Plane" if is_plane else "Axis", journal))
    for point in points:
        ball = _Builder(reach)
        ball.ball(point, "Point")
        moving.append(ball.add("Point P", journal))
    return moving
