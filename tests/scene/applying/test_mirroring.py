"""Weld, Symmetrize, left and right, and the live mirror."""

import bmesh
import bpy
import numpy as np
import pytest
from oracles import AXIS, DIRECTION, ORIGIN, REFLECT, ROTATE, SHEAR, close, moved, reflection, rotation, unit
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
    from_library,
    gap,
    grid,
    mesh_of,
    ops,
    outcome,
    play,
    points,
    refused,
    rigid_body,
    select,
    shown,
    state,
    volume,
)

ACROSS_X = {"direction": (1, 0, 0)}
MIRROR = np.diag([-1.0, 1, 1, 1])


def is_closed(obj):
    bm = bmesh.new()
    bm.from_mesh(obj.data)
    return all(edge.is_contiguous for edge in bm.edges) and all(vert.is_manifold for vert in bm.verts)


def on_everything(obj, operator, **options):
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        return outcome(operator, **options)


def half_box():
    obj = added(bpy.ops.mesh.primitive_cube_add)
    for vertex in obj.data.vertices:
        vertex.co.x += 1
    return obj


def test_a_mirrored_half_is_welded_and_the_face_in_the_seam_goes():
    obj = half_box()
    on_everything(obj, ops.reflect, copies=1, weld=True, **ACROSS_X)
    assert (len(obj.data.vertices), len(obj.data.polygons)) == (12, 10) and is_closed(obj)
    close(volume(obj) / 6, 16, 1e-5)


def test_weld_keeps_a_sheet_that_is_mirrored_in_its_own_plane():
    obj = added(bpy.ops.mesh.primitive_grid_add)
    before = points(obj)
    assert on_everything(obj, ops.reflect, copies=1, weld=True, direction=(0, 0, 1)) == ("exact", "")
    assert len(obj.data.polygons) == 100 and gap(points(obj), before) == 0


def test_weld_keeps_a_fin_in_the_seam_and_removes_the_wall_beside_it():
    bm = bmesh.new()
    bm.from_mesh((obj := half_box()).data)
    top = [vert for vert in bm.verts if vert.co.x == 0 and vert.co.z == 1]
    bm.faces.new([*top, bm.verts.new((0, 0, 3))])
    bm.to_mesh(obj.data)
    on_everything(obj, ops.reflect, copies=1, weld=True, **ACROSS_X)
    in_seam = [face for face in obj.data.polygons if face.center.x == 0]
    assert len(obj.data.polygons) == 11 and [len(face.vertices) for face in in_seam] == [3]


def test_a_vertex_beside_the_seam_does_not_take_its_neighbors_partner():
    corners = [(7e-5, 1, 2e-5), (0, 1, 0), (0, 0, 1), (0, -1, 0), (0, 0, -1), (1, 0, 0)]
    obj = add("Cap", mesh_of(corners, [], [(0, 1, 2), (5, 0, 2), (5, 2, 3), (5, 3, 4), (5, 4, 1), (5, 1, 0)]))
    assert on_everything(obj, ops.reflect, copies=1, weld=True, **ACROSS_X) == ("exact", "")
    assert is_closed(obj)


def test_a_crack_that_weld_leaves_is_warned_of():
    def sheet(left):
        corners = [*left, (1, 1, 0), (1, 0, 0)]
        return add("Sheet", mesh_of(corners, [], [range(len(corners))]))

    ajar = on_everything(sheet([(0, 0, 0), (3e-4, 1, 0)]), ops.reflect, copies=1, weld=True, **ACROSS_X)
    assert 'crack in "Sheet", up to 0.0006' in ajar[1]
    unlike = sheet([(0, 0, 0), (0, 0.5, 0), (0, 1, 0)])
    assert "crack" in on_everything(unlike, ops.translate, offset=(1, 0, 0), copies=1, weld=True)[1]
    notched = on_everything(sheet([(0, 0, 0), (0.2, 1, 0)]), ops.reflect, copies=1, weld=True, **ACROSS_X)
    assert notched == ("exact", "")


