"""A closed loop keeps its pin closed, on every frame and whatever is done to the assembly."""

import bpy
import numpy as np
import pytest
from furniture import ASKEW, SQUARE, X, Y, Z, goes, line
from linkages import EXACT, O, angle, base, close_loop, couple, engine, four_bar, gauge, link, pose, ram, stroke
from oracles import close, moved, reflection, rotation, translation
from scenes import load_saved, ops, outcome, points, refused, select, transform, update

CLOSED = 4e-5
"""1e-5 of the size of these loops."""
named = lambda name: bpy.data.objects[name]  # noqa: E731


def keyed(empty, path, values):
    for frame, value in values.items():
        getattr(empty, path)[2] = value
        empty.keyframe_insert(path, index=2, frame=frame)


def stays_closed(leader, opening, values=(1, -2.5, 9)):
    for value in values:
        assert pose(leader, value) == EXACT and opening() < CLOSED


def test_a_piston_is_on_its_stroke_between_frames_and_past_whole_turns():
    crank, _, piston = engine()
    before = points(piston)
    keyed(crank.parent, "rotation_euler", {1: -7, 21: 14})
    for frame in range(1, 21):
        bpy.context.scene.frame_set(frame, subframe=0.37)
        close(points(piston), before + stroke(angle(crank)) * ASKEW[:3, 0], CLOSED)
    assert piston.parent.animation_data.drivers[0].driver.is_simple_expression


def test_posing_a_follower_turns_the_crank_as_far_as_the_loop_goes():
    crank, _, piston = engine()
    pose(crank, 7)
    with goes(piston, translation((-1.5 - stroke(7)) * X)):
        assert pose(piston, -1.5) == EXACT
    assert 7 < angle(crank) < 3 * np.pi
    assert "its loop takes it no farther" in pose(piston, -5)[1]
    close(angle(crank), 3 * np.pi, 1e-2)
    ops.limit_joint(maximum=-1)
    assert "Piston Slide" in pose(crank, 20)[1]
    close(stroke(angle(crank)), -1, 1e-5)


@pytest.mark.slow
def test_a_parallelogram_stays_one():
    crank, coupler, _, _ = four_bar(Y, (3.2, 1, 0))
    for value in (np.pi / 2, 2, 4, -2):
        with goes(coupler, translation((-np.sin(value), np.cos(value) - 1, 0)), tolerance=1e-4):
            assert pose(crank, value) == EXACT
        pose(crank, 0)


@pytest.mark.slow
def test_where_it_binds_the_leader_has_limits_until_the_loop_is_opened():
    crank, coupler, rocker, opening = four_bar(2 * Y, (2, 2, 0))
    binds = np.arcsin(((2 + 5.44**0.5) ** 2 - 14.24) / 12.8)
    close(crank.parent["any_axis_maximum"], binds, 1e-4)
    stays_closed(crank, opening, binds - np.geomspace(1e-4, 0.5, 8))
    ops.limit_joint(clear=True)
    assert pose(crank, 2)[0] == "warned" and opening() < CLOSED
    pose(crank, 0)
    ops.solve_loop()
    select(rocker)
    with goes(coupler, SQUARE):
        assert outcome(ops.couple_joint, clear=True) == EXACT
    with goes(rocker, SQUARE):
        assert pose(crank, 2) == EXACT
    assert len(bpy.data.objects) == 7 and not rocker.parent.animation_data


@pytest.mark.slow
def test_keys_beyond_where_it_binds_are_named():
    crank, coupler, rocker, _ = four_bar(2 * Y, (2, 2, 0), is_closed=False)
    keyed(crank.parent, "rotation_euler", {9: 3, 1: 0})
    assert 'keys of "Crank Hinge" go beyond' in close_loop(coupler, rocker, (2, 2, 0))[1]


def test_a_ram_leads_the_hinge_that_it_hangs_from(capfd):
    boom, _, rod, opening = ram()
    lift = lambda length: np.arccos((6.25 - length**2) / 6) - np.pi / 2  # noqa: E731
    with goes(boom, rotation(O, Z, lift(3))):
        assert pose(rod, 0.5) == EXACT
    keyed(named("Ram Slide Control"), "location", {1: -1.5, 11: 0.9})
    for frame in (9, 2, 6):
        bpy.context.scene.frame_set(frame)
        close(angle(boom), lift(2.5 + rod.parent.location.z), 1e-4)
        assert opening() < CLOSED
    assert pose(rod, 5)[0] == "warned" and rod.parent["any_axis_maximum"] == pytest.approx(1, abs=1e-3)
    assert outcome(ops.couple_joint, clear=True) == EXACT
    assert len(bpy.data.objects) == 8 and rod.parent.animation_data.action
    assert "cycle" not in "".join(capfd.readouterr())


