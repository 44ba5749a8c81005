"""Animate Steps: a chain of Empties between the selection and its parent, one for each step, with two linear keys.

The last step is the topmost, as it is leftmost in the product. Before its first key the chain changes nothing.
"""

import math
from functools import partial

import bpy
import numpy as np
from bpy.types import Object

from ...core import matrices, tolerances
from ...core.carrying.step_keys import StepChannels, channels_of
from ...core.errors import AnyAxisError
from ...core.transform import Transform, played
from ...core.values import Matrices
from ..data import arrays, compat, joints, links
from ..data.batches import Batch
from ..data.hierarchy import Hierarchy, unwatched
from .check import checker
from .check.promises import Promise, Written
from .journal import Journal, Miss, counted
from .objects import parenting
from .objects.moving import move_objects
from .options import Options

NUMBER, MARKER = "any_axis_step", "any_axis_marker"
"""The custom properties of a step's Empty: its number, from 1, and the name of its timeline marker."""

_LAST_FRAME = 1_048_574
_IN_THE_MIDDLE = 0.55
"""The result is checked after each step, and this far along the steps: the end tells nothing of a whole turn."""


def has_steps(obj: Object | None) -> bool:
    """Whether an object hangs from animated steps, or is one."""
    return bool(obj and (obj.get(NUMBER) or (obj.parent and obj.parent.get(NUMBER))))


def animate(objects: list[Object], transform: Transform, frames: int, journal: Journal) -> None:
    """Key each step over so many frames, from the current one.

    Earlier steps of these objects that have not begun are replaced, and those that are over are followed.
    """
    scene, ends = bpy.context.scene, [channels_of(step) for step in transform.steps]
    starts = range(scene.frame_current, scene.frame_current + frames * len(ends), frames)
    if starts.stop > _LAST_FRAME:
        raise AnyAxisError(f"The steps would end on frame {starts.stop:,}, which Blender lacks. Use fewer frames")
    arrays.check_range(np.array([(end.pivot, end.location, end.scale) for end in ends]), "A step")
    parts = _parts(objects)
    _check_free(parts, journal)
    _take_off(_stepped([*parts, *objects]), starts.start, "Replaced the earlier steps of {}", journal)
    markers = [f"{number}. {step.title or step.name}" for number, step in enumerate(transform.steps, 1)]
    for chain in _inserted(parts, transform, ends, journal):
        for empty, end, start, marker in zip(chain, ends, starts, markers):
            empty[MARKER] = marker
            _key(empty, end, start, frames, journal)
    journal.finish_with(partial(_add_markers, set(zip(markers, starts))))
    journal.note(f"Keyed {len(ends)} step{'s' if len(ends) > 1 else ''} from frame {starts.start} to {starts.stop}")
    if starts.stop > scene.frame_end:
        journal.set(scene, "frame_end", starts.stop)
        journal.note("The scene now ends there")


def clear(objects: list[Object], journal: Journal) -> None:
    """Take the objects off all their animated steps, so that they are where they were before those."""
    parts = _stepped([*_parts(objects), *objects])
    if not parts:
        raise AnyAxisError("The selection has no animated steps")
    _take_off(parts, -math.inf, "Removed the animated steps of {}", journal)


def _stepped(objects: list[Object]) -> list[Object]:
    """Those that have steps of their own. A selected child may have them, besides those of its parent."""
    return [obj for obj in dict.fromkeys(objects) if not obj.get(NUMBER) and _chain_above(obj)]


def _parts(objects: list[Object]) -> list[Object]:
    """The topmost objects. A step's own Empty stands for what it carries."""
    hierarchy = Hierarchy()
    parts = hierarchy.topmost([obj for obj in hierarchy.with_descendants(objects) if not obj.get(NUMBER)])
    if linked := [obj for obj in parts if obj.library or obj.override_library]:
        message = f'"{linked[0].name}" is linked from another file, so it cannot get a parent. Make it local'
        raise AnyAxisError(counted(message, len(linked)))
    if not parts:
        raise AnyAxisError("Select the objects that are to go through the steps")
    return parts


