"""Set Origin and Bake Transform change nothing visible, on any frame."""

import bpy
import numpy as np
import pytest
from films import CENTIMETERS, car, constrain, curves, film, key, keys_of, on_every_frame, push_down, round_trip, walker
from mathutils import Matrix
from oracles import ROTATE, close, moved, translation
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    block,
    choose,
    configured,
    editing,
    exactly,
    gap,
    hair,
    keyed_shape,
    lands,
    ops,
    outcome,
    point_cloud,
    points,
    refused,
    rig,
    select,
    shown,
    volume,
)

SAME = np.eye(4)
FRAME = {"origin": (2, 3, -1), "direction": (0, 0.6, 0.8), "side": (1, 0, 0)}
WANTED = np.array([(1, 0, 0, 2), (0, 0.8, 0.6, 3), (0, -0.6, 0.8, -1), (0, 0, 0, 1)])


def unseen(call, *objects, but=(), tolerance=5e-5, **options):
    select(*objects)
    with on_every_frame(SAME, but=but, tolerance=tolerance):
        assert outcome(call, **options) == ("exact", "")


def bezier():
    obj = added(bpy.ops.curve.primitive_bezier_curve_add)
    obj.data.bevel_depth = 0.1
    return obj


@pytest.mark.parametrize("place", [PLACED, PLACED | {"scale": (1, -1, 1)}])
@pytest.mark.parametrize("make", [block, lambda: keyed_shape(block()), bezier, hair, rig, point_cloud])
def test_the_origin_and_axes_become_the_references(make, place):
    obj = configured(make(), **place)
    block("Child", parent=obj, **UNEVEN)
    select(obj)
    before = shown()
    assert outcome(ops.set_origin, **FRAME) == ("exact", "")
    close(np.array(obj.matrix_world)[:, [0, 2, 3]], WANTED[:, [0, 2, 3]], 1e-5)
    assert all(gap(old, shown()[name]) < 2e-5 for name, old in before.items())


def test_an_empty_and_an_uneven_scale():
    empty, obj = add("Empty", **PLACED), block(**UNEVEN)
    block("Child", parent=empty)
    unseen(ops.set_origin, empty, obj, but=[empty], **FRAME)
    close([empty.matrix_world, obj.matrix_world], [WANTED, WANTED], 1e-5)


def test_x_lies_along_the_longest_edge_of_a_picked_face():
    obj = added(bpy.ops.mesh.primitive_cube_add)
    obj.data.transform(Matrix.Rotation(0.4, 4, "Z") @ Matrix.Diagonal((1, 3, 1, 1)))
    with editing(obj):
        choose(obj, faces=[next(face.index for face in obj.data.polygons if face.normal.z > 0.9)])
        ops.pick(fit="FEATURE")
    unseen(ops.set_origin, obj)
    close([obj.dimensions, obj.location], [(6, 2, 2), (0, 0, 1)], 1e-5)


def test_twins_stay_linked_and_children_of_vertices_stay():
    obj = block(**PLACED)
    twin = key(add("Twin", obj.data, rotation_euler=(0, 1, 0)), "location", {1: (5, 0, 0), 21: (5, 2, 0)})
    block("Pinned", parent=obj, parent_type="VERTEX_3", parent_vertices=(0, 1, 2))
    constrain(block("Held"), "CHILD_OF", target=obj)
    unseen(ops.set_origin, obj, **FRAME)
    assert twin.data == obj.data


def test_what_depends_on_the_origin_is_refused_with_its_cause():
    mirrored, target = block(**PLACED), block("Target", location=(4, 0, 0))
    mirrored.modifiers.new("Halves", "MIRROR")
    constrain(block("Watcher"), "TRACK_TO", target=target)
    for obj, cause in (
        (mirrored, 'the modifier "Halves"'),
        (car(), "its keys turn or scale it"),
        (target, '"Watcher" would change: it depends on the origin or the axes of "Target"'),
        (added(bpy.ops.object.camera_add), "no geometry"),
    ):
        select(obj)
        with refused(cause):
            ops.set_origin(**FRAME)


