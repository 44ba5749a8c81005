"""Cut at Plane, on solids whose volumes are known by arithmetic."""

import bmesh
import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, X, Z, box, placed
from oracles import close, moved, unit
from scenes import add, choose, editing, grid, imported, keyed_shape, ops, outcome, points, refused, select, update

HOLES = [(1, 1, 0.3), (3, 1, 0.3), (5, 1, 0.3)]
HOLE_AREA = 12 * 0.3**2 * np.sin(np.pi / 12)
TOP_AREA = 12 - 3 * HOLE_AREA
STRETCHED = ASKEW @ np.diag([1, 2.5, 0.6, 1])
MIRRORED = ASKEW @ np.diag([-1, 1, 1, 1])
EXACT = ("exact", "")


def plate(world=ASKEW):
    return box("Plate", (0, 0, 0), (6, 2, 1), world, HOLES)


def plane(origin, normal, world=ASKEW):
    return {"origin": moved(world, [origin])[0], "direction": np.linalg.solve(world[:3, :3].T, normal)}


def solid(obj, *, weld=False):
    """The volume in its own coordinates. It must be closed, with all faces looking the same way."""
    obj.update_from_editmode()
    bm = bmesh.new()
    bm.from_mesh(obj.data)
    if weld:
        bmesh.ops.remove_doubles(bm, verts=bm.verts, dist=1e-5)
    assert all(edge.is_contiguous for edge in bm.edges) and all(vert.link_faces for vert in bm.verts)
    return bm.calc_volume(signed=True)


def joined(*objects):
    select(*objects)
    bpy.ops.object.join()
    return objects[-1]


@pytest.mark.parametrize("world", [ASKEW, STRETCHED, MIRRORED, ASKEW @ np.diag([1e-3, 1e-3, 1e-3, 1])])
def test_a_drilled_plate_becomes_two_closed_parts_that_keep_their_holes(world):
    front, knife = plate(world), plane((3, 1, 0.25), (0.02, 0.1, 1), world)
    assert outcome(ops.cut, **knife) == EXACT
    back = bpy.data.objects["Plate.001"]
    close([solid(front), solid(back)], [0.75 * TOP_AREA, 0.25 * TOP_AREA], 2e-3)
    heights = [(points(each) - knife["origin"]) @ unit(knife["direction"]) for each in (front, back)]
    close([heights[0].min(), heights[1].max()], [0, 0], 2e-6)
    assert set(bpy.context.selected_objects) == {front, back}