def test_a_polar_array_closes_on_its_original():
    profile = [(1, 0, 0), (2, 0, 0), (2, 0, 1), (1, 0, 1)]
    sides = [(at, at + 4, (at + 1) % 4 + 4, (at + 1) % 4) for at in range(4)]
    ends = moved(rotation((0, 0, 0), (0, 0, 1), np.pi / 4), profile)
    obj = add("Segment", mesh_of([*profile, *ends], [], [*sides, (0, 1, 2, 3), (7, 6, 5, 4)]), **PLACED)
    select(obj)
    axis = {"origin": obj.location, "direction": obj.matrix_world.col[2].xyz}
    on_everything(obj, ops.rotate, angle=2 * np.pi, fill=True, copies=7, weld=True, **axis)
    assert (len(obj.data.vertices), len(obj.data.polygons)) == (32, 32) and is_closed(obj)


def test_weld_merges_nowhere_else():
    obj = add(
        "Doubles", mesh_of([(0, 0, 0), (0, 0, 0), (1, 1, 0), (1, 1, 0), (0.004, 5, 0), (-1, 1, 0)], [(0, 2), (1, 3)])
    )
    with editing(obj):
        choose(obj, range(5))
        ops.reflect(copies=1, weld=True, weld_distance=0.01, **ACROSS_X)
    assert (len(obj.data.vertices), len(obj.data.edges)) == (8, 4)


def dressed_head(**place):
    """Closed and lopsided, with UVs, weights, a shape key and custom normals that are functions of the place."""
    obj = configured(added(bpy.ops.mesh.primitive_uv_sphere_add, segments=12, ring_count=8), **place)
    mesh, group = obj.data, obj.vertex_groups.new(name="Height")
    for vertex in mesh.vertices:
        vertex.co.x *= 1 + 0.3 * vertex.co.y
        group.add([vertex.index], (vertex.co.z + 1) / 2, "REPLACE")
    for loop, uv in zip(mesh.loops, mesh.uv_layers[0].uv):
        uv.vector = mesh.vertices[loop.vertex_index].co.yz
    obj.shape_key_add()
    for point in configured(obj.shape_key_add(), value=0).data:
        point.co.z *= 2
    mesh.shade_smooth()
    mesh.normals_split_custom_set_from_vertices([unit(vertex.normal + vertex.co.zxy / 5) for vertex in mesh.vertices])
    return obj


@pytest.mark.parametrize("place", [{}, UNEVEN])
@pytest.mark.parametrize("plane", [((0, 0, 0), (1, 0, 0)), ((0.1, 0.2, 0), (1, 2, -2))])
def test_symmetrize_keeps_a_closed_mesh_closed_with_all_that_is_on_it(place, plane):
    obj = dressed_head(**place)
    before, mesh, world = points(obj), obj.data, np.array(obj.matrix_world)
    origin, direction = moved(world, [plane[0]])[0], unit(plane[1])
    mirror, kept = reflection(origin, direction), before[(before - origin) @ direction > 1e-3]
    assert on_everything(obj, ops.symmetrize, origin=origin, direction=direction)[0] == "exact"
    after = points(obj)
    assert is_closed(obj) and volume(obj) > 0 and gap(after, moved(mirror, after)) < 1e-5
    assert gap(kept, after[(after - origin) @ direction > 1e-3]) < 1e-6
    behind = ((after - origin) @ direction < -1e-4)[:, None]
    source = moved(np.linalg.inv(world), np.where(behind, moved(mirror, after), after))
    close([vertex.groups[0].weight for vertex in mesh.vertices], (source[:, 2] + 1) / 2, 1e-5)
    close([uv.vector for uv in mesh.uv_layers[0].uv], source[[loop.vertex_index for loop in mesh.loops], 1:], 1e-5)
    taller = moved(world, source * (1, 1, 2))
    key = moved(world, [point.co for point in mesh.shape_keys.key_blocks[1].data])
    close(key, np.where(behind, moved(mirror, taller), taller), 1e-4)
    assert mesh.has_custom_normals and not any(each.name.startswith("any_axis") for each in mesh.attributes)


