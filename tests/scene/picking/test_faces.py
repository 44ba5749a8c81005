"""One click on a face gives its true axis, or says that it is in doubt."""

import bpy
import mathutils
import numpy as np
import pytest
from oracles import close, gap_between_lines, moved
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    choose,
    configured,
    editing,
    imported,
    mesh_of,
    ops,
    outcome,
    reference,
    select,
    settings,
    update,
)

from any_axis.core.recognition.facets import facet_at
from any_axis.core.recognition.planes import is_planar_face
from any_axis.scene.data import arrays
from any_axis.scene.picking import mesh_features

mesh_ops = bpy.ops.mesh


def face_near(obj, point):
    update()
    return obj.closest_point_on_mesh(point)[3]


def pick(obj, point):
    """The warning, after picking the face nearest to a point of the object."""
    face = face_near(obj, point)
    with editing(obj):
        choose(obj, faces=[face])
        return outcome(ops.pick, fit="FEATURE")[1]


def assert_axis(obj, origin, direction, label, tolerance=1e-4):
    world = np.array(obj.matrix_world)
    assert settings().reference.label == label
    close(reference().origin, moved(world, [origin])[0], tolerance)
    assert direction is None or gap_between_lines(reference().direction, world[:3, :3] @ direction) < 100 * tolerance


def applied(obj, kind, **values):
    configured(obj.modifiers.new("Applied", kind), **values)
    bpy.ops.object.modifier_apply(modifier="Applied")
    return obj


def turned(profile, sides=32, sweep=1.0, rise=0.0):
    """A profile of (radius, height), turned about Z."""
    angles = np.linspace(0, sweep * 2 * np.pi, sides + 1)
    at = [(r * np.cos(a), r * np.sin(a), h + rise * a) for a in angles for r, h in profile]
    count = len(profile)
    faces = [(k, k + count, k + count + 1, k + 1) for k in range(sides * count) if (k + 1) % count]
    select(obj := add("Turned", mesh_of(at, faces=faces), **PLACED))
    return obj


@pytest.mark.parametrize("form", ["native", "stl"])
@pytest.mark.parametrize("segments", [1, 2, 3, 4, 8])
def test_a_beveled_cube_has_planes_fillets_and_no_doubt(segments, form):
    obj = applied(added(mesh_ops.primitive_cube_add), "BEVEL", width=0.3, segments=segments)
    imported(configured(obj, **PLACED), form)
    assert not pick(obj, (0.1, 0.2, 2))
    assert_axis(obj, (0, 0, 1), (0, 0, 1), "Flat region")
    assert not pick(obj, (1.5, 0.1, 1.4))
    if segments < 3:
        assert settings().reference.label == "Flat region"
    else:
        assert_axis(obj, (0.7, 0, 0.7), (0, 1, 0), "Round wall")


@pytest.mark.parametrize("form", ["native", "stl", "gltf"])
@pytest.mark.parametrize(
    ("operator", "label", "direction"),
    [("uv_sphere", "Ball", None), ("ico_sphere", "Ball", None), ("torus", "Round ring", (0, 0, 1))],
)
def test_balls_and_rings(operator, label, direction, form):
    obj = imported(configured(added(getattr(mesh_ops, f"primitive_{operator}_add")), **PLACED), form)
    for point in np.random.default_rng(0).normal(size=(4, 3)):
        assert not pick(obj, point)
        assert_axis(obj, (0, 0, 0), direction, label)


def test_faces_that_meet_at_tangents_stay_apart():
    arc = np.linspace(0, np.pi / 2, 7)
    obj = turned([(1, -2), *zip(0.6 + 0.4 * np.cos(arc), 0.4 * np.sin(arc)), (0.3, 0.4)])
    for point, origin, label in (
        ((1, 0.1, -0.1), (0, 0, -1), "Round wall"),
        ((1, 0.1, 0.05), (0, 0, 0), "Round ring"),
        ((0.62, 0.05, 0.4), (0, 0, 0), "Round ring"),
        ((0.55, 0.05, 0.4), (0, 0, 0.4), "Flat region"),
    ):
        assert not pick(obj, point)
        assert_axis(obj, origin, (0, 0, 1), label)


