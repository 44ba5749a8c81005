"""Selected elements in Edit Mode and Pose Mode."""

from functools import partial

import bmesh
import bpy
import numpy as np
import pytest
from oracles import (
    AFFINE,
    AXIS,
    FLATTEN,
    PERSPECTIVE,
    REFLECT,
    ROTATE,
    SHEAR,
    close,
    moved,
    rotation,
    translation,
    unit,
)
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
    grid,
    keyed_shape,
    ops,
    points,
    refused,
    rig,
    select,
    shown,
    transform,
    update,
    volume,
    warned,
)

from any_axis.scene.applying.entrance import why_not

every_matrix = pytest.mark.parametrize("matrix", AFFINE.values(), ids=AFFINE)


def partly(matrix, before, rows):
    wanted = before.copy()
    wanted[rows] = moved(matrix, before[rows])
    return wanted


@every_matrix
def test_several_meshes_a_shared_one_once_and_hidden_vertices_left_alone(matrix):
    first, second = block("First", **UNEVEN), block("Second", **PLACED)
    with editing(add("Twin", second.data, location=(5, 0, 0)), first, second):
        choose(first, [0, 3])
        choose(second, [7])
        bpy.ops.mesh.hide()
        bpy.ops.mesh.select_all(action="SELECT")
        before = points(first), points(second)
        transform(matrix)
        close(points(first), partly(matrix, before[0], [1, 2, 4, 5, 6, 7]), 1e-5)
        close(points(second), partly(matrix, before[1], range(7)), 1e-5)


@pytest.mark.parametrize("matrix", [ROTATE, SHEAR, REFLECT, PERSPECTIVE])
def test_a_large_mesh_lands_like_a_small_one(matrix):
    obj = grid(150, **UNEVEN)
    with editing(obj):
        choose(obj, range(0, 22500, 3), clicked=False)
        before = points(obj)
        transform(matrix)
        close(points(obj), partly(matrix, before, slice(0, None, 3)), 1e-5)


def test_a_mirror_reverses_only_wholly_selected_faces():
    obj = block(**UNEVEN)
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        ops.reflect(**AXIS)
    assert volume(obj) > 0
    before = [face.vertices[:] for face in obj.data.polygons]
    with editing(obj):
        choose(obj, faces=[0])
        ops.reflect(**AXIS)
    assert [face.vertices[:] == old for face, old in zip(obj.data.polygons, before)] == [False] + [True] * 5


@pytest.mark.parametrize(
    ("active", "option", "following"), [(0, "AUTO", [0, 1]), (1, "AUTO", [1]), (1, "ALL", [0, 1]), (0, "ALL", [0, 1])]
)
def test_shape_keys(active, option, following):
    obj = keyed_shape(block(**PLACED))
    obj.active_shape_key_index = active
    update()

    def keys():
        return [moved(obj.matrix_world, [point.co[:] for point in key.data]) for key in obj.data.shape_keys.key_blocks]

    before = keys()
    with editing(obj):
        choose(obj, [0, 1])
        transform(SHEAR, shape_keys=option)
    close(keys(), [partly(SHEAR, old, [0, 1]) if at in following else old for at, old in enumerate(before)], 1e-5)


@every_matrix
@pytest.mark.parametrize("handles", ["AUTOMATIC", "ALIGNED", "VECTOR", "FREE_ALIGN"])
def test_a_bezier_curve_with_its_handles(matrix, handles):
    obj = configured(added(bpy.ops.curve.primitive_bezier_circle_add), **UNEVEN)
    with editing(obj):
        bpy.ops.curve.select_all(action="SELECT")
        bpy.ops.curve.handle_type_set(type=handles)
    before = shown()[obj.name]
    with editing(obj):
        transform(matrix)
    close(shown()[obj.name], moved(matrix, before), 2e-5)


def test_one_bezier_point_leaves_its_neighbors_handles():
    obj = added(bpy.ops.curve.primitive_bezier_circle_add)

    def controls():
        return np.array([[p.handle_left, p.co, p.handle_right] for p in obj.data.splines[0].bezier_points]).reshape(
            -1, 3
        )

    before = controls()
    with editing(obj):
        bpy.ops.curve.select_all(action="DESELECT")
        obj.data.splines[0].bezier_points[0].select_control_point = True
        transform(ROTATE)
    close(controls(), partly(ROTATE, before, range(3)), 1e-5)