@pytest.mark.slow
def test_a_hookes_joint():
    ground, bend = base(), 0.5
    out = np.array([np.cos(bend), np.sin(bend), 0])
    driving, driven = link("In", O, -X, ground, X), link("Out", O, out, ground, out)
    assert close_loop(link("Cross", O, Y, driving, Y), driven, O, driving) == EXACT
    for value in (0.7, 2, -8):
        assert pose(driving, value) == EXACT
        close(np.tan(angle(driven)), np.tan(value) / np.cos(bend), 2e-4)


@pytest.mark.slow
def test_a_second_loop_through_the_first_and_a_gear_before_both():
    crank, _, rocker, first = four_bar()
    ground = named("Base")
    motor, slider = link("Motor", -2 * X, -3 * X, ground), link("Slider", O, (7, 2, 0), ground, X, "SLIDE")
    tie = link("Tie", (2.6, 2, 0), (7, 2, 0), rocker)
    assert couple(crank, motor, -0.37) == close_loop(tie, slider, (7, 2, 0), crank) == EXACT
    second = gauge(tie, slider, (7, 2, 0))
    stays_closed(motor, lambda: max(first(), second() / 2), (3, 40, -11))


@pytest.mark.slow
def test_without_a_leader_it_is_the_link_that_goes_round():
    crank, coupler, rocker, opening = four_bar(is_closed=False)
    assert close_loop(rocker, coupler, (2.3, 2.4, 0)) == EXACT
    stays_closed(crank, opening)


def test_loops_that_cannot_be_led_are_refused():
    crank, coupler, rocker, _ = four_bar(is_closed=False)
    extra, far = link("Extra", (2, 3, 0), (3, 3, 0), coupler), link("Far", Y, 2 * Y, named("Base"))
    for words, part, mount, leader in (
        ("no freedom", crank, rocker, crank),
        ("two freedoms", extra, rocker, crank),
        ("moves no link of this loop", coupler, rocker, far),
        ("no joint between", crank, crank, crank),
    ):
        select(part)
        with refused(words):
            ops.close_loop(mount=mount.name, leader=leader.name, **line((2.3, 2.4, 0), Z))


@pytest.mark.slow
def test_a_loop_that_no_pose_closes_is_refused_and_kept():
    boom, _, rod, _ = ram()
    boom.location.z += 1
    boom.rotation_euler.x += 0.5
    with refused("No pose closes the loop"):
        ops.solve_loop()
    assert rod.parent.name == "Ram Slide"


@pytest.mark.parametrize(
    "change", [rotation(X, (1, 1, 0), 2), reflection(X, (1, 2, 0)), np.diag([0.4, 0.4, 0.4, 1])], ids=range(3)
)
@pytest.mark.slow
def test_it_goes_along_with_its_mount(change):
    crank, _, piston = engine()
    before = points(piston)
    transform(change, named("Base"))
    assert pose(crank, 2) == outcome(ops.solve_loop) == pose(crank, 8) == EXACT
    close(points(piston), moved(change, before + stroke(8) * ASKEW[:3, 0]), CLOSED)


@pytest.mark.slow
def test_new_zeros_keep_it_closed():
    crank, coupler, rocker, opening = four_bar()
    pose(crank, 1)
    for part in (crank, rocker):
        select(part)
        with goes(coupler, SQUARE):
            assert outcome(ops.zero_joint) == EXACT
    stays_closed(crank, opening)


@pytest.mark.parametrize("how", ["mirror", "duplicate"])
@pytest.mark.slow
def test_a_copy_is_a_loop_of_its_own(how):
    boom, cylinder, rod, opening = ram()
    if how == "mirror":
        select(boom, cylinder, rod)
        assert outcome(ops.reflect, copies=1, **line(-2 * X, X)) == EXACT
    else:
        select(*bpy.data.objects)
        bpy.ops.object.duplicate()
    twin_rod, twin_boom = named("Ram.001"), named("Boom.001")
    with goes(boom, SQUARE):
        stays_closed(twin_rod, lambda: opening(twin_rod, twin_boom), (0.5, -1))
        assert outcome(ops.solve_loop) == outcome(ops.couple_joint, clear=True) == EXACT
    stays_closed(rod, opening, [0.3])


