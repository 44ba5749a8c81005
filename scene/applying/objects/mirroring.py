"""A live Mirror modifier through any plane."""

from functools import partial
from typing import cast

import numpy as np
from bpy.types import MirrorModifier, Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ...data import arrays, evaluated
from ...data.hierarchy import Hierarchy, is_read_only
from ..journal import Journal, Miss, counted
from ..options import WELD_DISTANCE
from . import parenting


def add_mirrors(objects: list[Object], plane: Reference, journal: Journal) -> None:
    """Give each mesh a modifier that mirrors across the X of an Empty, which is its child."""
    meshes = [obj for obj in objects if obj.type == "MESH"]
    if not meshes:
        raise AnyAxisError("A Mirror modifier needs a mesh. Select one")
    arrays.update()
    for offenders, cause in (
        (
            [obj for obj in meshes if is_read_only(obj)],
            "is linked from another file. Make it local, or an editable override",
        ),
        (
            [obj for obj in meshes if matrices.is_flat(arrays.to_array(obj.matrix_world))],
            "is scaled flat. Give it a scale other than 0",
        ),
    ):
        if offenders:
            raise AnyAxisError(counted(f'"{offenders[0].name}" {cause}', len(offenders)))
    journal.allow(
        [Miss(obj.name, "a Mirror modifier leaves its instances out") for obj in evaluated.with_instances(meshes)]
    )
    empties = parenting.new_empties([f"{obj.name} Mirror" for obj in meshes], meshes, Hierarchy(), journal)
    for obj, empty in zip(meshes, empties):
        empty.empty_display_type, empty.matrix_basis = "ARROWS", arrays.to_matrix(plane.frame[:, [2, 0, 1, 3]])
        parenting.set_parent(empty, obj, np.linalg.inv(arrays.to_array(obj.matrix_world)), journal)
        modifier = cast(MirrorModifier, obj.modifiers.new("Mirror", "MIRROR"))
        journal.undo_with(partial(obj.modifiers.remove, modifier))
        modifier.mirror_object, modifier.merge_threshold = empty, WELD_DISTANCE
        journal.note("Added a Mirror modifier to {}", obj.name)
    for obj in objects:
        if obj.type != "MESH":
            journal.warn("Left out {}: only a mesh takes this modifier", obj.name)