@pytest.mark.parametrize("form", ["native", "stl"])
def test_the_beveled_rim_of_a_cylinder_gives_its_axis(form):
    """Blender's Bevel makes it a little oval, so it is no torus."""
    obj = applied(added(mesh_ops.primitive_cylinder_add), "BEVEL", width=0.4, segments=6)
    imported(configured(obj, **PLACED), form)
    for rise in np.radians([8, 38, 68]):
        assert not pick(obj, (0.6 + np.cos(rise), 0.1, 0.6 + np.sin(rise)))
        assert_on_own_z(obj)


@pytest.mark.parametrize("rings", [12, 40, 120])
def test_a_vase_gives_its_axis(rings):
    obj = turned([(1 + 0.4 * np.sin(2 * h) + 0.1 * h, h) for h in np.linspace(0, 3, rings)], sides=48)
    for height in (0.3, 1.1, 1.9, 2.6):
        assert not pick(obj, (1, 0.7, height))
        assert_on_own_z(obj)


def test_a_turned_part_whose_quads_are_nearly_square_has_no_flat_face():
    heights = np.linspace(0, 4, 33)
    obj = turned([(0.6 + 0.3 * np.cos(3 * h) * np.exp(-h / 3), h) for h in heights], sides=28)
    for face in [each.center[:] for each in obj.data.polygons[:32]]:
        assert not pick(obj, face)
        assert_on_own_z(obj)


def assert_on_own_z(obj):
    own = moved(np.linalg.inv(obj.matrix_world), [reference().origin, reference().origin + reference().direction])
    close(own[:, :2], np.zeros((2, 2)), 1e-4)


def recognizer_for(mesh):
    adjacency, _ = mesh_features.adjacency_of(mesh, arrays.edges(mesh))
    return mesh_features.recognizer_for(arrays.positions(mesh), adjacency, np.eye(4))


def test_one_band_of_a_thin_ring_is_no_wall():
    """Between two near steps, a fillet round a wide hole is a cylinder to within rounding."""
    angles, arc = np.cumsum([0, *[1, 2] * 30]) / 30, np.linspace(0, np.pi / 2, 22)
    at = [((30 + np.cos(b)) * np.cos(a), (30 + np.cos(b)) * np.sin(a), np.sin(b)) for a in angles for b in arc]
    corners = [k for k in range(60 * 22) if (k + 1) % 22]
    triangles = [each for k in corners for each in ((k, k + 22, k + 23), (k, k + 23, k + 1))]
    features = recognizer_for(mesh_of(at, faces=triangles))
    for triangle in range(3, 9):
        found = features.at_triangle(triangle)
        assert (found.kind, found.doubt) == ("TORUS", "")
        close(found.origin, (0, 0, 0), 1e-3)


def test_a_speck_of_a_free_form_face_gives_no_sure_wall():
    """Eight vertices lie on a cylinder, and the mesh round them leaves it."""
    inner = [(0.13, 0.3), (-0.45, -0.3), (0.5, -0.3), (-0.2, 0.05), (0.28, -0.2), (0, 1), (-0.9, -0.5), (0.9, -0.55)]
    places = np.array([*inner, (0, -3), (-2.7, 1.8), (2.64, 1.68)]) / 8
    radii = np.r_[np.ones(8), 0.99, 0.99, 0.99]
    at = np.c_[radii * np.cos(places[:, 0]), radii * np.sin(places[:, 0]), places[:, 1]]
    triangles = mathutils.geometry.delaunay_2d_cdt(places.tolist(), [], [], 0, 1e-6)[2]
    features = recognizer_for(mesh_of(at.tolist(), faces=triangles))
    walls = [each for each in map(features.at_triangle, range(len(triangles))) if each.kind == "WALL"]
    assert walls
    assert all(each.doubt for each in walls)


def test_a_flat_on_a_shaft_and_on_a_ball():
    for operator in (mesh_ops.primitive_cylinder_add, mesh_ops.primitive_uv_sphere_add):
        obj, level = added(operator), np.cos(np.pi / 8)
        axis = 0 if operator == mesh_ops.primitive_cylinder_add else 2
        with editing(obj):
            mesh_ops.select_all(action="SELECT")
            mesh_ops.bisect(plane_co=np.eye(3)[axis] * level, plane_no=np.eye(3)[axis], use_fill=True, clear_outer=True)
        assert not pick(imported(obj, "stl"), np.eye(3)[axis] * 2 + 0.05)
        assert_axis(obj, np.eye(3)[axis] * level, np.eye(3)[axis], "Flat region")


