"""Copies of objects at M, M², ... Mⁿ."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...data import arrays, links
from ...data.arrays import Array
from ...data.channels import is_keyed
from ...data.hierarchy import Hierarchy
from ..journal import Journal
from ..options import MAX_NEW_OBJECTS, MAX_NEW_POINTS, Options, check_amount
from .moving import move_objects
from .parenting import is_helper


def add_copies(objects: list[Object], motions: Array, options: Options, journal: Journal) -> None:
    """Add a set of copies for each matrix, and select them in place of the originals."""
    hierarchy = Hierarchy()
    sources = list(dict.fromkeys([*objects, *(obj.parent for obj in objects if is_helper(obj.parent, hierarchy))]))
    own_data = set() if options.linked else {obj.data for obj in objects if obj.data and not obj.data.library}
    check_amount(len(sources) * len(motions), MAX_NEW_OBJECTS, "objects")
    check_amount(sum(map(_point_count, own_data)) * len(motions), MAX_NEW_POINTS, "points")

    made: list[Any] = []
    journal.undo_with(lambda: bpy.data.batch_remove(made))
    sets = [_copy_set(sources, own_data, hierarchy, made) for _ in journal.each(motions)]
    copies = [twins[obj] for twins in sets for obj in objects]
    # A copy shares the original's action, which would pull it back on the next frame.
    keyed = {twins[obj] for obj in objects if obj.animation_data and is_keyed(obj) for twins in sets}
    arrays.update()
    move_objects(copies, np.repeat(motions, len(objects), axis=0), options.method, journal, by_parent=keyed)
    journal.finish_with(lambda: _select(copies, sets[-1]))


def _point_count(data: Any) -> int:
    if isinstance(data, bpy.types.Curve):
        return sum(len(spline.points) + len(spline.bezier_points) for spline in data.splines)
    layers = 1 + len(data.shape_keys.key_blocks) if getattr(data, "shape_keys", None) else 1
    return layers * len(getattr(data, "vertices", getattr(data, "points", ())))


def _copy_set(sources: list[Object], own_data: set[Any], hierarchy: Hierarchy, made: list[Any]) -> dict[Object, Object]:
    """Copy objects together, so that what pointed at one of them points at its copy."""
    twins: dict[Any, Any] = {}
    for original in (*sources, *own_data):
        twins[original] = original.copy()
        made.append(twins[original])
    for data in own_data:
        links.repoint(links.data_slots(twins[data]), twins)
    for obj in sources:
        twin = twins[obj]
        hierarchy.link_beside(twin, obj)
        if obj.data in twins:
            twin.data = twins[obj.data]
        if obj.parent in twins:
            twin.parent = twins[obj.parent]
            twin.matrix_parent_inverse = obj.matrix_parent_inverse
        links.repoint(links.object_slots(twin), twins)
    return twins


def _select(copies: list[Object], last: dict[Object, Object]) -> None:
    layer = bpy.context.view_layer
    for obj in list(layer.objects.selected):
        obj.select_set(False)
    for obj in copies:
        obj.select_set(True)
    layer.objects.active = last.get(layer.objects.active, copies[-1])
