"""What is under the mouse: features, and points to snap to."""

from dataclasses import replace

import bmesh
import bpy
import numpy as np
import parts
import pytest
from oracles import close, moved, unit
from scenes import (
    PLACED,
    UNEVEN,
    add,
    added,
    block,
    choose,
    collection,
    configured,
    editing,
    grid,
    imported,
    ops,
    point_cloud,
    points,
    reference,
    refused,
    rig,
    settings,
    update,
)

from any_axis.core.recognition import recognizer
from any_axis.scene.picking.near_elements import PickOptions
from any_axis.scene.picking.pick_cone import PickCone
from any_axis.scene.picking.pick_scene import PickScene
from any_axis.scene.picking.pointing import under_mouse

KINDS = ("EDGE", "RIM", "FLAT", "WALL")
every_form = pytest.mark.parametrize("form", ["native", "stl", "gltf"])


def hover(obj, target, eye, kinds=KINDS, pick_scene=None, **options):
    """Look at a point from another, both in the object's coordinates."""
    update()
    target, eye = moved(obj.matrix_world, [target, eye])
    return under_mouse(
        pick_scene or PickScene(None), PickCone(eye, unit(target - eye), 0, 4e-3), PickOptions(kinds, **options)
    )


def expect(found, obj, kind, origin, direction, *, signed=False):
    assert found.feature.kind == kind
    world = np.array(obj.matrix_world)
    close(found.feature.origin, moved(world, [origin])[0], 1e-4)
    direction = unit((np.linalg.inv(world[:3, :3]).T if kind == "FLAT" else world[:3, :3]) @ direction)
    close(found.feature.direction * (1 if signed else np.sign(found.feature.direction @ direction)), direction, 1e-4)


@every_form
@pytest.mark.parametrize("place", [PLACED, UNEVEN, {"scale": (1, -1, 1)}, {"scale": (2, -1, 1)}])
def test_a_box_has_straight_edges_and_flat_faces(form, place):
    obj = configured(added(bpy.ops.mesh.primitive_cube_add), **place)
    with editing(obj):
        bpy.ops.mesh.subdivide(number_cuts=2)
    imported(obj, form)
    found = hover(obj, (1, -1, 0.5), (5, -6, 3))
    expect(found, obj, "EDGE", (1, -1, 0), (0, 0, 1))
    close(np.linalg.norm(np.subtract(*found.feature.lines[0])), 2 * abs(obj.scale.z), 1e-5)
    expect(hover(obj, (0.5, -1, 0.2), (3, -7, 3)), obj, "FLAT", (0, -1, 0), (0, -1, 0), signed=True)
    assert hover(obj, (1, -1, 0.99), (5, -6, 3)).kind == "Vertex"
    assert hover(obj, (3, 0, 0), (3, -9, 0)) is None


@every_form
@pytest.mark.parametrize("top", [1, 0.8, 0])
@pytest.mark.parametrize(("sides", "caps"), [(12, "NGON"), (32, "TRIFAN"), (96, "NGON")])
def test_rims_and_walls_of_shafts_and_cones(form, top, sides, caps):
    obj = added(bpy.ops.mesh.primitive_cone_add, vertices=sides, radius2=top, end_fill_type=caps)
    imported(configured(obj, **PLACED), form)
    ring = np.array([np.sin(np.pi / sides), np.cos(np.pi / sides), 0]) * np.cos(np.pi / sides)
    rim = hover(obj, ring - (0, 0, 1), ring * 5 - (0, 0, 4))
    expect(rim, obj, "RIM", (0, 0, -1), (0, 0, -1), signed=top > 0)
    close(rim.feature.radius, 1, 1e-5)
    expect(hover(obj, ring * (0.75 + top / 4) - (0, 0, 0.5), ring * 6), obj, "WALL", (0, 0, 0), (0, 0, 1))
    center = hover(obj, (0.005, 0, -1), (1, 2, -6))
    close(center.position, moved(obj.matrix_world, [(0, 0, -1)])[0], 1e-5)


