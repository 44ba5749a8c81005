"""Build scenes, and measure what Blender really shows of them."""

import io
import re
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import bmesh
import bpy
import numpy as np
import pytest
from mathutils import Matrix
from oracles import close, moved
from scipy.spatial import KDTree

ops = bpy.ops.any_axis
PLACED = {"location": (1.5, -0.5, 2), "rotation_euler": (0.3, -0.4, 0.5)}
UNEVEN = {"location": (-1, 2, 0.5), "rotation_euler": (0.7, 0.2, -0.9), "scale": (1, 2.5, 0.6)}
_FRAME = np.eye(4, 3)


def settings():
    return bpy.context.scene.any_axis


def update():
    bpy.context.view_layer.update()


def configured(owner, **values):
    for name, value in values.items():
        setattr(owner, name, value)
    return owner


def add(name, data=None, **values):
    obj = configured(bpy.data.objects.new(name, data), **values)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def mesh_of(points, edges=(), faces=()):
    mesh = bpy.data.meshes.new("Mesh")
    mesh.from_pydata([tuple(point) for point in points], edges, faces)
    return mesh


def block(name="Block", **values):
    """A closed mesh with no symmetry."""
    mesh, bm = bpy.data.meshes.new(name), bmesh.new()
    bmesh.ops.create_cube(bm, size=1, matrix=Matrix.LocRotScale((0.2, 0.1, 0.3), None, (1, 0.6, 1.4)))
    list(bm.verts)[-1].co *= 1.25
    bm.to_mesh(mesh)
    return add(name, mesh, **values)


def grid(size, name="Grid", **values):
    mesh, bm = bpy.data.meshes.new(name), bmesh.new()
    bmesh.ops.create_grid(bm, x_segments=size - 1, y_segments=size - 1, size=1)
    bm.to_mesh(mesh)
    return add(name, mesh, **values)


def added(operator, **options):
    operator(**options)
    return bpy.context.object


def rig(name="Rig", **values):
    """Root, a connected Arm, and a loose Hand below that."""
    obj = add(name, bpy.data.armatures.new(name), **values)
    with editing(obj):
        bones, parent = obj.data.edit_bones, None
        for bone, head, tail in (
            ("Root", (0, 0, 0), (0, 0.2, 1)),
            ("Arm", (0, 0.2, 1), (1, 0.3, 1.2)),
            ("Hand", (1.2, 0.3, 1.2), (1.6, 0, 1)),
        ):
            parent = configured(
                bones.new(bone), head=head, tail=tail, roll=0.4, parent=parent, use_connect=bone == "Arm"
            )
    obj.pose.bones["Arm"].rotation_quaternion = (0.9, 0.3, 0.1, -0.3)
    return obj


def skin(armature, name="Skin", **values):
    obj = block(name, **values)
    for bone, vertices in (("Root", range(4)), ("Arm", range(4, 8))):
        obj.vertex_groups.new(name=bone).add(list(vertices), 1, "REPLACE")
    obj.modifiers.new("Armature", "ARMATURE").object = armature
    return obj


def keyed_shape(obj):
    obj.shape_key_add(name="Basis")
    key = obj.shape_key_add(name="Bent")
    key.data[0].co.x += 0.4
    key.value = 0.5
    return obj


def from_library(folder):
    """Start a file with what Link and Library Override leave: an overridden asset, and a linked object."""
    asset, path = bpy.data.collections.new("Asset"), str(folder / "asset.blend")
    root = bpy.data.objects.new("Asset Root", None)
    part = configured(bpy.data.objects.new("Asset Part", None), parent=root, location=(0, 0, 9), scale=(2, 2, 2))
    for obj in (root, part):
        asset.objects.link(obj)
    bpy.data.libraries.write(path, {asset, block("Linked", location=(0, 40, 0))})
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.link(directory=path + "/Collection/", filename="Asset", instance_collections=True)
    bpy.ops.object.make_override_library()
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.objects = ["Linked"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])


def select(*objects):
    update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1] if objects else None


@contextmanager
def editing(*objects, mode="EDIT"):
    select(*objects)
    bpy.ops.object.mode_set(mode=mode)
    try:
        yield
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")


def choose(obj, vertices=(), *, edges=(), faces=(), clicked=True):
    """In Edit Mode, select just these elements, in this order."""
    bm = bmesh.from_edit_mesh(obj.data)
    for each in (*bm.faces, *bm.edges, *bm.verts):
        each.select = False
    bm.select_history.clear()
    for elements, indices in ((bm.verts, vertices), (bm.edges, edges), (bm.faces, faces)):
        elements.ensure_lookup_table()
        for index in indices:
            elements[index].select = True
            if clicked:
                bm.select_history.add(elements[index])
    bm.select_flush_mode()
    bmesh.update_edit_mesh(obj.data)


