"""What a part leaves behind when it gets another parent: motions that are named, and joints that are deleted."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import bpy
import numpy as np
from bpy.types import Object

from ...data import clips, joints, links
from ...data.hierarchy import Hierarchy, unwatched
from ...data.joints import Joint
from ..journal import Journal
from . import coupling


@contextmanager
def parents_left(objects: list[Object], journal: Journal) -> Iterator[None]:
    """Around a change of parents: name each motion that no longer reaches a part, and delete what is left bare."""
    hierarchy = Hierarchy()
    before = {part: ancestors_of(part) for part in hierarchy.topmost(objects) if part.parent}
    helpers = {part.parent for part in before} & hierarchy.helpers
    yield
    children = Hierarchy().children
    for part, ancestors in before.items():
        kept = ancestors_of(part)
        for left in (obj for obj in ancestors if obj not in kept and (obj in children or not joints.as_joint(obj))):
            if joints.as_joint(left):
                journal.note(f'{{}} no longer moves with "{left.name}"', part.name)
            if has_animation(left) or links.constraints(left):
                journal.warn(f'{{}} no longer follows "{left.name}", which is animated or constrained', part.name)
    for parent in dict.fromkeys(ancestors[0] for ancestors in before.values() if ancestors[0] not in children):
        if joint := joints.as_joint(parent):
            name_replaced(joint, journal)
            delete(joint, journal)
        elif parent in helpers:
            journal.finish_with(partial(bpy.data.objects.remove, parent))


def ancestors_of(obj: Object) -> list[Object]:
    """From its parent up."""
    found = []
    while obj := obj.parent:
        found.append(obj)
    return found


def has_animation(obj: Object) -> bool:
    """Whether it has drivers, or keys in any clip, playing or not."""
    return bool(links.drivers(obj) or any(clip.curves for clip in clips.assigned(obj)))


def name_replaced(joint: Joint, journal: Journal) -> None:
    has = {"animation": has_animation(joint.empty), "limits": np.isfinite(joint.limits).any()}
    if lost := [name for name in has if has[name]]:
        journal.warn(f"Replaced the joint {{}}, and its {' and '.join(lost)} went with it", joint.empty.name)
    else:
        journal.note("Replaced the joint {}", joint.empty.name)


def delete(joint: Joint, journal: Journal) -> None:
    """Delete a joint that holds nothing, with its rail; unless something else points at it."""
    coupling.release(joint, journal)
    rail = joint.rail
    empties = [joint.empty, *([rail] if rail and len(rail.children) == 1 else [])]
    if len(unwatched(empties)) == len(empties):
        journal.finish_with(lambda: bpy.data.batch_remove(empties))
    else:
        journal.note("Kept {}, as something else uses it", joint.empty.name)
