"""From a selection to the stored reference."""

import bpy
import numpy as np
import pytest
from oracles import close, moved, reflection, rotation, unit
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    block,
    choose,
    configured,
    editing,
    grid,
    lands,
    mesh_of,
    ops,
    outcome,
    points,
    reference,
    refused,
    rig,
    select,
    settings,
    update,
)


@pytest.mark.parametrize("order", [(0, 7), (7, 0)])
def test_two_vertices_run_from_the_first_clicked(order):
    obj = block(**UNEVEN)
    first, last = points(obj)[list(order)]
    with editing(obj):
        choose(obj, order)
        ops.pick()
    close(reference().direction, unit(last - first), 1e-6)
    for settings().reference.anchor, origin in (("FIRST", first), ("LAST", last), ("MIDDLE", (first + last) / 2)):
        close(reference().origin, origin, 1e-6)
    ops.reflect()
    close(points(obj)[list(order)], [last, first], 1e-5)
    settings().reference.flip = True
    close(reference().direction, unit(first - last), 1e-6)


def test_an_edge_swings_a_door():
    door = block(**PLACED)
    start, end = points(door)[list(door.data.edges[3].vertices)]
    with editing(door):
        choose(door, edges=[3])
        ops.pick()
    with lands(rotation(start, end - start, np.radians(30)), door):
        ops.rotate(angle=np.radians(30))


@pytest.mark.parametrize("clicked", [True, False])
def test_two_meshes_end_at_the_active_one(clicked):
    first, second = block("Z", **UNEVEN), block("A", **PLACED)
    with editing(first, second):
        choose(first, [2], clicked=clicked)
        choose(second, [5], clicked=clicked)
        ops.pick()
        close(reference().direction, unit(points(second)[5] - points(first)[2]), 1e-6)


@pytest.mark.parametrize("scale", [(1, 2, 0.5), (1, -2, 0.5)])
@pytest.mark.parametrize("face", [0, 1, 4])
def test_a_face_gives_its_plane_facing_outward(face, scale):
    obj = added(bpy.ops.mesh.primitive_cube_add)
    configured(obj, **PLACED, scale=scale)
    middle = points(obj)[list(obj.data.polygons[face].vertices)].mean(axis=0)
    with editing(obj):
        choose(obj, faces=[face])
        ops.pick()
    close(reference().origin, middle, 1e-6)
    close(reference().direction, unit(middle - PLACED["location"]), 1e-6)


@pytest.mark.parametrize("order", [(0, 1, 4), (4, 1, 0)])
def test_three_vertices_face_the_way_their_faces_do(order):
    obj = grid(3, **PLACED)
    with editing(obj):
        choose(obj, order)
        ops.pick()
    close(reference().direction, obj.matrix_world.col[2].xyz, 1e-6)


def test_collinear_vertices_give_their_line():
    obj = add("Rail", mesh_of([(0, 0, 0), (0.1, 0.2, 0.3), (1, 2, 3)]), **UNEVEN)
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        ops.pick()
        close(reference().direction, unit(points(obj)[2] - points(obj)[0]), 1e-6)
        with refused("one line"):
            ops.pick(fit="PLANE")
    assert settings().reference.shape == "LINE"


def test_an_empty_is_followed_through_moves_and_renames_until_it_is_deleted():
    obj = block(**PLACED)
    select(empty := add("Pivot"))
    ops.pick()
    configured(empty, name="Renamed", **UNEVEN)
    select(obj)
    for settings().reference.axis, column in zip("XYZ", np.array(empty.matrix_world)[:3].T):
        with lands(rotation(UNEVEN["location"], column, 1), obj):
            ops.rotate(angle=1)
    select(empty)
    bpy.ops.object.delete()
    select(obj)
    with refused('"Renamed" was deleted'):
        ops.rotate()
    ops.translate(offset=(1, 0, 0))


def test_an_empty_removed_by_a_script_is_reported_too():
    select(empty := add("Pivot"))
    ops.pick()
    bpy.data.objects.remove(empty)
    select(block())
    with refused('"Pivot" was deleted'):
        ops.reflect()


