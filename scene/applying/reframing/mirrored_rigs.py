"""Make a rig that has been reflected a true mirror image, with no negative scale."""

from collections import Counter
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.values import Matrix4
from ...data import arrays, rigs
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy, staged
from .. import sides
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal
from ..objects.copies import add_copies
from ..objects.moving import move_objects
from ..options import Options
from . import goals
from .writing import obstacle, reframe


def _is_negative(obj: Object) -> bool:
    return bool(matrices.mirrors(arrays.to_array(obj.matrix_world)))


def bakes_rigs(objects: list[Object], matrix: Matrix4, options: Options) -> bool:
    """Whether this is the Data method's mirror of a rig, or of one copy of it."""
    is_mirror = not matrices.has_perspective(matrix) and matrices.mirrors(matrix)
    is_plain = options.method == "DATA" and options.space == "WORLD" and options.copies < 2
    return bool(is_mirror and is_plain and any(obj.pose for obj in objects))


def mirror_into_data(
    objects: list[Object], matrix: Matrix4, options: Options, journal: Journal, pinned: Object | None
) -> None:
    """Reflect on every frame, and bake the mirror. Only the end is checked, as a negative scale upsets constraints."""
    plain, names = replace(options, method="AUTO", animation="WHOLE", playing_only=False), {obj: obj for obj in objects}
    if options.copies:
        names = add_copies(objects, np.eye(4)[None], plain, journal)[0]
    objects, hierarchy, force = list(names.values()), Hierarchy(), journal.force
    flipped = {twin: obj.name for obj, twin in names.items()} if options.flip_names else None
    batch = Batch(hierarchy.with_descendants(objects))

    def write() -> Written:
        before, outer = batch.matrices("matrix_world"), (journal.tentative, journal.force)
        journal.tentative, journal.force = True, force
        try:
            move_objects(objects, matrix, plain, journal, pinned=pinned, new=bool(options.copies), flipped=flipped)
            _bake_mirror(objects, journal, flip_names=options.flip_names)
        finally:
            journal.tentative, journal.force = outer
        arrays.update()
        return Written(batch.matrices("matrix_world") @ matrices.inverted_placements(before))

    # An IK solver stops near its goal, and elsewhere on the other side. So that is warned of rather than refused.
    journal.force |= any(obj.pose and rigs.moved_by_solvers(obj, {}) for obj in batch.items)
    motions = np.tile(matrix, (len(batch.items), 1, 1))
    if pinned in batch.items:  # The Empty that is the reference stays, with what hangs from it.
        stay = set(hierarchy.with_descendants([pinned]))
        motions[[obj in stay for obj in batch.items]] = np.eye(4)
    with staged(batch.items):
        promise = Promise(batch, motions, hierarchy, set(batch.items), is_whole=True, wakes_clips=True)
        checker.keep(promise, write, journal)


def _bake_mirror(objects: list[Object], journal: Journal, *, flip_names: bool) -> None:
    """Put the mirror into the data of these objects, and of whatever hangs from them and can take it."""
    arrays.update()
    # An Empty shows nothing but its axes, so those stay mirrored.
    mirrored = [obj for obj in Hierarchy().with_descendants(objects) if _is_negative(obj) and obj.type != "EMPTY"]
    users = Counter(obj.data for obj in mirrored)
    causes = {obj: obstacle(obj, users[obj.data]) for obj in mirrored}
    if blocked := next((obj for obj in objects if causes.get(obj)), None):
        raise AnyAxisError(f'"{blocked.name}" {causes[blocked]}. Or set Method to Auto')
    baked = [obj for obj in mirrored if not causes[obj]]
    for obj in (each for each in mirrored if causes[each]):
        journal.note("The scale of {} stays negative, as its data cannot take the mirror", obj.name)
    reframe(goals.cleared(baked, ["mirror"]), journal)
    for rig in {obj.data: obj for obj in baked if obj.pose}.values() if flip_names else ():
        sides.flip_bones(rig, journal)


def warn_of_negative_skins(objects: list[Object], journal: Journal) -> None:
    """Of the rigs among or below these objects."""
    if journal.tentative or not bpy.data.armatures:
        return
    arrays.update()
    posed = {obj for obj in Hierarchy().with_descendants(objects) if obj.pose}
    for skin in bpy.data.objects if posed else ():
        if (rig := skin.find_armature()) in posed and (_is_negative(rig) or _is_negative(skin)):
            journal.warn(
                "The skinned rig {} is left with a negative scale, which glTF and FBX may export wrong. "
                "Select it with its skins and its parents and use Bake Transform, or reflect with Method set to Data",
                rig.name,
            )
