"""After any sequence of operators, each joint sweeps its part on the arc that it had, or something has said otherwise.

An arc is measured in the coordinates that four corners of the mount span, which no move or scale of the mount changes.
"""

import os

import bpy
import numpy as np
import pytest
from oracles import about, moved, reflection, rotation, translation
from random_scenes import Dice, add_joint
from scenes import block, ops, outcome, points, select, transform, update

SEEDS = range(*map(int, os.environ.get("SEEDS", "0 8").split()))


def channel_of(part):
    empty = part.parent
    return empty.rotation_euler if empty["any_axis_kind"] == "HINGE" else empty.location


def arc(part, mount, zero=0.0):
    """Where the part is at two values of its channel."""
    channel, found = channel_of(part), []
    now = channel[2]
    for value in (0, 0.8):
        channel[2] = value - zero
        corners = points(mount)[[0, 1, 2, 4]] if mount else np.eye(4, 3, -1)
        found.append(np.linalg.solve((corners[1:] - corners[0]).T, (points(part) - corners[0]).T))
    channel[2] = now
    update()
    return np.array(found)


def own_motion(dice, part):
    frame = np.array(part.parent.matrix_world)
    is_hinge = part.parent["any_axis_kind"] == "HINGE"
    amount = dice.random.uniform(-1, 1)
    return rotation(frame[:3, 3], frame[:3, 2], amount) if is_hinge else translation(amount * frame[:3, 2])


def similarity(dice):
    origin, direction = dice.vector(), dice.vector() + 0.013
    scaling = about(origin, np.eye(3) * dice.random.uniform(0.6, 1.6))
    return dice.one_of([translation(origin), rotation(origin, direction, 1), reflection(origin, direction), scaling])


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_each_joint_keeps_its_arc_or_is_named(seed):
    dice, mount_of = Dice(seed), {}
    base = block("Base", location=dice.vector(), rotation_euler=dice.vector() * dice.chance(0.5))
    for count in range(3):
        part = block(f"Part {count}", location=dice.vector(), rotation_euler=dice.vector())
        mount_of[part] = dice.one_of([base, *mount_of, *mount_of, None])
        add_joint(dice, part, mount_of[part])
    arcs = {part: arc(part, mount) for part, mount in mount_of.items()}
    zeros, history = dict.fromkeys(arcs, 0.0), []
    for _ in range(8):
        meshes, part = [base, *mount_of], dice.one_of(list(mount_of))
        some = [obj for obj in meshes if dice.chance(0.4)] or [base]
        job = dice.one_of(["own", "move", "base", "copy", "zero", "origin", "bake", "apply", "center", "frame"])
        history.append(job)
        words = ""
        select(*(bpy.data.objects if job in ("origin", "bake", "apply") and dice.chance(0.5) else some))
        if job == "own":
            words = outcome(transform, own_motion(dice, part), part)[1]
        elif job in ("move", "base"):
            words = outcome(transform, similarity(dice), *(some if job == "move" else [base]))[1]
        elif job == "copy":
            change = similarity(dice)
            assert outcome(transform, change, part, copies=1) == ("exact", ""), history
            twin = bpy.context.object
            for mine, theirs in zip(arc(twin, None), arc(part, None)):
                np.testing.assert_allclose(mine.T, moved(change, theirs.T), atol=1e-3, err_msg=str(history))
        elif job == "zero":
            select(part)
            zeros[part] += channel_of(part)[2]
            assert outcome(ops.zero_joint) == ("exact", ""), history
        elif job == "origin":
            outcome(ops.set_origin, origin=dice.vector(), direction=dice.vector() + 0.013)
        elif job == "bake":
            outcome(ops.bake_transform, location=dice.chance(0.5))
        elif job == "apply":
            bpy.ops.object.transform_apply(location=dice.chance(0.5), rotation=dice.chance(0.5), scale=True)
        elif job == "center":
            bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY")
        else:
            bpy.context.scene.frame_set(int(dice.random.integers(20)))
        for part, mount in mount_of.items():
            now = arc(part, mount, zeros[part])
            if f'"{part.parent.name}"' in words:
                arcs[part] = now
            np.testing.assert_allclose(now, arcs[part], atol=2e-3, err_msg=f"{part.name} after {history}")
    for part in mount_of:
        select(part)
        value = "angle" if part.parent["any_axis_kind"] == "HINGE" else "distance"
        assert outcome(ops.set_joint, **{value: 0})[0] != "refused", history
