"""What is known to follow does; all else is compared, and refused or warned of."""

import re

import bpy
import numpy as np
import pytest
import workloads
from oracles import AFFINE, AXIS, PERSPECTIVE, REFLECT, ROTATE, SHEAR, close, moved, rotation, translation
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    block,
    collection,
    configured,
    editing,
    exactly,
    gap,
    grid,
    lands,
    lawn,
    node_tree,
    ops,
    outcome,
    play,
    points,
    refused,
    rig,
    rigid_body,
    select,
    shown,
    skin,
    state,
    transform,
    update,
    warned,
)

from any_axis import scene
from any_axis.scene.applying.check import trust

ABOUT_Z = rotation((1, 2, 0), (0, 0, 1), 0.7)


@pytest.mark.parametrize("kind", trust.LOCAL_MODIFIERS)
def test_a_local_modifier_follows_any_placement(kind):
    obj = block(**PLACED)
    obj.modifiers.new("Trusted", kind)
    for matrix in AFFINE.values():
        with lands(matrix, obj, tolerance=4e-5):
            exactly(matrix, obj)


@pytest.mark.parametrize("kind", trust.AFFINE_MODIFIERS)
def test_an_affine_modifier_follows_the_data(kind):
    obj = block(**PLACED)
    obj.modifiers.new("Trusted", kind)
    for matrix in AFFINE.values():
        before = points(obj)
        exactly(matrix, obj, method="DATA")
        assert gap(points(obj), moved(matrix, before)) < 2e-5


@pytest.mark.parametrize("kind", ["rigid body", "cloth"])
def test_a_lone_simulation_follows_a_turn_about_gravity(kind):
    obj = rigid_body(**PLACED) if kind == "rigid body" else grid(4, **PLACED)
    if kind == "cloth":
        obj.modifiers.new("Cloth", "CLOTH")
    play(6)
    fallen = points(obj)
    play(1)
    exactly(ABOUT_Z, obj)
    play(6)
    close(points(obj), moved(ABOUT_Z, fallen), 1e-4)
    play(1)
    warned("gravity does not turn", ROTATE)
    warned("does not keep a scale, a shear", SHEAR)
    assert "does not follow an animated parent" in outcome(ops.hinge, direction=(0, 0, 1))[1]


def test_cloth_past_its_first_frame_is_warned_of():
    obj = grid(4)
    obj.modifiers.new("Cloth", "CLOTH")
    play(5)
    warned('"Grid".*cloth simulation stays behind.*frame 1', ABOUT_Z, obj)


def test_moving_the_floor_names_the_body_that_falls_on_it():
    rigid_body(location=(0, 0, 3))
    floor = rigid_body("Floor")
    floor.rigid_body.type = "PASSIVE"
    warned('"Body".*may meet what moved', ABOUT_Z, floor)


def test_a_refusal_leaves_the_cache():
    select(body := rigid_body(lock_location=(True, False, False)))
    play(9)
    bpy.context.scene.frame_set(4)
    cache = bpy.context.scene.rigidbody_world.point_cache
    before = cache.info, cache.is_outdated
    with refused("locked"):
        transform(ROTATE, body)
    assert (cache.info, cache.is_outdated) == before


@pytest.mark.parametrize("how", ["played", "jumped", "baked"])
def test_a_rigid_body_past_its_first_frame_gets_a_new_start_and_a_warning(how):
    body = rigid_body(**PLACED)
    block("Rider", parent=body, location=(0, 0, 2))
    play(6)
    fallen = shown()
    if how == "jumped":
        bpy.context.scene.frame_set(40)
    if how == "baked":
        bpy.ops.ptcache.bake_all()
    warned('(?s)"Body".*rigid body simulation.*"Rider".*hangs from "Body"', ABOUT_Z, body)
    bpy.ops.ptcache.free_bake_all()
    body.rigid_body.mass = 2  # Has Blender simulate anew.
    play(6)
    for name, old in fallen.items():
        close(shown()[name], moved(ABOUT_Z, old), 1e-4)


