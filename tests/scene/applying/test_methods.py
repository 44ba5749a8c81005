"""The four methods, on every type of object."""

import bpy
import numpy as np
import pytest
from oracles import AFFINE, AXIS, FLATTEN, PERSPECTIVE, REFLECT, ROTATE, SHEAR, STRETCH, close, moved, unit
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    block,
    configured,
    editing,
    grease_pencil,
    hair,
    keyed_shape,
    lands,
    ops,
    point_cloud,
    points,
    refused,
    rig,
    select,
    shown,
    transform,
    volume,
)

from any_axis import scene


def instance():
    parts = bpy.data.collections.new("Parts")
    parts.objects.link(bpy.data.objects.new("Part", block("Model").data))
    return add("Instance", instance_type="COLLECTION", instance_collection=parts)


def beveled_curve():
    obj = added(bpy.ops.curve.primitive_bezier_curve_add)
    obj.data.bevel_depth = 0.1
    return obj


def modified():
    obj = block()
    obj.modifiers.new("Bevel", "BEVEL")
    return obj


KINDS = {
    "mesh": block,
    "modified": modified,
    "curve": beveled_curve,
    "surface": lambda: added(bpy.ops.surface.primitive_nurbs_surface_sphere_add),
    "text": lambda: added(bpy.ops.object.text_add),
    "armature": rig,
    "lattice": lambda: add("Lattice", bpy.data.lattices.new("Lattice")),
    "point cloud": point_cloud,
    "grease pencil": grease_pencil,
    "hair": hair,
    "empty": lambda: add("Empty"),
    "instance": instance,
    "camera": lambda: added(bpy.ops.object.camera_add),
    "light": lambda: added(bpy.ops.object.light_add),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_type_takes_every_affine_transform_with_at_most_one_helper(kind):
    obj = configured(KINDS[kind](), **PLACED)
    count = len(bpy.data.objects)
    for matrix in (*AFFINE.values(), FLATTEN):
        with lands(matrix, obj, tolerance=4e-5):
            transform(matrix, obj)
    assert len(bpy.data.objects) <= count + (kind != "mesh")


def test_auto_says_which_method_it_used():
    assert "Data method" in scene.apply(SHEAR, [block()])[0]
    assert "helper Empty" in scene.apply(SHEAR, [modified()])[0]
    assert "glTF and FBX" in scene.apply(SHEAR, [add("Child", parent=add("Parent"))])[-1]


def test_object_refuses_shear_and_names_the_way_out():
    select(block(parent=add("Parent", **UNEVEN)))
    with refused('"Block" would need shear.*Set Method'):
        ops.rotate(angle=1, method="OBJECT", **AXIS)


def test_shared_data_stays_shared():
    first = block(**PLACED)
    second = add("Twin", first.data, **UNEVEN)
    with lands(SHEAR, first):
        transform(SHEAR, first)
    assert first.data == second.data
    with refused("shares its data"):
        transform(SHEAR, method="DATA")
    select(first, second)
    with refused("shares its data"):
        transform(SHEAR, method="DATA")


def test_linked_data_stays_linked(tmp_path):
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {block()})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.objects = ["Block"]
    (linked,) = wanted.objects
    bpy.context.scene.collection.objects.link(linked)
    local = add("Local", linked.data, **PLACED)
    for matrix in (ROTATE, SHEAR):
        with lands(matrix, local):
            transform(matrix, local)
    assert local.data.library
    with refused("linked data"):
        transform(SHEAR, method="DATA")
    select(linked)
    with refused("linked from another file"):
        transform(ROTATE)


def test_a_selected_helper_gets_no_helper():
    obj = modified()
    transform(SHEAR, obj)
    for chosen in ([obj.parent], [obj.parent, obj]):
        with lands(STRETCH, obj):
            transform(STRETCH, *chosen)
    assert len(bpy.data.objects) == 2


def test_a_helper_survives_gltf_export(tmp_path):
    obj = block(**PLACED)
    transform(SHEAR, obj, method="PARENT")
    wanted = points(obj)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "sheared.glb"))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "sheared.glb"))
    assert np.linalg.norm(shown()["Block"][:, None] - wanted, axis=2).min(axis=1).max() < 1e-5


@pytest.mark.parametrize("matrix", [SHEAR, REFLECT, SHEAR @ REFLECT, PERSPECTIVE, PERSPECTIVE @ REFLECT])
def test_baking_carries_keys_uvs_and_attributes_and_keeps_faces_outward(matrix):
    obj = keyed_shape(block(**PLACED))
    mesh = obj.data
    mesh.shape_keys.key_blocks["Bent"].value = 1
    mesh.uv_layers.new()
    mesh.attributes.new("mark", "FLOAT", "CORNER")
    for loop in mesh.loops:
        mesh.uv_layers[0].uv[loop.index].vector, mesh.attributes["mark"].data[loop.index].value = (
            (loop.index, 1),
            loop.index,
        )

    def corners():
        uvs, marks = mesh.uv_layers[0].uv, mesh.attributes["mark"].data
        return {
            (face.index, mesh.loops[at].vertex_index): (uvs[at].vector[:], marks[at].value)
            for face in mesh.polygons
            for at in face.loop_indices
        }

    def keys():
        return [moved(obj.matrix_world, [point.co[:] for point in key.data]) for key in mesh.shape_keys.key_blocks]

    select(obj)
    old_corners, old_keys = corners(), keys()
    with lands(matrix, obj):
        transform(matrix, method="DATA")
    close(keys(), [moved(matrix, each) for each in old_keys], 1e-5)
    close(obj.location, moved(matrix, [PLACED["location"]])[0], 1e-5)
    assert corners() == old_corners and volume(obj) > 0 and obj.scale[:] == (1, 1, 1)