def test_quaternion_keys_take_new_axes_at_the_same_origin():
    obj = car(mode="QUATERNION")
    unseen(ops.set_origin, obj, **FRAME | {"origin": (0, 0, 0)})
    close(np.array(obj.matrix_world)[:3, :3], WANTED[:3, :3], 1e-6)


def test_affect_only_origins_and_parents_count_in_the_interface_alone():
    obj, tools = block(**PLACED), bpy.context.scene.tool_settings
    child = block("Child", parent=obj)
    tools.use_transform_data_origin = tools.use_transform_skip_children = True
    with lands(ROTATE, obj):
        exactly(ROTATE, obj)
    world = np.array(obj.matrix_world)
    with lands(SAME):
        exactly(ROTATE, obj, only_origins=True)
    close(obj.matrix_world, ROTATE @ world, 1e-5)
    before = points(obj), points(child)
    exactly(ROTATE, obj, only_parents=True)
    close([points(obj), points(child)], [moved(ROTATE, before[0]), before[1]], 1e-5)


def bone(armature, name):
    return armature.pose.bones[name]


def aimed(armature, name, kind, **values):
    return constrain(bone(armature, name), kind, target=armature, **values)


def with_goal(armature):
    with editing(armature):
        configured(armature.data.edit_bones.new("Goal"), head=(1, 0.5, 1), tail=(1, 0.5, 1.3))
    key(bone(armature, "Goal"), "location", {1: (0, 0, 0), 21: (0.1, 0.2, -0.3)})
    return armature


def with_elastic_and_noise(armature):
    curve = next(each for each in curves(armature.animation_data.action) if each.data_path.endswith("location"))
    configured(curve.keyframe_points[0], interpolation="ELASTIC", amplitude=0.8)
    curve.modifiers.new("NOISE")
    armature.animation_data.action.update_tag()


def with_bendy_bone(armature):
    configured(armature.data.bones["Arm"], bbone_segments=5, bbone_curveinx=0.2)
    key(bone(armature, "Arm"), "bbone_curveoutz", {1: 0, 21: 0.4})