def test_welding_keeps_custom_normals():
    obj = half_box()
    obj.data.shade_smooth()
    obj.data.normals_split_custom_set_from_vertices([unit(vertex.co * 1.0) for vertex in obj.data.vertices])
    on_everything(obj, ops.reflect, copies=1, weld=True, **ACROSS_X)
    wanted = [unit(obj.data.vertices[loop.vertex_index].co) for loop in obj.data.loops]
    close([normal.vector for normal in obj.data.corner_normals], wanted, 2e-3)


def test_symmetrize_leaves_what_is_not_selected_and_is_one_undo_step():
    obj = added(bpy.ops.mesh.primitive_cube_add, location=(0.5, 0, 0))
    bpy.ops.ed.undo_push()
    with editing(obj):
        bpy.ops.mesh.primitive_cube_add(location=(0.2, 5, 0))
        bpy.ops.ed.undo_push()
        before = state()
        with refused("Flip the plane"):
            ops.symmetrize(origin=(9, 0, 0), **ACROSS_X)
        ops.symmetrize("EXEC_DEFAULT", True, **ACROSS_X)
        close(sorted({round(x, 5) for x in points(obj)[:, 0]}), [-1.2, -0.5, 0, 1.2, 1.5], 0)
        bpy.ops.ed.undo()
        assert state() == before


def body(*sides):
    obj = add("Body", bpy.data.armatures.new("Body"))
    with editing(obj):
        bones = obj.data.edit_bones
        spine = configured(bones.new("spine"), tail=(0, 0, 1))
        for side in sides:
            x = 1 if side == "L" else -1
            arm = configured(
                bones.new(f"arm.{side}"), head=(0.2 * x, 0, 1), tail=(x, 0.1, 1), parent=spine, roll=0.3 * x
            )
            configured(bones.new(f"hand.{side}"), tail=(1.5 * x, 0, 1), parent=arm, use_connect=True, roll=0.3 * x)
            configured(bones.new(f"goal.{side}"), head=(1.4 * x, 0, 1.3), tail=(1.4 * x, 1, 1.3))
    return obj


@pytest.mark.parametrize("tie", ["groups", "bone", "child of"])
@pytest.mark.parametrize("copies", [0, 1])
def test_the_mirrored_glove_follows_the_other_arm(tie, copies):
    rig, glove = body("L", "R"), block("glove.L", location=(1.2, 0, 1))
    if tie == "groups":
        glove.vertex_groups.new(name="hand.L").add(range(8), 1, "REPLACE")
        glove.modifiers.new("Rig", "ARMATURE").object = rig
        configured(glove.modifiers.new("Mask", "MASK"), vertex_group="hand.L")
    elif tie == "bone":
        configured(glove, parent=rig, parent_type="BONE", parent_bone="hand.L")
    else:
        configured(glove.constraints.new("CHILD_OF"), target=rig, subtarget="hand.L")
    select(glove)
    before = points(glove)
    assert outcome(ops.reflect, copies=copies, flip_names=True, **ACROSS_X)[0] == "exact"
    close(shown()["glove.R"], moved(MIRROR, before), 1e-5)
    rig.pose.bones["arm.L"].location.z = 1
    close(shown()["glove.R"], moved(MIRROR, before), 1e-5)
    rig.pose.bones["arm.R"].location.z = 1
    close(np.linalg.norm(shown()["glove.R"] - moved(MIRROR, before), axis=1), np.ones(8), 1e-5)
    assert ("glove.L" in bpy.data.objects) == bool(copies)


