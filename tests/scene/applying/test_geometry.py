"""What belongs to geometry follows it, under the Data method and in Edit Mode alike."""

import bpy
import numpy as np
import pytest
from oracles import AXIS, REFLECT, ROTATE, SHEAR, about, close, moved, unit
from scenes import (
    PLACED,
    UNEVEN,
    add,
    block,
    configured,
    editing,
    exactly,
    gap,
    grease_pencil,
    hair,
    keyed_shape,
    ops,
    point_cloud,
    points,
    refused,
    rig,
    sculpted,
    select,
    shown,
    transform,
    volume,
    warned,
)
from scipy.spatial.transform import Rotation
from scipy.special import sph_harm_y

GROW = about(np.ones(3), 2 * np.eye(3))
either_way = pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])


def in_data(obj, mode, matrix, check=exactly):
    with editing(obj, mode=mode):
        if mode == "EDIT":
            {"MESH": bpy.ops.mesh, "CURVE": bpy.ops.curve}[obj.type].select_all(action="SELECT")
        check(matrix, method="DATA")


@either_way
@pytest.mark.parametrize("matrix", [ROTATE, REFLECT])
def test_a_sculpt_follows_a_turn_and_a_mirror(mode, matrix):
    before = points(obj := sculpted(**PLACED))
    in_data(obj, mode, matrix)
    assert gap(points(obj), moved(matrix, before)) < 2e-5


def test_a_sculpt_is_not_scaled_silently_even_at_level_0():
    obj = sculpted()
    obj.modifiers[0].levels = 0
    with refused("Multires sculpt keeps its size"):
        transform(GROW, method="DATA")
    in_data(obj, "EDIT", GROW, lambda matrix, **_: warned("Multires", matrix))


def road(kind, twist, cyclic):
    curve = configured(bpy.data.curves.new("Road", "CURVE"), dimensions="3D", extrude=0.5, twist_mode=twist)
    places = np.array([(1, 0, 0), (3, 2, 0.5), (4, 6, 0), (1, 7, 1)])
    for offset in (0, 1):
        spline = configured(curve.splines.new(kind), use_cyclic_u=cyclic)
        controls = spline.bezier_points if kind == "BEZIER" else spline.points
        controls.add(3)
        for point, place in zip(controls, places + offset * places[::-1] ** 2 / 9):
            configured(point, co=(*place, 1)[: len(point.co)], tilt=0.5 + 0.1 * place[0])
            if kind == "BEZIER":
                point.handle_left_type = point.handle_right_type = "AUTO"
    return add("Road", curve, **PLACED)


@either_way
@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize(
    ("kind", "twist"), [("POLY", "MINIMUM"), ("POLY", "Z_UP"), ("BEZIER", "MINIMUM"), ("NURBS", "MINIMUM")]
)
def test_the_profile_of_a_curve_follows(mode, cyclic, kind, twist):
    obj = road(kind, twist, cyclic)
    for matrix in (ROTATE, REFLECT, GROW):
        before = points(obj)
        in_data(obj, mode, matrix)
        close(points(obj), moved(matrix, before), 2e-4)
    assert obj.data.extrude == 0.5


@either_way
def test_the_normals_of_a_scan_follow(mode):
    obj = block()
    normals = np.array([unit(vertex.co) for vertex in obj.data.vertices])
    obj.data.attributes.new("normal", "FLOAT_VECTOR", "POINT").data.foreach_set("vector", normals.ravel())
    in_data(obj, mode, SHEAR @ REFLECT)
    wanted = [unit(each) for each in normals @ np.linalg.inv((SHEAR @ REFLECT)[:3, :3])]
    close([each.vector for each in obj.data.attributes["normal"].data], wanted, 1e-6)


@pytest.mark.parametrize("baggage", ["attribute", "locked key"])
def test_auto_does_not_bake_what_it_cannot_carry(baggage):
    obj = keyed_shape(block())
    if baggage == "attribute":
        obj.data.attributes.new("wind", "FLOAT_VECTOR", "POINT")
    else:
        obj.data.shape_keys.key_blocks[1].lock_shape = True
    exactly(SHEAR, obj)
    assert obj.parent
    if baggage == "attribute":
        warned('"wind" stayed', ROTATE, method="DATA")
    else:
        with refused("locked shape key"):
            transform(ROTATE, method="DATA", force=True)


def splat_color(coefficients, direction):
    theta, phi = np.arccos(direction[2]), np.arctan2(direction[1], direction[0])
    orders = [(degree, order) for degree in (1, 2, 3) for order in range(-degree, degree + 1)]
    values = [(sph_harm_y(degree, abs(order), theta, phi), order) for degree, order in orders]
    return (
        np.array([each.real if not m else 2**0.5 * (each.real if m > 0 else each.imag) for each, m in values])
        @ coefficients
    )


@pytest.mark.parametrize("matrix", [ROTATE, REFLECT @ GROW, SHEAR])
def test_a_gaussian_splat_keeps_its_shape_and_its_color(matrix):
    if "type" not in bpy.types.PointCloud.bl_rna.properties:
        pytest.skip("Splats came with Blender 5.3")
    obj, random = point_cloud(), np.random.default_rng(0)
    cloud = configured(obj.data, type="GAUSSIAN_SPLAT")
    cloud.attributes.new("rotation", "QUATERNION", "POINT").data[0].value = unit((1, 2, 3, 4))
    cloud.attributes.new("scale", "FLOAT_VECTOR", "POINT").data[0].vector = (0.1, 0.5, 0.2)
    for index in range(15):
        cloud.attributes.new(f"radiance:sh_{index}", "FLOAT_VECTOR", "POINT").data[0].vector = random.random(3)

    def look(direction):
        found = cloud.attributes
        turn = Rotation.from_quat(found["rotation"].data[0].value[:], scalar_first=True).as_matrix()
        axes = turn * np.array(found["scale"].data[0].vector)
        return axes @ axes.T, splat_color(
            np.array([found[f"radiance:sh_{i}"].data[0].vector for i in range(15)]), direction
        )

    linear, direction = matrix[:3, :3], unit((1, -2, 0.5))
    spread, color = look(direction)
    exactly(matrix, obj, method="DATA")
    new_spread, new_color = look(unit(linear @ direction))
    close(new_spread, linear @ spread @ linear.T, 1e-5)
    if matrix is not SHEAR:
        close(new_color, color, 1e-5)