def test_the_children_of_an_animated_object_are_named():
    door = block("Door", **PLACED)
    block("Knob", parent=block("Handle", parent=door))
    door.keyframe_insert("location")
    warned('"Handle", "Knob" may be off: it hangs from "Door"', ROTATE, door)


def test_once_a_cache_is_lost_there_is_no_refusal():
    cloth, tracker = grid(4), add("Tracker", **PLACED)
    cloth.modifiers.new("Cloth", "CLOTH")
    tracker.constraints.new("TRACK_TO").target = cloth
    play(6)
    warned('"Tracker".*Track To', ROTATE, cloth, tracker)


def test_before_the_first_frame_the_simulation_is_not_blamed():
    body = rigid_body()
    bpy.context.scene.rigidbody_world.point_cache.frame_start = 10
    body.constraints.new("COPY_LOCATION").target = add("Anchor")
    select(body)
    with refused("Copy Location"):
        transform(ABOUT_Z)


@pytest.mark.parametrize(("kind", "hidden"), [("ARRAY", {"show_viewport": False}), ("SUBSURF", {"levels": 0})])
def test_what_only_renders_is_checked(kind, hidden):
    select(obj := block())
    modifier = configured(obj.modifiers.new("Final", kind), **hidden)
    with refused('would change shape.*"Final"'):
        transform(PERSPECTIVE, method="DATA")
    assert all(getattr(modifier, name) == value for name, value in hidden.items())


def test_instances_on_points_do_not_follow_the_data():
    select(obj := block(**PLACED))
    links, start, end, scatter, cone = node_tree(obj, "GeometryNodeInstanceOnPoints", "GeometryNodeMeshCone")
    links.new(start.outputs[0], scatter.inputs["Points"])
    links.new(cone.outputs["Mesh"], scatter.inputs["Instance"])
    links.new(scatter.outputs[0], end.inputs[0])
    with refused('would change shape.*"Nodes"'):
        transform(REFLECT, method="DATA")
    with lands(REFLECT, obj):
        exactly(REFLECT)


@pytest.mark.parametrize("mount", ["path", "vertex"])
def test_data_carries_children_however_they_hang(mount):
    parent = added(bpy.ops.curve.primitive_bezier_circle_add) if mount == "path" else block("Parent")
    child = block("Child", parent=parent, parent_type="OBJECT" if mount == "path" else "VERTEX", **PLACED)
    before = points(child)
    exactly(ROTATE, parent, method="DATA")
    close(points(child), moved(ROTATE, before), 2e-5)


def test_data_carries_a_child_that_is_disabled():
    parent = block("Parent", **PLACED)
    child = block("Child", parent=parent, **PLACED)
    before = points(child)
    child.hide_viewport = True
    exactly(ROTATE, parent, method="DATA")
    assert child.hide_viewport
    child.hide_viewport = False
    close(points(child), moved(ROTATE, before), 2e-5)


def test_a_child_that_cannot_follow_is_named_and_blocks_nothing():
    parent = block("Parent")
    add("Child", parent=parent).constraints.new("COPY_LOCATION").target = add("Anchor")
    warned('"Child" ended up to .* off.*Copy Location', ROTATE, parent)


@pytest.mark.parametrize("tie", ["constraint", "modifier", "instance"])
def test_a_bystander_that_changes_too_is_named(tie):
    mover, other = block("Mover", **PLACED), add("Other") if tie == "instance" else block("Other")
    if tie == "constraint":
        other.constraints.new("TRACK_TO").target = mover
    elif tie == "modifier":
        other.modifiers.new("Mirror", "MIRROR").mirror_object = mover
    else:
        configured(other, instance_type="COLLECTION", instance_collection=collection("Parts", mover))
    before = points(mover)
    warned('changed too.*"Other"', ROTATE, mover)
    close(points(mover), moved(ROTATE, before), 1e-5)


def test_a_bystander_that_only_looks_on_is_not():
    mover = block("Mover")
    block("Other").constraints.new("COPY_SCALE").target = mover
    with lands(ROTATE, mover):
        exactly(ROTATE, mover)


