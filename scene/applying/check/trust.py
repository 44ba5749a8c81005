"""The short list of what is known to follow a matrix. Each entry has a test; all else is compared."""

from collections.abc import Collection, Mapping
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.values import Matrix4
from ...data import compat, links
from ...data.batches import Batch
from . import landing

INERT_TYPES = ("MESH", "EMPTY", "CAMERA", "LIGHT", "LIGHT_PROBE", "SPEAKER", "LATTICE")
"""Without modifiers, these have one shape wherever they are."""
LOCAL_TYPES = (*INERT_TYPES, "CURVE", "SURFACE", "FONT", "CURVES", "POINTCLOUD", "VOLUME", "GPENCIL", "GREASEPENCIL")
"""So have these, as long as they point at no other object."""
_DRAWN = ("GPENCIL", "GREASEPENCIL")
LOCAL_MODIFIERS = ("SUBSURF", "MULTIRES", "BEVEL", "SOLIDIFY", "MIRROR", "ARRAY", "WEIGHTED_NORMAL", "TRIANGULATE")
"""These work in the object's own coordinates, as long as they point at no other object."""
AFFINE_MODIFIERS = ("SUBSURF", "WEIGHTED_NORMAL")
"""These give the same points whether an affine matrix is applied before them or after them."""


def doubtful_when_placed(batch: Batch) -> list[Object]:
    """The objects whose own shape is not known to stay as it is when their world matrix changes.

    Instances of a collection follow, unless what they show changes: that is for the caller to see to.
    """
    simple = batch.is_among("type", INERT_TYPES) & ~batch.is_among("parent_type", links.DEFORMING_MOUNTS)
    simple &= batch.is_among("instance_type", ("NONE", "COLLECTION"))
    driven = {key.user for key in bpy.data.shape_keys if links.drivers(key)}
    meshes = bpy.data.meshes if len(bpy.data.meshes) < len(batch.items) else (obj.data for obj in batch.items)
    driven |= {
        data for data in meshes if isinstance(data, bpy.types.Mesh) and data.animation_data and links.drivers(data)
    }
    doubtful = [batch.items[row] for row in np.flatnonzero(~simple | batch.has_modifiers).tolist()]
    return [obj for obj in doubtful if not is_local(obj)] + [
        obj for obj in batch.items if driven and obj.data in driven
    ]


def is_local(obj: Object) -> bool:
    """Whether an object has one shape wherever it is."""
    if obj.instance_type in ("VERTS", "FACES") or links.has_drivers(obj) or links.shape_targets(obj):
        return False
    if obj.pose:
        return not any(links.constraints(bone) for bone in obj.pose.bones)
    return obj.type in LOCAL_TYPES and not unknown_modifiers(obj, LOCAL_MODIFIERS)


def moves_with_its_rig(obj: Object, motions: Mapping[Object, Matrix4], reshaped: Collection[Object]) -> bool:
    """Whether all that it reads are armatures that take its matrix, and keep their pose."""
    if (
        obj.type != "MESH"
        or obj in reshaped
        or obj.is_instancer
        or links.is_deformed_by_parent(obj)
        or links.has_drivers(obj)
    ):
        return False
    rigs = links.shape_targets(obj)
    if not rigs or unknown_modifiers(obj, (*LOCAL_MODIFIERS, "ARMATURE")):
        return False
    return all(
        rig.pose
        and rig in motions
        and rig not in reshaped
        and np.array_equal(motions[rig], motions[obj])
        and is_local(rig)
        and not landing.may_stray(rig)
        for rig in rigs
    )


def is_told_by_blender(obj: Object) -> bool:
    """Whether the object keeps its shape unless Blender computes that anew, which the dependency graph then tells.

    That holds for a stack that shows in the viewport as it renders, and that places nothing in the world by itself.
    """
    if (
        obj.type not in LOCAL_TYPES
        or obj.type in _DRAWN
        or obj.is_instancer
        or obj.particle_systems
        or links.has_drivers(obj)
    ):
        return False
    is_shown = obj.visible_get() and all(each.show_viewport for each in compat.modifiers(obj))
    return is_shown and not links.is_deformed_by_parent(obj)


def follows_in_data(obj: Object, change: Matrix4) -> bool:
    """Whether all that shows of an object is known to follow a change to all of its stored points."""
    if obj.is_instancer or links.drivers(obj.data) or links.drivers(getattr(obj.data, "shape_keys", None)):
        return False
    if links.is_deformed_by_parent(obj):
        return False
    if matrices.has_perspective(change):  # It does not keep blends, such as those of shape keys.
        return obj.type == "MESH" and not compat.modifiers(obj) and not getattr(obj.data, "shape_keys", None)
    # Whether a sculpt follows is for `geometry.meshes` to say: a comparison may not see it.
    return obj.type in ("MESH", "POINTCLOUD") and not unknown_modifiers(obj, (*AFFINE_MODIFIERS, "MULTIRES"))


def moves_with_its_family(ball: Object, motions: Mapping[Object, Matrix4]) -> bool:
    """Whether all metaballs that merge with this one take its matrix.

    Their surface then follows, though rounding may have Blender cut it into other vertices.
    """
    family = [obj for obj in bpy.context.view_layer.objects if obj.type == "META" and _stem(obj) == _stem(ball)]
    return all(obj in motions and np.array_equal(motions[obj], motions[ball]) for obj in family)


def _stem(obj: Object) -> str:
    stem, dot, number = obj.name.rpartition(".")
    return stem if dot and number.isdigit() else obj.name


def unknown_modifiers(obj: Object, known: Collection[str]) -> list[Any]:
    """The working modifiers of any other type."""
    return [modifier for modifier in compat.modifiers(obj) if modifier.type not in known]


def only_moves(motion: Matrix4) -> bool:
    """Whether a matrix is a translation."""
    return not matrices.has_perspective(motion) and np.allclose(motion[:3, :3], np.eye(3), 0, tolerances.STORED)