def drilled_plate():
    """With a hole through (0.3, 0.2), and chamfers or fillets to be added."""
    drill = added(bpy.ops.mesh.primitive_cylinder_add, radius=0.4, depth=3, location=(0.3, 0.2, 0))
    plate = added(bpy.ops.mesh.primitive_cube_add)
    plate.modifiers.new("Hole", "BOOLEAN").object = drill
    bpy.ops.object.modifier_apply(modifier="Hole")
    bpy.data.objects.remove(drill)
    return configured(plate, **PLACED)


@every_form
@pytest.mark.parametrize("segments", [0, 1, 4])
def test_a_hole_in_a_plate_with_chamfers_or_fillets(form, segments):
    plate = drilled_plate()
    if segments:
        configured(plate.modifiers.new("Bevel", "BEVEL"), width=0.03, segments=segments, use_clamp_overlap=False)
        bpy.ops.object.modifier_apply(modifier="Bevel")
    imported(plate, form)
    expect(hover(plate, (0.34, 0.595, 0.6), (0.3, -0.9, 3)), plate, "WALL", (0.3, 0.2, 0), (0, 0, 1))
    face = hover(plate, (-0.55, -0.35, 1), (-1, -2, 5)).feature
    assert face.kind == "FLAT" and face.direction @ plate.matrix_world.col[2].xyz > 0.9999
    if not segments:
        hole = 16 * 0.16 * np.sin(np.pi / 16)
        close(face.origin, moved(plate.matrix_world, [(*(-hole * np.array([0.3, 0.2]) / (4 - hole)), 1)])[0], 1e-5)
        center = hover(plate, (0.305, 0.2, 1), (0.3, 0, 6))
        assert center.kind == "Rim Center"
        close(center.position, moved(plate.matrix_world, [(0.3, 0.2, 1)])[0], 1e-5)


def test_a_hexagon_and_an_ellipse_are_no_rims():
    nut = added(bpy.ops.mesh.primitive_cylinder_add, vertices=6)
    assert hover(nut, (0.26, 0.85, 1), (1, 5, 4)).feature.kind == "EDGE"
    oval = configured(added(bpy.ops.mesh.primitive_cylinder_add, vertices=12, location=(9, 0, 0)), scale=(3, 1, 1))
    assert hover(oval, (0.61, 0.756, 1), (1, 5, 4)).feature.kind == "EDGE"


@every_form
def test_pick_grows_the_active_edge_or_face(form):
    with editing(plate := imported(drilled_plate(), form)):
        bm = bmesh.from_edit_mesh(plate.data)
        on_hole = [each for each in (*bm.edges, *bm.faces) if all(max(map(abs, v.co.xy)) < 0.9 for v in each.verts)]
        rim = next(each for each in on_hole if all(vert.co.z > 0 for vert in each.verts))
        for chosen, height in (({"edges": [rim.index]}, 1), ({"faces": [on_hole[-1].index]}, 0)):
            choose(plate, **chosen)
            ops.pick(fit="FEATURE")
            close(reference().origin, moved(plate.matrix_world, [(0.3, 0.2, height)])[0], 1e-5)
            close(
                [abs(reference().direction @ plate.matrix_world.col[2].xyz), settings().reference.radius],
                (1, 0.4),
                1e-5,
            )
        choose(plate)
        with refused("grows from an edge or a face"):
            ops.pick(fit="FEATURE")


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_any_vertex_of_a_large_mesh_is_found(mode):
    with editing(obj := grid(120, **UNEVEN), mode=mode):
        pick_scene, eye = PickScene(None), np.array([3.0, -6, 9])
        for vertex in points(obj)[::397]:
            found = under_mouse(pick_scene, PickCone(eye, unit(vertex - eye), 0, 2e-3), PickOptions())
            assert found.kind == "Vertex"
            close(found.position, vertex, 1e-6)
        assert under_mouse(pick_scene, PickCone(eye, unit(eye - vertex), 0, 2e-3), PickOptions()) is None


