"""Arrange goes by the same geometry as contact."""

import bpy
import numpy as np
from furniture import SQUARE, Z, box
from oracles import close
from scenes import add, added, collection, configured, ops, points, rig, select


def upright_circle():
    return added(bpy.ops.curve.primitive_bezier_circle_add, location=(0, 0, 5), rotation=(np.pi / 2, 0, 0))


def test_a_curve_without_faces_counts_and_in_an_asset_too():
    asset = collection("Asset", upright_circle(), box("Hub", (0, 0, 4.9), (1, 1, 5.1), SQUARE))
    bpy.context.scene.collection.children.unlink(asset)
    instance, circle = add("Instance", instance_type="COLLECTION", instance_collection=asset), upright_circle()
    select(instance, circle)
    ops.arrange(mode="LOW", direction=Z)
    close((instance.location.z, circle.location.z), (-4, 1), 1e-5)


def test_bones_and_cutters_do_not_count():
    armature, body = rig(), box("Body", (0, 0, 20), (1, 1, 21), SQUARE)
    body.parent = armature
    configured(upright_circle(), parent=armature, display_type="WIRE", hide_render=True)
    select(armature)
    ops.arrange(mode="LOW", direction=Z)
    close(points(body)[:, 2].min(), 0, 1e-5)
