"""Copies, fits, alignment and hinges, each on a small real job."""

import math

import bpy
import numpy as np
import pytest
from mathutils import Matrix, Vector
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
    keyed_shape,
    lands,
    mesh_of,
    ops,
    points,
    reference,
    refused,
    rig,
    select,
    settings,
    shown,
    skin,
    transform,
    update,
    volume,
)

from any_axis.scene.data.compat import fcurves


def pick(obj, vertices=(), faces=(), **options):
    with editing(obj):
        choose(obj, vertices, faces=faces)
        ops.pick(**options)


@pytest.mark.parametrize("linked", [False, True])
def test_a_six_bolt_flange_on_a_tilted_pipe(linked):
    pipe = configured(added(bpy.ops.mesh.primitive_cylinder_add, radius=0.5, vertices=32), **PLACED)
    pick(pipe, [1, 3, 5, 13], fit="CIRCLE")
    frame = np.array(pipe.matrix_world, float)
    close(reference().origin, moved(frame, [(0, 0, 1)])[0], 1e-5)
    close([settings().reference.radius, settings().reference.residual], (0.5, 0), 1e-5)
    bolts = bpy.data.collections.new("Bolts")
    bpy.context.scene.collection.children.link(bolts)
    bolts.objects.link(bolt := block("Bolt", matrix_world=pipe.matrix_world @ Matrix.Translation((2, 0, 1))))
    select(bolt)
    before = points(bolt)
    settings().reference.flip = bool(reference().direction @ frame[:3, 2] < 0)
    ops.rotate(angle=math.tau, copies=5, fill=True, linked=linked)
    for count, each in enumerate(bolts.objects):
        close(points(each), moved(rotation(frame[:3, 3], frame[:3, 2], count * math.tau / 6), before), 1e-4)
    assert len(bolts.objects) == 6 and len({each.data for each in bolts.objects}) == (1 if linked else 6)


