"""The heavy scenes of both benchmarks."""

import bmesh
import bpy
import numpy as np


def _link(obj):
    bpy.context.scene.collection.objects.link(obj)
    return obj


def _select_all(active):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(True)
    bpy.context.view_layer.objects.active = active


def grid(count):
    """One selected mesh of about `count` vertices."""
    mesh, bm, side = bpy.data.meshes.new("Grid"), bmesh.new(), round(count**0.5) - 1
    bmesh.ops.create_grid(bm, x_segments=side, y_segments=side, size=2)
    bm.to_mesh(mesh)
    bm.free()
    _select_all(obj := _link(bpy.data.objects.new("Grid", mesh)))
    return obj


def edited_grid(count):
    obj = grid(count)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    return obj


def cubes(count, *, shared=True, families=False):
    """Selected cubes at random places; in `families`, nine of ten are children of the tenth."""
    mesh, bm, random = bpy.data.meshes.new("Cube"), bmesh.new(), np.random.default_rng(0)
    bmesh.ops.create_cube(bm, size=0.05)
    bm.to_mesh(mesh)
    for index in range(count):
        obj = _link(bpy.data.objects.new(f"Cube {index:06}", mesh if shared else mesh.copy()))
        obj.location, obj.rotation_euler = random.uniform(-2, 2, (2, 3))
        if index % 10 == 0:
            parent = obj
        elif families:
            obj.parent = parent
    _select_all(obj)
    return obj