def test_a_2d_curve_must_stay_in_its_plane():
    obj = added(bpy.ops.curve.primitive_bezier_circle_add)
    obj.data.dimensions = "2D"
    with editing(obj):
        with refused("2D curve"):
            transform(ROTATE)
        with refused("Only meshes"):
            transform(PERSPECTIVE)


@every_matrix
def test_a_surface(matrix):
    obj = configured(added(bpy.ops.surface.primitive_nurbs_surface_sphere_add), **UNEVEN)
    before = shown()[obj.name]
    with editing(obj):
        bpy.ops.curve.select_all(action="SELECT")
        transform(matrix)
    close(shown()[obj.name], moved(matrix, before), 2e-5)


@every_matrix
def test_a_lattice(matrix):
    obj = add("Lattice", bpy.data.lattices.new("Lattice"), **UNEVEN)
    update()
    before = moved(obj.matrix_world, [point.co_deform[:] for point in obj.data.points])
    with editing(obj):
        for index, point in enumerate(obj.data.points):
            point.select = index < 3
        transform(matrix)
    close(
        moved(obj.matrix_world, [point.co_deform[:] for point in obj.data.points]),
        partly(matrix, before, range(3)),
        1e-5,
    )


def joints(obj):
    return moved(obj.matrix_world, [end[:] for bone in obj.data.bones for end in (bone.head_local, bone.tail_local)])


@every_matrix
def test_edit_bones_with_their_roll(matrix):
    obj = rig(**PLACED)

    def ups():
        return [np.array(obj.matrix_world @ bone.matrix_local)[:3, 2] for bone in obj.data.bones]

    before, old_ups = joints(obj), ups()
    with editing(obj):
        bpy.ops.armature.select_all(action="SELECT")
        transform(matrix)
    close(joints(obj), moved(matrix, before), 1e-5)
    for up, old, (head, tail) in zip(ups(), old_ups, joints(obj).reshape(-1, 2, 3)):
        along = unit(tail - head)
        close(up, unit(np.cross(np.cross(along, matrix[:3, :3] @ old), along)), 1e-4)


def test_x_mirror_does_not_move_the_other_side_and_a_joint_stays_joined():
    obj = rig()
    with editing(obj):
        bones = obj.data.edit_bones
        bones["Arm"].name = "Arm.L"
        configured(bones.new("Arm.R"), head=(-1, 0, 0), tail=(-2, 0, 0))
    before = joints(obj)
    obj.data.use_mirror_x = True
    with editing(obj):
        bpy.ops.armature.select_all(action="DESELECT")
        configured(obj.data.edit_bones["Arm.L"], select=True, select_head=True, select_tail=True)
        transform(ROTATE)
    close(joints(obj), partly(ROTATE, before, [1, 2, 3]), 1e-5)
    assert obj.data.use_mirror_x


def test_a_bone_is_not_flattened_away():
    obj = rig()
    with editing(obj):
        bpy.ops.armature.select_all(action="SELECT")
        with refused("no length"):
            ops.scale(factors=(1, 1, 0), axes="REFERENCE", direction=(0, 0.2, 1))


def select_bones(obj, *names):
    for bone in obj.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name in names


@pytest.mark.parametrize("names", [("Root",), ("Root", "Arm", "Hand"), ("Root", "Hand"), ("Hand",)])
def test_pose_bones_take_rigid_transforms(names):
    obj = rig(**PLACED, scale=(2, 2, 2))
    with editing(obj, mode="POSE"):
        select_bones(obj, *names)
        before = shown()["Rig"]
        transform(ROTATE)
        close(shown()["Rig"], partly(ROTATE, before, slice(0 if "Root" in names else 4, None)), 2e-5)
        for matrix in (SHEAR, REFLECT, FLATTEN):
            with refused("only be moved and rotated"):
                transform(matrix)


def test_a_connected_pose_bone_turns_only_about_its_head():
    obj = rig(**PLACED)
    with editing(obj, mode="POSE"):
        select_bones(obj, "Arm")
        with refused("connected"):
            transform(ROTATE)
        before = shown()["Rig"]
        ops.rotate(angle=1, origin=before[2], direction=(1, 2, 3))
        close(shown()["Rig"], partly(rotation(before[2], (1, 2, 3), 1), before, slice(2, None)), 2e-5)