def test_filling_part_of_a_turn_ends_on_the_angle():
    select(obj := block(**PLACED))
    ops.rotate(angle=0.625, copies=4, fill=True, **AXIS)
    close(shown()["Block.004"], moved(ROTATE, points(obj)), 1e-5)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_a_spiral_stair_does_not_drift(mode):
    step = block(**PLACED)
    before = points(step)
    with editing(step, mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        ops.rotate(angle=0.375, slide=0.125, copies=200, **AXIS)
    found = np.concatenate([each for _, each in sorted(shown().items())]).reshape(201, 8, 3)
    close(found, [moved(rotation(ORIGIN, DIRECTION, 0.375 * n, 0.125 * n), before) for n in range(201)], 1e-5)


def test_a_mirrored_copy_in_edit_mode_faces_outward_and_keeps_its_keys():
    obj = keyed_shape(block(**UNEVEN))
    before, size = points(obj), volume(obj)
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        ops.reflect(copies=1, **AXIS)
    close(points(obj), [*before, *moved(REFLECT, before)], 1e-5)
    close(volume(obj), 2 * size, 0.5)
    assert [vertex.select for vertex in obj.data.vertices] == [False] * 8 + [True] * 8


@pytest.mark.parametrize("matrix", [ROTATE, REFLECT, SHEAR])
def test_copies_keep_parents_and_targets_among_themselves(matrix):
    stand = add("Stand", **UNEVEN)
    armature = rig(parent=stand)
    body = skin(armature, parent=armature)
    before = shown()
    transform(matrix, armature, body, copies=2)
    for count in (1, 2):
        twin, twin_rig = bpy.data.objects[f"Skin.00{count}"], bpy.data.objects[f"Rig.00{count}"]
        assert twin.parent == twin.modifiers[0].object == twin_rig and twin_rig.parent == stand
        close(points(twin), moved(np.linalg.matrix_power(matrix, count), before["Skin"]), 3e-5)
    close(points(body), before["Skin"], 0)


def test_an_animated_copy_stays_a_copy_on_every_frame():
    select(obj := block())
    for frame in (1, 9):
        obj.location.x = frame
        obj.keyframe_insert("location", frame=frame)
    bpy.context.scene.frame_set(1)
    transform(ROTATE, copies=1)
    bpy.context.scene.frame_set(6)
    close(shown()["Block.001"], moved(ROTATE, points(obj)), 1e-5)


def test_too_many_copies_are_refused_at_a_stated_limit():
    select(*(add("Empty") for _ in range(11)))
    with refused("limit is 10,000"):
        ops.rotate(copies=10**9, **AXIS)
    with refused("limit is 100,000"):
        ops.rotate(copies=10_000, **AXIS)
    select(add("Scan", mesh_of(np.zeros((3000, 3)))))
    with refused("limit is 20,000,000"):
        ops.rotate(copies=10_000, **AXIS)


def test_a_noisy_scan_is_laid_flat_on_the_floor():
    random = np.random.default_rng(1)
    scan = add("Scan", mesh_of(random.uniform(-1, 1, (2000, 3)) * (3, 2, 0.01)), **PLACED)
    select(scan)
    ops.pick(fit="PLANE")
    close(settings().reference.residual, 0.01 / 3**0.5, 3e-4)
    settings().target.source = "WORLD"
    ops.align()
    assert np.abs(points(scan)[:, 2]).max() < 0.011 and scan.scale[:] == (1, 1, 1)


def test_a_noisy_line():
    random = np.random.default_rng(2)
    select(
        add("Scan", mesh_of(np.outer(random.uniform(-3, 3, 500), unit(DIRECTION)) + random.normal(0, 0.01, (500, 3))))
    )
    ops.pick(fit="LINE")
    close(np.cross(reference().direction, unit(DIRECTION)), np.zeros(3), 1e-3)


def test_a_lid_closes_by_an_angle_from_two_points():
    rim = np.array([(0, 0, 1), (1, 0, 1), (1, 2, 1), (0, 2, 1)], float)
    box = add("Box", mesh_of(rim), **PLACED)
    lid = add("Lid", mesh_of(moved(rotation(rim[0], (1, 0, 0), 2.2), rim)), **PLACED)
    pick(box, [0, 1])
    with editing(lid, box):
        choose(lid, [2])
        choose(box, [3])
        ops.pick_angle()
        choose(box, [0])
        with refused("on the axis"):
            ops.pick_angle()
    select(lid)
    ops.rotate(angle=settings().rotate.angle)
    close(points(lid), points(box), 1e-5)


@pytest.mark.parametrize("axes", ["WORLD", "REFERENCE"])
def test_scale_from_a_typed_length(axes):
    obj = block(**UNEVEN)
    pick(obj, [0, 7])
    page = configured(settings().scale, axes=axes, length=5)
    ops.scale(factors=page.factors, axes=axes)
    close([np.linalg.norm(points(obj)[7] - points(obj)[0]), page.length], (5, 5), 1e-5)


def pair(**values):
    return block("Part", **PLACED), block("Base", **{**UNEVEN, "scale": (1, 1, 1), **values})


def test_align_point_to_point_only_moves():
    part, base = pair()
    pick(part, [2])
    pick(base, [5], slot="TARGET")
    select(part)
    ops.align()
    close(points(part)[2], points(base)[5], 1e-5)
    close(part.rotation_euler, PLACED["rotation_euler"], 1e-6)


@pytest.mark.parametrize("flip", [False, True])
def test_align_edge_to_edge_with_matched_length(flip):
    part, base = pair(scale=(2, 2, 2))
    pick(part, [0, 1])
    pick(base, [2, 6], slot="TARGET")
    select(part)
    ops.align(match_length=True, flip=flip, twist=0.7)
    close(points(part)[[0, 1]], points(base)[[6, 2] if flip else [2, 6]], 1e-5)
    assert part.matrix_world.determinant() > 0


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 5, 3)])
def test_align_three_points_to_three_points(order):
    part, base = pair()
    pick(part, order)
    pick(base, order, slot="TARGET")
    select(part)
    ops.align()
    close(points(part), points(base), 1e-5)


def test_align_face_to_face():
    part, base = pair()
    pick(part, faces=[0])
    pick(base, faces=[4], slot="TARGET")
    select(part)
    ops.align(flip=True)
    update()
    faces = [(obj.matrix_world, obj.data.polygons[index]) for obj, index in ((part, 0), (base, 4))]
    close(*(world @ face.center for world, face in faces), 1e-5)
    close(*(sign * (world.to_3x3() @ face.normal) for sign, (world, face) in zip((1, -1), faces)), 1e-5)


@pytest.mark.parametrize("target", [(0, 0, -1), (1e-7, 0, 1), (0, 1e-7, -1), (0, 0, 1)])
def test_align_opposite_and_nearly_parallel_directions(target):
    select(obj := add("Part"))
    ops.align(direction=(0, 0, 1), target_origin=(1, 2, 3), target_direction=target)
    close(shown()["Part"][2:], [np.add((1, 2, 3), target), (1, 2, 3)], 1e-6)
    assert obj.scale[:] == (1, 1, 1)


