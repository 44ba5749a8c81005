"""Mend the joints whose channels Blender has rewritten.

Apply Transform and Set Origin give each child of what they change new channels, and so does a trip through glTF.
Nothing moves, but a joint's value then counts from another zero; and if its own Empty was applied, about another line.
So each joint stores how it was last seen. When its channels have changed and its parts have stayed, it gets the old
ones back.

That is stored rather than remembered, because undo returns to the state that Blender's operator left. It is done before
the scene is evaluated, because keys and drivers would otherwise move the parts first.
"""

from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...core import matrices, tolerances
from ...core.reference import Reference
from ...core.values import Array, Matrix4, Points
from ..data import arrays, joints, links
from ..data.access import exists
from ..data.handlers import Handler
from ..data.hierarchy import Hierarchy, hangs_from, has_plain_parent
from ..data.joints import Joint
from ..data.players import is_keyed
from ..transient import Slot
from . import following

_CHANNELS = ("location", "rotation_euler", "scale")
_SHAPES = ((3, 3), (4, 4), (following.WITNESSES, 3), (4, 4), (following.WITNESSES, 3))
_ENDS = np.cumsum([rows * columns for rows, columns in _SHAPES])


def _is_sighting(stored: Any) -> bool:
    """An exporter may have made text of it."""
    return hasattr(stored, "typecode") and len(stored) == _ENDS[-1]


@dataclass(frozen=True, eq=False)
class _Sighting:
    """How a joint stands. The fields have the `_SHAPES`, and are stored one after the other, by rows."""

    channels: Array
    """Its location, rotation and scale."""
    world: Matrix4
    witnesses: Points
    """Some points of a part, in the world, before its constraints."""
    parent_basis: Matrix4
    parent_points: Points
    """Some of the parent's, as it stores them; zeros if it has none."""

    @staticmethod
    def stored_on(joint: Joint) -> "_Sighting | None":
        stored = joint.empty.get(joints.LAST_SEEN)
        if not _is_sighting(stored):
            return None
        return _Sighting(*map(np.reshape, np.split(np.array(stored, float), _ENDS[:-1]), _SHAPES))

    def store_on(self, joint: Joint) -> None:
        joint.empty[joints.LAST_SEEN] = np.concatenate([each.ravel() for each in vars(self).values()]).tolist()

    @property
    def own_witnesses(self) -> Points:
        """In the Empty's coordinates, which no pose changes."""
        return matrices.mapped(matrices.inverted_placements(self.world), self.witnesses)


class _Survey:
    """The file as its channels have it now, whether or not it has been evaluated since they changed."""

    def __init__(self) -> None:
        self._stored_points: dict[Object, Points] = {}
        self._worlds: dict[Object | None, Matrix4] = {None: np.eye(4)}

    def world(self, obj: Object | None) -> Matrix4:
        chain = []
        above = obj
        while above not in self._worlds:
            if links.constraints(above) or (above.parent and not has_plain_parent(above)):
                self._worlds[above] = arrays.to_array(above.matrix_world)
            else:
                chain.append(above)
                above = above.parent
        for each in reversed(chain):
            local = each.matrix_parent_inverse @ each.matrix_basis if each.parent else each.matrix_basis
            self._worlds[each] = self._worlds[each.parent] @ arrays.to_array(local)
        return self._worlds[obj]

    def sighting(self, joint: Joint, part: Object) -> _Sighting:
        empty = joint.empty
        basis = _basis(empty.parent) if empty.parent else np.eye(4)
        witnesses = matrices.mapped(self.world(empty) @ _seat(part, empty), self._points(part))
        return _Sighting(_channels(joint), self.world(empty), witnesses, basis, self._points(empty.parent or empty))

    def _points(self, obj: Object) -> Points:
        if obj not in self._stored_points:
            self._stored_points[obj] = following.witnesses(obj)[0]
        return self._stored_points[obj]


def _seat(part: Object, empty: Object) -> Matrix4:
    """A part's matrix in the coordinates of an Empty above it. Constraints are left out, so that no pose changes it."""
    seat = np.eye(4)
    while part != empty:
        seat = arrays.to_array(part.matrix_parent_inverse @ part.matrix_basis) @ seat
        part = part.parent
    return seat


@dataclass(frozen=True)
class _Roster:
    """The joints that can be mended. Finding them takes a pass over the file, which is too slow for every update."""

    object_count: int
    parts: dict[Joint, Object | None]
    """For each, the part that gives its witnesses."""

    @staticmethod
    def of_file() -> "_Roster":
        own = [joint for joint in joints.all_joints() if not (joint.empty.library or joint.empty.override_library)]
        children = Hierarchy().children if own else {}
        parts: dict[Joint, Object | None] = {}
        for joint in own:
            part = joint.empty
            while not part.data and part in children:
                part = children[part][0]
            parts[joint] = None if part == joint.empty else part
        return _Roster(len(bpy.data.objects), parts)

    def holds(self) -> bool:
        return all(
            exists(joint.empty) and exists(part) and hangs_from(part, joint.empty) for joint, part in self.parts.items()
        )


