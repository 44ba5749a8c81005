"""Picks on meshes that were modeled, not exported: right or in doubt, and never silently wrong."""

import bpy
import numpy as np
import pytest
from furniture import ASKEW
from mathutils import Matrix
from scenes import add, added, choose, configured, editing, mesh_of, ops, outcome, reference, select


def applied(obj, **modifiers):
    for kind, values in modifiers.items():
        configured(obj.modifiers.new(kind, kind), **values)
    select(obj)
    bpy.ops.object.convert(target="MESH")
    obj.matrix_world = Matrix(ASKEW.tolist())
    return obj


def picks(obj, faces):
    """The verdict of each, and its origin and direction in the object's own space."""
    with editing(obj):
        for face in faces:
            choose(obj, faces=[face])
            verdict, inward = outcome(ops.pick, fit="FEATURE")[0], np.linalg.inv(ASKEW)
            yield verdict, inward[:3] @ [*reference().origin, 1], inward[:3, :3] @ reference().direction


def vase(oval=1):
    turns, profile = np.arange(8) * np.pi / 4, ((0.5, 0), (1.2, 0.7), (0.9, 1.5), (0.4, 2.2), (0.8, 3))
    rings = [(oval * radius * np.cos(turn), radius * np.sin(turn), z) for radius, z in profile for turn in turns]
    quads = [(at, beside := at - at % 8 + (at + 1) % 8, beside + 8, at + 8) for at in range(32)]
    return applied(add("Vase", mesh_of(rings, faces=quads)), SUBSURF={"levels": 2})


@pytest.mark.parametrize(("oval", "verdict"), [(1, "exact"), (1.4, "warned")])
@pytest.mark.slow
def test_a_subdivided_vase_gives_its_axis_and_an_oval_one_is_doubted(oval, verdict):
    for found, origin, direction in list(picks(vase(oval), range(5, 512, 203))):
        assert found == verdict
        assert verdict == "warned" or np.abs([*origin[:2], *direction[:2]]).max() < 1e-3


@pytest.mark.slow
def test_the_beveled_rim_of_a_boolean_hole_gives_its_axis():
    drill = added(bpy.ops.mesh.primitive_cylinder_add, vertices=32, radius=0.5, location=(0.7, -0.4, 0))
    plate = added(bpy.ops.mesh.primitive_cube_add, scale=(3, 2, 0.4))
    applied(plate, BOOLEAN={"object": drill}, BEVEL={"width": 0.08, "segments": 3})
    small = [face for face in plate.data.polygons if face.area < 0.1]
    rim = [face.index for face in small if (face.center - drill.location).xy.length < 0.6]
    for _, origin, direction in list(picks(plate, rim[::59])):
        assert np.abs(direction[:2]).max() < 0.01 and np.hypot(*origin[:2] - (0.7, -0.4)) < 0.005


@pytest.mark.slow
def test_a_subdivided_box_is_no_distant_ball():
    box = applied(added(bpy.ops.mesh.primitive_cube_add), BEVEL={"width": 0.05, "segments": 3}, SUBSURF={"levels": 2})
    top = [face.index for face in box.data.polygons if face.normal.z > 0.9999 and face.center.xy.length < 0.5]
    assert len(top) == 4
    for _, origin, direction in list(picks(box, top)):
        assert np.abs(origin[:2]).max() < 0.5 and abs(origin[2] - 1) < 0.01 and direction[2] > 0.9999
    for verdict, origin, _ in list(picks(box, [face.index for face in box.data.polygons if face.area > 0.01][::23])):
        assert verdict == "warned" or np.linalg.norm(origin) < 2


def test_a_vertex_that_is_no_number_is_refused():
    obj = add("Broken", mesh_of([(np.nan, 0, 0), (1, 0, 0), (0, 1, 0)], faces=[(0, 1, 2)]))
    with editing(obj):
        choose(obj, faces=[0])
        assert "not finite" in outcome(ops.pick, fit="FEATURE")[1]