@pytest.mark.parametrize("hide", ["hide_viewport", "hide_set"])
def test_a_hidden_empty_still_gives_its_axis_after_reopening(hide, tmp_path):
    select(empty := add("Pivot", **PLACED))
    ops.pick()
    wanted = reference()
    empty.hide_set(True) if hide == "hide_set" else configured(empty, hide_viewport=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "hidden.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "hidden.blend"))
    select(obj := block())
    with lands(rotation(wanted.origin, wanted.direction, 1), obj):
        ops.rotate(angle=1)


@pytest.mark.parametrize("picked", [True, False])
def test_the_reference_empty_stays_put_in_the_selection(picked):
    obj, empty = block(), add("Pivot", **PLACED)
    select(empty)
    if picked:
        ops.pick()
    with refused("is the reference"):
        ops.reflect()
    select(obj, empty)
    with lands(reflection(PLACED["location"], empty.matrix_world.col[2].xyz), obj):
        ops.reflect()


def test_the_reference_empty_stays_put_when_its_parent_moves():
    obj = block()
    empty = add("Pivot", parent=obj, **PLACED)
    select(obj, empty)
    before, place = points(obj), np.array(empty.matrix_world)
    ops.rotate(angle=1)
    close(points(obj), moved(rotation(place[:3, 3], place[:3, 2], 1), before), 1e-5)
    close(empty.matrix_world, place, 1e-6)


def test_two_objects_give_the_line_to_the_active_one():
    select(add("B", location=(1, 1, 0)), add("A", location=(1, 4, 4)))
    ops.pick()
    close([reference().origin, reference().direction], [(1, 2.5, 2), (0, 0.6, 0.8)], 1e-7)


def test_the_cursor_the_world_and_typed_values():
    stored = settings().reference
    configured(bpy.context.scene.cursor, location=(1, 2, 3), rotation_euler=(np.pi / 2, 0, 0))
    for values, origin, direction in (
        ({"source": "CURSOR"}, (1, 2, 3), (0, -1, 0)),
        ({"source": "WORLD", "axis": "X"}, (0, 0, 0), (1, 0, 0)),
        ({"source": "TYPED", "typed_origin": (4, 5, 6), "typed_direction": (0, 3, 4)}, (4, 5, 6), (0, 0.6, 0.8)),
    ):
        configured(stored, **values)
        close([reference().origin, reference().direction], [origin, direction], 1e-6)


def test_a_bone_gives_its_axis():
    obj = rig(**PLACED)
    with editing(obj):
        bpy.ops.armature.select_all(action="DESELECT")
        configured(obj.data.edit_bones["Hand"], select_head=True, select_tail=True)
        ops.pick()
    update()
    close(reference().direction, unit(np.array(obj.matrix_world)[:3, :3] @ (0.4, -0.3, -0.2)), 1e-6)


def test_nothing_usable_says_what_to_select_and_keeps_what_was_stored():
    with refused("Select two vertices"):
        ops.pick()
    select(block())
    with refused("Select two vertices, a face or an Empty"):
        ops.rotate()
    settings().reference.source = "CURSOR"
    select(add("A"), add("B"))
    with refused("points are the same"):
        ops.pick()
    with refused("needs the mouse"):
        ops.click_pick()
    assert settings().reference.source == "CURSOR"


def on_a_wall(angles, heights, radii=1.0, noise=0.0):
    at = np.c_[radii * np.cos(angles), radii * np.sin(angles), heights]
    return add("Wall", mesh_of(at + np.random.default_rng(1).normal(0, noise, at.shape)), **PLACED)


ANGLES, HEIGHTS = np.random.default_rng(0).random((2, 500))
RINGS = np.tile(np.arange(24) * np.pi / 12, 2), np.repeat([0.0, 1.5], 24)
ROUND = {
    "tall with fans": (lambda: added(bpy.ops.mesh.primitive_cylinder_add, depth=4, end_fill_type="TRIFAN"), 0.01),
    "short with fans": (
        lambda: added(bpy.ops.mesh.primitive_cylinder_add, vertices=8, depth=1, end_fill_type="TRIFAN"),
        0.01,
    ),
    "disc": (lambda: added(bpy.ops.mesh.primitive_circle_add, fill_type="TRIFAN"), 0.01),
    "drafted": (lambda: on_a_wall(*RINGS, 1 + 0.05 * (RINGS[1] - 0.75)), 0.01),
    "deep and drafted": (lambda: on_a_wall(ANGLES * 7, HEIGHTS * 6, 1 + 0.04 * 6 * (HEIGHTS - HEIGHTS.mean())), 0.01),
    "strip": (lambda: on_a_wall(ANGLES * 0.5, HEIGHTS * 3), 0.01),
    "square strip": (lambda: on_a_wall(ANGLES * 0.3, HEIGHTS * 0.3), 0.01),
    "noisy quarter": (lambda: on_a_wall(ANGLES * np.pi / 2, HEIGHTS * 2, noise=0.01), 0.5),
    "noisy low quarter": (lambda: on_a_wall(ANGLES * np.pi / 2, HEIGHTS * 0.7, noise=0.02), 2),
    "noisy ring": (lambda: on_a_wall(ANGLES * 7, HEIGHTS * 0, noise=0.02), 0.5),
}


@pytest.mark.parametrize("name", ROUND)
def test_fit_circle_finds_the_axis(name):
    make, degrees = ROUND[name]
    select(obj := configured(make(), **PLACED))
    assert outcome(ops.pick, fit="CIRCLE")[0] == "exact"
    axis = np.array(obj.matrix_world.col[2].xyz)
    assert np.linalg.norm(np.cross(reference().direction, axis)) < np.radians(degrees)
    close(
        [settings().reference.radius, np.linalg.norm(np.cross(reference().origin - obj.location, axis))], (1, 0), 0.05
    )


@pytest.mark.parametrize("sizes", [(1, 1, 1), (1, 2, 0.01), (1, 2, 0), (5, 0.01, 0.01)])
def test_fit_circle_warns_of_what_is_not_round(sizes):
    select(add("Blob", mesh_of(np.random.default_rng(0).random((300, 3)) * sizes)))
    assert "No circle, cylinder or cone fits" in outcome(ops.pick, fit="CIRCLE")[1]


@pytest.mark.parametrize("up", [1, -1])
def test_a_floor_of_bare_points_faces_its_room(up):
    random = np.random.default_rng(0)
    obj = add(
        "Room", mesh_of(np.r_[random.random((40, 3)) * (5, 4, 0), random.random((80, 3)) * (5, 4, 2 * up)]), **PLACED
    )
    with editing(obj):
        choose(obj, range(40), clicked=False)
        ops.pick(fit="PLANE")
    close(reference().direction, up * obj.matrix_world.col[2].xyz, 1e-5)
