"""Undo and redo of the references in Edit Mode, where Blender's own restores the mesh and not the scene's properties.

Blender does not tell which step it has gone to. So each step that changed a reference is kept here with a fingerprint
of what was edited, before and after.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import bpy
from bpy.types import Context, Object

from ..data.access import mesh_of
from ..data.evaluated import scattered
from ..data.handlers import Handler
from ..data.selection import control_points, edit_mesh, edited_objects
from ..transient import Slot
from .snapshot import Snapshot

_SAMPLED_VERTICES, _MOST_STEPS = 1000, 256


class _Moment(NamedTuple):
    fingerprint: int
    references: Snapshot


class _Step(NamedTuple):
    start: _Moment
    end: _Moment


@dataclass
class _History:
    done: list[_Step] = field(default_factory=list)
    undone: list[_Step] = field(default_factory=list)
    """Each is reversed, so that redoing one is undoing it."""
    leaving: int | None = None
    """The fingerprint just before an undo or a redo."""


_history: Slot[_History] = Slot(outlives_undo=True)


def _sample(obj: Object) -> object:
    if obj.type != "MESH":
        return control_points(obj).tobytes()
    mesh = edit_mesh(obj)
    mesh.verts.ensure_lookup_table()
    verts = [mesh.verts[at] for at in scattered(len(mesh.verts), _SAMPLED_VERTICES).tolist()]
    if (active := mesh.select_history.active) is not None:  # A small edit of a large mesh may touch none of those.
        verts += getattr(active, "verts", [active])
    return mesh_of(obj).total_vert_sel, tuple((vert.co[:], vert.select) for vert in verts)


def _fingerprint(context: Context) -> int | None:
    if not context.mode.startswith("EDIT"):
        return None
    return hash(tuple((obj.name, _sample(obj)) for obj in edited_objects(context)))


@contextmanager
def recording(context: Context, before: Snapshot | None = None) -> Iterator[None]:
    """Around one undo step. `before` has the references from before its clicks, if those have changed them."""
    fingerprint = _fingerprint(context)
    if fingerprint is None:
        yield
        return
    start = _Moment(fingerprint, before or Snapshot.of(context.scene))
    yield
    history = _history.value = _history.value or _History()
    history.undone.clear()
    after = Snapshot.of(context.scene)
    if after != start.references and (fingerprint := _fingerprint(context)) is not None:
        history.done.append(_Step(start, _Moment(fingerprint, after)))
        del history.done[:-_MOST_STEPS]


def _go_back(steps: list[_Step], others: list[_Step], leaving: int | None) -> None:
    """Take back the steps down to the one that started from what is there now, if there is one."""
    now = _fingerprint(bpy.context)
    for at in reversed(range(len(steps))):
        start, end = steps[at]
        if end.fingerprint == now != leaving:  # It was a later step, of Blender's own.
            return
        if start.fingerprint == now:
            start.references.restore(bpy.context.scene)
            others += [_Step(each.end, each.start) for each in reversed(steps[at:])]
            del steps[at:]
            return


def _note_leaving(*_: object) -> None:
    if history := _history.value:
        history.leaving = _fingerprint(bpy.context)


def _undo(*_: object) -> None:
    if history := _history.value:
        _go_back(history.done, history.undone, history.leaving)


def _redo(*_: object) -> None:
    if history := _history.value:
        _go_back(history.undone, history.done, history.leaving)


HANDLERS = (Handler(_note_leaving, "undo_pre", "redo_pre"), Handler(_undo, "undo_post"), Handler(_redo, "redo_post"))