def test_metaballs_merge_anew_unless_the_family_moves():
    first, second = (added(bpy.ops.object.metaball_add, location=(x, 0, 0)) for x in (0, 2))
    exactly(translation((1, 2, 3)), first, second)
    for matrix in AFFINE.values():
        before = shown()["Mball"]
        verdict, words = outcome(transform, matrix, first, second)
        if verdict == "refused" and bpy.app.version < (4, 5) and np.linalg.det(matrix) < 0:
            assert "builds no surface" in words
            matrix = np.eye(4)
        else:
            assert verdict == "exact"
        assert gap(shown()["Mball"], moved(matrix, before)) < first.data.resolution
    warned('"Mball.001".*metaball', ROTATE, second)
    warned("merges anew", ROTATE, first, second, space="LOCAL")


def test_line_art_is_drawn_anew():
    added(bpy.ops.object.camera_add, location=(0, 0, 9))
    bpy.context.scene.camera, _ = bpy.context.object, block()
    adder = bpy.ops.object.gpencil_add if bpy.app.version < (4, 3) else bpy.ops.object.grease_pencil_add
    warned("Line Art", ROTATE, added(adder, type="LINEART_SCENE"))


def test_in_edit_mode_a_modifier_that_does_not_follow_is_warned_of():
    obj = block()
    obj.modifiers.new("Shell", "SOLIDIFY").thickness = 0.1
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        exactly(ROTATE)
        warned('"Block".*"Shell"', SHEAR)


def test_a_hinge_is_checked_like_any_other():
    source = block()
    select(source, add("Instance", instance_type="COLLECTION", instance_collection=collection("Parts", source)))
    with refused("move twice"):
        ops.hinge(**AXIS)
    cut = block("Cut")
    cut.modifiers.new("Hole", "BOOLEAN").object = block("Cutter", location=(0.3, 0.2, 0.5))
    select(cut)
    assert '"Cutter", which did not move' in outcome(ops.hinge, **AXIS)[1]
    select(block(parent=add("Cage", bpy.data.lattices.new("Cage")), parent_type="LATTICE"))
    with refused("parent deforms it"):
        ops.hinge(**AXIS)
    select(block(parent=add("Car", **UNEVEN)))
    assert "glTF and FBX" in outcome(ops.hinge, **AXIS)[1]


@pytest.mark.parametrize("matrix", [translation((3, 1, 0)), ROTATE, REFLECT])
def test_a_flush_cutter_moves_with_its_block(matrix):
    cutter = added(bpy.ops.mesh.primitive_cube_add, location=(1.8, 0.7, 0.7), size=0.6)
    obj = added(bpy.ops.mesh.primitive_cube_add, location=(1.1, 0, 0))
    obj.modifiers.new("Cut", "BOOLEAN").object = cutter
    before = points(cutter)
    exactly(matrix, obj, cutter)
    close(points(cutter), moved(matrix, before), 1e-5)
    configured(obj.modifiers.new("Wind", "DISPLACE"), direction="X", space="GLOBAL", strength=0.05)
    with refused("would change shape"):
        transform(ROTATE)


def test_force_applies_and_says_what_is_off_and_by_how_much():
    target = block(location=(1, 0, 0))
    cameras = [add(f"Camera {count}", location=(0, -8, 3 + 4 * count)) for count in range(5)]
    for camera in cameras:
        camera.constraints.new("TRACK_TO").target = target
    select(target, *cameras)
    with refused('"Camera 0".*"Track To".*Apply Anyway.*In all, 5'):
        transform(ROTATE)
    update()
    wanted = [ROTATE @ camera.matrix_world for camera in cameras]
    words = outcome(transform, ROTATE, force=True)[1]
    assert re.search('"Camera 0" ended up to .* off, .*"Track To"', words)
    for camera, place in zip(cameras, wanted):
        said = float(re.search(rf'"{camera.name}" (?:ended )?up to ([\d.]+)', words)[1])
        close(said, np.linalg.norm(np.array(camera.matrix_world) - place, axis=0).max(), 1e-3)
    close(cameras[0].location, moved(ROTATE, [(0, -8, 3)])[0], 1e-5)
    assert "ended up" in scene.apply(ROTATE, cameras, force=True)[-1]


