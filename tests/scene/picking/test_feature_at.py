"""A script points at a face or an edge, and gets what a click gets."""

import bpy
import numpy as np
import parts
import pytest
from furniture import ASKEW, X, Y, Z, box, placed
from oracles import close, moved, reflection, translation
from scenes import add

from any_axis import core
from any_axis.scene.picking.feature_at import feature_at


@pytest.mark.parametrize(
    "world",
    [ASKEW, ASKEW @ reflection(X, (1, 1, 0)), ASKEW @ np.diag([2, 2, 5, 1])],
    ids=["even", "mirrored", "uneven"],
)
def test_each_kind_of_feature_in_world_space(world):
    plate = box("Plate", (0, 0, -1), (4, 2, 0), world, [(1, 1, 0.3)])
    top, wall, rim, edge = (
        feature_at(plate, moved(world, [point])[0], kind)
        for point, kind in (((3, 1, 0.1), "FACE"), ((1.2, 1, -0.5), "FACE"), ((1.4, 1, 0), "EDGE"), ((3, 0, 0), "EDGE"))
    )
    assert [type(each) for each in (top, wall, rim, edge)] == [core.Plane, core.Line, core.Circle, core.Line]
    up, along = (world[:3, :3] @ each / np.linalg.norm(world[:3, :3] @ each) for each in (Z, X))
    close([top.normal, rim.normal], [up, up], 1e-5)
    close([wall.origin, rim.origin, edge.origin], moved(world, [(1, 1, -0.5), (1, 1, 0), (2, 0, 0)]), 1e-5)
    close([abs(wall.direction @ up), abs(edge.direction @ along), (top.origin - rim.origin) @ up], [1, 1, 0], 1e-5)
    close(rim.radius, 0.3 * np.linalg.norm(world[:3, 0]), 1e-5)


def test_the_nearest_instance_of_a_collection():
    asset = add("Asset", instance_type="COLLECTION", location=(0, 0, 5))
    asset.instance_collection = bpy.data.collections.new("Kept")
    for x in (0, 3):
        bpy.ops.mesh.primitive_uv_sphere_add(location=(x, 0, 0))
        asset.instance_collection.objects.link(bpy.context.object)
    close(feature_at(asset, (3, 1.2, 5)).position, (3, 0, 5), 1e-5)


def test_a_doubt_is_a_warning():
    with pytest.warns(core.AnyAxisWarning, match="plane of one facet"):
        feature_at(placed("Rock", parts.rock(1), translation(Y)), (0.3, 1.2, 2))


def test_bad_input_is_refused():
    plate, gone = (box(name, (0, 0, 0), (1, 1, 1)) for name in ("Plate", "Gone"))
    bpy.data.objects.remove(gone)
    for given, words in (
        (("Plate", X), "Blender object"),
        ((gone, X), "deleted"),
        ((plate, (1, 2)), "point"),
        ((plate, 1e300 * X), "point"),
        ((plate, X, "VERTEX"), "EDGE"),
        ((add("Empty"), X), "no face"),
    ):
        with pytest.raises(core.AnyAxisError, match=words):
            feature_at(*given)
