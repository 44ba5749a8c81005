"""A live Mirror modifier through any plane."""

from functools import partial
from typing import cast

import numpy as np
from bpy.types import MirrorModifier, Object

from ....core import matrices, operations
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import arrays
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal, Miss, counted
from ..options import WELD_DISTANCE
from . import parenting, planning


def add_mirrors(objects: list[Object], plane: Reference, journal: Journal) -> None:
    """Give each mesh a modifier that mirrors across the X of an Empty, which is its child."""
    meshes = [obj for obj in objects if obj.type == "MESH"]
    if not meshes:
        raise AnyAxisError("A Mirror modifier needs a mesh. Select one")
    arrays.update()
    _refuse_unfit(meshes, journal)
    empties = parenting.new_empties([f"{obj.name} Mirror" for obj in meshes], meshes, Hierarchy(), journal)
    for obj, empty in zip(meshes, empties):
        empty.empty_display_type, empty.matrix_basis = "ARROWS", arrays.to_matrix(plane.frame[:, [2, 0, 1, 3]])
        parenting.set_parent(empty, obj, np.linalg.inv(arrays.to_array(obj.matrix_world)), journal)
    motions = np.tile(np.eye(4), (len(meshes), 1, 1))

    def write() -> Written:
        for obj, empty in zip(meshes, empties):
            _add_modifier(obj, empty, journal)
        return Written(motions)

    mirror = operations.reflection(plane.origin, plane.direction).matrix
    checker.keep(Promise(Batch(meshes), motions, Hierarchy(), mirror=mirror), write, journal)
    for obj in objects:
        if obj.type != "MESH":
            journal.warn("Left out {}: only a mesh takes this modifier", obj.name)


def _refuse_unfit(meshes: list[Object], journal: Journal) -> None:
    planning.check_editable(meshes)
    if flat := [obj for obj in meshes if matrices.is_flat(arrays.to_array(obj.matrix_world))]:
        raise AnyAxisError(counted(f'"{flat[0].name}" is scaled flat. Give it a scale other than 0', len(flat)))
    cause = "its rigid body would wait for the Mirror modifier, and that for the rigid body"
    way_out = "Set the Source of its collision shape to Base"
    journal.object_to([Miss(obj.name, cause, way_out) for obj in meshes if _is_placed_by_its_shape(obj)])


def _is_placed_by_its_shape(obj: Object) -> bool:
    """Then a modifier that looks at its child makes a dependency cycle, and lags behind."""
    body = obj.rigid_body
    if not body or body.type != "ACTIVE":
        return False
    return body.collision_shape in ("CONVEX_HULL", "MESH") and body.mesh_source != "BASE"


def _add_modifier(obj: Object, empty: Object, journal: Journal) -> None:
    modifier = cast(MirrorModifier, obj.modifiers.new("Mirror", "MIRROR"))
    journal.undo_with(partial(obj.modifiers.remove, modifier))
    modifier.mirror_object, modifier.merge_threshold = empty, WELD_DISTANCE
    # The check counts on two points for each one, so the seam is merged after it.
    modifier.use_mirror_merge = False
    journal.finish_with(partial(setattr, modifier, "use_mirror_merge", True))
    journal.note("Added a Mirror modifier to {}", obj.name)
