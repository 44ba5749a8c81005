"""Run a write, and hold its result against the promise: exact, refused, or warned of."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ....core import matrices
from ....core.values import Matrices, Matrix4
from ...data import arrays, evaluated, links
from ...data.batches import Batch
from ...data.hierarchy import HELPER_MARK, Hierarchy, staged
from ..journal import Journal, Miss
from . import causes, frames, landing, physics, shapes, trust
from .frames import Film, Subject, Thing

_STILL = np.eye(4)


@dataclass(frozen=True, eq=False)
class Promise:
    """That every point of each object will be at `M p`, for its M among `motions`."""

    batch: Batch
    motions: Matrices
    hierarchy: Hierarchy
    in_data: set[Object] = field(default_factory=set)
    """The objects whose stored points are to change, where that is known beforehand."""
    new: bool = False
    """Whether they are fresh copies."""
    hinges: Sequence[Object] = ()
    """The Empties that take them there over some frames."""
    mirror: Matrix4 | None = None
    """A reflection R. With it, each object is to show `R p` beside every p."""
    is_whole: bool = False
    """Whether it holds for every frame."""
    is_unseen: bool = False
    """Whether nothing visible is to change. Then a change to what is not selected is a miss like any other."""

    @property
    def objects(self) -> list[Object]:
        return self.batch.items

    @cached_property
    def motion_of(self) -> dict[Object, Matrix4]:
        """The motion of each object, and of each descendant, which its nearest listed ancestor hands down."""
        return self.hierarchy.handed_down(dict(zip(self.objects, self.motions)))

    @cached_property
    def children(self) -> list[Object]:
        """The descendants that are only carried."""
        return list(self.motion_of)[len(self.objects) :]


@dataclass(frozen=True, eq=False)
class Written:
    """What a write tells of itself."""

    shifts: Matrices
    """The motion that it meant to give each object's world matrix."""
    misses: Sequence[Miss] = ()
    """What it knows not to be exact."""
    keyed: Collection[Object] = ()
    """The objects whose change Auto Keying keys, as the user asked; or that are known to go back."""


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
    moving, hierarchy = promise.motion_of, promise.hierarchy
    candidates = [*physics.may_take_part(promise.batch), *promise.children]
    forecast = physics.forecast(candidates, moving, new=promise.new, hinged=bool(promise.hinges))
    journal.allow([*forecast.misses.values(), *causes.carried_off(forecast.misses, hierarchy)])
    may_refuse = not (journal.force or forecast.loses_frames)
    doubtful = [obj for obj in _doubtful(promise) if obj not in forecast.misses]
    waiting = _waiting(doubtful, promise)
    watched = [obj for obj in doubtful if obj not in waiting]
    _catch_up([obj for obj in watched if links.is_deformed_by_parent(obj)], journal)

    film, mark = _film(promise, watched), journal.mark()
    with _recomputed(moving, waiting) as others:
        written, misses = _attempt(promise, write, watched, journal)
    others.update(hierarchy.instancers_of(others), [*promise.children, *waiting] if misses else ())
    others = {obj for obj in others - {*watched, *forecast.misses, *promise.hinges} if not obj.get(HELPER_MARK)}
    if others and not (misses and may_refuse):
        journal.roll_back(mark)
        watched += sorted(others, key=lambda obj: obj.name)
        film = _film(promise, watched)
        written, misses = _attempt(promise, write, watched, journal)
    if not (misses and may_refuse):
        off = film.distances(may_stay=not promise.is_whole)
        if off and instead:
            journal.roll_back(mark)
            written, misses = _attempt(promise, partial(instead, set(off)), watched, journal)
            off = film.distances(may_stay=False)
        misses += _judge_other_frames(off, promise, written, journal)
    if may_refuse:
        journal.object_to(misses)
    else:
        journal.allow(misses)


def _waiting(doubtful: list[Object], promise: Promise) -> set[Object]:
    """Those that need be compared only if Blender computes them anew, as most modifiers do not care where they are."""
    if promise.mirror is not None or promise.is_unseen:
        return set()
    moving = promise.motion_of
    placed = [obj for obj in doubtful if obj in moving and obj not in promise.in_data and trust.is_told_by_blender(obj)]
    strays = promise.hierarchy.with_descendants([obj for obj in doubtful if landing.may_stray(obj)])
    return {obj for obj in placed if not causes.unseen(obj, moving, in_data=False)}.difference(strays)


