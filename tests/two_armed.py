"""A rig with a left and a right side."""

import bpy
import numpy as np
from films import key
from mathutils import Quaternion
from scenes import add, configured, editing, mesh_of, select


def two_armed(left="arm.L", right="arm.R", modes=("QUATERNION",) * 2, roll=0.7):
    """Three points of the skin hang on each of the hips and the two arms. The left one waves."""
    rig = add("Rig", bpy.data.armatures.new("Rig"))
    with editing(rig):
        hips = configured(rig.data.edit_bones.new("hips"), head=(0, 0, 1), tail=(0, 0.1, 1.5))
        for name, x, own in ((left, 1, 0), (right, -1, roll)):
            configured(rig.data.edit_bones.new(name), head=(0.2 * x, 0, 1.5), tail=(0.7 * x, 0.1, 1.4), parent=hips)
            rig.data.edit_bones[name].roll = own
    arm = np.array([(0.3, 0, 1.5), (0.7, 0.2, 1.4), (0.6, 0, 1.1)])
    corners = [(0, 0, 1), (0, 0.3, 1.2), (0, 0, 1.6), *arm, *(arm * (-1, 1, 1))]
    body = add("Skin", mesh_of(corners, faces=np.arange(9).reshape(3, 3).tolist()), parent=rig)
    for at, name in enumerate(("hips", left, right)):
        body.vertex_groups.new(name=name).add(range(3 * at, 3 * at + 3), 1, "REPLACE")
    body.modifiers.new("Armature", "ARMATURE").object = rig
    bones = rig.pose.bones
    bones[left].rotation_mode, bones[right].rotation_mode = modes
    key(bones["hips"], "location", {1: (0, 0, 0), 21: (1, 0.2, -2)})
    key(bones["hips"], "rotation_quaternion", {1: Quaternion(), 21: Quaternion((1, 2, 3), 0.5)})
    key(bones[left], "location", {1: (0, 0, 0), 11: (0.1, 0.2, 0.3)})
    if modes[0] == "QUATERNION":
        key(bones[left], "rotation_quaternion", {1: Quaternion(), 21: Quaternion((3, -1, 2), 2)})
    else:
        key(bones[left], "rotation_euler", {1: (0, 0, 0), 21: (4, -0.8, 1)})
    bones[right].location = (0.1, 0, 0.1)
    select(rig)
    return rig
