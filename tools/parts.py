"""Triangulated meshes as a CAD export has them, for the tests, the benchmarks and the pictures."""

from pathlib import Path

import bmesh
import bpy
import numpy as np
from mathutils import geometry


def ring(x, y, radius, sides=24):
    turns = np.arange(sides) * 2 * np.pi / sides
    return np.c_[x + radius * np.cos(turns), y + radius * np.sin(turns)].tolist()


def plate(low, high, holes=(), sides=24):
    """A box with round holes (x, y, radius) through its height."""
    (x0, y0, z0), (x1, y1, z1) = low, high
    return prism([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], z0, z1, holes, sides)


def peg(x, y, radius, low, high, sides=24):
    return prism(ring(x, y, radius, sides), low, high)


def prism(outline, low, high, holes=(), sides=24):
    bm, loops = bmesh.new(), [outline, *(ring(*hole, sides) for hole in holes)]
    rings = [[[bm.verts.new((*point, z)) for point in loop] for loop in loops] for z in (low, high)]
    for level in rings:
        verts = [vert for loop in level for vert in loop]
        for triangle in geometry.tessellate_polygon([[vert.co for vert in loop] for loop in level]):
            bm.faces.new([verts[at] for at in triangle])
    for below, above in zip(*rings):
        for at in range(len(below)):
            bm.faces.new((below[at - 1], below[at], above[at], above[at - 1]))
    bmesh.ops.triangulate(bm, faces=bm.faces[:])
    bmesh.ops.recalc_face_normals(bm, faces=bm.faces[:])
    bm.to_mesh(mesh := bpy.data.meshes.new("Part"))
    return mesh


def rock(seed, subdivisions=3):
    """A lumpy ball of about unit radius, which is nowhere flat and not convex."""
    bm, waves = bmesh.new(), np.random.default_rng(seed).normal(0, 2.5, (3, 3))
    bmesh.ops.create_icosphere(bm, subdivisions=subdivisions, radius=1)
    bm.to_mesh(mesh := bpy.data.meshes.new("Rock"))
    mesh.vertices.foreach_get("co", points := np.empty(3 * len(mesh.vertices), np.float32))
    points = points.reshape(-1, 3)
    mesh.vertices.foreach_set(
        "co", np.float32(points * (1 + 0.15 * np.sin(points @ waves).sum(axis=1, keepdims=True))).ravel()
    )
    mesh.update()
    return mesh


def turned(profile, sides=24):
    """A solid of revolution about Z, from a closed outline of (radius, z)."""
    bm = bmesh.new()
    rings = [[bm.verts.new((*point, z)) for point in ring(0, 0, radius, sides)] for radius, z in profile]
    for below, above in zip(rings, rings[1:] + rings[:1]):
        for at in range(sides):
            bm.faces.new((below[at - 1], below[at], above[at], above[at - 1]))
    bmesh.ops.remove_doubles(bm, verts=bm.verts[:], dist=1e-6)
    bmesh.ops.triangulate(bm, faces=bm.faces[:])
    bmesh.ops.recalc_face_normals(bm, faces=bm.faces[:])
    bm.to_mesh(mesh := bpy.data.meshes.new("Part"))
    return mesh


def bolt(radius, length, sides=24):
    """Its head begins at z = 0, and its shank hangs below."""
    head = 1.7 * radius
    return turned([(0, -length), (radius, -length), (radius, 0), (head, 0), (head, radius), (0, radius)], sides)


def machined(name, scale=0.001):
    """One of the parts that machined.py designs, in millimeters times `scale`."""
    corners = np.load(Path(__file__).parents[1] / "tests/files/machined.npz")[f"{name}, fine"]
    points, triangles = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    mesh = bpy.data.meshes.new(name.title())
    mesh.from_pydata((points * scale).tolist(), [], triangles.reshape(-1, 3).tolist())
    mesh.validate()
    return mesh


def link(length, radius, height, bore):
    """A flat bar with round ends, and a hole in each."""
    outline = [*ring(0, 0, radius)[6:19], *np.roll(ring(length, 0, radius), 6, axis=0)[:13].tolist()]
    return prism(outline, 0, height, [(0, 0, bore), (length, 0, bore)])