def _own_points(obj):
    if obj.type == "MESH":
        return [vertex.co[:] for vertex in obj.data.vertices]
    if obj.type in ("CURVE", "SURFACE", "FONT"):
        return [vertex.co[:] for vertex in getattr(obj.to_mesh(), "vertices", ())]
    if obj.type == "ARMATURE":
        return [end[:] for bone in obj.pose.bones for end in (bone.head, bone.tail)]
    if obj.type == "POINTCLOUD":
        return [point.co[:] for point in obj.data.points]
    if obj.type == "CURVES":
        return [point.position[:] for point in obj.data.points]
    if obj.type == "GPENCIL":
        frames = [layer.active_frame for layer in obj.data.layers if layer.active_frame]
        return [point.co[:] for frame in frames for stroke in frame.strokes for point in stroke.points]
    if obj.type == "GREASEPENCIL":
        frames = [(layer, frame) for layer in obj.data.layers if (frame := layer.current_frame())]
        found = [(layer, frame.drawing.attributes.get("position")) for layer, frame in frames]
        return [(layer.matrix_local @ each.vector)[:] for layer, at in found if at for each in at.data]
    return _FRAME


def shown():
    """The evaluated world positions of every object's points, by name; an instance counts to its instancer."""
    found = {}
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        owner = (instance.parent if instance.is_instance else instance.object).original
        name = owner.name_full
        if "any_axis_helper" not in owner:
            own = np.array(_own_points(instance.object), float).reshape(-1, 3)
            found.setdefault(name, []).append(moved(instance.matrix_world, own))
    return {name: np.concatenate(parts) for name, parts in found.items()}


def points(obj):
    """The world positions of a mesh's vertices, in either mode."""
    if obj.mode != "EDIT":
        return shown()[obj.name]
    update()
    return moved(obj.matrix_world, np.array([vertex.co[:] for vertex in bmesh.from_edit_mesh(obj.data).verts]))


def volume(obj):
    """Positive if the faces of a closed mesh point outward."""
    obj.data.calc_loop_triangles()
    corners = np.array(
        [[obj.data.vertices[index].co[:] for index in each.vertices] for each in obj.data.loop_triangles]
    )
    return np.linalg.det(corners).sum()


def load_saved(name, is_appended):
    """Open one of tests/files with scripts off, or append all its objects."""
    path = str(Path(__file__).parent / "files" / name)
    if is_appended:
        with bpy.data.libraries.load(path) as (source, target):
            target.objects = source.objects
        for obj in target.objects:
            bpy.context.scene.collection.objects.link(obj)
    else:
        bpy.ops.wm.open_mainfile(filepath=path, load_ui=False, use_scripts=False)


def state():
    """All that a refusal must leave as it was, bit for bit."""
    update()
    found = {"counts": [len(each) for each in (bpy.data.meshes, bpy.data.actions, bpy.data.collections)]}
    names = ("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale")
    for obj in bpy.data.objects:
        owners = (obj, *(obj.pose.bones if obj.pose else ()))
        parts = [getattr(owner, name)[:] for owner in owners for name in names]
        parts += [obj.parent and obj.parent.name, obj.parent_type, np.array(obj.matrix_parent_inverse).tolist()]
        parts += [obj.select_get(), obj.data and obj.data.name]
        if obj.type == "MESH":
            obj.update_from_editmode()
            parts += [_own_points(obj), [face.vertices[:] for face in obj.data.polygons]]
            keys = obj.data.shape_keys.key_blocks if obj.data.shape_keys else ()
            parts += [point.co[:] for key in keys for point in key.data]
        found[obj.name_full] = parts
    return found | {"shown": {name: each.tolist() for name, each in shown().items()}}


@contextmanager
def lands(matrix, *objects, tolerance=2e-5):
    """Afterwards these objects and their children are at `matrix p`, and nothing else has moved."""
    before = shown()
    moving = {each.name for obj in objects for each in (obj, *obj.children_recursive)}
    yield
    after = shown()
    assert after.keys() == before.keys()
    for name, old in before.items():
        close(after[name], moved(matrix, old) if name in moving else old, tolerance)


@contextmanager
def refused(words):
    """An error with these words and no traceback; and nothing changes."""
    before = state()
    with pytest.raises((RuntimeError, ValueError), match=words) as caught:
        yield
    assert "Traceback" not in str(caught.value)
    after = state()
    assert {name: (before.get(name), each) for name, each in after.items() if each != before.get(name)} == {}
    assert after.keys() == before.keys()


