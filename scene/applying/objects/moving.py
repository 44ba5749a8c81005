"""Place objects round by round, under the checker's watch. The letters are those of `planning`."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from bpy.types import Object

from ....core import matrices
from ....core.values import Indices, Matrices
from ...data import arrays
from ...data.access import Thing
from ...data.batches import Batch
from ...data.hierarchy import has_hidden_space, staged
from .. import channel_writes, keying, sides
from ..animation import action_writes, whole
from ..check import checker, landing
from ..check.promises import Promise, Written
from ..jointing import routing
from ..journal import Journal
from ..options import Options
from . import baking, parenting
from .job import DATA, UNLISTED, Job
from .planning import Plan, Round, plan
from .schedule import Schedule


def move_objects(
    objects: list[Object],
    motions: Matrices,
    options: Options,
    journal: Journal,
    *,
    pinned: Object | None = None,
    by_parent: Collection[Object] = (),
    new: bool = False,
    flipped: dict[Object, str] | None = None,
) -> None:
    """Move the objects by one world matrix, or by one each. The scene must be up to date.

    `flipped` are those that change sides, each with the name that it takes the other side's of.
    """
    if not (new or flipped):
        objects, motions = routing.through_joints(objects, motions, options, journal, pinned)
    if not objects:
        return
    job = Job.of(objects, motions, options, pinned, by_parent, new)
    in_data = job.at(np.flatnonzero(job.methods == DATA))
    added = set(job.objects).difference(objects) if job.objects != objects else ()

    def write(chosen: Job = job) -> Written:
        for joint in job.joints:
            joint.forget_last_seen()
            journal.undo_with(joint.forget_last_seen)
        excuses = sides.flip_objects(flipped, journal) if flipped else []
        return replace(_place_all(chosen, journal), excuses=excuses)

    def by_parents(off: Collection[object]) -> Written:
        return write(job.preferring_parent(off))

    with staged(list(added)):
        baking.check_bakeable(in_data, matrices.has_perspective(motions))
        promise = Promise(
            job.batch,
            job.motions,
            job.hierarchy,
            set(in_data),
            new,
            is_whole=job.is_whole,
            wakes_clips=job.is_whole and not job.playing_only,
        )
        checker.keep(promise, write, journal, by_parents if job.is_whole and options.method == "AUTO" else None)


def _place_all(job: Job, journal: Journal) -> Written:
    """Plan and write each round."""
    worlds, shifts, baked = job.batch.matrices("matrix_world"), job.motions.copy(), np.flatnonzero(job.methods == DATA)
    shifts[baked] = baking.origin_moves(job.batch, baked, worlds[baked], job.motions[baked])
    schedule, baker = Schedule.of(job), baking.DataBaker(journal)
    carriers, misses, keyed = schedule.carriers, [], []
    # An object that takes the same shift as its carrier is placed with it, and needs nothing of its own.
    needy = (carriers < 0) | (shifts != shifts[carriers]).any(axis=(1, 2)) | (job.methods == DATA)
    spaces = old_spaces = _spaces(job, np.flatnonzero(job.attached & needy), worlds)
    for turn in journal.each(np.unique(schedule.rounds)):
        due = needy & (schedule.rounds == turn)
        free, carried = np.flatnonzero(due & (carriers < 0)), np.flatnonzero(due & (carriers >= 0))
        if turn:
            arrays.update()
            actual, slack = job.batch.matrices("matrix_world"), landing.ChainSlack(job.at(free))
            free = free[landing.strays(actual[free], shifts[free], worlds[free], slack) | (job.methods[free] == DATA)]
            spaces = _spaces(job, free, actual)
        rows = np.concatenate([free, carried])
        if len(rows):
            new_spaces = np.concatenate([spaces[free], shifts[carriers[carried]] @ old_spaces[carried]])
            planned = plan(job, Round(rows, worlds[rows], shifts[rows], old_spaces[rows], new_spaces))
            keyed += _write(job, planned, baker, journal)
            shifts[rows] = planned.shifts
            misses += planned.misses
    return Written(shifts, misses, keyed)


def _spaces(job: Job, rows: Indices, worlds: Matrices) -> Matrices:
    """P in `rows`, and the identity in the others, while the job's objects are at `worlds`."""
    spaces = np.tile(np.eye(4), (len(job.objects), 1, 1))
    hidden = [row for row in rows[job.irregular[rows]].tolist() if has_hidden_space(job.objects[row])]
    listed, unlisted = rows[job.parents[rows] >= 0], rows[job.parents[rows] == UNLISTED]
    if len(listed):
        spaces[listed] = worlds[job.parents[listed]]
    if len(unlisted):
        spaces[unlisted] = Batch([obj.parent for obj in job.at(unlisted)]).matrices("matrix_world")
    if len(children := np.concatenate([listed, unlisted])):
        spaces[children] = spaces[children] @ job.batch.part(children).matrices("matrix_parent_inverse")
    if hidden:
        inverses = matrices.inverted_placements(job.batch.matrices("matrix_basis")[hidden])
        spaces[hidden] = worlds[hidden] @ inverses
    return spaces


def _write(job: Job, planned: Plan, baker: baking.DataBaker, journal: Journal) -> list[Thing]:
    """Give the objects whose change is keyed, or warned of as unkeyed."""
    baker.bake(planned.changes)
    keyed = channel_writes.put(
        job.batch, planned.channel_rows, planned.old_channels, planned.new_channels, journal, keys=not job.is_whole
    )
    action_writes.write(planned.carried, journal)
    for obj in planned.unspared:
        journal.warn(whole.REACHES_ALL, obj.name)
    for obj, motion in planned.parent_inverses.items():
        parenting.hold_in_parent_inverse(obj, motion, journal)
    parenting.hold_in_helpers(planned.helper_spaces, planned.released, job.hierarchy, journal)
    for obj in planned.chosen_data:
        journal.note("Used the Data method on {}: the mesh holds the transform", obj.name)
    if keying.is_on() and not job.is_whole:
        for obj in (*planned.changes, *planned.parent_inverses, *planned.helper_spaces):
            journal.note("No key can hold this change to {}, so it applies to every frame", obj.name)
    return keyed
