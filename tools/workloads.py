"""The heavy scenes of both benchmarks."""

import itertools

import bmesh
import bpy
import numpy as np
import parts
from mathutils import Matrix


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


def scanned_ground(count):
    """Noisy hills, as triangles."""
    obj, bm, points = grid(count), bmesh.new(), np.empty((round(count**0.5) ** 2, 3), np.float32)
    bm.from_mesh(obj.data)
    bmesh.ops.triangulate(bm, faces=bm.faces, quad_method="FIXED")
    bm.to_mesh(obj.data)
    bm.free()
    obj.data.vertices.foreach_get("co", points.ravel())
    noise = np.random.default_rng(0).normal(0, 2e-4, len(points))
    points[:, 2] = 0.2 * np.sin(3 * points[:, 0]) * np.cos(2 * points[:, 1]) + noise
    obj.data.vertices.foreach_set("co", points.ravel())
    obj.data.update()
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


def character(count, bones=50):
    """A posed chain of bones, and a skin on it that has `count` vertices after two levels of subdivision."""
    skin = grid(count // 16)
    bpy.ops.object.armature_add(enter_editmode=True)
    rig, chain = bpy.context.object, bpy.context.object.data.edit_bones
    for at in range(1, bones):
        bone = chain.new("Bone")
        bone.head, bone.tail, bone.parent = (0, 0, at), (0, 0, at + 1), chain[at - 1]
    bpy.ops.object.mode_set(mode="OBJECT")
    for at, bone in enumerate(rig.pose.bones):
        bone.rotation_quaternion.x = 0.01
        skin.vertex_groups.new(name=bone.name).add(range(at, len(skin.data.vertices), bones), 1, "REPLACE")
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


def lopsided(count, seed, noise=0.001):
    """Noisy points of a bumpy ball that has no symmetry, about 2.5 across."""
    random, bumps = np.random.default_rng(seed), np.random.default_rng(99).normal(size=(14, 3))
    rays = random.normal(size=(count, 3))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    radii = 1 + sum(0.06 * np.sin(rays @ bump * 2.5 + phase) for phase, bump in enumerate(bumps))
    return rays * radii[:, None] * (1.2, 1, 0.8) + random.normal(0, noise, rays.shape)


def cloud(points, name="Scan"):
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(points))
    mesh.vertices.foreach_set("co", np.float32(points).ravel())
    return _link(bpy.data.objects.new(name, mesh))


def scans(count, *, far=False):
    """Two scans that overlap by half, with 2% of stray points. The part is right where its matrix is the identity."""
    objects = []
    for seed, (name, side) in enumerate((("Part", -1), ("Target", 1))):
        points = lopsided(2 * count, seed)
        points = points[side * points[:, 0] < 0.4][:count]
        points[::50] = np.random.default_rng(seed).uniform(-1.3, 1.3, points[::50].shape)
        objects.append(cloud(points, name))
    objects[0].location, objects[0].rotation_euler = (
        ((5, 2, -4), (2, -1, 0.7)) if far else ((0.03, 0.02, -0.02), (0.02, -0.03, 0.02))
    )
    _select_all(objects[1])
    return objects


def displaced_beside(count):
    """A selected cube with a Displace modifier, in a file that scatters many instances."""
    scattered(count)
    bpy.ops.mesh.primitive_cube_add(location=(4, 0, 0))
    bpy.context.object.modifiers.new("Displace", "DISPLACE")


def _keyed(owner, paths, frames, seed=0):
    """Give an object a new action, with a smooth wobble about the present values on each of these frames."""
    owner.animation_data_create().action, random = None, np.random.default_rng(seed)
    for path in paths:
        owner.keyframe_insert(path, frame=frames[0])
    action = owner.animation_data.action
    for curve in (
        action.layers[0].strips[0].channelbags[0].fcurves if getattr(action, "layers", None) else action.fcurves
    ):
        keys = curve.keyframe_points
        values = keys[0].co.y + 0.2 * np.sin(frames / random.uniform(5, 20))
        keys.add(len(frames) - 1)
        keys.foreach_set("co", np.c_[frames, values].astype(np.float32).ravel())
        curve.update()
    action.update_tag()
    return action


def _bone_paths(rig):
    return [bone.path_from_id(name) for bone in rig.pose.bones for name in ("location", "rotation_quaternion")]


def long_take(frames):
    """In Pose Mode, with the root selected."""
    character(16, bones=65)
    rig = bpy.context.object
    _keyed(rig, _bone_paths(rig), np.arange(1.0, frames + 1))
    bpy.ops.object.mode_set(mode="POSE")
    for bone in rig.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = not bone.parent


def keyed_cubes(count):
    cubes(count)
    for seed, obj in enumerate(bpy.data.objects):
        _keyed(obj, ("location", "rotation_euler"), np.arange(1.0, 50, 10), seed)


def game_character(count):
    """As from an FBX file, with 20 stashed clips of 200 frames."""
    character(16 * count, bones=65)
    rig = bpy.context.object
    rig.children[0].modifiers.remove(rig.children[0].modifiers["Subdivision"])
    rig.scale, rig.rotation_euler.x = (0.01,) * 3, np.pi / 2
    for seed in range(20):
        action = _keyed(rig, _bone_paths(rig), np.arange(1.0, 201), seed)
        track = rig.animation_data.nla_tracks.new()
        track.strips.new("Clip", 1, action)
        track.mute = True