def test_a_link_that_is_moved_on_its_joint_is_named_and_solved_again():
    crank, _, rocker, opening = four_bar()
    rocker.location += rocker.matrix_world.col[1].xyz * 0.2
    assert 'The loop is open by 0.2\N{NO-BREAK SPACE}m at "Coupler Pin"' in pose(crank, 1)[1]
    with goes(crank, SQUARE):
        assert outcome(ops.solve_loop) == EXACT
    stays_closed(crank, opening)


@pytest.mark.parametrize("name", ["Crank", "Rocker", "Coupler"])
def test_removing_any_of_its_joints_opens_the_loop(name):
    _, coupler, _, _ = four_bar()
    select(named(name))
    with goes(coupler, SQUARE):
        assert outcome(ops.remove_joint) == EXACT
    assert len(bpy.data.objects) == 6 and not any(obj.animation_data for obj in bpy.data.objects)


@pytest.mark.parametrize("names", [["Base"], ["Crank", "Rocker", "Coupler"], None])
@pytest.mark.slow
def test_blenders_apply_transforms_keeps_it_closed(names):
    crank, coupler, rocker, _ = four_bar()
    named("Base").scale = (0.5, 0.5, 0.5)
    pose(crank, 2)
    wanted = points(coupler), points(rocker)
    pose(crank, 1)
    select(*(map(named, names) if names else bpy.data.objects))
    bpy.ops.object.transform_apply()
    update()
    assert pose(crank, 2) == outcome(ops.solve_loop) == EXACT
    close((points(coupler), points(rocker)), wanted, CLOSED)


@pytest.mark.slow
def test_baking_the_whole_assembly_keeps_it_closed():
    crank, _, piston = engine()
    select(*bpy.data.objects)
    with goes(piston, translation(stroke(2) * X)):
        assert outcome(ops.bake_transform) == pose(crank, 2) == EXACT


@pytest.mark.slow
def test_it_is_posed_with_all_its_empties_disabled():
    crank, _, piston = engine()
    for obj in bpy.data.objects:
        obj.hide_viewport = obj.type == "EMPTY"
    with goes(piston, translation(-X)):
        assert pose(crank, 2) == pose(piston, -1) == outcome(ops.solve_loop) == EXACT


@pytest.mark.slow
def test_deleting_its_pin_leaves_it_playing():
    crank, _, rocker, opening = four_bar()
    select(named("Coupler Pin"))
    bpy.ops.object.delete()
    stays_closed(crank, opening)
    select(rocker)
    assert outcome(ops.couple_joint, clear=True) == EXACT
    assert not any(obj.animation_data for obj in bpy.data.objects)


@pytest.mark.parametrize("is_appended", [False, True])
def test_the_saved_format(is_appended):
    """Blender 4.2 saved `engine()` with a Wheel about (0, 3) that follows its crank by -1/3, and `ram()`."""
    load_saved("linkages-1.blend", is_appended)
    with goes(named("Piston"), translation(stroke(9) * X)), goes(named("Crank"), rotation(O, Z, 9)):
        assert pose(named("Wheel"), -3) == outcome(ops.solve_loop) == EXACT
    with goes(named("Boom"), rotation(O, Z, np.arccos(-2.75 / 6) - np.pi / 2)):
        assert pose(named("Ram"), 0.5) == outcome(ops.couple_joint, clear=True) == EXACT
    assert "Ram Slide Control" not in bpy.data.objects


@pytest.mark.slow
@pytest.mark.parametrize("form", ["gltf", "fbx"])
def test_the_exports_that_the_manual_names_keep_the_motion(form, tmp_path):
    crank, _, piston = engine()
    scene, path = bpy.context.scene, str(tmp_path / ("engine.glb" if form == "gltf" else "engine.fbx"))
    before, scene.frame_end = points(piston).mean(axis=0), 9
    keyed(crank.parent, "rotation_euler", {1: 0, 9: 4})
    if form == "gltf":
        bpy.ops.export_scene.gltf(filepath=path, export_animation_mode="SCENE", export_anim_scene_split_object=False)
    else:
        bpy.ops.export_scene.fbx(filepath=path, bake_anim_use_nla_strips=False, bake_anim_use_all_actions=False)
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    getattr(bpy.ops.import_scene, form)(filepath=path, **({"anim_offset": 0} if form == "fbx" else {}))
    scene.frame_set(5)
    close(points(named("Piston")).mean(axis=0), before + stroke(2) * ASKEW[:3, 0], 1e-3)
