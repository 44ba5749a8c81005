"""The PARENT method: hold a matrix in the parent inverse, with a helper Empty where there is no parent."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, rotations, tolerances
from ....core.values import Array, Matrices, Matrix4
from ...data import arrays
from ...data.hierarchy import HELPER_MARK, Hierarchy
from ..journal import Journal

LOST_IN_EXPORT = "Shear stands between {} and the parent, which glTF and FBX export lose"


def hook_of(obj: Object) -> dict[str, Any]:
    """The properties that say where an object hangs on its parent; none if it has no parent."""
    if not obj.parent:
        return {}
    return {
        "parent": obj.parent,
        "parent_type": obj.parent_type or "OBJECT",
        "parent_bone": obj.parent_bone,
        "parent_vertices": tuple(arrays.to_array(obj.parent_vertices).astype(int).tolist()),
    }


def set_parent(obj: Object, parent: Object | None, inverse: Matrix4, journal: Journal) -> None:
    """Hang `obj` from `parent`, with that parent inverse."""
    journal.set(obj, "matrix_parent_inverse", obj.matrix_parent_inverse)  # Setting the parent resets it.
    if obj.parent_type:
        journal.set(obj, "parent_type", "OBJECT")
    else:  # It was left over from a parent that has gone. It has no effect, and cannot be assigned back.
        obj.parent_type = "OBJECT"
    journal.set(obj, "parent", parent)
    obj.matrix_parent_inverse = arrays.to_matrix(inverse)


def new_empties(names: list[str], neighbors: list[Object], hierarchy: Hierarchy, journal: Journal) -> list[Object]:
    """One Empty beside each of `neighbors`."""
    made: list[Object] = []
    journal.undo_with(lambda: bpy.data.batch_remove(made))
    for name, neighbor in zip(names, journal.each(neighbors)):
        made.append(bpy.data.objects.new(name, None))
        hierarchy.link_beside(made[-1], neighbor)
    return made


def hold_in_helpers(
    spaces: dict[Object, Matrix4], released: list[Object], hierarchy: Hierarchy, journal: Journal
) -> None:
    """Hang objects from helpers that make these spaces, and take others off theirs. A helper that is left bare goes."""
    old_helpers = {obj.parent for obj in (*spaces, *released) if obj.parent}
    for obj in released:
        set_parent(obj, None, np.eye(4), journal)
    groups: dict[bytes, list[Object]] = {}
    for obj, space in spaces.items():
        groups.setdefault(space.tobytes(), []).append(obj)
    if groups:
        _hang(list(groups.values()), np.array([spaces[group[0]] for group in groups.values()]), hierarchy, journal)
    bare = [each for each in old_helpers if all(child.parent != each for child in hierarchy.children[each])]
    if bare:
        journal.finish_with(lambda: bpy.data.batch_remove(bare))


def _hang(groups: list[list[Object]], spaces: Matrices, hierarchy: Hierarchy, journal: Journal) -> None:
    """Give each group the space `U S Vᵀ`: `U S` and the move on its helper, `Vᵀ` as its parent inverse."""
    turns, sizes, inner = _split(spaces[:, :3, :3])
    eulers = rotations.to_euler(turns, "XYZ", np.zeros((len(turns), 3)))
    helpers = [_own_helper(group, hierarchy) for group in groups]
    firsts = [group[0] for group, helper in zip(groups, helpers) if not helper]
    fresh = iter(new_empties([f"{obj.name} Transform" for obj in firsts], firsts, hierarchy, journal))
    for row, (group, helper) in enumerate(zip(journal.each(groups), helpers)):
        arrays.check_range(spaces[row], group[0].name)
        if not helper:
            helper = next(fresh)
            helper[HELPER_MARK], helper.empty_display_size = 1, 0.1
        for name, values in (("location", spaces[:, :3, 3]), ("rotation_euler", eulers), ("scale", sizes)):
            journal.set(helper, name, values[row].tolist())
        inverse = matrices.affine(inner[row])
        for obj in group:
            set_parent(obj, helper, inverse, journal)
            journal.note("Used the Parent method on {}: a helper Empty holds the transform", obj.name)


def _own_helper(group: list[Object], hierarchy: Hierarchy) -> Object | None:
    """A helper that holds some of these objects, and no other."""
    members = set(group)
    helpers = dict.fromkeys(obj.parent for obj in group if obj.parent)
    return next((each for each in helpers if members.issuperset(hierarchy.children[each])), None)


def _split(linear: Array) -> tuple[Array, Array, Array]:
    """Rotation, signed sizes and rotation. Where the first two suffice, the last is the identity."""
    left, sizes, right = np.linalg.svd(linear)
    lengths = np.linalg.norm(linear, axis=1)
    axes = linear / np.maximum(lengths, tolerances.TINY)[:, None]
    square = np.abs(axes.transpose(0, 2, 1) @ axes - np.eye(3)).max(axis=(1, 2)) < 2 * tolerances.EPSILON
    left[square], sizes[square], right[square] = axes[square], lengths[square], np.eye(3)
    for factor in (left.transpose(0, 2, 1), right):
        mirrored = matrices.determinant(factor) < 0
        factor[mirrored, 2] *= -1
        sizes[mirrored, 2] *= -1
    return left, sizes, right


def hold_in_parent_inverse(obj: Object, motion: Matrix4, journal: Journal) -> None:
    """Put `motion`, in the object's parent space, into its parent inverse."""
    inverse = arrays.to_array(obj.matrix_parent_inverse) @ motion
    arrays.check_range(inverse, obj.name)
    journal.set(obj, "matrix_parent_inverse", arrays.to_matrix(inverse))
    journal.note("Used the Parent method on {}: the parent inverse holds the transform", obj.name)
    if matrices.is_sheared(inverse @ arrays.to_array(obj.matrix_basis)):
        journal.warn(LOST_IN_EXPORT, obj.name)
