"""Choose a method for each object and solve its channels. Nothing is written here.

An object's world matrix is `W = P B`: its space P, which stands for its parents, times the basis B of its channels.
It is to become `S W`. The shift S is the motion M itself, unless M goes into the data; then S only moves the origin,
and the stored points take the change `C = (S W)⁻¹ M W`. If the objects above have turned P into P' meanwhile, the
basis must take the local motion `L = P'⁻¹ S P`. Where the channels cannot hold `L B`, L goes above them: into the
parent inverse, or onto a helper that makes the space `S P`.
"""

from dataclasses import dataclass

import bpy
import numpy as np
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.carrying.channels import Channels
from ....core.errors import AnyAxisError
from ....core.values import Indices, Mask, Matrices, Matrix4
from ...data import arrays, links
from ...data.hierarchy import has_hidden_space, is_read_only
from ...data.players import is_object_channel
from .. import channel_writes
from ..animation import whole
from ..animation.action_writes import Carried
from ..journal import Miss, counted
from . import baking
from .job import AUTO, DATA, OBJECT, PARENT, Job


@dataclass(frozen=True, eq=False)
class Round:
    """The rows of a job that are placed together, and for each of them W, S, P and P'."""

    rows: Indices
    worlds: Matrices
    shifts: Matrices
    old_spaces: Matrices
    new_spaces: Matrices


@dataclass(frozen=True, eq=False)
class Plan:
    """What one round writes."""

    shifts: Matrices
    """S for each row of the round, now that the methods are chosen."""
    channel_rows: Indices
    old_channels: Channels
    new_channels: Channels
    changes: dict[Object, Matrix4]
    """C, for the data."""
    parent_inverses: dict[Object, Matrix4]
    """L, for the parent inverse."""
    helper_spaces: dict[Object, Matrix4]
    """The space that a helper is to make."""
    released: list[Object]
    """The objects that no longer need their helper."""
    chosen_data: list[Object]
    """The objects for which Auto chose the Data method."""
    carried: list[Carried]
    """For animated objects, where the change is for every frame."""
    unspared: list[Object]
    """Those whose parent takes a change that was meant for the playing clips only."""
    misses: list[Miss]


@dataclass(frozen=True, eq=False)
class _Solved:
    """For the rows of a round: L, the channels nearest to `L B`, which hold it, and whose space is flat."""

    local: Matrices
    new: Channels
    fits: Mask
    flat: Mask


def _solved(job: Job, todo: Round, old: Channels, shifts: Matrices, methods: Indices) -> _Solved:
    nested = job.attached[todo.rows]  # The other spaces are the identity.
    inward = matrices.inverted_placements(todo.new_spaces[nested])
    local, flat, distances = shifts.copy(), np.zeros(len(nested), bool), np.zeros(len(nested))
    local[nested] = inward @ shifts[nested] @ todo.old_spaces[nested]
    flat[nested], distances[nested] = matrices.is_flat(todo.new_spaces[nested]), np.abs(inward[:, :3, 3]).max(axis=1)
    new, is_exact = old.moved(local, distances)
    return _Solved(local, new, is_exact & ~flat & (methods != PARENT), flat)


def _suit_data(job: Job, todo: Round, needy: Mask) -> Mask:
    """Of the rows that their channels do not serve, those for which Auto chooses the Data method."""
    chosen = needy & (job.methods[todo.rows] == AUTO) & job.may_bake
    is_invisible = baking.is_invisible(job.at(todo.rows[chosen]), job.hierarchy)
    chosen[chosen] = is_invisible & ~matrices.is_flat(todo.worlds[chosen])
    return chosen


def _unheld(obj: Object, *, has_keys: bool) -> Miss:
    """The miss of an object whose channels were asked for, and cannot hold its motion."""
    return Miss(obj.name, *_UNKEYABLE) if has_keys else Miss(obj.name, *_SHEARED, fault="would need shear")


def plan(job: Job, todo: Round) -> Plan:
    """Decide where each object's motion goes, or refuse."""
    rows, methods, shifts = todo.rows, job.methods[todo.rows], todo.shifts.copy()
    batch = job.batch.part(rows)
    check_editable(batch.items)
    old = batch.channels(np.flatnonzero(job.irregular[rows]).tolist())
    solved = _solved(job, todo, old, shifts, methods)

    blurs = np.where(methods == DATA, 0, baking.blurs(job.batch, rows, todo.worlds, job.motions[rows]))
    chosen = _suit_data(job, todo, ~solved.fits | (blurs > 0))
    if chosen.any():
        methods[chosen], blurs[chosen] = DATA, 0
        shifts[chosen] = baking.origin_moves(job.batch, rows[chosen], todo.worlds[chosen], job.motions[rows[chosen]])
        solved = _solved(job, todo, old, shifts, methods)
    local, new, fits, flat = solved.local, solved.new, solved.fits, solved.flat

    scope = whole.Scope(job.library(), job.playing_only)
    carried = _carry_keys(job, rows, methods, old, local, scope) if job.is_whole else {}
    is_carried = np.isin(np.arange(len(rows)), [at for at, each in carried.items() if each])
    fits[list(carried)] = False

    is_unheld = ~fits & ~flat & ~is_carried & (methods == OBJECT)
    misses = [_unheld(batch.items[at], has_keys=at in carried) for at in np.flatnonzero(is_unheld).tolist()]
    misses += [Miss(batch.items[at].name, *_BLURRED, blurs[at]) for at in np.flatnonzero(blurs)]
    fits |= is_unheld  # If that is forced, they take the nearest that their channels can hold.
    _check_flat(job, rows[flat], methods[flat])
    bound = (methods != PARENT) & ~flat  # Only an outright request for the Parent method goes round a lock.
    channel_writes.check_held(job.batch, rows[bound], old[bound], new[bound], ", or set Method to Parent")

    baked = methods == DATA
    changes = matrices.inverted_placements(shifts[baked] @ todo.worlds[baked]) @ job.motions[rows[baked]]
    changes = changes @ todo.worlds[baked]
    misses += baking.misses(job.at(rows[baked]), changes)

    above = ~fits & ~is_carried
    inverses, spaces = _above(job, rows[above], local[above], shifts[above] @ todo.old_spaces[above])
    released = _release(job, todo, old, new, fits, spaces) if job.hierarchy.helpers else []
    return Plan(
        shifts=shifts,
        channel_rows=rows[fits],
        old_channels=old[fits],
        new_channels=new[fits],
        changes=dict(zip(job.at(rows[baked]), changes)),
        parent_inverses=inverses,
        helper_spaces=spaces,
        released=released,
        chosen_data=job.at(rows[chosen]),
        carried=[each for each in carried.values() if each],
        unspared=[obj for obj in (*inverses, *spaces) if job.is_whole and job.playing_only and scope.spared(obj)],
        misses=misses,
    )