@pytest.mark.parametrize("form", ["native", "stl"])
def test_a_shaft_that_a_boolean_has_drilled(form):
    drill = added(mesh_ops.primitive_cylinder_add, radius=0.45, depth=4, rotation=(1.5, 0.1, 0.2), vertices=20)
    obj = imported(applied(added(mesh_ops.primitive_cylinder_add), "BOOLEAN", object=drill), form)
    for point in ((1, 0.1, 0), (0.1, 1, 0.8), (-0.2, -1, -0.8), (0.4, 0.9, 0.7)):
        assert not pick(obj, point)
        assert_axis(obj, (0, 0, 0), (0, 0, 1), "Round wall")
    assert not pick(obj, (0.2, 0, 0.1))
    assert gap_between_lines(reference().direction, np.array(drill.matrix_world)[:3, 2]) < 0.01


@pytest.mark.parametrize("operator", ["cylinder", "cone", "uv_sphere", "torus"])
def test_a_soup_with_gaps_gives_what_the_welded_mesh_gives(operator):
    obj = added(getattr(mesh_ops, f"primitive_{operator}_add"))
    pick(obj, (1.3, 0.4, 0.1))
    label, welded = settings().reference.label, reference()
    random = np.random.default_rng(0)
    for vertex in imported(obj, "stl").data.vertices:
        vertex.co = vertex.co[:] + random.uniform(-1e-5, 1e-5, 3)
    obj.data.update()
    assert not pick(obj, (1.3, 0.4, 0.1))
    assert_axis(obj, welded.origin, welded.direction, label)


def monkey():
    return applied(added(mesh_ops.primitive_monkey_add), "SUBSURF", levels=2)


def thread():
    return turned([(0.8, 0), (1, 0.12), (0.8, 0.24)], sides=120, sweep=3, rise=0.04)


def test_a_fine_thread_gives_its_axis():
    obj = thread()
    assert not pick(obj, (0.9, 0.2, 0.3))
    assert gap_between_lines(reference().direction, np.array(obj.matrix_world)[:3, 2]) < 0.01
    close((np.linalg.inv(obj.matrix_world) @ [*reference().origin, 1])[:2], (0, 0), 1e-5)


def test_a_free_form_face_gives_the_facet_and_says_so():
    obj = monkey()
    for point in ((0.9, 0.2, 0.3), (-0.4, 0.8, 0.4), (0.3, -0.9, 0.6)):
        assert "plane of one facet" in pick(obj, point)
        normal = np.array(obj.matrix_world)[:3, :3] @ obj.data.polygons[face_near(obj, point)].normal
        assert gap_between_lines(reference().direction, normal) < 5


def test_a_scanned_pipe_gives_its_axis_with_doubt():
    obj, random = turned([(1, h) for h in np.linspace(-1, 1, 30)], sides=90, sweep=0.7), np.random.default_rng(0)
    for vertex in obj.data.vertices:
        vertex.co = vertex.co[:] + random.normal(0, 0.003, 3)
    obj.data.update()
    assert "only roughly round" in pick(obj, (-1, 0.5, 0))
    assert_axis(obj, (0, 0, 0), (0, 0, 1), "Round wall", 0.01)


@pytest.mark.parametrize("fit", ["FEATURE", "CIRCLE"])
@pytest.mark.parametrize("radius", [0.3, 0.03, 3e-3, 3e-4, 3e-5])
def test_half_of_a_needle_is_right_or_in_doubt(radius, fit):
    obj = turned([(radius, 0), (0, 2)], sides=12, sweep=0.5)
    with editing(obj):
        choose(obj, faces=[5] if fit == "FEATURE" else range(12))
        warning = outcome(ops.pick, fit=fit)[1]
    assert not warning or radius < 0.1
    assert warning or gap_between_lines(reference().direction, np.array(obj.matrix_world)[:3, 2]) < 0.25


def test_the_answer_owes_nothing_to_what_was_asked_before():
    mesh = applied(added(mesh_ops.primitive_cube_add), "BEVEL", width=0.3, segments=4).data
    asked = range(0, len(mesh.loop_triangles), 23)
    forward, backward = recognizer_for(mesh), recognizer_for(mesh)
    answers = {each: backward.at_triangle(each) for each in reversed(asked)}
    for each in asked:
        found = forward.at_triangle(each)
        assert (found.kind, *found.origin) == (answers[each].kind, *answers[each].origin)


