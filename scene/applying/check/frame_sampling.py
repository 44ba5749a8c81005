"""Compare other frames before and after a change.

They are evaluated in a scene of their own. So the current frame, the caches, and changes that have no key yet are
never touched.
"""

from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import bpy
import numpy as np
from bpy.types import ID, Depsgraph, Object, PoseBone
from mathutils import Matrix

from ....core import matrices, tolerances
from ....core.values import Array, Matrices, Matrix4, Points
from ...data import arrays, compat, evaluated, links, players, properties
from ...data.access import Thing, object_of
from ...data.clips import Clip, ClipLibrary, auditioned
from ...data.hierarchy import has_hidden_space, is_read_only
from ..journal import Miss, listed
from . import physics, shapes

_FEW_FRAMES, _MANY_FRAMES, _FEW_ITEMS = 5, 40, 50
"""How many frames are sampled. A limit may act on a few only, so up to `_FEW_ITEMS` constrained things get many."""
_TIMED_MODIFIERS = ("WAVE", "OCEAN", "BUILD", "MESH_CACHE", "MESH_SEQUENCE_CACHE")


@dataclass(frozen=True, eq=False)
class SampledItem:
    """An object or a bone that is to take a motion."""

    thing: Thing
    motion: Matrix4
    top: Thing
    """The topmost of itself and its parents that moves. What that hangs from stays, and may be animated."""
    is_shaped: bool = False
    """Whether its points are compared too."""
    tolerance: float = 2 * tolerances.EVALUATED
    source: Thing | None = None
    """Another thing, if the motion is to take that one's old place to this one's new place."""
    reframing: Matrix4 | None = None
    """The change K of its frame against its points, if that is known. Else it is taken from the current frame."""


@dataclass(frozen=True, eq=False)
class _FrameSample:
    """One frame: for each subject its world matrix, and that of what its top hangs from."""

    worlds: Matrices
    spaces: Matrices
    points: dict[Object, Points]


def _blocks(obj: Object) -> list[ID | None]:
    """The data-blocks of one object that can be animated."""
    trees = [each.node_group for each in obj.modifiers if isinstance(each, bpy.types.NodesModifier)]
    return [obj, *trees, obj.data, getattr(obj.data, "shape_keys", None)]


def sampleable(objects: list[Object], *, asleep: bool = False) -> list[Object]:
    """Those that may differ from frame to frame, and for which any frame can be computed without those before it.

    With `asleep`, clips that do not play count too.
    """
    changing, simulated = set(), set()
    for obj in links.with_upstream(objects):
        nodes = {node.bl_idname for node in links.nodes(obj)} if obj.modifiers else set()
        if "GeometryNodeSimulationOutput" in nodes or physics.simulations(obj):
            simulated.add(obj)
        is_timed = "GeometryNodeInputSceneTime" in nodes or any(each.type in _TIMED_MODIFIERS for each in obj.modifiers)
        may_wake = asleep and bpy.data.actions and (obj.animation_data or obj.pose)
        if is_timed or may_wake or any(players.players(each) or links.drivers(each) for each in _blocks(obj)):
            changing.add(obj)
    for found in filter(None, (changing, simulated)):
        found.update(links.downstream([obj for obj in objects if obj not in found], found))
    return [obj for obj in objects if obj in changing and obj not in simulated and not obj.hide_viewport]


