"""Which bone of a rig does what another did in a mirror, and how their poses correspond."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Object

from ....core import matrices, operations, tolerances
from ....core.carrying.channels import LOCATION
from ....core.carrying.counterparts import Counterpart, cleaned
from ....core.carrying.remaps import Remap
from ....core.carrying.skeletons import Skeleton, Symmetry, symmetry_of
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Matrix4
from ...data import arrays, rigs
from ...data.access import Thing, armature_of
from ...data.batches import Batch
from ...data.side_names import flip_name


@dataclass(frozen=True, eq=False)
class Pairing:
    """The goal is to do what the source did."""

    source: Thing
    goal: Thing
    counterpart: Counterpart
    location: Remap


def mirror_through(rig: Object, plane: Reference) -> Matrix4:
    """In the armature's space."""
    world = _world(rig)
    return cleaned(np.linalg.inv(world) @ operations.reflection(plane.origin, plane.direction).matrix @ world)


def _world(rig: Object) -> Matrix4:
    world = arrays.to_array(rig.matrix_world)
    if matrices.is_flat(world) or not matrices.is_similarity(world, tolerances.EVALUATED):
        raise AnyAxisError(f'"{rig.name}" is scaled unevenly, so its poses have no mirror image. Make its scale even')
    return world


def symmetry(rig: Object, plane: Reference | None = None) -> Symmetry:
    """The rig's own, in the armature's space. Where no names tell the sides, `plane` is tried first."""
    _world(rig)
    bones = armature_of(rig).bones
    if not bones:
        raise AnyAxisError(f'"{rig.name}" has no bones. To mirror its own motion, use Reflect with Whole Animation')
    row_of = {name: row for row, name in enumerate(bones.keys())}
    parents = np.array([row_of[bone.parent.name] if bone.parent else -1 for bone in bones])
    by_name = np.array([row_of.get(flip_name(name), row) for name, row in row_of.items()])
    rows = np.arange(len(bones))
    by_name = np.where(by_name[by_name] == rows, by_name, rows)  # Blender flips "a.L.001" and "a.L" alike.
    skeleton = Skeleton(list(row_of), rigs.rest_ends(rig), parents)
    return symmetry_of(skeleton, by_name, mirror_through(rig, plane) if plane else None)


def own_plane(rig: Object) -> Reference:
    """The rig's own plane of symmetry, in the world."""
    own, world = symmetry(rig), _world(rig)
    normal = np.linalg.eigh(own.mirror[:3, :3])[1][:, 0]
    heads = own.skeleton.heads
    middle = (heads + matrices.mapped(own.mirror, heads)).mean(axis=0, keepdims=True) / 2
    return Reference.of(matrices.mapped(world, middle)[0], world[:3, :3] @ normal)


def pairings(rig: Object, own: Symmetry, mirror: Matrix4, *, moves: bool) -> list[Pairing]:
    """One for each bone, and one for the object if it `moves` by its keys.

    Where the mirror is not the rig's own, the roots make up the difference. An object that moves takes the mirror
    itself, and leaves its roots only the way from its origin to the rig's plane.
    """
    bones = list(armature_of(rig).bones)
    rests = arrays.to_array([bone.matrix_local for bone in bones])
    outer = matrices.affine(own.mirror[:3, :3]) if moves else mirror

    def between(row: int, matrix: Matrix4) -> Matrix4:
        return cleaned(matrices.inverted_placements(rests[own.partners[row]]) @ matrix @ rests[row])

    found = []
    for row, bone in enumerate(bones):
        inner = between(row, own.mirror)
        moved = inner if bone.parent else between(row, outer)
        turned = moved if bone.use_inherit_rotation else between(row, outer)
        offset = moved[:3, 3] - inner[:3, 3]
        location = Remap(moved[:3, :3], offset)
        if not bone.use_local_location:
            axes = between(own.skeleton.parents[row], own.mirror) if bone.parent else outer
            location = Remap(axes[:3, :3], rests[own.partners[row]][:3, :3] @ offset)
        source, goal = (rig.pose.bones[bones[each].name] for each in (row, own.partners[row]))
        found.append(Pairing(source, goal, Counterpart(turned, inner[:3, :3]), location))
    return [*found, _of_object(rig, own.mirror, mirror)] if moves else found


def _of_object(rig: Object, own: Matrix4, mirror: Matrix4) -> Pairing:
    """Its Delta Transform stays as it is."""
    basis = arrays.to_array(rig.matrix_basis)
    in_parent = cleaned(basis @ mirror @ matrices.inverted_placements(basis))
    channels = Batch([rig]).channels([])
    delta_turn = channels.delta_turns()[0]
    delta = channels.deltas[0, LOCATION]
    turned = cleaned(matrices.affine(delta_turn.T @ in_parent[:3, :3] @ delta_turn))
    location = Remap(in_parent[:3, :3], matrices.mapped(in_parent, delta[None])[0] - delta)
    return Pairing(rig, rig, Counterpart(turned, own[:3, :3]), location)
