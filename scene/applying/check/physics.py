"""Simulations. Their later frames cannot be compared, and a write cannot give their cached frames back."""

import re
from collections.abc import Mapping
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.values import Matrix4
from ...data import arrays, compat
from ...data.batches import Batch
from ..journal import Journal, Miss


def simulations(obj: Object) -> dict[str, Any]:
    """The kinds of simulation that move an object's points, each with its point cache if it has one."""
    found = {}
    body, world = obj.rigid_body, bpy.context.scene.rigidbody_world
    if body and world and world.enabled and body.type == "ACTIVE" and not body.kinematic:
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


def check(
    objects: list[Object], motions: Mapping[Object, Matrix4], journal: Journal, *, new: bool, hinged: bool
) -> set[Object]:
    """Say, before any write, what moving these objects does to simulations; return the objects spoken of.

    Known to follow is a rigid body or a cloth that meets nothing, has not started, and takes a rigid move that leaves
    gravity as it is. `new` objects have no earlier course, so they may meet others.
    """
    moved = [obj for obj in objects if _takes_part(obj)]
    if not moved:
        return set()
    parts = [obj for obj in bpy.context.scene.objects if _takes_part(obj)]
    simulated = {obj: kinds for obj in parts if (kinds := simulations(obj))}
    journal.object_to([miss for obj in moved if (miss := _held_by_its_simulation(obj, simulated.get(obj, {})))])
    spoken = set()
    for obj, kinds in simulated.items():
        if new and obj not in motions:
            continue
        for kind, cache in kinds.items():
            if cause := _why_it_differs(kind, cache, motions.get(obj), alone=new or len(parts) == 1, hinged=hinged):
                journal.allow([Miss(obj.name, cause)])
                spoken.add(obj)
    # The first write drops the cached frames, so from then on a refusal would not leave the file as it was.
    journal.force |= any(_has_frames(cache) for kinds in simulated.values() for cache in kinds.values())
    return spoken


def _has_started(cache: Any) -> bool:
    return bpy.context.scene.frame_current > cache.frame_start


def _has_frames(cache: Any) -> bool:
    count = re.search(r"\d[\d,]*", cache.info) if cache and not cache.is_baked else None
    return bool(count and count[0] not in ("0", "1"))


def _held_by_its_simulation(obj: Object, kinds: dict[str, Any]) -> Miss | None:
    cache = kinds.get("rigid body")
    if not cache or not _has_started(cache):
        return None
    way_out = f"Go to frame {cache.frame_start}" + (" and delete the bake" if cache.is_baked else "")
    return Miss(obj.name, "its rigid body simulation places it on this frame", way_out)


def _why_it_differs(kind: str, cache: Any, motion: Matrix4 | None, *, alone: bool, hinged: bool) -> str:
    if cache and cache.is_baked:
        return "" if motion is None else f"its {kind} simulation is baked, and stays behind until it is baked again"
    if motion is None:
        return f"its {kind} simulation may meet what moved, and is computed anew"
    if cache and _has_started(cache):
        return f"its {kind} simulation stays behind until it is played again from frame {cache.frame_start}"
    if hinged:
        return f"its {kind} simulation does not follow a hinge on later frames"
    if not matrices.is_rigid(motion):
        return f"its {kind} simulation does not keep a scale, a shear or a mirror on later frames"
    scene = bpy.context.scene
    gravity = arrays.to_array(scene.gravity) if scene.use_gravity else np.zeros(3)
    if np.linalg.norm(motion[:3, :3] @ gravity - gravity) > tolerances.COMPOSED * np.linalg.norm(gravity):
        return f"gravity does not turn with its {kind} simulation"
    return "" if alone and kind in ("rigid body", "cloth") else f"its {kind} simulation is computed anew"