def test_more_things_to_snap_to():
    bpy.context.scene.cursor.location = (0, 9, 0)
    path = added(bpy.ops.curve.primitive_nurbs_path_add, location=(0, 0, 5))
    path.data.splines[0].points[1].co.y = 3
    circle = added(bpy.ops.curve.primitive_bezier_circle_add, location=(0, 0, -5))
    bones, box, mark = rig(location=(9, 0, 0)), block(location=(-9, 0, 0)), add("Mark", location=(0, -9, 0))
    instance = add(
        "Instance", location=(0, 20, 0), instance_type="COLLECTION", instance_collection=collection("Box", box)
    )
    corner = np.array(box.data.vertices[3].co) + box.location
    for obj, point, kind in (
        (path, (-1, 3, 0), "Control Point"),
        (circle, (0, 0, 0), "Rim Center"),
        (bones, (0, 0.2, 1), "Joint"),
        (box, (0, 0, 0), "Origin"),
        (mark, (0, 0, 0), "Empty"),
        (mark, (0, 18, 0), "3D Cursor"),
        (instance, corner, "Vertex"),
    ):
        found = hover(obj, point, np.add(point, (0.3, 0.4, 2)), ())
        assert found.kind == kind
        close(found.position, moved(obj.matrix_world, [point])[0], 1e-4)
    expect(hover(bones, (0, 0.06, 0.3), (0, -3, 1)), bones, "EDGE", (0, 0.1, 0.5), (0, 0.2, 1))
    expect(hover(circle, (0.6, 0.8, 0), (1, 1, 2)), circle, "RIM", (0, 0, 0), (0, 0, 1))


def test_the_points_of_a_cloud():
    cloud = configured(point_cloud(), **PLACED)
    close(hover(cloud, cloud.data.points[2].co, (3, 4, 5)).position, points(cloud)[2], 1e-6)


def test_what_is_behind_is_found_only_with_x_ray_and_is_not_even_read():
    wall, behind = added(bpy.ops.mesh.primitive_plane_add), grid(3, location=(0.2, 0.3, -4), scale=(0.2,) * 3)
    pick_scene = PickScene(None)
    assert hover(behind, (1, 1, 0), (1, 1, 40), pick_scene=pick_scene).owner == wall and len(pick_scene._models) == 1
    assert hover(behind, (1, 1, 0), (1, 1, 40), see_through=True).kind == "Vertex"
    wall.hide_set(True)
    assert hover(behind, (1, 1, 0), (1, 1, 40)).owner == behind


def test_an_object_beside_the_ray_hides_the_corner_behind_it():
    """The mouse is on neither, and the snapping distance is 0.04 there."""
    behind = added(bpy.ops.mesh.primitive_plane_add)
    assert hover(behind, (1.03, 1, 0), (1.03, 1, 10), kinds=()).kind == "Vertex"
    added(bpy.ops.mesh.primitive_plane_add, location=(0.01, 1.5, 1))
    assert hover(behind, (1.03, 1, 0), (1.03, 1, 10), kinds=()) is None


def test_no_ray_passes_through_a_surface_of_long_triangles():
    obj = configured(
        added(bpy.ops.mesh.primitive_cone_add, vertices=4000, radius2=0.9, end_fill_type="TRIFAN"), **PLACED
    )
    pick_scene, random = PickScene(None), np.random.default_rng(0)
    for x, y in random.uniform(-0.5, 0.5, (25, 2)):
        found = hover(obj, (x, y, 1), (x + 1, y, 6), pick_scene=pick_scene)
        close(moved(np.linalg.inv(obj.matrix_world), [found.position])[0][2], 1, 1e-4)


def test_what_is_clipped_is_neither_found_nor_in_the_way():
    near, far = added(bpy.ops.mesh.primitive_plane_add), added(bpy.ops.mesh.primitive_plane_add, location=(0, 0, -1))
    update()
    for spread in (4e-3, 0):
        for x, y in ((0.4, 0.3), (1, 1)):
            cone = PickCone(np.array([x, y, 5.0]), np.array([0, 0, -1.0]), 0.02, spread)
            for planes, owner in (([], near), ([(0, 0, -1, -0.5)], far), ([(0, 0, 1, -0.5)], None)):
                clipped = replace(cone, bounds=np.array(planes).reshape(-1, 4))
                found = under_mouse(PickScene(None), clipped, PickOptions(KINDS))
                assert (found and found.owner) == owner