def _film(promise: Promise, watched: list[Object]) -> Film:
    """Of what is animated itself, or may stray, or is in doubt. A hinge is meant to differ from frame to frame."""
    if promise.hinges or promise.mirror is not None:
        return Film([])
    moving, shaped = dict.fromkeys(watched, _STILL) | promise.motion_of, {*watched}
    own = promise.objects if bpy.data.actions or promise.is_whole else ()
    candidates = [*(obj for obj in own if obj.animation_data or obj.constraints), *watched]
    filmed = [obj for obj in dict.fromkeys(candidates) if frames.can_be_filmed(obj)]
    shaped -= {obj for obj in filmed if trust.is_local(obj) and obj not in promise.in_data}
    return Film([Subject(obj, moving[obj], frames.top_of(obj, promise.motion_of), obj in shaped) for obj in filmed])


def _judge_other_frames(off: dict[Thing, float], promise: Promise, written: Written, journal: Journal) -> list[Miss]:
    """Warn of what is off on other frames. Where every frame was promised, give back the misses of the selection."""
    if not off:
        return []
    excused = set(promise.hierarchy.with_descendants(list(written.keyed)))
    found = {obj: frames.miss_of(obj, far, is_whole=promise.is_whole) for obj, far in off.items() if obj not in excused}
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
    if promise.mirror is not None:
        found += promise.objects
    if promise.children:
        found += trust.doubtful_when_placed(Batch(promise.children))
    if promise.mirror is None:
        found = [obj for obj in found if not trust.moves_with_its_rig(obj, moving, promise.in_data)]
    if promise.children:
        found += hierarchy.with_descendants([obj for obj in promise.children if landing.may_stray(obj)])
    return list(dict.fromkeys(found + hierarchy.instancers_of(moving)))


def _catch_up(deformed: list[Object], journal: Journal) -> None:
    """Evaluate anew what a parent deforms, and warn where that changes what the user saw."""
    stale = shapes.snapshot(deformed)
    evaluated.refresh_deformed(deformed)
    for obj, fresh in shapes.snapshot(deformed).items():
        if distance := shapes.distance(stale[obj], fresh, _STILL, fresh.world):
            journal.allow([Miss(obj.name, "Blender had not updated how its parent deforms it", distance=distance)])


def _attempt(
    promise: Promise, write: Callable[[], Written], watched: list[Object], journal: Journal
) -> tuple[Written, list[Miss]]:
    """Write, warn of what is let through, and return the misses that are not."""
    rendered = [obj for obj in watched if obj in promise.motion_of and not obj.hide_render]
    sources = {*promise.motion_of, *watched} if any(obj.is_instancer for obj in watched) else ()
    instanced = [obj for obj in sources if obj.hide_viewport and not obj.hide_render and obj not in rendered]
    with staged(rendered + instanced), shapes.revealed(rendered):
        before, worlds = shapes.snapshot(watched), promise.batch.matrices("matrix_world")
        journal.undo_with(partial(evaluated.refresh_deformed, watched))
        written = write()
        arrays.update()
        evaluated.refresh_deformed(watched)
        after, actual = shapes.snapshot(watched), promise.batch.matrices("matrix_world")
    shifts = written.shifts
    rows = np.flatnonzero(landing.strays(actual, shifts, worlds, landing.ChainSlack(promise.objects))).tolist()
    astray = {promise.objects[row]: row for row in rows}
    misses = {
        obj: landing.overridden(obj, actual[row], shifts[row] @ worlds[row], links.constraints(obj), astray)
        for obj, row in astray.items()
    }
    simulated = promise.hierarchy.with_descendants([obj for obj in astray if physics.is_placed_by_simulation(obj)])
    journal.allow([misses.pop(obj) for obj in simulated if obj in misses])  # The forecast has given their cause.
    for obj in watched:
        row = promise.batch.row_of.get(obj)
        if promise.is_unseen and row is None:
            if distance := _change_of(obj, before[obj], after[obj]):
                misses[obj] = causes.dependent(obj, promise.objects, distance)
        elif obj not in promise.motion_of:
            _judge_bystander(obj, before[obj], after[obj], journal)
        elif row is None:
            _judge_child(obj, before[obj], after[obj], promise, astray, journal)
        elif obj not in misses:
            if promise.mirror is not None:
                miss = _judge_mirror(obj, before[obj], after[obj], promise.mirror, journal)
            else:
                miss = _judge_shape(obj, before[obj], after[obj], shifts[row] @ worlds[row], promise, journal)
            if miss:
                misses[obj] = miss
    return written, [*written.misses, *misses.values()]