class FrameSampler:
    """Made before a change, it tells afterwards which subjects are off on other frames."""

    def __init__(
        self, subjects: list[SampledItem], *, wakes_clips: bool = False, frame_count: int = _FEW_FRAMES
    ) -> None:
        self._subjects = subjects
        if not subjects:
            return
        self._owners = list(dict.fromkeys(object_of(each.thing) for each in subjects))
        self._lengths = np.array(
            [each.thing.bone.length if isinstance(each.thing, PoseBone) else 1 for each in subjects]
        )
        self._sources = {block for obj in links.with_upstream(self._owners) for block in _blocks(obj)}
        self._frames = self._chosen_frames(frame_count)
        self._takes = self._sleeping_clips() if wakes_clips else []
        self._now = self._sample(compat.depsgraph(), with_points=False)
        self._before = self._samples()

    def _chosen_frames(self, least: int) -> list[float]:
        """Both ends of the animation, and uneven steps between them, so that no rhythm of keys hides from all.

        Curves may go on beyond their keys, so the scene's ends are looked at too.
        """
        scene, subjects = bpy.context.scene, self._subjects
        keyed = players.frame_range(self._sources)
        first, last = keyed if keyed and keyed[0] < keyed[1] else (scene.frame_start, scene.frame_end)
        is_light = len(subjects) <= _FEW_ITEMS and not any(each.is_shaped for each in subjects)
        count = _MANY_FRAMES if is_light and any(each.thing.constraints for each in subjects) else least
        beyond = [frame for frame in (scene.frame_start, scene.frame_end) if not first <= frame <= last]
        return _spread(first, last, count) + beyond

    def _sleeping_clips(self) -> list[tuple[Object, Clip, list[float]]]:
        """Keys are mended by rule. Only constraints and drivers can then act otherwise on a clip that does not play."""
        objects = [each for each in self._sources if isinstance(each, Object)]
        things = (thing for obj in objects for thing in (obj, *(obj.pose.bones if obj.pose else ())))
        if not (any(thing.constraints for thing in things) or any(map(links.drivers, self._sources))):
            return []
        library = ClipLibrary(objects)
        return [
            (obj, clip, _spread(*players.action_range(clip), _FEW_FRAMES))
            for obj in objects
            if not (is_read_only(obj) or getattr(obj.animation_data, "use_tweak_mode", False))
            for clip in library.of(obj)
            if clip.blend == "REPLACE" and clip.is_asleep
        ]

    def _samples(self) -> list[_FrameSample]:
        put_back = properties.keep_unkeyed({obj for obj, _, _ in self._takes})
        with _sampling_scene(self._owners) as show:
            found = [self._sample(show(frame), with_points=True) for frame in self._frames]
            for obj, clip, frames in self._takes:
                with auditioned(obj, clip):
                    found += [self._sample(show(frame), with_points=True) for frame in frames]
        if self._takes:
            put_back()
            arrays.update()
        return found

    def _sample(self, depsgraph: Depsgraph, *, with_points: bool) -> _FrameSample:
        worlds = np.array([_world(each.thing, depsgraph) for each in self._subjects])
        spaces = {top: _space(top, depsgraph) for top in {each.top for each in self._subjects}}
        shaped = [object_of(each.thing) for each in self._subjects if each.is_shaped and with_points]
        points = evaluated.world_points(shaped, depsgraph) if shaped else {}
        return _FrameSample(worlds, np.array([spaces[each.top] for each in self._subjects]), points)

    def distances(self, *, may_stay: bool) -> dict[Thing, float]:
        """How far off each subject is at its worst, for those that are.

        On a frame, it may be at `M p`; or have changed against its parent as it has now; or, if it `may_stay`, be
        where it was. Where its frame has changed against its points, that change `K` is taken from this frame.
        """
        if not self._subjects:
            return {}
        motions, inverted = np.array([each.motion for each in self._subjects]), matrices.inverted_placements
        now = self._sample(compat.depsgraph(), with_points=False)
        is_flat = matrices.is_flat(motions @ self._now.worlds)[:, None, None]
        reframings = np.where(is_flat, np.eye(4), inverted(motions @ self._now.worlds) @ now.worlds)
        local = inverted(self._now.spaces) @ motions @ self._now.spaces
        row_of = {each.thing: row for row, each in enumerate(self._subjects)}
        sources = [row_of[each.source or each.thing] for each in self._subjects]
        for row, each in enumerate(self._subjects):
            if each.reframing is not None:
                reframings[row] = each.reframing
        worst = np.zeros(len(motions))
        for old, after in zip(self._before, self._samples()):
            before = replace(old, worlds=old.worlds[sources])
            allowed = [motions, before.spaces @ local @ inverted(before.spaces)]
            allowed += [np.tile(np.eye(4), (len(motions), 1, 1))] * may_stay
            misses = [self._misses(before, after, each, reframings) for each in allowed]
            worst = np.maximum(worst, np.min(misses, axis=0))
        return {each.thing: float(far) for each, far in zip(self._subjects, worst) if far}

    def _misses(self, before: _FrameSample, after: _FrameSample, motions: Matrices, reframings: Matrices) -> Array:
        wanted = motions @ before.worlds @ reframings
        terms = (np.abs(motions) @ np.abs(before.worlds) @ np.abs(reframings))[:, :3]
        gaps = np.linalg.norm((after.worlds - wanted)[:, :3], axis=1)
        sizes = np.maximum(terms[:, :, :3].max(axis=(1, 2)), tolerances.DOUBLE)
        reaches = np.maximum(terms[:, :, 3].max(axis=1), np.abs(self._now.worlds[:, :3, 3]).max(axis=1))
        tolerance = np.array([each.tolerance for each in self._subjects])
        is_placed = (gaps[:, :3].max(axis=1) <= tolerance * sizes) & (gaps[:, 3] <= tolerance * (reaches + sizes))
        gaps[:, :3] *= self._lengths[:, None]
        found = np.where(is_placed, 0, np.nan_to_num(gaps.max(axis=1), nan=np.inf))
        for row, subject in enumerate(self._subjects):
            if subject.is_shaped and (obj := object_of(subject.thing)):
                old = shapes.Shape(before.worlds[row], before.points[obj], None)
                new = shapes.Shape(after.worlds[row], after.points[obj], None)
                placement = after.worlds[row] if found[row] else wanted[row]
                far = shapes.distance(old, new, motions[row], placement)
                found[row] = far if len(old.points) else found[row]
        return found


