"""Objects that do not show, and what reads an origin without being geometry."""

import bpy
import numpy as np
import pytest
from films import CENTIMETERS, HIDINGS, constrain, hide, key, on_every_frame, walker
from oracles import ROTATE, close, translation
from scenes import (
    PLACED,
    add,
    added,
    block,
    configured,
    editing,
    exactly,
    keyed_shape,
    node_tree,
    ops,
    outcome,
    refused,
    rig,
    select,
    transform,
    warned,
)

SAME = np.eye(4)
ELSEWHERE = {"origin": (3, 0, 1), "direction": (0, 1, 1)}


def on_bone(armature, bone="Hand"):
    return block("Prop", parent=armature, parent_type="BONE", parent_bone=bone, **PLACED)


@pytest.mark.parametrize("how", HIDINGS)
def test_a_hidden_prop_on_a_bone_stays_through_a_bake(how):
    armature, body = walker(**CENTIMETERS)
    prop = on_bone(armature)
    with on_every_frame(SAME, tolerance=1e-6):
        show = hide(prop, how)
        select(armature, body)
        assert outcome(ops.bake_transform) == ("exact", "")
        show()


@pytest.mark.parametrize("how", HIDINGS)
def test_a_hidden_dependent_is_named(how):
    obj, other = block(), block("Other", **PLACED)
    other.modifiers.new("Mirror", "MIRROR").mirror_object = obj
    hide(other, how)
    select(obj)
    with refused('"Other" would change'):
        ops.set_origin(**ELSEWHERE)
    warned('changed too.*"Other"', ROTATE, obj)


@pytest.mark.parametrize("how", HIDINGS)
def test_a_hidden_child_that_does_not_follow_is_named(how):
    obj = block()
    constrain(child := block("Child", parent=obj), "COPY_LOCATION", target=add("Post"))
    hide(child, how)
    hide(block("Plain", parent=obj), how)
    verdict, words = outcome(transform, ROTATE, obj)
    assert verdict == "warned" and '"Child"' in words and '"Plain"' not in words


@pytest.mark.parametrize("kind", ["SINGLE_PROP", "TRANSFORMS"])
def test_a_driver_that_reads_a_location_while_the_rig_rests(kind):
    armature = rig(scale=(2, 2, 2))
    driver = keyed_shape(block("Face")).data.shape_keys.key_blocks[1].driver_add("value").driver
    target = configured(driver.variables.new(), type=kind).targets[0]
    configured(target, id=armature, data_path='pose.bones["Hand"].location.x', bone_target="Hand")
    configured(target, transform_type="LOC_X", transform_space="LOCAL_SPACE")
    select(armature)
    with refused('"Face" would change: a driver'):
        ops.bake_transform()
    configured(target, data_path='pose.bones["Hand"].scale.x', transform_type="ROT_X")
    assert outcome(ops.bake_transform) == ("exact", "")


def test_a_constraint_that_is_off_now():
    select(obj := block())
    constrain(block("Watcher", **PLACED), "TRACK_TO", target=obj, influence=0)
    with refused('"Watcher" would change: its constraint "Track To", now off'):
        ops.set_origin(**ELSEWHERE)


def shader_of(obj):
    obj.data.materials.append(material := bpy.data.materials.new("Wood"))
    if not material.node_tree:
        material.use_nodes = True
    return material.node_tree


def in_a_group(obj):
    group = bpy.data.node_groups.new("Grain", "ShaderNodeTree")
    group.links.new(
        group.nodes.new("ShaderNodeTexCoord").outputs["Object"], group.nodes.new("ShaderNodeMapping").inputs[0]
    )
    shader_of(obj).nodes.new("ShaderNodeGroup").node_tree = group


def by_another_texture(obj):
    shader_of(block("Other")).nodes.new("ShaderNodeTexCoord").object = obj


def by_uv_project(obj):
    block("Other").modifiers.new("Projector", "UV_PROJECT").projectors[0].object = obj


def by_a_camera(obj):
    added(bpy.ops.object.camera_add).data.dof.focus_object = obj


@pytest.mark.parametrize(
    ("read", "words"),
    [
        (in_a_group, 'A texture of "Block"'),
        (by_another_texture, 'The texture in "Wood"'),
        (by_uv_project, 'The modifier "Projector" of "Other"'),
        (lambda obj: obj.modifiers.new("Round", "NORMAL_EDIT"), 'The modifier "Round" of "Block"'),
        (by_a_camera, "The focus of the camera"),
    ],
)
def test_what_reads_an_origin_without_being_geometry(read, words):
    read(obj := block())
    select(obj)
    verdict, said = outcome(ops.set_origin, **ELSEWHERE)
    assert verdict == "warned" and words in said, said


