"""Which objects are to be placed, each with its matrix and its method."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.values import Indices, Mask, Matrices, Matrix4
from ...data.batches import Batch
from ...data.clips import ClipLibrary
from ...data.hierarchy import Hierarchy
from ...data.joints import Joint, all_joints, locked
from ...data.live_copies import own_empties
from ..check import trust
from ..journal import counted
from ..options import METHODS, Options

AUTO, OBJECT, DATA, PARENT = range(len(METHODS))
NO_PARENT, UNLISTED = -1, -2


@dataclass(frozen=True, eq=False)
class Job:
    """Objects, and in the same rows their world-space matrices and their methods."""

    objects: list[Object]
    motions: Matrices
    methods: Indices
    hierarchy: Hierarchy
    may_bake: bool
    """Whether Auto may choose the Data method. A placement is a world matrix, so there it may not."""
    is_whole: bool
    """Whether the change is for every frame."""
    playing_only: bool
    """Whether that is only of the clips that play."""
    is_new: bool
    """Whether the objects are fresh copies. No unassigned clip is theirs."""

    @staticmethod
    def of(
        objects: list[Object],
        motions: Matrices,
        options: Options,
        pinned: Object | None,
        by_parent: Collection[Object],
        is_new: bool,
    ) -> "Job":
        """`pinned` stays where it is even if its parent moves. AUTO means PARENT for those in `by_parent`."""
        method, perspective = options.method, matrices.has_perspective(motions)
        if perspective and method not in ("AUTO", "DATA"):
            raise AnyAxisError(f"The {method.title()} method cannot hold perspective. Set Method to Auto or Data")
        methods = np.full(len(objects), DATA if perspective else METHODS.index(method))
        job = Job(
            list(objects),
            np.array(np.broadcast_to(motions, (len(objects), 4, 4))),
            methods,
            Hierarchy(),
            may_bake=options.space != "PLACEMENT",
            is_whole=options.animation == "WHOLE",
            playing_only=options.playing_only,
            is_new=is_new,
        )
        job = job.preferring_parent(by_parent)._keeping_values()._without_helpers()
        if options.children_stay:
            job = job._adding(
                {child: np.eye(4) for obj in job.objects for child in job.hierarchy.children.get(obj, ())}, PARENT
            )
        if pinned:
            job = job._adding({pinned: np.eye(4)}, AUTO)
        return job._with_children_of_baked(perspective)

    @cached_property
    def batch(self) -> Batch:
        return Batch(self.objects)

    @cached_property
    def joints(self) -> list[Joint]:
        """The joints whose Empties are among the objects."""
        return [joint for joint in all_joints() if joint.empty in self.batch.row_of]

    @cached_property
    def parents(self) -> Indices:
        """The row of each object's parent; NO_PARENT, or UNLISTED for one that is not in the job."""
        if not self.hierarchy.children:
            return np.full(len(self.objects), NO_PARENT)
        row_of = self.batch.row_of | {None: NO_PARENT}
        return np.array([row_of.get(obj.parent, UNLISTED) for obj in self.objects])

    @cached_property
    def irregular(self) -> Mask:
        """Which objects may be placed by more than a plain parent and their channels."""
        found = np.array([bool(obj.constraints or obj.animation_data) for obj in self.objects])
        if self.hierarchy.children:
            found |= ~self.batch.is_among("parent_type", ("OBJECT",))
            on_paths = {
                child
                for parent, children in self.hierarchy.children.items()
                if parent.type == "CURVE"
                for child in children
            }
            found |= [obj in on_paths for obj in self.objects] if on_paths else False
        return found

    @property
    def attached(self) -> Mask:
        """Which objects may have a space other than the identity."""
        return self.irregular | (self.parents != NO_PARENT)

    def library(self) -> ClipLibrary:
        """The objects' clips, as they are now."""
        return ClipLibrary(self.objects, with_unassigned=not self.is_new)

    def at(self, rows: Indices) -> list[Object]:
        """The objects in some rows."""
        return [self.objects[row] for row in rows.tolist()]

    def _adding(self, motions: dict[Object, Matrix4], method: int) -> "Job":
        listed = set(self.objects) if motions else set()
        fresh = {obj: motion for obj, motion in motions.items() if obj not in listed}
        if not fresh:
            return self
        motions_now = np.concatenate([self.motions, list(fresh.values())])
        return replace(
            self,
            objects=[*self.objects, *fresh],
            motions=motions_now,
            methods=np.append(self.methods, [method] * len(fresh)),
        )

    def preferring_parent(self, chosen: Collection[object]) -> "Job":
        """The same, but for these AUTO means PARENT."""
        if not chosen:
            return self
        preferred = np.array([obj in chosen for obj in self.objects]) & (self.methods == AUTO)
        return replace(self, methods=np.where(preferred, PARENT, self.methods))

    def _keeping_values(self) -> "Job":
        """A motion in a joint's own channels would change its value, so it goes above them."""
        empties = [joint.empty for joint in self.joints]
        if self.is_new and empties:  # These came along unasked, so the method was not meant for them.
            own = {empty for joint in self.joints for empty in joint.empties}
            job = replace(self, methods=np.where([obj in own for obj in self.objects], AUTO, self.methods))
        else:
            job = self
        turned = [obj for obj in empties if not trust.only_moves(self.motions[self.batch.row_of[obj]])]
        return job.preferring_parent({*locked(empties), *(obj for obj in turned if obj in self.hierarchy.children)})

    def _without_helpers(self) -> "Job":
        """A selected helper stands for its children, so that helpers never get helpers."""
        helpers = self.hierarchy.helpers
        rows = [row for row, obj in enumerate(self.objects) if obj in helpers] if helpers else []
        if not rows or self.methods[rows[0]] == OBJECT:
            return self
        children = {child: self.motions[row] for row in rows for child in self.hierarchy.children[self.objects[row]]}
        job = self._adding(children, self.methods[rows[0]]).preferring_parent(children)
        kept = np.delete(np.arange(len(job.objects)), rows)
        return replace(job, objects=job.at(kept), motions=job.motions[kept], methods=job.methods[kept])

    def _with_children_of_baked(self, perspective: bool) -> "Job":
        """A matrix in the data does not reach the children, so they must be given it too."""
        children = {
            child: self.motions[row]
            for row in np.flatnonzero(self.methods == DATA)
            for child in self.hierarchy.children.get(self.objects[row], ())
        }
        if perspective and (left := children.keys() - set(self.objects)):
            raise AnyAxisError(counted(_left_behind(min(left, key=lambda obj: obj.name)), len(left)))
        return self._adding(children, PARENT)


def _left_behind(child: Object) -> str:
    """Why a child keeps its parent from taking a perspective, and the way out."""
    parent = child.parent
    if child in own_empties(parent):
        return (
            f'"{parent.name}" has live copies or a live mirror, which cannot follow a perspective. '
            f'Apply that modifier, and delete its Empty, "{child.name}"'
        )
    way_out = "Select it too, or clear its parent" if child.type == "MESH" else "Clear its parent, or delete it"
    return f'"{parent.name}" has a child, "{child.name}", that cannot follow a perspective. {way_out}'
