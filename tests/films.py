"""Animated things, and where their points are on frames and between them."""

from contextlib import contextmanager

import bpy
import numpy as np
from mathutils import Quaternion
from oracles import close, moved
from scenes import add, block, collection, configured, rig, select, shown, skin, update

FRAMES = (-2, 1, 2.5, 6, 9.75, 11, 16.25, 21, 30)
SLEEPS = ("stashed", "unassigned", "muted track", "muted strip", "muted curves")
HIDINGS = ("disabled", "only renders", "excluded", "another scene")
CENTIMETERS = {"scale": (0.01,) * 3, "rotation_euler": (np.pi / 2, 0, 0)}


def key(owner, path, values, index=-1):
    for frame, value in values.items():
        if index < 0:
            setattr(owner, path, value)
        else:
            getattr(owner, path)[index] = value
        owner.keyframe_insert(path, frame=frame, index=index)
    bpy.context.scene.frame_set(1)
    return owner


def curves(action):
    if getattr(action, "layers", None):
        return [curve for bag in action.layers[0].strips[0].channelbags for curve in bag.fcurves]
    return list(action.fcurves)


def keys_of(action):
    """All that a refusal, or a copy, must leave of an action."""
    names = ("co", "handle_left", "handle_right")
    return {
        (curve.data_path, curve.array_index): [
            (*(getattr(each, name)[:] for name in names), each.interpolation, each.handle_left_type)
            for each in curve.keyframe_points
        ]
        for curve in curves(action)
    }


def push_down(obj, start=1, **values):
    animation = obj.animation_data
    strip = configured(animation.nla_tracks.new().strips.new("Clip", start, animation.action), **values)
    animation.action = None
    bpy.context.scene.frame_set(1)
    return strip


def put_away(obj, how):
    """Put the action to sleep in one of the ways in `SLEEPS`; return what plays it again."""
    animation, action = obj.animation_data, obj.animation_data.action
    slot = getattr(animation, "action_slot", None)

    def assign():
        animation.action = strip.action if how == "stashed" else action
        if slot:
            animation.action_slot = animation.action.slots[slot.identifier]

    def mute_curves(value=False):
        for curve in curves(animation.action):
            curve.mute = value
        animation.action.update_tag()

    if how == "muted curves":
        mute_curves(True)
        return mute_curves
    if how == "unassigned":
        action.use_fake_user, animation.action = True, None
        return assign
    strip = push_down(obj)
    muted = strip if how == "muted strip" else animation.nla_tracks[-1]
    muted.mute = True

    def unmute():
        muted.mute = False
        bpy.data.objects.remove(add("Passing"))  # Or Blender goes on taking the object for one that holds still.

    return assign if how == "stashed" else unmute


def hide(obj, how):
    """Keep Blender from evaluating an object in one of the ways in `HIDINGS`; return what shows it again."""
    scene = bpy.context.scene
    if how in ("disabled", "only renders"):
        obj.hide_viewport, obj.hide_render = True, how == "disabled"
        return lambda: configured(obj, hide_viewport=False, hide_render=False)
    if how == "excluded":
        home = collection(f"{obj.name} Home", obj)
        bpy.context.view_layer.layer_collection.children[home.name].exclude = True
    else:
        bpy.data.scenes.new("Elsewhere").collection.objects.link(obj)
        scene.collection.objects.unlink(obj)
    return lambda: scene.collection.objects.link(obj)


def film():
    """For each object, (frames, points, 3)."""
    scene, shots = bpy.context.scene, []
    now = scene.frame_current
    for frame in FRAMES:
        scene.frame_set(int(frame // 1), subframe=frame % 1)
        shots.append(shown())
    scene.frame_set(now)
    return {name: np.array([shot[name] for shot in shots]) for name in shots[0]}


@contextmanager
def on_every_frame(matrix, *objects, tolerance=5e-5, but=()):
    """Afterwards these objects and their children are at `matrix p` on every frame, and nothing else has moved."""
    before = film()
    moving = {each.name for obj in objects for each in (obj, *obj.children_recursive)}
    yield
    after = film()
    for name in before.keys() - {obj.name for obj in but}:
        old = before[name].reshape(-1, 3)
        close(after[name].reshape(-1, 3), moved(matrix, old) if name in moving else old, tolerance)


def car(name="Car", mode="XYZ"):
    obj = key(block(name, rotation_mode=mode), "location", {1: (0, 0, 0), 11: (1, 0.5, 0), 21: (2, 2, 0.3)})
    if mode == "QUATERNION":
        return key(obj, "rotation_quaternion", {1: Quaternion(), 21: Quaternion((1, 2, 3), 1.3)})
    if mode == "AXIS_ANGLE":
        return key(obj, "rotation_axis_angle", {1: (0, 0, 1, 0), 21: (1, 0.6, 0.8, 0)})
    return key(obj, "rotation_euler", {1: (0, 0, 0), 21: (0.2, -0.4, 0.8)})


def walker(**values):
    """A keyed rig, and a skin that hangs from it."""
    armature = rig(**values)
    body, bones = skin(armature, parent=armature), armature.pose.bones
    key(bones["Root"], "location", {1: (0, 0, 0), 6: (0.5, 0, 0.3), 21: (0, 0.4, 2)})
    key(bones["Root"], "rotation_quaternion", {1: Quaternion(), 21: Quaternion((1, 1, 0), -0.4)})
    key(bones["Arm"], "rotation_quaternion", {1: Quaternion(), 11: Quaternion((0, 0, 1), 0.9)})
    key(bones["Hand"], "location", {1: (0, 0, 0), 21: (0.3, 0.2, 0.6)})
    return armature, body


def constrain(owner, kind, **values):
    constraint = configured(owner.constraints.new(kind), **values)
    update()
    return constraint


def choose_bones(armature, *names):
    select(armature)
    bpy.ops.object.mode_set(mode="POSE")
    for bone in armature.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name in names


def round_trip(kind, folder):
    """Export all, and import it into an empty file."""
    path = str(folder / f"trip.{'glb' if kind == 'gltf' else kind}")
    bpy.context.scene.frame_end = 21
    options = {"bake_anim_use_all_actions": False, "bake_anim_use_nla_strips": False, "bake_anim_simplify_factor": 0}
    getattr(bpy.ops.export_scene, kind)(
        filepath=path, **({"add_leaf_bones": False, **options} if kind == "fbx" else {})
    )
    bpy.ops.wm.read_homefile(use_empty=True)
    assert bpy.context.tool_settings
    getattr(bpy.ops.import_scene, kind)(filepath=path, **({"anim_offset": 0} if kind == "fbx" else {}))