_roster: Slot[_Roster] = Slot()
_known: Slot[set[int]] = Slot(outlives_undo=True)
"""The joints that have been watched, so that each change to them was seen by itself."""


def _is_known(joint: Joint) -> bool:
    return joint.empty.session_uid in (_known.value or ())


def _channels(joint: Joint) -> Array:
    return np.array([getattr(joint.empty, name)[:] for name in _CHANNELS])


def _is_reseated(joint: Joint, seen: _Sighting, now: _Sighting) -> bool:
    """Whether any channel but the value has changed."""
    is_fixed = np.array([[True, True, name != joint.path] for name in _CHANNELS])
    return not _same(seen.channels[is_fixed], now.channels[is_fixed])


def _same(first: Array, second: Array, least_size: float = 0.0) -> bool:
    size = max(np.abs(first).max(), np.abs(second).max(), least_size)
    return bool(np.abs(first - second).max() <= tolerances.EVALUATED * size)


def _same_place(first: _Sighting, second: _Sighting) -> bool:
    return _same(first.world[:3, 3], second.world[:3, 3], np.abs(first.witnesses).max())


def _is_rewritten(joint: Joint, seen: _Sighting, now: _Sighting) -> bool:
    """Whether the change is one of Blender's that move nothing, rather than a pose or an edit of the user's."""
    is_reseated = _is_reseated(joint, seen, now)
    has_new_parent = not _same(seen.parent_basis, now.parent_basis)
    if _same_place(seen, now) and _same(seen.world[:3, :3], now.world[:3, :3]):
        # A mount and its joint can also turn against each other. But Blender's operators change the mount's points
        # too, and leave the channels in world space.
        has_old_points = seen.parent_points.any() and np.array_equal(seen.parent_points, now.parent_points)
        is_parent_applied = has_new_parent and not has_old_points and _same(now.world, _basis(joint.empty))
        return is_reseated or _is_converted(joint) or is_parent_applied
    if _same_place(seen, now) and is_reseated and has_new_parent and matrices.is_sheared(seen.world):
        return True  # Channels cannot hold shear, so Blender has dropped it.
    return _is_applied(seen, now) and _same(seen.witnesses, now.witnesses)


def _holds_old_world(joint: Joint, seen: _Sighting, now: _Sighting) -> bool:
    """Whether Blender meant it to stay. On a bone it may have moved all the same, as any child of a bone does."""
    has_new_parent = not _same(seen.parent_basis, now.parent_basis)
    return has_new_parent and _is_reseated(joint, seen, now) and _same(_basis(joint.empty), seen.world)


def _is_applied(seen: _Sighting, now: _Sighting) -> bool:
    """Whether the Empty has changed against its parts, and its location and its rotation are each cleared or kept."""
    location, rotation, _ = now.channels
    directions = [each.world[:3, 2] / (np.linalg.norm(each.world[:3, 2]) + tolerances.TINY) for each in (seen, now)]
    return (
        not _same(seen.own_witnesses, now.own_witnesses)
        and (not location.any() or _same_place(seen, now))
        and (not rotation.any() or _same(np.abs(directions[0]), np.abs(directions[1])))
    )


def _is_converted(joint: Joint) -> bool:
    """glTF stores every rotation as a quaternion."""
    return joint.turns and joint.empty.rotation_mode != "ZYX"


def _mend(joint: Joint, seen: _Sighting, world: Matrix4) -> bool:
    """Give the joint its old value, axis and zero, and leave its parts where they are. Tell whether it worked."""
    empty = joint.empty
    above = world @ matrices.inverted_placements(_basis(empty))
    above = above @ matrices.inverted_placements(arrays.to_array(empty.matrix_parent_inverse))
    is_imported_clip = empty.rotation_mode == "QUATERNION" and is_keyed(empty)  # Its keys are in the new channels.
    if is_imported_clip or matrices.is_flat(world) or matrices.is_flat(seen.world) or not (joint.turns or empty.parent):
        return False
    empty.rotation_mode = "ZYX" if joint.turns else "XYZ"
    empty.delta_location, empty.delta_rotation_euler, empty.delta_scale = (0, 0, 0), (0, 0, 0), (1, 1, 1)
    for name, values in zip(_CHANNELS, seen.channels.tolist()):
        setattr(empty, name, values)
    goal = seen.world
    if joint.turns and not (joints.turns_rigidly(goal) and (empty.parent or _same(goal, _basis(empty)))):
        axis = Reference.of(goal[:3, 3], goal[:3, 2] * (-1 if matrices.mirrors(goal) else 1))
        empty.location, empty.scale = axis.origin.tolist(), (1, 1, 1)
        empty.rotation_euler = (-axis.alpha, axis.beta, seen.channels[1, 2])
        goal = _basis(empty)
    if empty.parent:
        inverse = matrices.inverted_placements(above) @ goal @ matrices.inverted_placements(_basis(empty))
        _set_parent_inverse(empty, inverse)
    change = matrices.inverted_placements(goal) @ world
    for part in empty.children:
        _set_parent_inverse(part, change @ arrays.to_array(part.matrix_parent_inverse))
    return True


