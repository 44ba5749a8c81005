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
    _edit_all()
    return obj


def _edit_all():
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")


def partly_selected(count, *, patch):
    """100 vertices from the middle of an edited grid: a square with its faces, or part of a row."""
    bm, side = bmesh.from_edit_mesh(edited_grid(count).data), round(count**0.5)
    bpy.ops.mesh.select_all(action="DESELECT")
    bm.verts.ensure_lookup_table()
    for at in range(100):
        bm.verts[side * (side // 2) + (at // 10 * side + at % 10 if patch else at)].select = True
    bm.select_flush_mode()


def with_shape_keys(count):
    obj = grid(count)
    for _ in range(11):
        obj.shape_key_add(from_mix=False)
    _edit_all()


def with_custom_normals(count, *, creased=False):
    """Smooth; or with a hard edge after every fourth row of faces, as on a machined part."""
    mesh = grid(count).data
    mesh.shade_smooth()
    if creased:
        bands = np.arange(len(mesh.loops)) // (16 * (round(count**0.5) - 1)) % 2
        mesh.normals_split_custom_set(np.array([(0, 0.6, 0.8), (0.6, 0, 0.8)])[bands].tolist())
    else:
        mesh.normals_split_custom_set_from_vertices([(0, 0.6, 0.8)] * len(mesh.vertices))
    _edit_all()


def four_grids(count):
    for at in range(4):
        grid(count // 4).location.x = 5 * at
    _edit_all()


def one_among(count):
    cubes(count)
    bpy.ops.object.select_all(action="DESELECT")
    bpy.context.object.select_set(True)


def character(count):
    """A posed chain of 50 bones, and a skin on it that has `count` vertices after two levels of subdivision."""
    skin = grid(count // 16)
    bpy.ops.object.armature_add(enter_editmode=True)
    rig, bones = bpy.context.object, bpy.context.object.data.edit_bones
    for at in range(1, 50):
        bone = bones.new("Bone")
        bone.head, bone.tail, bone.parent = (0, 0, at), (0, 0, at + 1), bones[at - 1]
    bpy.ops.object.mode_set(mode="OBJECT")
    for at, bone in enumerate(rig.pose.bones):
        bone.rotation_quaternion.x = 0.01
        skin.vertex_groups.new(name=bone.name).add(range(at, len(skin.data.vertices), 50), 1, "REPLACE")
    skin.parent = skin.modifiers.new("Armature", "ARMATURE").object = rig
    skin.modifiers.new("Subdivision", "SUBSURF").levels = 2
    _select_all(rig)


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


def scattered(count):
    """A selected ground that scatters `count` small cubes by Geometry Nodes."""
    ground, tree = grid(4), bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = ("GeometryNodeMeshGrid", "GeometryNodeMeshCube", "GeometryNodeInstanceOnPoints", "NodeGroupOutput")
    points, cube, scatter, output = map(tree.nodes.new, kinds)
    for socket, value in zip(points.inputs, (4, 4, round(count**0.5), round(count**0.5))):
        socket.default_value = value
    cube.inputs["Size"].default_value = (2 / count**0.5,) * 3
    tree.links.new(points.outputs["Mesh"], scatter.inputs["Points"])
    tree.links.new(cube.outputs["Mesh"], scatter.inputs["Instance"])
    tree.links.new(scatter.outputs[0], output.inputs[0])
    ground.modifiers.new("Scatter", "NODES").node_group = tree
    _select_all(ground)
    return ground


def machined(count):
    """`count` parts with flat, round and filleted faces, in one triangulated mesh."""
    side = round(count**0.5)
    for x, y in np.ndindex(side, side):
        bpy.ops.mesh.primitive_cylinder_add(radius=0.09, depth=0.3, location=(x / 5 - 1, y / 5 - 1, 0))
    _select_all(obj := bpy.context.object)
    bpy.ops.object.join()
    bevel = obj.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments = 0.04, 6
    obj.modifiers.new("Triangulate", "TRIANGULATE")
    return obj
