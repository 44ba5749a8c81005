"""One undo step each, and all or nothing when a write fails."""

import itertools

import bpy
import pytest
from oracles import AXIS, PERSPECTIVE, REFLECT, ROTATE, SHEAR
from scenes import PLACED, UNEVEN, add, as_text, block, editing, keyed_shape, ops, select, state

from any_axis.scene.applying import journal

CALLS = {
    "auto": ("apply_matrix", {"text": as_text(SHEAR @ REFLECT)}),
    "object": ("apply_matrix", {"text": as_text(ROTATE), "method": "OBJECT"}),
    "data": ("reflect", {"method": "DATA", **AXIS}),
    "parent": ("shear", {"xz": 0.5, "method": "PARENT"}),
    "perspective": ("apply_matrix", {"text": as_text(PERSPECTIVE)}),
    "copies": ("shear", {"xz": 0.5, "copies": 2}),
    "hinge": ("hinge", AXIS),
}


def several():
    first, second = keyed_shape(block("Keyed", **UNEVEN)), block("Child", parent=add("Parent"), **PLACED)
    first.data.shape_keys.key_blocks[1].value = 0
    select(first, second, block("Lower", parent=second))


@pytest.mark.parametrize("case", CALLS)
def test_undo_and_redo(case):
    several()
    name, options = CALLS[case]
    bpy.ops.ed.undo_push()
    before = state()
    getattr(ops, name)("EXEC_DEFAULT", True, **options)
    after = state()
    assert after != before
    bpy.ops.ed.undo()
    assert state() == before
    bpy.ops.ed.redo()
    assert state() == after


def test_undo_and_redo_in_edit_mode():
    bpy.ops.ed.undo_push()
    with editing(block(**UNEVEN)):
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.ed.undo_push()
        before = state()
        ops.reflect("EXEC_DEFAULT", True, **AXIS)
        after = state()
        bpy.ops.ed.undo()
        assert state() == before != after
        bpy.ops.ed.redo()
        assert state() == after


def fail_at_every_write(monkeypatch, call):
    """Let the first write fail, then the second, and so on, until the call gets through."""
    real, before = journal.Journal.undo_with, state()
    for allowed in itertools.count():
        writes = itertools.count()

        def failing(self, undo, writes=writes, allowed=allowed):
            real(self, undo)
            if next(writes) == allowed:
                raise MemoryError("injected")

        monkeypatch.setattr(journal.Journal, "undo_with", failing)
        try:
            call()
        except RuntimeError as error:
            assert "everything was put back" in str(error) and "Traceback" not in str(error)
            assert state() == before, f"write {allowed}"
        else:
            assert allowed and state() != before
            return


@pytest.mark.parametrize("case", CALLS)
def test_a_failed_write_puts_everything_back(case, monkeypatch):
    several()
    name, options = CALLS[case]
    fail_at_every_write(monkeypatch, lambda: getattr(ops, name)(**options))


@pytest.mark.parametrize(("matrix", "copies"), [(PERSPECTIVE @ REFLECT, 0), (PERSPECTIVE @ REFLECT, 2)])
def test_a_failed_write_in_edit_mode_puts_everything_back(matrix, copies, monkeypatch):
    with editing(block("First", **UNEVEN), block("Second")):
        bpy.ops.mesh.select_all(action="SELECT")
        fail_at_every_write(monkeypatch, lambda: ops.apply_matrix(text=as_text(matrix), copies=copies))
