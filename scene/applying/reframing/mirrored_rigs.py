"""Make a rig that has been reflected a true mirror image, with no negative scale."""

from collections import Counter
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.values import Matrix4
from ...data import arrays, links, rigs
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy, staged
from .. import sides
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal, Miss
from ..objects.copies import add_copies
from ..objects.moving import move_objects
from ..options import Options
from . import goals
from .writing import obstacle, reframe

_SOLVER_SLACK = 0.02
"""Of the rig's size. What is farther off is not put down to an IK solver."""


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
    objects = list(names.values())
    hierarchy = Hierarchy()
    flipped = {twin: obj.name for obj, twin in names.items()} if options.flip_names else None
    batch = Batch(hierarchy.with_descendants(objects))
    motions = np.tile(matrix, (len(batch.items), 1, 1))
    if pinned in batch.items:  # The Empty that is the reference stays, with what hangs from it.
        stay = set(hierarchy.with_descendants([pinned]))
        motions[[obj in stay for obj in batch.items]] = np.eye(4)

    def write() -> Written:
        before = batch.matrices("matrix_world")
        with journal.unchecked():
            move_objects(objects, matrix, plain, journal, pinned=pinned, new=bool(options.copies), flipped=flipped)
            _bake_mirror(objects, dict(zip(batch.items, motions)), journal, flip_names=options.flip_names)
        arrays.update()
        shifts = batch.matrices("matrix_world") @ matrices.inverted_placements(before)
        return Written(shifts, excuses=_excuses_of_solvers(batch.items))

    with staged(batch.items):
        promise = Promise(batch, motions, hierarchy, set(batch.items), is_whole=True, wakes_clips=True)
        checker.keep(promise, write, journal)


def _excuses_of_solvers(objects: list[Object]) -> list[Miss]:
    """An IK solver stops near its goal, and a little elsewhere on the other side. So does all that its bones move."""
    return [
        Miss(obj.name, f'the IK solver of "{rig.name}" ends elsewhere', distance=_SOLVER_SLACK * rigs.size(rig))
        for rig in objects
        if rig.pose and rigs.moved_by_solvers(rig, {})
        for obj in (rig, *links.downstream(objects, [rig]))
    ]


def _bake_mirror(objects: list[Object], motions: dict[Object, Matrix4], journal: Journal, *, flip_names: bool) -> None:
    """Put the mirror into the data of these objects, and of whatever hangs from them and can take it."""
    arrays.update()
    hierarchy = Hierarchy()
    family = hierarchy.with_descendants(objects)
    # An Empty shows nothing but its axes. Those stay mirrored, unless it would hand a negative scale down to a part.
    mirrored = [
        obj
        for obj in family
        if _is_negative(obj) and any(each.type != "EMPTY" for each in hierarchy.with_descendants([obj]))
    ]
    users = Counter(obj.data for obj in mirrored)
    causes = {obj: obstacle(obj, users[obj.data]) for obj in mirrored}
    if blocked := next((obj for obj in objects if causes.get(obj) and obj.type != "EMPTY"), None):
        raise AnyAxisError(f'"{blocked.name}" {causes[blocked]}. Or set Method to Auto')
    baked = [obj for obj in mirrored if not causes[obj]]
    reframe(goals.cleared(baked, ["mirror"]), journal, motions)
    arrays.update()
    for obj in filter(_is_negative, mirrored):
        cause = "its data cannot take the mirror" if causes[obj] else "its parent, keys or constraints hold it"
        journal.warn(f"The scale of {{}} stays negative, as {cause}", obj.name)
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