def test_twist_turns_about_the_target():
    select(obj := block(**PLACED))
    with lands(ROTATE, obj):
        ops.align(**AXIS, target_origin=ORIGIN, target_direction=DIRECTION, twist=0.625)


@pytest.mark.parametrize("parent", [None, "OBJECT", "BONE"])
def test_every_frame_of_a_hinge_is_on_the_arc_past_a_full_turn(parent):
    wall = rig(**UNEVEN)
    door = block(**PLACED, **({"parent": wall, "parent_type": parent, "parent_bone": "Arm"} if parent else {}))
    select(door, add("Knob", parent=door, location=(1, 0, 0)))
    before = shown()
    ops.hinge(angle=8, frame_start=10, frame_end=26, **AXIS)
    for frame in range(8, 29):
        bpy.context.scene.frame_set(frame)
        turn = rotation(ORIGIN, DIRECTION, np.clip(frame - 10, 0, 16) / 2)
        for name in ("Block", "Knob"):
            close(shown()[name], moved(turn, before[name]), 2e-5)
    assert door.parent.parent == (wall if parent else None)
    (curve,) = fcurves(door.parent.animation_data)
    curve.keyframe_points[1].co.y = 0.625
    curve.update()
    bpy.context.scene.frame_set(26)
    close(points(door), moved(ROTATE, before["Block"]), 2e-5)


def test_a_hinge_refuses_what_would_not_follow():
    select(obj := block())
    with refused("end after it starts"):
        ops.hinge(frame_start=5, frame_end=5, **AXIS)
    obj.constraints.new("COPY_LOCATION").target = add("Anchor")
    with refused("Copy Location"):
        ops.hinge(**AXIS)


def test_keeping_a_reference():
    configured(settings().reference, source="TYPED", typed_origin=ORIGIN, typed_direction=DIRECTION)
    ops.make_empty()
    ops.make_orientation()
    ops.make_orientation()
    update()
    scene = bpy.context.scene
    orientation = scene.transform_orientation_slots[0].custom_orientation
    assert orientation.name == "Any Axis" and scene.tool_settings.transform_pivot_point == "CURSOR"
    close([bpy.data.objects["Axis"].location, scene.cursor.location], [ORIGIN] * 2, 1e-6)
    close([bpy.data.objects["Axis"].matrix_world.col[2].xyz, orientation.matrix.col[2]], [unit(DIRECTION)] * 2, 1e-6)


@pytest.mark.parametrize("copies", [3, 16, 17])
def test_copies_in_edit_mode_land_face_outward_and_are_all_selected(copies):
    obj, matrix = keyed_shape(block(**PLACED)), ROTATE @ reflection((0, 0, 1), (1, 0, 0))
    obj.data.shape_keys.key_blocks[1].value = 1
    before, size = points(obj), volume(obj)
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        transform(matrix, copies=copies)
    wanted = [moved(np.linalg.matrix_power(matrix, count), before) for count in range(copies + 1)]
    close(points(obj), np.concatenate(wanted), 1e-5)
    close(volume(obj) / size, copies + 1, 0.5)
    assert [face.select for face in obj.data.polygons] == [False] * 6 + [True] * 6 * copies


def pick_face(obj, normal, fit, slot):
    with editing(obj):
        choose(obj, faces=[next(face.index for face in obj.data.polygons if face.normal @ Vector(normal) > 0.9)])
        ops.pick(fit=fit, slot=slot)


@pytest.mark.parametrize("fit", ["AUTO", "FEATURE"])
def test_square_lines_up_the_longest_edges(fit):
    slab = added(bpy.ops.mesh.primitive_cube_add, rotation=(0, 0, 2.0), location=(9, 0, 0), scale=(3, 1, 1))
    part = added(bpy.ops.mesh.primitive_cube_add, rotation=(0.3, 0.2, 0.5), scale=(0.5, 2, 0.2))
    pick_face(part, (0, 0, -1), fit, "REFERENCE")
    settings().reference.follow, settings().target.source = True, "WORLD"
    select(part)
    ops.align(flip=True, square=True)
    close(np.ptp(points(part), axis=0), (4, 1, 0.4), 1e-5)
    close(points(part)[:, 2].min(), 0, 1e-5)
    pick_face(slab, (0, 0, 1), fit, "TARGET")
    select(part)
    ops.align(flip=True, square=True)
    on_slab = moved(np.linalg.inv(slab.matrix_world), points(part))
    close([on_slab.min(axis=0), on_slab.max(axis=0)], [(-2, -0.5, 1), (2, 0.5, 1.4)], 1e-5)
    with refused("Square needs a flat face"):
        ops.align(origin=(0, 0, 0), square=True)