def test_force_turns_a_lawn():
    select(obj := lawn(render_type="OBJECT", instance_object=block("Blade", location=(9, 0, 0))))
    with refused("its particles"):
        transform(ROTATE)
    warned('"Lawn".*its particles', ROTATE, force=True)
    close(obj.matrix_world, ROTATE, 1e-6)


def test_force_overrides_no_lock_and_no_limit():
    select(block(lock_location=(True,) * 3), block(lock_location=(True,) * 3))
    with refused("locked.*In all, 2"):
        transform(ROTATE, force=True)
    with refused("limit"):
        transform(ROTATE, force=True, copies=10**6)


def test_a_rigged_character_is_compared_and_exact():
    armature = rig(**PLACED)
    body = skin(armature, parent=armature)
    body.modifiers.new("Smooth", "SUBSURF")
    with lands(ROTATE, armature):
        exactly(ROTATE, armature)


@pytest.mark.parametrize("method", ["AUTO", "DATA"])
def test_a_scan_comes_home_from_map_coordinates(method):
    far, obj = np.array([651200, 5412300, 100]), block()
    for vertex in obj.data.vertices:
        vertex.co = np.array(vertex.co) * 40 + far
    home, before = rotation((0, 0, 0), (0, 0, 1), 0.6) @ translation(-far), points(obj)
    exactly(home, obj, method=method)
    close(points(obj), moved(home, before), 1e-5)
    assert obj.location.length == 0


def test_no_temporary_thing_is_left():
    obj = block()
    configured(obj.modifiers.new("Final", "DISPLACE"), show_viewport=False)
    hidden = block("Hidden", parent=obj, hide_viewport=True)
    hidden.modifiers.new("Wave", "WAVE")
    select(obj)
    before = state(), len(bpy.app.handlers.depsgraph_update_post)
    exactly(np.eye(4))
    assert (state(), len(bpy.app.handlers.depsgraph_update_post)) == before and "Hidden" not in shown()


def test_nodes_that_render_differently_are_warned_of_only_where_that_can_matter():
    obj = block(**PLACED)
    links, start, end, _ = node_tree(obj, "GeometryNodeIsViewport")
    links.new(start.outputs[0], end.inputs[0])
    exactly(ROTATE, obj)
    warned("another result in a render", ROTATE, method="DATA")


@pytest.mark.skipif(bpy.app.version >= (4, 3), reason="This Grease Pencil was replaced in Blender 4.3")
def test_the_old_grease_pencil_shrinkwrap_cannot_be_checked():
    obj = added(bpy.ops.object.gpencil_add, type="STROKE")
    obj.grease_pencil_modifiers.new("Wrap", "SHRINKWRAP").target = block()
    warned("Shrinkwrap", ROTATE, obj)


@pytest.mark.parametrize("count", [16, 2500])
def test_a_scatter_is_compared_only_where_it_reads_its_place(count):
    ground = workloads.scattered(count)
    with lands(ROTATE, ground):
        exactly(ROTATE, ground)
    tree = ground.modifiers[0].node_group
    scatter = next(node for node in tree.nodes if node.type == "INSTANCE_ON_POINTS")
    own, info = (tree.nodes.new(kind) for kind in ("GeometryNodeSelfObject", "GeometryNodeObjectInfo"))
    tree.links.new(own.outputs[0], info.inputs["Object"])
    tree.links.new(info.outputs["Location"], scatter.inputs["Scale"])
    with refused("would give another result afterwards"):
        transform(ROTATE, ground)


def test_a_skin_is_trusted_only_with_its_rig():
    body = skin(armature := rig(**PLACED))
    body.modifiers.new("Smooth", "SUBSURF")
    with lands(SHEAR, armature, body):
        exactly(SHEAR, armature, body)
    warned('depends on "Rig"', ROTATE, body)