def as_text(matrix):
    return f"Matrix({np.asarray(matrix, float).tolist()})"


def transform(matrix, *objects, **options):
    if objects:
        select(*objects)
    result = ops.apply_matrix(text=as_text(matrix), **options)
    assert result == {"FINISHED"}
    return result


def outcome(call, *arguments, **options):
    """ "exact", "warned" or "refused", and the words of the warning or the refusal."""
    try:
        with redirect_stdout(io.StringIO()) as printed:
            assert call(*arguments, **options) == {"FINISHED"}
    except RuntimeError as error:
        assert "Traceback" not in str(error) and "Writing failed" not in str(error)
        return "refused", str(error)
    warnings = [line for line in printed.getvalue().splitlines() if line.startswith("Warning: ")]
    return "warned" if warnings else "exact", "\n".join(warnings)


def exactly(matrix, *objects, **options):
    """Transform, and expect no warning."""
    assert outcome(transform, matrix, *objects, **options) == ("exact", "")


def warned(words, matrix, *objects, **options):
    """Transform, and expect a warning with these words."""
    verdict, text = outcome(transform, matrix, *objects, **options)
    assert verdict == "warned" and re.search(words, text), text


def gap(first, second):
    """How far two sets of points are apart, in whatever order."""
    if not (len(first) and len(second)):
        return 0 if len(first) == len(second) else np.inf
    return max(KDTree(first).query(second)[0].max(), KDTree(second).query(first)[0].max())


def play(last):
    for frame in range(1, last + 1):
        bpy.context.scene.frame_set(frame)


def collection(name, *objects):
    """A new collection in the scene, as the only one of these objects."""
    made = bpy.data.collections.new(name)
    bpy.context.scene.collection.children.link(made)
    for obj in objects:
        obj.users_collection[0].objects.unlink(obj)
        made.objects.link(obj)
    return made


def rigid_body(name="Body", **values):
    select(obj := block(name, **values))
    bpy.ops.rigidbody.object_add()
    return obj


def lawn(**settings):
    obj = grid(4, "Lawn")
    obj.modifiers.new("Grass", "PARTICLE_SYSTEM")
    configured(obj.particle_systems[0].settings, type="HAIR", count=20, **settings)
    return obj


def sculpted(**values):
    """A Multires block with a bulge on top."""
    select(obj := block("Sculpt", **values))
    obj.modifiers.new("Sculpt", "MULTIRES")
    for _ in range(2):
        bpy.ops.object.multires_subdivide(modifier="Sculpt", mode="CATMULL_CLARK")
    shape = add("Shape", bpy.data.meshes.new_from_object(obj.evaluated_get(bpy.context.evaluated_depsgraph_get())))
    for vertex in shape.data.vertices:
        vertex.co *= 1.3 if vertex.co.z > 0 else 1
    select(shape, obj)
    bpy.ops.object.multires_reshape(modifier="Sculpt")
    bpy.data.objects.remove(shape)
    select(obj)
    return obj


def node_tree(obj, *kinds):
    """Give an object Geometry Nodes; return the links, the input and output nodes, and one node of each kind."""
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    return tree.links, *map(tree.nodes.new, ("NodeGroupInput", "NodeGroupOutput", *kinds))


def imported(obj, form):
    """The object with the mesh that a file would give: STL's loose triangles, or glTF's split at sharp edges."""
    bm = bmesh.new()
    bm.from_mesh(obj.data)
    if form != "native":
        bmesh.ops.triangulate(bm, faces=bm.faces)
        bmesh.ops.split_edges(bm, edges=[edge for edge in bm.edges if form == "stl" or edge.calc_face_angle(0) > 0.5])
    bm.to_mesh(obj.data)
    return obj


def point_cloud():
    if bpy.app.version < (4, 5):
        pytest.skip("Blender 4.2 cannot make a point cloud object")
    select(block())
    bpy.ops.object.convert(target="POINTCLOUD")
    return bpy.context.object


def grease_pencil():
    adder = bpy.ops.object.gpencil_add if bpy.app.version < (4, 3) else bpy.ops.object.grease_pencil_add
    return added(adder, type="STROKE")


def hair():
    curves = bpy.data.hair_curves.new("Hair")
    curves.add_curves([3, 4])
    curves.position_data.foreach_set("vector", np.random.default_rng(0).random(21, np.float32))
    return add("Hair", curves)


def reference():
    update()
    return settings().reference.resolve().reference