def _ball(count, location):
    """A lumpy one, of about `count` triangles."""
    side = round((count / 4) ** 0.5)
    angles = np.linspace(0, np.pi, side + 2)
    mesh = parts.turned(np.c_[np.sin(angles), np.cos(angles)].tolist(), 2 * side)
    ball = _link(bpy.data.objects.new("Ball", mesh))
    ball.location = ball.rotation_euler = location
    mesh.vertices.foreach_get("co", points := np.empty(3 * len(mesh.vertices), np.float32))
    mesh.vertices.foreach_set("co", points * np.repeat(1 + 0.05 * np.sin(5 * points[::3] + 7 * points[1::3]), 3))
    mesh.update()
    return ball


def two_balls(count):
    """The selected one meets the other along X, and about Z."""
    _ball(count, (4, 0.3, 0.2))
    _ball(count, (0.4, -0.9, 0.1)).select_set(True)


def ball_joint(count):
    """A ball of about `count` triangles in a socket of as many, with a stem. Its poles are not on the axis, X."""
    side = round((count / 4) ** 0.5)
    bowl = [(np.sin(angle), -np.cos(angle)) for angle in np.linspace(0, 2, side)]
    _link(bpy.data.objects.new("Socket", parts.turned([*bowl, (1.5, bowl[-1][1]), (1.5, -1.5), (0, -1.5)], 2 * side)))
    globe = [(0.999 * np.sin(angle), -0.999 * np.cos(angle)) for angle in np.linspace(0, 2.9, side)]
    ball = bpy.data.objects.new("Ball", parts.turned([*globe, (globe[-1][0], 2), (0, 2)], 2 * side))
    _link(ball).select_set(True)


def apart(count):
    """Selected rocks of 80 triangles, each with a mesh of its own, in rows above the floor."""
    side = round(count**0.5)
    for index in range(count):
        obj = _link(bpy.data.objects.new(f"Rock {index:04}", parts.rock(index, 2)))
        obj.location = 4 * (index % side), 4 * (index // side), 2 + index % 3
    _select_all(obj)


def fitted_arm(count):
    """Seven perforated links on six pins, each flush on the last. The pins fill their holes, and one is too thick."""
    place = Matrix.Rotation(0.5, 4, "X")
    for index in range(7):
        length = 4 + index / 10
        spots = itertools.product(np.linspace(0.7, length - 0.7, 20), np.linspace(-0.4, 0.4, 5))
        holes = [(0, 0, 0.3), (length, 0, 0.3), *((x, y, 0.05) for x, y in spots)]
        sides = count // (7 * 4 * len(holes))
        link = parts.plate((-0.6, -0.6, 0), (length + 0.6, 0.6, 0.3), holes, sides)
        _link(bpy.data.objects.new("Link", link)).matrix_world = place
        place = place @ Matrix.Translation((length, 0, 0.3)) @ Matrix.Rotation(0.4, 4, "Z")
        radius = 0.31 if index == 3 else 0.3
        if index < 6:
            profile = [(0, -0.4), (radius, -0.4), (radius, 0.3), (0.5, 0.3), (0.5, 0.5), (0, 0.5)]
            _link(bpy.data.objects.new("Pin", parts.turned(profile, sides - index))).matrix_world = place


def part_above(make):
    """A builder of a crowd, with one small selected part above it."""

    def build(count):
        make(count)
        bpy.ops.object.select_all(action="DESELECT")
        bpy.ops.mesh.primitive_cube_add(size=0.5, location=(0.3, 0.2, 80))

    return build


def live_beside_array(count):
    """Two grids, each shown 100 times about an axis: "Live" by live copies, and "Array" by the Array modifier."""
    for name in ("Array", "Live"):
        bpy.ops.object.select_all(action="DESELECT")
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=int(count**0.5), y_subdivisions=int(count**0.5))
        bpy.context.object.name = name
    bpy.ops.any_axis.rotate(angle=0.05, copies=99, live=True, origin=(3, 0, 0), direction=(1, 2, 3))
    array = bpy.data.objects["Array"].modifiers.new("Array", "ARRAY")
    array.count = 100
    array.use_relative_offset = False
    array.use_object_offset = True
    array.offset_object = bpy.data.objects["Live Axis"]


def perforated(count):
    """A plate of about `count` triangles with 200 holes."""
    drilled(200, count // 800)


def drilled(count, sides=24):
    """A plate with `count` holes. One is picked, and the bolt in it is selected."""
    holes = [(x, y, 0.3) for x in range(count // 10) for y in range(10)]
    plate = _link(bpy.data.objects.new("Plate", parts.plate((-1, -1, -1), (count // 10, 10, 0), holes, sides)))
    stored = bpy.context.scene.any_axis.reference
    stored.shape, stored.radius, stored.carrier = "CIRCLE", 0.3, plate
    bpy.context.view_layer.update()
    _link(bpy.data.objects.new("Bolt", parts.bolt(0.28, 0.8))).select_set(True)