def test_a_crowd_of_instances_is_read_for_a_click_only():
    ground = grid(70, scale=(20, 20, 1))
    ground.instance_type = "VERTS"
    configured(added(bpy.ops.mesh.primitive_cube_add, size=0.004), parent=ground)
    vertex, pick_scene = np.array(ground.data.vertices[777].co), PickScene(None)
    target, eye = np.add(vertex, [(0.001, 0.0007, 0.002), (0.001, 0.0007, 0.1)])
    hover(ground, target, eye, pick_scene=pick_scene)
    assert not pick_scene._instances
    close(
        hover(ground, target, eye, pick_scene=pick_scene, is_click=True).position,
        moved(ground.matrix_world, [np.add(vertex, (0, 0, 0.002))])[0],
        1e-4,
    )


def test_a_mesh_too_heavy_to_read_still_hides_what_is_behind_it():
    added(bpy.ops.mesh.primitive_grid_add, x_subdivisions=20, y_subdivisions=20)
    behind = added(bpy.ops.mesh.primitive_plane_add, location=(0, 0, -2))
    assert hover(behind, (0.33, 0.24, 0), (0.33, 0.24, 9), pick_scene=PickScene(None, limit=100)) is None


def test_hidden_vertices_are_neither_found_nor_part_of_a_face():
    obj = added(bpy.ops.mesh.primitive_grid_add, x_subdivisions=4, y_subdivisions=4)
    with editing(obj):
        choose(obj, [each.index for each in obj.data.vertices if each.co.x < -0.1])
        bpy.ops.mesh.hide()
        assert hover(obj, (-0.5, 0.5, 0), (0, 0, 5)) is None
        expect(hover(obj, (0.6, 0.35, 0), (0, 0, 5)), obj, "FLAT", (0.5, 0, 0), (0, 0, 1), signed=True)
        expect(hover(obj, (0, 0.35, 0), (0, 0, 5)), obj, "EDGE", (0, 0, 0), (0, 1, 0))


def test_in_a_cloud_of_objects_few_are_read_and_the_nearest_corner_that_shows_is_found():
    random, mesh = np.random.default_rng(0), added(bpy.ops.mesh.primitive_cube_add, size=0.1, location=(9, 9, 9)).data
    places = random.uniform(-1, 1, (400, 2, 3))
    cubes = [add("Cube", mesh, location=place, rotation_euler=3 * turn) for place, turn in places]
    update()
    own = [vertex.co[:] for vertex in mesh.vertices]
    corners, eye = np.concatenate([moved(each.matrix_world, own) for each in cubes]), np.array([1.0, -7, 3])
    scene, depsgraph = bpy.context.scene, bpy.context.evaluated_depsgraph_get()

    def shows(point):
        """It may be a third of the snapping distance behind a face."""
        return not scene.ray_cast(depsgraph, eye, unit(point - eye), distance=0.99 * np.linalg.norm(point - eye))[0]

    def gap(point):
        return np.tan(np.arccos(unit(point - eye) @ cone.direction)) / cone.spread

    read = reached = 0
    for target in random.uniform(-0.5, 0.5, (20, 3)):
        cone, pick_scene = PickCone(eye, unit(target - eye), 0, 0.03), PickScene(None)
        found = under_mouse(pick_scene, cone, PickOptions())
        assert shows(found.position)
        assert gap(found.position) <= gap(next(filter(shows, sorted(corners, key=gap)))) + 0.05
        read, reached = read + len(pick_scene._loaded), reached + len(pick_scene.reached(cone))
    assert read < reached / 2


def hills_beside_a_plain():
    obj = added(bpy.ops.mesh.primitive_grid_add, x_subdivisions=50, y_subdivisions=50)
    for vertex in obj.data.vertices:
        x, y, _ = vertex.co
        vertex.co.z = 0.1 * max(x + 0.6, 0) * (1.5 + np.sin(5 * x) * np.cos(4 * y))
    obj.data.update()
    return obj


def test_a_search_that_was_in_vain_is_not_repeated_nearby_until_a_click():
    obj, pick_scene = hills_beside_a_plain(), PickScene(None)

    def doubt(x, y, **options):
        return hover(obj, (x, y, 0), (x, y, 0.8), pick_scene=pick_scene, **options).feature.doubt

    assert "is no plane" in doubt(0.47, 0.25)
    assert "A click will seek" in doubt(0.11, -0.31)
    assert not doubt(-0.81, 0.11)
    assert "is no plane" in doubt(0.11, -0.31, is_click=True)
    assert "is no plane" in doubt(0.11, -0.31)