def _judge_shape(
    obj: Object, before: shapes.Shape, after: shapes.Shape, placement: Matrix4, promise: Promise, journal: Journal
) -> Miss | None:
    """Let through what Blender computes anew from outside the selection; return any other miss."""
    moving, in_data = promise.motion_of, obj in promise.in_data
    if obj.type == "META" and not links.drivers(obj.data) and trust.moves_with_its_family(obj, moving):
        return None
    outside = causes.outside(obj, moving)
    distance = shapes.distance(before, after, moving[obj], placement, as_solid=not outside)
    cause = causes.unseen(obj, moving, in_data=in_data)
    if distance and not in_data:
        cause = cause or outside
    if cause:
        journal.allow([Miss(obj.name, cause, distance=distance)])
    if not distance or cause:
        return None
    miss = causes.reshaped(obj, moving, distance, in_data=in_data)
    if miss.way_out and in_data and not promise.is_unseen:
        return replace(miss, way_out=f"{miss.way_out}, or without perspective set Method to Auto")
    return miss


def _judge_mirror(
    obj: Object, before: shapes.Shape, after: shapes.Shape, mirror: Matrix4, journal: Journal
) -> Miss | None:
    both = replace(before, points=np.concatenate([before.points, matrices.mapped(mirror, before.points)]))
    distance = shapes.distance(both, after, _STILL, before.world)
    if obj.particle_systems or (distance and evaluated.has_instances(obj)):
        journal.allow([Miss(obj.name, "a Mirror modifier does not mirror its instances or particles")])
    elif distance:
        return Miss(obj.name, "Blender's Mirror modifier does not give its mirror image", "Reflect a copy", distance)
    return None


def _judge_child(
    obj: Object,
    before: shapes.Shape,
    after: shapes.Shape,
    promise: Promise,
    astray: Collection[Object],
    journal: Journal,
) -> None:
    """A child that was not selected never stands in the way."""
    motion = promise.motion_of[obj]
    if _is_astray(obj, before, after, motion):
        journal.allow([landing.overridden(obj, after.world, motion @ before.world, links.constraints(obj), astray)])
    elif miss := _judge_shape(obj, before, after, motion @ before.world, promise, journal):
        journal.allow([miss])


def _judge_bystander(obj: Object, before: shapes.Shape, after: shapes.Shape, journal: Journal) -> None:
    if _change_of(obj, before, after):
        journal.warn("Not selected, but changed too by depending on what moved: {}", obj.name)


def _change_of(obj: Object, before: shapes.Shape, after: shapes.Shape) -> float:
    """How far an object that should have stayed has moved, or changed its shape."""
    if _is_astray(obj, before, after, _STILL):
        return float(np.linalg.norm((after.world - before.world)[:3], axis=0).max())
    return shapes.distance(before, after, _STILL, before.world)


def _is_astray(obj: Object, before: shapes.Shape, after: shapes.Shape, motion: Matrix4) -> bool:
    return bool(landing.strays(after.world[None], motion[None], before.world[None], landing.ChainSlack([obj]))[0])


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


def alike(copies: dict[Object, Object], journal: Journal) -> None:
    """Warn of fresh copies that do not look as their originals do, such as with noise that goes by the name."""
    originals = list(dict.fromkeys(copies.values()))
    doubtful = set(trust.doubtful_when_placed(Batch(originals)))
    pairs = {copy: original for copy, original in copies.items() if original in doubtful}
    evaluated.refresh_deformed(pairs)
    found = shapes.snapshot([*doubtful, *pairs])
    for copy, original in pairs.items():
        if distance := shapes.distance(found[original], found[copy], _STILL, found[original].world):
            journal.allow([Miss(copy.name, "Blender computes a copy differently from its original", distance=distance)])
