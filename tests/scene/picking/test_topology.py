"""How a mesh hangs together, against plain sets of the faces' own vertices."""

from collections import defaultdict

import bmesh
import bpy
import numpy as np
import pytest
from scenes import added, editing, imported, mesh_of

from any_axis.core.mesh import chunks
from any_axis.core.mesh.topology import Topology
from any_axis.scene.data import arrays
from any_axis.scene.picking.mesh_features import adjacency_of


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_SIZE", 37)


def untidy(form):
    """Triangles, quads, n-gons, borders, fins, a face with no area and a loose edge, in random order."""
    obj = added(bpy.ops.mesh.primitive_monkey_add)
    with editing(obj):
        bpy.ops.mesh.primitive_cylinder_add(vertices=90, location=(4, 0, 0))
        bm = bmesh.from_edit_mesh(obj.data)
        bmesh.ops.extrude_edge_only(bm, edges=bm.edges[:][40:42])
        for edge in bm.edges[:][100:400:50]:
            bm.faces.new([*edge.verts, bm.verts.new(edge.verts[0].co * 1.3)])
        bm.edges.new([bm.verts.new((9, 0, 0)), bm.verts.new((9, 1, 0))])
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.mesh.sort_elements(type="RANDOMIZE", elements={"VERT", "EDGE", "FACE"})
    return imported(obj, form).data


def topology_of(mesh):
    return Topology(arrays.positions(mesh), adjacency_of(mesh, arrays.edges(mesh))[0])


def sides_of(corners):
    return [frozenset(pair) for pair in zip(corners, [*corners[1:], corners[0]])]


def assert_wired(found, triangles, real_edges):
    """Both are given by the vertices that `found` should have."""
    edges = [frozenset(each) for each in found.edges.tolist()]
    assert found.triangles.tolist() == triangles
    assert [[edges[at] for at in three] for three in found.sides] == [sides_of(each) for each in triangles]
    assert len(set(edges)) == len(edges)
    assert set(edges[: found.real_count]) == {frozenset(each) for each in real_edges}
    around = defaultdict(list)
    for row, corners in enumerate(triangles):
        for side in sides_of(corners) if len(set(corners)) == 3 else ():
            around[side].append(row)
    assert found.edge_triangles().tolist() == [
        [min(around[each], default=-1), max(around[each], default=-1)] for each in edges
    ]


@pytest.mark.parametrize("form", ["native", "stl", "gltf"])
def test_each_side_has_its_edge_and_each_edge_its_triangles(form):
    mesh = untidy(form)
    found, _ = adjacency_of(mesh, arrays.edges(mesh))
    triangles, edges = (np.array([each.vertices for each in many]) for many in (mesh.loop_triangles, mesh.edges))
    assert_wired(found, triangles.tolist(), edges.tolist())
    assert_wired(found.flipped(), triangles[:, ::-1].tolist(), edges.tolist())

    firsts = {}
    table = np.array([firsts.setdefault(vertex.co[:], vertex.index) for vertex in mesh.vertices])
    assert len(firsts) < len(table)
    assert_wired(found.welded(table), table[triangles].tolist(), table[edges].tolist())

    is_kept = np.array([vertex.co.z < 0.3 for vertex in mesh.vertices])
    left = [(np.cumsum(is_kept) - 1)[each[is_kept[each].all(axis=1)]].tolist() for each in (triangles, edges)]
    assert_wired(found.among(is_kept), *left)


def test_a_mesh_of_points_alone_has_no_edges():
    found = topology_of(mesh_of([(0, 0, 0), (1, 0, 0)]))
    assert (found.triangles.shape, found.edges.shape, found.edge_triangles.shape) == ((0, 3), (0, 2), (0, 2))


def test_a_face_that_names_a_vertex_twice_keeps_no_others_apart():
    """A script can make one, and before Blender 5 its corner then names any edge."""
    mesh = mesh_of([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], faces=[(0, 0, 2), (0, 1, 2), (0, 2, 3)])
    assert topology_of(mesh).neighbors(np.array([1, 2])).tolist() == [[1, 1, 2], [1, 2, 2]]
