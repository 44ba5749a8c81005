"""Which bones of an armature depend on which."""

from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
from bpy.types import Object, PoseBone

from ...core import matrices
from ...core.values import Array
from . import arrays, links
from .access import armature_of

Needs = dict[str, set[str]]
"""For each bone, the bones whose pose it reads."""

_SOLVERS = ("IK", "SPLINE_IK")


def chain_of(bone: PoseBone, solver: Any) -> list[PoseBone]:
    """The bones that an IK or Spline IK constraint of `bone` turns."""
    chain = [bone, *bone.parent_recursive][0 if getattr(solver, "use_tail", True) else 1 :]
    return chain[: solver.chain_count or None]


def constraints_on(bone: PoseBone) -> list[Any]:
    """A bone's own constraints, and the solvers further down whose chain it is in."""
    found = links.constraints(bone)
    for child in bone.children_recursive:
        found += [each for each in links.constraints(child) if each.type in _SOLVERS and bone in chain_of(child, each)]
    return found


def bone_slots(owner: Any) -> list[tuple[Any, str, Object | None]]:
    """Where a constraint or a modifier names a bone: a part of it, its property, and the object that the bone is in."""
    pairs = (
        ("subtarget", "target"),
        ("subtarget", "object"),
        ("pole_subtarget", "pole_target"),
        ("space_subtarget", "space_object"),
    )
    parts = (owner, *getattr(owner, "targets", ()))
    return [
        (part, name, getattr(part, obj))
        for part in parts
        for name, obj in pairs
        if getattr(part, name, "") and hasattr(part, obj)
    ]


def bone_names(obj: Object) -> list[str]:
    """In any mode."""
    armature = armature_of(obj)
    return [bone.name for bone in (armature.edit_bones if armature.is_editmode else armature.bones)]


def dependencies(obj: Object) -> Needs:
    """By parents, constraints and drivers."""
    bones = obj.pose.bones
    needs = {bone.name: {bone.parent.name} if bone.parent else set() for bone in bones}
    for bone in bones:
        for constraint in links.constraints(bone):
            read = {getattr(part, name) for part, name, target in bone_slots(constraint) if target == obj}
            for reader in chain_of(bone, constraint) if constraint.type in _SOLVERS else [bone]:
                needs[reader.name] |= read
    for curve in links.drivers(obj):
        reader = curve.data_path.partition('"]')[0].removeprefix('pose.bones["')
        read = {each.bone_target for variable in curve.driver.variables for each in variable.targets if each.id == obj}
        if reader in needs:
            needs[reader] |= read
    return {name: (read & needs.keys()) - {name} for name, read in needs.items()}


def with_needed(needs: Needs, names: set[str]) -> set[str]:
    """Some bones, and all whose pose they read, directly or not."""
    found, pending = set(names), list(names)
    for name in pending:
        pending += needs[name] - found
        found |= needs[name]
    return found


def depths(needs: Needs) -> dict[str, int]:
    """For each bone, a number that is greater than those of the bones it needs. A cycle is cut somewhere."""
    needs = {name: set(read) for name, read in needs.items()}
    while True:
        try:
            order = list(TopologicalSorter(needs).static_order())
            break
        except CycleError as error:
            first, second = error.args[1][:2]
            needs[second].discard(first)
    found: dict[str, int] = {}
    for name in order:
        found[name] = 1 + max((found[each] for each in needs[name]), default=-1)
    return found


def moved_by_solvers(obj: Object, needs: Needs) -> set[str]:
    """The bones in IK chains, and all that depend on those."""
    solvers = [(bone, each) for bone in obj.pose.bones for each in links.constraints(bone) if each.type in _SOLVERS]
    found = {link.name for bone, solver in solvers for link in chain_of(bone, solver)}
    while more := {name for name, read in needs.items() if read & found} - found:
        found |= more
    return found


def rest_skew(obj: Object) -> float:
    """How far the worst rest matrix is from a rotation."""
    rests = arrays.read(armature_of(obj).bones, "matrix_local", 16).astype(float).reshape(-1, 4, 4)[:, :3, :3]
    return float(np.abs(rests @ rests.transpose(0, 2, 1) - np.eye(3)).max(initial=0))


def rest_ends(obj: Object) -> Array:
    """The head and the tail of each bone at rest, (n, 2, 3), in the armature's space."""
    bones = armature_of(obj).bones
    return np.stack([arrays.read(bones, end, 3) for end in ("head_local", "tail_local")], axis=1).astype(float)


def size(obj: Object) -> float:
    """The longest side of the box round its bones at rest, in the world's units."""
    extent = np.ptp(rest_ends(obj).reshape(-1, 3), axis=0).max() if obj.pose.bones else 0
    return float(extent * matrices.even_scale(arrays.to_array(obj.matrix_world)))
