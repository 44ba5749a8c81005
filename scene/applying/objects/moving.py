"""Choose a method for each object, place them round by round, and check the result."""

from collections.abc import Collection

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.channels import Channels
from ....core.errors import AnyAxisError
from ...data import arrays, links
from ...data.arrays import Array
from ...data.channels import is_keyed
from ...data.hierarchy import Hierarchy, Schedule, batch_of, has_plain_parent
from .. import channels
from ..check import landing, shapes
from ..journal import Journal
from ..options import METHODS
from . import baking, parenting

AUTO, OBJECT, DATA, PARENT = range(len(METHODS))


def move_objects(
    objects: list[Object],
    motions: Array,
    method: str,
    journal: Journal,
    *,
    pinned: Object | None = None,
    by_parent: Collection[Object] = (),
) -> None:
    """Move the objects by one world matrix, or by one each. The scene must be up to date.

    `pinned` stays where it is even if its parent moves. AUTO means PARENT for those in `by_parent`.
    """
    if not objects:
        return
    hierarchy, perspective = Hierarchy(), matrices.has_perspective(motions)
    if perspective and method not in ("AUTO", "DATA"):
        raise AnyAxisError(f"The {method.title()} method cannot hold perspective. Set Method to Auto or Data")
    work = _Work(objects, motions, DATA if perspective else METHODS.index(method))
    work.prefer_parent(by_parent)
    work.replace_helpers(hierarchy)
    if pinned:
        work.add({pinned: np.eye(4)}, AUTO)
    work.add_children_of_baked(hierarchy, perspective)
    _Move(work, hierarchy, journal).run()


class _Work:
    """The objects to be placed, each with its matrix and its method."""

    def __init__(self, objects: list[Object], motions: Array, method: int) -> None:
        self.objects = list(objects)
        self.motions = np.array(np.broadcast_to(motions, (len(objects), 4, 4)))
        self.methods = np.full(len(objects), method)

    def add(self, motions: dict[Object, Array], method: int) -> None:
        """Add the objects that are not listed yet."""
        listed = set(self.objects) if motions else set()
        if fresh := {obj: motion for obj, motion in motions.items() if obj not in listed}:
            self.objects += fresh
            self.motions = np.concatenate([self.motions, list(fresh.values())])
            self.methods = np.append(self.methods, [method] * len(fresh))

    def prefer_parent(self, chosen: Collection[Object]) -> None:
        if chosen:
            self.methods[np.array([obj in chosen for obj in self.objects]) & (self.methods == AUTO)] = PARENT

    def replace_helpers(self, hierarchy: Hierarchy) -> None:
        """A selected helper stands for its child, so that helpers never get helpers."""
        rows = [
            row
            for row, obj in enumerate(self.objects if hierarchy.children else ())
            if obj in hierarchy.children and self.methods[row] != OBJECT and parenting.is_helper(obj, hierarchy)
        ]
        if not rows:
            return
        children = {hierarchy.children[self.objects[row]][0]: self.motions[row] for row in rows}
        self.add(children, self.methods[rows[0]])
        self.prefer_parent(children)
        kept = np.delete(np.arange(len(self.objects)), rows)
        self.objects = [self.objects[row] for row in kept]
        self.motions, self.methods = self.motions[kept], self.methods[kept]

    def add_children_of_baked(self, hierarchy: Hierarchy, perspective: bool) -> None:
        """A matrix in the data does not reach the children, so they must be given it too."""
        children = {
            child: self.motions[row]
            for row in np.flatnonzero(self.methods == DATA)
            for child in hierarchy.children.get(self.objects[row], ())
        }
        if perspective and (left := children.keys() - set(self.objects)):
            child = min(left, key=lambda obj: obj.name)
            raise AnyAxisError(
                f'"{child.parent.name}" has a child, "{child.name}", that cannot follow a perspective. '
                "Select it too if it is a mesh, or clear its parent"
            )
        self.add({child: motion for child, motion in children.items() if has_plain_parent(child)}, PARENT)