def test_envelopes_and_bendy_bones_follow():
    with editing(obj := rig()):
        bone = configured(obj.data.edit_bones["Hand"], head_radius=0.2, envelope_distance=0.3, bbone_curveinx=0.1)
        bpy.ops.armature.select_all(action="SELECT")
        exactly(GROW @ REFLECT)
        close([bone.head_radius, bone.envelope_distance, bone.bbone_curveinx], [0.4, 0.6, -0.2], 1e-6)


def test_mirroring_one_shape_key_leaves_the_basis_its_faces_and_normals():
    obj = keyed_shape(block())
    obj.data.shade_smooth()
    obj.data.normals_split_custom_set_from_vertices([unit(vertex.co) for vertex in obj.data.vertices])
    obj.active_shape_key_index, before = 1, [normal.vector[:] for normal in obj.data.corner_normals]
    in_data(obj, "EDIT", REFLECT, lambda matrix, **_: warned("inside out", matrix))
    assert volume(obj) > 0
    close([normal.vector for normal in obj.data.corner_normals], before, 1e-6)


@pytest.mark.parametrize("active", [0, 1])
def test_a_locked_shape_key_is_not_edited(active):
    obj = keyed_shape(block())
    obj.data.shape_keys.key_blocks[1].lock_shape, obj.active_shape_key_index = True, active
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        with refused('"Bent" of "Block" is locked'):
            transform(ROTATE, force=True)


def with_custom_normals(name="Block"):
    obj = block(name)
    obj.data.normals_split_custom_set([normal.vector for normal in obj.data.corner_normals])
    return obj


def test_the_edited_objects_stay_the_same():
    first, second, third = with_custom_normals(), block("Second"), block("Third")
    with editing(second, first):
        bpy.ops.mesh.select_all(action="SELECT")
        second.select_set(False)
        third.select_set(True)
        transform(SHEAR)
        assert [(obj.mode, obj.select_get()) for obj in (first, second, third)] == [
            ("EDIT", True),
            ("EDIT", False),
            ("OBJECT", True),
        ]


@pytest.mark.parametrize("name", ["reflect", "make_empty"])
def test_one_undo_in_edit_mode_keeps_earlier_changes(name):
    select(obj := with_custom_normals())
    bpy.context.scene.any_axis.reference.source = "WORLD"
    obj.modifiers.new("Bevel", "BEVEL")
    bpy.ops.ed.undo_push()
    bpy.ops.object.mode_set("EXEC_DEFAULT", True, mode="EDIT")
    obj.modifiers[0].width = 0.25
    bpy.ops.ed.undo_push()
    bpy.ops.mesh.select_all("EXEC_DEFAULT", True, action="SELECT")
    getattr(ops, name)("EXEC_DEFAULT", True)
    bpy.ops.ed.undo()
    assert bpy.data.objects["Block"].modifiers[0].width == 0.25 and len(bpy.data.objects) == 1


def choose_first(obj, count):
    if obj.type == "GPENCIL":
        for index, point in enumerate(obj.data.layers[-1].frames[0].strokes[0].points):
            point.select = index < count
        return
    geometry = obj.data.layers[-1].frames[0].drawing if obj.type == "GREASEPENCIL" else obj.data
    if ".selection" in geometry.attributes:
        geometry.attributes.remove(geometry.attributes[".selection"])
    flags = geometry.attributes.new(".selection", "BOOLEAN", "POINT").data
    flags.foreach_set("value", np.arange(len(flags)) < count)


@pytest.mark.parametrize("make", [hair, point_cloud, grease_pencil])
@pytest.mark.parametrize("matrix", [ROTATE, SHEAR @ REFLECT])
def test_edit_mode_of_hair_point_clouds_and_grease_pencil(make, matrix):
    obj = configured(make(), **UNEVEN)
    if make is grease_pencil:
        configured(obj.data.layers[-1], rotation=(0, 0, 0) if obj.type == "GPENCIL" else (0.2, 0, 0.4))
    wanted = shown()[obj.name]
    with editing(obj, mode="EDIT_GPENCIL" if obj.type == "GPENCIL" else "EDIT"):
        choose_first(obj, 0)
        with refused("Nothing is selected"):
            transform(matrix)
        choose_first(obj, 2)
        ops.pick()
        close(bpy.context.scene.any_axis.reference.origin, wanted[:2].mean(axis=0), 1e-5)
        exactly(matrix)
    wanted[:2] = moved(matrix, wanted[:2])
    close(shown()[obj.name], wanted, 1e-5)


def test_a_locked_grease_pencil_layer_stays():
    obj = grease_pencil()
    with editing(obj, mode="EDIT_GPENCIL" if obj.type == "GPENCIL" else "EDIT"):
        choose_first(obj, 5)
        obj.data.layers[-1].lock = True
        with refused("Nothing is selected"):
            ops.rotate(**AXIS)