@pytest.mark.parametrize(("keep", "share"), [("FRONT", 0.75), ("BACK", 0.25)])
@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_one_side_is_kept(keep, share, mode):
    with editing(part := plate(), mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        assert outcome(ops.cut, keep=keep, **plane((0, 0, 0.25), Z)) == EXACT
    close(solid(part), share * TOP_AREA, 1e-4)
    assert len(bpy.data.objects) == 1


def test_a_plain_outline_gets_one_face_and_without_fill_none():
    part = box("Box", (0, 0, 0), (1, 1, 1))
    faces = len(part.data.polygons)
    ops.cut(keep="FRONT", **plane((0.25, 0, 0), X))
    assert sum(face.normal.x < -0.99 for face in part.data.polygons) == 1
    assert outcome(ops.cut, keep="FRONT", fill=False, **plane((0.5, 0, 0), X)) == EXACT
    assert not any(face.normal.x < -0.99 for face in part.data.polygons) and len(part.data.polygons) < faces + 3


def test_a_plane_on_a_step_leaves_the_step_to_the_part_below_it():
    stairs = placed("Stairs", parts.prism([(0, 0), (3, 0), (3, 1), (1, 1), (1, 2), (0, 2)], 0, 1))
    assert outcome(ops.cut, **plane((0, 1, 0), (0, 1, 0))) == EXACT
    close([solid(stairs), solid(bpy.data.objects["Stairs.001"])], [1, 3], 1e-5)


def test_a_plane_that_touches_the_wall_of_each_hole():
    part = plate()
    assert outcome(ops.cut, keep="FRONT", **plane((0, 1.3, 0), (0, 1, 0))) == EXACT
    close(solid(part), 6 * 0.7, 1e-4)


@pytest.mark.parametrize(("inward", "volume"), [(True, 32 - 4), (False, 32 + 4)])
def test_a_cavity_stays_hollow_and_a_solid_that_is_sunk_into_another_stays_solid(inward, volume):
    inner = box("Inner", (-1, -1, -1), (1, 1, 1))
    if inward:
        inner.data.flip_normals()
    part = joined(inner, box("Outer", (-2, -2, -2), (2, 2, 2)))
    assert outcome(ops.cut, keep="FRONT", **plane((0, 0, 0), Z)) == EXACT
    close(solid(part), volume, 1e-4)


@pytest.mark.parametrize("form", ["stl", "gltf"])
def test_an_import_whose_faces_are_not_joined_is_closed_too(form):
    part = imported(plate(), form)
    assert outcome(ops.cut, keep="FRONT", **plane((3, 1, 0.25), (0.02, 0.1, 1))) == EXACT
    close(solid(part, weld=True), 0.75 * TOP_AREA, 1e-4)


def test_a_face_without_area_does_not_keep_the_cut_open():
    part = placed("Sliver", parts.prism([(0, 0), (1, 0), (1, 1), (0.5, 1.5), (0, 1)], 0, 1))
    for vertex in part.data.vertices:
        if vertex.co.y > 1:
            vertex.co.xy = (1, 1)
    assert outcome(ops.cut, keep="FRONT", **plane((0, 0, 0.5), Z)) == EXACT
    assert np.isclose(sum(face.area for face in part.data.polygons if face.normal.z < -0.99), 1)


def test_uvs_materials_weights_and_shape_keys_stay():
    part = box("Box", (0, 0, 0), (2, 1, 1))
    mesh, uvs = part.data, part.data.uv_layers.new().data
    for name in ("Unused", "Paint"):
        mesh.materials.append(bpy.data.materials.new(name))
    mesh.polygons.foreach_set("material_index", [1] * len(mesh.polygons))
    for loop in mesh.loops:
        uvs[loop.index].uv = mesh.vertices[loop.vertex_index].co.xy
    part.vertex_groups.new().add([vertex.index for vertex in mesh.vertices if vertex.co.x > 1], 1, "REPLACE")
    part.shape_key_add(name="Basis")
    for point in part.shape_key_add(name="Wide").data:
        point.co.x *= 2
    mesh.shape_keys.key_blocks["Wide"].value = 0
    assert outcome(ops.cut, **plane((0.5, 0, 0), X)) == EXACT
    for mesh in (obj.data for obj in bpy.data.objects):
        places = np.array([vertex.co for vertex in mesh.vertices])
        close([each.uv for each in mesh.uv_layers[0].data], places[[at.vertex_index for at in mesh.loops], :2], 1e-5)
        close([sum(group.weight for group in vertex.groups) for vertex in mesh.vertices], places[:, 0] / 2, 1e-5)
        close([point.co for point in mesh.shape_keys.key_blocks["Wide"].data], places * (2, 1, 1), 1e-5)
        assert {face.material_index for face in mesh.polygons} == {1}


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_custom_normals_stay_and_the_cut_is_flat(mode):
    part = placed("Peg", parts.peg(0, 0, 1, 0, 2, 12))
    mesh = part.data
    mesh.shade_smooth()
    mesh.normals_split_custom_set_from_vertices([unit((*vertex.co.xy, 0.3)) for vertex in mesh.vertices])
    with editing(part, mode=mode):
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        ops.cut(keep="BACK", **plane((0, 0, 1), Z))
    for face in (face for face in mesh.polygons if face.normal.z > -0.5):
        for loop in (mesh.loops[index] for index in face.loop_indices):
            x, y, _ = mesh.vertices[loop.vertex_index].co
            wanted = Z if face.normal.z > 0.5 else unit((x, y, 0.3))
            close(mesh.corner_normals[loop.index].vector, wanted, 0.05)
    assert "any_axis_normal" not in mesh.attributes


def test_in_edit_mode_only_the_selection_is_cut_and_the_cut_is_selected():
    with editing(sheet := grid(3)):
        choose(sheet, faces=[0])
        assert outcome(ops.cut, origin=(-0.25, 0, 0), direction=X) == EXACT
    assert len(sheet.data.polygons) == 5
    close(sorted(vertex.co[:] for vertex in sheet.data.vertices if vertex.select), [(-0.25, -1, 0), (-0.25, 0, 0)])


def test_another_user_of_the_mesh_stays_whole():
    part = plate()
    twin = add("Twin", part.data)
    ops.cut(keep="FRONT", **plane((0, 0, 0.5), Z))
    close([solid(part), solid(twin)], [TOP_AREA / 2, TOP_AREA], 1e-4)


def test_both_halves_of_a_door_hang_from_its_hinge():
    box("Frame", (-1, 0, 0), (0, 1, 1))
    door = plate()
    ops.make_joint(mount="Frame", **plane((0, 0, 0), Z))
    select(door)
    assert outcome(ops.cut, **plane((2, 0, 0), X)) == EXACT
    assert bpy.data.objects["Plate.001"].parent == door.parent


def test_a_cut_across_a_live_mirror_is_exact():
    part = plate()
    ops.make_mirror(**plane((0, 0, 0), X))
    assert outcome(ops.cut, **plane((0, 0, 0.25), Z)) == EXACT
    for half, heights in ((part, (0.25, 1)), (bpy.data.objects["Plate.001"], (0, 0.25))):
        square = moved(np.linalg.inv(ASKEW), points(half))
        close([square.min(axis=0), square.max(axis=0)], [(-6, 0, heights[0]), (6, 2, heights[1])], 1e-5)


def test_what_is_warned_of():
    knife = {"origin": (0.1, 0, 0), "direction": X, "keep": "FRONT"}
    select(grid(3))
    assert 'The cut through "Grid" could not be closed' in outcome(ops.cut, **knife)[1]
    smooth = box("Smooth", (-1, -1, -1), (1, 1, 1), np.eye(4))
    smooth.modifiers.new("Round", "SUBSURF")
    assert '"Smooth" comes before the modifier "Round"' in outcome(ops.cut, **knife)[1]
    assert "before its modifiers" in outcome(ops.cut, origin=(5, 0, 0), direction=X)[1]
    keyed = keyed_shape(box("Keyed", (-1, -1, -1), (1, 1, 1), np.eye(4)))
    for point in keyed.data.shape_keys.key_blocks["Bent"].data:
        point.co.x -= 1
    assert "comes before its shape keys" in outcome(ops.cut, **knife)[1]
    select(*(box(name, (x, 0, 0), (x + 1, 1, 1), np.eye(4)) for name, x in (("Hit", 0), ("Behind", -5))))
    assert 'The plane misses "Behind", which stayed whole' in outcome(ops.cut, **knife)[1]


def test_what_is_refused():
    part = plate()
    for height in (9, 1):
        with refused('The plane misses "Plate"'):
            ops.cut(**plane((0, 0, height), Z))
    with editing(part):
        choose(part)
        with refused("Nothing is selected"):
            ops.cut(**plane((0, 0, 0.5), Z))
    part.scale.z = 0
    update()
    with refused("scaled flat"):
        ops.cut(**plane((3, 0, 0), X))
    select(add("Empty"))
    with refused("Only a mesh can be cut"):
        ops.cut(direction=Z)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_one_undo_makes_it_whole(mode):
    plate()
    bpy.ops.object.mode_set(mode=mode)
    if mode == "EDIT":
        bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.ed.undo_push()
    ops.cut("EXEC_DEFAULT", True, keep="BOTH" if mode == "OBJECT" else "BACK", **plane((0, 0, 0.5), Z))
    bpy.ops.ed.undo()
    close([solid(obj) for obj in bpy.data.objects], [TOP_AREA], 1e-4)