LOCAL = {"owner_space": "LOCAL", "target_space": "LOCAL"}
VARIANTS = {
    "plain": lambda each: None,
    "strip": push_down,
    "unkeyed pose": lambda each: setattr(bone(with_goal(each), "Arm"), "scale", (1, 2, 1)),
    "world axes": lambda each: [setattr(one, "use_local_location", False) for one in each.data.bones],
    "elastic and noise": with_elastic_and_noise,
    "bendy": with_bendy_bone,
    "ik": lambda each: aimed(with_goal(each), "Arm", "IK", subtarget="Goal", chain_count=1),
    "stretch to": lambda each: aimed(with_goal(each), "Arm", "STRETCH_TO", subtarget="Goal"),
    "child of": lambda each: aimed(with_goal(each), "Root", "CHILD_OF", subtarget="Goal"),
    "limit": lambda each: constrain(bone(each, "Root"), "LIMIT_LOCATION", owner_space="LOCAL", use_max_z=True, max_z=1),
    "transformation": lambda each: aimed(
        with_goal(each), "Root", "TRANSFORM", subtarget="Goal", from_max_y=0.2, to_max_y=1, **LOCAL
    ),
    "prop": lambda each: block("Prop", parent=each, parent_type="BONE", parent_bone="Hand"),
    "object keys": lambda each: [key(each, path, {1: getattr(each, path)[:]}) for path in ("scale", "rotation_euler")],
    "walking object": lambda each: key(each, "location", {1: (0, 0, 0), 21: (1, 0, 0)}),
    "solidify": lambda each: configured(each.children[0].modifiers.new("Shell", "SOLIDIFY"), thickness=0.2),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_rig_in_centimeters(variant):
    armature, body = walker(**CENTIMETERS)
    VARIANTS[variant](armature)
    unseen(ops.bake_transform, armature, body, tolerance=1e-6)
    close([armature.matrix_world, body.matrix_world, body.matrix_parent_inverse], [SAME] * 3, 1e-6)
    assert [each.name for each in bpy.data.armatures] == ["Rig"]


def test_stashed_shared_and_unassigned_actions():
    armature, body = walker(**CENTIMETERS)
    action = armature.animation_data.action
    stashed, spare, before = action.copy(), action.copy(), film()["Skin"]
    track = armature.animation_data.nla_tracks.new()
    track.strips.new("Stash", 1, stashed)
    track.mute = True
    unseen(ops.bake_transform, armature, body, tolerance=1e-6)
    for each in (stashed, spare):
        armature.animation_data.action = each
        close(film()["Skin"], before, 1e-6)
    other = configured(rig("Other"), scale=(2, 2, 2))
    other.animation_data_create().action, keys = spare, keys_of(spare)
    select(other)
    with on_every_frame(SAME):
        assert f'"{action.name}" was left as it is' in outcome(ops.bake_transform)[1]
    assert keys_of(spare) == keys


def test_an_uneven_scale_on_a_posed_rig_and_a_driver_that_reads_a_location():
    armature, body = walker(scale=(1, 2, 1))
    select(armature, body)
    with refused("an uneven scale has no exact answer"):
        ops.bake_transform()
    armature.scale = (2, 2, 2)
    driver = keyed_shape(body).data.shape_keys.key_blocks[1].driver_add("value").driver
    variable, driver.type = configured(driver.variables.new(), type="SINGLE_PROP"), "SUM"
    configured(variable.targets[0], id=armature, data_path='pose.bones["Hand"].location[0]')
    keys = keys_of(armature.animation_data.action)
    with refused('"Skin" would change: a driver.* reads .*location'):
        ops.bake_transform()
    assert keys_of(armature.animation_data.action) == keys and len(bpy.data.armatures) == 1


def test_plain_objects_with_modifiers_normals_and_one_undo():
    obj = block(location=(1, 2, 3), rotation_euler=(0.3, 0, 1), scale=(-3, 3, 3))
    configured(obj.modifiers.new("Bevel", "BEVEL"), width=0.05)
    configured(obj.modifiers.new("Row", "ARRAY"), use_relative_offset=False, use_constant_offset=True)
    select(obj)
    before = points(obj)
    bpy.ops.ed.undo_push()
    ops.bake_transform("EXEC_DEFAULT", True, location=False)
    assert gap(points(obj), before) < 1e-4 and volume(obj) > 0
    close(obj.matrix_world, translation((1, 2, 3)), 0)
    bpy.ops.ed.undo()
    close(bpy.data.objects["Block"].scale, (-3, 3, 3), 0)


def test_a_texture_that_would_slip_is_warned_of():
    select(obj := block(**PLACED))
    obj.data.materials.append(material := configured(bpy.data.materials.new("Wood")))
    if not material.node_tree:
        material.use_nodes = True
    tree = material.node_tree
    tree.links.new(tree.nodes.new("ShaderNodeTexNoise").outputs[0], tree.nodes["Principled BSDF"].inputs[0])
    assert outcome(ops.bake_transform, rotation=False)[0] == "exact"
    assert "A texture" in outcome(ops.bake_transform)[1]


def test_a_rig_from_an_fbx_file(tmp_path):
    walker(**CENTIMETERS)
    round_trip("fbx", tmp_path)
    unseen(ops.bake_transform, *bpy.data.objects, tolerance=2e-6)
    close([obj.matrix_world for obj in bpy.data.objects], [SAME] * 2, 1e-6)


def test_a_child_is_baked_under_a_parent_that_has_nothing_to_bake():
    parent = block(**PLACED)
    child = block("Child", parent=parent, matrix_parent_inverse=Matrix.Translation((1, 2, 3)), **UNEVEN)
    unseen(ops.bake_transform, parent, child, location=False, rotation=False)
    close(child.scale, (1, 1, 1), 0)