def test_targets_go_to_the_other_side_and_a_refusal_takes_that_back():
    left, right = add("look.L", location=(3, -5, 0)), add("look.R", location=(-3, -5, 0))
    eye = block("eye.L", location=(1, 0, 0))
    eye.constraints.new("DAMPED_TRACK").target = left
    eye.vertex_groups.new(name="lid.L")
    select(configured(eye, lock_location=(True,) * 3))
    with refused("locked"):
        ops.reflect(flip_names=True, **ACROSS_X)
    assert (eye.constraints[0].target, eye.vertex_groups[0].name) == (left, "lid.L")
    eye.lock_location = (False,) * 3
    ops.reflect(copies=1, flip_names=True, **ACROSS_X)
    assert bpy.data.objects["eye.R"].constraints[0].target == right and eye.constraints[0].target == left


def test_in_mesh_edit_mode_the_copy_is_weighted_to_the_other_side():
    obj = block(location=(3, 0, 0))
    obj.vertex_groups.new(name="hand.L").add(range(8), 0.5, "REPLACE")
    on_everything(obj, ops.reflect, copies=1, flip_names=True, **ACROSS_X)
    found = [
        [(obj.vertex_groups[each.group].name, each.weight) for each in vertex.groups] for vertex in obj.data.vertices
    ]
    assert found == [[("hand.L", 0.5)]] * 8 + [[("hand.R", 0.5)]] * 8


def choose_bones(rig, *names):
    for bone in rig.data.edit_bones:
        bone.select = bone.select_head = bone.select_tail = bone.name in names


def test_an_arm_is_mirrored_with_its_parents_roll_and_constraints():
    rig = body("L")
    with editing(rig):
        configured(rig.data.edit_bones.new("pole.L"), head=(1, 2, 1), tail=(1, 3, 1))
    reach = {"target": rig, "subtarget": "goal.L", "pole_target": rig, "pole_subtarget": "pole.L", "pole_angle": 0.4}
    configured(rig.pose.bones["hand.L"].constraints.new("IK"), chain_count=2, **reach)
    rig.data.use_mirror_x = True
    with editing(rig):
        choose_bones(rig, "pole.L")
        ops.reflect(copies=1, flip_names=True, **ACROSS_X)
        choose_bones(rig, "arm.L", "hand.L", "goal.L")
        ops.reflect(copies=1, flip_names=True, **ACROSS_X)
    bones = rig.pose.bones
    assert [bones[name].parent.name for name in ("arm.R", "hand.R")] == ["spine", "arm.R"] and len(bones) == 9
    assert (bones["hand.R"].constraints[0].subtarget, bones["hand.R"].constraints[0].pole_subtarget) == (
        "goal.R",
        "pole.R",
    )
    for name in ("arm", "hand"):
        close(bones[f"{name}.R"].matrix, MIRROR @ np.array(bones[f"{name}.L"].matrix) @ MIRROR, 2e-4)


def test_spider_legs_are_arrayed():
    rig = configured(body("L"), **PLACED)
    with editing(rig):
        choose_bones(rig, "arm.L", "hand.L")
        with refused("limit"):
            ops.rotate(copies=6000, **AXIS)
        ops.rotate(angle=0.625, copies=3, **AXIS)
    world, bones = np.array(rig.matrix_world), rig.data.bones
    for count in (1, 2, 3):
        hand = bones[f"hand.L.00{count}"]
        wanted = np.linalg.matrix_power(ROTATE, count) @ world @ np.array(bones["hand.L"].matrix_local)
        close(world @ np.array(hand.matrix_local), wanted, 1e-5)
        assert hand.use_connect and (hand.parent.name, hand.parent.parent.name) == (f"arm.L.00{count}", "spine")