def test_a_cloth_with_pressure_is_not_trusted():
    cloth = (obj := block()).modifiers.new("Cloth", "CLOTH")
    exactly(translation((1, 0, 0)), obj)
    cloth.settings.use_pressure = True
    warned("computed anew", translation((1, 0, 0)), obj)


@pytest.mark.parametrize("is_selected", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_prop_on_a_bone_that_points_nearly_down_the_rigs_y(seed, is_selected):
    """Blender's rest matrices are least exact there, which is where a Y-up rig has its legs and hanging hands."""
    armature, body = walker(**CENTIMETERS)
    random = np.random.default_rng(seed)
    with editing(armature):
        hand = configured(armature.data.edit_bones["Hand"], head=(20, 90, 3), roll=random.uniform(-3, 3))
        hand.tail = np.add(hand.head, (random.normal(0, 0.6), -8, random.normal(0, 0.6)))
    prop = configured(on_bone(armature), scale=(30, 30, 30), location=(4, 9, 2))
    select(armature, body, *[prop] * is_selected)
    with on_every_frame(SAME, tolerance=1e-4):
        assert outcome(ops.bake_transform) == ("exact", "")
    if is_selected:
        close([prop.matrix_world.to_scale(), prop.matrix_parent_inverse.to_scale()], np.ones((2, 3)), 2e-4)


def test_the_distances_of_geometry_nodes_are_baked():
    obj = block(scale=(3, 3, 3))
    links, start, end, move, vector = node_tree(obj, "GeometryNodeSetPosition", "ShaderNodeCombineXYZ")
    socket = obj.modifiers[0].node_group.interface.new_socket("Lift", socket_type="NodeSocketFloat")
    configured(socket, subtype="DISTANCE", default_value=0.5)
    links.new(start.outputs[0], move.inputs[0])
    links.new(start.outputs["Lift"], vector.inputs[2])
    links.new(vector.outputs[0], move.inputs["Offset"])
    links.new(move.outputs[0], end.inputs[0])
    tree = obj.modifiers[0].node_group
    obj.modifiers.clear()
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    select(obj)
    with on_every_frame(SAME):
        assert outcome(ops.bake_transform) == ("exact", "")
    close(obj.scale, (1, 1, 1), 0)


@pytest.mark.skipif(bpy.app.version < (5, 2), reason="Its inputs are set differently before")
@pytest.mark.parametrize("shape", [{"Socket_14": "Offset"}, {"Socket_2": "Circle", "Socket_6": 2.0}])
def test_the_array_of_blender_5_is_baked(shape):
    path = bpy.utils.system_resource("DATAFILES", path="assets/nodes") + "/geometry_nodes_essentials.blend"
    with bpy.data.libraries.load(path) as (_, wanted):
        wanted.node_groups = ["Array"]
    select(obj := block(scale=(3, 3, 3)))
    modifier = configured(obj.modifiers.new("Array", "NODES"), node_group=wanted.node_groups[0])
    for name, value in shape.items():
        getattr(modifier.properties.inputs, name).value = value
    with on_every_frame(SAME):
        assert outcome(ops.bake_transform) == ("exact", "")


def test_a_warning_names_a_few_and_counts_the_rest():
    obj = block()
    for count in range(60):
        constrain(add(f"Follower {count}"), "COPY_LOCATION", target=obj)
        constrain(add(f"Child {count}", parent=obj), "COPY_LOCATION", target=add("Post"), name=f"Hold {count}")
    words = outcome(transform, ROTATE, obj)[1]
    assert len(words) < 2000 and "more warnings" in words


@pytest.mark.parametrize("call", [ops.bake_transform, lambda: ops.rotate(direction=(0, 0, 1), animation="WHOLE")])
@pytest.mark.slow
def test_a_long_chain_of_parents(call):
    chain = [key(add("Link"), "location", {1: (1, 0, 0), 9: (2, 0, 0)})]
    for _ in range(1200):
        chain.append(add("Link", parent=chain[-1], location=(0.001, 0, 0)))
    for obj in chain:
        obj.select_set(True)
    assert outcome(call) == ("exact", "")
