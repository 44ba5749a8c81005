"""Copies of objects at M, M², ... Mⁿ. Blender's own Duplicate makes them, so they share and point at what its do."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
from bpy.types import ID, Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.values import Matrices
from ...data import arrays, compat, joints, live_copies, pins
from ...data.hierarchy import Hierarchy, staged
from ...data.players import is_keyed
from ...data.selection import select_only, selected_objects
from .. import keying
from ..check import checker
from ..journal import Journal, renamed
from ..options import MAX_NEW_OBJECTS, MAX_NEW_POINTS, Options, check_amount
from ..spaces import motions_for
from .moving import move_objects

Twins = dict[Object, Object]
"""One set of copies, by their originals."""


def add_copies(
    objects: list[Object], motions: Matrices, options: Options, journal: Journal, host: Object | None = None
) -> list[Twins]:
    """Add a set of copies for each matrix, and select them in place of the originals.

    The copy of a jointed part gets a joint of its own, unless that joint also carries the `host` that it goes on.
    """
    hierarchy = Hierarchy()
    objects = [obj for obj in objects if obj not in hierarchy.helpers]  # Copies get helpers of their own.
    if not objects:
        raise AnyAxisError("Only helper Empties are selected. Select the objects that hang from them")
    own_data = set() if options.linked else {obj.data for obj in objects if obj.data and not obj.data.library}
    check_amount(len(objects) * len(motions), MAX_NEW_OBJECTS, "objects")
    check_amount(sum(map(_point_count, own_data)) * len(motions), MAX_NEW_POINTS, "points")

    chosen, part_of = objects, _joint_empties(objects, host, hierarchy)
    each_motion = motions_for([*chosen, *part_of.values()], motions, options).reshape(-1, 4, 4)
    objects = [*chosen, *part_of]
    selected, active = selected_objects(bpy.context), bpy.context.view_layer.objects.active
    journal.undo_with(lambda: select_only(selected, active))
    # The Empty of a live array or mirror is part of its object, and is carried by the copy.
    empties = [*part_of, *(each for obj in chosen for each in live_copies.own_empties(obj) if each not in chosen)]
    empties += pins.accessories({*chosen, *empties})
    with staged(empties), _selectable(empties):
        sets = _duplicate(list(dict.fromkeys([*chosen, *empties])), len(motions), options.linked, journal)
    for twins in sets:
        _part_from_originals(twins, own_data)
    copies = [twins[obj] for twins in sets for obj in objects]
    select_only([twins[obj] for twins in sets for obj in chosen], sets[-1][active if active in chosen else chosen[-1]])
    # Its keys would pull a copy back on the next frame.
    keyed = {twins[obj] for obj in objects if is_keyed(obj) and options.animation == "CURRENT" for twins in sets}
    arrays.update()
    checker.alike({twin: obj for twins in sets for obj, twin in twins.items()}, journal)
    mirrored = [twins for twins, motion in zip(sets, motions) if options.flip_names and matrices.mirrors(motion)]
    flipped = {twin: obj.name for twins in mirrored for obj, twin in twins.items()}
    try:
        with staged([twins[empty] for twins in sets for empty in part_of]):
            move_objects(copies, each_motion, options, journal, by_parent=keyed, new=True, flipped=flipped)
    except AnyAxisError as error:  # The copies are about to go, so their names would mean nothing.
        names = {twin.name: obj.name for twins in sets for obj, twin in twins.items()}
        raise type(error)(f"In the copies, {renamed(str(error), names)}") from None
    for twins in sets:
        for empty in empties:
            _hide_alike(twins[empty], empty)
    return sets


def _hide_alike(copy: Object, original: Object) -> None:
    copy.hide_viewport, copy.hide_select = original.hide_viewport, original.hide_select
    if original.hide_get():
        copy.hide_set(True)


def _joint_empties(objects: list[Object], host: Object | None, hierarchy: Hierarchy) -> dict[Object, Object]:
    """The Empties of these parts' joints that are not listed themselves, each with the part that it goes with."""
    listed, shared = set(objects), joints.chain_of(host)
    found: dict[Object, Object] = {}
    for part in (obj for obj in objects if obj.parent) if hierarchy.children else ():
        joint = joints.joint_of(part)
        while joint and joint not in shared:
            found |= {empty: part for empty in joint.empties if empty not in listed}
            # Joints that are stacked, with no part between them, act as one.
            joint = joints.as_joint(joint.mount) if len(hierarchy.children.get(joint.mount, ())) == 1 else None
    return found


@contextmanager
def _selectable(empties: list[Object]) -> Iterator[None]:
    """Users hide such Empties, and Duplicate takes only what can be selected."""
    hidden = [obj for obj in empties if obj.hide_get()]
    barred = [obj for obj in empties if obj.hide_select]
    for obj in hidden:
        obj.hide_set(False)
    for obj in barred:
        obj.hide_select = False
    try:
        yield
    finally:
        for obj in hidden:
            obj.hide_set(True)
        for obj in barred:
            obj.hide_select = True


def _point_count(data: Any) -> int:
    if isinstance(data, bpy.types.Curve):
        return sum(len(spline.points) + len(spline.bezier_points) for spline in data.splines)
    layers = 1 + len(data.shape_keys.key_blocks) if getattr(data, "shape_keys", None) else 1
    return layers * len(getattr(data, "vertices", getattr(data, "points", ())))


def _duplicate(objects: list[Object], count: int, linked: bool, journal: Journal) -> list[Twins]:
    """Each call costs a pass over the whole scene, so the copies are copied too."""
    # Data-blocks are numbered as they are made. The first copy is the first of ours.
    numbers: list[int] = []
    journal.undo_with(lambda: bpy.data.batch_remove(_made_since(numbers[0]) if numbers else []))
    sets = [{obj: obj for obj in objects}]
    for _ in journal.each(range(count.bit_length())):
        sources = sets[: count + 1 - len(sets)]
        select_only([twin for twins in sources for twin in twins.values()], None)
        originals = selected_objects(bpy.context)
        if len(originals) != len(sources) * len(objects):
            raise AnyAxisError("A selected object is hidden or cannot be selected. Show it, and make it selectable")
        bpy.ops.object.duplicate(linked=linked)
        made = sorted(selected_objects(bpy.context), key=lambda obj: obj.session_uid)
        numbers.append(made[0].session_uid)
        copy_of = dict(zip(originals, made, strict=True))
        sets += [{obj: copy_of[twin] for obj, twin in twins.items()} for twins in sources]
    return sets[1:]


def _made_since(number: int) -> list[ID]:
    kinds = [prop.identifier for prop in bpy.data.bl_rna.properties if prop.type == "COLLECTION"]
    found = {block for kind in kinds for block in getattr(bpy.data, kind) if block.session_uid >= number}
    return [block for block in found if not isinstance(block, bpy.types.Key)]  # These go with their geometry.


def _part_from_originals(twins: Twins, own_data: set[Any]) -> None:
    """Whatever the preferences for Duplicate say, a copy has its own data unless linked, and its own action to key."""
    fresh: dict[Any, Any] = {}
    for obj, twin in twins.items():
        if twin.data in own_data and not isinstance(twin.data, bpy.types.Image):
            if obj.data not in fresh:
                fresh[obj.data] = obj.data.copy()
            twin.data = fresh[obj.data]
        action = obj.animation_data and obj.animation_data.action
        if action and twin.animation_data.action == action and keying.is_on() and compat.fcurves(obj.animation_data):
            compat.play(twin.animation_data, action.copy(), compat.slot_of(obj.animation_data))
