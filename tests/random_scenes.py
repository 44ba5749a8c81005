"""Untidy scenes from a seed: families of objects with any channels, modifiers, constraints, keys and joints."""

import bpy
import numpy as np
from films import HIDINGS, SLEEPS, hide, key, push_down, put_away, walker
from oracles import about, reflection, rotation, stretch, translation
from scenes import add, block, configured, keyed_shape, ops, outcome, select, update

MODES = ("XYZ", "ZXY", "YZX", "QUATERNION", "AXIS_ANGLE")
MODIFIERS = ("SUBSURF", "MIRROR", "SOLIDIFY", "ARRAY", "DISPLACE", "WAVE", "SIMPLE_DEFORM")
CONSTRAINTS = ("COPY_LOCATION", "COPY_ROTATION", "TRACK_TO", "CHILD_OF", "LIMIT_LOCATION", "LIMIT_DISTANCE")


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def chance(self, share):
        return self.random.random() < share

    def one_of(self, items):
        return items[self.random.integers(len(items))]

    def vector(self, size=1.0, count=3):
        return self.random.normal(0, size, count).round(2)

    def matrix(self):
        origin, direction = self.vector(), self.vector() + 0.013
        return self.one_of(
            [
                translation(origin),
                rotation(origin, direction, self.random.uniform(-3, 3)),
                rotation(origin, (0, 0, 1), self.random.uniform(-3, 3)),
                reflection(origin, direction),
                about(origin, np.eye(3) * self.random.uniform(0.3, 3)),
                stretch(origin, direction, 1.7),
            ]
        )

    def scale(self):
        even, uneven = np.full(3, self.random.uniform(0.5, 2)), self.random.uniform(0.5, 2, 3)
        return self.one_of([np.ones(3), np.ones(3), even, even, uneven, even * (-1, 1, 1)])

    def channels(self, mode):
        turn = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}.get(mode, "rotation_euler")
        values = self.vector(count=3 if turn == "rotation_euler" else 4) + 0.007
        return {"location": self.vector(2), turn: values, "scale": self.scale()}


def _thing(dice, name, others):
    meshes = [obj for obj in others if obj.type == "MESH" and not obj.vertex_groups]
    if dice.chance(0.12):
        armature, body = walker()
        armature.name, body.name = name, f"{name} Skin"
        return armature
    if dice.chance(0.15):
        return add(name)
    obj = add(name, dice.one_of(meshes).data) if meshes and dice.chance(0.15) else block(name)
    if dice.chance(0.1) and not obj.data.shape_keys:
        keyed_shape(obj)
    if dice.chance(0.25):
        obj.modifiers.new("Modifier", dice.one_of(MODIFIERS))
    return obj


def _hang(dice, obj, parent):
    obj.parent = parent
    if parent.pose and dice.chance(0.5):
        configured(obj, parent_type="BONE", parent_bone="Arm")
    elif parent.type == "MESH" and dice.chance(0.15):
        configured(obj, parent_type=dice.one_of(["VERTEX", "VERTEX_3"]), parent_vertices=(0, 1, 2))
    if dice.chance(0.5):
        update()
        obj.matrix_parent_inverse = parent.matrix_world.inverted_safe()


def _animate(dice, obj):
    later = dice.channels(obj.rotation_mode)
    for path in (each for each in later if dice.chance(0.6)):
        now = np.array(getattr(obj, path))
        frames = {1: now, int(dice.random.integers(5, 22)): now * 1.5 if path == "scale" else later[path]}
        if index := dice.one_of([0, 0, 0, 1, 2]):
            key(obj, path, {frame: values[index] for frame, values in frames.items()}, index)
        else:
            key(obj, path, frames)
    if obj.animation_data and obj.animation_data.action and dice.chance(0.25):
        push_down(obj)


def add_joint(dice, obj, mount):
    """A hinge or a slide, posed, and perhaps limited or keyed. An untidy part may be refused one."""
    kind, path = dice.one_of([("HINGE", "rotation_euler"), ("HINGE", "rotation_euler"), ("SLIDE", "location")])
    axis = {"origin": dice.vector(), "direction": dice.one_of([(0, 0, 1), dice.vector() + 0.013])}
    select(obj)
    if outcome(ops.make_joint, kind=kind, mount=mount.name if mount else "", **axis)[0] == "refused":
        return
    if dice.chance(0.3):
        ops.limit_joint(minimum=-1.5, maximum=2)
    getattr(obj.parent, path)[2] = dice.random.uniform(-1, 1)
    if dice.chance(0.3):
        key(obj.parent, path, {1: dice.random.uniform(-1, 1), 17: dice.random.uniform(-1, 1)}, 2)


def random_scene(dice):
    """The objects, each after those that it depends on."""
    objects = []
    for count in range(dice.random.integers(2, 6)):
        obj = configured(_thing(dice, f"Thing {count}", objects), rotation_mode=dice.one_of(MODES))
        configured(obj, **dice.channels(obj.rotation_mode))
        if dice.chance(0.15):
            configured(obj, delta_location=dice.vector(), delta_rotation_euler=dice.vector())
        if objects and dice.chance(0.45):
            _hang(dice, obj, dice.one_of(objects))
        if objects and dice.chance(0.15):
            constraint = obj.constraints.new(dice.one_of(CONSTRAINTS))
            if hasattr(constraint, "target"):
                constraint.target = dice.one_of(objects)
        if dice.chance(0.4):
            _animate(dice, obj)
        if dice.chance(0.2):
            add_joint(dice, obj, dice.one_of([None, *objects]))
        objects.append(obj)
    bpy.context.scene.frame_set(dice.one_of([1, 6, 11]))
    return objects


def put_to_sleep(dice, chosen):
    """Stop some clips, and hide some objects that are not chosen. Return what wakes them all."""
    wakers = []
    for obj in list(bpy.data.objects):
        if obj.animation_data and obj.animation_data.action and dice.chance(0.7):
            obj.animation_data.action.name = f"{obj.name}Action"
            wakers.append(put_away(obj, dice.one_of(SLEEPS)))
            update()
        if obj not in chosen and dice.chance(0.4):
            wakers.append(hide(obj, dice.one_of(HIDINGS)))
    update()
    return lambda: [wake() for wake in wakers]
