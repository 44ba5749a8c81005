"""Undo and redo in Edit Mode take the reference along, though Blender's own restore only the mesh."""

import bpy
import numpy as np
import pytest
from oracles import close, moved, rotation
from scenes import block, choose, editing, grid, ops, points, reference, settings


def step(operator, **values):
    assert operator("EXEC_DEFAULT", True, **values) == {"FINISHED"}


def chosen(name, vertices):
    choose(bpy.data.objects[name], vertices)
    bpy.ops.ed.undo_push()


def axis():
    return np.array([reference().origin, reference().direction])


@pytest.mark.parametrize("make", [block, lambda: grid(150)])
def test_undoing_a_shear_of_one_end_takes_the_axis_back_and_redo_tilts_it_again(make):
    name = make().name
    bpy.ops.ed.undo_push()
    with editing(bpy.data.objects[name]):
        chosen(name, [0, 1])
        step(ops.pick, follows=True)
        before, upright = points(bpy.data.objects[name]), axis()
        chosen(name, [1, 3])
        step(ops.shear, xy=0.4, xz=0.4, yz=0.3, zx=0.2, zy=0.1, origin=(5, 5, 5))
        tilted = axis()
        assert np.abs(tilted - upright).max() > 0.1
        for history, wanted in ((bpy.ops.ed.undo, upright), (bpy.ops.ed.redo, tilted), (bpy.ops.ed.undo, upright)):
            history()
            close(axis(), wanted, 1e-6)
        step(ops.rotate, angle=1)
        close(points(bpy.data.objects[name])[3], moved(rotation(*upright, 1), before[3:4])[0], 1e-5)


def test_a_pick_is_undone_by_its_own_step_and_by_no_other():
    name = block().name
    bpy.ops.ed.undo_push()
    with editing(bpy.data.objects[name]):
        chosen(name, [0, 1])
        step(ops.pick, follows=True)
        picked = axis()
        step(bpy.ops.mesh.select_all, action="SELECT")
        bpy.ops.ed.undo()
        close(axis(), picked, 0)
        bpy.ops.ed.undo()
        assert not settings().reference.is_set
        bpy.ops.ed.redo()
        close(axis(), picked, 0)