def test_nothing_selected_and_other_modes_say_why():
    obj = block()
    with editing(obj):
        choose(obj)
        with refused("Nothing is selected"):
            transform(ROTATE)
    with editing(obj, mode="SCULPT"):
        assert not ops.rotate.poll() and "Works in Object Mode" in why_not(bpy.context)
    select()
    with refused("Select the objects"):
        ops.rotate(**AXIS)


def test_vertex_normals_are_renewed():
    obj = grid(3)
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        transform(ROTATE)
        close([vert.normal for vert in bmesh.from_edit_mesh(obj.data).verts], [ROTATE[:3, 2]] * 9, 1e-5)


@pytest.mark.parametrize("matrix", [ROTATE, REFLECT])
@pytest.mark.parametrize(
    "setting", ["use_proportional_edit", "use_mesh_automerge", "use_snap", "use_transform_correct_face_attributes"]
)
def test_a_small_selection_is_updated_and_no_tool_setting_reaches_it(matrix, setting):
    obj, tools = grid(30, **PLACED), bpy.context.scene.tool_settings
    configured(tools, double_threshold=0.5, **{setting: True})
    obj.data.use_mirror_x = True
    obj.data.uv_layers.new()
    uvs = sorted(uv.vector[:] for uv in obj.data.uv_layers[0].uv)
    with editing(obj):
        choose(obj, faces=[40])
        rows, before = [vert.index for vert in bmesh.from_edit_mesh(obj.data).faces[40].verts], points(obj)
        transform(matrix)
        close(points(obj), partly(matrix, before, rows), 1e-5)
        assert np.array_equal(np.delete(points(obj), rows, 0), np.delete(before, rows, 0))
        bm = bmesh.from_edit_mesh(obj.data)
        normals = [each.normal[:] for each in (*bm.verts, *bm.faces)]
        bm.normal_update()
        close(normals, [each.normal for each in (*bm.verts, *bm.faces)], 1e-6)
        up = np.array(obj.matrix_world)[:3, :3]
        close(up @ bm.faces[40].normal, matrix[:3, :3] @ up[:, 2], 1e-4)
    assert getattr(tools, setting) and sorted(uv.vector[:] for uv in obj.data.uv_layers[0].uv) == uvs


def test_a_mirror_modifiers_clipping_does_not_reach_a_small_selection():
    obj = grid(30)
    configured(obj.modifiers.new("Mirror", "MIRROR"), use_clip=True, merge_threshold=0.1)
    with editing(obj):
        choose(obj, [0])
        before = points(obj)
        ops.translate(offset=(0.95, 0, 0))
        close(points(obj), partly(translation((0.95, 0, 0)), before, [0]), 1e-6)


def test_an_edited_mesh_that_hangs_from_anothers_vertex_is_warned_of_if_that_moves():
    wall = block("Wall")
    hook = block("Hook", parent=wall, parent_type="VERTEX", parent_vertices=(0, 0, 0))
    with editing(wall, hook):
        choose(hook, [3])
        choose(wall, [1])
        exactly(ROTATE)
        choose(wall, [0])
        warned('"Hook" ended up to .* off: its place depends on "Wall"', ROTATE)


def test_an_edited_armature_that_hangs_from_anothers_bone_is_warned_of():
    horse = rig("Horse")
    rider = rig("Rider", parent=horse)
    for kind, check in (("OBJECT", exactly), ("BONE", partial(warned, '"Rider" may be off: its place depends'))):
        configured(rider, parent_type=kind, parent_bone="Arm")
        with editing(horse, rider):
            bpy.ops.armature.select_all(action="SELECT")
            check(ROTATE)


@pytest.mark.parametrize("keys", ["AUTO", "ACTIVE"])
def test_a_linked_duplicate_that_has_no_active_shape_key(keys):
    twin = add("Twin", keyed_shape(block()).data, **PLACED)
    twin.data.shape_keys.key_blocks["Bent"].value = 0.5 if keys == "AUTO" else 0
    before = points(twin)
    with editing(twin):
        bpy.ops.mesh.select_all(action="SELECT")
        exactly(ROTATE, shape_keys=keys)
    close(points(twin), moved(ROTATE, before), 1e-5)


def test_turning_only_the_two_vertices_of_the_axis_says_why_nothing_moved(capsys):
    part = block(**UNEVEN)
    first, second = points(part)[:2]
    with editing(part):
        choose(part, [0, 1])
        ops.rotate(angle=1, origin=first, through=second)
        assert "Nothing moved" in capsys.readouterr().out
        ops.rotate(angle=1, **AXIS)
        assert "Nothing moved" not in capsys.readouterr().out