def test_a_face_that_is_too_large_for_a_hover_is_left_to_a_click_and_lights_up_after_it(monkeypatch):
    monkeypatch.setattr(recognizer, "THRESHOLDS", replace(recognizer.THRESHOLDS, hover_budget=20_000))
    obj, pick_scene = added(bpy.ops.mesh.primitive_cylinder_add, vertices=1000), PickScene(None)
    here, there = [((0.8, y, 0.3), (1.2, 1.5 * y, 0.3)) for y in (0.6, -0.6)]
    for place in (here, there):
        assert "A click will seek" in hover(obj, *place, pick_scene=pick_scene).feature.doubt
    for found in (hover(obj, *here, pick_scene=pick_scene, is_click=True), hover(obj, *there, pick_scene=pick_scene)):
        expect(found, obj, "WALL", (0, 0, 0), (0, 0, 1))
        assert not found.doubt


def triangulated_block():
    """Triangulated, with inner vertices on its top, and a hole of radius 0.4 about (0.3, 0.2)."""
    drill = added(bpy.ops.mesh.primitive_cylinder_add, radius=0.4, depth=4, location=(0.3, 0.2, 0), vertices=16)
    obj = added(bpy.ops.mesh.primitive_cube_add)
    with editing(obj):
        bpy.ops.mesh.subdivide(number_cuts=3)
    obj.modifiers.new("Hole", "BOOLEAN").object = drill
    bpy.ops.object.modifier_apply(modifier="Hole")
    bpy.data.objects.remove(drill)
    return imported(obj, "gltf")


def test_no_inner_point_catches_a_click_on_a_triangulated_face_or_a_rim():
    obj, eye = triangulated_block(), (1, -2, 9)
    for x, y in ((-0.5, -0.5), (-0.5, 0.5), (-0.75, -0.5), (-0.75, -0.75), (-2 / 3, -5 / 6)):
        assert hover(obj, (x, y, 1), eye).kind == "Flat region"
    for turn in np.arange(20) * np.pi / 8:
        assert hover(obj, (0.3 + 0.4 * np.cos(turn), 0.2 + 0.4 * np.sin(turn), 1), eye).kind == "Round rim"
    assert [hover(obj, (x, -1, 1), eye).kind for x in (0.5, 0.25, 0, 1)] == [
        *["Straight edge"] * 2,
        "Edge Midpoint",
        "Vertex",
    ]
    assert hover(obj, (0, -1, 0.01), (1, -9, 2)).kind == "Face Center"


def test_a_center_can_stand_for_its_feature_and_a_corner_for_a_spot_on_its_face():
    obj, eye = triangulated_block(), (0.3, 0.2, 9)
    assert hover(obj, (0.3, 0.2, 1), eye, wholes=True).kind == "Round rim"
    found = hover(obj, (0.99, -0.99, 1), eye, wholes=True, lands=True)
    close([found.spot, found.feature.direction], [(1, -1, 1), (0, 0, 1)], 1e-6)
    close(hover(obj, (-0.6, -0.3, 1), eye, wholes=True, lands=True).spot, (-0.6, -0.3, 1), 1e-5)


def test_in_edit_mode_an_edge_between_coplanar_faces_can_be_clicked():
    obj = added(bpy.ops.mesh.primitive_cube_add)
    with editing(obj):
        bpy.ops.mesh.subdivide(number_cuts=2)
        expect(hover(obj, (1 / 3, -1, 0.6), (1, -7, 2)), obj, "EDGE", (1 / 3, -1, 0), (0, 0, 1))
        assert hover(obj, (0.6, -1, 0.7), (1, -7, 2)).kind == "Flat region"
    assert hover(obj, (1 / 3, -1, 0.6), (1, -7, 2)).kind == "Flat region"


def test_the_middle_of_a_washer_is_its_hole():
    washer = add("Washer", parts.prism(parts.ring(0, 0, 2, 48), -0.2, 0, [(0, 0, 0.5)]))
    close(hover(washer, (0, 0, 0), (0.5, -2, 9), wholes=True).feature.radius, 0.5, 1e-5)
