"""The benchmark's jointed scenes: an arm of six hinges that reaches, and a four-bar that is closed."""

import itertools
from importlib import import_module

import numpy as np
from scratch import MODULE, bpy

X, Y, Z = np.eye(3)
_AXES = [
    ((0, 0, 0), Z),
    ((0.1, 0, 0.4), Y),
    ((0.1, 0, 1), Y),
    ((0.3, 0, 1.1), X),
    ((0.8, 0, 1.1), Y),
    ((0.9, 0, 1.1), X),
]
_LIMITS = np.array([(-2.9, 2.9), (-1.7, 2), (-2.5, 1.2), (-3, 3), (-2, 2), (-3, 3)])
_TIP = np.array([1, 0.1, 1.1])


def _link(name, origin, direction, mount=""):
    obj = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    obj.data.from_pydata(np.add(origin, 0.2 * np.eye(3)).tolist(), [], [(0, 1, 2)])
    bpy.context.scene.collection.objects.link(obj)
    bpy.context.view_layer.update()
    for each in bpy.context.view_layer.objects:
        each.select_set(each == obj)
    bpy.context.view_layer.objects.active = obj
    bpy.ops.any_axis.make_joint(origin=origin, direction=direction, mount=mount)
    return obj


class Arm:
    """Each call has the next of some random goals, all of which can be reached."""

    def build(self, count):
        self.core, self.scene = (import_module(f"{MODULE}.{name}") for name in ("core", "scene"))
        self.reach = import_module(f"{MODULE}.core.placement.reach").reach
        self.hand = None
        for (origin, direction), (low, high) in zip(_AXES[:count], _LIMITS):
            self.hand = _link("Link", origin, direction, self.hand.name if self.hand else "")
            bpy.ops.any_axis.limit_joint(minimum=low, maximum=high)
        inputs = import_module(f"{MODULE}.scene.data.joints").chain_of(self.hand)
        linkage = import_module(f"{MODULE}.scene.data.linkages").Linkage
        self.chain = linkage.between(self.hand, None, inputs, _TIP[None], lambda joint: joint.limits).chain
        poses = np.random.default_rng(0).uniform(*_LIMITS[:count].T, (101, count))
        self.goals = itertools.cycle([self.chain.linearized(values)[0] for values in poses])

    def solve_point(self):
        goal, core = next(self.goals), self.core
        self.reach(self.chain, [core.Mate(core.Point(_TIP), core.Point((goal @ (*_TIP, 1))[:3]))])

    def solve_rim(self):
        goal, core = next(self.goals), self.core
        self.reach(
            self.chain, [core.Mate(core.Circle(_TIP, X, 1), core.Circle((goal @ (*_TIP, 1))[:3], -goal[:3, 0], 1))]
        )

    def mate(self):
        goal, core = next(self.goals), self.core
        tip = (np.array(self.hand.matrix_world) @ (*_TIP, 1))[:3]
        self.scene.mate(self.hand, [core.Mate(core.Point(tip), core.Point((goal @ (*_TIP, 1))[:3]))])


def four_bar(_count):
    """It binds, so that its curves need the most keys."""
    _link("Rocker", (3.2, 0, 0), Z)
    _link("Crank", (0, 0, 0), Z)
    _link("Coupler", (0, 2, 0), Z, "Crank")


def close_loop():
    bpy.ops.any_axis.close_loop(mount="Rocker", leader="Crank", origin=(2, 2, 0), direction=Z)