def _set_parent_inverse(obj: Object, inverse: Matrix4) -> None:
    """Rounding alone is not written, so that an operator that is taken back leaves no trace."""
    old = arrays.to_array(obj.matrix_parent_inverse)
    if np.abs(inverse - old).max() > tolerances.COMPOSED * np.abs(old[:3]).max():
        obj.matrix_parent_inverse = arrays.to_matrix(inverse)


def _basis(obj: Object) -> Matrix4:
    return arrays.to_array(obj.matrix_basis)


def _inspect(joint: Joint, now: _Sighting, *, is_evaluated: bool) -> bool:
    """Mend a joint or mark it as lost, if it needs either. Tell whether it was mended."""
    seen = _Sighting.stored_on(joint)
    if seen and _holds_old_world(joint, seen, now):
        now = replace(now, world=seen.world)
    if seen is None:
        is_lost = _is_converted(joint)
    elif _is_rewritten(joint, seen, now):
        if _mend(joint, seen, now.world):
            return True
        is_lost = True
    else:
        is_changed = _is_converted(joint) or _is_reseated(joint, seen, now)
        is_lost = is_changed and (not _is_known(joint) or (is_evaluated and _is_applied(seen, now)))
    if is_lost:
        joint.empty[joints.LOST_MARK] = 1
    return False


def _is_suspect(joint: Joint) -> bool:
    """A quick test, which all but a few joints fail on each update."""
    if _is_converted(joint):  # If the user has set that mode, setting it back is the way out.
        return not _is_known(joint)
    empty, stored = joint.empty, joint.empty.get(joints.LAST_SEEN)
    if not _is_sighting(stored):
        return False
    rotation = empty.rotation_euler[:]
    # Applying an Empty that has no rotation can change its axes and leave its channels.
    return not any(rotation) or stored[:9] != (*empty.location[:], *rotation, *empty.scale[:])


def _watched(*, may_have_grown: bool = False) -> dict[Joint, Object]:
    """The joints that carry a part, each with that."""
    if getattr(bpy.context, "mode", "") != "OBJECT" or bpy.app.is_job_running("RENDER"):
        return {}
    roster = _roster.value
    if roster is None or not roster.holds() or (may_have_grown and roster.object_count != len(bpy.data.objects)):
        roster = _roster.value = _Roster.of_file()
    return {joint: part for joint, part in roster.parts.items() if part and not joint.is_lost}


def _mend_all(watched: dict[Joint, Object], *, is_evaluated: bool) -> None:
    survey = _Survey()
    for joint in filter(_is_suspect, watched):
        if _inspect(joint, survey.sighting(joint, watched[joint]), is_evaluated=is_evaluated):
            survey = _Survey()
            survey.sighting(joint, watched[joint]).store_on(joint)


def _record(watched: dict[Joint, Object]) -> None:
    survey = _Survey()
    recorded = [joint for joint in watched if not (_is_converted(joint) or joint.is_lost)]
    for joint in recorded:
        survey.sighting(joint, watched[joint]).store_on(joint)
    _known.value = (_known.value or set()) | {joint.empty.session_uid for joint in recorded}


def _before_update(*_: object) -> None:
    _mend_all(_watched(may_have_grown=True), is_evaluated=False)


def _after_update(*_: object) -> None:
    """Where a bone or a constraint places a joint, only the evaluated scene may tell that its parts have stayed."""
    watched = _watched()
    _mend_all(watched, is_evaluated=True)
    _record(watched)


def _after_frame_change(*_: object) -> None:
    _record({joint: part for joint, part in _watched().items() if _is_known(joint)})


HANDLERS = (
    Handler(_before_update, "depsgraph_update_pre", "undo_post", "redo_post"),
    Handler(_after_update, "depsgraph_update_post", "load_post"),
    Handler(_after_frame_change, "frame_change_post"),
)
