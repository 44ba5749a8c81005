"""Finding the mirror plane."""

import bpy
import numpy as np
import pytest
from oracles import ROTATE, close, gap_between_lines, moved
from scenes import (
    PLACED,
    add,
    added,
    block,
    configured,
    editing,
    gap,
    mesh_of,
    ops,
    outcome,
    points,
    reference,
    refused,
    select,
    settings,
)


def monkey(cuts=0):
    obj = added(bpy.ops.mesh.primitive_monkey_add)
    if cuts:
        obj.modifiers.new("Smooth", "SUBSURF").levels = cuts
    return points(obj), obj


def scan(at):
    select(obj := add("Scan", mesh_of(moved(ROTATE, at))))
    return obj


def assert_plane(degrees, distance):
    assert gap_between_lines(reference().direction, ROTATE[:3, 0]) < degrees
    close((reference().origin - ROTATE[:3, 3]) @ ROTATE[:3, 0], 0, distance)


@pytest.mark.parametrize("cuts", [0, 2, 3, 4])
def test_an_exact_mesh_whose_rotation_was_applied(cuts):
    scan(monkey(cuts)[0])
    assert outcome(ops.pick, fit="SYMMETRY")[0] == "exact"
    assert_plane(0.01, 1e-4)
    assert settings().reference.residual < 1e-4


@pytest.mark.parametrize(("count", "seed"), [(3000, 0), (30_000, 1), (100_000, 2)])
def test_a_noisy_head_with_an_ear_missing(count, seed):
    random, at = np.random.default_rng(seed), monkey(4)[0]
    at = at[at[:, 0] < 0.85]
    scan(random.choice(at, count, replace=False) + random.normal(0, 0.005, (count, 3)))
    ops.pick(fit="SYMMETRY")
    assert_plane(1, 0.01)


def test_a_nearly_round_head_is_not_taken_by_its_principal_axes():
    random = np.random.default_rng(0)
    rays = random.normal(size=(30_000, 3))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    bumps = {(0, -0.95, -0.3): 0.25, (0, -0.6, -0.8): 0.2, (0, 0.4, -0.9): 0.3, (0.97, 0.1, 0.2): 0.2}  # And one ear.
    radii = 1 + sum(size * np.exp(-30 * ((rays - at) ** 2).sum(axis=1)) for at, size in bumps.items())
    scan(rays * radii[:, None] * (0.93, 1, 1.08) + random.normal(0, 0.004, rays.shape))
    assert outcome(ops.pick, fit="SYMMETRY")[0] == "exact"
    assert_plane(1, 0.01)


def test_selected_vertices_and_a_flat_drawing():
    half = np.random.default_rng(0).random((40, 3)) * (1, 3, 0)
    with editing(obj := scan(np.r_[half, half * (-1, 1, 1), half + 9])):
        bpy.ops.mesh.select_all(action="DESELECT")
    for vertex in obj.data.vertices:
        vertex.select = vertex.index < 80
    with editing(obj):
        ops.pick(fit="SYMMETRY")
    assert_plane(0.01, 1e-5)


def test_what_is_not_symmetric_is_warned_of():
    turns = np.linspace(0, 9, 400)
    scan(np.c_[np.cos(turns) * turns, np.sin(turns) * turns, turns * 2])
    assert "not symmetric" in outcome(ops.pick, fit="SYMMETRY")[1]
    select(add("Empty"), block(hide_viewport=True))
    with refused("needs at least 3 points"):
        ops.pick(fit="SYMMETRY")


def test_aligned_to_the_worlds_x_it_is_symmetric_in_its_own():
    obj = scan(monkey()[0])
    ops.pick(fit="SYMMETRY")
    settings().target.source, settings().target.axis = "WORLD", "X"
    ops.align()
    bpy.ops.object.transform_apply()
    own = np.array([vertex.co for vertex in obj.data.vertices])
    assert gap(own, own * (-1, 1, 1)) < 2e-5, "X-Mirror finds a partner within this"


def joined():
    bpy.ops.object.select_all(action="SELECT")
    bpy.ops.object.join()
    return bpy.context.object


def test_small_dense_parts_do_not_outvote_the_body():
    add("Body", mesh_of([(-2, -1, 0), (8, -1, 0), (7, 6, 0), (1, 2, 3)], faces=[(0, 2, 1), (0, 1, 3), (1, 2, 3)]))
    for x in (-1, 1):
        bpy.ops.mesh.primitive_uv_sphere_add(radius=0.2, location=(x, 0, 0))
    joined()
    assert "does not land" in outcome(ops.pick, fit="SYMMETRY")[1]


def test_lugs_decide_among_the_planes_of_a_round_plate():
    for turn in np.arange(5) * 2 * np.pi / 5:
        bpy.ops.mesh.primitive_cube_add(
            size=0.3, location=(2 * np.cos(turn), 2 * np.sin(turn), 0.2), rotation=(0, 0, turn)
        )
    bpy.ops.mesh.primitive_cylinder_add(vertices=60, radius=2.2, depth=0.1)
    obj = configured(joined(), **PLACED)
    before = points(obj)
    assert outcome(ops.pick, fit="SYMMETRY")[0] == "exact"
    ops.reflect()
    assert gap(before, points(obj)) < 1e-4
