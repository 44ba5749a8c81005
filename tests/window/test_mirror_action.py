"""Mirror Action offers the rig's own plane first."""

import bpy
import driver as ui
import props
from mathutils import Matrix
from props import close


def waving_rig():
    """Its left arm is keyed to be 0.3 up. A stored plane, z = 1, is left from an earlier job."""
    rig = props.add("Rig", bpy.data.armatures.new("Rig"), Matrix.Translation((1, 0, 0)) @ Matrix.Rotation(0.5, 4, "Z"))
    props.select(rig)
    ui.call(bpy.ops.object.mode_set, mode="EDIT")
    bones = rig.data.edit_bones
    for name, head, tail in (
        ("spine", (0, 0, 0), (0, 0, 1.5)),
        ("lArm", (0.2, 0, 1.5), (1, 0, 1.4)),
        ("rArm", (-0.2, 0, 1.5), (-1, 0, 1.4)),
    ):
        bone = bones.new(name)
        bone.head, bone.tail, bone.use_local_location = head, tail, False
        bone.parent = None if name == "spine" else bones["spine"]
    ui.call(bpy.ops.object.mode_set, mode="OBJECT")
    rig.pose.bones["lArm"].location.y = 0.3
    rig.pose.bones["lArm"].keyframe_insert("location", frame=1)
    stored = ui.settings().reference
    stored.source, stored.typed_origin, stored.typed_direction = "TYPED", (0, 0, 1), (0, 0, 1)
    ui.look((1, 0, 1), 6)
    yield from props.remember()


def heights():
    rig = bpy.data.objects["Rig"]
    return [rig.pose.bones[name].head.z for name in ("lArm", "rArm")]


def test_mirror_action_offers_the_own_plane_and_then_the_stored_one():
    yield from ui.start()
    yield from waving_rig()
    close(heights(), (1.8, 1.5))
    yield from ui.search("mirror action")
    close(abs(ui.gesture().offer.reference.direction), bpy.data.objects["Rig"].matrix_world.col[0].xyz)
    yield from ui.shot("mirror-action")
    yield from ui.press("RET")
    close(heights(), (1.5, 1.8))
    assert ui.settings().reference.source == "TYPED"
    yield from ui.press("Z", ctrl=True)
    close(heights(), (1.8, 1.5))
    assert len(bpy.data.actions) == 1
    yield from ui.search("mirror action")
    yield from ui.press("TAB")
    yield from ui.press("RET")
    close(heights(), (0.5, 0.2))
