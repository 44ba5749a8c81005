"""The PARENT method: hold a matrix in the parent inverse, with a helper Empty where there is no parent."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, rotations
from ...data import arrays
from ...data.arrays import Array
from ...data.hierarchy import Hierarchy
from ..journal import Journal

HELPER_MARK = "any_axis_helper"
"""The custom property that marks a helper Empty in saved files. Its value is the format's version."""


def is_helper(obj: Any, hierarchy: Hierarchy) -> bool:
    """Whether this is a helper that is still only that: one child, and nothing of the user's on it."""
    if obj is None or HELPER_MARK not in obj or len(hierarchy.children.get(obj, ())) != 1:
        return False
    untouched = not (obj.parent or obj.constraints or obj.animation_data or obj.library or obj.override_library)
    deltas = (*obj.delta_location, *obj.delta_rotation_euler, *(size - 1 for size in obj.delta_scale))
    return untouched and obj.rotation_mode == "XYZ" and obj.instance_type == "NONE" and not any(deltas)


def set_parent(obj: Object, parent: Object | None, inverse: Array, journal: Journal, kind: str = "OBJECT") -> None:
    """Hang `obj` from `parent`, with that parent inverse."""
    journal.set(obj, "matrix_parent_inverse", obj.matrix_parent_inverse)  # Setting the parent resets it.
    journal.set(obj, "parent_type", kind)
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


def hold_in_helpers(objects: list[Object], spaces: Array, hierarchy: Hierarchy, journal: Journal) -> None:
    """Give each object the parent space `U S Vᵀ`: `U S` and the move on its helper, `Vᵀ` as parent inverse."""
    turns, sizes, inner = _split(spaces[:, :3, :3])
    eulers = rotations.to_euler(turns, "XYZ", np.zeros((len(turns), 3)))
    orphans = [obj for obj in objects if not obj.parent]
    fresh = dict(zip(orphans, new_empties([f"{obj.name} Transform" for obj in orphans], orphans, hierarchy, journal)))
    for row, obj in enumerate(journal.each(objects)):
        arrays.check_range(spaces[row], obj.name)
        helper = fresh.get(obj) or obj.parent
        if obj in fresh:
            helper[HELPER_MARK], helper.empty_display_size = 1, 0.1
        for name, values in (("location", spaces[:, :3, 3]), ("rotation_euler", eulers), ("scale", sizes)):
            journal.set(helper, name, values[row].tolist())
        set_parent(obj, helper, matrices.affine(inner[row]), journal)
        journal.note("Used the Parent method on {}: a helper Empty holds the transform", obj.name)


def _split(linear: Array) -> tuple[Array, Array, Array]:
    """Rotation, signed sizes and rotation. Where the first two suffice, the last is the identity."""
    left, sizes, right = np.linalg.svd(linear)
    lengths = np.linalg.norm(linear, axis=1)
    axes = linear / np.maximum(lengths, 1e-300)[:, None]
    square = np.abs(axes.transpose(0, 2, 1) @ axes - np.eye(3)).max(axis=(1, 2)) < 2e-7
    left[square], sizes[square], right[square] = axes[square], lengths[square], np.eye(3)
    for factor in (left.transpose(0, 2, 1), right):
        mirrored = matrices.determinant(factor) < 0
        factor[mirrored, 2] *= -1
        sizes[mirrored, 2] *= -1
    return left, sizes, right


def hold_in_parent_inverse(obj: Object, motion: Array, journal: Journal) -> None:
    """Put `motion`, in the object's parent space, into its parent inverse."""
    inverse = arrays.to_array(obj.matrix_parent_inverse) @ motion
    arrays.check_range(inverse, obj.name)
    journal.set(obj, "matrix_parent_inverse", arrays.to_matrix(inverse))
    local = inverse[:3, :3] @ arrays.to_array(obj.matrix_basis)[:3, :3]
    gram = local.T @ local
    sheared = (np.abs(gram - np.diag(np.diag(gram))) > 1e-5 * np.sqrt(np.outer(np.diag(gram), np.diag(gram)))).any()
    warning = ". It holds shear, which glTF and FBX export lose" if sheared else ""
    journal.note("Used the Parent method on {}: the parent inverse holds the transform" + warning, obj.name)