def _check_free(parts: list[Object], journal: Journal) -> None:
    if jointed := [part for part in parts if part.parent and joints.joint_of(part)]:
        message = f'"{jointed[0].name}" is on a joint, which the steps would pull apart'
        raise AnyAxisError(counted(f"{message}. Select all that it hangs from too, or remove the joint", len(jointed)))
    deformed = [part for part in parts if links.is_deformed_by_parent(part)]
    cause = "its parent deforms it, which steps between them would end"
    journal.object_to([Miss(part.name, cause, "Select its parent too") for part in deformed])


def _inserted(
    parts: list[Object], transform: Transform, ends: list[StepChannels], journal: Journal
) -> list[list[Object]]:
    """A new chain for each parent of the parts, which has been seen to carry them exactly."""
    arrays.update()
    hierarchy, batch = Hierarchy(), Batch(parts)
    groups: dict[tuple[object, ...], list[Object]] = {}
    for part in parts:
        groups.setdefault(tuple(parenting.hook_of(part).values()), []).append(part)
    chains = [_new_chain(group[0], ends, hierarchy, journal) for group in groups.values()]
    arrays.update()

    def write(progress: float, motions: Matrices) -> Written:
        for chain, group in zip(chains, journal.each(list(groups.values()))):
            _hang(group, chain, journal)
            for index, (empty, end) in enumerate(zip(chain, ends)):
                for path, value in _channels_at(end, min(max(progress * len(ends) - index, 0), 1)).items():
                    journal.set(empty, path, value)
        return Written(motions)

    trials = [count / len(ends) for count in range(1, len(ends) + 1)]
    if any(step.turn for step in transform.steps):
        trials.append(_IN_THE_MIDDLE)
    for progress in trials:
        motions = np.tile(matrices.without_corner(played(transform, progress)[1]), (len(parts), 1, 1))
        promise = Promise(batch, motions, hierarchy, hinges=[empty for chain in chains for empty in chain])
        mark = journal.mark()
        checker.keep(promise, partial(write, progress, motions), journal)
        journal.roll_back(mark, keep_words=True)
    write(0.0, motions)
    return chains


def _new_chain(part: Object, ends: list[StepChannels], hierarchy: Hierarchy, journal: Journal) -> list[Object]:
    """The Empties from the first step to the last, which hangs where the part does."""
    names = [f"{part.name} Step {number}" for number in range(1, len(ends) + 1)]
    chain = parenting.new_empties(names, [part] * len(names), hierarchy, journal)
    for number, (empty, name) in enumerate(zip(chain, names), 1):
        empty[NUMBER] = number
        empty.rotation_mode = "AXIS_ANGLE"
        empty.empty_display_size = 0.1
        journal.finish_with(partial(setattr, empty, "name", name))  # One that is being replaced has it until then.
    for empty, above, end in zip(chain, chain[1:], ends[1:]):
        empty.parent = above
        empty.matrix_parent_inverse = arrays.to_matrix(matrices.affine(offset=-end.pivot))
    for name, value in parenting.hook_of(part).items():
        setattr(chain[-1], name, value)
    arrays.update()
    for empty, end in zip(chain, ends):
        empty.delta_location = end.pivot.tolist()
    hook = arrays.to_array(chain[-1].matrix_world)
    if matrices.is_flat(hook):
        raise AnyAxisError(f'The parent of "{part.name}" is scaled flat. Give it a scale other than 0')
    chain[-1].matrix_parent_inverse = arrays.to_matrix(matrices.inverted_placements(hook))
    return chain


def _hang(parts: list[Object], chain: list[Object], journal: Journal) -> None:
    into = matrices.inverted_placements(_at_rest(chain))
    for part in parts:
        inverse = arrays.to_array(part.matrix_parent_inverse) if part.parent else np.eye(4)
        parenting.set_parent(part, chain[0], into @ inverse, journal)


def _at_rest(chain: list[Object]) -> Matrices:
    """The matrix between a chain's parent and its children, before any step has begun."""
    space = np.eye(4)
    for empty in chain:
        inverse = arrays.to_array(empty.matrix_parent_inverse) if empty.parent else np.eye(4)
        space = inverse @ matrices.affine(offset=arrays.to_array(empty.delta_location)) @ space
    return space


