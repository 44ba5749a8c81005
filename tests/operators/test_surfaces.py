"""Align Surfaces lands on the true pose, or says what is doubtful."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from oracles import close, moved, rotation, translation
from scenes import add, added, block, choose, configured, editing, grid, ops, outcome, points, refused, select
from workloads import cloud, lopsided

from any_axis.core.mesh.sampling import TriangleSoup
from any_axis.scene.settings import last_fit

NUDGE = translation((0.04, -0.03, 0.02)) @ rotation((0, 0, 0), (1, 2, 3), 0.08)
FAR = translation((5, 2, -4)) @ rotation((0, 0, 0), (1, -2, 1), 2.5)


def fitted(part, target, start, **options):
    """The verdict, its words, and how far the part ends from where it belongs."""
    true = points(part)
    part.matrix_world = Matrix((start @ np.array(part.matrix_world)).tolist())
    select(part, target)
    before = points(target)
    verdict, words = outcome(ops.align_surfaces, **options)
    close(points(target), before, 0)
    return verdict, words, np.linalg.norm(points(part) - true, axis=1).max()


def assert_lands(part, target, start, within=0.003, **options):
    verdict, words, miss = fitted(part, target, start, **options)
    assert (verdict, words) == ("exact", "") and miss < within, miss


def scans(overlap=0.3, count=12_000):
    first, second = lopsided(count, 0), lopsided(count, 1)
    for each in (first, second):
        each[::50] = np.random.default_rng(len(each)).uniform(-1.3, 1.3, each[::50].shape)
    return cloud(first[first[:, 0] < overlap], "Part"), cloud(second[second[:, 0] > -overlap], "Target")


@pytest.mark.parametrize(("start", "search"), [(NUDGE, False), (FAR, True)])
def test_noisy_scans_with_strays_that_overlap_by_40_percent(start, search):
    assert_lands(*scans(), start, search=search)


def bracket():
    """A coarse model with no symmetry, and a scan of its upper side."""
    block("Foot", scale=(3, 2, 0.3))
    block("Post", location=(1, 0.3, 0.5), rotation_euler=(0, 0.3, 0.5))
    bpy.ops.object.select_all(action="SELECT")
    bpy.context.view_layer.objects.active = bpy.data.objects["Post"]
    bpy.ops.object.join()
    model, random = bpy.context.object, np.random.default_rng(0)
    corners = points(model)[[each.vertices[:] for each in model.data.loop_triangles]]
    vectors = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    seen = np.maximum(vectors @ (0.5, 0.5, 0.7), 0)
    chosen = corners[random.choice(len(corners), 9000, p=seen / seen.sum())]
    scanned = np.einsum("nk,nki->ni", random.dirichlet((1, 1, 1), 9000), chosen) + random.normal(0, 0.002, (9000, 3))
    return cloud(scanned), model


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize(("start", "search"), [(NUDGE, False), (FAR, True)])
@pytest.mark.slow
def test_a_scan_and_a_coarse_model(start, search, swapped):
    assert_lands(*bracket()[:: -1 if swapped else 1], start, search=search)


@pytest.mark.parametrize("search", [False, True])
@pytest.mark.slow
def test_scale_and_upright(search):
    part, target = scans(1)
    assert_lands(
        part,
        target,
        np.diag([3.0, 3, 3, 1]) @ FAR if search else np.diag([1.05] * 3 + [1]) @ NUDGE,
        scale=True,
        search=search,
    )
    part.matrix_world = Matrix()
    assert_lands(part, target, rotation((0.2, 0, 0), (0, 0, 1), 2 if search else 0.1), upright=True, search=search)
    close(part.matrix_world[2][:3], (0, 0, 1), 0)


def test_terrain_in_map_coordinates():
    def terrain(seed, low, high):
        x, y = np.random.default_rng(seed).uniform(low, high, (2, 12_000))
        return np.c_[x, y, 3 * np.sin(x / 9) * np.cos(y / 13) + np.sin(x / 4 + y / 5)]

    part, target = cloud(terrain(0, 0, 60), "Part"), cloud(terrain(1, 15, 120), "Target")
    target.location, part.location, part.rotation_euler.z = (512_000, 5_400_000, 300), (512_001, 5_399_999, 300.5), 0.01
    select(part, target)
    assert outcome(ops.align_surfaces) == ("exact", "")
    close([part.location - target.location, part.rotation_euler], np.zeros((2, 3)), 0.01)


def test_a_part_that_can_slide_is_warned_of_and_not_slid():
    random = np.random.default_rng(0)
    part, floor = (cloud(random.uniform(-1, 1, (6000, 3)) * (size, size, 0.004)) for size in (1, 2))
    verdict, words, _ = fitted(part, floor, translation((0.3, 0.2, 0.05)) @ rotation((0, 0, 0), (1, 0, 0), 0.03))
    assert verdict == "warned" and "slide or turn" in words
    close([part.location, part.rotation_euler], [(0.3, 0.2, 0), (0, 0, 0)], 0.002)


@pytest.mark.slow
def test_a_shaft_a_box_and_another_shape_are_doubted():
    for maker, options, words in (
        (bpy.ops.mesh.primitive_cylinder_add, {"vertices": 200}, "could turn"),
        (bpy.ops.mesh.primitive_cube_add, {}, "Another pose"),
    ):
        assert words in fitted(added(maker, **options), added(maker, **options), NUDGE, search=not options)[1]
    assert "do not match" in fitted(cloud(lopsided(5000, 0)), added(bpy.ops.mesh.primitive_uv_sphere_add), NUDGE)[1]


def things_before_a_wall(seed):
    """As a depth camera sees them: their fronts, but not their sides."""
    random = np.random.default_rng(seed)
    x, y = random.uniform(-1, 1, (2, 12_000))
    z = np.zeros_like(x)
    for across, up, depth in np.random.default_rng(1).uniform((-0.8, -0.8, 0.05), (0.8, 0.8, 0.25), (9, 3)):
        squares = ((x - across) ** 2 + (y - up) ** 2) / 0.2**2
        z = np.where(squares < 1, depth + 0.1 * np.sqrt(np.abs(1 - 0.8 * squares)), z)
    return cloud(np.c_[x, y, z] + random.normal(0, 0.006, (len(x), 3)))


@pytest.mark.parametrize("start", [(0.2, -0.2, 0), (0.2, 0.2, 0)])
def test_small_things_pull_a_scan_along_the_wall_behind_them(start):
    assert_lands(things_before_a_wall(0), things_before_a_wall(1), translation(start), within=0.015)


@pytest.mark.parametrize("side", [1, -1])
def test_a_corrugated_sheet_that_is_off_by_one_wave_is_doubted(side):
    def corrugated(seed):
        x, y = np.random.default_rng(seed).uniform(-1, 1, (2, 15_000))
        return cloud(np.c_[x, y, 0.006 * np.sin(x * 2 * np.pi / 0.27) + 0.15 * np.sin(4 * y)])

    verdict, words, _ = fitted(corrugated(0), corrugated(1), translation((0.27 * side, 0, 0.01)))
    assert verdict == "warned" and "Another pose" in words


def test_it_never_mirrors():
    part = cloud(lopsided(8000, 0) * (-1, 1, 1))
    assert (
        fitted(part, cloud(lopsided(8000, 1)), FAR, search=True)[0] == "warned" and part.matrix_world.determinant() > 0
    )


def test_several_parts_move_as_one_repeatably_with_one_undo_and_a_matrix_to_copy(tmp_path):
    whole = moved(NUDGE, lopsided(8000, 0))
    select(cloud(whole[:4000], "A"), cloud(whole[4000:], "B"), cloud(lopsided(8000, 1), "Target"))
    bpy.ops.ed.undo_push()
    results = []
    for _ in range(2):
        ops.align_surfaces("EXEC_DEFAULT", True)
        ops.matrix_save(filepath=str(tmp_path / "fit.txt"), format="ROWS", of_fit=True)
        results.append(np.loadtxt(tmp_path / "fit.txt"))
        close([bpy.data.objects[name].matrix_world for name in "AB"], [results[-1]] * 2, 1e-6)
        bpy.ops.ed.undo()
        close(bpy.data.objects["A"].matrix_world, np.eye(4), 0)
    close(*results, 0)


def test_clear_errors():
    part, target = cloud(lopsided(500, 0)), cloud(lopsided(500, 1) + 50)
    for chosen, words in (
        ([part], "no target"),
        ([part, add("Empty")], "no faces"),
        ([part, target], "do not overlap"),
    ):
        select(*chosen)
        with refused(words):
            ops.align_surfaces()


def test_the_distances_show_a_dent_but_not_strays_or_what_the_target_lacks():
    part, target = scans(count=40_000)
    true = points(part)
    bpy.data.objects.remove(part)
    clean = lopsided(40_000, 0)
    middle = clean[np.argmax(clean[:, 2] - 9 * np.abs(clean[:, 0]))]
    is_dented = np.linalg.norm(true - middle, axis=1) < 0.15
    assert_lands(cloud(true - np.outer(is_dented, (0, 0, 0.04))), target, NUDGE)
    fit = last_fit.current()
    in_dent = np.linalg.norm(fit.probes - middle + (0, 0, 0.04), axis=1) < 0.1
    assert 0.025 < np.median(fit.distances[in_dent]) < 0.045
    assert np.isnan(fit.distances[fit.probes[:, 0] < -0.4]).mean() > 0.9
    assert np.isfinite(fit.distances[fit.probes[:, 0] > -0.25]).mean() > 0.85
    assert fit.residual < 0.003


def sheet(name, count, seed=None):
    """A wavy open panel."""
    obj = grid(count, name)
    flat = np.array([vert.co for vert in obj.data.vertices])
    x, y = ((flat - flat.min(axis=0))[:, :2] / np.ptp(flat, axis=0)[:2] * 2 - 1).T
    noise = np.random.default_rng(seed).normal(0, 3e-4, len(x)) * (seed is not None)
    obj.data.vertices.foreach_set("co", np.c_[x, y, 0.2 * np.sin(3 * x + y) + 0.15 * x * y * y + noise].ravel())
    obj.data.update()
    return obj


def test_a_scan_of_a_thin_solid_takes_its_front_and_a_flipped_one_still_fits():
    solid, scan = sheet("Solid", 60), sheet("Scan", 70, seed=1)
    thickness = configured(solid.modifiers.new("Thickness", "SOLIDIFY"), thickness=0.015)
    assert_lands(scan, solid, translation((0.01, -0.01, -0.03)))
    thickness.show_viewport = False
    scan.data.flip_normals()
    assert_lands(scan, solid, translation((0.01, -0.01, -0.03)), within=0.005)


def test_a_flipped_scan_of_a_thin_solid_keeps_to_its_front_and_is_warned_of():
    solid, scan = sheet("Solid", 60), sheet("Scan", 70, seed=1)
    configured(solid.modifiers.new("Thickness", "SOLIDIFY"), thickness=0.01)
    scan.data.flip_normals()
    verdict, words, miss = fitted(scan, solid, translation((0.01, -0.01, 0.02)))
    assert verdict == "warned" and "Check its normals" in words and miss < 0.003


@pytest.mark.parametrize("gap", [0.01, 0.06])
def test_a_scan_of_the_lower_jaw_does_not_take_the_upper_one_that_it_starts_on(gap):
    lower, upper, scan = sheet("Lower", 40), sheet("Upper", 40), sheet("Scan", 50, seed=2)
    upper.data.flip_normals()
    upper.location.z = gap
    select(upper, lower)
    bpy.ops.object.join()
    assert_lands(scan, lower, translation((0.01, -0.01, gap + 0.005)))


@pytest.mark.slow
def test_search_with_scale_does_not_warn_when_it_is_right():
    part, target = cloud(lopsided(12_000, 0), "Part"), cloud(lopsided(12_000, 1), "Target")
    assert_lands(part, target, FAR @ np.diag([8, 8, 8, 1]), within=0.01, search=True, scale=True)


@pytest.mark.parametrize("in_edit_mode", [False, True])
def test_only_a_region_counts(in_edit_mode):
    """Most of the part has swollen, and would pull the fit aside."""
    target, part = sheet("Before", 60), sheet("After", 60)
    teeth = [vert.index for vert in part.data.vertices if vert.co.x < -0.2]
    for vert in part.data.vertices:
        vert.co.z += 0.02 * (vert.co.x >= -0.2)
    true = points(part)
    if in_edit_mode:
        for obj, chosen in ((target, ()), (part, teeth)):
            with editing(obj):
                choose(obj, chosen, clicked=False)
    part.vertex_groups.new(name="Teeth").add(teeth, 1, "REPLACE")
    part.location = (0.02, 0.01, -0.02)
    select(part, target)
    with refused("no points in a vertex group"):
        ops.align_surfaces(vertex_group="Gums")
    if in_edit_mode:
        bpy.ops.object.mode_set(mode="EDIT")
    ops.align_surfaces(vertex_group="" if in_edit_mode else "Teeth")
    close(points(part), true, 0.005)


def test_the_first_samples_of_a_cloud_are_even_in_space():
    spots = np.random.default_rng(0).uniform(-1, 1, (40_000, 3)) * (1, 1, 0)
    spots[:30_000] *= 0.1
    first = TriangleSoup(spots, np.empty((0, 3), int)).sampled(15_000).points[:2000]
    assert (np.abs(first).max(axis=1) < 0.1).mean() < 0.1
