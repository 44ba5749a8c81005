"""Simulations. Their later frames cannot be compared, and a write cannot give their cached frames back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import bpy
import numpy as np
from bpy.types import Object, PointCache

from ....core import matrices, tolerances
from ....core.values import Matrix4
from ...data import arrays, compat, links
from ...data.batches import Batch
from ...data.players import keyed_paths
from ..journal import Miss


def simulations(obj: Object) -> dict[str, PointCache | None]:
    """The kinds of simulation that move an object's points, each with its point cache if it has one."""
    found = {}
    body, world = obj.rigid_body, bpy.context.scene.rigidbody_world
    is_let_go = body and (not body.kinematic or "rigid_body.kinematic" in keyed_paths(obj))
    if is_let_go and world and world.enabled and body.type == "ACTIVE":
        found["rigid body"] = world.point_cache
    for modifier in compat.modifiers(obj):
        if modifier.type in ("CLOTH", "SOFT_BODY"):
            found[modifier.type.lower().replace("_", " ")] = modifier.point_cache
        elif modifier.type == "FLUID" and modifier.fluid_type == "DOMAIN":
            found["fluid"] = None
        elif modifier.type == "DYNAMIC_PAINT" and modifier.canvas_settings:
            for surface in modifier.canvas_settings.canvas_surfaces:
                found["dynamic paint"] = surface.point_cache
        elif modifier.type == "PARTICLE_SYSTEM":
            system = modifier.particle_system
            if system.settings.type != "HAIR" or system.use_hair_dynamics:
                found["particle"] = system.point_cache
    return found


def _takes_part(obj: Object) -> bool:
    """Whether the object is simulated, or pushes, holds or feeds what is."""
    if obj.rigid_body or obj.rigid_body_constraint or (obj.field and obj.field.type != "NONE"):
        return True
    if not obj.modifiers:
        return False
    return bool(simulations(obj)) or any(each.type in ("COLLISION", "FLUID", "DYNAMIC_PAINT") for each in obj.modifiers)


def may_take_part(batch: Batch) -> list[Object]:
    """The objects that are worth a closer look."""
    if bpy.context.scene.rigidbody_world:
        return batch.items
    return [obj for obj, is_modified in zip(batch.items, batch.has_modifiers.tolist()) if is_modified or obj.field]


@dataclass(frozen=True)
class Forecast:
    """What a write will do to simulations."""

    misses: dict[Object, Miss] = field(default_factory=dict)
    loses_frames: bool = False
    """Whether Blender will drop cached frames, so that a refusal could no longer leave the file as it was."""


def forecast(objects: list[Object], motions: Mapping[Object, Matrix4], *, new: bool, hinged: bool) -> Forecast:
    """Tell, before any write, what moving these objects does to simulations.

    Known to follow is a rigid body or a cloth that meets nothing, has not started, and takes a rigid move that leaves
    gravity as it is. `new` objects have no earlier course, so they may meet others. A cloth's pressure goes by its
    volume about the world's origin, so that does not follow.
    """
    if not any(map(_takes_part, objects)):
        return Forecast()
    parts = [obj for obj in bpy.context.scene.objects if _takes_part(obj)]
    running = [(obj, kind, cache) for obj in parts for kind, cache in simulations(obj).items()]
    misses: dict[Object, Miss] = {}

    def is_alone(obj: Object) -> bool:
        is_tied = bool(obj.animation_data) or not links.shape_targets(obj) <= motions.keys()
        is_inflated = any(each.type == "CLOTH" and each.settings.use_pressure for each in compat.modifiers(obj))
        return (new or len(parts) == 1) and not (is_tied or is_inflated)

    for obj, kind, cache in running:
        cause = _why_it_differs(kind, cache, motions.get(obj), alone=is_alone(obj), hinged=hinged)
        if cause and (obj in motions or not new):
            misses.setdefault(obj, Miss(obj.name, cause))
    return Forecast(misses, any(_has_frames(cache) for _, _, cache in running))


def is_placed_by_simulation(obj: Object) -> bool:
    """Whether a rigid body is past its first frame. Its channels then say only where it starts."""
    cache = simulations(obj).get("rigid body")
    return bool(cache) and _has_started(cache) and not obj.rigid_body.kinematic


def _has_started(cache: PointCache) -> bool:
    return bpy.context.scene.frame_current > cache.frame_start


def _has_frames(cache: PointCache) -> bool:
    count = re.search(r"\d[\d,]*", cache.info) if cache and not cache.is_baked else None
    return bool(count and count[0] not in ("0", "1"))


def _why_it_differs(kind: str, cache: PointCache, motion: Matrix4 | None, *, alone: bool, hinged: bool) -> str:
    if cache and cache.is_baked:
        return "" if motion is None else f"its {kind} simulation is baked, and stays behind until it is baked again"
    if motion is None:
        return f"its {kind} simulation may meet what moved, and is computed anew"
    if cache and _has_started(cache):
        return f"its {kind} simulation stays behind until it is played again from frame {cache.frame_start}"
    if hinged:
        return f"its {kind} simulation does not follow an animated parent on later frames"
    if not matrices.is_rigid(motion):
        return f"its {kind} simulation does not keep a scale, a shear or a mirror on later frames"
    scene = bpy.context.scene
    gravity = arrays.to_array(scene.gravity) if scene.use_gravity else np.zeros(3)
    if np.linalg.norm(motion[:3, :3] @ gravity - gravity) > tolerances.COMPOSED * np.linalg.norm(gravity):
        return f"gravity does not turn with its {kind} simulation"
    return "" if alone and kind in ("rigid body", "cloth") else f"its {kind} simulation is computed anew"
