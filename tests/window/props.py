"""Small scenes for the window, and where their points are. The oracle here is mathutils."""

import math

import bmesh
import bpy
import numpy as np
import parts
from driver import call, look, wait, window
from mathutils import Matrix, Vector

TILT = Matrix.Translation((1, 0.6, 0.2)) @ Matrix.Rotation(0.2, 4, "Y") @ Matrix.Rotation(-0.12, 4, "X")
HINGE = [TILT @ Vector((0, -0.04, z)) for z in (0, 2)]


def box(name, low, high, place=TILT):
    mesh, bm = bpy.data.meshes.new(name), bmesh.new()
    low, high = Vector(low), Vector(high)
    bmesh.ops.create_cube(bm, size=1, matrix=Matrix.LocRotScale((low + high) / 2, None, high - low))
    bm.to_mesh(mesh)
    return add(name, mesh, place)


def plate(name, low, high, holes=(), place=TILT):
    return add(name, parts.plate(low, high, holes), place)


def peg(name, x, y, radius, low, high, place=TILT):
    return add(name, parts.peg(x, y, radius, low, high), place)


def add(name, data, place=TILT):
    obj = bpy.data.objects.new(name, data)
    obj.matrix_world = place
    window().scene.collection.objects.link(obj)
    return obj


def select(*objects):
    window().view_layer.update()
    for obj in window().view_layer.objects:
        obj.select_set(obj in objects)
    window().view_layer.objects.active = objects[-1]


def doorway():
    """A selected door in a tilted frame; its hinge is the edge HINGE."""
    box("Post", (-0.32, 0, 0), (-0.06, 0.2, 2.3))
    box("Other Post", (1.06, 0, 0), (1.32, 0.2, 2.3))
    box("Lintel", (-0.06, 0, 2.06), (1.06, 0.2, 2.3))
    select(box("Door", (0, -0.04, 0), (1, 0.04, 2)))
    look((1.9, 0.9, 1.15), 6.5, (72, 0, 15))
    yield from remember()


def remember():
    call(bpy.ops.ed.undo_push)
    yield from wait()


def type_hinge():
    stored = window().scene.any_axis.reference
    stored.source, stored.typed_origin, stored.typed_direction = (
        "TYPED",
        HINGE[0].lerp(HINGE[1], 0.5),
        HINGE[1] - HINGE[0],
    )


def points(name="Door"):
    obj = bpy.data.objects[name]
    if obj.mode == "EDIT":
        return np.array([obj.matrix_world @ vert.co for vert in bmesh.from_edit_mesh(obj.data).verts])
    shown = obj.evaluated_get(window().view_layer.depsgraph)
    return np.array([shown.matrix_world @ vert.co for vert in shown.data.vertices])


def swung(before, degrees, axis=HINGE):
    turn = Matrix.Rotation(math.radians(degrees), 3, axis[1] - axis[0])
    return np.array([axis[0] + turn @ (Vector(point) - axis[0]) for point in before])


def close(actual, expected, tolerance=1e-5):
    np.testing.assert_allclose(np.array(actual), np.array(expected), rtol=0, atol=tolerance)