def _channels_at(end: StepChannels, fraction: float) -> dict[str, list[float]]:
    return {
        "location": (fraction * end.location).tolist(),
        "rotation_axis_angle": [fraction * end.axis_angle[0], *end.axis_angle[1:]],
        "scale": (1 + fraction * (end.scale - 1)).tolist(),
    }


def _key(empty: Object, end: StepChannels, start: int, frames: int, journal: Journal) -> None:
    """Key the channels that change. A step that changes nothing keys its angle, to keep its place in time."""
    before, after = _channels_at(end, 0), _channels_at(end, 1)
    changing = [(path, index) for path in before for index, old in enumerate(before[path]) if old != after[path][index]]
    for frame, channels in ((start + frames, after), (start, before)):
        for path, index in changing or [("rotation_axis_angle", 0)]:
            setattr(empty, path, channels[path])
            empty.keyframe_insert(path, index=index, frame=frame, group="Step")
    journal.undo_with(partial(bpy.data.actions.remove, empty.animation_data.action))
    for curve in compat.fcurves(empty.animation_data):
        for key in curve.keyframe_points:
            key.interpolation = "LINEAR"


def _chain_above(part: Object) -> list[Object]:
    """The Empties of the latest steps that a part was given, from the first step up."""
    chain: list[Object] = []
    while (part := part.parent) and part.get(NUMBER) == len(chain) + 1:
        chain.append(part)
    return chain


def _keyed_frames(empties: list[Object]) -> list[float]:
    return [
        key.co.x for each in empties for curve in compat.fcurves(each.animation_data) for key in curve.keyframe_points
    ]


def _take_off(parts: list[Object], frame: float, note: str, journal: Journal) -> None:
    """Take the parts off the steps that have not begun by this frame."""
    left: dict[Object, list[Object]] = {}
    for part in parts:
        while (chain := _chain_above(part)) and frame < max(keyed := _keyed_frames(chain) or [math.inf]):
            if frame > min(keyed):
                raise AnyAxisError(
                    f'"{part.name}" is in the middle of its animated steps. Go to frame {min(keyed):.0f} to replace '
                    f"them, or to frame {max(keyed):.0f} to add these after them"
                )
            _release(part, chain, journal)
            left[chain[0]] = chain
            journal.note(note, part.name)
    for chain in left.values():
        journal.finish_with(partial(_delete_if_bare, chain))


def _release(part: Object, chain: list[Object], journal: Journal) -> None:
    """Hang a part where its chain hangs."""
    space, hook = _at_rest(chain) @ arrays.to_array(part.matrix_parent_inverse), parenting.hook_of(chain[-1])
    parenting.set_parent(part, None, np.eye(4), journal)
    for name, value in (hook | {"matrix_parent_inverse": arrays.to_matrix(space)} if hook else {}).items():
        journal.set(part, name, value)
    if not hook and np.abs(space - np.eye(4)).max() > tolerances.COMPOSED:  # Its parent inverse has been used since.
        arrays.update()
        move_objects([part], space[None], Options(animation="WHOLE"), journal)


def _markers_of(empties: list[Object]) -> set[tuple[str, float]]:
    return {(empty.get(MARKER), min(_keyed_frames([empty]), default=0)) for empty in empties}


def _delete_if_bare(chain: list[Object]) -> None:
    """With its actions, and with the markers that no other chain has; unless something hangs from it or uses it."""
    if any(set(empty.children) - set(chain) for empty in chain) or len(unwatched(chain)) < len(chain):
        return
    scene = bpy.context.scene
    others = [obj for obj in scene.objects if obj.get(NUMBER) and obj not in chain]
    unused = _markers_of(chain) - _markers_of(others)
    for marker in [each for each in scene.timeline_markers if (each.name, each.frame) in unused]:
        scene.timeline_markers.remove(marker)
    actions = [empty.animation_data.action for empty in chain if empty.animation_data]
    bpy.data.batch_remove([*chain, *(action for action in actions if action and action.users == 1)])


def _add_markers(wanted: set[tuple[str, int]]) -> None:
    markers = bpy.context.scene.timeline_markers
    for name, frame in sorted(wanted - {(each.name, each.frame) for each in markers}, key=lambda each: each[1]):
        markers.new(name, frame=frame).select = False