@pytest.mark.parametrize("height", [0.5e-4, 1.2e-4, 1.9e-4, 3e-4])
def test_symmetrize_is_symmetric_and_closed_with_a_vertex_beside_the_plane(height):
    obj = added(bpy.ops.mesh.primitive_ico_sphere_add)
    origin = points(obj)[20] - height * unit(DIRECTION)
    with editing(obj):
        assert outcome(ops.symmetrize, origin=origin, direction=DIRECTION)[0] == "exact"
    assert is_closed(obj) and gap(points(obj), moved(reflection(origin, DIRECTION), points(obj))) < 2e-6


@pytest.mark.parametrize("copies", [0, 1])
def test_a_warning_calls_a_flipped_object_by_its_new_name(copies):
    glove = block("glove.L", **PLACED)
    glove.modifiers.new("Wrap", "SHRINKWRAP").target = block("Body")
    select(glove)
    verdict, words = outcome(ops.reflect, flip_names=True, copies=copies, **AXIS)
    assert verdict == "warned" and '"glove.R" ended up' in words and "glove.L" not in words


def test_a_live_mirror_is_exact_and_travels_with_its_object(tmp_path):
    from_library(tmp_path)
    first, second = block("First", **UNEVEN), block("Second", parent=add("Parent", **UNEVEN), **PLACED)
    select(first, second)
    before = points(first), points(second)
    assert outcome(ops.make_mirror, origin=ORIGIN, direction=DIRECTION)[0] == "exact"
    for obj, old in zip((first, second), before):
        close(points(obj), [*old, *moved(REFLECT, old)], 2e-5)
    whole = points(first)
    exactly(SHEAR, first)
    close(points(first), moved(SHEAR, whole), 2e-5)
    for chosen, words in (("Linked", "linked from another file"), ("Parent", "needs a mesh")):
        select(bpy.data.objects[chosen])
        with refused(words):
            ops.make_mirror(**AXIS)


def test_a_live_mirror_merges_its_seam():
    select(obj := add("Flap", mesh_of([(0, 0, 0), (0, 1, 0), (1, 0, 1)], faces=[(0, 1, 2)])))
    assert outcome(ops.make_mirror, direction=(1, 0, 0))[0] == "exact"
    close(points(obj), [(0, 0, 0), (0, 1, 0), (1, 0, 1), (-1, 0, 1)], 1e-6)


@pytest.mark.parametrize("way_out", [{"mesh_source": "BASE"}, {"collision_shape": "BOX"}, {"type": "PASSIVE"}])
def test_a_live_mirror_makes_no_dependency_cycle_with_a_rigid_body(way_out):
    obj = rigid_body(**PLACED)
    with refused("Source of its collision shape to Base"):
        ops.make_mirror(**AXIS)
    configured(obj.rigid_body, **way_out)
    old, start = points(obj), np.array(obj.matrix_world)
    assert outcome(ops.make_mirror, **AXIS)[0] == "exact"
    play(8)
    fall = np.array(obj.matrix_world) @ np.linalg.inv(start)
    close(points(obj), moved(fall, np.concatenate([old, moved(REFLECT, old)])), 2e-5)


def test_a_live_mirror_warns_of_instances_and_of_what_depends_on_the_mesh():
    carrier = block("Carrier", instance_type="VERTS", **PLACED)
    block("Stud", parent=carrier)
    select(carrier)
    verdict, words = outcome(ops.make_mirror, **AXIS)
    assert verdict == "warned" and '"Carrier" may be off: the modifier may leave out its instances' in words
    select(anvil := block("Anvil", location=(3, 0, 0)))
    grid(5, "Wrap", scale=(9, 9, 9)).modifiers.new("Wrap", "SHRINKWRAP").target = anvil
    verdict, words = outcome(ops.make_mirror, direction=(1, 0, 0))
    assert verdict == "warned" and 'Not selected, but changed too by depending on what moved: "Wrap"' in words
    assert len(anvil.modifiers) == 1


def test_align_points_without_a_mouse_names_the_way_for_scripts():
    select(block())
    with refused("core.fit_pairs"):
        ops.align_points()
