"""What reads an object's origin, axes or units without moving a point now, so that no comparison can show it."""

from collections.abc import Iterator, Mapping
from typing import Any

import bpy
import numpy as np
from bpy.types import ID, Object

from ....core import matrices, tolerances
from ....core.values import Matrix4
from ...data import compat, links
from ..animation.remapping import Remaps
from ..check import physics
from ..journal import Journal, Miss
from .handedness import is_reversed

_UNSEEN_MODIFIERS = ("UV_PROJECT", "UV_WARP", "NORMAL_EDIT", "DATA_TRANSFER", "VERTEX_WEIGHT_")
"""These change UVs, normals or weights, and no point."""
_ARMATURE_LENGTHS = ("head", "tail", "center", "vector", "length", "matrix", "dimensions", "bound_box")
_PART_OF_CHANNEL = {"LOC": "origin", "ROT": "axes", "SCA": "scale"}
_READ_BY_CONSTRAINT = {"COPY_LOCATION": "origin", "COPY_ROTATION": "axes", "COPY_SCALE": "scale"} | dict.fromkeys(
    ("TRACK_TO", "DAMPED_TRACK", "LOCKED_TRACK", "STRETCH_TO", "LIMIT_DISTANCE"), "origin"
)
_SURFACE_CONSTRAINTS = ("CHILD_OF", "SHRINKWRAP")
"""The first is mended, and the second reads the surface, which stays."""


class Readers:
    """All that points at objects whose stored points take the changes C."""

    def __init__(self, changes: Mapping[Object, Matrix4]) -> None:
        self._changes = changes
        self._parts = {obj: _changed_parts(change) for obj, change in changes.items()}
        found: Any = bpy.data.user_map(subset=list(changes))
        self._users: list[Any] = sorted({*changes}.union(*found.values()), key=lambda user: user.name)
        self._used = {user: obj for obj, users in found.items() for user in users if self._parts[obj]}

    def misses(self, remaps: Mapping[Object, Remaps]) -> list[Miss]:
        """Drivers that read or set a value which changes, muted or not; and constraints that are off now."""
        changed = {obj: {path for path, each in own.items() if not each.is_identity} for obj, own in remaps.items()}
        found = []
        for user in self._users:
            for curve in all_drivers(user):
                if read := self._read_by(curve.driver, changed):
                    cause = f"a driver of its {curve.data_path} reads {read}, which changes"
                    found.append(Miss(shown_name(user), cause, "Rewrite or delete that driver", np.inf, "would change"))
                elif not curve.mute and "[" in curve.data_path and _is_remapped(curve, remaps.get(user, {})):
                    cause = f"a driver sets its {curve.data_path} in the old units or axes"
                    found.append(Miss(shown_name(user), cause, "Rewrite or delete that driver", np.inf, "would change"))
            found += self._idle_constraints(user) if isinstance(user, Object) else []
        return found

    def _read_by(self, driver: Any, changed: Mapping[Object, set[str]]) -> str:
        for variable in driver.variables:
            for target in (each for each in variable.targets if each.id in self._changes):
                if variable.type == "SINGLE_PROP":
                    path = target.data_path
                    is_changed = any(path.startswith(each) for each in changed[target.id])
                    last = path.rpartition("].")[2].removeprefix("data.")
                    if is_changed or (last.startswith(_ARMATURE_LENGTHS) and self._parts[target.id]):
                        return f'{path} of "{target.id.name}"'
                elif part := self._part_read(variable.type, target):
                    return f'the {part} of "{target.bone_target or target.id.name}"'
        return ""

    def _part_read(self, kind: str, target: Any) -> str:
        part = (
            _PART_OF_CHANNEL[target.transform_type[:3] if kind == "TRANSFORMS" else kind[:3]]
            if kind != "CONTEXT_PROP"
            else ""
        )
        parts = self._parts[target.id]
        if not (target.id.pose and target.bone_target):
            return part if part in parts else ""
        # A bone stays where it is in the world. Its own lengths take the scale, which leaves its world matrix.
        is_local = kind != "ROTATION_DIFF" and target.transform_space != "WORLD_SPACE"
        if "scale" in parts and part == ("origin" if is_local else "scale"):
            return "location" if is_local else "scale"
        is_mirrored = kind == "TRANSFORMS" and matrices.mirrors(self._changes[target.id])
        if is_mirrored and (is_reversed(target.transform_type) if is_local else part != "origin"):
            return "mirrored channel"
        return ""

    def _idle_constraints(self, obj: Object) -> Iterator[Miss]:
        for owner in (obj, *(obj.pose.bones if obj.pose else ())):
            for constraint in set(owner.constraints).difference(links.constraints(owner)):
                target = getattr(constraint, "target", None)
                if target == obj or getattr(constraint, "subtarget", "") or constraint.type in _SURFACE_CONSTRAINTS:
                    continue
                parts, part = self._parts.get(target), _READ_BY_CONSTRAINT.get(constraint.type)
                if parts and (part is None or part in parts):
                    cause = f'its constraint "{constraint.name}", now off, depends on the frame of "{target.name}"'
                    yield Miss(obj.name, cause, "Point it at an Empty instead", np.inf, "would change")

    def warn(self, journal: Journal) -> None:
        """Of shading, focus, UVs, normals and simulations."""
        for obj, change in self._changes.items():
            for kind in physics.simulations(obj):
                message = f"The {kind} simulation of {{}} depends on its origin and scale, and is computed anew"
                journal.warn(message, obj.name)
            if _shading_slips(obj, change):
                message = "A texture of {} is laid out in Object or Generated coordinates, and shifts with them"
                journal.warn(message, obj.name)
        for user in self._users:
            if isinstance(user, Object):
                for modifier in filter(self._is_reader, compat.modifiers(user)):
                    message = f'The modifier "{modifier.name}" of {{}} depends on an origin or axes that changed'
                    journal.warn(message, user.name)
            elif user in self._used and (kind := self._kind_of_reader(user)):
                message = f'The {kind} {{}} depends on the origin or the axes of "{self._used[user].name}", and changes'
                journal.warn(message, user.name)

    def _is_reader(self, modifier: Any) -> bool:
        if not modifier.type.startswith(_UNSEEN_MODIFIERS):
            return False
        read = [getattr(part, name) for part, name in links.object_slots(modifier)]
        if modifier.type == "NORMAL_EDIT" or (modifier.type == "DATA_TRANSFER" and not modifier.use_object_transform):
            read.append(modifier.id_data)
        elif modifier.type == "DATA_TRANSFER" or getattr(modifier, "proximity_mode", "") == "GEOMETRY":
            return False
        return any(self._parts.get(each) for each in read)

    def _kind_of_reader(self, user: Any) -> str:
        """What a data-block is called that points at one of the objects; empty if it does no harm, or is compared."""
        if isinstance(user, bpy.types.Camera):
            dof, parts = user.dof, self._parts.get(user.dof.focus_object, ())
            return "focus of the camera" if "origin" in parts and not dof.focus_subtarget else ""
        tree = user if isinstance(user, bpy.types.NodeTree) else getattr(user, "node_tree", None)
        if (
            tree
            and tree.type == "SHADER"
            and any(self._parts.get(getattr(node, "object", None)) for node in tree.nodes)
        ):
            return "texture in"
        return ""


