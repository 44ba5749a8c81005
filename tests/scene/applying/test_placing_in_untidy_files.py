"""The placing tools on another frame, beside physics, with shape keys, Auto Keying and a stashed clip; and one undo."""

import bpy
import numpy as np
import pytest
from films import key, keys_of, put_away, walker
from furniture import ASKEW, X, Z, box, line
from oracles import close, moved, reflection, rotation, translation
from scenes import block, keyed_shape, ops, outcome, play, rigid_body, select, shown, state, update

O = (0, 0, 0)  # noqa: E741


def untidy(*selected):
    """A crate has been falling for five frames."""
    rigid_body("Crate", location=(40, 40, 0))
    block("Flag", location=(-40, 40, 0)).modifiers.new("Cloth", "CLOTH")
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    play(6)
    select(*selected)


def undoes_whole(operator, options, motion, name, may_warn=False):
    """The object of that name takes a motion, the simulations stay, and one undo brings all back."""
    update()
    bpy.ops.ed.undo_push()
    before, old, keys = state(), shown(), [keys_of(action) for action in bpy.data.actions]
    verdict, text = outcome(operator, "EXEC_DEFAULT", True, **options)
    assert verdict == "exact" or (verdict == "warned" and may_warn), text
    if motion is not None:
        close(shown()[name], moved(motion, old[name]), 5e-5)
    for other in ("Crate", "Flag"):
        close(shown()[other], old[other], 1e-6)
    bpy.ops.ed.undo()
    assert [keys_of(action) for action in bpy.data.actions] == keys
    after = state()
    assert after["counts"] == before["counts"] and after.keys() == before.keys()
    close(shown()[name], old[name], 0)


JOBS = {
    "touch": (ops.touch, line(O, -Z), translation(-4 * Z)),
    "arrange": (ops.arrange, line(3 * Z, Z), translation(-2 * Z)),
    "make joint": (ops.make_joint, line(O, X), np.eye(4)),
    "set joint": (ops.set_joint, {"angle": 0.5}, rotation(O, X, 0.5)),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_part(job):
    box("Table", O, (1, 1, 1))
    part = box("Part", (0, 0, 5), (1, 1, 6))
    part.shape_key_add(), part.shape_key_add()
    put_away(key(part, "color", {1: (1, 0, 0, 1), 9: (0, 1, 0, 1)}), "stashed")
    if job == "set joint":
        ops.make_joint(**line(O, X))
    untidy(part)
    operator, options, motion = JOBS[job]
    undoes_whole(operator, options, ASKEW @ motion @ np.linalg.inv(ASKEW), "Part")


def test_a_rig_is_mirrored_into_its_data():
    rig, body = walker(location=(1, 0, 0))
    keyed_shape(body)
    untidy(rig)
    undoes_whole(ops.reflect, {"method": "DATA", "origin": O, "direction": X}, reflection(O, X), "Skin")


@pytest.mark.parametrize("is_constrained", [False, True])
def test_an_action_is_mirrored(is_constrained):
    rig, _ = walker()
    if is_constrained:
        rig.pose.bones["Hand"].constraints.new("LIMIT_SCALE")
    untidy(rig)
    undoes_whole(ops.mirror_action, {}, None, "Skin", may_warn=True)
