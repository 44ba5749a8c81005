"""All that is written in an object's frame, or a bone's, and how it follows a change C of their coordinates."""

from collections.abc import Iterable, Mapping
from typing import Any

import bpy
import numpy as np
from bpy.types import Constraint, Object, PoseBone

from ....core import matrices, tolerances
from ....core.carrying.remaps import Remap
from ....core.values import Matrix4
from ...data import arrays, compat
from ...data.access import object_of
from ...data.hierarchy import is_read_only
from ..animation.remapping import Remaps
from ..geometry.bones import CURVE_OFFSETS
from ..journal import Journal
from . import handedness

Changes = Mapping[tuple[Object, str], Matrix4]
"""C for each object, under an empty name, and for each of its bones."""

_LIMIT_NAMES = [f"{end}_{axis}" for end in ("min", "max") for axis in "xyz"]
_UNMARKED_LENGTHS = {"DISPLACE": ("strength",), "WAVE": ("height", "width"), "CAST": ("radius", "size")}
"""Lengths of modifiers that Blender does not mark as such."""


def _scaled(owner: Any, names: Iterable[str], factor: float) -> Remaps:
    if abs(factor - 1) <= tolerances.STORED:
        return {}
    return {owner.path_from_id(name): Remap.scaling(np.full(np.size(getattr(owner, name)), factor)) for name in names}


def of_modifiers(obj: Object, change: Matrix4) -> Remaps:
    """Lengths take an even scale, and offsets the whole linear part."""
    remaps: Remaps = {}
    factor = matrices.even_scale(change) if matrices.is_similarity(change) else 1.0
    for modifier in obj.modifiers:
        editable = [prop for prop in modifier.bl_rna.properties if prop.type == "FLOAT" and not prop.is_readonly]
        lengths = [
            prop.identifier
            for prop in editable
            if prop.unit == "LENGTH" and not np.shape(getattr(modifier, prop.identifier))
        ]
        if getattr(modifier, "offset_type", "") == "PERCENT":
            lengths = [name for name in lengths if name != "width"]
        remaps |= _scaled(modifier, {*lengths, *_UNMARKED_LENGTHS.get(modifier.type, ())}, factor)
        if modifier.type == "ARRAY":
            remaps[modifier.path_from_id("constant_offset_displace")] = Remap(change[:3, :3], np.zeros(3))
        elif modifier.type == "NODES":
            remaps |= _of_node_inputs(modifier, change, factor)
        elif modifier.type == "HOOK":
            remaps[modifier.path_from_id("center")] = Remap(change[:3, :3], change[:3, 3])
    return remaps | (_scaled(obj, ["empty_display_size"], factor) if obj.type == "EMPTY" else {})


def _of_node_inputs(modifier: Any, change: Matrix4, factor: float) -> Remaps:
    """The inputs that their node group marks as distances, or as translations."""
    remaps: Remaps = {}
    for socket, path in compat.node_input_paths(modifier):
        kind = (socket.socket_type, getattr(socket, "subtype", ""))
        if kind == ("NodeSocketFloat", "DISTANCE") and abs(factor - 1) > tolerances.STORED:
            remaps[path] = Remap.scaling(np.array([factor]))
        elif kind == ("NodeSocketVector", "TRANSLATION") and len(socket.default_value) == 3:
            remaps[path] = Remap.taking(np.zeros(3), np.zeros(3), change[:3, :3])
    return remaps


def of_bone(bone: PoseBone, changes: Changes) -> Remaps:
    """A bone keeps its axes, but for X in a mirror. Only a root without Local Location has the armature's."""
    change = changes[object_of(bone), ""]
    factor = matrices.even_scale(change)
    is_mirrored = matrices.mirrors(change)
    axes = np.diag([-factor if is_mirrored else factor, factor, factor])
    linear = axes if bone.bone.use_local_location or bone.parent else change[:3, :3]
    remaps = {bone.path_from_id("location"): Remap.taking(np.zeros(3), np.zeros(3), linear)}
    remaps |= _scaled(bone, (*CURVE_OFFSETS, "custom_shape_translation"), factor)
    if not bone.use_custom_shape_bone_size:
        remaps |= _scaled(bone, ["custom_shape_scale_xyz"], factor)
    for constraint in bone.constraints:
        remaps |= _of_constraint(constraint, factor, changes)
    return handedness.with_signs(bone, remaps) if is_mirrored else remaps


def _of_constraint(constraint: Any, factor: float, changes: Changes) -> Remaps:
    """What is measured in the world stays. The rest is in the units of the bone, or of the bone that it reads."""
    own = 1.0 if constraint.owner_space == "WORLD" else factor
    read = _target_change(constraint, changes)
    theirs = (
        1.0
        if constraint.target_space == "WORLD" or not getattr(constraint, "subtarget", "")
        else matrices.even_scale(read)
    )
    match constraint.type:
        case "STRETCH_TO":
            return _scaled(constraint, ["rest_length"], factor)
        case "LIMIT_DISTANCE":
            return _scaled(constraint, ["distance"], own)
        case "LIMIT_LOCATION":
            return _scaled(constraint, _LIMIT_NAMES, own)
        case "TRANSFORM":
            return _scaled(constraint, [f"from_{end}" for end in _LIMIT_NAMES], theirs) | _scaled(
                constraint, [f"to_{end}" for end in _LIMIT_NAMES], own
            )
        case "ACTION" if constraint.transform_channel.startswith("LOCATION"):
            return _scaled(constraint, ["min", "max"], theirs)
    return {}


def _target_change(constraint: Constraint, changes: Changes) -> Matrix4:
    return changes.get((getattr(constraint, "target", None), getattr(constraint, "subtarget", "")), np.eye(4))


def mend_inverses(changes: Changes, journal: Journal) -> None:
    """The inverse matrices of Child Of constraints and of hooks, anywhere in the file."""
    for obj in bpy.data.objects:
        if is_read_only(obj):
            continue
        own = matrices.inverted_placements(changes[obj, ""]) if (obj, "") in changes else np.eye(4)
        for owner in (obj, *(obj.pose.bones if obj.pose else ())):
            for constraint in owner.constraints:
                if constraint.type == "CHILD_OF":  # For a bone, it multiplies the matrix within the armature.
                    after = np.eye(4) if owner == obj else own
                    _multiply(constraint, "inverse_matrix", _target_change(constraint, changes), after, journal)
        for hook in (each for each in obj.modifiers if isinstance(each, bpy.types.HookModifier)):
            _multiply(hook, "matrix_inverse", changes.get((hook.object, hook.subtarget), np.eye(4)), own, journal)


def _multiply(owner: Any, name: str, before: Matrix4, after: Matrix4, journal: Journal) -> None:
    if (before != np.eye(4)).any() or (after != np.eye(4)).any():
        journal.set(owner, name, arrays.to_matrix(before @ arrays.to_array(getattr(owner, name)) @ after))