@pytest.mark.parametrize("inward", [False, True])
def test_two_walls_give_the_plane_between_them(inward):
    obj = configured(added(mesh_ops.primitive_cube_add), **UNEVEN)
    if inward:
        obj.data.flip_normals()
    walls = [face.index for face in obj.data.polygons if abs(face.normal.y) > 0.9]
    with editing(obj):
        mesh_ops.select_mode(type="FACE")
        choose(obj, faces=walls)
        ops.pick()
    assert_axis(obj, (0, 0, 0), (0, 1, 0), "Between two walls")


def test_a_narrow_plane_that_goes_on_from_a_bend_is_no_part_of_it():
    arc = np.linspace(0, np.pi / 2, 8)
    profile = [(1, -0.22), *zip(np.cos(arc), np.sin(arc))]
    faces = [(2 * k, 2 * k + 1, 2 * k + 3, 2 * k + 2) for k in range(len(profile) - 1)]
    select(obj := add("Lead", mesh_of([(x, y, z) for x, z in profile for y in (-1, 1)], faces=faces), **PLACED))
    assert not pick(obj, (1, 0.3, -0.1))
    assert_axis(obj, (1, 0, -0.11), (1, 0, 0), "Flat region")


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_vast_flat_face_ends_at_its_holes_and_leaves_out_an_island(shuffled):
    """The grid is aslant in its own coordinates, and has one large triangle at a side."""
    side, turn = 90, np.array(mathutils.Euler((0.3, 0.2, 0.1)).to_matrix())
    at = np.array([*((x, y, 0) for x, y in np.ndindex(side + 1, side + 1)), (-900, 0.5, 0.01)])
    cells = np.array([(x, y) for x, y in np.ndindex(side, side) if max(abs(x - 30), abs(y - 20)) not in (8, 9, 10)])
    faces = [(k, k + side + 1, k + side + 2, k + 1) for k in (cells @ (side + 1, 1)).tolist()] + [(0, 1, len(at) - 1)]
    order = np.random.default_rng(0).permutation(len(faces)) if shuffled else range(len(faces))
    select(obj := add("Ground", mesh_of((at @ turn.T).tolist(), faces=[faces[each] for each in order])))
    middles = cells[np.abs(cells - (30, 20)).max(axis=1) > 10] + 0.5
    center = (middles.sum(axis=0) + 450 * np.array([-300, 0.5])) / (len(middles) + 450)
    assert not pick(obj, turn @ (70.3, 60.6, 0))
    assert_axis(obj, turn @ (*center, 0), turn[:, 2], "Flat region", 1e-3)


def sheet(place, columns, rows):
    """Quads over `place(u, v)`, where both run from 0 to 1."""
    u, v = (each.ravel() for each in np.mgrid[0 : 1 : (columns + 1) * 1j, 0 : 1 : (rows + 1) * 1j])
    firsts = (np.arange(columns)[:, None] * (rows + 1) + np.arange(rows)).ravel()
    faces = firsts[:, None] + (0, rows + 1, rows + 2, 1)
    select(obj := add("Sheet", mesh_of(np.transpose(place(u, v)).tolist(), faces=faces.tolist()), **PLACED))
    return obj


@pytest.mark.parametrize(("sides", "rings"), [(16, 250), (1500, 1)])
def test_a_cylinder_with_many_rings_or_many_sides(sides, rings):
    obj = sheet(lambda u, v: (np.cos(2 * np.pi * u), np.sin(2 * np.pi * u), 2 * v - 1), sides, rings)
    assert not pick(obj, (0.7, 0.6, 0.3))
    assert_axis(obj, (0, 0, 0), (0, 0, 1), "Round wall")


@pytest.mark.parametrize(
    "place",
    [
        lambda u, v: (u, v, 0.005 * np.sin(2 * u + 1) * np.cos(3 * v - 1)),
        lambda u, v: (50 * np.sin(u / 50), v, 50 * np.cos(u / 50) - 50),
        lambda u, v: (u + 200, v, 0.03 * u * u),
    ],
)
@pytest.mark.slow
def test_a_face_that_bends_too_little_at_each_edge_is_no_sure_plane(place):
    obj = sheet(place, 60, 60)
    for point in (place(0.21, 0.31), place(0.71, 0.81)):
        assert pick(obj, point) or settings().reference.label != "Flat region"


def arc_of_a_cone(radius, lean, away, columns, rows):
    """A unit square of it, about Z, and `away` from the mesh's origin."""

    def place(u, v):
        distances = radius + v * np.sin(lean)
        return distances * np.cos(u / radius) + away, distances * np.sin(u / radius), v * np.cos(lean)

    return sheet(place, columns, rows)