def corner_normals(obj):
    mesh = obj.data
    return {
        (face.index, mesh.loops[at].vertex_index): mesh.corner_normals[at].vector[:]
        for face in mesh.polygons
        for at in face.loop_indices
    }


@pytest.mark.parametrize("name", AFFINE)
@pytest.mark.parametrize("storage", ["ENCODED", "CORNER", "POINT"])
@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_custom_normals_follow_the_inverse_transpose(name, storage, mode):
    if storage != "ENCODED" and bpy.app.version < (4, 5):
        pytest.skip("Normals are stored as vectors from Blender 4.5")
    obj = block()
    mesh = obj.data
    mesh.shade_smooth()
    normals = [unit(np.array(vertex.normal) + np.array([0.3, 0.1, -0.2])) for vertex in mesh.vertices]
    if storage == "ENCODED":
        mesh.normals_split_custom_set_from_vertices(normals)
    else:
        values = normals if storage == "POINT" else [normals[loop.vertex_index] for loop in mesh.loops]
        mesh.attributes.new("custom_normal", "FLOAT_VECTOR", storage).data.foreach_set("vector", np.ravel(values))
    before = corner_normals(obj)
    with editing(obj, mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        transform(AFFINE[name], method="DATA")
    for corner, normal in corner_normals(obj).items():
        close(normal, unit(np.linalg.inv(AFFINE[name][:3, :3]).T @ before[corner]), 2e-3)


def test_baking_renews_normals_and_bounds():
    obj = block()
    assert obj.data.polygons[0].normal.length and obj.dimensions.length
    transform(PERSPECTIVE @ SHEAR, obj)
    fresh = bpy.data.meshes.new("Fresh")
    fresh.from_pydata([v.co for v in obj.data.vertices], [], [face.vertices for face in obj.data.polygons])
    close([face.normal for face in obj.data.polygons], [face.normal for face in fresh.polygons], 1e-6)
    close(obj.dimensions, np.ptp(points(obj), axis=0), 1e-5)


def test_data_takes_children_along_and_refuses_what_a_modifier_would_spoil():
    parent = block("Parent", **PLACED)
    add("Child", parent=parent, **UNEVEN)
    with lands(SHEAR, parent):
        transform(SHEAR, parent, method="DATA")
    select(modified())
    with refused("would change shape"):
        transform(SHEAR, method="DATA")


@pytest.mark.parametrize("kind", ["surface", "point cloud", "hair", "grease pencil"])
def test_data_on_other_geometry(kind):
    if kind == "grease pencil" and bpy.app.version < (4, 3):
        pytest.skip("Grease Pencil is attributes from Blender 4.3")
    obj = configured(KINDS[kind](), **PLACED)
    with lands(SHEAR, obj):
        transform(SHEAR, obj, method="DATA")
    assert not obj.parent


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_perspective_lands_and_refuses_w_zero(mode):
    obj = block()
    with editing(obj, mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        before = points(obj)
        for offset in (0, -before[:, 0].min()):  # Straddling, and touching.
            with refused("w = 0"):
                transform([*np.eye(4)[:3], (1, 0, 0, offset)])
        transform(-PERSPECTIVE)
        close(points(obj), moved(PERSPECTIVE, before), 1e-5)
        transform(PERSPECTIVE, invert=True)
        close(points(obj), before, 1e-5)


@pytest.mark.parametrize("kind", ["text", "empty", "camera", "curve"])
def test_perspective_on_other_types_names_the_way_out(kind):
    select(KINDS[kind](), block("Other"))
    with refused("not a mesh: convert it"):
        transform(PERSPECTIVE)


@pytest.mark.parametrize("method", ["OBJECT", "PARENT"])
def test_only_data_holds_perspective(method):
    select(block())
    with refused("cannot hold perspective"):
        transform(PERSPECTIVE, method=method)


def test_the_corner_scales_by_its_reciprocal():
    obj = add("Empty", **PLACED)
    with lands(np.diag([0.25, 0.25, 0.25, 1]), obj):
        transform(np.diag([1, 1, 1, 4]), obj)


def test_flattening_projects_and_cannot_be_inverted():
    select(obj := block(**PLACED))
    with refused("no inverse"):
        ops.scale(factors=(1, 1, 0), axes="REFERENCE", invert=True, **AXIS)
    with lands(FLATTEN, obj):
        ops.scale(factors=(1, 1, 0), axes="REFERENCE", **AXIS)
    with lands(ROTATE, obj):
        transform(ROTATE)


@pytest.mark.parametrize("name", AFFINE)
@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_custom_normals_keep_their_hard_edges_under_a_modifier_and_a_shape_key(name, mode):
    obj = added(bpy.ops.mesh.primitive_cylinder_add, vertices=12)
    mesh = obj.data
    mesh.shade_smooth()
    mesh.vertices.add(1)
    sides = [unit((*mesh.vertices[loop.vertex_index].co[:2], 0.2)) for loop in mesh.loops]
    caps = {at: face.normal[:] for face in mesh.polygons if face.loop_total > 4 for at in face.loop_indices}
    mesh.normals_split_custom_set([caps.get(at, side) for at, side in enumerate(sides)])
    keyed_shape(obj)
    obj.modifiers.new("Subdivision", "SUBSURF")
    before, sharp = corner_normals(obj), [edge.use_edge_sharp for edge in mesh.edges]
    with editing(obj, mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        transform(AFFINE[name], method="DATA")
    for corner, normal in corner_normals(obj).items():
        close(normal, unit(np.linalg.inv(AFFINE[name][:3, :3]).T @ before[corner]), 2e-3)
    assert [edge.use_edge_sharp for edge in mesh.edges] == sharp and sum(sharp) == 24
