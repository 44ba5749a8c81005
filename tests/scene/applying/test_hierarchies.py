"""Any selection within any tree lands exactly, or is refused with nothing changed."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from oracles import AFFINE, AXIS, ROTATE, SHEAR, about, close, rotation
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    block,
    configured,
    lands,
    ops,
    refused,
    rig,
    select,
    shown,
    skin,
    transform,
)

from any_axis import core, scene

every_matrix = pytest.mark.parametrize("matrix", AFFINE.values(), ids=AFFINE)
MODES = ("XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "QUATERNION", "AXIS_ANGLE")


def random_tree(random):
    objects = []
    for index in range(random.integers(2, 9)):
        kind = random.choice(["mesh", "mesh", "empty", "shared", "rig"])
        meshes = [obj.data for obj in objects if obj.type == "MESH"]
        name = f"{kind} {index}"
        obj = rig(name) if kind == "rig" else add(name) if kind == "empty" else block(name)
        if kind == "shared" and meshes:
            obj.data = meshes[0]
        obj.location, obj.rotation_euler = random.uniform(-2, 2, 3), random.uniform(-7, 7, 3)
        obj.rotation_mode = random.choice(MODES)
        obj.scale = random.choice([-1, 1, 1, 1], 3) * (random.uniform(0.6, 1.6, 3) if random.random() < 0.5 else 1)
        if random.random() < 0.25:
            obj.delta_location, obj.delta_rotation_euler = random.uniform(-1, 1, (2, 3))
            obj.delta_rotation_quaternion, obj.delta_scale = random.normal(size=4), random.uniform(0.7, 1.3, 3)
        if objects and random.random() < 0.75:
            obj.parent = parent = objects[random.integers(len(objects))]
            if parent.type == "ARMATURE":
                obj.parent_type, obj.parent_bone = "BONE", "Arm"
            if random.random() < 0.5:
                obj.matrix_parent_inverse = Matrix(about(np.ones(3), np.eye(3) + random.uniform(-0.25, 0.25, (3, 3))))
        objects.append(obj)
    return objects


@pytest.mark.parametrize("seed", range(120))
def test_random_trees_selections_and_matrices(seed):
    random = np.random.default_rng(seed)
    objects = random_tree(random)
    for _ in range(3):
        chosen = [obj for obj in objects if random.random() < 0.5] or objects[:1]
        matrix = rotation(*random.normal(size=(2, 3)), random.uniform(-4, 4))
        linear = [np.eye(3), np.diag([1, -1, 1]), 1.3 * np.eye(3), np.eye(3) + random.uniform(-0.3, 0.3, (3, 3))]
        matrix = matrix @ about(random.normal(size=3), linear[random.integers(4)])
        method = random.choice(["AUTO", "AUTO", "OBJECT", "DATA", "PARENT"])
        mirrors_rig = method == "DATA" and np.linalg.det(matrix) < 0 and any(obj.pose for obj in chosen)
        if mirrors_rig and any(obj.type == "EMPTY" and obj.children for obj in objects):
            method = "AUTO"  # Under Data, an Empty that holds a part reverses an axis to stay right-handed.
        size = max(np.abs(each).max() for each in shown().values())
        try:
            with lands(matrix, *chosen, tolerance=4e-6 * size):
                scene.apply(matrix, chosen, method)
        except core.AnyAxisError:
            assert method in ("OBJECT", "DATA")
            with refused("Method to Auto"):
                scene.apply(matrix, chosen, method)


@every_matrix
@pytest.mark.parametrize("kind", ["VERTEX", "VERTEX_3", "BONE"])
@pytest.mark.parametrize("both", [False, True])
def test_vertex_and_bone_parents(matrix, kind, both):
    parent = rig(**UNEVEN) if kind == "BONE" else block("Parent", **UNEVEN)
    child = block(parent=parent, parent_type=kind, parent_bone="Hand", parent_vertices=(1, 2, 7), **PLACED)
    chosen = (parent, child) if both else (child,)
    with lands(matrix, *chosen):
        transform(matrix, *chosen)


@every_matrix
@pytest.mark.parametrize("both", [False, True])
def test_child_of_moves_once(matrix, both):
    target, obj = add("Target", **UNEVEN), block(**PLACED)
    configured(obj.constraints.new("CHILD_OF"), target=target, inverse_matrix=Matrix.Translation((1, 0, 0)))
    chosen = (target, obj) if both else (obj,)
    with lands(matrix, *chosen):
        transform(matrix, *chosen)


@every_matrix
@pytest.mark.parametrize("parented", [False, True])
def test_a_skinned_character(matrix, parented):
    armature = rig(**PLACED)
    body = skin(armature, parent=armature if parented else None)
    with lands(matrix, armature, body):
        transform(matrix, armature, body)


def test_a_deep_chain_moves_each_link_once():
    chain = [add("Link")]
    for _ in range(300):
        chain.append(add("Link", parent=chain[-1], location=(0.01, 0, 0), rotation_euler=(0, 0, 0.01)))
    with lands(ROTATE, chain[0], tolerance=1e-4):
        transform(ROTATE, *chain)


@pytest.mark.parametrize("kind", ["COPY_LOCATION", "COPY_ROTATION", "TRACK_TO"])
def test_an_overriding_constraint_is_refused(kind):
    obj = block(**PLACED)
    configured(obj.constraints.new(kind), target=add("Target"), name="Leash")
    select(block("Free"), obj)
    with refused('"Block".*"Leash".*Disable'):
        ops.rotate(angle=0.625, **AXIS)
    obj.constraints[0].enabled = False
    with lands(ROTATE, obj, bpy.data.objects["Free"]):
        ops.rotate(angle=0.625, **AXIS)


def test_a_limit_that_is_not_reached_is_no_obstacle():
    obj = block()
    configured(obj.constraints.new("LIMIT_LOCATION"), use_max_z=True, max_z=1)
    select(obj)
    ops.translate(offset=(0, 0, 0.5))
    with refused("Limit Location"):
        ops.translate(offset=(0, 0, 1))


def test_locked_and_driven_channels_are_refused_only_if_they_would_change():
    obj = block(lock_location=(False, False, True), lock_scale=(True, True, True), **PLACED)
    obj.driver_add("rotation_euler", 0).driver.expression = "0.3"
    select(obj)
    with lands(rotation((4, 0, 0), (0, 0, 1), 0.5), obj):
        ops.rotate(angle=0.5, origin=(4, 0, 0))
    with refused("Location Z is locked"):
        ops.translate(offset=(0, 0, 1))
    with refused("Rotation X is driven"):
        ops.rotate(angle=0.5, origin=obj.location, direction=(1, 0, 0))
    with lands(ROTATE, obj):
        transform(ROTATE, method="PARENT")


def test_a_modifier_that_looks_at_the_world_is_refused():
    obj = block()
    configured(
        obj.modifiers.new("Wind", "DISPLACE"), texture=bpy.data.textures.new("", "CLOUDS"), texture_coords="GLOBAL"
    )
    select(obj)
    with refused("would change shape"):
        transform(ROTATE)


def test_a_modifier_still_looks_at_an_unselected_object_and_says_so():
    obj = block(**PLACED)
    obj.modifiers.new("Mirror", "MIRROR").mirror_object = add("Plane")
    assert "did not move" in scene.apply(ROTATE, [obj])[0]


def test_geometry_nodes_with_an_object_input_move_with_that_object():
    tree = bpy.data.node_groups.new("Tree", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    socket = tree.interface.new_socket("Object", socket_type="NodeSocketObject")
    start, info, end = (
        tree.nodes.new(kind) for kind in ("NodeGroupInput", "GeometryNodeObjectInfo", "NodeGroupOutput")
    )
    info.transform_space = "RELATIVE"
    tree.links.new(start.outputs[0], info.inputs["Object"])
    tree.links.new(info.outputs["Geometry"], end.inputs[0])
    source, obj = block("Source", **PLACED), block()
    modifier = configured(obj.modifiers.new("Nodes", "NODES"), node_group=tree)
    if hasattr(modifier, "properties"):
        getattr(modifier.properties.inputs, socket.identifier).value = source
    else:
        modifier[socket.identifier] = source
    obj.update_tag()
    with lands(SHEAR, source, obj):
        transform(SHEAR, source, obj)
    assert "did not move" in scene.apply(ROTATE, [obj])[-1]


def test_an_instance_and_its_source_would_move_twice():
    parts = bpy.data.collections.new("Parts")
    parts.objects.link(source := block())
    select(source, add("Instance", instance_type="COLLECTION", instance_collection=parts))
    with refused("move twice"):
        transform(ROTATE)


@pytest.mark.parametrize("distance", [0, 5000])
def test_instances_on_faces_land_or_are_refused(distance):
    carrier = block("Carrier", instance_type="FACES", location=(distance, 0, 0))
    block(parent=carrier, scale=(0.2, 0.2, 0.2))
    for matrix in (ROTATE, SHEAR):
        with lands(matrix, carrier, tolerance=1e-5 + 1e-6 * distance):
            transform(matrix, carrier)
    with refused("instances"):
        transform(SHEAR, method="DATA")
    select(carrier, *carrier.children)
    with refused("instanced by its parent"):
        transform(ROTATE, method="DATA")


def test_a_skinned_character_far_from_the_origin():
    armature = rig(location=(5000, 3000, 0))
    body = skin(armature, parent=armature)
    with lands(ROTATE, armature, tolerance=3e-3):
        transform(ROTATE, armature, body)


def test_a_flat_parent_is_refused():
    select(block(parent=add("Parent", scale=(1, 1, 0))))
    with refused("scaled flat"):
        transform(ROTATE)


def test_apply_needs_no_selection_and_reaches_hidden_and_unlinked_objects():
    hidden, unlinked = block("Hidden", hide_viewport=True, **PLACED), bpy.data.objects.new("Unlinked", None)
    unlinked.location = (1, 2, 3)
    wanted = [ROTATE @ np.array(obj.matrix_basis) for obj in (hidden, unlinked)]
    scene.apply(Matrix(ROTATE), iter([hidden, unlinked, hidden]))
    close([hidden.matrix_basis, unlinked.matrix_basis], wanted, 1e-5)
    assert hidden.hide_viewport and not unlinked.users and not bpy.data.collections


@pytest.mark.parametrize(
    ("matrix", "objects", "method", "words"),
    [
        (np.eye(3), [], "AUTO", "4x4"),
        (np.full((4, 4), np.nan), [], "AUTO", "finite"),
        (np.eye(4), ["Cube"], "AUTO", "Blender objects"),
        (np.eye(4), [], "BAKE", "method"),
        (np.diag([1e300, 1, 1, 1]), [], "AUTO", "too large"),
    ],
)
def test_apply_checks_its_input(matrix, objects, method, words):
    with pytest.raises(core.AnyAxisError, match=words):
        scene.apply(matrix, objects, method)


def test_a_path_follower_lands():
    path = added(bpy.ops.curve.primitive_nurbs_path_add)
    obj = block(parent=path, **PLACED)
    with lands(SHEAR, path):
        transform(SHEAR, path, obj)


@pytest.mark.parametrize("matrix", [ROTATE, SHEAR])
def test_a_crowd_is_read_in_bulk_and_lands_as_a_few_do(matrix):
    random = np.random.default_rng(0)
    crowd = [obj for _ in range(25) for obj in random_tree(random)]
    chosen = crowd[::2] + crowd[1::6]
    with lands(matrix, *chosen, tolerance=1e-4):
        scene.apply(matrix, chosen)