def _spread(first: float, last: float, count: int) -> list[float]:
    return [first + share * (last - first) for share in (0, 1, *(np.arange(1, count - 1) * 0.618034 % 1))]


def _world(thing: Thing, depsgraph: Depsgraph) -> Matrix4:
    shown = object_of(thing).evaluated_get(depsgraph)
    if isinstance(thing, PoseBone):
        return arrays.to_array(shown.matrix_world @ shown.pose.bones[thing.name].matrix)
    return arrays.to_array(shown.matrix_world)


def _space(top: Thing, depsgraph: Depsgraph) -> Matrix4:
    """What the channels of a thing are relative to, but for a factor that is the same on every frame."""
    shown = object_of(top).evaluated_get(depsgraph)
    if isinstance(top, PoseBone) and not links.acts_as_parent(top):
        rest = shown.convert_space(
            pose_bone=shown.pose.bones[top.name], from_space="LOCAL", to_space="WORLD", matrix=Matrix()
        )
        return arrays.to_array(rest)
    if isinstance(top, PoseBone) or has_hidden_space(top):
        basis = (shown.pose.bones[top.name] if isinstance(top, PoseBone) else shown).matrix_basis
        return _world(top, depsgraph) @ matrices.inverted_placements(arrays.to_array(basis))
    return arrays.to_array(shown.parent.matrix_world) if top.parent else np.eye(4)


@contextmanager
def _sampling_scene(objects: list[Object]) -> Iterator[Callable[[float], Depsgraph]]:
    """A function that evaluates just these objects on a frame, in a scene of their own.

    It never calls `frame_set`, so scripts that listen for a change of frame do not hear of it.
    """
    own, scene, preferences = bpy.context.scene, bpy.data.scenes.new("Any Axis"), bpy.context.preferences
    before = preferences.edit.use_negative_frames, preferences.is_dirty

    def show(frame: float) -> Depsgraph:
        if frame < 0:
            preferences.edit.use_negative_frames = True
        scene.frame_float = frame
        scene.view_layers[0].depsgraph.update()
        return scene.view_layers[0].depsgraph

    try:
        scene.render.fps, scene.render.fps_base = own.render.fps, own.render.fps_base
        for obj in objects:
            scene.collection.objects.link(obj)
        # This makes its dependency graph. `ViewLayer.update` would make an active one, which writes to the objects.
        scene.statistics(scene.view_layers[0])
        yield show
    finally:
        bpy.data.scenes.remove(scene)
        if preferences.edit.use_negative_frames != before[0]:
            preferences.edit.use_negative_frames, preferences.is_dirty = before


def top_of(thing: Thing, moving: Container[Thing]) -> Thing:
    """The topmost of a thing and its parents that moves."""
    top, above = thing, thing.parent
    while above:
        top, above = above if above in moving else top, above.parent
    return top


def miss_of(thing: Thing, distance: float, *, is_whole: bool) -> Miss:
    """Why a thing is off on other frames, and the way out."""
    working = [each.name for each in thing.constraints if each.enabled]
    if working:
        cause, way_out = f"the constraint {listed(working)} acts otherwise", "Disable or bake it"
    elif players.is_animated(thing) and not is_whole:
        cause, way_out = "its keys do not follow", "Set Animation to Whole"
    elif players.is_animated(thing):
        cause, way_out = "its keys, drivers or the blend of its NLA strips do not follow", "Bake its action"
    elif isinstance(thing, Object) and links.has_drivers(thing):
        cause, way_out = "a driver gives another result", "Mute or rewrite it"
    elif isinstance(thing, Object) and thing.pose and any(bone.constraints for bone in thing.pose.bones):
        cause, way_out = "the constraints of its bones act otherwise", "Disable or bake them"
    elif isinstance(thing, Object) and (modifiers := [each.name for each in compat.modifiers(thing)]):
        cause, way_out = f"the modifier {listed(modifiers)} gives another shape", "Apply or disable it"
    else:
        cause, way_out = "what animates it does not follow", "Select that too"
    return Miss(thing.name, f"on other frames {cause}", way_out, distance)
