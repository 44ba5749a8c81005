"""Run a write, and hold its result against the promise: exact, refused, or warned of."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import bpy
from bpy.types import Depsgraph, Object, Scene

from ....core.values import Matrix4
from ...data import arrays, evaluated, links
from ...data.access import Thing, exists, object_of
from ...data.batches import Batch
from ...data.hierarchy import HELPER_MARK, dormant, staged
from ..jointing import keeping
from ..journal import Journal, Miss
from . import causes, frame_sampling, landing, physics, shapes, trust
from .frame_sampling import FrameSampler, SampledItem
from .judging import STILL, Snapshot, misses_between
from .promises import Promise, Written


def keep(
    promise: Promise,
    write: Callable[[], Written],
    journal: Journal,
    instead: Callable[[set[Thing]], Written] | None = None,
) -> None:
    """Run `write`, and check what came of it. If objects are off on other frames, `instead` is tried for those.

    Only a write shows which other objects depend on these. If any do, it is taken back and done again under watch.
    """
    if journal.tentative:
        journal.object_to([*write().misses])
        return
    keeping.warn_of_broken(promise, journal)
    doubtful = _doubtful(promise)
    with staged(_asleep(promise, doubtful)):
        _keep(promise, doubtful, write, journal, instead)


def _asleep(promise: Promise, doubtful: list[Object]) -> list[Object]:
    """The objects that Blender does not evaluate now, and that are in doubt or depend on what changes."""
    asleep, moving = dormant(), promise.motion_of
    others = [obj for obj in asleep if obj not in moving]
    return [*set(asleep).intersection(doubtful), *links.downstream(others, moving)] if asleep else []


def _keep(
    promise: Promise,
    doubtful: list[Object],
    write: Callable[[], Written],
    journal: Journal,
    instead: Callable[[set[Thing]], Written] | None,
) -> None:
    forecast = _forecast(promise, journal)
    may_refuse = not (journal.force or forecast.loses_frames)
    doubtful = [obj for obj in doubtful if obj not in forecast.misses]
    waiting = _waiting(doubtful, promise)
    watched = [obj for obj in doubtful if obj not in waiting]
    _catch_up([obj for obj in watched if links.is_deformed_by_parent(obj)], journal)

    sampler, mark = _frame_sampler(promise, watched), journal.mark()
    with _recomputed(promise.motion_of, waiting) as others:
        written, misses = _attempt(promise, write, watched, journal)
    others.update(promise.hierarchy.instancers_of(others), [*promise.children, *waiting] if misses else ())
    others = {obj for obj in others - {*watched, *forecast.misses, *promise.hinges} if not obj.get(HELPER_MARK)}
    if others and not (misses and may_refuse):
        journal.roll_back(mark)
        watched += sorted(others, key=lambda obj: obj.name)
        sampler = _frame_sampler(promise, watched)
        written, misses = _attempt(promise, write, watched, journal)
    if not (misses and may_refuse):
        off = sampler.distances(may_stay=not promise.is_whole)
        if off and instead:
            journal.roll_back(mark)
            written, misses = _attempt(promise, partial(instead, set(off)), watched, journal)
            off = sampler.distances(may_stay=False)
        misses += _unexcused(_judge_other_frames(off, promise, written, journal), written, journal)
    if may_refuse:
        journal.object_to(misses)
    else:
        journal.allow(misses)


def _forecast(promise: Promise, journal: Journal) -> physics.Forecast:
    """Warn of what the write will do to simulations."""
    candidates = [*physics.may_take_part(promise.batch), *promise.children]
    forecast = physics.forecast(candidates, promise.motion_of, new=promise.new, hinged=bool(promise.hinges))
    journal.allow([*forecast.misses.values(), *causes.carried_off(forecast.misses, promise.hierarchy)])
    return forecast


def _waiting(doubtful: list[Object], promise: Promise) -> set[Object]:
    """Those that need be compared only if Blender computes them anew, as most modifiers do not care where they are."""
    if promise.repeats is not None or promise.is_unseen:
        return set()
    moving = promise.motion_of
    placed = [obj for obj in doubtful if obj in moving and obj not in promise.in_data and trust.is_told_by_blender(obj)]
    strays = promise.hierarchy.with_descendants([obj for obj in doubtful if landing.may_stray(obj)])
    return {obj for obj in placed if not causes.unseen(obj, moving, in_data=False)}.difference(strays)


def _frame_sampler(promise: Promise, watched: list[Object]) -> FrameSampler:
    """Of what is animated itself, or may stray, or is in doubt. A hinge is meant to differ from frame to frame."""
    if promise.hinges or promise.repeats is not None:
        return FrameSampler([])
    moving, shaped = dict.fromkeys(watched, STILL) | promise.motion_of, {*watched}
    own = promise.objects if bpy.data.actions or promise.is_whole else ()
    candidates = [*(obj for obj in own if obj.animation_data or obj.constraints), *watched]
    sampled = frame_sampling.sampleable(list(dict.fromkeys(candidates)), asleep=promise.wakes_clips)
    shaped -= {obj for obj in sampled if trust.is_local(obj) and obj not in promise.in_data}
    return FrameSampler(
        [
            SampledItem(obj, moving[obj], frame_sampling.top_of(obj, promise.motion_of), obj in shaped)
            for obj in sampled
        ],
        wakes_clips=promise.wakes_clips,
    )


def _judge_other_frames(off: dict[Thing, float], promise: Promise, written: Written, journal: Journal) -> list[Miss]:
    """Warn of what is off on other frames. Where every frame was promised, give back the misses of the selection."""
    if not off:
        return []
    excused = set(promise.hierarchy.with_descendants([object_of(each) for each in written.keyed]))
    found = {
        obj: frame_sampling.miss_of(obj, far, is_whole=promise.is_whole)
        for obj, far in off.items()
        if obj not in excused
    }
    promised = list(found) if promise.is_unseen else promise.objects if promise.is_whole else []
    refused = [found.pop(obj) for obj in promised if obj in found]
    journal.allow([miss.with_way_out() for miss in found.values()])
    journal.allow(causes.carried_off([obj for obj in found if isinstance(obj, Object)], promise.hierarchy))
    return refused


def _doubtful(promise: Promise) -> list[Object]:
    """The objects that are not known to follow, and those that show instances of any that move."""
    moving, hierarchy = promise.motion_of, promise.hierarchy
    found = trust.doubtful_when_placed(promise.batch)
    found += [obj for obj in promise.in_data if not trust.follows_in_data(obj, moving[obj])]
    if promise.repeats is not None:
        found += promise.objects
    if promise.children:
        found += trust.doubtful_when_placed(Batch(promise.children))
    if promise.repeats is None:
        found = [obj for obj in found if not trust.moves_with_its_rig(obj, moving, promise.in_data)]
    if promise.children:
        found += hierarchy.with_descendants([obj for obj in promise.children if landing.may_stray(obj)])
    return list(dict.fromkeys(found + hierarchy.instancers_of(moving)))


def _catch_up(deformed: list[Object], journal: Journal) -> None:
    """Evaluate anew what a parent deforms, and warn where that changes what the user saw."""
    stale = shapes.snapshot(deformed)
    evaluated.refresh_deformed(deformed)
    for obj, fresh in shapes.snapshot(deformed).items():
        if distance := shapes.distance(stale[obj], fresh, STILL, fresh.world):
            journal.allow([Miss(obj.name, "Blender had not updated how its parent deforms it", distance=distance)])


def _attempt(
    promise: Promise, write: Callable[[], Written], watched: list[Object], journal: Journal
) -> tuple[Written, list[Miss]]:
    """Write, warn of what is let through, and return the misses that are not."""
    rendered = [obj for obj in watched if obj in promise.motion_of and not obj.hide_render]
    sources = {*promise.motion_of, *watched} if any(obj.is_instancer for obj in watched) else ()
    instanced = [obj for obj in sources if obj.hide_viewport and not obj.hide_render and obj not in rendered]
    with staged(rendered + instanced), shapes.revealed(rendered):
        before = Snapshot(promise.batch.matrices("matrix_world"), shapes.snapshot(watched))
        journal.undo_with(partial(evaluated.refresh_deformed, watched))
        written = write()
        arrays.update()
        evaluated.refresh_deformed(watched)
        after = Snapshot(promise.batch.matrices("matrix_world"), shapes.snapshot(watched))
    measured = misses_between(before, after, written.shifts, promise, journal)
    return written, [*written.misses, *_unexcused(measured, written, journal)]


def _unexcused(misses: list[Miss], written: Written, journal: Journal) -> list[Miss]:
    """Warn of the misses that the write has an excuse for, and return the others."""
    excuses = {excuse.name: excuse for excuse in written.excuses}
    others = []
    for miss in misses:
        excuse = excuses.get(miss.name)
        if excuse and miss.distance <= excuse.distance:
            journal.allow([replace(excuse, distance=miss.distance)])
        else:
            others.append(miss)
    return others


@contextmanager
def _recomputed(known: dict[Object, Matrix4], waiting: set[Object]) -> Iterator[set[Object]]:
    """Collect the other objects that Blender evaluates again meanwhile, and those waiting whose shape it does."""
    found: set[Object] = set()

    def collect(_scene: Scene, depsgraph: Depsgraph) -> None:
        for update in depsgraph.updates:
            if isinstance(update.id, Object) and (update.is_updated_transform or update.is_updated_geometry):
                obj = update.id.original
                if obj not in known or (update.is_updated_geometry and obj in waiting):
                    found.add(obj)

    handlers = bpy.app.handlers.depsgraph_update_post if waiting or len(known) < len(bpy.data.objects) else []
    handlers.append(collect)
    try:
        yield found
    finally:
        handlers.remove(collect)
        living = list(filter(exists, found))  # A write may make an object for a moment.
        found.clear()
        found.update(living)


def alike(copies: dict[Object, Object], journal: Journal) -> None:
    """Warn of fresh copies that do not look as their originals do, such as with noise that goes by the name."""
    originals = list(dict.fromkeys(copies.values()))
    doubtful = set(trust.doubtful_when_placed(Batch(originals)))
    pairs = {copy: original for copy, original in copies.items() if original in doubtful}
    evaluated.refresh_deformed(pairs)
    found = shapes.snapshot([*doubtful, *pairs])
    for copy, original in pairs.items():
        if distance := shapes.distance(found[original], found[copy], STILL, found[original].world):
            journal.allow([Miss(copy.name, "Blender computes a copy differently from its original", distance=distance)])