ARCS = [
    (3, 0.2, 200, 20, 20),
    (10, 1.0, 150, 8, 4),
    (13, 0.17, 30, 8, 20),
    (7, 0.07, 16, 20, 4),
    (20, 0.3, 200, 50, 20),
]


@pytest.mark.parametrize("arc", ARCS)
def test_a_short_arc_of_a_cone_is_no_cylinder(arc):
    obj = arc_of_a_cone(*arc)
    faces = [each.center[:] for each in obj.data.polygons][3 :: len(obj.data.polygons) // 3]
    sure = [reference().direction for face in faces if not pick(obj, face)]
    assert sure or arc[0] > 7
    assert all(gap_between_lines(each, np.array(obj.matrix_world)[:3, 2]) < 0.25 for each in sure)


@pytest.mark.parametrize("arc", ARCS)
def test_a_circle_fit_to_a_short_arc_of_a_cone_is_right_or_in_doubt(arc):
    obj = arc_of_a_cone(*arc)
    warning = outcome(ops.pick, fit="CIRCLE")[1]
    assert warning or gap_between_lines(reference().direction, np.array(obj.matrix_world)[:3, 2]) < 0.25


def test_a_scrap_of_a_saddle_is_no_sure_plane():
    """Where the surface has one straight direction, a few quads in a row are level with each other."""
    features = recognizer_for(sheet(lambda u, v: (u, v, 0.1 * np.sin(3 * u + 1) * np.cos(2 * v + 2)), 260, 100).data)
    asked = np.random.default_rng(0).integers(len(features.mesh.triangles), size=400)
    assert not any(is_planar_face(features.mesh, facet_at(features.mesh, each)) for each in asked)


def test_the_top_band_of_a_very_fine_fillet_is_no_plane_but_the_top_is():
    arc = np.linspace(0, np.pi / 2, 65)
    obj = turned([(0.5, 0.1), *zip(1 + 0.1 * np.sin(arc), 0.1 * np.cos(arc))], sides=64)
    ray = np.array([np.cos(np.pi / 64), np.sin(np.pi / 64), 0])
    assert not pick(obj, ray * (1 + 0.05 * arc[1]) * np.cos(np.pi / 64) + (0, 0, 0.1))
    assert settings().reference.label != "Flat region"
    assert_on_own_z(obj)
    assert not pick(obj, ray * 0.7 + (0, 0, 0.1))
    assert_axis(obj, (0, 0, 0.1), (0, 0, 1), "Flat region")


def test_a_plane_that_was_saved_with_few_digits_or_fades_into_a_curve_stays_a_sure_plane():
    rounded = sheet(lambda u, v: np.round((u, v, 0.31 * u + 0.1234567 * v), 5), 100, 100)
    assert not pick(rounded, (0.4, 0.6, 0.2))
    assert (
        gap_between_lines(reference().direction, np.array(rounded.matrix_world)[:3, :3] @ (-0.31, -0.1234567, 1)) < 0.01
    )
    fading = sheet(lambda u, v: (u, v, np.maximum(u - 0.5, 0) ** 3), 100, 20)
    assert not pick(fading, (0.2, 0.6, 0))
    assert gap_between_lines(reference().direction, np.array(fading.matrix_world)[:3, 2]) < 0.01


def test_the_last_strip_of_a_slight_curve_is_no_sure_plane():
    obj = sheet(lambda u, v: (20 * np.sin(u / 20), v, 20 * np.cos(u / 20) - 20), 20, 100)
    assert pick(obj, (0.01, 0.5, 0)) or settings().reference.label == "Round wall"


def test_a_narrow_wall_between_two_fillets_is_a_sure_plane():
    """It is just under four times as wide as their steps, so it might be one of them."""
    arc, half = np.linspace(0, np.pi / 2, 8), 0.43
    right = np.c_[half + np.sin(arc), np.cos(arc)]
    profile = [(-half - 1, -3), *(right * (-1, 1))[::-1], *right, (half + 1, -3)]
    faces = [(2 * k, 2 * k + 1, 2 * k + 3, 2 * k + 2) for k in range(len(profile) - 1)]
    corners = [(x, y, z) for x, y in profile for z in (-1.5, 1.5)]
    select(obj := add("Post", mesh_of(corners, faces=faces), **PLACED))
    assert not pick(obj, (0.1, 1, 0.1))
    assert_axis(obj, (0, 1, 0), (0, 1, 0), "Flat region")