def _carry_keys(
    job: Job, rows: Indices, methods: Indices, old: Channels, local: Matrices, scope: whole.Scope
) -> dict[int, Carried | None]:
    """For each object among the rows that is animated or may be, how its keys take L; None where they cannot."""
    found, claimants = {}, scope.library.claimants()
    for at, obj in enumerate(job.at(rows)):
        if methods[at] == PARENT or not (obj.animation_data or obj in claimants):
            continue
        paths = [*scope.library.keyed_paths(obj), *(curve.data_path for curve in links.drivers(obj))]
        paths += [path for clip in scope.library.doubtful(obj) for path in clip.curves]
        if any(map(is_object_channel, paths)):
            found[at] = whole.of_object(obj, old[np.array([at])], local[at], scope)
    return found


_SHEARED = ("location, rotation and scale hold no shear", "Set Method to Auto, Data or Parent")
_UNKEYABLE = ("its keys cannot hold this change on every frame", "Set Method to Auto or Parent")
_BLURRED = (
    "its origin would lie too far from its geometry for Blender's precision",
    "Set its origin to its geometry first",
)


def check_editable(objects: list[Object]) -> None:
    """Refuse linked objects, and overrides that users may not edit."""
    linked = [obj for obj in objects if is_read_only(obj)] if bpy.data.libraries else []
    if linked:
        message = f'"{linked[0].name}" is linked from another file. Make it local, or an editable override'
        raise AnyAxisError(counted(message, len(linked)))


def _can_have_helper(obj: Object, job: Job) -> bool:
    return not obj.parent or obj.parent in job.hierarchy.helpers


def _check_flat(job: Job, rows: Indices, methods: Indices) -> None:
    """A flat space has no inverse. Only a helper's can be replaced as a whole."""
    stuck = [
        obj
        for obj, method in zip(job.at(rows), methods)
        if method == OBJECT or has_hidden_space(obj) or not _can_have_helper(obj, job)
    ]
    if stuck:
        message = f'"{stuck[0].name}" cannot move freely: it or its parent is scaled flat. Give it a scale other than 0'
        raise AnyAxisError(counted(message, len(stuck)))


def _above(
    job: Job, rows: Indices, local: Matrices, shifted: Matrices
) -> tuple[dict[Object, Matrix4], dict[Object, Matrix4]]:
    """Share out what the channels cannot hold: L for parent inverses, and spaces for helpers. `shifted` is `S P`."""
    inverses, spaces = {}, {}
    for obj, motion, space in zip(job.at(rows), local, shifted):
        if not _can_have_helper(obj, job):
            inverses[obj] = motion
        elif not has_hidden_space(obj):
            spaces[obj] = space
        elif obj.parent:
            spaces[obj] = arrays.to_array(obj.parent.matrix_world @ obj.matrix_parent_inverse) @ motion
        else:
            spaces[obj] = motion
    return inverses, spaces


def _release(
    job: Job, todo: Round, old: Channels, new: Channels, fits: Mask, spaces: dict[Object, Matrix4]
) -> list[Object]:
    """Take out of `spaces` the objects whose helper would hold nothing, or only what their channels can.

    For the latter, `new` and `fits` are changed to say so.
    """
    objects = job.at(todo.rows)
    ats = np.array([at for at, obj in enumerate(objects) if obj in spaces and obj.parent], int)
    if not len(ats):
        return []
    wanted = np.array([spaces[objects[at]] for at in ats])
    terms = np.abs(todo.shifts[ats]) @ np.abs(todo.old_spaces[ats])
    empty = (np.abs(wanted - np.eye(4)) <= tolerances.COMPOSED * terms[:, :3].max(axis=1)[:, None]).all(axis=(1, 2))
    folded, exact = old[ats].moved(wanted, np.zeros(len(ats)))
    exact &= (
        ~empty & (job.methods[todo.rows[ats]] == AUTO) & ~(folded.held & (folded.values != old.values[ats])).any(axis=1)
    )
    library = job.library()
    exact &= [not library.is_keyed(objects[at]) for at in ats]
    new.values[ats[exact]], fits[ats[exact]] = folded.values[exact], True
    released = [objects[at] for at in ats[empty | exact]]
    for obj in released:
        del spaces[obj]
    return released
