"""Which bone of a rig does what another did in a mirror, and how their poses correspond."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Bone, Object

from ....core import matrices, operations, tolerances
from ....core.carrying.counterparts import Counterpart, cleaned, plane_between
from ....core.carrying.remaps import Remap
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Matrix4
from ...data import arrays
from ...data.access import Thing, armature_of
from ...data.side_names import flip_name
from ..journal import Journal, Miss, listed

_TRAITS = ("use_inherit_rotation", "inherit_scale", "use_local_location")
_SYMMETRIC = 1e-4
"""Of the rig's size."""


@dataclass(frozen=True, eq=False)
class Pairing:
    source: Thing
    goal: Thing
    counterpart: Counterpart
    location: Remap


def pairings(rig: Object, plane: Reference | None, journal: Journal, *, moves: bool) -> tuple[list[Pairing], Matrix4]:
    """One for each bone, and the mirror in the world.

    Where that is not the rig's own, the roots make up the difference; or the object, if it `moves` by its keys.
    """
    world, bones = arrays.to_array(rig.matrix_world), armature_of(rig).bones
    if not matrices.is_similarity(world, tolerances.EVALUATED):
        raise AnyAxisError(f'"{rig.name}" is scaled unevenly, so its poses have no mirror image. Make its scale even')
    inward, partner = matrices.inverted_placements(world), _partners(rig, journal)
    given = cleaned(inward @ operations.reflection(plane.origin, plane.direction).matrix @ world) if plane else None
    own = _own_mirror(rig, partner, given, journal)
    mirror = own if given is None else given
    rests = {bone.name: arrays.to_array(bone.matrix_local) for bone in bones}

    def between(name: str, matrix: Matrix4) -> Matrix4:
        return cleaned(matrices.inverted_placements(rests[partner[name]]) @ matrix @ rests[name])

    found = []
    for bone in bones:
        outer = own if bone.parent or moves else mirror
        left, right = between(bone.name, outer), between(bone.name, own)
        offset = left[:3, 3] - right[:3, 3]
        location = Remap(left[:3, :3], offset)
        if not bone.use_local_location:
            axes = between(bone.parent.name, own) if bone.parent else outer
            location = Remap(axes[:3, :3], rests[partner[bone.name]][:3, :3] @ offset)
        pair = rig.pose.bones[bone.name], rig.pose.bones[partner[bone.name]]
        found.append(Pairing(*pair, Counterpart(left, right[:3, :3]), location))
    if moves:
        found.append(_of_object(rig, own, mirror, journal))
    return found, world @ mirror @ inward


def _of_object(rig: Object, own: Matrix4, mirror: Matrix4, journal: Journal) -> Pairing:
    basis = arrays.to_array(rig.matrix_basis)
    left = cleaned(basis @ mirror @ matrices.inverted_placements(basis))
    deltas = (*rig.delta_location[:], *rig.delta_rotation_euler[:], *rig.delta_rotation_quaternion[1:])
    if np.abs(own[:3, 3]).max() > _SYMMETRIC * max(rig.dimensions[:]) or any(deltas):
        cause = "its own keys move it, and it has a Delta Transform or its origin is off its plane of symmetry"
        journal.object_to([Miss(rig.name, cause, "Use Set Origin or Bake Transform first", fault="cannot be mirrored")])
    return Pairing(rig, rig, Counterpart(left, own[:3, :3]), Remap(left[:3, :3], left[:3, 3]))


def _partners(rig: Object, journal: Journal) -> dict[str, str]:
    """A bone that has no side, or no partner, is its own."""
    names = set(rig.pose.bones.keys())
    found = {name: flip_name(name) for name in sorted(names)}
    for name in [name for name, other in found.items() if other not in names]:
        journal.warn("The bone {} has no partner on the other side, so it mirrors its own motion", name)
        found[name] = name
    return found


def _own_mirror(rig: Object, partner: dict[str, str], given: Matrix4 | None, journal: Journal) -> Matrix4:
    """In the armature's space. Without a pair of bones to tell, it is the given one, or else that of X."""
    bones = armature_of(rig).bones
    rows = [bones.find(partner[bone.name]) for bone in bones]
    ends = np.stack([arrays.read(bones, end, 3) for end in ("head_local", "tail_local")], axis=1).astype(float)
    is_paired = rows != np.arange(len(rows))
    own = np.diag([-1.0, 1, 1, 1]) if given is None else given
    if (ends != ends[rows]).any():
        plane = plane_between(ends[is_paired].reshape(-1, 3), ends[rows][is_paired].reshape(-1, 3))
        own = cleaned(operations.reflection(*plane).matrix)
    heads = np.linalg.norm(matrices.mapped(own, ends[:, 0]) - ends[rows, 0], axis=1)
    is_off = heads > _SYMMETRIC * np.ptp(ends.reshape(-1, 3), axis=0).max()
    odd = [
        bone.name
        for bone, row, off in zip(bones, rows, is_off)
        if partner[bone.name] == flip_name(bone.name) and (off or not _hangs_alike(bone, bones[row], partner))
    ]
    if odd:
        journal.warn(
            f'"{rig.name}" is not symmetric at {listed(odd, 10)}, so the motion there is only roughly mirrored'
        )
    return own


def _hangs_alike(bone: Bone, other: Bone, partner: dict[str, str]) -> bool:
    parents = bone.parent and partner[bone.parent.name], other.parent and other.parent.name
    return parents[0] == parents[1] and all(getattr(bone, name) == getattr(other, name) for name in _TRAITS)