class _Move:
    """One application. `shifts` is what happens to each world matrix: the motion, unless that is baked."""

    def __init__(self, work: _Work, hierarchy: Hierarchy, journal: Journal) -> None:
        self.objects, self.motions, self.methods = work.objects, work.motions, work.methods
        self.hierarchy, self.journal = hierarchy, journal
        self.batch = batch_of(self.objects)
        any_parent = bool(hierarchy.children)  # Each attribute that is read costs, on thousands of objects.
        self.attached = [
            row
            for row, obj in enumerate(self.objects)
            if (any_parent and obj.parent) or obj.constraints or obj.animation_data
        ]
        self.animated = [row for row in self.attached if self.objects[row].animation_data]
        self.before = self.batch.matrices("matrix_world")
        self.shifts = self.motions.copy()

    def run(self) -> None:
        instancers = self._at(np.flatnonzero(self.batch.get("is_instancer", dtype=bool)))
        landing.check_instances(instancers, self.objects, self.hierarchy)
        perspective = matrices.has_perspective(self.motions)
        baked = np.flatnonzero(self.methods == DATA)
        baking.check_bakeable(self._at(baked), self.before[baked], perspective)
        self._plan_baking(baked)
        procedural = [
            obj
            for obj in self._at(baked)
            if obj.modifiers or obj.type != "MESH" or (perspective and obj.data.shape_keys)
        ]
        suspects = procedural + shapes.may_reshape(self.objects, instancers)
        watched = shapes.Shapes(list(dict.fromkeys(suspects)), self.journal)

        self._place_all()
        baked = np.flatnonzero(self.methods == DATA)
        changes = matrices.inverted_placements(self.shifts[baked] @ self.before[baked])
        changes = changes @ self.motions[baked] @ self.before[baked]
        baking.bake(self._at(baked), changes, self.journal)

        arrays.update()
        for row in self._strays(np.arange(len(self.objects))):
            raise landing.overridden(self.objects[row])
        watched.check(dict(zip(self._at(baked), changes)), self.objects, self.hierarchy, self.journal)

    def _at(self, rows: Array) -> list[Object]:
        return [self.objects[row] for row in rows.tolist()]

    def _plan_baking(self, rows: Array) -> None:
        self.methods[rows] = DATA
        self.shifts[rows] = baking.origin_moves(self._at(rows), self.before[rows], self.motions[rows])

    def _strays(self, rows: Array) -> Array:
        slack, actual = landing.Slack(self.objects), self.batch.matrices("matrix_world")
        return rows[landing.strays(actual[rows], self.shifts[rows], self.before[rows], lambda at: slack(rows[at]))]

    def _place_all(self) -> None:
        schedule = Schedule.of(self.objects, self.attached)
        carriers = schedule.carriers
        spaces = old_spaces = self._spaces(self.attached)
        for turn in self.journal.each(np.unique(schedule.rounds)):
            due = schedule.rounds == turn
            free, carried = np.flatnonzero(due & (carriers < 0)), np.flatnonzero(due & (carriers >= 0))
            if turn:
                arrays.update()
                free = self._strays(free)
                spaces = self._spaces(free.tolist())
            carried = carried[(self.shifts[carried] != self.shifts[carriers[carried]]).any(axis=(1, 2))]
            rows = np.concatenate([free, carried])
            if len(rows):
                new_spaces = np.concatenate([spaces[free], self.shifts[carriers[carried]] @ old_spaces[carried]])
                self._place(rows, old_spaces[rows], new_spaces)

    def _spaces(self, rows: list[int]) -> Array:
        """What stands between the channels and the world: the identity, except in `rows`."""
        spaces = np.tile(np.eye(4), (len(self.objects), 1, 1))
        unknown = [row for row in rows if _has_hidden_space(self.objects[row])]
        plain = [row for row in sorted(set(rows) - set(unknown)) if self.objects[row].parent]
        if plain:
            parents = batch_of([self.objects[row].parent for row in plain]).matrices("matrix_world")
            spaces[plain] = parents @ self.batch.matrices("matrix_parent_inverse")[plain]
        if unknown:
            own = matrices.inverted_placements(self.batch.matrices("matrix_basis")[unknown])
            spaces[unknown] = self.batch.matrices("matrix_world")[unknown] @ own
        return spaces

    def _place(self, rows: Array, old_spaces: Array, spaces: Array) -> None:
        """Give `rows` their shifts, when their spaces, `old_spaces` at the start, have become `spaces`."""
        self._check_editable(rows)
        old = self.batch.channels(self.animated)[rows]
        flat, into, nested = np.zeros(len(rows), bool), spaces.copy(), np.isin(rows, self.attached)
        if nested.any():  # The other spaces are the identity.
            flat[nested], into[nested] = matrices.is_flat(spaces[nested]), matrices.inverted_placements(spaces[nested])
        reach = np.abs(into[:, :3, 3]).max(axis=1)

        def solve() -> tuple[Array, Channels, Array]:
            local = into @ self.shifts[rows] @ old_spaces
            new, exact = old.moved(local, reach)
            return local, new, exact & ~flat & (self.methods[rows] != PARENT)

        local, new, exact = solve()
        for obj in self._at(rows[~exact & (self.methods[rows] == OBJECT)]):
            raise AnyAxisError(
                f'"{obj.name}" would need shear, which location, rotation and scale cannot hold. '
                "Set Method to Auto, Data or Parent"
            )
        undecided = rows[~exact & (self.methods[rows] == AUTO)]
        undecided = undecided[~matrices.is_flat(self.before[undecided])]
        if len(bakeable := undecided[baking.looks_the_same_baked(self._at(undecided), self.hierarchy)]):
            self._plan_baking(bakeable)
            local, new, exact = solve()
            for obj in self._at(bakeable):
                self.journal.note("Used the Data method on {}: the mesh holds the transform", obj.name)

        # Only an outright request for the Parent method goes round a lock.
        bound = (self.methods[rows] != PARENT) & ~flat
        channels.check_held(self.batch, rows[bound], old[bound], new[bound], ", or set Method to Parent")
        channels.put(self.batch, rows[exact], old[exact], new[exact], self.journal)
        self._note_keys(rows, exact)
        self._hold_above(rows[~exact], local[~exact], old_spaces[~exact], flat[~exact])

    def _check_editable(self, rows: Array) -> None:
        for obj in self._at(rows) if bpy.data.libraries else ():
            if obj.library or (obj.override_library and obj.override_library.is_system_override):
                raise AnyAxisError(f'"{obj.name}" is linked from another file. Make it local, or an editable override')

    def _note_keys(self, rows: Array, exact: Array) -> None:
        if bpy.context.scene.tool_settings.use_keyframe_insert_auto:
            for obj in self._at(rows[~exact | (self.methods[rows] == DATA)]):
                self.journal.note("No key can hold this change to {}, so it applies to every frame", obj.name)
            return
        for obj in filter(is_keyed, self._at(np.intersect1d(rows[exact], self.animated).astype(int))):
            self.journal.note(
                "{} is animated: key the change, or set Method to Parent to carry the animation", obj.name
            )

    def _hold_above(self, rows: Array, local: Array, old_spaces: Array, flat: Array) -> None:
        helped, spaces = [], []
        for at, obj in enumerate(self.journal.each(self._at(rows))):
            free = not obj.parent or (has_plain_parent(obj) and parenting.is_helper(obj.parent, self.hierarchy))
            if free and not _has_hidden_space(obj):
                spaces.append(self.shifts[rows[at]] @ old_spaces[at])
            elif flat[at]:
                raise AnyAxisError(
                    f'"{obj.name}" cannot move freely: it or its parent is scaled flat. Give it a scale other than 0'
                )
            elif free:
                above = (
                    arrays.to_array(obj.parent.matrix_world @ obj.matrix_parent_inverse) if obj.parent else np.eye(4)
                )
                spaces.append(above @ local[at])
            else:
                parenting.hold_in_parent_inverse(obj, local[at], self.journal)
                continue
            helped.append(obj)
        if helped:
            parenting.hold_in_helpers(helped, np.array(spaces), self.hierarchy, self.journal)


def _has_hidden_space(obj: Object) -> bool:
    """Whether a bone, vertices, a path or a constraint acts as a parent: then only `world basis⁻¹` tells how."""
    if obj.parent and not has_plain_parent(obj):
        return True
    return bool(obj.constraints) and any(
        each.type in ("CHILD_OF", "ARMATURE", "FOLLOW_PATH")
        or (each.type == "COPY_TRANSFORMS" and each.mix_mode.startswith("BEFORE"))
        for each in links.constraints(obj)
    )