def _is_remapped(curve: Any, remaps: Remaps) -> bool:
    remap, at = remaps.get(curve.data_path), curve.array_index
    return bool(remap and ((remap.matrix != np.eye(len(remap.matrix)))[at].any() or remap.offset[at]))


def _changed_parts(change: Matrix4) -> set[str]:
    sizes = np.linalg.norm(change[:3, :3], axis=0)
    gaps = {"origin": change[:3, 3], "axes": change[:3, :3] / sizes - np.eye(3), "scale": sizes - 1}
    return {part for part, gap in gaps.items() if np.abs(gap).max() > tolerances.COMPOSED}


def shown_name(block: ID) -> str:
    """Users know shape keys and meshes by their object."""
    data = block.user if isinstance(block, bpy.types.Key) else block
    return next((obj for obj in bpy.data.objects if obj.data == data), block).name


def all_drivers(block: ID) -> list[Any]:
    """Those of a data-block and of the node tree in it, muted ones too."""
    animations = (getattr(each, "animation_data", None) for each in (block, getattr(block, "node_tree", None)))
    return [curve for animation in animations if animation for curve in animation.drivers]


def _shading_slips(obj: Object, change: Matrix4) -> bool:
    """Whether a material, or a group in it, reads the object's own coordinates, or those of its box."""
    trees = [slot.material.node_tree for slot in obj.material_slots if slot.material and slot.material.node_tree]
    parts, linear = _changed_parts(change), change[:3, :3]
    keeps_box = np.allclose(np.diag(np.abs(np.diag(linear))), linear, atol=tolerances.THIN * np.abs(linear).max())
    slipping = {"Object"} | (set() if keeps_box else {"Generated", "Normal"})
    for node in links.nodes_in(trees):
        used = {socket.name for socket in node.outputs if socket.is_linked}
        if node.type == "TEX_COORD":
            slips = not node.object and bool(used & slipping)
        elif node.type.startswith("TEX_") and node.type != "TEX_IMAGE":
            slips = not keeps_box and "Vector" in node.inputs and not node.inputs["Vector"].is_linked
        elif node.type == "OBJECT_INFO":
            slips = "Location" in used and "origin" in parts
        else:
            spaces = {getattr(node, name, "") for name in ("space", "convert_from", "convert_to")}
            slips = "OBJECT" in spaces and (
                "scale" in parts if node.type == "DISPLACEMENT" else bool(parts - {"origin"})
            )
        if used and slips:
            return True
    return False
